"""Any balanced study, run to its steady state in ngspice with real valves.

    plant = Plant(simulated(Network(study, state).with_banks(drifted_banks)))

gives every index from ngspice's voltages and currents. The bridges, their DC links and all phase shifts are
built here from the study's fields. Taken from Quietbus are the linear elements' ohms, and what a circuit
cannot find for itself: the load flow's admittances, a thyristor's firing instant, a load resistor's ohms and
an active filter's curtailment (its currents, if it acts on chosen orders or removes all).
Fixed spectra under a summation law are added to ngspice's result by that law.

A resistance that grows with frequency (skin effect, eddy loss, a motor) has no exact circuit. It is fitted
with resistors and inductors, and `misfit_pct` says how well. Triplens and series active filters are refused.
"""

import cmath
import math
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

from quietbus._circuit.oneport import Component, impedance, parallel, series
from quietbus._network.nodal import metered
from quietbus._network.solution import Solution, Solved
from tests.programs import needed

PHASES = {"a": 0, "b": -120, "c": 120}
_FITTED_ORDERS = [h for h in range(5, 50) if h % 6 in (1, 5)]
_CORNER_ORDERS = (3, 9, 27, 81, 243)
_POINTS = 16384


def _fit(basis, values, weights):
    """The non-negative mix of columns that comes nearest to the values, and its worst error in per cent."""
    scaled = np.array(basis).T * (weights / np.abs(values))[:, None]
    wanted = values * weights / np.abs(values)
    mix = nnls(np.vstack([scaled.real, scaled.imag]), np.concatenate([wanted.real, wanted.imag]))[0]
    mix[np.abs(scaled * mix).max(axis=0) < 1e-9] = 0
    return mix, 100 * np.abs((scaled @ mix - wanted) / weights).max()


def fitted(h, z_ohm):
    """A circuit of about these ohms, and its misfit: of parts in series, or of R, L and C in parallel."""
    weights = np.where(h < 2, 10, 5 / h)
    plain = [np.ones_like(h), 1j * h, -1j / h]
    # A capacitor in series with a motor would fit no worse, and ring below the mains frequency.
    in_series = [*plain[:2], plain[2] * (z_ohm.imag < 0).any()]
    mix, misfit = _fit(in_series + [1j * h / (1 + 1j * h / c) for c in _CORNER_ORDERS], z_ohm, weights)
    other, other_misfit = _fit([1 / z for z in plain], 1 / z_ohm, weights)
    if other_misfit < misfit / 10:
        return parallel(
            *(Component(k, k, 1 / s) for k, s in zip("RLC", other, strict=True) if s)
        ), other_misfit
    damped = (
        parallel(Component("L", "L", x), Component("R", "R", x * c))
        for x, c in zip(mix[3:], _CORNER_ORDERS, strict=True)
        if x
    )
    return series(*(Component(k, k, x) for k, x in zip("RLC", mix, strict=False) if x), *damped), misfit


