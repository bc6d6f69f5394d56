"""The results in a sentence, and what to try."""

import math
from collections.abc import Iterator

from .._fields.shapes import Json
from .._network.network import Network

# A peak this near an order, as a share of that order, is named as the likely cause of its excess.
_NEAR = 0.25


def ordinal(order: int) -> str:
    suffix = "th" if 10 <= order % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(order % 10, "th")
    return f"{order}{suffix}"


def _against(check: Json) -> str:
    """Value and limit, with as many decimals as it takes to tell them apart."""
    value, limit = check["value_pct"], check["limit_pct"]
    if value is None:
        return "undefined"
    first = 0 if limit >= 100 else 1 if limit >= 1 else 2
    decimals = next((d for d in range(first, 5) if f"{value:.{d}f}" != f"{limit:.{d}f}"), first)
    limit_decimals = next((d for d in range(first, 3) if math.isclose(round(limit, d), limit)), 3)
    return f"{value:.{decimals}f} % against {limit:.{limit_decimals}f} %"


def check_name(check: Json) -> str:
    """What a check of the standard, or of a duty, is on."""
    if "element" in check:
        what = check["label"].removeprefix("Capacitor ").split(",")[0].lower()
        return f"the {what} of “{check['element']}”"
    if check["order"] is None:
        return "TDD" if check["quantity"] == "current" else "voltage THD"
    return f"the {ordinal(check['order'])} harmonic {check['quantity']}"


def _usage(check: Json) -> float:
    return math.inf if check["usage_pct"] is None else float(check["usage_pct"])


def _standard_checks(case: Json) -> list[Json]:
    return list(case.get("assessment", {}).get("checks", ()))


def _worst(solved: list[Json], checks: list[list[Json]]) -> tuple[int, Json] | None:
    found = [(position, check) for position in range(len(solved)) for check in checks[position]]
    return max(found, key=lambda item: _usage(item[1]), default=None)


def _resonance(network: Network, case: Json) -> tuple[Json, float] | None:
    """The bank whose bus has a peak nearest to an order that is in trouble, and that peak's order."""
    troubled = [check["order"] for check in _standard_checks(case) if check["order"] and not check["passes"]]
    for check in case["duty_checks"]:
        if not check["passes"] and check["index"].endswith(("rms_current_pct", "peak_voltage_pct")):
            harmonics = zip(
                case["elements"][check["element"]]["current_a"][1:], case["orders"][1:], strict=True
            )
            troubled += [order for _, order in sorted(harmonics)[-1:]]
    near = [
        (abs(peak - order) / order, shunt.type != "capacitor", name, peak)
        for name, shunt in network.banks.items()
        if (case["buses"][shunt.bus]["amplification"] or 0) > 1.5
        for peak in case["buses"][shunt.bus]["parallel_resonances"]
        for order in troubled
    ]
    if not near or min(near)[0] > _NEAR:
        return None
    *_, name, peak = min(near)
    return network.elements[name].fields, peak


def _advice(network: Network, case: Json, resonant: Json | None) -> Iterator[str]:
    failed = [check for check in _standard_checks(case) if not check["passes"]]
    if resonant and resonant["type"] == "capacitor":
        yield f"Detune “{resonant['id']}” with a series reactor, or replace it with a filter."
    elif resonant:
        yield f"Retune or damp “{resonant['id']}”, or add a branch for the order beside the resonance."
    orders = sorted({check["order"] for check in failed if check["order"]})
    for check in failed:
        background_pct = network.background_pct.get(check["order"], 0)
        if check["quantity"] == "voltage" and check["order"] and background_pct > check["limit_pct"]:
            yield f"The supply's own {ordinal(check['order'])} is over the limit: tell the utility."
            break
    if any(order % 3 == 0 for order in orders) and network.study.get("triplens") != "unbalance":
        yield "Trap the triplens with a zigzag, or keep them behind a delta winding."
    if failed:
        worst = max((check for check in failed if check["order"]), key=_usage, default=None)
        yield "Find a filter" + (f" that takes up the {ordinal(worst['order'])}." if worst else ".")
    sources = [network.elements[name].fields for name in network.drawn_a]
    if failed and any(source.get("typical") == "six_pulse_no_reactor" for source in sources):
        yield "Fit AC reactors or DC chokes to the drives: they about halve the 5th."
    for name in dict.fromkeys(check["element"] for check in case["duty_checks"] if not check["passes"]):
        found = case["elements"][name]
        if "duty" in found and not (resonant and resonant["id"] == name):
            needed_v = math.ceil(1000 * found["duty"]["needed_kv"])
            yield f"Choose capacitors rated at least {needed_v} V for “{name}”, with the same µF."
        elif "duty" not in found:
            yield f"Relieve “{name}”: filter the harmonics, correct the power factor, or shed load."


def verdict(networks: list[Network], solved: list[Json]) -> Json:
    """Over the study as written and all its scenarios."""
    standard = _worst(solved, [_standard_checks(case) for case in solved])
    duty = _worst(solved, [case["duty_checks"] for case in solved])
    failures = [found for found in (standard, duty) if found and not found[1]["passes"]]
    position = (failures[0] if failures else standard or duty or (0, {}))[0]
    label = solved[0].get("assessment", {}).get("label", "").replace("Your", "your")

    def where(at: int) -> str:
        return f" in “{solved[at]['name']}”" if at else ""

    def told(found: tuple[int, Json]) -> str:
        return f"{check_name(found[1])} is {_against(found[1])}{where(found[0])}"

    clauses = [told(found) for found in failures]
    resonance = _resonance(networks[position], solved[position]) if failures else None
    if resonance:
        clauses.insert(1, f"“{resonance[0]['id']}” resonates at order {resonance[1]:.1f}")
    if standard in failures:
        sentence = f"Fails {label}: {'; '.join(clauses)}."
    elif failures:
        opening = f"Meets {label}, but equipment is overloaded" if label else "Equipment is overloaded"
        sentence = f"{opening}: {'; '.join(clauses)}."
    elif label:
        sentence = f"Meets {label}" + (f": nearest to a limit, {told(standard)}." if standard else ".")
    else:
        thd_pct, position, name = max(
            (
                (bus["thd_v_pct"] or 0, at, name)
                for at, case in enumerate(solved)
                for name, bus in case["buses"].items()
            ),
            key=lambda found: found[0],
        )
        sentence = (
            f"No standard is chosen. Voltage THD is highest at “{name}”: {thd_pct:.1f} %{where(position)}."
        )

    advice = [
        line
        for at in dict.fromkeys(found[0] for found in failures)
        for line in _advice(networks[at], solved[at], resonance[0] if resonance else None)
    ]
    if not label:
        advice.append("Choose a standard and a point of common coupling to have the distortion judged.")
    return {
        "status": "fails" if failures else "passes" if label else "unjudged",
        "sentence": sentence,
        "advice": list(dict.fromkeys(advice)),
        "worst_case": solved[position]["name"],
    }
