"""IACS Unified Requirement E24: harmonic distortion on a ship's main busbars."""

from .._fields.shapes import Json
from .model import ORDERS, Limits, Site, Standard


def _limits(assessment: Json, site: Site) -> Limits:
    return Limits(
        "For a ship's main busbars. Where they carry filters, the distortion must also be monitored.",
        dict.fromkeys(ORDERS, 5),
        8,
        doubts=("The 5 % on each order is from one weak source, and unconfirmed: ask the class society.",),
    )


STANDARDS = (
    Standard("iacs-e24", "IACS UR E24 (ships)", "Part of its own text; Lloyd's Register class news", _limits),
)
