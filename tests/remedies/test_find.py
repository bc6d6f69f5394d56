"""Find a filter. Whatever it calls compliant is solved again here, one corner at a time."""

import copy
import itertools
import json
import math
import random

import pytest
from pytest import approx

import quietbus
from quietbus._api import order
from quietbus._cli import main
from quietbus._indices.plant import Plant
from quietbus._indices.table import locate
from quietbus._network.network import cases
from quietbus._network.solution import Solution
from quietbus._optimise.steps import finish
from quietbus._remedies import placement as settings
from tests.spectrum_plant import spectrum_plant

ANSWERS = {
    "supply_kv": 11,
    "short_circuit_mva": 100,
    "transformer_kva": 1600,
    "z_pct": 6,
    "plant_kv": 0.4,
    "frequency_hz": 50,
    "drives_kw": 500,
    "motors_kw": 600,
}


def plant(*added, drives=None, answers=None, **fields):
    made = spectrum_plant({**ANSWERS, **(answers or {})})
    elements = [{**e, **(drives or {})} if e["id"] == "drives" else e for e in made["elements"]]
    return quietbus.load({**made, "elements": [*elements, *added], **fields})


def random_plant(seed):
    """A transformer's plant of any size and voltage. A short spectrum keeps the searches few."""
    rng = random.Random(seed)
    supply_kv, plant_kv, kva = rng.choice(
        [
            (12.47, 0.208, 300),
            (11, 0.4, 1000),
            (13.8, 0.48, 2500),
            (20, 0.69, 3150),
            (33, 6.6, 1e4),
            (110, 20, 4e4),
        ]
    )
    load_kw, share = kva * rng.uniform(0.5, 0.75), rng.uniform(0.3, 0.65)
    answers = {
        "supply_kv": supply_kv,
        "plant_kv": plant_kv,
        "transformer_kva": kva,
        "short_circuit_mva": kva * rng.uniform(0.02, 0.06),
        "z_pct": rng.uniform(4, 10),
        "frequency_hz": rng.choice((50, 60)),
        "drives_kw": load_kw * share,
        "motors_kw": load_kw * (1 - share),
    }
    made = spectrum_plant(answers)
    source, drives = made["elements"][0], made["elements"][-1]
    orders = (5, 7, 11) if seed % 10 == 0 else (5, 7) if seed % 5 == 0 else (rng.choice((5, 5, 7, 11)),)
    harmonics = [[h, rng.uniform(120, 170) / h, rng.uniform(-180, 180)] for h in orders]
    drives.update(spectrum={"unit": "%", "harmonics": harmonics}, assumed=[])
    del drives["typical"]
    if rng.random() < 0.4:
        source["background"] = {"unit": "%", "harmonics": [[orders[0], rng.uniform(0.1, 0.6), 0]]}
    if rng.random() < 0.3:
        made["elements"].append({"type": "capacitor", "id": "pfc", "bus": "plant", "kvar": 0.15 * kva})
    if rng.random() < 0.4:
        weak = {"elements.utility.short_circuit_mva": 0.7 * answers["short_circuit_mva"]}
        made["scenarios"] = [{"name": "Weak grid", "set": weak}]
    made["assessment"]["standard"] = rng.choice(("ieee519-2022", "ieee519-2014", "ieee519-1992"))
    return quietbus.load(made)


def drifted(element, c_pct, l_pct):
    """In ohms, from the formulas of a rating."""
    element = dict(element)
    if "capacitor_kvar" in element:
        xc = element["xc_ohm"] = 1000 * element["rated_kv"] ** 2 / element.pop("capacitor_kvar")
        if element["topology"] != "plain":
            n = element.pop("order", None) or math.sqrt(100 / element.pop("detuning_pct"))
            xl = element["xl_ohm"] = xc / (n**2 - (element["topology"] == "c_type"))
            q = element.pop("quality")
            element["r_ohm"] = n * xl / q if element["topology"] == "single_tuned" else q * n * xl
    if element["topology"] == "c_type":
        element["xc2_ohm"] = element["xl_ohm"] / (1 + c_pct / 100)
    element["xc_ohm"] /= 1 + c_pct / 100
    if "xl_ohm" in element:
        element["xl_ohm"] *= 1 + l_pct / 100
    return element


