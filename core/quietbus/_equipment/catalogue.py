"""The capacitor sizes and voltage ratings that can be ordered."""

import math
from dataclasses import dataclass, replace

from .._fields.shapes import Study, with_defaults
from .._study.catalogue_fields import CATALOGUE
from .words import figure

LOW_VOLTAGE_KV = 1.0

# A rating this many times the need would more than double the nameplate kvar: nobody would buy it.
_FURTHEST_RATING = 1.5
_TRIFLE = 0.05
_SAME = 1e-6


@dataclass(frozen=True)
class Catalogue:
    """A study's lists, ascending, for one bus."""

    steps_kvar: tuple[float, ...]
    ratings_kv: tuple[float, ...]
    #: Rated voltage over the voltage needed, at least.
    headroom: float
    #: The price list's capacitors that suit the bus, as (rated kV, kvar).
    stock: tuple[tuple[float, float], ...] = ()

    @classmethod
    def of(cls, study: Study, bus_kv: float) -> "Catalogue":
        given = with_defaults(CATALOGUE, study.get("catalogue", {}))
        steps = given["lv_steps_kvar" if bus_kv <= LOW_VOLTAGE_KV else "mv_steps_kvar"]
        stock = {
            (part["kv"], part["kvar"])
            for part in given.get("parts", ())
            if part["item"] == "capacitor" and "kvar" in part and bus_kv <= part.get("kv", 0) <= 2 * bus_kv
        }
        return cls(
            tuple(sorted({kvar for _, kvar in stock} or set(steps))),
            tuple(sorted({kv for kv, _ in stock} or set(given["rated_kv"]))),
            1 + given["voltage_margin_pct"] / 100,
            tuple(sorted(stock)),
        )

    def at(self, rated_kv: float) -> "Catalogue":
        """The catalogue with only the sizes that the price list has at this rating, if it has any."""
        sizes = tuple(kvar for kv, kvar in self.stock if math.isclose(kv, rated_kv, rel_tol=_SAME))
        return replace(self, steps_kvar=sizes) if sizes else self

    def rating_kv(self, least_kv: float) -> float:
        """The lowest rating that is enough. Where the list has none near, two digits, rounded up."""
        least_kv *= 1 - 1e-12
        listed = [kv for kv in self.ratings_kv if least_kv <= kv <= _FURTHEST_RATING * least_kv]
        if listed:
            return listed[0]
        digits = 1 - math.floor(math.log10(least_kv))
        return round(math.ceil(least_kv * 10.0**digits) / 10.0**digits, digits)

    def sizes_near(self, kvar: float, each_side: int, *, fine: bool = False) -> list[float]:
        """The banks on either side of a nameplate: any number of the largest step, and one other.

        Unless `fine`, a step that would be a trifle beside the rest is left out.
        """
        largest = self.steps_kvar[-1]
        steps = [step for step in self.steps_kvar if fine or step >= min(_TRIFLE * kvar, largest)]
        whole = int(kvar // largest)
        counts = range(max(0, whole - each_side - 1), whole + each_side + 1)
        sizes = sorted({round(count * largest + step, 9) for count in counts for step in steps})
        above = sum(size < kvar * (1 - _SAME) for size in sizes)
        return sizes[max(0, above - each_side) : above + each_side]

    def units(self, kvar: float) -> list[tuple[int, float]]:
        """A nameplate as (count, kvar) of catalogue units, or nothing where the catalogue lacks it."""
        largest = self.steps_kvar[-1]
        for step in reversed(self.steps_kvar):
            count = round((kvar - step) / largest)
            if count >= 0 and math.isclose(count * largest + step, kvar, rel_tol=_SAME):
                return [(count + 1, step)] if step == largest or count == 0 else [(count, largest), (1, step)]
        return []

    def make_up(self, kvar: float) -> str | None:
        """A nameplate as units, "4 × 50 + 25 kvar", or None where the catalogue does not have it."""
        if not (units := self.units(kvar)):
            return None
        (count, size), *rest = units
        return " + ".join([f"{count} × {figure(size)}", *(figure(size) for _, size in rest)]) + " kvar"
