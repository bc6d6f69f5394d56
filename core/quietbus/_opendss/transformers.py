"""Transformers as OpenDSS windings, for every vector group."""

from dataclasses import dataclass

import numpy as np

from .._circuit.arrays import SQRT3, Complex
from .._circuit.impedances import Windings, base_ohm
from .script import Script, Terminal


@dataclass
class Side:
    bus: str
    kv: float
    winding: str
    #: The transformer's ohms, seen from this side.
    ohms: Windings
    #: The star point's node; 0 is earth.
    star: int = 0

    def terminals(self, turns: int = 0) -> list[int]:
        """The bus's nodes in the order of the limbs. Each turn makes the bus lag by 120°."""
        return [(limb - turns) % 3 + 1 for limb in range(3)]

    def three_phase(self, turns: int = 0) -> str:
        nodes = [*self.terminals(turns), *([] if self.winding == "D" else [self.star])]
        return ".".join([self.bus, *map(str, nodes)])

    def coil(self, limb: int, turns: int = 0) -> tuple[int, int]:
        nodes = self.terminals(turns)
        return nodes[limb], nodes[(limb + 1) % 3] if self.winding == "D" else self.star


def write_earthing(script: Script, name: str, bus: str, kv: float, z_ohm: Complex) -> None:
    """A path for zero sequence alone, of `z_ohm` at each of the script's orders: a star on an idle delta."""
    kva, has_resistance = 1000, z_ohm[0].real > 0
    star = script.spare_node() if has_resistance else 0
    script.new(
        "Transformer",
        name,
        buses=[f"{bus}.1.2.3.{star}", script.buses.new(f"{name} delta") + ".1.2.0"],
        conns=["wye", "delta"],
        kVs=[kv, kv],
        kVAs=[kva, kva],
        pct_Rs=[0, 0],
        XHL=100 * max(z_ohm[0].imag, 1e-7 * abs(z_ohm[0])) / base_ohm(kv, kva),
        ppm_antifloat=0,
    )
    if has_resistance:
        script.reactor(f"{name} neutral", z_ohm.real / 3, phases=1, bus1=f"{bus}.{star}")


def write_transformer(
    script: Script, name: str, sides: list[Side], clock: int, kva: float, z0_z1: float, fed: int
) -> list[Terminal]:
    """`sides` are `from` and `to`. Gives the terminals on the side whose position is `fed`."""
    if any(side.winding.startswith("Z") for side in sides):
        script.note(
            f"“{name}” has delta or star windings of the same phase shift and zero-sequence impedance."
        )
        # At its terminals, a zigzag is any winding that stops zero sequence, and an earthing path.
        for side, stand_in in zip(sides, ("D", "Y" if clock % 2 else "D"), strict=True):
            if side.winding == "ZN":
                z0_ohm = z0_z1 * side.ohms.impedance(script.h)
                write_earthing(script, f"{name} earthing", side.bus, side.kv, z0_ohm)
            side.winding = stand_in

    # Zero sequence flows only on an earthed side, so what OpenDSS's transformer lacks is added there.
    earthed = next((side for side in reversed(sides) if side.winding == "YN"), sides[1])
    ohms = earthed.ohms
    z_ohm = ohms.impedance(script.h)
    feeding: list[Terminal] = []
    if ohms.eddy_pu or ohms.stray_pu:
        inner = script.buses.new(f"{name} winding")
        stray = script.reactor(f"{name} eddy", z_ohm.real - ohms.r_dc_ohm, bus1=inner, bus2=earthed.bus)
        earthed.bus = inner
        feeding = [(stray, 2)] if earthed is sides[fed] else []
    for side in sides:
        side.star = script.spare_node() if side.winding == "Y" else 0
    if earthed.winding == "YN" and z0_z1 != 1:
        earthed.star, extra = script.spare_node(), (z0_z1 - 1) / 3
        neutral = f"{earthed.bus}.{earthed.star}"
        script.reactor(f"{name} neutral", extra * z_ohm.real, extra * ohms.x_ohm, phases=1, bus1=neutral)
    if all(side.winding == "Y" for side in sides):
        # Nothing else fixes the potential of two floating star points. No current flows here.
        reference = np.full_like(script.h, 1e3 * sides[0].kv ** 2)
        script.reactor(f"{name} reference", reference, phases=1, bus1=f"{sides[0].bus}.{sides[0].star}")

    base = base_ohm(earthed.kv, kva)
    r_pct = 100 * ohms.r_dc_ohm / base
    shared = {
        "pct_Rs": [r_pct / 2] * 2,
        "XHL": max(100 * ohms.x_ohm / base, 1e-7 * r_pct),
        "ppm_antifloat": 0,
    }
    write = _reversed_units if clock % 4 == 2 else _three_phase
    units = write(script, name, sides, clock, kva, shared)
    return feeding or [(f"Transformer.{unit}", fed + 1) for unit in units]


def _three_phase(
    script: Script, name: str, sides: list[Side], clock: int, kva: float, shared: dict[str, object]
) -> list[str]:
    """OpenDSS has clock numbers 0, 1 and 11. Turning the terminals adds 4 or 8."""
    own_clock = {0: 0, 1: 1, 3: 11}[clock % 4]
    # Its "lag" and "lead" are of the side with the lower voltage.
    lags = (own_clock == 1) == (sides[0].kv >= sides[1].kv)
    unit = script.new(
        "Transformer",
        name,
        buses=[sides[0].three_phase(), sides[1].three_phase((clock - own_clock) // 4)],
        conns=["delta" if side.winding == "D" else "wye" for side in sides],
        kVs=[side.kv for side in sides],
        kVAs=[kva, kva],
        **({"LeadLag": "lag" if lags else "lead"} if own_clock else {}),
        **shared,
    )
    return [unit]


def _reversed_units(
    script: Script, name: str, sides: list[Side], clock: int, kva: float, shared: dict[str, object]
) -> list[str]:
    """Clock numbers 2, 6 and 10 need each secondary coil reversed, which only single-phase units allow."""
    units = []
    for limb in range(3):
        coils = (sides[0].coil(limb), sides[1].coil(limb, (clock - 6) // 4)[::-1])
        unit = script.new(
            "Transformer",
            f"{name} {'abc'[limb]}",
            phases=1,
            buses=[f"{side.bus}.{start}.{end}" for side, (start, end) in zip(sides, coils, strict=True)],
            kVs=[side.kv / (1 if side.winding == "D" else SQRT3) for side in sides],
            kVAs=[kva / 3] * 2,
            **shared,
        )
        units.append(unit)
    return units
