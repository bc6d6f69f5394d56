"""A log against a standard: which channels are judged, what is not, and the verdict in words."""

from dataclasses import dataclass, field, replace
from typing import TypedDict

import numpy as np

from .._errors import Finding, InputError, shown
from .._meters.checks import lost_orders, named_orders, thd_agreement
from .._meters.model import Floats, Recording, Series, listed, refusal
from .._meters.summary import Selection, in_own_unit, selected
from .._standards import logs
from .._standards.limits import STANDARDS, Limits, limits
from .._standards.logs import LOG_RULES, LogCheck, LogRules

#: An order that lacks more of its values than this has no 95th percentile.
_MOST_LOST = 0.05
#: Nearly always the largest. A log without it shows nothing about the limits.
_DECISIVE_ORDER = 5


class JudgedChannel(TypedDict):
    name: str
    passes: bool
    #: Nearest to its limit first.
    checks: list[LogCheck]


class LogVerdict(TypedDict):
    standard: str
    #: None where nothing fails, but the log leaves open something that could.
    passes: bool | None
    sentence: str
    basis: str
    demand_current_a: float | None
    #: The orders that have a limit, but are not in the log. A pass says nothing of them.
    unjudged_orders: list[int]
    notes: list[str]
    channels: list[JudgedChannel]


@dataclass(frozen=True)
class Basis:
    """The standard, and what its limits depend on."""

    standard: str = ""
    #: Nominal, line to line.
    kv: float | None = None
    #: Isc/IL.
    short_circuit_ratio: float | None = None
    #: IL, or the rated current of generation. None: the log's highest fundamental.
    demand_current_a: float | None = None


@dataclass
class _Remarks:
    #: Each of these rules a pass out.
    gaps: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def judgement(recording: Recording, selection: Selection, basis: Basis) -> LogVerdict:
    """Every phase of a log, within the selection's window."""
    rules = _rules(basis)
    if recording.kind != "log":
        problem = f"Percentiles need a log, and this is a {recording.kind}."
        raise refusal("judge", problem, "Put it into a study, and solve that.")
    log = [selected(series, replace(selection, at=None)) for series in recording.series]
    remarks = _Remarks()
    blank = [series for series in recording.empty if not np.isfinite(series.values).any()]
    channels = _judgeable(log, blank, rules, basis, remarks)
    table = limits(
        {"standard": basis.standard}, kv=basis.kv or 0.4, short_circuit_ratio=basis.short_circuit_ratio or 0
    )
    currents = [series for series in channels if series.quantity == "current"]
    demand_a = basis.demand_current_a if currents else None
    if currents and demand_a is None:
        demand_a = _highest_fundamental_a(currents)
        remarks.notes.append(
            f"The demand current is taken as the log's highest fundamental, {demand_a:.4g} A."
        )
    judged = [_judged(series, table, rules, demand_a, remarks) for series in channels]
    judged = [channel for channel in judged if channel["checks"]]
    absent = sorted({h for series in channels for h in _by_order(series, table) if h not in series.orders})
    if judged:
        remarks.notes += _coverage_notes(channels[0], rules)
    if judged and absent:
        remarks.notes.append(f"The log lacks {named_orders(absent)}, which are not judged.")
    fails = not all(channel["passes"] for channel in judged)
    passes = False if fails else True if judged and not remarks.gaps else None
    has_current_row = currents or "short_circuit_ratio" not in rules.needs or ";" not in table.basis
    return LogVerdict(
        standard=basis.standard,
        passes=passes,
        sentence=_sentence(STANDARDS[basis.standard].label, judged, passes, bool(absent), remarks.gaps),
        basis=table.basis if has_current_row else table.basis.partition(";")[0] + ".",
        demand_current_a=demand_a,
        unjudged_orders=absent,
        notes=[*remarks.gaps, *remarks.notes, *table.caveats, *filter(None, [rules.doubt]), *table.doubts],
        channels=judged,
    )


