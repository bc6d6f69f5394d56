"""What capacitor banks and passive filters share."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, Self

from .._circuit import oneport
from .._circuit.arrays import Complex, Orders, Value
from .._circuit.filters import circuit, filter_ohms
from .._circuit.oneport import OnePort
from .._fields.shapes import Json
from ._base import Objection, Shunt, Site
from ._doubt import Plausible, Slip, Spread, Surroundings

if TYPE_CHECKING:
    from .._opendss.script import Script

# By the field that gives a bank's size: its unit, and those that it is confused with.
_KVAR = ("kvar", {"Mvar": 1000, "var": 0.001})
_SIZE_UNITS: dict[str, tuple[str, dict[str, float]]] = {
    "kvar": _KVAR,
    "capacitor_kvar": _KVAR,
    "c_uf": ("µF", {"mF": 1000, "F": 1e6, "nF": 0.001}),
    "xc_ohm": ("Ω", {"mΩ": 0.001}),
}


class Bank(Shunt):
    """`circuit` is that of its steps in service. Its values may be arrays of candidates."""

    is_bank = True
    has_star_point = True
    summary = (
        "q1_kvar current_rms_a duty.rms_voltage_pct duty.peak_voltage_pct duty.rms_current_pct duty.kvar_pct "
        "duty.kvar_by_order_pct duty.needed_kv"
    )

    spreads: ClassVar = dict.fromkeys(
        ("kvar", "capacitor_kvar"), Spread(0.75, 1.25, "Read the bank's nameplate.", moves_resonance=True)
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

    @property
    def ohms(self) -> dict[str, float]:
        """By label, its components in service at the fundamental. For a bank of one candidate."""
        return {part.label: float(part.ohm) for part in oneport.components(self.circuit)}

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        """A bank is at least a thousandth of what its bus could supply, and resonates above order 1.4."""
        fields, ohms = self.fields, self.ohms
        kvar = 1000 * self.kv**2 / ohms["C"] * fields["steps"] / fields.get("steps_on", fields["steps"])
        less, more = around.capacity_kva / 1000 / kvar, around.fault_kva / 2 / kvar
        rated = Plausible(self.kv / 2, 2 * self.kv, "kV", {"V": 0.001}, f"on a bus of {self.kv:g} kV")
        if slips := list(rated.check("rated_kv", fields.get("rated_kv", 0))):
            yield from slips
            return
        for key, (unit, units) in _SIZE_UNITS.items():
            if value := fields.get(key):
                low, high = (value / more, value / less) if key == "xc_ohm" else (value * less, value * more)
                yield from Plausible(low, high, unit, units, "for its bus").check(key, value)
        if "L" in ohms:
            yield from self._tuning_slips(order=(ohms["C"] / ohms["L"]) ** 0.5)

    def _tuning_slips(self, order: float) -> Iterator[Slip]:
        hz, lowest, highest = self.site.frequency_hz, 1.5, 60
        reactor = self.fields.get("l_mh", 0)
        plausible = {
            "order": Plausible(lowest, highest, "", {"Hz": 1 / hz}),
            "detuning_pct": Plausible(0.15, 100 / lowest**2, "%", {"per unit": 100}),
            "l_mh": Plausible(
                reactor * (order / highest) ** 2,
                reactor * (order / lowest) ** 2,
                "mH",
                {"H": 1000, "µH": 0.001},
                f"for its capacitor: it tunes to order {order:.3g}",
            ),
        }
        for key in plausible.keys() & self.fields.keys():
            yield from plausible[key].check(key, self.fields[key])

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
