"""Puts a list's loads on the buses of a study, or into a new plant that suits them."""

import copy
import math
from collections import Counter
from dataclasses import replace

from ..._circuit.typical_transformers import transformer_kva_for
from ..._fields.shapes import Study
from ..._study.load_table import load_buses
from ..._study.loads import KINDS, Load, element_of, free_name, tidy
from ..._study.start import REGIONS, new_study, transformer, utility
from ..interview import Interview
from .kinds import SKIP
from .rows import Listed, require_room
from .words import plain

#: A North American motor is rated a little below its bus: 460 V on 480 V.
_BUS_KV_OF_MOTOR = {0.2: 0.208, 0.44: 0.48, 0.46: 0.48, 0.575: 0.6, 2.3: 2.4, 4.0: 4.16}
_NORTH_AMERICAN_KV = {0.208, 0.48, 0.6, 2.4, 4.16, 13.8}
_LOWEST_MAIN_KV = 0.38
_PLANT_DPF = 0.85


def _is_near(kv: float, bus_kv: float) -> bool:
    return abs(math.log(kv / bus_kv)) < math.log(1.2)


def _fits(kv: float | None, bus_kv: float) -> bool:
    """Whether a load can be on the bus. Small power and single-phase loads are lumped on the LV bus."""
    return kv is None or _is_near(kv, bus_kv) or (kv < _LOWEST_MAIN_KV and kv < bus_kv <= 1)


def plant_for(listed: list[Listed], interview: Interview) -> Study:
    """A supply with a transformer for each voltage in the list, sized for the loads that run."""
    voltages = Counter(_BUS_KV_OF_MOTOR.get(each.kv, each.kv) for each in listed if each.kv)
    if voltages.keys() & _NORTH_AMERICAN_KV or not voltages:
        is_in_hp = 2 * sum(each.load.unit == "hp" for each in listed) > len(listed)
        likely = "north_america" if voltages or is_in_hp else "iec"
    else:
        likely = "iec"
    choices = {name: region.label for name, region in REGIONS.items()}
    examples = REGIONS[interview.ask("region", "Where is the plant?", choices, likely) or likely].examples
    levels: list[float] = []
    for kv, _ in voltages.most_common():
        if kv >= _LOWEST_MAIN_KV and not any(_is_near(kv, level) for level in levels):
            levels.append(kv)
    if not any(level <= 1 for level in levels) and any(not each.kv or each.kv <= 1 for each in listed):
        is_all_208 = set(voltages) == {0.208}
        levels.append(0.208 if is_all_208 else examples["plant_kv"])
    hz, supply_kv = examples["frequency_hz"], examples["supply_kv"]
    supply_kv = supply_kv if max(levels) < supply_kv else tidy(3 * max(levels))
    study = new_study(interview.name.rpartition(".")[0] or "Plant", hz, examples["standard"], "supply")
    study["buses"].append({"id": "supply", "kv": supply_kv})
    for kv in levels:
        suffix = f" {kv * 1000:g} V" if len(levels) > 1 else ""
        fed = [each.load for each in listed if _fits(each.kv, kv) and each.load.in_service]
        kva = transformer_kva_for(sum(load.rated_kw for load in fed) / _PLANT_DPF, hz)
        study["buses"].append({"id": f"plant{suffix}", "kv": kv})
        study["elements"].append(transformer(f"transformer{suffix}", f"plant{suffix}", kva, hz))
        sized = f"{kva:g} kVA, {supply_kv:g} to {kv:g} kV at {hz} Hz"
        interview.note("The supply decides the answer, so enter the real one. For now it is assumed", sized)
    study["elements"].insert(0, utility(supply_kv, None, sum(each["kva"] for each in study["elements"])))
    return study


