"""Numbers typed with a unit ("600 hp", "1.5 MVA", "480 V"), converted to the unit of their field."""

import math
import re
import unicodedata
from dataclasses import dataclass

from .._text import typed_number

KW_PER_HP = 0.7457
M_PER_FT = 0.3048
_M_PER_MILE = 5280 * M_PER_FT
_PER_LENGTH = {"km": 1, "m": 1000, "ft": 1000 / M_PER_FT, "kft": 1 / M_PER_FT, "1000ft": 1 / M_PER_FT}
_PER_LENGTH |= {"mi": 1000 / _M_PER_MILE, "mile": 1000 / _M_PER_MILE}
_OHMS = {"Ω": 1, "mΩ": 1e-3, "µΩ": 1e-6, "kΩ": 1e3}
_FARADS = {"µF": 1, "nF": 1e-3, "mF": 1e3, "pF": 1e-6, "F": 1e6}


def _per_length(units: dict[str, float]) -> dict[str, float]:
    return {f"{unit}/{per}": size * by for per, by in _PER_LENGTH.items() for unit, size in units.items()}


#: By what they measure: the units and their relative sizes, the usual ones first.
_KINDS: dict[str, dict[str, float]] = {
    "a voltage": {"kV": 1, "V": 1e-3},
    "a current": {"A": 1, "kA": 1e3},
    "an active power": {"kW": 1, "MW": 1e3, "hp": KW_PER_HP, "W": 1e-3},
    "an apparent power": {"kVA": 1, "MVA": 1e3, "VA": 1e-3},
    "a reactive power": {"kvar": 1, "Mvar": 1e3, "var": 1e-3},
    "a length": {"m": 1, "km": 1e3, "ft": M_PER_FT, "yd": 3 * M_PER_FT, "mi": _M_PER_MILE},
    "a cross-section": {"mm²": 1, "kcmil": math.pi / 4 * 0.0254**2 * 1000},
    "an impedance": _OHMS,
    "an impedance per length": _per_length(_OHMS),
    "an inductance": {"mH": 1, "µH": 1e-3, "H": 1e3},
    "a capacitance": _FARADS,
    "a capacitance per length": _per_length(_FARADS),
    "a frequency": {"Hz": 1, "kHz": 1e3},
    "a proportion": {"%": 1, "pu": 100},
    "an angle": {"°": 1, "rad": 180 / math.pi},
    "a temperature": {"°C": 1, "°F": 5 / 9},
    "a temperature rise": {"K": 1},
}
_SPELLINGS = {
    "V": "volt volts vac",
    "A": "amp amps",
    "W": "watt watts",
    "hp": "bhp horsepower",
    "kvar": "kvars",
    "Mvar": "mvars",
    "m": "metre metres meter meters",
    "ft": "feet foot '",
    "mi": "mile miles",
    "mm²": "sqmm mm^2",
    "kcmil": "mcm",
    "µF": "mfd",
    "%": "pct percent",
    "pu": "p.u. p.u",
    "°": "deg degrees",
    "°C": "c degc",
    "°F": "degf",
}
# A unit starts at the first letter that is not the "e" of an exponent.
_WITH_UNIT = re.compile(r"(.*?\d[.,]?(?:[eE][+-]?\d+)?)\s*((?:[^\W\d]|[%°º]).*|')", re.DOTALL)
_LONGEST = 60


def _folded(unit: str) -> str:
    """Case is ignored, as nobody here means milliwatts by "mw" or megahenries by "MH"."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold()
    return re.sub(r"ohms?", "ω", "".join(text.split())).replace("μ", "u")


_KIND_OF = {unit: kind for kind, units in _KINDS.items() for unit in units}
_UNITS = {_folded(unit): unit for unit in _KIND_OF}
_UNITS |= {_folded(word): unit for unit, words in _SPELLINGS.items() for word in words.split()}


@dataclass(frozen=True)
class WrongUnit:
    """Why a typed unit does not suit its field, and what to type."""

    problem: str
    remedy: str


def split_unit(text: str) -> tuple[str, str]:
    """The digits and the unit of "400kVAr". The unit is empty where there is none."""
    text = text.strip()
    if len(text) <= _LONGEST and typed_number(text) is None and (found := _WITH_UNIT.fullmatch(text)):
        return found[1], found[2]
    return text, ""


def _listed(unit: str) -> str:
    *others, last = list(dict.fromkeys([unit, *_KINDS.get(_KIND_OF.get(unit, ""), ())]))[:3]
    return f"{', '.join(others)} or {last}" if others else last


def converted(number: float, typed_unit: str, unit: str) -> float | WrongUnit:
    """`number`, which is in `typed_unit` as someone spelt it, in `unit` (empty for a plain number)."""
    if not typed_unit or _folded(typed_unit) == _folded(unit):
        return number
    if not unit:
        return WrongUnit("This number has no unit.", f"Write {number:g} alone.")
    given = _UNITS.get(_folded(typed_unit))
    if typed_unit == "MF" and _KIND_OF.get(unit) == "a capacitance":
        return WrongUnit("MF means µF on old nameplates, and mF elsewhere.", "Write µF or mF.")
    if (given, unit) == ("°C", "K"):
        return number
    if given is None:
        return WrongUnit("This unit is not known.", f"Enter it in {_listed(unit)}.")
    kind = _KIND_OF[given]
    if kind != _KIND_OF.get(unit):
        wanted = f", not {_KIND_OF[unit]}" if unit in _KIND_OF else ""
        return WrongUnit(f"{given} is {kind}{wanted}.", f"Enter it in {_listed(unit)}.")
    above_zero = number - 32 if given == "°F" else number
    # Twelve digits, so that 480 V is 0.48 kV and equals another bus's.
    return float(f"{above_zero * _KINDS[kind][given] / _KINDS[kind][unit]:.12g}")


def typed_quantity(text: str, unit: str) -> float | WrongUnit | None:
    """The number in `text`, in `unit`, typed with a unit or without. None where it has no number."""
    digits, typed_unit = split_unit(text)
    number = typed_number(digits)
    return None if number is None else converted(number, typed_unit, unit)
