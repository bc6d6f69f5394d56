"""How far Quietbus is from outside solvers. The tests bound these figures; docs/validation.md states them."""

from functools import cache

import numpy as np

from quietbus._circuit.arrays import Orders
from quietbus._exchange import opendss_script
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._study.check import checked
from quietbus._verdict.solve import solve
from tests import ngspice, opendss
from tests.plants import meshed_plant, random_plant
from tests.studies import element, study, supply

SEEDS = range(50)


def relative_error(ours, theirs):
    """Of each order on its own size. One under 0.1 % of the fundamental, such as a zero, is on that."""
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    return float(np.max(np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1e-3 * abs(theirs[0]))))


def against_opendss(plant):
    """The largest errors of bus voltages and of branch currents: as phasors, and as the results give them."""
    solution, results = Solution(Network(checked(plant))), solve(checked(plant))
    errors = [
        [
            np.maximum(
                relative_error(solution.phasors((what, bus))[0, :, 0], theirs),
                relative_error(results["buses"][bus][key], np.abs(theirs)),
            )
            for what, key, theirs in zip(
                ("voltage", "current"), ("voltage_v", "current_a"), found, strict=True
            )
        ]
        for bus, found in opendss.solve(plant, results["orders"]).items()
    ]
    return np.max(errors, axis=0)


@cache
def random_plant_errors(seed):
    return against_opendss(random_plant(seed))


@cache
def meshed_plant_errors(seed):
    """Every fourth plant has loads of fixed impedance beside its generators."""
    return against_opendss(meshed_plant(seed, load_flow=seed % 4 > 0))


def against_export(plant):
    """The largest error of any bus voltage, or of the source's current, in the exported script."""
    exported = opendss_script(plant)
    solution = Solution(Network({**plant, "summation": "phasor"}))
    network = solution.network
    opendss.run(exported.script)
    errors = []
    for bus, name in exported.bus_names.items():
        voltage, current = opendss.monitored(name)
        errors.append(relative_error(solution.phasors(("voltage", bus))[0, :, 0], voltage))
        if network.feeders[bus] == [network.source] and solution.fundamental(("current", bus)):
            errors.append(relative_error(solution.phasors(("current", bus))[0, :, 0], -current))
    return np.max(errors)


@cache
def exported_plant_error(seed):
    return against_export(checked(random_plant(seed, active=True)))


_MAIN = {"c_uf": 1500, "l_mh": 0.3}
#: By topology: the study's fields, and the same circuit for ngspice.
CIRCUITS = {
    "plain": ({"c_uf": 1500}, "C1 in 0 1500u"),
    "single_tuned": ({**_MAIN, "r_ohm": 0.02}, "C1 in a 1500u\nL1 a b 0.3m\nR1 b 0 0.02"),
    "high_pass": ({**_MAIN, "r_ohm": 1.2}, "C1 in a 1500u\nL1 a 0 0.3m\nR1 a 0 1.2"),
    "c_type": (
        {**_MAIN, "r_ohm": 1.2, "c2_uf": 33000},
        "C1 in a 1500u\nL1 a b 0.3m\nC2 b 0 33000u\nR1 a 0 1.2",
    ),
    "third_order": (
        {**_MAIN, "r_ohm": 1.2, "c2_uf": 900},
        "C1 in a 1500u\nL1 a 0 0.3m\nR1 a b 1.2\nC2 b 0 900u",
    ),
    "double_tuned": (
        {**_MAIN, "r_ohm": 0.02, "c2_uf": 9000, "l2_mh": 0.04, "r2_ohm": 3},
        "C1 in a 1500u\nL1 a b 0.3m\nR1 b c 0.02\nL2 c 0 0.04m\nC2 c 0 9000u\nR2 c 0 3",
    ),
    # R = √(L/C)/quality = 0.4 Ω/20.
    "blocking_filter": (
        {"c_uf": 1875, "l_mh": 0.3, "quality": 20},
        "L1 in a 0.3m\nR1 a 0 0.02\nC1 in 0 1875u",
    ),
    # R = 2π·50·0.3 mH/30.
    "reactor": ({"l_mh": 0.3, "x_r": 30}, "L1 in a 0.3m\nR1 a 0 3.14159265358979m"),
}


@cache
def impedance_error(topology):
    fields, netlist = CIRCUITS[topology]
    orders, theirs = ngspice.impedance(netlist)
    if topology in ("blocking_filter", "reactor"):
        series = element(topology, between=("lv", "far"), **fields)
        ours = (
            Network(study(supply(), series, buses={"lv": 0.4, "far": 0.4})).series[topology].impedance(orders)
        )
    else:
        shunt = Network(study(supply(), element("filter", topology=topology, **fields))).shunts["filter"]
        ours = 1 / shunt.admittance(Orders.scan(orders))[:, 0]
    return float(np.max(np.abs(ours / theirs - 1)))


#: Firing angle and overlap, in degrees.
BRIDGES = ((0, 10), (0, 25), (15, 20), (30, 8), (45, 15), (70, 5))


@cache
def bridge_error_points(firing_deg, overlap_deg):
    """The largest difference of phasors to order 25, in per cent of the fundamental, which is one of them."""
    bridge = element("harmonic_source", pulses=6, kw=100, firing_deg=firing_deg, overlap_deg=overlap_deg)
    solution = Solution(Network(study(supply(0, 1e-9), bridge)))
    ours = np.zeros(51, dtype=complex)
    ours[solution.network.order_list] = solution.phasors(("current", "lv"))[0, :, 0]
    theirs = ngspice.bridge_current(firing_deg, overlap_deg)
    return float(100 * np.abs(ours[1:26] / abs(ours[1]) - theirs[1:26] / abs(theirs[1])).max())