def assert_holds_at_every_corner(kind):
    study = quietbus.load(kind["study"])
    names = [branch["id"] for branch in kind["branches"]]
    limits = [
        *study.get("design", {}).get("limits", ()),
        {"index": "assessment.usage_pct", "max": 100},
        {"index": "totals.capacitor_usage_pct", "max": 100},
    ]
    extremes = itertools.product(itertools.product((-2, 5), (-2, 2)), repeat=len(names))
    for corner in ([(0, 0)] * len(names), *extremes):
        drifts = dict(zip(names, corner, strict=True))
        elements = [drifted(e, *drifts[e["id"]]) if e["id"] in drifts else e for e in study["elements"]]
        for network in cases({**study, "elements": elements}):
            solved = Plant(Solution(network))
            for limit in limits:
                if located := locate(solved, limit["index"]):
                    value = located.value().item()
                    assert limit.get("min", -math.inf) - 1e-9 <= value <= limit.get("max", math.inf) + 1e-9


def found_for(study):
    found = finish(order.find(study))
    json.dumps(found, allow_nan=False)
    for kind in (*found["kinds"], *found["alternatives"]):
        if kind["feasible"]:
            assert_holds_at_every_corner(kind)
    return found, {kind["key"]: kind for kind in (*found["kinds"], *found["alternatives"])}


def fifth_only(*added, pct=30, **fields):
    study = plant(*added, **fields)
    drives = next(e for e in study["elements"] if e["id"] == "drives")
    del drives["typical"]
    drives.update(spectrum={"unit": "%", "harmonics": [[5, pct, 0]]}, assumed=[])
    return study


@pytest.mark.parametrize("seed", range(20))
def test_random_plants(seed):
    found, _ = found_for(random_plant(seed))
    costs = [kind["cost"] for kind in found["kinds"] if kind["feasible"]]
    assert costs or found["alternatives"]
    assert costs == sorted(costs)
    assert [kind["recommended"] for kind in found["kinds"]].count(True) == bool(costs)


def test_the_quick_start_gets_a_bank_that_can_be_ordered():
    found, kinds = found_for(plant())
    assert kinds.keys() == {"none", "plain", "detuned", "one", "two", "three"}
    assert "the 5th harmonic current is 10.8" in kinds["none"]["reason"]
    assert not kinds["plain"]["feasible"]
    best = found["kinds"][0]
    assert (best["key"], best["recommended"], best["rounded"], best["leading"]) == ("one", True, True, False)
    assert best["usage_pct"] <= 95
    assert best["branches"][0]["order"] / math.sqrt(0.98 * 0.98) < 5
    results, parts = quietbus.solve(best["study"]), finish(order.parts(best["study"]))
    assert results["verdict"]["status"] == "passes"
    assert best["cost"] == approx(results["totals"]["cost"]) == approx(parts["cost"])
    assert not parts["warnings"]
    assert finish(order.monte_carlo(best["study"], 300))["chance_pct"] == 100
    # The study carries its problem, and a long search of that gains no more than a catalogue step.
    refined = quietbus.design(best["study"])
    assert refined.feasible
    assert quietbus.solve(refined.study)["totals"]["cost"] == approx(best["cost"], rel=0.05)


def test_finding_again_replaces_the_bank_with_the_same_one():
    given = fifth_only(finder={"target_dpf_pct": 97})
    untouched = copy.deepcopy(given)
    best = finish(order.find(given))["kinds"][0]
    assert given == untouched
    assert best["dpf_pct"] >= 97
    assert finish(order.find(best["study"]))["kinds"][0]["study"] == best["study"]


@pytest.mark.parametrize("rated_kv", [0.4, 0.48])
def test_a_resonant_bank_is_detuned_if_its_rating_allows_and_else_replaced(rated_kv):
    old = {"type": "capacitor", "id": "pfc", "bus": "plant", "kvar": 520 * (rated_kv / 0.4) ** 2}
    found, kinds = found_for(fifth_only({**old, "rated_kv": rated_kv}))
    assert "amplifies the 5th" in kinds["none"]["reason"]
    assert kinds["retrofit"]["feasible"] == (rated_kv == 0.48)
    assert kinds["one"]["changes"] == ["Switches off “pfc”."]
    assert kinds["one"]["dpf_pct"] >= 95
    if rated_kv == 0.4:
        assert "rated 400 V" in kinds["retrofit"]["reason"]
        assert "replaces “pfc”" in found["sentence"]


