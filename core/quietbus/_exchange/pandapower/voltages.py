"""Sets sources and generators so that their buses have the voltages that pandapower holds them at.

There an external grid has no impedance in a load flow. Here it keeps its fault level, and gets the
open-circuit voltage that makes up for the drop.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ..._circuit.arrays import SQRT3, Real
from ..._circuit.impedances import base_ohm, split_ohm
from ..._errors import InputError
from ..._fields.shapes import Json, Study
from ..._network.network import Network
from ..._network.solution import Solution
from ..interview import Interview

_TOLERANCE_PU = 1e-7
_MOST_ROUNDS = 30
#: A stiff source's reactance, in ohms per kV². Two of them may be tied together.
_STIFF_OHM = 1e-9


@dataclass(frozen=True)
class Held:
    """The voltage that an element holds at its bus."""

    vm_pu: float
    va_deg: float


def _changed(study: Study, changes: dict[str, Json]) -> Study:
    return {**study, "elements": [element | changes.get(element["id"], {}) for element in study["elements"]]}


def _wrapped(angle_deg: float) -> float:
    return round((angle_deg + 180) % 360 - 180, 7)


def holding(study: Study, held: dict[str, Held], interview: Interview) -> Study:
    """The study with each source's `kv` and each voltage-controlled generator's `kvar` set."""
    bus_kv = {bus["id"]: bus["kv"] for bus in study["buses"]}
    sources = {element["id"]: element for element in study["elements"] if element["type"] == "source"}
    live = [name for name, source in sources.items() if source.get("in_service", True)]
    set_points = {name: {"kv": held[name].vm_pu * bus_kv[source["bus"]]} for name, source in sources.items()}
    if len(live) > 1:
        # A source's angle counts from the shift that the transformers give its bus.
        shift_deg = Network(study).shift_deg
        for name in live:
            set_points[name]["angle_deg"] = _wrapped(held[name].va_deg - shift_deg[sources[name]["bus"]])
    study = _changed(study, set_points)
    stiff = {name: {"r_ohm": 0, "x_ohm": _STIFF_OHM * set_points[name]["kv"] ** 2} for name in sources}
    try:
        kvar = _generators_kvar(_changed(study, stiff), held, interview)
        solution = Solution(Network(_changed(study, stiff | kvar)))
        behind = {name: _behind_impedance(sources[name], solution, len(live) > 1) for name in live}
    except (InputError, np.linalg.LinAlgError, ValueError):
        interview.note(
            "The load flow has no solution with these fault levels and loads, "
            "so each source's open-circuit voltage is its vm_pu."
        )
        return study
    interview.note(
        "Each external grid's open-circuit voltage is set so that its bus has its vm_pu at this load."
    )
    return _changed(study, behind | kvar)


def _behind_impedance(source: Json, solution: Solution, has_angle: bool) -> Json:
    """E = V + Z·I, with line voltages. Z = z·|E|² for a fault level, so |E|² is the root of a quadratic."""
    v_kv = complex(solution.fundamental(("voltage", source["bus"])).item()) * SQRT3 / 1000
    i_ka = complex(solution.fundamental(("through", source["id"])).item()) * SQRT3 / 1000
    if "short_circuit_mva" in source:
        drop = split_ohm(1 / source["short_circuit_mva"], source["x_r"]) * i_ka
    else:
        x_ohm = base_ohm(1, source["kva"]) * source["subtransient_pct"] / 100
        drop = complex(x_ohm / source["x_r"], x_ohm) * i_ka
    b = 1 - 2 * (v_kv.conjugate() * drop).real
    e_kv = v_kv + drop * 2 * abs(v_kv) ** 2 / (b + math.sqrt(b**2 - 4 * abs(drop * v_kv) ** 2))
    if not has_angle:
        return {"kv": float(f"{abs(e_kv):.9g}")}
    lead_deg = math.degrees(cmath.phase(e_kv / v_kv))
    held_deg = solution.network.sources[source["id"]].fields["angle_deg"]
    return {"kv": float(f"{abs(e_kv):.9g}"), "angle_deg": _wrapped(held_deg + lead_deg)}


def _generators_kvar(study: Study, held: dict[str, Held], interview: Interview) -> dict[str, Json]:
    """The reactive power at which each generator holds its voltage, by Broyden's method."""
    network = Network(study)
    generators = [shunt for name, shunt in network.shunts.items() if name in held]
    if not generators:
        return {}

    def settings(kvar: Real) -> dict[str, Json]:
        return {each.name: {"kvar": round(float(q), 6)} for each, q in zip(generators, kvar, strict=True)}

    def errors_pu(kvar: Real) -> Real:
        solution = Solution(Network(_changed(study, settings(kvar))))
        volts = (abs(solution.fundamental(("voltage", each.bus)).item()) for each in generators)
        return np.array(
            [
                v * SQRT3 / 1000 / each.kv - held[each.name].vm_pu
                for each, v in zip(generators, volts, strict=True)
            ]
        )

    kvar = np.zeros(len(generators))
    error = errors_pu(kvar)
    nudges = np.diag([0.01 * each.fields["kva"] for each in generators])
    slopes = np.column_stack([(errors_pu(nudge) - error) / nudge.sum() for nudge in nudges])
    for _ in range(_MOST_ROUNDS):
        step = np.linalg.lstsq(slopes, -error, rcond=1e-6)[0]
        if np.abs(error).max() < _TOLERANCE_PU or not step.any():
            break
        kvar, before, error = kvar + step, error, errors_pu(kvar + step)
        slopes += np.outer(error - before - slopes @ step, step) / (step @ step)
    for each, miss_pu in zip(generators, error, strict=True):
        is_held = abs(miss_pu) < 1e-4
        text = (
            "These keep the kvar that gives their vm_pu at this load" if is_held else "These miss their vm_pu"
        )
        interview.note(text, each.name)
    return settings(kvar)
