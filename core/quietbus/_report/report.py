"""All the facts of a study's report."""

from typing import cast

from .._equipment.bill import Bill, billed
from .._errors import InputError
from .._fields.shapes import Study
from .._indices import pictures
from .._indices.headline import metered_bus, most_distorted_bus
from .._indices.plant import Plant
from .._indices.results import case_results
from .._indices.types import Case
from .._measured.compare import compared
from .._network.solution import Solution
from .._optimise.steps import Work
from .._verdict.types import FullVerdict
from .._verdict.verdict import ordinal
from . import purchases
from .plant import Limit, Survey
from .summary import summary
from .types import Report, ReportedLimit, ReportPictures

_MOST_SCANS = 4


def _surveyed(study: Study, known: FullVerdict | None = None) -> Work[Survey]:
    yield
    survey = Survey(study, known)
    for _ in survey.rest():
        yield
    return survey


def _name(limit: Limit) -> str:
    if limit.quantity == "duty":
        return f"{limit.label} of {limit.subject}"
    if limit.order:
        return f"{ordinal(limit.order)} harmonic {limit.quantity} at {limit.subject}"
    return f"{limit.quantity.capitalize()} distortion ({limit.label}) at {limit.subject}"


def _limits(as_is: Survey | None, remedied: Survey | None) -> list[ReportedLimit]:
    before, after = (survey.worst if survey else {} for survey in (as_is, remedied))
    return [
        {
            "name": _name(limit),
            "quantity": limit.quantity,
            "subject": limit.subject,
            "order": limit.order,
            "label": limit.label,
            "standard": worst.standard,
            "as_is": before[limit].as_json() if limit in before else None,
            "remedied": after[limit].as_json() if limit in after else None,
        }
        for limit, worst in (before | after).items()
    ]


def _pictures(first: Survey, last: Survey) -> ReportPictures:
    """Of the plant before and after its remedy, which are one where there is none."""
    scenario = first.judged[first.judgement()["verdict"]["worst_state"]].state.scenario
    was, now = (Solution(survey.settled[survey.worst_of(scenario)]) for survey in (first, last))
    case = case_results(Plant(now))
    before = case if first is last else case_results(Plant(was))
    wanted = [
        most_distorted_bus(before),
        *(element.bus for element in now.network.banks.values()),
        metered_bus(last.study, case),
    ]
    buses = [bus for bus in dict.fromkeys(wanted) if bus in case["buses"] and bus in before["buses"]]
    return {
        "now": cast(Case, case),
        "now_state": now.network.state.label(last.study),
        "before": None if first is last else cast(Case, before),
        "before_state": None if first is last else was.network.state.label(first.study),
        "scans": [
            {"bus": bus, "scan": pictures.scan(now, None if first is last else was, bus)}
            for bus in buses[:_MOST_SCANS]
        ],
    }


def report(study: Study, judgement: FullVerdict | None = None, bill: Bill | None = None) -> Work[Report]:
    """Judges a checked study with and without what is to be bought, and prices the difference.

    A caller that has the study's complete `judgement` or its `bill` saves working them out again.
    """
    whole = yield from _surveyed(study, judgement)
    as_is: Survey | None = whole
    remedied, problem = None, ""
    if plant := purchases.plant_as_it_is(study):
        remedied = whole
        bill = bill or (yield from billed(study))
        try:
            as_is = yield from _surveyed(plant)
        except InputError as error:
            as_is, problem = None, error.findings[0].problem
    yield
    before, after = (survey.reported() if survey else None for survey in (as_is, remedied))
    limits = _limits(as_is, remedied)
    return {
        "summary": summary(before or problem, after, limits, bill),
        "as_is": before,
        "remedied": after,
        "limits": limits,
        "meter": metered_bus(study, whole.results()),
        "pictures": _pictures(as_is or whole, whole),
        "measured": compared(study),
        "bill": bill if remedied and bill and bill["lines"] else None,
        "undecided": [element["id"] for element in purchases.undecided(study)],
    }
