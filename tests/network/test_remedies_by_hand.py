"""Filters, reactors, traps, resonances and cost. Every expected value is a hand calculation."""

import math

import numpy as np
import pytest
from pytest import approx

from quietbus._api.study import view
from quietbus._errors import InputError
from tests.studies import PHASE_V, SQRT3, at, draws, element, solved, study, supply

FEEDER = {"grid": 0.4, "lv": 0.4}


def tuned(name="filter", **fields):
    return element("filter", name, **{"topology": "single_tuned", **fields})


def in_series(kind, *shunts, **fields):
    return solved(
        supply(0, 0.01, bus="grid"), element(kind, between=("grid", "lv"), **fields), *shunts, buses=FEEDER
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"kvar": 100, "order": 5},
        {"kvar": 100, "detuning_pct": 4},
        {"kvar": 100, "tuned_hz": 250},
        {"capacitor_kvar": 96 * 1.44, "rated_kv": 0.48, "order": 5},
        {"xc_ohm": 5 / 3, "xl_ohm": 1 / 15},
        {"c_uf": 6000 / math.pi, "l_mh": 2 / (3 * math.pi)},
    ],
    ids=str,
)
def test_a_lossless_branch_exactly_on_an_order_takes_all_of_it(fields):
    source = supply(0, 0.01, background={"unit": "V", "harmonics": [[5, 1, 90]]})
    results = solved(source, tuned(**fields), draws({5: 50}))
    # The background drives 1 V/j0.05 Ω = 20 A into the short circuit, in phase with what the drive draws.
    assert at(results, "buses.lv.voltage_v", 5) == approx(0, abs=1e-9)
    assert at(results, "buses.lv.current_a", 5) == approx(20)
    assert at(results, "elements.filter.current_a", 5) == approx(50 - 20)
    assert at(results, "elements.filter.current_a", 1) == approx(PHASE_V / (1.6 - 0.01))
    assert None not in at(results, "elements.filter.duty").values()


def test_two_lossless_branches_on_one_order_share_it_by_their_size():
    results = solved(
        supply(), tuned("small", kvar=50, order=5), tuned("large", kvar=150, order=5), draws({5: 80})
    )
    assert [at(results, f"elements.{name}.current_a", 5) for name in ("small", "large")] == approx([20, 60])


def test_a_lossless_double_tuned_filter_takes_both_its_orders():
    results = solved(
        supply(), tuned(topology="double_tuned", kvar=100, order=5, order2=7), draws({5: 50, 7: 30})
    )
    assert at(results, "elements.filter.current_a")[1:] == approx([50, 30])


def test_a_lossless_series_resonance_across_a_feeder_is_a_short_circuit():
    # At the 5th the feeder's j0.2 Ω cancels the bank's −j0.2 Ω, so the far bus has −j0.2 Ω × 50 A.
    shunts = (element("capacitor", xc_ohm=1), draws({5: 50}, bus="grid"))
    results = in_series("reactor", *shunts, x_ohm=0.04)
    assert [at(results, f"buses.{bus}.voltage_v", 5) for bus in FEEDER] == approx([0, 10], abs=1e-6)
    # From the far bus, the supply's j0.05 Ω is all that is left of the loop.
    results = in_series("reactor", shunts[0], draws({5: 50}), x_ohm=0.04)
    assert at(results, "buses.lv.voltage_v", 5) == approx(50 * 0.25 * 0.2 / 0.05)
    assert at(results, "buses.lv.amplification") == approx(0.2 / 0.05)


def test_a_lossless_parallel_resonance_on_an_order_is_refused():
    with pytest.raises(InputError, match="resonates exactly on order 5"):
        solved(supply(0, 0.04), element("capacitor", xc_ohm=1), draws({5: 50}))


