"""A measured channel into a study, as a load's spectrum or as the supply's background.

What a meter reads at a bus is m = a·x + b at each order: x is the load's own current or the supply's own
voltage, a is how the plant passes it on (with any resonance), and b is what the study's other sources
give there. Two solves give a and b. With measured angles, x = (m − b)/a. Without, b is taken to be in
quadrature with a·x, so |a·x|² = |m|² − |b|². Under a summation law its exponent replaces the 2, and angles
are not used. Each way, the study gives the measurement back.
"""

import cmath
import copy
import math
from collections.abc import Callable
from dataclasses import dataclass

from .._circuit.arrays import SQRT3, phase_v
from .._circuit.spectra import Phasors, displacement_factor
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._meters.model import Series, listed
from .._meters.summary import Channel
from .._network.network import Network
from .._network.nodal import Probe
from .._network.solution import Solution
from .._study.check import checked

SWITCHED_TYPES = ("capacitor", "filter")
_ASSUMED_DPF = 0.96
#: Orders below this share of the fundamental are a meter's noise, and would only slow the study.
_NOISE_PCT = 0.02
#: Beyond this factor between the measured and the load's own value, small errors in the plant matter.
_SENSITIVE_GAIN = 4.0
_LEAST_GAIN = 0.01
_KEPT_FIELDS = ("group", "in_service")


@dataclass(frozen=True, kw_only=True)
class Use:
    bus: str
    #: Whether the meter saw the plant's response too: a current at the bus's incomer, or a voltage
    #: with the plant running. Otherwise it saw the load's own feeder, or the unloaded supply.
    with_plant: bool
    #: The capacitors and filters that were in service meanwhile.
    switched_on: tuple[str, ...] = ()
    #: The harmonic source to replace or add.
    element: str = "measured"
    kw: float | None = None
    dpf: float | None = None
    sine_reference: bool = False
    without_triplens: bool = False


@dataclass(frozen=True)
class _Measured:
    #: By order: amperes or volts per phase, or % of the fundamental; with the fundamental at 0°.
    phasors: Phasors
    is_percent: bool
    has_angles: bool
    fundamental: float | None
    #: By how much a current's fundamental leads its voltage, in radians.
    lead: float | None


def _refusal(field: str, problem: str, remedy: str, value: object = None) -> InputError:
    return InputError(Finding(field, problem, remedy, None if value is None else shown(value), (field,)))


def _measured(channel: Channel, series: Series, use: Use, is_load: bool, notes: list[str]) -> _Measured:
    sizes = dict(zip(channel.orders, channel.magnitudes, strict=True))
    degrees = dict(zip(channel.orders, channel.angles_deg or (), strict=False))
    has_angles = any(degrees.values())
    if use.sine_reference and has_angles:
        degrees = {order: angle - 90 for order, angle in degrees.items()}
    is_line_voltage = not is_load and len(series.phase or "") == 2
    if is_line_voltage:
        # Between lines, positive sequence leads the phase's voltage by 30° and negative sequence lags it.
        degrees = {order: angle - (0, 30, -30)[order % 3] for order, angle in degrees.items()}
    lead = None
    if is_load and series.angle_reference:
        if abs(degrees[1]) > 90:
            notes.append("The power flows backwards, so the current probe is taken to have been reversed.")
            degrees = {order: angle + 180 for order, angle in degrees.items()}
        lead = math.remainder(math.radians(degrees[1]), math.tau)
    # A voltage counts relative to its own fundamental, so that it carries over to other voltage levels.
    to_percent = not is_load and channel.unit != "%" and sizes.get(1, 0) > 0
    scale = 100 / sizes[1] if to_percent else 1 / SQRT3 if is_line_voltage and channel.unit != "%" else 1
    phasors = {}
    for order, size in sizes.items():
        is_noise = size <= sizes.get(1, 0) * _NOISE_PCT / 100
        if order > 1 and not is_noise and not (use.without_triplens and order % 3 == 0):
            ideal = 180 if is_load and order % 6 == 5 else 0
            angle = degrees[order] - order * degrees.get(1, 0) if has_angles else ideal
            phasors[order] = cmath.rect(size * scale, math.radians(angle))
    if not phasors:
        raise _refusal("channel", "This channel has no harmonics.", "Choose another.", channel.name)
    if not has_angles:
        taken = "those of an ideal bridge" if is_load else "0°"
        notes.append(f"The measurement has no angles; they are taken as {taken} where nothing else decides.")
    is_percent = to_percent or channel.unit == "%"
    return _Measured(phasors, is_percent, has_angles, channel.fundamental or None, lead)


def _rows(phasors: Phasors) -> list[list[float]]:
    return [
        [order, float(f"{abs(value):.6g}"), round(math.degrees(cmath.phase(value)), 2) + 0.0]
        for order, value in sorted(phasors.items())
    ]


def _turned(phasors: Phasors, scale: float, angle: float) -> Phasors:
    """The same waveform, scaled, with its fundamental moved on by `angle`."""
    return {order: value * cmath.rect(scale, order * angle) for order, value in phasors.items()}


