"""The filters that a study has: how they are rated, how they drift, and what they cost."""

import math
from collections.abc import Collection, Sequence
from typing import TypedDict

from .._circuit import oneport
from .._circuit.filters import circuit, filter_ohms, nameplate_xc_ohm
from .._circuit.ratings import bank_equivalents
from .._elements import TYPES
from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._network.network import Network
from .._network.solution import Solution
from .._study.scenarios import changes_by_element
from .._study.topology import in_service
from .catalogue import Catalogue
from .prices import Prices
from .words import figure, listed, named, voltage

#: What is assumed where a study gives none: usual for filter-grade parts, with their ageing and temperature.
USUAL_TOLERANCES: Json = {"c_pct": [-2, 5], "l_pct": [-2, 2]}

STOCK_DETUNINGS_PCT = (5.67, 7, 14)

_NAMES = {
    "plain": "Plain bank",
    "single_tuned": "Single-tuned",
    "high_pass": "High-pass",
    "c_type": "C-type",
    "third_order": "Third-order high-pass",
    "double_tuned": "Double-tuned",
}
_DRIFTING = {"c_pct": "capacitance", "l_pct": "inductance", "frequency_pct": "mains frequency"}


def banks_in_use(study: Study) -> list[Json]:
    """The capacitors and filters that are in service as written, or in some scenario."""
    changes = [changes_by_element(scenario) for scenario in study.get("scenarios", ())]
    switched_on = {name for each in changes for name, change in each.items() if change.get("in_service")}
    return [
        element
        for element in study["elements"]
        if TYPES[element["type"]].is_bank and (in_service(element) or element["id"] in switched_on)
    ]


def filters_of(study: Study) -> list[Json]:
    """The filters among `banks_in_use`."""
    return [element for element in banks_in_use(study) if element["type"] == "filter"]


def bus_kv(study: Study, element: Json) -> float:
    return float(next(bus["kv"] for bus in study["buses"] if bus["id"] == element["bus"]))


def tolerances_of(study: Study) -> Json:
    return study.get("design", {}).get("tolerances") or USUAL_TOLERANCES


def tolerances_text(study: Study) -> str:
    """Such as "capacitance −2 to +5 % and inductance −2 to +2 %", and whose figures those are."""
    tolerances = tolerances_of(study)
    spans = [
        f"{name} {tolerances[key][0]:+g} to {tolerances[key][1]:+g} %".replace("-", "−")
        for key, name in _DRIFTING.items()
        if key in tolerances
    ]
    return listed(spans) + (" (assumed)" if tolerances is USUAL_TOLERANCES else "")


def rating(study: Study, element: Json) -> Json:
    """A filter's ohms at its own bus and its nameplate, and its order and quality where those express it."""
    kv, hz = bus_kv(study, element), study["frequency_hz"]
    ohms = filter_ohms(element, kv, hz)
    found = bank_equivalents(element, kv, hz)
    return {
        **{
            key: element.get(key, float(f"{found[key]:.9g}"))
            for key in ("kvar", "order", "order2", "quality")
            if key in found
        },
        "ohms": ohms,
        "rated_kv": element.get("rated_kv", kv),
        "capacitor_kvar": nameplate_xc_ohm(1, element, kv, hz) / ohms["xc_ohm"],
    }


def step_circuit(study: Study, element: Json) -> oneport.OnePort:
    """One of a filter's equal steps, per phase in star."""
    steps, ohms = element.get("steps", 1), filter_ohms(element, bus_kv(study, element), study["frequency_hz"])
    return oneport.scaled(circuit(element["topology"], ohms), r=steps, xl=steps, xc=steps)


def detuned_name(detuning_pct: float, frequency_hz: float) -> str:
    """A detuned bank as the trade names it, "7 %, 189 Hz": it is tuned to f √(100/p)."""
    return f"{figure(detuning_pct)} %, {frequency_hz * (100 / detuning_pct) ** 0.5:.0f} Hz"


def detuning_text(study: Study, element: Json) -> str:
    """Its `detuned_name`, if a filter is given by its detuning or has a stock one. Otherwise nothing."""
    if element["topology"] != "single_tuned":
        return ""
    hz, ohms = study["frequency_hz"], filter_ohms(element, bus_kv(study, element), study["frequency_hz"])
    pct = 100 * ohms["xl_ohm"] / ohms["xc_ohm"]
    stock = [stock for stock in STOCK_DETUNINGS_PCT if abs(pct / stock - 1) < 0.003]
    if "detuning_pct" in element:
        return detuned_name(element["detuning_pct"], hz)
    return detuned_name(stock[0], hz) if stock else ""


