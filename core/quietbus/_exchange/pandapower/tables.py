"""The tables of a file that `pandapower.to_json` wrote.

The file names a Python module and class for each object. Those names are only compared: nothing is imported.
"""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..._errors import Finding, InputError, shown
from ..._text import unicode_encoding
from ..interview import Interview

MAX_NETWORK_BYTES = 20_000_000
_WRITE_AGAIN = "Write it again with pandapower.to_json(net, file), in pandapower 2 or later."


def _unwrapped(value: object) -> object:
    """A numpy scalar is written as an object around its value."""
    return value["_object"] if isinstance(value, dict) and "_object" in value else value


@dataclass(frozen=True)
class Row:
    """One row of a table. A missing column, null and NaN all count as no value."""

    file: str
    table: str
    index: int
    values: Mapping[str, object]

    @property
    def id(self) -> str:
        return f"{self.table}{self.index}"

    def refusal(self, key: str, problem: str, remedy: str = "Correct it in pandapower.") -> InputError:
        value = self.values.get(key)
        where = f"{self.file}, {self.table} {self.index}, {key}"
        return InputError(Finding(where, problem, remedy, None if value is None else shown(value)))

    def optional(self, key: str) -> float | None:
        value = _unwrapped(self.values.get(key))
        if value is None:
            return None
        try:
            number = float(value) if isinstance(value, int | float | str) else math.inf
        except (ValueError, OverflowError):
            number = math.inf
        if abs(number) > 1e15:
            raise self.refusal(key, "This is not a usable number.")
        return None if math.isnan(number) else number

    def number(self, key: str, default: float | None = None) -> float:
        value = self.optional(key)
        if value is None and default is None:
            raise self.refusal(key, "The value is missing.")
        return (default or 0) if value is None else value

    def positive(self, key: str, default: float | None = None) -> float:
        if (value := self.number(key, default)) < 1e-12:
            raise self.refusal(key, "It must be above 0.")
        return value

    def flag(self, key: str, default: bool = True) -> bool:
        value = _unwrapped(self.values.get(key))
        known = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
        if value is not None and str(value).lower() not in (*known, "nan"):
            raise self.refusal(key, "This is neither true nor false.")
        return known.get(str(value).lower(), default)

    def text(self, key: str) -> str:
        value = self.values.get(key)
        return value if isinstance(value, str) else ""


class Net:
    """A network's tables by name, each parsed when it is asked for."""

    def __init__(self, data: bytes, interview: Interview) -> None:
        self.interview = interview
        if len(data) > MAX_NETWORK_BYTES:
            raise too_large(interview)
        whole = self._parsed(data.decode(unicode_encoding(data) or "utf-8", "replace").rstrip("\x1a\0"))
        if not isinstance(whole, dict) or whole.get("_class") != "pandapowerNet":
            is_study = isinstance(whole, dict) and whole.get("format") == "quietbus-study"
            remedy = "It is a study already: open it." if is_study else _WRITE_AGAIN
            raise interview.refusal("This JSON file is not a pandapower network.", remedy)
        content = self._parsed(whole.get("_object"))
        if not isinstance(content, dict):
            raise self._damaged("It has no tables.")
        self.content: dict[str, object] = content
        self.settings = Row(interview.name, "net", 0, content)

    def _damaged(self, problem: str) -> InputError:
        return self.interview.refusal(f"The network cannot be read. {problem}", _WRITE_AGAIN)

    def _parsed(self, value: object) -> object:
        try:
            return json.loads(value) if isinstance(value, str) else value
        except json.JSONDecodeError as error:
            raise self._damaged(
                f"It is not valid JSON at line {error.lineno}, column {error.colno}."
            ) from None
        except (RecursionError, ValueError):
            raise self._damaged("It is not valid JSON.") from None

    def table_names(self) -> list[str]:
        return [
            name
            for name, table in self.content.items()
            if isinstance(table, dict) and table.get("_class") in ("DataFrame", "GeoDataFrame")
        ]

    def rows(self, name: str) -> Iterator[Row]:
        if name not in self.content:
            return
        table = self._parsed(_unwrapped(self.content[name]))
        try:
            assert isinstance(table, dict)
            if "data" in table and "columns" in table:
                values = (dict(zip(table["columns"], row, strict=True)) for row in table["data"])
                by_index = list(zip(table["index"], values, strict=True))
            else:
                indices = dict.fromkeys(index for column in table.values() for index in column)
                by_index = [(at, {key: column.get(at) for key, column in table.items()}) for at in indices]
            rows = [Row(self.interview.name, name, int(index), row) for index, row in by_index]
        except (AssertionError, AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise self._damaged(f"The table {shown(name)} is damaged.") from None
        if len({row.index for row in rows}) < len(rows):
            raise self._damaged(f"The table {shown(name)} has an index twice.")
        yield from rows


def too_large(interview: Interview) -> InputError:
    return interview.refusal(
        f"A network's file may have {MAX_NETWORK_BYTES // 10**6} MB.",
        "Save the part that is to be studied, without results or time series.",
    )
