"""The fields of a filter: for each topology, as a rating or as components."""

from dataclasses import replace

from .common import (
    BUS,
    C_UF,
    CONNECTION,
    L_MH,
    ORDER,
    RATED_HZ,
    RATED_KV,
    REACTOR_QUALITY,
    REFERRED_TO_KV,
    STEPS,
    XC_OHM,
    XL_OHM,
)
from .shapes import Field, OneOf, Part, Switch, Way, either, optional

TOPOLOGIES = {
    "single_tuned": "Single-tuned or detuned",
    "high_pass": "High-pass",
    "c_type": "C-type",
    "third_order": "Third-order high-pass",
    "double_tuned": "Double-tuned",
    "plain": "Plain capacitor bank",
}

_SIZE = either(
    "Size",
    Field("kvar", "Net output", "What the branch delivers at the bus's voltage.", unit="kvar", example=100),
    Field("capacitor_kvar", "Capacitor nameplate", "At its rated voltage.", unit="kvar", example=100),
)
TUNING = either(
    "Tuning",
    ORDER,
    Field("detuning_pct", "Detuning", "100/n² for order n.", unit="%", low=0.0025, high=98, example=7),
    Field("tuned_hz", "Tuning frequency", "Where the branch resonates.", unit="Hz", low=10, example=189),
)
_DAMPING = Field(
    "quality", "Quality", "R over the reactor's X at the tuned order: lower damps more.", example=2
)

_SERIES_R = optional(
    "r_ohm",
    "Resistance",
    "In series, the reactor's own included. Empty: none.",
    unit="Ω",
    low=0,
    advanced=False,
)
_DAMPING_R = Field("r_ohm", "Damping resistor", "Per phase.", unit="Ω", example=1)
_TANK_R = optional(
    "r2_ohm", "Damping resistor", "Across the parallel circuit. Empty: none.", unit="Ω", advanced=False
)
_C = either("Capacitor in", XC_OHM, C_UF)
_L = either("Reactor in", XL_OHM, L_MH)
_XC2 = replace(XC_OHM, key="xc2_ohm", label="Second capacitor", example=0.1)
_C2_UF = replace(C_UF, key="c2_uf", label="Second capacitor", example=30000)
_L2 = either(
    "Second reactor in",
    replace(XL_OHM, key="xl2_ohm", label="Second reactor", example=0.003),
    replace(L_MH, key="l2_mh", label="Second reactor", example=0.01),
)


def _ways(rating: tuple[Part, ...], components: tuple[Part, ...]) -> tuple[Part, ...]:
    return (OneOf("Given as", (Way("Rating", (_SIZE, *rating)), Way("Components", (_C, *components)))),)


def _with_second_capacitor(when_empty: str) -> tuple[Part, ...]:
    c2 = (replace(f, required=False, help=f"{f.help} Empty: {when_empty}.") for f in (_XC2, _C2_UF))
    return _ways((TUNING, _DAMPING), (_L, _DAMPING_R, either("Second capacitor in", *c2)))


_DOUBLE_RATING = (
    TUNING,
    replace(ORDER, key="order2", label="Second tuned order", example=6.7),
    optional(
        "share_pct", "First order's share", "Of the kvar.", 50, unit="%", low=1, high=99, advanced=False
    ),
    replace(REACTOR_QUALITY, help="R over X of the parallel circuit at its resonance. Empty: undamped."),
)

TOPOLOGY = Switch(
    Field(
        "topology", "Topology", "The branch's circuit.", "choice", choices=TOPOLOGIES, example="single_tuned"
    ),
    {
        "single_tuned": _ways((TUNING, REACTOR_QUALITY), (_L, _SERIES_R)),
        "high_pass": _ways((TUNING, _DAMPING), (_L, _DAMPING_R)),
        "c_type": _with_second_capacitor("it cancels the reactor at the fundamental"),
        "third_order": _with_second_capacitor("equal to the main one"),
        "double_tuned": _ways(
            _DOUBLE_RATING, (_L, either("Second capacitor in", _XC2, _C2_UF), _L2, _SERIES_R, _TANK_R)
        ),
        "plain": _ways((), ()),
    },
)

_TARGET = optional(
    "target_dpf_pct",
    "Controller's target",
    "The cos φ for which it switches steps on. Empty: as many as leave the power factor lagging.",
    unit="%",
    low=50,
    high=100,
)

FILTER: tuple[Part, ...] = (BUS, TOPOLOGY, RATED_KV, RATED_HZ, *STEPS, _TARGET, CONNECTION, REFERRED_TO_KV)

#: Every key that gives a filter's size, tuning or damping, in any of the ways.
VALUE_KEYS = frozenset(
    {"kvar", "capacitor_kvar", "order", "detuning_pct", "tuned_hz", "order2", "share_pct", "quality"}
    | {"xc_ohm", "xl_ohm", "r_ohm", "xc2_ohm", "xl2_ohm", "r2_ohm", "c_uf", "l_mh", "c2_uf", "l2_mh"}
)
