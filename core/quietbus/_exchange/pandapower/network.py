"""The whole network as a study: its buses, its sources, and what was left out."""

from ..._errors import Finding, InputError
from ..._fields.common import MAX_BUSES
from ..._fields.shapes import Json, Study
from ..._study.check import checked
from ..._study.start import new_study, unknown_fault_mva
from ..interview import Interview
from .branches import Grid, add_branches
from .shunts import add_shunts, machine_fields
from .tables import Net
from .voltages import Held, holding

_CONVERTED = {"bus", "line", "switch", "trafo", "impedance", "ext_grid", "gen", "sgen", "storage", "load"}
_CONVERTED |= {"motor", "shunt", "ward", "asymmetric_load", "asymmetric_sgen"}
#: Equipment that carries power. Any other table holds costs, drawings, controls or results.
_EQUIPMENT = {"trafo3w", "xward", "dcline", "svc", "ssc", "tcsc", "vsc", "vsc_stacked", "vsc_bipolar"}
_GRID_R_X = 0.1


def network_study(data: bytes, interview: Interview) -> Study:
    net = Net(data, interview)
    grid = Grid(net, interview)
    for row in net.rows("bus"):
        grid.kv[row.id] = row.positive("vn_kv")
        grid.dead.update(() if row.flag("in_service") else (row.id,))
    _require_few_buses(grid)
    add_branches(grid)
    _require_few_buses(grid)
    add_shunts(grid)
    held = _add_sources(grid)
    _note_other_tables(net, interview)
    sources = [e for e in grid.elements if e["type"] == "source" and e.get("in_service", True)]
    if not sources:
        raise interview.refusal("The network has no external grid in service.", "Add one in pandapower.")
    joined = _joined_buses(grid)
    title = net.settings.text("name")[:200] or interview.name.rpartition(".")[0] or "Network"
    if net.settings.optional("f_hz") is None:
        interview.note("The frequency is not given, and is taken as 50 Hz.")
    study = new_study(title, net.settings.number("f_hz", 50), "ieee519-2022", sources[0]["bus"])
    study["buses"] = [{"id": bus, "kv": kv} for bus, kv in grid.kv.items() if bus in joined]
    elements = sorted(grid.elements, key=lambda element: element["type"] != "source")
    study["elements"] = [element for element in elements if element.get("bus", element.get("to")) in joined]
    for bus in (bus for bus in grid.kv if bus not in joined):
        interview.note("Left out with all that is on them, as nothing joins them to an external grid", bus)
    interview.note(
        f"pandapower has no harmonic sources: add drives or a measurement. "
        f"The limits are set to IEEE 519 at {sources[0]['bus']}."
    )
    try:
        study = checked(study)
    except InputError as error:
        raise InputError(
            Finding(f"{interview.name}, {f.field.removeprefix('elements.')}", f.problem, f.remedy, f.value)
            for f in error.findings
        ) from None
    return checked(holding(study, held, interview))


def _require_few_buses(grid: Grid) -> None:
    if len(grid.kv) > MAX_BUSES:
        raise grid.interview.refusal(
            f"The network needs {len(grid.kv)} buses, and a study holds {MAX_BUSES}.",
            "Save a part of it, as pandapower's select_subnet gives.",
        )


def _add_sources(grid: Grid) -> dict[str, Held]:
    """Adds external grids and voltage-controlled generators, and gives the voltage that each holds."""
    held: dict[str, Held] = {}
    load_kva = sum(abs(element.get("kw", 0)) for element in grid.elements)
    for row in grid.net.rows("ext_grid"):
        bus, mva, r_x = grid.bus(row), row.optional("s_sc_max_mva"), row.optional("rx_max")
        fields: Json = {
            "bus": bus,
            "short_circuit_mva": mva or unknown_fault_mva(grid.kv[bus], load_kva),
            "x_r": 1 / max(_GRID_R_X if r_x is None else r_x, 1e-6),
            "background_angles": "worst",
            "assumed": ["short_circuit_mva"] * (not mva) + ["x_r"] * (r_x is None),
        }
        if not mva:
            text = "The fault level is not given, and decides the harmonics. It is assumed"
            grid.interview.note(text, f"{row.id} {fields['short_circuit_mva']:g} MVA")
        grid.add("source", row.id, fields, row.flag("in_service"))
        held[row.id] = Held(row.positive("vm_pu", 1), row.number("va_degree", 0))
    for row in grid.net.rows("gen"):
        kw, is_slack = 1000 * row.number("p_mw") * row.number("scaling", 1), row.flag("slack", False)
        fields = {"bus": grid.bus(row), **machine_fields(row, load_kva if is_slack else abs(kw))}
        fields |= {} if is_slack else {"kw": kw, "kvar": 0}
        grid.add("source" if is_slack else "generator", row.id, fields, row.flag("in_service"))
        held[row.id] = Held(row.positive("vm_pu", 1), 0)
        grid.interview.note("These are taken for rotating machines with a typical reactance", row.id)
    return held


def _note_other_tables(net: Net, interview: Interview) -> None:
    for name in net.table_names():
        if name in _EQUIPMENT:
            for row in net.rows(name):
                interview.note("Left out, as Quietbus has no such element, so the load flow differs", row.id)
        elif name not in _CONVERTED and not name.startswith(("res_", "_")) and "geo" not in name:
            try:
                is_used = any(True for _ in net.rows(name))
            except InputError:
                is_used = True
            if is_used:
                interview.note("Tables that are not used", name[:40])


def _joined_buses(grid: Grid) -> set[str]:
    """The buses that a source could reach with everything switched on."""
    joined = {element["bus"] for element in grid.elements if element["type"] == "source"}
    ends = [{element["from"], element["to"]} for element in grid.elements if "from" in element]
    while reached := {bus for pair in ends if pair & joined for bus in pair} - joined:
        joined |= reached
    return joined
