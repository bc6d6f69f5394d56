"""A line of a bill of materials, and its ratings."""

from collections.abc import Iterable
from typing import TypedDict

from .._study.catalogue_fields import ITEMS
from .catalogue import LOW_VOLTAGE_KV
from .prices import Quote


class BillRating(TypedDict):
    """One figure of a part. `state` is the operating state that decides it, or empty for a nameplate."""

    key: str
    label: str
    value: float
    unit: str
    rule: str
    state: str


class BillLine(TypedDict):
    """So many equal parts. `price` is of one, and `price_key` is the field of `prices` for its kind."""

    item: str
    name: str
    #: The `id` and `remedy` of its group.
    group: str
    remedy: str
    quantity: int
    rating: str
    price: float
    total: float
    price_key: str
    placeholder_price: bool
    part_number: str
    ratings: list[BillRating]


class BillGroup(TypedDict):
    """The equipment that some lines make up. `steps` is 1 for all but a bank of equal steps."""

    id: str
    bus: str
    remedy: str
    text: str
    steps: int
    loss_kw: float


def lines_of(group: BillGroup, lines: Iterable[BillLine]) -> list[BillLine]:
    return [line for line in lines if (line["group"], line["remedy"]) == (group["id"], group["remedy"])]


def rated(key: str, label: str, value: float, unit: str, rule: str = "", state: str = "") -> BillRating:
    """A rating. Voltages up to 1 kV are given in volts."""
    if unit == "kV" and value <= LOW_VOLTAGE_KV:
        value, unit = 1000 * value, "V"
    return {"key": key, "label": label, "value": float(value), "unit": unit, "rule": rule, "state": state}


def line(
    item: str,
    group: str,
    quantity: int,
    rating: str,
    quote: Quote | None,
    ratings: Iterable[BillRating],
    name: str = "",
) -> BillLine:
    """A line. Without a quote its cost is part of another line's."""
    part = (quote and quote.part) or {}
    price = round(quote.price, 2) if quote else 0.0
    return {
        "item": item,
        "name": name or ITEMS[item],
        "group": group,
        "remedy": "",
        "quantity": quantity,
        "rating": f"{rating} ({part['description']})" if part.get("description") else rating,
        "price": price,
        "total": round(quantity * price, 2),
        "price_key": quote.key if quote else "",
        "placeholder_price": bool(quote and quote.is_placeholder),
        "part_number": part.get("part_number", ""),
        "ratings": list(ratings),
    }
