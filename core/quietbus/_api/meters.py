"""Meter files for the page: read once, then previewed, applied and judged.

The file that was read last is kept under the page's `token`. A call with another token returns None,
as after the worker was replaced, and the page reads the file again.
"""

import dataclasses
from typing import Any

import numpy as np

from .._circuit.arrays import phase_v
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._indices.formulas import harmonic_loss_factor, k_rating
from .._meters import require_dates
from .._meters.files import read_recording
from .._meters.headings import ROLES, printable
from .._meters.model import (
    MAX_BYTES,
    UNIT_OF,
    AmbiguousError,
    Floats,
    Options,
    Reading,
    Recording,
    Series,
    too_large,
)
from .._meters.options import check
from .._meters.stamps import iso
from .._meters.summary import (
    Channel,
    Selection,
    channel_of,
    finite,
    in_own_unit,
    row_thd_pct,
    scaled,
    selected,
    statistic_of,
)
from .._study.check import checked
from .._text import typed_number
from ._meter_judgement import judgement
from ._meter_use import Use, as_background, as_load

__all__ = ["admit", "apply", "forget", "judge", "preview", "read"]

_TREND_POINTS = 500
_PICKER_COLUMNS = 300
_NUMBERS = frozenset(
    {"frequency_hz", "sample_rate_hz", "record", "current_ratio", "voltage_ratio"}
    | {"kw", "dpf", "kv", "short_circuit_ratio", "demand_current_a"}
)

_kept: dict[int, tuple[Recording, Reading]] = {}


def _typed(fields: Json) -> dict[str, Any]:
    """The fields that are filled in, with typed text turned into numbers."""
    filled = {key: value for key, value in fields.items() if value not in (None, "")}
    numbers = {
        key: typed_number(value)
        for key, value in filled.items()
        if key in _NUMBERS and isinstance(value, str)
    }
    remedy = "Write it like 0.4 or 1250, without a thousands mark."
    findings = [
        Finding(key, "This is not a clear number.", remedy, shown(filled[key]), (key,))
        for key, number in numbers.items()
        if number is None
    ]
    if findings:
        raise InputError(findings)
    return {**filled, **numbers}


def admit(name: str, size: int) -> None:
    """Refuses a file that is too large before the page loads any of it."""
    if size > MAX_BYTES:
        raise too_large(printable(name))


def forget() -> None:
    _kept.clear()


def read(token: int, options: Json, files: dict[str, bytes]) -> Json:
    """The file's channels, or else `findings` or the question that stopped the reading (`asked`)."""
    forget()
    reading = Reading(printable(min(files, default="file")), Options())
    answer: Json = {"recording": None, "asked": None, "findings": []}
    try:
        reading.options = Options(**_typed(options))
        check(reading.options)
        recording = read_recording(files, reading)
    except AmbiguousError as error:
        answer["asked"] = dataclasses.asdict(error.question)
    except InputError as error:
        answer["findings"] = [dataclasses.asdict(finding) for finding in error.findings]
    else:
        _kept[token] = recording, reading
        answer["recording"] = _outline(recording)
    return {
        **answer,
        "notes": reading.notes,
        "questions": [dataclasses.asdict(question) for question in reading.questions],
        "columns": [dataclasses.asdict(column) for column in reading.columns[:_PICKER_COLUMNS]],
        "roles": list(ROLES),
    }


def _outline(recording: Recording) -> Json:
    series = recording.series
    times = [each.times for each in series if each.times is not None]
    loads = [i for i, each in enumerate(series) if each.quantity == "current" and each.phase != "n"]
    return {
        "kind": recording.kind,
        "frequency_hz": recording.frequency_hz,
        "rows": max(len(each.values) for each in series),
        "start": iso(min(each[0] for each in times)) if times else None,
        "end": iso(max(each[-1] for each in times)) if times else None,
        "channels": [{"name": each.name, "quantity": each.quantity} for each in series],
        "first_choice": loads[0] if loads else 0,
    }


def _selection(selection: Json, reading: Reading) -> Selection:
    chosen = Selection(**_typed(selection))
    check(chosen)
    require_dates(reading, chosen)
    return chosen


def _chosen(recording: Recording, channel: int, quantity: str | None) -> Series:
    """A channel, with the user's word on what it is where the file has none."""
    series = recording.series[channel]
    if series.quantity or quantity not in UNIT_OF:
        return series
    return dataclasses.replace(series, quantity=quantity, unit=series.unit or UNIT_OF[quantity])


def preview(token: int, channel: int, selection: Json, quantity: str | None = None) -> Json | None:
    if token not in _kept:
        return None
    recording, reading = _kept[token]
    chosen = _selection(selection, reading)
    whole = _chosen(recording, channel, quantity)
    series = selected(whole, chosen)
    spectrum = channel_of(series, chosen.statistic)
    k_factor = _k_factor(spectrum) if series.quantity != "voltage" else None
    is_log = recording.kind == "log"
    return {
        **dataclasses.asdict(spectrum),
        "k_factor": k_factor,
        "k_rating": None if k_factor is None else finite(float(k_rating(np.array(k_factor)))),
        "angle_reference": series.angle_reference,
        "rows": len(series.values),
        "row_thd_pct": finite(statistic_of(row_thd_pct(series)[:, None], chosen.statistic)[0]),
        "agreement": _agreement(series),
        "trend": _trend(scaled(whole, chosen), series) if is_log and len(whole.values) > 1 else None,
    }