def test_a_double_tuned_filter_equals_its_two_arms():
    drive = draws({5: 50, 7: 30, 11: 10, 13: 8})
    arms = solved(supply(), tuned("a", kvar=70, order=4.7), tuned("b", kvar=30, order=10.5), drive)
    joined = solved(
        supply(), tuned(topology="double_tuned", kvar=100, order=4.7, order2=10.5, share_pct=70), drive
    )
    assert at(joined, "buses.lv.voltage_v") == approx(at(arms, "buses.lv.voltage_v"))


def test_each_part_of_a_c_type():
    source = supply(0, 0, background={"unit": "V", "harmonics": [[5, 10, 0]]})
    found = at(solved(source, tuned(topology="c_type", xc_ohm=2, xl_ohm=0.1, r_ohm=0.64)), "elements.filter")
    # At the 5th the arm has j0.48 Ω beside 0.64 Ω, so they take 0.8 and 0.6 of the current.
    first, fifth = PHASE_V / 2, 10 / abs(-0.4j + 1 / (1 / 0.48j + 1 / 0.64))
    expected = {
        "C": (first, fifth, 2, 0.4),
        "L": (first, 0.8 * fifth, 0.1, 0.5),
        "C2": (first, 0.8 * fifth, 0.1, 0.02),
    }
    for label, (i1, i5, z1, z5) in expected.items():
        part = found["parts"][label]
        assert (part["current_1_a"], part["current_harmonic_a"]) == approx((i1, i5))
        assert part["voltage_rms_v"] == approx(math.hypot(i1 * z1, i5 * z5))
        assert part["voltage_peak_v"] == approx(2**0.5 * (i1 * z1 + i5 * z5))
        assert part["kvar"] == approx(0.003 * (i1**2 * z1 + i5**2 * z5))
    assert found["loss_kw"] == approx(0.003 * (0.6 * fifth) ** 2 * 0.64)


def test_capacitor_duty_and_the_rating_that_it_needs():
    source = supply(0, 0, background={"unit": "%", "harmonics": [[13, 10, 0]]})
    results = solved(source, element("capacitor", kvar=100))
    volts, amperes = math.hypot(1, 0.1), math.hypot(1, 1.3)
    assert at(results, "elements.capacitor.duty") == approx(
        {
            "rms_voltage_pct": 100 * volts,
            "peak_voltage_pct": 110,
            "rms_current_pct": 100 * amperes,
            "kvar_pct": 100 * volts * amperes,
            "kvar_by_order_pct": 113,
            "needed_kv": 0.4 * amperes / 1.35,
        }
    )
    assert [check["passes"] for check in results["duty_checks"]] == [True, True, False, False]


@pytest.mark.parametrize(
    "fields", [{"z_pct": 5, "kva": 200}, {"x_ohm": 0.04}, {"l_mh": 0.4 / math.pi}], ids=str
)
def test_a_line_reactor(fields):
    results = in_series("reactor", draws({5: 50}), x_r=20, **fields)
    assert at(results, "buses.lv.voltage_v", 5) == approx(50 * math.hypot(0.002, 5 * 0.05))
    assert at(results, "elements.reactor.loss_kw") == approx(0.003 * 50**2 * 0.002)


@pytest.mark.parametrize("quality", [None, 50])
def test_a_blocking_filter_turns_its_order_back(quality):
    damping = {"quality": quality} if quality else {}
    results = in_series(
        "blocking_filter", element("load", r_ohm=1, x_ohm=0), draws({5: 50}), xl_ohm=0.02, order=5, **damping
    )
    # (R + jX) beside −jX is X²/R − jX, with X = 0.1 Ω.
    passed_a = 50 / abs(1 + complex(0.1 * quality, -0.1) + 0.05j) if quality else 0
    assert at(results, "buses.grid.current_a", 5) == approx(passed_a, abs=1e-9)
    assert at(results, "elements.blocking_filter.parts.C.current_harmonic_a") == approx(
        passed_a * math.hypot(quality, 1) if quality else 50 / 0.1
    )


