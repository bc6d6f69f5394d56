"""What the page draws besides the results: impedance scans, waveforms and circuits."""

import itertools

import numpy as np

from .._circuit import oneport
from .._circuit.arrays import Complex, Orders, Real, abs2
from .._network.network import Network
from .._network.nodal import Nodal, Probe
from .._network.scan import peak_orders
from .._network.solution import Solved
from .formulas import waveform
from .types import Band, Cycle, DrawnComponent, DrawnGroup, Resonance, Scan, Waveforms

_SCAN_POINTS = 300
_BAND_CORNERS = 64
_COARSER = 3
# Keeps the picture of a short or open circuit finite.
_TINY = 1e-12


def _drawn(values: Real) -> list[float]:
    """Five digits are plenty for a picture, and keep the answer small."""
    return [float(f"{value:.5g}") for value in values.ravel().tolist()]


def _seen_ohm(network: Network, bus: str, orders: Real) -> Real:
    return np.sqrt(abs2(Nodal(network, Orders.scan(orders)).driving_point_ohm(bus)))


def _band_ohm(network: Network, bus: str, orders: Real) -> Band | None:
    """The envelope over the tolerance corners of the design's branches; of very many, an even selection."""
    design = network.written.get("design", {})
    tolerances = design.get("tolerances", {})
    drifting = [network.banks[b["id"]] for b in design.get("branches", ()) if b["id"] in network.banks]
    if not drifting or not tolerances.keys() & {"c_pct", "l_pct"}:
        return None
    own = list(itertools.product(tolerances.get("c_pct", [0]), tolerances.get("l_pct", [0])))
    corners = np.array(list(itertools.product(own, repeat=len(drifting))))
    corners = corners[np.linspace(0, len(corners) - 1, min(len(corners), _BAND_CORNERS)).round().astype(int)]
    corners = np.concatenate([corners, np.zeros_like(corners[:1])])
    banks = [bank.drifted(corners[:, k, 0], corners[:, k, 1]) for k, bank in enumerate(drifting)]
    z_ohm = _seen_ohm(network.with_banks(banks), bus, orders)
    return {"low": _drawn(z_ohm.min(axis=1)), "high": _drawn(z_ohm.max(axis=1))}


def _source_side_siemens(network: Network, orders: Real) -> Complex:
    """What the first source's voltage drives: its peaks are where background distortion resonates."""
    name = network.source.name
    flows = Nodal(network, Orders.scan(orders)).solve({name: np.ones((1, 1, 1), dtype=complex)}, {})
    current: Complex = flows.read(("through", name))[0]
    return current


def _peaks(orders: Real, values: Complex) -> Real:
    placed = peak_orders(orders, values)
    return placed[~np.isnan(placed)]


def _marked(found: Real, orders: Real, z_ohm: Real) -> list[Resonance]:
    heights = np.interp(found, orders, z_ohm)
    return [{"order": h, "z_ohm": z} for h, z in zip(found.tolist(), heights.tolist(), strict=True)]


def scan(now: Solved, before: Solved | None, bus: str) -> Scan:
    """|Z| at a bus and from the source's side, at even steps, the orders present, and every peak and dip."""
    fine_ohm, coarse = now.impedance_ohm(bus, "scan"), now.scan[::_COARSER]
    peaks, dips = _peaks(now.scan, fine_ohm), _peaks(now.scan, np.reciprocal(fine_ohm + _TINY))
    before_peaks = [_peaks(before.scan, before.impedance_ohm(bus, "scan"))] if before else []
    source_dips = _peaks(coarse, _source_side_siemens(now.network, coarse))
    even = [np.linspace(low, high, _SCAN_POINTS // 2) for low, high in ((1, 15), (15, now.scan[-1]))]
    wanted = np.concatenate([*even, now.network.order_list, peaks, dips, source_dips, *before_peaks])
    # np.unique would import numpy.ma, which the page's start-up can do without.
    orders = np.array(sorted(set(wanted.tolist())))
    z_ohm = _seen_ohm(now.network, bus, orders)[:, 0]
    source_ohm = 1 / (np.abs(_source_side_siemens(now.network, orders)[:, 0]) + _TINY)
    return {
        "orders": _drawn(orders),
        "z_ohm": _drawn(z_ohm),
        "before_ohm": _drawn(_seen_ohm(before.network, bus, orders)) if before else None,
        "band_ohm": _band_ohm(now.network, bus, orders),
        "source_side_ohm": _drawn(source_ohm),
        "resonances": _marked(peaks, orders, z_ohm),
        "series_resonances": _marked(dips, orders, z_ohm),
        "source_resonances": _marked(source_dips, orders, source_ohm),
    }


def waveforms(now: Solved, before: Solved | None, bus: str) -> Waveforms:
    """One cycle. Under a summation law, the law's magnitudes at the angles of the phasor sum."""
    network = now.network
    points = max(256, 8 * network.order_list[-1])

    def wave(state: Solved, probe: Probe) -> list[float]:
        groups, law = state.phasors(probe), state.network.law
        summed = groups[0] + groups[law.states :].sum(axis=0)
        phasors = np.sqrt(law.squared(groups)) * np.exp(1j * np.angle(summed))
        cycle = waveform(phasors, state.network.orders.order, points)
        return _drawn(np.concatenate([cycle, cycle[:1]]))

    def both(state: Solved) -> Cycle:
        return {"voltage_v": wave(state, ("voltage", bus)), "current_a": wave(state, ("current", bus))}

    fixed = [network.shunts[name].fields for name in network.drawn_a if name not in network.drives]
    is_known = not network.unknown_backgrounds and not any(
        network.summation != "phasor" or "typical" in fields or fields.get("front_end") == "active"
        for fields in fixed
    )
    return {
        "time_ms": _drawn(np.linspace(0, 1000 / network.frequency_hz, points + 1)),
        **both(now),
        "before": both(before) if before else None,
        "caveat": None
        if is_known
        else "The harmonics' angles are not known: the sizes are right, the shape is one of many.",
    }


def drawn_circuit(port: oneport.OnePort, frequency_hz: float) -> DrawnGroup | DrawnComponent:
    if isinstance(port, oneport.Component):
        value, unit = port.nameplate(frequency_hz)
        return {"kind": port.kind, "label": port.label, "value": float(value), "unit": unit}
    return {"kind": port.kind, "items": [drawn_circuit(item, frequency_hz) for item in port.items]}
