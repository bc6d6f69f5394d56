"""Other ways to enter the same plant give the same verdict."""

import random

import pytest
from pytest import approx

from quietbus._elements import TYPES
from quietbus._study.check import checked
from quietbus._verdict.solve import solve

SEEDS = range(12)


def plant(rng):
    """Two substations, sized so that some plants pass and some fail."""
    elements = [
        {"type": "source", "id": "utility", "bus": "mv", "short_circuit_mva": rng.uniform(80, 300), "x_r": 10}
    ]
    for bus in ("east", "west"):
        kw = rng.uniform(20, 160)
        converter = rng.choice(
            [
                {"type": "harmonic_source", "typical": "six_pulse_dc_choke", "kw": kw, "dpf": 0.96},
                {"type": "harmonic_source", "pulses": 12, "kw": 2 * kw},
                {
                    "type": "harmonic_source",
                    "spectrum": {"unit": "A", "harmonics": [[5, kw / 3, 0], [7, kw / 7, 0]]},
                },
            ]
        )
        bank = rng.choice(
            [
                {"type": "capacitor"},
                {"type": "filter", "topology": "single_tuned", "detuning_pct": 7, "rated_kv": 0.48},
            ]
        )
        elements += [
            {
                "type": "transformer",
                "id": f"to {bus}",
                "from": "mv",
                "to": bus,
                "kva": 1000,
                "z_pct": 6,
                "x_r": 6,
                "eddy_pu": 0.08,
            },
            {
                "type": "load",
                "id": f"{bus} motors",
                "bus": bus,
                "kw": rng.uniform(250, 500),
                "dpf": 0.8,
                "model": "motor",
            },
            {**converter, "id": f"{bus} drives", "bus": bus},
            {
                **bank,
                "id": f"{bus} bank",
                "bus": bus,
                "kvar": rng.uniform(80, 200),
                "steps": rng.randint(1, 2),
            },
        ]
    return {
        "format": "quietbus-study",
        "version": 2,
        "frequency_hz": 50,
        "buses": [{"id": "mv", "kv": 11}, {"id": "east", "kv": 0.4}, {"id": "west", "kv": 0.4}],
        "elements": elements,
        "summation": rng.choice(("phasor", "arithmetic", "iec61000-3-6")),
        "load_flow": rng.random() < 0.3,
        "assessment": {"standard": "ieee519-2022", "pcc": "mv"},
    }


def is_load(element):
    return element["type"] in ("load", "harmonic_source")


def split(study, rng):
    elements = []
    for element in study["elements"]:
        share = rng.uniform(0.2, 0.8)
        shares = (share, 1 - share) if is_load(element) else ()
        parts = (TYPES[element["type"]].at_load(element, part) for part in shares)
        elements += [{**part, "id": f"{element['id']} {k}"} for k, part in enumerate(parts)] or [element]
    return {**study, "elements": elements}


def reordered(study, rng):
    return {**study, **{key: rng.sample(study[key], len(study[key])) for key in ("elements", "buses")}}


def behind_cables(study, rng):
    buses, elements = list(study["buses"]), []
    for element in split(study, rng)["elements"]:
        if is_load(element) and rng.random() < 0.6:
            end = f"{element['id']} end"
            buses.append({"id": end, "kv": 0.4})
            cable = {"type": "cable", "id": f"{end} cable", "from": element["bus"], "to": end}
            elements.append({**cable, "length_m": 0, "r_ohm_per_km": 0.1, "x_ohm_per_km": 0.08})
            element = {**element, "bus": end}
        elements.append(element)
    return {**study, "buses": buses, "elements": elements}


def outcome(study):
    results = solve(checked(study))
    usages = sorted(state["usage_pct"] for state in results["states"])
    return results["verdict"]["status"], results["verdict"]["marginal"], usages


@pytest.fixture(scope="module")
def outcomes():
    return [outcome(plant(random.Random(seed))) for seed in SEEDS]


def test_the_plants_are_on_both_sides_of_their_limits(outcomes):
    assert {status for status, _, _ in outcomes} == {"passes", "fails"}


@pytest.mark.parametrize("rewritten", [split, reordered, behind_cables])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_is_the_same(outcomes, seed, rewritten):
    rng = random.Random(seed)
    status, marginal, usages = outcomes[seed]
    assert outcome(rewritten(plant(rng), rng)) == (status, marginal, approx(usages, rel=1e-6))