def _sentence(
    label: str, judged: list[JudgedChannel], passes: bool | None, lacks_orders: bool, gaps: list[str]
) -> str:
    if not judged:
        return f"No channel of this log can be judged by {label}."
    name, worst = max(((c["name"], c["checks"][0]) for c in judged), key=lambda each: each[1]["usage_pct"])
    figures = (
        f"its limit is {subject(worst)} of {name}: "
        f"{worst['value_pct']:.2f} % against {worst['limit_pct']:g} % ({worst['rule']})."
    )
    if passes is None:
        return f"There is no verdict by {label}. {gaps[0]} Of what was judged, nearest to {figures}"
    if not passes:
        return f"The log fails {label}. Furthest over {figures}"
    scope = " at the orders that it holds; the others are not judged" if lacks_orders else ""
    return f"The log meets {label}{scope}. Nearest to {figures}"


def subject(check: LogCheck) -> str:
    return f"order {check['order']}" if check["order"] else "TDD" if check["quantity"] == "current" else "THD"


def _rules(basis: Basis) -> LogRules:
    findings = [
        Finding(name, "This is out of range.", "Give a number above zero.", shown(value), (name,))
        for name, value in vars(basis).items()
        if name != "standard"
        and value is not None
        and not (isinstance(value, int | float) and 1e-6 < value < 1e9)
    ]
    if basis.standard not in LOG_RULES:
        remedy = f"Use {', '.join(LOG_RULES)}."
        findings.append(Finding("standard", "A log cannot be judged by this.", remedy, shown(basis.standard)))
    elif "kv" in LOG_RULES[basis.standard].needs and basis.kv is None:
        problem = f"The limits of {STANDARDS[basis.standard].label} depend on the voltage."
        remedy = "Give the nominal line-to-line voltage where the log was taken."
        findings.append(Finding("kv", problem, remedy, at=("kv",)))
    elif STANDARDS[basis.standard].is_on_rated_current and basis.demand_current_a is None:
        problem = "These limits are in per cent of the generation's rated current."
        findings.append(Finding("demand_current_a", problem, "Give that current.", at=("demand_current_a",)))
    if findings:
        raise InputError(findings)
    return LOG_RULES[basis.standard]


def _judgeable(
    log: list[Series], blank: list[Series], rules: LogRules, basis: Basis, remarks: _Remarks
) -> list[Series]:
    """The phases' mean values, with currents in amperes. `remarks` gets why any other channel is left out."""
    has_means = {
        (series.quantity, series.phase) for series in log if series.interval_statistic not in ("max", "min")
    }
    channels = []
    unjudged: dict[str, list[str]] = {}
    unlimited = []
    for series in [*log, *blank]:
        is_extreme = series.interval_statistic in ("max", "min")
        if is_extreme and (series.quantity, series.phase) in has_means:
            continue
        if (
            series.phase == "n"
            or series.interval_statistic == "min"
            or (series.quantity and not rules.limits(series.quantity))
        ):
            unlimited.append(series.name)
        elif reason := _obstacle(series, rules, basis):
            unjudged.setdefault(reason, []).append(series.name)
        else:
            channels.append(in_own_unit(series) if series.quantity == "current" else series)
    remarks.gaps += [f"Not judged, since {reason}: {listed(names)}." for reason, names in unjudged.items()]
    if unlimited:
        remarks.notes.append(f"The standard has no limit for these: {listed(unlimited)}.")
    if any(series.interval_statistic == "max" for series in channels):
        remarks.notes.append("The log has maxima, not means, so the verdict errs towards failing.")
    return channels


def _obstacle(series: Series, rules: LogRules, basis: Basis) -> str | None:
    """Why a channel that the standard limits cannot be judged."""
    if not np.isfinite(series.values).any():
        return "they have no values"
    if series.quantity is None:
        return "the file does not say whether they are currents or voltages"
    if series.quantity == "voltage":
        return None if series.orders[0] == 1 else "they have no fundamental"
    if "short_circuit_ratio" in rules.needs and basis.short_circuit_ratio is None:
        return "current limits need the short-circuit ratio Isc/IL"
    return (
        None
        if in_own_unit(series).unit == "A"
        else "the log has them only in %, and current limits need amperes"
    )


