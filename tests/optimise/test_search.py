"""The search. Expected values are the best known optima of optima.csv, brute force, or a full re-solve."""

import copy
import csv
import dataclasses
import itertools
import json
from importlib.resources import files

import numpy as np
import pytest

import quietbus
from quietbus._api import design as api
from quietbus._optimise import scipy_methods, steps
from quietbus._optimise.corners import Corners
from quietbus._optimise.fast import PortState
from quietbus._optimise.search import search
from quietbus._optimise.steps import finish
from quietbus._optimise.verify import verify
from tests.design_problems import at, broken_limits, random_problem, resolved

OPTIMA = {
    row["case"]: row
    for row in csv.DictReader((files("quietbus") / "_examples/optima.csv").read_text("utf-8").splitlines())
}
BANK = OPTIMA.pop("drive-plant-bank")
DRIFT = {"c_pct": [-2, 5], "l_pct": [-2, 2]}


def example(name="balci-sakar-1-fhl", branch=(), scenarios=None, **design):
    study = copy.deepcopy(quietbus.load(f"example:{name}"))
    study["design"]["branches"][0].update(branch)
    if "minimise" in design or "maximise" in design:
        study["design"].pop("minimise", None)
        study["design"].pop("maximise", None)
    study["design"].update(design)
    return quietbus.load({**study, "scenarios": scenarios} if scenarios else study)


def designed(study, **options):
    return finish(search(study, **options))


def refusal(study):
    with pytest.raises(quietbus.InputError) as caught:
        designed(study)
    return caught.value.findings[0]


@pytest.mark.parametrize("method", ["auto", "grid", "sqp", "evolution"])
@pytest.mark.parametrize("case", OPTIMA)
def test_each_method_finds_each_papers_optimum(case, method):
    found = designed(example(case), method=method)
    values = resolved(found.study)
    assert found.feasible
    assert broken_limits(found.study, values) == []
    assert values[OPTIMA[case]["index"]] == [pytest.approx(float(OPTIMA[case]["best_known"]), rel=5e-4)]


