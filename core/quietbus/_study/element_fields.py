"""The fields of every kind of element."""

from dataclasses import replace

from .._circuit.library import LIBRARY
from .._fields import common
from .._fields.common import (
    BUS,
    CONNECTION,
    FROM,
    KVA,
    R_OHM,
    REFERRED_TO_KV,
    SKIN,
    TO,
    X_OHM,
    X_R,
    Z0_Z1,
    Z_PCT,
)
from .._fields.filters import FILTER
from .._fields.shapes import LARGEST, Field, OneOf, Part, Switch, Way, either, optional

_OHMS = Way("Ohms", (R_OHM, X_OHM))


def _spectrum(units: dict[str, str]) -> tuple[Part, ...]:
    return (
        Field("unit", "Unit", "What the magnitudes are in.", "choice", choices=units, example="%"),
        Field(
            "harmonics",
            "Harmonics",
            "Order, rms magnitude per phase, and angle in degrees (cosine reference).",
            "harmonics",
            example=[[5, 1, 0]],
        ),
    )


_FAULT_MVA = Field(
    "short_circuit_mva", "Fault level", "Three-phase, from the utility's letter.", unit="MVA", example=200
)
_FAULT_KA = Field("short_circuit_ka", "Fault current", "Three-phase, symmetrical.", unit="kA", example=10)
_SUBTRANSIENT = Field(
    "subtransient_pct", "Subtransient reactance", "X″d on its own rating.", unit="%", high=100, example=15
)
_SOURCE = (
    BUS,
    OneOf(
        "Strength",
        (
            Way("Fault level", (_FAULT_MVA, X_R)),
            Way("Fault current", (_FAULT_KA, X_R)),
            Way("Generator", (KVA, _SUBTRANSIENT, replace(X_R, example=20))),
            _OHMS,
        ),
    ),
    common.SOURCE_KV,
    SKIN,
    Z0_Z1,
    CONNECTION,
    optional(
        "background",
        "Background distortion",
        "The supply's own harmonic voltages, with the plant disconnected.",
        type="record",
        parts=_spectrum({"%": "% of nominal voltage", "V": "Volts to neutral"}),
    ),
)

_BY_LENGTH = (
    Field("length_m", "Length", "Of the route.", unit="m", example=100),
    Field("r_ohm_per_km", "Resistance", "Of one conductor, when warm.", unit="Ω/km", low=0, example=0.098),
    Field("x_ohm_per_km", "Reactance", "Of one conductor.", unit="Ω/km", low=0, example=0.08),
    optional("runs", "Parallel runs", "Conductors per phase.", 1, type="integer", low=1, advanced=False),
)
_CABLE = (
    FROM,
    TO,
    OneOf("Given as", (Way("Length", _BY_LENGTH), _OHMS)),
    optional("ampacity_a", "Ampacity", "Of all runs together, to judge the loading.", unit="A"),
    SKIN,
    Z0_Z1,
)

