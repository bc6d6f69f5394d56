"""Circuits simulated by ngspice. Nothing here uses Quietbus."""

import math
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from tests.programs import needed

_HZ = 50
_PHASE_PEAK_V = 10_000
_DC_A = 100
_POINTS = 7200


def _simulated(netlist, analysis, signal):
    with tempfile.TemporaryDirectory() as folder:
        control = f"{analysis}\nset numdgt=15\nwrdata out.txt {signal}\nquit"
        deck = f"title\n{netlist}\n.control\n{control}\n.endc\n.end\n"
        Path(folder, "deck.cir").write_text(deck)
        subprocess.run([needed("ngspice"), "-b", "deck.cir"], cwd=folder, check=True, capture_output=True)
        return np.loadtxt(Path(folder, "out.txt"))


def impedance(netlist):
    """Orders 1 to 50 of 50 Hz in steps of 0.1, and the ohms between the netlist's nodes `in` and 0."""
    rows = _simulated(f"{netlist}\nIprobe 0 in AC 1\n.options noopac", "ac lin 491 50 2500", "v(in)")
    return rows[:, 0] / _HZ, rows[:, 1] + 1j * rows[:, 2]


def bridge_current(firing_deg, overlap_deg):
    """Phase a's current into six thyristors with a smooth DC load: phasors by order, against its voltage.

    The supply's inductance follows from cos α − cos(α + μ) = 2·ωL·Id/(√3·V_peak).
    """
    drop = math.cos(math.radians(firing_deg)) - math.cos(math.radians(firing_deg + overlap_deg))
    henry = drop * math.sqrt(3) * _PHASE_PEAK_V / (2 * _DC_A * math.tau * _HZ)
    period = 1 / _HZ
    lines = [
        ".model valve d(is=1e-6 n=2 rs=0.01)",
        ".model gate sw(vt=0.5 ron=0.01 roff=1e7)",
        ".options method=gear reltol=1e-4 abstol=1e-6",
        f"Idc plus minus PWL(0 0 {period} 0 {1.5 * period} {_DC_A})",
        "Rdc plus minus 1e6",
    ]
    for number, phase in enumerate("abc"):
        lines += [
            f"V{phase} e{phase} 0 SIN(0 {_PHASE_PEAK_V} {_HZ} 0 0 {90 - 120 * number})",
            f"L{phase} e{phase} {phase} {henry}",
            f"R{phase} e{phase} {phase} 1e5",
        ]
        # A phase is the highest from 60° before its peak, and the lowest from 120° after it.
        for valve, anode, cathode, natural_deg in (
            (f"{phase}p", phase, "plus", -60),
            (f"{phase}n", "minus", phase, 120),
        ):
            delay = (natural_deg + 120 * number + firing_deg) % 360 / 360 * period
            lines += [
                f"Vg{valve} g{valve} 0 PULSE(0 1 {delay} 1e-7 1e-7 {period * 185 / 360} {period})",
                f"S{valve} {anode} m{valve} g{valve} 0 gate",
                f"D{valve} m{valve} {cathode} valve",
            ]
    time, current = _simulated("\n".join(lines), f"tran {period / _POINTS} {3 * period}", "i(Va)").T
    assert time[-1] > 2.999 * period, "ngspice stopped early."
    last_cycle = -np.interp(period * (2 + np.arange(_POINTS) / _POINTS), time, current)
    return np.fft.rfft(last_cycle)
