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


#: The defaults are placeholders, not quotations.
PRICES: tuple[Part, ...] = (
    optional("currency", "Currency", "A label only.", type="text", advanced=False),
    _price("capacitor_per_kvar", "Capacitors", "Per nameplate kvar at the voltage needed.", 8, "per kvar"),
    _price("reactor_per_kvar", "Reactors", "Per kvar of 3·Irms²·X at the fundamental.", 60, "per kvar"),
    _price("resistor_per_kw", "Resistors", "Per kW that a damping resistor dissipates.", 100, "per kW"),
    _price("per_branch", "Each branch", "Switchgear, protection and enclosure.", 1500, "per branch"),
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
