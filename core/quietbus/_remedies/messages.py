"""What Find and the cost front give to the page, the commands and Python, as JSON."""

from typing import TypedDict

from .._fields.shapes import Study


class FilterBranch(TypedDict):
    """A new filter in a few figures. `kvar` is its net output at the bus's nominal voltage."""

    id: str
    bus: str
    topology: str
    kvar: float
    #: None for a plain bank.
    order: float | None
    text: str


class Figures(TypedDict):
    """At the point of common coupling, each the worst of every state and tolerance corner."""

    #: The worst result in per cent of the standard's limit.
    usage_pct: float | None
    tdd_pct: float | None
    thd_v_pct: float | None
    #: With all loads on, in the scenario where it is lowest.
    dpf_pct: float | None
    leading: bool


class Solved(Figures):
    """A study with something fitted, solved in full."""

    feasible: bool
    study: Study
    branches: list[FilterBranch]
    #: What else applying it changes, a sentence each.
    changes: list[str]
    kvar: float


class Option(Solved):
    """The cheapest compliant way to use some remedies, or the nearest miss."""

    key: str
    label: str
    remedies: list[str]
    recommended: bool
    #: Whether it is made of catalogue sizes.
    rounded: bool
    #: Why it fails, or which limit it comes nearest to.
    reason: str
    #: Purchase cost and the present value of the losses. None where there is no price.
    cost: float | None
    equipment_cost: float | None
    #: What to buy, a line each.
    install: list[str]
    #: The existing banks that it switches off.
    replaces: list[str]
    yearly_loss_kwh: float | None
    yearly_loss_cost: float | None
    #: What is left under the standard's tightest limit. Negative where it is exceeded.
    margin_pct: float | None
    #: The supply's voltage THD up to which it still complies; None if it fails, or until that is worked out.
    background_pct: float | None
    #: True where it complied with the most background that was tried, so that it tolerates more.
    background_is_least: bool
    #: What is assumed for this option alone, a sentence each.
    assumptions: list[str]


class PriceMove(TypedDict):
    """The least change in one price at which another option becomes the cheapest."""

    #: The field of the study's `prices`.
    price: str
    label: str
    change_pct: float
    #: The key of the option that then wins.
    winner: str
    sentence: str


class Found(TypedDict):
    currency: str
    placeholder_prices: bool
    sentence: str
    #: The plant as it is.
    before: Figures
    #: Compliant options first, the cheapest first.
    kinds: list[Option]
    #: What would work outside the request, where nothing within it does.
    alternatives: list[Option]
    #: The keys of the winner and of the two best options of other kinds.
    shortlist: list[str]
    #: The smallest first.
    price_moves: list[PriceMove]
    assumptions: list[str]
    #: False while the search runs, and if it was stopped.
    complete: bool


class Axis(TypedDict):
    index: str
    label: str
    unit: str


class FrontPoint(Solved):
    #: Of its filters' components: to buy, and with the present value of their losses.
    equipment_cost: float
    cost: float
    #: The worst of the front's distortion index.
    value: float


class Front(TypedDict):
    currency: str
    placeholder_prices: bool
    sentence: str
    cost: Axis
    distortion: Axis
    #: By rising cost and falling distortion. All are feasible.
    points: list[FrontPoint]
