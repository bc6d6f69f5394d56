"""Where a design by hand starts: a next branch, a design problem, and the usual limits.

These are rules of thumb for a first guess. Nothing here is judged: the solver and the search do that.
"""

from collections.abc import Iterable
from itertools import count
from typing import TypedDict

from .._fields.common import MAX_BRANCHES, MAX_ORDER
from .._fields.filters import VALUE_KEYS
from .._fields.shapes import Field, Json, Study, with_defaults
from .._indices.before import before_filters
from .._indices.headline import metered_bus, most_distorted_bus
from .._network.network import Network, equivalents
from .._standards.model import FULL_USAGE_PCT
from .._study.catalogue_fields import CATALOGUE
from .._study.design_fields import BRANCH
from .._verdict.solve import Judge

_SIGNIFICANT_SHARE = 0.1
_USUAL_ORDERS = (5, 7, 11, 13, 17)
# Tuned below its order, a branch stays inductive there after its capacitors have lost some capacitance.
_TUNING_SHARE = 0.94
_TUNING_RANGE = (0.8, 0.98)
_LOWEST_ORDER = 1.5
_REACTOR_QUALITY = 40
_VOLTAGE_HEADROOM = 1.15
_LOSS_SHARE = 0.01


def _round(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def _filters(study: Study) -> list[Json]:
    return [e for e in study["elements"] if e["type"] == "filter" and e.get("in_service", True)]


class LimitPreset(TypedDict):
    """Usual limits that one click adds to a design."""

    key: str
    label: str
    limits: list[Json]


class Outset:
    """What the plant suggests. `study` is checked, and `branches` are those of its design problem so far."""

    def __init__(self, study: Study, branches: Iterable[Json] = ()) -> None:
        self.study = study
        self.branches = list(branches)
        network = Network(study)
        self.ratings = equivalents(network)
        self.now = Judge(study).results()
        self.bare = before_filters(network)[1] or self.now
        self.meter = metered_bus(study, self.now)
        placed = (str(item.get("bus")) for item in (*self.branches, *_filters(study)))
        self.bus = next((bus for bus in placed if bus in self.bare["buses"]), most_distorted_bus(self.bare))
        self.load_kva: float = max(self.bare["buses"][self.bus]["s_kva"], 1)

    def _next_order(self, tunings: list[tuple[float, float]]) -> float:
        """The lowest order with a significant current that no tuning, given as a range, serves yet."""
        currents = dict(zip(self.bare["orders"], self.bare["buses"][self.bus]["current_a"], strict=True))
        del currents[1]
        least_a = _SIGNIFICANT_SHARE * max(currents.values(), default=0)
        present = [order for order, amperes in currents.items() if amperes > least_a]
        unserved = (
            order
            for order in (*present, *_USUAL_ORDERS)
            if not any(low <= order and high >= _TUNING_RANGE[0] * order for low, high in tunings)
        )
        return float(next(unserved, _USUAL_ORDERS[-1]))

    def _new(self, kvar: object, order: object) -> Json:
        taken = [item.get("id") for item in (*self.study["elements"], *self.branches)]
        name = next(name for n in count(1) if (name := f"filter{n}") not in taken)
        needed_kv = _VOLTAGE_HEADROOM * next(b["kv"] for b in self.study["buses"] if b["id"] == self.bus)
        ratings_kv = with_defaults(CATALOGUE, self.study.get("catalogue", {}))["rated_kv"]
        rated_kv = min((kv for kv in ratings_kv if kv >= needed_kv), default=_round(needed_kv, 3))
        rating = {"kvar": kvar, "order": order, "quality": _REACTOR_QUALITY, "rated_kv": rated_kv}
        return {"id": name, "bus": self.bus, "topology": "single_tuned", **rating}

    def next_filter(self) -> Json:
        """An element for the next order, with half of the kvar that still lags."""
        orders = (self.ratings.get(element["id"], {}).get("order") for element in _filters(self.study))
        order = self._next_order([(order, order) for order in orders if order])
        kvar = max(self.now["buses"][self.bus]["q1_kvar"] / 2, self.load_kva / 20)
        element = self._new(_round(kvar), _round(_TUNING_SHARE * order, 3))
        return {"type": "filter", **element, "assumed": ["kvar", "order", "quality", "rated_kv"]}

    def next_branch(self) -> Json:
        """A branch for the next order, with ranges to search."""
        tunings = []
        for branch in self.branches:
            order = branch.get("order", self.ratings.get(str(branch.get("id")), {}).get("order"))
            given = order if isinstance(order, list) else [order]
            if ends := [float(end) for end in given if isinstance(end, int | float)]:
                tunings.append((min(ends), max(ends)))
        order = self._next_order(tunings)
        most_kvar = max(self.bare["buses"][self.bus]["q1_kvar"], self.load_kva / 3)
        orders = [_round(share * order, 3) for share in _TUNING_RANGE]
        return self._new([_round(most_kvar / 25), _round(most_kvar)], orders)

    def _around(self, element: Json) -> Json:
        """A filter as a branch with ranges about its present values."""
        keys = {"topology", *(part.key for part in BRANCH if isinstance(part, Field))}
        branch = {key: value for key, value in element.items() if key in keys}
        rating = self.ratings.get(element["id"], {})
        if "kvar" not in rating:
            given = {key: value for key, value in element.items() if key in VALUE_KEYS and value}
            return {**branch, **{key: [_round(v / 2), _round(2 * v)] for key, v in given.items()}}
        branch["kvar"] = [_round(rating["kvar"] / 4), _round(2 * rating["kvar"])]
        for key in ("order", "order2"):
            if order := rating.get(key):
                low, high = max(0.85 * order, min(order, _LOWEST_ORDER)), min(1.1 * order, MAX_ORDER)
                branch[key] = [_round(low, 3), _round(high, 3)]
        if "share_pct" in rating:
            branch["share_pct"] = [10, 90]
        if quality := rating.get("quality"):
            has_resistor = element["topology"] != "single_tuned"
            branch["quality"] = (
                [_round(quality / 3), _round(3 * quality)] if has_resistor else _round(quality, 4)
            )
        return branch

    def problem(self) -> Json:
        """The cheapest design that meets the standard; without one, the least current distortion."""
        branches = [self._around(element) for element in _filters(self.study)[:MAX_BRANCHES]]
        usual = [preset for preset in self.presets() if preset["key"] in ("standard", "duties", "lagging")]
        return {
            "branches": branches or [self.next_branch()],
            "minimise": "totals.cost" if "assessment" in self.study else f"buses.{self.meter}.thd_i_pct",
            "limits": [limit for preset in usual for limit in preset["limits"]],
        }

    def presets(self) -> list[LimitPreset]:
        """Limits that are often wanted, at usual values."""
        bus, meter = f"buses.{self.bus}", f"buses.{self.meter}"
        duties = [{"index": "totals.capacitor_usage_pct", "max": 100}]
        if any(check["index"].endswith("thermal_loading_pct") for check in self.now["duty_checks"]):
            duties.append({"index": "totals.thermal_usage_pct", "max": 100})
        standard = [{"index": "assessment.usage_pct", "max": FULL_USAGE_PCT}]
        loss = {"index": "totals.filter_loss_kw", "max": _round(_LOSS_SHARE * self.load_kva)}
        presets = {
            "standard": ("Whole standard", standard if "assessment" in self.study else []),
            "duties": ("All duties", duties),
            "lagging": ("Lagging power factor", [{"index": f"{meter}.q1_kvar", "min": 0}]),
            "dpf": ("Power factor target", [{"index": f"{meter}.dpf_pct", "min": 95}]),
            "resonance": ("Distance from resonance", [{"index": f"{bus}.resonance_distance", "min": 0.3}]),
            "amplification": ("Amplification", [{"index": f"{bus}.amplification", "max": 2}]),
            "voltage_rise": ("Voltage rise", [{"index": f"{bus}.voltage_rise_pct", "max": 3}]),
            "loss": ("Filter loss", [loss]),
        }
        return [
            {"key": key, "label": label, "limits": limits}
            for key, (label, limits) in presets.items()
            if limits
        ]
