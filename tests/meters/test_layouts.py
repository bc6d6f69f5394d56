"""Layouts that are easily misread. Each holds DRIVE, whose THD is worked out by hand in meter_files."""

import io
import re
import zipfile

import numpy as np
import pytest

from quietbus._errors import InputError
from quietbus._meters import read_measurement
from tests.meter_files import DRIVE, DRIVE_THD_PCT, MAINS, comtrade, stamps, table, wave, workbook

AMPERES = {order: rms for order, (rms, _) in DRIVE.items()}
TIMES = np.arange(640) / 6400


def read(text, **options):
    return read_measurement(text if isinstance(text, bytes) else text.encode(), **options)


def rows(pattern):
    return "".join(
        pattern.format(h=h, hz=50 * h, a=a, pct=a / 2, pu=a / 200, peak=a * 2**0.5, of_il=a / 2.5) + "\n"
        for h, a in AMPERES.items()
    )


def log(columns, stamp="{}", first="Time"):
    return table([[first, *columns], *([stamp.format(each), *columns.values()] for each in stamps(4))])


def family(pattern, values=AMPERES):
    return {pattern.format(h=h, hz=50 * h): value for h, value in values.items()}


def capture(headings, *signals):
    return table([headings, *zip(TIMES, *signals, strict=False)])


def assert_drive(measurement, fundamental=200):
    [channel] = measurement.channels
    assert channel.thd_pct == pytest.approx(DRIVE_THD_PCT, abs=1e-3)
    assert channel.fundamental == (fundamental and pytest.approx(fundamental, rel=1e-5))


SIMULINK = """Sampling time = 5e-05 s
Fundamental = 282.8 peak (200 rms)
Total Harmonic Distortion (THD) = 33.66%
Maximum harmonic frequency
used for THD calculation = 9950.00 Hz (199th harmonic)
0 Hz (DC): 0.00% 90.0°
"""
SPECTRA = {
    "simulink": (SIMULINK + rows("{hz} Hz (h{h}): {pct}% 10.0°"), None),
    "spice peaks": ("Fourier analysis for i(v1):\nHarmonic Magnitude\n" + rows("{h} {peak}"), 200),
    "long headings": ("Harmonic number IEEE 519 limit % Measured current %\n" + rows("{h} 12 {pct}"), None),
    "side by side": ("Order Mag. Order Mag.\n% %\n1 100 11 8\n5 30 13 5\n7 12\n", None),
    "odd and even": ("Odd\t\tEven\nOrder\tI (A)\tOrder\tI (A)\n" + rows("{h}\t{a}\t{h}0\t0"), 200),
    "pairs": ("H1 200 A H5 60 A H7 24 A\nH11 16 A H13 10 A\n", 200),
    "continued": ("Table 3\nh;I (A)\n1;200\n5;60\n7;24\nTable 3, continued\nh;I (A)\n11;16\n13;10\n", 200),
    "a cell a line": ("Order\nCurrent (A)\n" + rows("{h}\n{a}"), 200),
    "spaced thousands": ("Rang Courant (A)\n1 2 000\n5 600\n7 240\n11 160\n13 100\n", 2000),
    "labels last": ("1,5,7,11,13,Order\n200,60,24,16,10,Current (A)\n", 200),
    "units with orders": ("Phase,I1 (A),I5 (A),I7 (A),I11 (A),I13 (A)\nL1,200,60,24,16,10\n", 200),
    "of demand": ("Order,% of IL\n" + rows("{h},{of_il}"), None),
    "phasors": ("Order\tCurrent (A)\n" + rows("{h}\t{a}∠-30°"), 200),
    "fractions": ("Order,%\n" + rows("{h},{pu}"), None),
    "percentile": ("Order,Current 95%\n" + rows("{h},{a}"), 200),
    "squares": ("h,I (A),I^2\n" + rows("{h},{a},{hz}"), 200),
    "title": ("Fundamental current: 200 A\nOrder,Current (A)\n5,60\n7,24\n11,16\n13,10\n", 200),
    "400 Hz": (table([("Hz", "A"), *((400 * h, a) for h, a in AMPERES.items())]), 200),
    "fft": (table([("Hz", "A"), *((hz, AMPERES.get(hz / 60, 0)) for hz in range(0, 800, 2))]), 200),
}


