"""The versions of a filter that can be built from catalogue capacitors."""

import math
from collections.abc import Iterator
from itertools import product

from .._fields.filters import VALUE_KEYS
from .._fields.shapes import Json, Study
from .._standards.capacitors import capacitor_limits
from . import banks
from .catalogue import Catalogue
from .words import significant

_RETUNINGS = (0.97, 0.985, 0.995, 1, 1.005, 1.015, 1.03)
_DAMPINGS = (0.85, 1, 1.15)
_REPLACED_KEYS = VALUE_KEYS | {"rated_kv", "rated_hz", "referred_to_kv"}


class Versions:
    """The catalogue versions of one filter. Each is a set of the same fields, with other values.

    `ranges` is its branch of the design. Its capacitors need `needed_kv` in the study, which the catalogue's
    margin is added to, and `rating_kv` in the states that the bill is rated for.
    """

    def __init__(self, study: Study, element: Json, ranges: Json, needed_kv: float, rating_kv: float) -> None:
        self.element = element
        self.ranges = ranges
        self.rated = banks.rating(study, element)
        self.kv = banks.bus_kv(study, element)
        self.catalogue = Catalogue.of(study, self.kv)
        least_kv = max(self.catalogue.headroom * needed_kv, rating_kv, element.get("rated_kv", 0))
        self.rated_kv = self.catalogue.rating_kv(least_kv)
        self.fixed = {key: value for key, value in element.items() if key not in _REPLACED_KEYS}
        if "assumed" in element:
            self.fixed["assumed"] = [key for key in element["assumed"] if key not in _REPLACED_KEYS]

    def _within(self, key: str, value: float) -> float:
        """Inside the design's range, if the filter was; and unchanged if the design fixes it."""
        given, present = self.ranges.get(key), self.rated[key]
        low, high = given if isinstance(given, list) else (given or 0, given or math.inf)
        return min(max(value, low), high) if low * (1 - 1e-6) <= present <= high * (1 + 1e-6) else value

    def _tuning(self, retuning: float) -> Json:
        """A detuned bank keeps its stock reactor; another filter may move within its design's range."""
        order = self.rated["order"]
        for key in ("detuning_pct", "tuned_hz"):
            if key in self.element:
                return {key: self.element[key]}
        if isinstance(pct := self.ranges.get("detuning_pct"), int | float) and math.isclose(
            pct, 100 / order**2, rel_tol=1e-6
        ):
            return {"detuning_pct": pct}
        return {"order": self._within("order", max(round(order * retuning, 2), 1.01))}

    def _version(self, rated_kv: float, kvar: float, retuning: float, damping: float) -> Json:
        topology = self.element["topology"]
        if topology == "double_tuned" or "kvar" not in self.rated:
            # No rating expresses it. Scaling every component alike keeps its tuning.
            scale = 1000 * rated_kv**2 / kvar / self.rated["ohms"]["xc_ohm"]
            ohms = {key: value * scale for key, value in self.rated["ohms"].items()}
            return {**ohms, "xl_ohm": ohms["xl_ohm"] / retuning**2, "rated_kv": rated_kv}
        version = {"capacitor_kvar": kvar, "rated_kv": rated_kv}
        if topology != "plain":
            version.update(self._tuning(retuning))
        if "quality" in self.rated:
            factor = 1 if topology == "single_tuned" else damping
            version["quality"] = self._within("quality", significant(self.rated["quality"] * factor))
        return version

    def _sizes(self, rated_kv: float, each_side: int, *, fine: bool = False) -> list[float]:
        """Nameplates of the whole branch, nearest first. Each of its steps is a catalogue bank."""
        steps = self.element.get("steps", 1)
        exact = 1000 * rated_kv**2 / self.rated["ohms"]["xc_ohm"] / steps
        sizes = sorted(
            self.catalogue.at(rated_kv).sizes_near(exact, each_side, fine=fine),
            key=lambda size: abs(size - exact),
        )
        return [steps * size for size in sizes]

    def nearest(self) -> list[Json]:
        """The sizes on either side; or its own, if that is in the catalogue."""
        own = self._version(self.rated_kv, self._sizes(self.rated_kv, 1, fine=True)[0], 1, 1)
        if self._has_capacitor_of(own):
            return [own]
        return [self._version(self.rated_kv, kvar, 1, 1) for kvar in self._sizes(self.rated_kv, 1)]

    def _has_capacitor_of(self, version: Json) -> bool:
        kvar = version.get("capacitor_kvar") or 1000 * version["rated_kv"] ** 2 / version["xc_ohm"]
        return version["rated_kv"] == self.rated["rated_kv"] and math.isclose(
            kvar, self.rated["capacitor_kvar"], rel_tol=1e-6
        )

    def wider(self, *, fine: bool) -> list[Json]:
        """Further sizes and the next voltage rating, each at several tunings and dampings."""
        higher_kv = self.catalogue.rating_kv(1.001 * self.rated_kv)
        own = [*self._sizes(self.rated_kv, 2), *self._sizes(self.rated_kv, 1, fine=fine)]
        sized = [(self.rated_kv, kvar) for kvar in own] + [
            (higher_kv, kvar) for kvar in self._sizes(higher_kv, 1)
        ]
        versions = (
            self._version(*size, *change) for size in sized for change in product(_RETUNINGS, _DAMPINGS)
        )
        return list({tuple(version.values()): version for version in versions}.values())

    def limits(self, capacitor_standard: str) -> Iterator[Json]:
        """The rating covers the arithmetic sum with its margin, and the standard's duties."""
        duties = {
            **capacitor_limits(capacitor_standard, self.kv).duty_pct,
            "peak_voltage_pct": 100 / self.catalogue.headroom,
        }
        for key in duties:
            if key != "rms_voltage_pct":
                yield {"index": f"elements.{self.element['id']}.duty.{key}", "max": duties[key]}
