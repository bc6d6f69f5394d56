"""Plants with loops, ties and several sources, as a draughtsman meets them."""

import random


def _study(title, buses, elements):
    return {
        "format": "quietbus-study",
        "version": 2,
        "title": title,
        "frequency_hz": 50,
        "buses": [{"id": name, "kv": kv} for name, kv in buses.items()],
        "elements": elements,
        "assessment": {"standard": "ieee519-2022", "pcc": next(iter(buses))},
    }


def _source(name, bus):
    return {"type": "source", "id": name, "bus": bus, "short_circuit_mva": 250, "x_r": 10}


def _transformer(name, high, low, group="Dyn11", kva=1600):
    nameplate = {"kva": kva, "z_pct": 6, "x_r": 6, "eddy_pu": 0.08, "vector_group": group}
    return {"type": "transformer", "id": name, "from": high, "to": low, **nameplate}


def _cable(name, one, other, **more):
    return {"type": "cable", "id": name, "from": one, "to": other, "length_m": 50, "size_mm2": 240, **more}


def _tie(name, one, other, **more):
    return {"type": "cable", "id": name, "from": one, "to": other, "r_ohm": 0, "x_ohm": 0, **more}


def _motors(name, bus, kw=400):
    return {"type": "load", "id": name, "bus": bus, "kw": kw, "dpf": 0.85, "model": "motor"}


def _drives(name, bus, kw=250):
    spectrum = {"typical": "six_pulse_dc_choke", "kw": kw, "dpf": 0.96}
    return {"type": "harmonic_source", "id": name, "bus": bus, **spectrum}


def _bank(name, bus, connection):
    return {"type": "capacitor", "id": name, "bus": bus, "kvar": 200, "connection": connection}


def double_ended():
    machine = {"kva": 800, "subtransient_pct": 15, "x_r": 20}
    elements = [
        _source("utility A", "intake A"),
        _source("utility B", "intake B"),
        _tie("MV tie", "intake A", "intake B", in_service=False),
        _transformer("T1", "intake A", "board A"),
        _transformer("T2", "intake B", "board B"),
        _tie("LV tie", "board A", "board B"),
        _drives("drives", "board A"),
        _bank("delta bank", "board A", "delta"),
        {"type": "inverter", "id": "pv", "bus": "board A", "kva": 250, "kw": 200},
        _motors("chilled water pumps", "board B", 900),
        _bank("star bank", "board B", "wye"),
        {"type": "generator", "id": "chp", "bus": "board B", "kw": 300, **machine},
        {"type": "source", "id": "standby", "bus": "board B", "in_service": False, **machine},
    ]
    buses = {"intake A": 11, "intake B": 11, "board A": 0.4, "board B": 0.4}
    return {**_study("Double-ended", buses, elements), "load_flow": True}


def ring_main(units=4):
    ring = ["main", *(f"rmu{n}" for n in range(1, units + 1))]
    elements = [
        _source("grid", "hv"),
        _transformer("T1", "hv", "main", "YNd1", 10_000),
        _transformer("T2", "hv", "main", "YNd1", 10_000),
        *(_cable(f"ring{n}", bus, ring[(n + 1) % len(ring)]) for n, bus in enumerate(ring)),
        _bank("earthed bank", "main", "grounded_wye"),
    ]
    for n in range(1, units + 1):
        elements += [_transformer(f"TX{n}", f"rmu{n}", f"lv{n}"), _drives(f"drives{n}", f"lv{n}")]
    elements.append(_cable("backup", "lv1", f"lv{units}", in_service=False))
    buses = {"hv": 33, **dict.fromkeys(ring, 11), **{f"lv{n}": 0.4 for n in range(1, units + 1)}}
    return _study("Ring main", buses, elements)


def long_busbar(feeders=18):
    loads = [(_drives, _motors)[n % 2](f"load {n}", "mcc", 30) for n in range(feeders)]
    elements = [_source("grid", "mv"), _transformer("T1", "mv", "mcc"), *loads]
    return _study("Long busbar", {"mv": 11, "mcc": 0.4}, elements)


def tangle(seed, buses=12, loops=5):
    """Cables and ties at random among buses of one voltage, with two sources."""
    chance = random.Random(seed)
    names = [f"b{n}" for n in range(buses)]
    elements = [_source("grid", "b0"), _source("second", chance.choice(names)), _drives("drives", names[-1])]
    for n in range(1, buses):
        elements += [
            _cable(f"c{n}", chance.choice(names[n // 3 : n]), names[n]),
            _motors(f"m{n}", names[n], 50),
        ]
    for n in range(loops):
        link = chance.choice((_cable, _tie))
        elements.append(link(f"loop{n}", *chance.sample(names, 2), in_service=n % 3 > 0))
    study = _study("Tangle", dict.fromkeys(names, 11), elements)
    study["assessment"]["demand_current_a"] = 100
    return study
