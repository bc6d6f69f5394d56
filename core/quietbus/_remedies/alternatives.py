"""What lies outside the remedies that a user can ask for: a zigzag trap, and a larger transformer."""

import math
from dataclasses import replace

from .._equipment.words import figure
from .._optimise.steps import Work
from .drives import replaced
from .ladder import Ladder, LadderRemedy
from .placement import Placement, free_names
from .specification import Specification

_ZIGZAG_SHARES = (0.05, 0.1, 0.2, 0.3, 0.5, 1)
# The preferred ratings of IEC 60076-1, in one decade.
_R10 = (1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10, 12.5)


class Zigzag(LadderRemedy):
    """A trap for triplens, which takes no kvar. It has no price."""

    name = ""
    key = "zigzag"
    label = "Zigzag trap"

    def ladders(self, specification: Specification, placement: Placement) -> Work[list[Ladder]]:
        survey = yield from placement.survey()
        bus, name = specification.sites[0][0], next(free_names(placement.study, "zigzag"))
        assumed = {"z_pct": 1, "x_r": 2}

        def rung(position: int) -> Placement:
            kva = math.ceil(_ZIGZAG_SHARES[position] * survey.load_kva(bus) / 5) * 5
            zigzag = {
                "type": "zigzag",
                "id": name,
                "bus": bus,
                "kva": kva,
                **assumed,
                "assumed": list(assumed),
            }
            install = f"A zigzag transformer of {figure(kva)} kVA and 1 % impedance at “{bus}”"
            return replace(placement, study=placement.adding(zigzag), install=(install,), is_priced=False)

        return [Ladder(len(_ZIGZAG_SHARES), rung)] if survey.needs_neutral(bus) else []


def with_larger_transformers(specification: Specification) -> tuple[Placement, str] | None:
    """The plant with the next rating that is enough for each overloaded transformer, and that in words."""
    loading: dict[str, float] = {}
    for check in (check for plant in specification.survey.plants for check in plant.thermal_checks):
        loading[check.element] = max(loading.get(check.element, 0), check.value_pct.item() / check.limit_pct)
    study, larger = specification.plant.study, []
    for element in study["elements"]:
        if loading.get(element["id"], 0) > 1 and {"kva", "z_pct"} <= element.keys():
            least_kva = 1.05 * loading[element["id"]] * element["kva"]
            decade = 10 ** math.floor(math.log10(least_kva))
            larger.append(
                {**element, "kva": next(size * decade for size in _R10 if size * decade >= least_kva)}
            )
    if not larger:
        return None
    words = ", ".join(f"{figure(element['kva'])} kVA for “{element['id']}”" for element in larger)
    change = f"Needs a larger transformer, which is not in the cost: {words}."
    return Placement(replaced(study, larger), changes=(*specification.plant.changes, change)), words
