"""A design with its verdict and its main figures, ready to be compared with others and applied."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from .._equipment import banks
from .._fields.shapes import Json, Study
from .._network.network import Network
from .._optimise.criteria import USAGE
from .._optimise.steps import Work
from .._optimise.verify import Reading, Verification, defined, verify


@dataclass(frozen=True)
class Offer:
    """`study` has the filters `names`. The verification and the figures are of its full solve."""

    study: Study
    names: Sequence[str]
    verification: Verification
    figures: dict[str, Reading]
    #: By filter. None where there is no price.
    equipment: dict[str, float] | None
    loss_cost: float
    changes: Sequence[str] = ()

    @property
    def feasible(self) -> bool:
        return self.verification.feasible

    @property
    def cost(self) -> float | None:
        return None if self.equipment is None else sum(self.equipment.values()) + self.loss_cost

    def as_json(self) -> Json:
        branches = [banks.summary(self.study, e) for e in self.study["elements"] if e["id"] in self.names]
        shown = ("usage_pct", "tdd_pct", "thd_v_pct", "dpf_pct")
        return {
            "feasible": self.feasible,
            "study": self.study,
            "branches": branches,
            "changes": list(self.changes),
            "cost": self.cost,
            "equipment_cost": None if self.equipment is None else sum(self.equipment.values(), 0.0),
            "kvar": sum((branch["kvar"] for branch in branches), 0.0),
            **{key: defined(self.figures[key].value) if key in self.figures else None for key in shown},
            "leading": self.figures["q1_kvar"].value < 0,
        }


def meter(study: Study) -> str:
    """The point of common coupling; without one, the source's bus."""
    return str(study["assessment"]["pcc"] if "assessment" in study else Network(study).source.bus)


def offered(study: Study, design: Json, changes: Sequence[str] = ()) -> Work[Offer]:
    """Solves a study at every corner of a design, which need not be its own and may have no branch."""
    bus = f"buses.{meter(study)}"
    figures = {
        "thd_v_pct": {"index": f"{bus}.thd_v_pct", "max": 0},
        "dpf_pct": {"index": f"{bus}.dpf_pct", "min": 0},
        "q1_kvar": {"index": f"{bus}.q1_kvar", "min": 0},
    }
    if "assessment" in study:
        figures.update(
            usage_pct={"index": USAGE, "max": 0}, tdd_pct={"index": "assessment.tdd_pct", "max": 0}
        )
    # The figures ride along as limits, whose side says which way is worst.
    every = [*design.get("limits", ()), *figures.values()]
    found = yield from verify({**study, "design": {**design, "limits": every}})
    limits, readings = found.limits[: -len(figures)], found.limits[-len(figures) :]
    names = [branch["id"] for branch in design["branches"]]
    return Offer(
        study,
        names,
        replace(found, limits=limits),
        dict(zip(figures, readings, strict=True)),
        *banks.costs(study, names),
        changes,
    )
