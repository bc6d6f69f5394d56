"""The utility's supply, or a generating set that holds an island."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .._circuit.arrays import SQRT3, Complex, Orders, Real, phase_v
from .._circuit.impedances import base_ohm, line_impedance, split_ohm
from .._circuit.spectra import Phasors, listed_phasors
from .._fields.common import BUS, CONNECTION, KVA, SKIN, SOURCE_KV, X_R, Z0_Z1
from .._fields.shapes import Field, Json, OneOf, Way, optional
from . import _symbols
from ._base import Spot, Supply, admittance_of
from ._doubt import KVA_SLIPS, MOST_AMPERES, Plausible, Slip, Spread, Surroundings, spectrum_slips
from ._shared import OHMS, SUBTRANSIENT, SUBTRANSIENT_RANGE, SUBTRANSIENT_SPREAD, spectrum_parts

if TYPE_CHECKING:
    from .._opendss.script import Script, Terminal

_FAULT_MVA = Field(
    "short_circuit_mva", "Fault level", "Three-phase, from the utility's letter.", unit="MVA", example=200
)
_FAULT_KA = Field("short_circuit_ka", "Fault current", "Three-phase, symmetrical.", unit="kA", example=10)
_FAULT_SPREAD = Spread(
    0.5, 2, "Ask the utility for the lowest and highest fault level.", moves_resonance=True
)
# Beyond any switchgear's rating.
_MOST_FAULT_KA = 300
# What is tried where the background was assumed to be none.
_USUAL_BACKGROUND = {"unit": "%", "harmonics": [[5, 2, 0], [7, 1, 0]]}


class Source(Supply):
    type = "source"
    label = "Supply or island generator"
    stem = "supply"
    rank = 0
    symbol = _symbols.MACHINE + _symbols.wave(20)
    indices = ("loss", "generator")
    plausible: ClassVar = {"subtransient_pct": SUBTRANSIENT_RANGE}
    spreads: ClassVar = {
        **dict.fromkeys(("short_circuit_mva", "short_circuit_ka", "x_ohm"), _FAULT_SPREAD),
        "kva": Spread(0.5, 2, "Read the generator's rating from its nameplate.", moves_resonance=True),
        "subtransient_pct": SUBTRANSIENT_SPREAD,
        "x_r": Spread(0.5, 2, "Ask the utility for the supply's X/R."),
        "background": Spread(0, 2, "Measure the supply's voltage distortion with the plant idle."),
    }
    variants = (({"kva": True}, _symbols.GENERATOR),)
    parts = (
        BUS,
        OneOf(
            "Strength",
            (
                Way("Fault level", (_FAULT_MVA, X_R)),
                Way("Fault current", (_FAULT_KA, X_R)),
                Way("Generator", (KVA, SUBTRANSIENT, replace(X_R, example=20))),
                OHMS,
            ),
        ),
        SOURCE_KV,
        optional(
            "angle_deg",
            "Angle",
            "How far it leads the other sources, beyond the shift of the transformers between them.",
            0,
            unit="°",
            low=-180,
            high=180,
        ),
        SKIN,
        Z0_Z1,
        CONNECTION,
        optional(
            "background",
            "Background distortion",
            "The supply's own harmonic voltages, with the plant disconnected.",
            type="record",
            parts=spectrum_parts({"%": "% of nominal voltage", "V": "Volts to neutral"}),
        ),
        optional(
            "background_angles",
            "Background angles",
            "Seldom known. With the worst, each result is the least favourable that any angles give.",
            "given",
            type="choice",
            choices={"given": "As given", "worst": "Unknown: take the worst"},
        ),
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        mva = 25 if spot.is_low_voltage else 250 if spot.kv <= 36 else 2500
        return {"short_circuit_mva": max(mva, spot.share_kva(20 / 1000))}

    @classmethod
    def at_strength(cls, element: Json, share: float) -> Json:
        factors = {
            "short_circuit_mva": share,
            "short_circuit_ka": share,
            "r_ohm": 1 / share,
            "x_ohm": 1 / share,
        }
        return {**element, **{key: element[key] * by for key, by in factors.items() if key in element}}

    @property
    def open_circuit_kv(self) -> float:
        return float(self.fields.get("kv", self.kv))

    @cached_property
    def z_ohm(self) -> complex:
        """R + jX at the fundamental. A fault level is at the source's own voltage: |Z| = kV²/MVA."""
        fields, kv = self.fields, self.open_circuit_kv
        if "r_ohm" in fields:
            return complex(fields["r_ohm"], fields["x_ohm"])
        if "subtransient_pct" in fields:
            x_ohm = base_ohm(kv, fields["kva"]) * fields["subtransient_pct"] / 100
            return complex(x_ohm / fields["x_r"], x_ohm)
        mva = fields.get("short_circuit_mva") or SQRT3 * kv * fields["short_circuit_ka"]
        return split_ohm(kv**2 / mva, fields["x_r"])

    def impedance(self, h: Real) -> Complex:
        return line_impedance(self.z_ohm, self.fields["skin"], h)

    def admittance(self, orders: Orders) -> Complex:
        y = admittance_of(self.sequence_impedance(orders))
        return y if self.fields["connection"] == "grounded_wye" else y * np.abs(orders.sequence)

    @cached_property
    def emf_v(self) -> Phasors:
        """A background in per cent is of the bus's nominal voltage."""
        background = self.fields.get("background", {"unit": "V", "harmonics": []})
        volts = phase_v(self.kv) / 100 if background["unit"] == "%" else 1.0
        harmonics = {h: volts * value for h, value in listed_phasors(background["harmonics"]).items()}
        return {1: complex(phase_v(self.open_circuit_kv)), **harmonics}

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        yield from super().slips(around)
        mva_per_ka, least_mva, where = SQRT3 * self.kv, around.fed_kw / 1000, "for this plant"
        relative = {
            "short_circuit_mva": Plausible(
                least_mva, _MOST_FAULT_KA * mva_per_ka, "MVA", {"kVA": 0.001, "GVA": 1000}, where
            ),
            "short_circuit_ka": Plausible(least_mva / mva_per_ka, _MOST_FAULT_KA, "kA", {"A": 0.001}, where),
            "kva": Plausible(around.fed_kw / 10, MOST_AMPERES * mva_per_ka, "kVA", KVA_SLIPS, where),
            "kv": Plausible(
                0.7 * self.kv, 1.3 * self.kv, "kV", {"V": 0.001, "per unit": self.kv}, "for its bus"
            ),
        }
        for key in relative.keys() & self.fields.keys():
            yield from relative[key].check(key, self.fields[key])
        if self.fields.get("background", {}).get("unit") == "%":
            slips = {"per unit": 100, "volts": 100 / phase_v(self.kv)}
            yield from spectrum_slips(
                "background", self.fields["background"], Plausible(0.07, 15, "%", slips)
            )

    @classmethod
    def alternatives(cls, element: Json, key: str, points: int) -> list[Any]:
        """A background is tried at none and at double; where there is none, at a usual one."""
        if key != "background":
            return super().alternatives(element, key, points)
        rows = element.get(key, {}).get("harmonics", ())
        if not any(size for _, size, _ in rows):
            return [_USUAL_BACKGROUND]
        return [{**element[key], "harmonics": [[h, k * size, deg] for h, size, deg in rows]} for k in (0, 2)]

    def equivalents(self) -> Json:
        z, kv = self.z_ohm, self.open_circuit_kv
        found = {"r_ohm": z.real, "x_ohm": z.imag}
        if z.real:
            mva = kv**2 / abs(z)
            found.update(short_circuit_mva=mva, short_circuit_ka=mva / (SQRT3 * kv), x_r=z.imag / z.real)
        return found

    def to_opendss(self, script: "Script") -> "list[Terminal]":
        def write(bus: str, ohms: dict[str, float]) -> "Terminal":
            is_earthed = self.fields["connection"] == "grounded_wye"
            angle_deg = script.shift_deg[self.bus] + self.fields["angle_deg"]
            name = script.voltage_source(
                self.name,
                bus1=bus,
                **({} if is_earthed else {"bus2": script.star(bus, is_earthed=False)}),
                BasekV=self.open_circuit_kv,
                **({"Angle": angle_deg} if angle_deg else {}),
                **ohms,
            )
            if len(self.emf_v) > 1:
                in_pct = {order: 100 * v / self.emf_v[1] for order, v in self.emf_v.items()}
                script.command(f"Edit {name}", Spectrum=script.spectrum(f"{self.name} background", in_pct))
            return name, 1

        return script.line(self.name, self.bus, self.impedance(script.h), self.fields["z0_z1"], write)
