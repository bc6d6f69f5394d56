"""Expected values are by definition: 1 hp = 0.7457 kW, 1 ft = 0.3048 m, 1 kcmil = 0.5067 mm²."""

import pytest

from quietbus._api.units import convert
from quietbus._fields.shapes import Field
from quietbus._fields.values import Checker, Place


def check(text, unit, typed=True, **details):
    checker = Checker(typed=typed)
    value = checker.value(Field("x", "Size", "", unit=unit, **{"low": -1e9, **details}), text, Place("x"))
    return value, " ".join(f"{finding.problem} {finding.remedy}" for finding in checker.findings)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("600 hp", "kW", 447.42),
        ("74.57kw", "hp", 100),
        ("1.5 MVA", "kVA", 1500),
        ("1,5 mva", "kVA", 1500),
        ("250000 kVA", "MVA", 250),
        ("480 V", "kV", 0.48),
        ("13 800 volts", "kV", 13.8),
        ("200 ft", "m", 60.96),
        ("200'", "m", 60.96),
        ("0.3048 km", "ft", 1000),
        ("400kVAr", "kvar", 400),
        ("-1.2 MVAR", "kvar", -1200),
        ("1e3 kvar", "kvar", 1000),
        ("1e3", "kvar", 1000),
        ("12 mOhm", "Ω", 0.012),
        ("3 \u2126", "Ω", 3),
        ("0.3048 ohms/1000 ft", "Ω/km", 1),
        ("0.4 uF/km", "nF/km", 400),
        ("220 \u03bcH", "mH", 0.22),
        ("2 mF", "µF", 2000),
        ("25000 A", "kA", 25),
        ("5.75%", "%", 5.75),
        ("0.06 p.u.", "%", 6),
        ("104 °F", "°C", 40),
        ("65 °C", "K", 65),
        ("30°", "°", 30),
        ("95 mm2", "mm²", 95),
        ("8 years", "years", 8),
    ],
)
def test_a_typed_unit_is_converted(text, unit, expected):
    assert check(text, unit) == (expected, "")
    assert convert(text, unit) == expected


def test_a_cable_size_in_kcmil():
    assert check("500 MCM", "mm²")[0] == pytest.approx(253.35, abs=0.01)


def test_a_power_factor_may_be_in_per_cent():
    assert check("85 %", "", high=1) == (0.85, "")


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("400 kVA", "kvar", "kVA is an apparent power, not a reactive power. Enter it in kvar, Mvar or var."),
        ("480 V", "kW", "V is a voltage, not an active power. Enter it in kW, MW or hp."),
        ("3 furlongs", "m", "This unit is not known. Enter it in m, km or ft."),
        ("10 kA", "", "This number has no unit. Write 10 alone."),
        ("1,500 kVA", "kVA", "The comma could mark thousands or decimals. Write 1500 or 1.500."),
        ("50 MF", "µF", "MF means µF on old nameplates, and mF elsewhere. Write µF or mF."),
        ("kW", "kW", "This is not a number. Enter a number in kW."),
        ("2 x 300 kW", "kW", "This unit is not known. Enter it in kW, MW or hp."),
    ],
)
def test_a_wrong_unit_is_refused(text, unit, message):
    assert check(text, unit) == (None, message)
    assert convert(text, unit) is None


def test_the_range_applies_after_conversion():
    assert "at most 100 %" in check("2 pu", "%", high=100)[1]


def test_a_file_holds_plain_numbers_and_is_told_which():
    assert check("480 V", "kV", typed=False) == (
        None,
        "This is text, not a number. Write 0.48, without quotes.",
    )
