"""Why a state fails, and what to try."""

import math
from collections.abc import Iterator

from .._elements import Bank
from .._fields.shapes import Json
from .._indices.types import Check
from .._network.network import Network
from .states import usage_pct
from .verdict import ordinal

# A peak this near an order, as a share of that order, is named as the likely cause of its excess.
_NEAR = 0.25


def _failed_checks(case: Json) -> list[Check]:
    return [check for check in case.get("assessment", {}).get("checks", ()) if not check["passes"]]


def resonant_bank(network: Network, case: Json) -> tuple[Bank, float] | None:
    """The bank whose bus has a peak nearest to an order that is in trouble, and that peak's order."""
    troubled = [check["order"] for check in _failed_checks(case) if check["order"]]
    for check in case["duty_checks"]:
        if not check["passes"] and check["index"].endswith(("rms_current_pct", "peak_voltage_pct")):
            harmonics = zip(
                case["elements"][check["element"]]["current_a"][1:], case["orders"][1:], strict=True
            )
            troubled += [order for _, order in sorted(harmonics)[-1:]]
    near = [
        (abs(peak - order) / order, bank.topology != "plain", name, peak)
        for name, bank in network.banks.items()
        if (case["buses"][bank.bus]["amplification"] or 0) > 1.5
        for peak in case["buses"][bank.bus]["parallel_resonances"]
        for order in troubled
    ]
    if not near or min(near)[0] > _NEAR:
        return None
    *_, name, peak = min(near)
    return network.banks[name], peak


def _for_the_standard(network: Network, failed: list[Check]) -> Iterator[str]:
    by_order = [(usage_pct(check), order, check) for check in failed if (order := check["order"])]
    for _, order, check in by_order:
        if check["quantity"] == "voltage" and network.background_pct.get(order, 0) > check["limit_pct"]:
            yield f"The supply's own {ordinal(order)} is over the limit: tell the utility."
            break
    if any(order % 3 == 0 for _, order, _ in by_order) and network.study.get("triplens") != "unbalance":
        yield "Trap the triplens with a zigzag, or keep them behind a delta winding."
    if any(shunt.lacks_reactor for shunt in network.shunts.values()):
        yield "Fit line reactors or DC chokes to the drives: they about halve the 5th."
    worst = max(by_order, key=lambda found: found[:2], default=None)
    yield "Find a filter" + (f" that absorbs the {ordinal(worst[1])}." if worst else ".")


def advice(network: Network, case: Json, resonant: Bank | None) -> Iterator[str]:
    """What to try on a state that fails, the most promising first."""
    if resonant and resonant.topology == "plain":
        yield f"Detune “{resonant.name}” with a series reactor, or replace it with a filter."
    elif resonant:
        yield f"Retune or damp “{resonant.name}”, or add a branch for the order beside the resonance."
    overloaded = {check["element"]: check for check in case["duty_checks"] if not check["passes"]}
    # No filter makes up for a set that is too small, so that comes before the distortion.
    for name in [name for name in overloaded if "generator" in network.elements[name].indices]:
        needed_kva = network.elements[name].fields["kva"] * (overloaded.pop(name)["value_pct"] or 100) / 100
        yield f"Take load off “{name}”, or choose a set of at least {math.ceil(needed_kva)} kVA."
    if failed := _failed_checks(case):
        yield from _for_the_standard(network, failed)
    for name in overloaded:
        found = case["elements"][name]
        if "duty" not in found:
            yield f"Relieve “{name}”: filter the harmonics, correct the power factor, or shed load."
        elif not (resonant and resonant.name == name) and found["duty"]["needed_kv"]:
            needed_v = math.ceil(1000 * found["duty"]["needed_kv"])
            yield f"Choose capacitors rated at least {needed_v} V for “{name}”, with the same µF."
