"""The tables of docs/standards.md, read from the core's own limits."""

from collections.abc import Callable, Iterator

from quietbus._standards import capacitors
from quietbus._standards.limits import STANDARDS, Limits, limits

Table = Callable[[list[str], list[list[str]]], str]

_ORDERS = (2, 3, 4, 5, 6, 7, 9, 11, 13, 15, 17, 19, 23, 25, 35, 49)
_IEEE_VOLTAGES: dict[str, float] = {"to 1 kV": 1, "to 69 kV": 69, "to 161 kV": 161, "above": 230}
# By standard, a voltage in each of its rows. Any other standard has one row.
_VOLTAGES: dict[str, dict[str, float]] = {
    **dict.fromkeys(("ieee519-2022", "ieee519-2014", "ieee519-1992"), _IEEE_VOLTAGES),
    "iec61000-3-6": {"to 35 kV": 35, "above": 110},
    "g5-5": {"to 0.4 kV": 0.4, "to 25 kV": 25, "to 66 kV": 66, "to 230 kV": 230, "above": 400},
    "gbt14549": {f"{kv:g} kV": kv for kv in (0.38, 6, 10, 35, 66, 110, 220)},
}
_GB_BASE_MVA = (10, 100, 100, 250, 500, 750, 2000)
_IEEE_RATIOS = {"to 69 kV": (0, 20, 50, 100, 1000), "to 161 kV": (0, 20, 50, 100, 1000), "above": (0, 25, 50)}


def _at(key: str, kv: float, ratio: float = 0) -> Limits:
    return limits({"standard": key}, kv=kv, short_circuit_ratio=ratio)


def _row(name: str, total: float | None, by_order: dict[int, float]) -> list[str]:
    cells = (total, *(by_order.get(order) for order in _ORDERS))
    return [name, *("" if cell is None else f"{cell:.3g}" for cell in cells)]


def _current_rows(key: str) -> dict[str, Limits]:
    if key == "gbt14549":
        # At the row's base fault level and with IL = 100 A, a per cent is an ampere.
        return {
            f"{name}, {mva} MVA": _at(key, kv, 10 * mva / (3**0.5 * kv))
            for (name, kv), mva in zip(_VOLTAGES[key].items(), _GB_BASE_MVA, strict=True)
        }
    if key.startswith("ieee519"):
        return {
            f"{name}, Isc/IL from {ratio}": _at(key, _IEEE_VOLTAGES[name], ratio)
            for name, ratios in _IEEE_RATIOS.items()
            for ratio in ratios
        }
    return {"any": _at(key, 11)}


def blocks(table: Table) -> Iterator[str]:
    orders = list(map(str, _ORDERS))
    for key, standard in STANDARDS.items():
        if key == "custom":
            continue
        voltages = {name: _at(key, kv) for name, kv in _VOLTAGES.get(key, {"any": 11}).items()}
        currents = _current_rows(key)
        yield f"## `{key}`: {standard.label}"
        every = (*voltages.values(), *currents.values())
        doubts = dict.fromkeys(text for found in every for text in (*found.caveats, *found.doubts))
        yield "\n".join(f"- {line}" for line in (f"Read in: {standard.source}.", *doubts))
        if rows := [_row(name, x.thd_v_pct, x.voltage_pct) for name, x in voltages.items() if x.voltage_pct]:
            yield table(["Voltage, %", "THD", *orders], rows)
        if rows := [_row(name, x.tdd_pct, x.current_pct) for name, x in currents.items() if x.current_pct]:
            yield table([f"Current, {'A' if key == 'gbt14549' else '%'}", "Total", *orders], rows)
    yield "## Capacitors, % of the rating"
    duties = list(capacitors.IEEE_18.duty_pct)
    yield table(
        ["Standard", *(f"`{duty}`" for duty in duties), "Remark"],
        [
            [each.label, *(str(each.duty_pct.get(duty, "")) for duty in duties), each.doubt]
            for each in (capacitors.IEEE_18, capacitors.IEC_60831, capacitors.IEC_60871)
        ],
    )
