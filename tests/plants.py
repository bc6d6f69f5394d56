"""Seeded random plants, from nameplates in the ranges that real ones have. Nothing here uses Quietbus."""

import itertools
import math
import random

COMMON_GROUPS = ("Dyn11", "Dyn11", "Dyn1", "Dyn5", "YNyn0", "YNyn0")
OTHER_GROUPS = (
    *("YNyn6", "YNyn4", "YNd1", "YNd11", "Yd5", "Dy7", "Dd0", "Dd2", "Yyn0", "YNy0"),
    *("Yzn11", "Dzn0", "ZNd6"),
)
CONNECTIONS = ("grounded_wye", "wye", "delta")
TOPOLOGIES = ("single_tuned", "high_pass", "c_type", "third_order", "double_tuned")
ORDERS = (2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15, 17, 19, 23, 25)


def random_plant(seed, *, buses=None, filters=True, active=False, summation="phasor", standard=None):
    """A valid study with buses "b0" (the source's), "b1", … and a drive at the last bus.

    `filters` admits passive remedies, and `active` active ones. A `standard` is applied at "b0".
    """
    rng = random.Random(seed)
    plant = _Plant(rng, buses or rng.randint(2, 8), filters, active)
    study = {
        "format": "quietbus-study",
        "version": 1,
        "title": f"Random plant {seed}",
        "frequency_hz": rng.choice((50, 60)),
        "buses": [{"id": name, "kv": kv} for name, kv in plant.kv.items()],
        "elements": plant.elements,
        "summation": summation,
    }
    return {**study, "assessment": {"standard": standard, "pcc": "b0"}} if standard else study


def meshed_plant(seed, *, active=False, load_flow=True):
    """A ring fed from two sources, with tapped transformers to tied boards, a generator and PV."""
    rng = random.Random(seed)
    plant = _MeshedPlant(rng, active)
    return {
        "format": "quietbus-study",
        "version": 2,
        "title": f"Meshed plant {seed}",
        "frequency_hz": rng.choice((50, 60)),
        "load_flow": load_flow,
        "buses": [{"id": name, "kv": kv} for name, kv in plant.kv.items()],
        "elements": plant.elements,
    }


class _Plant:
    def __init__(self, rng, count, filters, active):
        self.rng, self.filters, self.active = rng, filters, active
        self.elements = []
        self.kv = {"b0": rng.choice((11, 13.8, 20, 33))}
        # What each bus's own equipment is sized by, so that a plant of any size keeps a sane voltage.
        self.kva = {"b0": self.between(2000, 8000)}
        self.share = min(1, 4 / count)
        self.source()
        for number in range(1, count):
            self.feeder(rng.choice(list(self.kv)), f"b{number}", step_down=number == 1)
        for bus in self.kv:
            self.shunts(bus, has_drive=bus == f"b{count - 1}" or rng.random() < 0.4)

    def between(self, low, high):
        return float(f"{self.rng.uniform(low, high):.4g}")

    def sometimes(self, chance, **fields):
        return fields if self.rng.random() < chance else {}

    def add(self, kind, **fields):
        self.elements.append({"type": kind, "id": f"{kind}{len(self.elements)}", **fields})

    def harmonics(self, orders, largest):
        return [[h, self.between(0.1 * largest / h, largest / h), self.between(-180, 180)] for h in orders]

    def source(self):
        background = {"unit": "%", "harmonics": self.harmonics((2, 3, 5, 7), 6)}
        self.add(
            "source",
            bus="b0",
            short_circuit_mva=self.between(100, 600),
            x_r=self.between(3, 15),
            **self.sometimes(0.3, kv=round(1.03 * self.kv["b0"], 3)),
            **self.sometimes(0.3, z0_z1=self.between(0.8, 3)),
            **self.sometimes(0.6, background=background),
        )

    def feeder(self, parent, bus, *, step_down):
        rng, kv, kva = self.rng, self.kv[parent], self.kva[parent]
        ends = {"from": parent, "to": bus}
        self.kv[bus], self.kva[bus] = kv, kva * self.between(0.4, 0.8)
        base_ohm, pick = 1000 * kv**2 / self.kva[bus], rng.random()
        if kv > 1 and (step_down or pick < 0.55):
            self.kv[bus] = rng.choice([low for low in (0.4, 0.48, 0.69, 3.3, 6.6) if low < kv])
            self.add(
                "transformer",
                **(ends if rng.random() < 0.85 else {"from": bus, "to": parent}),
                kva=round(self.kva[bus], 3),
                z_pct=self.between(4, 8),
                x_r=self.between(4, 12),
                eddy_pu=self.between(0.02, 0.15),
                vector_group=rng.choice(COMMON_GROUPS if rng.random() < 0.65 else OTHER_GROUPS),
                **self.sometimes(0.3, cooling="liquid", stray_pu=self.between(0.02, 0.1)),
            )
        elif pick > 0.92:
            self.add("reactor", **ends, z_pct=self.between(2, 5), kva=round(self.kva[bus], 3), x_r=30)
        elif pick > 0.86 and self.filters:
            self.add("blocking_filter", **ends, xl_ohm=0.01 * base_ohm, order=self.between(3, 7), quality=30)
        elif pick > 0.7 and self.active:
            self.add("series_active_filter", **ends, gain_ohm=base_ohm * self.between(0.2, 2))
        else:
            self.add(
                "cable",
                **ends,
                r_ohm=base_ohm * self.between(0.002, 0.01),
                x_ohm=base_ohm * self.between(0.002, 0.015),
                **rng.choice(({}, {"skin": "sqrt"}, {"skin": "fit"}, {"z0_z1": self.between(2, 4)})),
            )

    def shunts(self, bus, *, has_drive):
        rng = self.rng

        def size(low, high):
            return self.between(low * self.share * self.kva[bus], high * self.share * self.kva[bus])

        def connected():
            return {"bus": bus, "connection": rng.choice(CONNECTIONS)}

        model = rng.choice(("series", "parallel", "motor"))
        self.add("load", **connected(), kw=size(0.05, 0.2), kvar=size(0.03, 0.12), model=model)
        if rng.random() < 0.45:
            rated = self.sometimes(0.4, rated_kv=round(1.1 * self.kv[bus], 4))
            self.add("capacitor", **connected(), kvar=size(0.03, 0.12), **rated)
        if self.filters and rng.random() < 0.4:
            self.add("filter", **connected(), kvar=size(0.03, 0.1), **self.tuning(rng.choice(TOPOLOGIES)))
        if self.filters and rng.random() < 0.12:
            self.add("zigzag", bus=bus, kva=size(0.05, 0.2), z_pct=self.between(1, 3), x_r=self.between(1, 4))
        if self.active and rng.random() < 0.3:
            chosen = self.sometimes(0.5, orders=[5, 7, 11])
            self.add("active_filter", bus=bus, compensation_pct=self.between(40, 95), **chosen)
        if has_drive:
            self.drive(bus, size(0.05, 0.2))
            # Single-phase load, which gives the triplens a way back behind any winding.
            self.add("load", bus=bus, kw=size(0.05, 0.1), kvar=size(0.01, 0.03), model="parallel")

    def tuning(self, topology):
        fields = {"topology": topology, "order": self.between(2.7, 11)}
        if topology == "double_tuned":
            fields["order2"] = round(fields["order"] + self.between(1.5, 5), 3)
        return {**fields, "quality": self.between(*((20, 80) if "tuned" in topology else (0.7, 5)))}

    def drive(self, bus, kw):
        orders = sorted({5, 7, *self.rng.sample(ORDERS, 7)})
        in_amperes = self.rng.random() < 0.4
        largest = kw / (math.sqrt(3) * self.kv[bus]) if in_amperes else 100
        spectrum = {"unit": "A" if in_amperes else "%", "harmonics": self.harmonics(orders, largest)}
        self.add("harmonic_source", bus=bus, kw=kw, dpf=self.between(0.8, 0.99), spectrum=spectrum)


