"""Warnings about capacitor banks and filters: resonance, tuning, generators and steps."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from .._circuit import oneport
from .._circuit.arrays import Orders, abs2
from .._circuit.ratings import bank_equivalents
from .._fields.shapes import Json, Study
from .._network.network import Network
from .._network.nodal import Nodal
from .._network.scan import peak_orders, scan_orders
from .._network.state import OperatingState
from .._network.states import MOST_COMBINATIONS, Operation
from .states import Judged
from .verdict import finding, listed, ordinal

#: The orders that three-phase converters draw.
CHARACTERISTIC = tuple(order for order in range(5, 50) if order % 6 in (1, 5))
#: The share of a generator's kVA above which capacitors may upset its voltage regulator.
MOST_ON_GENERATOR = 0.2

# A resonance is named if it lies within this share of an order, at a bus that amplifies so much.
_NEAR_ORDER = 0.1
_NOTABLE_AMPLIFICATION = 2


def resonance_at_present_order(network: Network, case: Json) -> Iterator[str]:
    """The bank's bus that amplifies most, of those with a resonance near an order that reaches the bank."""
    near = [
        (bus["amplification"], -abs(peak - order), shunt.bus, peak, order)
        for shunt in network.banks.values()
        if ((bus := case["buses"][shunt.bus])["amplification"] or 0) > _NOTABLE_AMPLIFICATION
        for order, sequence in zip(network.order_list[1:], network.orders.sequence[1:, 0], strict=True)
        if sequence or shunt.carries_zero_sequence
        for peak in bus["parallel_resonances"]
        if abs(peak - order) < _NEAR_ORDER * order
    ]
    if near:
        times, _, name, peak, order = max(near)
        yield (
            f"Bus “{name}” resonates at order {peak:.1f}{network.where}, near the {ordinal(order)}, and "
            f"amplifies up to {times:.1f} times. A small change in the supply or a bank may change the "
            "results greatly."
        )


def resonance_at_absent_order(network: Network) -> tuple[float, str] | None:
    """The largest amplification of a characteristic order that no source of the study has, with a warning.

    It is |Z| at a bank's bus over |Z| with no bank; without banks, at any bus over that of the supply alone.
    """
    absent = [order for order in CHARACTERISTIC if order not in network.order_list]
    if not absent:
        return None
    orders = Orders.scan(np.array(absent, dtype=float))
    bare = network.without(lambda element: element.is_bank or element.is_remedy)
    now, before = Nodal(network, orders), Nodal(bare, orders, series_only=not network.banks)
    amplified = [
        (float(times), bus, order)
        for bus in {bank.bus for bank in network.banks.values()} or network.buses
        for order, times in zip(
            absent,
            np.sqrt(abs2(now.driving_point_ohm(bus)) / (abs2(before.driving_point_ohm(bus)) + 1e-300))[:, 0],
            strict=True,
        )
        if times > _NOTABLE_AMPLIFICATION
    ]
    if not amplified:
        return None
    times, bus, order = max(amplified)
    around = order * (1 - _NEAR_ORDER) * scan_orders(50)[:102]
    peaks = peak_orders(around, Nodal(network, Orders.scan(around)).driving_point_ohm(bus))
    if np.isnan(peaks).all():
        return None
    peak = min(peaks[~np.isnan(peaks)].tolist(), key=lambda peak: abs(peak - order))
    return times, (
        f"Bus “{bus}” resonates at order {peak:.2f}{network.where}, near the {ordinal(order)}, which it "
        f"would amplify {times:.1f} times. The study has no {ordinal(order)}, but converters draw one."
    )


