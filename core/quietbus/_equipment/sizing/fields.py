"""What each way of sizing asks for."""

from dataclasses import replace

from ..._errors import InputError
from ..._fields import common
from ..._fields.filters import TUNING
from ..._fields.shapes import LARGEST, Field, Json, OneOf, Part, Switch, Way, either, optional
from ..._fields.values import Checker, Place
from ..._study.fields import FREQUENCY_HZ

MAX_ARMS = 12

_LOAD = (
    Field("kw", "Power", "Three-phase, at the fundamental.", unit="kW", example=300),
    either(
        "Present reactive power",
        Field("dpf", "Present power factor", "cos φ, lagging.", low=0.01, high=1, example=0.8),
        Field("load_kvar", "Present kvar", "Positive when lagging.", unit="kvar", low=-LARGEST, example=225),
    ),
    Field("target_dpf", "Target power factor", "cos φ, lagging.", low=0.01, high=1, example=0.95),
)
_NET = Field("kvar", "Net output", "What it delivers at the bus's voltage.", unit="kvar", example=100)
_OWN = Field("capacitor_kvar", "Capacitor nameplate", "At its rated voltage.", unit="kvar", example=100)
_SIZE = OneOf("Size from", (Way("Power factor", _LOAD), Way("Net kvar", (_NET,)), Way("Nameplate", (_OWN,))))
_REACTOR_QUALITY = replace(common.REACTOR_QUALITY, example=None)
_SPLIT = (
    optional(
        "below_pct",
        "Tune below each order by",
        "0 tunes exactly.",
        0,
        unit="%",
        low=0,
        high=20,
        advanced=False,
    ),
    _REACTOR_QUALITY,
    Field(
        "currents_a",
        "Harmonic currents",
        "Order and amperes. Each order gets a branch.",
        "harmonics",
        example=[[5, 60], [7, 30]],
    ),
)
_DAMPING = Field(
    "quality", "Quality", "R over the reactor's X at the tuned order. Rashid's Q is its inverse.", example=2
)


def _arm(field: Field, number: int, example: float | None = None) -> Field:
    key = field.key if number == 1 else {"c_uf": "c2_uf", "l_mh": "l2_mh"}.get(field.key, f"{field.key}2")
    label = f"{('First', 'Second')[number - 1]} arm's {field.label.lower()}"
    return replace(field, key=key, label=label, example=example or field.example)


_ARMS = OneOf(
    "Two single-tuned arms as",
    (
        Way(
            "Ratings",
            (_arm(_NET, 1), _arm(common.ORDER, 1), _arm(_NET, 2), _arm(common.ORDER, 2, example=6.7)),
        ),
        Way(
            "µF and mH",
            (
                _arm(common.C_UF, 1),
                _arm(common.L_MH, 1),
                _arm(common.C_UF, 2, example=1000),
                _arm(common.L_MH, 2),
            ),
        ),
    ),
)
_TANK_QUALITY = replace(
    _REACTOR_QUALITY, help="R over X of the parallel circuit at its resonance. Empty: undamped."
)
# A form starts with the first way, and detuned banks are sold by per cent.
_DETUNING = replace(TUNING, ways=(*TUNING.ways[1:], TUNING.ways[0]))
_BUS = (common.KV, FREQUENCY_HZ, common.RATED_KV)

#: By name: a label, what it gives, and its fields.
METHODS: dict[str, tuple[str, str, tuple[Part, ...]]] = {
    "power-factor": ("Power factor", "The kvar that bring a load to a target power factor.", (*_BUS, *_LOAD)),
    "detuned": (
        "Detuned bank",
        "The capacitor and reactor of a detuned or single-tuned bank.",
        (*_BUS, _DETUNING, _REACTOR_QUALITY, _SIZE),
    ),
    "split": (
        "Split over orders",
        "Tuned branches that share a bank's capacitance in proportion to their currents, after Rüstemli.",
        (*_BUS, _SIZE, *_SPLIT),
    ),
    "c-type": (
        "C-type",
        "A damped filter with no loss at the fundamental, after Rashid.",
        (*_BUS, TUNING, _DAMPING, _SIZE),
    ),
    "double-tuned": (
        "Double-tuned",
        "One filter with the impedance of two single-tuned arms, after Rashid.",
        (*_BUS, _TANK_QUALITY, _ARMS),
    ),
}
_REQUEST = (
    Switch(
        Field("method", "Method", "What to size.", "choice", choices={k: v[0] for k, v in METHODS.items()}),
        {name: parts for name, (*_, parts) in METHODS.items()},
    ),
)


def checked_request(given: object) -> Json:
    """A method and its fields, in which numbers may be typed text."""
    checker, place = Checker(typed=True), Place()
    request = checker.record(_REQUEST, given, place) or {}
    if "currents_a" in request:
        request["currents_a"] = sorted(row[:2] for row in request["currents_a"] if row[1] > 0)
        if not 0 < len(request["currents_a"]) <= MAX_ARMS:
            problem = f"{len(request['currents_a'])} orders have a current."
            checker.refuse(place.key("currents_a"), problem, f"Give 1 to {MAX_ARMS}.")
    if checker.findings:
        raise InputError(checker.findings)
    return request
