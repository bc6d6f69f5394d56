"""Impedance scans."""

from .._api import scan as api
from .._api.scan import ImpedanceScan
from .._loading import Source, load
from .._network.scans import Sequence


def scan(
    study: Source,
    bus: str,
    *,
    to_bus: str | None = None,
    sequence: Sequence = "positive",
    scenario: str | None = None,
) -> ImpedanceScan:
    """The impedance of the passive plant over frequency.

    Parameters:
        study: whatever `load` takes.
        bus: where a current is injected.
        to_bus: where the voltage is read, for a transfer impedance. By default `bus` itself.
        sequence: "positive" or "zero".
        scenario: the name of one of the study's scenarios. By default the study as written.

    Returns `orders`, and at each of them `z_ohm` (per phase in star) and `angle_deg`; and `resonances`,
    the orders at which the impedance peaks.
    """
    return api.scan(load(study), bus, to_bus, sequence, scenario)
