"""Inrush, discharge and protection of a capacitor step.

Symbols: V is the rms voltage to neutral; Xc and XL are reactances per phase in star, at the fundamental.
"""

import math
from dataclasses import dataclass

from .._fields.shapes import Study
from .catalogue import LOW_VOLTAGE_KV

#: The most that a capacitor may draw when it is switched on, as a peak over its rated rms current.
MOST_INRUSH = 100

# fmt: off
_IEC_FUSES_A = (6, 10, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800,
                1000, 1250)
_NEC_FUSES_A = (6, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 110, 125, 150, 175, 200, 225, 250,
                300, 350, 400, 450, 500, 600, 700, 800, 1000, 1200, 1600, 2000)
# fmt: on
_E12 = (1.0, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2)


@dataclass(frozen=True)
class Factor:
    """A continuous current as a multiple of the capacitors' rated current, and whose rule that is."""

    times: float
    source: str


IEC_FACTOR = Factor(1.43, "IEC: 1.3 for harmonics × 1.1 for tolerance")


@dataclass(frozen=True)
class Practice:
    """The rules for a step's switch, conductors, fuses and discharge."""

    switch: Factor
    conductor: Factor
    fuse_sizes_a: tuple[int, ...]
    residual_v: float
    discharge_s: float
    discharge_source: str
    #: Inductance of one step's connections. It is all that limits inrush between plain capacitors.
    wiring_uh: float

    @classmethod
    def of(cls, study: Study, kv: float, *, is_earthed: bool) -> "Practice":
        """North American at 60 Hz with IEEE 18 capacitors, and otherwise IEC."""
        is_low = kv <= LOW_VOLTAGE_KV
        wiring_uh = 2 if is_low else 10
        if study["frequency_hz"] != 60 or study.get("capacitor_standard", "ieee18") != "ieee18":
            discharge = (75, 180, "IEC 60831-1") if is_low else (75, 600, "IEC practice; one source")
            return cls(IEC_FACTOR, IEC_FACTOR, _IEC_FUSES_A, *discharge, wiring_uh)
        nec = Factor(1.35, "NEC 460.8")
        if is_low:
            return cls(nec, nec, _NEC_FUSES_A, 50, 60, "NEC 460.6", wiring_uh)
        switch = Factor(1.35 if is_earthed else 1.25, "RUS Bulletin 1724E-300; one source")
        return cls(switch, nec, _NEC_FUSES_A, 50, 300, "North American practice; one source", wiring_uh)

    def fuse_a(self, least_a: float) -> float:
        """The next standard size; beyond the largest, the next hundred amperes."""
        return next((size for size in self.fuse_sizes_a if size >= least_a), 100 * math.ceil(least_a / 100))


def inrush(*, phase_v: float, xc_ohm: float, xl_ohm: float, frequency_hz: float) -> tuple[float, float]:
    """Peak amperes and hertz when an uncharged, lossless LC loop is closed at the crest of the voltage.

    i = √2 V √(C/L) = √2 V/√(Xc XL), at f √(Xc/XL) (IEEE C37.012). For one bank XL includes the supply's;
    back to back, Xc and XL are those of both banks in series.
    """
    return math.sqrt(2) * phase_v / math.sqrt(xc_ohm * xl_ohm), frequency_hz * math.sqrt(xc_ohm / xl_ohm)


def discharge_ohm(*, c_uf: float, rms_v: float, residual_v: float, seconds: float) -> float:
    """The largest E12 resistor that takes a capacitor from its crest to `residual_v` in time.

    R ≤ t/(C ln(√2 V/V_residual)), where V is the rms voltage across that capacitor.
    """
    most_ohm = seconds / (1e-6 * c_uf * math.log(max(math.sqrt(2) * rms_v / residual_v, math.e)))
    decade = 10.0 ** math.floor(math.log10(most_ohm))
    return decade * max(value for value in _E12 if value * decade <= most_ohm * (1 + 1e-9))


def cooling_m3_h(*, heat_w: float, rise_k: float) -> float:
    """The air flow that carries heat away: Q = P/(ρ c ΔT), with ρ c = 1.16 kJ/(m³ K) at 30 °C."""
    return 3.6 * heat_w / (1.16 * rise_k)
