"""Waveforms, as tables and as COMTRADE. Expected values are those the samples were made from."""

import datetime as dt
import zipfile

import numpy as np
import pytest

from quietbus._errors import InputError
from quietbus._meters import read_measurement
from quietbus._meters.model import AmbiguousError
from tests.meter_files import DRIVE, DRIVE_THD_PCT, MAINS, comtrade, table, wave

RATE_HZ = 12_800
TIMES = np.arange(1500) / RATE_HZ
AMPERES = np.round(wave(DRIVE, TIMES, 49.8), 4)


def read(text, **options):
    return read_measurement(text.encode(), **options)


def columns(*values):
    return list(zip(*values, strict=True))


def assert_drive(channel, angles=False):
    for order, (rms, degrees) in DRIVE.items():
        assert channel.magnitudes[order - 1] == pytest.approx(rms, rel=1e-3)
        if angles:
            assert channel.angles_deg[order - 1] == pytest.approx(degrees, abs=0.1)
    assert channel.thd_pct == pytest.approx(DRIVE_THD_PCT, abs=0.02)


def tektronix():
    settings = [
        ("Record Length", 1500),
        ("Sample Interval", 1 / RATE_HZ),
        ("Source", "CH1"),
        ("Vertical Units", "A"),
    ]
    settings += [("", "")] * (1500 - len(settings))
    return table(
        [[*setting, "", t - 0.05, x, ""] for setting, t, x in zip(settings, TIMES, AMPERES, strict=True)]
    )


