"""Other ways to run a plant: changing over to a generator, and the scenarios that most studies need."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal

from .._circuit.typical_transformers import transformer_kva_for
from .._elements import TYPES, Supply, role_of
from .._errors import Finding, InputError
from .._fields.shapes import Json, Study
from .additions import element_names, free_name
from .scenarios import changed
from .topology import in_service

UsualScenario = Literal["light_load", "weak_grid", "standby_generator"]

LIGHT_LOAD_SHARE = 0.3
WEAK_GRID_SHARE = 0.5
_NO_LOAD_KVA = 1


def _is_source(element: Json) -> bool:
    return element.get("type") in TYPES and role_of(element) == "source"


def _is_generator(source: Json) -> bool:
    """A source that is given by its rating is a generating set."""
    return "kva" in source


def _links(elements: Iterable[Json]) -> list[Json]:
    return [e for e in elements if "from" in e and "to" in e and in_service(e)]


def _reached(bus: str, links: list[Json], may_enter: Callable[[str], bool] = lambda bus: True) -> list[str]:
    found = [bus]
    for here in found:
        ends = (e["from"] if e["to"] == here else e["to"] for e in links if here in (e["from"], e["to"]))
        found += [other for other in dict.fromkeys(ends) if other not in found and may_enter(other)]
    return found


def _judged_at(study: Study, bus: object) -> Study:
    """The study with its limits at another bus, and the demand current referred to that one's voltage."""
    assessment, kv = study.get("assessment"), {item["id"]: item.get("kv") for item in study["buses"]}
    if not assessment or bus not in kv or bus == assessment.get("pcc"):
        return study
    moved = {
        key: value for key, value in assessment.items() if key not in ("demand_current_a", "pcc_elements")
    }
    demand_a, old_kv, new_kv = assessment.get("demand_current_a"), kv.get(assessment.get("pcc")), kv[bus]
    if (
        isinstance(demand_a, int | float)
        and isinstance(old_kv, int | float)
        and isinstance(new_kv, int | float)
    ):
        moved["demand_current_a"] = float(f"{demand_a * old_kv / (new_kv or old_kv):.9g}")
    return {**study, "assessment": {**moved, "pcc": bus}}


def switched(study: Study, name: str, on: bool) -> Study:
    """The study with a source switched, as a transfer switch would. It need not be valid.

    A standby set takes over from the supplies that it is joined to, and they from it. Where the last
    source goes off, those of the other sort come on. When a set takes over, the limits move to its bus.
    """
    elements = study["elements"]
    source = next(e for e in elements if e.get("id") == name)
    joined = _reached(source.get("bus", ""), _links(elements))
    others = [e for e in elements if _is_source(e) and e is not source and e.get("bus") in joined]
    states = {name: on}
    if on or not any(map(in_service, others)):
        states |= {e["id"]: not on for e in others if _is_generator(e) != _is_generator(source)}

    def as_switched(element: Json) -> Json:
        rest = {key: value for key, value in element.items() if key != "in_service"}
        return rest if states[element["id"]] else {**rest, "in_service": False}

    study = {**study, "elements": [as_switched(e) if e.get("id") in states else e for e in elements]}
    started = [e for e in (source, *others) if states.get(e["id"]) and _is_generator(e)]
    takes_over = started and len(states) > 1 and study.get("assessment", {}).get("pcc") in joined
    return _judged_at(study, started[0].get("bus")) if takes_over else study


def _settings(before: Json, after: Json) -> Iterator[tuple[str, object]]:
    for key, value in after.items():
        if value != before.get(key):
            yield (
                f"elements.{before['id']}.{key}",
                float(f"{value:.6g}") if isinstance(value, float) else value,
            )


def _with_scenario(study: Study, name: str, **scenario: object) -> Study:
    scenarios = study.get("scenarios", [])
    name = free_name(name, (other["name"] for other in scenarios), " ")
    return {**study, "scenarios": [*scenarios, {"name": name, **scenario}]}


def _nothing_to_change(problem: str, remedy: str) -> InputError:
    return InputError(Finding("scenarios", problem, remedy, at=("scenarios",)))


def with_light_load(study: Study) -> Study:
    """A checked study with a scenario of every load at 30 %. Banks and generation stay as they are."""
    lighter = ((e, TYPES[e["type"]].at_load(e, LIGHT_LOAD_SHARE)) for e in study["elements"])
    settings = dict(setting for pair in lighter for setting in _settings(*pair))
    if not settings:
        raise _nothing_to_change("The plant has no load to lighten.", "Add its loads first.")
    return _with_scenario(study, "Light load", set=settings)


def with_weak_grid(study: Study) -> Study:
    """A checked study with a scenario of every utility supply at half its fault level."""
    settings: dict[str, object] = {}
    for element in study["elements"]:
        kind = TYPES[element["type"]]
        if issubclass(kind, Supply) and in_service(element) and not _is_generator(element):
            settings.update(_settings(element, kind.at_strength(element, WEAK_GRID_SHARE)))
    if not settings:
        raise _nothing_to_change("No supply with a fault level is in service.", "Add one, or switch it on.")
    return _with_scenario(study, "Weak grid", set=settings)


def with_standby_generator(study: Study, load_kva: Mapping[str, complex]) -> Study:
    """A checked study with a scenario on its standby sets, with the supplies off and the incomers open.

    A plant with no such set gets one, switched off, at its most loaded bus, and loaded to at most 80 %.
    `load_kva` is P + jQ of the loads on each live bus.
    """
    elements, kv = study["elements"], {bus["id"]: bus["kv"] for bus in study["buses"]}
    links, sources = _links(elements), [e for e in elements if _is_source(e)]
    supplies = [e["id"] for e in sources if in_service(e) and not _is_generator(e)]
    if not supplies:
        raise _nothing_to_change("The plant runs on its generators already.", "Switch the supply on first.")

    def held_from(bus: str) -> list[str]:
        """A set feeds downward, and upward only through a step-up transformer of its own."""
        below = _reached(bus, links, lambda other: kv[other] <= kv[bus])
        is_loaded = any(abs(load_kva.get(other, 0)) >= _NO_LOAD_KVA for other in below)
        return below if is_loaded else _reached(bus, links)

    sets = [e for e in sources if _is_generator(e)]
    if not sets:
        bus = max(load_kva, key=lambda bus: abs(load_kva[bus]))
        held_kva = abs(sum(load_kva.get(other, 0) for other in held_from(bus)))
        typical = {
            "kva": transformer_kva_for(held_kva, study["frequency_hz"]),
            "subtransient_pct": 15,
            "x_r": 20,
        }
        new = {"type": sources[0]["type"], "id": free_name("standby", element_names(study)), "bus": bus}
        sets = [changed(new, {**typical, "in_service": False, "assumed": list(typical)})]
        study = {**study, "elements": [*elements, *sets]}
    held = {bus for source in sets for bus in held_from(source["bus"])}
    incomers = [e["id"] for e in links if (e["from"] in held) != (e["to"] in held)]
    return _with_scenario(study, "Standby generator", off=supplies + incomers, on=[e["id"] for e in sets])
