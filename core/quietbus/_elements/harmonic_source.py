"""A load that draws a fixed spectrum: a typical one, a measured one, or that of an ideal bridge."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .._circuit import spectra
from .._circuit.arrays import SQRT3, Complex, Orders
from .._circuit.impedances import lagging_kvar, power_admittance
from .._circuit.spectra import Phasors
from .._fields.common import BUS, REFERRED_TO_KV
from .._fields.shapes import Field, Json, OneOf, Way, optional
from . import _symbols
from ._base import Objection, Shunt, Spot
from ._doubt import Plausible, Slip, Spread, Surroundings, load_slips, spectrum_slips
from ._shared import DPF, KW, LOAD_SPREAD, NAMEPLATE, TYPICAL, spectrum_parts

if TYPE_CHECKING:
    from .._opendss.script import Script

_DPF = replace(DPF, example=0.96)
_SPECTRUM = Field(
    "spectrum",
    "Spectrum",
    "The harmonic currents that it draws.",
    "record",
    parts=spectrum_parts({"%": "% of its fundamental", "A": "Amperes"}),
)
_BRIDGE = (
    Field(
        "pulses",
        "Pulses",
        "Of the bridge.",
        "choice",
        choices={p: str(p) for p in (6, 12, 18, 24)},
        example=6,
    ),
    KW,
    optional("firing_deg", "Firing angle", "0 for diodes.", 0, unit="°", low=0, high=89, advanced=False),
    optional("overlap_deg", "Overlap", "0 gives the ideal 1/h.", 0, unit="°", low=0, high=60, advanced=False),
    replace(_DPF, required=False, advanced=True, help="Empty: what firing and overlap give."),
)


class HarmonicSource(Shunt):
    type = "harmonic_source"
    label = "Load with a fixed spectrum"
    stem = "drives"
    is_nonlinear = True
    rank = 45
    symbol = _symbols.BOX + "M-13 33L13 7M-10 14q2-5 4 0t4 0M3 25h7M3 28h7"
    indices = ("power",)
    spreads: ClassVar = {
        "kw": LOAD_SPREAD,
        "typical": Spread(
            0, 0, "Find out whether the drives have a line reactor or DC choke, or measure them."
        ),
    }
    parts = (
        BUS,
        OneOf(
            "Harmonics from",
            (
                Way("Typical spectrum", (TYPICAL, KW, _DPF)),
                Way("Own spectrum", (_SPECTRUM, replace(KW, required=False), replace(_DPF, required=False))),
                Way("Bridge", _BRIDGE),
            ),
        ),
        optional(
            "group",
            "Phasor group",
            "Sources of one group add as phasors under any summation law, as a twelve-pulse pair does.",
            type="text",
        ),
        NAMEPLATE,
        REFERRED_TO_KV,
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"kw": spot.share_kva(0.2)}

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        if "spectrum" in fields:
            in_pct = fields["spectrum"].get("unit") == "%"
            for key, other in (("kw", "dpf"), ("dpf", "kw")):
                if given.get(key) in (None, "") and (in_pct or other in fields):
                    alone = f"{other} alone does not give the fundamental."
                    problem = "A spectrum in % needs its fundamental." if in_pct else alone
                    yield key, problem, "Give both kw and dpf."
        if fields.get("firing_deg", 0) + fields.get("overlap_deg", 0) / 2 >= 89.5:
            remedy = "Keep the firing angle and half the overlap below 89.5°."
            yield "overlap_deg", "The bridge would no longer draw power.", remedy

    @classmethod
    def at_load(cls, element: Json, share: float) -> Json:
        scaled = {**element, "kw": share * element["kw"]} if "kw" in element else dict(element)
        if element.get("spectrum", {}).get("unit") == "A":
            rows = [[order, share * size, angle] for order, size, angle in element["spectrum"]["harmonics"]]
            scaled["spectrum"] = {"unit": "A", "harmonics": rows}
        return scaled

    @property
    def holds_power(self) -> bool:
        return self.site.load_flow and "kw" in self.fields

    @property
    def is_harmonic_source(self) -> bool:
        return True

    @property
    def load_kw(self) -> float:
        return float(self.fields.get("kw", 0))

    @property
    def lacks_reactor(self) -> bool:
        return bool(self.fields.get("typical") == "six_pulse_no_reactor")

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        yield from load_slips("kw", self.load_kw, around)
        spectrum = self.fields.get("spectrum", {})
        if spectrum.get("unit") == "%":
            yield from spectrum_slips("spectrum", spectrum, Plausible(1, 150, "%", {"per unit": 100}))
        elif spectrum:
            fault_a = around.fault_kva / (SQRT3 * self.fields.get("referred_to_kv", self.kv))
            yield from spectrum_slips(
                "spectrum", spectrum, Plausible(0, fault_a / 2, "A", {"mA": 0.001}, "here")
            )

    @classmethod
    def alternatives(cls, element: Json, key: str, points: int) -> list[Any]:
        """A typical six-pulse drive is tried with no reactor, and with both."""
        if key != "typical":
            return super().alternatives(element, key, points)
        others = ("six_pulse_no_reactor", "six_pulse_both_reactors")
        given = element.get(key, "")
        return [other for other in others if other != given and given.startswith("six_pulse")]

    @property
    def _kvar(self) -> float:
        return lagging_kvar(self.fields["kw"], spectra.displacement_factor(self.fields))

    def admittance(self, orders: Orders) -> Complex:
        """It takes its power at the fundamental, and damps nothing above."""
        if "kw" not in self.fields:
            return np.zeros_like(orders.order, dtype=complex)
        return (
            orders.is_fundamental
            * power_admittance(self.fields["kw"], self._kvar, self.kv)
            * self.voltage_scale
        )

    def harmonics_a(self, shift_deg: float) -> Phasors:
        """Per cent is of I₁ = P/(√3·V·dpf), at the nominal voltage or at the load flow's."""
        fields = self.fields
        if fields.get("spectrum", {}).get("unit") == "A":
            ratio = fields.get("referred_to_kv", self.kv) / self.kv
            return {h: ratio * a for h, a in spectra.listed_phasors(fields["spectrum"]["harmonics"]).items()}
        dpf = spectra.displacement_factor(fields)
        voltage_rad = math.radians(shift_deg) if self.solved_v is None else np.angle(self.solved_v)
        fundamental_a = fields["kw"] / (SQRT3 * self.kv * dpf) * self.voltage_scale**0.5
        return spectra.in_amperes(spectra.spectrum_pct(fields), fundamental_a, voltage_rad - math.acos(dpf))

    def equivalents(self) -> Json:
        if "spectrum" in self.fields:
            return {}
        rows = [
            [order, round(abs(value), 4), round(float(np.angle(value, deg=True)), 2)]
            for order, value in spectra.spectrum_pct(self.fields).items()
        ]
        return {"spectrum": {"unit": "%", "harmonics": rows}, "dpf": spectra.displacement_factor(self.fields)}

    def to_opendss(self, script: "Script") -> None:
        script.comment("Its harmonics follow the power flow.")
        if self.fields.get("kw"):
            scale = np.ravel(self.voltage_scale)[0]
            power = {"kW": scale * self.fields["kw"], "kvar": scale * self._kvar}
            bus = script.bus[self.bus]
            script.new(
                "Load", self.name, bus1=bus, conn="delta", kV=self.kv, **power, model=2, spectrum="linear"
            )
