"""Bad studies get every finding at once, each with its field, value and remedy."""

import contextlib
import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quietbus
from quietbus import InputError
from quietbus._api import study as api
from quietbus._fields.shapes import Study
from quietbus._study.check import checked
from quietbus._study.fields import STUDY
from quietbus._study.files import parsed
from tests.studies import released

PLANT = released("two-substations")
DESIGNED = quietbus.load("example:drive-plant-bank")


def with_value(study, at, value):
    study = copy.deepcopy(study)
    holder = study
    for key in at[:-1]:
        holder = holder[key]
    holder[at[-1]] = value
    return study


def findings(study, **how):
    with pytest.raises(InputError) as caught:
        checked(study, **how)
    return caught.value.findings


@pytest.mark.parametrize(
    ("at", "value", "field", "words"),
    [
        (("elements", 2, "kva"), -5, "elements.T1.kva", "above 0"),
        (("elements", 2, "kva"), "big", "elements.T1.kva", "not a number"),
        (("elements", 2, "kva"), "2500", "elements.T1.kva", "without quotes"),
        (("elements", 2, "kva"), True, "elements.T1.kva", "not a number"),
        (("elements", 2, "kva"), float("nan"), "elements.T1.kva", "not a number"),
        (("elements", 2, "kva"), 10**400, "elements.T1.kva", "at most"),
        (("elements", 2, "kva"), None, "elements.T1.kva", "missing"),
        (("elements", 2, "z_pc"), 6, "elements.T1.z_pc", "no such field"),
        (("elements", 2, "load_loss_kw"), 20, "elements.T1.load_loss_kw", "same thing as x_r"),
        (("elements", 2, "vector_group"), "Dyn0", "elements.T1.vector_group", "Did you mean"),
        (("elements", 2, "top_oil_rise_k"), 90, "elements.T1.hot_spot_rise_k", "cooler than the oil"),
        (("elements", 2, "type"), "transfomer", "elements.T1.type", 'Did you mean "transformer"'),
        (("elements", 2, "id"), "T2", "elements[3].id", "taken"),
        (("elements", 2, "id"), "0.4 kV", "elements[2].id", "full stop"),
        (("elements", 5, "bus"), "proces", "elements.pumps.bus", 'Did you mean "process"'),
        (("elements", 5, "dpf"), 80, "elements.pumps.dpf", "at most 1"),
        (("elements", 8, "steps_on"), 4, "elements.detuned bank.steps_on", "3 in all"),
        (("elements", 8, "steps"), 2.5, "elements.detuned bank.steps", "whole number"),
        (("buses", 3, "kv"), 0.69, "elements.riser.to", "transformer"),
        (("assessment", "pcc"), "suply", "assessment.pcc", 'Did you mean "supply"'),
        (("assessment", "standard"), "custom", "assessment.standard", "No limit"),
        (("scenarios", 2, "on"), [], "scenarios[2]", "No source"),
        (("scenarios", 2, "off", 0), "grid", "scenarios[2].off[0]", "no such element"),
        (("scenarios", 0, "set"), {"elements.T1.kva": 0}, "scenarios[0].set.elements.T1.kva", "above 0"),
        (("scenarios", 0, "set"), {"kva": 1}, "scenarios[0].set.kva", "elements.ID.FIELD"),
        (("version",), 3, "version", "newer version"),
        (("format",), "other", "format", "not a Quietbus study"),
    ],
)
def test_one_fault_gives_one_finding(at, value, field, words):
    (finding,) = findings(with_value(PLANT, at, value))
    assert finding.field == field
    assert words in str(finding)
    assert finding.remedy


@pytest.mark.parametrize(
    ("at", "value", "words"),
    [
        (("design", "branches", 0, "kvar"), [500, 20], "Write [20, 500]"),
        (("design", "branches", 0, "order"), [0.5, 5], "at least 1.01"),
        (("design", "branches", 0, "id"), "transformer", "feeds a bus"),
        (("design", "limits", 0), {"index": "buses.pcc.q1_kvar"}, "no bound"),
        (("design", "maximise"), "buses.pcc.pf_pct", "same thing as minimise"),
        (("design", "steps"), {"filter1.kvr": 5}, 'Did you mean "filter1.kvar"'),
        (("elements", 2, "kvar"), [1, 2], "not a number"),
        (("elements", 3, "dpf"), None, "Give both kw and dpf"),
        (("elements", 3, "spectrum", "harmonics", 1), [5, 1, 0], "listed twice"),
        (("elements", 3, "spectrum", "harmonics", 1), [201, 1, 0], "at most 200"),
        (("elements", 3, "spectrum", "harmonics", 1), [1, 100, 0], "fundamental"),
        (("elements", 3, "spectrum", "harmonics", 1), [7, -1, 0], "at least 0"),
    ],
)
def test_design_and_spectrum_faults(at, value, words):
    (finding,) = findings(with_value(DESIGNED, at, value))
    assert words in str(finding)


