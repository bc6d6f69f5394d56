"""The list of operating states, against a controller that is simulated load by load."""

import math
import random

import pytest

from quietbus import InputError
from quietbus._indices.plant import Plant
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._network.state import OperatingState
from quietbus._network.states import operating_states, operation
from tests.studies import element, study, supply

MOTORS = element("load", kw=600, kvar=450, model="motor")


def bank(name="pfc", **fields):
    return element("capacitor", name, kvar=200, **fields)


def detuned(name="bank", **fields):
    return element("filter", name, topology="single_tuned", **({"detuning_pct": 7, "quality": 40} | fields))


def test_a_plain_automatic_bank_has_every_count_and_a_held_one_only_its_own():
    states = operating_states(
        study(supply(), MOTORS, bank(steps=3), bank("held", steps=4, steps_on=2), bank("fixed"))
    )
    assert [state.steps_on for state in states] == [(), (("pfc", 0),), (("pfc", 1),), (("pfc", 2),)]
    assert {(state.load_pct, state.is_judged) for state in states} == {(100, True)}


def test_a_scenario_may_hold_a_bank():
    plant = study(
        supply(), MOTORS, bank(steps=2), scenarios=[{"name": "Night", "set": {"elements.pfc.steps_on": 1}}]
    )
    labels = [state.label(plant) for state in operating_states(plant)]
    assert labels == ["As written", "Night", "“pfc” off", "1 of 2 steps of “pfc” on"]


def test_many_banks_do_not_explode_the_count_yet_reach_every_total():
    found = operation(study(supply(), MOTORS, *(bank(f"pfc{k}", steps=8) for k in range(6))))
    assert found.is_sampled and len(found.states) < 3 * 6 * 9
    assert {sum(8 - count for _, count in state.steps_on) for state in found.states} == set(range(49))


def test_too_many_states_are_refused():
    scenarios = [{"name": f"Case {k}", "off": ["load"]} for k in range(30)]
    with pytest.raises(InputError, match="operating states"):
        operating_states(study(supply(), MOTORS, bank(steps=100), scenarios=scenarios))


def test_unequal_steps_make_every_total_from_the_fewest():
    plant = study(
        supply(0, 1e-6), MOTORS, detuned("small", kvar=50, steps=1), detuned("large", kvar=300, steps=3)
    )
    # 450 kvar × the load, rounded down to 50.
    stages = [
        (s.from_load_pct, 50 * s.steps_on["small"] + 100 * s.steps_on["large"])
        for s in operation(plant).stages
    ]
    assert stages == [(25, 100), (34, 150), (45, 200), (56, 250), (67, 300), (78, 350)]


def test_steps_that_are_never_reached_are_rated_but_not_judged():
    states = operating_states(study(supply(0, 1e-6), MOTORS, detuned(kvar=1000, steps=5)))
    at_full_load = {dict(s.steps_on).get("bank", 5): s.is_judged for s in states if s.load_pct == 100}
    assert at_full_load == {5: True, 2: True, 1: False, 3: False, 4: False}


def random_stepped_plant(seed):
    rng = random.Random(seed)
    nameplate = {"kva": 1600, "z_pct": 6, "x_r": 6, "eddy_pu": 0.08, "vector_group": "Dyn11"}
    target = {"target_dpf_pct": rng.uniform(92, 99)} if seed % 3 == 0 else {}
    return study(
        element("source", bus="mv", short_circuit_mva=rng.uniform(30, 200), x_r=10),
        element("transformer", between=("mv", "lv"), **nameplate),
        element("load", kw=rng.uniform(300, 800), dpf=rng.uniform(0.7, 0.85), model="motor"),
        element("harmonic_source", kw=rng.uniform(100, 500), dpf=0.96, typical="six_pulse_dc_choke"),
        element("inverter", kva=300, kw=rng.uniform(0, 100), kvar=rng.uniform(-30, 30)),
        detuned(kvar=rng.uniform(300, 700), steps=rng.randint(2, 8), **target),
        buses={"mv": 11, "lv": 0.4},
        load_flow=seed % 2 == 0,
        assessment={"standard": "ieee519-2022", "pcc": "mv"},
    )


def controlled_count(plant, load_pct):
    fields = plant["elements"][-1]
    states = (OperatingState(None, (("bank", count),), load_pct) for count in range(fields["steps"] + 1))
    powers = [Plant(Solution(Network(plant, state))).bus("mv").s1_kva.item() for state in states]
    if "target_dpf_pct" in fields:
        tan = math.tan(math.acos(fields["target_dpf_pct"] / 100))
        return next((k for k, s in enumerate(powers) if s.imag <= tan * abs(s.real)), fields["steps"])
    return max((k for k, s in enumerate(powers) if s.imag >= 0), default=0)


@pytest.mark.parametrize("seed", range(12))
def test_the_judged_states_span_every_load_at_which_a_count_is_on(seed):
    plant = random_stepped_plant(seed)
    loads = {}
    for state in operating_states(plant)[1:]:
        if state.is_judged:
            loads.setdefault(dict(state.steps_on).get("bank"), []).append(state.load_pct)
    loads.setdefault(None, []).append(100)
    for load_pct in [25, 100, *(random.Random(seed).sample(range(26, 100), 15))]:
        count = controlled_count(plant, load_pct)
        judged = loads[None if count == plant["elements"][-1]["steps"] else count]
        assert min(judged) <= load_pct <= max(judged)
    for stage in operation(plant).stages:
        if stage.to_load_pct - stage.from_load_pct > 3:
            for load_pct in (stage.from_load_pct + 1, stage.to_load_pct - 1):
                assert controlled_count(plant, load_pct) == stage.steps_on["bank"]
