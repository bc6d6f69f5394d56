"""The Python interface to measurements: judging a log, and putting a measurement into a study."""

import os
from collections.abc import Sequence
from typing import Any, Literal

from .._loading import Source, load
from .._measured.apply import AppliedMeasurement, applied
from .._measured.compare import MeasuredAndCalculated, compared
from .._measured.judge import Basis, LogVerdict, judgement
from .._measured.reading import Use
from .._meters import opened
from .._meters.summary import declared, named_channel, narrowed


def judge_log(
    source: str | os.PathLike[str] | bytes,
    standard: str,
    *,
    kv: float | None = None,
    short_circuit_ratio: float | None = None,
    demand_current_a: float | None = None,
    channel: str | None = None,
    **options: Any,
) -> LogVerdict:
    """Judges every phase of a meter's log by a standard's percentiles.

    source: the path or the bytes of the log.
    standard: a key such as "en50160" or "ieee519-2022".
    kv: the nominal line-to-line voltage at the meter, in kV, where the limits depend on it.
    short_circuit_ratio: Isc/IL. Without it, currents are not judged.
    demand_current_a: IL in amperes, by default the log's highest fundamental.
        Under IEEE 1547, the rated current.
    channel: only the channels with this in their name.
    options: the keywords of `read_measurement`, such as `start`, `end` and `current_ratio`.

    Returns the `judgement` of `quietbus read --judge --json`. Its `passes` is True, False, or None where
    something that could fail was not judged. Its `notes` end with those on reading the file.
    """
    recording, reading, selection = opened(source, **options)
    basis = Basis(standard, kv, short_circuit_ratio, demand_current_a)
    found = judgement(narrowed(recording, channel), selection, basis)
    return {**found, "notes": [*found["notes"], *reading.notes]}


def apply_measurement(
    study: Source,
    source: str | os.PathLike[str] | bytes,
    *,
    bus: str,
    channel: str | None = None,
    quantity: Literal["current", "voltage"] | None = None,
    element: str = "measured",
    with_plant: bool = False,
    switched_on: Sequence[str] = (),
    kw: float | None = None,
    dpf: float | None = None,
    sine_reference: bool = False,
    without_triplens: bool = False,
    **options: Any,
) -> AppliedMeasurement:
    """Puts a measured current into a copy of a study as a load, or a measured voltage as its background.

    source: the path or the bytes of the meter's file.
    bus: where it was measured.
    channel: its name, or a part that only it has. By default, the first phase current, or else the first.
    quantity: what the channel is, where the file does not say.
    element: the drive or harmonic source that a current replaces, or the name of a new one.
    with_plant: the current is the bus's incomer's, or the voltage is with the plant running, so the load's
        or the supply's own share is worked back.
        Otherwise it is of the load's feeder, or the unloaded supply.
    switched_on: the capacitors and filters that were in service meanwhile, for `with_plant`.
    kw, dpf: the load's power in kW and its displacement factor (0 to 1). By default, as measured on its
        feeder, or else as in the study.
    sine_reference: a table's angles are of sines, not cosines.
    without_triplens: leave out orders 3, 6, 9 and so on.
    options: the keywords of `read_measurement`, such as `statistic` and `current_ratio`.

    Returns `study`, a `sentence` on what changed, `notes`, `warnings`, and for `with_plant` a `comparison`.
    """
    plain = load(study)
    recording, reading, selection = opened(source, **options)
    recording = declared(recording, quantity)
    use = Use(
        bus=bus,
        with_plant=with_plant,
        switched_on=(switched_on,) if isinstance(switched_on, str) else tuple(switched_on),
        element=element,
        kw=kw,
        dpf=dpf,
        sine_reference=sine_reference,
        without_triplens=without_triplens,
    )
    found = applied(plain, recording, named_channel(recording, channel), selection, use, reading.name)
    return {**found, "notes": [*found["notes"], *reading.notes]}


def compare_measurements(study: Source) -> list[MeasuredAndCalculated]:
    """Each measurement that a study keeps, order by order beside what the study calculates there."""
    return compared(load(study))
