"""The register of standards. A new one is a file beside this, and an entry here."""

from .._fields.shapes import Json
from . import custom, en50160, g5_5, gbt14549, iacs_e24, iec61000_2_4, iec61000_3_6, ieee519, ieee1547
from .model import Limits, Site, Standard

__all__ = ["STANDARDS", "Limits", "limits"]

STANDARDS: dict[str, Standard] = {
    standard.key: standard
    for module in (ieee519, ieee1547, en50160, iec61000_2_4, iec61000_3_6, g5_5, gbt14549, iacs_e24, custom)
    for standard in module.STANDARDS
}


def limits(assessment: Json, *, kv: float, short_circuit_ratio: float, generation_share: float = 0) -> Limits:
    """The limits of a study's `assessment` at a bus. The keywords are the fields of `Site`."""
    site = Site(kv, short_circuit_ratio, generation_share)
    return STANDARDS[assessment["standard"]].limits(assessment, site)
