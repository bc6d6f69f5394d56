"""Implausible values, and verdicts that hang on an assumption."""

import copy

import pytest
from pytest import approx

import quietbus
from quietbus._network.network import Network
from quietbus._verdict.plausible import implausible
from tests.studies import draws, element, solved, supply
from tests.verdict.failing import STUDIES, failing

PLANT = {
    "format": "quietbus-study",
    "version": 2,
    "frequency_hz": 50,
    "buses": [{"id": "mv", "kv": 11}, {"id": "lv", "kv": 0.4}, {"id": "far", "kv": 0.4}],
    "elements": [
        element("source", "utility", bus="mv", short_circuit_mva=150, x_r=10),
        element("source", "set", kva=1500, subtransient_pct=15, x_r=20, in_service=False),
        element("transformer", between=("mv", "lv"), kva=1600, z_pct=6, x_r=6, eddy_pu=0.08),
        element("cable", between=("lv", "far"), length_m=80, r_ohm_per_km=0.098, x_ohm_per_km=0.08),
        element("load", kw=600, dpf=0.8, model="motor"),
        element("harmonic_source", kw=200, dpf=0.96, typical="six_pulse_dc_choke"),
        element("drive", bus="far", rated_kw=160, reactor_pct=3),
        element("capacitor", c_uf=2000),
        element("filter", topology="single_tuned", kvar=200, detuning_pct=7, rated_kv=0.48),
        element("filter", "fifth", topology="single_tuned", kvar=100, order=3.8),
    ],
    "assessment": {"standard": "ieee519-2022", "pcc": "mv", "demand_current_a": 70},
    "scenarios": [{"name": "Standby", "off": ["utility"], "on": ["set"]}],
}


def slips(study):
    return implausible(Network(quietbus.load(study)))


@pytest.mark.parametrize(
    ("path", "factor", "unit"),
    [
        ("utility.short_circuit_mva", 1000, "kVA"),
        ("set.kva", 0.001, "MVA"),
        ("set.subtransient_pct", 0.01, "per unit"),
        ("transformer.kva", 0.001, "MVA"),
        ("transformer.kva", 1000, "VA"),
        ("transformer.z_pct", 0.01, "per unit"),
        ("transformer.eddy_pu", 100, "%"),
        ("cable.length_m", 0.001, "km"),
        ("cable.r_ohm_per_km", 1000, "mΩ/km"),
        ("load.kw", 1000, "W"),
        ("load.kw", 0.001, "MW"),
        ("harmonic_source.kw", 0.001, "MW"),
        ("drive.rated_kw", 0.001, "MW"),
        ("drive.reactor_pct", 0.01, "per unit"),
        ("capacitor.c_uf", 0.001, "mF"),
        ("filter.kvar", 0.001, "Mvar"),
        ("filter.kvar", 1000, "var"),
        ("filter.detuning_pct", 0.01, "per unit"),
        ("filter.rated_kv", 1000, "V"),
        ("fifth.order", 50, "Hz"),
    ],
)
def test_a_slip_is_found_at_its_field_alone_with_the_value_meant(path, factor, unit):
    name, key = path.split(".")
    study = copy.deepcopy(PLANT)
    position, slipped = next((k, e) for k, e in enumerate(study["elements"]) if e["id"] == name)
    meant = slipped[key]
    slipped[key] *= factor
    found = [(n["field"], n["at"], n["likely_unit"], n["suggested"]) for n in slips(study)]
    assert found == [(f"elements.{path}", ["elements", position, key], unit, approx(meant))]


def test_a_demand_current_of_the_low_voltage_side():
    (note,) = slips({**PLANT, "assessment": {**PLANT["assessment"], "demand_current_a": 1925}})
    assert (note["field"], note["suggested"]) == ("assessment.demand_current_a", approx(70))


def test_a_slip_in_a_scenario():
    weak = {"name": "Weak", "set": {"elements.utility.short_circuit_mva": 75000}}
    (note,) = slips({**PLANT, "scenarios": [weak]})
    assert (note["at"], note["suggested"]) == (
        ["scenarios", 0, "set", "elements.utility.short_circuit_mva"],
        75,
    )


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("slip-bank-in-mvar", "elements.capacitors.kvar"),
        ("slip-bus-in-volts", "buses.plant.kv"),
        ("slip-spectrum-in-pu", "elements.drives.spectrum"),
    ],
)
def test_the_suggested_value_clears_the_doubt(name, field):
    study = failing(name)
    results = quietbus.solve(study)
    (note,) = (note for note in results["notes"] if "field" in note)
    assert note["field"] == field and not results["verdict.sentence"].startswith("Meets")
    group, position, key = note["at"]
    study[group][position][key] = note["suggested"]
    assert (slips(study), quietbus.solve(study)["verdict.status"]) == ([], "fails")


