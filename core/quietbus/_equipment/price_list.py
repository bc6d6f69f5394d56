"""The user's price list, from CSV into a study and back. A row is a part, or one of the study's rates."""

from dataclasses import dataclass, field

from .._errors import Finding, InputError, shown
from .._fields.shapes import Field, Json, Study, every_field
from .._fields.units import WrongUnit, converted, split_unit
from .._fields.values import Checker, Place, nearest
from .._study.catalogue_fields import ITEMS, MAX_STOCK_PARTS, STOCK_PART
from .._study.check import checked
from .._study.design_fields import PLACEHOLDER_CURRENCY, PRICES
from .._text import typed_number
from .exports import as_csv
from .price_table import Table, split_currency, table_of, with_plain_digits, words
from .words import figure, listed

_FIELDS = {item.key: item for item in every_field(STOCK_PART)}
_NUMBERS = [key for key, item in _FIELDS.items() if item.type in ("number", "integer")]
_RATES = {item.key: item for item in every_field(PRICES) if item.key != "currency"}
_DRIVE = ("kw", "current_a")
#: The ratings that tell which job a part suits. Of each inner tuple, one is enough.
_NEEDS: dict[str, tuple[tuple[str, ...], ...]] = {
    "capacitor": (("kv",), ("kvar",)),
    "reactor": (("l_mh",), ("current_a",)),
    "resistor": (("r_ohm",), ("kw",)),
    "contactor": (("current_a",),),
    "breaker": (("current_a",),),
    "fuse": (("current_a",),),
    "discharge_resistor": (("r_ohm",),),
    "controller": (("steps",),),
    "enclosure": (("current_a",),),
    "line_reactor": (("impedance_pct",), _DRIVE),
    "drive_filter": (_DRIVE,),
    "active_filter": (("current_a",),),
    "multipulse_drive": (("pulses",), ("kw",)),
    "low_harmonic_drive": (("kw",),),
    "phase_shifting_transformer": (("kva",),),
}
_ITEM_OF = {words(name): item for item in _NEEDS for name in (item, ITEMS[item])} | {
    "detuning reactor": "reactor",
    "detuned reactor": "reactor",
    "filter reactor": "reactor",
    "line choke": "line_reactor",
    "damping resistor": "resistor",
    "power factor controller": "controller",
}
_RATE_OF = {words(key): key for key in _RATES}
_NO_PRICE = {"", "na", "n a", "poa", "tbd", "tba", "on request", "null", "none"}
#: A voltage with no unit is in volts from here up.
_LEAST_VOLTS = 100
_MOST_FINDINGS = 20


@dataclass
class _Reader:
    name: str
    table: Table
    findings: list[Finding] = field(default_factory=list)
    currencies: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.mark = self.table.decimal_mark(_NUMBERS)

    def refuse(self, line: int, key: str, problem: str, remedy: str, value: str | None = None) -> None:
        self.findings.append(
            Finding(f"{self.name}, line {line}, {key}", problem, remedy, value and shown(value))
        )

    def number(self, line: int, row: list[str], key: str, definition: Field) -> float | None:
        """A cell's number in the field's unit, or None where it is empty or refused."""
        given = self.table.cell(row, key)
        text, unit = given, ""
        if key == "price":
            text, currency = split_currency(given)
            named = (currency, self.table.cell(row, "currency").upper(), self.table.columns[key].unit)
            self.currencies |= {split_currency(name)[1] or name: line for name in named if name}
        elif words(text) in _NO_PRICE:
            return None
        is_decimal = key != "price" and self.table.delimiter != ";"
        plain = with_plain_digits(text, self.mark, point_is_decimal=is_decimal)
        if plain is None:
            whole = text.replace(".", "").replace(",", "")
            self.refuse(
                line,
                key,
                "Its mark could be for thousands or decimals.",
                f"Write {whole}, or {text}0.",
                given,
            )
            return None
        if key != "price":
            plain, unit = split_unit(plain)
            unit = unit or self.table.columns[key].unit.replace("pct", "%")
        number: float | WrongUnit | None = typed_number(plain)
        if isinstance(number, float):
            unit = unit or ("V" if key == "kv" and number >= _LEAST_VOLTS else "")
            number = converted(number, unit, definition.unit)
        if isinstance(number, WrongUnit):
            self.refuse(line, key, number.problem, number.remedy, given)
            return None
        checker = Checker()
        value: float | None = checker.value(definition, given if number is None else number, Place())
        for finding in checker.findings:
            self.refuse(line, key, finding.problem, finding.remedy, given)
        return value

    def part(self, line: int, row: list[str], item: str) -> Json:
        before = len(self.findings)
        part: Json = {"item": item}
        for key, definition in _FIELDS.items():
            if key in _NUMBERS and (value := self.number(line, row, key, definition)) is not None:
                part[key] = value
            elif definition.type == "text" and (text := self.table.cell(row, key)):
                part[key] = text
        for keys in _NEEDS[item] if len(self.findings) == before else ():
            if not part.keys() & keys:
                problem = f"{ITEMS[item]}s are chosen by this rating, and it is missing."
                self.refuse(line, " or ".join(keys), problem, "Fill it in, in a column with that heading.")
        return part

    def currency(self) -> str | None:
        named = [name for name in self.currencies if name not in "$¥"] or list(self.currencies)
        if len(named) > 1:
            problem = f"The list is in both {named[0]} and {named[1]}."
            self.refuse(self.currencies[named[1]], "currency", problem, "Convert it to one currency.")
        return named[0] if named else None


