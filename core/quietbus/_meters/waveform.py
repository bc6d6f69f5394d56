"""Sampled signals to spectra: each channel's steady part, its windows, and the reference for angles."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from quietbus._errors import InputError
from quietbus._meters.fourier import HIGHEST_ORDER, MAINS_HZ, WINDOW_S, Fit, fit_window, strongest_line_hz
from quietbus._meters.model import (
    MAX_CHANNELS,
    UNIT_OF,
    Floats,
    Question,
    Reading,
    Recording,
    Series,
    listed,
    refusal,
    too_many_channels,
)
from quietbus._meters.steady import Span, even_times, steady_spans, stretches

_MOST_WINDOWS = 15
#: For all channels together, where each has a steady part of its own.
_WINDOW_BUDGET = 120
#: Aircraft and ships, and railways.
_OTHER_SUPPLIES_HZ = (400.0, 16.7)
#: Below these shares of a signal's power, it is noise or a slow trend, not a mains waveform.
_LEAST_EXPLAINED = 0.5
_LEAST_FUNDAMENTAL = 1e-3
#: A note says so if the spectrum's rms value and the samples' differ by more than this share.
_RMS_AGREEMENT = 0.01
#: In volts and amperes. No supply or load is this small.
_PICK_UP = {"voltage": 0.5, "current": 0.005}
#: The line-to-line voltage that leads each phase's voltage by 30°.
_LINE_OF_PHASE = {"1": "12", "2": "23", "3": "31"}

_Band = tuple[float, float]


@dataclass(frozen=True)
class Signal:
    name: str
    quantity: str | None
    phase: str | None
    #: NaN where a value is missing.
    samples: Floats
    #: How long after the row's time this channel is sampled.
    skew_s: float = 0.0


@dataclass(frozen=True)
class _Record:
    """Signals on one time base, which starts at 0 s, with the stretches between its gaps."""

    times: Floats
    signals: list[Signal]
    spans: list[Span]

    def duration_s(self, span: Span) -> float:
        start, end = span
        return float(self.times[end - 1] - self.times[start]) * (end - start) / max(end - start - 1, 1)

    def filled(self, signal: int, rows: np.ndarray) -> Floats:
        """A signal's samples, with straight lines where some are missing."""
        samples = self.signals[signal].samples[rows]
        known = np.isfinite(samples)
        if known.all() or not known.any():
            return np.where(known, samples, 0.0)
        return np.asarray(np.interp(self.times[rows], self.times[rows][known], samples[known]))


@dataclass(frozen=True)
class _Analysis:
    """The fits of one signal's windows. `columns` gives the column of each signal that was fitted with it."""

    spans: list[Span]
    fits: list[Fit]
    columns: dict[int, int]
    windows: int


def _too_short(duration_s: float, reading: Reading) -> InputError:
    return refusal(
        reading.name,
        f"The waveform lasts {duration_s * 1000:.3g} ms, which is shorter than one mains cycle.",
        "Record at least two cycles (40 ms); ten are better.",
    )