class _MeshedPlant(_Plant):
    def __init__(self, rng, active):
        self.rng, self.filters, self.active, self.elements, self.share = rng, True, active, [], 1
        ring = [f"b{k}" for k in range(rng.randint(3, 5))]
        boards = [f"lv{k}" for k in range(rng.randint(2, 4))]
        self.kv = {**dict.fromkeys(ring, rng.choice((11, 13.8, 20))), **dict.fromkeys(boards, 0.415)}
        self.kva = {**dict.fromkeys(ring, 3000), **dict.fromkeys(boards, 1600)}
        self.source()
        self.source()
        self.elements[1].update(bus=rng.choice(ring), angle_deg=self.between(-1, 1))
        for one, other in [*zip(ring, ring[1:] + ring[:1], strict=True), rng.sample(ring, 2)]:
            ohms = {"r_ohm": self.between(0.05, 0.5), "x_ohm": self.between(0.05, 0.4)}
            self.add("cable", **{"from": one, "to": other}, **ohms, c_uf=self.between(0.1, 1.5))
        group = rng.choice(("Dyn11", "Dyn1", "YNyn0"))
        for board in [*boards, boards[0]]:
            self.add(
                "transformer",
                **{"from": rng.choice(ring), "to": board},
                kva=1600,
                z_pct=self.between(4, 8),
                x_r=self.between(4, 12),
                eddy_pu=self.between(0.02, 0.15),
                vector_group=group,
                tap_pct=rng.choice((-2.5, 0, 2.5, 5)),
                **self.sometimes(0.5, to_kv=0.433),
                **self.sometimes(0.3, from_kv=1.02 * self.kv["b0"]),
            )
        for one, other in itertools.pairwise(boards):
            ends = {"from": one, "to": other}
            if rng.random() < 0.2:
                self.add("series_capacitor", **ends, xc_ohm=self.between(0.0005, 0.002))
            elif rng.random() < 0.8:
                self.add("cable", **ends, r_ohm=self.between(1e-4, 0.003), x_ohm=self.between(1e-4, 0.003))
        for bus in self.kv:
            self.shunts(bus, has_drive=bus == boards[-1] or rng.random() < 0.4)
        machine = {"kva": 1000, "subtransient_pct": self.between(10, 20), "x_r": self.between(10, 40)}
        power = {"kw": self.between(200, 800), "kvar": self.between(-100, 400)}
        self.add("generator", bus=rng.choice(list(self.kv)), **machine, **power)
        spectrum = {"unit": "%", "harmonics": self.harmonics((2, 5, 7, 11), 10)}
        power = {"kw": self.between(-200, 450), "kvar": self.between(-100, 100)}
        self.add("inverter", bus=rng.choice(boards), kva=500, **power, capacitor_pct=5, spectrum=spectrum)
