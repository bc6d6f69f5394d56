"""Scans between two buses and in the zero sequence, by hand."""

import json

import pytest
from pytest import approx

import quietbus
from quietbus._cli import main
from tests.studies import element, study, supply


def plant(group="Dyn11", **fields):
    # On the 400 V side, the supply is j0.002 Ω and the transformer j0.008 Ω.
    nameplate = {"kva": 1000, "z_pct": 5, "x_r": 1e6, "eddy_pu": 0, "vector_group": group}
    return study(
        supply(0, 0.002 * 25**2, bus="mv"),
        element("transformer", between=("mv", "lv"), **nameplate),
        element("capacitor", xc_ohm=0.4),
        buses={"mv": 10, "lv": 0.4},
        **fields,
    )


def at_fifth(found):
    return [found[key][found["orders"].index(5)] for key in ("z_ohm", "angle_deg")]


def test_a_bus_sees_the_supply_beside_its_bank():
    found = quietbus.scan(plant(), "lv")
    assert at_fifth(found) == approx([1 / (1 / 0.05 - 5 / 0.4), 90], rel=1e-5)
    assert found["resonances"] == approx([40**0.5], rel=1e-5)


def test_a_transfer_impedance_has_the_ratio_and_the_phase_shift():
    assert at_fifth(quietbus.scan(plant(), "lv", to_bus="mv")) == approx([25 * 0.2 / 7.5, 60], rel=1e-5)


def test_a_delta_keeps_the_supply_out_of_the_zero_sequence():
    assert quietbus.scan(plant(), "lv", sequence="zero")["resonances"] == approx([50**0.5], rel=1e-5)


def test_a_scenario_is_scanned_by_name():
    weak = plant(scenarios=[{"name": "Weak", "set": {"elements.source.x_ohm": 0.008 * 25**2}}])
    assert quietbus.scan(weak, "lv", scenario="Weak")["resonances"] == approx([5], rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"bus": "lw"}, "bus"),
        ({"bus": "lv", "scenario": "x"}, "scenario"),
        ({"bus": "lv", "sequence": "zero"}, "sequence"),
    ],
)
def test_what_cannot_be_scanned_is_named(arguments, field):
    unearthed = quietbus.edit(plant("Dd0"), {"elements.capacitor.connection": "delta"})
    with pytest.raises(quietbus.InputError) as caught:
        quietbus.scan(unearthed, **arguments)
    assert caught.value.findings[0].field == field


def test_the_command_prints_the_same(tmp_path, capsys):
    quietbus.save(plant(), path := tmp_path / "plant.json")
    assert main(["scan", str(path), "--bus", "lv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == quietbus.scan(plant(), "lv")
    assert main(["scan", str(path), "--bus", "lv"]) == 0
    assert "resonance" in capsys.readouterr().out
