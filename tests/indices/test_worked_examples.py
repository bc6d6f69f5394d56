"""Worked examples that others have published, each to the digits that were printed."""

import math

import pytest
from pytest import approx

from quietbus._api.study import view
from quietbus._indices import formulas
from tests.studies import SQRT3, at, draws, element, solved, study, supply

STIFF = supply(0, 0)


def shown_filter(kv, frequency_hz, **fields):
    """A filter's other forms and its results, on a bus at exactly its nominal voltage."""
    found = view(study(STIFF, element("filter", **fields), buses={"lv": kv}, frequency_hz=frequency_hz))
    return found["equivalents"]["filter"], at(found["results"], "elements.filter")


def test_a_7_per_cent_bank_of_25_kvar_net():
    """Electronicon's catalogue."""
    forms, results = shown_filter(0.4, 50, topology="single_tuned", kvar=25, detuning_pct=7)
    assert round(forms["tuned_hz"]) == 189
    assert (round(forms["c_uf"], 1), round(forms["c_uf"] / 3, 1)) == (462.5, 154.2)
    assert round(forms["l_mh"], 3) == 1.533
    assert round(SQRT3 * at(results, "parts.C.voltage_rms_v")) == 430


def test_a_7_per_cent_bank_from_a_25_kvar_capacitor():
    """Electronicon's catalogue."""
    forms, results = shown_filter(0.48, 60, topology="single_tuned", capacitor_kvar=25, detuning_pct=7)
    assert (round(forms["c_uf"]), round(forms["l_mh"], 2)) == (288, 1.71)
    assert round(results["q1_kvar"], 1) == -26.9


def test_a_tuned_capacitor_delivers_more_than_its_nameplate():
    _, results = shown_filter(0.48, 60, topology="single_tuned", capacitor_kvar=50, order=5)
    assert round(results["q1_kvar"], 2) == -52.08


def test_the_c_type_of_the_cigre_hvdc_benchmark():
    parts = {"c_uf": 6.685, "c2_uf": 74.28, "l_mh": 136.4, "r_ohm": 1e6}
    plant = study(STIFF, element("filter", topology="c_type", **parts), buses={"lv": 345})
    found = view(plant)
    assert round(at(found, "results.elements.filter.q1_kvar") / 1000) == -250
    forms, _ = shown_filter(345, 50, topology="c_type", kvar=250_000, order=3.48, quality=2)
    assert {key: forms[key] for key in ("c_uf", "c2_uf", "l_mh")} == approx(
        {"c_uf": 6.685, "c2_uf": 74.28, "l_mh": 136.4}, rel=2e-4
    )


@pytest.mark.parametrize(("utility_mva", "order"), [(48, 7.05), (1e9, 8.83)])
def test_the_resonance_of_a_bank_behind_a_transformer(utility_mva, order):
    """A vendor's application note, which neglects resistance."""
    results = solved(
        element("source", bus="mv", short_circuit_mva=utility_mva, x_r=1e6),
        element("transformer", between=("mv", "lv"), kva=1500, z_pct=5.5, x_r=1e6, eddy_pu=0),
        element("capacitor", kvar=350),
        buses={"mv": 13.8, "lv": 0.48},
    )
    assert at(results, "buses.lv.parallel_resonances") == approx([order], abs=0.005)


def test_thd_is_not_tdd():
    assessment = {"standard": "ieee519-2022", "pcc": "lv", "demand_current_a": 100}
    results = solved(STIFF, draws({5: 16}, kw=SQRT3 * 0.4 * 20, dpf=1), assessment=assessment)
    assert (at(results, "buses.lv.thd_i_pct"), at(results, "assessment.tdd_pct")) == approx((80, 16))


def loaded_transformer(fundamental_a, harmonics_a, **nameplate):
    """A transformer's results with exactly these currents at 400 V."""
    transformer = element("transformer", between=("mv", "lv"), **nameplate)

    def results(kw):
        plant = (supply(0, 0, bus="mv"), transformer, draws(harmonics_a, kw=kw, dpf=1))
        return at(solved(*plant, buses={"mv": 11, "lv": 0.4}), "elements.transformer")

    # The load is an admittance, so the voltage drop has to be made up for.
    kw = SQRT3 * 0.4 * fundamental_a
    for _ in range(8):
        kw *= fundamental_a / results(kw)["current_a"][0]
    return results(kw)


def test_the_k_factor_of_a_published_calculation_sheet():
    spectrum = {5: 200, 7: 140, 11: 91, 13: 77, 17: 58, 19: 56, 23: 43, 25: 40}
    results = loaded_transformer(1000, spectrum, kva=1000, z_pct=6, x_r=6, eddy_pu=0.1)
    assert round(results["k_factor"], 4) == 8.3476
    assert results["k_rating"] == 9


def test_the_temperature_rises_of_ieee_c57_110_clause_6_1_2():
    top_oil_k = formulas.temperature_rise_k(rated_rise_k=47.2, loss_pu=45_782 / 35_953)
    loss_pu = 1.19 * formulas.load_loss_pu(f_hl=6.53, eddy_pu=0.08)
    assert (
        round(top_oil_k, 1),
        round(formulas.temperature_rise_k(rated_rise_k=8.1, loss_pu=loss_pu), 1),
    ) == (
        57.3,
        12.3,
    )


def test_the_same_hot_spot_gradient_from_a_study():
    """The example gives F_HL but no spectrum, so one harmonic stands for it."""
    rated_a, share = 2500 / (SQRT3 * 0.4), (6.53 - 1) / (11**2 - 1)
    rises = {"cooling": "liquid", "top_oil_rise_k": 47.2, "hot_spot_rise_k": 47.2 + 8.1}
    results = loaded_transformer(
        rated_a * math.sqrt(1.19 * (1 - share)),
        {11: rated_a * math.sqrt(1.19 * share)},
        **{"kva": 2500, "z_pct": 6, "load_loss_kw": 31.881, "eddy_pu": 0.08, **rises},
    )
    assert round(results["hot_spot_c"] - 30 - results["top_oil_rise_k"], 1) == 12.3
