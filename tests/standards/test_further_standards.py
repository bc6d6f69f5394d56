"""G5/5, GB/T 14549, IEEE 1547, IACS E24 and IEC 61000-3-6 at high voltage: cells typed again, or by hand."""

import pytest
from pytest import approx

from quietbus._circuit.library import LIBRARY
from quietbus._standards.capacitors import capacitor_limits
from quietbus._standards.limits import limits
from tests.studies import PHASE_V, SQRT3, draws, element, solved, supply


def limits_of(standard, kv=11, ratio=30, generation_share=0, **fields):
    assessment = {"standard": standard, **fields}
    return limits(assessment, kv=kv, short_circuit_ratio=ratio, generation_share=generation_share)


G5_ORDERS = (2, 3, 5, 7, 9, 10, 11, 12, 15, 21, 23, 25, 49, 97, 99, 100)


@pytest.mark.parametrize(
    ("voltages", "thd", "levels"),
    [
        ((0.23, 0.4), 5, "1.6 4 4 4 1.2 .4 3 .2 .5 .2 1.2 1 .510 .258 .2 .2"),
        ((0.41, 25), 4.5, "1.5 3 3 3 1.2 .4 2 .2 .4 .2 1.2 1 .510 .258 .2 .2"),
        ((33, 66), 3.7, "1.3 2.6 2.8 2.8 1.1 .4 1.9 .2 .3 .2 1 .8 .506 .355 .2 .2"),
        ((132, 230), 3, "1 2 2.5 2 1 .4 1.8 .2 .3 .2 .8 .8 .506 .355 .2 .2"),
        ((275, 400), 3, "1 1.5 2 2 .5 .4 1.5 .2 .3 .2 .8 .8 .506 .355 .2 .2"),
    ],
)
def test_g5_5_planning_levels(voltages, thd, levels):
    for found in (limits_of("g5-5", kv) for kv in voltages):
        assert [found.voltage_pct[h] for h in G5_ORDERS] == approx(list(map(float, levels.split())), abs=5e-4)
        assert (found.thd_v_pct, found.last_order, list(found.voltage_pct)) == (thd, 100, [*range(2, 101)])


def test_iec_61000_3_6_takes_its_high_voltage_levels_above_35_kv():
    assert (limits_of("iec61000-3-6", 35).thd_v_pct, limits_of("iec61000-3-6", 35).voltage_pct[5]) == (6.5, 5)
    found = limits_of("iec61000-3-6", 35.1)
    expected = {2: 1.4, 3: 2, 5: 2, 8: 0.4, 9: 1, 10: 0.35, 13: 1.5, 15: 0.3, 17: 1.2, 21: 0.2, 25: 0.816}
    assert {order: found.voltage_pct[order] for order in expected} == approx(expected)
    assert (found.thd_v_pct, found.caveats) == (3, ())


def test_ieee_1547_limits_currents_only_whatever_the_fault_level():
    found = limits_of("ieee1547-2018", ratio=5000)
    expected = {2: 1, 3: 4, 4: 2, 6: 3, 8: 4, 11: 2, 16: 2, 17: 1.5, 23: 0.6, 34: 0.6, 35: 0.3, 49: 0.3}
    assert {order: found.current_pct[order] for order in expected} == expected
    assert (found.tdd_pct, found.thd_v_pct, found.voltage_pct) == (5, None, {})


def test_iacs_e24():
    found = limits_of("iacs-e24", 0.44)
    assert (found.thd_v_pct, set(found.voltage_pct.values())) == (8, {5})


@pytest.mark.parametrize(
    ("kv", "base_mva", "thd", "odd", "even", "amperes"),
    [
        (0.38, 10, 5, 4, 2, (78, 62, 28, 12)),
        (6.3, 100, 4, 3.2, 1.6, (43, 34, 16, 6.8)),
        (10, 100, 4, 3.2, 1.6, (26, 20, 9.3, 4.1)),
        (35, 250, 3, 2.4, 1.2, (15, 12, 5.6, 2.5)),
        (66, 500, 3, 2.4, 1.2, (16, 13, 5.9, 2.6)),
        (110, 750, 2, 1.6, 0.8, (12, 9.6, 4.3, 1.9)),
        (220, 2000, 2, 1.6, 0.8, (12, 9.6, 4.3, 1.9)),
    ],
)
def test_gb_t_14549_at_its_base_fault_level(kv, base_mva, thd, odd, even, amperes):
    # With IL = 100 A, a per cent is an ampere.
    found = limits_of("gbt14549", kv, ratio=1000 * base_mva / (3**0.5 * kv) / 100)
    assert [found.current_pct[order] for order in (2, 5, 11, 25)] == approx(amperes)
    assert (found.thd_v_pct, found.voltage_pct[5], found.voltage_pct[4]) == (thd, odd, even)
    assert (list(found.current_pct), found.caveats) == ([*range(2, 26)], ())


@pytest.mark.parametrize(("share", "usage_pct"), [({}, 50), ({"share_pct": 40}, 125)])
def test_gb_t_14549_scales_with_the_fault_level_and_the_share(share, usage_pct):
    # 0.4² kV²/0.008 Ω is 20 MVA, twice the base: 124 A of the 5th are permitted.
    assessment = {"standard": "gbt14549", "pcc": "lv", "demand_current_a": PHASE_V, **share}
    checks = solved(supply(0, 0.008), draws({5: 62}), assessment=assessment)["assessment"]["checks"]
    assert [c["usage_pct"] for c in checks if c["quantity"] == "current"] == approx([usage_pct])