@pytest.mark.parametrize("layout", SPECTRA)
def test_spectra(layout):
    text, fundamental = SPECTRA[layout]
    assert_drive(read(text), fundamental)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ordnung\tStrom (A)\n1\t2.000\n5\t600\n7\t240\n", "2.000 or 2000"),
        ("1 100 11 8\n5 30 13 5\n7 12 17 2\n", "side by side"),
        ("Frequency,Channel A\n(Hz),(dBu)\n50,46\n250,35\n", "not dB"),
        (capture(("t", "I"), wave(DRIVE, TIMES[:107], 50)), "shorter than one mains cycle"),
    ],
    ids=["thousands", "side by side", "decibels", "a 60 Hz cycle's length of 50 Hz"],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_two_values_in_a_cell_are_two_channels():
    channels = read("Order\tCurrent\n" + rows("{h}\t{a} A ({pct}%)")).channels
    assert [(channel.unit, channel.magnitudes[1]) for channel in channels] == [("A", 60), ("%", 30)]


def test_three_decimals_under_a_whole_fundamental_need_no_question():
    assert read("Order\tPercent\n1\t100\n5\t30.125\n").channels[0].thd_pct == pytest.approx(30.125)


ONES = dict.fromkeys(AMPERES, 1)
ACROSS = [["Order", "Unit", *stamps(20)], *([h, "A", *[a] * 20] for h, a in AMPERES.items())]
LOGS = {
    "times across": table(ACROSS),
    "names down": table(
        [("Time", "Parameter", "Value", "Unit")]
        + [(stamp, f"I1 H{h}", a, "A") for stamp in stamps(4) for h, a in AMPERES.items()]
    ),
    "interharmonics": log(family("H{h}_IL1 [A]") | family("IH{h}_IL1 [A]", ONES)),
    "groups": log(family("A I HG{h} (A)") | family("A I IG{h} (A)", ONES)),
    "powers": log(family("I1 H{h} [A]") | family("P1 H{h}", ONES)),
    "hertz too": log(family("H{h} ({hz} Hz) [A]")),
    "prefixes": log({"H1 (kA)": 0.2, "H5 (A)": 60, "H7 (A)": 24, "H11 (A)": 16, "H13 (mA)": 10_000}),
    "peaks": log(family("H{h} [A peak]", {h: a * 2**0.5 for h, a in AMPERES.items()})),
    "over range": log(family("H{h} [A]")) + "2025-03-18 00:00:00" + ",+999.99E+9" * 5,
}


@pytest.mark.parametrize("layout", LOGS)
def test_logs(layout):
    measurement = read(LOGS[layout])
    assert measurement.kind == "log"
    assert_drive(measurement)


@pytest.mark.parametrize(
    "stamp",
    [
        "%Y%m%d%H%M%S",
        "%d/%m/%Y,%H.%M.%S",
        "%Y%m%d,%H%M%S",
        "%a %d %b %Y %H:%M",
        "%a %b %d %H:%M:%S %Y",
        "%H:%M %d/%m/%Y",
    ],
)
def test_stamps(stamp):
    lines = [f"{each:{stamp}},{i}" for i, each in enumerate(stamps(12))]
    text = "\n".join(["Date,Time,H5 (%)" if "," in stamp else "Time,H5 (%)", *lines])
    assert read(text, at="2025-03-17T01:10").channels[0].magnitudes == (100, 7)


def test_an_instant_of_a_log_has_its_angles():
    degrees = {order: angle for order, (_, angle) in DRIVE.items()}
    text = log(family("I1 H{h} [A]") | family("I2 H{h} [°]", ONES) | family("I1 H{h} [°]", degrees))
    assert read(text, at="2025-03-17T00:10").channels[0].angles_deg == tuple(degrees.values())
    assert read(text).channels[0].angles_deg is None


