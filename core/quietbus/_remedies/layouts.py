"""The banks worth trying: for each kind, which topologies go on which orders and buses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

KINDS = {
    "none": "No filter",
    "off": "Switch off the existing bank",
    "retrofit": "Detune the existing bank",
    "plain": "Plain capacitor bank",
    "detuned": "Detuned bank",
    "one": "One branch",
    "two": "Two branches",
    "three": "Three branches",
    "four": "Four branches",
}


@dataclass(frozen=True)
class Slot:
    """A branch before it has values. It serves the orders from `order` to `last_order`."""

    bus: str
    topology: str
    order: int = 0
    last_order: int = 0
    #: The order that the branch below it serves, which its own resonance must stay above.
    below: int = 0
    detuning_pct: float | None = None


Layout = tuple[Slot, ...]


def detunings_pct(lowest_order: int) -> tuple[float, ...]:
    """The stock reactors: 7 % and 5.67 % tune below the 5th, and 14 % below the 3rd."""
    return (7, 5.67) if lowest_order >= 5 else (7, 14) if lowest_order == 4 else (14,)


def _ladder(bus: str, orders: Sequence[int], count: int, top: str) -> Layout:
    """Single-tuned branches on the lowest orders, and a last one that may be damped to take all the rest."""
    slots = []
    for position, order in enumerate(orders[:count]):
        topology = top if position == count - 1 else "single_tuned"
        # The lowest branch has none below it to shield its order, so it too is tuned below that.
        last_order = orders[-1] if position and topology != "single_tuned" else order
        slots.append(Slot(bus, topology, order, last_order, orders[position - 1] if position else 0))
    return tuple(slots)


def _at_one_bus(
    bus: str, sequences: list[list[int]], *, c_type: bool = False
) -> Iterator[tuple[str, Layout]]:
    for number, orders in enumerate(sequences):
        for count, kind in enumerate(("one", "two", "three")[: len(orders)], start=1):
            # Below the 7th a plain high-pass wastes much of the fundamental in its resistor.
            damped = ("high_pass", "c_type") if c_type and orders[count - 1] < 7 else ("high_pass",)
            if number == 0 or count < 3:
                yield from ((kind, _ladder(bus, orders, count, top)) for top in ("single_tuned", *damped))


def _at_two_buses(main: str, other: str, orders: list[int]) -> Iterator[tuple[str, Layout]]:
    yield from ((kind, layout) for kind, layout in _at_one_bus(main, [orders]) if kind == "one")
    for top in ("single_tuned", "high_pass"):
        yield "two", _ladder(main, orders, 1, top) + _ladder(other, orders, 1, top)
    if len(orders) > 1:
        yield "three", _ladder(main, orders, 2, "high_pass") + _ladder(other, orders, 1, "single_tuned")
        yield "four", _ladder(main, orders, 2, "high_pass") + _ladder(other, orders, 2, "high_pass")


def layouts(
    site: tuple[str, ...], sequences: list[list[int]], lowest_order: int, *, c_type: bool
) -> dict[str, list[Layout]]:
    """By kind, simplest first. At low voltage, a C-type's second capacitor is too large to be made."""
    found: dict[str, list[Layout]] = {
        "plain": [tuple(Slot(bus, "plain") for bus in site)],
        "detuned": [
            tuple(Slot(bus, "single_tuned", detuning_pct=pct) for bus in site)
            for pct in detunings_pct(lowest_order)
        ],
    }
    if len(site) == 1 or not sequences:
        tuned = _at_one_bus(site[0], sequences, c_type=c_type)
    else:
        tuned = _at_two_buses(site[0], site[1], sequences[0])
    for kind, layout in tuned:
        found.setdefault(kind, []).append(layout)
    return found


def most_capable(by_kind: dict[str, list[Layout]]) -> Layout:
    """The one with most branches, damped at the top: what it cannot do, the others hardly can."""
    return max(reversed([layout for each in by_kind.values() for layout in each]), key=len)
