"""From a filter's fields, given in any of the ways, to its components and its circuit.

Any value may be an array with an entry for each candidate.
"""

from collections.abc import Callable, Mapping
from math import tau
from typing import Any, Literal

from .oneport import Component, OnePort, parallel, series

#: Components by their fields (`xc_ohm`, `xl_ohm`, `r_ohm`, `xc2_ohm`, …), at the element's own bus.
Ohms = dict[str, Any]

COMPONENTS: dict[str, tuple[Literal["R", "L", "C"], str]] = {
    "xc_ohm": ("C", "C"),
    "xl_ohm": ("L", "L"),
    "r_ohm": ("R", "R"),
    "xc2_ohm": ("C", "C2"),
    "xl2_ohm": ("L", "L2"),
    "r2_ohm": ("R", "R2"),
}
#: The field that gives the same component in µF or mH.
IN_UNITS = {"xc_ohm": "c_uf", "xl_ohm": "l_mh", "xc2_ohm": "c2_uf", "xl2_ohm": "l2_mh"}

_CIRCUITS: dict[str, Callable[[Callable[[str], Component | None]], OnePort]] = {
    "plain": lambda part: series(part("C")),
    "single_tuned": lambda part: series(part("C"), part("L"), part("R")),
    "high_pass": lambda part: series(part("C"), parallel(part("L"), part("R"))),
    "c_type": lambda part: series(part("C"), parallel(series(part("L"), part("C2")), part("R"))),
    "third_order": lambda part: series(part("C"), parallel(part("L"), series(part("R"), part("C2")))),
    "double_tuned": lambda part: series(
        part("C"), part("L"), part("R"), parallel(part("L2"), part("C2"), part("R2"))
    ),
    "blocking": lambda part: parallel(series(part("L"), part("R")), part("C")),
    "reactor": lambda part: series(part("L"), part("R")),
}


def circuit(topology: str, ohms: Ohms) -> OnePort:
    """The tree of a topology. A component that is absent, or a resistance of 0, is left out."""
    present = {
        label: Component(kind, label, ohms[key])
        for key, (kind, label) in COMPONENTS.items()
        if key in ohms and not (isinstance(ohms[key], int | float) and ohms[key] == 0)
    }
    return _CIRCUITS[topology](present.get)


def referral(element: Mapping[str, Any], bus_kv: float) -> Any:
    """Own-bus ohms per ohm as given: (bus kV / referred_to_kv)²."""
    return (bus_kv / element.get("referred_to_kv", bus_kv)) ** 2


def given_ohms(element: Mapping[str, Any], frequency_hz: float, scale: Any = 1.0) -> Ohms:
    """The components that are given in ohms, µF or mH: XL = ωL, Xc = 1/(ωC)."""
    omega = tau * frequency_hz
    ohms = {key: element[key] for key in COMPONENTS if key in element}
    for key, other in IN_UNITS.items():
        if other in element:
            is_capacitor = COMPONENTS[key][0] == "C"
            ohms[key] = 1e6 / (omega * element[other]) if is_capacitor else omega * element[other] / 1e3
    return {key: value * scale for key, value in ohms.items()}


def nameplate_xc_ohm(kvar: Any, element: Mapping[str, Any], bus_kv: float, frequency_hz: float) -> Any:
    """Xc = V_rated²/Q × f_rated/f."""
    at_rated_hz = 1000 * element.get("rated_kv", bus_kv) ** 2 / kvar
    return at_rated_hz * element.get("rated_hz", frequency_hz) / frequency_hz


def tuned_order(element: Mapping[str, Any], frequency_hz: float) -> Any:
    """n, from `order`, from `detuning_pct` = 100/n², or from `tuned_hz` = n·f."""
    if "detuning_pct" in element:
        return (100 / element["detuning_pct"]) ** 0.5
    return element["tuned_hz"] / frequency_hz if "tuned_hz" in element else element["order"]


