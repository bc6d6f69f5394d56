"""Fitted remedies are recorded in the study, and can be undone."""

from quietbus._study.check import checked
from quietbus._study.fitted import as_is, recorded
from quietbus._study.replaced import taken_out

DRIVES = {"type": "harmonic_source", "id": "drives", "bus": "lv", "kw": 300, "pulses": 6}
PLANT = checked(
    {
        "format": "quietbus-study",
        "version": 1,
        "frequency_hz": 50,
        "buses": [{"id": "lv", "kv": 0.4}],
        "elements": [
            {"type": "source", "id": "grid", "bus": "lv", "r_ohm": 0.001, "x_ohm": 0.01},
            {"type": "capacitor", "id": "pfc", "bus": "lv", "kvar": 100, "steps": 2},
            DRIVES,
        ],
    }
)
TRAP = {"type": "filter", "id": "trap", "bus": "in", "topology": "single_tuned", "kvar": 90, "order": 4.7}


def with_drive_filter():
    reactor = {"type": "reactor", "id": "choke", "from": "lv", "to": "in", "l_mh": 0.1}
    elements = [*PLANT["elements"][:2], {**DRIVES, "bus": "in"}, reactor, TRAP]
    after = {**PLANT, "buses": [*PLANT["buses"], {"id": "in", "kv": 0.4}], "elements": elements}
    return checked(recorded(PLANT, after, "drive_filter"))


def test_a_remedy_is_recorded_and_undone():
    study = with_drive_filter()
    record = {"elements": ["choke", "trap"], "buses": ["in"], "was": [DRIVES], "fields": ["bus"]}
    assert study["fitted"] == [{"remedy": "drive_filter", **record}]
    assert as_is(study) == PLANT


def test_undoing_a_remedy_keeps_later_edits():
    study = with_drive_filter()
    study["elements"][2]["kw"] = 450
    assert as_is(study)["elements"][2] == {**DRIVES, "kw": 450}


def test_a_designed_filter_goes_and_the_bank_that_it_replaced_comes_back():
    branch = {"id": "pfc", "bus": "lv", "topology": "single_tuned", "kvar": 90, "order": 4.7, "steps": 4}
    study = taken_out(PLANT, ["pfc"])
    study["elements"][1] = {"type": "filter", **branch}
    study["design"] = {"branches": [branch], "minimise": "totals.cost"}
    study["scenarios"] = [{"name": "Other", "set": {"elements.pfc.steps_on": 3, "elements.pfc.order": 4.5}}]
    assert checked(as_is(checked(study))) == {**PLANT, "scenarios": [{"name": "Other", "set": {}}]}