def _lines(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 8} more" if len(numbers) > 8 else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"


def with_price_list(study: Study, name: str, data: bytes) -> tuple[Study, list[str]]:
    """A study with a CSV file's parts in place of its own, and with that file's rates and currency.

    Beside it are notes on what was taken and what was left out.
    """
    table = table_of(name, data)
    reader, parts = _Reader(name, table), []
    rates: dict[str, float | None] = {}
    unknown: dict[str, list[int]] = {}
    unpriced = []
    for line, row in table.rows:
        given = table.cell(row, "item")
        item = _ITEM_OF.get(words(given)) or _ITEM_OF.get(words(given).removesuffix("s"))
        rate = _RATE_OF.get(words(given))
        has_price = words(table.cell(row, "price")) not in _NO_PRICE
        # Two rates share their names with items: a row with no rating is the rate.
        is_rated = any(words(table.cell(row, key)) not in _NO_PRICE for key in _NUMBERS if key != "price")
        if rate and not (item and is_rated):
            rates |= {rate: reader.number(line, row, "price", _RATES[rate])} if has_price else {}
        elif item and has_price:
            parts.append(reader.part(line, row, item))
        elif item:
            unpriced += [line] if is_rated else []
        elif has_price:
            unknown.setdefault(given, []).append(line)
    currency = reader.currency()
    if reader.findings:
        raise InputError(reader.findings[:_MOST_FINDINGS])
    notes = [
        f"Left out {_lines(lines)}: {shown(given)} is not an item. {nearest(given, _NEEDS)}"
        for given, lines in list(unknown.items())[:5]
    ]
    notes += [f"Left out {len(unknown) - 5} more kinds of unknown item."] if len(unknown) > 5 else []
    notes += [f"Left out {_lines(unpriced)}, with no price."] if unpriced else []
    notes += [f"Columns not read: {', '.join(map(shown, table.unread[:8]))}."] if table.unread else []
    if not parts and not rates:
        raise InputError(
            Finding(name, " ".join(["It has no priced part or rate.", *notes]), "Fill in some prices.")
        )
    if len(parts) > MAX_STOCK_PARTS:
        problem = f"It has {len(parts)} parts, and a study holds {MAX_STOCK_PARTS}."
        raise InputError(Finding(name, problem, "Keep those for your voltages."))
    prices = {**study.get("prices", {}), **rates, **({"currency": currency} if currency else {})}
    study = {**study, "prices": prices} if prices else study
    study = {**study, "catalogue": {**study.get("catalogue", {}), "parts": parts}} if parts else study
    counts = [
        f"{len(found)} {what}{'s' * (len(found) != 1)}"
        for what, found in (("part", parts), ("rate", rates))
        if found
    ]
    taken = f"Took {listed(counts)}{f', in {currency}' if currency else ''}."
    return checked(study), [taken, *notes]


def price_list_csv(study: Study) -> str:
    """A study's parts and rates, to edit and read again. What has no price of the user's is left empty."""
    prices, parts = study.get("prices", {}), study.get("catalogue", {}).get("parts", [])
    rows = [*parts]
    for item, needs in _NEEDS.items():
        if not any(part["item"] == item for part in parts):
            wanted = listed(" or ".join(keys) for keys in needs)
            rows.append({"item": item, "description": f"A row for each size: give {wanted}"})
    for key, rate in _RATES.items():
        money = f"{PLACEHOLDER_CURRENCY} " * rate.unit.startswith(("per", "each"))
        usual = f"placeholder: {figure(rate.default)} {money}{rate.unit}".strip()
        rows.append({"item": key, "description": f"{rate.label} ({usual})", "price": prices.get(key, "")})
    keys = [*_FIELDS, "currency"]
    currency = {"currency": prices.get("currency", "")}
    return as_csv([keys, *([(row | currency).get(key, "") for key in keys] for row in rows)])
