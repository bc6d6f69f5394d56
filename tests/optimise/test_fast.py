"""The search's fast model against the full solve, which is the reference for every value here."""

import random

import numpy as np
import pytest

import quietbus
from quietbus._indices import table
from quietbus._indices.plant import Plant
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._optimise.fast import fast_state
from quietbus._optimise.ports import Ports
from tests.design_problems import RANGES
from tests.plants import CONNECTIONS, random_plant


def with_filters(study, branches):
    """The study with each branch at its first candidate."""
    first = [{k: float(v[0]) if isinstance(v, np.ndarray) else v for k, v in b.items()} for b in branches]
    return quietbus.load(
        {**study, "elements": [*study["elements"], *({"type": "filter", **b} for b in first)]}
    )


def both_states(study, branches, frequency_pu=1.0):
    network = Network(with_filters(study, branches), frequency_pu=frequency_pu)
    ports = Ports(network, [branch["id"] for branch in branches])
    candidates = network.with_banks([network.bank(branch) for branch in branches])
    return fast_state(candidates, ports), Solution(candidates)


def assert_same_indices(study, branches, frequency_pu=1.0):
    fast, full = map(Plant, both_states(study, branches, frequency_pu))
    paths = table.scalar_paths(full)
    assert len(paths) > 50
    for path in paths:
        found, expected = np.broadcast_arrays(*(table.locate(plant, path).value() for plant in (fast, full)))
        if not np.allclose(found, expected, rtol=1e-8, atol=1e-7, equal_nan=True):
            pytest.fail(f"{path}: {found} against {expected}")


def random_branches(study, seed, count, one_bus):
    rng, arrays = random.Random(seed), np.random.default_rng(seed)
    buses = [bus["id"] for bus in study["buses"]]
    branches = []
    for number in range(count):
        topology = rng.choice(list(RANGES))
        ranges = {"kvar": [10, 400], **RANGES[topology]}
        if "tuned" in topology and rng.random() < 0.5:
            del ranges["quality"]
        branches.append(
            {
                "id": f"new{number}",
                "bus": buses[seed % len(buses)] if one_bus else rng.choice(buses),
                "topology": topology,
                "connection": rng.choice(CONNECTIONS),
                **{k: arrays.uniform(*v, 4) if isinstance(v, list) else v for k, v in ranges.items()},
            }
        )
    return branches


@pytest.mark.parametrize("seed", range(24))
def test_every_scalar_index_equals_the_full_solves(seed):
    summation = ("phasor", "iec61000-3-6", "arithmetic")[seed % 3]
    study = random_plant(seed, active=seed % 4 == 0, summation=summation, standard="ieee519-2022")
    branches = random_branches(study, seed, 1 + seed % 5, one_bus=seed % 2 == 0)
    assert_same_indices(study, branches, frequency_pu=1.01 if seed % 7 == 0 else 1.0)


def small_plant(vector_group="Dyn11", *more):
    harmonics = [[3, 20, 10], [5, 30, 0], [7, 13, 40], [11, 8, 0]]
    return {
        "format": "quietbus-study",
        "version": 1,
        "frequency_hz": 50,
        "buses": [{"id": "pcc", "kv": 11}, {"id": "lv", "kv": 0.4}, {"id": "board", "kv": 0.4}],
        "elements": [
            {"type": "source", "id": "grid", "bus": "pcc", "short_circuit_mva": 150, "x_r": 10},
            {"type": "transformer", "id": "t", "from": "pcc", "to": "lv", "kva": 1000, "z_pct": 6, "x_r": 6}
            | {"eddy_pu": 0.08, "vector_group": vector_group},
            {"type": "cable", "id": "cable", "from": "lv", "to": "board", "r_ohm": 0.004, "x_ohm": 0.003},
            {"type": "harmonic_source", "id": "drive", "bus": "board", "kw": 400, "dpf": 0.9}
            | {"spectrum": {"unit": "%", "harmonics": harmonics}},
            *more,
        ],
    }


def tuned(name, bus, orders, **more):
    kvar = np.linspace(60, 200, len(orders))
    return {
        "id": name,
        "bus": bus,
        "topology": "single_tuned",
        "kvar": kvar,
        "order": np.array(orders),
        **more,
    }


@pytest.mark.parametrize("port", ["pcc", "lv", "board"])
def test_like_spectra_on_several_buses_under_a_summation_law(port):
    drive = small_plant()["elements"][-1]
    other = {"type": "harmonic_source", "kw": 100, "dpf": 0.9, "typical": "six_pulse_dc_choke"}
    study = small_plant(
        "Dyn11",
        drive | {"id": "like", "bus": "lv", "kw": 150},
        *(other | {"id": f"on_{bus}", "bus": bus} for bus in ("pcc", "lv", "board")),
        other | {"id": "lone", "bus": "lv", "typical": "six_pulse_no_reactor"},
    )
    assert_same_indices(study | {"summation": "iec61000-3-6"}, [tuned("new", port, [4.3, 4.7], quality=30)])


@pytest.mark.parametrize("buses", [["board"], ["lv"], ["board", "board"], ["lv", "board"]])
def test_lossless_branches_exactly_on_an_order(buses):
    branches = [tuned(f"new{k}", bus, [4.0, 5.0, 7.0, 5.0, 11.0]) for k, bus in enumerate(buses)]
    assert_same_indices(small_plant(), branches)


@pytest.mark.parametrize("second", [[], [tuned("other", "lv", [4.7, 6.5], connection="delta", quality=30)]])
def test_a_filter_that_is_the_only_return_for_zero_sequence(second):
    with pytest.raises(quietbus.InputError, match="no return path"):
        quietbus.solve(small_plant("Dy11"))
    assert_same_indices(small_plant("Dy11"), [tuned("new", "board", [2.9, 4.5], quality=30), *second])


def test_a_filter_that_is_the_only_path_behind_a_blocking_active_filter():
    study = small_plant()
    study["elements"][2] = {"type": "series_active_filter", "id": "block", "from": "lv", "to": "board"}
    assert_same_indices(study, [tuned("new", "board", [4.2, 6.1], quality=30)])


@pytest.mark.parametrize("bus", ["lv", "board"])
def test_a_filter_beside_and_above_an_active_filter_that_takes_everything(bus):
    study = small_plant("Dyn11", {"type": "active_filter", "id": "active", "bus": "board", "orders": [5, 7]})
    assert_same_indices(study, [tuned("new", bus, [4.2, 6.1], quality=30)])


def test_the_coarse_scan_invents_no_resonance_and_misses_few():
    """What it misses, the final check finds: test_search.py has that case."""
    is_found = []
    for seed in range(20):
        study = random_plant(seed, buses=3)
        fast, full = both_states(study, random_branches(study, seed, 2, one_bus=seed % 2 == 0))
        for found, expected in zip(fast.peaks("b2").T, Plant(full).bus("b2").peaks.T, strict=True):
            is_same = np.abs(found[~np.isnan(found), None] / expected[~np.isnan(expected)] - 1) < 1e-9
            assert is_same.any(axis=1).all()
            is_found += is_same.any(axis=0).tolist()
    assert len(is_found) > 200
    assert np.mean(is_found) > 0.98


def test_sources_off_the_path_add_no_groups_to_a_candidate():
    study = random_plant(1, buses=50, summation="iec61000-3-6")
    fast, full = both_states(study, [tuned("new", "b1", [4.2, 6.1], quality=30)])
    assert len(full.phasors(("current", "b0"))) > 15
    assert len(fast.ports.magnitude(("current", "b0")).roots) <= 3
