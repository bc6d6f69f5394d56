"""Single-tuned, high-pass and C-type branches, fixed or in steps."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..._equipment.catalogue import LOW_VOLTAGE_KV
from ..bank import BankRemedy, Design
from ..candidates import Layout, Slot, Space
from ..picking import Evolution, Picker
from ..specification import Specification
from ..survey import Survey

# Tuned further below its order, a branch absorbs little of it. The lowest may, and is then a detuned bank.
_LOWEST_TUNING = 0.85
_LOWEST_FIRST_TUNING = 0.7
# What is left between a branch's tuning and its order at the worst corner.
_CLEARANCE = 0.98
# A damped branch that serves many orders is tuned at most this far above the first of them.
_DAMPED_REACH = 1.6
_WIDE_EFFORT = 2
_COUNTS = ("one", "two", "three", "four")


def _highest_tuning(specification: Specification) -> float:
    """The highest tuning over its order: it rises as 1/(f·√(LC)), and must stay below at every corner."""
    c, inductance, f = (
        1 + min(specification.tolerances.get(key, [0])) / 100 for key in ("c_pct", "l_pct", "frequency_pct")
    )
    return _CLEARANCE * min(1, f * math.sqrt(c * inductance))


def _branches(bus: str, orders: Sequence[int], count: int, top: str, highest: float) -> Layout:
    """Single-tuned branches on the lowest orders, and a last one that may be damped for all the rest."""
    slots = []
    for position, order in enumerate(orders[:count]):
        topology = top if position == count - 1 else "single_tuned"
        # The lowest branch has none below it to shield its order, so it too is tuned below that.
        reach = min(orders[-1], _DAMPED_REACH * order) if position and topology != "single_tuned" else order
        low = (
            max(_LOWEST_TUNING * order, 1.1 * orders[position - 1])
            if position
            else _LOWEST_FIRST_TUNING * order
        )
        high = max(math.floor(100 * highest * reach) / 100, 1.2)
        slots.append(Slot(bus, topology, (round(min(low, 0.97 * high), 2), high)))
    return tuple(slots)


def _above_the_order(bus: str, order: int, topology: str) -> Layout:
    """A damped branch that leaves the supply's own distortion at its order alone."""
    return (Slot(bus, topology, (order, _DAMPED_REACH * order)),)


def _at_one_bus(
    survey: Survey, bus: str, highest: float, most_branches: int, *, wide: bool
) -> Iterator[Layout]:
    # At low voltage, a C-type's second capacitor is too large to be made.
    has_c_type = survey.network.kv[bus] > LOW_VOLTAGE_KV
    for number, orders in enumerate(survey.order_sequences(bus)):
        for count in range(1, min(len(orders), most_branches - number) + 1):
            # Below the 7th a plain high-pass wastes much of the fundamental in its resistor.
            damped = ["high_pass", *["c_type"] * (has_c_type and orders[count - 1] < 7)]
            for top in damped[-1:] if count > 2 else ("single_tuned", *damped):
                yield _branches(bus, orders, count, top, highest)
            if count == 1 and (wide or survey.has_background):
                yield from (_above_the_order(bus, orders[0], top) for top in damped)
        if wide and len(orders) > 2:
            damped_pair = _branches(bus, orders, 2, "high_pass", highest)
            yield (replace(damped_pair[0], topology="high_pass"), damped_pair[1])
            yield _branches(bus, [orders[0], *orders[2:]], 2, "high_pass", highest)


def _at_several_buses(survey: Survey, site: Sequence[str], highest: float) -> Iterator[Layout]:
    orders = {bus: sequences[0] for bus in site if (sequences := survey.order_sequences(bus))}
    if len(orders) < 2:
        return
    for top in ("single_tuned", "high_pass"):
        yield tuple(slot for bus in orders for slot in _branches(bus, orders[bus], 1, top, highest))
    main, other, *_ = orders
    pair = _branches(main, orders[main], min(2, len(orders[main])), "high_pass", highest)
    yield pair + _branches(other, orders[other], 1, "single_tuned", highest)
    yield pair + _branches(other, orders[other], min(2, len(orders[other])), "high_pass", highest)


class TunedFilter(BankRemedy):
    name = "tuned_filter"
    follows = ("line_reactors",)

    def obstacle(self, specification: Specification) -> str:
        return "" if specification.survey.usage else "the plant has no harmonics to tune it to"

    def designs(self, specification: Specification, survey: Survey, *, wide: bool) -> Iterator[Design]:
        highest = _highest_tuning(specification)
        layouts = [
            layout
            for site in specification.sites
            for layout in (
                _at_one_bus(
                    survey, site[0], highest, 4 if wide and specification.allows_resonance else 3, wide=wide
                )
                if len(site) == 1
                else _at_several_buses(survey, site, highest)
            )
        ]
        for layout in dict.fromkeys(layouts):
            count, kinds = _COUNTS[len(layout) - 1], {slot.is_damped for slot in layout}
            kind = "Tuned" if kinds == {False} else "Damped" if kinds == {True} else "Tuned and damped"
            yield Design(count, f"{kind} filter" + f", {count} branches" * (len(layout) > 1), layout)

    def picker(self, space: Space, *, wide: bool) -> Picker:
        return Evolution(space, _WIDE_EFFORT if wide else 1)
