"""Exported scripts run in OpenDSS, and give our voltages and currents there."""

import json
import re

import pytest

from quietbus import _examples
from quietbus._api.export import opendss
from quietbus._cli import main
from quietbus._elements.transformer import VECTOR_GROUPS
from quietbus._errors import InputError
from quietbus._exchange import opendss_script
from quietbus._study.check import checked
from tests.comparisons import SEEDS, against_export, exported_plant_error
from tests.opendss import monitored, run
from tests.plants import meshed_plant
from tests.studies import PHASE_V, draws, element, study, supply

TOLERANCE = 1e-4
DRIVE = draws({2: 10, 3: 30, 5: 60, 7: 40, 9: 8, 11: 12}, degrees=25, kw=200, dpf=0.95)
HEATER = element("load", "heater", kw=100, kvar=30, model="series")
BACKGROUND = {"unit": "%", "harmonics": [[3, 1, 40], [5, 2, -70]]}


@pytest.mark.parametrize("seed", SEEDS)
def test_random_plants(seed):
    assert exported_plant_error(seed) < TOLERANCE


@pytest.mark.parametrize("name", _examples.labels())
def test_examples(name):
    assert against_export(_examples.example(name)) < TOLERANCE


@pytest.mark.parametrize("between", [("mv", "lv"), ("lv", "mv")])
def test_every_vector_group(between):
    errors = {}
    for number, group in enumerate(VECTOR_GROUPS):
        nameplate = {
            "kva": 1000,
            "z_pct": 6,
            "x_r": 6,
            "eddy_pu": 0.1 * (number % 2),
            "z0_z1": (1, 0.6, 2)[number % 3],
        }
        transformer = element("transformer", between=between, vector_group=group, **nameplate)
        source = supply(0.1, 1, bus="mv", background=BACKGROUND)
        errors[group] = against_export(study(source, transformer, DRIVE, HEATER, buses={"mv": 11, "lv": 0.4}))
    assert {group for group, error in errors.items() if not error < TOLERANCE} == set()


@pytest.mark.parametrize(
    "shunt",
    [
        element("load", kw=0, kvar=0, model="motor"),
        element("load", kw=0, kvar=50, model="parallel"),
        element("load", kw=50, kvar=0, model="parallel", connection="delta"),
        element("load", kw=50, kvar=-20, model="parallel"),
        element("load", kw=50, kvar=-20, model="series"),
        element("load", kw=50, kvar=-20, model="motor"),
        element("load", r_ohm=2000, x_ohm=0, referred_to_kv=11),
        element("capacitor", kvar=200, rated_kv=0.48, rated_hz=60, steps=4, steps_on=3),
        element("filter", topology="single_tuned", kvar=100, order=5),
        element("filter", topology="double_tuned", kvar=100, order=4.7, order2=6.7, connection="delta"),
        element("zigzag", r_ohm=0, x_ohm=0.01),
        element("zigzag", r_ohm=0.01, x_ohm=0),
        element("harmonic_source", "bridge", pulses=12, kw=100, firing_deg=20, overlap_deg=10),
        element("harmonic_source", "computers", typical="switch_mode_supplies", kw=20, dpf=1),
    ],
    ids=json.dumps,
)
def test_unusual_shunts(shunt):
    assert against_export(study(supply(), DRIVE, shunt)) < TOLERANCE


@pytest.mark.parametrize(
    "source",
    [
        supply(0.01, 0, skin="sqrt"),
        supply(skin="fit_all_orders", background=BACKGROUND, kv=0.42),
        supply(connection="delta", background=BACKGROUND),
        element("source", kva=1000, subtransient_pct=15, x_r=20, connection="wye"),
    ],
    ids=json.dumps,
)
@pytest.mark.parametrize("frequency_hz", [16.7, 400])
def test_unusual_sources(source, frequency_hz):
    assert against_export(study(source, DRIVE, HEATER, frequency_hz=frequency_hz)) < TOLERANCE


def test_an_infinite_bus():
    exported = opendss_script(study(supply(0, 0, background=BACKGROUND), DRIVE))
    run(exported.script)
    assert abs(monitored("lv")[0]) / PHASE_V == pytest.approx([1, 0, 0.01, 0.02, 0, 0, 0], abs=1e-6)
    assert "tiny impedance" in exported.notes[0]


def test_triplens_as_unbalance_pass_a_delta():
    assert against_export(study(supply(connection="delta"), DRIVE, triplens="unbalance")) < TOLERANCE


def test_an_ideal_series_active_filter():
    active = element("series_active_filter", between=("grid", "lv"), orders=[5, 7])
    plant = study(supply(bus="grid"), active, DRIVE, HEATER, buses={"grid": 0.4, "lv": 0.4})
    assert against_export(plant) < TOLERANCE


def test_a_plant_without_harmonics():
    assert against_export(study(supply(), HEATER)) < TOLERANCE


def test_users_text_stays_in_comments_and_alike_names_stay_apart():
    buses = ["Bus", "bus", "шина", "母线", 'x=1 [2] "3" // !', "/* b"]
    cables = [
        element("cable", f"Source{'!' * n}", between=buses[n : n + 2], r_ohm=0.001, x_ohm=0.001)
        for n in range(5)
    ]
    plant = study(
        supply(bus="Bus"), *cables, {**DRIVE, "id": "Linear", "bus": "/* b"}, buses=dict.fromkeys(buses, 0.4)
    )
    plant["title"] = "Mill\nNew Load.x bus1=bus kw=900\rClear\u2028Clear\x85Clear\x00"
    commands = [
        line for line in opendss_script(plant).script.splitlines() if line and not line.startswith("! ")
    ]
    assert all(re.fullmatch(r"[\w .=\[\]%+-]+", line, re.ASCII) for line in commands)
    assert commands.count("Clear") == 1
    assert against_export(plant) < TOLERANCE


def test_what_opendss_cannot_express_is_noted():
    assert opendss(study(supply(), DRIVE, HEATER))["notes"] == []
    exported = opendss(
        study(
            supply(background=BACKGROUND, skin="sqrt", z0_z1=2),
            DRIVE,
            element("active_filter"),
            {**HEATER, "in_service": False},
            summation="arithmetic",
            triplens="unbalance",
            scenarios=[{"name": "Cold", "on": ["heater"]}],
            assessment={"standard": "en50160", "pcc": "lv"},
        )
    )
    expected = ("skin", "“active_filter”", "summation law", "triplens", "“heater”", "Scenarios", "Limits")
    for words, note in zip(expected, exported["notes"], strict=True):
        assert words in note
        assert f"! Note: {note}\n" in exported["script"]


def test_a_bad_study_is_refused():
    with pytest.raises(InputError, match="frequency_hz"):
        opendss({**study(supply()), "frequency_hz": "fifty"})


def test_the_command(capsys, tmp_path):
    expected = opendss(_examples.example("resonant-bank"))
    assert main(["export", "example:resonant-bank"]) == 0
    printed = capsys.readouterr()
    assert printed.out == expected["script"]
    assert expected["notes"][0] in printed.err
    assert main(["export", "example:resonant-bank", "--json", "-o", str(tmp_path / "plant.dss")]) == 0
    assert json.loads(capsys.readouterr().out) == expected
    assert (tmp_path / "plant.dss").read_text(encoding="utf-8") == expected["script"]
    assert main(["export", "example:resonant-bank", "-o", str(tmp_path)]) == 2


@pytest.mark.parametrize("seed", range(20))
def test_a_meshed_plant_with_load_flow_runs_as_exported(seed):
    assert against_export(checked(meshed_plant(seed, active=True))) < TOLERANCE
