"""PQDIF files of our own writing. Expected values are those that were written, or by hand."""

import contextlib
import random
import struct

import numpy as np
import pytest

from quietbus import InputError, read_measurement
from tests import pqdif_files as pq
from tests.meter_files import DRIVE, DRIVE_THD_PCT, MAINS, wave

TIME = ("time", "s", "instant", 1)
REGULAR = ("time", "s", "instant", 4)
SOURCE = pq.source(
    pq.definition("Ia H", "trend", "current", 1, TIME, ("avg", "A", "groups", 1), ("max", "A", "groups", 1)),
    pq.definition("Ia THD", "trend", "current", 1, TIME, ("avg", "%", "thd", 1)),
    pq.definition("Va H", "trend", "voltage", 1, TIME, ("avg", "%", "spectra", 1)),
    pq.definition("Va", "trend", "voltage", 1, TIME, ("avg", "V", "rms", 1)),
    pq.definition("Va wave", "waveform", "voltage", 1, REGULAR, ("val", "V", "instant", 3)),
    pq.definition("Ia wave", "waveform", "current", 1, REGULAR, ("val", "A", "instant", 3)),
    pq.definition("Ia IH", "trend", "current", 1, TIME, ("avg", "A", "groups", 1)),
    pq.definition(
        "Ia FFT", "response", "current", 1, ("val", "Hz", "spectra", 1), ("val", "A", "spectra", 1)
    ),
)


def trends(start_s, first_a):
    times = pq.shared(0, 0)
    return pq.observation(
        start_s,
        pq.instance(0, pq.values([0, 600]), pq.values([first_a] * 2), pq.values([500, 500]), order=1),
        pq.instance(0, times, pq.values([0.3 * first_a] * 2), pq.values([90, 90]), order=5),
        pq.instance(0, times, pq.values([0.4 * first_a] * 2), pq.values([120, 120]), order=7),
        pq.instance(1, times, pq.values([50, 50])),
        pq.instance(2, times, pq.values([3, 3]), hertz=250.0),
        pq.instance(2, times, pq.values([9, 9]), hertz=275.0),
        pq.instance(3, times, pq.values([230 * np.hypot(1, 0.03)] * 2)),
        pq.instance(6, times, pq.values([1, 1]), order=5),
    )


def waveform(start_s, factor=1):
    times = np.arange(128) / 1600
    return pq.observation(
        start_s,
        pq.instance(4, pq.values([1, 128, 1 / 1600]), pq.values(wave(MAINS, times, 50) * 50, "int16", 0.02)),
        pq.instance(5, pq.shared(0, 0), pq.values(wave(DRIVE, times, 50) * 50, "int16", factor * 0.02 / 80)),
    )


SPECTRUM = pq.observation(0, pq.instance(7, pq.values([0, 50, 75, 250]), pq.values([1, 100, 9, 20])))
RECORDS = [SOURCE, pq.settings(50, {5: (400, 5)}), trends(0, 100), waveform(60), trends(1200, 200), SPECTRUM]


@pytest.mark.parametrize("packed", [True, False])
def test_trends_are_joined_across_observations(packed):
    measurement = read_measurement(pq.chain(RECORDS, packed), statistic="mean")
    mean, voltage, highest = measurement.channels
    assert (measurement.kind, mean.name, mean.orders) == ("log", "Ia H avg", (1, 5, 7))
    assert (*mean.magnitudes, mean.thd_pct, mean.file_thd_pct) == pytest.approx((150, 45, 60, 50, 50))
    assert (voltage.unit, voltage.magnitudes, voltage.fundamental) == ("%", (100, 3), pytest.approx(230))
    assert highest.magnitudes == (500, 90, 120)
    assert "left out: Ia IH." in " ".join(measurement.notes)


def test_times_start_from_each_observation():
    assert read_measurement(pq.chain(RECORDS), at="2025-03-17T00:30").channels[0].fundamental == 200


