"""A linear load: motors fed straight from the mains, heaters, lighting."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._circuit.arrays import Complex, Orders
from .._circuit.filters import referral
from .._circuit.impedances import base_ohm, lagging_kvar, power_admittance, series_admittance
from .._circuit.oneport import Component, parallel, series
from .._fields.common import BUS, CONNECTION, R_OHM, REFERRED_TO_KV, X_OHM
from .._fields.shapes import LARGEST, Field, Json, OneOf, Switch, Way, either, optional
from . import _symbols
from ._base import Objection, Shunt, Spot
from ._doubt import Plausible, Slip, Spread, Surroundings, load_slips
from ._shared import DPF, KW, LOAD_SPREAD, NAMEPLATE, SHORT_CIRCUIT

if TYPE_CHECKING:
    from .._opendss.script import Script

_MODEL = Switch(
    Field(
        "model",
        "Model",
        "How it behaves at harmonics. Parallel damps a resonance most.",
        "choice",
        choices={
            "motor": "Induction motors",
            "series": "R and X in series",
            "parallel": "R and X in parallel",
        },
        example="motor",
    ),
    {
        "motor": (
            optional("motor_kva", "Running motors' rating", "Empty: the load's own kVA.", unit="kVA"),
            optional("locked_rotor_ratio", "Starting current", "Over rated current.", 6, low=1, high=20),
            optional("locked_rotor_pf", "Starting power factor", "cos φ at standstill.", 0.2, low=0, high=1),
        )
    },
)
_KVAR = Field("kvar", "Reactive power", "Positive when lagging.", unit="kvar", low=-LARGEST, example=200)


class Load(Shunt):
    type = "load"
    label = "Linear load"
    rank = 30
    symbol = "M0 0V20M-8 20h16l-8 15z"
    variants = (({"model": "motor"}, _symbols.MACHINE + "M-6 25V15l6 7l6-7V25"),)
    indices = ("power",)
    spreads: ClassVar = {
        "kw": LOAD_SPREAD,
        "dpf": Spread(0.75, 0.9, "Read the power factor from a bill or a meter.", is_factor=False),
    }
    parts = (
        BUS,
        OneOf(
            "Given as",
            (
                Way("Power", (KW, either("Reactive part", DPF, _KVAR), _MODEL, NAMEPLATE)),
                Way("Ohms in series", (R_OHM, replace(X_OHM, low=-LARGEST))),
            ),
        ),
        CONNECTION,
        REFERRED_TO_KV,
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"kw": spot.share_kva(0.2)}

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        if fields.get("r_ohm") == 0 == fields.get("x_ohm"):
            yield SHORT_CIRCUIT

    @classmethod
    def at_load(cls, element: Json, share: float) -> Json:
        factors = {"kw": share, "kvar": share, "motor_kva": share, "r_ohm": 1 / share, "x_ohm": 1 / share}
        return {
            **element,
            **{key: element[key] * factor for key, factor in factors.items() if key in element},
        }

    @property
    def carries_zero_sequence(self) -> bool:
        """A motor's star point is never earthed."""
        return super().carries_zero_sequence and self.fields.get("model") != "motor"

    @property
    def holds_power(self) -> bool:
        return self.site.load_flow and "kw" in self.fields

    @property
    def load_kw(self) -> float:
        fields = self.fields
        if "kw" in fields:
            return float(fields["kw"])
        return (
            1000
            * self.kv**2
            * (1 / complex(fields["r_ohm"], fields["x_ohm"])).real
            / float(referral(fields, self.kv))
        )

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        # One that stands for machines idling, or for reactive power alone, may draw next to no kW.
        kw = self.fields.get("kw", 0)
        if kw and max(self.fields.get("motor_kva", 0), abs(self._kvar)) < 2000 * kw:
            yield from load_slips("kw", kw, around)
        if "kvar" in self.fields:
            plausible = Plausible(0, around.fault_kva / 2, "kvar", {"var": 0.001}, "for its bus")
            yield from plausible.check("kvar", max(self._kvar, 0))

    @property
    def _kvar(self) -> float:
        fields = self.fields
        return float(fields["kvar"]) if "kvar" in fields else lagging_kvar(fields["kw"], fields["dpf"])

    def admittance(self, orders: Orders) -> Complex:
        return self._in_sequence(self._admittance(orders), orders)

    def _admittance(self, orders: Orders) -> Complex:
        """To harmonics a motor's slip is near 1, so it shows its locked-rotor impedance:

        Z(h) = V²/(S·k) × (√h·cos φ + jh·sin φ), with starting current k and starting power factor cos φ.
        """
        fields, h, scale = self.fields, orders.h, self.voltage_scale
        if "r_ohm" in fields:
            return series_admittance(complex(fields["r_ohm"], fields["x_ohm"]) * referral(fields, self.kv), h)
        kw, kvar = fields["kw"], self._kvar
        y = power_admittance(kw, kvar, self.kv)
        if y == 0:
            return np.zeros_like(h, dtype=complex)
        if fields["model"] == "parallel":
            return np.asarray((y.real + 1j * y.imag * (1 / h if kvar > 0 else h)) * scale, dtype=complex)
        running = series_admittance(1 / y, h) * scale
        if fields["model"] == "series":
            return running
        starting_kva = fields.get("motor_kva", math.hypot(kw, kvar)) * fields["locked_rotor_ratio"]
        pf = fields["locked_rotor_pf"]
        locked = base_ohm(self.kv, starting_kva) * (pf * np.sqrt(h) + 1j * h * math.sqrt(1 - pf**2))
        return np.where(orders.is_fundamental, running, (1.0 if "motor_kva" in fields else scale) / locked)

    def equivalents(self) -> Json:
        fields = self.fields
        squared_v = 1000 * self.kv**2 / referral(fields, self.kv)
        if "r_ohm" in fields:
            power = squared_v / complex(fields["r_ohm"], -fields["x_ohm"])
        else:
            power = complex(fields["kw"], self._kvar)
        z = squared_v / power.conjugate()
        found = {"kw": power.real, "kvar": power.imag, "r_ohm": z.real, "x_ohm": z.imag}
        return {**found, "model": fields.get("model", "series"), "dpf": power.real / abs(power)}

    def to_opendss(self, script: "Script") -> None:
        """As impedances, since OpenDSS's own load has another model at harmonics."""
        y, model = self.admittance(script.orders)[:, 0], self.fields.get("model", "series")
        if y[0] == 0:
            return
        z, bus = 1 / y, script.bus[self.bus]
        star = script.star(bus, self.carries_zero_sequence)
        if model == "parallel":
            r_ohm, x_ohm = (1 / part if part else 0.0 for part in (y[0].real, -y[0].imag))
        elif model == "motor" or z[0].imag >= 0:
            script.reactor(self.name, z.real, z.imag / script.h, bus1=bus, bus2=star)
            return
        else:
            r_ohm, x_ohm = z[0].real, z[0].imag
        reactive = Component("L", "L", x_ohm) if x_ohm > 0 else Component("C", "C", -x_ohm)
        parts = (part for part in (Component("R", "R", r_ohm), reactive) if part.ohm)
        script.one_port(self.name, (parallel if model == "parallel" else series)(*parts), bus, star)
