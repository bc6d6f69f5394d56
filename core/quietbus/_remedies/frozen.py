"""The linear model on which candidate banks are screened.

The plant is solved truly with one bank in it, in a few cases. Its drives' currents and its load flow are then
held, and the banks' buses are ports, so a candidate costs a few array operations.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._circuit.arrays import Real
from .._elements import Bank
from .._equipment.background import with_background
from .._indices.plant import Plant
from .._network.network import Network
from .._network.operating_point import is_linear, settled
from .._optimise.fast import fast_state
from .._optimise.ports import Ports
from .candidates import Candidates, Space
from .limits import GENERATOR_KVAR_PCT, bank_kvar, island_kva
from .proof import Case, drifted

#: By branch, how many per cent its capacitance and its inductance are off.
Corner = tuple[tuple[float, float], ...]

#: A bank with no step on is one of this share of its size, whose capacitors have a vast rating.
OFF = 1e-7


@dataclass(frozen=True)
class Spot:
    """A case of the plant without the new bank, and what it is screened for."""

    case: Case
    #: Only the capacitors' voltage counts, with the background that parts are rated for and one step on.
    is_for_rating: bool = False
    #: At light load: whether the controller has switched a step on early, and not late.
    is_early: bool = False
    #: The corner at which the drives' currents are solved, if not the lowest tuning.
    corner: Corner | None = field(default=None, compare=False)


class Frame:
    """One spot's linear model, with ports for a layout's branches."""

    def __init__(self, frozen: Network, space: Space) -> None:
        self.space = space
        self.live = [k for k, slot in enumerate(space.layout) if slot.bus in frozen.buses]
        kvar = np.array([high for _, high in space.kvar_ranges])[:, None] / len(space.layout)
        self.network = frozen.with_banks(self._banks(frozen, kvar, space.kv, 3 + 0 * kvar, 3 + 0 * kvar))
        self.ports = Ports(self.network, space.names)
        # Two trial banks show how many kvar the meter sees of each that is installed.
        sizes = kvar * np.array([OFF, 0.6])
        order = np.array([[(100 / (slot.detuning_pct or 11)) ** 0.5] * 2 for slot in space.layout])
        plant = self.plant(sizes, space.kv + 0 * sizes, order, 40 + 0 * sizes)
        net_kvar = (sizes * space.net_per_nameplate(space.kv, order))[self.live, 1].sum()
        metered_kvar = plant.compliance.pcc.s1_kva.imag
        self.spare_kvar = float(metered_kvar[0])
        self.gain = max(float(metered_kvar[0] - metered_kvar[-1]) / net_kvar, 1e-6)
        self.bare_usage = float(plant.compliance.usages_pct.max(axis=0)[0])
        self.generator_kvar = np.inf
        if kva := island_kva(frozen):
            kept_kvar = sum(float(bank_kvar(plant, name)[0]) for name in frozen.banks)
            self.generator_kvar = GENERATOR_KVAR_PCT / 100 * kva - kept_kvar

    def _banks(self, network: Network, *values: Real) -> list[Bank]:
        return [network.bank(self.space.branch(k, *(value[k] for value in values))) for k in self.live]

    def plant(self, *values: Real, drifts: Real | None = None) -> Plant:
        """With branches of these nameplates, voltages, orders and qualities."""
        banks = self._banks(self.network, *values)
        if drifts is not None:
            banks = [bank.drifted(*drifts[k]) for k, bank in zip(self.live, banks, strict=True)]
        return Plant(fast_state(self.network.with_banks(banks), self.ports))

    def step_kvar(self, candidates: Candidates) -> Real:
        """The output of one part of all branches, at nominal voltage."""
        return np.asarray(self.space.step_net_kvar(candidates)[self.live].sum(axis=0))

    def lagging_steps(self, candidates: Candidates, swell: float) -> Real:
        """How many parts, at `swell` times their output, neither lead nor are too much for a generator."""
        room_kvar = min(self.spare_kvar / self.gain, self.generator_kvar / max(self.gain, 1.01))
        return np.clip(np.floor(room_kvar / (swell * self.step_kvar(candidates))), 0, candidates.parts)


class Frozen:
    """A placement's spots solved on the true model with one candidate in them, as they are asked for."""

    def __init__(
        self, space: Space, candidate: Candidates, on: Callable[[Spot], float], *, is_rough: bool
    ) -> None:
        """`on` gives how many of the candidate's parts are on in a spot. `is_rough` solves them quickly."""
        self._space, self._candidate, self._on, self._is_rough = space, candidate, on, is_rough
        self._networks: dict[Spot, Network] = {}
        self._frames: dict[object, Frame | None] = {}

    @cached_property
    def _distorted(self) -> Network | None:
        """The plant under the background that parts are rated for, unless it has its own."""
        study = self._space.placement.study
        return None if (distorted := with_background(study)) is study else Network(distorted)

    def _settled(self, spot: Spot, written: Network) -> Network:
        """A spot's operating point with the candidate in the plant, which is then taken out again."""
        space, one = self._space, self._candidate
        network = drifted(spot.case.network(written), [spot.case.drifts])
        if is_linear(network):
            return network
        # A bank absorbs least at its lowest tuning, and is loaded most at its highest.
        end = min if spot.is_for_rating else max
        usual = tuple(end(space.specification.tolerances.get(key, [0])) for key in ("c_pct", "l_pct"))
        values = (max(self._on(spot), OFF) * one.step_kvar, one.rated_kv, one.order, one.quality)
        banks = (
            network.bank(space.branch(k, *(value[k].item() for value in values))).drifted(
                *(spot.corner[k] if spot.corner else usual)
            )
            for k, slot in enumerate(space.layout)
            if slot.bus in network.buses
        )
        coarse = self._is_rough or bool(network.unknown_backgrounds)
        return settled(network.with_banks(banks), coarse=coarse).without(lambda e: e.name in space.names)

    def _network(self, spot: Spot) -> Network:
        if spot not in self._networks:
            distorted = self._distorted if spot.is_for_rating else None
            if distorted and not self._is_rough:
                network = self._settled(spot, distorted)
            else:
                network = self._settled(spot, self._space.placement.network)
                network = _with_sources_of(spot.case.network(distorted), network) if distorted else network
            self._networks[spot] = network
        return self._networks[spot]

    def frame(self, spot: Spot, space: Space) -> Frame | None:
        """None where no supply reaches the branches."""
        key = (spot, space.layout)
        if key not in self._frames:
            network = self._network(spot)
            is_live = any(slot.bus in network.buses for slot in space.layout)
            self._frames[key] = Frame(network, space) if is_live else None
        return self._frames[key]


def _with_sources_of(distorted: Network, network: Network) -> Network:
    """A network's operating point under another's background, at a few angles. Drives do not respond."""
    if not network.is_settled:
        return distorted
    turns = {
        (name, order): 1j ** np.arange(4)[:, None]
        for name in distorted.unknown_backgrounds
        for order in distorted.sources[name].emf_v
        if distorted.turns_with_bridges(order)
    }
    return distorted.at_operating_point(network.shunts.values(), turns)
