"""Find as a whole. Whatever it calls compliant is solved again here, one corner and load at a time."""

import copy
import json
import math

import pytest
from pytest import approx

import quietbus
from builder.common import ROOT
from quietbus._api import find as api
from quietbus._cli import main
from tests.remedy_checks import REMEDIES, failures, motors, plant, random_plant, restricted, spectrum, winner

RELEASED_KEYS = (
    "key label reason recommended rounded feasible study branches changes cost equipment_cost kvar "
    "usage_pct tdd_pct thd_v_pct dpf_pct leading"
)
BANKS = ["detuned_bank", "tuned_filter"]


def reported(name, **finder):
    """One of the studies on which the release was wrong."""
    study = quietbus.load(next((ROOT / "tests").rglob(f"{name}.json")))
    return {**study, "finder": {**study.get("finder", {}), **finder}}


def options(study):
    found = quietbus.find(study)
    json.dumps(found, allow_nan=False)
    return found, {option["key"]: option for option in (*found["kinds"], *found["alternatives"])}


def added(option, kind="filter"):
    return [e for e in option["study"]["elements"] if e["type"] == kind and e.get("in_service", True)]


@pytest.fixture(scope="module")
def bare():
    return options(reported("bare-drives"))


def test_bare_drives_get_line_reactors_and_a_far_smaller_bank(bare):
    best = winner(bare[0])
    assert best["remedies"][0] == "line_reactors"
    assert added(best, "drive")[0]["reactor_pct"] in (3, 5)
    # The release recommended 423 kvar.
    assert best["kvar"] < 200
    assert failures(best) == []


def test_every_remedy_is_listed_with_the_released_keys(bare):
    found, _ = bare
    assert {name for option in found["kinds"] for name in option["remedies"]} == set(REMEDIES)
    assert all(option.keys() >= set(RELEASED_KEYS.split()) for option in found["kinds"])
    costs = [option["cost"] for option in found["kinds"] if option["feasible"]]
    assert costs == sorted(costs)
    for option in found["kinds"]:
        assert not option["feasible"] or quietbus.solve(option["study"])["verdict"]["status"] == "passes"


def test_the_shortlist_has_three_kinds_and_the_bill_has_the_same_cost(bare):
    found, by_key = bare
    assert len({by_key[key]["remedies"][-1] for key in found["shortlist"]}) == 3
    for key in found["shortlist"]:
        parts = quietbus.parts(by_key[key]["study"], samples=1)
        assert (parts["lifetime_cost"], parts["bill_warnings"]) == (approx(by_key[key]["cost"]), [])
    assert any("no reactor" in line for line in found["assumptions"])


def test_a_price_that_moves_as_far_as_is_said_evens_the_two_options(bare):
    found, by_key = bare
    move = found["price_moves"][0]
    default = {
        "drive_filter_per_kw": 55,
        "line_reactor_per_kw": 8,
        "per_branch": 1500,
        "energy_per_kwh": 0.12,
    }
    prices = {move["price"]: default[move["price"]] * (1 + move["change_pct"] / 100)}
    first, second = (
        quietbus.parts({**option["study"], "prices": prices}, samples=1)["lifetime_cost"]
        for option in (winner(found), by_key[move["winner"]])
    )
    assert first == approx(second, rel=1e-4)


@pytest.mark.parametrize("seed", [5, 8])
def test_on_a_random_plant_every_option_holds_and_no_restriction_is_cheaper(seed):
    """`python3 build.py bench remedies` does this for 30 plants."""
    study = random_plant(seed)
    found = quietbus.find(study)
    for option in found["kinds"]:
        assert not option["feasible"] or failures(option, loads_pct=(25,)) == []
    for finder in (
        {"remedies": ["tuned_filter"]},
        {"remedies": ["detuned_bank"], "detuning_pct": 7, "steps": 3},
    ):
        best = winner(restricted(study, **finder))
        assert not best or best["cost"] >= 0.98 * winner(found)["cost"]


def test_a_six_step_bank_of_seven_per_cent():
    finder = {"remedies": ["detuned_bank"], "detuning_pct": 7, "steps": 6, "target_dpf_pct": 97}
    best = winner(quietbus.find(plant(motors(), spectrum(), finder=finder)))
    (bank,) = added(best)
    assert (bank["steps"], bank["detuning_pct"]) == (6, 7)
    assert "7 %, 189 Hz" in best["label"]
    assert quietbus.solve(best["study"])["buses.supply.dpf_pct"] >= 97
    assert failures(best) == []


