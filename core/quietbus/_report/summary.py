"""The first page in words: the plant as it is, what to install, and the result."""

import math

from .._elements import TYPES
from .._equipment.bill import Bill
from .._fields.shapes import Study
from .._verdict.verdict import listed
from .purchases import added_by_hand, remedies_in
from .types import ReportedLimit, ReportedPlant, ReportSummary, Statement, WorstReading

_MOST_LIMITS = 6
_MOST_LINES = 3
# Public supplies commonly have this much voltage THD.
_ORDINARY_BACKGROUND_PCT = 2


def _statement(plant: ReportedPlant, subject: str) -> Statement:
    """`subject` starts the heading, such as "As it is, the plant"."""
    verdict = plant["verdict"]
    standard = next((c["assessment"]["label"] for c in plant["cases"] if "assessment" in c), "")
    standard = standard.replace("Your", "the chosen")
    judged = [state for state in plant["states"] if state["is_judged"]]
    lines = [verdict["sentence"]]
    if verdict["status"] == "unjudged":
        return {"tone": "unjudged", "heading": f"{subject} has not been judged", "lines": lines}
    if verdict["status"] == "passes":
        if verdict["marginal"] or any("field" in note for note in plant["notes"]):
            heading = f"{subject} is marginal: it may fail {standard}"
            return {"tone": "warning", "heading": heading, "lines": lines}
        return {"tone": "passes", "heading": f"{subject} meets {standard}", "lines": lines}
    failing = [state for state in judged if not state["passes"]]
    if any((state["usage_pct"] or 0) > 100 for state in failing):
        heading = f"{subject} fails {standard}"
    elif any((state["duty_usage_pct"] or 0) > 100 for state in failing):
        heading = f"{subject} overloads its equipment"
    else:
        heading = f"{subject} fails"
    # The heading has said as much.
    for opening in (f"Fails {standard}: ", "Equipment is overloaded: "):
        if lines[0].startswith(opening):
            lines[0] = lines[0][len(opening)].upper() + lines[0][len(opening) + 1 :]
    if len(judged) > 1:
        count = "all" if len(failing) == len(judged) else f"{len(failing)} of"
        lines.append(f"It fails in {count} its {len(judged)} operating states.")
    return {"tone": "fails", "heading": heading, "lines": [" ".join(lines)]}


def _usage_pct(reading: WorstReading | None) -> float:
    if reading is None:
        return 0
    return math.inf if reading["usage_pct"] is None else reading["usage_pct"]


def _fails(reading: WorstReading | None) -> bool:
    return reading is not None and not reading["passes"]


def _deciding(limits: list[ReportedLimit]) -> tuple[list[int], int]:
    """The positions of the limits for the first page, and how many failing ones find no room there.

    What fails after the remedy leads. The totals always have a place, and so does the nearest single order.
    """

    def urgency(at: int) -> tuple[bool, float]:
        before, after = limits[at]["as_is"], limits[at]["remedied"]
        return _fails(after), max(_usage_pct(before), _usage_pct(after))

    ranked = sorted(range(len(limits)), key=urgency, reverse=True)
    failing = [at for at in ranked if _fails(limits[at]["as_is"]) or _fails(limits[at]["remedied"])]
    totals = [
        at
        for quantity in ("current", "voltage")
        for at in [at for at in ranked if limits[at]["quantity"] == quantity and not limits[at]["order"]][:1]
    ]
    order = [at for at in ranked if limits[at]["order"]][:1]
    duty = [at for at in failing if limits[at]["quantity"] == "duty"][:1]
    shown = list(dict.fromkeys([*totals, *order, *duty, *failing]))[:_MOST_LIMITS]
    return [at for at in ranked if at in shown], len(set(failing) - set(shown))


def _install(study: Study, bill: Bill | None) -> list[str]:
    groups = bill["groups"] if bill else []
    billed = {group["id"] for group in groups} | {line["group"] for line in (bill["lines"] if bill else [])}
    unpriced = [e for e in added_by_hand(study) if e["id"] not in billed and not TYPES[e["type"]].is_bank]
    return [
        *(f"“{group['id']}” at “{group['bus']}”: {group['text']}" for group in groups),
        *(f"“{e['id']}”: {TYPES[e['type']].label.lower()}, not priced" for e in unpriced),
    ]