# IEC 60076-1: like windings give even clock numbers; a star against a delta or a zigzag gives odd ones.
# ZNzn is left out: each of its windings would carry its own triplens, and the model has one winding current.
VECTOR_GROUPS = tuple(
    f"{first}{second}{clock}"
    for first in ("D", "YN", "Y", "ZN", "Z")
    for second in ("yn", "y", "d", "zn", "z")
    for clock in range(12)
    if clock % 2 == (first.startswith("Y") != second.startswith("y")) and (first, second) != ("ZN", "zn")
)
_NAMEPLATE = (
    Z_PCT,
    either(
        "Resistance from",
        replace(X_R, example=6),
        Field("load_loss_kw", "Load loss", "At rated current, from the test report.", unit="kW", example=10),
    ),
    Field(
        "eddy_pu", "Eddy loss", "Winding eddy loss over I²R loss.", unit="pu", low=0, high=10, example=0.08
    ),
)
_WINDING_OHMS = (
    replace(R_OHM, key="r_dc_ohm", label="DC resistance", help="Seen from the from bus.", low=1e-9),
    replace(R_OHM, key="r_eddy_ohm", label="Eddy resistance", help="At the fundamental; it grows with h²."),
    X_OHM,
)
_HOT_SPOT = optional(
    "hot_spot_rise_k", "Rated hot-spot rise", "Over ambient, at rated load.", unit="K", low=1, high=250
)
_COOLING = Switch(
    optional(
        "cooling",
        "Insulation",
        "It decides the derating and temperature formulas.",
        "dry",
        type="choice",
        choices={"dry": "Dry", "liquid": "Liquid"},
        advanced=False,
    ),
    {
        "dry": (replace(_HOT_SPOT, default=125),),
        "liquid": (
            replace(_HOT_SPOT, default=80),
            optional("top_oil_rise_k", "Rated top-oil rise", "Over ambient.", 65, unit="K", low=1, high=150),
        ),
    },
)
_TRANSFORMER = (
    FROM,
    TO,
    KVA,
    OneOf("Given as", (Way("Nameplate", _NAMEPLATE), Way("Ohms", _WINDING_OHMS))),
    optional(
        "vector_group",
        "Vector group",
        "Capitals are the from bus's winding. A delta keeps triplens behind it.",
        "YNyn0",
        type="choice",
        choices={group: group for group in VECTOR_GROUPS},
        example="Dyn11",
        advanced=False,
    ),
    _COOLING,
    optional("stray_pu", "Other stray loss", "Over I²R loss, at rated load.", 0, unit="pu", low=0, high=10),
    optional("no_load_kw", "No-load loss", "Counted in losses and oil temperature.", 0, unit="kW", low=0),
    optional("ambient_c", "Ambient", "Average air temperature.", 30, unit="°C", low=-60, high=80),
    Z0_Z1,
)

_KW = Field("kw", "Power", "Three-phase, at the bus's nominal voltage.", unit="kW", low=0, example=300)
_DPF = Field("dpf", "Power factor", "cos φ of the fundamental, lagging.", low=0.01, high=1, example=0.85)
_MODEL = Switch(
    Field(
        "model",
        "Model",
        "How it behaves at harmonics. Parallel damps a resonance most.",
        "choice",
        choices={
            "motor": "Induction motors",
            "series": "R and X in series",
            "parallel": "R and X in parallel",
        },
        example="motor",
    ),
    {
        "motor": (
            optional("motor_kva", "Running motors' rating", "Empty: the load's own kVA.", unit="kVA"),
            optional("locked_rotor_ratio", "Starting current", "Over rated current.", 6, low=1, high=20),
            optional("locked_rotor_pf", "Starting power factor", "cos φ at standstill.", 0.2, low=0, high=1),
        )
    },
)
_LOAD_KVAR = Field("kvar", "Reactive power", "Positive when lagging.", unit="kvar", low=-LARGEST, example=200)
_LOAD = (
    BUS,
    OneOf(
        "Given as",
        (
            Way("Power", (_KW, either("Reactive part", _DPF, _LOAD_KVAR), _MODEL)),
            Way("Ohms in series", (R_OHM, replace(X_OHM, low=-LARGEST))),
        ),
    ),
    CONNECTION,
    REFERRED_TO_KV,
)

_NAMEPLATE_KVAR = Field(
    "kvar", "Nameplate", "The whole bank, at its rated voltage.", unit="kvar", example=200
)
_CAPACITOR = (
    BUS,
    either("Given as", _NAMEPLATE_KVAR, common.XC_OHM, common.C_UF),
    common.RATED_KV,
    common.RATED_HZ,
    *common.STEPS,
    CONNECTION,
    REFERRED_TO_KV,
)

_DRIVE_DPF = replace(_DPF, example=0.96)
_TYPICAL = Field(
    "typical",
    "Kind of load",
    "A published spectrum. A measurement is better.",
    "choice",
    choices={name: typical.label for name, typical in LIBRARY.items()},
    example="six_pulse_dc_choke",
)
_OWN_SPECTRUM = Field(
    "spectrum",
    "Spectrum",
    "The harmonic currents that it draws.",
    "record",
    parts=_spectrum({"%": "% of its fundamental", "A": "Amperes"}),
)
_BRIDGE = (
    Field(
        "pulses",
        "Pulses",
        "Of the bridge.",
        "choice",
        choices={p: str(p) for p in (6, 12, 18, 24)},
        example=6,
    ),
    _KW,
    optional("firing_deg", "Firing angle", "0 for diodes.", 0, unit="°", low=0, high=89, advanced=False),
    optional("overlap_deg", "Overlap", "0 gives the ideal 1/h.", 0, unit="°", low=0, high=60, advanced=False),
    replace(_DRIVE_DPF, required=False, advanced=True, help="Empty: what firing and overlap give."),
)
_HARMONIC_SOURCE = (
    BUS,
    OneOf(
        "Harmonics from",
        (
            Way("Typical spectrum", (_TYPICAL, _KW, _DRIVE_DPF)),
            Way(
                "Own spectrum",
                (_OWN_SPECTRUM, replace(_KW, required=False), replace(_DRIVE_DPF, required=False)),
            ),
            Way("Bridge", _BRIDGE),
        ),
    ),
    optional(
        "group",
        "Phasor group",
        "Sources with the same group add as phasors under any summation law, as a twelve-pulse pair does.",
        type="text",
    ),
    REFERRED_TO_KV,
)

