"""The editor's changes that take engineering: new parts, changing over, and the usual scenarios."""

from .._elements import TYPES, role_of
from .._errors import InputError
from .._fields.shapes import Json, Study, without
from .._indices.plant import Plant
from .._indices.results import case_results
from .._network.network import Network
from .._network.solution import Solution
from .._optimise.starting import Outset
from .._study import additions, operation, topology
from .._study.additions import Loading, Placement
from .._study.operation import UsualScenario
from .study import checked_study

__all__ = ["add", "preset", "scenario", "switch", "tie"]

_PLANT_KEYS = ("format", "version", "frequency_hz", "buses", "elements", "triplens", "catalogue")


def _plant_alone(study: Study) -> Study:
    """The checked study without what is slow to solve and does not change its load."""
    plain = checked_study(study)
    return without(plain, *plain.keys() - _PLANT_KEYS)


def _results(plant: Study) -> Json:
    return case_results(Plant(Solution(Network(plant))))


def _loading(study: Study) -> Loading:
    try:
        plant = _plant_alone(study)
        buses = _results(plant)["buses"]
    except InputError:
        return Loading()
    tree = topology.spanning_tree([e for e in plant["elements"] if topology.in_service(e)])
    return Loading(
        {bus: found["s_kva"] or 0 for bus, found in buses.items()},
        {bus: found["q1_kvar"] or 0 for bus, found in buses.items()},
        topology.shifts_deg(tree),
    )


def add(study: Study, type: str, bus: str, placement: Placement = "on_bus", to: str | None = None) -> Study:
    kind, loading = TYPES[type], _loading(study)
    added = additions.with_element(study, kind, bus, placement, to, loading)
    if kind.is_bank and kind.is_remedy and bus in loading.kva:
        tuned = Outset(_plant_alone(study), [{"bus": bus}]).next_filter()
        added["elements"][-1].update({key: tuned[key] for key in tuned["assumed"]})
    return added


def tie(study: Study, bus: str, to: str | None = None) -> Study:
    return additions.with_tie(study, bus, to)


def preset(study: Study, id: str, label: str) -> Study:
    return additions.with_preset(study, id, label)


def switch(study: Study, id: str, on: bool) -> Study:
    return operation.switched(study, id, on)


def scenario(study: Study, kind: UsualScenario) -> Study:
    plain = checked_study(study)
    if kind == "light_load":
        return operation.with_light_load(plain)
    if kind == "weak_grid":
        return operation.with_weak_grid(plain)
    results = _results(_plant_alone(plain))
    load_kva = dict.fromkeys(results["buses"], 0j)
    for element in plain["elements"]:
        drawn = results["elements"].get(element["id"], {})
        if role_of(element) == "shunt" and TYPES[element["type"]].at_load(element, 0.5) != element and drawn:
            # A set holds its bus at nominal voltage, where an impedance draws more than it does now.
            v_pu = results["buses"][element["bus"]]["v1_pct"] / 100
            load_kva[element["bus"]] += complex(drawn["p1_kw"], drawn["q1_kvar"]) / v_pu**2
    return operation.with_standby_generator(plain, load_kva)
