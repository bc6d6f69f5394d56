"""What was measured beside what the study calculates there."""

import math
from collections.abc import Collection
from typing import TypedDict

from .._elements import TYPES
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._network.network import Network
from .._network.nodal import Probe
from .._network.solution import Solution
from .._study.fitted import as_is
from .work_back import magnitudes


class ComparedOrder(TypedDict):
    order: int
    measured: float
    calculated: float | None


class MeasuredAndCalculated(TypedDict):
    """One of a study's measurements. What is calculated is None if `problem` says why."""

    #: Such as "Voltage at lv".
    title: str
    bus: str
    quantity: str
    #: Of the orders: "A", "V", or "%" of each side's own fundamental.
    unit: str
    file: str
    channel: str
    #: A sentence on the state of the plant meanwhile.
    state: str
    #: Whether the study's data were taken from it. Only one that was not is a check of the study.
    applied: bool
    orders: list[ComparedOrder]
    #: Both over the measured orders.
    measured_thd_pct: float | None
    calculated_thd_pct: float | None
    problem: str | None


def at_given_angles(study: Study) -> Study:
    """The study with its background at the angles that it lists: a meter sees one state, not the worst."""
    elements = [{k: v for k, v in each.items() if k != "background_angles"} for each in study["elements"]]
    return {**study, "elements": elements}


def as_measured(study: Study, is_running: bool, switched_on: Collection[str]) -> Study:
    """The study with these banks in service and no others, or with nothing but its supply."""

    def switched(element: Json) -> Json:
        kind = TYPES[element["type"]]
        if kind.role == "shunt" and not is_running:
            return {**element, "in_service": False}
        return {**element, "in_service": element["id"] in switched_on} if kind.is_bank else element

    return {**study, "elements": [switched(element) for element in at_given_angles(study)["elements"]]}


def compared(study: Study) -> list[MeasuredAndCalculated]:
    """Each measurement that a checked study keeps, beside the study's result in the same state."""
    return [_compared(study, record) for record in study.get("measured", ())]


def _compared(study: Study, record: Json) -> MeasuredAndCalculated:
    sizes = {row[0]: row[1] for row in record["harmonics"] if row[0] > 1}
    in_pct = record["unit"] == "%"
    first, given, problem = 0.0, [], None
    try:
        first, *given = _calculated(study, record, [1, *sizes])
    except LookupError as error:
        problem = f"The study has no live {error.args[0]} any more."
    except InputError as error:
        problem = error.findings[0].problem
    if in_pct and not problem and first < 1e-9:
        problem = "The study has no fundamental there."
    calculated = [None if problem else given[i] * (100 / first if in_pct else 1) for i in range(len(sizes))]
    measured_first = 100 if in_pct else record.get("fundamental")
    banks = record.get("switched_on")
    state = f"With {', '.join(banks)} in service." if banks else "With no capacitor or filter in service."
    place = f"of {record['element']}" if "element" in record else f"at {record['bus']}"
    return MeasuredAndCalculated(
        title=f"{record['quantity'].capitalize()} {place}",
        bus=record["bus"],
        quantity=record["quantity"],
        unit=record["unit"],
        file=record.get("file", ""),
        channel=record.get("channel", ""),
        state=state if record.get("running", True) else "With the plant disconnected.",
        applied=record.get("applied", False),
        orders=[
            ComparedOrder(order=order, measured=size, calculated=own)
            for (order, size), own in zip(sizes.items(), calculated, strict=True)
        ],
        measured_thd_pct=100 * math.hypot(*sizes.values()) / measured_first if measured_first else None,
        calculated_thd_pct=100 * math.hypot(*given) / first if not problem and first > 1e-9 else None,
        problem=problem,
    )


def _calculated(study: Study, record: Json, orders: list[int]) -> list[float]:
    plant = study if record.get("with_remedies") else as_is(study)
    network = Network(as_measured(plant, record.get("running", True), record.get("switched_on", ())))
    if record["bus"] not in network.buses:
        raise LookupError(f"bus {record['bus']}")
    probe: Probe = (record["quantity"], record["bus"])
    if "element" in record:
        if record["element"] not in network.shunts:
            raise LookupError(f"load {record['element']}")
        probe = ("through", record["element"])
    return [float(size) for size in magnitudes(Solution(network), probe, orders)]