def test_banks_that_the_user_keeps_stay():
    old = {"type": "capacitor", "id": "pfc", "bus": "plant", "kvar": 400}
    found, _ = found_for(fifth_only(old, finder={"existing_banks": "keep"}))
    assert all(old in kind["study"]["elements"] for kind in found["kinds"])


def test_without_room_for_kvar_it_says_what_would_work():
    study = fifth_only(pct=65, answers={"motors_kw": 0, "drives_kw": 1000})
    study["elements"][-1].update(dpf=1)
    found, kinds = found_for(study)
    assert not any(kind["feasible"] for kind in found["kinds"])
    assert "would make the power factor lead" in found["sentence"]
    assert kinds["leading"]["leading"]
    # 65 % against a limit of 10 % asks for 85 % of the 5th's 0.65 × 1000 kW/(√3 × 400 V).
    assert kinds["active"]["study"]["elements"][-1]["compensation_pct"] == 85
    assert f"needs {0.85 * 0.65 * 1000 / (math.sqrt(3) * 0.4):.0f} A" in kinds["active"]["reason"]


def test_a_supply_over_the_limit_is_named():
    study = fifth_only()
    study["elements"][0]["background"] = {"unit": "%", "harmonics": [[5, 4, 0]]}
    assert "the supply's own 5th" in found_for(study)[0]["sentence"]


def test_the_bank_is_switched_off_at_light_load():
    night = {"name": "Night", "set": {"elements.motors.kw": 20, "elements.drives.kw": 20}}
    found, _ = found_for(fifth_only(pct=45, scenarios=[night]))
    assert found["kinds"][0]["study"]["scenarios"][0]["off"] == ["filter1"]
    assert "off in “Night”" in found["sentence"]


def test_a_bank_ends_an_overload_if_it_can():
    def verdict(transformer_kva):
        found = finish(order.find(fifth_only(pct=45, answers={"transformer_kva": transformer_kva})))
        return found["sentence"], quietbus.solve(found["kinds"][0]["study"])["verdict"]["status"]

    # 1100 kW at a power factor of 0.89 is 1236 kVA: correction brings that under 1150 kVA, never under 900.
    assert verdict(1150)[1] == "passes"
    assert "Even so, the thermal loading of “transformer”" in verdict(900)[0]


def brief_of(study):
    return finish(finish(settings.requested(study)).briefs([]))[0]


def test_triplens_get_a_neutral_only_where_they_reach_the_pcc():
    computers = {"typical": "switch_mode_supplies"}
    behind_a_delta = brief_of(plant(drives=computers))
    assert (behind_a_delta.connection("plant"), behind_a_delta.survey.order_sequences[0][0]) == ("delta", 5)
    metered = brief_of(plant(drives=computers, assessment={"standard": "ieee519-2022", "pcc": "plant"}))
    assert (metered.connection("plant"), metered.survey.order_sequences[0][0]) == ("grounded_wye", 3)
    assert metered.layouts["detuned"][0][0].detuning_pct == 14


def test_the_bank_goes_to_the_switchboard_or_to_each_of_two():
    study = plant()
    _, transformer, _, drives = study["elements"]
    study["buses"] += [{"id": "panel", "kv": 0.4}, {"id": "other", "kv": 0.4}]
    drives["bus"] = "panel"
    cable = {"type": "cable", "id": "cable", "from": "plant", "to": "panel", "r_ohm": 0.001, "x_ohm": 0.001}
    study["elements"] += [cable, {**transformer, "id": "second", "to": "other"}]
    assert brief_of(study).site == ("plant",)
    study["elements"].append({**drives, "id": "more", "bus": "other"})
    assert brief_of(study).site == ("plant", "other")


def test_progress_carries_the_kinds_so_far():
    first = next(report["best"] for report in order.find(plant()) if report["best"])
    assert (first["complete"], first["kinds"][0]["key"]) == (False, "none")


def test_command(tmp_path, capsys):
    given, saved = tmp_path / "given.json", tmp_path / "saved.json"
    given.write_text(json.dumps(fifth_only()))
    assert main(["find", str(given), "-o", str(saved)]) == 0
    assert "recommended" in capsys.readouterr().out
    assert quietbus.solve(quietbus.load(saved))["verdict"]["status"] == "passes"
