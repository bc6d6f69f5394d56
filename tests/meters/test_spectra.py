"""Spectrum tables. Expected values are the tables' own, and THD by hand."""

import math
import sys
import zipfile

import pytest

from quietbus._errors import InputError
from quietbus._meters import read_measurement
from quietbus._meters.model import AmbiguousError
from tests.meter_files import table, workbook

#: 100 √(50.5² + 20²) / 250
THD_PCT = 21.72648
ROWS = [(1, 250), (5, 50.5), (7, 20)]


def read(text, **options):
    return read_measurement(text if isinstance(text, bytes) else text.encode(), **options)


def asked(text, **options):
    with pytest.raises(AmbiguousError) as caught:
        read(text, **options)
    return caught.value.question.option


def short(text):
    return repr(text[:40]) if isinstance(text, str) else "bytes"


@pytest.mark.parametrize(
    "text",
    [
        "Order,Current (A)\n1,250\n5,50.5\n7,20\n",
        "ORDER;CURRENT [A];\r\n\r\n1;250;\r\n5;50,5;\r\n;;\r\n7;20;\r\n",
        "Ordnung\tStrom in A\r1\t250\r5\t50,5\r7\t20",
        "Site: Pump house 2\nDate,2025-03-01\nFrequency,50\n\nh,I (A)\n1,250\n5,50.5\n7,20\nTHD,21.7\n",
        "Harmonic,Amps\nFund.,250\n5th,50.5\n7th,20\n",
        "H1 250 A\nH5 50.5 A\nH7 20 A\n",
        "Fundamental: 250 A\n5th harmonic: 50,5 A\n7th harmonic: 20 A\n",
        "Harmonic order   Current (A)\n1   250\n5   50.5\n7   20\n",
        "Harmonic order Current (A)\n1 250\n5 50.5\n7 20\n",
        "| Order | Current (A) |\n|---|---|\n| 1 | 250 |\n| 5 | 50.5 |\n| 7 | 20 |\n",
        "Frequency (Hz),Current (A)\n0,0.3\n50,250\n250,50.5\n275,1\n350,20\n",
        "f [Hz];I [A]\n59,98;250\n299,9;50,5\n419,86;20\n",
        "Order,Frequency,Current (kA),Limit (A)\n1,50,0.25,\n5,250,0.0505,12\n7,350,0.02,12\n",
        "Order,1,5,7\nCurrent (A),250,50.5,20\n",
        "Report\n\n\tH1\tH5\tH7\nI [A]\t250\t50,5\t20\n",
        "Order,H1,H5,H7\nI1 (A),250,50.5,20\n",
        "Fund,H5,H7\n250 A,50.5 A,20 A\n",
        "Order,Current\n,A\n1,250\n5,50.5\n7,20\n",
        "Current (A),Order\n20,7\n50.5,5\n250,1\n",
        "No.,Order,Current (A)\n1,1,250\n2,5,50.5\n3,7,20\n",
        "h,I (A),h,I (A)\n1,250,7,20\n5,50.5\n",
        'Orden,Corriente (A)\n1º,250\n5º,"50,5"\n7º,20\n',
        "Rang;Courant (A)\nFondamental;250\nRang 5;50,5\nRang 7;20\n",
        "Ordem;Corrente [A]\n1ª;250\n5ª;50,5\n7ª;20\n",
        "Harmonische;Strom [A]\nGrundschwingung;250\n5.;50,5\n7.;20\n",
        "Harmonik Derecesi;Akım (A)\n1;250\n5;50,5\n7;20\n".encode("cp1254"),
        "Järjestys;Virta [A]\n1;250\n5;50,5\n7;20\n".encode("cp1252"),
        "Order\tCurrent (A)\n1\t250\n5\t50.5\n7\t20\n".encode("utf-16"),
        "Order,Current (A)\n1,250\n5,50.5\n7,20\n".encode("utf-8-sig"),
        "sep=;\nOrder;Current (mA)\n1;250.000,0\n5;50.500\n7;20 000\n",
        "Order,Current (A)\n1,250\n3,-\n5,50.5\n7,20\n",
        workbook({"Cover": [["Survey"]], "Data": [["Plant"], [], ["Order", "I (A)"], *ROWS]}),
    ],
    ids=short,
)
def test_every_way_of_writing_a_table_reads_alike(text):
    [channel] = read(text).channels
    assert (channel.unit, channel.orders) == ("A", (1, 5, 7))
    assert channel.magnitudes == pytest.approx((250, 50.5, 20))
    assert channel.thd_pct == pytest.approx(THD_PCT)


@pytest.mark.parametrize(
    "text",
    [
        "1,100\n5,30\n7,40\n",
        "5 30%\n7 40%\n",
        "Order,% of fundamental\n5,30\n7,40\n",
        "Harmonik;Oran\n5;%30\n7;%40\n",
        "h,p.u.\n1,1\n5,0.3\n7,0.4\n",
        "h,magnitude\n1,1\n5,0.3\n7,0.4\n",
        "Harmonic currents (%)\nOrder,L1\n5,30\n7,40\n",
        "Order,Magnitude\n5,30\n7,40\nTHD,50\n",
        "Order,% of rms\n1,89.4427\n5,26.8328\n7,35.7771\n",
        "Order,%r\n5,26.8328\n7,35.7771\n",
        "Frequency (Hz),%\n250,30\n350,40\n",
        "1,5,7\n100,30,40\n",
        "7,40\n5,30\n1,100\n",
        "H5 30 %, H7 40 %",
        workbook({"S": [["h", "Share"], [1, 1], [5, 0.3], [7, 0.4]]}, {"B": "0.0%"}),
    ],
    ids=short,
)
def test_percentages(text):
    [channel] = read(text).channels
    assert (channel.unit, channel.orders) == ("%", (1, 5, 7))
    assert channel.magnitudes == pytest.approx((100, 30, 40), rel=1e-5)
    assert channel.thd_pct == pytest.approx(50, rel=1e-5)


