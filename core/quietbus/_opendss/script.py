"""Lines of an OpenDSS script. Of users' text only comments and plain names reach it."""

import cmath
import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from .._circuit.arrays import Complex, Orders, Real
from .._circuit.oneport import Component, OnePort
from .._circuit.spectra import Phasors

#: An object of the script, and the number of one of its terminals.
Terminal = tuple[str, int]

_NAME_LENGTH = 40
# OpenDSS inverts every impedance, so none may be 0 or infinite. These stand in, in ohms per kV².
_SHORT = 1e-7
_OPEN = 1e9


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
    """`kv` and `shift_deg` are by live bus, under the study's names."""

    def __init__(
        self,
        frequency_hz: float,
        orders: Iterable[int],
        kv: Mapping[str, float],
        shift_deg: Mapping[str, float],
    ) -> None:
        self.kv, self.shift_deg = kv, shift_deg
        self.frequency_hz = frequency_hz
        #: Where curves have their points: at the orders present, and enough others for a frequency scan.
        self.h: Real = np.array(sorted({1, 2, 3, 5, 7, 11, 17, 25, 35, 50, *orders}), dtype=float)
        self.lines: list[str] = []
        #: What the script leaves out or says in another way.
        self.notes: list[str] = []
        self.orders = Orders.harmonic(map(int, self.h), unbalanced_triplens=True, frequency_pu=1.0)
        self.buses = Names()
        #: OpenDSS's name for each live bus.
        self.bus = {bus: self.buses.new(bus) for bus in kv}
        self._has_circuit = False
        self._objects = Names(
            ["source", "default", "defaultload", "defaultgen", "defaultvsource", "linear", "pwm6", "dc6"]
        )
        self._nodes = itertools.count(4)

    def comment(self, text: str) -> None:
        self.lines.append(f"! {one_line(text)}")

    def note(self, text: str) -> None:
        if one_line(text) not in self.notes:
            self.notes.append(one_line(text))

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

    def star(self, bus: str, is_earthed: bool) -> str:
        """Where a shunt's three arms meet. A delta is written as its equivalent star."""
        return bus + f".{0 if is_earthed else self.spare_node()}" * 3

    def short_ohm(self, bus: str) -> float:
        return _SHORT * self.kv[bus] ** 2

    def open_ohm(self, bus: str) -> float:
        return _OPEN * self.kv[bus] ** 2

    def spectrum(self, name: str, phasors: Phasors) -> str:
        rows = dict(sorted({1: 0j, **phasors}.items()))
        return self.new(
            "Spectrum",
            f"{name} spectrum",
            NumHarm=len(rows),
            Harmonic=list(rows),
            pct_Mag=[abs(value) for value in rows.values()],
            Angle=[math.degrees(cmath.phase(value)) for value in rows.values()],
        )

    def voltage_source(self, name: str, **properties: object) -> str:
        """Gives the object's full name. The first one defines the circuit."""
        properties.update(Frequency=self.frequency_hz, ScanType="none")
        if self._has_circuit:
            return "Vsource." + self.new("Vsource", name, **properties)
        self._has_circuit = True
        self.command("New Circuit.quietbus", **properties)
        return "Vsource.source"

    def delivery(self, name: str, bus: str, kva: complex, voltage_v: complex, own_s: complex) -> None:
        """A fundamental current that delivers P + jQ at this voltage, and feeds an admittance beside it."""
        self.note(f"“{name}” is the current that delivers its power now. It will not follow a change.")
        self.fundamental_source(name, bus, (kva / (0.003 * voltage_v)).conjugate() + own_s * voltage_v)

    def fundamental_source(self, name: str, bus: str, current_a: complex) -> None:
        """A current into a bus, at the fundamental alone."""
        size = {"Amps": abs(current_a), "Angle": math.degrees(cmath.phase(current_a))}
        self.new("Isource", f"{name} output", bus1=bus, **size, Spectrum="defaultvsource")

    def line(
        self,
        name: str,
        bus: str,
        z_ohm: Complex,
        z0_z1: float,
        write: Callable[[str, dict[str, float]], Terminal],
    ) -> list[Terminal]:
        """A source or cable of `z_ohm` at each of `h` that feeds a bus. `write` takes its end and its ohms.

        Only a reactor's resistance can follow a curve, so with skin effect one carries all of it.
        """
        has_skin = bool(np.ptp(z_ohm.real))
        if not z_ohm[0]:
            self.note(
                f"“{name}” gets a tiny impedance in place of none, so OpenDSS gives its current only roughly."
            )
        elif has_skin and z0_z1 != 1:
            self.note(f"The zero-sequence resistance that Z0/Z1 adds to “{name}” has no skin effect.")
        moved = z_ohm[0].real if has_skin else 0
        z1, z0 = (k * z_ohm[0] - moved or 1j * self.short_ohm(bus) for k in (1, z0_z1))
        end = self.buses.new(f"{name} joint") if has_skin else self.bus[bus]
        last = write(end, {"R1": z1.real, "X1": z1.imag, "R0": z0.real, "X0": z0.imag})
        return [
            (self.reactor(f"{name} skin", z_ohm.real, bus1=end, bus2=self.bus[bus]), 2) if has_skin else last
        ]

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
