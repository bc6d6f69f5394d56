"""The trade-off between cost and distortion: the cheapest design at each of several levels of distortion."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from .._equipment import banks, reasons
from .._equipment.prices import Prices
from .._equipment.words import figure
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._indices.compliance import basis
from .._indices.table import described_index
from .._network.network import Network
from .._optimise.criteria import PASSES, USAGE, Criterion, criteria
from .._optimise.outcome import Design
from .._optimise.problem import design_of
from .._optimise.search import search
from .._optimise.steps import Work
from .._optimise.verify import defined, verify
from .messages import Front, FrontPoint
from .option import branch_message

_COST = "totals.cost"
_LEVELS = 8
_END_EFFORT = 0.15
# Points that differ by less than this share are one.
_SAME = 1e-3


def _meter(study: Study) -> str:
    """The point of common coupling; without one, the first source's bus."""
    return str(study["assessment"]["pcc"] if "assessment" in study else Network(study).source.bus)


def _searched(study: Study, effort: float, starts: Iterable[dict[str, float]] = ()) -> Work[Design]:
    """The search of a study's design problem, without its reports."""
    searching = search(study, method="auto", effort=effort, starts=list(starts), explain=False)
    while True:
        try:
            next(searching)
        except StopIteration as finished:
            design: Design = finished.value
            return design
        yield


def _point(study: Study, design: Json) -> Work[FrontPoint]:
    """A study's filters solved at every corner of a design problem, whose objective is the point's value."""
    bus = f"buses.{_meter(study)}"
    # The figures ride along as limits, whose side says which way is worst.
    figures = {
        "thd_v_pct": {"index": f"{bus}.thd_v_pct", "max": 0},
        "dpf_pct": {"index": f"{bus}.dpf_pct", "min": 0},
        "q1_kvar": {"index": f"{bus}.q1_kvar", "min": 0},
    }
    if "assessment" in study:
        figures |= {
            "usage_pct": {"index": USAGE, "max": 0},
            "tdd_pct": {"index": "assessment.tdd_pct", "max": 0},
        }
    limits = [*design.get("limits", ()), *figures.values()]
    found = yield from verify({**study, "design": {**design, "limits": limits}})
    own, readings = found.limits[: -len(figures)], found.limits[-len(figures) :]
    values = {key: defined(reading.value) for key, reading in zip(figures, readings, strict=True)}
    names = [branch["id"] for branch in design["branches"]]
    branches = [branch_message(study, name) for name in names]
    equipment, loss_cost = banks.costs(study, names)
    return {
        "feasible": all(reading.passes for reading in (found.objective, *own)),
        "study": study,
        "branches": branches,
        "changes": [],
        "cost": sum(equipment.values()) + loss_cost,
        "equipment_cost": sum(equipment.values(), 0.0),
        "kvar": sum((branch["kvar"] for branch in branches), 0.0),
        "usage_pct": values.get("usage_pct"),
        "tdd_pct": values.get("tdd_pct"),
        "thd_v_pct": values["thd_v_pct"],
        "dpf_pct": values["dpf_pct"],
        "leading": (values["q1_kvar"] or 0) < 0,
        "value": found.objective.value,
    }


def _distortion(study: Study, index: str | None) -> Criterion:
    """The index to trade against cost: as asked; or the design's own goal, unless that is a cost; or else the
    total that the standard limits.
    """
    design = design_of(study)
    own: str = design.get("minimise") or design["maximise"]
    if index is not None and not ((found := described_index(index, study)) and found.is_scalar):
        remedy = "Name a result that is one number, such as assessment.tdd_pct."
        raise InputError(Finding("index", "There is no such index.", remedy, shown(index)))
    if index is None and not own.endswith("cost"):
        index = own
    elif index is None and "assessment" not in study:
        index = f"buses.{_meter(study)}.thd_i_pct"
    elif index is None:
        has_tdd = basis(Network(study)).limits.tdd_pct is not None
        index = "assessment.tdd_pct" if has_tdd else f"buses.{_meter(study)}.thd_v_pct"
    goal = "maximise" if index in (design.get("maximise"), PASSES) else "minimise"
    return criteria({**study, "design": {"branches": design["branches"], goal: index}})[0]


