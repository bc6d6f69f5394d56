"""Seeded random inputs: spectra come back from their waveforms, and no bytes crash a reader."""

import contextlib
import dataclasses
import json
import random

import numpy as np
import pytest

from quietbus._errors import InputError
from quietbus._meters import measurement_of, read_measurement
from quietbus._meters.files import read_recording
from quietbus._meters.model import Options, Reading
from quietbus._meters.summary import Selection
from tests.meter_files import DRIVE, comtrade, stamps, table, wave, wide_log, workbook


@pytest.mark.parametrize("seed", range(40))
def test_random_spectra_are_recovered(seed):
    rng = np.random.default_rng(seed)
    frequency_hz = rng.choice([50, 60]) + rng.uniform(-1, 1)
    rate_hz = rng.choice([3200, 6400, 7680, 10_000, 25_600])
    times = np.arange(int(rng.uniform(2, 14) * rate_hz / frequency_hz)) / rate_hz
    possible = np.arange(2, min(50, int(rate_hz / frequency_hz / 2) - 1) + 1)
    spectrum = {int(h): (rng.uniform(0, 250 / h), rng.uniform(-180, 180)) for h in rng.choice(possible, 8)}
    spectrum[1] = (100, 0)
    samples = wave(spectrum, times + rng.uniform(0, 1), frequency_hz) + rng.uniform(-50, 50)
    samples += rng.normal(0, 0.05, len(times))

    measurement = read_measurement(table([("t", "I"), *zip(times, samples, strict=True)]).encode())
    [channel] = measurement.channels
    assert measurement.frequency_hz == pytest.approx(frequency_hz, abs=0.005)
    assert channel.orders[-1] * frequency_hz < rate_hz / 2
    found = np.array(channel.magnitudes) * np.exp(1j * np.radians(channel.angles_deg))
    made = [spectrum.get(h, (0, 0)) for h in channel.orders]
    assert found == pytest.approx([rms * np.exp(1j * np.radians(degrees)) for rms, degrees in made], abs=0.1)


TIMES = np.arange(70) / 1600
LOG = [["Time", "I1 (A)", "THD I1", "I1 H1", "I1 H5"], *([stamp, 9, 20, 8, 1.6] for stamp in stamps(5))]
SAMPLES = {
    "spectrum": {
        "a.csv": b"Site,1\nOrder,I (A),Angle,%\nFund.,250,0,100\n5th,50.5,-30,20.2\n7,20,9,8\nTHD,21\n"
    },
    "across": {"a.txt": b"f (Hz)\t50\t250\t350\nU [kV]\t1,5\t0,1\t0,02\n"},
    "log": {"a.csv": table(LOG).encode()},
    "wide": {"a.txt": wide_log(3, columns=48)},
    "waveform": {
        "a.csv": table([("t", "I"), *zip(TIMES, wave(DRIVE, TIMES, 50).round(), strict=True)]).encode()
    },
    "ascii": dict(zip(("a.cfg", "a.dat"), comtrade(rate_hz=1600, count=70), strict=True)),
    "binary": dict(zip(("a.cfg", "a.dat"), comtrade("FLOAT32", rate_hz=1600, count=70), strict=True)),
    "workbook": {"a.xlsx": workbook({"S": [["h", "A"], [1, 9], [5, 2]]})},
}
PIECES = [
    *(bytes([byte]) for byte in b'\n\r\t ,;"|-.0159%:/e\0\xff'),
    *(
        b"nan",
        b"inf",
        b"1e999",
        b"1e-320",
        b"9" * 30,
        b"1,234",
        b"H5",
        b"Order",
        b"\n\n",
        b"0,0",
        b"\xff\xfe",
    ),
    *(b"31/02/2025", b"99:99", b"0000-00-00", "²".encode(), "٣".encode(), "§".encode(), b"99999999"),
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [rng.choice(PIECES), rng.choice(PIECES), b"", rng.randbytes(3), data[at // 2 : at]]
        )
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 1, 3, 20, len(data)]) :]
    return data


def read_or_refuse(files):
    reading = Reading("a", Options())
    with contextlib.suppress(InputError):
        measurement = measurement_of(read_recording(files, reading), reading, Selection())
        json.dumps(dataclasses.asdict(measurement), allow_nan=False)
        return measurement
    return None


@pytest.mark.parametrize("sample", SAMPLES)
def test_damaged_files_raise_only_our_own_error(sample):
    rng = random.Random(sample)
    assert read_or_refuse(SAMPLES[sample]) is not None
    for _ in range(150):
        files = dict(SAMPLES[sample])
        name = rng.choice(list(files))
        files[name] = mutated(files[name], rng)
        read_or_refuse(files)


def test_random_bytes_raise_only_our_own_error():
    rng = random.Random(0)
    for _ in range(300):
        assert read_or_refuse({"a": rng.randbytes(rng.randrange(200))}) is None
        read_or_refuse({"a": b"".join(rng.choices(PIECES, k=rng.randrange(60)))})
