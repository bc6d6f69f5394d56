"""A measured voltage as the supply's background distortion."""

import cmath
import math

import numpy as np

from .._circuit.arrays import phase_v
from .._circuit.spectra import Phasors
from .._errors import shown
from .._fields.shapes import Json, Study
from .._network.network import Network
from .._network.nodal import Flows, Probe
from .._network.solution import Solution
from .change import Change, comparison, with_element
from .compare import as_measured
from .reading import Measured, Use, refusal, rows, turned
from .work_back import Unknown, worked_back


def _supplies(network: Network, bus: str) -> list[str]:
    """The sources that feed the bus. Several are incomers of one utility, and share its distortion."""
    island = {bus}
    for _ in network.buses:
        ends = [{link.bus, link.other_bus} for link in network.links]
        reached = island.union(*(pair for pair in ends if pair & island))
        if reached == island:
            break
        island = reached
    feeding = [source for source in network.sources.values() if source.bus in island]
    return [source.name for source in [each for each in feeding if "kva" not in each.fields] or feeding]


def _with_background(study: Study, names: list[str], percent: Phasors) -> Study:
    for source in [element for element in study["elements"] if element["id"] in names]:
        changed: Json = {**source, "background": {"unit": "%", "harmonics": rows(percent)}}
        changed["assumed"] = [key for key in source.get("assumed", ()) if key != "background"]
        study = with_element(study, {key: value for key, value in changed.items() if value != []})
    return study


def as_background(study: Study, measured: Measured, use: Use, notes: list[str]) -> Change:
    state = as_measured(study, use.with_plant, use.switched_on)
    names = _supplies(Network(state), use.bus)
    probe: Probe = ("voltage", use.bus)

    def solved(percent: Phasors) -> Solution:
        return Solution(Network(_with_background(state, names, percent)))

    def response(solution: Solution) -> Flows:
        network = solution.network
        emf_v = {}
        for source in map(network.sources.__getitem__, names):
            angle = math.radians(network.shift_deg[source.bus] + source.fields["angle_deg"])
            emf_v[source.name] = phase_v(source.kv) / 100 * np.exp(1j * angle * network.orders.order[None])
        return solution.nodal.solve(emf_v, {})

    without = solved(dict.fromkeys(measured.phasors, 0j))
    first_v = complex(without.fundamental(probe)[0])
    seen = turned(measured.phasors, abs(first_v) / 100 if measured.is_percent else 1, cmath.phase(first_v))
    has_angles = measured.has_angles and (without.network.summation == "phasor" or not use.with_plant)
    unknown = Unknown(lambda percent: _with_background(state, names, percent), response, probe)
    own, _ = worked_back(seen, unknown, has_angles, notes)
    if not own:
        raise refusal("channel", "Nothing of this channel is left as background.", " ".join(notes))
    table = comparison(seen, own, solved(own), probe, "%", 100 / abs(first_v)) if use.with_plant else None
    had_one = any("background" in element for element in study["elements"] if element["id"] in names)
    sentence = f"{'Replaces' if had_one else 'Sets'} the background of {' and '.join(map(shown, names))}"
    return Change(_with_background(study, names, own), sentence, len(own), table)