def grouped(study: Study, filters: Sequence[Json]) -> list[list[Json]]:
    """Filters as banks: those of one bus, topology and tuning are the unequal steps of one."""
    found: dict[object, list[Json]] = {}
    for element in filters:
        ohms = filter_ohms(element, bus_kv(study, element), study["frequency_hz"])
        tuning = f"{ohms.get('xl_ohm', 0) / ohms['xc_ohm']:.3g}"
        found.setdefault((element["bus"], element["topology"], tuning), []).append(element)
    return list(found.values())


class FilterSummary(TypedDict):
    """`kvar` is the net output at the bus's nominal voltage. A plain bank has no `order`."""

    id: str
    bus: str
    topology: str
    kvar: float
    order: float | None
    text: str


class SwitchingOrder(TypedDict):
    """Filters in the order of switching on. Off is the reverse."""

    on: list[str]
    sentence: str


def switching_order(study: Study, filters: Sequence[Json]) -> SwitchingOrder:
    """A branch resonates with the supply below its own tuning, so the lower ones must be there first."""
    ordered = sorted(filters, key=lambda element: summary(study, element)["order"] or math.inf)
    stages = [named(element["id"] for element in bank) for bank in grouped(study, ordered)]
    sentence = "One tuning: there is no order to keep." if stages else ""
    if len(stages) > 1:
        sentence = (
            f"Switch on {', then '.join(stages)}, and off in the reverse order. "
            "Interlock them: without the lower branches, a higher one can resonate on a lower order."
        )
    return {"on": [element["id"] for element in ordered], "sentence": sentence}


def summary(study: Study, element: Json) -> FilterSummary:
    """A filter in a few figures, and in a line."""
    rated, topology = rating(study, element), element["topology"]
    ohms = rated["ohms"]
    order = rated.get("order", (ohms["xc_ohm"] / ohms["xl_ohm"]) ** 0.5 if "xl_ohm" in ohms else None)
    kvar = rated.get("kvar", 1000 * bus_kv(study, element) ** 2 / ohms["xc_ohm"])
    phrases = [_NAMES[topology]]
    if detuning := detuning_text(study, element):
        phrases = [f"Detuned {detuning}"]
    elif "order2" in rated:
        phrases.append(f"orders {order:.2f} and {rated['order2']:.2f}")
    elif order:
        phrases.append(f"order {order:.2f}")
    if "quality" in rated and topology != "single_tuned":
        phrases.append(f"quality {figure(rated['quality'], 2)}")
    phrases.append(f"{figure(kvar)} kvar")
    if element.get("steps", 1) > 1:
        phrases[-1] += f" in {element['steps']} steps"
    nameplate_kvar, catalogue = rated["capacitor_kvar"], Catalogue.of(study, bus_kv(study, element))
    is_stock = catalogue.at(rated["rated_kv"]).make_up(nameplate_kvar / element.get("steps", 1))
    size = f"{figure(nameplate_kvar, 4)} kvar at" if is_stock else "rated"
    phrases.append(f"capacitors {size} {voltage(rated['rated_kv'])}")
    return {
        "id": element["id"],
        "bus": element["bus"],
        "topology": topology,
        "kvar": kvar,
        "order": order,
        "text": ", ".join(phrases),
    }


def costs(study: Study, names: Collection[str]) -> tuple[dict[str, float], float]:
    """Each of these filters' equipment cost, and the present value of their losses, at nominal values.

    A filter is costed in the study as written, or else in the first scenario that has it in service.
    """
    equipment: dict[str, float] = {}
    loss_cost = 0.0
    for scenario in (None, *range(len(study.get("scenarios", ())))):
        if len(equipment) == len(names):
            break
        plant = Plant(Solution(Network(study, scenario)))
        for name in names:
            if name in plant.network.shunts and name not in equipment:
                element = plant.element(name)
                equipment[name] = element.equipment_cost().item()
                loss_cost += element.loss_cost().item()
    return equipment, loss_cost


def lifetime_cost(study: Study, names: Collection[str]) -> float:
    equipment, loss_cost = costs(study, names)
    return sum(equipment.values()) + loss_cost


class Money(TypedDict):
    currency: str
    placeholder_prices: bool


def money(study: Study) -> Money:
    prices = Prices(study)
    return {"currency": prices.currency, "placeholder_prices": prices.are_placeholders}
