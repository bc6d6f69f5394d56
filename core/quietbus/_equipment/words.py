"""Numbers and lists as a sentence gives them."""

import math
from collections.abc import Iterable


def significant(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def figure(value: float, digits: int = 3) -> str:
    """So many significant digits, and all the whole ones; no trailing zeros."""
    if not math.isfinite(value):
        return "undefined"
    if abs(value) >= 10 ** (digits - 1) * 10:
        text = f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}" if abs(value) >= 1e4 else "")
    else:
        text = f"{significant(value, digits) + 0.0:g}"
    return text.replace("-", "−", int(value < 0))


def rounded_up(value: float, digits: int = 3) -> str:
    """A rating to order by: so many significant digits, and never less than the value."""
    if not 0 < value < math.inf:
        return figure(value)
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return figure(unit * math.ceil(value / unit - 1e-9), digits)


def told_apart(value: float, bound: float, unit: str) -> str:
    """Such as "7.02 % against 7 %", with as many digits as it takes to see the difference."""
    digits = next((d for d in range(3, 7) if figure(value, d) != figure(bound, d)), 3)
    unit = f"\N{NO-BREAK SPACE}{unit}" if unit else ""
    return f"{figure(value, digits)}{unit} against {figure(bound, 4)}{unit}"


def voltage(kv: float) -> str:
    return f"{figure(1000 * kv, 4)} V" if kv <= 1 else f"{figure(kv, 4)} kV"


def listed(items: Iterable[str]) -> str:
    *rest, last = items
    return f"{', '.join(rest)} and {last}" if rest else last


def named(names: Iterable[str]) -> str:
    return listed(f"“{name}”" for name in names)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
