"""A cable, an overhead line or a busbar. One of zero ohms is a closed tie."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from .._circuit import conductors
from .._circuit.arrays import SQRT3, Complex, Orders, Real
from .._circuit.impedances import line_impedance
from .._fields.common import FROM, SKIN, TO, Z0_Z1
from .._fields.shapes import Field, Json, OneOf, Way, either, optional
from ._base import Objection, Series, Spot, TwoPort
from ._doubt import Plausible, Slip, Spread, Surroundings
from ._shared import OHMS

if TYPE_CHECKING:
    from .._opendss.script import Script, Terminal

_M_PER_FT = 0.3048

_MATERIAL = optional(
    "material",
    "Material",
    "Of the conductors.",
    "copper",
    type="choice",
    choices={"copper": "Copper", "aluminium": "Aluminium", "aluminum": "Aluminum"},
    advanced=False,
)
_PER_KM = (
    Field("r_ohm_per_km", "Resistance", "Of one conductor, when warm.", unit="Ω/km", low=0, example=0.098),
    Field("x_ohm_per_km", "Reactance", "Of one conductor.", unit="Ω/km", low=0, example=0.08),
)
_MM2 = Field(
    "size_mm2",
    "Size",
    "IEC 60228 resistance at 70 °C, with a typical reactance (one source).",
    "choice",
    choices={size: f"{size:g} mm²" for size in conductors.SIZES_MM2},
    example=240,
)
_AWG = Field(
    "size_awg",
    "Size",
    "Ohms at 75 °C from NEC chapter 9, table 9.",
    "choice",
    choices={
        size: f"{size} kcmil" if isinstance(size, int) and size > 100 else f"{size} AWG"
        for size in conductors.SIZES_AWG
    },
    example=500,
)
_CONDUIT = optional(
    "conduit",
    "Conduit",
    "Steel raises the reactance.",
    "pvc",
    type="choice",
    choices={"pvc": "PVC or none", "steel": "Steel"},
)
_BY_LENGTH = (
    either(
        "Length in",
        Field("length_m", "Length", "Of the route.", unit="m", low=0, example=100),
        Field("length_ft", "Length", "Of the route.", unit="ft", low=0, example=300),
    ),
    OneOf(
        "Conductor by",
        (
            Way("Ohms per km", _PER_KM),
            Way("mm²", (_MM2, _MATERIAL)),
            Way("AWG or kcmil", (_AWG, _MATERIAL, _CONDUIT)),
        ),
    ),
    optional("runs", "Parallel runs", "Conductors per phase.", 1, type="integer", low=1, advanced=False),
)
_C_PER_KM = optional(
    "c_nf_per_km", "Capacitance", "Per phase and run. Empty: none.", unit="nF/km", low=0, example=300
)


class Cable(Series):
    type = "cable"
    label = "Cable or line"
    rank = 20
    symbol = "M0 0V40M-6 6h12l-6 9zM-6 34h12l-6-9z"
    indices = ("loss", "cable")
    summary = "current_rms_a derating_pct loss_kw"
    plausible: ClassVar = {
        "length_m": Plausible(0.5, 500_000, "m", {"km": 1000}),
        "r_ohm_per_km": Plausible(0.002, 25, "Ω/km", {"Ω/m": 1000, "mΩ/km": 0.001}),
        "x_ohm_per_km": Plausible(0.002, 2, "Ω/km", {"Ω/m": 1000, "mΩ/km": 0.001}),
        "c_nf_per_km": Plausible(3, 5000, "nF/km", {"µF/km": 1000}),
        "ampacity_a": Plausible(8, 50_000, "A", {"kA": 1000}),
    }
    spreads: ClassVar = dict.fromkeys(
        ("length_m", "length_ft"), Spread(0.5, 2, "Measure the cable's route.", moves_resonance=True)
    )
    parts = (
        FROM,
        TO,
        OneOf("Given as", (Way("Length", _BY_LENGTH), OHMS)),
        either("Capacitance in", _C_PER_KM, replace(_C_PER_KM, key="c_uf", unit="µF", example=0.3)),
        optional("ampacity_a", "Ampacity", "Of all runs together, to judge the loading.", unit="A"),
        SKIN,
        Z0_Z1,
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        """Runs of 240 mm² or 500 kcmil, at no more than 400 A each."""
        runs = math.ceil(spot.load_kva / (SQRT3 * spot.kv) / 400)
        if spot.is_north_american:
            return {"length_ft": 100 if spot.is_low_voltage else 1500, "size_awg": 500, "runs": runs}
        return {"length_m": 30 if spot.is_low_voltage else 500, "size_mm2": 240, "runs": runs}

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        if "c_nf_per_km" in fields and "r_ohm" in given:
            problem = "A capacitance per km needs the cable's length."
            yield "c_nf_per_km", problem, "Give the cable by its length, or its whole capacitance in µF."
        size = fields.get("size_mm2")
        if size and fields["material"] != "copper" and size < conductors.LEAST_ALUMINIUM_MM2:
            problem = f"The table for aluminium starts at {conductors.LEAST_ALUMINIUM_MM2} mm²."
            yield "size_mm2", problem, "Choose copper or a larger size, or give the ohms per km."

    @property
    def length_km(self) -> float:
        return float(self.fields.get("length_m", _M_PER_FT * self.fields.get("length_ft", 0))) / 1000

    @property
    def ohm_per_km(self) -> complex:
        """Of one run."""
        fields, hz = self.fields, self.site.frequency_hz
        if "r_ohm_per_km" in fields:
            return complex(fields["r_ohm_per_km"], fields["x_ohm_per_km"])
        is_copper = fields["material"] == "copper"
        if "size_mm2" in fields:
            return conductors.metric_ohm_per_km(fields["size_mm2"], is_copper, self.kv, hz)
        return conductors.awg_ohm_per_km(fields["size_awg"], is_copper, fields["conduit"] == "steel", hz)

    @cached_property
    def z_ohm(self) -> complex:
        """R + jX of all runs together, at the fundamental."""
        if "r_ohm" in self.fields:
            return complex(self.fields["r_ohm"], self.fields["x_ohm"])
        return self.ohm_per_km * (self.length_km / float(self.fields["runs"]))

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        """In ohms, it is implausible if what it feeds would lose more than half the voltage along it."""
        yield from super().slips(around)
        most_ohm = 500 * self.kv**2 / max(around.fed_kw, 1e-9)
        for key in {"r_ohm", "x_ohm"} & self.fields.keys():
            yield from Plausible(0, most_ohm, "Ω", {"mΩ": 0.001}, "for its load").check(key, self.fields[key])

    @property
    def run_uf(self) -> float:
        return float(self.fields.get("c_uf", self.fields.get("c_nf_per_km", 0) * self.length_km / 1000))

    @property
    def end_uf(self) -> float:
        """Half the capacitance of all runs: the nominal π circuit."""
        return self.run_uf * float(self.fields.get("runs", 1)) / 2

    def impedance(self, h: Real) -> Complex:
        return line_impedance(self.z_ohm, self.fields["skin"], h)

    def two_port(self, orders: Orders) -> TwoPort:
        port = super().two_port(orders)
        if not self.end_uf:
            return port
        charging_s = 1j * math.tau * self.site.frequency_hz * self.end_uf / 1e6 * orders.h
        return TwoPort(port.through_s, {self.bus: charging_s, self.other_bus: charging_s})

    def equivalents(self) -> Json:
        is_in_ohms = "r_ohm" in self.fields
        km, per_km = (1.0, self.z_ohm) if is_in_ohms else (self.length_km, self.ohm_per_km)
        return {
            "r_ohm": self.z_ohm.real,
            "x_ohm": self.z_ohm.imag,
            "length_m": 1000 * km,
            "length_ft": 1000 * km / _M_PER_FT,
            "r_ohm_per_km": per_km.real,
            "x_ohm_per_km": per_km.imag,
            **({"c_uf": self.run_uf, "c_nf_per_km": 1000 * self.run_uf / km} if self.run_uf and km else {}),
        }

    def to_opendss(self, script: "Script") -> "list[Terminal]":
        def write(bus: str, ohms: dict[str, float]) -> "Terminal":
            ends = {"bus1": script.bus[self.other_bus], "bus2": bus}
            return "Line." + script.new("Line", self.name, **ends, **ohms, C1=0, C0=0, Rg=0, Xg=0), 2

        for end in (self.other_bus, self.bus) if self.end_uf else ():
            script.new("Capacitor", f"{self.name} charging", bus1=script.bus[end], cuf=self.end_uf)
        return script.line(self.name, self.bus, self.impedance(script.h), self.fields["z0_z1"], write)
