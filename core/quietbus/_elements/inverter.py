"""An inverter for PV or storage."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._circuit import spectra
from .._circuit.arrays import SQRT3, Complex, Orders
from .._circuit.impedances import base_ohm
from .._circuit.oneport import Component
from .._circuit.spectra import Phasors
from .._fields.common import BUS, KVA
from .._fields.shapes import LARGEST, Json, OneOf, Way, optional
from . import _symbols
from ._base import Spot
from ._doubt import Slip, Surroundings, per_cent, spectrum_slips
from ._generation import Generation
from ._shared import DELIVERED_KVAR, DELIVERED_KW, TYPICAL, spectrum_parts

if TYPE_CHECKING:
    from .._opendss.script import Script

_SPECTRUM = optional(
    "spectrum",
    "Spectrum",
    "From its test report. Empty: it draws no harmonics of its own.",
    type="record",
    parts=spectrum_parts({"%": "% of its rated current", "A": "Amperes"}),
    advanced=False,
)
_TYPICAL = replace(TYPICAL, label="Typical spectrum", required=False, example=None)


class Inverter(Generation):
    type = "inverter"
    label = "PV or storage inverter"
    stem = "pv"
    rank = 130
    symbol = _symbols.BOX + "M-13 7L13 33M2 14q2-5 4 0t4 0M-10 25h7M-10 28h7"
    indices = ("power",)
    summary = "p1_kw q1_kvar current_rms_a"
    parts = (
        BUS,
        KVA,
        replace(DELIVERED_KW, low=-LARGEST, help="What it delivers. Negative while storage charges."),
        DELIVERED_KVAR,
        OneOf("Harmonics from", (Way("Own spectrum", (_SPECTRUM,)), Way("Typical spectrum", (_TYPICAL,)))),
        optional(
            "capacitor_pct",
            "Filter capacitor",
            "In per cent of the rating. It can resonate with the supply.",
            0,
            unit="%",
            low=0,
            high=100,
            example=5,
            advanced=False,
        ),
    )

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"kva": spot.share_kva(0.25), "kw": spot.share_kva(0.2)}

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        yield from super().slips(around)
        yield from per_cent(0.3, 30).check("capacitor_pct", self.fields["capacitor_pct"])
        if self.fields.get("spectrum", {}).get("unit") == "%":
            yield from spectrum_slips("spectrum", self.fields["spectrum"], per_cent(0.07, 100))

    @property
    def is_harmonic_source(self) -> bool:
        return "spectrum" in self.fields or "typical" in self.fields

    @property
    def _capacitor_s(self) -> float:
        return float(self.fields["capacitor_pct"]) / 100 / base_ohm(self.kv, self.fields["kva"])

    def admittance(self, orders: Orders) -> Complex:
        """That of its capacitor, whose fundamental kvar are part of what it delivers."""
        return self._in_sequence(~orders.is_fundamental * (1j * self._capacitor_s * orders.h), orders)

    def harmonics_a(self, shift_deg: float) -> Phasors:
        """Per cent is of the rated current, with angles against the fundamental current that it draws."""
        if self.fields.get("spectrum", {}).get("unit") == "A":
            return spectra.listed_phasors(self.fields["spectrum"]["harmonics"])
        voltage_rad = math.radians(shift_deg) if self.solved_v is None else np.angle(self.solved_v)
        current_rad = voltage_rad + math.pi - cmath.phase(self.delivered_kva)
        rated_a = self.fields["kva"] / (SQRT3 * self.kv)
        return spectra.in_amperes(spectra.spectrum_pct(self.fields), rated_a, current_rad)

    def to_opendss(self, script: "Script") -> None:
        assert self.solved_v is not None
        bus = script.bus[self.bus]
        if self._capacitor_s:
            capacitor = Component("C", "C", 1 / self._capacitor_s)
            script.one_port(self.name, capacitor, bus, script.star(bus, is_earthed=False))
        script.delivery(self.name, bus, self.delivered_kva, self.solved_v.item(), 1j * self._capacitor_s)
