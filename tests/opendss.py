"""The plants of `plants.py` solved by OpenDSS, three-phase. Nothing here uses Quietbus or its export.

Transformers and banks are wired winding by winding, so phase shift and zero sequence are OpenDSS's own
finding. The circuit is built afresh for each order, with that order's resistances.
"""

import cmath
import math
import re
import tempfile

import numpy as np
from opendssdirect import dss

SQRT3 = math.sqrt(3)
# Groups that OpenDSS's three-phase transformer knows by itself.
_BUILT_IN = {"Dyn11": "delta,wye] leadlag=lead", "Dyn1": "delta,wye] leadlag=lag", "YNyn0": "wye,wye]"}


def run(script):
    # The harmonic mode leaves a file in the data folder.
    dss.Basic.AllowChangeDir(False)
    with tempfile.TemporaryDirectory() as folder:
        dss.Basic.DataPath(folder)
        dss.Text.Commands(script)
    assert dss.Solution.Converged()


def voltage(bus):
    """Of phase a."""
    dss.Circuit.SetActiveBus(bus)
    return np.array(dss.Bus.Voltages()).view(complex)[dss.Bus.Nodes().index(1)]


def current_out_of(elements, bus):
    """What these elements deliver to phase a of a bus."""
    total = 0
    for name in elements:
        dss.Circuit.SetActiveElement(name)
        part = dss.CktElement
        buses = [bus.partition(".")[0] for bus in part.BusNames() for _ in range(part.NumConductors())]
        currents = np.array(part.Currents()).view(complex)
        total -= sum(i for *at, i in zip(buses, part.NodeOrder(), currents, strict=True) if at == [bus, 1])
    return total


def solve(study, orders):
    """For each bus, phase a's voltage and the current that feeds it, as phasors by order."""
    found = {bus["id"]: ([], []) for bus in study["buses"]}
    shift_deg, solved_v = {}, {}
    for order in orders:
        circuit = _Circuit(study, order, solved_v)
        run("\n".join([*circuit.lines, "solve"]))
        if order == 1:
            # Loads turn a bus by far less than 15°, so this reads the windings' shift off the solution.
            shift_deg = {bus: 30 * round(math.degrees(cmath.phase(voltage(bus))) / 30) for bus in found}
            solved_v.update({bus: voltage(bus) for bus in found})
        else:
            run(
                "\n".join(
                    [*circuit.injections(shift_deg), f"set harmonics=[{order}]", "solve mode=harmonics"]
                )
            )
        for bus, (voltages, currents) in found.items():
            voltages.append(voltage(bus))
            currents.append(current_out_of(circuit.feeding[bus], bus))
    return {bus: (np.array(voltages), np.array(currents)) for bus, (voltages, currents) in found.items()}


def _windings(kind, bus, own, angle_deg):
    """For each limb, its coils' terminals: wired so that the first limb leads phase a by `angle_deg`."""
    star = f"{bus}.0" if kind.endswith("N") else f"{bus}.{own}"
    natural_deg = {"Y": 0, "D": 30, "Z": -30}[kind[0]]
    start, reverse = next(
        (p, r) for p in range(3) for r in (0, 1) if (natural_deg - 120 * p + 180 * r - angle_deg) % 360 == 0
    )
    neutral = star.rpartition(".")[2]
    for limb in range(3):
        phase = (start + limb) % 3
        coils = {
            "Y": [(phase + 1, neutral)],
            "D": [(phase + 1, (phase + 1) % 3 + 1)],
            "Z": [(phase + 1, own + 1 + phase), (neutral, own + 1 + (phase - 1) % 3)],
        }[kind[0]]
        yield [f"{bus}.{b}.{a}" if reverse else f"{bus}.{a}.{b}" for a, b in coils]