@dataclass
class Tracer:
    """The front of a checked study's design problem. `run` traces it; `message` has the points so far."""

    study: Study
    index: str | None = None
    fraction: float = 0.0
    stage: str = "Finding the cheapest design"
    points: list[FrontPoint] = field(default_factory=list)
    sentence: str = "Stopped early: these are the points that were solved."

    def __post_init__(self) -> None:
        self.distortion = _distortion(self.study, self.index)

    @property
    def revision(self) -> int:
        return len(self.points)

    def _problem(self, goal: Json, *limits: Json) -> Study:
        design = {k: v for k, v in self.study["design"].items() if k not in ("minimise", "maximise", "steps")}
        return {**self.study, "design": {**design, **goal, "limits": [*design.get("limits", ()), *limits]}}

    def _add(self, design: Design) -> Work[float]:
        """Solves a design again within the study's own limits, keeps it if they hold, and gives its value."""
        study: Study = {**design.study, "design": self.study["design"]}
        point = yield from _point(
            study, self._problem({self.distortion.goal: self.distortion.index})["design"]
        )
        if point["feasible"]:
            self.points.append(point)
        return point["value"]

    def run(self) -> Work[Front]:
        distortion = self.distortion
        cheapest = yield from _searched(self._problem({"minimise": _COST}), _END_EFFORT)
        self.fraction, self.stage = 0.2, "Finding the least distortion"
        least = self._problem({distortion.goal: distortion.index})
        cleanest = yield from _searched(least, _END_EFFORT, [cheapest.values])
        if cleanest.feasible and not cheapest.feasible:
            cheapest = yield from _searched(self._problem({"minimise": _COST}), 0, [cleanest.values])
        if not cheapest.feasible:
            failures = reasons.failures(cheapest.study, cheapest.verification)
            self.sentence = f"No design meets every limit, so there is no front. In the nearest, {failures}."
            return self.message()

        first, last = (yield from self._add(cheapest)), (yield from self._add(cleanest))
        # The last few per cent of distortion cost most, so the levels crowd towards that end.
        shares = np.linspace(1, 0, _LEVELS + 2)[1:-1] ** 1.5
        levels = (last + (first - last) * shares).tolist() if abs(first - last) > _SAME * abs(last) else []
        previous = cheapest
        for done, level in enumerate(levels):
            self.fraction, self.stage = 0.4 + 0.6 * done / len(levels), "Solving the designs in between"
            problem = self._problem({"minimise": _COST}, {"index": distortion.index, distortion.side: level})
            found = yield from _searched(
                problem, 0, [self._between(previous, cleanest, 1 / (len(levels) + 1 - done))]
            )
            if not found.feasible:
                found = yield from _searched(problem, 0, [cleanest.values])
            if found.feasible:
                yield from self._add(previous := found)
        self.sentence = self._told()
        return self.message()

    @staticmethod
    def _between(one: Design, other: Design, share: float) -> dict[str, float]:
        return {name: value + share * (other.values[name] - value) for name, value in one.values.items()}

    def _undominated(self) -> list[FrontPoint]:
        """By rising cost, the points that no other beats in both cost and distortion."""
        kept: list[FrontPoint] = []
        for point in sorted(self.points, key=lambda point: point["cost"]):
            if not kept or self.distortion.sign * (kept[-1]["value"] - point["value"]) > _SAME * abs(
                point["value"]
            ):
                if kept and point["cost"] <= (1 + _SAME**2) * kept[-1]["cost"]:
                    kept.pop()
                kept.append(point)
        return kept

    def _told(self) -> str:
        points, unit = self._undominated(), self.distortion.unit
        if not points:
            return f"{self.distortion.label} is undefined for these designs."
        cheap, dear = points[0], points[-1]
        if len(points) == 1:
            return "Within these ranges and limits, the cheapest design is also the best."
        least = f"{figure(dear['value'])} {unit}".rstrip()
        return (
            f"{self.distortion.label} goes from {figure(cheap['value'])} to {least} "
            f"as the cost rises from {figure(cheap['cost'])} to {figure(dear['cost'])}. "
            "Each point holds every limit at every corner."
        )

    def message(self) -> Front:
        prices, distortion = Prices(self.study), self.distortion
        return {
            "currency": prices.currency,
            "placeholder_prices": prices.are_placeholders,
            "sentence": self.sentence,
            "cost": {"index": _COST, "label": "Lifetime cost", "unit": prices.currency},
            "distortion": {"index": distortion.index, "label": distortion.label, "unit": distortion.unit},
            "points": self._undominated(),
        }
