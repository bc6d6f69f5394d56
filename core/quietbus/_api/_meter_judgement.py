"""A log against a standard, by the percentiles that the standard names.

IEEE 519 (2014 and 2022), clause 5: in each week, the 95th percentile of 10-minute values is within the
limit, and for currents the 99th within 1.5 times it; in each day, the 99th percentile of 3-second values
is within 1.5 times the limit for voltages and twice for currents. EN 50160: in each week, 95 % of the
10-minute values are within the limit. Shorter intervals are joined by their rms, as in IEC 61000-4-30.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._errors import Finding, InputError, shown
from .._fields.shapes import Json
from .._indices.compliance import FULL_USAGE_PCT
from .._meters.model import Floats, Series, listed
from .._meters.stamps import DAY_S
from .._meters.summary import in_own_unit
from .._standards import limits as standards
from .._study.fields import STANDARDS

JUDGING_STANDARDS = {key: STANDARDS[key] for key in ("ieee519-2022", "ieee519-2014", "en50160")}
_WEEK_S = 7 * DAY_S
_SHORT_S = 600
_VERY_SHORT_S = 3


@dataclass(frozen=True)
class _Rule:
    label: str
    interval_s: float
    period_s: float
    share: float
    #: By quantity, the multiple of the table's limit that is allowed.
    allowed: dict[str, float]


_WEEKLY_95 = _Rule("weekly 95th percentile", _SHORT_S, _WEEK_S, 0.95, {"voltage": 1, "current": 1})
_WEEKLY_99 = _Rule("weekly 99th percentile", _SHORT_S, _WEEK_S, 0.99, {"current": 1.5})
_DAILY_99 = _Rule("daily 99th percentile, 3 s", _VERY_SHORT_S, DAY_S, 0.99, {"voltage": 1.5, "current": 2})


def judgement(
    log: list[Series],
    *,
    standard: str,
    kv: float | None,
    short_circuit_ratio: float | None,
    demand_current_a: float | None,
) -> Json:
    is_ieee = standard.startswith("ieee519")
    _check(standard, kv=kv, short_circuit_ratio=short_circuit_ratio, demand_current_a=demand_current_a)
    notes: list[str] = []
    channels = _judgeable(log, is_ieee, short_circuit_ratio, notes)
    table = standards.limits(
        {"standard": standard}, kv=kv or 0.4, short_circuit_ratio=short_circuit_ratio or 0
    )
    currents = [series for series in channels if series.quantity == "current"]
    if currents and demand_current_a is None:
        demand_current_a = _highest_fundamental_a(currents)
        notes.append(
            f"The demand current is taken as the log's highest fundamental, {demand_current_a:.4g} A."
        )
    rules = [_WEEKLY_95, _WEEKLY_99, _DAILY_99] if is_ieee else [_WEEKLY_95]
    judged = [_judged(series, table, rules, demand_current_a) for series in channels]
    judged = [channel for channel in judged if channel["checks"]]
    label = JUDGING_STANDARDS[standard]
    sentence = f"No channel of this log can be judged by {label}."
    if judged:
        notes += _coverage_notes(channels[0], table, is_ieee)
        name, worst = max(
            ((c["name"], c["checks"][0]) for c in judged), key=lambda each: each[1]["usage_pct"]
        )
        what = (
            f"order {worst['order']}"
            if worst["order"]
            else "TDD"
            if worst["quantity"] == "current"
            else "THD"
        )
        sentence = (
            f"The log {'meets' if worst['passes'] else 'fails'} {label}. "
            f"{'Nearest to' if worst['passes'] else 'Furthest over'} its limit is {what} of {name}: "
            f"{worst['value_pct']:.2f} % against {worst['limit_pct']:g} % ({worst['rule']})."
        )
    return {
        "standard": standard,
        "passes": all(channel["passes"] for channel in judged) if judged else None,
        "sentence": sentence,
        "basis": table.basis if currents or not is_ieee else table.basis.partition(";")[0] + ".",
        "demand_current_a": demand_current_a if currents else None,
        "notes": [*notes, *table.caveats],
        "channels": judged,
    }


def _check(standard: str, **numbers: float | None) -> None:
    findings = [
        Finding(name, "This is out of range.", "Give a number above zero.", shown(value), (name,))
        for name, value in numbers.items()
        if value is not None and not 1e-6 < value < 1e9
    ]
    if standard not in JUDGING_STANDARDS:
        remedy = f"Use {', '.join(JUDGING_STANDARDS)}."
        findings.append(Finding("standard", "A log cannot be judged by this.", remedy, shown(standard)))
    elif standard.startswith("ieee519") and numbers["kv"] is None:
        remedy = "Give the nominal line-to-line voltage where the log was taken."
        findings.append(Finding("kv", "IEEE 519's limits depend on the voltage.", remedy, at=("kv",)))
    if findings:
        raise InputError(findings)


def _judgeable(log: list[Series], is_ieee: bool, ratio: float | None, notes: list[str]) -> list[Series]:
    """The phases' mean values, with currents in amperes. `notes` gets why any other phase is left out."""
    phases = [series for series in log if series.phase != "n" and series.interval_statistic != "min"]
    has_means = {series.quantity for series in phases if series.interval_statistic != "max"}
    channels = []
    unjudged: dict[str, list[str]] = {}
    for series in phases:
        if series.interval_statistic == "max" and series.quantity in has_means:
            continue
        reason = None
        if series.quantity is None:
            reason = "the file does not say whether they are currents or voltages"
        elif series.quantity == "voltage":
            reason = None if series.orders[0] == 1 else "they have no fundamental"
        elif not is_ieee:
            reason = "EN 50160 limits only voltages"
        elif ratio is None:
            reason = "current limits need the short-circuit ratio Isc/IL"
        elif (series := in_own_unit(series)).unit != "A":
            reason = "the log has them only in %, and current limits need amperes"
        if reason:
            unjudged.setdefault(reason, []).append(series.name)
        else:
            channels.append(series)
    notes += [f"Not judged, since {reason}: {listed(names, 3)}." for reason, names in unjudged.items()]
    if any(series.interval_statistic == "max" for series in channels):
        notes.append("The log has maxima, not means, so the verdict errs towards failing.")
    return channels