def test_the_bank_is_at_its_best_known_and_holds_at_all_130_corners():
    found = designed(example("drive-plant-bank"))
    values = resolved(found.study)
    assert found.verification.corners == len(values[BANK["index"]]) == 130
    assert broken_limits(found.study, values) == []
    assert max(values[BANK["index"]]) == pytest.approx(float(BANK["best_known"]), rel=1e-3)
    # Most reactive power is delivered with the most capacitance and inductance.
    lagging = found.verification.limits[0]
    assert lagging.binding
    assert set(lagging.corner.drifts.values()) == {(5, 2)}
    assert lagging.value == pytest.approx(min(values["buses.pcc.q1_kvar"]), abs=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_plants_design_is_what_an_independent_re_solve_finds(seed):
    study = random_problem(seed, branches=2 if seed % 10 == 5 else 1, tolerances=True, buses=2 + seed % 2)
    found = designed(study, effort=0.4, explain=False)
    values = resolved(found.study)
    assert broken_limits(found.study, values) == [
        limit.criterion.index for limit in found.verification.limits if not limit.passes
    ]
    assert found.feasible == (not broken_limits(found.study, values))
    assert found.verification.objective.value == pytest.approx(
        max(values[study["design"]["minimise"]]), rel=1e-9
    )


def test_a_nominal_optimum_fails_after_drift_and_the_robust_design_does_not():
    drift = {"c_pct": [-2, 2], "l_pct": [-2, 2]}
    nominal = designed(example()).study
    assert broken_limits(nominal) == []
    drifting = {**nominal, "design": {**nominal["design"], "tolerances": drift}}
    assert "buses.pcc.q1_kvar" in broken_limits(drifting)
    assert not finish(verify(drifting)).feasible

    robust = designed(example(tolerances=drift))
    assert robust.feasible
    assert broken_limits(robust.study) == []


@pytest.mark.parametrize(
    ("case", "branch"),
    [
        ("balci-sakar-1-fhl", {"xc_ohm": [0.1, 1e4], "xl_ohm": [1e-4, 100]}),
        ("balci-sakar-6-thdi", {"xc_ohm": [1e-9, 1e9], "xl_ohm": [1e-9, 1e9]}),
        ("balci-sakar-3-thdi", {"r_ohm": [0, 50]}),
        ("aleem-2016-thdi", {"kvar": [1, 1e5], "order": [1.01, 200], "quality": [0.01, 1000]}),
        ("aleem-2014-1-adjusted", {"xc_ohm": [1e-3, 10], "xl_ohm": [1e-6, 1], "r_ohm": [1e-4, 100]}),
    ],
)
def test_far_wider_ranges_do_no_worse(case, branch):
    found, row = designed(example(case, branch)), OPTIMA[case]
    gain = found.verification.objective.value / float(row["best_known"]) - 1
    assert found.feasible
    assert (gain if row["goal"] == "minimise" else -gain) < 5e-4


@pytest.mark.parametrize("method", ["auto", "sqp", "evolution"])
def test_the_design_does_not_depend_on_the_pauses_or_on_the_present_filter(method, monkeypatch):
    first = designed(example(tolerances={"c_pct": [-1, 1]}), method=method, effort=0.3)
    clock = itertools.count(1, 0.004)
    for module in (steps, scipy_methods):
        monkeypatch.setattr(module, "monotonic", lambda: next(clock))
    assert designed(first.study, method=method, effort=0.3).study == first.study


def test_fixed_steps_give_the_best_point_of_the_plain_grid_over_all_corners():
    study = example(
        branch={"xc_ohm": [27, 31.2], "xl_ohm": [0.6, 1.0]},
        steps={"filter.xc_ohm": 1, "filter.xl_ohm": 0.1},
        tolerances={"c_pct": [-2, 2]},
    )
    feasible = {}
    for xc_ohm, xl_ohm in itertools.product((27, 28, 29, 30, 31), (0.6, 0.7, 0.8, 0.9, 1.0)):
        point = quietbus.edit(study, {"elements.filter.xc_ohm": xc_ohm, "elements.filter.xl_ohm": xl_ohm})
        if not broken_limits(point, values := resolved(point)):
            feasible[xc_ohm, xl_ohm] = max(values["elements.transformer.f_hl"])
    assert 1 < len(feasible) < 25
    found = designed(study)
    assert found.method == "steps"
    assert tuple(found.values.values()) == min(feasible, key=feasible.get)


@pytest.mark.parametrize(
    ("steps", "problem"),
    [
        ({"filter.xc_ohm": 1}, '"filter.xl_ohm" has none'),
        ({"filter.xc_ohm": 1e-4, "filter.xl_ohm": 1e-6}, "at most"),
    ],
)
def test_a_grid_that_is_incomplete_or_too_large_is_refused(steps, problem):
    assert problem in refusal(example(steps=steps)).problem


@pytest.mark.parametrize("method", ["auto", "grid", "sqp", "evolution"])
def test_a_range_of_one_value_and_no_range_at_all(method):
    pinned = designed(example(branch={"xc_ohm": [28, 28]}), method=method)
    assert list(pinned.values) == ["filter.xl_ohm"]
    assert pinned.study["elements"][-1]["xc_ohm"] == 28
    fixed = designed(example(branch={"xc_ohm": 28, "xl_ohm": [0.85, 0.85]}), method=method)
    assert (fixed.feasible, fixed.values) == (True, {})
    assert pinned.verification.objective.value < fixed.verification.objective.value


def test_a_fixed_design_that_fails_says_how_far():
    found = designed(example(branch={"xc_ohm": 25, "xl_ohm": 0.85}))
    (conflict,) = found.conflicts
    assert conflict.needed == pytest.approx(at(quietbus.solve(found.study), "buses.pcc.q1_kvar"), rel=2e-3)


def test_the_filter_is_written_in_ohms_and_keeps_its_other_fields():
    kept = {"rated_kv": 0.44, "connection": "delta", "referred_to_kv": 6.3}
    study = example("aleem-2016-thdi", kept)
    found = designed(study, effort=0.3)
    written = found.study["elements"][-1]
    assert written.keys() == {"type", "id", "bus", "topology", "xc_ohm", "xl_ohm", "r_ohm", *kept}
    assert kept.items() <= written.items()
    assert written["xc_ohm"] == pytest.approx(1000 * 6.3**2 / found.values["filter.kvar"])
    assert [e["id"] for e in found.study["elements"]] == [e["id"] for e in study["elements"]]


def test_the_2016_problem_cannot_lag_and_says_which_limits_would_have_to_move():
    limits = [*example("aleem-2016-thdi")["design"]["limits"], {"index": "buses.load.q1_kvar", "min": 0}]
    found = designed(example("aleem-2016-thdi", limits=limits))
    assert not found.feasible
    assert "No design was found" in found.summary
    assert broken_limits(found.study) == ["buses.pcc.thd_i_pct"]
    needed = {conflict.criterion.index: conflict.needed for conflict in found.conflicts}
    assert needed.keys() == {"buses.pcc.thd_i_pct", "buses.load.q1_kvar"}
    # An independent search found that a lagging design cannot go below about 13.5 %.
    assert needed["buses.pcc.thd_i_pct"] == pytest.approx(13.5, abs=0.1)
    for conflict in found.conflicts:
        relaxed = conflict.relaxed(limits)
        assert designed(example("aleem-2016-thdi", limits=relaxed), explain=False).feasible
        moved, side = relaxed[conflict.criterion.position], conflict.criterion.side
        moved[side] += 0.02 * (conflict.criterion.bound - moved[side])
        assert not designed(example("aleem-2016-thdi", limits=relaxed), effort=0.4, explain=False).feasible


def test_two_impossible_limits_are_not_mended_by_moving_one():
    limits = [{"index": "buses.pcc.thd_v_pct", "max": 0.01}, {"index": "buses.pcc.thd_i_pct", "max": 0.1}]
    found = designed(example(limits=limits), effort=0.3)
    assert [conflict.needed for conflict in found.conflicts] == [None, None]
    assert all(conflict.nearest > conflict.criterion.bound for conflict in found.conflicts)


def test_an_undefined_index_breaks_its_limit_and_is_no_objective():
    # A dry transformer has no top oil.
    oil = "elements.transformer.top_oil_rise_k"
    found = designed(example(limits=[{"index": oil, "max": 60}]), effort=0.3)
    assert not found.feasible
    assert json.loads(json.dumps(found.as_json(), allow_nan=False))["limits"][0]["value"] is None
    assert refusal(example(minimise=oil)).at == ("design", "minimise")


@pytest.mark.parametrize(
    "index", ["buses.nowhere.thd_v_pct", "buses.pcc.voltage_v", "assessment.passes", "totals"]
)
def test_an_index_that_no_scenario_has_is_refused(index):
    study = example()
    study["design"]["limits"].append({"index": index, "min": 1})
    assert refusal(study).at == ("design", "limits", 4, "index")


def test_a_study_without_a_design_is_refused():
    assert refusal(quietbus.load("example:balci-sakar-1-bare")).field == "design"


@pytest.mark.parametrize(
    "scenario",
    [
        {"off": ["filter"]},
        {"off": ["transformer"]},
        {"set": {"elements.filter.steps_on": 1}},
        {"set": {"elements.filter.xl_ohm": 0.5}},
        {"set": {"elements.filter.bus": "pcc"}},
        {"set": {"elements.filter.l_mh": 2, "elements.filter.c_uf": 90}},
    ],
)
def test_a_scenario_may_change_a_branch_or_cut_it_off(scenario):
    limits = [
        {"index": "elements.filter.duty.rms_current_pct", "max": 112},
        {"index": "elements.filter.q1_kvar", "min": -1500},
    ]
    goal = "buses.pcc.thd_v_pct"
    study = example(
        branch={"steps": 2}, scenarios=[{"name": "Other", **scenario}], limits=limits, minimise=goal
    )
    found = designed(study, effort=0.3, explain=False)
    values = resolved(found.study)
    assert found.feasible == (not broken_limits(found.study, values))
    assert found.verification.objective.value == pytest.approx(max(values[goal]), rel=1e-9)
    # The fast model has the scenario right too: a map's marked point is its work alone.
    marked = finish(api.objective_map(study, at=found.values))["optimum"]
    assert (marked["value"], marked["feasible"]) == (
        pytest.approx(max(values[goal]), rel=1e-9),
        found.feasible,
    )


def test_frequency_drift_detunes_as_a_drift_of_every_reactance_does():
    found = designed(example(tolerances={"frequency_pct": [-1, 1]}))
    assert found.feasible
    assert found.verification.corners == 3
    lagging = found.verification.limits[1]
    assert lagging.corner.label == "As written; frequency +1 %"
    changes = {}
    for element in found.study["elements"]:
        for key in element.keys() & {"x_ohm", "xl_ohm", "xc_ohm"}:
            changes[f"elements.{element['id']}.{key}"] = element[key] * (
                1 / 1.01 if key == "xc_ohm" else 1.01
            )
    changes["elements.transformer.r_eddy_ohm"] = 0.024 * 1.01**2
    by_hand = quietbus.solve(quietbus.edit(found.study, changes))
    assert lagging.value == pytest.approx(at(by_hand, "buses.pcc.q1_kvar"), abs=1e-6)
    assert 0 <= lagging.value < 0.01


def test_five_branches_have_1025_corners_in_each_scenario():
    study = random_problem(3, branches=5, tolerances=True)
    for branch in study["design"]["branches"]:
        branch["topology"] = "single_tuned"
    corners = Corners({**study, "scenarios": [{"name": "Night"}]}, study["design"]["branches"])
    assert len({corner.label for corner in corners}) == len(corners) == 2050


@pytest.mark.parametrize(
    ("index", "side", "bound"),
    [
        ("buses.load.resonance_distance", "min", 1.6),
        ("buses.load.amplification", "max", 0.45),
        ("buses.load.voltage_rise_pct", "max", 3),
        ("totals.capacitor_usage_pct", "max", 95),
        ("totals.cost", "max", 24000),
        ("assessment.passes", "min", 1),
    ],
)
def test_a_limit_of_each_kind_is_met_on_its_edge(index, side, bound):
    """Each bound lies beyond what the design without limits has."""
    limits = [{"index": index, side: bound}]
    study = example(
        branch={"xc_ohm": [15, 90]}, minimise="buses.pcc.thd_v_pct", limits=limits, tolerances=DRIFT
    )
    study["assessment"] = {"standard": "custom", "pcc": "pcc", "ihd_i_limit_pct": 7}
    found = designed(study, effort=0.5)
    assert broken_limits(found.study) == []
    assert found.verification.limits[0].binding


def test_a_k_rating_is_limited_through_the_k_factor_that_decides_it():
    limits = [{"index": "elements.transformer.k_rating", "max": 5}]
    found = designed(example(branch={"xc_ohm": [15, 90]}, minimise="totals.cost", limits=limits))
    transformer = quietbus.solve(found.study)["elements"]["transformer"]
    assert (transformer["k_rating"], transformer["f_hl"]) == (4, pytest.approx(4, rel=1e-6))


def test_a_resonance_that_the_coarse_scan_misses_is_caught_and_searched_again(monkeypatch):
    monkeypatch.setattr(PortState, "peaks", lambda state, bus: np.full((1, 1), np.nan))
    limits = [{"index": "buses.load.resonance_distance", "min": 1.6}]
    found = designed(
        example(branch={"xc_ohm": [15, 90]}, minimise="buses.pcc.thd_v_pct", limits=limits), effort=0.2
    )
    assert resolved(found.study)["buses.load.resonance_distance"] == [pytest.approx(1.6, abs=1e-4)]
    assert found.feasible


def test_progress_rises_and_its_best_can_be_applied(monkeypatch):
    monkeypatch.setattr(steps, "REPORT_EVERY_S", -1)
    job = api.optimise(example(tolerances={"c_pct": [-1, 1]}))
    reports = []
    with pytest.raises(StopIteration) as end:
        while True:
            reports.append(json.loads(json.dumps(dataclasses.asdict(next(job)), allow_nan=False)))
    fractions = [report["fraction"] for report in reports]
    assert fractions == sorted(fractions) and 0 <= fractions[0] < 0.1 and 0.8 < fractions[-1] <= 1
    bests = [report["best"] for report in reports if report["best"]]
    assert len(bests) >= 3
    for best in bests:
        checked = finish(api.verify(best["study"]))
        assert checked["feasible"] == best["feasible"]
        assert checked["objective"]["value"] == pytest.approx(best["value"], rel=1e-9)
    assert not bests[0]["verified"]
    assert end.value.value["verified"]
    assert end.value.value["study"] == bests[-1]["study"]


def test_the_map_agrees_with_full_solves_and_has_no_feasible_cell_better_than_the_optimum():
    study = example(tolerances={"c_pct": [-1, 1]})
    drawn = json.loads(json.dumps(finish(api.objective_map(study, x="filter.xl_ohm")), allow_nan=False))
    assert (drawn["x"]["name"], drawn["y"]["name"]) == ("filter.xl_ohm", "filter.xc_ohm")
    values, is_feasible = np.array(drawn["values"]), np.equal(np.array(drawn["broken"]), None)
    assert drawn["optimum"]["feasible"]
    assert drawn["optimum"]["value"] <= values[is_feasible].min() < 1.05 * drawn["optimum"]["value"]
    for row, column in (*np.argwhere(is_feasible)[::200], *np.argwhere(~is_feasible)[::1500]):
        cell = {"filter.xl_ohm": drawn["x"]["values"][column], "filter.xc_ohm": drawn["y"]["values"][row]}
        solved = resolved(point := api.study_at(study, cell))
        assert values[row, column] == pytest.approx(max(solved["elements.transformer.f_hl"]), rel=1e-9)
        assert is_feasible[row, column] == (not broken_limits(point, solved))


@pytest.mark.parametrize(
    ("branch", "axes"),
    [({"xc_ohm": 29}, {}), ({}, {"x": "filter.kvar"}), ({}, dict.fromkeys("xy", "filter.xc_ohm"))],
)
def test_a_map_needs_two_ranges(branch, axes):
    with pytest.raises(quietbus.InputError, match="range"):
        finish(api.objective_map(example(branch=branch), **axes))
