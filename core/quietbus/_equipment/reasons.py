"""Why a design fails, or what it comes nearest to, in the words of an engineer."""

import numpy as np

from .._fields.shapes import Study
from .._indices.plant import DutyCheck, Plant
from .._indices.table import indices_of
from .._network.network import Network
from .._optimise.criteria import USAGE
from .._optimise.verify import Reading, Verification, drifted_plant
from .._standards.model import FULL_USAGE_PCT
from .._verdict.verdict import check_name, ordinal
from .words import figure, told_apart, voltage

#: An order whose voltage is below this, in per cent, is measuring noise.
TRACE_PCT = 0.02

_CLAUSES = 2
_SLIGHT = 1e-3


def plant_at(study: Study, reading: Reading) -> Plant:
    """The full solve at the corner that decides a reading."""
    corner = reading.corner
    network = Network(study, corner.state, frequency_pu=1 + corner.frequency_pct / 100)
    drifts = {name: (np.array(pair[:1]), np.array(pair[1:])) for name, pair in corner.drifts.items()}
    return drifted_plant(network, drifts)


def _duty(plant: Plant, checks: list[DutyCheck]) -> str:
    worst = max(checks, key=lambda check: check.value_pct.item() / check.limit_pct)
    label = indices_of("elements.ID", plant.element(worst.element).type)[worst.key].label
    name = check_name({"element": worst.element, "label": label})
    return f"{name} is {told_apart(worst.value_pct.item(), worst.limit_pct, '%')}"


def amplified(plant: Plant, bus_name: str) -> str:
    bus = plant.bus(bus_name)
    factors = bus.amplifications()[:, 0]
    is_present = bus.ihd_v_pct[1:, 0] > TRACE_PCT * factors
    if is_present.any():
        factors = factors * is_present
    order = plant.network.order_list[1 + int(factors.argmax())]
    peaks = bus.peaks[:, 0].tolist()
    cause = f"a resonance at order {min(peaks, key=lambda peak: abs(peak - order)):.1f}" if peaks else "it"
    return f"{cause} amplifies the {ordinal(order)} {figure(float(factors.max()), 2)} times"


def clause(study: Study, reading: Reading) -> str:
    """One limit at its worst corner: "the 5th harmonic current is 9.1 % against 7 % in “Weak grid”"."""
    criterion, plant = reading.criterion, plant_at(study, reading)
    index, bound = criterion.index, criterion.bound or 0
    if index == USAGE and plant.compliance.checks and criterion.side == "max" and bound <= FULL_USAGE_PCT:
        check = max(plant.compliance.checks, key=lambda check: check.value_pct.item() / check.limit_pct)
        name = check_name({"quantity": check.quantity, "order": check.order})
        text = f"{name} is {told_apart(check.value_pct.item(), check.limit_pct, '%')}"
        if bound < reading.value <= 100:
            text += f", which leaves less than the {figure(100 - bound)} % margin"
    elif index == "totals.capacitor_usage_pct" and plant.capacitor_checks and bound >= 100:
        text = _duty(plant, plant.capacitor_checks)
    elif index == "totals.thermal_usage_pct" and plant.thermal_checks and bound >= 100:
        text = _duty(plant, plant.thermal_checks)
    elif index.endswith(".amplification") and criterion.side == "max":
        text = amplified(plant, index.split(".")[1])
    elif index.startswith("buses.") and ".ihd_v_pct." in index:
        _, bus, _, order = index.split(".")
        name = f"the {ordinal(int(order))} harmonic voltage at “{bus}”"
        text = f"{name} is {told_apart(reading.value, bound, '%')}"
    elif index.startswith("buses.") and index.endswith(".dpf_pct"):
        text = f"the power factor is {told_apart(reading.value, bound, '%')}"
    elif index.endswith(".duty.needed_kv") and criterion.side == "max":
        name = f"the capacitors of “{index.split('.')[1]}”"
        text = f"{name} need a rating of {voltage(reading.value)} against {voltage(bound)}"
    elif index.startswith("buses.") and index.endswith(".q1_kvar") and reading.value < 0 == bound:
        text = f"the power factor leads by {figure(-reading.value)} kvar"
    else:
        label = criterion.label[:1].lower() + criterion.label[1:]
        text = f"the {label} is {told_apart(reading.value, bound, criterion.unit)}"
    return text + plant.network.where


def failures(study: Study, verification: Verification) -> str:
    """The first few limits that fail, in the design's order."""
    failed = [reading for reading in verification.limits if not reading.passes]
    # The nearest design gives way a little on a limit if that helps another much: that is not the cause.
    failed = [reading for reading in failed if not -reading.margin < _SLIGHT * reading.scale] or failed
    clauses = [clause(study, reading) for reading in failed[:_CLAUSES]]
    return "; ".join(clauses) or "the objective is undefined"
