"""Plants with drives, and how far Quietbus is from ngspice on them."""

import json
import math
import random
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from quietbus import InputError
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._study.check import checked
from quietbus._verdict.solve import solve
from tests.spice_plant import simulated
from tests.studies import at, element, study

#: One-bus studies by title, with the magnitudes that ngspice 3,000 steps a cycle gave for them.
RECORDED = {
    case["study"]["title"]: case
    for case in json.loads((Path(__file__).parent / "network/data/drives-in-ngspice.json").read_text())
}


def harmonic_error(ours, theirs):
    """The root sum square of the harmonics' differences, over that of the harmonics."""
    return float(np.linalg.norm(np.subtract(ours, theirs)[1:]) / np.linalg.norm(np.asarray(theirs)[1:]))


@cache
def recorded_error(title):
    """The larger of the errors in the bus's harmonic voltage and in the supply's harmonic current."""
    results, expected = solve(checked(RECORDED[title]["study"])), RECORDED[title]["expected"]
    return max(
        harmonic_error(at(results, p), expected[p]) for p in ("buses.lv.voltage_v", "buses.lv.current_a")
    )


def grid(mva=20, **fields):
    return element("source", "grid", short_circuit_mva=mva, x_r=8, **fields)


def background(*rows):
    return {"unit": "%", "harmonics": [list(row) for row in rows]}


def transformer(name, between, kva, vector_group, **fields):
    fields = {"z_pct": 6, "x_r": 6, "eddy_pu": 0, **fields}
    return element("transformer", name, between=between, kva=kva, vector_group=vector_group, **fields)


def tuned(kvar=150, order=4.7, **fields):
    return element("filter", topology="single_tuned", kvar=kvar, order=order, quality=30, **fields)


PLANTS = {
    "two transformers 30° apart, a cable and a tap": study(
        grid(80, bus="mv", background=background((5, 1.5, 40), (7, 1, 200))),
        transformer("T1", ("mv", "lv"), 1000, "Dyn11", tap_pct=-2.5),
        transformer("T2", ("mv", "other"), 630, "Yyn0"),
        element("cable", between=("lv", "far"), r_ohm=0.006, x_ohm=0.008),
        element("drive", "fans", bus="far", rated_hp=100, quantity=3, load_pct=80, reactor_mh=0.2),
        element("drive", "pump", bus="other", rated_kw=250, choke_pct=8),
        element("load", kw=300, dpf=0.85, model="series"),
        buses={"mv": 11, "lv": 0.4, "far": 0.4, "other": 0.69},
    ),
    "motors under load flow, a filter and a fixed spectrum": study(
        grid(15),
        element("load", kw=400, dpf=0.8, model="motor"),
        element("harmonic_source", typical="six_pulse_dc_choke", kw=80, dpf=0.96),
        element("drive", rated_kw=250, kw=200, reactor_pct=3),
        tuned(),
        load_flow=True,
        frequency_hz=60,
    ),
    "twelve pulses out of balance, behind a reactor": study(
        grid(15, background=background((5, 1, 0))),
        element("reactor", between=("lv", "far"), l_mh=0.02, x_r=20),
        element("drive", bus="far", rated_kw=400, pulses=12, reactor_pct=5, imbalance_pct=10),
        element("load", kw=200, dpf=0.9, model="parallel"),
        buses={"lv": 0.4, "far": 0.4},
    ),
    "thyristors on a capacitor, beyond a phase shift": study(
        grid(100, bus="mv"),
        transformer("T", ("mv", "lv"), 1000, "Dyn5"),
        element("drive", rated_kw=400, kw=250, reactor_pct=3, choke_pct=30, firing_deg=25),
        element("load", kw=200, dpf=0.85, model="series"),
        buses={"mv": 11, "lv": 0.4},
    ),
}


@cache
def in_ngspice(name):
    return simulated(Network(PLANTS[name]))


def simulated_error(name):
    """The largest error of the phasors of any bus's harmonic voltage, or of the current that feeds it."""
    theirs = in_ngspice(name)
    probes = [(what, bus) for bus in theirs.network.buses for what in ("voltage", "current")]
    return max(harmonic_error(theirs.solution.phasors(p)[0], theirs.phasors(p)[0]) for p in probes)