_REACTOR = (
    FROM,
    TO,
    OneOf(
        "Given as",
        (
            Way("Per cent", (replace(Z_PCT, example=3), KVA)),
            Way("mH", (common.L_MH,)),
            Way("Ohms", (replace(X_OHM, low=1e-9),)),
        ),
    ),
    replace(X_R, required=False, help="At the fundamental. Empty: lossless.", example=30),
)

_BLOCKED = replace(common.ORDER, label="Blocked order", example=5)
_BLOCKING_FILTER = (
    FROM,
    TO,
    either("Reactor given as", replace(common.XL_OHM, example=0.01), common.L_MH),
    either("Tuning given as", _BLOCKED, common.XC_OHM, common.C_UF),
    common.REACTOR_QUALITY,
)

_ZIGZAG = (
    BUS,
    OneOf(
        "Zero-sequence impedance",
        (
            Way("Nameplate", (replace(KVA, example=100), replace(Z_PCT, example=1), replace(X_R, example=2))),
            _OHMS,
        ),
    ),
    REFERRED_TO_KV,
)

_ACTIVE_ORDERS = optional(
    "orders", "Orders", "Those that it acts on. Empty: all.", type="orders", advanced=False
)
_ACTIVE_FILTER = (
    BUS,
    optional(
        "compensation_pct",
        "Compensation",
        "The share that it supplies of the harmonic current of everything at and beyond its bus.",
        100,
        unit="%",
        low=0,
        high=100,
        advanced=False,
    ),
    _ACTIVE_ORDERS,
)
_SERIES_ACTIVE_FILTER = (
    FROM,
    TO,
    optional(
        "gain_ohm",
        "Gain",
        "The resistance that it shows to harmonics. Empty: it blocks them wholly.",
        unit="Ω",
        advanced=False,
    ),
    _ACTIVE_ORDERS,
)

_KINDS: dict[str, tuple[str, tuple[Part, ...]]] = {
    "source": ("Supply or generator", _SOURCE),
    "transformer": ("Transformer", _TRANSFORMER),
    "cable": ("Cable", _CABLE),
    "load": ("Linear load", _LOAD),
    "harmonic_source": ("Drive or other harmonic source", _HARMONIC_SOURCE),
    "capacitor": ("Capacitor bank", _CAPACITOR),
    "filter": ("Passive filter", FILTER),
    "reactor": ("Line reactor", _REACTOR),
    "blocking_filter": ("Series blocking filter", _BLOCKING_FILTER),
    "zigzag": ("Zigzag zero-sequence trap", _ZIGZAG),
    "active_filter": ("Shunt active filter", _ACTIVE_FILTER),
    "series_active_filter": ("Series active filter", _SERIES_ACTIVE_FILTER),
}

ELEMENT: tuple[Part, ...] = (
    common.ID,
    Switch(
        Field("type", "Type", "The kind of element.", "choice", choices={k: v[0] for k, v in _KINDS.items()}),
        {kind: parts for kind, (_, parts) in _KINDS.items()},
    ),
    common.IN_SERVICE,
    common.ASSUMED,
)

REPLACED_BANK: tuple[Part, ...] = (common.ID, *_CAPACITOR)

#: The types that join two buses.
SERIES_TYPES = frozenset(kind for kind, (_, parts) in _KINDS.items() if FROM in parts)
#: The types that "before any filter" leaves out.
REMEDY_TYPES = frozenset({"filter", "blocking_filter", "zigzag", "active_filter", "series_active_filter"})
