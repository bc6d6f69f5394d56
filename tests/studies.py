"""Small studies for tests that have an answer by hand."""

import json
import math
from pathlib import Path

from quietbus._study.check import checked
from quietbus._study.migrate import migrated
from quietbus._verdict.solve import solve

SQRT3 = math.sqrt(3)
#: Volts to neutral of the 400 V bus that most tests use.
PHASE_V = 400 / SQRT3


def element(kind, name=None, **fields):
    """A shunt is at the bus "lv" unless told otherwise. `between=(a, b)` gives a series element's buses."""
    where = (
        dict(zip(("from", "to"), fields.pop("between"), strict=True))
        if "between" in fields
        else {"bus": "lv"}
    )
    return {"type": kind, "id": name or kind, **where, **fields}


def supply(r_ohm=0.001, x_ohm=0.01, **fields):
    return element("source", r_ohm=r_ohm, x_ohm=x_ohm, **fields)


def draws(amperes, name="drive", *, degrees=0, **fields):
    """A harmonic source of so many amperes by order."""
    harmonics = [[order, size, degrees] for order, size in amperes.items()]
    return element("harmonic_source", name, spectrum={"unit": "A", "harmonics": harmonics}, **fields)


def study(*elements, buses=None, **fields):
    listed = [{"id": name, "kv": kv} for name, kv in (buses or {"lv": 0.4}).items()]
    given = {"format": "quietbus-study", "version": 1, "frequency_hz": 50, "buses": listed, **fields}
    return checked({**given, "elements": list(elements)})


def solved(*elements, **fields):
    return solve(study(*elements, **fields))


def at(results, path, order=None):
    """The value of an index; with an order, that entry of a spectrum."""
    found = results
    for key in path.split("."):
        found = found[key]
    return found if order is None else found[results["orders"].index(order)]


def released(name):
    """A plant example as first released: with a fixed spectrum for its drives, and no load flow."""
    return checked(migrated(json.loads((Path(__file__).parent / f"data/{name}.json").read_text())))
