"""The few results that say most about a study."""

from typing import Any

from .._elements import role_of
from .._fields.shapes import Json, Study

_ABSENT: Any = object()
_LIMITS_SHOWN = 4


def value_at(results: Any, path: str, default: Any = None) -> Any:
    """The value at a dotted path; a number in it is a position in a list, or an order."""
    for key in path.split("."):
        if isinstance(results, dict) and key in results:
            results = results[key]
        elif isinstance(results, list) and key.isdecimal() and int(key) < len(results):
            results = results[int(key)]
        else:
            return default
    return results


def most_distorted_bus(case: Json) -> str:
    buses: dict[str, Json] = case["buses"]
    return max(reversed(buses), key=lambda name: buses[name]["thd_v_pct"] or 0)


def metered_bus(study: Study, case: Json) -> str:
    """The point of common coupling; without one, the first source's bus."""
    sources = (e["bus"] for e in study["elements"] if role_of(e) == "source" and e["id"] in case["elements"])
    return str(case["assessment"]["pcc"] if "assessment" in case else next(sources))


def headline(study: Study, case: Json) -> list[str]:
    """Paths for a before/after table: the objective, then the meter, the worst bus, heat and limits."""
    design, meter = study.get("design", {}), metered_bus(study, case)
    transformers = [name for name, found in case["elements"].items() if "f_hl" in found]
    hottest = sorted(transformers, key=lambda name: case["elements"][name]["thermal_loading_pct"] or 0)[-1:]
    goal: str = design.get("minimise") or design.get("maximise", "")
    paths = [
        "" if goal.endswith("cost") else goal,
        "assessment.tdd_pct",
        *(f"buses.{meter}.{key}" for key in ("thd_i_pct", "thd_v_pct")),
        f"buses.{most_distorted_bus(case)}.thd_v_pct",
        *(f"buses.{meter}.{key}" for key in ("dpf_pct", "pf_pct", "q1_kvar")),
        *(f"elements.{name}.{key}" for name in hottest for key in ("f_hl", "derating_pct")),
        "totals.series_loss_kw",
        *(limit["index"] for limit in design.get("limits", ())[:_LIMITS_SHOWN]),
        # A cost says nothing of the plant, so it does not lead.
        goal,
    ]
    return [path for path in dict.fromkeys(paths) if isinstance(value_at(case, path, _ABSENT), float | None)]
