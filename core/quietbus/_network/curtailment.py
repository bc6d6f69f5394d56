"""Active filters cut back to their rated currents."""

from collections.abc import Callable

import numpy as np

from .._circuit.arrays import Real
from .._elements import Shunt
from .._errors import Finding, InputError
from .network import Network
from .nodal import Nodal

_MOST_ROUNDS = 80
#: A current that is further than this share from its rating needs no exact solution.
_FAR = 0.05

_Solver = Callable[[list[Shunt]], Network]


class _Search:
    """For one filter, by candidate: the curtailment c ≤ 1 at which its current reaches its rating.

    A secant method on logarithms. Beside a capacitor the current can rise steeply with c, or even fall,
    because the filter moves the resonance; so a step is bounded, and the bound halves at each overshoot.
    """

    def __init__(self) -> None:
        self._last: tuple[Real, Real] | None = None
        self._bound: Real = np.ones(1)

    def step(self, log_c: Real, excess: Real) -> Real:
        """The next log c, from log(current/rating) at this one."""
        slope: Real = np.ones(1)
        if self._last:
            moved = log_c - self._last[0]
            slope = np.where(moved == 0, 1, (excess - self._last[1]) / np.where(moved == 0, 1, moved))
            self._bound = np.where(
                excess * self._last[1] < 0, self._bound / 2, np.minimum(1.2 * self._bound, 3)
            )
        self._last = log_c, excess
        wanted: Real = np.minimum(
            log_c - np.clip(excess / np.maximum(slope, 0.05), -self._bound, self._bound), 0
        )
        return wanted


def within_ratings(
    network: Network, solved: _Solver, tolerance: float, roughly: _Solver | None = None
) -> Network:
    """The linear network in which no active filter exceeds its rating.

    `solved` gives the linear network for given filters, and `roughly` a quicker one for the first rounds.
    A filter that is cut back ends within twice `tolerance` of its rating, and below it.
    """
    limited = [shunt for shunt in network.shunts.values() if shunt.current_limit_a]
    searches = [_Search() for _ in limited]
    roughly = roughly if limited else None
    for _ in range(_MOST_ROUNDS):
        linear = (roughly or solved)(limited)
        if not limited:
            return linear
        flows = Nodal(linear).solve(linear.excitation.emf_v, linear.excitation.drawn_a)
        restless, is_far = [], False
        for k, (shunt, search) in enumerate(zip(limited, searches, strict=True)):
            squared = linear.law.squared(flows.read(("through", shunt.name))).sum(axis=0)
            excess = np.log(np.maximum(squared, 1e-60) / (shunt.current_limit_a or 0) ** 2) / 2 + tolerance
            log_c = np.log(shunt.curtailment) + 0 * excess
            is_done = (excess < tolerance) & ((excess > -tolerance) | (log_c == 0))
            limited[k] = shunt.changed(
                curtailment=np.where(is_done, shunt.curtailment, np.exp(search.step(log_c, excess)))
            )
            restless += [] if is_done.all() else [shunt.name]
            is_far |= bool((np.abs(excess) * ~is_done).max() > _FAR)
        if not restless and not roughly:
            return linear
        roughly = roughly if is_far else None
    name = (restless or [limited[0].name])[0]
    problem = f"At its rated current it finds no steady state with the plant's resonance{network.where}."
    remedy = "Give it a larger rating, or detune the capacitors beside it."
    raise InputError(Finding(f"elements.{name}", problem, remedy, at=network.place(name)))
