"""The other values that what a study only assumes may really have."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._circuit.arrays import Orders
from .._circuit.library import LIBRARY
from .._elements import ELEMENT, TYPES
from .._fields.shapes import Field, Json, Study, fields_in_use
from .._network.network import Network
from .._network.nodal import Nodal
from .._study.scenarios import changed
from .verdict import in_sentence, listed

_LOAD_MODELS = {"motor": "induction motors", "series": "R and X in series", "parallel": "R and X in parallel"}
# More elements than this with the same assumed field are varied together: it is one question about the site.
_MOST_ALONE = 2
# Between two values that are tried, a resonance moves by no more than this share of its order.
_RESONANCE_STEP = 0.04
_MOST_POINTS = 17


@dataclass(frozen=True)
class Variation:
    """The study with one assumption changed."""

    subject: str
    #: Such as: With the loads as induction motors
    condition: str
    find_out: str
    at: tuple[str | int, ...]
    #: By element, its changed fields.
    changes: dict[str, Json]
    #: Whether it may bring another state into resonance, and whether it changes what the plant draws.
    moves_resonance: bool = True
    changes_demand: bool = False

    def applied_to(self, study: Study) -> Study:
        elements = [
            changed(e, self.changes[e["id"]]) if e["id"] in self.changes else e for e in study["elements"]
        ]
        return {**study, "elements": elements}


def _load_models(study: Study) -> Iterator[Variation]:
    """All the loads in each other model. One whose motors' rating is given is known to be motors."""
    loads = {k: e for k, e in enumerate(study["elements"]) if "model" in e and "motor_kva" not in e}
    for model, words in _LOAD_MODELS.items():
        if others := [k for k, load in loads.items() if load["model"] != model]:
            yield Variation(
                "the load model",
                f"With the loads as {words}",
                "Find out how much of the load is motors and how much resistive, or measure the distortion.",
                ("elements", others[0], "model"),
                {loads[k]["id"]: {"model": model} for k in others},
            )


def _bank_ohms(network: Network) -> list[float]:
    nodal = Nodal(network, Orders.scan(np.ones(1)), series_only=True)
    return [abs(nodal.driving_point_ohm(bank.bus).item()) + 1e-30 for bank in network.banks.values()]


def _points(networks: Sequence[Network], element: Json, key: str) -> int:
    """How many values to try, from how far the ends of the range move a resonance: h_r ∝ 1/√Z."""
    kind = TYPES[element["type"]]
    spread = kind.spreads[key]
    network = next((each for each in networks if element["id"] in each.elements and each.banks), None)
    if not network or not spread.moves_resonance or key not in element:
        return 2
    ratio = spread.high / spread.low
    if not kind.is_bank:
        ends = (
            Variation("", "", "", (), {element["id"]: {key: element[key] * factor}}).applied_to(
                network.written
            )
            for factor in (spread.low, spread.high)
        )
        ohms = zip(*(_bank_ohms(Network(study, network.state)) for study in ends), strict=True)
        ratio = max(max(pair) / min(pair) for pair in ohms)
    return min(1 + max(math.ceil(math.log(ratio) / 2 / _RESONANCE_STEP), 1), _MOST_POINTS)


def _in_words(field: Field, value: Any) -> str:
    if isinstance(value, dict):
        return f"up to {max(size for _, size, _ in value['harmonics']):.3g} {value['unit']}"
    if isinstance(value, str):
        return f"“{LIBRARY[value].label}”"
    return f"{float(f'{value:.3g}'):g} {field.unit}".strip()


def _assumed(networks: Sequence[Network]) -> Iterator[Variation]:
    study = networks[0].written
    alike: dict[tuple[str, str], list[int]] = {}
    for position, element in enumerate(study["elements"]):
        for key in element.get("assumed", ()):
            if key in TYPES[element["type"]].spreads and any(element["id"] in n.elements for n in networks):
                alike.setdefault((element["type"], key), []).append(position)
    for (name, key), positions in alike.items():
        kind = TYPES[name]
        for group in [positions] if len(positions) > _MOST_ALONE else [[k] for k in positions]:
            elements = [study["elements"][k] for k in group]
            field = next((f for f in fields_in_use(ELEMENT, elements[0]) if f.key == key), None)
            if field is None or (field.required and key not in elements[0]):
                continue
            names = sorted(f"“{element['id']}”" for element in elements)
            subject = f"the {in_sentence(field.label)} of {listed(names, 2)}"
            points = _points(networks, elements[0], key)
            values = [kind.alternatives(element, key, points) for element in elements]
            for k in range(max(map(len, values))):
                tried = {
                    e["id"]: {key: own[k]} for e, own in zip(elements, values, strict=True) if k < len(own)
                }
                words = {_in_words(field, change[key]) for change in tried.values()}
                value = f"at {words.pop()}" if len(words) == 1 else "changed within the usual range"
                yield Variation(
                    subject,
                    f"With {subject} {value}",
                    kind.spreads[key].find_out,
                    ("elements", group[0], key),
                    tried,
                    kind.spreads[key].moves_resonance,
                    changes_demand=kind.role == "shunt",
                )


def variations(networks: Sequence[Network]) -> list[Variation]:
    """Of the study whose networks, as written and in its scenarios, these are."""
    return [*_load_models(networks[0].written), *_assumed(networks)]
