"""A six-pulse rectifier bridge with its reactor, DC link and load."""

from dataclasses import dataclass

from .arrays import Complex, Real

#: The resistance of each line and of the DC loop, and the least reactance of a line: that of the wiring.
WIRING_PU = 0.0025


@dataclass(frozen=True)
class Bridge:
    """In per unit of its own rated power P and nominal line voltage V, so that equal bridges compare equal.

    The bases are V/√3 for volts (DC too), P/(√3·V) for amperes and V²/P for ohms at the mains frequency.
    """

    #: The reactance in each line.
    reactor_pu: float
    #: The reactance of the whole DC loop.
    choke_pu: float
    #: The DC capacitor's reactance, with a ripple-free load. Zero for no capacitor, and a resistor as load.
    capacitor_pu: float
    #: The mean power into the DC load.
    load_pu: float
    #: The thyristors' delay, from the fundamental of the bus. None for diodes.
    firing_rad: float | None = None
    #: How far an ideal transformer advances the positive sequence between the bus and the bridge.
    shift_rad: float = 0.0


@dataclass(frozen=True)
class Rectified:
    """What was solved for the bridges of one element, all its units together."""

    #: Every 6k ± 1 up to the highest order of the results.
    orders: list[int]
    #: By state, order and candidate. State 0 has the background's angles as given; see `Summation.states`.
    current_a: Complex
    #: By candidate: the mean voltage across the DC load in state 0, and the largest ripple of any state.
    dc_v: Real
    dc_ripple_pct: Real
    #: For waveforms, of the first state and candidate: the current at all orders 6k ± 1 that were solved,
    #: and the DC voltage over the first 60° of the cycle.
    whole_current_a: Complex
    dc_wave_v: Real
