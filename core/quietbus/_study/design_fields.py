"""The fields of a design problem, and the prices that its cost is counted in."""

from .._fields.common import ID, MAX_BRANCHES
from .._fields.filters import FILTER
from .._fields.shapes import LARGEST, Field, Part, either, optional

#: In a branch, any number that is not a count may be a range to search.
BRANCH: tuple[Part, ...] = (ID, *FILTER)

METHODS = {"auto": "Automatic", "grid": "Grid", "sqp": "SQP", "evolution": "Differential evolution"}

_LIMIT = (
    Field("index", "Index", "The result that is limited.", "index"),
    optional("min", "At least", "In the index's unit.", low=-LARGEST, advanced=False),
    optional("max", "At most", "In the index's unit.", low=-LARGEST, advanced=False),
)


def _drift(key: str, label: str, help: str, example: list[float]) -> Field:
    return optional(
        key, label, help, type="range", unit="%", low=-50, high=50, example=example, advanced=False
    )


_TOLERANCES = (
    _drift("c_pct", "Capacitance", "Each branch drifts on its own, its capacitors together.", [-2, 5]),
    _drift("l_pct", "Inductance", "Each branch drifts on its own, its reactors together.", [-2, 2]),
    _drift("frequency_pct", "Mains frequency", "It moves every reactance in the plant.", [-1, 1]),
)

DESIGN: tuple[Part, ...] = (
    Field(
        "branches",
        "Branches",
        "Filters in which any number may be a range to search. Each replaces the element of its name.",
        "records",
        low=1,
        high=MAX_BRANCHES,
        parts=BRANCH,
    ),
    either(
        "Goal",
        Field("minimise", "Minimise", "The result to make least.", "index"),
        Field("maximise", "Maximise", "The result to make greatest.", "index"),
    ),
    optional(
        "limits",
        "Limits",
        "Only what is listed binds.",
        type="records",
        high=500,
        parts=_LIMIT,
        advanced=False,
    ),
    optional(
        "tolerances",
        "Tolerances",
        "Limits hold at nominal values and at every corner, in every scenario.",
        type="record",
        parts=_TOLERANCES,
    ),
    optional(
        "method",
        "Method",
        "How to search.",
        "auto",
        type="choice",
        choices=METHODS,
    ),
    optional(
        "steps", "Grid steps", "A fixed step for each range gives a plain grid, unrefined.", type="steps"
    ),
)


def _price(key: str, label: str, help: str, default: float, unit: str, high: float = LARGEST) -> Field:
    return optional(key, label, help, default, unit=unit, low=0, high=high, advanced=False)


#: A small unit costs more for its size: each is priced as if it were larger by this much.
SIZE_OVERHEADS = {
    "contactor_per_a": 40,
    "fuse_per_a": 60,
    "line_reactor_per_kw": 20,
    "drive_filter_per_kw": 20,
    "active_filter_per_a": 10,
    "multipulse_drive_per_kw": 25,
    "low_harmonic_drive_per_kw": 15,
    "phase_shifter_per_kva": 50,
}


def _rate(key: str, label: str, help: str, default: float, unit: str) -> Field:
    help = f"{help} Each unit is priced as {SIZE_OVERHEADS[key]} {unit} larger than it is."
    return optional(key, label, help, default, unit=f"per {unit}", low=0)


def _each(key: str, label: str, help: str, default: float) -> Field:
    return optional(key, label, help, default, unit="each", low=0)


PLACEHOLDER_CURRENCY = "USD"

#: The defaults are placeholders, not quotations.
PRICES: tuple[Part, ...] = (
    optional(
        "currency",
        "Currency",
        f"A label only. The placeholders are in {PLACEHOLDER_CURRENCY}.",
        type="text",
        advanced=False,
    ),
    _price("capacitor_per_kvar", "Capacitors", "Per nameplate kvar at the voltage needed.", 8, "per kvar"),
    _price("reactor_per_kvar", "Reactors", "Per kvar of 3·Irms²·X at the fundamental.", 60, "per kvar"),
    _price("resistor_per_kw", "Resistors", "Per kW that a damping resistor dissipates.", 100, "per kW"),
    _price("per_branch", "Each bank", "Enclosure, isolator and wiring of a bank or filter.", 1500, "each"),
    _rate("contactor_per_a", "Contactors", "Three-pole, for capacitors, up to 1 kV.", 1.5, "A"),
    _rate("fuse_per_a", "Fuses", "One pole with its holder, up to 1 kV.", 0.15, "A"),
    _each("mv_breaker", "Breakers above 1 kV", "Or vacuum switches: one for each step.", 6000),
    _each("mv_fuse", "Fuses above 1 kV", "One pole.", 250),
    _each("discharge_resistor", "Discharge resistors", "Three for each step.", 4),
    _each("controller", "Controllers", "For an automatic bank, with its current transformer.", 450),
    _rate("line_reactor_per_kw", "Line reactors", "Enclosed, 3 %, by the drive's rating.", 8, "kW"),
    _rate("drive_filter_per_kw", "Drive-side filters", "Complete, by the drive's rating.", 55, "kW"),
    _rate("active_filter_per_a", "Active filters", "Modules for up to 480 V.", 180, "A"),
    _rate("multipulse_drive_per_kw", "Multi-pulse drives", "18 pulses, with the transformer.", 190, "kW"),
    _rate("low_harmonic_drive_per_kw", "Low-harmonic drives", "With an active front end.", 170, "kW"),
    _rate("phase_shifter_per_kva", "Phase-shifting transformers", "Dry type, enclosed.", 35, "kVA"),
    _price("energy_per_kwh", "Energy", "For the filters' losses.", 0.12, "per kWh"),
    optional(
        "reactor_quality",
        "Reactor quality",
        "X/R at the tuned order. It prices a damped filter's reactor loss; Find a filter designs with it.",
        40,
        low=5,
        high=1000,
        advanced=False,
    ),
    _price("hours_per_year", "Running time", "Hours in service.", 6000, "h/year", 8784),
    _price("years", "Life", "Years over which losses are counted.", 10, "years", 100),
    _price("discount_pct", "Discount rate", "For the present value of losses.", 8, "%", 100),
)
