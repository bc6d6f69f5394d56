"""What would work where no passive bank complies. Each is solved, and offered only if it does."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count

from .._circuit.arrays import SQRT3
from .._equipment.words import figure, listed, named, told_apart
from .._errors import InputError
from .._fields.shapes import Json, Study
from .._optimise.steps import Work
from .._verdict.verdict import ordinal
from .candidates import Offer
from .existing import without_bank
from .layouts import most_capable
from .placement import Request
from .specification import Brief
from .survey import Survey, surveyed
from .trials import Kind, Trials, verdict

#: Each way out, as a sentence names it.
PHRASES = {
    "chokes": "chokes on the drives",
    "zigzag": "a zigzag trap",
    "active": "an active filter",
    "leading": "a larger bank with a leading power factor",
}

_BARE_DRIVE, _CHOKED_DRIVE = "six_pulse_no_reactor", "six_pulse_both_reactors"
_COMPENSATIONS_PCT = range(5, 101, 5)
_ZIGZAG_SHARES = (0.05, 0.1, 0.2, 0.3, 0.5, 1)


def _free_names(study: Study, stem: str) -> Iterator[str]:
    taken = {element["id"] for element in study["elements"]}
    return (name for number in count(1) if (name := f"{stem}{number}") not in taken)


def _cheapest_bank(brief: Brief, key: str, label: str) -> Work[Kind | None]:
    trials = Trials(brief)
    capable = most_capable(brief.layouts)
    if not (yield from trials.design(capable)).feasible:
        return None
    simpler = [layout for kind in ("one", "two") for layout in brief.layouts.get(kind, ())]
    kind = yield from trials.best(key, label, [capable, *simpler])
    return kind if kind.offer.feasible else None


def leading(brief: Brief) -> Work[Kind | None]:
    """A larger bank than the plant's kvar can take up."""
    if brief.allow_leading:
        return None
    study = brief.survey.study
    survey = yield from surveyed({**study, "finder": {**study.get("finder", {}), "allow_leading": True}})
    free = replace(brief, survey=survey, allow_leading=True, steps=1, steps_on={})
    kind = yield from _cheapest_bank(free, "leading", "Allow a leading power factor")
    if kind is None:
        return None
    exported = figure(max(-kind.offer.figures["q1_kvar"].value, 0))
    return replace(
        kind, reason=f"The plant exports up to {exported} kvar: ask the utility first. {kind.reason}"
    )


def chokes(brief: Brief) -> Work[Kind | None]:
    """Drives without reactors draw about twice the 5th of those with them."""
    study = brief.survey.study
    bare = [element["id"] for element in study["elements"] if element.get("typical") == _BARE_DRIVE]
    if not bare:
        return None
    elements = [{**e, "typical": _CHOKED_DRIVE} if e["id"] in bare else e for e in study["elements"]]
    choked = {**study, "elements": elements}
    change = f"Gives {named(bare)} AC reactors and DC chokes, which are not in the cost."
    offer = yield from without_bank(choked, brief.target_dpf_pct, (*brief.changes, change))
    if offer.feasible:
        return Kind("chokes", "Chokes on the drives", replace(offer, equipment=None), verdict(offer))
    calmer = replace(brief, survey=(yield from surveyed(choked)), changes=(*brief.changes, change))
    return (yield from _cheapest_bank(calmer, "chokes", "Chokes on the drives, and a bank"))


def _smallest(
    study: Study, sizes: Iterable[float], added: Callable[[float], list[Json]], changes: tuple[str, ...]
) -> Work[Offer | None]:
    """The first of some rising sizes with which the plant complies, by bisection."""
    untried, best = list(sizes), None
    position = len(untried) - 1
    while untried:
        elements = [*study["elements"], *added(untried[position])]
        offer = yield from without_bank({**study, "elements": elements}, None, changes)
        if offer.feasible:
            best = replace(offer, equipment=None)
        untried = untried[:position] if offer.feasible else untried[position + 1 :]
        position = len(untried) // 2
    return best