def _highest_fundamental_a(currents: list[Series]) -> float:
    firsts = [logs.joined(s.values[:, :1], _times(s), logs.SHORT_S)[0] for s in currents if s.orders[0] == 1]
    highest = max((float(np.nan_to_num(first).max()) for first in firsts), default=0.0)
    if highest < 1e-6:
        problem = "The log has no fundamental current to take as the demand."
        remedy = "Give the maximum demand current."
        raise InputError(Finding("demand_current_a", problem, remedy, at=("demand_current_a",)))
    return highest


def _times(series: Series) -> Floats:
    if series.times is None:
        return np.arange(len(series.values), dtype=np.float64) * logs.SHORT_S
    return series.times


def _by_order(series: Series, table: Limits) -> dict[int, float]:
    return table.voltage_pct if series.quantity == "voltage" else table.current_pct


def _judged(
    series: Series, table: Limits, rules: LogRules, demand_a: float | None, remarks: _Remarks
) -> JudgedChannel:
    is_voltage = series.quantity == "voltage"
    each = _by_order(series, table)
    columns = [i for i, order in enumerate(series.orders) if 1 < order <= table.last_order]
    base = series.values[:, :1] if is_voltage else np.array([[demand_a]])
    pct = 100 * series.values[:, columns] / np.where(base > 1e-9, base, np.nan)
    totals = np.where(np.isfinite(pct).any(axis=1), np.sqrt(np.nansum(pct**2, axis=1)), np.nan)
    if series.file_thd_pct is not None and series.orders[0] == 1:
        # The instrument's THD also counts the orders that it did not log.
        share = 1 if is_voltage else series.values[:, 0] / base[0, 0]
        totals = np.fmax(totals, series.file_thd_pct * share)
    limits_pct: dict[int | None, float | None] = {None: table.thd_v_pct if is_voltage else table.tdd_pct}
    limits_pct.update({series.orders[i]: each.get(series.orders[i]) for i in columns})
    checks = logs.log_checks(
        rules, series.quantity or "", np.column_stack([totals, pct]), _times(series), limits_pct
    )

    lost = {order for order in lost_orders(series, _MOST_LOST) if order in each or order == 1}
    lost |= {_DECISIVE_ORDER, *each.keys() & set(series.orders)} - {check["order"] or 0 for check in checks}
    if lost:
        remarks.gaps.append(f"{series.name} lacks values at {named_orders(sorted(lost))}.")
    agreement = thd_agreement(series)
    if agreement and agreement.is_low and _could_hide_a_failure(series, pct, totals, each):
        remarks.gaps.append(f"The file's own THD shows distortion in {series.name} that its orders do not.")
    return JudgedChannel(name=series.name, passes=all(check["passes"] for check in checks), checks=checks)


def _could_hide_a_failure(series: Series, pct: Floats, totals: Floats, limits_pct: dict[int, float]) -> bool:
    """Whether what the file's THD has beyond its orders would break a limit, if it were all at one order.

    In a log that has every order it can only be a matter of averaging, unless it is most of the THD.
    """
    logged = np.nansum(pct**2, axis=1)
    beyond = np.sqrt(np.fmax(totals**2 - logged, 0))
    absent = [limit for order, limit in limits_pct.items() if order not in series.orders]
    hides = beyond > min(absent) if absent else (beyond > min(limits_pct.values())) & (beyond**2 > logged)
    return bool(hides.mean() > _MOST_LOST)


def _coverage_notes(series: Series, rules: LogRules) -> list[str]:
    """Where the log falls short of what the standard asks for."""
    notes = []
    times = _times(series)
    interval_s = logs.interval_s(times)
    if series.times is None:
        notes.append("The log has no times, so its rows are taken as 10-minute values.")
    if (days := len(times) * interval_s / logs.DAY_S) < 6.9:
        notes.append(f"The log covers {days:.2g} of the 7 days that a survey takes: it only indicates.")
    if interval_s > 1.1 * logs.SHORT_S:
        notes.append(
            f"Its {interval_s / 60:.3g}-minute values smooth out peaks that 10-minute values would show."
        )
    if any(logs.is_too_coarse(rule, times) for rule in rules.rules):
        notes.append("The daily limits on 3-second values are not judged: the log's interval is longer.")
    return notes
