"""The options of Find a filter."""

from .._fields.shapes import Part, optional

FINDER: tuple[Part, ...] = (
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
        "How far a new bank stays under each of the standard's limits, where it can.",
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
