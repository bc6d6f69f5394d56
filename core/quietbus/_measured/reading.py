"""A measured channel as phasors in the study's conventions, and how it was measured."""

import cmath
import math
from dataclasses import dataclass

from .._circuit.arrays import SQRT3
from .._circuit.spectra import Phasors
from .._errors import Finding, InputError, shown
from .._meters.model import Series
from .._meters.summary import Channel

#: Orders below this share of the fundamental are a meter's noise, and would only slow the study.
_NOISE_PCT = 0.02


@dataclass(frozen=True, kw_only=True)
class Use:
    """Where and how a channel was measured, and what it is to become."""

    bus: str
    #: Whether the meter saw the plant's response too: a current at the bus's incomer, or a voltage
    #: with the plant running. Otherwise it saw the load's own feeder, or the unloaded supply.
    with_plant: bool
    #: The capacitors and filters that were in service meanwhile.
    switched_on: tuple[str, ...] = ()
    #: The drive or harmonic source to replace, or the name of a new one.
    element: str = "measured"
    kw: float | None = None
    dpf: float | None = None
    sine_reference: bool = False
    without_triplens: bool = False


@dataclass(frozen=True)
class Measured:
    #: By order: amperes or volts per phase, or % of the fundamental; with the fundamental at 0°.
    phasors: Phasors
    is_percent: bool
    has_angles: bool
    fundamental: float | None
    #: By how much a current's fundamental leads its voltage, in radians.
    lead: float | None


def refusal(field: str, problem: str, remedy: str, value: object = None) -> InputError:
    return InputError(Finding(field, problem, remedy, None if value is None else shown(value), (field,)))


def measured_phasors(channel: Channel, series: Series, use: Use, is_load: bool, notes: list[str]) -> Measured:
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
        raise refusal("channel", "This channel has no harmonics.", "Choose another.", channel.name)
    if not has_angles:
        taken = "those of an ideal bridge" if is_load else "0°"
        notes.append(f"The measurement has no angles; they are taken as {taken} where nothing else decides.")
    is_percent = to_percent or channel.unit == "%"
    return Measured(phasors, is_percent, has_angles, channel.fundamental or None, lead)


def rows(phasors: Phasors) -> list[list[float]]:
    """As a study lists a spectrum: order, magnitude, degrees."""
    return [
        [order, float(f"{abs(value):.6g}"), round(math.degrees(cmath.phase(value)), 2) + 0.0]
        for order, value in sorted(phasors.items())
    ]


def turned(phasors: Phasors, scale: float, angle: float) -> Phasors:
    """The same waveform, scaled, with its fundamental moved on by `angle`."""
    return {order: value * cmath.rect(scale, order * angle) for order, value in phasors.items()}