class Deck:
    """The netlist of a solved plant. `signals` has what to record, by probe."""

    def __init__(self, solution):
        self.solution, self.network = solution, solution.network
        network = self.network
        assert not network.unknown_backgrounds, "Give the angles."
        self.nominal_w = math.tau * network.frequency_hz
        self.w = self.nominal_w * network.frequency_pu
        self.period = math.tau / self.w
        self.count, self.misfit_pct, self.ammeters = 0, 0.0, {}
        # Everything fades in over two cycles, which leaves little to decay.
        self.lines = [f"Bfade fade 0 V=0.5-0.5*cos({self.w / 4:.12g}*min(time,{2 * self.period:.12g}))"]
        self.bus = {bus: self.three_nodes() for bus in network.buses}
        self.signals = {("voltage", bus): f"v({nodes['a']})" for bus, nodes in self.bus.items()}
        for source in network.sources.values():
            self.source(source)
        for link in network.links:
            self.link(link)
        for shunt in network.shunts.values():
            terminals = self.ammeter(("through", shunt.name), start=self.bus[shunt.bus])
            (self.drive if shunt.name in network.drives else self.shunt)(shunt, terminals)

    def name(self, letter="n"):
        self.count += 1
        return f"{letter}{self.count}"

    def add(self, letter, text):
        name = self.name(letter)
        self.lines.append(f"{name} {text}")
        return name

    def three_nodes(self):
        return {phase: self.name() for phase in PHASES}

    def ammeter(self, probe, start=None, end=None):
        """Joins two sets of nodes, of which one is new and is returned."""
        new = self.three_nodes()
        names = [self.add("V", f"{(start or new)[p]} {(end or new)[p]} 0") for p in PHASES]
        self.signals[probe], self.ammeters[probe] = f"i({names[0]})", dict(zip(PHASES, names, strict=True))
        return new

    def one_port(self, port, start, end):
        if isinstance(port, Component):
            ohm = float(np.ravel(port.ohm)[0])
            if not ohm:
                self.add("V", f"{start} {end} 0")
                return
            value = {"R": ohm, "L": ohm / self.nominal_w, "C": 1 / (self.nominal_w * ohm)}[port.kind]
            self.add(port.kind, f"{start} {end} {value:.12g}")
        elif port.kind == "parallel":
            for item in port.items:
                self.one_port(item, start, end)
        else:
            nodes = [start, *(self.name() for _ in port.items[1:]), end]
            for item, a, b in zip(port.items, nodes, nodes[1:], strict=False):
                self.one_port(item, a, b)

    def chain(self, start, end, **ohms):
        self.one_port(series(*(Component(k, k, ohm) for k, ohm in ohms.items() if ohm)), start, end)

    def circuit_of(self, orders, z_ohm):
        if not z_ohm.any():
            return Component("R", "R", 0.0)
        circuit, misfit = fitted(np.array(orders) * self.network.frequency_pu, z_ohm.ravel())
        self.misfit_pct = max(self.misfit_pct, misfit)
        return circuit

    def impedance(self, element, start, end):
        orders = [1, *_FITTED_ORDERS]
        circuit = element.circuit or self.circuit_of(
            orders, element.impedance(self.network.orders_at(orders).h)
        )
        for phase in PHASES:
            self.one_port(circuit, start[phase], end[phase])

    def wave(self, phasors, phase):
        present = {h: complex(np.ravel(x)[0]) for h, x in phasors.items() if abs(x) > 1e-9}
        assert all(h % 3 for h in present), "Triplens are not simulated."
        turn = math.radians(PHASES[phase])
        terms = [
            f"{2**0.5 * abs(x):.12g}*cos({h * self.w:.12g}*time+({cmath.phase(x) + h * turn:.12g}))"
            for h, x in present.items()
        ]
        return f"v(fade)*({'+'.join(terms) or 0})"

    def source(self, source):
        behind = self.three_nodes()
        for phase, node in behind.items():
            self.add("B", f"{node} 0 V={self.wave(self.network.emf_v(source), phase)}")
        self.impedance(source, behind, self.ammeter(("through", source.name), end=self.bus[source.bus]))
        for by_probe in (self.signals, self.ammeters):
            by_probe["entering", source.name] = by_probe["through", source.name]

    def transformed(self, nodes, ratio, lead_deg, base_ohm):
        """The other side of an ideal transformer: v_a′ = ratio·(cos φ·v_a + sin φ·(v_c − v_b)/√3)."""
        if ratio == 1 and not lead_deg:
            return nodes
        own, cross = (
            ratio * math.cos(math.radians(lead_deg)),
            ratio * math.sin(math.radians(lead_deg)) / 3**0.5,
        )
        other = self.three_nodes()
        for a, b, c in ("abc", "bca", "cab"):
            inner, gains = self.name(), {nodes[a]: own, nodes[c]: cross, nodes[b]: -cross}
            self.add("B", f"{inner} 0 V=" + "+".join(f"({g:.12g})*v({node})" for node, g in gains.items()))
            meter = self.add("V", f"{inner} {other[a]} 0")
            for node, gain in gains.items():
                self.add("F", f"{node} 0 {meter} {gain:.12g}")
            self.add("R", f"{nodes[a]} 0 {1e4 * base_ohm:.6g}")
        return other

    def link(self, link):
        assert not link.blocking_remedy or link.circuit, "A series active filter is not simulated."
        sign = 1 if link.bus == link.fields["to"] else -1
        base_ohm = 1000 * self.network.kv[link.other_bus] ** 2 / link.fields.get("kva", 1)
        lead_deg = sign * link.shift_deg(link.fields)
        near = self.transformed(self.bus[link.other_bus], link.ratio**sign, lead_deg, base_ohm)
        far = self.ammeter(("entering", link.name), end=self.bus[link.bus])
        self.impedance(link, near, self.ammeter(("through", link.name), end=far))
        for bus, siemens in link.two_port(self.network.orders_at(_FITTED_ORDERS)).earth_s.items():
            for node in (far if bus == link.bus else near).values() if siemens.any() else ():
                self.one_port(self.circuit_of(_FITTED_ORDERS, 1 / siemens), node, "0")

    def shunt(self, shunt, terminals):
        """Its circuit at harmonics, and a source of whatever else it draws, such as a motor's back emf."""
        network, circuit = self.network, shunt.circuit
        share = shunt.compensation(network.orders)
        if share is not None and not shunt.fields.get("orders") and share.max() < 0.999:
            self.active_filter(shunt.bus, terminals, share.max())
            return
        siemens = shunt.admittance(network.orders_at(_FITTED_ORDERS))
        drawn = {}
        if not circuit:
            circuit = self.circuit_of(_FITTED_ORDERS, 1 / siemens) if siemens.any() else None
            current = self.solution.phasors(("through", shunt.name))[0, :, 0]
            if share is not None:
                drawn = dict(zip(network.order_list, current, strict=True))
            elif not network.groups.get(shunt.name):
                drawn = dict(network.drawn_a.get(shunt.name, {}))
            voltage = self.solution.fundamental(("voltage", shunt.bus))
            drawn[1] = current[0] - (voltage / impedance(circuit, network.orders.h[0]) if circuit else 0)
        for phase, node in terminals.items():
            if circuit:
                self.one_port(circuit, node, "0")
            if drawn:
                self.add("B", f"{node} 0 I={self.wave(drawn, phase)}")

    def active_filter(self, bus, terminals, share):
        """In closed loop: it supplies a share c of the harmonics, so c/(1 − c) of what still enters."""
        fundamental = {1: self.solution.fundamental(("current", bus))[0]}
        gain = -share / (1 - share)
        for phase, node in terminals.items():
            for feeder in self.network.feeders[bus]:
                self.add("F", f"{node} 0 {self.ammeters['entering', feeder.name][phase]} {gain:.12g}")
            self.add("B", f"{node} 0 I={-gain:.12g}*{self.wave(fundamental, phase)}")

    def drive(self, drive, terminals):
        fields = drive.fields
        unit_kw = fields.get("rated_kw") or 0.7457 * fields["rated_hp"]
        load = fields["kw"] / unit_kw if "kw" in fields else fields["load_pct"] / 100
        count = fields["pulses"] // 6
        rated_kw = unit_kw * fields["quantity"] / count
        base_ohm = 1000 * drive.kv**2 / rated_kw

        def ohm(part):
            if f"{part}_mh" in fields:
                return fields[f"{part}_mh"] / 1000 * self.nominal_w * unit_kw / rated_kw
            return fields[f"{part}_pct"] / 100 * base_ohm

        bus_deg = float(np.angle(self.solution.fundamental(("voltage", drive.bus))[0], deg=True))
        for k, excess in enumerate(
            np.linspace(1, -1, count) * fields["imbalance_pct"] / 100 if count > 1 else [0]
        ):
            lead_deg, watts = 60 * k / count, 1000 * rated_kw * load * (1 + excess)
            lines = self.transformed(terminals, 1, lead_deg, base_ohm)
            firing_deg = fields["firing_deg"] - bus_deg - lead_deg if "firing_deg" in fields else None
            plus, minus = self.valves(lines, 1000 * drive.kv, base_ohm, ohm("reactor"), firing_deg)
            top, measured = self.name(), self.name()
            self.chain(plus, top, R=0.0025 * base_ohm, L=ohm("choke"))
            self.add("E", f"{measured} 0 {top} {minus} 1")
            self.signals["dc", drive.name, k] = f"v({measured})"
            if farads := 1e-6 * fields.get("uf_per_kw", 100 * (0.4 / drive.kv) ** 2) * rated_kw:
                self.add("C", f"{top} {minus} {farads:.12g}")
                least_v = 0.7 * float(drive.rectified.dc_v[0])
                self.add(
                    "B", f"{top} {minus} I=v(fade)*{watts:.12g}/max(v({self.mean(measured)}),{least_v:.6g})"
                )
            else:
                self.add("R", f"{top} {minus} {np.mean(drive.rectified.dc_wave_v**2) / watts:.12g}")

    def mean(self, node):
        """A node's voltage through two lags of half a cycle."""
        for _ in range(2):
            node, before = self.name(), node
            self.add("G", f"0 {node} {before} {node} 1")
            self.add("C", f"{node} 0 {self.period / 2:.12g}")
        return node

    def valves(self, lines, volts, base_ohm, reactor_ohm, firing_deg):
        """The DC terminals. A valve drops about 0.1 V, and its snubber draws 1e-4 of the rated current."""
        model, plus, minus = self.name("valve"), self.name(), self.name()
        self.lines.append(
            f".model {model} D(is={1e-6 * volts / base_ohm:.6g} n=0.3 rs={1e-5 * base_ohm:.6g})"
        )
        for node in (plus, minus):
            self.add("R", f"{node} 0 {1e5 * base_ohm:.6g}")
        for phase, phase_deg in PHASES.items():
            leg = self.name()
            self.chain(lines[phase], leg, R=0.0025 * base_ohm, L=max(reactor_ohm, 0.0025 * base_ohm))
            for anode, cathode, natural_deg in ((leg, plus, -60), (minus, leg, 120)):
                self.chain(anode, cathode, R=30 * base_ohm, C=2e4 * base_ohm)
                gated = anode
                if firing_deg is not None:
                    gate, gated = self.name(), self.name()
                    delay = ((natural_deg + firing_deg - phase_deg) / 360 * self.period - 1e-6) % self.period
                    held = self.period * 175 / 360
                    self.add(
                        "V", f"{gate} 0 PULSE(0 1 {delay:.12g} 2e-6 2e-6 {held:.12g} {self.period:.12g})"
                    )
                    siemens = f"{1e-5 / base_ohm:.6g}*exp(21*min(max(v({gate}),0),1))"
                    self.add("B", f"{anode} {gated} I=v({anode},{gated})*{siemens}")
                self.add("D", f"{gated} {cathode} {model}")
        return plus, minus

    def run(self, cycles, steps):
        """Each signal over the last cycle, and over the one three before it."""
        saved, period = " ".join(dict.fromkeys(self.signals.values())), self.period
        step, end = period / steps, (cycles + 0.01) * period
        control = [
            ".options method=gear reltol=1e-4 abstol=1e-4 vntol=1e-4 itl4=100",
            f".tran {step:.12g} {end:.12g} {end - 4.02 * period:.12g} {step:.12g} uic",
            *(".control", "set num_threads=1", "set wr_singlescale", "set numdgt=12", f"save {saved}", "run"),
            *(f"wrdata out.txt {saved}", "quit", ".endc", ".end"),
        ]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "plant.cir").write_text("\n".join(["plant", *self.lines, *control, ""]))
            done = subprocess.run(
                [needed("ngspice"), "-b", "plant.cir"], cwd=folder, capture_output=True, text=True
            )
            out = Path(folder, "out.txt")
            table = np.loadtxt(out, ndmin=2) if out.exists() and out.stat().st_size else np.zeros((1, 1))
        if table[-1, 0] < cycles * period:
            raise RuntimeError(f"ngspice stopped early:\n{done.stderr[-500:]}")
        columns = dict(zip(saved.split(), table.T[1:], strict=True))
        times = [(cycle + np.arange(_POINTS) / _POINTS) * period for cycle in (cycles - 1, cycles - 4)]
        return [
            {key: np.interp(t, table[:, 0], columns[s]) for key, s in self.signals.items()} for t in times
        ]