def analyse(
    times: Floats,
    signals: list[Signal],
    reading: Reading,
    nominal_hz: float | None = None,
    only_mains: bool = False,
) -> Recording:
    """The spectra of signals sampled at `times` (s). `nominal_hz` is the frequency that the file states."""
    given_hz = reading.options.frequency_hz
    stated_hz = given_hz or nominal_hz
    # Recorders are often left set to 50 Hz in a 60 Hz country.
    band = (
        (0.9 * stated_hz, 1.1 * stated_hz)
        if stated_hz and (given_hz or stated_hz not in (50, 60))
        else MAINS_HZ
    )
    record = _record(times, signals, reading)
    duration = max(map(record.duration_s, record.spans))
    found = _analyses(record, band)
    for other in () if stated_hz or only_mains else _OTHER_SUPPLIES_HZ:
        if not found and duration * other >= 2:
            found = _analyses(record, (other * 0.95, other * 1.05))
            if not any(np.abs(a.fits[0].phasors[:, a.columns[i]]).argmax() == 0 for i, a in found.items()):
                found = {}
            if found:
                reading.note(f"There is no fundamental near 50 or 60 Hz, but there is one near {other:g} Hz.")
    if not found and given_hz and (found := _analyses(record, band, is_given=True)):
        reading.note(f"The samples do not show their frequency, so it is taken as exactly {given_hz:g} Hz.")
    if not found:
        if duration < 1.05 / band[0]:
            raise _too_short(duration, reading)
        raise refusal(
            reading.name,
            f"No channel has a fundamental between {band[0]:.0f} and {band[1]:.0f} Hz.",
            "Check the unit of time, or give the sample rate or the mains frequency.",
        )
    best = max(found, key=lambda i: (record.signals[i].quantity == "voltage", _cycles(found[i])))
    frequency = float(np.mean([fit.frequency_hz for fit in found[best].fits]))
    series = [_series(i, found, record.signals, reading) for i in found]
    _note_parts(record, found, reading)
    _note_doubts(record, found, series, reading)
    expected_hz = stated_hz or min((50, 60, *_OTHER_SUPPLIES_HZ), key=lambda hz: abs(hz - frequency))
    if abs(frequency / expected_hz - 1) > 0.025:
        reading.note(
            f"The fundamental is at {frequency:.1f} Hz, far from {expected_hz:g} Hz. "
            "Check the time base, and that this is the mains and not noise."
        )
    return Recording("waveform", series, frequency)


def _record(times: Floats, signals: list[Signal], reading: Reading) -> _Record:
    """The rows that have a time, evenly spaced within each stretch."""
    if len(signals) > MAX_CHANNELS:
        raise too_many_channels(reading.name)
    if not signals:
        problem = " ".join(["No channel holds a current or a voltage.", *reading.notes])
        raise refusal(reading.name, problem, "Export the waveforms as plain numbers.")
    rows = np.flatnonzero(np.isfinite(times))
    if len(rows) < len(times):
        reading.note(f"Rows without a time are left out: {len(times) - len(rows)}.")
    if len(rows) < 4:
        raise _too_short(float(np.ptp(times[rows])) if len(rows) else 0, reading)
    if np.mean(np.diff(times[rows]) < 0) > np.mean(np.diff(times[rows]) > 0):
        rows = rows[::-1]
    times = times[rows] - times[rows[0]]
    spans, count = stretches(times)
    spans = [(start, end) for start, end in spans if end - start >= 4 and times[end - 1] > times[start]]
    if not spans or (count > 1 and max(times[end - 1] - times[start] for start, end in spans) < 0.015):
        problem = "The waveform's times do not rise steadily for as long as one mains cycle."
        raise refusal(reading.name, problem, "Export one capture a file, with its rows in order of time.")
    if count > 1:
        reading.note(f"Gaps or jumps in time split the record into {count} stretches, which are not joined.")
    parts = [
        _evened(times[start:end], [signal.samples[rows[start:end]] for signal in signals], reading)
        for start, end in spans
    ]
    edges = np.cumsum([0, *(len(part[0]) for part in parts)]).tolist()
    even, *columns = (np.concatenate(each) for each in zip(*parts, strict=True))
    signals = [replace(signal, samples=column) for signal, column in zip(signals, columns, strict=True)]
    return _Record(even, signals, list(pairwise(edges)))


def _evened(times: Floats, columns: list[Floats], reading: Reading) -> list[Floats]:
    """One stretch's times, then its columns, with each time once and at an even pace."""
    even = even_times(times)
    kept = np.diff(even, prepend=-np.inf) > 0
    even = even[kept]
    steps = np.diff(even)
    if np.mean(np.abs(steps / np.median(steps) - 1) > 0.3) < 0.1:
        return [even, *(column[kept] for column in columns)]
    # Simulators vary their step, and crowded samples would outweigh the others in the fit.
    reading.note("The samples are unevenly spaced, so they are interpolated; high orders may read low.")
    grid = np.linspace(even[0], even[-1], len(even))
    return [grid, *(np.interp(grid, even, column[kept]) for column in columns)]


