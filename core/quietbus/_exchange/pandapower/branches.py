"""Lines, switches and transformers."""

import cmath
import math
from dataclasses import dataclass, field

from ..._elements.transformer import VECTOR_GROUPS
from ..._fields.shapes import Json
from ..interview import Interview
from .tables import Net, Row

#: pandapower's load flow splits a switch's ohms by this R/X.
_SWITCH_R_X = 2
_EDDY_PU = 0.08


@dataclass
class Grid:
    """The buses and elements that have been converted so far."""

    net: Net
    interview: Interview
    kv: dict[str, float] = field(default_factory=dict)
    #: The buses that are out of service.
    dead: set[str] = field(default_factory=set)
    elements: list[Json] = field(default_factory=list)

    def bus(self, row: Row, key: str = "bus") -> str:
        name = f"bus{row.number(key):.15g}"
        if name not in self.kv:
            raise row.refusal(key, "There is no such bus.")
        return name

    def add(self, kind: str, name: str, fields: Json, in_service: bool = True) -> Json:
        """Adds an element, without the fields that are None. One on a dead bus is out of service."""
        given = {key: float(f"{v:.12g}") if isinstance(v, float) else v for key, v in fields.items()}
        element = {"type": kind, "id": name, **{k: v for k, v in given.items() if v is not None and v != []}}
        if not in_service or any(fields.get(key) in self.dead for key in ("bus", "from", "to")):
            element["in_service"] = False
        self.elements.append(element)
        return element


def add_branches(grid: Grid) -> None:
    opened: dict[tuple[str, float], dict[str, Row]] = {}
    for switch in grid.net.rows("switch"):
        if switch.text("et") == "b":
            _add_tie(grid, switch)
        elif switch.text("et") not in ("l", "t", "t3"):
            raise switch.refusal("et", "This is not a kind of switch.")
        elif not switch.flag("closed"):
            opened.setdefault((switch.text("et"), switch.number("element")), {})[grid.bus(switch)] = switch
    for line in grid.net.rows("line"):
        _add_line(grid, line, opened.get(("l", line.index), {}))
    for trafo in grid.net.rows("trafo"):
        _add_transformer(grid, trafo, is_open=("t", trafo.index) in opened)
    for impedance in grid.net.rows("impedance"):
        _add_impedance(grid, impedance)


def _add_tie(grid: Grid, switch: Row) -> None:
    ends = {"from": grid.bus(switch), "to": grid.bus(switch, "element")}
    x_ohm = max(switch.number("z_ohm", 0), 0) / math.hypot(1, _SWITCH_R_X)
    if ends["from"] != ends["to"]:
        grid.add(
            "cable", switch.id, ends | {"r_ohm": _SWITCH_R_X * x_ohm, "x_ohm": x_ohm}, switch.flag("closed")
        )


def _add_line(grid: Grid, line: Row, open_switches: dict[str, Row]) -> None:
    """A line that is open at one end stays charged from the other, so that end gets a bus of its own."""
    ends = {"from": grid.bus(line, "from_bus"), "to": grid.bus(line, "to_bus")}
    open_ends = [end for end, bus in ends.items() if bus in open_switches or bus in grid.dead]
    c_nf_per_km, runs = line.number("c_nf_per_km", 0), line.positive("parallel", 1)
    in_service = line.flag("in_service") and not open_ends
    if line.flag("in_service") and len(open_ends) == 1 and c_nf_per_km:
        bus, open_end = ends[open_ends[0]], f"{line.id}_open_end"
        grid.kv[open_end] = grid.kv[bus]
        name = open_switches[bus].id if bus in open_switches else f"{line.id}_switch"
        grid.add("cable", name, {"from": open_end, "to": bus, "r_ohm": 0, "x_ohm": 0}, in_service=False)
        ends[open_ends[0]], in_service = open_end, True
        grid.interview.note("These lines are open at one end, which has a bus of its own", line.id)
    if line.number("g_us_per_km", 0):
        grid.interview.note("The conductance to earth is left out", line.id)
    ampacity_a = 1000 * line.number("max_i_ka", 0) * line.number("df", 1) * runs
    fields: Json = {
        "length_m": 1000 * line.number("length_km"),
        "r_ohm_per_km": line.number("r_ohm_per_km"),
        "x_ohm_per_km": line.number("x_ohm_per_km"),
        "c_nf_per_km": c_nf_per_km or None,
        "runs": runs if runs != 1 else None,
        "ampacity_a": ampacity_a if 0 < ampacity_a < 1e6 else None,
    }
    grid.add("cable", line.id, ends | fields, in_service)


