"""What must hold in any plant, on seeded random ones."""

import copy
import math
import random

import numpy as np
import pytest
from pytest import approx

from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._study.check import checked
from quietbus._verdict.solve import solve
from tests.plants import random_plant

SEEDS = range(30)


def numbers(results, path=""):
    """Every number in the results, by path."""
    if isinstance(results, dict | list):
        items = results.items() if isinstance(results, dict) else enumerate(results)
        return {key: value for name, item in items for key, value in numbers(item, f"{path}.{name}").items()}
    return {path: results} if isinstance(results, float) else {}


def same(results, other):
    return numbers(results) == approx(numbers(other), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_active_power_balances(seed):
    """What the supply delivers is what the shunts take and the series elements' resistances lose."""
    plant = checked(random_plant(seed, active=True))
    results, solution = solve(plant), Solution(Network(plant))
    network = solution.network
    taken_kw = 0.0
    for name, shunt in network.shunts.items():
        kw = 0.003 * solution.active_w(("voltage", shunt.bus), ("through", name)).item()
        assert results["elements"][name].get("loss_kw", kw) == approx(kw, rel=1e-9, abs=1e-9)
        taken_kw += kw
    for name, branch in network.series.items():
        if "gain_ohm" in branch.fields:
            harmonics_a = np.array(results["elements"][name]["current_a"][1:])
            taken_kw += 0.003 * branch.fields["gain_ohm"] * np.sum(harmonics_a**2)
    lost_kw = results["totals"]["series_loss_kw"] - results["elements"]["source0"]["loss_kw"]
    assert results["buses"]["b0"]["p_kw"] == approx(taken_kw + lost_kw, rel=1e-10)


@pytest.mark.parametrize("seed", SEEDS)
def test_reactive_power_balances(seed):
    plant = checked(random_plant(seed))
    results, network = solve(plant), Network(plant)
    taken_kvar = sum(results["elements"][name]["q1_kvar"] for name in network.shunts)
    for name, branch in network.series.items():
        x_ohm = branch.impedance(np.ones(1)).imag.item()
        taken_kvar += 0.003 * results["elements"][name]["current_a"][0] ** 2 * x_ohm
    assert results["buses"]["b0"]["q1_kvar"] == approx(taken_kvar, rel=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_currents_sum_to_zero_at_each_bus_and_order(seed):
    solution = Solution(Network(checked(random_plant(seed, active=True))))
    network = solution.network
    left = {bus: solution.phasors(("current", bus)) for bus in network.buses}
    for name, shunt in network.shunts.items():
        left[shunt.bus] = left[shunt.bus] - solution.phasors(("through", name))
    for name, link in network.series.items():
        through_a, port = solution.phasors(("through", name)), link.two_port(network.orders)
        # An ideal transformer passes power, so the current that it takes is conj(V₂/V₁) times what it gives.
        ratio = solution.nodal.base[link.bus] / solution.nodal.base[link.other_bus]
        earthed_a = port.earth_s.get(link.other_bus, 0) * solution.phasors(("voltage", link.other_bus))
        left[link.other_bus] = (
            left[link.other_bus] - np.conj(ratio) * through_a * (port.through_s != 0) - earthed_a
        )
    assert max(np.abs(current).max() for current in left.values()) < 1e-8


def referred(element, kv, rng):
    """The same element in ohms and amperes, as seen from another voltage."""
    kind, other_kv = element["type"], rng.choice((0.4, 6.35, 132))
    kept = {key: element[key] for key in ("type", "id", "bus", "connection", "rated_kv") if key in element}
    if kind == "load" and element["model"] == "series":
        z = 1000 * other_kv**2 / complex(element["kw"], -element["kvar"])
        ohms = {"r_ohm": z.real, "x_ohm": z.imag}
    elif kind == "capacitor":
        ohms = {"xc_ohm": 1000 * (element.get("rated_kv", kv) * other_kv / kv) ** 2 / element["kvar"]}
    elif kind == "filter" and element["topology"] == "high_pass":
        n = element["order"]
        xl = 1000 * other_kv**2 / element["kvar"] / (n**2 - 1)
        ohms = {
            "topology": "high_pass",
            "xc_ohm": xl * n**2,
            "xl_ohm": xl,
            "r_ohm": element["quality"] * n * xl,
        }
    elif kind == "zigzag":
        r = 10 * element["z_pct"] * other_kv**2 / element["kva"] / math.hypot(1, element["x_r"])
        ohms = {"r_ohm": r, "x_ohm": r * element["x_r"]}
    elif kind == "harmonic_source" and element["spectrum"]["unit"] == "A":
        rows = [[h, size * kv / other_kv, degrees] for h, size, degrees in element["spectrum"]["harmonics"]]
        ohms = {**element, "spectrum": {"unit": "A", "harmonics": rows}}
    else:
        return element
    return {**kept, **ohms, "referred_to_kv": other_kv}


def turned_round(transformer, kv):
    """The same transformer named from its other side, in ohms seen from there."""
    group = transformer["vector_group"]
    windings = group.rstrip("0123456789")
    first = windings.rstrip("dynz")
    r = 10 * transformer["z_pct"] * kv**2 / transformer["kva"] / math.hypot(1, transformer["x_r"])
    r_dc = r / (1 + transformer["eddy_pu"] + transformer.get("stray_pu", 0))
    return {
        **{key: value for key, value in transformer.items() if key not in ("z_pct", "x_r", "eddy_pu")},
        **{"from": transformer["to"], "to": transformer["from"]},
        "vector_group": f"{windings[len(first) :].upper()}{first.lower()}{-int(group[len(windings) :]) % 12}",
        **{"r_dc_ohm": r_dc, "r_eddy_ohm": r_dc * transformer["eddy_pu"], "x_ohm": r * transformer["x_r"]},
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_results_do_not_depend_on_the_side_that_values_are_referred_to(seed):
    rng = random.Random(seed)
    plant = random_plant(seed, summation=rng.choice(("phasor", "iec61000-3-6")), standard="ieee519-2022")
    kv = {bus["id"]: bus["kv"] for bus in plant["buses"]}
    elements = [
        turned_round(e, kv[e["to"]]) if e["type"] == "transformer" else referred(e, kv.get(e.get("bus")), rng)
        for e in plant["elements"]
    ]
    assert elements != plant["elements"]
    assert same(solve(checked({**plant, "elements": elements})), solve(checked(plant)))


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_elements_does_not_matter(seed):
    plant = random_plant(seed, summation="iec61000-3-6")
    shuffled = {**plant, "elements": random.Random(seed).sample(plant["elements"], len(plant["elements"]))}
    for key in ("buses", "elements", "totals"):
        assert same(solve(checked(shuffled))[key], solve(checked(plant))[key])


@pytest.mark.parametrize("summation", ["iec61000-3-6", "arithmetic"])
@pytest.mark.parametrize("seed", range(10))
def test_a_summation_law_adds_what_each_source_does_alone(seed, summation):
    plant = random_plant(seed, active=True)

    def rows(element):
        return element.get("spectrum", element.get("background", {})).get("harmonics", [])

    def spectra(results):
        every = [*(bus["voltage_v"] for bus in results["buses"].values())]
        every += [item["current_a"] for scope in ("buses", "elements") for item in results[scope].values()]
        return np.array(every)[:, 1:]

    alone = []
    for name in (element["id"] for element in plant["elements"] if rows(element)):
        quiet = copy.deepcopy(plant)
        for row in (row for element in quiet["elements"] if element["id"] != name for row in rows(element)):
            row[1] = 0
        alone.append(spectra(solve(checked(quiet))))
    results = solve(checked({**plant, "summation": summation}))
    alpha = np.array(
        [1 if summation == "arithmetic" or h < 5 else 1.4 if h <= 10 else 2 for h in results["orders"][1:]]
    )
    assert spectra(results) == approx(
        np.sum(np.array(alone) ** alpha, axis=0) ** (1 / alpha), rel=1e-8, abs=1e-9
    )