def test_other_records_are_named_and_can_be_chosen():
    data = pq.chain([*RECORDS, waveform(120, factor=2)])
    assert "record 1 of the file's 4" in read_measurement(data).notes[0]
    assert read_measurement(data, record=2).channels[0].magnitudes == (100, 20)
    for record, first_a in ((3, 200), (4, 400)):
        current = read_measurement(data, record=record).channels[1]
        found = current.fundamental, current.thd_pct, current.angles_deg[0]
        assert found == pytest.approx((first_a, DRIVE_THD_PCT, -20), rel=1e-3)
    with pytest.raises(InputError, match="from 1 to 4"):
        read_measurement(data, record=5)


def test_currents_sampled_at_another_rate_keep_their_angles():
    fast, slow = np.arange(512) / 6400, np.arange(128) / 1600
    volts = pq.instance(4, pq.values([1, 512, 1 / 6400]), pq.values(wave(MAINS, fast, 50)))
    amperes = pq.instance(5, pq.values([1, 128, 1 / 1600]), pq.values(wave(DRIVE, slow, 50)))
    voltage, current = read_measurement(pq.chain([SOURCE, pq.observation(0, volts, amperes)])).channels
    assert (voltage.orders[-1], current.fundamental, current.angles_deg[0]) == pytest.approx((50, 200, -20))


def looped():
    data = bytearray(pq.chain(RECORDS))
    second = struct.unpack_from("<I", data, 40)[0]
    struct.pack_into("<I", data, second + 40, second)
    return bytes(data)


def nested_in_itself():
    entry = pq.guid(0x3D786F91) + bytes([1, 0, 0, 0]) + struct.pack("<II", 0, 0)
    return pq.chain([SOURCE, (0x8973861A, struct.pack("<I", 1000) + entry * 1000)])


BROKEN = {
    "Record 7 is cut short": lambda: pq.chain(RECORDS)[:-9],
    "Record 7 cannot be unpacked": lambda: pq.chain(RECORDS)[:-9] + bytes(9),
    "leads back": looped,
    "hold one another": nested_in_itself,
    "100,000 records": lambda: pq.chain([(0, b"")] * 100_000, packed=False),
    "200 MB": lambda: pq.chain([(0, bytes(10_000_000))] * 21),
    "50 million": lambda: pq.chain(
        [SOURCE, pq.observation(0, pq.instance(4, pq.values([1, 4e9, 1]), pq.values([1])))]
    ),
    "does not define": lambda: pq.chain([trends(0, 100)]),
    "shares a series": lambda: pq.chain(
        [SOURCE, pq.observation(0, pq.instance(4, pq.shared(7, 0), pq.values([1])))]
    ),
    "no harmonic trends": lambda: pq.chain([SOURCE]),
}


@pytest.mark.parametrize("reason", BROKEN)
def test_a_broken_file_is_refused_by_name(tmp_path, reason):
    (tmp_path / "site.pqd").write_bytes(BROKEN[reason]())
    with pytest.raises(InputError, match=f"^site.pqd: .*{reason}"):
        read_measurement(tmp_path / "site.pqd")


@pytest.mark.parametrize("seed", range(3))
def test_a_mutated_file_is_read_or_refused(seed):
    chance = random.Random(seed)
    whole = pq.chain(RECORDS, packed=False)
    words = [bytes(4), b"\xff" * 4, b"\xff\xff\xff\x7f", b"\1\0\0\0", b"\0\0\xf8\x7f", b"\0\0\xf0\xff"]
    read = 0
    for _ in range(150):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 6)):
            place = chance.randrange(16, len(data) - 4, 4)
            data[place : place + 4] = chance.choice([*words, chance.randbytes(4)])
        with contextlib.suppress(InputError):
            measurement = read_measurement(bytes(data), record=seed + 1)
            assert all(np.isfinite(channel.magnitudes).all() for channel in measurement.channels)
            read += 1
    assert 15 < read < 150
