"""Banks that could be bought, as arrays: a layout says which branches, and a candidate gives their values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._circuit.arrays import Mask, Real
from .._equipment.catalogue import LOW_VOLTAGE_KV, Catalogue
from .._fields.shapes import Json
from .placement import Placement, free_names
from .specification import Specification
from .survey import Survey

# Of the load's kVA: the least that is worth a branch, and the most that a bank may be where it may lead.
_LEAST_SHARE = 0.02
_MOST_SHARE = 0.8
# Capacitors are rated from this to that many times their bus's voltage. More means too small for the current.
_RATINGS = np.linspace(1.05, 1.9, 18)
# A unit that is less than this share of its step is not worth its wiring.
_TRIFLE = 0.05


@dataclass(frozen=True)
class Slot:
    """A branch before it has values. `orders` is the range of its tuning, unless it has a detuning."""

    bus: str
    topology: str
    orders: tuple[float, float] = (0, 0)
    detuning_pct: float | None = None

    @property
    def is_damped(self) -> bool:
        return self.topology not in ("plain", "single_tuned")


Layout = tuple[Slot, ...]


@dataclass(frozen=True)
class Candidates:
    """The last axis is the candidate's. All branches of a candidate switch together."""

    #: How many equal parts the controller counts in; 0 for a fixed bank.
    steps: Real
    #: Whether those parts are one step of one part, and steps of two.
    is_unequal: Mask
    #: By branch: the nameplate of one part, its voltage, the tuned order and the quality.
    step_kvar: Real
    rated_kv: Real
    order: Real
    quality: Real

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, chosen: NDArray[np.intp] | list[int]) -> "Candidates":
        return Candidates(*(getattr(self, field.name)[..., chosen] for field in fields(self)))

    @property
    def parts(self) -> Real:
        return np.maximum(self.steps, 1)

    @property
    def switches(self) -> Real:
        return np.where(self.is_unequal, (self.parts + 1) // 2, self.parts)

    def matches(self, one: "Candidates") -> Mask:
        """Which of these are the same as a single candidate."""
        same = np.vstack([getattr(self, field.name) == getattr(one, field.name) for field in fields(self)])
        return np.asarray(same.all(axis=0))


@dataclass(frozen=True, eq=False)
class Space:
    """The candidates of one layout on one placement."""

    specification: Specification
    placement: Placement
    survey: Survey
    layout: Layout

    @cached_property
    def names(self) -> list[str]:
        return [
            name for name, _ in zip(free_names(self.placement.study, "filter"), self.layout, strict=False)
        ]

    @cached_property
    def kv(self) -> Real:
        """By branch, as a column: its bus's voltage."""
        return np.array([[self.survey.network.kv[slot.bus]] for slot in self.layout], dtype=float)

    def connection(self, bus: str) -> str:
        """Only an earthed star carries triplens. Otherwise they are kept out, as stock banks are wired."""
        if bus not in self._connections:
            is_low = self.survey.network.kv[bus] <= LOW_VOLTAGE_KV
            self._connections[bus] = (
                "grounded_wye" if self.survey.needs_neutral(bus) else "delta" if is_low else "wye"
            )
        return self._connections[bus]

    @cached_property
    def _connections(self) -> dict[str, str]:
        return {}

    @cached_property
    def kvar_ranges(self) -> list[tuple[float, float]]:
        """By branch, its least and its most net output."""
        ranges = []
        for slot in self.layout:
            load_kva = self.survey.load_kva(slot.bus)
            # At a low bus voltage a bank gives less than its rating, and a filtered drive draws more kvar.
            most = 1.15 * self.survey.metered_kva[0].imag + 0.02 * load_kva
            floor = (_MOST_SHARE if self.specification.allows_leading else 3 * _LEAST_SHARE) * load_kva
            ranges.append((min(_LEAST_SHARE * load_kva, max(most, floor) / 20), max(most, floor)))
        return ranges

    @cached_property
    def stock(self) -> list[dict[float, Real]]:
        """By branch and rated voltage, the nameplates that a step can have, ascending."""
        found = []
        for (kv,), (_, most_kvar) in zip(self.kv.tolist(), self.kvar_ranges, strict=True):
            catalogue = Catalogue.of(self.specification.given, kv)
            ratings = sorted({catalogue.rating_kv(times * kv) for times in _RATINGS.tolist()})
            found.append({r: _sizes(catalogue.at(r).steps_kvar, most_kvar * (r / kv) ** 2) for r in ratings})
        return found

    def net_per_nameplate(self, rated_kv: Real, order: Real) -> Real:
        """By branch: (V/V_rated)² · n²/(n² − 1). A plain bank's and a C-type's output has no such rise."""
        rises = np.array([[slot.topology not in ("plain", "c_type")] for slot in self.layout])
        ratio: Real = (self.kv / rated_kv) ** 2 * np.where(rises, order**2 / (order**2 - 1), 1)
        return ratio

    def step_net_kvar(self, candidates: Candidates) -> Real:
        """By branch, the output of one part at the bus's nominal voltage."""
        return candidates.step_kvar * self.net_per_nameplate(candidates.rated_kv, candidates.order)

    def branch(
        self, position: int, nameplate_kvar: object, rated_kv: object, order: object, quality: object
    ) -> Json:
        """The fields of one branch. The values may be numbers or arrays."""
        slot = self.layout[position]
        tuning = {"detuning_pct": slot.detuning_pct} if slot.detuning_pct else {"order": order}
        return {
            "id": self.names[position],
            "bus": slot.bus,
            "topology": slot.topology,
            "capacitor_kvar": nameplate_kvar,
            "rated_kv": rated_kv,
            **({} if slot.topology == "plain" else {**tuning, "quality": quality}),
            "connection": self.connection(slot.bus),
        }


def _sizes(units_kvar: Sequence[float], most_kvar: float) -> Real:
    """Any number of the largest unit and one other, up to the first above a size."""
    largest = units_kvar[-1]
    counts = np.arange(math.ceil(most_kvar / largest) + 1)
    if len(counts) > 400:
        counts = np.round(np.concatenate([[0], np.geomspace(1, counts[-1], 400)]))
    totals = counts[:, None] * largest + np.array(units_kvar)
    is_worthwhile = np.array(units_kvar) >= np.minimum(_TRIFLE * totals, largest)
    sizes = np.array(sorted(set(totals[is_worthwhile].round(9).tolist())))
    return sizes[: np.searchsorted(sizes, most_kvar) + 1]


def nearest(sizes: Real, wanted: Real) -> Real:
    """For each wanted value, the nearest of some ascending sizes."""
    return sizes[np.searchsorted((sizes[1:] + sizes[:-1]) / 2, wanted)]
