"""Random plants, and a check of Find's options that shares none of its code. The benchmark uses both.

The check writes each tolerance corner and each light load as a study of its own, and asks `quietbus.solve`.
"""

import itertools
import math
import random

import quietbus

REMEDIES = [
    "line_reactors",
    "detuned_bank",
    "tuned_filter",
    "drive_filter",
    "active_filter",
    "multipulse",
    "low_harmonic_drive",
]
_LEVELS = [(12.47, 0.48, 1000), (11, 0.4, 1000), (13.8, 0.48, 2500), (20, 0.69, 3150), (33, 6.6, 1e4)]


def plant(*elements, kv=(11, 0.4), kva=1600, mva=100, z_pct=6, hz=50, **fields):
    """A utility and a transformer that feed the bus "plant", judged by IEEE 519 at the supply."""
    transformer = {"kva": kva, "z_pct": z_pct, "x_r": 6, "eddy_pu": 0.08, "vector_group": "Dyn11"}
    return quietbus.load(
        {
            "format": "quietbus-study",
            "version": 2,
            "frequency_hz": hz,
            "buses": [{"id": "supply", "kv": kv[0]}, {"id": "plant", "kv": kv[1]}],
            "elements": [
                {"type": "source", "id": "utility", "bus": "supply", "short_circuit_mva": mva, "x_r": 10},
                {"type": "transformer", "id": "transformer", "from": "supply", "to": "plant", **transformer},
                *({"bus": "plant", **element} for element in elements),
            ],
            "summation": "iec61000-3-6",
            "assessment": {"standard": "ieee519-2022", "pcc": "supply"},
            **fields,
        }
    )


def motors(kw=600, dpf=0.82, **fields):
    return {"type": "load", "id": "motors", "kw": kw, "dpf": dpf, "model": "motor", **fields}


def spectrum(kw=500, pct=None, **fields):
    """A load that draws so many per cent of each order; by default 30 % of the 5th."""
    harmonics = [[order, size, 0] for order, size in (pct or {5: 30}).items()]
    drawn = {"kw": kw, "dpf": 0.96, "spectrum": {"unit": "%", "harmonics": harmonics}}
    return {"type": "harmonic_source", "id": "drives", **drawn, **fields}


def random_plant(seed):
    """Of any size and voltage: with drives, a typical spectrum or a measured one; sometimes meshed."""
    rng = random.Random(seed)
    supply_kv, plant_kv, kva = rng.choice(_LEVELS)
    load_kw, share = kva * rng.uniform(0.45, 0.68), rng.uniform(0.25, 0.65)
    kw = round(load_kw * share)
    if seed % 3 == 0:
        choke = {"choke_pct": rng.choice((0, 4, 8))}
        sources = [
            {"type": "drive", "id": "drives", "rated_kw": round(0.3 * kw), "quantity": 2, "load_pct": 90},
            {"type": "drive", "id": "fans", "rated_kw": round(0.1 * kw), "quantity": 4, **choke},
        ]
    elif seed % 3 == 1:
        typical = rng.choice(("six_pulse_no_reactor", "six_pulse_dc_choke", "six_pulse_ac_reactor"))
        sources = [{"type": "harmonic_source", "id": "drives", "kw": kw, "dpf": 0.96, "typical": typical}]
    else:
        sources = [spectrum(kw, {h: rng.uniform(100, 170) / h for h in (5, 7, 11, 13)[: rng.randint(1, 4)]})]
    made = plant(
        motors(round(load_kw - kw), round(rng.uniform(0.75, 0.87), 2)),
        *sources,
        kv=(supply_kv, plant_kv),
        kva=kva,
        mva=round(kva * rng.uniform(0.02, 0.08)),
        z_pct=round(rng.uniform(4, 8), 1),
        hz=rng.choice((50, 60)),
        load_flow=rng.random() < 0.5,
    )
    utility, transformer = made["elements"][:2]
    if rng.random() < 0.3:
        utility["background"] = {"unit": "%", "harmonics": [[5, round(rng.uniform(0.2, 1), 2), 0]]}
    if rng.random() < 0.35:
        steps = rng.choice(({}, {"steps": 3}))
        made["elements"].append(
            {"type": "capacitor", "id": "pfc", "bus": "plant", "kvar": 0.12 * kva, **steps}
        )
    if rng.random() < 0.25:
        transformer["kva"] = 0.6 * kva
        made["elements"].append({**transformer, "id": "second"})
    scenarios = [
        {
            "name": "Weak grid",
            "set": {"elements.utility.short_circuit_mva": 0.7 * utility["short_circuit_mva"]},
        },
        {"name": "Few motors", "set": {"elements.motors.kw": round(0.6 * (load_kw - kw))}},
    ]
    made["scenarios"] = [scenario for scenario in scenarios if rng.random() < 0.3]
    if rng.random() < 0.2:
        made["finder"] = {"target_dpf_pct": 95}
    return quietbus.load(made)


