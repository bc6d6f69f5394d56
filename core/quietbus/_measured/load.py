"""A measured current as a harmonic source."""

import cmath
import math

import numpy as np

from .._circuit.arrays import SQRT3, phase_v
from .._circuit.spectra import Phasors, displacement_factor
from .._elements import Shunt, built
from .._errors import shown
from .._fields.shapes import Json, Study
from .._meters.checks import named_orders
from .._network.network import Network
from .._network.nodal import Flows, Probe
from .._network.solution import Solution
from .change import Change, comparison, with_element
from .compare import as_measured, at_given_angles
from .reading import Measured, Use, refusal, rows, turned
from .work_back import Unknown, worked_back

_ASSUMED_DPF = 0.96
#: Beyond this factor between the measured and the load's own value, small errors in the plant matter.
_SENSITIVE_GAIN = 4.0
_KEPT_FIELDS = ("group", "in_service")


def replaceable_loads(study: Study) -> list[Json]:
    """The elements that draw harmonics and generate no power: a measured current can take their place."""
    site = Network(study).site
    shunts = [(each, built(each, site)) for each in study["elements"] if "bus" in each]
    return [
        element
        for element, shunt in shunts
        if isinstance(shunt, Shunt) and shunt.is_harmonic_source and "kva" not in element
    ]


def _old_power(study: Study, old: Json) -> Json:
    """The `kw` and `dpf` of the load that is replaced. A drive's are those that it is solved to draw."""
    if not old or old["type"] == "harmonic_source":
        return {"kw": old["kw"], "dpf": round(displacement_factor(old), 4)} if "kw" in old else {}
    solution = Solution(Network(with_element(at_given_angles(study), {**old, "in_service": True})))
    if old["id"] not in solution.network.shunts:
        return {}
    volts, amperes = (solution.fundamental(p)[0] for p in (("voltage", old["bus"]), ("through", old["id"])))
    kva = 0.003 * volts * amperes.conjugate()
    return (
        {"kw": float(f"{kva.real:.6g}"), "dpf": round(float(kva.real / abs(kva)), 4)} if kva.real > 0 else {}
    )


def _rating(measured: Measured, use: Use, old: Json, was: Json, kv: float, notes: list[str]) -> Json:
    """The load's `kw` and `dpf`: as typed, else as measured on its own feeder, else as they were."""
    is_own = not use.with_plant
    assumed = set(old.get("assumed", ())) & {"kw", "dpf"}
    dpf = use.dpf
    if dpf is None and is_own and measured.lead is not None:
        dpf = round(max(math.cos(measured.lead), 0.01), 4)
        if measured.lead > 0.1:
            notes.append(
                "The measured current leads its voltage, but a harmonic source is modelled as lagging."
            )
    if dpf is not None:
        assumed.discard("dpf")
    elif was:
        dpf = was["dpf"]
    else:
        dpf = _ASSUMED_DPF
        assumed.add("dpf")
    kw = use.kw
    if kw is None and is_own and measured.fundamental:
        kw = float(f"{SQRT3 * kv * measured.fundamental * dpf:.6g}")
    if kw is not None:
        assumed.discard("kw")
    kw = kw or was.get("kw")
    if not kw:
        if is_own and measured.is_percent:
            raise refusal(
                "kw", "The measurement is in %, so it does not tell the load's size.", "Give its power."
            )
        notes.append("The load has no power, so it adds harmonics but no fundamental current.")
        return {}
    return {"kw": kw, "dpf": dpf, **({"assumed": sorted(assumed)} if assumed else {})}


def _drawing(element: Json, amperes: Phasors) -> Json:
    return {**element, "in_service": True, "spectrum": {"unit": "A", "harmonics": rows(amperes)}}


def _base_voltage(network: Network, element: Json) -> complex:
    """The phase voltage that a per-cent spectrum follows: the load flow's, or else the nominal one."""
    shunt = network.shunts[element["id"]]
    if shunt.holds_power and shunt.solved_v is not None:
        return complex(np.ravel(shunt.solved_v)[0])
    return cmath.rect(phase_v(shunt.kv), math.radians(network.shift_deg[shunt.bus]))


def _fundamental_a(element: Json, voltage: complex, dpf: float) -> tuple[float, float]:
    """The size and angle (rad) of the load's fundamental current."""
    return element.get("kw", 0) / (0.003 * abs(voltage) * dpf), cmath.phase(voltage) - math.acos(dpf)


