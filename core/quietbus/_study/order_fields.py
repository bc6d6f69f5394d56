"""What Find may choose, and the record of the options that it compared."""

from .._fields.shapes import LARGEST, Field, Part, optional
from .fitted import REMEDIES

#: As many as a large controller switches.
MOST_STEPS = 16

FINDER: tuple[Part, ...] = (
    optional(
        "remedies",
        "Remedies",
        "Those to compare, alone and together. Empty: all that apply.",
        type="names",
        choices=REMEDIES,
        advanced=False,
    ),
    optional(
        "detuning_pct",
        "Detuning",
        "What a detuned bank must have. Empty: 5.67, 7 or 14 %.",
        unit="%",
        low=4,
        high=20,
        example=7,
        advanced=False,
    ),
    optional(
        "steps",
        "Steps",
        "How many equal steps a detuned bank must have. Empty: the cheapest number.",
        type="integer",
        low=1,
        high=MOST_STEPS,
        example=6,
        advanced=False,
    ),
    optional(
        "bus", "Bus", "Where the filter goes. Empty: where it does most good.", type="bus", advanced=False
    ),
    optional(
        "target_dpf_pct",
        "Target power factor",
        "The least cos φ at the point of common coupling. Empty: only harmonics count.",
        unit="%",
        low=50,
        high=100,
        example=95,
        advanced=False,
    ),
    optional(
        "margin_pct",
        "Design margin",
        "How far a remedy stays under each of the standard's limits, where it can.",
        5,
        unit="%",
        low=0,
        high=90,
        advanced=False,
    ),
    optional(
        "allow_leading",
        "Allow a leading power factor",
        "Only if the utility, and any generator, accepts exported kvar.",
        False,
        type="flag",
        advanced=False,
    ),
    optional(
        "existing_banks",
        "Existing banks",
        "Capacitors, and filters outside the design. They can resonate with a new bank.",
        "auto",
        type="choice",
        choices={"auto": "Replace them if need be", "keep": "Keep them", "replace": "Replace them"},
        advanced=False,
    ),
)


def _figure(key: str, label: str, help: str, unit: str = "") -> Field:
    return optional(key, label, help, unit=unit, low=-LARGEST, high=LARGEST**2)


_OPTION: tuple[Part, ...] = (
    Field("label", "Option", "Its name.", "text"),
    Field("feasible", "Complies", "In every state and at every tolerance corner.", "flag"),
    optional("chosen", "Chosen", "It was applied to the study.", False, type="flag"),
    optional("install", "What to install", "A line each.", type="names"),
    optional("reason", "Reason", "Why it fails, or which limit it comes nearest to.", type="text"),
    _figure("equipment_cost", "Purchase cost", "Of all that is installed."),
    _figure("yearly_loss_cost", "Yearly loss", "The cost of its losses in a year."),
    _figure("cost", "Lifetime cost", "The purchase, and the present value of the losses."),
    _figure("margin_pct", "Margin", "What is left under the standard's tightest limit.", "%"),
    _figure("background_pct", "Background tolerated", "The supply's voltage THD.", "%"),
)

COMPARED = optional(
    "options_compared",
    "Options compared",
    "What Find showed when one of its options was applied, for the report. No result depends on it.",
    type="record",
    parts=(
        Field("options", "Options", "The cheapest compliant one first.", "records", high=100, parts=_OPTION),
        optional("currency", "Currency", "Of the costs.", type="text"),
        optional("placeholder_prices", "Placeholder prices", "They are no quotations.", False, type="flag"),
        optional("assumptions", "Assumptions", "A sentence each.", type="names"),
        optional("price_moves", "Price sensitivity", "What would change the winner.", type="names"),
    ),
)
