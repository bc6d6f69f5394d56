"""The harmonics of sampled signals, by least squares over whole cycles.

Each window is fitted with x(t) = c + Σ √2 |X_h| cos(2π h f t + arg X_h). The frequency f is first
found as the strongest line near the mains frequency (in a short window, as the period after which the
signal best repeats), then refined by Gauss-Newton steps on the same model.
Unlike a Fourier transform, this does not leak when the samples are not locked to the mains.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quietbus._meters.model import Floats

HIGHEST_ORDER = 50
MAINS_HZ = (44.0, 66.0)
#: The window of IEC 61000-4-7: 10 cycles at 50 Hz, 12 at 60 Hz.
WINDOW_S = 0.2
_SAMPLES_PER_CYCLE = 400
#: A record that falls this short of a whole number of cycles still counts as that number.
_CYCLE_SLACK = 0.03
_LEAST_OVERLAP = 0.03
#: Fewer cycles than this do not part the fundamental's line from its neighbours.
_CYCLES_FOR_A_LINE = 3
#: Switching ripple lies above this order, and does not make a waveform noise.
_LOW_ORDERS = 10.5


@dataclass(frozen=True)
class Fit:
    frequency_hz: float
    cycles: int
    #: Rms phasors, a row per order from 1 and a column per signal.
    phasors: NDArray[np.complex128]
    #: The share of each signal's alternating power that its harmonics explain, switching ripple aside.
    explained: Floats
    #: The mean square of each signal's samples, without their mean.
    power: Floats
    #: Each signal's rms value in its weakest cycle over that in its strongest.
    steadiness: Floats


def strongest_line_hz(times: Floats, signal: Floats, band_hz: tuple[float, float]) -> float | None:
    """The highest peak of the Hann-windowed spectrum within the band, if one stands inside it."""
    step = float(times[-1] - times[0]) / (len(times) - 1)
    merged = max(1, int(1 / (step * band_hz[1] * 16)))
    even = _averaged(np.interp(times[0] + step * np.arange(len(times)), times, signal), merged)
    size = 1 << int(np.log2(max(len(even) * 2, min(len(even) * 32, 1 << 16))) + 1)
    sizes = np.abs(np.fft.rfft((even - even.mean()) * np.hanning(len(even)), size))
    line_hz = 1 / (size * step * merged)
    low, high = int(band_hz[0] / line_hz), min(int(band_hz[1] / line_hz) + 2, len(sizes))
    best = low + int(np.argmax(sizes[low:high])) if high > low else low
    if not low < best < high - 1:
        return None
    left, middle, right = sizes[best - 1 : best + 2]
    return float((best + (left - right) / (2 * (left - 2 * middle + right))) * line_hz)


def fit_window(
    times: Floats, signals: Floats, reference: int | None, band_hz: tuple[float, float]
) -> Fit | None:
    """The fit of every column of `signals`, or None if the column `reference` has no line within the band.

    With no reference, the frequency is the middle of the band.
    """
    step = float(np.median(np.diff(times)))
    merged = max(1, int(min(1 / (step * band_hz[1] * _SAMPLES_PER_CYCLE), len(times) / 8)))
    whole_times, whole = times, signals
    times, signals = _averaged(times, merged), _averaged(signals, merged)
    duration = times[-1] - times[0] + step * merged
    frequency: float | None = sum(band_hz) / 2
    if reference is not None:
        frequency = _frequency(times, signals[:, reference], step * merged, duration, band_hz)
    if frequency is None:
        return None
    cycles = int(duration * frequency + _CYCLE_SLACK)
    inside = times - times[0] < cycles / frequency - step * merged / 4
    count = min(_order_count(frequency, step * merged, cycles), (int(inside.sum()) - 1) // 2)
    if cycles < 1 or count < 1:
        return None
    times, signals = times[inside], signals[inside]
    signals = signals - signals.mean(axis=0)
    basis = _basis(times - times[0], frequency, count)
    weights = _least_squares(basis, signals)
    residual = signals - basis @ weights
    phasors = (weights[1 : count + 1] - 1j * weights[count + 1 :]) / np.sqrt(2)
    # Averaging n samples scales a sinusoid by sin(nπfΔ) / (n sin(πfΔ)).
    turns = np.arange(1, count + 1) * frequency * step
    phasors /= (np.sinc(turns * merged) / np.sinc(turns))[:, None]
    by_cycle = np.array([part.std(axis=0) for part in np.array_split(signals, min(cycles, len(signals)))])
    explained = 1 - np.sum(residual**2, axis=0) / np.sum(signals**2, axis=0)
    if cycles > 1:
        # The fit explains some of mere noise too: at low orders, one line in every `cycles`.
        at_low_orders = _low_power(residual, cycles) / _low_power(signals, cycles) * cycles / (cycles - 1)
        overall = (1 - explained) * len(times) / max(len(times) - len(weights), 1)
        explained = 1 - np.fmin(overall, 2 * at_low_orders)
    sampled = np.var(whole[whole_times - whole_times[0] < cycles / frequency - step / 4], axis=0)
    return Fit(frequency, cycles, phasors, explained, sampled, by_cycle.min(axis=0) / by_cycle.max(axis=0))


def _low_power(signals: Floats, cycles: int) -> Floats:
    lines = np.fft.rfft(signals, axis=0)[1 : int(_LOW_ORDERS * cycles) + 1]
    return np.asarray(np.sum(np.abs(lines) ** 2, axis=0))


def _frequency(
    times: Floats, signal: Floats, step: float, duration: float, band_hz: tuple[float, float]
) -> float | None:
    rough = None
    if duration * band_hz[0] >= _CYCLES_FOR_A_LINE:
        rough = strongest_line_hz(times, signal, band_hz)
    else:
        width = max(1, int(1 / (step * band_hz[1] * 20)))
        smooth = np.convolve(signal, np.ones(width) / width, "valid")
        for own in (signal, smooth):
            rough = rough or _repeat_frequency(times[: len(own)], own, duration, band_hz)
    if rough is not None:
        return _refined(times, signal, rough, step, duration)
    # Instruments that lock on to the mains often save exactly one cycle.
    nominals = (50.0, 60.0) if band_hz == MAINS_HZ else (sum(band_hz) / 2,)
    closes = abs(signal[0] - signal[-1]) <= 2 * np.abs(np.diff(signal)).max()
    is_one_cycle = closes and any(abs(duration * nominal - 1) <= 0.025 for nominal in nominals)
    return 1 / duration if is_one_cycle else None


def _averaged(values: Floats, count: int) -> Floats:
    whole = len(values) // count * count
    return np.asarray(values[:whole].reshape(-1, count, *values.shape[1:]).mean(axis=1))


def _order_count(frequency: float, step: float, cycles: float) -> int:
    """Orders below half the sample rate, by enough to be told from their own mirror image."""
    return min(HIGHEST_ORDER, int(0.5 / (step * frequency) - 0.25 / max(cycles, 1)))


def _basis(times: Floats, frequency: float, count: int) -> Floats:
    angles = np.outer(2 * np.pi * frequency * times, np.arange(1, count + 1))
    return np.column_stack([np.ones(len(times)), np.cos(angles), np.sin(angles)])


def _least_squares(basis: Floats, values: Floats) -> Floats:
    # Over whole cycles the basis is nearly orthogonal, so the normal equations lose nothing.
    transposed = np.ascontiguousarray(basis.T)
    return np.asarray(
        np.linalg.lstsq(transposed @ basis, transposed @ values, rcond=1e-10)[0], dtype=np.float64
    )


def _repeat_frequency(
    times: Floats, signal: Floats, duration: float, band_hz: tuple[float, float]
) -> float | None:
    """The frequency at which the signal best repeats, if the record is long enough to tell."""
    power = float(np.var(signal))
    if not power > 0:
        return None
    span = times[-1] - times[0]
    lowest = max(band_hz[0], (1 + _LEAST_OVERLAP) / span)
    frequencies = np.arange(lowest, band_hz[1], band_hz[1] / 600)
    mismatch = np.empty(len(frequencies))
    for i, frequency in enumerate(frequencies):
        overlap = np.searchsorted(times, times[-1] - 1 / frequency, side="right")
        later = np.interp(times[:overlap] + 1 / frequency, times, signal)
        mismatch[i] = np.mean((later - signal[:overlap]) ** 2) / (2 * power)
    best = int(np.argmin(mismatch)) if len(mismatch) else 0
    is_inside = 0 < best < len(mismatch) - 1
    if is_inside and mismatch[best] < (0.4 if duration * frequencies[best] > 1.4 else 0.01):
        return float(frequencies[best])
    return None


def _refined(times: Floats, signal: Floats, frequency: float, step: float, duration: float) -> float:
    times = times - times.mean()
    signal = signal - signal.mean()
    start = frequency
    count = min(_order_count(frequency * 1.003, step, duration * frequency), (len(times) - 3) // 2)
    if count < 1:
        return start
    orders = np.arange(1, count + 1)
    for _ in range(8):
        basis = _basis(times, frequency, count)
        transposed = np.ascontiguousarray(basis.T)
        inverse = np.linalg.pinv(transposed @ basis, rcond=1e-10, hermitian=True)
        weights = inverse @ (transposed @ signal)
        turned = np.concatenate([[0], orders * weights[count + 1 :], -orders * weights[1 : count + 1]])
        slope = 2 * np.pi * times * (basis @ turned)
        slope -= basis @ (inverse @ (transposed @ slope))
        if not slope @ slope > 0:
            break
        change = float(slope @ (signal - basis @ weights) / (slope @ slope))
        frequency += change
        if abs(frequency / start - 1) > 0.02:
            return start
        if abs(change) < 1e-6 * frequency:
            break
    return frequency
