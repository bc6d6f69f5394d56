"""The logical layer of PQDIF (IEEE 1159.3): channels, and the values of their series.

A data source record defines channels, and each channel's series: times, minima, means and so on. An
observation record holds instances of those channels.
"""

from dataclasses import dataclass

import numpy as np

from quietbus._meters.headings import printable
from quietbus._meters.model import MAX_CELLS, MAX_VALUE, Floats, Reading, too_large
from quietbus._meters.pqdif_records import Collection, Tag, records
from quietbus._meters.stamps import LAST_DAY_S

# The standard's identifiers. A GUID is given by its first 32 bits.
TIME = 0xC690E862
_QUANTITIES = {1: "voltage", 2: "current"}
_PHASES = {1: "1", 2: "2", 3: "3", 4: "n", 5: "12", 6: "23", 7: "31", 8: "n", 9: "n"}
_SCALED, _INCREMENTS = 2, 4
_ABSOLUTE_TIME, _CYCLES = 1, 3
VOLTS_OR_AMPERES = (6, 7)


@dataclass(frozen=True)
class SeriesDefinition:
    value_type: int
    units: int
    characteristic: int
    storage: int


@dataclass(frozen=True)
class Definition:
    name: str
    form: int
    quantity: str | None
    phase: str | None
    series: tuple[SeriesDefinition, ...]
    #: The name of the meter.
    source: str


@dataclass(frozen=True)
class Instance:
    """One channel in one observation."""

    definition: Definition
    element: Collection
    #: The series of every channel in the observation, which may share their values.
    neighbours: list[list[Collection]]
    series: list[Collection]
    start_s: float
    nominal_hz: float
    #: From the monitor's side of its transducer to the system's.
    ratio: float

    @property
    def defined(self) -> tuple[SeriesDefinition, ...]:
        """The definitions of its series. Writers leave the last ones out where they have no values."""
        return self.definition.series[: len(self.series)]


@dataclass
class Values:
    """Decodes series, within the limit on values: a few bytes can stand for any number of them."""

    name: str
    room: int = MAX_CELLS

    def spend(self, count: float) -> None:
        if not 0 <= count <= self.room:
            raise too_large(self.name)
        self.room -= int(count)

    def of(self, instance: Instance, index: int) -> Floats:
        record, own = instance.element.record, instance.definition.series[index]
        holder = instance.series[index]
        for _ in range(4):
            if (channel := holder.whole(Tag.SHARED_CHANNEL)) < 0:
                break
            try:
                holder = instance.neighbours[channel][holder.whole(Tag.SHARED_SERIES, MAX_CELLS)]
            except IndexError:
                raise record.damaged("shares a series that it does not have") from None
        if (values := holder.numbers(Tag.SERIES_VALUES)) is None:
            raise record.damaged("has a series with no values")
        if own.storage & _INCREMENTS:
            values = self._increments(values, holder)
        self.spend(len(values))
        if own.storage & (_SCALED | _INCREMENTS):
            scale = holder.number(Tag.SERIES_SCALE, 1) if own.storage & _SCALED else 1
            values = values * scale + holder.number(Tag.SERIES_OFFSET, 0)
        if own.units in VOLTS_OR_AMPERES:
            values = values * instance.ratio
        return np.where(np.abs(values) < MAX_VALUE, values, np.nan)

    def _increments(self, values: Floats, holder: Collection) -> Floats:
        """A regular series from its count of rates, then each rate's number of points and step."""
        if len(values) < 3 or not 1 <= values[0] <= (len(values) - 1) // 2:
            raise holder.record.damaged("has a regular series with no steps")
        counts, steps = values[1 : 1 + 2 * int(values[0])].reshape(-1, 2).T
        if not (counts >= 0).all() or counts.sum() > self.room:
            raise too_large(self.name)
        each = np.repeat(steps, counts.astype(int))
        return np.asarray(np.cumsum(each) - each)

    def times(self, instance: Instance) -> Floats | None:
        """Seconds from the observation's start."""
        for index, own in enumerate(instance.defined):
            if own.value_type == TIME:
                values = self.of(instance, index)
                if own.units == _CYCLES:
                    return values / instance.nominal_hz if instance.nominal_hz else None
                return values - instance.start_s if own.units == _ABSOLUTE_TIME else values
        return None


def _definitions(source: Collection) -> list[Definition]:
    tags = (Tag.VALUE_TYPE, Tag.UNITS, Tag.CHARACTERISTIC, Tag.STORAGE_METHOD)
    meter = printable(source.text(Tag.SOURCE_NAME))
    return [
        Definition(
            printable(channel.text(Tag.CHANNEL_NAME)) or f"Channel {number}",
            channel.whole(Tag.QUANTITY_TYPE),
            _QUANTITIES.get(channel.whole(Tag.QUANTITY_MEASURED)),
            _PHASES.get(channel.whole(Tag.PHASE)),
            tuple(
                SeriesDefinition(*(series.whole(tag, 0) for tag in tags))
                for series in channel.members(Tag.SERIES_DEFINITIONS)
            ),
            meter,
        )
        for number, channel in enumerate(source.members(Tag.CHANNEL_DEFINITIONS), 1)
    ]


def _ratios(settings: Collection) -> dict[int, float]:
    """By channel definition, the factor that the monitor's settings say is still to be applied."""
    ratios = {}
    for channel in settings.members(Tag.CHANNEL_SETTINGS):
        ratio = 1.0
        if settings.whole(Tag.USE_TRANSDUCER, 0):
            ratio *= (channel.number(Tag.SYSTEM_SIDE_RATIO, 1) or 1) / (
                channel.number(Tag.MONITOR_SIDE_RATIO, 1) or 1
            )
        if settings.whole(Tag.USE_CALIBRATION, 0):
            ratio *= channel.number(Tag.CALIBRATION_RATIO, 1) or 1
        ratios[channel.whole(Tag.DEFINITION_INDEX)] = ratio
    return ratios


def read_observations(data: bytes, reading: Reading) -> list[list[Instance]]:
    """The instances of currents and voltages in each observation."""
    definitions: list[Definition] = []
    ratios: dict[int, float] = {}
    nominal_hz = 0.0
    observations = []
    for record in records(data, reading.name):
        if record.kind == Tag.DATA_SOURCE:
            definitions, ratios = _definitions(record.root()), {}
        elif record.kind == Tag.MONITOR_SETTINGS:
            settings = record.root()
            ratios, nominal_hz = _ratios(settings), settings.number(Tag.NOMINAL_FREQUENCY, 0)
        elif record.kind == Tag.OBSERVATION:
            root = record.root()
            start_s = root.number(Tag.TIME_START, 0)
            if not -3e9 < start_s < LAST_DAY_S:
                raise record.damaged("starts at no possible time")
            channels = root.members(Tag.CHANNEL_INSTANCES)
            neighbours = [channel.members(Tag.SERIES_INSTANCES) for channel in channels]
            hertz = reading.options.frequency_hz or (nominal_hz if 10 <= nominal_hz <= 1000 else 0)
            instances = []
            for channel, series in zip(channels, neighbours, strict=True):
                index = channel.whole(Tag.DEFINITION_INDEX)
                if not 0 <= index < len(definitions):
                    raise record.damaged("has a channel that the file does not define")
                if definitions[index].quantity:
                    ratio = ratios.get(index, 1.0)
                    instances.append(
                        Instance(definitions[index], channel, neighbours, series, start_s, hertz, ratio)
                    )
            observations.append(instances)
    return observations
