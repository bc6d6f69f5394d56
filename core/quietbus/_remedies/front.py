"""The trade-off between cost and distortion: the cheapest design at each of several levels of distortion."""

from dataclasses import dataclass, field

import numpy as np

from .._equipment import banks, reasons
from .._equipment.words import figure
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._indices.compliance import basis
from .._indices.table import described_index
from .._network.network import Network
from .._optimise.criteria import PASSES, Criterion, criteria
from .._optimise.outcome import Design
from .._optimise.problem import design_of
from .._optimise.steps import Work
from .candidates import Offer, meter, offered
from .trials import searched

_COST = "totals.cost"
_LEVELS = 8
_END_EFFORT = 0.15
# Points that differ by less than this share are one.
_SAME = 1e-3


def _distortion(study: Study, index: str | None) -> Criterion:
    """As asked; or the design's own goal, unless that is a cost; or the total that the standard limits."""
    design = design_of(study)
    own: str = design.get("minimise") or design["maximise"]
    if index is not None and not ((found := described_index(index, study)) and found.is_scalar):
        remedy = "Name a result that is one number, such as assessment.tdd_pct."
        raise InputError(Finding("index", "There is no such index.", remedy, shown(index)))
    if index is None and not own.endswith("cost"):
        index = own
    elif index is None and "assessment" not in study:
        index = f"buses.{meter(study)}.thd_i_pct"
    elif index is None:
        has_tdd = basis(Network(study)).limits.tdd_pct is not None
        index = "assessment.tdd_pct" if has_tdd else f"buses.{meter(study)}.thd_v_pct"
    goal = "maximise" if index in (design.get("maximise"), PASSES) else "minimise"
    return criteria({**study, "design": {"branches": design["branches"], goal: index}})[0]


@dataclass
class Front:
    """Of a checked study's design. `run` does the work; `as_json` gives the points so far."""

    study: Study
    index: str | None = None
    fraction: float = 0.0
    stage: str = "Finding the cheapest design"
    points: list[tuple[Offer, float]] = field(default_factory=list)
    sentence: str = "Stopped early: these are the points that were solved."

    def __post_init__(self) -> None:
        self.distortion = _distortion(self.study, self.index)

    def _problem(self, goal: Json, *limits: Json) -> Json:
        design = {k: v for k, v in self.study["design"].items() if k not in ("minimise", "maximise", "steps")}
        return {**self.study, "design": {**design, **goal, "limits": [*design.get("limits", ()), *limits]}}

    def _add(self, design: Design) -> Work[float]:
        """Solves a design again within the study's own limits, keeps it if they hold, and gives its value."""
        study = {**design.study, "design": self.study["design"]}
        offer = yield from offered(
            study, self._problem({self.distortion.goal: self.distortion.index})["design"]
        )
        value = offer.verification.objective.value
        if offer.feasible:
            self.points.append((offer, value))
        return value

    def run(self) -> Work[Json]:
        distortion = self.distortion
        cheapest = yield from searched(self._problem({"minimise": _COST}), _END_EFFORT)
        self.fraction, self.stage = 0.2, "Finding the least distortion"
        least = self._problem({distortion.goal: distortion.index})
        cleanest = yield from searched(least, _END_EFFORT, [cheapest.values])
        if cleanest.feasible and not cheapest.feasible:
            cheapest = yield from searched(self._problem({"minimise": _COST}), 0, [cleanest.values])
        if not cheapest.feasible:
            failures = reasons.failures(cheapest.study, cheapest.verification)
            self.sentence = f"No design meets every limit, so there is no front. In the nearest, {failures}."
            return self.as_json()

        first, last = (yield from self._add(cheapest)), (yield from self._add(cleanest))
        # The last few per cent of distortion cost most, so the levels crowd towards that end.
        shares = np.linspace(1, 0, _LEVELS + 2)[1:-1] ** 1.5
        levels = (last + (first - last) * shares).tolist() if abs(first - last) > _SAME * abs(last) else []
        previous = cheapest
        for done, level in enumerate(levels):
            self.fraction, self.stage = 0.4 + 0.6 * done / len(levels), "Solving the designs in between"
            problem = self._problem({"minimise": _COST}, {"index": distortion.index, distortion.side: level})
            found = yield from searched(
                problem, 0, [self._between(previous, cleanest, 1 / (len(levels) + 1 - done))]
            )
            if not found.feasible:
                found = yield from searched(problem, 0, [cleanest.values])
            if found.feasible:
                yield from self._add(previous := found)
        self.sentence = self._told()
        return self.as_json()

    @staticmethod
    def _between(one: Design, other: Design, share: float) -> dict[str, float]:
        return {name: value + share * (other.values[name] - value) for name, value in one.values.items()}

    def _undominated(self) -> list[tuple[Offer, float]]:
        kept: list[tuple[Offer, float]] = []
        for offer, value in sorted(self.points, key=lambda point: point[0].cost or 0):
            if not kept or self.distortion.sign * (kept[-1][1] - value) > _SAME * abs(value):
                if kept and (offer.cost or 0) <= (1 + _SAME**2) * (kept[-1][0].cost or 0):
                    kept.pop()
                kept.append((offer, value))
        return kept

    def _told(self) -> str:
        points, unit = self._undominated(), self.distortion.unit
        if not points:
            return f"{self.distortion.label} is undefined for these designs."
        (cheap, first), (dear, last) = points[0], points[-1]
        if len(points) == 1:
            return "Within these ranges and limits, the cheapest design is also the best."
        return (
            f"{self.distortion.label} goes from {figure(first)} to {f'{figure(last)} {unit}'.rstrip()} "
            f"as the cost rises from {figure(cheap.cost or 0)} to {figure(dear.cost or 0)}. "
            "Each point holds every limit at every corner."
        )

    def as_json(self) -> Json:
        money, distortion = banks.money(self.study), self.distortion
        return {
            **money,
            "sentence": self.sentence,
            "cost": {"index": _COST, "label": "Lifetime cost", "unit": money["currency"]},
            "distortion": {"index": distortion.index, "label": distortion.label, "unit": distortion.unit},
            "points": [{**offer.as_json(), "value": value} for offer, value in self._undominated()],
        }