def _distances(study):
    distance = {e["bus"]: 0 for e in study["elements"] if e["type"] == "source"}
    for step in range(len(study["buses"])):
        for e in (e for e in study["elements"] if "to" in e):
            for one, other in ((e["from"], e["to"]), (e["to"], e["from"])):
                if distance.get(one) == step:
                    distance.setdefault(other, step + 1)
    return distance


class _Circuit:
    def __init__(self, study, order, solved_v):
        """`solved_v` is OpenDSS's own fundamental at each bus, once it has been found."""
        self.study, self.h, self.solved_v = study, order, solved_v
        self.kv = {bus["id"]: bus["kv"] for bus in study["buses"]}
        self.lines = ["clear", f"set defaultbasefrequency={study['frequency_hz']}"]
        self.feeding = {bus: [] for bus in self.kv}
        distance = _distances(study)
        for number, element in enumerate(study["elements"]):
            self.element, self.made = element, []
            # Nodes of a bus beyond its three phases, for this element's star points and joints.
            self.node = 10 * (number + 1)
            getattr(self, element["type"])(element)
            if element["type"] == "source":
                self.feeding[element["bus"]] += self.made
            elif "to" in element and distance[element["from"]] != distance[element["to"]]:
                self.feeding[max(element["from"], element["to"], key=distance.get)] += self.made
        for bus, kv in self.kv.items():
            # A bus behind a delta needs a reference: this one takes a thousandth of a watt.
            self.lines.append(f"new reactor.reference_{bus} bus1={bus} r={1e9 * kv**2} x=0")
        # With no bases, it would wait for the rounding noise at a star point to settle too.
        self.lines += [f"set voltagebases={sorted(set(self.kv.values()))}", "calcvoltagebases"]
        self.lines.append("set tolerance=1e-8 maxiterations=500")

    def new(self, kind, properties):
        self.made.append(f"{kind}.{self.element['id']}_{len(self.made)}")
        self.lines.append(f"new {self.made[-1]} {properties}")

    def spectrum(self, name, size, degrees):
        # OpenDSS takes magnitudes in per cent, and turns the angles so that the fundamental's is 0.
        return (
            f"new spectrum.{name} numharm=2 harmonic=[1,{self.h}] %mag=[100,{100 * size}] angle=[0,{degrees}]"
        )

    def row(self, spectrum):
        return next((row[1:] for row in spectrum["harmonics"] if row[0] == self.h), (0, 0))

    def source(self, e):
        nominal, kv = self.kv[e["bus"]], e.get("kv", self.kv[e["bus"]])
        z = cmath.rect(kv**2 / e["short_circuit_mva"], math.atan(e["x_r"]))
        z0 = z * e.get("z0_z1", 1)
        is_first = e is self.study["elements"][0]
        name = "vsource.source" if is_first else f"vsource.{e['id']}"
        self.made.append(name)
        self.lines.append(
            f"new {'circuit.plant' if is_first else name} angle={e.get('angle_deg', 0)} "
            f"bus1={e['bus']} basekv={kv} frequency={self.study['frequency_hz']} "
            f"scantype=none r1={z.real} x1={z.imag} r0={z0.real} x0={z0.imag}"
        )
        if self.h > 1:
            pct, degrees = self.row(e.get("background", {"harmonics": []}))
            self.lines.append(self.spectrum(e["id"], pct / 100 * nominal / kv, degrees))
            self.lines.append(f"edit {name} spectrum={e['id']}")

    def cable(self, e):
        fit = 0.187 + 0.532 * math.sqrt(self.h) if self.h >= 2.35 else 1
        r = e["r_ohm"] * {"none": 1, "sqrt": math.sqrt(self.h), "fit": fit}[e.get("skin", "none")]
        x, k = e["x_ohm"], e.get("z0_z1", 1)
        ends = f"bus1={e['from']} bus2={e['to']}"
        nf = 1000 * e.get("c_uf", 0)
        self.new("line", f"{ends} r1={r} x1={x} r0={k * r} x0={k * x} c1={nf} c0={nf} rg=0 xg=0")

    def series_capacitor(self, e):
        self.ohms(e["from"], e["to"], xc=e["xc_ohm"])

    def reactor(self, e):
        x = e["z_pct"] * 10 * self.kv[e["to"]] ** 2 / e["kva"]
        self.new("reactor", f"bus1={e['from']} bus2={e['to']} r={x / e['x_r']} x={x}")

    def blocking_filter(self, e):
        x, n = e["xl_ohm"], e["order"]
        self.ohms(e["from"], e["to"], n * x / e["quality"], x)
        self.ohms(e["from"], e["to"], xc=n**2 * x)

    def transformer(self, e):
        r = e["z_pct"] / math.hypot(1, e["x_r"])
        x, eddy, stray = r * e["x_r"], e["eddy_pu"], e.get("stray_pu", 0)
        r *= (1 + eddy * self.h**2 + stray * self.h**0.8) / (1 + eddy + stray)
        buses, group = (e["from"], e["to"]), e["vector_group"]
        kvs = ",".join(str(e.get(f"{end}_kv", self.kv[e[end]])) for end in ("from", "to"))
        # OpenDSS's "lead" and "lag" are of the lower voltage's side, whichever winding that is.
        if group in _BUILT_IN and self.kv[buses[0]] > self.kv[buses[1]]:
            self.new(
                "transformer",
                f"buses=[{','.join(buses)}] kvs=[{kvs}] taps=[{1 + e.get('tap_pct', 0) / 100},1] "
                f"ppm_antifloat=0 "
                f"kvas=[{e['kva']},{e['kva']}] %rs=[0,{r}] xhl={x} conns=[{_BUILT_IN[group]}",
            )
        else:
            first, second, clock = re.fullmatch(r"([A-Z]+)([a-z]+)(\d+)", group).groups()
            self.single_phase_units(e["kva"], r, x, buses, (first, second.upper()), int(clock))

    def single_phase_units(self, kva, r_pct, x_pct, buses, kinds, clock):
        angle = {"Y": 0, "D": 30, "Z": -30}[kinds[0][0]]
        sides = [
            (
                kind,
                self.kv[bus] / {"Y": SQRT3, "D": 1, "Z": 3}[kind[0]],
                _windings(kind, bus, self.node, turn),
            )
            for kind, bus, turn in zip(kinds, buses, (angle, angle + 30 * clock), strict=True)
        ]
        # The last side has all the impedance. Each half of a zigzag has half the ohms on a third of the base.
        (_, kv, limbs), (last, last_kv, last_limbs) = sorted(sides, key=lambda side: side[0][0] == "Z")
        if last[0] == "Z":
            r, x = 1.5 * r_pct, 1.5 * x_pct
            rest = f"kvs=[{kv},{last_kv},{last_kv}] %rs=[0,{r},{r}] xhl={x} xht={x} xlt={2 * x}"
        else:
            rest = f"kvs=[{kv},{last_kv}] %rs=[0,{r_pct}] xhl={x_pct}"
        for coils in map(list.__add__, limbs, last_limbs):
            kvas = ",".join([str(kva / 3)] * len(coils))
            self.new(
                "transformer",
                f"phases=1 windings={len(coils)} buses=[{' '.join(coils)}] kvas=[{kvas}] "
                f"ppm_antifloat=0 {rest}",
            )
        if "Y" in kinds and not {"YN", "D"} & set(kinds):
            # Without a magnetising branch, nothing else fixes the potential of a floating star point.
            bus = buses[kinds.index("Y")]
            self.new("reactor", f"phases=1 bus1={bus}.{self.node} r={1e9 * self.kv[bus] ** 2} x=0")

    def zigzag(self, e):
        """An earthed star facing an unloaded delta has the same terminals."""
        kv, kva, r = self.kv[e["bus"]], e["kva"], e["z_pct"] / math.hypot(1, e["x_r"])
        self.new(
            "transformer",
            f"buses=[{e['bus']} {e['id']}.1.2.0] conns=[wye,delta] kvs=[{kv},{kv}] kvas=[{kva},{kva}] "
            f"%rs=[0,{r}] xhl={r * e['x_r']} ppm_antifloat=0",
        )

    def ohms(self, one, other, r=0, x=0, xc=0):
        if xc:
            uf = 1e6 / (math.tau * self.study["frequency_hz"] * xc)
            self.new("capacitor", f"bus1={one} bus2={other} cuf={uf}")
        else:
            self.new("reactor", f"bus1={one} bus2={other} r={r} x={x}")

    def far_end(self, e):
        """Where a shunt's three arms end, and their ohms per ohm of the equivalent star."""
        connection = "delta" if e.get("model") == "motor" else e.get("connection", "grounded_wye")
        nodes = {"grounded_wye": ".0.0.0", "wye": f".{self.node}" * 3, "delta": ".2.3.1"}[connection]
        return e["bus"] + nodes, 3 if connection == "delta" else 1

    def holds_power(self, e, kind, kvar):
        """At the fundamental, OpenDSS's own load or generator of constant power."""
        if self.h == 1:
            limits = "model=1 vminpu=0.3 vmaxpu=2 conn=delta"
            self.new(kind, f"bus1={e['bus']} kv={self.kv[e['bus']]} kw={e['kw']} kvar={kvar} {limits}")
        return self.h == 1

    def running_kv(self, e):
        return (
            SQRT3 * abs(self.solved_v[e["bus"]]) / 1000 if self.study.get("load_flow") else self.kv[e["bus"]]
        )

    def generator(self, e):
        if not self.holds_power(e, "generator", e["kvar"]):
            x = 10 * e["subtransient_pct"] * self.kv[e["bus"]] ** 2 / e["kva"]
            self.ohms(e["bus"], e["bus"] + f".{self.node}" * 3, x / e["x_r"] * math.sqrt(self.h), x)

    def inverter(self, e):
        if not self.holds_power(e, "generator", e["kvar"]):
            kvar = e["capacitor_pct"] / 100 * e["kva"]
            self.new("capacitor", f"bus1={e['bus']} conn=delta kvar={kvar} kv={self.kv[e['bus']]}")

    def load(self, e):
        if self.study.get("load_flow") and self.holds_power(e, "load", e["kvar"]):
            return
        end, times = self.far_end(e)
        base, power = times * 1000 * self.running_kv(e) ** 2, complex(e["kw"], e["kvar"])
        if e["model"] == "parallel":
            self.ohms(e["bus"], end, r=base / e["kw"])
            self.ohms(e["bus"], end, x=base / e["kvar"])
        elif e["model"] == "motor" and self.h > 1:
            locked = base / (6 * abs(power))
            self.ohms(e["bus"], end, locked * 0.2 * math.sqrt(self.h), locked * math.sqrt(1 - 0.2**2))
        else:
            z = base / power.conjugate()
            self.ohms(e["bus"], end, z.real, z.imag)

    def capacitor(self, e):
        delta = e["connection"] == "delta"
        ends = "conn=delta" if delta else f"bus2={self.far_end(e)[0]}"
        self.new(
            "capacitor", f"bus1={e['bus']} {ends} kvar={e['kvar']} kv={e.get('rated_kv', self.kv[e['bus']])}"
        )

    def filter(self, e):
        end, times = self.far_end(e)
        bus, joint, joint2 = e["bus"], f"{e['id']}_a", f"{e['id']}_b"
        net, n, q, topology = (
            times * 1000 * self.kv[bus] ** 2 / e["kvar"],
            e["order"],
            e["quality"],
            e["topology"],
        )
        if topology == "double_tuned":
            xc, xl, xc2, xl2 = _double_tuned(2 * net, n, e["order2"])
        else:
            xl = net / (n**2 - 1)
            xc = net if topology == "c_type" else net + xl
        self.ohms(bus, joint, xc=xc)
        if topology == "single_tuned":
            self.ohms(joint, end, n * xl / q, xl)
        elif topology == "double_tuned":
            self.ohms(joint, joint2, x=xl)
            for part in ({"x": xl2}, {"xc": xc2}, {"r": q * math.sqrt(xl2 * xc2)}):
                self.ohms(joint2, end, **part)
        else:
            self.ohms(joint, joint2 if topology == "c_type" else end, x=xl)
            self.ohms(joint, joint2 if topology == "third_order" else end, r=q * n * xl)
            if topology != "high_pass":
                self.ohms(joint2, end, xc=xl if topology == "c_type" else xc)

    def harmonic_source(self, e):
        if self.study.get("load_flow"):
            self.holds_power(e, "load", e["kw"] * math.tan(math.acos(e["dpf"])))
        elif self.h == 1:
            z = cmath.rect(1000 * self.kv[e["bus"]] ** 2 * e["dpf"] / e["kw"], math.acos(e["dpf"]))
            self.ohms(e["bus"], f"{e['bus']}.0.0.0", z.real, z.imag)

    def injections(self, shift_deg):
        """Added after the power flow, in which an Isource would act too."""
        for e in self.study["elements"]:
            if "spectrum" in e:
                size, degrees = self.row(e["spectrum"])
                solved_v = self.solved_v[e["bus"]]
                if e["type"] == "inverter":
                    size *= e["kva"] / (SQRT3 * self.kv[e["bus"]]) / 100
                    drawn = (-complex(e["kw"], e["kvar"]) / solved_v).conjugate()
                    degrees += self.h * math.degrees(cmath.phase(drawn))
                elif e["spectrum"]["unit"] == "%":
                    size *= e["kw"] / (SQRT3 * self.running_kv(e) * e["dpf"]) / 100
                    is_solved = self.study.get("load_flow")
                    bus_deg = math.degrees(cmath.phase(solved_v)) if is_solved else shift_deg[e["bus"]]
                    degrees += self.h * (bus_deg - math.degrees(math.acos(e["dpf"])))
                yield self.spectrum(e["id"], size, degrees + 180)
                yield f"new isource.{e['id']} bus1={e['bus']} amps=1 scantype=none spectrum={e['id']}"


