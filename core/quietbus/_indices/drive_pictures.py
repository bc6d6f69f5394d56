"""What the page draws of a drive: its line current, its spectrum and its DC voltage."""

from typing import TypedDict

import numpy as np

from .._circuit.arrays import Real
from .._elements.drive import Drive
from .._network.bridges.equations import grid_of
from .._network.solution import Solution
from .formulas import waveform


class DriveSlider(TypedDict):
    key: str
    label: str
    unit: str
    #: What counts while the study does not give this field.
    value: float
    low: float
    high: float
    step: float


class DrivePicture(TypedDict):
    time_ms: list[float]
    current_a: list[float]
    #: None for an active front end.
    dc_v: list[float] | None
    orders: list[int]
    current_pct: list[float]
    #: The keys of the indices to show beside them.
    indices: list[str]
    sliders: list[DriveSlider]
    caveat: str | None


def _rounded(values: Real) -> list[float]:
    rounded: list[float] = values.ravel().round(3).tolist()
    return rounded


def _slider(key: str, label: str, unit: str, value: float, usual_high: float) -> DriveSlider:
    """In round steps, of which the travel has one or two hundred."""
    step = 10.0 ** np.floor(np.log10(usual_high / 25))
    high = float(f"{np.ceil(usual_high / step) * step:.6g}")
    return {
        "key": key,
        "label": label,
        "unit": unit,
        "value": value,
        "low": 0,
        "high": high,
        "step": float(step),
    }


def sliders(drive: Drive) -> list[DriveSlider]:
    """Each in the unit in which the study gives it."""
    per_pct = {"pct": 1.0, "mh": 1 / drive.pct_per_mh}
    found = []
    if not drive.has_active_front_end:
        for part, label, high_pct in (("reactor", "Line reactor", 10), ("choke", "DC choke", 20)):
            way, unit = ("mh", "mH") if f"{part}_mh" in drive.fields else ("pct", "%")
            value, high = drive.reactance_pct(part) * per_pct[way], high_pct * per_pct[way]
            found.append(_slider(f"{part}_{way}", label, unit, value, high))
        found.append(
            _slider("uf_per_kw", "DC capacitor", "µF/kW", drive.uf_per_kw, 200 * (0.4 / drive.kv) ** 2)
        )
    if "kw" in drive.fields:
        return [*found, _slider("kw", "Load", "kW", drive.fields["kw"], 1.1 * drive.rated_kw)]
    return [*found, _slider("load_pct", "Load", "%", 100 * drive.load_pu, 110)]


def drive_picture(solution: Solution, name: str) -> DrivePicture:
    """One cycle from the source's voltage peak, of all its units together."""
    network = solution.network
    drive = network.shunts[name]
    assert isinstance(drive, Drive)
    listed_a = solution.phasors(("through", name))[0]
    dc_v, orders, phasors, points = None, network.orders.order, listed_a, 8 * network.order_list[-1]
    if drive.rectified:
        n = len(drive.rectified.dc_wave_v)
        orders, phasors, points = (
            grid_of(n).ac_orders[:, None] * 1.0,
            drive.rectified.whole_current_a[:, None],
            6 * n,
        )
        dc_v = _rounded(np.resize(drive.rectified.dc_wave_v, points + 1))
    sizes = np.abs(listed_a[:, 0])
    rows = [k for k in range(1, len(sizes)) if sizes[k] and sizes[0]]
    return {
        "time_ms": _rounded(np.linspace(0, 1000 / network.frequency_hz, points + 1)),
        "current_a": _rounded(np.resize(waveform(phasors, orders, points), points + 1)),
        "dc_v": dc_v,
        "orders": [network.order_list[k] for k in rows],
        "current_pct": _rounded(100 * sizes[rows] / sizes[0]),
        "indices": [
            "thd_i_pct",
            "current_rms_a",
            *(() if drive.has_active_front_end else ("dc_v", "dc_ripple_pct")),
        ],
        "sliders": sliders(drive),
        "caveat": "This is G5/5's published spectrum, which has no angles: the shape is one of many."
        if drive.has_active_front_end
        else None,
    }
