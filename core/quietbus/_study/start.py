"""A first study from what a newcomer has at hand: nameplates, a count of drives and the utility's letter."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from .._circuit.typical_transformers import typical_transformer
from .._elements.drive import rated_kw_of
from .._errors import Finding, InputError, shown
from .._fields.common import KV, KVA, Z_PCT
from .._fields.shapes import Field, Json, Part, Study, either, optional
from .._fields.values import Checker, Place
from .check import checked
from .fields import FORMAT, FREQUENCY_HZ, STANDARDS, VERSION
from .loads import UNKNOWN_INDUCTORS, Load, element_of, free_name, inductors_in, tidy

_HIGHEST_LV_KV = 1
#: The fault level of a rather weak supply, by the highest voltage that it is taken for.
_FAULT_MVA_UP_TO_KV = {_HIGHEST_LV_KV: 10, 15: 100, 40: 300, math.inf: 1500}

INDUCTOR_CHOICES = {
    "unknown": "Don't know",
    "none": "Neither",
    "reactor": "Line reactor",
    "dc choke": "DC choke",
    "both": "Both",
}
_DRIVES = (
    Field("quantity", "Number", "Of drives of this size.", "integer", low=1, high=1000, example=1),
    either(
        "Size",
        Field("rated_kw", "Size", "Of each drive's motor.", unit="kW", example=55),
        Field("rated_hp", "Size", "Of each drive's motor.", unit="hp", example=75),
    ),
    Field("inductors", "Reactor or choke", "", "choice", choices=INDUCTOR_CHOICES, example="unknown"),
)
_STANDARD = Field(
    "standard",
    "Standard",
    "",
    "choice",
    choices={k: label for k, label in STANDARDS.items() if k != "custom"},
)


def _open(key: str, label: str, help: str, **details: object) -> Field:
    return optional(key, label, help, advanced=False, **details)


#: The questions, under their headings.
SECTIONS: dict[str, tuple[Part, ...]] = {
    "Supply": (
        replace(KV, key="supply_kv", label="Supply voltage", help="The transformer's primary."),
        _open("short_circuit_mva", "Fault level", "From the utility. Empty: unknown.", unit="MVA"),
        replace(FREQUENCY_HZ, help=""),
        _STANDARD,
        replace(KVA, key="transformer_kva", label="Transformer", help="Its rating."),
        replace(Z_PCT, label="Transformer impedance", help="%Z or uk. Empty: typical.", required=False),
        replace(KV, key="plant_kv", label="Plant voltage", help="The transformer's secondary."),
        _open("generator_kva", "Standby generator", "If it carries all this load. Empty: none.", unit="kVA"),
    ),
    "Drives": (Field("drives", "Drives", "", "records", low=0, high=50, parts=_DRIVES),),
    "Other load and capacitors": (
        Field("drive_load_pct", "Drives' load", "Of their size, at full production.", unit="%", high=150),
        Field(
            "motors_kw", "Other load", "Motors and all else that is straight on the mains.", unit="kW", low=0
        ),
        _open("capacitor_kvar", "Capacitor bank", "All its steps. Empty: none.", unit="kvar", low=0),
        _open(
            "capacitor_steps", "Steps", "Of an automatic bank. Empty: fixed.", type="integer", low=1, high=100
        ),
        _open("detuning_pct", "Detuning", "Of its reactors. Empty: it has none.", unit="%", low=1, high=50),
    ),
}
START = tuple(part for parts in SECTIONS.values() for part in parts)


@dataclass(frozen=True)
class Region:
    """The example answers of a part of the world."""

    label: str
    examples: Json


REGIONS = {
    "iec": Region(
        "IEC: 50 Hz, kW",
        {
            "supply_kv": 11,
            "frequency_hz": 50,
            "standard": "ieee519-2022",
            "transformer_kva": 1600,
            "plant_kv": 0.4,
            "drives": [{"quantity": 4, "rated_kw": 110, "inductors": "unknown"}],
            "drive_load_pct": 100,
            "motors_kw": 600,
        },
    ),
    "north_america": Region(
        "North America: 60 Hz, hp",
        {
            "supply_kv": 13.8,
            "frequency_hz": 60,
            "standard": "ieee519-2022",
            "transformer_kva": 1500,
            "plant_kv": 0.48,
            "drives": [{"quantity": 4, "rated_hp": 150, "inductors": "unknown"}],
            "drive_load_pct": 100,
            "motors_kw": 500,
        },
    ),
}


def _with_assumed(element: Json, *keys: str) -> Json:
    assumed = list(dict.fromkeys([*keys, *element.get("assumed", ())]))
    return element | ({"assumed": assumed} if assumed else {})


def unknown_fault_mva(kv: float, load_kva: float) -> float:
    """A rather weak supply for its voltage, but one that carries `load_kva` with a drop of a few per cent."""
    return max(next(mva for most, mva in _FAULT_MVA_UP_TO_KV.items() if kv <= most), tidy(0.015 * load_kva))


def new_study(title: str, frequency_hz: float, standard: str, pcc: str) -> Study:
    """A study with no buses yet, and the settings that suit a real plant."""
    is_north_american = frequency_hz == 60
    return {
        "format": FORMAT,
        "version": VERSION,
        "title": title,
        "frequency_hz": frequency_hz,
        "load_flow": True,
        "summation": "iec61000-3-6",
        "capacitor_standard": "ieee18" if is_north_american else "iec60831",
        "buses": [],
        "elements": [],
        "assessment": {"standard": standard, "pcc": pcc},
    }


def utility(kv: float, fault_mva: float | None, load_kva: float) -> Json:
    """The source at the bus "supply"."""
    source: Json = {"type": "source", "id": "utility", "bus": "supply", "background_angles": "worst"}
    source |= {"short_circuit_mva": fault_mva or unknown_fault_mva(kv, load_kva), "x_r": 10}
    return _with_assumed(source, *(() if fault_mva else ("short_circuit_mva",)), "x_r")


def transformer(name: str, bus: str, kva: float, frequency_hz: float, known: Collection[str] = ()) -> Json:
    """A typical transformer from "supply" to `bus`. All but the `known` fields are assumed."""
    values = {"kva": kva, **typical_transformer(kva, frequency_hz)}
    element = {"type": "transformer", "id": name, "from": "supply", "to": bus, **values}
    return _with_assumed(element, *(key for key in values if key not in known))


def _checked_answers(answers: Json) -> Json:
    checker = Checker(typed=True)
    given = checker.record(START, answers, Place()) or {}

    def refuse(key: str, problem: str, remedy: str) -> None:
        checker.refuse(Place().key(key), problem, remedy, answers.get(key))

    if given.get("motors_kw") == 0 and given.get("drives") == []:
        refuse("motors_kw", "The plant has no load.", "Add drives, or enter the kW of its motors.")
    if given.get("plant_kv", 0) > given.get("supply_kv", KV.high):
        refuse("plant_kv", "It is above the supply's voltage.", "Enter both in kV: 0.4 for 400 V.")
    for key in {"capacitor_steps", "detuning_pct"} & given.keys():
        if not answers.get("capacitor_kvar"):
            refuse(key, "There is no capacitor bank.", "Enter its kvar, or empty this field.")
    if checker.findings:
        raise InputError(checker.findings)
    return given


def _drives(given: Json, example: Json, left: Collection[str]) -> list[Json]:
    drives: list[Json] = []
    for row in given["drives"]:
        unit, key = ("hp", "rated_hp") if "rated_hp" in row else ("kW", "rated_kw")
        inductors = inductors_in(row["inductors"])
        load = Load(
            free_name(f"drives {row[key]:g} {unit}".replace(".", ","), [drive["id"] for drive in drives]),
            "drive",
            row[key],
            unit,
            row["quantity"],
            load_pct=None if "drive_load_pct" in left else given["drive_load_pct"],
            inductors=inductors if inductors and inductors.fields else UNKNOWN_INDUCTORS,
            bus="plant",
        )
        is_example = all(row[each] == example.get(each) for each in (key, "quantity"))
        drives.append(_with_assumed(element_of(load), *((key, "quantity") if is_example else ())))
    return drives


def _bank(given: Json) -> Json:
    bank: Json = {"type": "capacitor", "id": "capacitors", "bus": "plant", "kvar": given["capacitor_kvar"]}
    if "detuning_pct" in given:
        # A detuned bank is sold by its output at the bus, and its capacitors are rated above their voltage.
        rated_kv = round(1.1 * given["plant_kv"] / (1 - given["detuning_pct"] / 100), 2)
        bank |= {"type": "filter", "topology": "single_tuned", "detuning_pct": given["detuning_pct"]}
        bank |= {"quality": 40, "rated_kv": rated_kv}
        bank["assumed"] = ["quality", "rated_kv"]
    bank["connection"] = "delta" if given["plant_kv"] <= _HIGHEST_LV_KV else "wye"
    return bank | ({"steps": given["capacitor_steps"]} if given.get("capacitor_steps", 1) > 1 else {})


def _require_enough(generator_kva: float, elements: list[Json]) -> None:
    drives = (each for each in elements if "load_pct" in each)
    load_kw = sum(rated_kw_of(each) * each.get("quantity", 1) * each["load_pct"] / 100 for each in drives)
    load_kw += sum(each.get("kw", 0) for each in elements)
    if load_kw > generator_kva:
        problem = f"It cannot carry the plant's {load_kw:.0f} kW."
        remedy = "If it feeds only some loads, leave it empty and add it in Plant, under Scenarios."
        raise InputError(Finding("generator_kva", problem, remedy, shown(generator_kva), ("generator_kva",)))


def started(answers: Json, region: str = "iec") -> Study:
    """The study of those answers. One that is left out takes the region's example, as an assumption."""
    examples = REGIONS[region].examples
    left = examples.keys() - answers.keys()
    given = _checked_answers(examples | answers)
    hz, kva = given["frequency_hz"], given["transformer_kva"]
    # A plant's own limits, as those of IEC 61000-2-4, apply at its own bus.
    pcc = "plant" if given["standard"].startswith(("iec61000-2-4", "iacs")) else "supply"
    study = new_study(f"{kva:g} kVA plant", hz, given["standard"], pcc)
    study["buses"] = [{"id": "supply", "kv": given["supply_kv"]}, {"id": "plant", "kv": given["plant_kv"]}]
    nameplate = {"z_pct": given["z_pct"]} if "z_pct" in given else {}
    known = [*nameplate, *(() if "transformer_kva" in left else ("kva",))]
    elements = study["elements"] = [
        utility(given["supply_kv"], given.get("short_circuit_mva"), kva),
        transformer("transformer", "plant", kva, hz, known) | nameplate,
        *_drives(given, examples["drives"][0], left),
    ]
    if given["motors_kw"]:
        motors = {"type": "load", "id": "motors", "bus": "plant", "kw": given["motors_kw"]}
        unsure = ("kw", "dpf", "model") if "motors_kw" in left else ("dpf", "model")
        elements.append(_with_assumed(motors | {"dpf": 0.82, "model": "motor"}, *unsure))
    if given.get("capacitor_kvar"):
        elements.append(_bank(given))
        if "detuning_pct" in given:
            study["installed"] = [elements[-1]["id"]]
    if "generator_kva" in given:
        _require_enough(given["generator_kva"], elements)
        generator = {"type": "source", "id": "generator", "bus": "plant", "kva": given["generator_kva"]}
        generator |= {"subtransient_pct": 16, "x_r": 20, "in_service": False}
        elements.append(_with_assumed(generator, "subtransient_pct", "x_r"))
        study["scenarios"] = [
            {"name": "On the generator", "off": ["utility", "transformer"], "on": ["generator"]}
        ]
    return checked(study)