def _to_settle(plant: ReportedPlant) -> list[str]:
    """What to find out before relying on the verdict."""
    slips = [note["text"] for note in plant["notes"] if "field" in note]
    doubts = plant["verdict"]["hangs_on"]
    return [*slips, *(f"Confirm {each['subject']}. {each['find_out']}" for each in doubts)]


def _without_remedy(plant: ReportedPlant, said: Statement) -> list[str]:
    opening = {
        "fails": "No remedy has been chosen yet. The plant goes on failing until one is installed.",
        "passes": "Nothing needs to be installed.",
        "warning": "No remedy has been chosen. Whether one is needed is open until these are settled:",
        "unjudged": "This report cannot say whether anything needs to be installed.",
    }[said["tone"]]
    return [opening, *plant["verdict"]["advice"][:_MOST_LINES], *_to_settle(plant)[:_MOST_LINES]]


def _with_remedy(as_is: ReportedPlant | None, remedied: ReportedPlant, said: Statement) -> list[str]:
    lines = []
    if said["tone"] == "passes":
        lines.append("The plant complies without this: it is not needed to meet the standard.")
    if as_is and (gone := _taken_out(as_is["study"], remedied["study"])):
        lines.append(f"To be taken out or rebuilt: {listed(gone)}.")
    if remedied["verdict"]["status"] == "fails":
        opening = "This is not enough." if said["tone"] == "fails" else "Do not install it as it stands."
        lines += [opening, *remedied["verdict"]["advice"][:1]]
    doubts = [
        *(_to_settle(as_is) if as_is else ()),
        *_on_background(remedied["study"]),
        *_to_settle(remedied),
    ]
    return [*lines, *(f"Before ordering: {doubt}" for doubt in list(dict.fromkeys(doubts))[:_MOST_LINES])]


def _on_background(study: Study) -> list[str]:
    """A doubt on a remedy that Find showed to fail on a supply of ordinary distortion."""
    options = study.get("options_compared", {}).get("options", ())
    tolerated_pct = next((each.get("background_pct") for each in options if each.get("chosen")), None)
    if tolerated_pct is None or tolerated_pct >= _ORDINARY_BACKGROUND_PCT:
        return []
    return [f"Measure the supply's voltage THD. As chosen, the remedy complies up to {tolerated_pct:.1f} %."]


def _taken_out(before: Study, after: Study) -> list[str]:
    """The banks that the remedy removes, switches off or makes into something else."""
    now = {element["id"]: element for element in after["elements"] if element.get("in_service", True)}
    banks = (e for e in before["elements"] if TYPES[e["type"]].is_bank and e.get("in_service", True))
    return [f"“{bank['id']}”" for bank in banks if now.get(bank["id"], {}).get("type") != bank["type"]]


def summary(
    as_is: ReportedPlant | str, remedied: ReportedPlant | None, limits: list[ReportedLimit], bill: Bill | None
) -> ReportSummary:
    """`as_is` is the reason, where the plant has no solution without its remedy."""
    said: Statement
    if isinstance(as_is, str):
        plant, heading = None, "As it is, the plant cannot be solved"
        said = {"tone": "unjudged", "heading": heading, "lines": [as_is]}
    else:
        plant, said = as_is, _statement(as_is, "As it is, the plant")
        if existing := [f"“{element['id']}”" for element in remedies_in(plant["study"])]:
            said["lines"].append(f"Counted as already installed: {listed(existing)}.")
    if remedied and (added := [f"“{element['id']}”" for element in added_by_hand(remedied["study"])]):
        said["lines"].append(f"Taken as not yet installed: {listed(added)}.")
        # If they stand there already, the plant as it is fails.
        if said["tone"] == "passes" and remedied["verdict"]["status"] == "fails":
            said["tone"], said["heading"] = (
                "warning",
                f"The plant fails with {listed(added)}, and passes without",
            )
    shown, more_failing = _deciding(limits)
    if remedied:
        action = _with_remedy(plant, remedied, said)
    else:
        action = _without_remedy(plant, said) if plant else []
    return {
        "as_is": said,
        "limits": shown,
        "more_failing": more_failing,
        "install": _install(remedied["study"], bill) if remedied else [],
        "action": action,
        "result": _statement(remedied, "With this installed, the plant") if remedied else None,
    }
