"""Renaming and removing keep the newer references right: metered elements, further buses, fitted remedies."""

from quietbus._study import edit, fitted
from quietbus._study.check import checked
from tests.meshed_plants import double_ended


def remedied():
    before = double_ended()
    before["assessment"] |= {"pcc_elements": ["utility A"], "further_buses": [{"bus": "board B"}]}
    before["finder"] = {"bus": "board B"}
    elements = [{**e, "kvar": 50} if e["id"] == "star bank" else e for e in before["elements"]]
    active = {"type": "active_filter", "id": "active", "bus": "board A"}
    return before, fitted.recorded(before, {**before, "elements": [*elements, active]}, "active_filter")


def test_a_renamed_plant_is_still_undone_to_the_plant_as_it_is():
    before, after = remedied()
    for kind, old in (("bus", "board B"), *(("element", e) for e in ("active", "star bank", "utility A"))):
        before, after = (edit.renamed(study, kind, old, old.upper()) for study in (before, after))
    assert fitted.as_is(after) == before
    assert checked(after)["assessment"]["pcc_elements"] == ["UTILITY A"]
    assert after["assessment"]["further_buses"] == [{"bus": "BOARD B"}]


def test_what_is_removed_leaves_no_reference_for_a_namesake_to_inherit():
    study = remedied()[1]
    for kind, name in (("bus", "board B"), ("element", "active"), ("element", "utility A")):
        study = edit.removed(study, kind, name)
    assert "fitted" not in study
    assert (study["assessment"], study["finder"]) == ({"standard": "ieee519-2022", "pcc": "intake A"}, {})


def test_a_measurement_follows_its_bus_and_element_and_goes_with_them():
    records = [{"bus": "board A", "element": "drives", "switched_on": ["pv", "chp"]}, {"bus": "board B"}]
    study = {**double_ended(), "measured": records}
    for kind, old in (("bus", "board A"), ("element", "drives"), ("element", "pv")):
        study = edit.renamed(study, kind, old, old.upper())
    study = edit.removed(study, "bus", "board B")
    assert study["measured"] == [{"bus": "BOARD A", "element": "DRIVES", "switched_on": ["PV"]}]
    assert "measured" not in edit.removed(study, "element", "DRIVES")
