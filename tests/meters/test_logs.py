"""Wide logs, in the layouts of several makes. Expected values are by hand."""

import datetime as dt

import numpy as np
import pytest

from quietbus._errors import InputError
from quietbus._meters import read_measurement
from quietbus._meters.model import AmbiguousError
from tests.meter_files import stamps, table, wide_log, workbook


def read(text, **options):
    return read_measurement(text if isinstance(text, bytes) else text.encode(), **options)


def log(headings, values, count=3):
    return table([["Time", *headings], *([stamp, *values] for stamp in stamps(count))])


#: The fifth rises from 0 to 100 % in 101 rows, so each percentile is its own number.
RAMP = table([["Time", "I1 H5 (%)"], *zip(stamps(101), range(101), strict=True)])


@pytest.mark.parametrize(
    "heading",
    [
        "I{p} H{h} [%]",
        "H{h:02}_IL{p} (%)",
        "Feeder 12.I{p} 10m Harm {h} %",
        "AveI{p}({h}) [%]",
        "A{p}h{h} (%f)",
        "I{p}_Avg_H{h}_pct",
        "I{p} a{h}(Avg) [%]",
        "Strom L{p} {h}. Oberschwingung Mittel [%]",
        "Corriente fase {p} armónico {h} (%)",
        "Courant L{p} rang {h} moy (%)",
        "Akım L{p} {h}. Harmonik (%)",
        "Current phase {p} {h}th harmonic (%)",
        "Yliaalto {h} I{p} (%)",
    ],
)
def test_orders_come_from_headings_not_positions(heading):
    columns = [(p, h) for h in (11, 13, 3, 5, 7) for p in (1, 2, 3)]
    channels = read(
        log([heading.format(p=p, h=h) for p, h in columns], [p * 20 + h for p, h in columns])
    ).channels
    assert len({channel.name for channel in channels}) == 3
    for phase, channel in enumerate(channels, 1):
        assert (channel.quantity, channel.unit, channel.orders) == ("current", "%", (1, 3, 5, 7, 11, 13))
        assert channel.magnitudes == (100, *(phase * 20 + h for h in (3, 5, 7, 11, 13)))


def fluke(with_thd):
    headings = ["Dátum", "Čas", "Napätie L1N Priem", "Napätie Koeficient amplitúdy L1N Priem"]
    values = ["230,288", "1,410"]
    for order, value in ((2, ",000"), (3, "3,000"), (4, ",000"), (5, "4,000")):
        headings += [
            f"Harmonické kmity napätia{order} L1N {statistic}" for statistic in ("Min", "Priem", "Max")
        ]
        headings += [f"Napätie harmonické fázový uhol{order} L1N"]
        values += [",010", value, "9,000", "123,000"]
    if with_thd:
        headings, values = [*headings, "THD V L1N Priem"], [*values, "5,000"]
    rows = [[f"{stamp:%d.%m.%Y}", f"{stamp:%H:%M:%S}.000", *values] for stamp in stamps(4)]
    return table([headings, *rows], "\t", "\r\n").encode("cp1250")


@pytest.mark.parametrize("with_thd", [True, False])
def test_fluke_power_log(with_thd):
    measurement = read(fluke(with_thd))
    average, highest, lowest = measurement.channels
    assert average.name == "Harmonické kmity napätia L1N Priem"
    assert (average.quantity, average.unit, average.magnitudes) == ("voltage", "%", (100, 0, 3, 0, 4))
    assert average.fundamental == pytest.approx(230, abs=0.001)
    assert average.file_thd_pct == (5 if with_thd else None)
    assert (highest.magnitudes[1], lowest.magnitudes[1]) == (9, 0.01)
    assert any("No unit is given" in note for note in measurement.notes)


def test_chauvin_arnoux_workbook():
    def sheet(letter, fifth):
        headings = [f"{letter}{phase}h{order}" for phase in (1, 2) for order in (0, 1, 5)]
        rows = [[stamp.date(), stamp.time(), 0.1, 100, fifth, 0.1, 100, 2 * fifth] for stamp in stamps(4)]
        rows[1][4] = "- - -"
        return [["Model 8336", "Serial 123"], ["Trend"], [], ["Date:", "Time:", *headings], *rows]

    book = workbook({"Summary": [["Site"]], "Vh Harmonic %": sheet("V", 3), "Ah Harmonic %": sheet("A", 20)})
    found = [
        (channel.quantity, channel.unit, channel.orders, channel.thd_pct) for channel in read(book).channels
    ]
    expected = [("voltage", 3), ("voltage", 6), ("current", 20), ("current", 40)]
    assert found == [(quantity, "%", (1, 5), pytest.approx(thd)) for quantity, thd in expected]


def test_metrel_finds_the_fundamental_and_the_files_thd():
    headings = ["I1(Med) [A]", "I2(Med) [A]", "THD I1(Max) [%]", "I1 a5(Max) [%]", "I1 a7(Max) [%]"]
    [channel] = read(log(headings, [125, 999, 75.1, 45, 60])).channels
    assert (channel.thd_pct, channel.file_thd_pct) == (75, 75.1)
    assert channel.fundamental == pytest.approx(125 / 1.25)


@pytest.mark.parametrize("first", ["U1 H1 [V]", "U1 Fundamental [V]"])
def test_a_fundamental_in_volts_beside_percentages(first):
    [channel] = read(log([first, "U1 H5 [%]", "U1 H7 [%]"], [231, 3, 4])).channels
    assert (channel.magnitudes, channel.fundamental) == ((100, 3, 4), 231)


