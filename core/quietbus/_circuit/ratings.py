"""A bank in its alternative fields: its rating from its components, and ohms as µF and mH."""

import math

import numpy as np

from .._fields.shapes import Json
from . import oneport
from .filters import COMPONENTS, IN_UNITS, circuit, filter_ohms, nameplate_xc_ohm, referral


def in_both_units(ohms: Json, frequency_hz: float) -> Json:
    """Ohms, and the same in µF and mH."""
    units = {
        other: oneport.Component(*COMPONENTS[key], ohms[key]).nameplate(frequency_hz)[0]
        for key, other in IN_UNITS.items()
        if key in ohms
    }
    return {**ohms, **units}


def _double_rating(ohms: Json) -> tuple[float, Json]:
    """The tuned orders are the roots of (XL·h² − Xc)(XL2·h² − Xc2) − XL2·Xc2·h² = 0; then the two arms."""
    xc, xl, xc2, xl2 = (ohms[key] for key in ("xc_ohm", "xl_ohm", "xc2_ohm", "xl2_ohm"))
    middle = (xc / xl + xc2 / xl2 + xc2 / xl) / 2
    spread = math.sqrt(middle**2 - xc * xc2 / (xl * xl2))
    low2, high2 = middle - spread, middle + spread
    first_c = (high2 - xc / xl) / (high2 - low2)
    first, second = first_c * low2 / (low2 - 1), (1 - first_c) * high2 / (high2 - 1)
    rating = {"order2": math.sqrt(high2), "share_pct": 100 * first / (first + second)}
    if "r2_ohm" in ohms:
        rating["quality"] = ohms["r2_ohm"] / math.sqrt(xl2 * xc2)
    return math.sqrt(low2), rating


def _has_rating(topology: str, ohms: Json) -> bool:
    """Whether kvar, order and quality can express these components."""
    if topology in ("c_type", "third_order"):
        return math.isclose(
            ohms["xc2_ohm"], ohms["xl_ohm" if topology == "c_type" else "xc_ohm"], rel_tol=1e-6
        )
    if topology == "double_tuned":
        return not ohms.get("r_ohm") and _double_rating(ohms)[0] > 1
    return bool(ohms.get("xl_ohm", 0) < ohms["xc_ohm"])


def bank_equivalents(element: Json, kv: float, frequency_hz: float) -> Json:
    """A filter's components, and its kvar, tuning and quality where those can express them."""
    topology, ohms = element["topology"], filter_ohms(element, kv, frequency_hz)
    found = in_both_units({key: value / referral(element, kv) for key, value in ohms.items()}, frequency_hz)
    nameplate_kvar = nameplate_xc_ohm(1, element, kv, frequency_hz) / ohms["xc_ohm"]
    if not _has_rating(topology, ohms):
        return found
    # A rating's kvar is that of the lossless circuit.
    net_ohm = ohms["xc_ohm"] - (0 if topology in ("plain", "c_type") else ohms["xl_ohm"])
    if topology == "double_tuned":
        lossless = circuit(topology, {key: value for key, value in ohms.items() if key[0] == "x"})
        net_ohm = -oneport.impedance(lossless, np.ones(1)).imag.item()
        order, rating = _double_rating(ohms)
        found.update(rating)
    elif topology != "plain":
        order = math.sqrt(ohms["xc_ohm"] / ohms["xl_ohm"] + (topology == "c_type"))
        if ohms.get("r_ohm"):
            ratio = ohms["r_ohm"] / (order * ohms["xl_ohm"])
            found["quality"] = 1 / ratio if topology == "single_tuned" else ratio
    if topology != "plain":
        found.update(order=order, detuning_pct=100 / order**2, tuned_hz=order * frequency_hz)
    return {**found, "kvar": 1000 * kv**2 / net_ohm, "capacitor_kvar": nameplate_kvar}