class Simulated(Solved):
    """`waves` has the last cycle of each probe, and of ("dc", drive, bridge)."""

    def __init__(self, solution, waves, misfit_pct):
        super().__init__(solution.network)
        self.solution, self.waves, self.misfit_pct = solution, waves, misfit_pct

    def _spectrum(self, probe):
        return np.fft.rfft(self.waves[probe])[self.network.order_list] * (2**0.5 / _POINTS)

    def phasors(self, probe):
        what, name = probe
        groups = self.solution.phasors(probe).copy()
        if what in ("current", "metered"):
            feeders = (
                [f.name for f in self.network.feeders[name]]
                if what == "current"
                else metered(self.network, name)
            )
            groups[0, :, 0] = sum(self._spectrum(("entering", feeder)) for feeder in feeders)
        elif not self.network.groups.get(name) or what == "voltage":
            groups[0, :, 0] = self._spectrum(probe)
        return groups

    def impedance_ohm(self, bus, which):
        return self.solution.impedance_ohm(bus, which)


def simulated(network, *, cycles=18, steps=2000, drift=3e-3):
    """Runs for longer until no source's current moves, in three cycles, by `drift` of its harmonic part.

    A sharp resonance above order 15 needs about 12,000 steps in a cycle.
    """
    deck = Deck(Solution(network))
    for length in (cycles, 2 * cycles, 4 * cycles, 8 * cycles):
        last, earlier = deck.run(length, steps)
        spectra = [
            [np.fft.rfft(waves["through", name])[1:50] for waves in (last, earlier)]
            for name in network.sources
        ]
        if all(np.linalg.norm(a - b) < drift * np.linalg.norm(a[1:]) for a, b in spectra):
            return Simulated(deck.solution, last, deck.misfit_pct)
    raise RuntimeError("ngspice found no periodic state.")
