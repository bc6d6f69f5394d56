"""The plants that the benchmark solves."""

import random

import quietbus
from quietbus._fields.shapes import Json, Study

#: With the fundamental, 17 orders.
ORDERS = [h for h in range(5, 50) if h % 6 in (1, 5)]
_SUPPLY = {"type": "source", "id": "utility", "bus": "supply", "short_circuit_mva": 250, "x_r": 10}
_NAMEPLATE = {"z_pct": 6, "x_r": 6, "eddy_pu": 0.08, "vector_group": "Dyn11"}
_CIRCUITS: tuple[Json, ...] = ({"reactor_pct": 3}, {"choke_pct": 8}, {"reactor_pct": 1})


def _study(kv: dict[str, float], elements: list[Json], **more: object) -> Study:
    return quietbus.load(
        {
            "format": "quietbus-study",
            "version": 2,
            "frequency_hz": 50,
            "buses": [{"id": name, "kv": value} for name, value in kv.items()],
            "elements": elements,
            "assessment": {"standard": "ieee519-2022", "pcc": "supply"},
            **more,
        }
    )


def drive_plant(drives: int, *, steps: int = 6, background: bool = False, scenarios: int = 0) -> Study:
    """One transformer, motors, an automatic bank, and 300 kW of drives that all differ, with load flow.

    `background` adds 0.5 % of 5th at its worst angles. Each scenario has its own fault level.
    """
    chance = random.Random(drives)
    distortion = {"background": {"unit": "%", "harmonics": [[5, 0.5, 0]]}, "background_angles": "worst"}
    elements: list[Json] = [
        {**_SUPPLY, **(distortion if background else {})},
        {"type": "transformer", "id": "T1", "from": "supply", "to": "plant", "kva": 1600, **_NAMEPLATE},
        {"type": "load", "id": "motors", "bus": "plant", "kw": 800, "dpf": 0.78, "model": "motor"},
        {
            "type": "capacitor",
            "id": "bank",
            "bus": "plant",
            "kvar": 600,
            "steps": steps,
            "connection": "delta",
        },
    ]
    for k in range(drives):
        size = {
            "rated_kw": round(300 / drives * chance.uniform(0.6, 1.6), 1),
            "load_pct": chance.randint(60, 100),
        }
        elements.append({"type": "drive", "id": f"drive{k}", "bus": "plant", **size, **_CIRCUITS[k % 3]})
    cases = [
        {"name": f"Case {k + 1}", "set": {"elements.utility.short_circuit_mva": 150 + 10 * k}}
        for k in range(scenarios)
    ]
    more = {"load_flow": True, "summation": "iec61000-3-6", **({"scenarios": cases} if cases else {})}
    return _study({"supply": 11, "plant": 0.4}, elements, **more)


def many_boards(buses: int, *, loops: int = 0) -> Study:
    """A tree of boards behind one transformer, each with a cable, a motor and a spectrum of its own.

    Every twentieth has a capacitor bank. `loops` more cables join boards chosen at random.
    """
    chance, boards = random.Random(0), [f"board{k}" for k in range(buses - 1)]
    kw = 1000 / len(boards)

    def cable(name: str, one: str, other: str) -> Json:
        ohms = {"r_ohm": chance.uniform(0.001, 0.005), "x_ohm": chance.uniform(0.001, 0.004)}
        return {"type": "cable", "id": name, "from": one, "to": other, **ohms}

    elements: list[Json] = [
        _SUPPLY,
        {"type": "transformer", "id": "T1", "from": "supply", "to": boards[0], "kva": 2500, **_NAMEPLATE},
        *(cable(f"cable{k}", boards[(k - 1) // 4], boards[k]) for k in range(1, len(boards))),
    ]
    for k, bus in enumerate(boards):
        harmonics = [[h, chance.uniform(50, 150) / h, chance.uniform(-180, 180)] for h in ORDERS]
        drawn = {"kw": kw / 2, "dpf": 0.96, "spectrum": {"unit": "%", "harmonics": harmonics}}
        elements += [
            {"type": "load", "id": f"motor{k}", "bus": bus, "kw": kw, "dpf": 0.85, "model": "motor"},
            {"type": "harmonic_source", "id": f"drive{k}", "bus": bus, **drawn},
        ]
        if k % 20 == 0:
            elements.append({"type": "capacitor", "id": f"bank{k}", "bus": bus, "kvar": 6 * kw})
    elements += [cable(f"loop{k}", *chance.sample(boards, 2)) for k in range(loops)]
    return _study({"supply": 11, **dict.fromkeys(boards, 0.4)}, elements)
