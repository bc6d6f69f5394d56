"""How the effects of several sources add where their angles are not known.

The network is solved for several groups of sources at once, along the first axis. Those of one group add as
phasors. Group 0 has the fundamental, the background and the drives.

Where the background's angles are not known, group 0 is followed by other states of itself, at other angles,
and then by the background at those orders whose angle nothing else responds to.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np

from .._circuit.arrays import Complex, Mask, Real, abs2
from .._circuit.spectra import Phasors
from .._elements import Shunt
from .._elements.drive import Drive

#: Sources with the same `group` field, or those whose spectra have the same shape. None is group 0.
Group = tuple[Literal["named"], str] | tuple[Literal["shape"], int] | None

# Two spectra have one shape if no order differs by more than this share of the largest.
_SAME_SHAPE = 2e-3
#: The search for the worst angles stops a little short of each peak, so harmonics count this much more.
_SEARCH_MARGIN = 1.003


def _added(squares: Real, exponents: Real) -> Real:
    """(Σ |x|^α)^(2/α) over the first axis, from |x|². Only α = 1.4 needs a slow power."""
    if len(squares) == 1:
        return cast(Real, squares[0])
    total: Real = squares.sum(axis=0)
    alpha = exponents[:, 0]
    if (linear := alpha == 1).any():
        total[linear] = np.sqrt(squares[:, linear]).sum(axis=0) ** 2
    if (other := ~linear & (alpha != 2)).any():
        total[other] = (squares[:, other] ** (exponents[other] / 2)).sum(axis=0) ** (2 / exponents[other])
    return total


@dataclass(frozen=True)
class Summation:
    """x = (Σ |x_group|^α)^(1/α), with α by order."""

    exponents: Real
    #: Where each run of groups starts that add in magnitude first. Empty: each group stands alone.
    runs: tuple[int, ...] = ()
    #: So many groups at the start are alternatives, of which the largest counts. The next `free` ones may
    #: have any angle, so they add to it in magnitude. For `runs`, all of these are one group.
    states: int = 1
    free: int = 0

    @property
    def _margin(self) -> float:
        return _SEARCH_MARGIN**2 if self.states > 1 else 1.0

    def added(self, squares: Real) -> Real:
        """The square of what the groups add up to, from their own squares."""
        if self.states + self.free > 1 and len(squares) > 1:
            first, end = squares[: self.states].max(axis=0), self.states + self.free
            first[1:] *= self._margin
            if self.free:
                first = (np.sqrt(first) + np.sqrt(squares[self.states : end]).sum(axis=0)) ** 2
            squares = np.concatenate((first[None], squares[end:]))
        if self.runs and len(squares) > 1:
            squares = np.add.reduceat(np.sqrt(squares), self.runs, axis=0) ** 2
        return _added(squares, self.exponents)

    def squared(self, groups: Complex) -> Real:
        """The same from their phasors."""
        return self.added(abs2(groups))

    def by_state(self, squares: Real) -> Real:
        """As `added`, for each state apart, by order, state and candidate.

        Each order is worst at other angles, so a total over orders must be taken within a state.
        """
        states = self.states if len(squares) > 1 else 1
        others = np.tile(squares[states:], states)
        side_by_side = squares[:states].swapaxes(0, 1).reshape(1, squares.shape[1], -1).copy()
        side_by_side[:, 1:] *= self._margin if states > 1 else 1
        added = replace(self, states=1).added(np.concatenate((side_by_side, others)))
        return added.reshape(len(added), states, -1)

    def real_power(self, products: Real) -> Real:
        """The sum over groups and orders of Re(V·I*), at the given angles."""
        total: Real = products[0].sum(axis=0) + products[self.states :].sum(axis=(0, 1))
        return total


@dataclass(frozen=True)
class Excitation:
    """By group, order and candidate: each source's voltage, and the current drawn at each bus."""

    emf_v: dict[str, Complex]
    drawn_a: dict[str, Complex]
    law: Summation
    #: By bus and group, the position on the first axis.
    position: dict[tuple[str, Group], int]
    count: int

    def places(self, bus: str, group: Group) -> Mask:
        """Which groups a source is in, along the first axis."""
        groups = np.arange(self.count)[:, None, None]
        mask: Mask = groups < self.law.states if group is None else groups == self.position[bus, group]
        return mask

    def over_angles(
        self,
        emf_v: Mapping[str, Complex],
        free_v: Sequence[tuple[str, Complex]],
        drawn_a: Sequence[tuple[str, Complex]],
    ) -> "Excitation":
        """The same with further states and free groups.

        `emf_v` has each source's voltage by state, and `free_v` what each free group has of which source.
        `drawn_a` has what the drives draw at their buses by state. This excitation has all else.
        """
        states = max(map(len, (*emf_v.values(), *(current for _, current in drawn_a))))
        more = states + len(free_v) - 1

        def grown(first: Complex, rest: Complex | None = None) -> Complex:
            width = max(first.shape[-1], 1 if rest is None else rest.shape[-1])
            whole = np.zeros((self.count + more, first.shape[-2], width), dtype=complex)
            whole[:states] = first
            whole[more + 1 :] = 0 if rest is None else rest
            return whole

        voltages = {name: grown(volts) for name, volts in emf_v.items()}
        for k, (name, volts) in enumerate(free_v):
            voltages[name][states + k] = volts
        currents = {bus: grown(groups[0], groups[1:]) for bus, groups in self.drawn_a.items()}
        for bus, current in drawn_a:
            currents[bus] = currents.get(bus, 0) + grown(current)
        position = {key: at and at + more for key, at in self.position.items()}
        law = replace(self.law, states=states, free=len(free_v))
        return Excitation(voltages, currents, law, position, self.count + more)