def _highest_fundamental_a(currents: list[Series]) -> float:
    firsts = [_joined(s.values[:, :1], _times(s), _SHORT_S)[0] for s in currents if s.orders[0] == 1]
    highest = max((float(np.nan_to_num(first).max()) for first in firsts), default=0.0)
    if highest < 1e-6:
        problem = "The log has no fundamental current to take as the demand."
        remedy = "Give the maximum demand current."
        raise InputError(Finding("demand_current_a", problem, remedy, at=("demand_current_a",)))
    return highest


def _times(series: Series) -> Floats:
    if series.times is None:
        return np.arange(0, len(series.values) * _SHORT_S, _SHORT_S, dtype=np.float64)
    return series.times


def _interval_s(times: Floats) -> float:
    return float(np.median(np.diff(times))) if len(times) > 1 else _SHORT_S


def _joined(values: Floats, times: Floats, interval_s: float) -> tuple[Floats, Floats]:
    """The rms of each interval's rows, with the time of its first."""
    if _interval_s(times) > 0.75 * interval_s:
        return values, times
    starts = np.flatnonzero(np.diff((times - times[0] + 1e-3) // interval_s, prepend=-1))
    counts = np.add.reduceat(np.isfinite(values).astype(int), starts)
    squares = np.add.reduceat(np.nan_to_num(values) ** 2, starts)
    joined: Floats = np.sqrt(squares / np.where(counts, counts, np.nan))
    return joined, times[starts]


def _worst_percentile(values: Floats, times: Floats, rule: _Rule) -> Floats:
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


def _judged(series: Series, table: standards.Limits, rules: list[_Rule], demand_a: float | None) -> Json:
    is_voltage = series.quantity == "voltage"
    each, total = (table.voltage_pct, table.thd_v_pct) if is_voltage else (table.current_pct, table.tdd_pct)
    columns = [i for i, order in enumerate(series.orders) if 1 < order <= table.last_order]
    base = series.values[:, :1] if is_voltage else np.array([[demand_a]])
    pct = 100 * series.values[:, columns] / np.where(base > 1e-9, base, np.nan)
    totals = np.where(np.isfinite(pct).any(axis=1), np.sqrt(np.nansum(pct**2, axis=1)), np.nan)
    if is_voltage and series.file_thd_pct is not None:
        # The instrument's THD also counts the orders that it did not log.
        totals = np.fmax(totals, series.file_thd_pct)
    orders = [None, *(series.orders[i] for i in columns)]
    table_pct = [total, *(each.get(series.orders[i]) for i in columns)]
    times = _times(series)
    checks: list[Json] = []
    for rule in rules:
        is_too_coarse = rule is _DAILY_99 and _interval_s(times) > 1.1 * _VERY_SHORT_S
        if series.quantity not in rule.allowed or is_too_coarse:
            continue
        found = _worst_percentile(*_joined(np.column_stack([totals, pct]), times, rule.interval_s), rule)
        for order, value, limit in zip(orders, found.tolist(), table_pct, strict=True):
            if limit is not None and math.isfinite(value):
                allowed = limit * rule.allowed[series.quantity]
                checks.append(
                    {
                        "quantity": series.quantity,
                        "order": order,
                        "rule": rule.label,
                        "value_pct": value,
                        "limit_pct": allowed,
                        "usage_pct": 100 * value / allowed,
                        "passes": 100 * value / allowed <= FULL_USAGE_PCT,
                    }
                )
    checks.sort(key=lambda check: -check["usage_pct"])
    return {"name": series.name, "passes": all(check["passes"] for check in checks), "checks": checks}


def _coverage_notes(series: Series, table: standards.Limits, is_ieee: bool) -> list[str]:
    """Where the log falls short of what the standard asks for."""
    notes = []
    times = _times(series)
    interval_s = _interval_s(times)
    if series.times is None:
        notes.append("The log has no times, so its rows are taken as 10-minute values.")
    if (days := len(times) * interval_s / DAY_S) < 6.9:
        notes.append(
            f"The log covers {days:.2g} of the 7 days that the standard asks for: it only indicates."
        )
    if interval_s > 1.1 * _SHORT_S:
        notes.append(
            f"Its {interval_s / 60:.3g}-minute values smooth out peaks that 10-minute values would show."
        )
    if is_ieee and interval_s > 1.1 * _VERY_SHORT_S:
        notes.append("The daily limits on 3-second values are not judged: the log's interval is longer.")
    if absent := [str(order) for order in sorted(table.voltage_pct) if order not in series.orders]:
        notes.append(f"Orders that the log lacks are not judged: {listed(absent)}.")
    return notes
