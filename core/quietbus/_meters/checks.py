"""What any log or spectrum is checked for once it is read, whatever its file was like."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from quietbus._meters.model import MAX_CHANNELS, Reading, Recording, Series, listed
from quietbus._meters.summary import row_thd_pct

#: THDs agree within so many points, or this share of the file's. Each pair is followed by the share of
#: the rows that may lie outside it: a meter's THD and orders are not averaged in quite the same way.
_AGREEMENT = (((0.2, 0.05), 0.05), ((1.0, 0.25), 0.0))
_DETAILED = 3


@dataclass(frozen=True)
class Agreement:
    """Our THD against the file's own: a wrong unit or column, or orders that the file lacks, show here."""

    agrees: bool
    sentence: str
    #: Ours is the lower, so the file's orders do not hold all of the distortion.
    is_low: bool = False


def thd_agreement(series: Series) -> Agreement | None:
    if series.file_thd_pct is None:
        return None
    ours, theirs = row_thd_pct(series), series.file_thd_pct
    known = np.isfinite(ours) & np.isfinite(theirs)
    if not known.any():
        return None
    ours, theirs = ours[known], theirs[known]
    errors = np.abs(ours - theirs)
    for (points, share), allowed in _AGREEMENT:
        rows = np.flatnonzero(errors > np.maximum(points, share * theirs))
        if len(rows) > allowed * len(errors):
            row = rows[np.argsort(errors[rows])[len(rows) // 2]]
            where = f" in {len(rows)} of {len(errors)} rows, typically" if len(errors) > 1 else ""
            cause = "count fewer orders, or divide by the rms value"
            if ours[row] < theirs[row]:
                cause = "count orders that it does not list"
            return Agreement(
                False,
                f"The THD of {series.name} disagrees with the file's own{where}: {ours[row]:.2f} % against "
                f"{theirs[row]:.2f} %. The file may {cause}; otherwise check the unit.",
                is_low=bool(ours[row] < theirs[row]),
            )
    return Agreement(True, f"Our THD agrees with the file's, typically to {np.median(errors):.2f} points.")


def lost_orders(series: Series, share: float) -> list[int]:
    """The orders that lack a value in more than `share` of the rows in which others have one."""
    known = np.isfinite(series.values)
    # In %, order 1 is 100 even in a row that was not recorded.
    recorded = known[known[:, int(series.unit == "%") :].any(axis=1)]
    is_lost = ((~recorded).sum(axis=0) > share * len(recorded)) | ~known.any(axis=0)
    return [series.orders[column] for column in np.flatnonzero(is_lost)]


def named_orders(orders: Sequence[int]) -> str:
    """Ascending orders for a message, all of them: "order 5", or "orders 2 to 4, 7"."""
    runs = [
        [order for _, order in run] for _, run in groupby(enumerate(orders), lambda each: each[1] - each[0])
    ]
    parts = [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return f"order{'s' * (len(orders) > 1)} {', '.join(parts)}"


def note_doubts(recording: Recording, reading: Reading) -> None:
    if recording.empty:
        names = listed([series.name for series in recording.empty], MAX_CHANNELS)
        reading.note(f"Channels with no values are left out: {names}.")
    holed: dict[tuple[int, ...], list[str]] = {}
    for series in recording.series:
        if orders := lost_orders(series, 0):
            holed.setdefault(tuple(orders), []).append(series.name)
    for lost, own in holed.items():
        reading.note(f"Values are missing, and left out, at {named_orders(lost)} of {listed(own, 3)}.")
    # The orders' extremes do not fall together, so their THD is not the extreme THD.
    means = [series for series in recording.series if series.interval_statistic not in ("max", "min")]
    found = [(series.name, thd_agreement(series)) for series in means or recording.series]
    differing = [(name, each.sentence) for name, each in found if each and not each.agrees]
    for _, sentence in differing[:_DETAILED]:
        reading.note(sentence)
    if more := [name for name, _ in differing[_DETAILED:]]:
        reading.note(f"The THD disagrees with the file's own in these too: {listed(more)}.")
