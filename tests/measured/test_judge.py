"""A log against a standard. Expected values are by hand."""

from pathlib import Path

import pytest

from quietbus import InputError, judge_log
from quietbus._standards.limits import STANDARDS
from quietbus._standards.logs import LOG_RULES
from tests.meter_files import stamps, table


def judged(headings, rows, minutes=10, **basis):
    times = stamps(len(rows), minutes=minutes)
    text = table([("Time", *headings), *([time, *row] for time, row in zip(times, rows, strict=True))])
    return judge_log(text.encode(), **basis)


@pytest.mark.parametrize(("high", "passes"), [(50, True), (51, False)])
def test_en_50160_allows_five_per_cent_of_a_week(high, passes):
    assert judged(["U1 H5 (%)"], [[7]] * high + [[6]] * (1008 - high), standard="en50160")["passes"] is passes


def test_each_week_is_judged_on_its_own():
    verdict = judged(["U1 H5 (%)"], [[1]] * 1940 + [[7]] * 76, standard="en50160")
    assert "fails EN 50160" in verdict["sentence"]
    assert "order 5" in verdict["sentence"]


def test_ieee_519_currents_are_of_demand_and_have_a_99th_percentile():
    rows = [[50, 44]] * 20 + [[100, 12]] * 988
    basis = {"standard": "ieee519-2022", "kv": 0.4, "short_circuit_ratio": 30, "demand_current_a": 200}
    [channel] = judged(["I1 H1 (A)", "I1 H5 (%)"], rows, **basis)["channels"]
    fifth = {(c["value_pct"], c["limit_pct"], c["passes"]) for c in channel["checks"] if c["order"] == 5}
    assert fifth == {(6, 7, True), (11, 10.5, False)}


def test_three_second_values_are_joined_by_rms_and_judged_daily():
    rows = ([[8]] * 8 + [[0]] * 192) * 3
    verdict = judged(["U1 H5 (%)"], rows, minutes=0.05, standard="ieee519-2014", kv=0.4)
    fifth = [(c["value_pct"], c["limit_pct"]) for c in verdict["channels"][0]["checks"] if c["order"] == 5]
    assert fifth == [(8, 7.5), (pytest.approx(1.6), 5)]
    assert "only indicates" in " ".join(verdict["notes"])


def test_what_cannot_be_judged_does_not_pass():
    verdict = judged(["I1 H5 (%)"], [[30]] * 3, standard="ieee519-2022", kv=0.4, short_circuit_ratio=30)
    assert verdict["passes"] is None
    assert "need amperes" in verdict["notes"][0]
    with pytest.raises(InputError, match="depend on the voltage"):
        judged(["U1 H5 (%)"], [[3]] * 3, standard="ieee519-2022")


def test_signed_magnitudes_are_judged():
    verdict = judge_log(Path(__file__).parents[1] / "meters" / "files" / "signed_log.csv", "en50160")
    assert verdict["passes"] is False
    assert "order 5 of U1 [V]: 7.00 % against 6 %" in verdict["sentence"]


@pytest.mark.parametrize(
    ("headings", "row", "reason"),
    [
        (["U1 H5 (%)", "U1 H7 (%)"], [3, "---"], "lacks values at order 7"),
        (["U1 H5 (%)", "U1 H7 (%)"], [3, "9.9e37"], "lacks values at order 7"),
        (["U1 H5 (%)", "U1 H7 (%)"], [3, "OVER"], "lacks values at order 7"),
        (["U1 H3 (%)", "U1 H7 (%)"], [3, 1], "lacks values at order 5"),
        (["U1 H5 (%)", "U2 H5 (%)"], [3, ""], "they have no values: U2"),
        (["U1 H5 (%)", "THD U1 (%)"], [1, 5], "own THD shows distortion"),
        (["U1 H5 (%)", "I1 H5 (A)"], [1, 900], "need the short-circuit ratio"),
    ],
)
def test_there_is_no_pass_on_what_was_not_judged(headings, row, reason):
    verdict = judged(headings, [row] * 9, standard="ieee519-2022", kv=11)
    assert (verdict["passes"], "meets" in verdict["sentence"]) == (None, False)
    assert reason in verdict["sentence"]


def test_a_pass_names_the_orders_that_the_log_lacks():
    verdict = judged(["U1 H5 (%)", "U1 H7 (%)"], [[3, 1]] * 9, standard="en50160")
    assert "at the orders that it holds" in verdict["sentence"]
    assert "lacks orders 2 to 4, 6, 8 to 25" in " ".join(verdict["notes"])
    whole = judged([f"U1 H{h} (%)" for h in range(2, 26)], [[0.1] * 24] * 9, standard="en50160")
    assert (whole["passes"], whole["unjudged_orders"]) == (True, [])


@pytest.mark.parametrize(
    ("standard", "voltage_pct", "current_pct"),
    [
        ("g5-5", 4, None),
        ("iacs-e24", 5, None),
        ("iec61000-2-4-class3", 8, None),
        ("ieee1547-2018", None, 4),
        # 62 A at 10 MVA, and the fault level is √3 × 0.4 kV × 20 × 1000 A = 13.86 MVA.
        ("gbt14549", 4, 8.591),
    ],
)
def test_the_fifth_under_other_standards(standard, voltage_pct, current_pct):
    basis = {"kv": 0.4, "short_circuit_ratio": 20, "demand_current_a": 1000}
    verdict = judged(["U1 H5 (%)", "I1 H5 (A)"], [[4.5, 50]] * 9, standard=standard, **basis)
    limits = {
        c["quantity"]: c["limit_pct"] for each in verdict["channels"] for c in each["checks"] if c["order"]
    }
    expected = {key: value for key, value in (("voltage", voltage_pct), ("current", current_pct)) if value}
    assert limits == pytest.approx(expected, rel=1e-3)
    assert verdict["passes"] is (standard in ("iacs-e24", "iec61000-2-4-class3"))


def test_every_standard_with_fixed_limits_has_rules_for_logs():
    assert STANDARDS.keys() - LOG_RULES.keys() == {"ieee519-1992", "custom"}
