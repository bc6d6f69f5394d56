"""A passive filter in a drive's own supply: a series reactor, a 5th trap, and a reactor at the drive."""

from dataclasses import replace

from ..._elements.drive import rated_kw_of
from ..._equipment.catalogue import Catalogue
from ..._equipment.words import figure, significant
from ..._optimise.steps import Work
from ..drives import DriveRemedy, Selection, edited, following, replaced
from ..ladder import Ladder
from ..limits import Limits
from ..placement import Placement, free_names
from ..specification import Specification

#: In per cent of kV² over the drive's rating.
_SERIES_PCT = 12
_DRIVE_REACTOR_PCT = 5
_TRAP_ORDER = 4.7
_TRAP_RATING = 1.4
_X_R = 30


class DriveFilter(DriveRemedy):
    """A variant is the trap's kvar in per cent of the drive's kW. If negative, a contactor switches it."""

    name = "drive_filter"
    has_capacitors = True
    variants = (18, 32, -18, -32)
    keys = ("reactor_pct", "reactor_mh", "bus", "quantity", "rated_kw", "rated_hp")

    def fit(self, specification: Specification, selection: Selection, variant: float) -> Placement:
        study, cost, prices = selection.placement.study, 0.0, specification.prices
        for drive in selection.drives:
            kv, count = selection.kv(drive), drive.get("quantity", 1)
            kw = rated_kw_of(drive) * count
            bus, reactor, trap = (next(free_names(study, stem)) for stem in ("filtered", "series", "trap"))
            added = [
                {"type": "reactor", "id": reactor, "from": drive["bus"], "to": bus}
                | {"z_pct": _SERIES_PCT, "kva": kw, "x_r": _X_R},
                {"type": "filter", "id": trap, "bus": bus, "topology": "single_tuned"}
                | {"kvar": significant(abs(variant) / 100 * kw), "order": _TRAP_ORDER}
                | {"quality": prices.rates["reactor_quality"], "connection": "delta"}
                | {"rated_kv": Catalogue.of(study, kv).rating_kv(_TRAP_RATING * kv)}
                | ({"steps": 1} if variant < 0 else {})
                | {key: drive[key] for key in drive.keys() & {"in_service"}},
            ]
            study = replaced(study, [edited(drive, "reactor_mh", bus=bus, reactor_pct=_DRIVE_REACTOR_PCT)])
            study |= {
                "buses": [*study["buses"], {"id": bus, "kv": kv}],
                "elements": [*study["elements"], *added],
            }
            study = following(study, drive["id"], [trap])
            cost += count * prices.drive_filter(rated_kw_of(drive), kv).price
        kvar = figure(abs(variant) / 100 * selection.total_kw)
        switched = ", which a contactor opens before the plant would lead" if variant < 0 else ""
        install = f"Passive filters on {selection.text}: {kvar} kvar at no load{switched}"
        assumption = (
            f"A drive-side filter is a {_SERIES_PCT} % series reactor, a trap at order {_TRAP_ORDER} and a "
            f"{_DRIVE_REACTOR_PCT} % reactor at the drive. Makers' circuits differ: ask for a guarantee."
        )
        return selection.placement.fitted(self.name, study, cost, [install], [assumption])

    def ladders(self, specification: Specification, placement: Placement) -> Work[list[Ladder]]:
        """Its traps may no more make the plant lead than a bank may."""

        def limits(fitted: Placement) -> Limits:
            added = fitted.study["fitted"][-1]["elements"]
            traps = {
                e["id"]: "steps" not in e
                for e in fitted.study["elements"]
                if e["id"] in added and "order" in e
            }
            return replace(
                specification.limits(fitted), lagging_banks={} if specification.allows_leading else traps
            )

        ladders = yield from super().ladders(specification, placement)
        return [replace(ladder, limits=limits) for ladder in ladders]
