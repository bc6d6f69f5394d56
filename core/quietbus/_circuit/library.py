"""Typical current spectra, for a load that nobody has measured."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Typical:
    """Per cent of the fundamental by order. No source gives angles: see `_circuit.spectra`."""

    label: str
    source: str
    magnitudes_pct: dict[int, float]
    three_phase_bridge: bool = True
    #: What no source that we could open confirms. It is shown wherever the spectrum is used.
    unconfirmed: str = ""


def _bridge(*magnitudes_pct: float) -> dict[int, float]:
    return dict(zip((5, 7, 11, 13, 17, 19, 23, 25), magnitudes_pct, strict=False))


_MITSUBISHI = "Mitsubishi Electric drive manuals"

LIBRARY = {
    "six_pulse_no_reactor": Typical(
        "Six-pulse drive, no reactor",
        _MITSUBISHI,
        _bridge(65, 41, 8.5, 7.7, 4.3, 3.1, 2.6, 1.8),
        unconfirmed="orders 17 to 25",
    ),
    "six_pulse_ac_reactor": Typical(
        "Six-pulse drive with AC reactor",
        _MITSUBISHI,
        _bridge(38, 14.5, 7.4, 3.4, 3.2, 1.9, 1.7, 1.3),
        unconfirmed="orders 17 to 25",
    ),
    "six_pulse_dc_choke": Typical(
        "Six-pulse drive with DC choke",
        _MITSUBISHI,
        _bridge(30, 13, 8.4, 5, 4.7, 3.2, 3, 2.2),
        unconfirmed="orders 23 and 25",
    ),
    "six_pulse_both_reactors": Typical(
        "Six-pulse drive with AC reactor and DC choke",
        _MITSUBISHI,
        _bridge(28, 9.1, 7.2, 4.1, 3.2, 2.4, 1.6, 1.4),
        unconfirmed="orders 23 and 25",
    ),
    "six_pulse_smooth_dc": Typical(
        "Six-pulse rectifier, smooth DC current",
        "Rashid, Analysis of the Harmonic Problems in Three Phase Transformers and Solution Using "
        "Passive Filters, table 2.2",
        _bridge(17.5, 11.1, 4.5, 2.9, 1.5, 1, 0.9, 0.8),
    ),
    "twelve_pulse": Typical(
        "Twelve-pulse drive",
        "Commonly quoted figures",
        _bridge(3.6, 2.6, 7.5, 5.2, 1.2, 1.3),
        unconfirmed="all orders",
    ),
    "switch_mode_supplies": Typical(
        "Single-phase switch-mode supplies",
        "Commonly quoted figures",
        {3: 81, 5: 60.6, 7: 37, 9: 15.7, 11: 2.4, 13: 6.3, 15: 7.9},
        three_phase_bridge=False,
        unconfirmed="all orders",
    ),
    "ev_charger": Typical(
        "Electric-vehicle charger, 50 kW",
        "OpenDSS example data",
        {3: 5.5, 5: 2, 7: 1.3, 9: 0.7, 11: 0.5, 13: 1, 17: 0.45},
        three_phase_bridge=False,
    ),
}