def _k_factor(spectrum: Channel) -> float | None:
    if spectrum.thd_pct is None:
        return None
    squared, orders = np.array([spectrum.magnitudes]).T ** 2, np.array([spectrum.orders], dtype=float).T
    return finite(harmonic_loss_factor(squared, orders).item())


def _agreement(series: Series) -> Json | None:
    """Our THD against the file's own, row by row: a wrong unit or column shows here."""
    if series.file_thd_pct is None:
        return None
    differences = row_thd_pct(series) - series.file_thd_pct
    known = np.isfinite(differences)
    if not known.any():
        return None
    difference = float(np.median(differences[known]))
    agrees = abs(difference) <= max(0.2, 0.05 * float(np.median(series.file_thd_pct[known])))
    if agrees:
        return {
            "agrees": True,
            "sentence": f"Our THD agrees with the file's, typically to {abs(difference):.2f} points.",
        }
    side, cause = "above", "The file may count fewer orders, or divide by the rms value"
    if difference < 0:
        side, cause = "below", "The file may count orders that it does not list"
    sentence = f"Our THD is typically {abs(difference):.2f} points {side} the file's."
    return {"agrees": False, "sentence": f"{sentence} {cause}; otherwise check the unit."}


def _trend(whole: Series, window: Series) -> Json:
    """THD and the fundamental over the whole log. Where rows are thinned, those of highest THD stay."""
    thd = row_thd_pct(whole)
    parts = np.array_split(np.arange(len(thd)), min(len(thd), _TREND_POINTS))
    rows = np.array([part[np.argmax(np.nan_to_num(thd[part]))] for part in parts])
    fundamental = whole.fundamental
    if whole.unit != "%" and whole.orders[0] == 1:
        fundamental = whole.values[:, 0]

    def thinned(values: Floats | None) -> list[float | None] | None:
        return None if values is None else [finite(value) for value in values[rows].tolist()]

    return {
        "rows": (rows + 1).tolist(),
        "times": None if whole.times is None else [iso(time) for time in whole.times[rows]],
        "window": None if window.times is None else [iso(window.times[0]), iso(window.times[-1])],
        "thd_pct": thinned(thd),
        "file_thd_pct": thinned(whole.file_thd_pct),
        "fundamental": thinned(fundamental),
    }


def apply(token: int, channel: int, selection: Json, quantity: str, study: Study, use: Json) -> Json | None:
    """The study with the channel in it: a current as a load, a voltage as background."""
    if token not in _kept:
        return None
    recording, reading = _kept[token]
    chosen = _selection(selection, reading)
    how = Use(**{**_typed(use), "switched_on": tuple(use.get("switched_on", ()))})
    findings = [
        Finding(
            key, "This is out of range.", f"Give a number above 0 and up to {high:g}.", shown(value), (key,)
        )
        for key, value, high in (("kw", how.kw, 1e7), ("dpf", how.dpf, 1))
        if value is not None and not 1e-3 < value <= high
    ]
    if findings:
        raise InputError(findings)
    study = checked(study)
    series = selected(_chosen(recording, channel, quantity), chosen)
    if series.quantity == "voltage":
        proposal = as_background(study, channel_of(series, chosen.statistic), series, how)
    else:
        # A percentile of percentages would pair light load's distortion with full load's current.
        amperes = in_own_unit(series)
        proposal = as_load(study, channel_of(amperes, chosen.statistic), series, how)
        if amperes is not series and len(series.values) > 1:
            proposal["notes"].append(
                "The statistic is taken of the amperes, so its percentages differ from the preview's."
            )
    return {**proposal, "warnings": _mismatches(recording, series, chosen, study, how.bus)}


def _mismatches(recording: Recording, series: Series, chosen: Selection, study: Study, bus: str) -> list[str]:
    """Signs that the measurement is of another plant or bus, or lacks a ratio."""
    found = []
    if recording.frequency_hz and abs(recording.frequency_hz / study["frequency_hz"] - 1) > 0.05:
        found.append(
            f"The measurement is at {recording.frequency_hz:.1f} Hz, "
            f"the study at {study['frequency_hz']:g} Hz."
        )
    voltages = [each for each in recording.series if each.quantity == "voltage" and each.phase != "n"]
    if series.quantity == "voltage" or voltages:
        voltage = series if series.quantity == "voltage" else scaled(voltages[0], chosen)
        measured_v = channel_of(voltage, "mean").fundamental
        kv = next(each["kv"] for each in study["buses"] if each["id"] == bus)
        if measured_v and all(abs(measured_v / volts - 1) > 0.1 for volts in (phase_v(kv), 1000 * kv)):
            found.append(
                f"{voltage.name} measures {measured_v:.0f} V, but {shown(bus)} is at {kv:g} kV. "
                "Check the bus and the ratios."
            )
    return found


def judge(token: int, selection: Json, basis: Json, quantity: str | None = None) -> Json | None:
    if token not in _kept:
        return None
    recording, reading = _kept[token]
    chosen = dataclasses.replace(_selection(selection, reading), at=None)
    log = [selected(_chosen(recording, i, quantity), chosen) for i in range(len(recording.series))]
    given = _typed(basis)
    return judgement(
        log,
        standard=given.get("standard", ""),
        kv=given.get("kv"),
        short_circuit_ratio=given.get("short_circuit_ratio"),
        demand_current_a=given.get("demand_current_a"),
    )
