"""Limits that the user enters, from a contract or a specification."""

from .._fields.common import MAX_ORDER
from .._fields.shapes import Field, Json, optional
from .model import Limits, Site, Standard


def _limit(key: str, label: str, help: str) -> Field:
    return optional(key, label, help, unit="%", high=1000, advanced=False)


_FIELDS = (
    _limit("thd_v_limit_pct", "Voltage THD", "Of the fundamental."),
    _limit("ihd_v_limit_pct", "Voltage, each order", "Of the fundamental."),
    _limit("tdd_limit_pct", "Current TDD", "Of the demand current."),
    _limit("ihd_i_limit_pct", "Current, each order", "Of the demand current."),
    optional("voltage_limits_pct", "Voltage, by order", "Order and limit.", type="order_limits", unit="%"),
    optional("current_limits_pct", "Current, by order", "Order and limit.", type="order_limits", unit="%"),
)


def _limits(assessment: Json, site: Site) -> Limits:
    def by_order(each: str, listed: str) -> dict[int, float]:
        general = dict.fromkeys(range(2, MAX_ORDER + 1), assessment[each]) if each in assessment else {}
        return {**general, **dict(assessment.get(listed, ()))}

    return Limits(
        "The limits entered in this study.",
        by_order("ihd_v_limit_pct", "voltage_limits_pct"),
        assessment.get("thd_v_limit_pct"),
        by_order("ihd_i_limit_pct", "current_limits_pct"),
        assessment.get("tdd_limit_pct"),
        MAX_ORDER,
    )


STANDARDS = (Standard("custom", "Your own limits", "The study", _limits, _FIELDS),)
