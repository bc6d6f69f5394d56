"""The parts of a sampled record that can be analysed: between its gaps, and between its changes."""

import numpy as np

from quietbus._meters.model import Floats

#: The first row of a part, and the row after its last.
Span = tuple[int, int]

#: A longer pause between samples ends a stretch: the mains may have drifted meanwhile.
_GAP_S = 0.0025
_MOST_STRETCHES = 15
#: A step of the fundamental's phasor from one cycle to the next is a change above the first share of it,
#: or above the second in a noisy channel.
_CHANGE = (0.05, 0.15)
#: A brief record has no cycles to spare, and is split only where it changes by more.
_BRIEF_CYCLES, _BRIEF_CHANGE = 4, 0.3
#: Steady parts whose fundamentals are this near are of one state of the plant.
_SAME_LEVEL = 0.1
#: Against the record's two ends, a part below this range is switched off, and one above it a fault.
_IN_SERVICE = (0.05, 3.0)
_LONGEST_FAULT_S = 0.5
_FEWEST_CYCLES = 2


def stretches(times: Floats) -> tuple[list[Span], int]:
    """The longest runs of rows with no gap and no step back in time, in order, and the count of all runs."""
    steps = np.diff(times)
    typical = float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0
    breaks = np.flatnonzero((steps < 0) | (steps > max(_GAP_S, 2.5 * typical))) + 1
    edges = np.concatenate([[0], breaks, [len(times)]])
    longest = np.sort(np.argsort(-np.diff(edges), kind="stable")[:_MOST_STRETCHES])
    return [(int(edges[i]), int(edges[i + 1])) for i in longest], len(edges) - 1


def even_times(times: Floats) -> Floats:
    """Sampling times without the rounding of their stamps. Gaps and changes of rate are kept."""
    steps = np.diff(times)
    typical = float(np.median(steps))
    counts = np.arange(len(times), dtype=float)
    if typical > 0 and np.mean(np.abs(steps / typical - 1) > 0.5) < 0.01:
        counts = np.concatenate([[0], np.cumsum(np.maximum(1, np.round(steps / typical)))])
    centred = counts - counts.mean()
    step = float(centred @ (times - times.mean()) / (centred @ centred))
    line = times.mean() + step * centred
    resolution = float(np.quantile(steps[steps > 0], 0.99)) if (steps > 0).any() else 0.0
    # Stamps coarser than the samples repeat; otherwise rounding moves none by a whole step.
    slack = 0.75 * (max(step, resolution) if (steps == 0).any() else step)
    return line if np.abs(times - line).max() <= slack else times


def steady_spans(times: Floats, samples: Floats, spans: list[Span], frequency_hz: float) -> list[Span]:
    """The parts of one channel in which it holds the level that it holds longest while in service.

    `samples` has NaN where a value is missing. A channel that never settles keeps all of `spans`.
    """
    runs = [
        ((start + first, start + last), level)
        for start, end in spans
        for (first, last), level in _runs(times[start:end], samples[start:end], frequency_hz)
    ]
    if not runs:
        return spans
    levels = np.array([level for _, level in runs])
    lengths = np.array([end - start for (start, end), _ in runs])
    pauses_s = times[runs[0][0][0]] - times[spans[0][0]], times[spans[-1][1] - 1] - times[runs[-1][0][1] - 1]
    ends = [level for level, pause in zip(levels[[0, -1]], pauses_s, strict=True) if pause * frequency_hz < 3]
    against_ends = levels / max(ends, default=levels.max())
    if lengths[against_ends > _IN_SERVICE[1]].sum() > _LONGEST_FAULT_S / np.median(np.diff(times)):
        # That is no fault: the load started and stopped within the record.
        against_ends = levels / levels.max()
    in_service = np.flatnonzero((against_ends >= _IN_SERVICE[0]) & (against_ends <= _IN_SERVICE[1]))
    candidates = in_service[np.sort(np.argsort(-lengths[in_service], kind="stable")[:100])]
    alike = np.abs(levels / levels[candidates, None] - 1) <= _SAME_LEVEL
    chosen = alike[np.argmax(alike @ lengths)]
    return [span for (span, _), is_chosen in zip(runs, chosen, strict=True) if is_chosen]


