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


# ENA EREC G5/5, annex B. Its six-pulse bridge draws 1 % at orders 23 and 25.
_SIX_PULSE_TAIL = {29: 0.6, 31: 0.7, 35: 0.6, 37: 0.5, 41: 0.4, 43: 0.4, 47: 0.3, 49: 0.2}
_TWELVE_PULSE_TAIL = {23: 1, 25: 0.8, 35: 0.4, 37: 0.4, 47: 0.2}
_TAIL = "from order 29, G5/5's spectrum scaled to the 23rd and 25th"


def _six_pulse(*magnitudes_pct: float) -> dict[int, float]:
    """Orders 5 to 25 as given, then G5/5's tail times the mean of the 23rd and the 25th."""
    given = dict(zip((5, 7, 11, 13, 17, 19, 23, 25), magnitudes_pct, strict=True))
    scale = (given[23] + given[25]) / 2
    return {**given, **{order: round(scale * size, 4) for order, size in _SIX_PULSE_TAIL.items()}}


_MITSUBISHI = f"Mitsubishi Electric drive manuals; {_TAIL}"

LIBRARY = {
    "six_pulse_no_reactor": Typical(
        "Six-pulse drive, no reactor",
        _MITSUBISHI,
        _six_pulse(65, 41, 8.5, 7.7, 4.3, 3.1, 2.6, 1.8),
        unconfirmed="orders from 17",
    ),
    "six_pulse_ac_reactor": Typical(
        "Six-pulse drive with AC reactor",
        _MITSUBISHI,
        _six_pulse(38, 14.5, 7.4, 3.4, 3.2, 1.9, 1.7, 1.3),
        unconfirmed="orders from 17",
    ),
    "six_pulse_dc_choke": Typical(
        "Six-pulse drive with DC choke",
        _MITSUBISHI,
        _six_pulse(30, 13, 8.4, 5, 4.7, 3.2, 3, 2.2),
        unconfirmed="orders from 23",
    ),
    "six_pulse_both_reactors": Typical(
        "Six-pulse drive with AC reactor and DC choke",
        _MITSUBISHI,
        _six_pulse(28, 9.1, 7.2, 4.1, 3.2, 2.4, 1.6, 1.4),
        unconfirmed="orders from 23",
    ),
    "six_pulse_smooth_dc": Typical(
        "Six-pulse rectifier, smooth DC current",
        "Rashid, Analysis of the Harmonic Problems in Three Phase Transformers and Solution Using "
        f"Passive Filters, table 2.2; {_TAIL}",
        _six_pulse(17.5, 11.1, 4.5, 2.9, 1.5, 1, 0.9, 0.8),
    ),
    "twelve_pulse": Typical(
        "Twelve-pulse drive",
        "Commonly quoted figures; from order 23, G5/5's spectrum",
        {5: 3.6, 7: 2.6, 11: 7.5, 13: 5.2, 17: 1.2, 19: 1.3, **_TWELVE_PULSE_TAIL},
        unconfirmed="all orders",
    ),
    "switch_mode_supplies": Typical(
        "Single-phase switch-mode supplies",
        "Commonly quoted figures, which end at order 15",
        {3: 81, 5: 60.6, 7: 37, 9: 15.7, 11: 2.4, 13: 6.3, 15: 7.9},
        three_phase_bridge=False,
        unconfirmed="all orders",
    ),
    "ev_charger": Typical(
        "Electric-vehicle charger, 50 kW",
        "OpenDSS example data, which end at order 17",
        {3: 5.5, 5: 2, 7: 1.3, 9: 0.7, 11: 0.5, 13: 1, 17: 0.45},
        three_phase_bridge=False,
    ),
}
