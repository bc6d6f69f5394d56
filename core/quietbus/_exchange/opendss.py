"""A study as an OpenDSS script: the circuit, a power flow, then a harmonic solution."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import __version__
from .._circuit.arrays import Orders
from .._circuit.spectra import Phasors
from .._fields.shapes import Study
from .._network.network import Network
from .._network.nodal import Nodal
from .._network.operating_point import settled
from .._network.solution import Solution
from .._opendss.script import Script, Terminal
from .._study.conversion import at_given_angles


@dataclass(frozen=True)
class Export:
    script: str
    #: What the script leaves out or says in another way. It repeats them as comments.
    notes: tuple[str, ...]
    #: OpenDSS's name for each live bus.
    bus_names: dict[str, str]


def opendss_script(study: Study) -> Export:
    """The script of a checked study, as written."""
    network = settled(Network({**at_given_angles(study), "summation": "phasor"}))
    kv = {bus: network.kv[bus] for bus in network.buses}
    script = Script(network.frequency_hz, network.order_list, kv, network.shift_deg)
    _write(script, network)
    for note in _notes(study, network):
        script.note(note)
    body, script.lines = script.lines, []
    script.comment(study.get("title") or "Untitled study")
    script.comment(f"Exported by Quietbus {__version__}. A reactor with a curve has its ohms in the curve.")
    for note in script.notes:
        script.comment(f"Note: {note}")
    return Export("\n".join([*script.lines, *body]) + "\n", tuple(script.notes), script.bus)


def _notes(study: Study, network: Network) -> Iterator[str]:
    if (
        study.get("summation", "phasor") != "phasor"
        and len(network.drawn_a) + bool(network.background_pct) > 1
    ):
        yield (
            "OpenDSS has no summation law and adds the sources as phasors, so it may show less distortion. "
            "To compare, let the study's sources add as phasors too."
        )
    if Network(study).unknown_backgrounds:
        yield "The background has its angles as entered, so OpenDSS shows less than the study's worst case."
    if study.get("triplens") == "unbalance" and any(order % 3 == 0 for order in network.background_pct):
        yield "The background's triplens stay zero sequence in OpenDSS. The study treats them as unbalance."
    for name in (element["id"] for element in study["elements"]):
        if name not in network.elements:
            yield f"“{name}” is out of service or cut off, and is left out."
    if study.get("load_flow"):
        yield "Loads are the impedances and spectra that the load flow found. They will not follow a change."
    if study.get("scenarios"):
        yield "Scenarios are left out: this is the study as written."
    if "assessment" in study or "design" in study:
        yield "Limits, equipment duties and the design problem have no counterpart in OpenDSS."


def _write(script: Script, network: Network) -> None:
    script.lines += ["", "Clear"]
    script.command("Set", DefaultBaseFrequency=network.frequency_hz)
    feeding: dict[str, list[Terminal]] = {bus: [] for bus in network.buses}
    for element in network.elements.values():
        is_feeder = element in network.feeders[element.bus]
        script.heading(f"“{element.name}”" + (f" feeds bus “{element.bus}”" if is_feeder else ""))
        terminals = element.to_opendss(script) or []
        feeding[element.bus] += terminals if is_feeder else []
    for bus in Nodal(network, Orders.scan(np.full(1, 3.0), sequence=0)).floating:
        kv = network.kv[bus]
        script.heading(f"Nothing earths bus “{bus}”. This reference draws a milliwatt.")
        ohms = {"Z1": [1e9 * kv**2, 0], "Z0": [1e3 * kv**2, 0]}
        script.new("Reactor", f"{bus} reference", bus1=script.bus[bus], **ohms)

    script.heading("Each bus's voltage, and the current from it into what feeds it")
    for bus, terminals in feeding.items():
        for name, terminal in terminals:
            script.new("Monitor", f"at {bus}", element=name, terminal=terminal)
    script.heading("The fundamental")
    script.command("Set", VoltageBases=sorted(set(script.kv.values())), NeglectLoadY="yes")
    script.lines += ["CalcVoltageBases", "Solve"]
    if len(network.order_list) > 1:
        _write_injections(script, network)
        script.heading("The harmonics. To read them: Export Monitors all")
        script.command("Set", Harmonics=network.order_list)
        script.command("Solve", Mode="harmonics")
    else:
        script.lines.append("Sample")


def _write_injections(script: Script, network: Network) -> None:
    drawn_a = {name: network.column(phasors) for name, phasors in network.drawn_a.items()}
    active = [
        name for name, shunt in network.shunts.items() if shunt.compensation(network.orders) is not None
    ]
    if active:
        solution = Solution(network)
        drawn_a.update({name: solution.phasors(("through", name))[0] for name in active})
    is_unbalance = network.study.get("triplens") == "unbalance"
    for name, column in drawn_a.items():
        script.heading(
            f"What “{name}” injects, in amperes. It comes after the power flow, to stay out of it."
        )
        by_scan: dict[str, Phasors] = {}
        for order, current_a in zip(network.order_list[1:], column[1:, 0].tolist(), strict=True):
            if current_a:
                by_scan.setdefault("pos" if is_unbalance and order % 3 == 0 else "none", {})[
                    order
                ] = -current_a
        for scan, injected in by_scan.items():
            bus, spectrum = script.bus[network.elements[name].bus], script.spectrum(name, injected)
            script.new("Isource", f"{name} harmonics", bus1=bus, Amps=100, ScanType=scan, Spectrum=spectrum)
