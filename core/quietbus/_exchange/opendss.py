"""A study as an OpenDSS script: the circuit, a power flow, then a harmonic solution."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import __version__
from .._circuit.arrays import Orders
from .._circuit.branches import Branch, acts_on, line_ohm
from .._circuit.oneport import Component, components, parallel, series
from .._circuit.shunts import Shunt, lagging_kvar, zigzag_ohm
from .._circuit.spectra import Phasors, displacement_factor
from .._fields.shapes import Study
from .._network.network import Network
from .._network.nodal import Ladder
from .._network.solution import Solution
from .script import Script, one_line
from .transformers import write_earthing, write_transformer

# OpenDSS inverts every impedance, so none may be 0 or infinite. These stand in, in ohms per kV².
_SHORT = 1e-7
_OPEN = 1e9


@dataclass(frozen=True)
class Export:
    script: str
    #: What the script leaves out or says in another way. It repeats them as comments.
    notes: tuple[str, ...]
    #: OpenDSS's name for each live bus.
    bus_names: dict[str, str]


def opendss_script(study: Study) -> Export:
    """The script of a checked study, as written."""
    network = Network({**study, "summation": "phasor"})
    writer = _Writer(network)
    script, notes = writer.script, tuple(map(one_line, dict.fromkeys(_notes(study, network))))
    script.comment(study.get("title") or "Untitled study")
    script.comment(f"Exported by Quietbus {__version__}. A reactor with a curve has its ohms in the curve.")
    for note in notes:
        script.comment(f"Note: {note}")
    writer.write()
    return Export("\n".join(script.lines) + "\n", notes, writer.bus)


def _is_triplen(order: int) -> bool:
    return order % 3 == 0


def _notes(study: Study, network: Network) -> Iterator[str]:
    if study.get("summation", "phasor") != "phasor" and len(network.drawn_a) + (len(network.emf_v) > 1) > 1:
        yield (
            "OpenDSS has no summation law and adds the sources as phasors, so it may show less distortion. "
            "To compare, let the study's sources add as phasors too."
        )
    if study.get("triplens") == "unbalance" and any(map(_is_triplen, network.emf_v)):
        yield "The background's triplens stay zero sequence in OpenDSS. The study treats them as unbalance."
    for element in study["elements"]:
        name = f"“{element['id']}”"
        if element["id"] not in network.series and element["id"] not in network.shunts:
            yield f"{name} is out of service or cut off, and is left out."
            continue
        fields = network.element(element["id"])
        if fields["type"] == "active_filter":
            yield f"{name} is a source of the currents that it supplies now. It will not follow a change."
        elif fields["type"] == "series_active_filter":
            yield f"{name} is a resistor that acts only at its orders."
        elif fields["type"] == "zigzag":
            yield f"{name} is an earthed star on an idle delta, which is the same at its terminals."
        elif "z" in fields.get("vector_group", "").lower():
            yield f"{name} has delta or star windings of the same phase shift and zero-sequence impedance."
        elif fields["type"] in ("source", "cable") and line_ohm(fields, 1.0) == 0:
            yield f"{name} gets a tiny impedance in place of none, so OpenDSS gives its current only roughly."
        elif fields.get("skin", "none") != "none" and fields["z0_z1"] != 1:
            yield f"The zero-sequence resistance that Z0/Z1 adds to {name} has no skin effect."
    if study.get("scenarios"):
        yield "Scenarios are left out: this is the study as written."
    if "assessment" in study or "design" in study:
        yield "Limits, equipment duties and the design problem have no counterpart in OpenDSS."


class _Writer:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.script = Script(network.frequency_hz, network.order_list)
        self.bus = {bus: self.script.buses.new(bus) for bus in network.branches}
        self.orders = Orders.harmonic(map(int, self.script.h), unbalanced_triplens=True, frequency_pu=1.0)

    def write(self) -> None:
        script, network = self.script, self.network
        script.lines += ["", "Clear"]
        script.command("Set", DefaultBaseFrequency=network.frequency_hz)
        feeding = {}
        for bus, branch in network.branches.items():
            script.heading(f"“{branch.element['id']}” feeds bus “{bus}”")
            feeding[bus] = self._feeder(branch)
        for name, shunt in network.shunts.items():
            if shunt.element["type"] != "active_filter":
                script.heading(f"“{name}”")
                self._shunt(name, shunt)
        self._references()

        script.heading("Each bus's voltage, and the current from it into what feeds it")
        for bus, terminals in feeding.items():
            for element, terminal in terminals:
                script.new("Monitor", f"at {bus}", element=element, terminal=terminal)
        script.heading("The fundamental")
        script.command("Set", VoltageBases=sorted({network.kv[bus] for bus in self.bus}), NeglectLoadY="yes")
        script.lines += ["CalcVoltageBases", "Solve"]
        if len(network.order_list) > 1:
            self._injections()
            script.heading("The harmonics. To read them: Export Monitors all")
            script.command("Set", Harmonics=network.order_list)
            script.command("Solve", Mode="harmonics")
        else:
            script.lines.append("Sample")

    def _feeder(self, branch: Branch) -> list[tuple[str, int]]:
        """Gives the objects, and their terminals, at the bus that it feeds."""
        script, element, child = self.script, branch.element, self.bus[branch.child]
        name, kv = element["id"], branch.child_kv
        if element["type"] == "transformer":
            return write_transformer(script, branch, self.bus)
        parent = self.bus[branch.parent] if branch.parent else ""
        if branch.circuit:
            return [(last, 2) for last in script.one_port(name, branch.circuit, parent, child)]
        if element["type"] == "series_active_filter":
            acting = acts_on(element, self.orders)[:, 0]
            r_ohm = np.where(acting, element.get("gain_ohm", _OPEN * kv**2), _SHORT * kv**2)
            return [(script.reactor(name, r_ohm, bus1=parent, bus2=child), 2)]

        # Only a reactor's resistance can follow a curve, so with skin effect one carries all of it.
        z_ohm = branch.impedance(script.h)
        has_skin = element["skin"] != "none" and z_ohm[0].real > 0
        moved = z_ohm[0].real if has_skin else 0
        z1, z0 = (k * z_ohm[0] - moved or 1j * _SHORT * kv**2 for k in (1, element["z0_z1"]))
        ohms = {"R1": z1.real, "X1": z1.imag, "R0": z0.real, "X0": z0.imag}
        end = script.buses.new(f"{name} joint") if has_skin else child
        if branch.parent:
            line = script.new("Line", name, bus1=parent, bus2=end, **ohms, C1=0, C0=0, Rg=0, Xg=0)
            last = (f"Line.{line}", 2)
        else:
            self._source(end, ohms)
            last = ("Vsource.source", 1)
        return [(script.reactor(f"{name} skin", z_ohm.real, bus1=end, bus2=child), 2) if has_skin else last]

    def _source(self, bus: str, ohms: dict[str, float]) -> None:
        script, network = self.script, self.network
        kv = network.source.get("kv", network.kv[network.source["bus"]])
        script.command(
            "New Circuit.quietbus",
            bus1=bus,
            **({} if network.source["connection"] == "grounded_wye" else {"bus2": self._floating_star(bus)}),
            BasekV=kv,
            Frequency=network.frequency_hz,
            ScanType="none",
            **ohms,
        )
        if len(network.emf_v) > 1:
            in_pct = {order: 100 * v / network.emf_v[1] for order, v in network.emf_v.items()}
            script.command("Edit Vsource.source", Spectrum=self._spectrum("background", in_pct))

    def _spectrum(self, name: str, phasors: Phasors) -> str:
        rows = dict(sorted({1: 0j, **phasors}.items()))
        return self.script.new(
            "Spectrum",
            f"{name} spectrum",
            NumHarm=len(rows),
            Harmonic=list(rows),
            pct_Mag=[abs(value) for value in rows.values()],
            Angle=[math.degrees(cmath.phase(value)) for value in rows.values()],
        )

    def _floating_star(self, bus: str) -> str:
        return bus + f".{self.script.spare_node()}" * 3

    def _shunt(self, name: str, shunt: Shunt) -> None:
        script, element, kv = self.script, shunt.element, shunt.bus_kv
        bus = self.bus[element["bus"]]
        if element["type"] == "zigzag":
            z = zigzag_ohm(element, kv)
            write_earthing(script, name, bus, kv, z.real + 1j * z.imag * script.h)
        elif element["type"] == "harmonic_source":
            script.comment("Its harmonics follow the power flow.")
            if kw := element.get("kw"):
                kvar = lagging_kvar(kw, displacement_factor(element))
                script.new(
                    "Load", name, bus1=bus, conn="delta", kV=kv, kW=kw, kvar=kvar, model=2, spectrum="linear"
                )
        elif shunt.circuit and len(parts := list(components(shunt.circuit))) == 1:
            ends = {"conn": "delta"} if element["connection"] == "delta" else {"bus2": self._star(shunt)}
            script.new("Capacitor", name, bus1=bus, **ends, kV=kv, kvar=1000 * kv**2 / parts[0].ohm)
        elif shunt.circuit:
            script.one_port(name, shunt.circuit, bus, self._star(shunt))
        else:
            self._load(name, shunt, bus)

    def _star(self, shunt: Shunt) -> str:
        """Where its three arms meet. A delta is written as its equivalent star."""
        bus = self.bus[shunt.element["bus"]]
        return f"{bus}.0.0.0" if shunt.carries_zero_sequence else self._floating_star(bus)

    def _load(self, name: str, shunt: Shunt, bus: str) -> None:
        """As impedances, since OpenDSS's own load has another model at harmonics."""
        y, model = shunt.admittance(self.orders)[:, 0], shunt.element.get("model", "series")
        if y[0] == 0:
            return
        z, star = 1 / y, self._star(shunt)
        if model == "parallel":
            r_ohm, x_ohm = (1 / part if part else 0.0 for part in (y[0].real, -y[0].imag))
        elif model == "motor" or z[0].imag >= 0:
            self.script.reactor(name, z.real, z.imag / self.script.h, bus1=bus, bus2=star)
            return
        else:
            r_ohm, x_ohm = z[0].real, z[0].imag
        reactive = Component("L", "L", x_ohm) if x_ohm > 0 else Component("C", "C", -x_ohm)
        parts = (part for part in (Component("R", "R", r_ohm), reactive) if part.ohm)
        self.script.one_port(name, (parallel if model == "parallel" else series)(*parts), bus, star)

    def _references(self) -> None:
        triplen = Orders.harmonic([3], unbalanced_triplens=False, frequency_pu=1.0)
        passive = self.network.without({"active_filter", "series_active_filter"})
        for bus, floats in Ladder(passive, triplen).floating.items():
            if floats.any():
                kv = self.network.kv[bus]
                self.script.heading(f"Nothing earths bus “{bus}”. This reference draws a milliwatt.")
                ohms = {"Z1": [1e9 * kv**2, 0], "Z0": [1e3 * kv**2, 0]}
                self.script.new("Reactor", f"{bus} reference", bus1=self.bus[bus], **ohms)

    def _injections(self) -> None:
        script, network = self.script, self.network
        drawn = dict(network.drawn_a)
        if network.has({"active_filter"}):
            solution = Solution(network)
            for name, shunt in network.shunts.items():
                if shunt.element["type"] == "active_filter":
                    currents = solution.phasors(("through", name))[0, 1:, 0].tolist()
                    drawn[name] = dict(zip(network.order_list[1:], currents, strict=True))
        is_unbalance = network.study.get("triplens") == "unbalance"
        for name, phasors in drawn.items():
            script.heading(
                f"What “{name}” injects, in amperes. It comes after the power flow, to stay out of it."
            )
            by_scan: dict[str, Phasors] = {}
            for order, current in phasors.items():
                by_scan.setdefault("pos" if is_unbalance and _is_triplen(order) else "none", {})[
                    order
                ] = -current
            for scan, injected in by_scan.items():
                bus, spectrum = self.bus[network.element(name)["bus"]], self._spectrum(name, injected)
                script.new(
                    "Isource", f"{name} harmonics", bus1=bus, Amps=100, ScanType=scan, Spectrum=spectrum
                )
