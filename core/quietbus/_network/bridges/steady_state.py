"""The steady state of a plant's bridges: their currents and DC voltages, or which of them do not settle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._circuit.arrays import Complex, Real
from .conduction import IDEAL_DC, Conduction, interior_guess, pivoted, textbook_guess
from .equations import BridgeSet, Equations, Grid, Supply, grid_of

#: Samples in 60°: for a search, and for results. Against ngspice they are within 1.5 % and 0.5 %.
COARSE, FINE = 48, 96
#: Several bridges are first solved on this grid, where a wrong guess costs little.
_ROUGH = 24
_MOST_ROUNDS = 60
#: Of the firing instant, in radians, and of a load resistor's power, in per unit.
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class SteadyState:
    """In each bridge's own per unit. It is also the best start for a similar problem."""

    equations: Equations
    conduction: Conduction
    #: How far the fundamental of each bridge's bus is ahead of its open-circuit voltage.
    loaded_rad: Real

    @cached_property
    def currents_pu(self) -> Complex:
        """[bridge, order]: the rms current drawn from the bus, at the grid's `ac_orders`."""
        return self.equations.line_currents(self.conduction.x)

    @cached_property
    def dc_voltages_pu(self) -> Real:
        """[bridge, sample]: across the DC load, over the first 60° of the network's cycle."""
        equations, n = self.equations, self.equations.grid.n
        current = np.fft.rfft(equations.dc_currents(self.conduction.x))
        voltage = current * equations.resistor_pu[:, None]
        voltage[:, 0] += n * self.conduction.dc_pu * equations.bridges.has_capacitor
        voltage[:, 1:] += current[:, 1:] * equations.capacitor
        return np.fft.irfft(voltage * np.exp(-1j * equations.start_rad[:, None] * equations.grid.orders[::6]))


def _conduction(equations: Equations, start: Conduction | None, open_circuit_pu: Real) -> Conduction | None:
    if start and (found := pivoted(equations, start.on_grid(equations.grid.samples))):
        return found
    guess = textbook_guess(equations, open_circuit_pu)
    return pivoted(equations, guess) or pivoted(equations, interior_guess(equations, guess))


def _settled(bridges: BridgeSet, supply: Supply, grid: Grid, start: SteadyState | None) -> SteadyState | None:
    """Times thyristors from their loaded bus, and sizes load resistors to their power, around the solve.

    Both are fixed points, hastened by Anderson's mixing of the last few rounds.
    """
    open_circuit = supply.voltage_pu[bridges.port, 0]
    volts, has_resistor = np.abs(open_circuit), ~bridges.has_capacitor
    conduction = start.conduction if start else None
    if start:
        loaded_rad, resistor = start.loaded_rad, start.equations.resistor_pu
    else:
        loaded_rad = np.zeros(bridges.count)
        resistor = (IDEAL_DC * volts * np.maximum(np.cos(bridges.firing), 0.2)) ** 2 / bridges.power
    unknowns = np.concatenate((loaded_rad, np.log(np.where(has_resistor, resistor, 1))))
    tried: list[tuple[Real, Real]] = []
    for _ in range(_MOST_ROUNDS):
        loaded_rad, resistor = unknowns[: bridges.count], np.exp(unknowns[bridges.count :]) * has_resistor
        equations = Equations(bridges, supply, grid, np.angle(open_circuit) + loaded_rad, resistor)
        conduction = _conduction(equations, conduction, volts)
        if conduction is None:
            return None
        state = SteadyState(equations, conduction, loaded_rad)
        if not (has_resistor | bridges.has_thyristors).any():
            return state
        drop = (supply.impedance_pu[0] @ (bridges.to_ports @ state.currents_pu[:, 0]))[bridges.port]
        taken = resistor * (equations.dc_currents(conduction.x) ** 2).mean(axis=1) / bridges.power
        late = np.angle(1 - drop / open_circuit) * bridges.has_thyristors - loaded_rad
        error = np.concatenate((late, np.log(np.where(has_resistor, taken, 1))))
        if np.abs(error).max() < _TOLERANCE:
            return state
        tried = [*tried[-3:], (unknowns + error, error)]
        unknowns = unknowns + np.clip(_mixed(tried) - unknowns, -0.5, 0.5)
    return None


def _mixed(tried: list[tuple[Real, Real]]) -> Real:
    """The combination of a fixed-point iteration's last results whose errors cancel best."""
    results, errors = map(np.array, zip(*tried, strict=True))
    changes = errors[:-1] - errors[-1]
    normal = changes @ changes.T
    normal += np.diag(1e-8 * normal.diagonal() + 1e-30)
    best: Real = results[-1] - np.linalg.solve(normal, changes @ errors[-1]) @ (results[:-1] - results[-1])
    return best


def steady_state(
    bridges: BridgeSet, supply: Supply, n: int, start: SteadyState | None = None
) -> SteadyState | None:
    """The periodic state on a grid of n samples in 60°, or None if none is found.

    `start` is the state of the same bridges on a similar supply, on any grid. It only saves time.
    """
    try:
        with np.errstate(all="ignore"):
            if start is None and bridges.count * n > FINE:
                start = _settled(bridges, supply, grid_of(_ROUGH), None)
            found = _settled(bridges, supply, grid_of(n), start)
            return found or (_settled(bridges, supply, grid_of(n), None) if start else None)
    except np.linalg.LinAlgError:
        return None