def _analyses(record: _Record, band: _Band, is_given: bool = False) -> dict[int, _Analysis]:
    """By signal, for those that have a mains waveform. Those steady together are fitted together."""
    spans = [span for span in record.spans if record.duration_s(span) >= 1 / band[1]]
    if not spans or np.median(np.diff(record.times[slice(*spans[0])])) > 0.25 / band[0]:
        return {}
    longest = np.arange(*max(spans, key=record.duration_s))
    groups: dict[tuple[tuple[Span, ...], bytes], list[int]] = defaultdict(list)
    signals = range(len(record.signals))
    ranked = _ranked(record, list(signals), longest[:: len(longest) // 200_000 + 1], band)
    lines = (strongest_line_hz(record.times[longest], record.filled(i, longest), band) for i in ranked[:3])
    rough_hz = next(filter(None, lines), None)
    for i in signals:
        samples = record.signals[i].samples
        steady = steady_spans(record.times, samples, spans, rough_hz) if rough_hz else spans
        groups[tuple(steady), np.packbits(np.isfinite(samples)).tobytes()].append(i)
    voltages = [i for i in signals if record.signals[i].quantity == "voltage"]
    found = {}
    for (own, _), members in groups.items():
        fitted = members + [i for i in voltages if i not in members]
        windows = _windows(record, list(own), band)
        most = max(1, min(len(windows), _MOST_WINDOWS, _WINDOW_BUDGET // len(groups)))
        chosen = [np.arange(*windows[round(at)]) for at in np.linspace(0, len(windows) - 1, most)]
        known = np.isfinite(record.signals[members[0]].samples)
        fits = [fit for rows in chosen if (fit := _fit(record, fitted, rows[known[rows]], band, is_given))]
        columns = {signal: column for column, signal in enumerate(fitted)}
        for i in members:
            live = [fit for fit in fits if _is_mains(fit, is_given)[columns[i]]]
            if live and len(live) >= 0.3 * len(fits):
                found[i] = _Analysis(list(own), live, columns, len(windows))
    return dict(sorted(found.items()))


def _windows(record: _Record, spans: list[Span], band: _Band) -> list[Span]:
    windows: list[Span] = []
    for span in spans:
        count = max(1, int(record.duration_s(span) / WINDOW_S * min(1, band[0] / MAINS_HZ[0])))
        edges = np.linspace(*span, count + 1).round().astype(int).tolist()
        windows += pairwise(edges)
    return windows


def _ranked(record: _Record, signals: list[int], rows: np.ndarray, band: _Band) -> list[int]:
    """The signals, best for telling the frequency first: the cleanest, and a voltage if one is live."""
    # Short pieces, so that twelve frequencies cover the band.
    pieces = np.array_split(rows, max(1, int(np.ptp(record.times[rows]) * band[0] / 15)))
    merit = np.zeros(len(signals))
    for piece in filter(len, pieces[:: len(pieces) // 8 + 1]):
        thinned = piece[:: len(piece) // 4000 + 1]
        samples = np.column_stack([record.filled(i, thinned) for i in signals])
        samples -= samples.mean(axis=0)
        power = np.mean(samples**2, axis=0)
        turning = np.exp(-2j * np.pi * np.outer(np.linspace(*band, 12), record.times[thinned]))
        share = 2 * np.abs(turning @ samples / len(thinned)).max(axis=0) ** 2 / np.where(power > 0, power, 1)
        merit += share + [0.5 * (record.signals[i].quantity == "voltage") for i in signals] * (share > 0.5)
    return [signals[i] for i in np.argsort(-merit, kind="stable")]


def _fit(record: _Record, signals: list[int], rows: np.ndarray, band: _Band, is_given: bool) -> Fit | None:
    if len(rows) < 6:
        return None
    times, samples = record.times[rows], np.column_stack([record.filled(i, rows) for i in signals])
    if is_given:
        return fit_window(times, samples, None, band)
    for reference in map(signals.index, _ranked(record, signals, rows, band)[:3]):
        fit = fit_window(times, samples, reference, band)
        if fit is not None and _is_mains(fit)[reference]:
            return fit
    return None


def _is_mains(fit: Fit, is_given: bool = False) -> np.ndarray:
    power = np.abs(fit.phasors) ** 2
    has_fundamental = power[0] > _LEAST_FUNDAMENTAL * np.maximum(power.sum(axis=0), 0.01 * fit.power)
    # Where the same part of every cycle is missing, the fit can swing wildly there.
    is_bounded = power.sum(axis=0) < 4 * fit.power
    return np.asarray(has_fundamental & is_bounded & (is_given | (fit.explained > _LEAST_EXPLAINED)))


def _cycles(analysis: _Analysis) -> int:
    return sum(fit.cycles for fit in analysis.fits)


def _series(own: int, found: dict[int, _Analysis], signals: list[Signal], reading: Reading) -> Series:
    signal, fits, columns = signals[own], found[own].fits, found[own].columns
    orders = np.arange(1, min(len(fit.phasors) for fit in fits) + 1)
    if len(orders) < HIGHEST_ORDER:
        reading.note(f"The sample rate allows orders up to {len(orders)}.")

    def phasors(i: int) -> np.ndarray:
        skew = np.exp(-2j * np.pi * fits[0].frequency_hz * orders * signals[i].skew_s)
        return np.array([fit.phasors[: len(orders), columns[i]] * skew for fit in fits])

    live = [i for i in found if signals[i].quantity != "voltage" or _is_mains(fits[0])[columns[i]]]
    reference, lead = _reference(own, live, signals)
    turned = phasors(own) * np.exp(-1j * np.outer(np.angle(phasors(reference)[:, 0]) - lead, orders))
    cycles = [fit.cycles for fit in fits]
    quantity = signal.quantity or _unstated_quantity(signal, reading)
    return Series(
        signal.name,
        quantity,
        UNIT_OF.get(quantity or ""),
        tuple(orders.tolist()),
        np.sqrt(np.average(np.abs(turned) ** 2, axis=0, weights=cycles))[None, :],
        phase=signal.phase,
        angles_deg=np.degrees(np.angle(np.average(turned, axis=0, weights=cycles))),
        angle_reference=signals[reference].name if signals[reference].quantity == "voltage" else None,
    )


def _note_parts(record: _Record, found: dict[int, _Analysis], reading: Reading) -> None:
    """Says which channels, samples and parts of the record the spectra leave out."""
    signals = record.signals
    if dead := [signal.name for i, signal in enumerate(signals) if i not in found]:
        reading.note(f"Channels with no mains waveform are left out: {listed(dead, MAX_CHANNELS)}.")
    missing = {signals[i].name: int(np.isnan(signals[i].samples).sum()) for i in found}
    if holed := [f"{count} of {name}" for name, count in missing.items() if count]:
        reading.note(f"Missing samples are left out: {listed(holed)}.")
    names: dict[tuple[Span, ...], list[str]] = defaultdict(list)
    for i, analysis in found.items():
        names[tuple(analysis.spans)].append(signals[i].name)
    for spans, own in names.items():
        parts = listed([f"{record.times[a]:z.3f} to {record.times[b - 1]:.3f} s" for a, b in spans], 4)
        left_out = sum(map(record.duration_s, record.spans)) - sum(map(record.duration_s, spans))
        if left_out > 0.02:
            reading.note(f"The record changes. Only the steady part from {parts} is used for {listed(own)}.")
        elif len(spans) > 1:
            reading.note(f"The parts from {parts} are analysed separately for {listed(own)}.")
    most = max(found.values(), key=_cycles)
    if most.windows > 1:
        windows = f"{len(most.fits)} of {most.windows} windows"
        reading.note(f"Magnitudes are the rms over up to {_cycles(most)} cycles, in {windows}.")
    elif _cycles(most) < 2:
        reading.note(
            "The record holds only one whole cycle, so its frequency and small harmonics are uncertain."
        )


def _note_doubts(
    record: _Record, found: dict[int, _Analysis], series: list[Series], reading: Reading
) -> None:
    """Compares each spectrum with the samples that it came from."""
    unsteady, unexplained, clipped, faint = [], [], [], []
    for (i, analysis), own in zip(found.items(), series, strict=True):
        column, fits = analysis.columns[i], analysis.fits
        firsts = [abs(fit.phasors[0, column]) for fit in fits]
        if min(min(firsts) / max(firsts), *(fit.steadiness[column] for fit in fits)) < 0.8:
            unsteady.append(own.name)
        sampled = np.sqrt(np.average([fit.power[column] for fit in fits], weights=[f.cycles for f in fits]))
        fitted = float(np.sqrt(np.sum(own.values**2)))
        if abs(fitted / sampled - 1) > _RMS_AGREEMENT:
            unexplained.append(f"{own.name} ({fitted:.4g} against {sampled:.4g})")
        samples = np.concatenate([record.signals[i].samples[start:end] for start, end in analysis.spans])
        if _is_clipped(samples[np.isfinite(samples)]):
            clipped.append(own.name)
        if own.values[0, 0] < _PICK_UP.get(own.quantity or "", 0):
            faint.append(f"{own.name} ({own.values[0, 0] * 1000:.3g} m{own.unit})")
    doubts = {
        "The fundamental varies by more than 20 % over the record in": unsteady,
        "The spectrum's rms value differs from the samples', through noise, interharmonics or ripple "
        "above its last order, in": unexplained,
        "Flat tops suggest that the range was exceeded, which adds harmonics, in": clipped,
        "So small a signal is noise on an open input, or a probe's output that needs its ratio": faint,
    }
    for doubt, names in doubts.items():
        if names:
            reading.note(f"{doubt}: {listed(names)}.")


def _is_clipped(samples: Floats) -> bool:
    """Whether many samples share the very highest or lowest value, in a signal that takes many others."""
    at_end = max(np.mean(samples == samples.max()), np.mean(samples == samples.min()))
    return bool(at_end > 0.08 and len(np.unique(samples[:100_000])) > 60)


def _reference(own: int, live: list[int], signals: list[Signal]) -> tuple[int, float]:
    """The signal whose fundamental is the origin of angles, and how far it leads the phase's voltage."""
    signal = signals[own]
    voltages = [i for i in live if signals[i].quantity == "voltage"]
    if signal.quantity != "current":
        return own, 0.0
    for phase, lead in ((signal.phase, 0.0), (_LINE_OF_PHASE.get(signal.phase or ""), np.pi / 6)):
        for i in voltages:
            if phase is not None and signals[i].phase == phase:
                return i, lead
    currents = [i for i in live if signals[i].quantity == "current"]
    if len(voltages) in (1, len(currents)):
        paired = voltages[currents.index(own) % len(voltages)]
        if None in (signal.phase, signals[paired].phase) and len(signals[paired].phase or "") < 2:
            return paired, 0.0
    return own, 0.0


def _unstated_quantity(signal: Signal, reading: Reading) -> str | None:
    if reading.options.unit in ("A", "V"):
        return "current" if reading.options.unit == "A" else "voltage"
    question = Question(
        "unit", f'Is "{signal.name}" in amperes or volts?', (("A", "Amperes"), ("V", "Volts"))
    )
    reading.assume(question, None, "The file gives no unit. THD and percentages do not depend on it.")
    return None
