"""IEC TR 61000-3-6 (2008): indicative planning levels for medium voltage, and for high voltage."""

from .._fields.shapes import Json
from .model import Limits, Site, Standard, by_kind_of_order, not_meant_for

_HIGHEST_MV_KV = 35
_MV = by_kind_of_order(
    odd=(5, 4, 3, 2.5, 1.7),
    odd_tail=lambda h: 1.9 * 17 / h - 0.2,
    triplen=(4, 1.2, 0.3, 0.2),
    even=(1.8, 1, 0.5, 0.5),
    even_tail=lambda h: 2.5 / h + 0.22,
)
_HV = by_kind_of_order(
    odd=(2, 2, 1.5, 1.5),
    odd_tail=lambda h: 1.2 * 17 / h,
    triplen=(2, 1, 0.3, 0.2),
    even=(1.4, 0.8, 0.4, 0.4),
    even_tail=lambda h: 1.9 / h + 0.16,
)


def _limits(assessment: Json, site: Site) -> Limits:
    is_high = site.kv > _HIGHEST_MV_KV
    return Limits(
        f"Indicative planning levels for {'high' if is_high else 'medium'} voltage. "
        "The utility allots each customer a share of them.",
        _HV if is_high else _MV,
        3 if is_high else 6.5,
        caveats=(not_meant_for(site.kv),) if site.kv <= 1 else (),
        label=f"IEC 61000-3-6 ({'HV' if is_high else 'MV'} planning levels)",
    )


STANDARDS = (
    Standard(
        "iec61000-3-6",
        "IEC 61000-3-6 (planning levels)",
        "HarmonicPowerModels.jl and one other source",
        _limits,
    ),
)
