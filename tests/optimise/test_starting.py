"""The first guesses that the Filter step's forms begin with."""

import json
from pathlib import Path

import pytest

import quietbus
from quietbus._api.starting import guesses
from quietbus._errors import InputError
from quietbus._fields.filters import TOPOLOGIES
from quietbus._indices.headline import value_at
from quietbus._study.check import checked
from quietbus._verdict.solve import solve

EXAMPLES = Path(quietbus.__file__).parent / "_examples"


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def with_filter(study, element):
    return {**study, "elements": [*study["elements"], element]}


def test_added_filters_take_the_six_pulse_orders_in_turn():
    study = example("drive-plant-bank")
    del study["design"]
    for order in (5, 7, 11):
        element = guesses(study)["filter"]
        assert (element["bus"], element["order"]) == ("lv", pytest.approx(0.94 * order, abs=0.05))
        study = checked(with_filter(study, element))


def test_a_further_branch_has_a_free_name_and_an_order_that_no_range_covers():
    study = example("drive-plant-bank")
    del study["design"]["branches"][2]
    branch = guesses(study)["branch"]
    assert (branch["id"], branch["order"]) == ("filter3", [8.8, 10.8])


@pytest.mark.parametrize("name", ["resonant-bank", "balci-sakar-1-bare", "aleem-2016-thdi"])
def test_every_usual_limit_is_on_a_result_of_the_study(name):
    study = example(name)
    guessed = guesses(study)
    limits = [limit for preset in guessed["presets"] for limit in preset["limits"]]
    results = solve(checked({**study, "design": {**guessed["problem"], "limits": limits}}))
    assert [limit["index"] for limit in limits if value_at(results, limit["index"], "none") == "none"] == []
    assert any(preset["key"] == "standard" for preset in guessed["presets"]) == ("assessment" in study)


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_a_first_problem_has_ranges_around_the_present_filter(topology):
    rating = {"kvar": 200} if topology == "plain" else {"kvar": 200, "order": 4.7, "quality": 3}
    if topology == "double_tuned":
        rating["order2"] = 6.7
    element = {"type": "filter", "id": "mine", "bus": "lv", "topology": topology, **rating}
    study = with_filter(example("drive-plant-bank"), element)
    (branch,) = checked({**study, "design": guesses(study)["problem"]})["design"]["branches"]
    assert (branch["id"], branch["topology"]) == ("mine", topology)
    for key, value in rating.items():
        low, high = branch[key] if isinstance(branch[key], list) else [branch[key]] * 2
        assert low <= value <= high


def test_a_half_written_design_is_no_obstacle_but_a_wrong_plant_is():
    study = example("drive-plant-bank")
    study["design"] = {"branches": [{"id": "filter1", "order": ["", 5], "bus": ""}]}
    assert guesses(study)["branch"]["id"] == "filter2"
    study["frequency_hz"] = ""
    with pytest.raises(InputError, match="frequency_hz"):
        guesses(study)
