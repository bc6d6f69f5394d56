"""What a standard is to Quietbus: a rule that gives the limits at one bus."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .._fields.shapes import Json, Part

#: The orders that most standards limit.
ORDERS = range(2, 51)
#: A value that is on its limit but for rounding passes.
FULL_USAGE_PCT = 100 * (1 + 1e-9)


@dataclass(frozen=True)
class Site:
    """What the limits may depend on."""

    #: Nominal, line to line.
    kv: float
    #: Isc/IL.
    short_circuit_ratio: float
    #: The power of the plant's generators and inverters over that of its loads.
    generation_share: float = 0


@dataclass(frozen=True)
class Limits:
    """Voltages in per cent of the fundamental, currents of the demand current, by order.

    An order that is left out has no limit.
    """

    #: The row of the standard that was taken, and why.
    basis: str
    voltage_pct: dict[int, float]
    thd_v_pct: float | None
    current_pct: dict[int, float] = field(default_factory=dict)
    tdd_pct: float | None = None
    #: The last order that THD and TDD count.
    last_order: int = 50
    #: Another table of currents. The plant may meet either one, but all of it.
    relaxed_current_pct: dict[int, float] = field(default_factory=dict)
    #: Reasons not to rely on these limits here. They are shown as warnings.
    caveats: tuple[str, ...] = ()
    #: What rests on one source, is superseded, or is left out. It is shown beside the limits.
    doubts: tuple[str, ...] = ()
    #: Where the standard's name in the results depends on the site.
    label: str = ""


@dataclass(frozen=True)
class Standard:
    """`limits` takes a study's `assessment`, which has the keys of `fields`, and the site."""

    key: str
    label: str
    #: Where the figures were read. None is from the standard's own text.
    source: str
    limits: Callable[[Json, Site], Limits]
    fields: tuple[Part, ...] = ()
    #: Currents are in per cent of the generation's rated current, and their total is called TRD.
    is_on_rated_current: bool = False


def by_kind_of_order(
    *,
    odd: tuple[float, ...],
    odd_tail: Callable[[int], float],
    triplen: tuple[float, ...],
    even: tuple[float, ...],
    even_tail: Callable[[int], float],
    last_order: int = 50,
) -> dict[int, float]:
    """Voltage levels by order, from a table laid out as the European standards print theirs.

    odd: the levels at orders 5, 7, 11, 13 and so on; `odd_tail` gives those of the higher orders.
    triplen: at 3, 9, 15 and so on; the last holds for all higher ones.
    even: at 2, 4, 6 and so on; `even_tail` gives the rest.
    """
    orders = range(2, last_order + 1)
    levels = {h: odd_tail(h) if h % 2 else even_tail(h) for h in orders}
    levels.update(zip((h for h in orders if h % 6 in (1, 5)), odd, strict=False))
    levels.update({h: triplen[min(h // 6, len(triplen) - 1)] for h in orders if h % 6 == 3})
    levels.update(zip(orders[::2], even, strict=False))
    return levels


def only_to_medium_voltage(kv: float) -> tuple[str, ...]:
    """The caveat on levels for low and medium voltage, if the bus is above that."""
    return (not_meant_for(kv),) if kv > 36 else ()


def not_meant_for(kv: float) -> str:
    return f"These levels are not meant for a bus at {kv:g} kV: choose another standard or bus."
