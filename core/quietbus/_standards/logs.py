"""How each standard judges a log: which percentile of which values must be within its limits.

IEEE 519 (2014 and 2022), clause 5: in each week, the 95th percentile of 10-minute values is within the
limit, and for currents the 99th within 1.5 times it; in each day, the 99th percentile of 3-second values
is within 1.5 times the limit for voltages and twice for currents. EN 50160: in each week, 95 % of the
10-minute values are within the limit. Shorter intervals are joined by their rms, as in IEC 61000-4-30.
"""

import math
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from .model import FULL_USAGE_PCT

Real = NDArray[np.float64]

DAY_S = 86_400
WEEK_S = 7 * DAY_S
SHORT_S = 600
VERY_SHORT_S = 3


@dataclass(frozen=True)
class Rule:
    """In each period, `share` of the intervals' values are within a multiple of the table's limit."""

    label: str
    interval_s: float
    period_s: float
    share: float
    #: By quantity.
    multiple: dict[str, float]


@dataclass(frozen=True)
class LogRules:
    rules: tuple[Rule, ...]
    #: What its limits depend on, of "kv", "short_circuit_ratio" and "demand_current_a".
    needs: tuple[str, ...] = ()
    #: Set where the rule is our own choice, or was not read in the standard.
    doubt: str = ""

    def limits(self, quantity: str | None) -> bool:
        return any(quantity in rule.multiple for rule in self.rules)


class LogCheck(TypedDict):
    """One order, or the total where `order` is None, against its limit under one rule."""

    quantity: str
    order: int | None
    rule: str
    value_pct: float
    limit_pct: float
    usage_pct: float
    passes: bool


def _weekly_95(*quantities: str) -> Rule:
    return Rule("weekly 95th percentile", SHORT_S, WEEK_S, 0.95, dict.fromkeys(quantities, 1))


_ALL = ("kv", "short_circuit_ratio", "demand_current_a")
_IEEE_519 = LogRules(
    (
        _weekly_95("voltage", "current"),
        Rule("weekly 99th percentile", SHORT_S, WEEK_S, 0.99, {"current": 1.5}),
        Rule("daily 99th percentile, 3 s", VERY_SHORT_S, DAY_S, 0.99, {"voltage": 1.5, "current": 2}),
    ),
    _ALL,
)
_AS_EN_50160 = "The weekly 95th percentile is the usual practice; it was not checked in this standard's text."
_TO_BE_SAFE = "The highest 10-minute value is judged, to be safe: no percentile is known for this standard."
_ALWAYS = LogRules((Rule("highest 10-minute value", SHORT_S, WEEK_S, 1, {"voltage": 1}),), (), _TO_BE_SAFE)

#: By the key of each standard that can judge a log.
LOG_RULES = {
    "ieee519-2022": _IEEE_519,
    "ieee519-2014": _IEEE_519,
    "ieee1547-2018": LogRules((_weekly_95("current"),), ("demand_current_a",), _AS_EN_50160),
    "en50160": LogRules((_weekly_95("voltage"),)),
    **{f"iec61000-2-4-class{number}": _ALWAYS for number in (1, 2, 3)},
    "iec61000-3-6": LogRules((_weekly_95("voltage"),), ("kv",), _AS_EN_50160),
    "g5-5": LogRules((_weekly_95("voltage"),), ("kv",), _AS_EN_50160),
    "gbt14549": LogRules((_weekly_95("voltage", "current"),), _ALL, _AS_EN_50160),
    "iacs-e24": _ALWAYS,
}


def interval_s(times: Real) -> float:
    """The usual time from one row to the next."""
    return float(np.median(np.diff(times))) if len(times) > 1 else SHORT_S


def joined(values: Real, times: Real, length_s: float) -> tuple[Real, Real]:
    """The rms of the rows in each interval of `length_s`, with the time of its first."""
    if interval_s(times) > 0.75 * length_s:
        return values, times
    starts = np.flatnonzero(np.diff((times - times[0] + 1e-3) // length_s, prepend=-1))
    counts = np.add.reduceat(np.isfinite(values).astype(int), starts)
    squares = np.add.reduceat(np.nan_to_num(values) ** 2, starts)
    return np.asarray(np.sqrt(squares / np.where(counts, counts, np.nan))), times[starts]


def _worst_percentile(values: Real, times: Real, rule: Rule) -> Real:
    """By column, the highest over the periods of the value that `share` of the rows do not exceed.

    A last, partial period reaches back to be a whole one.
    """
    last_start = max(times[0], times[-1] - rule.period_s + 1e-3)
    starts = np.minimum(np.unique((times - times[0]) // rule.period_s) * rule.period_s + times[0], last_start)
    worst = np.full(values.shape[1], np.nan)
    for start in starts:
        rows = np.sort(values[(times >= start) & (times < start + rule.period_s)], axis=0)
        if len(rows):
            ranks = np.ceil(rule.share * np.isfinite(rows).sum(axis=0) - 1e-9).astype(int) - 1
            worst = np.fmax(worst, rows[ranks, np.arange(values.shape[1])])
    return worst


def is_too_coarse(rule: Rule, times: Real) -> bool:
    """Whether the rule is on 3-second values, and the log's are longer."""
    return rule.interval_s == VERY_SHORT_S and interval_s(times) > 1.1 * VERY_SHORT_S


def log_checks(
    rules: LogRules, quantity: str, pct: Real, times: Real, limits_pct: dict[int | None, float | None]
) -> list[LogCheck]:
    """One channel's checks, nearest to its limit first.

    pct: a row for each of `times` (s), and a column for each key of `limits_pct`: an order, or None
    for the total.
    """
    checks: list[LogCheck] = []
    for rule in rules.rules:
        if quantity not in rule.multiple or is_too_coarse(rule, times):
            continue
        found = _worst_percentile(*joined(pct, times, rule.interval_s), rule)
        for (order, limit), value in zip(limits_pct.items(), found.tolist(), strict=True):
            if limit is not None and math.isfinite(value):
                allowed = limit * rule.multiple[quantity]
                usage_pct = 100 * value / allowed
                checks.append(
                    LogCheck(
                        quantity=quantity,
                        order=order,
                        rule=rule.label,
                        value_pct=value,
                        limit_pct=allowed,
                        usage_pct=usage_pct,
                        passes=usage_pct <= FULL_USAGE_PCT,
                    )
                )
    return sorted(checks, key=lambda check: -check["usage_pct"])
