"""The facts of a report, on a plant that can be solved by hand.

A drive draws 100 A of 5th from a supply of j0.02 Ω per order at 400 V. Isc is 11 547 A, so with IL = 1000 A
IEEE 519 allows 4 % of the 5th. The 5th's voltage is 10 V, which is 4.33 % of 230.9 V.
"""

import json

import pytest

import quietbus
from quietbus._api.report import report
from quietbus._equipment.bill import bill
from quietbus._optimise.steps import finish
from quietbus._study import edit
from quietbus._study.check import checked
from quietbus._study.fitted import recorded
from quietbus._study.start import started
from quietbus._verdict.solve import solve

TRAP = {"type": "filter", "id": "trap", "bus": "main", "topology": "single_tuned", "kvar": 150, "order": 4.85}
TRAP |= {"quality": 50, "rated_kv": 0.525}


def plant(*more, fifth_a=100, **changes):
    spectrum = {"unit": "A", "harmonics": [[5, fifth_a, 0]]}
    study = {
        "format": "quietbus-study",
        "version": 2,
        "frequency_hz": 50,
        "buses": [{"id": "main", "kv": 0.4}],
        "elements": [
            {"type": "source", "id": "grid", "bus": "main", "r_ohm": 1e-6, "x_ohm": 0.02},
            {"type": "harmonic_source", "id": "drive", "bus": "main", "spectrum": spectrum},
            *more,
        ],
        "assessment": {"standard": "ieee519-2022", "pcc": "main", "demand_current_a": 1000},
    }
    return {key: value for key, value in (study | changes).items() if value is not None}


def reported(study, *known):
    found = finish(report(study, *known))
    json.dumps(found, allow_nan=False)
    return found


def limit(found, name):
    return next(each for each in found["limits"] if each["name"] == name)


def test_a_failing_plant_with_no_remedy_says_so():
    found = reported(plant())
    summary = found["summary"]
    assert summary["as_is"]["heading"] == "As it is, the plant fails IEEE 519-2022"
    assert summary["action"][0].startswith("No remedy has been chosen")
    assert (summary["result"], summary["install"], found["bill"], found["remedied"]) == (None, [], None, None)
    first = found["limits"][summary["limits"][0]]
    assert first["name"] == "5th harmonic current at main"
    assert (first["as_is"]["value_pct"], first["as_is"]["limit_pct"]) == pytest.approx((10, 4))
    assert limit(found, "Voltage distortion (THD) at main")["as_is"]["value_pct"] == pytest.approx(
        4.33, abs=0.005
    )


DESIGN = {"minimise": "assessment.tdd_pct", "branches": [{k: v for k, v in TRAP.items() if k != "type"}]}


@pytest.mark.parametrize(
    "study",
    [plant(TRAP), recorded(plant(), plant(TRAP), "tuned_filter"), plant(TRAP, design=DESIGN)],
    ids=["by hand", "by Find", "by the optimiser"],
)
def test_a_plant_that_fails_until_a_filter_is_bought_opens_with_its_failure(study):
    assert solve(checked(study))["verdict"]["status"] == "passes"
    found = reported(study)
    summary = found["summary"]
    assert summary["as_is"]["tone"] == "fails"
    assert summary["result"]["heading"] == "With this installed, the plant meets IEEE 519-2022"
    assert [line.split(":")[0] for line in summary["install"]] == ["“trap” at “main”"]
    assert found["bill"]["purchase_cost"] > 0
    fifth = limit(found, "5th harmonic current at main")
    # The 5th divides between the trap and the supply, which is j0.1 Ω.
    x_c = 0.4**2 / 0.15 / (1 - 1 / 4.85**2)
    trap_ohm = x_c / 4.85 / 50 + 1j * (5 * x_c / 4.85**2 - x_c / 5)
    assert fifth["as_is"]["value_pct"] == pytest.approx(10)
    assert fifth["remedied"]["value_pct"] == pytest.approx(10 * abs(trap_ohm / (trap_ohm + 0.1j)), rel=1e-3)


def test_an_installed_filter_is_part_of_the_plant_under_any_name_and_is_not_billed():
    study = edit.renamed(plant(TRAP, installed=["trap"]), "element", "trap", "old")
    summary = reported(study)["summary"]
    assert summary["as_is"]["heading"] == "As it is, the plant meets IEEE 519-2022"
    assert summary["as_is"]["lines"][-1] == "Counted as already installed: “old”."
    assert summary["action"] == ["Nothing needs to be installed."]
    study["elements"].append(TRAP)
    assert [group["id"] for group in bill(checked(study))["groups"]] == ["trap"]


def test_the_quick_starts_detuned_bank_is_installed():
    study = started({"capacitor_kvar": 200, "detuning_pct": 7})
    assert study["installed"] == [e["id"] for e in study["elements"] if e["type"] == "filter"]


