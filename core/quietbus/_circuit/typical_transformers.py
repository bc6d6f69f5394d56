"""Typical data of a two-winding transformer, for one whose nameplate is not at hand.

From 250 to 2500 kVA the figures are those of two Schneider Electric ranges (Minera in oil, Trihal in cast
resin) in the catalogue of Roseau Load Flow, with X/R derived from the load loss. Above that, the impedance
is the least that IEC 60076-5 recognises, and X/R runs to that of pandapower's 25 to 63 MVA standard types.
North American units up to 7500 kVA take the customary 5.75 %, which no source that we could open confirms.
"""

import math
from typing import TypedDict

import numpy as np

IEC_SIZES_KVA = (100, 160, 250, 400, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000, 6300, 10_000)
ANSI_SIZES_KVA = (75, 150, 225, 300, 500, 750, 1000, 1500, 2000, 2500, 3750, 5000, 7500, 10_000)

_X_R_AT_KVA = (250, 400, 630, 800, 1000, 1250, 1600, 2000, 2500, 25_000, 40_000, 63_000)
_X_R = {
    "liquid": (2.9, 3.3, 3.7, 4.5, 4.5, 4.6, 4.7, 4.5, 4.6, 29, 48, 56),
    "dry": (3.9, 4.7, 4.7, 5.4, 6.0, 6.1, 6.6, 6.7, 7.1, 29, 48, 56),
}
_Z_PCT_UP_TO_KVA = {2500: 6, 6300: 7, 25_000: 8, 40_000: 10, 63_000: 11, math.inf: 12.5}
_EDDY_PU = 0.08


class TypicalTransformer(TypedDict):
    z_pct: float
    x_r: float
    eddy_pu: float
    vector_group: str
    cooling: str


def _is_north_american(frequency_hz: float) -> bool:
    return frequency_hz == 60


def typical_transformer(kva: float, frequency_hz: float, cooling: str = "dry") -> TypicalTransformer:
    """The fields of a typical transformer of `kva`. `cooling` is "dry" or "liquid"."""
    z_pct = next(z_pct for most_kva, z_pct in _Z_PCT_UP_TO_KVA.items() if kva <= most_kva)
    if cooling == "liquid" and kva <= 630:
        z_pct = 4
    elif _is_north_american(frequency_hz) and kva <= 7500:
        z_pct = 5.75
    return {
        "z_pct": z_pct,
        "x_r": round(float(np.interp(kva, _X_R_AT_KVA, _X_R[cooling])), 1),
        "eddy_pu": _EDDY_PU,
        "vector_group": "Dyn1" if _is_north_american(frequency_hz) else "Dyn11",
        "cooling": cooling,
    }


def transformer_kva_for(load_kva: float, frequency_hz: float) -> float:
    """The smallest usual rating that `load_kva` loads to at most 80 %."""
    needed = load_kva / 0.8
    sizes = ANSI_SIZES_KVA if _is_north_american(frequency_hz) else IEC_SIZES_KVA
    return next((size for size in sizes if size >= needed), 5000 * math.ceil(needed / 5000))
