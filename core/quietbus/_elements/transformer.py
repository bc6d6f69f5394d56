"""A two-winding transformer, with its vector group and its tap."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._circuit.arrays import SQRT3, Complex, Orders, Real
from .._circuit.impedances import Windings, base_ohm, split_ohm
from .._circuit.typical_transformers import (
    ANSI_SIZES_KVA,
    IEC_SIZES_KVA,
    transformer_kva_for,
    typical_transformer,
)
from .._fields.common import FROM, KV, KVA, R_OHM, TO, X_OHM, X_R, Z0_Z1, Z_PCT
from .._fields.shapes import Field, Json, OneOf, Switch, Way, either, optional
from . import _symbols
from ._base import Objection, Series, Spot, TwoPort
from ._doubt import KVA_SLIPS, MOST_AMPERES, Plausible, Slip, Spread, Surroundings, per_cent

if TYPE_CHECKING:
    from .._opendss.script import Script, Terminal

# By vector group: the `from` winding, the `to` winding and the clock number. IEC 60076-1: like windings give
# even clock numbers; a star against a delta or a zigzag gives odd ones.
# ZNzn is left out: each of its windings would carry its own triplens, and the model has one winding current.
VECTOR_GROUPS = {
    f"{first}{second}{clock}": (first, second.upper(), clock)
    for first in ("D", "YN", "Y", "ZN", "Z")
    for second in ("yn", "y", "d", "zn", "z")
    for clock in range(12)
    if clock % 2 == (first.startswith("Y") != second.startswith("y")) and (first, second) != ("ZN", "zn")
}
_VECTOR_GROUP = optional(
    "vector_group",
    "Vector group",
    "Capitals are the from bus's winding. A delta keeps triplens behind it.",
    "YNyn0",
    type="choice",
    choices={group: group for group in VECTOR_GROUPS},
    example="Dyn11",
    advanced=False,
)
_NAMEPLATE = (
    Z_PCT,
    either(
        "Resistance from",
        replace(X_R, example=6),
        Field("load_loss_kw", "Load loss", "At rated current, from the test report.", unit="kW", example=10),
    ),
    Field(
        "eddy_pu", "Eddy loss", "Winding eddy loss over I²R loss.", unit="pu", low=0, high=10, example=0.08
    ),
)
_OHMS = (
    replace(R_OHM, key="r_dc_ohm", label="DC resistance", help="Seen from the from bus.", low=1e-9),
    replace(R_OHM, key="r_eddy_ohm", label="Eddy resistance", help="At the fundamental; it grows with h²."),
    X_OHM,
)
_WINDING_KV = replace(KV, required=False, advanced=True, example=None)
_HOT_SPOT = optional(
    "hot_spot_rise_k", "Rated hot-spot rise", "Over ambient, at rated load.", unit="K", low=1, high=250
)
_COOLING = Switch(
    optional(
        "cooling",
        "Insulation",
        "It decides the derating and temperature formulas.",
        "dry",
        type="choice",
        choices={"dry": "Dry", "liquid": "Liquid"},
        advanced=False,
    ),
    {
        "dry": (replace(_HOT_SPOT, default=125),),
        "liquid": (
            replace(_HOT_SPOT, default=80),
            optional("top_oil_rise_k", "Rated top-oil rise", "Over ambient.", 65, unit="K", low=1, high=150),
        ),
    },
)


def _preset(kva: float, frequency_hz: float, cooling: str) -> Json:
    typical = typical_transformer(kva, frequency_hz, cooling)
    return {"kva": kva, **typical, "assumed": [key for key in typical if key != "cooling"]}


_PRESETS = {
    f"{kva} kVA, {insulation}, {standard}": _preset(kva, frequency_hz, cooling)
    for standard, frequency_hz, sizes in (("IEC", 50, IEC_SIZES_KVA), ("ANSI", 60, ANSI_SIZES_KVA))
    for cooling, insulation in (("dry", "dry"), ("liquid", "in oil"))
    for kva in sizes
    if 225 <= kva <= 5000
}


class Transformer(Series):
    type = "transformer"
    label = "Transformer"
    rank = 10
    symbol = _symbols.circle(12, 12) + _symbols.circle(28, 12)
    changes_voltage = True
    presets = _PRESETS
    indices = ("loss", "transformer")
    summary = "f_hl k_rating derating_pct loading_pct thermal_loading_pct total_loss_kw hot_spot_c"
    plausible: ClassVar = {"z_pct": per_cent(0.5, 30), "eddy_pu": Plausible(0, 0.9, "pu", {"%": 0.01})}
    spreads: ClassVar = {
        "kva": Spread(0.63, 1.6, "Read the transformer's rating from its nameplate.", moves_resonance=True),
        "z_pct": Spread(
            0.75, 1.25, "Read the transformer's impedance from its nameplate.", moves_resonance=True
        ),
        "eddy_pu": Spread(0.5, 2, "Ask the transformer's maker for its eddy loss."),
    }
    parts = (
        FROM,
        TO,
        KVA,
        OneOf("Given as", (Way("Nameplate", _NAMEPLATE), Way("Ohms", _OHMS))),
        _VECTOR_GROUP,
        _COOLING,
        *(
            replace(
                _WINDING_KV,
                key=f"{end}_kv",
                label=f"Rated voltage, {end} side",
                help="On the nameplate, line to line. Empty: the bus's.",
            )
            for end in ("from", "to")
        ),
        optional(
            "tap_pct",
            "Tap",
            "Turns added to the from winding. A positive tap lowers the voltage on the to side.",
            0,
            unit="%",
            low=-50,
            high=50,
        ),
        optional(
            "stray_pu", "Other stray loss", "Over I²R loss, at rated load.", 0, unit="pu", low=0, high=10
        ),
        optional("no_load_kw", "No-load loss", "Counted in losses and oil temperature.", 0, unit="kW", low=0),
        optional("ambient_c", "Ambient", "Average air temperature.", 30, unit="°C", low=-60, high=80),
        Z0_Z1,
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        kva = transformer_kva_for(spot.load_kva, spot.frequency_hz)
        values: Json = {"kva": kva, **typical_transformer(kva, spot.frequency_hz)}
        if spot.shift_deg is not None:
            clock = round(-spot.shift_deg / 30) % 12
            values["vector_group"] = f"Dyn{clock}" if clock % 2 else f"YNyn{clock}"
        return values

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        if {"load_loss_kw", "kva", "z_pct"} <= fields.keys():
            most_kw = fields["kva"] * fields["z_pct"] / 100
            if fields["load_loss_kw"] >= most_kw:
                problem = "This loss needs more resistance than the whole impedance."
                yield "load_loss_kw", problem, f"Enter it in kW, below {most_kw:g}."
        if fields["cooling"] == "liquid" and fields["hot_spot_rise_k"] <= fields["top_oil_rise_k"]:
            problem = "The hot spot cannot be cooler than the oil."
            yield "hot_spot_rise_k", problem, "Enter its rise over ambient, not over the oil."

    @classmethod
    def shift_deg(cls, element: Json) -> float:
        """The `to` side lags by 30° for each hour of the vector group."""
        return -30.0 * VECTOR_GROUPS[element.get("vector_group", _VECTOR_GROUP.default)][2]

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        yield from super().slips(around)
        bus_kv = {end: self.site.kv[self.fields[end]] for end in ("from", "to")}
        most_kva = MOST_AMPERES * SQRT3 * min(bus_kv.values())
        yield from Plausible(around.fed_kw / 10, most_kva, "kVA", KVA_SLIPS, "here").check(
            "kva", self.fields["kva"]
        )
        for end, kv in bus_kv.items():
            winding = Plausible(0.7 * kv, 1.3 * kv, "kV", {"V": 0.001}, f"on a bus of {kv:g} kV")
            yield from winding.check(f"{end}_kv", self._rated_kv(end))

    def _rated_kv(self, end: str) -> float:
        return float(self.fields.get(f"{end}_kv", self.site.kv[self.fields[end]]))

    @cached_property
    def winding_kv(self) -> dict[str, float]:
        """By bus, the voltage of the winding on it, with its tap."""
        tapped_kv = self._rated_kv("from") * (1 + self.fields["tap_pct"] / 100)
        return {self.fields["from"]: tapped_kv, self.fields["to"]: self._rated_kv("to")}

    @property
    def ratio(self) -> float:
        return self.winding_kv[self.fields["to"]] / self.winding_kv[self.fields["from"]]

    @property
    def rated_a(self) -> float:
        """At `bus`."""
        return float(self.fields["kva"] / (SQRT3 * self.winding_kv[self.bus]))

    @cached_property
    def _to_windings(self) -> Windings:
        """Seen from the `to` side, where the tap does not change them."""
        fields, stray_pu = self.fields, self.fields["stray_pu"]
        if "r_dc_ohm" in fields:
            eddy_pu = fields["r_eddy_ohm"] / fields["r_dc_ohm"]
            given = Windings(fields["r_dc_ohm"], eddy_pu, stray_pu, fields["x_ohm"])
            return given.referred(self._rated_kv("to") / self._rated_kv("from"))
        z_pu = fields["z_pct"] / 100
        r_pu = (
            split_ohm(z_pu, fields["x_r"]).real if "x_r" in fields else fields["load_loss_kw"] / fields["kva"]
        )
        base = base_ohm(self._rated_kv("to"), fields["kva"])
        r_dc_ohm = base * r_pu / (1 + fields["eddy_pu"] + stray_pu)
        return Windings(r_dc_ohm, fields["eddy_pu"], stray_pu, base * math.sqrt(z_pu**2 - r_pu**2))

    @cached_property
    def windings(self) -> Windings:
        """Seen from `bus`."""
        return self._to_windings.referred(self.winding_kv[self.bus] / self._rated_kv("to"))

    def impedance(self, h: Real) -> Complex:
        return self.windings.impedance(h)

    def two_port(self, orders: Orders) -> TwoPort:
        """Zero sequence passes only between two earthed stars.

        It returns to earth through Z at an earthed zigzag, or at an earthed star that faces a delta, and
        otherwise finds the winding open: magnetising and tank paths are left out.
        """
        y, zero = np.reciprocal(self.sequence_impedance(orders)), orders.is_zero_sequence
        first, second, _ = VECTOR_GROUPS[self.fields["vector_group"]]
        if first == second == "YN" or not zero.any():
            return TwoPort(y)
        sides = ((self.fields["from"], first, second), (self.fields["to"], second, first))
        earth_s = {
            bus: y * zero * (self.winding_kv[self.bus] / self.winding_kv[bus]) ** 2
            for bus, winding, other in sides
            if winding == "ZN" or (winding, other) == ("YN", "D")
        }
        return TwoPort(y * ~zero, earth_s)

    def equivalents(self) -> Json:
        from_kv = self._rated_kv("from")
        windings = self._to_windings.referred(from_kv / self._rated_kv("to"))
        z_pu = windings.impedance(np.ones(1)).item() / base_ohm(from_kv, self.fields["kva"])
        return {
            "r_dc_ohm": windings.r_dc_ohm,
            "r_eddy_ohm": windings.r_dc_ohm * windings.eddy_pu,
            "x_ohm": windings.x_ohm,
            "z_pct": 100 * abs(z_pu),
            "x_r": z_pu.imag / z_pu.real,
            "load_loss_kw": z_pu.real * self.fields["kva"],
            "eddy_pu": windings.eddy_pu,
        }

    def to_opendss(self, script: "Script") -> "list[Terminal]":
        from .._opendss.transformers import Side, write_transformer

        *windings, clock = VECTOR_GROUPS[self.fields["vector_group"]]
        sides = [
            Side(script.bus[bus], kv, str(winding), self.windings.referred(kv / self.winding_kv[self.bus]))
            for (bus, kv), winding in zip(self.winding_kv.items(), windings, strict=True)
        ]
        fed = list(self.winding_kv).index(self.bus)
        return write_transformer(
            script, self.name, sides, clock, self.fields["kva"], self.fields["z0_z1"], fed
        )
