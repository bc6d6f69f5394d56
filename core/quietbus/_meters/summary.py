"""From a recording to one spectrum a channel: ratios, time window and statistic."""

import math
from dataclasses import dataclass, replace

import numpy as np

from quietbus._meters.model import UNIT_OF, Floats, Recording, Series, listed, refusal
from quietbus._meters.stamps import DAY_S, iso, parse_stamp

STATISTICS = ("p95", "p99", "mean", "max")


@dataclass(frozen=True)
class Selection:
    """Which part of a recording to use, and the ratios of its probes or instrument transformers."""

    statistic: str = "p95"
    start: str | None = None
    end: str | None = None
    #: One instant, instead of a statistic: the nearest row.
    at: str | None = None
    current_ratio: float = 1.0
    voltage_ratio: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Channel:
    """The spectrum of one measured current or voltage, in rms magnitudes."""

    name: str
    #: "A", "V" or "%" of the fundamental. None where neither the file nor the caller says.
    unit: str | None
    orders: tuple[int, ...]
    magnitudes: tuple[float, ...]
    #: Of these magnitudes. None without a fundamental.
    thd_pct: float | None
    #: "current" or "voltage", where that is known.
    quantity: str | None
    #: A table's angles as written. A waveform's have a cosine reference, and start from the fundamental
    #: of the phase's voltage, or from the channel's own where there is none.
    angles_deg: tuple[float, ...] | None
    #: In amperes or volts, where that is known.
    fundamental: float | None
    #: The THD that the file itself states, by the same statistic.
    file_thd_pct: float | None


def declared(recording: Recording, quantity: str | None) -> Recording:
    """The recording, with the user's word on what its channels are where the file has none."""
    if quantity not in UNIT_OF:
        return recording
    series = [
        each if each.quantity else replace(each, quantity=quantity, unit=each.unit or UNIT_OF[quantity])
        for each in recording.series
    ]
    return replace(recording, series=series)


def narrowed(recording: Recording, text: str | None) -> Recording:
    """Only the channels with `text` in their name."""
    if text is None:
        return recording
    series = [each for each in recording.series if text.casefold() in each.name.casefold()]
    if not series:
        names = listed([each.name for each in recording.series], 12)
        raise refusal("channel", "No channel has this in its name.", f"The channels are {names}.", text)
    empty = tuple(each for each in recording.empty if text.casefold() in each.name.casefold())
    return replace(recording, series=series, empty=empty)


def usual_channel(recording: Recording) -> int:
    """The position of the first phase current, or else 0."""
    loads = (i for i, each in enumerate(recording.series) if each.quantity == "current" and each.phase != "n")
    return next(loads, 0)


def named_channel(recording: Recording, text: str | None) -> int:
    """The position of the channel with this name, or of the only one with this in its name."""
    names = [each.name for each in recording.series]
    if text is None or text in names:
        return usual_channel(recording) if text is None else names.index(text)
    fitting = [each.name for each in narrowed(recording, text).series]
    if len(fitting) > 1:
        raise refusal(
            "channel", "Several channels have this in their name.", f"Give one of {listed(fitting)}.", text
        )
    return names.index(fitting[0])


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def row_thd_pct(series: Series) -> Floats:
    """THD = 100 √(Σ X_h², h ≥ 2) / X_1 of every row."""
    if series.orders[0] != 1:
        return np.full(len(series.values), np.nan)
    first, harmonics = series.values[:, 0], series.values[:, 1:]
    is_known = (first > 1e-30) & (np.isfinite(harmonics).any(axis=1) | (harmonics.shape[1] == 0))
    return np.asarray(100 * np.sqrt(np.nansum(harmonics**2, axis=1)) / np.where(is_known, first, np.nan))


def statistic_of(values: Floats, statistic: str) -> Floats:
    """Each column's statistic over its known rows. Percentiles interpolate linearly between rows."""
    counts = np.isfinite(values).sum(axis=0)
    if statistic == "mean":
        return np.asarray(np.nansum(values, axis=0) / np.where(counts, counts, np.nan))
    share = {"p95": 0.95, "p99": 0.99, "max": 1.0}[statistic]
    place = share * np.maximum(counts - 1, 0)
    ordered, columns = np.sort(values, axis=0), np.arange(values.shape[1])
    low, high = ordered[np.floor(place).astype(int), columns], ordered[np.ceil(place).astype(int), columns]
    return np.asarray(low + (high - low) * (place % 1))


