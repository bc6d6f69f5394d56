"""Loads, shunts and static generators."""

import math
import re

from ..._fields.shapes import Json
from .branches import Grid
from .tables import Row

_SUBTRANSIENT_PCT = 16
_X_R = 20
_MACHINE = re.compile("chp|diesel|hydro|gas|steam|sync", re.IGNORECASE)
_CONVERTER = re.compile("fuel.?cell", re.IGNORECASE)


def add_shunts(grid: Grid) -> None:
    rows = grid.net.rows
    for row in rows("load"):
        _add_load(grid, row)
    for row in rows("motor"):
        _add_motor(grid, row)
    for row in rows("shunt"):
        _add_shunt(grid, row)
    for row in rows("ward"):
        _add_power(grid, row, 1000 * complex(row.number("ps_mw", 0), row.number("qs_mvar", 0)))
        _add_impedance(grid, row, 1000 * complex(row.number("pz_mw", 0), row.number("qz_mvar", 0)))
    for row in rows("sgen"):
        _add_generation(grid, row, _kva(row))
    for row in rows("storage"):
        _add_generation(grid, row, -_kva(row))
    for table, sign in (("asymmetric_load", 1), ("asymmetric_sgen", -1)):
        for row in rows(table):
            _add_power(grid, row, sign * sum(_kva(row, f"_{phase}") for phase in "abc"))
            grid.interview.note("The three phases are added, and taken as balanced", row.id)


def _kva(row: Row, phase: str = "") -> complex:
    if "p_kw" in row.values:
        raise row.refusal(
            "p_kw", "This is the format of pandapower 1.", "Save it again with pandapower 2 or later."
        )
    return (
        1000 * row.number("scaling", 1) * complex(row.number(f"p{phase}_mw"), row.number(f"q{phase}_mvar", 0))
    )


def _add_power(grid: Grid, row: Row, kva: complex) -> None:
    """Something that takes `kva` at any voltage."""
    if kva.real < 0:
        _add_generation(grid, row, -kva)
        return
    fields = {
        "bus": grid.bus(row),
        "kw": kva.real + 0,
        "kvar": kva.imag + 0,
        "model": "series",
        "assumed": ["model"],
    }
    grid.add("load", row.id, fields, row.flag("in_service"))
    grid.interview.note("At harmonics a load is taken as R and X in series, which damps a resonance least.")


def _add_impedance(grid: Grid, row: Row, kva: complex, suffix: str = "_impedance") -> None:
    """An impedance that takes `kva` at the bus's nominal voltage."""
    if abs(kva) > 1e-9:
        bus = grid.bus(row)
        z_ohm = 1000 * grid.kv[bus] ** 2 / kva.conjugate()
        fields = {"bus": bus, "r_ohm": z_ohm.real + 0, "x_ohm": z_ohm.imag + 0}
        grid.add("load", row.id + suffix, fields, row.flag("in_service"))


def _add_load(grid: Grid, row: Row) -> None:
    """Constant current is half constant impedance and half constant power: V ≈ (V² + 1)/2, near 1."""

    def impedance_share(part: str) -> float:
        z_pct, i_pct = (
            row.number(f"const_{law}_{part}_percent", row.number(f"const_{law}_percent", 0)) for law in "zi"
        )
        return (z_pct + i_pct / 2) / 100

    kva = _kva(row)
    of_impedance = complex(max(kva.real, 0) * impedance_share("p"), kva.imag * impedance_share("q"))
    if of_impedance:
        grid.interview.note(
            "These depend on the voltage, and are split into a power and an impedance", row.id
        )
    _add_power(grid, row, kva - of_impedance)
    _add_impedance(grid, row, of_impedance)


def _add_motor(grid: Grid, row: Row) -> None:
    shaft_kw, dpf = 1000 * row.number("pn_mech_mw"), row.positive("cos_phi")
    efficiency_pct = row.positive("efficiency_percent", 100)
    rated_kva = (
        100 * shaft_kw / row.positive("efficiency_n_percent", efficiency_pct) / row.positive("cos_phi_n", dpf)
    )
    fields: Json = {
        "bus": grid.bus(row),
        "kw": shaft_kw * row.number("loading_percent", 100) / efficiency_pct * row.number("scaling", 1),
        "dpf": dpf,
        "model": "motor",
        "motor_kva": rated_kva or None,
        "locked_rotor_ratio": row.optional("lrc_pu"),
    }
    grid.add("load", row.id, fields, row.flag("in_service"))


def _add_shunt(grid: Grid, row: Row) -> None:
    """pandapower gives one step's power at the shunt's own rated voltage, positive for a reactor."""
    bus, steps_on = grid.bus(row), row.number("step", 1)
    rated_kv, steps = row.positive("vn_kv", grid.kv[bus]), max(row.number("max_step", 1), steps_on, 1)
    step_kva = 1000 * complex(row.number("p_mw", 0), row.number("q_mvar"))
    if row.flag("step_dependency_table", False):
        grid.interview.note("The table of values by step is left out, so the load flow may differ", row.id)
    on_kva = step_kva * steps_on * (grid.kv[bus] / rated_kv) ** 2
    if step_kva.imag >= 0:
        _add_impedance(grid, row, on_kva, suffix="")
        return
    fields: Json = {
        "bus": bus,
        "kvar": -step_kva.imag * steps,
        "rated_kv": rated_kv,
        **({"steps": steps, "steps_on": steps_on} if (steps, steps_on) != (1, 1) else {}),
        "connection": "delta" if grid.kv[bus] <= 1 else "wye",
        "assumed": ["connection"],
    }
    grid.add("capacitor", row.id, fields, row.flag("in_service"))
    grid.interview.note("These are taken for capacitor banks without reactors", row.id)
    _add_impedance(grid, row, complex(on_kva.real), suffix="_loss")


def machine_fields(row: Row, least_kva: float) -> Json:
    """A rotating machine's rating and impedance, typical where the row has none."""
    kva, x_pu = 1000 * row.number("sn_mva", 0), row.number("xdss_pu", 0)
    return {
        "kva": kva if kva >= max(least_kva, 1e-3) else max(math.ceil(least_kva / 0.8), 1),
        "subtransient_pct": 100 * x_pu or _SUBTRANSIENT_PCT,
        "x_r": _X_R,
        "assumed": ["kva"] * (kva < max(least_kva, 1e-3)) + ["subtransient_pct"] * (not x_pu) + ["x_r"],
    }


def _add_generation(grid: Grid, row: Row, kva: complex) -> None:
    """Something that delivers `kva`: an inverter, unless the row says that it is a machine."""
    fields: Json = {"bus": grid.bus(row), "kw": kva.real + 0, "kvar": kva.imag + 0}
    rating = machine_fields(row, abs(kva))
    if "kva" in rating["assumed"]:
        grid.interview.note(
            "These get a rating to suit their power, as sn_mva is missing or below it", row.id
        )
    named = row.text("type") + row.text("generator_type")
    is_machine = not row.flag("current_source") or (_MACHINE.search(named) and not _CONVERTER.search(named))
    if is_machine and kva.real >= 0:
        grid.add("generator", row.id, fields | rating, row.flag("in_service"))
        grid.interview.note("These are taken for rotating machines with a typical reactance", row.id)
    else:
        fields |= {"kva": rating["kva"], "assumed": ["kva"] * ("kva" in rating["assumed"])}
        grid.add("inverter", row.id, fields, row.flag("in_service"))
        grid.interview.note(
            "These are taken for inverters, with no harmonics until you give a spectrum", row.id
        )
