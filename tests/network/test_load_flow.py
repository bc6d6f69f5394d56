"""Load flow, by hand. test_outside_solvers.py has it against OpenDSS."""

import math

import pytest
from pytest import approx

from quietbus import InputError
from tests.studies import SQRT3, at, element, solved, supply


def heater(kw):
    return element("load", kw=kw, kvar=0, model="parallel")


@pytest.mark.parametrize("kw", [100, 1500, 1590, 1599.9])
def test_a_load_takes_its_power_up_to_the_nose_of_the_curve(kw):
    # V⁴ − E²V² + P²X² = 0, and the most is E²/2X = 1600 kW.
    results = solved(supply(0, 0.05), heater(kw), load_flow=True)
    volts = math.sqrt(400**2 / 2 + math.sqrt(400**4 / 4 - (1000 * kw * 0.05) ** 2))
    assert at(results, "buses.lv.v1_pct") == approx(volts / 4, rel=1e-10)
    assert at(results, "elements.load.p1_kw") == approx(kw, rel=1e-10)


def test_a_load_beyond_the_supply_is_named():
    with pytest.raises(InputError, match="does not converge") as caught:
        solved(supply(0, 0.05), heater(1650), {**heater(10), "id": "lamp"}, load_flow=True)
    assert caught.value.findings[0].field == "elements.load"


def test_a_spectrum_in_per_cent_follows_the_solved_current():
    drive = element("harmonic_source", kw=800, dpf=0.9, spectrum={"unit": "%", "harmonics": [[5, 20, 0]]})
    results = solved(supply(0.01, 0.03), drive, load_flow=True)
    amperes = 800 / (0.9 * SQRT3 * 0.004 * at(results, "buses.lv.v1_pct"))
    assert at(results, "buses.lv.current_a") == approx([amperes, 0.2 * amperes])


def test_a_generator_holds_its_power_without_load_flow_and_raises_the_resonance():
    machine = element("generator", kva=1000, subtransient_pct=12.5, x_r=1e6, kw=600, kvar=200)
    results = solved(supply(1e-6, 0.02), element("capacitor", xc_ohm=0.5), machine)
    assert [at(results, f"elements.generator.{key}") for key in ("p1_kw", "q1_kvar")] == approx([-600, -200])
    # X″ = 0.02 Ω halves the supply's reactance.
    assert at(results, "buses.lv.parallel_resonances") == approx([math.sqrt(0.5 / 0.01)], rel=1e-4)


def test_an_inverter_s_spectrum_is_on_its_rated_current():
    pv = element("inverter", kva=500, kw=50, spectrum={"unit": "%", "harmonics": [[5, 2, 0]]})
    assert at(solved(supply(), pv), "buses.lv.current_a", 5) == approx(0.02 * 500 / (SQRT3 * 0.4))
