"""A bank that a design takes out stays in the figures before any filter.

The expected values are those of the plant solved before the design was made.
"""

import pytest

import quietbus
from quietbus._api import find, sizing
from quietbus._api import study as page
from quietbus._optimise.steps import finish
from tests.studies import released

FOUND = released("resonant-bank")
BANK = {"id": "capacitors", "bus": "plant", "kvar": 500, "connection": "delta"}
TRAP = {"type": "filter", "id": "trap", "bus": "plant", "topology": "single_tuned", "kvar": 50, "order": 4}


@pytest.fixture(scope="module")
def cured():
    return quietbus.design(FOUND).study


def assert_before_is(found, designed, scenario=None):
    results = page.view(found)["results"]
    expected = results if scenario is None else results["scenarios"][scenario]
    before = page.view(designed, scenario=scenario)["before"]
    for key in ("tdd_pct", "demand_current_a", "short_circuit_ratio"):
        assert before["assessment"][key] == pytest.approx(expected["assessment"][key], rel=1e-12)
    for key in ("voltage_v", "parallel_resonances"):
        assert before["buses"]["plant"][key] == pytest.approx(expected["buses"]["plant"][key], rel=1e-12)


def test_a_branch_in_a_banks_place_is_compared_with_that_bank(cured):
    assert cured["replaced"] == [BANK]
    assert_before_is(FOUND, cured)
    shown = page.view(cured)
    assert not shown["before"]["assessment"]["passes"]
    assert shown["results"]["assessment"]["passes"]
    assert any("took out: “capacitors”" in note["text"] for note in shown["results"]["notes"])


def test_taking_a_bank_out_does_not_loosen_the_limits(cured):
    demand_a = [quietbus.solve(study)["assessment"]["demand_current_a"] for study in (FOUND, cured)]
    assert demand_a[1] == pytest.approx(demand_a[0], rel=1e-12)


def test_a_replaced_bank_is_not_in_the_circuit(cured):
    forgotten = {key: value for key, value in cured.items() if key != "replaced"}
    with_it, without = (quietbus.solve(study)["buses"]["plant"] for study in (cured, forgotten))
    assert with_it["voltage_v"] == without["voltage_v"]


def test_searching_again_keeps_it(cured):
    assert quietbus.design(cured).study["replaced"] == [BANK]


def test_every_kind_that_find_offers_is_compared_with_the_plant_as_found():
    kinds = finish(find.find(FOUND))["kinds"]
    with_filters = [kind["study"] for kind in kinds if kind["branches"]]
    assert len(with_filters) > 2
    for study in with_filters:
        assert_before_is(FOUND, study)


def test_a_sized_filter_is_compared_with_the_bank_that_it_switches_off():
    request = {"method": "detuned", "kv": 0.4, "frequency_hz": 50, "kvar": 400, "order": 4.2}
    assert_before_is(FOUND, sizing.add(FOUND, request, "plant", replace=True))


@pytest.mark.parametrize("change", [{"off": ["capacitors"]}, {"set": {"elements.capacitors.steps_on": 1}}])
def test_a_scenario_switches_it_as_it_did(change):
    stepped = quietbus.edit(FOUND, {"elements.capacitors.steps": 2})
    branches = [{**stepped["design"]["branches"][0], "steps": 2}]
    found = {
        **stepped,
        "design": {**stepped["design"], "branches": branches},
        "scenarios": [{"name": "Night", **change}],
    }
    designed = quietbus.design(found).study
    # Without a filter in service there would be nothing to compare.
    assert_before_is(found, {**designed, "elements": [*designed["elements"], TRAP]}, scenario=0)


def test_a_bank_back_in_service_counts_once_and_as_it_now_is():
    smaller = quietbus.edit(FOUND, {"elements.capacitors.kvar": 300})
    assert_before_is(smaller, {**smaller, "elements": [*smaller["elements"], TRAP], "replaced": [BANK]})


def test_it_follows_its_bus(cured):
    assert page.rename(cured, "bus", "plant", "works")["replaced"] == [{**BANK, "bus": "works"}]
    assert page.remove(cured, "bus", "plant")["replaced"] == []
    with pytest.raises(quietbus.InputError, match=r"replaced\.capacitors\.bus.*no such bus"):
        quietbus.load({**cured, "replaced": [{**BANK, "bus": "plan"}]})
