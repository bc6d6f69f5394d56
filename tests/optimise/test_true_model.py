"""The search where the linear model is not the plant: load flow, drives, and banks that switch."""

import numpy as np
import pytest

import quietbus
from quietbus._indices.plant import Plant
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._optimise.fast import fast_state
from quietbus._optimise.ports import Ports
from tests.plants import meshed_plant
from tests.studies import element, study

LIMITS = [
    {"index": "assessment.passes", "min": 1},
    {"index": "totals.capacitor_usage_pct", "max": 100},
]
SPECTRUM = element("harmonic_source", kw=450, dpf=0.96, typical="six_pulse_dc_choke")


def plant(*more, branch=None, limits=LIMITS, tolerances=None, **fields):
    nameplate = {"kva": 1600, "z_pct": 6, "x_r": 6, "eddy_pu": 0.08, "vector_group": "Dyn11"}
    ranges = {"kvar": [30, 900], "order": [4.0, 4.9], "quality": 40, "rated_kv": 0.48, **(branch or {})}
    return study(
        element("source", bus="mv", short_circuit_mva=120, x_r=10),
        element("transformer", between=("mv", "lv"), **nameplate),
        element("load", kw=700, dpf=0.8, model="motor"),
        *more,
        buses={"mv": 11, "lv": 0.4},
        assessment={"standard": "ieee519-2022", "pcc": "mv"},
        design={
            "branches": [{"id": "new", "bus": "lv", "topology": "single_tuned", **ranges}],
            "minimise": "totals.cost",
            "limits": limits,
            **({"tolerances": tolerances} if tolerances else {}),
        },
        **fields,
    )


def least_cost_on_a_grid(problem, sizes_kvar, orders):
    """By the full solve alone."""
    costs = []
    for kvar in sizes_kvar:
        for order in orders:
            new = {**problem["design"]["branches"][0], "type": "filter", "kvar": kvar, "order": order}
            results = quietbus.solve({**problem, "elements": [*problem["elements"], new]})
            costs += [results["totals.cost"]] if results["verdict.status"] == "passes" else []
    return min(costs)


def test_with_load_flow_the_design_holds_and_no_grid_point_is_cheaper():
    problem = plant(SPECTRUM, load_flow=True)
    found = quietbus.design(problem)
    assert found.feasible and found.results["verdict.status"] == "passes"
    assert found.results["totals.cost"] <= 1.003 * least_cost_on_a_grid(
        problem, np.arange(60, 300, 15.0), (4.6, 4.75, 4.9)
    )


def test_a_power_factor_limit_holds_on_the_load_flow():
    limits = [{"index": "buses.mv.dpf_pct", "min": 98}]
    found = quietbus.design(plant(SPECTRUM, limits=limits, load_flow=True))
    assert 98 <= found.results["buses.mv.dpf_pct"] < 98.1
    (margin,) = found.margins
    assert (margin.index, margin.bound, margin.corner) == ("buses.mv.dpf_pct", 98, "As written")
    assert margin.margin == pytest.approx(found.results["buses.mv.dpf_pct"] - 98)


def test_a_design_holds_with_any_steps_of_a_bank_that_stays():
    bank = element("capacitor", kvar=100, steps=2, rated_kv=0.525)
    found = quietbus.design(plant({**SPECTRUM, "kw": 250}, bank))
    assert found.feasible
    for count in range(3):
        assert quietbus.solve(quietbus.edit(found.study, {"elements.capacitor.steps_on": count}))[
            "assessment.passes"
        ]


def test_a_stepped_design_holds_as_its_controller_switches_it():
    problem = plant(SPECTRUM, branch={"steps": 3}, limits=[*LIMITS, {"index": "buses.mv.dpf_pct", "min": 95}])
    found = quietbus.design(problem)
    assert found.feasible
    demand = {"assessment.demand_current_a": found.results["assessment.demand_current_a"]}
    for share in np.arange(0.25, 1.01, 0.05):
        loads = {"elements.load.kw": 700 * share, "elements.harmonic_source.kw": 450 * share, **demand}
        counts = (quietbus.edit(found.study, {**loads, "elements.new.steps_on": n}) for n in (3, 2, 1, 0))
        reached = next(results for results in map(quietbus.solve, counts) if results["buses.mv.q1_kvar"] >= 0)
        assert reached["assessment.passes"], share


def test_with_drives_a_design_holds_at_each_corner_and_no_grid_point_is_cheaper():
    drives = element("drive", rated_kw=450, reactor_pct=3)
    limits = [{"index": "assessment.usage_pct", "max": 100}, LIMITS[1]]
    found = quietbus.design(plant(drives, limits=limits, load_flow=True, tolerances={"c_pct": [-2, 5]}))
    assert found.feasible
    new = found.study["elements"][-1]
    for c_pct in (-2, 0, 5):
        drifted = quietbus.edit(found.study, {"elements.new.xc_ohm": new["xc_ohm"] / (1 + c_pct / 100)})
        assert quietbus.solve(drifted)["assessment.passes"]

    problem = plant(drives, limits=limits, load_flow=True)
    least = least_cost_on_a_grid(problem, np.arange(80, 320, 20.0), (4.6, 4.75, 4.9))
    assert quietbus.design(problem).results["totals.cost"] <= 1.003 * least


def test_the_frozen_model_is_the_true_one_at_its_own_design():
    """On a meshed plant under a summation law, with drives and a background of unknown angle."""
    given = meshed_plant(3) | {
        "summation": "iec61000-3-6",
        "assessment": {"standard": "ieee519-2022", "pcc": "b0"},
    }
    given["elements"][0] |= {
        "background": {"unit": "%", "harmonics": [[5, 2, 0]]},
        "background_angles": "worst",
    }
    given["elements"] += [
        element("drive", bus="lv0", rated_kw=200, reactor_pct=3),
        *(SPECTRUM | {"id": bus, "bus": bus, "kw": 50} for bus in ("lv0", "lv1")),
        element("filter", "new", bus="lv0", topology="single_tuned", kvar=100, order=4.7, quality=40),
    ]
    ports = Ports(Network(quietbus.load(given)), ["new"])
    fast, full = Plant(fast_state(ports.network, ports)), Plant(Solution(ports.network))
    assert fast.compliance.usages_pct == pytest.approx(full.compliance.usages_pct, rel=1e-8)
    assert fast.bus("b0").p_kw == pytest.approx(full.bus("b0").p_kw, rel=1e-8)
    assert fast.equipment_cost == pytest.approx(full.equipment_cost, rel=1e-8)
