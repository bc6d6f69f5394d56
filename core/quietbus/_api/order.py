"""From a design to an order: rounding to the catalogue, the parts, and Monte Carlo."""

from collections.abc import Generator
from typing import TypedDict

from .._equipment import banks, rounding
from .._equipment.bill import billed
from .._equipment.lines import BillGroup, BillLine
from .._equipment.monte_carlo import SAMPLES, SEED, MonteCarlo, MonteCarloResult
from .._equipment.parts_list import PartsList, parts_list
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._optimise.steps import paced
from .._study.replaced import recorded
from .study import checked_study

__all__ = ["monte_carlo", "parts", "parts_report", "rounded", "with_filters"]

_MOST_SAMPLES = 1_000_000


class OrderProgress(TypedDict):
    fraction: float
    stage: str
    best: None


class PartsAndBill(PartsList):
    """The filters' components, and the bill of all that is to be bought, with its totals."""

    bill: list[BillLine]
    bill_groups: list[BillGroup]
    bill_basis: list[str]
    bill_warnings: list[str]
    purchase_cost: float
    loss_kw: float
    yearly_loss_cost: float
    lifetime_cost: float


class PartsReport(PartsAndBill):
    """With a Monte Carlo of the filters, if there are any."""

    chance: MonteCarloResult | None


def progress(fraction: float, stage: str) -> OrderProgress:
    return {"fraction": fraction, "stage": stage, "best": None}


def rounded(study: object) -> Generator[OrderProgress, None, rounding.RoundedStudy]:
    plain = checked_study(study)
    work = rounding.Rounding(plain)
    found = yield from paced(work.run(), lambda: progress(work.fraction, work.stage))
    return rounding.described(plain, found)


def parts(study: object) -> Generator[OrderProgress, None, PartsAndBill]:
    plain = checked_study(study)
    listed = yield from paced(parts_list(plain), lambda: progress(0, "Rating the filters"))
    bill = yield from paced(billed(plain), lambda: progress(0.5, "Rating the bill's parts"))
    return {
        **listed,
        "bill": bill["lines"],
        "bill_groups": bill["groups"],
        "bill_basis": bill["basis"],
        "bill_warnings": bill["warnings"],
        "purchase_cost": bill["purchase_cost"],
        "loss_kw": bill["loss_kw"],
        "yearly_loss_cost": bill["yearly_loss_cost"],
        "lifetime_cost": bill["lifetime_cost"],
    }


def _whole(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
        raise InputError(
            Finding(name, "It is out of range.", f"Enter a whole number from {low} to {high}.", shown(value))
        )
    return value


def monte_carlo(
    study: object, samples: object = SAMPLES, seed: object = SEED
) -> Generator[OrderProgress, None, MonteCarloResult]:
    sampling = MonteCarlo(
        checked_study(study), _whole("samples", samples, 1, _MOST_SAMPLES), _whole("seed", seed, 0, 2**32 - 1)
    )
    return paced(sampling.run(), lambda: progress(sampling.fraction, "Solving sampled banks"))


def parts_report(
    study: object, samples: object = SAMPLES, seed: object = SEED
) -> Generator[OrderProgress, None, PartsReport]:
    sampling = monte_carlo(study, samples, seed)
    listed = yield from parts(study)
    if not listed["bill"] and not listed["branches"]:
        problem, remedy = "There is nothing to buy.", "Add a filter, or find a remedy."
        raise InputError(Finding("elements", problem, remedy, at=("elements",)))
    return {**listed, "chance": (yield from sampling) if banks.filters_of(checked_study(study)) else None}


def with_filters(study: Study, filters: list[Json]) -> Study:
    """The study with each filter in the place of the element of its name, or added. It is not checked."""
    new = {element["id"]: element for element in filters}
    study = recorded(study, list(new))
    elements = [new.pop(element["id"], element) for element in study["elements"]]
    return {**study, "elements": [*elements, *new.values()]}