def harsh_plant(seed, drives=None):
    """Weak supplies, undamped banks, bare and slim drives, light loads, thyristors and much background."""
    rng = random.Random(seed)
    elements = []
    for k in range(drives or rng.choice([1, 1, 1, 2, 3, 5])):
        fields = {
            "rated_kw": round(rng.uniform(15, 300)),
            "load_pct": rng.choice([100, rng.uniform(2, 110)]),
            "reactor_pct": rng.choice([0, rng.uniform(0, 6)]),
            "choke_pct": rng.choice([0, rng.uniform(0, 12)]),
            "uf_per_kw": rng.choice([100, rng.uniform(3, 20), rng.uniform(50, 200)]),
        }
        if (kind := rng.random()) < 0.12:
            firing_deg = rng.uniform(0, 75)
            fields.update(
                firing_deg=firing_deg, choke_pct=rng.uniform(5, 100), uf_per_kw=rng.choice([0, 100])
            )
            fields["load_pct"] *= math.cos(math.radians(firing_deg))
        elif kind < 0.2:
            fields["pulses"] = rng.choice([12, 18, 24])
        elements.append(element("drive", f"d{k}", bus=rng.choice(["lv", "lv", "far"]), **fields))
    kw = sum(drive["rated_kw"] for drive in elements)
    # Half of the supply's impedance is the transformer's.
    mva = kw / 1000 * math.exp(rng.uniform(math.log(10), math.log(300)))
    rows = [(order, rng.uniform(0, most), rng.uniform(0, 360)) for order, most in ((5, 4), (7, 2), (11, 1))]
    perhaps = [
        (
            0.6,
            element(
                "load",
                kw=kw * rng.uniform(0.05, 0.7),
                dpf=0.8,
                model=rng.choice(["series", "parallel", "motor"]),
            ),
        ),
        (0.5, element("capacitor", kvar=1000 * mva / rng.uniform(4, 25) ** 2)),
        (0.4, tuned(kw * rng.uniform(0.1, 0.5), rng.uniform(3.7, 7))),
        (
            0.1,
            element("active_filter", compensation_pct=rng.uniform(50, 100), rated_a=kw * rng.uniform(0.1, 1)),
        ),
    ]
    return study(
        grid(2 * mva, bus="mv", background=background(*rows)),
        transformer(
            "T", ("mv", "lv"), 120 * mva, "Dyn11", eddy_pu=rng.choice([0, 0.08]), x_r=rng.uniform(3, 15)
        ),
        element("cable", between=("lv", "far"), r_ohm=(ohm := rng.uniform(0, 0.02) * 160 / kw), x_ohm=ohm),
        *elements,
        *(item for chance, item in perhaps if rng.random() < chance),
        buses={"mv": 11, "lv": 0.4, "far": 0.4},
        load_flow=rng.random() < 0.5,
    )


def refusal_of(plant):
    """The field by which a plant is refused, or None if it solves and each drive takes its power."""
    try:
        solution = Solution(Network(plant))
    except InputError as error:
        return error.findings[0].field
    for name, drive in solution.network.drives.items():
        kw = 0.003 * solution.active_w(("voltage", drive.bus), ("through", name)).item()
        assert kw == pytest.approx(drive.load_kw, rel=0.04), name
    return None


def many_drives(count, *, on_own_cables=False):
    """A motor control centre of drives that all differ, beside motors and a tuned filter."""
    rng = random.Random(count)
    elements, buses, kw = [], {"lv": 0.4}, 600 / count
    for k in range(count):
        bus = f"b{k}" if on_own_cables else "lv"
        if on_own_cables:
            buses[bus] = 0.4
            ohm = rng.uniform(0.002, 0.02) * 160 / kw
            elements.append(element("cable", f"c{k}", between=("lv", bus), r_ohm=ohm, x_ohm=ohm / 3))
        circuit = rng.choice([{}, {"reactor_pct": 3}, {"choke_pct": 8}])
        size = {"rated_kw": kw * rng.uniform(0.3, 1.7), "load_pct": rng.uniform(40, 100)}
        elements.append(element("drive", f"d{k}", bus=bus, **size, **circuit))
    return study(
        grid(25), element("load", kw=400, dpf=0.8, model="motor"), tuned(200), *elements, buses=buses
    )
