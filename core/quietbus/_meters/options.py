"""Checking what the caller asks for, before any file is read."""

import codecs
from collections.abc import Iterator

from quietbus._errors import Finding, InputError, shown
from quietbus._meters.headings import ORDER_ROLE, ROLES
from quietbus._meters.model import MAX_ORDER, Options
from quietbus._meters.summary import STATISTICS, Selection

CHOICES = {
    "unit": ("A", "V", "%"),
    "decimal": ("comma", "point"),
    "dates": ("day-first", "month-first"),
    "angle_unit": ("deg", "rad"),
    "statistic": STATISTICS,
}
_RANGES = {
    "frequency_hz": (10, 1000),
    "sample_rate_hz": (100, 1e10),
    "record": (1, 1e6),
    "current_ratio": (1e-6, 1e7),
    "voltage_ratio": (1e-6, 1e7),
}


def check(*given: Options | Selection) -> None:
    findings = [
        finding for each in given for name, value in vars(each).items() for finding in _findings(name, value)
    ]
    if findings:
        raise InputError(findings)


def _findings(name: str, value: object) -> Iterator[Finding]:
    if value is None:
        return
    if name in CHOICES and value not in CHOICES[name]:
        yield Finding(
            name, "This is not one of the choices.", f"Use {', '.join(CHOICES[name])}.", shown(value)
        )
    if name in _RANGES:
        low, high = _RANGES[name]
        if not (isinstance(value, int | float) and low <= value <= high):
            yield Finding(
                name,
                "This is out of range.",
                f"Give a number from {low:g} to {high:g}.",
                shown(value),
                (name,),
            )
    if name == "encoding" and not _is_text_encoding(str(value)):
        yield Finding(name, "This encoding is unknown.", "Use a name such as utf-8 or cp1252.", shown(value))
    if isinstance(value, dict):
        for key, role in value.items():
            order = ORDER_ROLE.fullmatch(str(role))
            if role not in ROLES and not (order and int(order[1]) <= MAX_ORDER):
                remedy = f"Use {', '.join(ROLES)}, or an order such as h5."
                yield Finding(f"columns.{key}", "This is not a column's role.", remedy, shown(role))


def _is_text_encoding(name: str) -> bool:
    try:
        b"\xff\xff\xff\xff".decode(codecs.lookup(name).name, "replace")
    except (LookupError, ValueError):
        return False
    return True