def _bus_for(each: Listed, study: Study, usual: list[str], interview: Interview) -> str | None:
    named, bus_kv = each.load.bus, {bus["id"]: bus["kv"] for bus in study["buses"]}
    choices = {**{bus: f"{bus} ({kv:g} kV)" for bus, kv in bus_kv.items()}, SKIP: "Leave out"}
    fitting = [bus for bus, kv in bus_kv.items() if _fits(each.kv, kv)]
    if each.kv and not fitting:
        text = f"The study has no bus at {each.kv:g} kV. Where do the loads of that voltage go?"
        return interview.ask(f"bus:{each.kv:g} kV", text, choices)
    same = [bus for bus in fitting if named and plain(bus).replace(" ", "") == plain(named).replace(" ", "")]
    if named in fitting or len(same) == 1:
        return named if named in fitting else same[0]
    likely = [bus for bus in fitting if bus in usual] or fitting
    only = likely[0] if len(likely) == 1 else None
    at_kv = f" at {each.kv:g} kV" if each.kv and len(fitting) < len(usual) else ""
    if not named:
        return interview.ask(
            f"bus{at_kv}", f"Which bus are the loads{at_kv} on, where no bus is named?", choices, only
        )
    text = f"Which bus are the loads of “{named}”{at_kv} on?"
    return interview.ask(f"bus:{named}{at_kv}", text, choices, interview.answers.get("bus", only))


def placed(listed: list[Listed], study: Study, interview: Interview) -> tuple[Study, list[Load]]:
    """A copy of the study with the loads added, and those loads under their names and buses in it."""
    study, usual = copy.deepcopy(study), load_buses(study)
    require_room(len(study["elements"]) + len(listed), interview)
    elements = study["elements"]
    load_types = {kind.fields["type"] for kind in KINDS.values()}
    present = {e["id"]: at for at, e in enumerate(elements) if e["type"] in load_types}
    taken = {element["id"] for element in (*elements, *study.get("replaced", ()))}
    taken |= {branch["id"] for branch in study.get("design", {}).get("branches", ())}
    loads: list[Load] = []
    for each in listed:
        bus = _bus_for(each, study, usual, interview)
        if bus == SKIP:
            interview.note("Left out, as you chose", each.load.tag)
        if bus in (None, SKIP):
            continue
        name = free_name(each.load.tag, ())
        choices = {"add": "Add them under new names", "replace": "Replace the loads of those names"}
        replaces = (
            name in present
            and interview.ask(
                "same_tag", f"The study already has some of these tags, such as “{name}”.", choices, "add"
            )
            == "replace"
        )
        if name in taken and not replaces:
            name = free_name(name, taken)
            interview.note("These got a new name, as their tag was taken", name)
        load = replace(each.load, tag=name, bus=str(bus))
        if replaces:
            elements[present.pop(name)] = element_of(load)
        else:
            elements.append(element_of(load))
        taken.add(name)
        loads.append(load)
        if each.load.bus and plain(each.load.bus).replace(" ", "") != plain(load.bus).replace(" ", ""):
            interview.note(
                f"These boards' loads are on the bus “{bus}”, with no cable between", each.load.bus
            )
    return study, loads


def note_assumptions(loads: list[Load], interview: Interview) -> None:
    for load in loads:
        is_drive = KINDS[load.kind].is_drive
        if is_drive and load.efficiency_pct is None:
            interview.note(
                "A rating is shaft power. A drive is taken to draw its rating times its load: "
                "the losses of its motor and inverter, about 8 %, are not added."
            )
        if is_drive and (load.efficiency_pct or 100) < 100:
            interview.note("These drives' load includes the losses of their given efficiency", load.tag)
        if load.kind == "motor" and load.efficiency_pct is None:
            interview.note(
                "A motor on the mains draws its shaft power over the efficiency of an IE3 motor of its size."
            )
        if not is_drive and load.dpf is None and KINDS[load.kind].dpf < 1:
            interview.note(
                "Power factors that are assumed", f"{KINDS[load.kind].label} {KINDS[load.kind].dpf}"
            )
        if load.load_pct is None and load.in_service:
            interview.note("A load whose loading is not given runs at 100 %.")
        if not load.in_service:
            interview.note("On standby, and so switched off", load.tag)
        for key in load.fitted.assumed if KINDS[load.kind].has_inductors else ():
            value, what = load.fitted.fields[key], key.removesuffix("_pct")
            text = (
                f"The {what} is assumed to be {value:g} %"
                if value
                else "No reactor is assumed, the worse case"
            )
            interview.note(text, load.tag)