def _runs(times: Floats, samples: Floats, frequency_hz: float) -> list[tuple[Span, float]]:
    """The runs of cycles with no change between them, each with the size of its fundamental."""
    count = int((times[-1] - times[0]) * frequency_hz + 0.05)
    if not _FEWEST_CYCLES < count <= len(times) // 4:
        return []
    edges = np.searchsorted(times, times[0] + np.arange(count + 1) / frequency_hz)
    phasors = _cycle_phasors(times, samples, edges, frequency_hz)
    sizes = np.abs(phasors)
    is_large = np.fmin(sizes[1:], sizes[:-1]) > 0.1 * np.nan_to_num(sizes).max()
    ratios = phasors[1:] / phasors[:-1]
    is_large &= np.isfinite(ratios)
    if not is_large.any():
        is_large = np.isfinite(ratios)
    if not is_large.any():
        return []
    # The frequency is only roughly known, so every cycle turns by a little.
    steps = np.abs(ratios * np.exp(-1j * np.median(np.angle(ratios[is_large]))) - 1)
    holds = steps <= (
        _BRIEF_CHANGE if count <= _BRIEF_CYCLES else np.clip(5 * np.median(steps[is_large]), *_CHANGE)
    )
    bounds = np.flatnonzero(np.diff(np.concatenate([[0], holds, [0]]))).reshape(-1, 2)
    runs = []
    is_whole = _ends_alike(times, samples, edges, _BRIEF_CHANGE if count <= _BRIEF_CYCLES else 2 * _CHANGE[0])
    for first, last in bounds.tolist():
        if last - first == 1 and count > _BRIEF_CYCLES and steps[first] > _CHANGE[0] / 5:
            # Two cycles of noise are that much alike now and then.
            continue
        # The cycle beside a change may hold a little of it.
        spare = int(last - first >= 3)
        start, end = first + spare * (first > 0), last + 1 - spare * (last < count - 1)
        stop = len(times) if end == count and is_whole else int(edges[end])
        runs.append(((int(edges[start]), stop), float(np.median(sizes[start:end]))))
    return runs


def _ends_alike(times: Floats, samples: Floats, edges: np.ndarray, share: float) -> bool:
    """Whether the part of a cycle at the end of a stretch repeats the cycle before, to this share."""
    if edges[-1] == len(times):
        return True
    period = np.mean(np.diff(times[edges]))
    tail = slice(edges[-1], None)
    difference = samples[tail] - np.interp(times[tail] - period, times, samples)
    before = np.nan_to_num(samples[edges[-2] : edges[-1]])
    jitter = np.var(np.diff(before))
    return bool(np.nansum(difference**2) / len(before) <= share**2 * np.var(before) + jitter / 4)


def _cycle_phasors(times: Floats, samples: Floats, edges: np.ndarray, frequency_hz: float) -> np.ndarray:
    """Each cycle's fundamental, by least squares with a constant. NaN where a quarter of it is missing."""
    known = np.isfinite(samples[: edges[-1]])
    angles = 2 * np.pi * frequency_hz * (times[: edges[-1]] - times[0])
    filled = np.interp(angles, angles[known], samples[: edges[-1]][known]) if known.any() else angles * 0
    starts = np.minimum(edges[:-1], len(angles) - 1)
    counts = np.maximum(np.diff(edges), 1)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.add.reduceat(values, starts) / counts)

    turning = np.exp(-1j * angles)
    centre = mean(turning)
    # A cycle is not a whole number of samples, so the two rotating parts are not quite orthogonal.
    direct, cross = 1 - np.abs(centre) ** 2, mean(turning**2) - centre**2
    product = mean(filled * turning) - mean(filled) * centre
    phasors = (direct * product - cross * product.conj()) / (direct**2 - np.abs(cross) ** 2)
    return np.where((mean(known * 1.0) > 0.75) & (np.diff(edges) > 3), phasors, np.nan)
