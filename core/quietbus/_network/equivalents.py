"""An element in the fields of its other ways, so that a form can change the way and keep the element."""

import math

import numpy as np

from .._circuit import oneport, spectra
from .._circuit.arrays import SQRT3
from .._circuit.branches import Branch, base_ohm, line_ohm
from .._circuit.filters import (
    COMPONENTS,
    IN_UNITS,
    as_filter,
    circuit,
    filter_ohms,
    nameplate_xc_ohm,
    referral,
)
from .._circuit.shunts import Shunt, load_kvar, zigzag_ohm
from .._fields.shapes import Json
from .network import Network


def _components(ohms: Json, frequency_hz: float) -> Json:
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


def _bank(shunt: Shunt, frequency_hz: float) -> Json:
    element, kv = as_filter(shunt.element), shunt.bus_kv
    topology, ohms = element["topology"], filter_ohms(element, kv, frequency_hz)
    found = _components({key: value / referral(element, kv) for key, value in ohms.items()}, frequency_hz)
    nameplate_kvar = nameplate_xc_ohm(1, element, kv, frequency_hz) / ohms["xc_ohm"]
    if shunt.element["type"] == "capacitor":
        return {**found, "kvar": nameplate_kvar}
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


def _shunt(shunt: Shunt, frequency_hz: float) -> Json:
    element, kv = shunt.element, shunt.bus_kv
    if shunt.circuit:
        return _bank(shunt, frequency_hz)
    if element["type"] == "zigzag":
        z = zigzag_ohm(element, kv) / referral(element, kv)
        return {"r_ohm": z.real, "x_ohm": z.imag}
    if element["type"] == "load":
        squared_v = 1000 * kv**2 / referral(element, kv)
        if "r_ohm" in element:
            power = squared_v / complex(element["r_ohm"], -element["x_ohm"])
        else:
            power = complex(element["kw"], load_kvar(element))
        z = squared_v / power.conjugate()
        found = {"kw": power.real, "kvar": power.imag, "r_ohm": z.real, "x_ohm": z.imag}
        return {**found, "model": element.get("model", "series"), "dpf": power.real / abs(power)}
    if element["type"] == "harmonic_source" and "spectrum" not in element:
        rows = [
            [order, round(abs(value), 4), round(float(np.angle(value, deg=True)), 2)]
            for order, value in spectra.spectrum_pct(element).items()
        ]
        return {"spectrum": {"unit": "%", "harmonics": rows}, "dpf": spectra.displacement_factor(element)}
    return {}


def _branch(branch: Branch) -> Json:
    element, kind = branch.element, branch.element["type"]
    if branch.circuit:
        ohms = {
            {"L": "xl_ohm", "C": "xc_ohm"}.get(c.kind, ""): c.ohm for c in oneport.components(branch.circuit)
        }
        found = _components({key: value for key, value in ohms.items() if key}, branch.frequency_hz)
        return {**found, "x_ohm": ohms["xl_ohm"], "order": (ohms.get("xc_ohm", 0) / ohms["xl_ohm"]) ** 0.5}
    if kind == "transformer":
        from_kv = branch.child_kv if branch.is_reversed else branch.parent_kv
        windings = branch.windings.seen_from(element, from_kv, from_kv)
        z_pu = windings.impedance(np.ones(1)).item() / base_ohm(from_kv, element["kva"])
        return {
            "r_dc_ohm": windings.r_dc_ohm,
            "r_eddy_ohm": windings.r_dc_ohm * windings.eddy_pu,
            "x_ohm": windings.x_ohm,
            "z_pct": 100 * abs(z_pu),
            "x_r": z_pu.imag / z_pu.real,
            "load_loss_kw": z_pu.real * element["kva"],
            "eddy_pu": windings.eddy_pu,
        }
    if kind == "series_active_filter":
        return {}
    z = line_ohm(element, branch.child_kv)
    found = {"r_ohm": z.real, "x_ohm": z.imag}
    if kind == "cable":
        return {**found, "length_m": 1000, "r_ohm_per_km": z.real, "x_ohm_per_km": z.imag}
    kv = element.get("kv", branch.child_kv)
    if z.real:
        found.update(
            short_circuit_mva=kv**2 / abs(z), short_circuit_ka=kv / (SQRT3 * abs(z)), x_r=z.imag / z.real
        )
    return found


def equivalents(network: Network) -> dict[str, Json]:
    """By element in service, to nine digits. What it gives itself stands as it is."""
    found = {}
    for name in (*network.series, *network.shunts):
        try:
            fields = (
                _branch(network.series[name])
                if name in network.series
                else _shunt(network.shunts[name], network.frequency_hz)
            )
        except (ZeroDivisionError, ValueError):
            # Such as a load of nothing: the other ways cannot express it.
            fields = {}
        element = network.element(name)
        found[name] = {
            key: element.get(key, float(f"{value:.9g}") if isinstance(value, float) else value)
            for key, value in fields.items()
        }
    return found
