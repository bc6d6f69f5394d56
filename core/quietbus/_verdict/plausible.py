"""Values that are probably in the wrong unit. Each element knows its own ranges; this gives it the plant."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, cast

from .._circuit.arrays import SQRT3
from .._elements import ELEMENT, Series, Shunt, Slip, Surroundings
from .._elements._doubt import Plausible
from .._elements.transformer import Transformer
from .._fields.shapes import Json, Study, fields_in_use
from .._network.network import Network
from .._network.solution import no_load_flows
from .._network.state import OperatingState
from .._study.scenarios import changes_by_element
from .types import Note
from .verdict import in_sentence

# A bus can supply about this share of its fault level, and its switchgear so many amperes.
_USABLE_SHARE = 0.1
_LOW_VOLTAGE_A, _HIGH_VOLTAGE_A = 4000, 1250
# Nothing smaller is connected at 100 kV or more.
_LEAST_TRANSMISSION_KVA = 4000
_ROUNDS = 3
# Each correction that is tried builds the plant again. Beyond this, the slips are told as they are found.
_MOST_ELEMENTS_TRIED = 1000


@dataclass(frozen=True)
class _Found:
    slip: Slip
    #: Where the value is in the study, by keys and positions, and by names.
    at: tuple[str | int, ...]
    field: str
    #: What a sentence calls the value.
    name: str

    def note(self) -> Note:
        slip = self.slip
        guess = f"Is it in {slip.likely_unit}?" if slip.likely_unit else "Check it and its unit."
        text = f"{self.name} {slip.problem}. {guess}"
        note: Note = {"level": "warning", "text": text, "field": self.field, "at": list(self.at)}
        if slip.suggested is not None:
            note["text"] += f" That would be {slip.suggested_text}."
            note["likely_unit"], note["suggested"] = slip.likely_unit, slip.suggested
            note["suggested_text"] = slip.suggested_text
        return note


def _fed_kw(network: Network) -> dict[str, float]:
    """By bus, the load on it and beyond it. Feeders in parallel share it equally."""
    fed = dict.fromkeys(network.buses, 0.0)
    for shunt in network.shunts.values():
        fed[shunt.bus] += shunt.load_kw
    for bus in reversed(network.buses):
        for feeder in network.feeders[bus]:
            if isinstance(feeder, Series):
                fed[feeder.other_bus] += fed[bus] / len(network.feeders[bus])
    return fed


def _fault_kva(network: Network) -> dict[str, float]:
    nodal = no_load_flows(network).nodal
    return {
        bus: 1000 * network.kv[bus] ** 2 / max(abs(nodal.driving_point_ohm(bus).item()), 1e-30)
        for bus in network.buses
    }


def _buses(network: Network) -> Iterator[_Found]:
    """A voltage is taken for volts where all that is connected at it is far too small for kilovolts."""
    for position, bus in enumerate(network.written["buses"]):
        if (kv := bus["kv"]) < 100 or bus["id"] not in network.buses:
            continue
        sizes = [sum(shunt.load_kw for shunt in network.shunts.values() if shunt.kv == kv)]
        sizes += [
            link.fields["kva"]
            for link in network.series.values()
            if isinstance(link, Transformer) and link.kv == kv
        ]
        steps_down = any(network.kv[link.other_bus] == kv > 1 < kv / link.kv for link in network.links)
        if 0 < max(sizes) < _LEAST_TRANSMISSION_KVA and not steps_down:
            for slip in Plausible(0, 1.2, "kV", {"V": 0.001}, "for this plant").check("kv", kv):
                name = f"The voltage of bus “{bus['id']}”"
                yield _Found(slip, ("buses", position, "kv"), f"buses.{bus['id']}.kv", name)


def _demand(network: Network, fed_kw: dict[str, float], fault_kva: dict[str, float]) -> Iterator[_Found]:
    """Too high a demand current flatters the plant. The usual cause is amperes of the low-voltage side."""
    assessment = network.written.get("assessment", {})
    if "demand_current_a" not in assessment or (pcc := assessment["pcc"]) not in network.buses:
        return
    kv = network.kv[pcc]
    beyond = [link for link in network.links if link.other_bus == pcc]
    transformers = [link for link in beyond if isinstance(link, Transformer)]
    most_kva = math.inf
    if transformers and len(transformers) == len(beyond):
        most_kva = min(
            max(3 * sum(each.fields["kva"] for each in transformers), 8 * fed_kw[pcc]), fault_kva[pcc]
        )
    units = {"kA": 1000, **{f"amperes at {each.kv:g} kV": each.kv / kv for each in transformers}}
    plausible = Plausible(
        fed_kw[pcc] / 50 / (SQRT3 * kv), most_kva / (SQRT3 * kv), "A", units, f"at {kv:g} kV"
    )
    for slip in plausible.check("demand_current_a", assessment["demand_current_a"]):
        yield _Found(slip, ("assessment", slip.key), f"assessment.{slip.key}", "The demand current")


def _slips(network: Network, names: set[str] | None = None) -> list[_Found]:
    """Those of the whole plant, or of some of its elements."""
    if names is None and (buses := list(_buses(network))):
        return buses
    fed_kw, fault_kva = _fed_kw(network), _fault_kva(network)
    shunts = network.shunts.values()
    sizes_kw = [tuple(s.load_kw for s in shunts if s.is_harmonic_source == kind) for kind in (False, True)]
    found = []
    for name, element in network.elements.items():
        if names is not None and name not in names:
            continue
        bus, feeders = element.bus, network.feeders[element.bus]
        switchgear_kva = SQRT3 * element.kv * (_LOW_VOLTAGE_A if element.kv <= 1 else _HIGH_VOLTAGE_A)
        around = Surroundings(
            fault_kva[bus],
            min(_USABLE_SHARE * fault_kva[bus], switchgear_kva),
            fed_kw[bus] if isinstance(element, Shunt) else fed_kw[bus] * (element in feeders) / len(feeders),
            sizes_kw[isinstance(element, Shunt) and element.is_harmonic_source],
        )
        for slip in sorted(element.slips(around), key=lambda slip: slip.key):
            label = next(f.label for f in fields_in_use(ELEMENT, element.fields) if f.key == slip.key)
            called = f"The {in_sentence(label)} of “{name}”"
            found.append(
                _Found(slip, (*network.place(name), slip.key), f"elements.{name}.{slip.key}", called)
            )
    return found if names is not None else [*found, *_demand(network, fed_kw, fault_kva)]


def _corrected(study: Study, slips: list[_Found]) -> Study:
    study = {**study, "buses": list(study["buses"]), "elements": list(study["elements"])}
    for found in slips:
        *path, last, key = found.at
        holder: Any = cast(Json, study)[str(path[0])] if path else study
        holder[last] = {**holder[last], key: found.slip.suggested}
    return study


def _causes(network: Network) -> tuple[list[_Found], Study]:
    """One slip makes its neighbours look wrong too, as a transformer in MVA does to the loads behind it.

    So of the units that are suspected, the one whose correction leaves the fewest slips is taken, and the
    corrected plant is looked at again. Gives the slips and that plant.
    """
    causes: list[_Found] = []
    study, left = network.written, _slips(network)
    trials_left = _MOST_ELEMENTS_TRIED // len(network.elements)
    for _ in range(_ROUNDS):
        trials = []
        units = dict.fromkeys(found.slip.likely_unit for found in left if found.slip.likely_unit)
        trials_left -= len(units)
        for unit in units if trials_left >= 0 else ():
            chosen = [found for found in left if found.slip.likely_unit == unit]
            corrected = _corrected(study, chosen)
            trials.append((chosen, corrected, _slips(Network(corrected))))
        if not trials:
            break
        chosen, study, left = min(trials, key=lambda trial: len(trial[0]) + len(trial[2]))
        causes += chosen
    return [*causes, *left], study


def _in_scenario(written: Network, position: int, live: set[str]) -> Iterator[_Found]:
    """The slips of what only this scenario switches on, and of the values that it sets, but for loads'."""
    changes = changes_by_element(written.written["scenarios"][position])
    if not any(name not in live or change.keys() - {"in_service"} for name, change in changes.items()):
        return
    network = written.in_state(OperatingState(position))
    for found in _slips(network, changes.keys() | (network.elements.keys() - live)):
        name, key = found.field.split(".")[1:]
        if key not in changes.get(name, ()):
            yield from () if name in live else (found,)
        elif name not in network.shunts or not network.shunts[name].load_kw:
            at = ("scenarios", position, "set", found.field)
            yield _Found(found.slip, at, ".".join(map(str, at)), f"{found.name}{network.where}")


def implausible(written: Network) -> list[Note]:
    """A note on each implausible value, from the network of a study as written."""
    found, study = _causes(written)
    corrected = written if study is written.written else Network(study)
    for position in range(len(study.get("scenarios", ()))):
        found += _in_scenario(corrected, position, set(written.elements))
    return list({each.field: each.note() for each in reversed(found)}.values())[::-1]
