"""Sources, loads, transformers and scenarios. Every expected value is a hand calculation."""

import math

import pytest
from pytest import approx

from quietbus._errors import InputError
from tests.studies import PHASE_V, SQRT3, at, draws, element, solved, supply

TWO_LEVELS = {"mv": 11, "lv": 0.4}


def transformer(name=None, to="lv", **fields):
    """1000 kVA, so 0.16 Ω is 100 % at 400 V: R = 1.6 mΩ and X = 9.6 mΩ."""
    nameplate = {"kva": 1000, "z_pct": math.hypot(1, 6), "load_loss_kw": 10, "eddy_pu": 0}
    return element("transformer", name, between=("mv", to), **{**nameplate, **fields})


def fifth_ohm(*elements, **fields):
    """The impedance that 1 A of the 5th meets at the bus "lv"."""
    return at(solved(*elements, draws({5: 1}), **fields), "buses.lv.voltage_v", 5)


@pytest.mark.parametrize(
    ("fields", "r_ohm", "x_ohm"),
    [
        ({"short_circuit_mva": 16, "x_r": 4 / 3}, 0.006, 0.008),
        ({"short_circuit_ka": PHASE_V / 10, "x_r": 4 / 3}, 0.006, 0.008),
        ({"kva": 500, "subtransient_pct": 15, "x_r": 20}, 0.0024, 0.048),
        ({"r_ohm": 0.01, "x_ohm": 0.001, "skin": "sqrt"}, 0.01 * 5**0.5, 0.001),
    ],
)
def test_sources(fields, r_ohm, x_ohm):
    assert fifth_ohm(element("source", **fields)) == approx(math.hypot(r_ohm, 5 * x_ohm))


def test_a_cable_by_length_and_runs():
    cable = element(
        "cable", between=("grid", "lv"), length_m=150, r_ohm_per_km=0.1, x_ohm_per_km=0.08, runs=3
    )
    found = fifth_ohm(supply(0, 0, bus="grid"), cable, buses={"grid": 0.4, "lv": 0.4})
    assert found == approx(math.hypot(0.005, 5 * 0.004))


def test_a_cable_s_derating_and_loading():
    cable = element("cable", between=("grid", "lv"), r_ohm=1e-9, x_ohm=0, skin="sqrt", ampacity_a=200)
    drive = draws({4: 30, 25: 10}, kw=SQRT3 * 0.4 * 100, dpf=1)
    found = at(
        solved(supply(0, 0, bus="grid"), cable, drive, buses={"grid": 0.4, "lv": 0.4}), "elements.cable"
    )
    heating_a = math.sqrt(100**2 + 2 * 30**2 + 5 * 10**2)
    assert (found["derating_pct"], found["thermal_loading_pct"]) == approx((1e4 / heating_a, heating_a / 2))


@pytest.mark.parametrize(
    ("fields", "z_ohm"),
    [
        # 80 kW and 60 kvar at 400 V: 1.28 + j0.96 Ω in series, or 2 Ω beside j2.667 Ω.
        ({"model": "series"}, complex(1.28, 5 * 0.96)),
        ({"model": "parallel"}, 1 / (1 / 2 + 1 / (5j * 8 / 3))),
        # At standstill 100 kVA of motors draw 6 times their current: 1.6 Ω/6, at cos φ 0.2.
        ({"model": "motor"}, 1.6 / 6 * complex(0.2 * 5**0.5, 5 * 0.96**0.5)),
        ({"model": "motor", "motor_kva": 200, "locked_rotor_ratio": 5, "locked_rotor_pf": 0}, 0.16 * 5j),
    ],
)
def test_load_models(fields, z_ohm):
    source = supply(0, 0, background={"unit": "V", "harmonics": [[5, 1, 0]]})
    results = solved(source, element("load", kw=80, dpf=0.8, **fields))
    assert at(results, "buses.lv.current_a", 5) == approx(1 / abs(z_ohm))
    assert (at(results, "buses.lv.p1_kw"), at(results, "buses.lv.q1_kvar")) == approx((80, 60))


def test_a_capacitor_s_nameplate_and_steps():
    bank = element("capacitor", kvar=300, rated_kv=0.48, rated_hz=60, steps=6, steps_on=4)
    found = at(solved(supply(0, 0), bank), "elements.capacitor")
    assert found["q1_kvar"] == approx(-200 * (400 / 480) ** 2 * 50 / 60)
    assert found["duty"]["rms_voltage_pct"] == approx(100 * 400 / 480)
    assert found["duty"]["rms_current_pct"] == approx(100 * 400 / 480 * 50 / 60)


