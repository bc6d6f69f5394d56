"""A measured channel into a study: a current as a load, a voltage as the supply's background."""

from dataclasses import replace
from typing import TypedDict

from .._circuit.arrays import phase_v
from .._elements import TYPES
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._fields.values import nearest
from .._meters.model import UNIT_OF, Recording, Series
from .._meters.summary import Selection, channel_of, in_own_unit, selected
from .._network.network import Network
from .._network.solution import Solution
from .._study.check import checked
from .._study.fitted import as_is
from .._study.measured import MOST_MEASUREMENTS
from .._study.topology import in_service
from .background import as_background
from .change import WorkedBack
from .compare import at_given_angles
from .load import as_load
from .reading import Measured, Use, measured_phasors, refusal, rows

_MOST_NAME = 100


class AppliedMeasurement(TypedDict):
    """A study with a measurement in it."""

    study: Study
    sentence: str
    #: Where the meter saw the running plant.
    comparison: WorkedBack | None
    #: What was assumed or left out.
    notes: list[str]
    #: Signs that the measurement is of another plant or bus, or lacks a ratio.
    warnings: list[str]


def banks(study: Study) -> list[Json]:
    return [element for element in study["elements"] if TYPES[element["type"]].is_bank]


def applied(
    study: Study, recording: Recording, channel: int, selection: Selection, use: Use, file: str
) -> AppliedMeasurement:
    """The checked study with one channel of a recording in it, and a record of what was measured."""
    _check(study, use)
    series = selected(recording.series[channel], selection)
    if series.quantity is None:
        problem = "The file does not say whether this is a current or a voltage."
        raise refusal("channel", problem, "Give its quantity.", series.name)
    is_load = series.quantity == "current"
    notes: list[str] = []
    spectrum = channel_of(in_own_unit(series) if is_load else series, selection.statistic)
    measured = measured_phasors(spectrum, series, use, is_load, notes)
    change = (as_load if is_load else as_background)(study, measured, use, notes)

    voltage = _voltage_beside(recording, series, selection) if is_load else series
    warnings = _mismatches(recording, voltage, study, use.bus)
    state = _state(study, use, is_load)
    records = [{**_record(series, measured, use.bus, file), **state, "applied": True}]
    if is_load and not use.with_plant:
        records[0]["element"] = use.element
    if is_load and voltage and not warnings:
        # Nothing is fitted to this voltage, so it checks the study.
        own = channel_of(voltage, selection.statistic)
        if own.thd_pct and max(own.magnitudes[1:]) > 1e-3 * own.magnitudes[0]:
            phasors = measured_phasors(own, voltage, replace(use, without_triplens=False), False, [])
            records.append({**_record(voltage, phasors, use.bus, file), **state})
    changed = checked(_with_records(change.study, records))
    # What cannot be solved, such as triplens with no neutral, is refused before the study changes.
    Solution(Network(at_given_angles(changed)))
    return AppliedMeasurement(
        study=changed,
        sentence=f"{change.sentence}, with {change.orders} harmonic order{'s' * (change.orders > 1)}.",
        comparison=change.comparison,
        notes=notes,
        warnings=warnings,
    )


def _check(study: Study, use: Use) -> None:
    findings = [
        Finding(
            key, "This is out of range.", f"Give a number above 0 and up to {high:g}.", shown(value), (key,)
        )
        for key, value, high in (("kw", use.kw, 1e7), ("dpf", use.dpf, 1))
        if value is not None and not (isinstance(value, int | float) and 1e-3 < value <= high)
    ]
    names = [bank["id"] for bank in banks(study)]
    findings += [
        Finding(
            "switched_on", "The study has no such capacitor or filter.", nearest(name, names), shown(name)
        )
        for name in use.switched_on
        if name not in names
    ]
    if use.bus not in (live := Network(study).buses):
        remedy = nearest(str(use.bus), list(live))
        findings.append(
            Finding("bus", "This is not a live bus of the study.", remedy, shown(use.bus), ("bus",))
        )
    if findings:
        raise InputError(findings)


def _voltage_beside(recording: Recording, current: Series, selection: Selection) -> Series | None:
    """The voltage that was recorded with a current: of its own phase, if the file has that."""
    voltages = [each for each in recording.series if each.quantity == "voltage" and each.phase != "n"]
    own = [each for each in voltages if each.name == current.angle_reference or each.phase == current.phase]
    return selected((own or voltages)[0], selection) if voltages else None


def _mismatches(recording: Recording, voltage: Series | None, study: Study, bus: str) -> list[str]:
    found = []
    if recording.frequency_hz and abs(recording.frequency_hz / study["frequency_hz"] - 1) > 0.05:
        found.append(
            f"The measurement is at {recording.frequency_hz:.1f} Hz, "
            f"the study at {study['frequency_hz']:g} Hz."
        )
    if voltage and (measured_v := channel_of(voltage, "mean").fundamental):
        kv = next(each["kv"] for each in study["buses"] if each["id"] == bus)
        if all(abs(measured_v / volts - 1) > 0.1 for volts in (phase_v(kv), 1000 * kv)):
            found.append(
                f"{voltage.name} measures {measured_v:.0f} V, but {shown(bus)} is at {kv:g} kV. "
                "Check the bus and the ratios."
            )
    return found


def _state(study: Study, use: Use, is_load: bool) -> Json:
    """A record's fields on what was in service. Beside a load's feeder, that is as in the study."""
    on = use.switched_on if use.with_plant else [bank["id"] for bank in banks(study) if in_service(bank)]
    if not (is_load or use.with_plant):
        return {"running": False}
    # A filter that a design added, but that was not switched on, did not exist yet.
    bare = {element["id"]: element for element in as_is(study)["elements"]}
    idle = {bank["id"] for bank in banks(study)} - set(on)
    had_remedies = any(bare.get(e["id"]) != e for e in study["elements"] if e["id"] not in idle)
    return {**({"switched_on": list(on)} if on else {}), **({"with_remedies": True} if had_remedies else {})}


def _record(series: Series, measured: Measured, bus: str, file: str) -> Json:
    phasors = (
        measured.phasors if measured.has_angles else {h: complex(abs(x)) for h, x in measured.phasors.items()}
    )
    return {
        "bus": bus,
        "quantity": series.quantity,
        "unit": "%" if measured.is_percent else UNIT_OF[series.quantity or ""],
        "harmonics": rows(phasors),
        **({"fundamental": float(f"{measured.fundamental:.6g}")} if measured.fundamental else {}),
        "file": file[:_MOST_NAME],
        "channel": series.name[:_MOST_NAME],
    }


def _with_records(study: Study, records: list[Json]) -> Study:
    """A new measurement of the same thing takes the old one's place."""

    def place(record: Json) -> tuple[object, ...]:
        return record["bus"], record["quantity"], record.get("element"), record.get("running", True)

    kept = {place(record): record for record in (*study.get("measured", ()), *records)}
    return {**study, "measured": list(kept.values())[-MOST_MEASUREMENTS:]}