def exponents(summation: str, order: Real) -> Real:
    """α. IEC 61000-3-6 has 1 below order 5, 1.4 from 5 to 10, and 2 above; an arithmetic sum has 1."""
    if summation == "iec61000-3-6":
        return np.where(order < 5, 1.0, np.where(order <= 10, 1.4, 2.0))
    return np.ones_like(order)


def harmonic_groups(
    summation: str, shunts: Mapping[str, Shunt], drawn_a: Mapping[str, Phasors]
) -> dict[str, Group]:
    """The group of each harmonic source. Like loads have like angles, so a law must not discount them."""
    if summation == "phasor":
        return dict.fromkeys(drawn_a)
    orders = sorted(set().union(*drawn_a.values()))
    groups: dict[str, Group] = {}
    shapes: list[tuple[list[float], str]] = []
    for name, phasors in drawn_a.items():
        shunt = shunts[name]
        if isinstance(shunt, Drive) and not shunt.has_active_front_end:
            groups[name] = None
        elif named := shunt.fields.get("group"):
            groups[name] = ("named", named)
        else:
            sizes = [abs(phasors.get(order, 0)) for order in orders]
            largest = max(sizes, default=0) or 1
            shapes.append(([size / largest for size in sizes], name))
    # Sorted, so that the order of the elements cannot matter.
    known = np.empty((0, len(orders)))
    for shape, name in sorted(shapes):
        alike = np.flatnonzero(np.abs(known - shape).max(axis=1, initial=0) <= _SAME_SHAPE)
        groups[name] = ("shape", int(alike[0]) if alike.size else len(known))
        known = known if alike.size else np.vstack([known, shape])
    return groups


def excitation(
    summation: str, order: Real, emf_v: Mapping[str, Complex], drawn: list[tuple[str, Group, Complex]]
) -> Excitation:
    """From the sources' voltages, and from the bus, group and current of each load, by order and candidate.

    A shape takes one place on the first axis for each of its buses. Sources on one bus reach everything by
    the same transfer, so the shapes that are on no other bus are added at once, and share a place.
    """
    alpha = exponents(summation, order)
    members: dict[Group, dict[str, list[Complex]]] = {None: {}}
    for bus, group, column in drawn:
        members.setdefault(group, {}).setdefault(bus, []).append(column)

    position: dict[tuple[str, Group], int] = {}
    places: list[dict[str, Complex]] = []
    runs: list[int] = []
    local: dict[str, dict[Group, Complex]] = {}
    for group, by_bus in members.items():
        if group is None or group[0] == "named":
            position.update({(bus, group): len(places) for bus in by_bus})
            runs.append(len(places))
            places.append({bus: sum(columns[1:], columns[0]) for bus, columns in by_bus.items()})
            continue
        totals = {bus: _in_magnitude(columns, np.ones_like(alpha)) for bus, columns in by_bus.items()}
        if len(totals) == 1 or summation == "arithmetic":
            for bus, total in totals.items():
                local.setdefault(bus, {})[group] = total
        else:
            position.update({(bus, group): len(places) + k for k, bus in enumerate(totals)})
            runs.append(len(places))
            places += [{bus: total} for bus, total in totals.items()]
    for bus, by_group in local.items():
        position.update({(bus, group): len(places) for group in by_group})
        runs.append(len(places))
        places.append({bus: _in_magnitude(list(by_group.values()), alpha)})

    shape = (len(places), len(order), max((column.shape[1] for *_, column in drawn), default=1))
    drawn_a: dict[str, Complex] = {}
    for at, place in enumerate(places):
        for bus, column in place.items():
            if bus not in drawn_a:
                drawn_a[bus] = np.zeros(shape, dtype=complex)
            drawn_a[bus][at] = column
    is_first = (np.arange(len(places)) == 0)[:, None, None]
    law = Summation(alpha, tuple(runs) if len(runs) < len(places) else ())
    return Excitation({name: is_first * v for name, v in emf_v.items()}, drawn_a, law, position, len(places))


def _in_magnitude(columns: list[Complex], alpha: Real) -> Complex:
    """The law's magnitude at the phasor sum's angle, which changes no index and only shapes the waveform."""
    if len(columns) == 1:
        return columns[0]
    stacked = np.array(np.broadcast_arrays(*columns))
    return cast(Complex, np.sqrt(_added(abs2(stacked), alpha)) * np.exp(1j * np.angle(stacked.sum(axis=0))))