def _with_element(study: Study, element: Json) -> Json:
    elements = [element if other["id"] == element["id"] else other for other in study["elements"]]
    return {**study, "elements": elements if element in elements else [*elements, element]}


def _as_measured(study: Study, use: Use) -> Json:
    """The plant in the state that it was in during the measurement."""
    state = copy.deepcopy(study)
    for element in state["elements"]:
        if not use.with_plant and "bus" in element and element["type"] != "source":
            element["in_service"] = False
        elif element["type"] in SWITCHED_TYPES:
            element["in_service"] = element["id"] in use.switched_on
    return state


def _probed(study: Study, probe: Probe) -> Phasors:
    network = Network({**study, "summation": "phasor"})
    return dict(zip(network.order_list, Solution(network).phasors(probe)[0, :, 0].tolist(), strict=True))


def _summed(study: Study, probe: Probe) -> dict[int, tuple[float, float]]:
    """By order, what the probe reads under the study's summation law, and that law's exponent."""
    network = Network(study)
    sizes = Solution(network).squared(probe)[:, 0] ** 0.5
    exponents = [2.0] * len(sizes) if network.summation == "phasor" else network.law.exponents[:, 0].tolist()
    return dict(zip(network.order_list, zip(sizes.tolist(), exponents, strict=True), strict=True))


def _worked_back(
    seen: Phasors, plant: Callable[[float], Json], probe: Probe, has_angles: bool, notes: list[str]
) -> tuple[Phasors, Phasors]:
    """x and a of m = a·x + b. `plant` gives the study with x at one value for every order."""
    is_load = probe[0] == "current"
    off, on, summed = _probed(plant(0), probe), _probed(plant(1), probe), _summed(plant(0), probe)
    gains = {order: on[order] - off[order] for order in seen}
    own = {}
    lost, explained = [], []
    for order, measured in seen.items():
        gain, (others, exponent) = gains[order], summed[order]
        has_others = others > 1e-9 * abs(measured)
        if abs(gain) < (_LEAST_GAIN if is_load else 1e-9):
            lost.append(str(order))
        elif has_angles:
            own[order] = (measured - off[order]) / gain
        elif has_others and others < abs(measured):
            share = (abs(measured) ** exponent - others**exponent) ** (1 / exponent)
            own[order] = cmath.rect(share, cmath.phase(off[order]) + math.pi / 2) / gain
        else:
            explained += [str(order)] if has_others else []
            if is_load or not has_others:
                own[order] = measured / abs(gain)
    if lost:
        notes.append(f"The meter could not see these orders of it, so they are left out: {listed(lost)}.")
    if explained:
        outcome = "their share is ignored, to be safe" if is_load else "no background is left"
        notes.append(
            f"The study's other sources alone give more than was measured, "
            f"so {outcome}: order {listed(explained)}."
        )
    return own, gains


def _comparison(seen: Phasors, own: Phasors, study: Study, probe: Probe, unit: str, scale: float = 1) -> Json:
    """Measured, worked back, and what the changed study gives at the meter's place."""
    given = {order: size for order, (size, _) in _summed(study, probe).items()}
    rows = [[h, abs(seen[h]) * scale, abs(own.get(h, 0)), given.get(h, 0) * scale] for h in seen]
    return {"unit": unit, "rows": rows}


def _live_network(study: Study, use: Use) -> Network:
    network = Network(study)
    if use.bus not in network.buses:
        raise _refusal("bus", "This is not a live bus of the study.", "Choose one that is supplied.", use.bus)
    return network


def _rating(measured: _Measured, use: Use, old: Json, kv: float, notes: list[str]) -> Json:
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
    elif "kw" in old:
        dpf = round(displacement_factor(old), 4)
    else:
        dpf = _ASSUMED_DPF
        assumed.add("dpf")
    kw = use.kw
    if kw is None and is_own and measured.fundamental:
        kw = float(f"{SQRT3 * kv * measured.fundamental * dpf:.6g}")
    if kw is not None:
        assumed.discard("kw")
    kw = kw or old.get("kw")
    if not kw:
        if is_own and measured.is_percent:
            raise _refusal(
                "kw", "The measurement is in %, so it does not tell the load's size.", "Give its power."
            )
        notes.append("The load has no power, so it adds harmonics but no fundamental current.")
        return {}
    return {"kw": kw, "dpf": dpf, **({"assumed": sorted(assumed)} if assumed else {})}