LAYOUTS = {
    "plain": table([("time", "current"), *columns(TIMES, AMPERES)]),
    "milliseconds": table([("Zeit (ms)", "Strom (kA)"), *columns(TIMES * 1e3, AMPERES / 1e3)], ";").replace(
        ".", ","
    ),
    "no unit of time": table([("t", "I"), *columns(TIMES * 1e3, AMPERES)]),
    "rounded times": table([("t (s)", "I (A)"), *columns(TIMES.round(4), AMPERES)]),
    "a gap": table([("t (s)", "I (A)"), *columns(np.delete(TIMES, 700), np.delete(AMPERES, 700))]),
    "an offset": table([("t (s)", "I (A)"), *columns(TIMES, AMPERES + 2048)], " "),
    "clock": table(
        [
            ("Time", "Ia"),
            *columns([dt.datetime(2025, 1, 1, 9) + dt.timedelta(seconds=t) for t in TIMES], AMPERES),
        ]
    ),
    "Unix time": table([("timestamp", "Ia"), *columns(TIMES + 1.7e9, AMPERES)]),
    "numbered": table([("n", "t", "I (A)"), *columns(range(1500), TIMES, AMPERES)]),
    "Tektronix": tektronix(),
    "Rigol": f"X,CH1,Start,Increment,\nSequence,Ampere,-0.05,{1 / RATE_HZ}\n"
    + table(columns(range(1500), AMPERES)),
    "Keysight": "x-axis,1\nsecond,Ampere\n" + table(columns(TIMES, AMPERES)),
    "PicoScope": "Time,Channel A\n(ms),(A)\n\n" + table(columns(TIMES * 1e3, AMPERES)),
    "a bad first time": "t,I\nNaN,1\n" + table(columns(TIMES, AMPERES)),
    "Yokogawa": f"TraceName,Ia\nVUnit,A\nSampleRate,{RATE_HZ}\nDate,2025/01/01\n"
    + table(columns([""] * 1500, AMPERES)),
    "rate in a title": "Sample rate: 12.8 kHz\nCurrent\n" + table(columns(AMPERES)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    measurement = read(LAYOUTS[layout])
    [channel] = measurement.channels
    assert measurement.frequency_hz == pytest.approx(49.8, abs=0.005)
    assert channel.unit == "A"
    assert_drive(channel)


def test_the_sample_rate_is_asked_where_there_are_no_times():
    text = table(columns(AMPERES))
    with pytest.raises(AmbiguousError, match="sample_rate_hz"):
        read(text)
    [channel] = read(text, sample_rate_hz=RATE_HZ).channels
    assert channel.unit is None
    assert_drive(channel)


def test_a_clamp_on_an_oscilloscope():
    times = TIMES + 0.0031
    volts, clamp_mv = wave(MAINS, times, 60.1) / 100, wave(DRIVE, times, 60.1) * 10
    text = table([("Time (s)", "CH1 (V)", "CH2 (mV)"), *columns(TIMES, volts, clamp_mv)])
    voltage, current = read(text, columns={3: "current"}, current_ratio=100, voltage_ratio=100).channels
    assert voltage.fundamental == pytest.approx(230)
    assert_drive(current, angles=True)


@pytest.mark.parametrize(("name", "lead_deg"), [("Vb", 0), ("Vbc", 30)])
def test_angles_start_from_the_phases_own_voltage(name, lead_deg):
    lagged = TIMES - 1 / 150
    own = wave({1: (230, lead_deg)}, lagged, 50)
    text = table(
        [("t", "Va", name, "Ib"), *columns(TIMES, wave(MAINS, TIMES, 50), own, wave(DRIVE, lagged, 50))]
    )
    assert_drive(read(text).channels[2], angles=True)


@pytest.mark.parametrize(("frequency_hz", "count"), [(50, 256), (60, 256), (50, 300), (50, 520)])
def test_records_of_one_or_two_cycles(frequency_hz, count):
    times = TIMES[:count]
    measurement = read(table([("t", "I"), *columns(times, wave(DRIVE, times, frequency_hz))]))
    assert measurement.frequency_hz == pytest.approx(frequency_hz, abs=0.01)
    assert_drive(measurement.channels[0])


def test_a_drifting_frequency_does_not_smear_a_long_record():
    times = np.arange(12_800) / 3200
    drifted = times + 0.0002 * times**2
    assert_drive(read(table([("t", "I"), *columns(times, wave(DRIVE, drifted, 50))])).channels[0])


def test_a_fast_oscilloscope_keeps_high_orders():
    times = np.arange(25_000) / 500_000
    [channel] = read(
        table([("t", "I"), *columns(times, wave({1: (100, 0), 49: (5, 0)}, times, 50))])
    ).channels
    assert channel.magnitudes[48] == pytest.approx(5, rel=1e-4)


def test_no_order_reaches_half_the_sample_rate():
    times = np.arange(200) / 1000
    assert (
        read(table([("t", "I"), *columns(times, wave({1: (9, 0)}, times, 50))])).channels[0].orders[-1] == 9
    )


def test_less_than_a_cycle_is_refused():
    with pytest.raises(InputError, match="shorter than one mains cycle"):
        read(table([("t", "I"), *columns(TIMES[:235], AMPERES[:235])]))


@pytest.mark.parametrize("frequency_hz", [400, 16.7])
def test_aircraft_and_railway_supplies_are_found(frequency_hz):
    times = np.arange(500) / (100 * frequency_hz)
    measurement = read(table([("t (s)", "I"), *columns(times, wave(DRIVE, times, frequency_hz))]))
    assert measurement.frequency_hz == pytest.approx(frequency_hz, rel=1e-4)
    assert_drive(measurement.channels[0])


def test_other_frequencies_must_be_given():
    text = table([("t (s)", "I"), *columns(TIMES, wave(DRIVE, TIMES, 35))])
    with pytest.raises(InputError, match="No channel has a fundamental"):
        read(text)
    assert_drive(read(text, frequency_hz=35).channels[0])


@pytest.mark.parametrize("form", ["ASCII", "BINARY", "BINARY32", "FLOAT32"])
@pytest.mark.parametrize("packing", ["cfg", "DAT", "cff", "zip"])
def test_comtrade(tmp_path, form, packing):
    configuration, data = comtrade(form, count=640, skew_us=40)
    (tmp_path / "a.cfg").write_bytes(configuration)
    (tmp_path / "a.DAT").write_bytes(data)
    heading = f"--- file type: DAT {form}: {len(data)} ---\r\n".encode()
    (tmp_path / "a.cff").write_bytes(b"--- file type: CFG ---\r\n" + configuration + heading + data)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.cfg", configuration)
        archive.writestr("a.dat", data)
    voltage, current = read_measurement(tmp_path / f"a.{packing}").channels
    assert (voltage.unit, voltage.fundamental) == ("V", pytest.approx(230, rel=1e-4))
    assert_drive(current, angles=True)


@pytest.mark.parametrize("half", [0, 1])
def test_half_a_record_asks_for_the_other(tmp_path, half):
    path = tmp_path / ("a.cfg", "a.dat")[half]
    path.write_bytes(comtrade()[half])
    with pytest.raises(InputError, match=r"the \.cfg and the \.dat together"):
        read_measurement(path)


def test_a_record_cut_short_is_not_padded_with_zeros(tmp_path):
    configuration, data = comtrade("BINARY")
    (tmp_path / "a.cfg").write_bytes(configuration)
    (tmp_path / "a.dat").write_bytes(data[: len(data) // 2])
    measurement = read_measurement(tmp_path / "a.cfg")
    assert "only 640 of the 1280" in " ".join(measurement.notes)
    assert_drive(measurement.channels[1])