@pytest.mark.parametrize(
    ("fields", "share", "tdd"),
    [({}, 0.9, 15), ({}, 1.1, 5), ({"generation": "yes"}, 0, 5), ({"generation": "no"}, 9, 15)],
)
def test_generation_takes_the_strictest_row_of_ieee_519(fields, share, tdd):
    assert limits_of("ieee519-2014", ratio=500, generation_share=share, **fields).tdd_pct == tdd


def test_only_ieee_519_of_2022_points_to_ieee_1547():
    def points(standard, share):
        return any("IEEE 1547" in text for text in limits_of(standard, generation_share=share).caveats)

    assert points("ieee519-2022", 0.11)
    assert not points("ieee519-2022", 0.09)
    assert not points("ieee519-2014", 0.5)


def test_iec_capacitor_limits_follow_the_voltage():
    low, high = capacitor_limits("iec60831", 1), capacitor_limits("iec60831", 3.3)
    assert (low.label, low.duty_pct) == ("IEC 60831", {"rms_voltage_pct": 100, "rms_current_pct": 130})
    assert (high.label, high.duty_pct) == ("IEC 60871", {"rms_voltage_pct": 110, "rms_current_pct": 130})


def test_bridges_spectra_cover_every_characteristic_order_that_g5_5_lists():
    six = [typical.magnitudes_pct for name, typical in LIBRARY.items() if name.startswith("six_pulse")]
    assert {tuple(spectrum) for spectrum in six} == {tuple(h for h in range(5, 50) if h % 6 in (1, 5))}
    # G5/5's 0.7 at order 31, times the mean of 2.6 and 1.8.
    assert LIBRARY["six_pulse_no_reactor"].magnitudes_pct[31] == approx(1.54)
    assert [LIBRARY["twelve_pulse"].magnitudes_pct[h] for h in (23, 25, 35, 37, 47)] == [
        1,
        0.8,
        0.4,
        0.4,
        0.2,
    ]


def currents(results):
    checks = results["assessment"]["checks"]
    return {c["order"]: (c["limit_pct"], c["passes"]) for c in checks if c["quantity"] == "current"}


@pytest.mark.parametrize(
    ("fifth_a", "asked", "eleventh"),
    [(10, {"pulses": 12}, (3.5 * 2**0.5, True)), (10, {}, (3.5, False)), (30, {"pulses": 12}, (3.5, False))],
)
def test_the_pulse_relaxation_needs_asking_for_and_quiet_other_orders(fifth_a, asked, eleventh):
    # Isc/IL is 23: 7 % on the 5th, of which a quarter is 17.5 A, and 3.5 % on the 11th, which has 4.5 %.
    assessment = {"standard": "ieee519-2014", "pcc": "lv", "demand_current_a": 1000, **asked}
    results = solved(supply(), draws({5: fifth_a, 11: 45}), assessment=assessment)
    assert currents(results)[11] == approx(eleventh)
    assert results["assessment"]["passes"] == eleventh[1]


def pv(kw):
    return element("inverter", kva=500, kw=kw, spectrum={"unit": "%", "harmonics": [[5, 3, 0]]})


def test_ieee_1547_is_on_the_rated_current_whatever_the_output():
    found = solved(supply(), pv(50), assessment={"standard": "ieee1547-2018", "pcc": "lv"})["assessment"]
    assert (found["demand_current_a"], found["tdd_pct"]) == approx((500 / (SQRT3 * 0.4), 3))


@pytest.mark.parametrize(("load_kw", "tdd_limit_pct"), [(100, 5), (500, 15)])
def test_a_plant_that_exports_is_generation(load_kw, tdd_limit_pct):
    load = element("load", kw=load_kw, dpf=1, model="parallel")
    assessment = {"standard": "ieee519-2014", "pcc": "lv", "demand_current_a": 200}
    assert currents(solved(supply(), load, pv(400), assessment=assessment))[None][0] == tdd_limit_pct


@pytest.mark.parametrize(("own", "limit_pct"), [({}, 5), ({"ihd_v_limit_pct": 7, "thd_v_limit_pct": 7}, 7)])
def test_a_further_bus_counts_in_the_assessment(own, limit_pct):
    # 30 A through 5 × (0.01 + 0.09) Ω is 15 V, or 6.5 %; at the PCC, a tenth of that.
    results = solved(
        supply(0, 0.01),
        element("cable", between=("lv", "far"), r_ohm=0, x_ohm=0.09),
        draws({5: 30}, bus="far"),
        buses={"lv": 0.4, "far": 0.4},
        assessment={
            "standard": "ieee519-2022",
            "pcc": "lv",
            "demand_current_a": 1000,
            "further_buses": [{"bus": "far", **own}],
        },
    )
    assert results["assessment"]["usage_pct"] == approx(100 * (1500 / PHASE_V) / limit_pct)
    assert results["verdict"]["status"] == ("passes" if own else "fails")
