"""Files that invite a misreading, and others of each kind. Expected values are those they were made from."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from quietbus import InputError, read_measurement
from tests.meter_files import DRIVE, DRIVE_THD_PCT, MAINS, comtrade, stamps, table, wave, workbook

FILES = Path(__file__).parent / "files"
TIMES = np.arange(3200) / 3200
AMPERES = wave(DRIVE, TIMES, 50)
NOISE = np.random.default_rng(1).normal(0, 0.3, 3200)


def read(rows, **options):
    return read_measurement(table(rows).encode(), **options)


def capture(samples, times=TIMES, **options):
    cells = ["" if np.isnan(sample) else sample for sample in samples]
    return read([("t (s)", "I (A)"), *zip(times, cells, strict=False)], **options)


def log(headings, values, **options):
    return read([("Time", *headings), *([stamp, *values] for stamp in stamps(6))], **options)


def record(folder, configuration, data):
    (folder / "a.cfg").write_bytes(configuration)
    (folder / "a.dat").write_bytes(data)
    return read_measurement(folder / "a.cfg")


@pytest.mark.parametrize(
    ("file", "name", "fundamental", "thd_pct", "note"),
    [
        ("signed_log.csv", "U1 [V]", 230, 7.21, "marks the direction"),
        ("gaps.cfg", "IA", 100, 20, "3 stretches"),
        ("missing_padded.cfg", "IA", 100, 22.36, "3 of IA"),
        ("missing_1991.cfg", "IA", 100, 22.36, "3 of IA"),
        ("missing_empty.cfg", "IA", 100, 22.36, "3 of IA"),
        ("trip.cfg", "IA", 100, 20, "steady part from 0.000 to 0.3"),
        ("dotted_name.csv", "voltageSource.i", 100, 20, ""),
        ("offset_tables.csv", "Ia [A]", 500, 22.36, ""),
        ("offset_tables.csv", "Ia norm [%]", None, 22.36, ""),
        ("repeated_orders.csv", "I1", 100, 22.36, "start again"),
        ("repeated_orders.csv", "I1 (run 2)", 200, 22.36, "start again"),
        ("ordinal_words.csv", "Harmonics", None, 37.42, "same unit as order 1"),
        ("percent_log.csv", "I1 [%]", 200, 30, ""),
        ("zero_orders.csv", "I1 [%]", 17, 0, "0.00 % against 19.00 %"),
        ("na_first_time.csv", "Current (A)", 100, 20, "without a time"),
        ("bad_count.cfg", "IA", 100, 20, ""),
        ("no_colon.cff", "IA", 100, 20, ""),
    ],
)
def test_files(file, name, fundamental, thd_pct, note):
    measurement = read_measurement(FILES / file)
    [channel] = (channel for channel in measurement.channels if channel.name == name)
    assert (channel.fundamental or 0) == pytest.approx(fundamental or 0, rel=1e-3)
    assert channel.thd_pct == pytest.approx(thd_pct, abs=0.01)
    assert note in " ".join(measurement.notes)


@pytest.mark.parametrize("stated", [None, 50])
@pytest.mark.parametrize(("file", "fundamental"), [("ripple_16hz.csv", 10.75), ("pwm.csv", 134.4)])
def test_ripple_does_not_hide_the_fundamental(file, fundamental, stated):
    measurement = read_measurement(FILES / file, frequency_hz=stated)
    found = measurement.frequency_hz, measurement.channels[0].fundamental
    assert found == pytest.approx((50, fundamental), rel=1e-3)
    assert "rms value differs from the samples'" in " ".join(measurement.notes)


def test_pick_up_is_pointed_out_and_noise_refused():
    assert "noise on an open input" in " ".join(read_measurement(FILES / "noise.cfg").notes)
    for count in (140, 200, 400, 3200):
        with pytest.raises(InputError, match="No channel has a fundamental"):
            capture(NOISE[:count])


CHANGED = {
    "a trip": AMPERES * (TIMES < 0.113) + NOISE,
    "a start": AMPERES * (TIMES > 0.807) + NOISE,
    "a start and a stop": AMPERES * (abs(TIMES - 0.5) < 0.1) + NOISE,
    "a fault, then a trip": np.select(
        [TIMES < 0.105, TIMES < 0.305], [AMPERES, wave({1: (9000, 0)}, TIMES, 50)]
    ),
    "a trip that leaves pick-up": np.where(TIMES < 0.2, AMPERES, wave({1: (0.5, 0)}, TIMES, 50)),
    "a step of load": AMPERES * np.where(TIMES < 0.31, 0.5, 1),
    "a splice": np.where(TIMES < 0.5, AMPERES, wave(DRIVE, TIMES + 0.004, 50)),
    "an unknown marker": np.where(abs(TIMES - 0.5) < 0.0005, -9999, AMPERES),
    "most samples missing": np.where(TIMES < 0.3, AMPERES, np.nan),
}


@pytest.mark.parametrize("change", CHANGED)
def test_the_steady_part_is_used_and_named(change):
    measurement = capture(CHANGED[change])
    [channel] = measurement.channels
    assert (channel.fundamental, channel.thd_pct) == pytest.approx((200, DRIVE_THD_PCT), rel=2e-3)
    assert "steady part from" in " ".join(measurement.notes)


def test_a_trip_in_the_last_cycle_of_a_brief_record():
    [channel] = capture((AMPERES * (TIMES < 0.086))[:320]).channels
    assert (channel.fundamental, channel.thd_pct) == pytest.approx((200, DRIVE_THD_PCT), rel=1e-4)


@pytest.mark.parametrize("jump_s", [7.013, -0.25])
def test_captures_in_one_table_are_not_joined(jump_s):
    times = TIMES[:1600] + jump_s * (TIMES[:1600] >= 0.25)
    [channel] = capture(wave(DRIVE, times + 0.003 * (TIMES[:1600] >= 0.25), 50), times).channels
    assert (channel.fundamental, channel.thd_pct) == pytest.approx((200, DRIVE_THD_PCT), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("voltageSource.i", "current"),
        ("currentSensor.v", "voltage"),
        ("plant.currentSource.p.v [V]", "voltage"),
        ("V(current_sense)", "voltage"),
        ("currentProbe/voltage", "voltage"),
    ],
)
def test_a_simulators_variable_is_what_its_symbol_says(name, quantity):
    assert read([("time", name), *zip(TIMES[:200], AMPERES, strict=False)]).channels[0].quantity == quantity


@pytest.mark.parametrize("first", [[("n/a", 1)] * 9, [("n/a", "n/a")], [("#N/A", 1)], [("-", 1), ("", 1)]])
def test_rows_with_no_time_do_not_become_the_headings(first):
    rows = [("Time (s)", "Current (kA)"), *first, *zip(TIMES[:200], AMPERES / 1000, strict=False)]
    assert read(rows).channels[0].fundamental == pytest.approx(200)


def test_formulas_with_no_saved_value_are_named():
    with pytest.raises(InputError, match="formulas with no saved value: B3, B5"):
        read_measurement(FILES / "uncached_formulas.xlsx")
    rows = [("Time", "I1 H1 (A)", "I1 H5 (A)", "I1 H7 (A)"), *((t, 100, 20, "=C2/2") for t in stamps(3))]
    notes = " ".join(read_measurement(workbook({"Log": rows})).notes)
    assert "no saved value: D2, D3, D4" in notes
    assert "left out, at order 7 of I1 (A)" in notes


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Time", lambda hours: dt.timedelta(hours=hours)),
        ("Elapsed", lambda hours: f"{hours}:00:00"),
        ("Elapsed", lambda hours: f"{hours // 24} days {hours % 24:02}:00:00"),
        ("Elapsed time (min)", lambda hours: hours * 60),
        ("Time [h]", lambda hours: hours),
    ],
)
def test_elapsed_time_is_time(heading, written):
    data = workbook({"Log": [(heading, "I1 H5 (%)"), *((written(h), h) for h in range(0, 130, 5))]})
    assert read_measurement(data, at="1970-01-05T09:00").channels[0].magnitudes[1] == 105


def test_the_workbook_of_elapsed_time_has_times():
    assert read_measurement(FILES / "elapsed_time.xlsx", at="00:20").channels[0].fundamental == 100


def test_ordinal_words():
    rows = [("Order", "I (A)"), ("Fundamental", 100), ("Fifth", 30), ("Twenty-third", 40)]
    assert read(rows).channels[0].orders == (1, 5, 23)
    assert log(["Third harmonic (%)", "Eleventh harmonic (%)"], [3, 4]).channels[0].orders == (1, 3, 11)
    with pytest.raises(InputError, match="no harmonic columns"):
        log([f"{floor} floor (A)" for floor in ("First", "Second", "Third")], [30, 20, 10])


def test_signs_in_a_log_of_one_order_a_row():
    rows = [("Time", "Order", "U (V)"), *((t, h, v) for t in stamps(3) for h, v in ((1, 230), (5, -23)))]
    assert read(rows).channels[0].thd_pct == pytest.approx(10)


def test_a_marker_is_not_a_magnitude():
    measurement = log(["U1 H1 (V)", "U1 H5 (V)", "U1 H7 (V)"], [230, 23, -9999])
    assert measurement.channels[0].orders == (1, 5)
    assert "left out, at order 7 of U1 (V)" in " ".join(measurement.notes)


def test_a_tables_own_thd_is_compared():
    rows = [("THD = 35.0 %",), ("Order", "I (A)"), (1, 100), (5, 20)]
    assert "20.00 % against 35.00 %" in " ".join(read(rows).notes)
    assert read([("THD = 20.0 %",), *rows[1:]]).notes == ()


@pytest.mark.parametrize(("old", "new"), [(b"%]\n", b"%]\n-,-,,-,%\n"), (b"1,100\n3", b"1,n/a\n3")])
def test_offset_tables_with_a_row_of_units_or_a_gap(old, new):
    data = (FILES / "offset_tables.csv").read_bytes().replace(b"\r", b"")
    assert old in data
    channels = read_measurement(data.replace(old, new)).channels
    assert [channel.thd_pct for channel in channels] == pytest.approx([22.36] * 2, abs=0.01)


def test_offset_tables_that_cannot_be_parted_are_refused():
    rows = [line.split(",")[::-1] for line in (FILES / "offset_tables.csv").read_text().splitlines()]
    with pytest.raises(InputError, match="orders of another table"):
        read(rows)


def test_a_second_table_with_other_orders():
    rows = [("Order", "Ia (A)", "", "h", "Ib (A)"), (1, 100, "", 1, 50), (5, 20, "", 3, 5), (7, 9, "", 11, 4)]
    assert [channel.orders for channel in read(rows).channels] == [(1, 5, 7), (1, 3, 11)]


@pytest.mark.parametrize(
    ("page", "voltage", "current"),
    [
        ("gbk", "母线电压Ua", "A相电流"),
        ("gbk", "主变高压侧", "进线"),
        ("big5", "母線電壓", "A相電流"),
        ("cp1251", "Напряжение Ua", "Ток фазы А"),
        ("cp1251", "Ua СШ-1", "Ia ввод"),
        ("cp866", "Напряжение", "Ток ввода"),
        ("koi8-r", "Напряжение", "Ток ввода"),
        ("cp1252", "Tensão barra", "Départ été"),
    ],
)
def test_comtrade_names_in_other_code_pages(tmp_path, page, voltage, current):
    configuration, data = comtrade(count=400)
    text = configuration.decode().replace("Bus voltage", voltage).replace("Feeder", current)
    if page in ("cp1251", "cp866"):
        text = text.replace(",kV,", ",кВ,").replace(",,A,0.0002", ",,А,0.0002")
    channels = record(tmp_path, text.encode(page), data).channels
    assert [channel.name for channel in channels] == [voltage, current]
    assert [channel.fundamental for channel in channels] == pytest.approx([MAINS[1][0], 200], rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"3,2A,1D", b"4,3A,1D", "Line 2 .* counts 4 channels, but 3 follow"),
        (b"3,2A,1D", b"three", "Line 2 "),
        (b"0.0002", b"x", "Line 4 "),
        (b"6400,", b"fast,", "Line 8 "),
        (b"\n7,938,", b"\n7,938,?", "Line 7 of its data"),
    ],
)
def test_a_bad_line_of_a_record_is_named(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        record(tmp_path, *(half.replace(old, new) for half in comtrade(count=200)))


@pytest.mark.parametrize(
    "text",
    [
        '"FID","0143"\r\n"FID=SEL-351-5-R510","0AB4"\r\n"MONTH","DAY","YEAR","0ACA"\r\n3,4,2021,"0468"\r\n',
        "FEEDER 1   Date: 03/04/21\n\nFID=SEL-351-5-R510  CID=1234\n\n  Currents (Amps Pri)\n IA  IB\n 1 2\n",
    ],
)
def test_an_sel_event_says_what_to_export(tmp_path, text):
    with pytest.raises(InputError, match=r"SEL relay's event .* COMTRADE"):
        read_measurement(text.encode())
    configuration, data = comtrade(count=400)
    assert (
        record(tmp_path, configuration.replace(b"Recorder", b"FID=SEL-351-5-R510"), data).kind == "waveform"
    )