@pytest.mark.parametrize(("summation", "total_a"), [("phasor", 10), ("arithmetic", 70)])
def test_a_zigzag_takes_only_triplens(summation, total_a):
    drives = (draws({3: 40, 5: 40}), draws({3: 30}, "other", degrees=180, group="other"))
    # 1 % on 1600 kVA is 1 mΩ, a ninth of the supply's.
    trap = element("zigzag", kva=1600, z_pct=1, x_r=4 / 3)
    found = at(solved(supply(0.0054, 0.0072), trap, *drives, summation=summation), "elements.zigzag")
    assert found["current_a"] == approx([0, 0.9 * total_a, 0])
    assert found["neutral_current_a"] == approx(2.7 * total_a)
    assert found["loss_kw"] == approx(0.003 * (0.9 * total_a) ** 2 * 0.0006)


def test_a_shunt_active_filter_and_its_rating():
    active = element("active_filter", compensation_pct=80, orders=[5, 7])
    results = solved(supply(0, 0.01), active, draws({5: 50, 7: 25, 11: 10}))
    assert at(results, "buses.lv.current_a") == approx([0, 10, 5, 10])
    rms_v = math.hypot(PHASE_V, 10 * 0.05, 5 * 0.07, 10 * 0.11)
    assert at(results, "elements.active_filter.rating_kva") == approx(0.003 * rms_v * math.hypot(40, 20))


def test_a_passive_branch_relieves_a_shunt_active_filter():
    hybrid = (tuned(kvar=100, order=5), element("active_filter", orders=[7]))
    results = solved(supply(), *hybrid, draws({5: 50, 7: 25}))
    assert at(results, "buses.lv.current_a")[1:] == approx([0, 0], abs=1e-9)
    assert at(results, "elements.active_filter.current_rms_a") == approx(25)


@pytest.mark.parametrize("gain_ohm", [None, 2])
def test_a_series_active_filter_drives_harmonics_into_a_passive_branch(gain_ohm):
    gain = {"gain_ohm": gain_ohm} if gain_ohm else {}
    results = in_series("series_active_filter", tuned(xc_ohm=1.4, xl_ohm=0.05), draws({7: 30}), **gain)
    # The branch has j0.15 Ω at the 7th.
    passed_a = 30 * 0.15 / abs(gain_ohm + 0.22j) if gain_ohm else 0
    across_v = gain_ohm * passed_a if gain_ohm else 30 * 0.15
    assert at(results, "buses.grid.current_a", 7) == approx(passed_a)
    line_a = math.hypot(PHASE_V / (1.35 - 0.01), passed_a)
    assert at(results, "elements.series_active_filter.rating_kva") == approx(0.003 * across_v * line_a)


def test_a_series_active_filter_alone_is_refused():
    with pytest.raises(InputError, match="no other path"):
        in_series("series_active_filter", draws({7: 30}))


@pytest.mark.parametrize("kvar", [300, 50, 10, 1])
def test_lossless_resonances_are_placed_exactly_however_close(kvar):
    """The scan's step is 0.2 %. The smallest branch has its pole 0.04 % below its zero."""
    xl = 160 / kvar / (4.7**2 - 1)
    pole = 4.7 * math.sqrt(xl / (xl + 0.005))
    found = view(study(supply(0, 0.005), tuned(kvar=kvar, order=4.7)))
    assert at(found, "results.buses.lv.parallel_resonances") == approx([pole], rel=1e-7)
    assert [dip["order"] for dip in found["scan"]["series_resonances"]] == approx([4.7], rel=1e-7)
    assert [dip["order"] for dip in found["scan"]["source_resonances"]] == approx([pole], rel=1e-7)


