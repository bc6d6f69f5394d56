"""Small banks and design problems for the tests of equipment."""

from tests.studies import element, study, supply

EXACT = {"c_pct": [0, 0], "l_pct": [0, 0]}


def stiff():
    return supply(r_ohm=0, x_ohm=1e-9)


def bank(name="bank", **fields):
    return element("filter", name, **{"topology": "single_tuned", **fields})


def designed(*elements, limits=(), tolerances=EXACT, ranges=None, **fields):
    """A study whose design has its filters as branches."""
    branches = [{**e, **(ranges or {})} for e in elements if e["type"] == "filter"]
    design = {
        "branches": [{key: value for key, value in b.items() if key != "type"} for b in branches],
        "minimise": "totals.cost",
        "limits": list(limits),
        "tolerances": tolerances,
    }
    return study(*elements, design=design, **fields)


def named(plant, name="bank"):
    return next(e for e in plant["elements"] if e["id"] == name)


def net_kvar(low=None, high=None):
    sides = {"min": high and -high, "max": low and -low}
    return {"index": "elements.bank.q1_kvar", **{side: kvar for side, kvar in sides.items() if kvar}}