def test_a_remedy_that_is_not_enough_or_not_needed_is_called_so():
    small = reported(plant(TRAP | {"kvar": 30, "order": 4.2}))["summary"]
    assert (small["result"]["tone"], small["action"][0]) == ("fails", "This is not enough.")
    needless = reported(plant(TRAP, fifth_a=10))["summary"]
    assert needless["as_is"]["tone"] == "passes"
    assert "not needed" in needless["action"][0]


def test_a_pass_that_hangs_on_an_assumption_does_not_open_with_meets():
    """5 % of the 5th passes at Isc/IL = 28.9, where 7 % is allowed, but not at half that fault level."""
    study = plant(fifth_a=50)
    study["elements"][0] = {"type": "source", "id": "grid", "bus": "main", "short_circuit_mva": 20, "x_r": 10}
    assert reported(study)["summary"]["as_is"]["tone"] == "passes"
    study["elements"][0]["assumed"] = ["short_circuit_mva"]
    summary = reported(study)["summary"]
    assert summary["as_is"]["heading"] == "As it is, the plant is marginal: it may fail IEEE 519-2022"
    assert "fault level" in " ".join(summary["action"])


@pytest.mark.parametrize("study", [plant(assessment=None), plant(elements=plant()["elements"][:1])])
def test_an_unjudged_plant_is_not_called_compliant(study):
    summary = reported(study)["summary"]
    assert summary["as_is"]["heading"] == "As it is, the plant has not been judged"
    assert "cannot say" in summary["action"][0]


def test_each_limit_is_reported_in_its_own_worst_state():
    """Two of four steps resonate at the 7th, and all four at the 5th: 8 MVA over 0.16 and 0.32 Mvar."""
    study = plant({"type": "capacitor", "id": "bank", "bus": "main", "kvar": 310, "steps": 4})
    study["elements"][1]["spectrum"]["harmonics"].append([7, 20, 0])
    found = reported(study)
    for order, amperes, steps in ((5, 100, 4), (7, 20, 2)):
        worst = limit(found, f"{order}th harmonic current at main")["as_is"]
        assert found["as_is"]["states"][worst["state"]]["steps_on"] == {"bank": steps}
        amplified = 1 / (1 - order**2 * 0.31 * steps / 4 / 8)
        assert worst["value_pct"] == pytest.approx(amperes / 10 * amplified, rel=1e-3)


def test_a_filter_in_series_is_bridged_in_the_plant_as_it_is():
    series = {"type": "series_active_filter", "id": "series", "from": "main", "to": "load", "gain_ohm": 2}
    study = plant(series, buses=[{"id": "main", "kv": 0.4}, {"id": "load", "kv": 0.4}])
    study["elements"][1]["bus"] = "load"
    found = reported(study)
    assert limit(found, "5th harmonic current at main")["as_is"]["value_pct"] == pytest.approx(10)
    assert found["summary"]["install"] == ["“series”: series active filter, not priced"]


def test_a_listed_spectrum_is_reported_as_it_was_entered():
    study = plant()
    study["elements"][1] |= {
        "kw": 500,
        "dpf": 0.9,
        "spectrum": {"unit": "%", "harmonics": [[5, 40], [7, 30]]},
    }
    (spectrum,) = reported(study)["as_is"]["spectra"]
    assert (spectrum["sizes"], spectrum["thd_pct"]) == ({"5": 40, "7": 30}, 50)


def test_the_pages_verdict_and_bill_give_the_same_report():
    study = checked(plant(TRAP | {"steps": 3}))
    results = solve(study)
    known = {key: results[key] for key in ("verdict", "notes", "states", "switching", "ripple_control")}
    assert reported(study, known, bill(study)) == reported(study)


def test_a_link_leaves_out_the_logo_and_nothing_else():
    study = plant(project={"client": "Works", "logo": "data:image/png;base64,AAAA"})
    assert quietbus.load(quietbus.link(study))["project"] == {"client": "Works"}


@pytest.mark.parametrize(("tolerated_pct", "is_doubted"), [(0.4, True), (3, False)])
def test_the_first_page_warns_of_a_remedy_that_needs_a_clean_supply(tolerated_pct, is_doubted):
    option = {"label": "Tuned filter", "feasible": True, "chosen": True, "background_pct": tolerated_pct}
    action = reported(plant(TRAP, options_compared={"options": [option]}))["summary"]["action"]
    assert any("complies up to" in line for line in action) == is_doubted


def test_a_plant_that_a_filter_of_unknown_age_makes_fail_does_not_open_with_meets():
    """A branch of 290 kvar tuned far above the 5th resonates with the supply near it."""
    summary = reported(plant(TRAP | {"kvar": 290, "order": 17}, fifth_a=10))["summary"]
    assert summary["as_is"]["heading"] == "The plant fails with “trap”, and passes without"
    assert "Do not install it as it stands." in summary["action"]
