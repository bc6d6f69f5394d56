"""The probability of compliance. Answers are by hand."""

import random

import pytest
from pytest import approx

import quietbus
from builder.common import ROOT
from quietbus._api import order
from quietbus._equipment.monte_carlo import wilson_pct
from quietbus._optimise.steps import finish
from tests.equipment.banks import bank, designed, net_kvar, stiff
from tests.studies import element, study, supply


def test_wilson_interval():
    # Newcombe, Two-sided confidence intervals for the single proportion, table I: 81 of 263, and 0 of 20.
    assert wilson_pct(81, 263) == approx((25.53, 36.62), abs=0.006)
    assert wilson_pct(0, 20) == approx((0, 16.11), abs=0.006)


@pytest.mark.parametrize("drift", ["c_pct", "frequency_pct"])
def test_the_probability_is_the_share_of_the_tolerance_that_holds(drift):
    # A plain bank's kvar goes with C and with f, so +1 % is the limit: three tenths of −2 to +8 %.
    plant = designed(
        stiff(), bank(topology="plain", kvar=100), limits=[net_kvar(high=101)], tolerances={drift: [-2, 8]}
    )
    found = finish(order.monte_carlo(plant, 10_000))
    assert found["chance_pct"] == approx(30, abs=1.5)
    assert found["interval_pct"][1] - found["interval_pct"][0] == approx(1.8, abs=0.05)
    assert found["failures"][0]["share_pct"] == approx(100 - found["chance_pct"])
    assert found == finish(order.monte_carlo(plant, 10_000))
    assert found["chance_pct"] != finish(order.monte_carlo(plant, 10_000, seed=2))["chance_pct"]


def test_a_step_count_that_only_a_controller_reaches_is_sampled():
    # With 3 of its 5 steps on, the plain bank resonates on the 11th; as written the plant passes.
    plant = quietbus.load(ROOT / "tests/failing/studies/stepped-bank.json")
    plant["elements"].append(bank(bus=plant["buses"][-1]["id"], kvar=1, detuning_pct=7, rated_kv=0.69))
    assert quietbus.solve(plant)["assessment"]["passes"]
    found = quietbus.monte_carlo(plant, samples=100)
    assert found["chance_pct"] < 50
    assert "11th" in found["failures"][0]["label"]


def test_with_drives_the_samples_are_true_solves_and_fewer(monkeypatch):
    monkeypatch.setattr("quietbus._equipment.monte_carlo._TRUE_SOLVES", 60)
    elements = (
        supply(),
        element("drive", rated_kw=200, reactor_pct=3),
        bank(kvar=100, order=4.5, rated_kv=0.6),
    )

    def thd_pct(c_pct):
        drifted = bank(xc_ohm=1.6 * 20.25 / 19.25 / (1 + c_pct / 100), xl_ohm=1.6 / 19.25, rated_kv=0.6)
        return quietbus.solve(study(*elements[:2], drifted))["buses.lv.thd_v_pct"]

    # More capacitance tunes it further from the 5th, so the samples below +2 % hold: half of −2 to +6 %.
    assert thd_pct(-2) < thd_pct(2) < thd_pct(6)
    limit = {"index": "buses.lv.thd_v_pct", "max": thd_pct(2)}
    found = quietbus.monte_carlo(designed(*elements, limits=[limit], tolerances={"c_pct": [-2, 6]}))
    draws = random.Random(1)
    assert found["chance_pct"] == approx(100 * sum(draws.random() < 0.5 for _ in range(60)) / 60)
    assert "there are 60" in found["distribution"]
