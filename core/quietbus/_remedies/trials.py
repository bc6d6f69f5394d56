"""Solving a brief: a search for each layout, and the best of a kind made ready to order."""

from collections.abc import Iterable
from dataclasses import dataclass

from .._equipment import banks, reasons
from .._equipment.catalogue import Catalogue
from .._equipment.duty import duty_of
from .._equipment.rounding import rounded
from .._fields.shapes import Json, Study
from .._optimise.outcome import Design
from .._optimise.search import search
from .._optimise.steps import Work, finish
from .._optimise.verify import Verification
from .candidates import Offer, offered
from .layouts import Layout
from .specification import MOST_RATING, Brief

# The ranges are narrow and each holds one basin or two, so a short search finds what a long one does.
EFFORT = 0.15


@dataclass(frozen=True)
class Kind:
    """The cheapest compliant design of one kind, or its nearest miss."""

    key: str
    label: str
    offer: Offer
    reason: str
    rounded: bool = False

    def as_json(self, *, recommended: bool = False) -> Json:
        told = {"key": self.key, "label": self.label, "reason": self.reason}
        return {**told, "recommended": recommended, "rounded": self.rounded, **self.offer.as_json()}


def shortfall(verification: Verification) -> float:
    """The sum of the limits' relative violations."""
    failed = (reading for reading in verification.limits if not reading.passes)
    return sum(-reading.margin / reading.scale if reading.margin < 0 else 1e6 for reading in failed)


def merit(design: Design) -> tuple[float, float]:
    """Less is better."""
    return shortfall(design.verification), design.verification.objective.value


def searched(study: Study, effort: float, starts: Iterable[dict[str, float]] = ()) -> Work[Design]:
    searching = search(study, method="auto", effort=effort, starts=list(starts), explain=False)
    while True:
        try:
            next(searching)
        except StopIteration as finished:
            design: Design = finished.value
            return design
        yield


def verdict(offer: Offer, opening: str = "At best,") -> str:
    """Why an offer fails, or how near it comes to the standard."""
    if not offer.feasible:
        return f"{opening} {reasons.failures(offer.study, offer.verification)}."
    standard = offer.verification.limits[0]
    if standard.value < 1e-9:
        return "There is no distortion to speak of."
    return f"Nearest to the standard's limit, {reasons.clause(offer.study, standard)}."


class Trials:
    """The searches of one brief. Each layout is searched once."""

    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        self._designs: dict[Layout, Design] = {}

    def design(self, layout: Layout) -> Work[Design]:
        if layout not in self._designs:
            self._designs[layout] = yield from searched(self.brief.problem(layout), EFFORT)
        return self._designs[layout]

    def _offer(self, study: Study) -> Work[Offer]:
        return (yield from offered(study, study["design"], [*self.brief.changes, *self.brief.schedule]))

    def _in_catalogue(self, design: Design) -> Work[Offer | None]:
        found = yield from rounded(design.study)
        if not found.verification.feasible:
            return None
        ratings = {e["id"]: e["rated_kv"] for e in found.study["elements"] if e["id"] in found.names}
        offer = yield from self._offer(self.brief.rated(found.study, ratings))
        return offer if offer.feasible else None

    def _as_searched(self, design: Design) -> Work[Offer]:
        """With standard voltage ratings, and the capacitances that the search found."""
        study = design.study
        names = [branch["id"] for branch in study["design"]["branches"]]
        filters = [element for element in study["elements"] if element["id"] in names]
        stress, ratings = finish(duty_of(study, [element["id"] for element in filters])), {}
        for element in filters:
            catalogue = Catalogue.of(study, banks.bus_kv(study, element))
            # A failing bank may ask for any voltage; it is shown with one that could be bought.
            needed_kv = min(
                stress.worst[element["id"], "C", "needed_kv"].value,
                MOST_RATING * banks.bus_kv(study, element),
            )
            ratings[element["id"]] = catalogue.rating_kv(catalogue.headroom * needed_kv)
        return (yield from self._offer(self.brief.rated(study, ratings)))

    def best(self, key: str, label: str, layouts: Iterable[Layout]) -> Work[Kind]:
        designs = []
        for layout in layouts:
            designs.append((yield from self.design(layout)))
        designs.sort(key=merit)
        best: Offer | None = None
        for design in (design for design in designs if design.feasible):
            # Rounding costs a little, so a design that is dearer before it cannot win.
            names = [branch["id"] for branch in design.study["design"]["branches"]]
            if best and banks.lifetime_cost(design.study, names) >= (best.cost or 0):
                break
            offer = yield from self._in_catalogue(design)
            if offer and (best is None or (offer.cost or 0) < (best.cost or 0)):
                best = offer
        if best:
            return Kind(key, label, best, verdict(best), rounded=True)
        offer = yield from self._as_searched(designs[0])
        reason = verdict(offer)
        if offer.feasible:
            reason += " No catalogue size near it complies, so its capacitors are made to order."
        elif key == "plain":
            reason += (
                "" if "resonance" in reason else " A plain bank takes up no harmonic, and adds a resonance."
            )
        elif self.is_out_of_room(offer) and "leads" not in reason:
            reason += " A larger bank would make the power factor lead."
        return Kind(key, label, offer, reason)

    def is_out_of_room(self, offer: Offer) -> bool:
        """Whether a design has taken all the kvar that a lagging power factor allows."""
        spare_kvar = offer.figures["q1_kvar"].value
        return not self.brief.allow_leading and spare_kvar < 0.02 * max(self.brief.room_kvar, 0)
