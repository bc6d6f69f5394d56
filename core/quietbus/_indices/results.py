"""Every index of a study, as JSON."""

import math
from typing import Any

import numpy as np

from .._fields.shapes import Json
from .._study.fields import STANDARDS
from .compliance import FULL_USAGE_PCT
from .index import Index
from .plant import Plant
from .table import indices_of


def _defined(value: float) -> float | None:
    # Adding zero turns −0.0 into 0.0.
    return value + 0.0 if math.isfinite(value) else None


def _as_json(index: Index[Any], subject: Any, orders: list[int]) -> Any:
    found = np.asarray(index.of(subject), dtype=float).ravel()
    if index.shape in ("number", "largest"):
        return _defined(float(found.max())) if found.size else 0.0
    if index.shape == "flag":
        return bool(found[0])
    values = [_defined(value) for value in found.tolist()]
    return dict(zip(map(str, orders[1:]), values[1:], strict=True)) if index.shape == "by_order" else values


def _filled(indices: dict[str, Index[Any]], subject: Any, orders: list[int]) -> Json:
    filled: Json = {}
    for key, index in indices.items():
        group, _, leaf = key.removesuffix(".H").rpartition(".")
        (filled.setdefault(group, {}) if group else filled)[leaf] = _as_json(index, subject, orders)
    return filled


def _judged(value_pct: float, limit_pct: float) -> Json:
    usage_pct = 100 * value_pct / limit_pct
    return {
        "value_pct": _defined(value_pct),
        "limit_pct": limit_pct,
        "margin_pct": _defined(limit_pct - value_pct),
        "usage_pct": _defined(usage_pct),
        "passes": usage_pct <= FULL_USAGE_PCT,
    }


def _assessment(solved: Plant) -> Json:
    compliance, given = solved.compliance, solved.network.study["assessment"]
    return {
        "standard": given["standard"],
        "label": STANDARDS[given["standard"]],
        "pcc": compliance.basis.pcc,
        "basis": compliance.basis.limits.basis,
        "demand_current_assumed": "demand_current_a" not in given,
        **_filled(indices_of("assessment"), compliance, solved.network.order_list),
        "checks": [
            {"quantity": c.quantity, "order": c.order, **_judged(c.value_pct.item(), c.limit_pct)}
            for c in compliance.checks
        ],
    }


def _element(solved: Plant, name: str) -> Json:
    element, orders = solved.element(name), solved.network.order_list
    filled = _filled(indices_of("elements.ID", element.type), element, orders)
    for label, component in element.components.items():
        indices = indices_of("elements.ID.parts.PART", component.kind)
        filled.setdefault("parts", {})[label] = _filled(indices, element.part(label), orders)
    return filled


def case_results(solved: Plant) -> Json:
    """The indices of one state of the plant, with one candidate. What is undefined is None."""
    network = solved.network
    orders = network.order_list
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "name": network.name,
            "orders": orders,
            "buses": {
                name: _filled(indices_of("buses.ID"), solved.bus(name), orders)
                for name in network.kv
                if name in network.buses
            },
            "elements": {
                name: _element(solved, name)
                for name in (element["id"] for element in network.study["elements"])
                if name in network.elements
            },
            "totals": _filled(indices_of("totals"), solved, orders),
            **({"assessment": _assessment(solved)} if "assessment" in network.study else {}),
            "duty_checks": [
                {
                    "element": check.element,
                    "index": f"elements.{check.element}.{check.key}",
                    "label": indices_of("elements.ID", solved.element(check.element).type)[check.key].label,
                    "standard": check.standard,
                    **_judged(check.value_pct.item(), check.limit_pct),
                }
                for check in (*solved.capacitor_checks, *solved.thermal_checks)
            ],
        }
