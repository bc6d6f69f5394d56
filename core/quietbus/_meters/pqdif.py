"""PQDIF (IEEE 1159.3): harmonic trends, spectra and waveforms, as the same logs and spectra as other files.

A harmonic trend has an instance of its channel for each order, which is in the group or frequency tag.
"""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from quietbus._errors import InputError
from quietbus._meters.checks import named_orders
from quietbus._meters.model import (
    MAX_CHANNELS,
    MAX_ORDER,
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
from quietbus._meters.pqdif_channels import (
    TIME,
    VOLTS_OR_AMPERES,
    Definition,
    Instance,
    SeriesDefinition,
    Values,
    read_observations,
)
from quietbus._meters.pqdif_records import Tag
from quietbus._meters.stamps import LAST_DAY_S, iso
from quietbus._meters.units import Clues, with_unit
from quietbus._meters.waveform import Signal, analyse

# The standard's identifiers. GUIDs are given by their first 32 bits.
_WAVEFORM, _RESPONSE, _TRENDS = 0x67F6AF80, 0x67F6AF85, (0x67F6AF81, 0x67F6AF82)
_STATISTICS = {0x67F6AF9A: "avg", 0x67F6AF97: None, 0x67F6AF9B: None, 0x67F6AF99: "max", 0x67F6AF98: "min"}
_SPECTRA, _HARMONIC_GROUPS, _RMS, _THD = 0xA6B31AE9, 0x53BE6BA8, 0xA6B31AE5, 0xA6B31AEC
_UNITS = {6: ("V", 1.0), 7: ("A", 1.0), 19: ("%", 1.0), 20: ("%", 100.0)}
_HERTZ, _DEGREES = 15, 17
_MOST_SKEW_S = 1e-5
_RANK = {"avg": 0, None: 0, "max": 1, "min": 2}


def _is_trend(instance: Instance) -> bool:
    kinds = {series.characteristic for series in instance.definition.series if series.value_type != TIME}
    return instance.definition.form in _TRENDS and not kinds.isdisjoint((_SPECTRA, _HARMONIC_GROUPS))


def read_pqdif(data: bytes, reading: Reading) -> Recording:
    """One of the file's measurements: all its harmonic trends together, or one spectrum or waveform."""
    observations = read_observations(data, reading)
    everything = [instance for instances in observations for instance in instances]
    choices = [("Harmonic trends", _log, everything)] if any(map(_is_trend, everything)) else []
    for form, title, reader in ((_RESPONSE, "Spectrum", _spectra), (_WAVEFORM, "Waveform", _waveform)):
        for instances in observations:
            if own := [instance for instance in instances if instance.definition.form == form]:
                choices.append((f"{title} of {iso(own[0].start_s).replace('T', ' ')}", reader, own))
    if not choices:
        problem = "The PQDIF file holds no harmonic trends, spectra or waveforms of a current or a voltage."
        raise refusal(reading.name, problem, "Export the individual harmonics too.")
    number = reading.options.record or 1
    if number not in range(1, len(choices) + 1):
        raise refusal(
            "record", "The file has no such record.", f"Give a number from 1 to {len(choices)}.", number
        )
    title, reader, instances = choices[int(number) - 1]
    if len(choices) > 1:
        labels = tuple((str(i), choice[0]) for i, choice in enumerate(choices, 1))
        question = Question("record", "Which of the file's measurements is wanted?", labels)
        reading.assume(
            question, f"{number:g}", f"This is record {number:g} of the file's {len(choices)}: {title}."
        )
    if any(instance.ratio != 1 for instance in instances):
        reading.note("Values are multiplied by the ratios in the monitor's settings, as the file asks.")
    return reader(instances, Values(reading.name), reading)


def _magnitudes(instance: Instance) -> list[tuple[int, SeriesDefinition]]:
    found = enumerate(instance.defined)
    return [(i, own) for i, own in found if own.value_type in _STATISTICS and own.units in _UNITS]


def _unit(instance: Instance, series: SeriesDefinition) -> tuple[str, float]:
    """Some meters mark volts as amperes, so the quantity decides between those two."""
    unit, scale = _UNITS[series.units]
    return unit if unit == "%" else UNIT_OF[instance.definition.quantity or ""], scale


def _note_left_out(names: list[str], why: str, reading: Reading) -> None:
    if names:
        reading.note(f"Channels {why} are left out: {listed(list(dict.fromkeys(names)), MAX_CHANNELS)}.")


def _waveform(instances: list[Instance], values: Values, reading: Reading) -> Recording:
    if len(instances) > MAX_CHANNELS:
        raise too_many_channels(reading.name)
    bases: list[tuple[Floats, list[Signal]]] = []
    others = []
    for instance in instances:
        own, times = instance.definition, values.times(instance)
        found = [i for i, series in _magnitudes(instance) if series.units in VOLTS_OR_AMPERES]
        if times is None or not found or len(times) < 2 or not len(samples := values.of(instance, found[0])):
            others.append(own.name)
            continue
        if len(samples) != len(times):
            raise instance.element.record.damaged("has a waveform whose times and samples differ in number")
        alike = (b for b in bases if len(b[0]) == len(times) and np.abs(times - b[0]).max() < _MOST_SKEW_S)
        if (base := next(alike, None)) is None:
            bases.append(base := (times, []))
        base[1].append(Signal(own.name, own.quantity, own.phase, samples, float(np.mean(times - base[0]))))
    _note_left_out(others, "with no times, or no samples in amperes or volts,", reading)
    return _analysed(bases, reading, instances[0].nominal_hz or None)


def _analysed(bases: list[tuple[Floats, list[Signal]]], reading: Reading, hertz: float | None) -> Recording:
    """Signals on several time bases. Currents sampled apart borrow the voltages, for their angles."""
    voltages = [(times, each) for times, signals in bases for each in signals if each.quantity == "voltage"]
    found, failures = [], []
    for times, signals in bases or [(np.empty(0), [])]:
        borrowed = [
            replace(each, samples=np.interp(times, own, each.samples))
            for own, each in voltages[:6]
            if all(signal.quantity == "current" for signal in signals)
        ]
        try:
            recording = analyse(times, signals + borrowed, reading, hertz)
        except InputError as error:
            failures.append(error)
            _note_left_out([signal.name for signal in signals], "with no mains waveform", reading)
            continue
        kept = [each for each in recording.series if not borrowed or each.quantity == "current"]
        found.append(replace(recording, series=kept))
    if not any(recording.series for recording in found):
        raise (
            failures[0]
            if failures
            else refusal(reading.name, "No channel holds a mains waveform.", "Choose another record.")
        )
    return replace(found[0], series=[each for recording in found for each in recording.series])


def _nominal_hz(instance: Instance, hertz: Floats, reading: Reading) -> float:
    fitting = [base for base in (50, 60) if np.any(np.abs(hertz - base) < 1)]
    if instance.nominal_hz or len(fitting) == 1:
        return instance.nominal_hz or fitting[0]
    choices = (("50", "50 Hz"), ("60", "60 Hz"))
    raise reading.ask(Question("frequency_hz", "Is the fundamental 50 Hz or 60 Hz?", choices))


def _whole_orders(numbers: Floats, reading: Reading) -> np.ndarray:
    """Each number as an order, or 0 where it is DC, an interharmonic or too high."""
    orders = np.round(np.nan_to_num(numbers))
    is_order = (np.abs(numbers - orders) < 0.02 + 0.002 * orders) & (orders > 0) & (orders <= MAX_ORDER)
    if not is_order.all():
        reading.note(f"DC, interharmonics and any order above {MAX_ORDER} are left out.")
    return np.where(is_order, orders, 0).astype(int)


def _spectra(instances: list[Instance], values: Values, reading: Reading) -> Recording:
    found, others = [], []
    for instance in instances[: MAX_CHANNELS + 1]:
        own, magnitudes = instance.definition, _magnitudes(instance)
        by_units = {series.units: i for i, series in enumerate(instance.defined)}
        if _HERTZ not in by_units or not magnitudes:
            others.append(own.name)
            continue
        hertz, sizes = values.of(instance, by_units[_HERTZ]), values.of(instance, magnitudes[0][0])
        angles = values.of(instance, by_units[_DEGREES]) if _DEGREES in by_units else None
        if len(sizes) != len(hertz) or (angles is not None and len(angles) != len(hertz)):
            raise instance.element.record.damaged("has a spectrum whose series differ in length")
        orders = _whole_orders(hertz / _nominal_hz(instance, hertz, reading), reading)
        usable = np.flatnonzero((orders > 0) & np.isfinite(sizes))
        usable = usable[np.argsort(-np.abs(sizes[usable]), kind="stable")]
        rows = usable[np.unique(orders[usable], return_index=True)[1]]
        if not len(rows):
            others.append(own.name)
            continue
        unit, scale = _unit(instance, magnitudes[0][1])
        raw = Series(
            own.name,
            own.quantity,
            unit,
            tuple(orders[rows].tolist()),
            sizes[None, rows] * scale,
            own.phase,
            angles_deg=None if angles is None else np.nan_to_num(angles[rows]),
        )
        found.append(with_unit(raw, Clues(unit), reading))
    _note_left_out(others, "with no frequencies or magnitudes", reading)
    if not found:
        raise refusal(reading.name, "The PQDIF file's spectrum holds no harmonics.", "Choose another record.")
    return Recording("spectrum", found)


#: The times in seconds since 1970, and the values, of each observation that has a series.
_Pieces = list[tuple[Floats, Floats]]


def _on(times: Floats, pieces: _Pieces) -> Floats:
    """The pieces' values at `times`, with NaN where they have none."""
    own, values = (np.concatenate(each) for each in zip(*pieces, strict=True))
    rows = np.minimum(np.searchsorted(times, own), len(times) - 1)
    column = np.full(len(times), np.nan)
    column[rows[times[rows] == own]] = values[times[rows] == own]
    return column


def _interharmonics(trends: set[Definition]) -> set[Definition]:
    """Some meters mark interharmonics as harmonics, and only name them "IH" beside the real ones."""
    marked = {own for own in trends if re.search(r"\bIHD?\b|(?i:interharm)", own.name)}
    real = {(own.quantity, own.phase) for own in trends - marked}
    return {own for own in marked if (own.quantity, own.phase) in real or "interharm" in own.name.lower()}


def _log(instances: list[Instance], values: Values, reading: Reading) -> Recording:
    harmonics: dict[tuple[Definition, str | None, str], dict[int, _Pieces]] = defaultdict(
        lambda: defaultdict(list)
    )
    beside: dict[tuple[object, ...], dict[str, _Pieces]] = defaultdict(lambda: defaultdict(list))
    others = []
    interharmonics = _interharmonics({each.definition for each in instances if _is_trend(each)})
    hertz = np.array([each.element.number(Tag.CHANNEL_FREQUENCY, 0) for each in instances if _is_trend(each)])
    for instance in instances:
        own = instance.definition
        wanted = [
            (i, series)
            for i, series in _magnitudes(instance)
            if own.form in _TRENDS and series.characteristic in (_SPECTRA, _HARMONIC_GROUPS, _RMS, _THD)
        ]
        order = _order(instance, hertz, reading) if _is_trend(instance) else 0
        times = values.times(instance) if wanted else None
        if _is_trend(instance) and (order is None or times is None or own in interharmonics):
            others.append(own.name)
            continue
        if times is None:
            continue
        for index, series in wanted:
            unit, scale = _unit(instance, series)
            piece = _piece(instance, times, values.of(instance, index) * scale)
            statistic = _STATISTICS[series.value_type]
            if series.characteristic in (_RMS, _THD):
                key = (
                    own.source,
                    own.quantity,
                    own.phase,
                    _RANK[statistic],
                    series.characteristic,
                    unit == "%",
                )
                beside[key][own.name].append(piece)
            elif order:
                harmonics[own, statistic, unit][order].append(piece)
    if len(harmonics) > MAX_CHANNELS:
        raise too_many_channels(reading.name)
    unrecorded = {h for by_order in harmonics.values() for h in _without_empty(by_order)}
    if unrecorded:
        reading.note(f"Series with no values are left out, at {named_orders(sorted(unrecorded))}.")
    has_sources = len({own.source for own, _, _ in harmonics}) > 1
    found, empty = [], []
    for (own, statistic, unit), by_order in sorted(harmonics.items(), key=lambda each: _RANK[each[0][1]]):
        instants = np.unique(np.concatenate([piece[0] for pieces in by_order.values() for piece in pieces]))
        values.spend(len(instants) * len(by_order))
        name = " ".join(filter(None, [own.source * has_sources, own.name, statistic]))
        if not len(instants):
            others.append(name)
            continue
        thd, rms = (
            next((_on(instants, pieces) for pieces in beside.get(key, {}).values()), None)
            for key in (
                (own.source, own.quantity, own.phase, _RANK[statistic], _THD, True),
                (own.source, own.quantity, own.phase, _RANK[statistic], _RMS, False),
            )
        )
        orders = tuple(sorted(by_order))
        block = np.column_stack([_on(instants, by_order[order]) for order in orders])
        raw = Series(
            name, own.quantity, unit, orders, block, own.phase, statistic, instants, file_thd_pct=thd
        )
        if (np.abs(block) > 0).any():
            found.append(with_unit(raw, Clues(unit, rms), reading))
        else:
            empty.append(raw)
    _note_left_out(others, "that are not harmonics by order in amperes, volts or %", reading)
    if not found:
        raise refusal(
            reading.name,
            "The PQDIF file's harmonic trends hold no values.",
            "Export a period that was recorded.",
        )
    return Recording("log", found, empty=tuple(empty))


def _without_empty(by_order: dict[int, _Pieces]) -> list[int]:
    """Takes out the orders that the meter lists but did not record, unless that is all of them."""
    empty = [order for order, pieces in by_order.items() if not any(len(times) for times, _ in pieces)]
    for order in empty if len(empty) < len(by_order) else ():
        del by_order[order]
    return empty


def _piece(instance: Instance, times: Floats, values: Floats) -> tuple[Floats, Floats]:
    if not len(values):
        return values, values
    if len(times) != len(values):
        raise instance.element.record.damaged("has a trend whose times and values differ in number")
    times = np.round(times + instance.start_s, 3)
    known = (times > -3e9) & (times < LAST_DAY_S)
    return times[known], values[known]


def _order(instance: Instance, all_hertz: Floats, reading: Reading) -> int | None:
    """The order of a trend's instance: 0 if it is not a harmonic, and None if the file does not say."""
    number = instance.element.number(Tag.CHANNEL_GROUP, -1)
    if number < 0 and (hertz := instance.element.number(Tag.CHANNEL_FREQUENCY, -1)) >= 0:
        number = hertz / _nominal_hz(instance, all_hertz, reading)
    return None if number < 0 else int(_whole_orders(np.array([number]), reading)[0])
