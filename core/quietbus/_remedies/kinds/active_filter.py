"""A shunt active filter, in modules."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..._equipment.words import figure, significant
from ..._errors import InputError
from ..._fields.shapes import Json
from ..._optimise.steps import Work
from ..drives import replaced
from ..ladder import Ladder, LadderRemedy, lowered
from ..option import Option
from ..placement import Placement, free_names
from ..specification import Specification
from ..survey import surveyed

#: Makers claim up to 98 % at best. Delay and the sensors' errors leave less.
COMPENSATION_PCT = 95
LOSS_PCT = 3

# Sizes go up to this many times the current with no limit, since tolerances and other states add to it.
_MOST = 1.3
_SIZES = 60
_LINE = "Active filter of"


def _filters(names: Mapping[str, str], ratings_a: Sequence[float] = ()) -> list[Json]:
    """One at each bus, by its name; without ratings, unlimited."""
    assumed = {"compensation_pct": COMPENSATION_PCT, "loss_pct": LOSS_PCT}
    ratings = [{"rated_a": amperes} for amperes in ratings_a] or [{}] * len(names)
    return [
        {"type": "active_filter", "id": name, "bus": bus, **rating, **assumed, "assumed": list(assumed)}
        for (name, bus), rating in zip(names.items(), ratings, strict=True)
    ]


@dataclass(frozen=True)
class _Size:
    """A filter at each of some buses."""

    filters: list[Json]
    cost: float
    install: list[str]


def _sizes(specification: Specification, names: Mapping[str, str], most_a: Sequence[float]) -> list[_Size]:
    """Rising shares of some currents, in whole modules."""
    kv = [specification.survey.network.kv[bus] for bus in names.values()]
    by_ratings = {}
    for step in range(1, _SIZES + 1):
        shares_a = (max(step / _SIZES * amperes, 1e-3) for amperes in most_a)
        modules = [specification.prices.active_filter(*pair) for pair in zip(shares_a, kv, strict=True)]
        by_ratings[tuple(sum(count * amperes for count, amperes, _ in each) for each in modules)] = modules
    return [
        _Size(
            _filters(names, [significant(amperes, 9) for amperes in ratings_a]),
            sum(count * quote.price for each in modules for count, _, quote in each),
            [
                f"{_LINE} {figure(total_a)} A at “{bus}”: "
                + " + ".join(f"{count} × {figure(amperes)} A" for count, amperes, _ in each)
                for bus, total_a, each in zip(names.values(), ratings_a, modules, strict=True)
            ],
        )
        for ratings_a, modules in by_ratings.items()
    ]


class ActiveFilter(LadderRemedy):
    name = "active_filter"
    key = "active"
    follows = ("line_reactors",)
    least_share = 0.4

    def obstacle(self, specification: Specification) -> str:
        return "" if specification.survey.usage else "the plant has no harmonics for it to cancel"

    def ladders(self, specification: Specification, placement: Placement) -> Work[list[Ladder]]:
        survey, sites = specification.survey, specification.sites
        if "bus" not in specification.choices and len(survey.boards) > 1:
            sites = [*sites, tuple(survey.boards)]
        ladders = []
        for site in dict.fromkeys(sites):
            names = dict(zip(free_names(placement.study, "active"), site, strict=False))
            with contextlib.suppress(InputError):
                plants = (yield from surveyed(placement.adding(*_filters(names)))).plants
                needed_a = [
                    max(
                        plant.element(name).current_rms_a.item()
                        for plant in plants
                        if name in plant.network.shunts
                    )
                    for name in names
                ]
                ladders.append(self._ladder(specification, placement, names, [_MOST * a for a in needed_a]))
        return ladders

    def _ladder(
        self,
        specification: Specification,
        placement: Placement,
        names: Mapping[str, str],
        most_a: list[float],
    ) -> Ladder:
        sizes = _sizes(specification, names, most_a)
        assumption = (
            f"Within its rating an active filter cancels {COMPENSATION_PCT} % of each order, and loses "
            f"{LOSS_PCT} % of the kVA that it supplies. It supplies no kvar."
        )

        def rung(position: int) -> Placement:
            size = sizes[position]
            study = placement.adding(*size.filters)
            return placement.fitted(self.name, study, size.cost, size.install, [assumption])

        return Ladder(len(sizes), rung)

    def trimmed(self, specification: Specification, option: Option) -> Work[Option]:
        placement, study = option.placement, option.placement.study
        added = next(record["elements"] for record in study["fitted"] if record["remedy"] == self.name)
        filters = [element for element in study["elements"] if element["id"] in added]
        names = {element["id"]: element["bus"] for element in filters}
        # A little under each rating, which rounding must not tip into another module.
        sizes = _sizes(specification, names, [0.9999 * element["rated_a"] for element in filters])

        def rung(position: int) -> Placement:
            size, lines = sizes[position], iter(sizes[position].install)
            install = tuple(next(lines) if line.startswith(_LINE) else line for line in placement.install)
            return replace(placement, study=replaced(study, size.filters), install=install)

        return lowered(specification, option, Ladder(len(sizes), rung, lambda _: option.proof.limits))
