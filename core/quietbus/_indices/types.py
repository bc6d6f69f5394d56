"""The results of one state of a plant, and what the page draws of it, as types."""

from typing import Annotated, Literal, NotRequired, TypedDict

from .._fields.shapes import Json


class Reading(TypedDict):
    """A value against its limit. It is None where it is undefined, and then does not pass."""

    value_pct: float | None
    limit_pct: float
    #: The limit less the value, in points.
    margin_pct: float | None
    usage_pct: float | None
    passes: bool


class Check(Reading):
    """One limit of the standard. `order` is None for THD and TDD; `index` is the path of the figure."""

    quantity: Literal["voltage", "current"]
    order: int | None
    bus: str
    index: str
    is_near: bool
    #: Whether the bus is one besides the PCC.
    is_further: bool
    #: On the total of the currents: TDD, or TRD.
    total_name: NotRequired[str]


class DutyCheck(Reading):
    """One limit on a piece of equipment. `index` leads to `value_pct` in the same results."""

    element: str
    index: str
    label: str
    standard: str
    is_near: bool


class Assessment(TypedDict):
    """One state against the standard. `basis` says which row applies, and `doubts` what is not confirmed."""

    standard: str
    label: str
    pcc: str
    basis: str
    doubts: list[str]
    current_base: str
    passes: bool
    demand_current_a: float | None
    demand_current_assumed: bool
    short_circuit_ratio: float | None
    tdd_pct: float | None
    tdd_limit_pct: float | None
    usage_pct: float | None
    current_pct: dict[str, float | None]
    checks: list[Check]


class Case(TypedDict):
    """Every index of one state of the plant. A bus or element that is out of service is absent."""

    name: str
    orders: list[int]
    buses: dict[str, Annotated[Json, "BusIndices"]]
    elements: dict[str, Annotated[Json, "ElementIndices"]]
    totals: dict[str, float | None]
    assessment: NotRequired[Assessment]
    duty_checks: list[DutyCheck]


class Resonance(TypedDict):
    order: float
    z_ohm: float


class Band(TypedDict):
    low: list[float]
    high: list[float]


class Scan(TypedDict):
    """|Z| at a bus with its peaks and dips, before any filter, over the tolerances, and from the source."""

    orders: list[float]
    z_ohm: list[float]
    resonances: list[Resonance]
    series_resonances: list[Resonance]
    before_ohm: list[float] | None
    band_ohm: Band | None
    source_side_ohm: list[float]
    #: The dips of `source_side_ohm`, where background distortion drives a large current.
    source_resonances: list[Resonance]


class Cycle(TypedDict):
    voltage_v: list[float]
    current_a: list[float]


class Waveforms(Cycle):
    """`caveat` is set where the angles are not known, so that the shape only illustrates."""

    time_ms: list[float]
    before: Cycle | None
    caveat: str | None


class DrawnComponent(TypedDict):
    """`value` is in `unit` (µF, mH or Ω), per phase in star at the element's own bus."""

    kind: Literal["C", "L", "R"]
    label: str
    value: float
    unit: str


class DrawnGroup(TypedDict):
    kind: Literal["series", "parallel"]
    items: "list[DrawnGroup | DrawnComponent]"
