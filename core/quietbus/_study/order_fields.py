"""The options of Find a filter, and the catalogue that designs are rounded to."""

from .._fields.shapes import Field, Part, optional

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


def _sizes(key: str, label: str, help: str, unit: str, default: list[float]) -> Field:
    return optional(key, label, help, default, type="numbers", unit=unit, low=0.01, high=1e6, advanced=False)


_RATED_LV_KV = [0.24, 0.28, 0.3, 0.4, 0.44, 0.48, 0.525, 0.6, 0.69, 0.76, 0.8, 0.9, 1]
_RATED_MV_KV = [2.4, 3, 3.6, 4.16, 4.8, 5.5, 6.6, 7.2, 8.32, 9.6, 11, 12, 13.2, 14.4, 15.6, 17.5]
_RATED_HV_KV = [20, 22, 24, 26.4, 28.8, 31.5, 34.5, 36, 38, 40.5]

#: The defaults are common sizes, not any one maker's.
CATALOGUE: tuple[Part, ...] = (
    _sizes(
        "lv_steps_kvar",
        "Capacitor steps, to 1 kV",
        "Three-phase, at the rated voltage. A bank is any number of the largest, and one other.",
        "kvar",
        [2.5, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50],
    ),
    _sizes(
        "mv_steps_kvar",
        "Capacitor steps, above 1 kV",
        "Three-phase, at the rated voltage. A bank is any number of the largest, and one other.",
        "kvar",
        [50, 75, 100, 150, 200, 250, 300, 400, 450, 500, 600],
    ),
    _sizes(
        "rated_kv",
        "Voltage ratings",
        "Line to line. Where none is near enough, the bank is made to order.",
        "kV",
        [*_RATED_LV_KV, *_RATED_MV_KV, *_RATED_HV_KV],
    ),
    optional(
        "voltage_margin_pct",
        "Voltage margin",
        "Over the arithmetic sum of a capacitor's voltages, for a supply that runs high.",
        5,
        unit="%",
        low=0,
        high=100,
        advanced=False,
    ),
)
