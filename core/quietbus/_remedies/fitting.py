"""A candidate bank written into a study, with the design problem that lets the user search on from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._equipment import banks
from .._equipment.words import figure, listed, significant
from .._fields.shapes import Json, Study
from .._optimise.criteria import USAGE
from .candidates import Candidates, Space
from .picking import DAMPING
from .placement import Placement, free_names
from .proof import Proof

_CONNECTIONS = {"grounded_wye": "in star with a neutral", "delta": "in delta", "wye": "in floating star"}


def filters_of(space: Space, one: Candidates) -> list[list[Json]]:
    """By branch, its elements: one, or for unequal steps the small step and then the large ones."""
    steps = int(one.steps.item())
    spare = (name for name in free_names(space.placement.study, "filter") if name not in space.names)
    found = []
    for k in range(len(space.layout)):
        kvar, *values = (value[k].item() for value in (one.step_kvar, one.rated_kv, one.order, one.quality))

        def element(
            parts: int, count: int, k: int = k, kvar: float = kvar, values: list[float] = values
        ) -> Json:
            fields = space.branch(k, round(parts * kvar, 9), *values)
            return {"type": "filter", **fields, **({"steps": count} if count else {})}

        if one.is_unequal.item():
            found.append([element(1, 1), element(steps - 1, steps // 2) | {"id": next(spare)}])
        else:
            found.append([element(max(steps, 1), steps)])
    return found


def _switched(scenario: Json, branches: Sequence[Sequence[Json]], parts_on: int) -> Json:
    """A scenario that has only so many of the bank's parts on."""
    counts: dict[str, int] = {}
    for branch in branches:
        each = divmod(parts_on, 2)[::-1] if len(branch) > 1 else (parts_on,)
        counts |= {f"elements.{element['id']}.steps_on": on for element, on in zip(branch, each, strict=True)}
    return {**scenario, "set": {**scenario.get("set", {}), **counts}}


def _line(study: Study, branch: Sequence[Json]) -> str:
    """What to install for one branch."""
    told = [banks.summary(study, element) for element in branch]
    place = f"at “{branch[0]['bus']}”"
    if len(branch) == 1:
        how = {0: ", fixed", 1: ", switched as one step"}.get(branch[0].get("steps", 0), "")
        return f"{told[0]['text']}{how}, {place}"
    small, large = (summary["kvar"] for summary in told)
    steps = f"{figure(small)} + {branch[1]['steps']} × {figure(2 * small)} kvar"
    name = banks.detuning_text(study, branch[0])
    return f"Detuned {name}, {figure(small + large)} kvar in steps of {steps}, {place}"


def fitted(
    space: Space, remedy: str, one: Candidates, parts_on: Mapping[int, int], estimate: float
) -> Placement:
    """The placement with a candidate in it. `parts_on` has, by scenario, how many of its parts are on."""
    placement, branches = space.placement, filters_of(space, one)
    study = placement.adding(*(element for branch in branches for element in branch))
    fewer = {position: on for position, on in parts_on.items() if on < one.parts.item()}
    changes = []
    if fewer:
        scenarios = study["scenarios"]
        study["scenarios"] = [
            _switched(s, branches, fewer[k]) if k in fewer else s for k, s in enumerate(scenarios)
        ]
        whole_kvar = space.step_net_kvar(one).sum().item()
        told = [
            f"{f'{figure(on * whole_kvar)} kvar on' if on else 'off'} in “{scenarios[k]['name']}”"
            for k, on in fewer.items()
        ]
        changes = [f"The bank is switched with the load: {listed(told[:4] + ['so on'] * (len(told) > 4))}."]
    wiring = listed(dict.fromkeys(_CONNECTIONS[branch[0]["connection"]] for branch in branches))
    control = (
        ", and its controller keeps cos φ as near 1 as it can without leading" if one.steps.item() else ""
    )
    assumptions = [f"The bank is {wiring}{control}."]
    install = [_line(study, branch) for branch in branches]
    if not remedy:
        return replace(placement, study=study, install=(*placement.install, *install))
    done = placement.fitted(remedy, study, estimate, install, assumptions)
    return replace(done, changes=(*done.changes, *changes))


def _ranges(space: Space, position: int, element: Json) -> Json:
    """A new filter as a branch of a design problem, whose ranges hold its values."""
    slot, (least, most) = space.layout[position], space.kvar_ranges[position]
    kvar = banks.summary(space.placement.adding(element), element)["kvar"]
    branch = {key: value for key, value in element.items() if key not in ("type", "capacitor_kvar")}
    branch["kvar"] = [
        significant(min(max(least, kvar / 4), 0.9 * kvar), 2),
        significant(max(most, 1.1 * kvar), 2),
    ]
    if "order" in branch:
        branch["order"] = [round(order, 2) for order in slot.orders]
    return branch | ({"quality": list(DAMPING)} if slot.is_damped else {})


def with_problem(placement: Placement, branches: Sequence[Json], proof: Proof, tolerances: Json) -> Placement:
    """With a design problem for some filters, whose limits are those that the proof has held everywhere."""
    limits, most = proof.limits, proof.most
    pcc = placement.study["assessment"]["pcc"]
    margin_pct = placement.study.get("finder", {}).get("margin_pct", 5)
    keeps_margin = not proof.holds or most["usage_pct"] <= 100 - margin_pct
    rules: list[Json] = [{"index": USAGE, "max": 100 - margin_pct * keeps_margin}]
    if limits.lagging_banks and not (proof.holds and most["any_kvar"] > 0):
        rules.append({"index": f"buses.{pcc}.q1_kvar", "min": 0})
    if limits.dpf_pct:
        lowest_pct = math.floor(-most["any_dpf_pct"]) if proof.holds else 100
        rules.append({"index": f"buses.{pcc}.dpf_pct", "min": min(*limits.dpf_pct.values(), lowest_pct)})
    rules += [{"index": f"buses.{bus}.v1_pct", "max": pct} for bus, pct in limits.voltage_pct.items()]
    for bus, times in limits.amplification.items():
        if (
            proof.holds
            and max(plant.bus(bus).amplifications().max(initial=0) for plant in proof.at(bus)) <= times
        ):
            rules.append({"index": f"buses.{bus}.amplification", "max": times})
    if any(plant.thermal_checks for plant in proof.plants[:1]):
        rules.append({"index": "totals.thermal_usage_pct", "max": 100})
    rules.append({"index": "totals.capacitor_usage_pct", "max": 100})
    rules += [{"index": f"elements.{b['id']}.duty.needed_kv", "max": b["rated_kv"]} for b in branches]
    design = {
        "branches": list(branches),
        "minimise": "totals.cost",
        "limits": rules,
        "tolerances": tolerances,
    }
    return replace(placement, study={**placement.study, "design": design})


def problem_branches(space: Space, one: Candidates) -> list[Json]:
    """A candidate's filters as the branches of a design problem."""
    return [
        _ranges(space, k, element) for k, branch in enumerate(filters_of(space, one)) for element in branch
    ]