@pytest.mark.parametrize("quality", [1, 3, 30, 300])
def test_a_damped_resonance_is_placed_exactly(quality):
    # (R + jhX) beside Xc/(jh) peaks at h² = h0²·(√(1 + 2/q²) − 1/q²), with q = h0·X/R.
    results = solved(supply(0.1 / quality, 0.01), element("capacitor", xc_ohm=1), draws({11: 1}))
    order = 10 * math.sqrt(math.sqrt(1 + 2 / quality**2) - 1 / quality**2)
    assert at(results, "buses.lv.parallel_resonances") == approx([order], rel=1e-7)
    assert at(results, "buses.lv.resonance_distance") == approx(11 - order)
    assert at(results, "buses.lv.amplification") == approx(1 / abs(1 + 11j * complex(0.1 / quality, 0.11)))


def test_a_bank_of_three_branches_has_three_resonances():
    arms = [(160 / kvar / (n**2 - 1), n) for kvar, n in ((200, 4.7), (100, 6.7), (50, 10.7))]
    # With u = h², the admittances cancel where 1/Xs + Σ u/(XL·(u − n²)) = 0.
    factors = [np.poly1d([xl, -xl * n**2]) for xl, n in arms]
    whole = math.prod(factors)
    numerator = whole / 0.01 + np.poly1d([1, 0]) * sum((whole / factor)[0] for factor in factors)
    bank = [tuned(f"{xl:.3f}".replace(".", ""), xl_ohm=xl, xc_ohm=xl * n**2) for xl, n in arms]
    found = at(solved(supply(0, 0.01), *bank), "buses.lv.parallel_resonances")
    assert found == approx(sorted(np.sqrt(numerator.roots)), rel=1e-6)


def test_voltage_rise_and_a_leading_power_factor_are_warned_of():
    results = solved(supply(0, 0.08), tuned(kvar=100, order=4.7))
    assert at(results, "buses.lv.voltage_rise_pct") == approx(100 * 0.08 / (1.6 - 0.08))
    warnings = " ".join(note["text"] for note in results["notes"] if note["level"] == "warning")
    assert "leads" in warnings
    assert "by 5.3 %" in warnings
    notes = solved(supply(0, 0.08), element("capacitor", kvar=100))["notes"]
    assert any("5.3 % above" in note["text"] for note in notes)


def test_a_resonance_near_an_order_is_warned_of_even_where_no_limit_is_broken():
    def warnings(xc_ohm):
        results = solved(
            supply(0.002, 0.01), element("capacitor", xc_ohm=xc_ohm), draws({11: 1}, kw=200, dpf=0.7)
        )
        return [note["text"] for note in results["notes"] if note["level"] == "warning"]

    assert ["order 10.8" in text and "11th" in text for text in warnings(10.8**2 / 100)] == [True]
    assert warnings(15**2 / 100) == []


def test_cost():
    prices = {"capacitor_per_kvar": 10, "reactor_per_kvar": 50, "resistor_per_kw": 200, "per_branch": 1000}
    prices |= {"energy_per_kwh": 0.1, "hours_per_year": 5000, "years": 2, "discount_pct": 10}
    branch = tuned(topology="high_pass", xc_ohm=2, xl_ohm=0.3, r_ohm=0.4, rated_kv=0.69)
    totals = solved(supply(0, 0), branch, prices=prices)["totals"]
    # The reactor takes 0.8 of the current and the resistor 0.6.
    current_a = 400 / SQRT3 / abs(-2j + 1 / (1 / 0.3j + 1 / 0.4))
    loss_kw = 0.003 * (0.6 * current_a) ** 2 * 0.4
    equipment = 1000 + 10 * 690**2 / 2000 + 50 * 0.003 * (0.8 * current_a) ** 2 * 0.3 + 200 * loss_kw
    assert totals["equipment_cost"] == approx(equipment)
    # The reactor's own loss is priced too, at the default reactor_quality of 40.
    loss_kw += 0.003 * (0.8 * current_a) ** 2 * math.sqrt(2 * 0.3) / 40
    assert totals["cost"] == approx(equipment + loss_kw * 500 * (1 / 1.1 + 1 / 1.21))
