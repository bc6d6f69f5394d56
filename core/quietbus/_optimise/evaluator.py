"""The objective and the limits of many candidates at many corners, on the linear model."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from .._circuit.arrays import Real
from .._circuit.filters import COMPONENTS
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._indices.formulas import K_RATINGS
from .._indices.plant import Plant
from .._indices.table import Located
from .._indices.transformers import Transformer
from .._network.network import Network
from .._network.operating_point import is_linear
from .._network.states import is_automatic
from .._study.scenarios import changes_by_element
from .corners import Drifts, Integers
from .criteria import Criterion
from .fast import SCAN_STRIDE, PortState, fast_state
from .ports import Ports
from .problem import Problem
from .steps import Work
from .verify import corners_of

#: What an undefined index scores. An unbounded one scores this, or minus this.
UNDEFINED = 1e30
# A chunk's numbers in one array, times the components: enough to outweigh numpy's overhead, and no more,
# so that the search pauses often.
_CHUNK = 200_000
_NO_RESONANCE = 1000.0


@dataclass(frozen=True)
class Rows:
    """Scores by row and candidate. A row is one smooth piece of one criterion at one corner."""

    scores: Real
    criterion: Integers
    piece: Integers
    corner: Integers


class _Case:
    """One operating state at one mains frequency, frozen at the operating point of one design."""

    def __init__(self, network: Network, branches: list[str]) -> None:
        self.ports = Ports(network, branches)
        scenario = {} if network.scenario is None else network.written["scenarios"][network.scenario]
        self._changes = changes_by_element(scenario)

    def plant(self, filters: list[Json], drifts: Drifts) -> Plant:
        network = self.ports.network
        banks = []
        for new in filters:
            if old := network.banks.get(name := new["id"]):
                kept = self._changes.get(name, ())
                values = {key: value for key, value in new.items() if key in old.fields and key not in kept}
                bank = type(old)(old.fields | values, old.site)
                banks.append(bank.drifted(*drifts[name]) if drifts else bank)
        return Plant(fast_state(network.with_banks(banks), self.ports))


def _resonance_distances(peaks: Real, order: Real) -> Real:
    """For each order, how far the nearest peak below it is; then the nearest above it."""
    above = peaks[:, None] - order
    sides = [
        np.where(gap >= 0, gap, _NO_RESONANCE).min(axis=0, initial=_NO_RESONANCE) for gap in (-above, above)
    ]
    return np.concatenate([*sides, np.full((1, peaks.shape[1]), _NO_RESONANCE)])


class Evaluator:
    """A score is lower where it is better: (value − bound)/scale, with the sign of the criterion's side.

    So a limit holds where its score is at most 0. Criterion 0 is the objective. Call `prepare` first.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.criteria: Sequence[Criterion] = problem.criteria
        self.scales: Real = np.ones(len(self.criteria))
        self.all_corners = np.arange(0)
        #: Whether resonances are looked for with the full solve's own scan, at several times the cost.
        self.full_scan = False
        #: Added to each limit's score.
        self.caution = 0.0
        #: Candidates × corners solved so far. Evaluators made by `with_criteria` count into the same list.
        self.solved = [0]
        self._cases: list[_Case] = []
        #: The corners that were frozen at their own drifts, and not at their case's nominal values.
        self._own: dict[int, _Case] = {}
        filters = problem.filters({})
        self._components = max(2, sum(len(element.keys() & COMPONENTS.keys()) for element in filters))

    def prepare(self, study: Study) -> Work[None]:
        """Solves the plant in each case. `study` has the branches, at any values within their ranges."""
        self._study, self.corners = study, corners_of(study)
        self.all_corners = np.arange(len(self.corners))
        self._names = [branch["id"] for branch in self.problem.branches]
        #: Whether it is the true model of every design: nothing is frozen, and no design changes the states.
        self.is_exact = not any(
            is_automatic(e) and e.get("topology", "plain") != "plain" for e in study["elements"]
        )
        absent = list(self.criteria)
        for case in range(len(self.corners.cases)):
            network = self.corners.network(study, case)
            self.is_exact &= is_linear(network)
            self._cases.append(_Case(network, self._names))
            plant = self._cases[-1].plant([], {})
            absent = [criterion for criterion in absent if not criterion.located(plant)]
            yield
        if absent:
            raise InputError(dict.fromkeys(criterion.absent() for criterion in absent))

    def freeze(self, numbers: Iterable[int]) -> Work[bool]:
        """Solves the true model at these corners too, with the design of `prepare`. True if any was new."""
        is_new = False
        for number in numbers:
            case, drift = divmod(number, self.corners.per_case)
            if drift and number not in self._own and self._cases[case].ports.network.is_settled:
                network, drifts = self.corners.network(self._study, case), self.corners[number].drifts
                banks = [
                    network.banks[name].drifted(*drifts[name]) for name in drifts if name in network.banks
                ]
                self._own[number], is_new = _Case(network.with_banks(banks), self._names), True
                yield
        return is_new

    def _by_case(self, corners: Integers) -> Iterator[tuple[_Case, Integers]]:
        is_own = np.array([number in self._own for number in corners.tolist()], dtype=bool)
        for case, numbers in self.corners.by_case(corners[~is_own]):
            yield self._cases[case], numbers
        for number in corners[is_own].tolist():
            yield self._own[number], np.array([number])

    def with_criteria(self, criteria: Sequence[Criterion], scales: Real) -> "Evaluator":
        """Another problem on the same plant and ranges."""
        other = copy.copy(self)
        other.criteria, other.scales = criteria, scales
        return other

    def value(self, number: int, score: Real) -> Real:
        """A criterion's scores in its index's own unit; NaN where that is undefined or unbounded."""
        criterion = self.criteria[number]
        value = criterion.sign * score * self.scales[number] + (criterion.bound or 0)
        return np.where(np.abs(score) < UNDEFINED, value, np.nan)

    @property
    def cost(self) -> int:
        """About how many numbers an array has for each candidate and corner."""
        ports = self._cases[0].ports
        size = len(ports.network.order_list)
        if len(ports.branches) > 1:
            size *= ports.network.excitation.count * len(ports.branches)
        for criterion in self.criteria:
            if criterion.index.endswith(".resonance_distance"):
                size = max(size, len(ports.base.scan) // (1 if self.full_scan else SCAN_STRIDE))
            elif criterion.index.endswith(".crest_factor"):
                size = max(size, 1000)
        return size

    def worst(self, points: Real, corners: Integers) -> Work[Real]:
        """By criterion and point, the worst score over these corners."""
        return (yield from self.worst_of(self.problem.values(points), len(points), corners))

    def worst_of(self, values: Mapping[str, Real], count: int, corners: Integers) -> Work[Real]:
        worst = np.full((len(self.criteria), count), -UNDEFINED)
        for _, part, by_criterion in self._chunks(values, count, corners):
            for number, signed in by_criterion.items():
                top = signed[0, 0] if signed.shape[:2] == (1, 1) else signed.max(axis=(0, 1))
                np.maximum(worst[number, part], top, out=worst[number, part])
            yield
        return self._scores(worst, np.arange(len(worst)))

    def rows(self, points: Real, corners: Integers) -> Work[Rows]:
        """Every piece of every criterion at each of these corners, in the order of the criteria."""
        blocks: dict[tuple[int, int], tuple[Real, Integers]] = {}
        for numbers, part, by_criterion in self._chunks(self.problem.values(points), len(points), corners):
            for number, signed in by_criterion.items():
                key = (number, int(numbers[0]))
                if key not in blocks:
                    blocks[key] = (np.empty((len(signed), len(numbers), len(points))), numbers)
                blocks[key][0][:, :, part] = signed
            yield
        keys = sorted(blocks)
        shapes = [blocks[key][0].shape[:2] for key in keys]
        criterion = np.repeat([number for number, _ in keys], [pieces * width for pieces, width in shapes])
        return Rows(
            self._scores(
                np.concatenate([blocks[key][0].reshape(-1, len(points)) for key in keys]), criterion
            ),
            criterion,
            np.concatenate([np.arange(pieces * width) // width for pieces, width in shapes]),
            np.concatenate([numbers for key in keys for numbers in [blocks[key][1]] * len(blocks[key][0])]),
        )

    def _scores(self, signed: Real, criterion: Integers) -> Real:
        bounds = np.array([c.sign * (c.bound or 0) for c in self.criteria])
        scores: Real = (signed - bounds[criterion, None]) / self.scales[criterion, None]
        if self.caution:
            scores[criterion > 0] += self.caution
        if not np.abs(signed).max() < UNDEFINED:
            extreme = np.where(signed < 0, -UNDEFINED, UNDEFINED)
            return np.where(np.abs(signed) < UNDEFINED, scores, extreme)
        return scores

    def _chunks(
        self, values: Mapping[str, Real], count: int, corners: Integers
    ) -> Iterator[tuple[Integers, slice, dict[int, Real]]]:
        """For some corners of one case and some candidates: signed values by piece, corner and candidate."""
        pairs = max(1, _CHUNK // (self.cost * self._components))
        for case, of_case in self._by_case(corners):
            for first in range(0, len(of_case), pairs):
                numbers = of_case[first : first + pairs]
                step = pairs // len(numbers)
                for start in range(0, count, step):
                    part = slice(start, min(start + step, count))
                    yield numbers, part, self._signed(case, values, part, numbers)

    def _signed(
        self, case: _Case, values: Mapping[str, Real], part: slice, numbers: Integers
    ) -> dict[int, Real]:
        count = part.stop - part.start
        self.solved[0] += count * len(numbers)
        tiled = {name: np.concatenate([value[part]] * len(numbers)) for name, value in values.items()}
        has_drifts = self.corners.per_case > 1
        drifts = self.corners.drifts(np.repeat(numbers, count)) if has_drifts else {}
        found = {}
        # A candidate may overflow or divide by zero; it then scores as undefined.
        with np.errstate(all="ignore"):
            plant = case.plant(self.problem.filters(tiled), drifts)
            for number, criterion in enumerate(self.criteria):
                if located := criterion.located(plant):
                    pieces = self._pieces(criterion, located, plant)
                    shape = (len(numbers), count) if pieces.shape[1] > 1 else (1, 1)
                    found[number] = (pieces if criterion.side == "max" else -pieces).reshape(-1, *shape)
        return found

    def _pieces(self, criterion: Criterion, located: Located, plant: Plant) -> Real:
        """Rows of which the worst is the index, each as smooth as can be had."""
        subject, key = located.subject, located.index.key
        if key == "resonance_distance":
            assert isinstance(plant.state, PortState)
            peaks = subject.peaks if self.full_scan else plant.state.peaks(subject.name)
            distances: Real = _resonance_distances(peaks, plant.network.orders.order[1:])
            return distances if criterion.side == "min" else distances.min(axis=0, keepdims=True)
        if key == "k_rating" and criterion.side == "max" and (criterion.bound or 0) >= K_RATINGS[0]:
            # A rating rises in steps, so the K-factors that decide it are limited instead.
            assert isinstance(subject, Transformer) and criterion.bound
            allowed = max(rating for rating in K_RATINGS if rating <= criterion.bound)
            factors = np.broadcast_arrays(subject.f_hl, subject.k_factor_rated)
            return cast(Real, np.stack(factors) * (criterion.bound / allowed))
        return located.rows() if criterion.side == "max" else located.value()[None]
