"""Which samples conduct: found by pivoting, or by an interior-point method where pivoting goes in circles."""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ..._circuit.arrays import Mask, Real
from .equations import Equations
from .linear import Inverses, Subsystem

#: An ideal bridge's mean DC voltage over its rms phase voltage.
IDEAL_DC = 3 * math.sqrt(6) / math.pi
_MOST_STEPS = 50
#: Pivoting gives up after so many rounds in which the samples to change did not become fewer.
_PATIENCE = 6
#: A Newton step of this size in the DC voltage leaves an error of its square.
_LAST_STEP = 3e-5
_FORWARD_BIAS_PU = 1e-7


@dataclass(frozen=True)
class Conduction:
    """A solution of the equations, or a guess at one."""

    on: Mask
    x: Real
    #: The mean voltage of each DC capacitor; for a bridge that has none, only a scale.
    dc_pu: Real
    #: Shared by a guess and all the solutions that follow from it.
    inverses: Inverses = field(default_factory=dict)

    def on_grid(self, samples: int) -> "Conduction":
        """The same as a guess for another grid."""
        was = self.on.shape[1]
        if was == samples:
            return self
        nearest = np.minimum((np.arange(samples) * was + samples // 2) // samples, was - 1)
        on = self.on[:, nearest]
        on[np.arange(len(on)), self.x.argmax(axis=1) * samples // was] = True
        return Conduction(on, self.x[:, nearest], self.dc_pu, self.inverses)


def textbook_guess(equations: Equations, open_circuit_pu: Real) -> Conduction:
    """A smooth DC current, with the overlap μ of cos α − cos(α + μ) = 2·X·I_dc/(√6·V)."""
    bridges, grid = equations.bridges, equations.grid
    dc_pu = IDEAL_DC * open_circuit_pu * np.maximum(np.cos(bridges.firing), 0.2)
    amperes = bridges.power / dc_pu
    shared = np.abs(equations.impedance[-1]) @ np.abs(bridges.to_ports) @ amperes / grid.ac_orders[-1]
    drop = 2 * (bridges.reactor * amperes + shared[bridges.port]) / (math.sqrt(6) * open_circuit_pu)
    overlap = np.minimum(np.arccos(np.clip(np.cos(bridges.firing) - drop, -1, 1)) - bridges.firing, 0.9)
    since = np.arange(grid.samples) - np.where(bridges.has_thyristors, 0, grid.n)[:, None]
    on = (since >= 0) & (since < grid.n + overlap[:, None] / grid.step_rad)
    return Conduction(on, on * (amperes * grid.n / on.sum(axis=1))[:, None], dc_pu)


def _window(equations: Equations, first_diode_deg: int, last_diode_deg: int) -> Mask:
    """The samples that may conduct, in degrees of each bridge's time axis. A gate is held for 150°."""
    by_valve = _windows(equations.grid.n, first_diode_deg, last_diode_deg)
    return by_valve.take(equations.bridges.has_thyristors, axis=0)


@cache
def _windows(n: int, first_diode_deg: int, last_diode_deg: int) -> Mask:
    degrees = np.arange(6 * n) * (60 / n)
    return np.array([(degrees >= first_diode_deg) & (degrees < last_diode_deg), degrees < 150])


def pivoted(equations: Equations, guess: Conduction) -> Conduction | None:
    """Solves for the samples that are on, drops reverse currents, adds forward-biased samples, and repeats.

    A constant-power load is linearised about its voltage V, V0 = 2V − (V²/P)·I_dc, so each round is also a
    Newton step. None if it goes in circles or the voltage runs away.
    """
    bridges, window, usual = equations.bridges, _window(equations, 0, 240), _window(equations, 40, 160)
    on, x, dc_pu = guess.on & window, guess.x, guess.dc_pu
    share, fewest, patience = 1e-2, on.size, _PATIENCE
    # The last factorised system and its offset, for as long as the same samples conduct.
    factorised: tuple[Subsystem, Real] | None = None
    for _ in range(_MOST_STEPS):
        offset = 2 * dc_pu * bridges.has_capacitor
        slope = offset * dc_pu / (2 * equations.grid.n * bridges.power)
        try:
            if factorised:
                x, is_exact = factorised[0].solve_again(-slope, factorised[1] - offset), True
            else:
                system = Subsystem(equations, on, -slope, guess.inverses)
                x, is_exact = system.solve(-equations.q - offset[:, None], x, share)
                factorised = (system, offset) if system.is_factorised else None
        except np.linalg.LinAlgError:  # A wild guess had four valves on, which short the DC side.
            return None
        volts = offset - slope * x.sum(axis=1)
        reverse = equations.times(x) + equations.q + volts[:, None]
        now = np.where(on, x > 0, (reverse < -_FORWARD_BIAS_PU) & window)
        volts = np.where(bridges.has_capacitor, volts, dc_pu)
        moved = np.abs(volts / dc_pu - 1).max()
        # Samples far from the usual 150° wait until the rest has settled: early on they only mislead.
        if not np.array_equal(near := now & (usual | on), on):
            now = near
        changes = int(np.count_nonzero(now != on))
        if not changes and is_exact and moved < _LAST_STEP:
            return Conduction(on, x, volts, guess.inverses)
        patience = _PATIENCE if changes < fewest else patience - 1
        if not (
            moved < 0.6 and patience and changes < 2 * fewest + 20 * bridges.count and now.any(axis=1).all()
        ):
            return None
        fewest = min(fewest, changes or fewest)
        on, dc_pu, share = now, volts, 1e-2 if changes else 0.0
        factorised = None if changes else factorised
    return None


def interior_guess(equations: Equations, guess: Conduction) -> Conduction:
    """Follows the central path (Mehrotra's predictor and corrector) until it is plain which samples conduct.

    It is slower than pivoting, but cannot go in circles.
    """
    bridges, n, window = equations.bridges, equations.grid.n, _window(equations, 20, 190)
    nominal_v, nominal_a = guess.dc_pu[:, None], (bridges.power / guess.dc_pu)[:, None]
    x, w = 0.5 * nominal_a * np.ones(window.shape), 0.1 * nominal_v * np.ones(window.shape)
    scale, nothing = x * w, np.zeros(window.shape)
    volts = guess.dc_pu * bridges.has_capacitor
    # The load is a current source here, written as a large resistance.
    stiff = 1e3 * volts / nominal_a[:, 0]
    for _ in range(_MOST_STEPS):
        wanted = bridges.power / np.maximum(volts, 0.3 * guess.dc_pu)
        excess = stiff * ((x * window).sum(axis=1) / n - wanted)
        residual = (equations.times(x * window) + equations.q + (volts + excess)[:, None] - w) * window
        gap = (x * w / scale)[window].mean()
        if not gap > 1e-13 or (gap < 1e-8 and np.abs(residual).max() < 1e-2):
            break
        system = Subsystem(equations, window, stiff / n, {}, w / x)
        target: Real = nothing
        dx: Real = nothing
        for is_predictor in (True, False):
            dx = system.solve(target / x - w - residual, dx, 1e-5)[0]
            dw = (target / x - w - w / x * dx) * window
            reach = 1 / max(1.0, -1.01 * min((dx / x).min(), (dw / w).min()))
            if is_predictor:
                after = ((x + reach * dx) * (w + reach * dw) / scale)[window].mean()
                target = (after / gap) ** 3 * gap * scale - reach * dx * dw
        volts = volts + reach * (excess + stiff * dx.sum(axis=1) / n)
        x, w = x + reach * dx, w + reach * dw
    on = window & (x / nominal_a > 10 * w / nominal_v)
    return Conduction(
        on, x * on, np.where(bridges.has_capacitor, np.maximum(volts, 0.3 * guess.dc_pu), guess.dc_pu)
    )
