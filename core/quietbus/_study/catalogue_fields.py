"""The fields of the catalogue: the sizes that can be ordered, and the user's own price list."""

from .._fields.shapes import Field, Part, optional


def _sizes(key: str, label: str, help: str, unit: str, default: list[float]) -> Field:
    return optional(key, label, help, default, type="numbers", unit=unit, low=0.01, high=1e6, advanced=False)


_RATED_LV_KV = [0.24, 0.28, 0.3, 0.4, 0.44, 0.48, 0.525, 0.6, 0.69, 0.76, 0.8, 0.9, 1]
_RATED_MV_KV = [2.4, 3, 3.6, 4.16, 4.8, 5.5, 6.6, 7.2, 8.32, 9.6, 11, 12, 13.2, 14.4, 15.6, 17.5]
_RATED_HV_KV = [20, 22, 24, 26.4, 28.8, 31.5, 34.5, 36, 38, 40.5]

#: What a bill of materials lists, and a price list may price.
ITEMS = {
    "capacitor": "Capacitor",
    "reactor": "Reactor",
    "resistor": "Resistor",
    "contactor": "Contactor",
    "breaker": "Circuit breaker",
    "fuse": "Fuse",
    "discharge_resistor": "Discharge resistor",
    "conductor": "Conductors",
    "controller": "Controller",
    "enclosure": "Enclosure",
    "line_reactor": "Line reactor",
    "drive_filter": "Drive-side filter",
    "active_filter": "Active filter",
    "multipulse_drive": "Multi-pulse drive",
    "low_harmonic_drive": "Low-harmonic drive",
    "phase_shifting_transformer": "Phase-shifting transformer",
}


def _rating(key: str, label: str, help: str, unit: str) -> Field:
    return optional(key, label, help, unit=unit, low=1e-4, high=1e6)


STOCK_PART: tuple[Part, ...] = (
    Field("item", "Item", "What kind of part it is.", "choice", choices=ITEMS, example="capacitor"),
    optional("part_number", "Part number", "Printed in the bill.", type="text", advanced=False),
    optional("description", "Description", "Such as its maker and range.", type="text"),
    Field("price", "Price", "Of one.", low=0, example=100),
    _rating("kv", "Rated voltage", "Line to line. A capacitor needs it. Empty: any up to 1 kV.", "kV"),
    _rating("kvar", "Reactive power", "A three-phase capacitor's, at its rated voltage.", "kvar"),
    _rating("current_a", "Rated current", "Of a reactor, switch, fuse or active filter.", "A"),
    _rating("l_mh", "Inductance", "A filter reactor's, per phase.", "mH"),
    _rating("r_ohm", "Resistance", "A resistor's.", "Ω"),
    _rating("kw", "Power", "A resistor's; or of the drive that the part suits.", "kW"),
    _rating("kva", "Apparent power", "A transformer's.", "kVA"),
    _rating("impedance_pct", "Impedance", "A line reactor's.", "%"),
    optional("steps", "Steps", "How many a controller can switch.", type="integer", low=1, high=1000),
    optional("pulses", "Pulses", "A multi-pulse drive's.", type="integer", low=12, high=48),
)
MAX_STOCK_PARTS = 2000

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
    _sizes("active_filter_modules_a", "Active filter modules", "Rms current of one.", "A", [30, 60, 90, 150]),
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
    optional(
        "background_thd_pct",
        "Background distortion",
        "Where the supply has none entered, parts are rated for this voltage THD in it.",
        2,
        unit="%",
        low=0,
        high=10,
        advanced=False,
    ),
    optional(
        "parts",
        "Price list",
        "Your own parts. Its capacitors and active filters take the place of the sizes above.",
        type="records",
        high=MAX_STOCK_PARTS,
        parts=STOCK_PART,
    ),
)