def test_a_fundamental_in_amperes_over_percentages():
    [channel] = read("Order,Value\n1,480 A\n5,30 %\n7,40 %\n").channels
    assert (channel.magnitudes, channel.fundamental, channel.quantity) == ((100, 30, 40), 480, "current")


@pytest.mark.parametrize(
    "text",
    [
        "Order,Phase A (A),Angle A,Phase B (A),Angle B\n1,100,0,200,-120\n5,20,30,10,40\n",
        "Order,L1,L2,Angle L1,Angle L2\n,A,A,deg,deg\n1,100,200,0,-120\n5,20,10,30,40\n",
        ",L1,,L2,\nOrder,I (A),Phase,I (A),Phase\n1,100,0,200,-120\n5,20,30,10,40\n",
        "Phase,Order,I (A),Angle\nL1,1,100,0\nL1,5,20,30\nL2,1,200,-120\nL2,5,10,40\n",
        "L1\nOrder,I (A),Angle\n1,100,0\n5,20,30\n\nL2\nOrder,I (A),Angle\n1,200,-120\n5,10,40\n",
        "Order,1,5\nIa (A),100,20\nAngle (°),0,30\nIb (A),200,10\nAngle (°),−120,40\n",
    ],
    ids=short,
)
def test_several_channels_keep_their_own_angles(text):
    first, second = read(text).channels
    assert first.name != second.name
    assert (first.magnitudes, first.angles_deg) == ((100, 20), (0, 30))
    assert (second.magnitudes, second.angles_deg) == ((200, 10), (-120, 40))


def test_radians_and_peaks_are_converted():
    [channel] = read("h,Peak current (A),Angle (rad)\n1,141.42136,-0.5\n5,14.142136,3\n").channels
    assert channel.magnitudes == pytest.approx((100, 10))
    assert channel.angles_deg == pytest.approx((math.degrees(-0.5), math.degrees(3)))


def test_amperes_without_a_fundamental_have_no_thd():
    [channel] = read("Order,Current (A)\n5,30\n7,40\n").channels
    assert (channel.orders, channel.thd_pct) == ((5, 7), None)


def test_amperes_or_percent_is_asked():
    text = "Order,Current\n5,30\n7,40\n"
    assert asked(text) == "unit"
    assert read(text, unit="%").channels[0].thd_pct == pytest.approx(50)
    assert read(text, unit="A").channels[0].magnitudes == (30, 40)


def test_an_assumed_unit_is_stated():
    assert "taken to be in amperes" in " ".join(read("Order,Current\n1,250\n5,50\n").notes)


@pytest.mark.parametrize("text", ["h\tI (A)\n1\t1,234\n5\t247\n", 'h,I (A)\n1,"1,234"\n5,247\n'])
def test_a_comma_that_could_be_either_is_asked(text):
    assert asked(text) == "decimal"
    assert read(text, decimal="point").channels[0].magnitudes[0] == 1234
    assert read(text, decimal="comma").channels[0].magnitudes[0] == 1.234


def test_other_cells_settle_the_comma():
    assert read("h\tI (A)\n1\t1,234\n5\t0,2\n").channels[0].magnitudes[0] == 1.234
    assert read("h\tI (A)\n1\t1,234\n5\t247.5\n").channels[0].magnitudes[0] == 1234


def test_frequencies_that_fit_50_and_60_hz_are_asked():
    text = "Frequency (Hz),%\n300,4\n600,3\n"
    assert asked(text) == "frequency_hz"
    assert read(text, frequency_hz=60).channels[0].orders == (1, 5, 10)


def test_the_column_picker_reads_any_language():
    text = "値,次数\n250.5,1\n50.1,5\n"
    assert asked(text) == "columns"
    [channel] = read(text, columns={2: "order", "値": "current"}).channels
    assert (channel.unit, channel.thd_pct) == ("A", pytest.approx(20))


def test_all_bad_cells_are_named_at_once():
    with pytest.raises(InputError) as caught:
        read("Order,I (A),Angle\n1,100,0\n5,about 20,0\nx,3,0\n7,-4,0\n11,2,east\n1,5,0\n201,1,0\n")
    lines = sorted(finding.field.split(", ")[1] for finding in caught.value.findings)
    assert lines == [f"line {line}" for line in range(3, 9)]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"Dear Sir,\nplease find attached.\n", "No table"),
        (b"Order,I (A)\n1,250\n5,50,5\n", "more cells"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), "save it as .xlsx"),
        (bytes.fromhex("4014114a9fe4cf119900505144494600") + bytes(99), "PQDIF"),
        (b"PK\x03\x04 not an archive", "damaged"),
        (bytes(range(256)), "binary"),
        (b"1,1," * 9000, "16,384 columns"),
    ],
    ids=short,
)
def test_refusals_say_why(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_bad_options_are_listed_together():
    with pytest.raises(InputError) as caught:
        read(table(ROWS), unit="W", encoding="hex", current_ratio=0, columns={1: "x"})
    assert {f.field for f in caught.value.findings} == {"unit", "encoding", "current_ratio", "columns.1"}


def test_large_files_are_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(200_000_001)
    archive = zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as member:
        for _ in range(201):
            member.write(bytes(1_000_000))
    for name in ("big.csv", "big.xlsx"):
        with pytest.raises(InputError, match="200 MB"):
            read_measurement(tmp_path / name)


def test_a_missing_library_names_the_extra(monkeypatch):
    data = workbook({"S": ROWS})
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"quietbus\[files\]"):
        read(data)
