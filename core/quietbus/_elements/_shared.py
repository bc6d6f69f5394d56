"""Fields and formulas that several types of element use."""

from dataclasses import replace

import numpy as np

from .._circuit.arrays import Orders, Real
from .._circuit.library import LIBRARY
from .._fields.common import R_OHM, X_OHM
from .._fields.shapes import Field, Json, Part, Way, either, optional
from ._doubt import Spread, per_cent

OHMS = Way("Ohms", (R_OHM, X_OHM))
KW = Field(
    "kw",
    "Power",
    "Three-phase. Without load flow, it is what the load takes at the bus's nominal voltage.",
    unit="kW",
    low=0,
    example=300,
)
DPF = Field("dpf", "Power factor", "cos φ of the fundamental, lagging.", low=0.01, high=1, example=0.85)
NAMEPLATE = optional(
    "nameplate",
    "Nameplate",
    "What the table of loads shows. Only the power enters the calculation.",
    type="record",
    parts=(
        either(
            "Rating",
            Field("rated_kw", "Rating", "Of one unit.", unit="kW", example=55),
            Field("rated_hp", "Rating", "Of one unit.", unit="hp", example=75),
        ),
        optional("quantity", "Quantity", "Of equal units.", 1, type="integer", low=1, advanced=False),
        optional(
            "efficiency_pct",
            "Efficiency",
            "Rating over power drawn.",
            100,
            unit="%",
            high=100,
            advanced=False,
        ),
    ),
)
SUBTRANSIENT = Field(
    "subtransient_pct", "Subtransient reactance", "X″d on its own rating.", unit="%", high=100, example=15
)
DELIVERED_KW = replace(KW, label="Output", help="What it delivers, at any voltage.")
DELIVERED_KVAR = optional(
    "kvar",
    "Reactive output",
    "Positive when it supplies lagging load.",
    0,
    unit="kvar",
    low=-1e9,
    advanced=False,
)
TYPICAL = Field(
    "typical",
    "Kind of load",
    "A published spectrum. A measurement is better.",
    "choice",
    choices={name: typical.label for name, typical in LIBRARY.items()},
    example="six_pulse_dc_choke",
)
ACTIVE_ORDERS = optional(
    "orders", "Orders", "Those that it acts on. Empty: all.", type="orders", advanced=False
)
SHORT_CIRCUIT = (
    "r_ohm",
    "With no resistance and no reactance it is a short circuit.",
    "Enter its impedance, or switch it off.",
)


def spectrum_parts(units: dict[str, str]) -> tuple[Part, ...]:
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


def acts_on(fields: Json, orders: Orders) -> Real:
    """1 at the orders that an active filter acts on, else 0. A scan leaves it out."""
    chosen = np.isin(orders.order, fields["orders"]) if fields.get("orders") else orders.order > 1
    mask: Real = (chosen & (not orders.is_scan)).astype(float)
    return mask


SUBTRANSIENT_RANGE = per_cent(4, 60)
SUBTRANSIENT_SPREAD = Spread(0.7, 1.4, "Read X″ from the generator's data sheet.", moves_resonance=True)
LOAD_SPREAD = Spread(0.75, 1.25, "Measure what it draws at full production.")
