"""Lines of an OpenDSS script. Of users' text only comments and plain names reach it."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from .._circuit.arrays import Real
from .._circuit.oneport import Component, OnePort

_NAME_LENGTH = 40


def one_line(text: str) -> str:
    """A comment ends with its line, so text with no line break or control character cannot leave it."""
    return "".join(c if c.isprintable() else " " for c in text)


def number(value: float) -> str:
    return f"{value + 0.0:.12g}"


def _written(value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{' '.join(map(_written, value))}]"
    return number(value) if isinstance(value, int | float) else str(value)


class Names:
    """Names of ASCII letters, digits and underscores that differ even to OpenDSS, which ignores case."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._taken = set(reserved)

    def new(self, wanted: str) -> str:
        letters = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode().lower()
        stem = re.sub(r"[^a-z0-9]+", "_", letters)[:_NAME_LENGTH].strip("_") or "unnamed"
        choices = itertools.chain([stem], (f"{stem}_{count}" for count in itertools.count(2)))
        name = next(choice for choice in choices if choice not in self._taken)
        self._taken.add(name)
        return name


class Script:
    def __init__(self, frequency_hz: float, orders: Iterable[int]) -> None:
        self.frequency_hz = frequency_hz
        #: Where curves have their points: at the orders present, and enough others for a frequency scan.
        self.h: Real = np.array(sorted({1, 2, 3, 5, 7, 11, 17, 25, 35, 50, *orders}), dtype=float)
        self.lines: list[str] = []
        self.buses = Names()
        self._objects = Names(
            ["source", "default", "defaultload", "defaultgen", "defaultvsource", "linear", "pwm6", "dc6"]
        )
        self._nodes = itertools.count(4)

    def comment(self, text: str) -> None:
        self.lines.append(f"! {one_line(text)}")

    def heading(self, text: str) -> None:
        self.lines.append("")
        self.comment(text)

    def command(self, words: str, **properties: object) -> None:
        """A property whose name starts with `pct_` is written with OpenDSS's per cent sign."""
        given = (f"{re.sub('^pct_', '%', key)}={_written(value)}" for key, value in properties.items())
        self.lines.append(" ".join([words, *given]))

    def new(self, kind: str, wanted: str, **properties: object) -> str:
        """Defines an object, and gives the name that it got."""
        name = self._objects.new(wanted)
        self.command(f"New {kind}.{name}", **properties)
        return name

    def spare_node(self) -> int:
        """A node beyond a bus's three phases, for a star point."""
        return next(self._nodes)

    def reactor(self, name: str, r_ohm: Real, x_ohm: Real | float = 0.0, **ends: object) -> str:
        """R, and X over the order, at each of `h`. What varies becomes a curve, in ohms, on a value of 1."""
        values: dict[str, object] = {}
        for key, curve, ohms in (("R", "RCurve", r_ohm), ("X", "LCurve", x_ohm * np.ones_like(self.h))):
            if np.allclose(ohms, ohms[0], rtol=1e-12, atol=0):
                values[key] = ohms[0]
            else:
                points = {"npts": len(ohms), "xarray": self.h * self.frequency_hz, "yarray": ohms}
                values.update({key: 1, curve: self.new("XYCurve", f"{name} {key}", **points)})
        return "Reactor." + self.new("Reactor", name, **ends, **values)

    def one_port(self, name: str, port: OnePort, bus1: str, bus2: str) -> list[str]:
        """A tree of R, L and C between two buses. Gives the objects whose second terminal is at `bus2`."""
        if isinstance(port, Component):
            name, ohm = f"{name} {port.label}", float(port.ohm)
            if port.kind == "C":
                cuf = 1e6 / (math.tau * self.frequency_hz * ohm)
                return ["Capacitor." + self.new("Capacitor", name, bus1=bus1, bus2=bus2, cuf=cuf)]
            r_ohm, x_ohm = (ohm, 0) if port.kind == "R" else (0, ohm)
            return ["Reactor." + self.new("Reactor", name, bus1=bus1, bus2=bus2, R=r_ohm, X=x_ohm)]
        if port.kind == "parallel":
            return [last for item in port.items for last in self.one_port(name, item, bus1, bus2)]
        for item in port.items[:-1]:
            joint = self.buses.new(f"{name} joint")
            self.one_port(name, item, bus1, joint)
            bus1 = joint
        return self.one_port(name, port.items[-1], bus1, bus2)
