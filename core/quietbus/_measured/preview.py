"""One channel of a measurement as it is shown before it is used: its spectrum, K-factor and trend."""

from typing import TypedDict

import numpy as np

from .._indices.formulas import harmonic_loss_factor, k_rating
from .._meters.checks import Agreement, thd_agreement
from .._meters.model import Floats, Series
from .._meters.stamps import iso
from .._meters.summary import (
    Channel,
    Selection,
    channel_of,
    finite,
    row_thd_pct,
    scaled,
    selected,
    statistic_of,
)

_TREND_POINTS = 500


class Trend(TypedDict):
    #: From 1.
    rows: list[int]
    times: list[str] | None
    #: The first and last time of the chosen window.
    window: tuple[str, str] | None
    thd_pct: list[float | None]
    file_thd_pct: list[float | None] | None
    fundamental: list[float | None] | None


class MeterPreview(TypedDict):
    spectrum: Channel
    k_factor: float | None
    k_rating: float | None
    angle_reference: str | None
    rows: int
    #: The statistic of each row's THD, which is not the THD of each order's statistic.
    row_thd_pct: float | None
    agreement: Agreement | None
    trend: Trend | None


def preview(whole: Series, selection: Selection) -> MeterPreview:
    series = selected(whole, selection)
    spectrum = channel_of(series, selection.statistic)
    k_factor = _k_factor(spectrum) if series.quantity != "voltage" else None
    return MeterPreview(
        spectrum=spectrum,
        k_factor=k_factor,
        k_rating=None if k_factor is None else finite(float(k_rating(np.array(k_factor)))),
        angle_reference=series.angle_reference,
        rows=len(series.values),
        row_thd_pct=finite(statistic_of(row_thd_pct(series)[:, None], selection.statistic)[0]),
        agreement=thd_agreement(series),
        trend=_trend(scaled(whole, selection), series) if len(whole.values) > 1 else None,
    )


def _k_factor(spectrum: Channel) -> float | None:
    if spectrum.thd_pct is None:
        return None
    squared, orders = np.array([spectrum.magnitudes]).T ** 2, np.array([spectrum.orders], dtype=float).T
    return finite(harmonic_loss_factor(squared, orders).item())


def _trend(whole: Series, window: Series) -> Trend:
    """THD and the fundamental over the whole log. Where rows are thinned, those of highest THD stay."""
    thd = row_thd_pct(whole)
    parts = np.array_split(np.arange(len(thd)), min(len(thd), _TREND_POINTS))
    rows = np.array([part[np.argmax(np.nan_to_num(thd[part]))] for part in parts])
    fundamental = whole.values[:, 0] if whole.unit != "%" and whole.orders[0] == 1 else whole.fundamental

    def thinned(values: Floats) -> list[float | None]:
        return [finite(value) for value in values[rows].tolist()]

    return Trend(
        rows=(rows + 1).tolist(),
        times=None if whole.times is None else [iso(time) for time in whole.times[rows]],
        window=None if window.times is None else (iso(window.times[0]), iso(window.times[-1])),
        thd_pct=thinned(thd),
        file_thd_pct=None if whole.file_thd_pct is None else thinned(whole.file_thd_pct),
        fundamental=None if fundamental is None else thinned(fundamental),
    )