def test_a_misspelt_field_suggests_the_near_one_and_is_not_also_missing():
    study = copy.deepcopy(PLANT)
    study["elements"][2]["z_pc"] = study["elements"][2].pop("z_pct")
    (finding,) = findings(study)
    assert finding.remedy == 'Did you mean "z_pct"?'


def test_all_findings_come_at_once_with_their_places():
    faults = {
        ("frequency_hz",): 0,
        ("elements", 2, "kva"): -1,
        ("elements", 5, "bus"): "x",
        ("buses", 0, "kv"): [],
    }
    study = PLANT
    for at, value in faults.items():
        study = with_value(study, at, value)
    assert {finding.at for finding in findings(study)} == set(faults)


def test_an_island_is_refused_and_a_loop_is_not():
    tie = {"type": "cable", "id": "tie", "from": "services", "to": "offices", "r_ohm": 1, "x_ohm": 1}
    study = {
        **PLANT,
        "elements": [*PLANT["elements"], tie],
        "buses": [*PLANT["buses"], {"id": "far", "kv": 1}],
    }
    assert [finding.field for finding in findings(study)] == ["buses.far.id"]


@pytest.mark.parametrize(
    ("text", "number"), [("0,4", 0.4), (" 400 ", 400), ("−12,5", -12.5), ("1 250", 1250)]
)
def test_typed_numbers(text, number):
    study = checked(with_value(DESIGNED, ("elements", 2, "kvar"), text), typed=True)
    assert study["elements"][2]["kvar"] == number


def test_an_emptied_field_is_the_one_that_is_missing():
    (finding,) = findings(with_value(PLANT, ("elements", 0, "short_circuit_ka"), ""), typed=True)
    assert finding.at == ("elements", 0, "short_circuit_ka")


def test_an_ambiguous_number_is_not_guessed():
    (finding,) = findings(with_value(PLANT, ("elements", 2, "kva"), "1,250"), typed=True)
    assert finding.remedy == "Write 1250 or 1.250."


@pytest.mark.parametrize(("key", "limit"), [("buses", 200), ("elements", 1000), ("scenarios", 100)])
def test_size_limits(key, limit):
    said = findings({**PLANT, key: PLANT[key][:1] * (limit + 1)})
    assert f"the limit is {limit}" in said[0].problem


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_as_windows_saves_them(encoding):
    study = {**PLANT, "title": "Şalt sahası"}
    text = json.dumps(study, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    assert parsed(text.encode(encoding)) == study


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b'{"format": "quietbus-study",\n "version": 1,}', "line 2"),
        (b'{"title": "caf\xe9"}', "Save the study as UTF-8"),
        (b'{"kv": 1, "kv": 2}', "twice"),
        (b"[" * 100_000, "nested"),
        (b'{"format": "quietbus-study", "version": 1, "x": ' + b"[" * 20 + b"]" * 20 + b"}", "nested"),
        (b" " * 5_000_001, "5 MB"),
        (b"1" * 5000, "digits"),
    ],
    ids=range(8),
)
def test_files_that_are_no_study(data, words):
    with pytest.raises(InputError, match=words):
        parsed(data)


def places(value, at=()):
    if at:
        yield at
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(inner, (*at, key))


ANYTHING = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.sampled_from(
        [0, 1, 2, 1e-9, 1e9, -1, 200, "", "pcc", "supply", "utility", "cable", "filter", "delta"]
    )
    | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "type", "unit"]), inner)
    ),
    max_leaves=4,
)


@pytest.mark.parametrize("study", [PLANT, DESIGNED], ids=["plant", "design"])
@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_any_change_gives_finite_results_or_our_own_error(study, data):
    study = with_value(study, data.draw(st.sampled_from(list(places(study)))), data.draw(ANYTHING))
    with contextlib.suppress(InputError):
        assert json.dumps(api.view(study), allow_nan=False)


def test_the_study_s_type_has_the_keys_of_its_fields():
    assert list(Study.__annotations__) == [field.key for field in STUDY]
    assert Study.__required_keys__ == {field.key for field in STUDY if field.required}