def test_steps_that_drift_larger_come_on_later_and_it_still_holds():
    finder = {"remedies": ["tuned_filter"], "margin_pct": 0}
    best = winner(quietbus.find(plant(motors(300), spectrum(800), finder=finder)))
    (bank,) = added(best)
    assert "steps" in bank
    # Both C and L up: the most kvar in a step, at the lowest tuning.
    drifted = {
        "capacitor_kvar": 1.05 * bank["capacitor_kvar"],
        "order": bank["order"] / math.sqrt(1.05 * 1.02),
    }
    study = quietbus.edit(best["study"], {f"elements.filter1.{key}": value for key, value in drifted.items()})
    assert quietbus.solve(study)["verdict"]["status"] == "passes"


def test_a_bank_that_the_user_fixes_is_shown_though_another_wins():
    found, _ = options(plant(motors(), spectrum(), finder={"detuning_pct": 7, "steps": 6}))
    assert winner(found)["key"] != "detuned"
    assert "detuned" in found["shortlist"]


def test_finding_again_gives_the_same_answer_and_leaves_the_study_alone():
    given = plant(motors(), spectrum(), finder={"target_dpf_pct": 97, "remedies": ["tuned_filter"]})
    untouched = copy.deepcopy(given)
    best = winner(quietbus.find(given))
    assert given == untouched
    assert winner(quietbus.find(best["study"]))["study"] == best["study"]
    # Its study carries its problem, which holds as it stands.
    assert quietbus.design(best["study"]).feasible


def test_the_supply_may_be_as_distorted_as_is_said_and_not_much_more():
    best = winner(quietbus.find(plant(motors(), spectrum(), finder={"remedies": ["tuned_filter"]})))

    def failures_with(thd_pct):
        shares = {5: 0.8, 7: 0.5, 11: 0.27, 13: 0.1926}
        background = {
            "unit": "%",
            "harmonics": [[order, share * thd_pct, 0] for order, share in shares.items()],
        }
        changes = {"elements.utility.background": background, "elements.utility.background_angles": "worst"}
        return failures({"study": quietbus.edit(best["study"], changes)})

    assert failures_with(best["background_pct"]) == []
    assert failures_with(best["background_pct"] + 0.2) != []


@pytest.mark.parametrize("rated_kv", [0.4, 0.48])
def test_a_resonant_bank_is_detuned_if_its_rating_allows_and_else_replaced(rated_kv):
    old = {"type": "capacitor", "id": "pfc", "kvar": 520 * (rated_kv / 0.4) ** 2, "rated_kv": rated_kv}
    _, by_key = options(plant(motors(), spectrum(), old, finder={"remedies": ["detuned_bank"]}))
    assert by_key["retrofit"]["feasible"] == (rated_kv == 0.48)
    assert rated_kv == 0.48 or "rated 400 V" in by_key["retrofit"]["reason"]
    assert by_key["detuned"]["changes"][0] == "Switches off “pfc”."
    assert by_key["detuned"]["dpf_pct"] >= 95


def test_banks_that_the_user_keeps_stay():
    old = {"type": "capacitor", "id": "pfc", "bus": "plant", "kvar": 100}
    found, _ = options(plant(motors(), spectrum(), old, finder={"existing_banks": "keep", "remedies": BANKS}))
    assert all(old in option["study"]["elements"] for option in found["kinds"])


@pytest.mark.parametrize("name", ["stepped-bank-mv", "kept-bank-tolerance"])
def test_a_bank_that_fails_at_another_step_or_tolerance_is_not_left_alone(name):
    found, by_key = options(reported(name, remedies=["detuned_bank"]))
    assert not by_key["none"]["feasible"]
    assert failures(winner(found)) == []


def test_each_scenario_keeps_its_own_power_factor():
    study = reported("power-factor-lost", remedies=BANKS)
    found, by_key = options(study)
    assert "power factor" in by_key["off"]["reason"]
    before, after = quietbus.solve(study), quietbus.solve(winner(found)["study"])
    for was, now in ((before, after), (before["scenarios"][0], after["scenarios"][0])):
        assert now["buses"]["pcc"]["dpf_pct"] >= was["buses"]["pcc"]["dpf_pct"] - 0.1