def double_tuned_from_arms(*, xc_a_ohm: Any, order_a: Any, xc_b_ohm: Any, order_b: Any) -> Ohms:
    """The double-tuned filter whose impedance is that of two lossless single-tuned arms in parallel.

    C1 = Ca + Cb; L1 = La·Lb/(La + Lb); ωs² = 1/(L1·C1); ωp = ωa·ωb/ωs;
    L2 = (1 − ωa²/ωs²)(1 − ωa²/ωp²)/(C1·ωa²); C2 = 1/(L2·ωp²).
    Rashid, Analysis of the Harmonic Problems in Three Phase Transformers and Solution Using Passive
    Filters, chapter 3, with the misprint in L2 corrected.
    """
    xc = 1 / (1 / xc_a_ohm + 1 / xc_b_ohm)
    xl = 1 / (order_a**2 / xc_a_ohm + order_b**2 / xc_b_ohm)
    series2 = xc / xl
    parallel2 = (order_a * order_b) ** 2 / series2
    # Arms of one order need no parallel circuit; a vanishing one keeps the formulas finite.
    xl2 = abs((1 - order_a**2 / series2) * (1 - order_a**2 / parallel2) * xc / order_a**2) + 1e-12 * xl
    return {"xc_ohm": xc, "xl_ohm": xl, "xc2_ohm": xl2 * parallel2, "xl2_ohm": xl2}


def _rated_ohms(element: Mapping[str, Any], bus_kv: float, frequency_hz: float) -> Ohms:
    """Components from net kvar Q at the bus's V, tuned order n and quality q.

    Xc = V²/Q · n²/(n² − 1) and XL = Xc/n²; in a C-type, Xc = V²/Q and XL = Xc/(n² − 1).
    R = n·XL/q in series, and q·n·XL as a damping resistor. A nameplate gives Xc directly.
    """
    topology = element["topology"]

    def xc_ohm(net_to_own: Any) -> Any:
        if "capacitor_kvar" in element:
            return nameplate_xc_ohm(element["capacitor_kvar"], element, bus_kv, frequency_hz)
        return 1000 * bus_kv**2 / element["kvar"] * net_to_own

    if topology == "plain":
        return {"xc_ohm": xc_ohm(1.0)}
    n, quality = tuned_order(element, frequency_hz), element.get("quality")
    if topology == "double_tuned":
        n2, share = element["order2"], element.get("share_pct", 50) / 100
        # The share is of the net output, and a nameplate is that of the main capacitor: both arms' in one.
        first, second = n**2 / (n**2 - 1) / share, n2**2 / (n2**2 - 1) / (1 - share)
        both = 1 / (1 / first + 1 / second)
        scale = xc_ohm(both) / both
        ohms = double_tuned_from_arms(xc_a_ohm=scale * first, order_a=n, xc_b_ohm=scale * second, order_b=n2)
        tank_ohm = (ohms["xl2_ohm"] * ohms["xc2_ohm"]) ** 0.5
        return ohms if quality is None else {**ohms, "r2_ohm": quality * tank_ohm}
    xc = xc_ohm(1.0 if topology == "c_type" else n**2 / (n**2 - 1))
    xl = xc / (n**2 - 1 if topology == "c_type" else n**2)
    ohms = {"xc_ohm": xc, "xl_ohm": xl}
    if quality is not None:
        ohms["r_ohm"] = n * xl / quality if topology == "single_tuned" else quality * n * xl
    return ohms


def filter_ohms(element: Mapping[str, Any], bus_kv: float, frequency_hz: float) -> Ohms:
    """Every component of a filter, with all its steps on, at its own bus."""
    if "kvar" in element or "capacitor_kvar" in element:
        ohms = _rated_ohms(element, bus_kv, frequency_hz)
    else:
        ohms = given_ohms(element, frequency_hz, referral(element, bus_kv))
    if element["topology"] == "c_type":
        ohms.setdefault("xc2_ohm", ohms["xl_ohm"])
    elif element["topology"] == "third_order":
        ohms.setdefault("xc2_ohm", ohms["xc_ohm"])
    return ohms
