"""Edits to the table of loads."""

import pytest

import quietbus
from quietbus import InputError
from quietbus._study.load_table import row_of, with_cell, with_row
from quietbus._study.loads import KINDS


def plant(**cells):
    row = {"tag": "P1", "rating": "55", "bus": "plant", **cells}
    return with_row(quietbus.load("example:resonant-bank"), row)


def edited(study, name="P1", **cells):
    for cell, value in cells.items():
        study = with_cell(study, name, cell, value)
    return next(element for element in quietbus.load(study)["elements"] if element["id"] == name)


@pytest.mark.parametrize("kind", KINDS)
def test_a_row_reads_back_as_it_was_typed_and_keeps_that_through_any_other_kind(kind):
    study = plant(kind=kind, quantity="3", rating="7,5 hp", load_pct="80 %")
    expected = {"quantity": 3, "rating": 7.5, "unit": "hp", "load_pct": 80}
    for other in KINDS:
        assert row_of(edited(study, kind=other)).items() >= {**expected, "kind": other}.items()


def test_a_cell_changes_its_own_fields_and_ends_their_being_assumed():
    study = plant()
    study["elements"][-1] |= {"uf_per_kw": 20}
    drive = edited(study, reactor="0.5 mH + 4 % choke", kind="drive12")
    assert "reactor_pct" not in drive
    assert (drive["reactor_mh"], drive["choke_pct"], drive["uf_per_kw"], drive["pulses"]) == (0.5, 4, 20, 12)
    assert drive["assumed"] == ["load_pct"]
    assert edited(study, load_pct="60", reactor="")["assumed"] == ["reactor_pct"]


def test_a_load_that_was_given_by_its_power_scales_with_its_row():
    study = quietbus.load("example:resonant-bank")
    study["elements"].append(
        {"type": "load", "id": "P1", "bus": "plant", "kw": 100, "kvar": 50, "model": "motor"}
    )
    motor = edited(study, quantity="3", load_pct="50")
    assert (motor["kw"], motor["kvar"]) == (150, 75)


def test_a_new_tag_is_followed_by_the_scenarios():
    study = {**plant(), "scenarios": [{"name": "Night", "off": ["P1"]}]}
    assert with_cell(study, "P1", "tag", "P2")["scenarios"][0]["off"] == ["P2"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("rating", ""),
        ("rating", "1,250"),
        ("rating", "40 A"),
        ("quantity", "1.5"),
        ("reactor", "big"),
        ("tag", "utility"),
    ],
)
def test_a_bad_cell_is_named(cell, value):
    with pytest.raises(InputError) as raised:
        with_cell(plant(), "P1", cell, value)
    assert raised.value.findings[0].at == (cell,)