def test_ordinary_plants_raise_no_doubt():
    ordinary = [path for path in STUDIES.glob("*.json") if not path.name.startswith(("slip", "largest"))]
    small = [element("drive", f"fan{k}", rated_kw=kw) for k, kw in enumerate((0.37, 0.75, 1.5))]
    small += [element("load", f"pump{k}", kw=kw, dpf=0.8, model="motor") for k, kw in enumerate((0.6, 2, 9))]
    studies = [*ordinary, *(f"example:{name}" for name in quietbus.examples())]
    studies.append({**PLANT, "elements": [*PLANT["elements"], *small]})
    assert [note["text"] for study in studies for note in slips(study)] == []


def test_the_load_model_decides():
    verdict = quietbus.solve(failing("load-model-decides"))["verdict"]
    assert (verdict["status"], verdict["marginal"]) == ("passes", True)
    assert "hangs on the load model" in verdict["sentence"]


def judged(*elements, **limits):
    assessment = {"standard": "custom", "pcc": "lv", **limits}
    return solved(*elements, assessment=assessment)["verdict"]


@pytest.mark.parametrize(
    ("limit_pct", "assumed", "expected"),
    [
        (3, ["short_circuit_mva"], ("passes", True)),
        (3, [], ("passes", False)),
        (4.5, ["short_circuit_mva"], ("passes", False)),
        (1.5, ["short_circuit_mva"], ("fails", True)),
        (1, ["short_circuit_mva"], ("fails", False)),
    ],
)
def test_an_assumed_fault_level_is_tried_from_half_to_double(limit_pct, assumed, expected):
    # 100 A through 5 × 0.01 Ω is 2.17 %; 4.33 % at half the fault level, and 1.08 % at double.
    source = element("source", short_circuit_mva=16, x_r=1000, assumed=assumed)
    verdict = judged(source, draws({5: 100}), thd_v_limit_pct=limit_pct)
    assert (verdict["status"], verdict["marginal"]) == expected
    assert ("Ask the utility" in str(verdict["hangs_on"])) == expected[1]


def test_a_resonance_inside_the_range_of_the_fault_level_is_found():
    # The bank resonates at order 6, 4.2 and 8.5 at the given level and the two ends, and at 7 between.
    def verdict(mva, assumed):
        source = element("source", short_circuit_mva=mva, x_r=30, assumed=assumed)
        return judged(source, draws({7: 10}), element("capacitor", kvar=444), thd_v_limit_pct=1.5)

    assert [verdict(mva, [])["status"] for mva in (8, 16, 32)] == ["passes"] * 3
    assert verdict(16, ["short_circuit_mva"])["marginal"]


def test_an_assumed_background():
    background = {"unit": "%", "harmonics": [[5, 2, 0]]}
    verdict = judged(supply(background=background, assumed=["background"]), thd_v_limit_pct=3)
    assert verdict["hangs_on"][0]["text"].endswith("voltage THD is 4.0 % against 3.0 %.")


@pytest.mark.parametrize("assumed", [[], ["choke_pct"]])
def test_an_assumed_choke(assumed):
    # With a choke a six-pulse drive draws about 40 % of harmonics, and with none about 100 %.
    drive = element("drive", rated_kw=50, choke_pct=8, assumed=assumed)
    verdict = judged(supply(), drive, tdd_limit_pct=60, demand_current_a=72)
    assert (verdict["status"], verdict["marginal"]) == ("passes", bool(assumed))


def test_a_reactor_that_is_there_is_varied_in_size_and_not_taken_away():
    drive = element("drive", rated_kw=50, reactor_pct=3, assumed=["reactor_pct"])
    verdict = judged(supply(), drive, tdd_limit_pct=55, demand_current_a=72)
    assert "reactor of “drive” at 1.5 %" in verdict["hangs_on"][0]["text"]
