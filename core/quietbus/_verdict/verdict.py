"""The verdict in a sentence."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from .states import Judged, usage_pct
from .types import Sensitivity


def ordinal(order: int) -> str:
    suffix = "th" if 10 <= order % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(order % 10, "th")
    return f"{order}{suffix}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """Such as: a, b and c; or, of more than `most`: a, b and 3 more."""
    *first, last = [*names[:most], f"{len(names) - most} more"] if len(names) > most else names
    return f"{', '.join(first)} and {last}" if first else last


def in_sentence(label: str) -> str:
    """A field's label without its capital, unless that starts a symbol such as X/R."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def _against(check: Mapping[str, Any]) -> str:
    """Value and limit, with as many decimals as it takes to tell them apart."""
    value, limit = check["value_pct"], check["limit_pct"]
    if value is None:
        return "undefined"
    first = 0 if limit >= 100 else 1 if limit >= 1 else 2
    decimals = next((d for d in range(first, 5) if f"{value:.{d}f}" != f"{limit:.{d}f}"), first)
    limit_decimals = next((d for d in range(first, 3) if math.isclose(round(limit, d), limit)), 3)
    return f"{value:.{decimals}f} % against {limit:.{limit_decimals}f} %"


def check_name(check: Mapping[str, Any]) -> str:
    """What a check of the standard, or of a duty, is on."""
    if "element" in check:
        what = check["label"].removeprefix("Capacitor ").removeprefix("Generator ").split(",")[0].lower()
        return f"the {what} of “{check['element']}”"
    total = check.get("total_name", "TDD") if check["quantity"] == "current" else "voltage THD"
    name = f"the {ordinal(check['order'])} harmonic {check['quantity']}" if check["order"] else str(total)
    return f"{name} at “{check['bus']}”" if check.get("is_further") else name


def told(check: Mapping[str, Any]) -> str:
    """Such as: the 5th harmonic current is 9.1 % against 7.0 %."""
    return f"{check_name(check)} is {_against(check)}"


def finding(judged: Judged) -> str:
    """What decides a state, as a clause."""
    if judged.problem:
        return f"there is no solution ({judged.problem.rstrip('.')})"
    return told(judged.nearest) if judged.nearest else "nothing is limited"


def failures(judged: Sequence[Judged]) -> tuple[Judged | None, Judged | None]:
    """The state that fails the standard most, and the one that fails a duty most."""
    standard = (each for each in judged if each.standard and not each.standard["passes"])
    duty = (each for each in judged if each.duty and not each.duty["passes"])
    return (
        max(standard, key=lambda each: usage_pct(each.standard), default=None),
        max(duty, key=lambda each: usage_pct(each.duty), default=None),
    )


def failing_sentence(judged: Sequence[Judged], label: str, resonance: str) -> str:
    """`label` is the standard's, if one was applied. `resonance` is a clause on the cause, or empty."""
    standard, duty = failures(judged)
    # A state is named once, after its first clause.
    is_same = standard and duty and standard.state == duty.state
    clauses = [
        *([f"{told(standard.standard)}{standard.where}"] if standard and standard.standard else []),
        *([f"{told(duty.duty)}{'' if is_same else duty.where}"] if duty and duty.duty else []),
    ]
    if not clauses:
        unsolved = next(each for each in judged if each.problem)
        return f"The plant has no steady state{unsolved.where}. {unsolved.problem}"
    clauses[1:1] = [resonance] if resonance else []
    if standard:
        opening = f"Fails {label}"
    else:
        opening = f"Meets {label}, but equipment is overloaded" if label else "Equipment is overloaded"
    return f"{opening}: {'; '.join(clauses)}."


def passing_sentence(worst: Judged, label: str, states: int) -> str:
    scope = f" in all {states} operating states" if states > 1 else ""
    nearest = f": nearest to a limit, {told(worst.standard)}{worst.where}" if worst.standard else ""
    return f"Meets {label}{scope}{nearest}."


def with_doubts(sentence: str, *, passes: bool, slips: int, hangs_on: Sequence[Sensitivity]) -> str:
    """A doubt on a pass comes before it, so that nobody stops reading at "Meets"."""
    if slips:
        doubt = "One value looks mistyped" if slips == 1 else f"{slips} values look mistyped"
    elif hangs_on:
        doubt = f"Marginal: the verdict hangs on {listed([each['subject'] for each in hangs_on], 2)}"
    else:
        return sentence
    return (
        f"{doubt}. As entered, the plant m{sentence[1:].partition(':')[0].rstrip('.')}."
        if passes
        else f"{sentence} {doubt}."
    )
