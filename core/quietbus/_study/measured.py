"""The record of what was measured, so that a report can set it beside what the study calculates."""

from .._fields.shapes import Field, optional

MOST_MEASUREMENTS = 12

MEASURED = optional(
    "measured",
    "Measurements",
    "What was measured in the plant. They change no result.",
    type="records",
    high=MOST_MEASUREMENTS,
    parts=(
        Field("bus", "Bus", "Where it was measured.", "text", example="lv"),
        Field(
            "quantity",
            "Quantity",
            "A current is the bus's incomer's, or that of `element`.",
            "choice",
            choices={"current": "Current", "voltage": "Voltage"},
            example="voltage",
        ),
        Field(
            "unit",
            "Unit",
            "What the magnitudes are in.",
            "choice",
            choices={"%": "% of the fundamental", "A": "Amperes", "V": "Volts to neutral"},
            example="%",
        ),
        Field(
            "harmonics", "Harmonics", "Order, rms magnitude and degrees.", "harmonics", example=[[5, 1, 0]]
        ),
        optional("fundamental", "Fundamental", "In amperes or volts, as measured."),
        optional("file", "File", "The name of the meter's file.", type="text"),
        optional("channel", "Channel", "Its name in that file.", type="text"),
        optional("element", "Load", "The load on whose own feeder a current was measured.", type="text"),
        optional("running", "Plant running", "Or else it was disconnected.", True, type="flag"),
        optional("switched_on", "Banks in service", "During the measurement.", type="names"),
        optional("with_remedies", "With remedies", "The fitted ones were in service.", False, type="flag"),
        optional(
            "applied", "Applied", "The study's data were taken from it, so the two agree.", False, type="flag"
        ),
    ),
)
