"""The indices of a drive."""

import numpy as np

from .._circuit.arrays import Real
from .._elements.drive import Drive
from .elements import ElementIndices
from .formulas import thd_pct
from .index import Index


def _dc_v(element: ElementIndices) -> Real:
    """With no load the capacitor holds the line voltage's peak. An active front end sets its own."""
    drive = element.model
    assert isinstance(drive, Drive)
    if drive.rectified:
        return drive.rectified.dc_v
    peak_v: Real = 6**0.5 * np.abs(element.state.fundamental(("voltage", drive.bus)))
    return peak_v * np.nan if drive.has_active_front_end or "firing_deg" in drive.fields else peak_v


def _dc_ripple_pct(element: ElementIndices) -> Real:
    drive = element.model
    assert isinstance(drive, Drive)
    return drive.rectified.dc_ripple_pct if drive.rectified else 0 * _dc_v(element)


INDICES: tuple[Index[ElementIndices], ...] = (
    Index(
        "thd_i_pct",
        "Current THD",
        "%",
        "√(Σ I_h²)/I_1, h > 1",
        lambda e: e.state.worst_total(("through", e.name), thd_pct, e.i2),
        "IEEE 519",
        group="drive",
    ),
    Index("dc_v", "DC voltage", "V", "The mean across the DC load", _dc_v, group="drive"),
    Index("dc_ripple_pct", "DC ripple", "%", "Peak to peak, over the mean", _dc_ripple_pct, group="drive"),
)
