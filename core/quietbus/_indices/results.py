"""Every index of a study, as JSON."""

import math
from functools import cache
from typing import Any, cast

import numpy as np

from .._circuit.arrays import Real
from .._fields.shapes import Json
from .._standards.limits import STANDARDS
from .._standards.model import FULL_USAGE_PCT
from . import compliance, plant
from .buses import Buses
from .index import Index
from .plant import Plant
from .table import indices_of
from .types import Check, DutyCheck, Reading

# Above this share of its limit, a figure is shown as near it.
_NEAR_LIMIT = 0.9


def _defined(value: float) -> float | None:
    # Adding zero turns −0.0 into 0.0.
    return value + 0.0 if math.isfinite(value) else None


def _listed(values: Real) -> list[Any]:
    """As nested lists, with None for what is undefined."""
    is_defined = np.isfinite(values)
    listed: list[Any] = (
        values + 0.0 if is_defined.all() else np.where(is_defined, values + 0.0, np.array(None))
    ).tolist()
    return listed


def _as_json(index: Index[Any], found: Any, names: list[str]) -> Any:
    """An index of one candidate. `names` are those of the harmonic orders."""
    if index.shape == "number":
        return _defined(float(found.item() if isinstance(found, np.ndarray) else found))
    return _by_column(index, np.asarray(found, dtype=float).reshape(-1, 1), names)[0]


def _by_column(index: Index[Any], found: Real, names: list[str]) -> list[Any]:
    """An index of several subjects side by side."""
    if index.shape in ("number", "largest"):
        return _listed(np.atleast_2d(found).max(axis=0)) if found.size else [0.0] * found.shape[1]
    if index.shape == "flag":
        return list(map(bool, found[0]))
    if index.shape == "by_order":
        return [dict(zip(names, column, strict=True)) for column in _listed(found[1:].T)]
    columns = _listed(found.T)
    return [[x for x in column if x is not None] for column in columns] if index.shape == "list" else columns


@cache
def _place(key: str) -> tuple[str, str]:
    group, _, leaf = key.removesuffix(".H").rpartition(".")
    return group, leaf


def _filled(indices: dict[str, Index[Any]], subject: Any, names: list[str]) -> Json:
    filled: Json = {}
    for key, index in indices.items():
        group, leaf = _place(key)
        (filled.setdefault(group, {}) if group else filled)[leaf] = _as_json(index, index.of(subject), names)
    return filled


def _buses(solved: Plant, names: list[str]) -> dict[str, Json]:
    live = [solved.bus(name) for name in solved.network.kv if name in solved.network.buses]
    together, indices = Buses(live), indices_of("buses.ID")
    keys = [_place(key)[1] for key in indices]
    by_index = [_by_column(index, index.of(together), names) for index in indices.values()]
    return {bus.name: dict(zip(keys, own, strict=True)) for bus, *own in zip(live, *by_index, strict=True)}


def _judged(value_pct: float, limit_pct: float) -> Reading:
    usage_pct = 100 * value_pct / limit_pct
    return {
        "value_pct": _defined(value_pct),
        "limit_pct": limit_pct,
        "margin_pct": _defined(limit_pct - value_pct),
        "usage_pct": _defined(usage_pct),
        "passes": usage_pct <= FULL_USAGE_PCT,
    }


def check_result(check: compliance.Check, basis: compliance.Basis) -> Check:
    """A check of one candidate."""
    if check.quantity == "current":
        index = f"assessment.current_pct.{check.order}" if check.order else "assessment.tdd_pct"
    else:
        index = f"buses.{check.bus}." + (f"ihd_v_pct.{check.order}" if check.order else "thd_v_pct")
    value_pct = check.value_pct.item()
    reading: Json = {**_judged(value_pct, check.limit_pct)}
    if check.quantity == "current" and not check.order:
        reading["total_name"] = "TRD" if basis.is_on_rated_current else "TDD"
    result = {
        "quantity": check.quantity,
        "order": check.order,
        "bus": check.bus,
        "index": index,
        "is_near": value_pct > _NEAR_LIMIT * check.limit_pct,
        "is_further": check.bus != basis.pcc,
        **reading,
    }
    return cast(Check, result)


def duty_result(solved: Plant, check: plant.DutyCheck) -> DutyCheck:
    """A duty of one candidate."""
    value_pct = check.value_pct.item()
    return {
        "element": check.element,
        "index": f"elements.{check.element}.{check.key}",
        "label": indices_of("elements.ID", solved.element(check.element).type)[check.key].label,
        "standard": check.standard,
        # Running at its rating is no cause for alarm where the limit lies above that.
        "is_near": value_pct > (check.limit_pct + 100) / 2 if check.limit_pct > 100 else value_pct > 95,
        **_judged(value_pct, check.limit_pct),
    }


def _assessment(solved: Plant, names: list[str]) -> Json:
    judged, given = solved.compliance, solved.network.study["assessment"]
    limits, is_rated = judged.basis.limits, judged.basis.is_on_rated_current
    return {
        "standard": given["standard"],
        "label": limits.label or STANDARDS[given["standard"]].label,
        "pcc": judged.basis.pcc,
        "basis": limits.basis,
        "doubts": list(limits.doubts),
        "current_base": "rated current" if is_rated else "demand current",
        "demand_current_assumed": "demand_current_a" not in given,
        **_filled(indices_of("assessment"), judged, names),
        "checks": [check_result(check, judged.basis) for check in judged.checks],
    }


def _element(solved: Plant, name: str, names: list[str]) -> Json:
    element = solved.element(name)
    filled = _filled(indices_of("elements.ID", element.type), element, names)
    for label, component in element.components.items():
        indices = indices_of("elements.ID.parts.PART", component.kind)
        filled.setdefault("parts", {})[label] = _filled(indices, element.part(label), names)
    return filled


def case_results(solved: Plant) -> Json:
    """The indices of one state of the plant, with one candidate. What is undefined is None."""
    network = solved.network
    orders = network.order_list
    names = list(map(str, orders[1:]))
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "name": network.name,
            "orders": orders,
            "buses": _buses(solved, names),
            "elements": {
                name: _element(solved, name, names)
                for name in (element["id"] for element in network.study["elements"])
                if name in network.elements
            },
            "totals": _filled(indices_of("totals"), solved, names),
            **({"assessment": _assessment(solved, names)} if "assessment" in network.study else {}),
            "duty_checks": [duty_result(solved, check) for check in solved.duty_checks],
        }