def test_a_source_draws_its_current_against_the_background():
    # 20 A drawn at −90° through j0.05 Ω drop 1 V at 0°.
    source = supply(0, 0.01, background={"unit": "V", "harmonics": [[5, 3, 0]]})
    assert at(solved(source, draws({5: 20}, degrees=-90)), "buses.lv.voltage_v", 5) == approx(3 - 1)


@pytest.mark.parametrize(
    ("summation", "expected"),
    [("phasor", [10, 10, 10]), ("arithmetic", [70, 70, 70]), ("iec61000-3-6", [70, 57.65, 50])],
)
def test_summation_laws(summation, expected):
    # The 13th gives the two different shapes.
    opposed = [draws({4: a, 5: a, 11: a, 13: 1}, f"drive{a}", degrees=d) for a, d in ((30, 0), (40, 180))]
    results = solved(supply(), *opposed, summation=summation)
    assert at(results, "buses.lv.current_a")[1:4] == approx(expected, abs=0.01)


def shifted_pair(summation, **fields):
    bridge = {"pulses": 6, "kw": 300, "firing_deg": 20, "overlap_deg": 12, **fields}
    return solved(
        supply(0, 0, bus="mv"),
        transformer("delta", "a", vector_group="Dd0"),
        transformer("star", "b", vector_group="Dy11"),
        *(element("harmonic_source", f"drive {bus}", bus=bus, **bridge) for bus in "ab"),
        buses={"mv": 11, "a": 0.4, "b": 0.4},
        summation=summation,
    )


@pytest.mark.parametrize(("summation", "fields"), [("phasor", {}), ("arithmetic", {"group": "pair"})])
def test_two_shifted_six_pulse_drives_are_one_of_twelve_pulses(summation, fields):
    pair = shifted_pair(summation, **fields)
    twelve = element("harmonic_source", bus="mv", pulses=12, kw=600, firing_deg=20, overlap_deg=12)
    single = solved(supply(0, 0, bus="mv"), twelve, buses={"mv": 11})
    assert single["orders"] == [1, 11, 13, 23, 25, 35, 37, 47, 49]
    for order in pair["orders"][1:]:
        expected = at(single, "buses.mv.current_a", order) if order in single["orders"] else 0
        assert at(pair, "buses.mv.current_a", order) == approx(expected, abs=1e-9)


def test_a_summation_law_grants_no_cancellation():
    results = shifted_pair("arithmetic")
    assert at(results, "buses.mv.current_a", 5) == approx(2 * at(results, "buses.a.current_a", 5) * 0.4 / 11)


@pytest.mark.parametrize("pulses", [6, 12, 18, 24])
def test_an_ideal_bridge(pulses):
    results = solved(supply(0, 0), element("harmonic_source", pulses=pulses, kw=100, firing_deg=60))
    orders = [h for k in range(1, 9) for h in (k * pulses - 1, k * pulses + 1) if h <= 50]
    assert at(results, "buses.lv.ihd_i_pct") == approx({str(h): 100 / h for h in orders})
    assert at(results, "buses.lv.dpf_pct") == approx(50)


def test_a_typical_spectrum_is_of_the_load_s_rated_current():
    drive = element("harmonic_source", typical="six_pulse_dc_choke", kw=SQRT3 * 0.4 * 90, dpf=0.9)
    assert at(solved(supply(0, 0), drive), "buses.lv.current_a")[:9] == approx(
        [100, 30, 13, 8.4, 5, 4.7, 3.2, 3, 2.2]
    )


@pytest.mark.parametrize(("group", "upstream_a"), [("Dyn11", 0), ("YNyn0", 110 * 0.4 / 11)])
def test_triplens_stay_behind_a_delta(group, upstream_a):
    results = solved(
        supply(0, 0, bus="mv"), transformer(vector_group=group), draws({3: 110}), buses=TWO_LEVELS
    )
    assert at(results, "buses.mv.current_a", 3) == approx(upstream_a)
    assert at(results, "buses.lv.voltage_v", 3) == approx(110 * math.hypot(0.0016, 3 * 0.0096))
    assert at(results, "elements.transformer.loss_kw") == approx(0.003 * 110**2 * 0.0016)


def test_triplens_with_no_way_back_are_refused_unless_they_are_unbalance():
    plant = (supply(0, 0, bus="mv"), transformer(vector_group="Dd0"), draws({3: 110}))
    with pytest.raises(InputError, match=r"order 3 .* no return path.*unbalance"):
        solved(*plant, element("capacitor", kvar=100, connection="delta"), buses=TWO_LEVELS)
    assert at(solved(*plant, buses=TWO_LEVELS, triplens="unbalance"), "buses.mv.current_a", 3) == approx(4)