def test_a_generator_gets_no_more_capacitors_than_a_fifth_of_its_kva():
    found, by_key = options(reported("generator-kvar", remedies=["active_filter", "detuned_bank"]))
    assert "20 % of 500 kVA" in by_key["none"]["reason"]
    assert winner(found)
    for option in (option for option in found["kinds"] if option["feasible"]):
        on_generator = quietbus.solve(option["study"])["scenarios"][0]["elements"]
        assert sum(-on_generator[e["id"]]["q1_kvar"] for e in added(option) if e["id"] in on_generator) <= 100


def test_with_background_a_lone_damped_branch_is_tuned_above_the_fifth():
    """The plant of "none-found", with a 3rd in its supply that the transformer's delta keeps out."""
    best = winner(quietbus.find(reported("idle-third-branch", remedies=["tuned_filter"])))
    (branch,) = best["branches"]
    assert branch["topology"] in ("c_type", "high_pass")
    assert branch["order"] > 5


def test_the_margin_is_dropped_where_only_then_a_bank_complies():
    found = quietbus.find(
        plant(motors(), spectrum(), finder={"remedies": ["detuned_bank"], "margin_pct": 90})
    )
    assert 0 <= winner(found)["margin_pct"] < 90
    assert "not the 90 %" in found["sentence"]


def test_a_filter_that_misses_narrowly_is_searched_for_further_though_a_dearer_remedy_complies():
    study = reported("margin-not-dropped", remedies=["tuned_filter", "active_filter", "detuned_bank"])
    found, by_key = options({**study, "prices": {"active_filter_per_a": 500}})
    best = winner(found)
    assert best["remedies"] == ["tuned_filter"]
    assert not failures(best)
    assert best["cost"] < by_key["active_filter+detuned"]["cost"]


def test_an_active_filter_is_sized_for_what_the_bank_beside_it_leaves():
    found, by_key = options(reported("margin-not-dropped", remedies=["active_filter", "detuned_bank"]))
    (alone,), (beside,) = (added(option, "active_filter") for option in (by_key["active"], winner(found)))
    assert beside["rated_a"] < 0.7 * alone["rated_a"]
    assert f"Active filter of {beside['rated_a']:g} A" in winner(found)["install"][0]
    assert not failures(winner(found))


def test_an_active_filter_is_the_fewest_modules_that_comply():
    study = plant(spectrum(1000, {5: 65}, dpf=1), finder={"remedies": ["active_filter"], "margin_pct": 0})
    (active,) = added(winner(quietbus.find(study)), "active_filter")
    # The 5th is 65 % against 12 %, as Isc/IL is just over 100; and modules come in steps of 30 A.
    needed_a = (0.65 - 0.12) * 1000 / (math.sqrt(3) * 0.4)
    assert needed_a <= active["rated_a"] < needed_a + 33
    assert active["compensation_pct"] < 100


def test_without_room_for_kvar_it_says_what_would_work():
    found, by_key = options(plant(spectrum(1000, {5: 45}, dpf=1), finder={"remedies": ["tuned_filter"]}))
    assert not winner(found)
    assert by_key["leading"]["leading"]
    assert by_key["any_remedy"]["remedies"] == ["active_filter"]
    assert "What would work: active filter" in found["sentence"]


def test_a_supply_over_the_limit_is_named():
    study = plant(motors(), spectrum(), finder={"remedies": ["active_filter"]})
    study["elements"][0]["background"] = {"unit": "%", "harmonics": [[5, 4, 0]]}
    assert "the supply's own 5th" in quietbus.find(study)["sentence"]


def test_a_distorted_supply_is_not_blamed_where_a_clean_one_keeps_the_bus_within_the_limit():
    # Two equal supplies give the bus half of the 4 % that one has, against a limit of 3 %.
    study = plant(spectrum(1000, {5: 45}, dpf=1), finder={"remedies": ["detuned_bank"]})
    distorted = {"id": "second", "background": {"unit": "%", "harmonics": [[5, 4, 0]]}}
    study["elements"].append(study["elements"][0] | distorted)
    sentence = quietbus.find(study)["sentence"]
    assert "the supply's own" not in sentence
    assert "What would work: active filter" in sentence


def test_a_bank_is_switched_off_in_a_scenario_where_it_would_lead():
    night = {"name": "Night", "set": {"elements.motors.kw": 20, "elements.drives.kw": 20}}
    study = plant(motors(), spectrum(pct={5: 45}), scenarios=[night], finder={"remedies": ["tuned_filter"]})
    best = winner(quietbus.find(study))
    assert "off in “Night”" in best["changes"][0]
    assert quietbus.solve(best["study"])["scenarios"][0]["buses"]["supply"]["q1_kvar"] > 0