def test_long_rows_of_a_workbook_keep_their_columns_and_formats():
    assert_drive(read(workbook({"Across": ACROSS})))
    shares = [order / 1000 for order in range(2, 42)]
    headings = ["Time", *(f"I1 H{order}" for order in range(2, 42))]
    gapped = [*shares[:20], None, *shares[21:]]
    data = workbook({"Log": [headings, [stamps(1)[0], *shares], [stamps(2)[1], *gapped]]}, {2: "0%", 3: "0%"})
    # Spreadsheets leave an empty cell out altogether.
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb'<c r="V3"[^>]*(/>|></c>)', b"", source.read(name)))
    [channel] = read(stream.getvalue(), statistic="mean").channels
    assert channel.magnitudes[1:] == pytest.approx([100 * share for share in shares])


@pytest.mark.parametrize(
    "headings",
    [
        "time,V(a),I(Va)",
        "Time,Channel A (V),Channel B (A)",
        "Domain,Ea,Ia",
        "VERT_UNITS,S,V,A\nSIGNAL,TIME,CH1,CH2\nDATA",
    ],
)
def test_the_current_is_found_and_timed_from_the_voltage(headings):
    voltage, current = read(capture([headings], wave(MAINS, TIMES, 50), wave(DRIVE, TIMES, 50))).channels
    assert (voltage.unit, current.unit) == ("V", "A")
    assert current.angles_deg[4] == pytest.approx(DRIVE[5][1])


def test_offsets_under_one_time_stamp():
    samples = zip(TIMES * 1000, wave(DRIVE, TIMES, 50), strict=True)
    assert_drive(read(table([("Stamp", "Offset (ms)", "I"), *(("2025-03-17 10:00", *s) for s in samples)])))


def test_a_spoilt_capture_is_pointed_out():
    clean = wave(DRIVE, TIMES, 50)
    notes = [
        read(capture(("t", "I (A)"), samples)).notes
        for samples in (clean, np.clip(clean, -200, 200), clean * (TIMES > 0.02))
    ]
    assert notes[0] == ()
    assert "Flat tops" in notes[1][0]
    assert "Only the steady part from 0.040 to 0.100 s" in notes[2][0]


@pytest.mark.parametrize(("unit", "fundamental"), [(b"Asec", 200), (b"pu", None)])
def test_comtrade_units(tmp_path, unit, fundamental):
    configuration, data = comtrade(count=400)
    (tmp_path / "R.CFG").write_bytes(configuration.replace(b"Feeder,A,,A,", b"IA,A,," + unit + b","))
    (tmp_path / "R.DAT").write_bytes(data)
    current = read_measurement(tmp_path / "R.CFG").channels[1]
    assert current.thd_pct == pytest.approx(DRIVE_THD_PCT, abs=0.01)
    assert current.fundamental == (fundamental and pytest.approx(fundamental, rel=1e-4))


@pytest.mark.parametrize("headings", ["Real (A),Imag (A)", "Re [A],Im [A]", "Real,Imag", "Real,Imaginary"])
def test_real_and_imaginary_parts_are_not_taken_for_spectra(headings):
    with pytest.raises(InputError, match="real and imaginary"):
        read(f"Order,{headings}\n" + rows("{h},{a},{pct}"))


def test_a_converters_counts_are_pointed_out():
    counts = np.round(100 * np.cos(2 * np.pi * 50 * TIMES) + 20 * np.cos(2 * np.pi * 250 * TIMES))
    head = "Vertical Units,V,\nVertical Scale,0.5,\nSampling Period,1.5625e-04,\nMode,Fast,\nWaveform Data,\n"
    measurement = read(head + "".join(f"{count:.0f},\n" for count in counts))
    assert any("converter's counts" in note for note in measurement.notes)
