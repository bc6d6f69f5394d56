"""From a study to a request, and from its answer back into the study."""

import itertools

import numpy as np

from ..._elements import TYPES
from ..._errors import Finding, InputError, shown
from ..._fields.shapes import Json, Study
from ..._indices.buses import Bus
from ..._network.network import Network
from ..._network.solution import Solution
from ..._study.check import checked
from ..._study.replaced import taken_out
from ..._study.topology import in_service
from .methods import sized

_MOST_ORDERS = 3


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def banks_at(study: Study, bus: str) -> list[str]:
    return [
        e["id"] for e in study["elements"] if TYPES[e["type"]].is_bank and e["bus"] == bus and in_service(e)
    ]


def _without_banks(study: Study, bus: str) -> Study:
    return taken_out(study, banks_at(study, bus))


def chosen_bus(study: Study, wanted: str | None) -> str:
    """The one wanted if it is live; else that of a bank, or of a harmonic source, or the last."""
    network = Network(study)
    shunts = [bank.bus for bank in network.banks.values()]
    shunts += [network.shunts[name].bus for name in network.drawn_a]
    return wanted if wanted and wanted in network.buses else str([*shunts, list(network.buses)[-1]][0])


def measured(study: Study, bus: str, *, replace: bool) -> Json:
    """What a meter on the bus's feeder would read, in the fields of a request."""
    network = Network(_without_banks(study, bus) if replace else study)
    found = Bus(Solution(network), bus)
    values: Json = {"kv": network.kv[bus], "frequency_hz": network.frequency_hz}
    power = complex(found.s1_kva.item())
    if power.real > 1e-6:
        # A power factor near 1 would need many digits, and a leading one has no field.
        is_low = power.imag > 0.2 * power.real and power.real > 0.01 * abs(power)
        reactive = {"dpf": power.real / abs(power)} if is_low else {"load_kvar": power.imag}
        values.update({key: _rounded(value) for key, value in {"kw": power.real, **reactive}.items()})
    currents = sorted(
        zip(np.sqrt(found.i2[1:, 0]).tolist(), network.order_list[1:], strict=True), reverse=True
    )
    largest = sorted([order, _rounded(size)] for size, order in currents[:_MOST_ORDERS] if size > 1e-6)
    return {**values, "currents_a": largest} if largest else values


def with_sized(study: Study, request: Json, bus: str, *, replace: bool) -> Study:
    """The study with the filters of a checked request on a bus."""
    kv = next(item["kv"] for item in study["buses"] if item["id"] == bus)
    for key, value, unit in (("kv", kv, "kV"), ("frequency_hz", study["frequency_hz"], "Hz")):
        if request[key] != value:
            problem, remedy = f"Bus {shown(bus)} has {value:g} {unit}.", "Size the filter for that first."
            raise InputError(Finding(key, problem, remedy, shown(request[key]), (key,)))
    study = _without_banks(study, bus) if replace else study
    elements = list(study["elements"])
    # A design's branch would replace a filter of its name.
    taken = {item["id"] for item in (*elements, *study.get("design", {}).get("branches", ()))}
    for stem, fields in sized(request).filters.items():
        names = itertools.chain([stem], (f"{stem}_{count}" for count in itertools.count(2)))
        elements.append(
            {"id": next(n for n in names if n not in taken), "type": "filter", "bus": bus, **fields}
        )
    return checked({**study, "elements": elements})
