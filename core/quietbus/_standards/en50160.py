"""EN 50160 (2010): the voltage that a public low or medium voltage network supplies."""

from .._fields.shapes import Json
from .model import Limits, Site, Standard, by_kind_of_order, only_to_medium_voltage

_LEVELS = by_kind_of_order(
    odd=(6, 5, 3.5, 3, 2),
    odd_tail=lambda h: 1.5,
    triplen=(5, 1.5, 0.5),
    even=(2, 1),
    even_tail=lambda h: 0.5,
    last_order=25,
)


def _limits(assessment: Json, site: Site) -> Limits:
    return Limits(
        "The 2010 edition, for low and medium voltage.",
        _LEVELS,
        8,
        last_order=40,
        caveats=only_to_medium_voltage(site.kv),
        doubts=("EN 50160:2010 is superseded by the edition of 2022, whose table may differ.",),
    )


STANDARDS = (Standard("en50160", "EN 50160", "Manuals of Rockwell, Amprobe and HT meters", _limits),)
