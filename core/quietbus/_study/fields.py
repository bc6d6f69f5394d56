"""The fields of a whole study."""

from .._elements import ELEMENT
from .._fields import common
from .._fields.shapes import Field, Part, Switch, optional
from .._standards import limits
from .._standards.capacitors import CAPACITOR_STANDARDS
from .catalogue_fields import CATALOGUE
from .design_fields import DESIGN, PRICES
from .fitted import FITTED
from .measured import MEASURED
from .order_fields import COMPARED, FINDER
from .project import INSTALLED, PROJECT
from .replaced import REPLACED_BANK

FORMAT = "quietbus-study"
VERSION = 2

STANDARDS = {key: standard.label for key, standard in limits.STANDARDS.items()}

_FURTHER_BUS = (
    Field("bus", "Bus", "Its voltage is judged too.", "bus"),
    *(
        optional(key, label, "Empty: the standard's, for its voltage.", unit="%", high=1000, advanced=False)
        for key, label in (("thd_v_limit_pct", "Voltage THD"), ("ihd_v_limit_pct", "Voltage, each order"))
    ),
)
ASSESSMENT: tuple[Part, ...] = (
    Switch(
        Field(
            "standard", "Standard", "The limits to meet.", "choice", choices=STANDARDS, example="ieee519-2022"
        ),
        {key: standard.fields for key, standard in limits.STANDARDS.items() if standard.fields},
    ),
    Field("pcc", "Point of common coupling", "The bus at which the limits apply.", "bus"),
    optional(
        "demand_current_a",
        "Demand current",
        "IL: the mean of the last twelve monthly maxima of demand at that bus, not the highest one and not "
        "a rating. Under IEEE 1547, the generation's rated current. Empty: from the plant as entered.",
        unit="A",
        advanced=False,
    ),
    optional(
        "pcc_elements",
        "Metered elements",
        "The sources, cables or transformers at that bus whose current is judged. Empty: all that feed it.",
        type="names",
    ),
    optional(
        "further_buses",
        "Voltage limits at further buses",
        "Where a specification also limits the distortion inside the plant.",
        type="records",
        high=common.MAX_BUSES,
        parts=_FURTHER_BUS,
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
        "load_flow",
        "Load flow",
        "Each load takes its kW at any voltage. Without it, a load is a fixed impedance.",
        False,
        type="flag",
        advanced=False,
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
        "Triplens",
        "Orders 3, 9, 15 and so on. Measured on three wires, they come from unbalance and pass a delta.",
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
    optional(
        "assessment",
        "Standard to meet",
        "Judged at the point of common coupling.",
        type="record",
        parts=ASSESSMENT,
    ),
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
    MEASURED,
    COMPARED,
    optional(
        "ripple_control_hz",
        "Ripple-control frequency",
        "The utility's signal, such as 175 or 216.7. The results then show what the banks do to it.",
        unit="Hz",
        low=70,
        high=3000,
    ),
    optional("design", "Design problem", "What Optimise searches.", type="record", parts=DESIGN),
    optional("prices", "Prices", "The defaults are placeholders: use your own.", type="record", parts=PRICES),
    optional("finder", "Find a filter", "What that search may choose.", type="record", parts=FINDER),
    optional("catalogue", "Catalogue", "The sizes that can be ordered.", type="record", parts=CATALOGUE),
    INSTALLED,
    optional("project", "Project details", "For the report.", type="record", parts=PROJECT),
)
