"""The verdict over the operating states, the duties that it covers, and its warnings about banks."""

import math

import pytest
from pytest import approx

import quietbus
from quietbus._api import study as page
from quietbus._api import verdict as page_verdict
from quietbus._verdict.states import holds, worst_state
from tests.studies import draws, element, solved, supply
from tests.verdict.failing import failing, warnings


@pytest.mark.parametrize(
    ("name", "steps_on", "words"),
    [("stepped-bank", 3, "11th harmonic current"), ("stepped-bank-mv", 2, "13th harmonic current")],
)
def test_a_plain_bank_fails_at_the_steps_that_resonate(name, steps_on, words):
    results = quietbus.solve(failing(name))
    verdict, states = results["verdict"], results["states"]
    assert (results["assessment.passes"], verdict["status"]) == (True, "fails")
    assert words in verdict["sentence"] and f"{steps_on} of" in verdict["sentence"]
    assert sorted(state["steps_on"]["pfc"] for state in states) == list(range(len(states)))
    worst = states[verdict["worst_state"]]
    # The same state entered by hand, with the same IL.
    fixed = failing(name, {"elements.pfc.steps_on": steps_on})
    fixed["assessment"]["demand_current_a"] = results["assessment.demand_current_a"]
    assert worst["usage_pct"] == approx(quietbus.solve(fixed)["assessment.usage_pct"])
    assert not holds(failing(name))
    assert worst_state(failing(name)).state.steps_on == (("pfc", steps_on),)


def test_a_bank_whose_steps_are_given_has_one_state():
    study = failing("stepped-bank", {"elements.pfc.steps_on": 5})
    assert [state["passes"] for state in quietbus.solve(study)["states"]] == [True]
    assert holds(study)


def test_a_stepped_filter_is_judged_where_its_controller_goes_and_warns_of_a_step_out():
    results = quietbus.solve(failing("none-found-answer"))
    assert results["verdict.status"] == "passes"
    assert all(not state["is_judged"] for state in results["states"] if not state["passes"])
    assert "With steps out of service" in warnings(results)
    assert "1 at 25 to" in results["switching"][0] and "to 100 %" in str(results)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("split-drives", "Fails IEEE 519-2022"),
        ("twelve-pulse-tail", "23rd harmonic current is 2.7 % against 2.0 %"),
        ("capacitor-voltage", "107 % against 100 %"),
        ("generator-overloaded", "the loading of “gen”"),
    ],
)
def test_false_passes_fail(name, words):
    verdict = quietbus.solve(failing(name))["verdict"]
    assert (verdict["status"], words in verdict["sentence"]) == ("fails", True)


@pytest.mark.parametrize("load_flow", [False, True])
@pytest.mark.parametrize(("kva", "status"), [(480, "unjudged"), (520, "fails")])
def test_an_islands_loading_is_that_of_its_load_however_the_voltage_sags(kva, status, load_flow):
    generator = element("source", kva=500, subtransient_pct=15, x_r=20)
    results = solved(generator, element("load", kw=0.8 * kva, dpf=0.8, model="motor"), load_flow=load_flow)
    assert (results["elements"]["source"]["loading_pct"], results["verdict"]["status"]) == (
        approx(kva / 5),
        status,
    )


def test_a_generator_beside_the_supply_is_overloaded_by_its_kva():
    generator = element("generator", kva=500, subtransient_pct=15, x_r=20, kw=480, kvar=360)
    results = solved(supply(), generator)
    assert results["totals"]["thermal_usage_pct"] == approx(120)
    assert "at least 60" in results["verdict"]["advice"][0]


def test_a_state_with_no_solution_fails_and_the_study_still_opens():
    # At most V²/(2X(1 + sin φ)) = 500 kVA reaches a load of cos φ 0.8 through 0.1 Ω, so it needs the bank.
    load = element("load", kw=480, dpf=0.8, model="motor")
    bank = element("capacitor", kvar=400, steps=1)
    verdict = solved(supply(0, 0.1), load, bank, load_flow=True)["verdict"]
    assert verdict["status"] == "fails" and "“capacitor” off" in verdict["sentence"]