def as_load(study: Study, channel: Channel, series: Series, use: Use) -> Json:
    notes: list[str] = []
    network = _live_network(study, use)
    kv, shift = network.kv[use.bus], math.radians(network.shift_deg[use.bus])
    old: Json = next((element for element in study["elements"] if element["id"] == use.element), {})
    if old and old["type"] != "harmonic_source":
        raise _refusal("element", "This is not a harmonic source.", "Choose one, or a new name.", use.element)
    measured = _measured(channel, series, use, True, notes)
    rating = _rating(measured, use, old, kv, notes)
    element = {"type": "harmonic_source", "id": use.element, "bus": use.bus, **rating}
    element.update({key: old[key] for key in _KEPT_FIELDS if key in old})
    rated_a = rating["kw"] / (SQRT3 * kv * rating["dpf"]) if rating else None
    angle = shift - math.acos(rating.get("dpf", use.dpf or _ASSUMED_DPF))

    def drawing(phasors: Phasors) -> Json:
        spectrum = {"unit": "A", "harmonics": _rows(phasors)}
        if rated_a:
            # In % it follows the load's power and the transformers' shifts when those are edited.
            spectrum = {"unit": "%", "harmonics": _rows(_turned(phasors, 100 / rated_a, -angle))}
        return {**element, "spectrum": spectrum}

    comparison = None
    if use.with_plant:
        probe: Probe = ("current", use.bus)
        state = _as_measured(study, use)

        def plant(amperes: float) -> Json:
            spectrum = {"unit": "A", "harmonics": _rows(dict.fromkeys(measured.phasors, amperes))}
            return _with_element(state, {**element, "in_service": True, "spectrum": spectrum})

        off = _probed(plant(0), probe)
        first = cmath.phase(off[1])
        if measured.lead is not None:
            first = cmath.phase(_probed(plant(0), ("voltage", use.bus))[1]) + measured.lead
        scale = _incomer_scale(measured, abs(off[1]), notes)
        seen = _turned(measured.phasors, scale, first)
        has_angles = measured.has_angles and network.summation == "phasor"
        own, gains = _worked_back(seen, plant, probe, has_angles, notes)
        if touchy := [str(h) for h in own if not 1 / _SENSITIVE_GAIN < abs(gains[h]) < _SENSITIVE_GAIN]:
            notes.append(
                "Near a resonance or a filter's tuning the result hangs on the plant's data: "
                f"order {listed(touchy)}. A measurement with the capacitors off is safer."
            )
        running = _with_element(state, {**drawing(own), "in_service": True})
        comparison = _comparison(seen, own, running, probe, "A")
    else:
        # A typed power rescales percentages; amperes stay as they were measured.
        scale = (rated_a or 0) / 100 if measured.is_percent else 1
        own = _turned(measured.phasors, scale, angle)
    if not own:
        raise _refusal(
            "channel", "Nothing of this channel is left for the load.", " ".join(notes), channel.name
        )
    size = f" of {rating['kw']:.4g} kW at a displacement factor of {rating['dpf']:.3g}" if rating else ""
    sentence = f"{'Replaces' if old else 'Adds'} {shown(use.element)} at {shown(use.bus)}: a load{size}"
    return _outcome(_with_element(study, drawing(own)), sentence, len(own), comparison, notes)


def _incomer_scale(measured: _Measured, study_a: float, notes: list[str]) -> float:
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


def as_background(study: Study, channel: Channel, series: Series, use: Use) -> Json:
    notes: list[str] = []
    network = _live_network(study, use)
    measured = _measured(channel, series, use, False, notes)
    probe: Probe = ("voltage", use.bus)
    source = next(element for element in study["elements"] if element["id"] == network.source.name)
    if assumed := [key for key in source.get("assumed", ()) if key != "background"]:
        source = {**source, "assumed": assumed}
    else:
        source = {key: value for key, value in source.items() if key != "assumed"}

    def supplied(base: Json, percent: Phasors) -> Json:
        return _with_element(base, {**source, "background": {"unit": "%", "harmonics": _rows(percent)}})

    state = _as_measured(study, use)

    def plant(pct: float) -> Json:
        return supplied(state, dict.fromkeys(measured.phasors, pct))

    off = _probed(plant(0), probe)
    # Unloaded, the fundamental is near enough the nominal voltage that percentages carry over unchanged.
    base_v = abs(off[1]) if use.with_plant else phase_v(network.kv[use.bus])
    seen = _turned(measured.phasors, base_v / 100 if measured.is_percent else 1, cmath.phase(off[1]))
    has_angles = measured.has_angles and (network.summation == "phasor" or not use.with_plant)
    own, _ = _worked_back(seen, plant, probe, has_angles, notes)
    if not own:
        raise _refusal(
            "channel", "Nothing of this channel is left as background.", " ".join(notes), channel.name
        )
    comparison = (
        _comparison(seen, own, supplied(state, own), probe, "%", 100 / base_v) if use.with_plant else None
    )
    sentence = f"{'Replaces' if 'background' in source else 'Sets'} the background of {shown(source['id'])}"
    return _outcome(supplied(study, own), sentence, len(own), comparison, notes)


def _outcome(study: Study, sentence: str, orders: int, comparison: Json | None, notes: list[str]) -> Json:
    study = checked(study)
    # What cannot be solved, such as triplens with no neutral, is refused before the study changes.
    Solution(Network(study))
    return {
        "study": study,
        "sentence": f"{sentence}, with {orders} harmonic order{'s' if orders > 1 else ''}.",
        "comparison": comparison,
        "notes": notes,
    }
