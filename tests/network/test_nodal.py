"""The nodal solver: against a ladder on trees, and by hand on loops, ties and several sources."""

import numpy as np
import pytest
from pytest import approx

import quietbus
from quietbus import InputError
from quietbus._circuit.arrays import Orders
from quietbus._network.network import Network
from quietbus._network.nodal import Nodal
from quietbus._network.solution import Solution
from quietbus._study.check import checked
from tests import ladder
from tests.plants import meshed_plant, random_plant
from tests.studies import PHASE_V, SQRT3, at, draws, element, solved, supply

TWO = {"lv": 0.4, "far": 0.4}
LEVELS = {"mv": 11, "lv": 0.4}
FAILING = "tests/failing/studies"


def cable(name, between, r_ohm=0, x_ohm=0, **fields):
    return element("cable", name, between=between, r_ohm=r_ohm, x_ohm=x_ohm, **fields)


def transformer(name="T", between=("mv", "lv"), **fields):
    nameplate = {"kva": 1000, "z_pct": 5, "x_r": 1e6, "eddy_pu": 0, "vector_group": "Dyn11"}
    return element("transformer", name, between=between, **(nameplate | fields))


def finding_of(*elements, **fields):
    with pytest.raises(InputError) as caught:
        solved(*elements, **fields)
    (finding,) = caught.value.findings
    return finding