@pytest.mark.parametrize("cooling", ["dry", "liquid"])
def test_a_transformer_s_losses_and_temperatures(cooling):
    # 10 kW at rated current are 8 kW of I²R, 1.2 kW of eddy loss and 0.8 kW of other stray loss.
    unit = transformer(eddy_pu=0.15, stray_pu=0.1, no_load_kw=2, cooling=cooling, ambient_c=20)
    rated_a = 1000 / (SQRT3 * 0.4)
    drive = draws({5: 0.3 * rated_a}, degrees=0, kw=800, dpf=1)
    found = at(solved(supply(0, 0, bus="mv"), unit, drive, buses=TWO_LEVELS), "elements.transformer")

    first2, fifth2 = abs(1 / (1.25 + complex(0.01, 0.06))) ** 2, 0.3**2
    total2, eddy2, stray2 = (first2 + fifth2 * 5**power for power in (0, 2, 0.8))
    load_kw = 8 * total2 + 1.2 * eddy2 + 0.8 * stray2
    winding_pu = (8 * total2 + 1.2 * eddy2) / 9.2
    heating_pu = load_kw / 10 if cooling == "liquid" else winding_pu
    oil_k = 65 * ((load_kw + 2) / 12) ** 0.8
    hot_spot_c = 20 + (oil_k + 15 * winding_pu**0.8 if cooling == "liquid" else 125 * winding_pu**0.8)
    reference_k = 383 if cooling == "liquid" else 273 + 30 + 125
    expected = {
        "f_hl": eddy2 / total2,
        "f_hl_str": stray2 / total2,
        "k_factor_rated": eddy2,
        "k_rating": 9,  # F_HL is just over 4.
        "i2r_loss_kw": 8 * total2,
        "eddy_loss_kw": 1.2 * eddy2,
        "stray_loss_kw": 0.8 * stray2,
        "total_loss_kw": load_kw + 2,
        "loading_pct": 100 * total2**0.5,
        "derating_pct": 100 * (total2 / heating_pu) ** 0.5,
        "thermal_loading_pct": 100 * heating_pu**0.5,
        "top_oil_rise_k": oil_k if cooling == "liquid" else None,
        "hot_spot_c": hot_spot_c,
        "ageing_factor": math.exp(15000 / reference_k - 15000 / (hot_spot_c + 273)),
    }
    assert {key: found[key] for key in expected} == approx(expected)


@pytest.mark.parametrize(
    ("degrees", "summation", "peak_a"),
    # cos θ − cos 3θ/4 peaks where cos²θ = 7/12.
    [(0, "phasor", 125), (180, "phasor", 100 * 7 / 6 * (7 / 12) ** 0.5), (180, "arithmetic", 125)],
)
def test_crest_factor(degrees, summation, peak_a):
    unit = transformer(kva=1e9, load_loss_kw=1e-3)
    drive = draws({3: 25}, degrees=degrees, kw=SQRT3 * 0.4 * 100, dpf=1)
    results = solved(supply(0, 0, bus="mv"), unit, drive, buses=TWO_LEVELS, summation=summation)
    assert at(results, "elements.transformer.crest_factor") == approx(
        2**0.5 * peak_a / math.hypot(100, 25), rel=1e-5
    )


def test_scenarios_are_solved_together_and_the_worst_is_named():
    generator = element("source", "generator", kva=400, subtransient_pct=20, x_r=1e6, in_service=False)
    results = solved(
        element("source", "grid", bus="mv", short_circuit_mva=100, x_r=1e6),
        transformer(z_pct=6, load_loss_kw=1e-6),
        generator,
        element("capacitor", kvar=100, steps=2, rated_kv=0.69),
        draws({5: 40}, kw=200, dpf=1),
        buses=TWO_LEVELS,
        assessment={"standard": "iec61000-2-4-class2", "pcc": "lv"},
        scenarios=[
            {"name": "Weak grid", "set": {"elements.grid.short_circuit_mva": 20}},
            {"name": "Generator", "off": ["grid", "transformer"], "on": ["generator"]},
            {"name": "One step", "set": {"elements.capacitor.steps_on": 1}},
            {"name": "No bank", "off": ["capacitor"]},
        ],
    )
    # Reactance at 400 V is 0.16 Ω over the fault level in MVA; the bank has 4.761 Ω.
    cases = [(0.0016 + 0.0096, 1), (0.008 + 0.0096, 1), (0.08, 1), (0.0112, 0.5), (0.0112, 0)]
    expected = [40 / (1 / (5 * x_ohm) - 5 * bank / 4.761) for x_ohm, bank in cases]
    assert [at(case, "buses.lv.voltage_v", 5) for case in (results, *results["scenarios"])] == approx(
        expected
    )
    assert list(results["scenarios"][1]["buses"]) == ["lv"]
    assert (results["assessment"]["passes"], at(results, "verdict.status")) == (True, "fails")
    assert at(results, "verdict.worst_case") == "Generator"
    assert any("no voltage regulator" in note["text"] for note in results["notes"])
