"""A first study from what a newcomer has at hand: a nameplate, the utility's letter and the plant's kW."""

from dataclasses import replace

from .._errors import InputError
from .._fields.common import KV, KVA, Z_PCT
from .._fields.shapes import Field, Json, Part
from .._fields.values import Checker, Place
from .check import checked
from .fields import FORMAT, FREQUENCY_HZ, VERSION

START: tuple[Part, ...] = (
    replace(
        KV,
        key="supply_kv",
        label="Supply voltage",
        help="The transformer's primary, line to line.",
        example=11,
    ),
    Field(
        "short_circuit_mva",
        "Fault level",
        "At the supply, from the utility's letter.",
        unit="MVA",
        example=100,
    ),
    replace(KVA, key="transformer_kva", label="Transformer rating", example=1600),
    replace(Z_PCT, label="Transformer impedance", help="%Z or uk, from the nameplate."),
    replace(KV, key="plant_kv", label="Plant voltage", help="The transformer's secondary: 0.4 for 400 V."),
    FREQUENCY_HZ,
    Field(
        "drives_kw",
        "Drives and rectifiers",
        "What they draw together at full production.",
        unit="kW",
        low=0,
        example=500,
    ),
    Field(
        "motors_kw",
        "Motors and other load",
        "Those fed straight from the mains.",
        unit="kW",
        low=0,
        example=600,
    ),
)


def started(answers: object) -> Json:
    """The study of those answers. Whatever else it needs is a typical value, listed as assumed."""
    checker = Checker(typed=True)
    given = checker.record(START, answers, Place()) or {}
    if given.get("drives_kw") == 0 == given.get("motors_kw"):
        checker.refuse(
            Place().key("drives_kw"), "The plant has no load.", "Enter the kW of its drives or motors.", 0
        )
    if given.get("plant_kv", 0) > given.get("supply_kv", KV.high):
        remedy = "Enter both in kV: 0.4 for 400 V."
        checker.refuse(
            Place().key("plant_kv"), "It is above the supply's voltage.", remedy, given["plant_kv"]
        )
    if checker.findings:
        raise InputError(checker.findings)

    def element(kind: str, name: str, known: Json, **assumed: object) -> Json:
        return {"type": kind, "id": name, **known, **assumed, "assumed": list(assumed)}

    nameplate = {"from": "supply", "to": "plant", "kva": given["transformer_kva"], "z_pct": given["z_pct"]}
    elements = [
        element(
            "source", "utility", {"bus": "supply", "short_circuit_mva": given["short_circuit_mva"]}, x_r=10
        ),
        element(
            "transformer", "transformer", nameplate, x_r=6, eddy_pu=0.08, vector_group="Dyn11", cooling="dry"
        ),
        element("load", "motors", {"bus": "plant", "kw": given["motors_kw"]}, dpf=0.82, model="motor"),
        element(
            "harmonic_source",
            "drives",
            {"bus": "plant", "kw": given["drives_kw"]},
            typical="six_pulse_dc_choke",
            dpf=0.96,
        ),
    ]
    return checked(
        {
            "format": FORMAT,
            "version": VERSION,
            "title": f"{given['transformer_kva']:g} kVA plant",
            "frequency_hz": given["frequency_hz"],
            "buses": [{"id": "supply", "kv": given["supply_kv"]}, {"id": "plant", "kv": given["plant_kv"]}],
            "elements": [item for item in elements if item.get("kw") != 0],
            "summation": "iec61000-3-6",
            "assessment": {"standard": "ieee519-2022", "pcc": "supply"},
        }
    )