def _add_impedance(grid: Grid, row: Row) -> None:
    ends = {"from": grid.bus(row, "from_bus"), "to": grid.bus(row, "to_bus")}
    r_pu, x_pu, kv = row.number("rft_pu"), row.number("xft_pu"), grid.kv[ends["from"]]
    is_plain = (row.number("rtf_pu", r_pu), row.number("xtf_pu", x_pu)) == (r_pu, x_pu) and not any(
        row.number(key, 0) for key in ("gf_pu", "bf_pu", "gt_pu", "bt_pu")
    )
    if is_plain and min(r_pu, x_pu) >= 0 and kv == grid.kv[ends["to"]]:
        base_ohm = kv**2 / row.positive("sn_mva")
        grid.add(
            "cable",
            row.id,
            ends | {"r_ohm": r_pu * base_ohm, "x_ohm": x_pu * base_ohm},
            row.flag("in_service"),
        )
    else:
        grid.interview.note(
            "Left out, as they are not a plain series R and X, so the load flow differs", row.id
        )


def _taps(grid: Grid, row: Row) -> tuple[dict[str, float], float]:
    """The factor on each winding's turns, and the phase shift that the taps add, in degrees."""
    turns, shift_deg = {"hv": 1.0, "lv": 1.0}, 0.0
    for tap in ("tap", "tap2"):
        position, neutral, side = (
            row.optional(f"{tap}_pos"),
            row.optional(f"{tap}_neutral"),
            row.text(f"{tap}_side"),
        )
        if position is None or neutral is None or side not in turns:
            continue
        # Before pandapower 3 a tap changed the ratio unless it was marked as a phase shifter.
        older = "Ideal" if row.flag(f"{tap}_phase_shifter", False) else "Ratio"
        changer = row.text(f"{tap}_changer_type") if f"{tap}_changer_type" in row.values else older
        steps, sign = position - neutral, 1 if side == "hv" else -1
        step_pu, step_deg = row.number(f"{tap}_step_percent", 0) / 100, row.number(f"{tap}_step_degree", 0)
        if changer == "Ideal":
            shift_deg += sign * steps * (step_deg or math.degrees(step_pu))
        elif changer in ("Ratio", "Symmetrical"):
            added = 1 + cmath.rect(steps * step_pu, math.radians(step_deg))
            turns[side] *= abs(added)
            shift_deg += sign * math.degrees(cmath.phase(added))
        elif steps:
            grid.interview.note(
                "The tap is ignored, as in pandapower, since it has no tap_changer_type", row.id
            )
    if row.flag("tap_dependency_table", False) or row.flag("tap_dependent_impedance", False):
        grid.interview.note("The table of values by tap is left out, so the load flow may differ", row.id)
    return turns, shift_deg


def _add_transformer(grid: Grid, row: Row, is_open: bool) -> None:
    turns, tap_deg = _taps(grid, row)
    shift_deg = row.number("shift_degree", 0) + tap_deg
    clock = round(shift_deg / 30)
    if abs(shift_deg - 30 * clock) > 0.01:
        grid.interview.note(
            "The phase shift is rounded to a multiple of 30°, which matters in a loop", row.id
        )
    group, assumed = row.text("vector_group").rstrip("0123456789") + str(clock % 12), ["eddy_pu", "cooling"]
    if group not in VECTOR_GROUPS:
        group = ("Dyn" if clock % 2 else "YNyn") + str(clock % 12)
        assumed.append("vector_group")
        grid.interview.note("Windings that are assumed from the phase shift", f"{row.id} {group}")
    if row.number("i0_percent", 0) or row.number("pfe_kw", 0):
        grid.interview.note("The magnetising current is left out of the load flow", row.id)
    units = row.positive("parallel", 1)
    kva, loss_pct = 1000 * row.positive("sn_mva") * units, row.number("vkr_percent", 0)
    z_pct = row.positive("vk_percent")
    if z_pct > 100:
        # Converted cases give the ohms on a base that is no rating.
        kva, loss_pct, z_pct = kva * 10 / z_pct, loss_pct * 10 / z_pct, 10
        assumed.append("kva")
        grid.interview.note("With a vk_percent above 100, these get the rating that makes it 10 %", row.id)
    fields: Json = {
        "from": grid.bus(row, "hv_bus"),
        "to": grid.bus(row, "lv_bus"),
        "kva": kva,
        "z_pct": z_pct,
        **({"load_loss_kw": kva * loss_pct / 100} if loss_pct else {"x_r": 1e6}),
        "eddy_pu": _EDDY_PU,
        "vector_group": group,
        "cooling": "liquid",
        "from_kv": row.positive("vn_hv_kv"),
        "to_kv": row.positive("vn_lv_kv") * turns["lv"],
        "tap_pct": 100 * (turns["hv"] - 1) or None,
        "no_load_kw": units * row.number("pfe_kw", 0) or None,
        "assumed": assumed,
    }
    grid.add("transformer", row.id, fields, row.flag("in_service") and not is_open)
    grid.interview.note(f"Transformers are taken to be in oil, with an eddy loss of {_EDDY_PU} pu.")