def mistuned(network: Network) -> Iterator[str]:
    """Undamped branches tuned on an order, or above it and not yet near the next."""
    meant = sorted({*CHARACTERISTIC, *({3} & set(network.order_list))})
    for name, bank in network.banks.items():
        if bank.topology not in ("single_tuned", "double_tuned"):
            continue
        rating = bank_equivalents(bank.fields, bank.kv, network.frequency_hz)
        for tuned in (float(rating[key]) for key in ("order", "order2") if key in rating):
            for order, following in pairwise(meant[:7]):
                if 0.995 * order <= tuned < max(1.12 * order, min(0.85 * following, 1.2 * order)):
                    effect = (
                        f"on the {ordinal(order)}: it draws that order from the whole network, and amplifies "
                        "it once the capacitors age"
                        if tuned < 1.005 * order
                        else f"above the {ordinal(order)}: it is capacitive there, and amplifies that order"
                    )
                    remedy = f"Tune it to about {0.94 * order:.1f}."
                    yield f"“{name}” is tuned to order {tuned:.2f}, {effect}. {remedy}"


def capacitors_on_generators(network: Network) -> Iterator[str]:
    """Where generators alone supply banks of more than a fifth of their rating."""
    by_source: dict[str, float] = {}
    for bank in network.banks.values():
        siemens = (1 / oneport.impedance(bank.circuit, np.ones(1))).imag.item()
        root = network.upstream(bank.bus)[-1]
        by_source[root] = by_source.get(root, 0) + 1000 * bank.kv**2 * siemens
    everything = list(network.sources.values())
    is_island = all("kva" in source.fields for source in everything)
    # With a utility in service too, only a set that is tied to nothing else counts.
    groups = (
        [(everything, sum(by_source.values()))]
        if is_island
        else [
            ([source], by_source.get(source.bus, 0))
            for source in everything
            if "kva" in source.fields and not _is_tied(network, source.bus)
        ]
    )
    for sources, kvar in groups:
        kva = sum(source.fields["kva"] for source in sources)
        if kvar > MOST_ON_GENERATOR * kva * (1 + 1e-9):
            names = listed([f"“{source.name}”" for source in sources])
            yield (
                f"Capacitors of {kvar:.0f} kvar are {100 * kvar / kva:.0f} % of the {kva:g} kVA of the "
                f"generator {names}{network.where}. Above 20 % a set may lose control of its voltage at "
                f"light load: switch them off with the mains, or keep to {MOST_ON_GENERATOR * kva:.0f} kvar."
            )


def _is_tied(network: Network, bus: str) -> bool:
    """Whether a source's bus is joined to another source."""
    if sum(source.bus == bus for source in network.sources.values()) > 1:
        return True
    roots = ({network.upstream(end)[-1] for end in (link.bus, link.other_bus)} for link in network.links)
    return any(bus in pair and len(pair) > 1 for pair in roots)


def steps_out_of_service(judged: Sequence[Judged]) -> Iterator[str]:
    """For each scenario that passes, the state with the most steps on that fails and is only rated."""
    failed = {each.state.scenario for each in judged if each.state.is_judged and not each.passes}
    failing = [each for each in judged if not each.passes and each.state.scenario not in failed]
    for scenario in dict.fromkeys(each.state.scenario for each in failing):
        own = (each for each in failing if each.state.scenario == scenario)
        first = max(own, key=lambda each: sum(count for _, count in each.state.steps_on))
        yield f"With steps out of service, the plant would fail at full load: {finding(first)}{first.where}."


def switching(study: Study, operation: Operation) -> Iterator[str]:
    """Which steps of the stepped filters are on at which load, a line for each scenario."""
    for scenario in dict.fromkeys(stage.scenario for stage in operation.stages):
        stages = [stage for stage in operation.stages if stage.scenario == scenario]
        names = sorted(stages[0].steps_on)
        ranges = [
            f"{' + '.join(str(stage.steps_on[name]) for name in names)} at "
            + " to ".join(map(str, sorted({stage.from_load_pct, stage.to_load_pct})))
            + " %"
            for stage in stages
        ]
        where = "" if scenario is None else f" in “{OperatingState(scenario).label(study)}”"
        yield f"Steps of {' + '.join(f'“{name}”' for name in names)} on{where}, by load: {'; '.join(ranges)}."
    if operation.is_sampled:
        yield (
            f"The plain banks' steps make over {MOST_COMBINATIONS} combinations. Each bank was taken through "
            "its steps with the others all on and all off, and then all of them together."
        )