def test_without_harmonics_nothing_is_judged_and_the_resonance_is_named():
    verdict = quietbus.solve(failing("resonance-without-spectrum"))["verdict"]
    assert verdict["status"] == "unjudged"
    assert "Nothing was judged" in verdict["sentence"] and "order 5.01" in verdict["sentence"]


def test_a_step_that_resonates_near_an_order_that_was_not_entered_is_named():
    # √(16 MVA/132 kvar) is 11.0, with one of the three steps on.
    results = solved(supply(0.0005, 0.01), draws({5: 1}), element("capacitor", kvar=396, steps=3))
    assert "(1 of 3 steps of “capacitor” on), near the 11th" in warnings(results)


@pytest.mark.parametrize(
    ("order", "words"),
    [(3.78, ""), (4.3, ""), (4.8, ""), (5, "on the 5th"), (5.2, "above the 5th"), (6.6, "")],
)
def test_a_filter_tuned_on_or_above_its_order(order, words):
    told = warnings(quietbus.solve(failing("tuned-above-the-order", {"elements.f.order": order})))
    assert words in told and ("is tuned to" in told) == bool(words)


@pytest.mark.parametrize(("kvar", "is_warned"), [(150, True), (95, False)])
def test_capacitors_above_a_fifth_of_a_generator(kvar, is_warned):
    told = warnings(quietbus.solve(failing("generator-kvar", {"elements.f5.kvar": kvar})))
    assert ("of the 500 kVA of the generator “gen” in “Gen full”" in told) == is_warned


@pytest.mark.filterwarnings("error")
def test_a_scenario_with_no_load_raises_no_numerical_warning():
    assert [state["usage_pct"] for state in quietbus.solve(failing("no-load"))["states"]][1] == 0


@pytest.mark.parametrize(("hz", "effect"), [(175, "amplified"), (200, "shunted"), (1050, "little changed")])
def test_the_ripple_control_signal_follows_the_divider(hz, effect):
    bank = element("filter", topology="single_tuned", xc_ohm=0.8, xl_ohm=0.056)
    ripple = solved(supply(0, 0.01), bank, ripple_control_hz=hz * (0.95 if hz == 175 else 1))[
        "ripple_control"
    ]
    h = ripple["hz"] / 50
    bank_ohm = 0.056 * h - 0.8 / h
    (bus,) = ripple["buses"]
    assert (bus["level_pct"], bus["effect"]) == (
        approx(100 * math.fabs(bank_ohm / (bank_ohm + 0.01 * h))),
        effect,
    )


def finish(job):
    while True:
        try:
            next(job)
        except StopIteration as finished:
            return finished.value


@pytest.mark.parametrize("name", ["stepped-bank", "load-model-decides", "one-step-on"])
def test_the_pages_first_results_never_pass_and_its_second_are_the_whole(name):
    study = failing(name)
    first = page.view(study, quick=True)["results"]
    assert (first["verdict"]["status"], first["verdict"]["complete"]) == ("unjudged", False)
    assert {**first, **finish(page_verdict.judge(study))} == dict(quietbus.solve(study))


def test_a_states_picture_has_that_states_results():
    study = failing("stepped-bank")
    results = quietbus.solve(study)
    position = results["verdict.worst_state"]
    picture = page_verdict.picture(study, position)
    assert picture["results"]["assessment"]["usage_pct"] == approx(results["states"][position]["usage_pct"])
    assert picture["scan"]["resonances"][0]["order"] == approx(11.4, abs=0.05)


def test_with_drives_the_worst_states_figure_is_that_of_the_fine_solution():
    study = failing("stepped-bank")
    study["elements"][3] = {"type": "drive", "id": "drives", "bus": "plant", "rated_kw": 220, "choke_pct": 8}
    results = quietbus.solve(study)
    position = results["verdict.worst_state"]
    assert (results["verdict.status"], results["states"][position]["is_as_entered"]) == ("fails", False)
    fine = page_verdict.picture(study, position)["results"]["assessment"]["usage_pct"]
    assert results["states"][position]["usage_pct"] == approx(fine, rel=1e-4)
    assert "resonates at order" in results["verdict.sentence"]