def as_load(study: Study, measured: Measured, use: Use, notes: list[str]) -> Change:
    old: Json = next((element for element in study["elements"] if element["id"] == use.element), {})
    if old and old not in replaceable_loads(study):
        remedy = "Choose one, or a new name."
        raise refusal("element", "This is not a drive or a harmonic source.", remedy, use.element)
    was, kv = _old_power(study, old), Network(study).kv[use.bus]
    rating = _rating(measured, use, old, was, kv, notes)
    kept = {key: old[key] for key in _KEPT_FIELDS if key in old}
    element = {"type": "harmonic_source", "id": use.element, "bus": use.bus, **rating, **kept}
    dpf = rating.get("dpf", use.dpf or _ASSUMED_DPF)
    state = as_measured(study, True, use.switched_on) if use.with_plant else at_given_angles(study)

    def solved(amperes: Phasors) -> Solution:
        return Solution(Network(with_element(state, _drawing(element, amperes))))

    table = None
    own: Phasors = dict.fromkeys(measured.phasors, 0j)
    if use.with_plant:
        if any(e.get("background_angles") == "worst" and "background" in e for e in study["elements"]):
            notes.append(
                "The load is worked back with the background at its listed angles, not at the worst."
            )
        seen, own = _behind_the_incomer(state, element, measured, solved(own), notes)
        solution = solved(own)
        table = comparison(seen, own, solution, ("current", use.bus), "A")
        first_a, angle = _fundamental_a(element, _base_voltage(solution.network, element), dpf)
    else:
        voltage = _base_voltage(solved(own).network, element)
        for _ in range(3 if study.get("load_flow") and use.kw is None and measured.fundamental else 0):
            # The power that draws the measured current at the load flow's voltage, which it also moves.
            element["kw"] = float(f"{0.003 * abs(voltage) * (measured.fundamental or 0) * dpf:.6g}")
            voltage = _base_voltage(solved(own).network, element)
        first_a, angle = _fundamental_a(element, voltage, dpf)
        # A typed power rescales percentages; amperes stay as they were measured.
        own = turned(measured.phasors, first_a / 100 if measured.is_percent else 1, angle)
    if not own:
        raise refusal("channel", "Nothing of this channel is left for the load.", " ".join(notes))
    spectrum = {"unit": "A", "harmonics": rows(own)}
    if first_a:
        # In % it follows the load's power and the transformers' shifts when those are edited.
        spectrum = {"unit": "%", "harmonics": rows(turned(own, 100 / first_a, -angle))}
    if old and old["type"] != element["type"]:
        notes.append(
            "A measured spectrum is fixed: unlike the drive's, it does not respond to a reactor or filter."
        )
    size = f" of {element['kw']:.4g} kW at a displacement factor of {dpf:.3g}" if rating else ""
    sentence = f"{'Replaces' if old else 'Adds'} {shown(use.element)} at {shown(use.bus)}: a load{size}"
    return Change(with_element(study, {**element, "spectrum": spectrum}), sentence, len(own), table)


def _behind_the_incomer(
    state: Study, element: Json, measured: Measured, without: Solution, notes: list[str]
) -> tuple[Phasors, Phasors]:
    """The measurement in amperes on the study's angles, and the load's own current that gives it."""
    bus = element["bus"]
    probe: Probe = ("current", bus)
    first_a = complex(without.fundamental(probe)[0])
    angle = cmath.phase(first_a)
    if measured.lead is not None:
        angle = cmath.phase(without.fundamental(("voltage", bus))[0]) + measured.lead
    seen = turned(measured.phasors, _incomer_scale(measured, abs(first_a), notes), angle)

    def response(solution: Solution) -> Flows:
        return solution.nodal.solve({}, {bus: np.ones((1, len(solution.network.order_list), 1), complex)})

    unknown = Unknown(lambda amperes: with_element(state, _drawing(element, amperes)), response, probe)
    own, gains = worked_back(
        seen, unknown, measured.has_angles and without.network.summation == "phasor", notes
    )
    if touchy := [h for h in own if not 1 / _SENSITIVE_GAIN < abs(gains[h]) < _SENSITIVE_GAIN]:
        notes.append(
            "Near a resonance or a filter's tuning the result hangs on the plant's data: "
            f"{named_orders(touchy)}. A measurement with the capacitors off is safer."
        )
    return seen, own


def _incomer_scale(measured: Measured, study_a: float, notes: list[str]) -> float:
    """Amperes per unit of the measurement, with a word where the study's fundamental is another."""
    if measured.fundamental is None:
        if measured.is_percent:
            notes.append(f"The percentages are taken of the study's own current there, {study_a:.4g} A.")
        return study_a / 100 if measured.is_percent else 1
    if abs(study_a / measured.fundamental - 1) > 0.1:
        notes.append(
            f"The measured fundamental is {measured.fundamental:.4g} A, but the study's loads draw "
            f"{study_a:.4g} A there. Correct their powers, which set the damping, and apply it again."
        )
    return measured.fundamental / 100 if measured.is_percent else 1
