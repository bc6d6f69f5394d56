"""What capacitor banks and passive filters share."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from .._circuit import oneport
from .._circuit.arrays import Complex, Orders, Value
from .._circuit.filters import circuit, filter_ohms
from .._circuit.oneport import OnePort
from .._fields.shapes import Json
from ._base import Objection, Shunt, Site

if TYPE_CHECKING:
    from .._opendss.script import Script


class Bank(Shunt):
    """`circuit` is that of its steps in service. Its values may be arrays of candidates."""

    is_bank = True
    has_star_point = True
    summary = (
        "q1_kvar current_rms_a duty.rms_voltage_pct duty.peak_voltage_pct duty.rms_current_pct duty.kvar_pct "
        "duty.kvar_by_order_pct duty.needed_kv"
    )

    circuit: OnePort

    def __init__(self, fields: Json, site: Site) -> None:
        super().__init__(fields, site)
        as_filter = self.as_filter(fields)
        self.topology: str = as_filter["topology"]
        whole = circuit(self.topology, filter_ohms(as_filter, self.kv, site.frequency_hz))
        off = fields["steps"] / fields.get("steps_on", fields["steps"])
        self.circuit = whole if off == 1 else oneport.scaled(whole, r=off, xl=off, xc=off)

    @classmethod
    def as_filter(cls, element: Json) -> Json:
        """The same bank in the fields of a filter."""
        return element

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        if fields.get("steps_on", 0) > fields["steps"]:
            problem = f"The bank has {fields['steps']} in all."
            yield "steps_on", problem, "Switch on fewer, or give it more steps."

    def drifted(self, c_pct: Value, l_pct: Value) -> Self:
        """The same bank with its capacitances and inductances off by so many per cent."""
        return self.changed(circuit=oneport.drifted(self.circuit, c_pct=c_pct, l_pct=l_pct))

    def admittance(self, orders: Orders) -> Complex:
        return self._in_sequence(1 / oneport.impedance(self.circuit, orders.h), orders)

    def to_opendss(self, script: "Script") -> None:
        bus, parts = script.bus[self.bus], list(oneport.components(self.circuit))
        if len(parts) > 1:
            script.one_port(self.name, self.circuit, bus, script.star(bus, self.carries_zero_sequence))
            return
        is_delta = self.fields["connection"] == "delta"
        ends = {"conn": "delta"} if is_delta else {"bus2": script.star(bus, self.carries_zero_sequence)}
        script.new(
            "Capacitor", self.name, bus1=bus, **ends, kV=self.kv, kvar=1000 * self.kv**2 / parts[0].ohm
        )