def _in_ohms(bank, kv):
    """A bank's components from its rating, by the textbook's formulas."""
    bank = dict(bank)
    if bank["type"] == "capacitor":
        bank.update(type="filter", topology="plain", capacitor_kvar=bank.pop("kvar"))
    topology = bank["topology"]
    n = 0 if topology == "plain" else bank.pop("order", None) or math.sqrt(100 / bank.pop("detuning_pct"))
    if "capacitor_kvar" in bank:
        bank["xc_ohm"] = 1000 * bank.get("rated_kv", kv) ** 2 / bank.pop("capacitor_kvar")
    else:
        bank["xc_ohm"] = 1000 * kv**2 / bank.pop("kvar") * n**2 / (n**2 - 1)
    if n:
        xl = bank["xl_ohm"] = bank["xc_ohm"] / (n**2 - (topology == "c_type"))
        quality = bank.pop("quality")
        bank["r_ohm"] = n * xl / quality if topology == "single_tuned" else quality * n * xl
    return bank | ({"xc2_ohm": bank["xl_ohm"]} if topology == "c_type" else {})


def _drifted(bank, c_pct, l_pct):
    scales = {"xc_ohm": 100 / (100 + c_pct), "xc2_ohm": 100 / (100 + c_pct), "xl_ohm": 1 + l_pct / 100}
    return {key: value * scales[key] if key in scales else value for key, value in bank.items()}


def _lighter(element, share):
    if element["type"] == "drive" and "kw" not in element:
        return {**element, "load_pct": share * element.get("load_pct", 100)}
    return {**element, "kw": share * element["kw"]} if "kw" in element else element


def _scenarios(study):
    """Each as a study with no scenarios."""
    bare = {
        key: value for key, value in study.items() if key not in ("scenarios", "design", "fitted", "replaced")
    }
    yield bare
    for scenario in study.get("scenarios", ()):
        switched = {
            f"elements.{name}.in_service": key == "on"
            for key in ("off", "on")
            for name in scenario.get(key, ())
        }
        yield quietbus.edit(bare, scenario.get("set", {}) | switched)


def _controlled(study, loads_pct):
    """The study at each load, with as many steps of its filters on as leave it lagging.

    Only filters of equal steps are switched here; the verdict on the study itself covers the others.
    """
    pcc = study["assessment"]["pcc"]
    stepped = [
        e for e in study["elements"] if e["type"] == "filter" and "steps" in e and e.get("in_service", True)
    ]
    counts = {e.get("steps_on", e["steps"]) for e in stepped} or {0}
    if len(counts) > 1 or len({(e["bus"], e.get("order")) for e in stepped}) < len(stepped):
        return
    for load_pct in loads_pct:
        elements = [_lighter(element, load_pct / 100) for element in study["elements"]]
        for on in range(max(counts), -1, -1):
            names = {e["id"] for e in stepped}
            state = {**study, "elements": [e | {"steps_on": on} if e["id"] in names else e for e in elements]}
            if not on or quietbus.solve(state)["buses"].get(pcc, {"q1_kvar": 0})["q1_kvar"] >= 0:
                yield state
                break


def failures(option, loads_pct=(100, 60, 25), tolerances=((-2, 5), (-2, 2))):
    """A sentence for each scenario, load and tolerance corner at which an option's study does not pass."""
    study = quietbus.load(option["study"])
    results = quietbus.solve(study)
    found = [results["verdict"]["sentence"]] if results["verdict"]["status"] == "fails" else []
    demand = {"demand_current_a": results["assessment"]["demand_current_a"]}
    kv = {bus["id"]: bus["kv"] for bus in study["buses"]}
    traps = {n for r in study.get("fitted", ()) if r["remedy"] == "drive_filter" for n in r["elements"]}
    for scenario in _scenarios({**study, "assessment": study["assessment"] | demand}):
        for state in _controlled(scenario, loads_pct):
            banks = {
                e["id"]: _in_ohms(e, kv[e["bus"]])
                for e in state["elements"]
                if e["type"] in ("capacitor", "filter") and e.get("in_service", True) and e.get("steps_on", 1)
            }
            groups = {"traps" if name in traps else name for name in banks}
            for corner in itertools.product(itertools.product(*tolerances), repeat=len(groups)):
                drifts = dict(zip(groups, corner, strict=True))
                drifted = {
                    n: _drifted(bank, *drifts["traps" if n in traps else n]) for n, bank in banks.items()
                }
                solved = quietbus.solve(
                    {**state, "elements": [drifted.get(e["id"], e) for e in state["elements"]]}
                )
                if solved["verdict"]["status"] == "fails":
                    found.append(f"{drifts}: {solved['verdict']['sentence']}")
    return found


def winner(found):
    return next((option for option in found["kinds"] if option["recommended"]), None)


def restricted(study, **finder):
    """What Find gives for a narrower request; None where no remedy of it applies."""
    try:
        return quietbus.find({**study, "finder": {**study.get("finder", {}), **finder}})
    except quietbus.InputError:
        return None


def restrictions(seed):
    """Narrower requests: each remedy alone, two pairs, and a detuned bank of some detuning and steps."""
    rng = random.Random(seed)
    bank = {"detuning_pct": rng.choice((5.67, 7, 14, 6)), "steps": rng.randint(1, 8)}
    return [
        *({"remedies": [name]} for name in REMEDIES),
        {"remedies": ["line_reactors", "tuned_filter"]},
        {"remedies": ["line_reactors", "detuned_bank"], "steps": rng.randint(1, 4)},
        {"remedies": ["detuned_bank"], **bank},
    ]