def scaled(series: Series, selection: Selection) -> Series:
    ratios = {"current": selection.current_ratio, "voltage": selection.voltage_ratio}
    if series.quantity is None and set(ratios.values()) != {1}:
        problem = (
            "A ratio cannot be applied, since the file does not say whether this is a current or a voltage."
        )
        raise refusal(series.name, problem, "Give its unit, or its column's role.")
    ratio = ratios.get(series.quantity or "", 1.0)
    if ratio == 1:
        return series
    if series.unit != "%":
        return replace(series, values=series.values * ratio)
    return replace(series, fundamental=None if series.fundamental is None else series.fundamental * ratio)


def in_own_unit(series: Series) -> Series:
    """Percentages as amperes or volts, row by row, where the fundamental is known."""
    if series.unit != "%" or series.fundamental is None or series.quantity is None:
        return series
    values = series.values * series.fundamental[:, None] / 100
    return replace(series, unit=UNIT_OF[series.quantity], values=values, fundamental=None)


def _moment(text: str, option: str, times: Floats) -> float:
    stamp = parse_stamp(text)
    if stamp is None or (stamp[0] is not None and not stamp[0][0] == stamp[0][1]):
        raise refusal(option, "This is not a date and time.", "Write it as 2025-03-31T14:00.", text)
    days, seconds = stamp
    if seconds is None:
        seconds = DAY_S - 1 if option == "end" else 0.0
    return float((times[0] // DAY_S if days is None else days[0]) * DAY_S + seconds)


def windowed(series: Series, selection: Selection) -> Series:
    """The rows inside the selection's window, or the one nearest to its instant."""
    times = series.times
    if not (selection.start or selection.end or selection.at):
        return series
    if times is None:
        raise refusal(
            series.name, "There are no dates and times to choose from.", "Leave out the time window."
        )
    extent = f"The log runs from {iso(times[0])} to {iso(times[-1])}."
    if selection.at:
        moment = _moment(selection.at, "at", times)
        nearest = int(np.argmin(np.abs(times - moment)))
        if abs(times[nearest] - moment) > max(float(np.median(np.diff(times))) if len(times) > 1 else 0, 60):
            raise refusal("at", "The log has no row at this time.", extent, selection.at)
        rows = slice(nearest, nearest + 1)
    else:
        start = _moment(selection.start, "start", times) if selection.start else -np.inf
        end = _moment(selection.end, "end", times) if selection.end else np.inf
        rows = slice(int(np.searchsorted(times, start - 0.5)), int(np.searchsorted(times, end + 0.5)))
        if rows.start >= rows.stop:
            raise refusal("start", "The time window holds no row.", extent, selection.start or selection.end)
    return replace(
        series,
        values=series.values[rows],
        row_angles_deg=None if series.row_angles_deg is None else series.row_angles_deg[rows],
        times=times[rows],
        fundamental=None if series.fundamental is None else series.fundamental[rows],
        file_thd_pct=None if series.file_thd_pct is None else series.file_thd_pct[rows],
    )


def selected(series: Series, selection: Selection) -> Series:
    return scaled(windowed(series, selection), selection)


def channel_of(series: Series, statistic: str) -> Channel:
    """The statistic of each order on its own, as the standards judge them.

    A current's is taken of amperes, also where it is given in %: a percentile of percentages would pair
    light load's distortion with full load's current.
    """

    def single(values: Floats | None) -> float | None:
        return None if values is None else finite(statistic_of(values[:, None], statistic)[0])

    magnitudes = statistic_of(series.values, statistic)
    file_thd_pct = single(series.file_thd_pct)
    firsts = series.values[:, 0] if series.unit == "A" and series.orders[0] == 1 else series.fundamental
    if series.quantity == "current" and firsts is not None and len(firsts) > 1 and (base := single(firsts)):
        if series.unit == "%":
            magnitudes = statistic_of(series.values * firsts[:, None], statistic) / base
            magnitudes[0] = 100
        if series.file_thd_pct is not None:
            file_thd_pct = single(series.file_thd_pct * firsts / base)
    known = np.isfinite(magnitudes)
    angles = series.angles_deg
    if series.row_angles_deg is not None and len(series.values) == 1:
        angles = series.row_angles_deg[0] if np.isfinite(series.row_angles_deg[0, known]).all() else None
    fundamental = single(series.fundamental)
    if series.unit in ("A", "V") and series.orders[0] == 1:
        fundamental = finite(magnitudes[0])
    return Channel(
        name=series.name,
        unit=series.unit,
        orders=tuple(np.array(series.orders)[known].tolist()),
        magnitudes=tuple(magnitudes[known].tolist()),
        thd_pct=finite(row_thd_pct(replace(series, values=magnitudes[None, :]))[0]),
        quantity=series.quantity,
        angles_deg=None if angles is None else tuple(angles[known].tolist()),
        fundamental=fundamental,
        file_thd_pct=file_thd_pct,
    )
