"""Fields that several kinds of element share, and the limits on a study's size."""

from dataclasses import replace

from .shapes import Field, optional

MAX_BUSES = 200
MAX_ELEMENTS = 1000
MAX_ORDER = 200
MAX_SCENARIOS = 100
MAX_BRANCHES = 5
#: Rectifier bridges that differ in their bus or their per-unit data.
MAX_BRIDGES = 200
MAX_STUDY_BYTES = 5_000_000
MAX_NESTING = 12

ID = Field("id", "Name", "A name of your own, without a full stop.", "id")
BUS = Field("bus", "Bus", "The bus that it is connected to.", "bus")
FROM = Field("from", "From bus", "The bus on the supply side.", "bus")
TO = Field("to", "To bus", "The bus on the load side.", "bus")
IN_SERVICE = optional("in_service", "In service", "Switch it off without removing it.", True, type="flag")
ASSUMED = optional(
    "assumed", "Assumed fields", "The fields whose values Quietbus assumed. They are marked.", type="names"
)

R_OHM = Field("r_ohm", "Resistance", "Per phase, at the fundamental.", unit="Ω", low=0, example=0.01)
X_OHM = Field("x_ohm", "Reactance", "Per phase, at the fundamental.", unit="Ω", low=0, example=0.1)
X_R = Field("x_r", "X/R", "Reactance over resistance, at the fundamental.", low=0.01, high=1e6, example=10)
KVA = Field("kva", "Rating", "Three-phase, from the nameplate.", unit="kVA", example=1000)
Z_PCT = Field("z_pct", "Impedance", "On its own rating.", unit="%", low=0.01, high=100, example=6)
XC_OHM = Field(
    "xc_ohm", "Capacitor", "Reactance per phase in star, at the fundamental.", unit="Ω", example=1.6
)
XL_OHM = Field("xl_ohm", "Reactor", "Reactance per phase, at the fundamental.", unit="Ω", example=0.07)
C_UF = Field("c_uf", "Capacitor", "Per phase in star: three times a delta's.", unit="µF", example=2000)
L_MH = Field("l_mh", "Reactor", "Inductance per phase.", unit="mH", example=0.22)
ORDER = Field(
    "order", "Tuned order", "Tuning frequency over mains frequency.", low=1.01, high=MAX_ORDER, example=4.7
)
REACTOR_QUALITY = optional(
    "quality", "Quality", "The reactor's X/R at the tuned order. Empty: lossless.", example=40, advanced=False
)

SKIN = optional(
    "skin",
    "Skin effect",
    "How resistance grows with the order h.",
    "none",
    type="choice",
    choices={
        "none": "None",
        "sqrt": "√h",
        "fit": "0.187 + 0.532 √h, from order 2.35",
        "fit_all_orders": "0.187 + 0.532 √h, at every order",
    },
)
Z0_Z1 = optional("z0_z1", "Z0/Z1", "Zero-sequence impedance over positive.", 1, low=0.01, high=1000)
CONNECTION = optional(
    "connection",
    "Connection",
    "Only an earthed star carries triplen (zero-sequence) current.",
    "grounded_wye",
    type="choice",
    choices={"grounded_wye": "Star with neutral", "wye": "Star, floating", "delta": "Delta"},
)
KV = Field("kv", "Voltage", "Nominal, line to line.", unit="kV", low=0.01, high=1200, example=0.4)
_OTHER_KV = replace(KV, required=False, advanced=True, example=None)
SOURCE_KV = replace(_OTHER_KV, help="Open-circuit voltage, line to line. Empty: the bus's.")
REFERRED_TO_KV = replace(
    _OTHER_KV,
    key="referred_to_kv",
    label="Referred to",
    help="Its ohms and amperes are given as seen from this voltage. Empty: its own bus.",
)
RATED_KV = replace(
    _OTHER_KV,
    key="rated_kv",
    label="Rated voltage",
    help="On the capacitor's nameplate, line to line. Empty: the bus's.",
    advanced=False,
)
RATED_HZ = optional(
    "rated_hz", "Rated frequency", "On the nameplate. Empty: the study's.", unit="Hz", low=10, high=1000
)
STEPS = (
    optional(
        "steps",
        "Steps",
        "Equal steps that a controller switches. Empty: the bank is fixed.",
        1,
        type="integer",
        low=1,
        high=100,
    ),
    optional(
        "steps_on",
        "Steps switched on",
        "It holds the bank at this count. Empty: automatic.",
        type="integer",
        low=0,
        high=100,
    ),
)
