"""The fields of a whole study."""

from .._fields import common
from .._fields.shapes import Field, Part, Switch, optional
from .catalogue_fields import CATALOGUE
from .design_fields import DESIGN, PRICES
from .element_fields import ELEMENT, REPLACED_BANK
from .fitted import FITTED
from .order_fields import FINDER

FORMAT = "quietbus-study"
VERSION = 1

STANDARDS = {
    "ieee519-2022": "IEEE 519-2022",
    "ieee519-2014": "IEEE 519-2014",
    "ieee519-1992": "IEEE 519-1992",
    "en50160": "EN 50160",
    "iec61000-2-4-class1": "IEC 61000-2-4 class 1",
    "iec61000-2-4-class2": "IEC 61000-2-4 class 2",
    "iec61000-2-4-class3": "IEC 61000-2-4 class 3",
    "iec61000-3-6": "IEC 61000-3-6 (MV planning levels)",
    "custom": "Your own limits",
}
CAPACITOR_STANDARDS = {"ieee18": "IEEE 18", "iec60831": "IEC 60831"}


def _own_limit(key: str, label: str, help: str) -> Field:
    return optional(key, label, help, unit="%", high=1000, advanced=False)


_OWN_LIMITS = (
    _own_limit("thd_v_limit_pct", "Voltage THD", "Of the fundamental."),
    _own_limit("ihd_v_limit_pct", "Voltage, each order", "Of the fundamental."),
    _own_limit("tdd_limit_pct", "Current TDD", "Of the demand current."),
    _own_limit("ihd_i_limit_pct", "Current, each order", "Of the demand current."),
    optional("voltage_limits_pct", "Voltage, by order", "Order and limit.", type="order_limits", unit="%"),
    optional("current_limits_pct", "Current, by order", "Order and limit.", type="order_limits", unit="%"),
)
ASSESSMENT: tuple[Part, ...] = (
    Switch(
        Field(
            "standard", "Standard", "The limits to meet.", "choice", choices=STANDARDS, example="ieee519-2022"
        ),
        {"custom": _OWN_LIMITS},
    ),
    Field("pcc", "Point of common coupling", "The bus at which the limits apply.", "bus"),
    optional(
        "demand_current_a",
        "Demand current",
        "The maximum demand IL at that bus. Empty: the fundamental current before any filter.",
        unit="A",
        advanced=False,
    ),
)

_SCENARIO = (
    Field("name", "Name", "Such as Weak grid or Light load.", "text"),
    optional(
        "set", "Changed values", "What differs from the study as written.", type="settings", advanced=False
    ),
    optional("off", "Switched off", "Elements out of service.", type="names", advanced=False),
    optional(
        "on", "Switched on", "Elements put in service, such as a generator.", type="names", advanced=False
    ),
)

_PROJECT = tuple(
    optional(key, label, "Printed in the report.", type="text", advanced=False)
    for key, label in (
        ("client", "Client"),
        ("site", "Site"),
        ("engineer", "Engineer"),
        ("reference", "Reference"),
        ("date", "Date"),
        ("notes", "Notes"),
    )
)

FREQUENCY_HZ = Field("frequency_hz", "Frequency", "Of the mains.", unit="Hz", low=10, high=1000, example=50)

STUDY: tuple[Part, ...] = (
    Field("format", "Format", "Marks the file as a study.", "choice", choices={FORMAT: FORMAT}),
    Field("version", "Version", "Of the file format.", "choice", choices={VERSION: str(VERSION)}),
    optional("title", "Title", "Shown in the report and among recent studies.", type="text", advanced=False),
    FREQUENCY_HZ,
    Field(
        "buses", "Buses", "The nodes.", "records", low=1, high=common.MAX_BUSES, parts=(common.ID, common.KV)
    ),
    Field(
        "elements", "Elements", "The equipment.", "records", low=1, high=common.MAX_ELEMENTS, parts=ELEMENT
    ),
    optional(
        "summation",
        "Sources add",
        "Choose phasors only where the angles were measured: they may cancel.",
        "phasor",
        type="choice",
        choices={
            "iec61000-3-6": "By the IEC 61000-3-6 law",
            "arithmetic": "Arithmetically",
            "phasor": "As phasors",
        },
        advanced=False,
    ),
    optional(
        "triplens",
        "Triplens are",
        "Triplens measured on three wires come from unbalance, and pass through a delta.",
        "zero_sequence",
        type="choice",
        choices={"zero_sequence": "Zero sequence", "unbalance": "Unbalance (positive sequence)"},
    ),
    optional(
        "capacitor_standard",
        "Capacitor limits",
        "What capacitors' duty is judged by.",
        "ieee18",
        type="choice",
        choices=CAPACITOR_STANDARDS,
    ),
    optional("assessment", "Standard to meet", "Judged at one bus.", type="record", parts=ASSESSMENT),
    optional(
        "scenarios",
        "Scenarios",
        "Other states of the plant, solved together with it.",
        type="records",
        high=common.MAX_SCENARIOS,
        parts=_SCENARIO,
    ),
    optional(
        "replaced",
        "Replaced banks",
        "Capacitors that a design took out. They count only in the figures before any filter.",
        type="records",
        high=common.MAX_ELEMENTS,
        parts=REPLACED_BANK,
    ),
    FITTED,
    optional("design", "Design problem", "What Optimise searches.", type="record", parts=DESIGN),
    optional("prices", "Prices", "The defaults are placeholders: use your own.", type="record", parts=PRICES),
    optional("finder", "Find a filter", "What that search may choose.", type="record", parts=FINDER),
    optional("catalogue", "Catalogue", "The sizes that can be ordered.", type="record", parts=CATALOGUE),
    optional("project", "Project details", "For the report.", type="record", parts=_PROJECT),
)