def test_headings_over_several_rows():
    rows = [["", "Current L1", "", "Current L2", ""], ["Time", "H1", "H5", "H1", "H5"], ["", *"AAAA"]]
    channels = read(table(rows + [[stamp, 100, 20, 200, 10] for stamp in stamps(3)])).channels
    assert [(channel.unit, channel.magnitudes) for channel in channels] == [
        ("A", (100, 20)),
        ("A", (200, 10)),
    ]


def test_interharmonics_and_powers_are_not_channels():
    kinds = ("U1 h{} [%]", "U1 ih{} [%]", "U1 Interharmonic {} [%]", "P1 h{} [W]", "U1 h{}.5 [%]")
    headings = [kind.format(order) for kind in kinds for order in (3, 5, 7)]
    assert [channel.magnitudes for channel in read(log(headings, range(1, 16))).channels] == [(100, 1, 2, 3)]


def test_the_unit_is_asked_unless_the_files_thd_tells():
    headings = ["V1 Harm 1", "V1 Harm 5", "V1 Harm 7"]
    with pytest.raises(AmbiguousError, match="volts or %"):
        read(log(headings, [250, 3, 4]))
    assert read(log(headings, [250, 3, 4]), unit="%").channels[0].thd_pct == 5
    assert read(log(headings, [250, 3, 4]), unit="V").channels[0].thd_pct == 2
    assert read(log([*headings, "V1 THD"], [250, 3, 4, 5.1])).channels[0].unit == "%"
    assert read(log([*headings, "V1 THD"], [250, 3, 4, 2.1])).channels[0].unit == "V"


@pytest.mark.parametrize(
    ("options", "fifth"),
    [
        ({}, 95),
        ({"statistic": "p99"}, 99),
        ({"statistic": "mean"}, 50),
        ({"statistic": "max"}, 100),
        ({"at": "2025-03-17T01:02"}, 6),
        ({"statistic": "mean", "start": "2025-03-17 01:00", "end": "2025-03-17T02:00"}, 9),
    ],
)
def test_statistics_and_windows(options, fifth):
    assert read(RAMP, **options).channels[0].magnitudes[1] == pytest.approx(fifth)


def test_a_window_outside_the_log_gives_its_extent():
    with pytest.raises(InputError, match="runs from 2025-03-17T00:00:00 to 2025-03-17T16:40:00"):
        read(RAMP, start="2026-01-01")


@pytest.mark.parametrize(
    "written",
    [
        lambda t: f"{t:%d/%m/%Y %H:%M}",
        lambda t: f"{t:%m/%d/%y %I:%M:%S %p}",
        lambda t: f"{t:%d.%m.%Y};{t:%H:%M:%S}",
        lambda t: f"{t:%d %b %Y %H:%M}",
        lambda t: f"{t:%Y-%m-%dT%H:%M:%S}+01:00",
        lambda t: (t - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1),
        lambda t: round((t - dt.datetime(1970, 1, 1)).total_seconds()),
    ],
)
def test_dates_that_cross_midnight_tell_day_from_month(written):
    times = stamps(6, dt.datetime(2025, 3, 4, 23, 30))
    heading = "Date;Time" if ";" in str(written(times[0])) else "Time"
    text = table(
        [[heading, "I1 H5 (%)"], *([written(t), i] for i, t in reversed(list(enumerate(times))))], ";"
    )
    assert read(text, at="2025-03-05T00:10").channels[0].magnitudes[1] == 4


def test_day_or_month_is_asked_once_it_matters():
    text = "Time,I1 H5 (%)\n03/04/2025 10:00,1\n03/04/2025 10:10,2\n"
    assert "same either way" in " ".join(read(text).notes)
    with pytest.raises(AmbiguousError, match="day or the month"):
        read(text, at="2025-03-04T10:10")
    assert read(text, at="2025-03-04T10:10", dates="month-first").channels[0].magnitudes[1] == 2


@pytest.mark.parametrize(
    "rows",
    [
        [("Time", "Phase", "I H1 (A)", "I H5 (A)")]
        + [(t, f"L{p}", 100, 10 * p) for t in stamps(5) for p in (1, 2)],
        [("Time", "Phase", "Order", "I (A)")]
        + [(t, p, h, 100 if h == 1 else 10 * p) for t in stamps(5) for p in (1, 2) for h in (1, 5)],
    ],
)
def test_a_row_for_each_phase_or_order(rows):
    measurement = read(table(rows))
    assert (measurement.kind, [channel.thd_pct for channel in measurement.channels]) == ("log", [10, 20])


def test_one_heading_over_a_date_and_a_time_split_by_spaces():
    text = table([("Timestamp", "I1_H5_%", "I1_H7_%"), *([stamp, 3, 4] for stamp in stamps(4))], " ")
    assert read(text).channels[0].magnitudes == (100, 3, 4)


def test_phases_and_inputs_are_not_orders():
    text = log([*(f"I{i}" for i in range(1, 7)), "V12", "V23", "V31"], range(9))
    with pytest.raises(InputError, match="no harmonic columns"):
        read(text)
    assert read(text, columns={"I1": "h5", "I6": "h1"}, unit="A").channels[0].magnitudes == (5, 0)


def test_a_long_log_reads_alike_with_gaps_and_a_footer():
    clean = wide_log(400, columns=600)
    lines = clean.split(b"\r\n")
    gap = b"\t".join([b"18.03.2025", b"01:05:00.000", *[b"---"] * 600])
    footer = b"\t".join([b"Maximum", b"", *[b"99,0"] * 600])
    untidy = b"\r\n".join([*lines[:200], gap, *lines[200:], footer])
    fifth = [float(line.split(b"\t")[2 + 3 * 12 + 1].replace(b",", b".")) for line in lines[1:-1]]
    channels = read(clean).channels
    assert channels[0].magnitudes[4] == pytest.approx(np.percentile(fifth, 95))
    assert read(untidy).channels == channels
