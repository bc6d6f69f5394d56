"""New parts, changing over to a generator, and the usual scenarios."""

import pytest

import quietbus
from quietbus._api import editing
from quietbus._api.study import checked_study
from quietbus._elements import TYPES
from quietbus._verdict.solve import solve


def plant(kv=0.4, frequency_hz=50, size=1):
    nameplate = {"kva": 1000 * size, "z_pct": 6, "x_r": 6, "eddy_pu": 0.08, "vector_group": "Dyn11"}
    drives = {"typical": "six_pulse_dc_choke", "kw": 200 * size, "dpf": 1}
    return {
        "format": "quietbus-study",
        "version": 2,
        "frequency_hz": frequency_hz,
        "buses": [{"id": "mv", "kv": 33}, {"id": "lv", "kv": kv}],
        "elements": [
            {"type": "source", "id": "grid", "bus": "mv", "short_circuit_mva": 500, "x_r": 10},
            {"type": "transformer", "id": "t1", "from": "mv", "to": "lv", **nameplate},
            {"type": "load", "id": "load", "bus": "lv", "kw": 400 * size, "dpf": 0.8, "model": "parallel"},
            {"type": "harmonic_source", "id": "drives", "bus": "lv", **drives},
        ],
        "assessment": {"standard": "ieee519-2022", "pcc": "mv"},
    }


def solved(study):
    return solve(checked_study(study))


def in_service(study):
    return {e["id"] for e in study["elements"] if e.get("in_service", True)}


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize(("kv", "frequency_hz", "size"), [(0.208, 60, 0.075), (11, 50, 10)])
def test_a_new_part_solves_and_suits_a_small_or_a_large_bus(kind, kv, frequency_hz, size):
    study = plant(kv, frequency_hz, size)
    placement = "in_feeder" if TYPES[kind].role == "series" else "on_bus"
    added = editing.add(study, kind, "lv", placement)
    assert added["elements"][-1]["id"] not in in_service(study)
    results = solved(added)
    assert results["buses"]["lv"]["v1_pct"] == pytest.approx(solved(study)["buses"]["lv"]["v1_pct"], abs=4)
    assert not [note["text"] for note in results["notes"] if "field" in note]


def test_a_part_can_be_added_to_a_study_that_has_errors():
    study = plant(kv="480 V")
    study["elements"][2]["kw"] = "lots"
    added = editing.add(editing.add(study, "load", "lv"), "cable", "lv", "new_bus")
    assert [e["id"] for e in added["elements"][-2:]] == ["load2", "cable"]
    assert added["buses"][-1] == {"id": "bus2", "kv": 0.48}
    assert added["elements"][2]["kw"] == "lots"


def test_a_second_transformer_between_two_buses_is_the_twin_of_the_first():
    results = solved(editing.add(plant(), "transformer", "lv", "between", "mv"))["elements"]
    assert results["transformer"]["current_rms_a"] == pytest.approx(results["t1"]["current_rms_a"])


def test_a_transformer_that_closes_a_loop_takes_the_loops_phase_shift():
    study = plant()
    study["elements"][1]["vector_group"] = "Dyn5"
    added = editing.add(editing.tie(study, "lv"), "transformer", "bus2", "between", "mv")
    new = added["elements"][-1]
    assert (new["from"], new["to"], new["vector_group"]) == ("mv", "bus2", "Dyn5")
    buses = solved(added)["buses"]
    assert buses["bus2"]["thd_v_pct"] == pytest.approx(buses["lv"]["thd_v_pct"])


def test_typical_values_displace_the_other_way_and_are_marked(monkeypatch):
    values = {"short_circuit_ka": 20, "assumed": ["short_circuit_ka"]}
    monkeypatch.setattr(TYPES["source"], "presets", {"Usual": values})
    study = plant()
    study["elements"][0]["assumed"] = ["short_circuit_mva", "x_r"]
    source = editing.preset(study, "grid", "Usual")["elements"][0]
    assert "short_circuit_mva" not in source
    assert (source["short_circuit_ka"], source["assumed"]) == (20, ["x_r", "short_circuit_ka"])


def test_light_load_and_weak_grid():
    study = plant()
    for kind in ("light_load", "weak_grid", "weak_grid"):
        study = editing.scenario(study, kind)
    assert study["scenarios"] == [
        {"name": "Light load", "set": {"elements.load.kw": 120, "elements.drives.kw": 60}},
        {"name": "Weak grid", "set": {"elements.grid.short_circuit_mva": 250}},
        {"name": "Weak grid 2", "set": {"elements.grid.short_circuit_mva": 250}},
    ]
    assert len(solved(study)["scenarios"]) == 3


def test_a_standby_scenario_brings_a_set_that_carries_the_load_and_is_judged_at_its_bus():
    study = editing.scenario(plant(), "standby_generator")
    # By hand: |600 + j300| = 671 kVA, which is 839 kVA at 80 %.
    assert (study["elements"][-1]["kva"], study["elements"][-1]["bus"]) == (1000, "lv")
    assert study["scenarios"] == [{"name": "Standby generator", "off": ["grid", "t1"], "on": ["standby"]}]
    results = solved(study)
    assert results["scenarios"][0]["assessment"]["pcc"] == "lv"
    assert results["scenarios"][0]["buses"]["lv"]["thd_v_pct"] > 2 * results["buses"]["lv"]["thd_v_pct"]
    assert len(editing.scenario(study, "standby_generator")["elements"]) == len(study["elements"])


def test_the_supply_and_a_standby_set_change_over():
    study = editing.scenario(plant(), "standby_generator")
    on_set = editing.switch(study, "standby", True)
    assert in_service(on_set) == in_service(study) - {"grid"} | {"standby"}
    assert solved(on_set)["assessment"]["pcc"] == "lv"
    assert editing.switch(study, "grid", False) == on_set
    assert editing.switch(on_set, "standby", False) == editing.switch(on_set, "grid", True)
    assert editing.switch(on_set, "grid", True)["elements"] == study["elements"]


def test_a_scenario_with_nothing_to_change_says_so():
    on_set = editing.switch(editing.scenario(plant(), "standby_generator"), "standby", True)
    with pytest.raises(quietbus.InputError, match="No supply with a fault level"):
        editing.scenario(on_set, "weak_grid")


@pytest.mark.parametrize("kind", [name for name, kind in TYPES.items() if kind.presets])
def test_every_preset_leaves_a_valid_part_after_any_other(kind):
    study = editing.add(plant(), kind, "lv", "new_bus" if TYPES[kind].role == "series" else "on_bus")
    for label in [*TYPES[kind].presets] * 2:
        study = editing.preset(study, study["elements"][-1]["id"], label)
        values = {key: value for key, value in TYPES[kind].presets[label].items() if value is not None}
        values.pop("assumed", None)
        assert checked_study(study)["elements"][-1].items() >= values.items()