def _double_tuned(net_ohm, a, b):
    """Foster's first form of two lossless arms in parallel, by partial fractions, not Rashid's formulas.

    With u = h², the reactance is X·h = (u − a²)(u − b²)·La·Lb/((La + Lb)(u − p)), where p is its pole.
    """
    la, lb = net_ohm / (a**2 - 1), net_ohm / (b**2 - 1)
    xl, pole = la * lb / (la + lb), (la * a**2 + lb * b**2) / (la + lb)
    xc2 = -xl * (pole - a**2) * (pole - b**2) / pole
    return xl * (a * b) ** 2 / pole, xl, xc2, xc2 / pole


def monitored(bus):
    """Phase a's voltage and current by order, from the first monitor that a script has put at a bus."""
    dss.Monitors.SaveAll()
    for monitor in dss.Monitors:
        dss.Circuit.SetActiveElement(monitor.Element())
        part, terminal = dss.CktElement, monitor.Terminal() - 1
        nodes = part.NodeOrder()[terminal * part.NumConductors() :][: part.NumConductors()]
        if part.BusNames()[terminal].partition(".")[0] == bus and 1 in nodes:
            # Each row has the frequency and the order, then magnitude and angle of each voltage and current.
            rows = monitor.AsMatrix()[:, 2:].astype(float)
            phasors = rows[:, 0::2] * np.exp(1j * np.radians(rows[:, 1::2]))
            return phasors[:, nodes.index(1)], phasors[:, len(nodes) + nodes.index(1)]
    raise LookupError(bus)