def _largest_a(survey: Survey, name: str) -> float:
    plants = (plant for plant in survey.plants if name in plant.network.shunts)
    return float(max(plant.element(name).current_rms_a.item() for plant in plants))


def _power_factor_note(request: Request, offer: Offer) -> str:
    dpf_pct = offer.figures["dpf_pct"].value
    wanted_pct = request.options.get("target_dpf_pct", min(request.survey.dpf_pct) - 1)
    return f" The power factor is left at {figure(dpf_pct)} %." if dpf_pct < wanted_pct else ""


def active(request: Request, brief: Brief) -> Work[Kind | None]:
    """The least compensation that complies, and the current that it takes."""
    study = brief.survey.study
    changes = tuple(brief.changes)
    sites = [brief.site] if "bus" in request.options else [*brief.survey.sites, (brief.survey.pcc,)]
    for site in dict.fromkeys(sites):
        names = dict(zip(site, _free_names(study, "active"), strict=False))

        def added(pct: float, names: dict[str, str] = names) -> list[Json]:
            return [
                {"type": "active_filter", "id": n, "bus": b, "compensation_pct": pct}
                for b, n in names.items()
            ]

        if offer := (yield from _smallest(study, _COMPENSATIONS_PCT, added, changes)):
            solved = yield from surveyed(offer.study)
            ratings = []
            for bus, name in names.items():
                amperes = _largest_a(solved, name)
                kva = SQRT3 * solved.network.kv[bus] * amperes
                ratings.append(f"{figure(amperes)} A rms ({figure(kva)} kVA) at “{bus}”")
            pct = offer.study["elements"][-1]["compensation_pct"]
            reason = (
                f"It needs {listed(ratings)}, to cancel {pct} % of the harmonic current. It is taken as "
                f"ideal, so order it with a margin.{_power_factor_note(request, offer)} {verdict(offer)}"
            )
            change = f"Adds the active filter {named(names.values())}."
            return Kind("active", "Active filter", replace(offer, changes=(*changes, change)), reason)
    return None


def zigzag(request: Request, brief: Brief) -> Work[Kind | None]:
    """A trap for triplens, which takes no kvar."""
    if not brief.survey.has_triplens:
        return None
    study, bus = brief.survey.study, brief.site[0]
    name = next(_free_names(study, "zigzag"))
    sizes = [math.ceil(share * brief.survey.load_kva(bus) / 5) * 5 for share in _ZIGZAG_SHARES]

    def added(kva: float) -> list[Json]:
        assumed = {"z_pct": 1, "x_r": 2}
        return [{"type": "zigzag", "id": name, "bus": bus, "kva": kva, **assumed, "assumed": list(assumed)}]

    try:
        offer = yield from _smallest(study, sizes, added, (*brief.changes, f"Adds the zigzag “{name}”."))
    except InputError:
        return None
    if offer is None:
        return None
    neutral_a = 3 * _largest_a((yield from surveyed(offer.study)), name)
    reason = (
        f"It needs {figure(offer.study['elements'][-1]['kva'])} kVA at 1 % impedance at “{bus}”, and carries "
        f"{figure(neutral_a)} A in its neutral.{_power_factor_note(request, offer)} {verdict(offer)}"
    )
    return Kind("zigzag", "Zigzag trap", offer, reason)


def background_excess(survey: Survey) -> str | None:
    """Where the supply breaks a voltage limit before the plant is even connected."""
    for plant in survey.plants:
        emf_v = plant.network.source.emf_v
        for order, limit_pct in plant.compliance.basis.limits.voltage_pct.items():
            if (pct := 100 * abs(emf_v.get(order, 0) / emf_v[1])) > limit_pct:
                return (
                    f"the supply's own {ordinal(order)} harmonic is {told_apart(pct, limit_pct, '%')}, "
                    "which is for the utility to mend"
                )
    return None
