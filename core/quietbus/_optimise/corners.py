"""The states in which a design must hold: every operating state, mains frequency and extreme of tolerance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from .._circuit.arrays import Real
from .._fields.shapes import Json, Study
from .._network.network import Network
from .._network.state import OperatingState, scenario_states
from .messages import CornerResult

Integers = NDArray[np.intp]
#: By branch id, how many per cent its capacitances and its inductances are off.
Drifts = dict[str, tuple[Real, Real]]


def _signed(pct: float) -> str:
    return f"{pct:+g} %".replace("-", "−")


@dataclass(frozen=True)
class Corner:
    """`drifts` has (c_pct, l_pct) by branch id, and is empty at nominal values."""

    state: OperatingState
    name: str
    frequency_pct: float
    drifts: dict[str, tuple[float, float]]

    @property
    def scenario(self) -> int | None:
        return self.state.scenario

    @property
    def label(self) -> str:
        parts = [self.name]
        if self.frequency_pct:
            parts.append(f"frequency {_signed(self.frequency_pct)}")
        for branch, drift in self.drifts.items():
            moved = [f"{kind} {_signed(pct)}" for kind, pct in zip("CL", drift, strict=True) if pct]
            if moved:
                parts.append(f"{branch} {', '.join(moved)}")
        return "; ".join(parts)

    def as_json(self) -> CornerResult:
        return {
            "label": self.label,
            "scenario": self.scenario,
            "frequency_pct": self.frequency_pct,
            "drifts": {
                name: {"c_pct": c_pct, "l_pct": l_pct} for name, (c_pct, l_pct) in self.drifts.items()
            },
        }


class Corners(Sequence[Corner]):
    """A case is an operating state at one mains frequency. Each has the nominal values, then every drift.

    Corner number k is drift k % `per_case` of case k // `per_case`. `branches` are the banks that drift.
    Without `states`, they are the study as written and its scenarios.
    """

    def __init__(self, study: Study, branches: Sequence[Json], states: Sequence[OperatingState] = ()) -> None:
        tolerances = study["design"].get("tolerances", {})
        self._study = study
        self._written: Network | None = None
        self._branches: list[str] = [branch["id"] for branch in branches]
        frequencies = dict.fromkeys([0, *tolerances.get("frequency_pct", ())])
        self.cases = list(product(states or scenario_states(study), frequencies))

        c_pct, l_pct = (sorted(set(tolerances.get(key, [0]))) for key in ("c_pct", "l_pct"))
        each = [
            product(c_pct, [0] if branch.get("topology", "plain") == "plain" else l_pct)
            for branch in branches
        ]
        drifts = dict.fromkeys([((0, 0),) * len(branches), *product(*each)])
        self.per_case = len(drifts)
        self._drifts = np.array(list(drifts), dtype=float).reshape(len(drifts), len(branches), 2)

    def __len__(self) -> int:
        return len(self.cases) * self.per_case

    def __getitem__(self, number: int) -> Corner:  # type: ignore[override]
        case, drift = divmod(number, self.per_case)
        state, frequency_pct = self.cases[case]
        pairs = zip(self._branches, self._drifts[drift].tolist(), strict=True)
        drifts = {name: (c_pct, l_pct) for name, (c_pct, l_pct) in pairs} if drift else {}
        return Corner(state, state.label(self._study), frequency_pct, drifts)

    def network(self, study: Study, case: int) -> Network:
        state, frequency_pct = self.cases[case]
        if not self._written or self._written.written is not study:
            self._written = Network(study)
        return self._written.in_state(state, 1 + frequency_pct / 100)

    def drifts(self, numbers: Integers) -> Drifts:
        if self.per_case == 1:
            return {}
        chosen = self._drifts[numbers % self.per_case]
        return {name: (chosen[:, k, 0], chosen[:, k, 1]) for k, name in enumerate(self._branches)}

    def by_case(self, numbers: Integers) -> Iterator[tuple[int, Integers]]:
        cases = numbers // self.per_case
        for case in dict.fromkeys(cases.tolist()):
            yield case, numbers[cases == case]
