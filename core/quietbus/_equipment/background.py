"""The supply distortion that parts are rated for where a study gives none."""

from .._fields.shapes import Json, Study, with_defaults
from .._study.catalogue_fields import CATALOGUE
from .words import figure

#: Each order's share of the THD, as on a network that feeds six-pulse loads. The root sum square is 1.
_SHARES = {5: 0.8, 7: 0.5, 11: 0.27, 13: 0.1926}


def _is_utility(element: Json) -> bool:
    """A generator that holds an island has no other customers to distort it."""
    return element["type"] == "source" and "subtransient_pct" not in element


def assumed_thd_pct(study: Study) -> float:
    """The voltage THD that the supply is taken to have: 0 where the study gives a background of its own."""
    supplies = [element for element in study["elements"] if _is_utility(element)]
    if not supplies or any(supply.get("background", {}).get("harmonics") for supply in supplies):
        return 0
    return float(with_defaults(CATALOGUE, study.get("catalogue", {}))["background_thd_pct"])


def with_background(study: Study, thd_pct: float | None = None) -> Study:
    """The study with this voltage THD in every utility supply, at the least favourable angles.

    By default it is `assumed_thd_pct`, so a study that has a background of its own is unchanged.
    """
    thd_pct = assumed_thd_pct(study) if thd_pct is None else thd_pct
    if not thd_pct:
        return study
    harmonics = [[order, share * thd_pct, 0] for order, share in _SHARES.items()]
    distorted = {"background": {"unit": "%", "harmonics": harmonics}, "background_angles": "worst"}
    return {**study, "elements": [e | distorted if _is_utility(e) else e for e in study["elements"]]}


def background_text(study: Study) -> str:
    """A sentence on the assumed background, or nothing where none is assumed."""
    if not (thd_pct := assumed_thd_pct(study)):
        return ""
    orders = ", ".join(f"{order}th {figure(share * thd_pct, 2)} %" for order, share in _SHARES.items())
    return (
        f"The study gives no background distortion, so parts are rated for an assumed {figure(thd_pct)} % "
        f"voltage THD in the supply ({orders}), at the worst angles."
    )