@pytest.mark.parametrize("seed", range(60))
def test_a_ladder_agrees_on_random_trees(seed):
    summation = ("phasor", "iec61000-3-6")[seed % 2]
    solution = Solution(
        Network(checked(random_plant(seed, buses=2 + seed // 3, active=True, summation=summation)))
    )
    for bus, expected in ladder.solve(solution.network).items():
        for what, theirs in zip(("voltage", "current"), expected, strict=True):
            assert solution.phasors((what, bus)) == approx(theirs, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_each_bus_s_scan_is_the_voltage_of_an_ampere_injected_there(seed):
    network = Network(checked(meshed_plant(seed)))
    nodal = Nodal(network, Orders.scan(np.linspace(1, 50, 40)))
    transfers = nodal.transfer_ohm(list(network.buses))
    for k, bus in enumerate(network.buses):
        assert nodal.driving_point_ohm(bus) == approx(transfers[k, k], rel=1e-9)


def test_a_tree_has_no_fill_in():
    pivots = Nodal(Network(checked(random_plant(1, buses=60)))).elimination.pivots
    assert {len(pivot.weights) for pivot in pivots} == {1}


@pytest.mark.parametrize("ohm", [0, 1e-15, 1e-9])
def test_a_tie_keeps_every_digit_of_its_current(ohm):
    far = [draws({5: 30}, bus="far"), element("load", bus="far", r_ohm=2, x_ohm=0)]
    results = solved(supply(0, 0.01), cable("tie", ("lv", "far"), ohm), *far, buses=TWO)
    expected = [PHASE_V / abs(2 + ohm + 0.01j), 30 * 2 / abs(2 + ohm + 0.05j)]
    assert at(results, "elements.tie.current_a") == approx(expected, rel=1e-12)
    assert at(results, "buses.far.current_a") == approx(expected, rel=1e-12)


def test_a_loop_of_ties_shares_the_current_as_equal_impedances_would():
    ties = [cable("direct", ("lv", "far")), cable("out", ("lv", "side")), cable("back", ("side", "far"))]
    results = solved(supply(), *ties, draws({5: 30}, bus="far"), buses={**TWO, "side": 0.4})
    assert [at(results, f"elements.{tie['id']}.current_a", 5) for tie in ties] == approx([20, 10, 10])
    # "side" is as far from the source as "far", so its 10 A do not count as supply.
    assert at(results, "buses.far.current_a", 5) == approx(20)


def test_two_sources_share_a_harmonic_by_their_reactances():
    results = solved(supply(0, 0.01), {**supply(0, 0.03), "id": "other"}, draws({5: 40}))
    assert [at(results, f"elements.{name}.current_a", 5) for name in ("source", "other")] == approx([30, 10])
    assert at(results, "buses.lv.current_a", 5) == approx(40)


def test_a_source_beyond_a_transformer_is_in_step_with_it():
    results = solved(supply(bus="mv"), transformer(), {**supply(), "id": "other"}, buses=LEVELS)
    assert at(results, "elements.T.current_a", 1) == approx(0, abs=1e-9)


def test_two_islands_are_solved_apart():
    second = {**supply(0, 0.02), "id": "other", "bus": "far"}
    results = solved(supply(0, 0.01), second, draws({5: 10}), draws({5: 30}, "more", bus="far"), buses=TWO)
    assert [at(results, f"buses.{bus}.voltage_v", 5) for bus in TWO] == approx([0.5, 3])


def test_winding_voltages_and_the_tap_set_the_ratio_and_the_ohms():
    # 11/0.433 kV on tap +2.5 %, behind an infinite bus: X = 5 % of 0.433²/1 MVA on the low side.
    plant = [supply(0, 0, bus="mv"), transformer(from_kv=11, to_kv=0.433, tap_pct=2.5), draws({5: 100})]
    results = solved(*plant, buses={"mv": 11, "lv": 0.415})
    assert at(results, "buses.lv.v1_pct") == approx(100 * 433 / 1.025 / 415)
    assert at(results, "buses.lv.voltage_v", 5) == approx(100 * 5 * 0.05 * 0.433**2)
    assert at(results, "buses.mv.current_a", 5) == approx(100 * 0.433 / (11 * 1.025))
    assert at(results, "elements.T.loading_pct") == approx(100 * 100 / (1000 / SQRT3 / 0.433))


def test_unequal_taps_drive_a_circulating_current_and_a_warning():
    def parallel(tap_pct):
        return solved(supply(0, 0, bus="mv"), transformer(), transformer("U", tap_pct=tap_pct), buses=LEVELS)

    # The two no-load voltages differ by 1 − 1/1.05, across 10 %.
    assert at(parallel(5), "elements.T.loading_pct") == approx(100 * (1 - 1 / 1.05) / 0.1)
    assert any("circulates through “T” and “U”" in note["text"] for note in parallel(5)["notes"])
    assert not any("circulates" in note["text"] for note in parallel(0.5)["notes"])


def test_a_cable_s_capacitance_resonates_with_the_supply():
    line = element(
        "cable", between=("mv", "end"), length_m=4000, r_ohm_per_km=0, x_ohm_per_km=0, runs=2, c_nf_per_km=500
    )
    results = solved(supply(0.01, 2, bus="mv"), line, buses={"mv": 11, "end": 11})
    assert at(results, "buses.end.parallel_resonances") == approx(
        [(1 / (100 * np.pi * 4e-6) / 2) ** 0.5], rel=1e-4
    )


def test_the_short_circuit_ratio_counts_parallel_paths_and_the_meter_those_it_names():
    plant = [supply(0, 0, bus="mv"), transformer(), transformer("U", z_pct=10), draws({5: 30})]
    assessment = {"standard": "ieee519-2022", "pcc": "lv", "demand_current_a": 100}
    both = solved(*plant, buses=LEVELS, assessment=assessment)["assessment"]
    assert both["short_circuit_ratio"] == approx(1000 / SQRT3 / 0.4 * (1 / 0.05 + 1 / 0.1) / 100)
    assert both["tdd_pct"] == approx(30)
    assert solved(*plant, buses=LEVELS, assessment=assessment | {"pcc_elements": ["U"]})["assessment"][
        "tdd_pct"
    ] == approx(10)
    wrong = finding_of(*plant, buses=LEVELS, assessment=assessment | {"pcc_elements": ["drive"]})
    assert wrong.field == "assessment.pcc_elements[0]"


def test_the_limits_follow_the_supply_when_the_metered_feed_is_lost():
    plant = [
        supply(bus="a"),
        {**supply(bus="b"), "id": "other"},
        cable("A", ("a", "lv"), 0, 0.01),
        cable("B", ("b", "lv"), 0, 0.01),
        draws({5: 30}),
    ]
    results = solved(
        *plant,
        buses={"a": 0.4, "b": 0.4, "lv": 0.4},
        assessment={"standard": "ieee519-2022", "pcc": "a", "demand_current_a": 100},
        scenarios=[{"name": "Feed A lost", "off": ["source"]}],
    )
    lost = results["scenarios"][0]["assessment"]
    assert (lost["pcc"], lost["tdd_pct"]) == ("b", approx(30))


def test_sources_of_one_shape_add_in_magnitude_whatever_their_buses():
    def supplied_a(second):
        loads = [draws({11: 30, 13: 15}), draws(second, "other", bus="far", degrees=180)]
        plant = [supply(), cable("line", ("lv", "far"), 0, 0.01), *loads]
        return at(solved(*plant, buses=TWO, summation="iec61000-3-6"), "buses.lv.current_a", 11)

    assert supplied_a({11: 40, 13: 20}) == approx(70)
    assert supplied_a({11: 40, 13: 10}) == approx(50)


def test_an_active_filter_stops_at_its_rating():
    def currents(rated_a):
        results = solved(
            supply(), draws({5: 80, 7: 60}), element("active_filter", compensation_pct=90, rated_a=rated_a)
        )
        return at(results, "elements.active_filter.current_rms_a"), at(results, "buses.lv.current_a", 5)

    assert currents(200) == approx((90, 8))
    assert currents(50) == approx((50, 40))


@pytest.mark.parametrize(
    "name", ["tie-closed", "parallel-transformers", "two-generators", "microfarads-with-ohms"]
)
def test_plants_from_public_questions_are_solved(name):
    results = quietbus.solve(f"{FAILING}/{name}.json")
    assert all(bus["v1_pct"] > 70 for bus in results["buses"].values())


def test_phase_shifts_that_disagree_around_a_loop_name_the_transformers():
    finding = finding_of(supply(bus="mv"), transformer(), transformer("U", vector_group="Dyn1"), buses=LEVELS)
    assert finding.field == "elements.U.to"
    assert 'disagree by 60°: "T" is Dyn11, "U" is Dyn1' in finding.problem


def test_a_scenario_that_closes_such_a_loop_is_named():
    plant = [supply(bus="mv"), transformer(), transformer("U", vector_group="YNyn0", in_service=False)]
    assert finding_of(*plant, buses=LEVELS, scenarios=[{"name": "Both", "on": ["U"]}]).field == "scenarios[0]"


def test_ideal_sources_of_two_voltages_are_refused():
    assert finding_of(supply(0, 0), {**supply(0, 0, kv=0.41), "id": "other"}).field == "elements.other"