def test_an_overload_is_ended_or_else_a_larger_transformer_is_named():
    def found(kva):
        return quietbus.find(plant(motors(), spectrum(), kva=kva, finder={"remedies": ["detuned_bank"]}))

    # 1100 kW at a power factor of 0.89 is 1236 kVA: correction brings that under 1150 kVA, never under 900.
    assert quietbus.solve(winner(found(1150))["study"])["verdict"]["status"] == "passes"
    assert "and a transformer of 1250 kVA" in found(900)["sentence"]


def test_only_as_many_drives_as_need_be_are_treated():
    drives = {"type": "drive", "id": "pumps", "rated_kw": 55, "quantity": 8}
    half = {"name": "Half", "set": {"elements.pumps.load_pct": 50}}
    study = plant(motors(), drives, scenarios=[half], finder={"remedies": ["low_harmonic_drive"]})
    best = winner(quietbus.find(study))
    new, rest = added(best, "drive")
    assert (new["front_end"], "front_end" in rest, new["quantity"] + rest["quantity"]) == ("active", False, 8)
    assert best["study"]["scenarios"][0]["set"][f"elements.{rest['id']}.load_pct"] == 50
    fewer = {
        "elements.pumps.quantity": new["quantity"] - 1,
        f"elements.{rest['id']}.quantity": rest["quantity"] + 1,
    }
    assert (
        best["usage_pct"] <= 95 < quietbus.solve(quietbus.edit(best["study"], fewer))["assessment.usage_pct"]
    )


def test_half_of_the_drives_go_behind_a_phase_shifting_transformer():
    drives = {"type": "drive", "id": "pumps", "rated_kw": 160, "quantity": 4, "reactor_pct": 5}
    best = winner(quietbus.find(plant(motors(400), drives, finder={"remedies": ["multipulse"]})))
    assert [drive["quantity"] for drive in added(best, "drive")] == [2, 2]
    assert len(added(best, "transformer")) == 2


def test_a_meshed_plant_with_two_sources():
    study = plant(motors(), spectrum(pct={5: 45}), finder={"remedies": BANKS})
    utility, transformer, _, drives = study["elements"]
    study["buses"] += [{"id": "other", "kv": 0.4}, {"id": "far", "kv": 11}]
    study["elements"] += [
        {**utility, "id": "second_supply", "bus": "far", "short_circuit_mva": 20},
        {"type": "cable", "id": "line", "from": "far", "to": "supply", "r_ohm": 0.3, "x_ohm": 0.4},
        {**transformer, "id": "second", "to": "other"},
        {"type": "cable", "id": "tie", "from": "plant", "to": "other", "r_ohm": 0.002, "x_ohm": 0.004},
        {**drives, "id": "more", "bus": "other"},
        motors(id="pumps", bus="other"),
    ]
    best = winner(quietbus.find(study))
    assert best["branches"]
    assert failures(best, loads_pct=(100, 25)) == []
    assert quietbus.cost_front(best["study"])["points"][0]["cost"] <= best["cost"]


@pytest.mark.parametrize(
    ("finder", "field", "words"),
    [
        ({"remedies": ["line_reactors"]}, "finder.remedies", "tuned_filter"),
        ({"remedies": ["line_reactor"]}, "finder.remedies", "line_reactors"),
        ({"detuning_pct": 189}, "finder.detuning_pct", "20"),
        ({"steps": 40}, "finder.steps", "16"),
    ],
)
def test_a_bad_request_says_what_would_work(finder, field, words):
    with pytest.raises(quietbus.InputError) as raised:
        quietbus.find({**plant(motors(), spectrum()), "finder": finder})
    assert raised.value.findings[0].field.startswith(field)
    assert words in str(raised.value)


def test_progress_carries_the_options_so_far():
    first = next(report["best"] for report in api.find(plant(motors(), spectrum())) if report["best"])
    assert not first["complete"]
    assert "none" in [option["key"] for option in first["kinds"]]


def test_command(tmp_path, capsys):
    given, saved = tmp_path / "given.json", tmp_path / "saved.json"
    given.write_text(json.dumps(plant(motors(), spectrum(), finder={"remedies": ["detuned_bank"]})))
    assert main(["find", str(given), "-o", str(saved)]) == 0
    assert "recommended" in capsys.readouterr().out
    assert quietbus.solve(quietbus.load(saved))["verdict"]["status"] == "passes"
