"""The quick start."""

import pytest

import quietbus
from quietbus import InputError
from quietbus._circuit.typical_transformers import transformer_kva_for, typical_transformer
from quietbus._study.start import REGIONS, START, started


def parts(study):
    return {element["id"]: element for element in study["elements"]}


@pytest.mark.parametrize("region", REGIONS)
def test_what_is_left_at_its_example_is_assumed(region):
    study = started({}, region)
    utility, transformer, drives, motors = study["elements"]
    assert "short_circuit_mva" in utility["assumed"]
    assert {"kva", "z_pct", "x_r"} <= set(transformer["assumed"])
    assert {"quantity", "load_pct", "reactor_pct"} <= set(drives["assumed"])
    assert "kw" in motors["assumed"]
    assert (study["load_flow"], utility["background_angles"], drives["type"]) == (True, "worst", "drive")
    assert quietbus.solve(study)["verdict.status"] == "fails"


def test_what_is_answered_is_not_assumed_even_where_it_is_the_example():
    answers = {**REGIONS["iec"].examples, "short_circuit_mva": "250 MVA", "z_pct": "5,5", "plant_kv": "400 V"}
    answers["drives"] = [{"quantity": 3, "rated_hp": 75, "inductors": "none"}]
    utility, transformer, drives, motors = started(answers)["elements"]
    assert (utility["short_circuit_mva"], utility["assumed"]) == (250, ["x_r"])
    assert (transformer["z_pct"], {"kva", "z_pct"} & set(transformer["assumed"])) == (5.5, set())
    assert (drives["quantity"], drives["rated_hp"], drives.get("assumed")) == (3, 75, None)
    assert "kw" not in motors["assumed"]


def test_not_knowing_is_the_worst_case():
    def thd_pct(inductors):
        study = started({"drives": [{"quantity": 4, "rated_kw": 110, "inductors": inductors}]})
        return quietbus.solve(study)["buses.plant.thd_v_pct"]

    assert thd_pct("unknown") == thd_pct("none") > max(map(thd_pct, ("reactor", "dc choke", "both")))


def test_a_bank_and_a_generator():
    study = started({"capacitor_kvar": 300, "capacitor_steps": 6, "generator_kva": 2000})
    bank = parts(study)["capacitors"]
    assert (bank["type"], bank["steps"], bank["connection"], "steps_on" in bank) == (
        "capacitor",
        6,
        "delta",
        False,
    )
    (island,) = quietbus.solve(study)["scenarios"]
    assert "generator" in island["elements"]
    assert "utility" not in island["elements"]
    detuned = parts(started({"capacitor_kvar": 300, "detuning_pct": 7}))["capacitors"]
    assert (detuned["type"], detuned["kvar"], detuned["detuning_pct"]) == ("filter", 300, 7)


@pytest.mark.parametrize(
    ("answers", "at", "message"),
    [
        ({"plant_kv": 400}, ("plant_kv",), r"0\.4 for 400 V"),
        ({"drives": [], "motors_kw": 0}, ("motors_kw",), "no load"),
        ({"capacitor_steps": 6}, ("capacitor_steps",), "no capacitor bank"),
        ({"generator_kva": 500}, ("generator_kva",), "1040 kW"),
        ({"transformer_kva": ""}, ("transformer_kva",), "missing"),
        (
            {"drives": [{"quantity": 0, "rated_kw": 5, "inductors": "none"}]},
            ("drives", 0, "quantity"),
            "at least",
        ),
    ],
)
def test_a_slip_is_marked_at_its_field(answers, at, message):
    with pytest.raises(InputError, match=message) as raised:
        started(answers)
    assert raised.value.findings[0].at == at


def test_every_example_answers_a_question():
    keys = {part.key for part in START}
    assert all(region.examples.keys() <= keys for region in REGIONS.values())


def test_typical_transformers_are_the_catalogue_ones():
    """Minera 630 kVA is 4 % with X/R 3.7, and Trihal 1600 kVA is 6 % with 6.6."""
    oil, resin = typical_transformer(630, 50, "liquid"), typical_transformer(1600, 50)
    assert (oil["z_pct"], oil["x_r"], resin["z_pct"], resin["x_r"]) == (4, 3.7, 6, 6.6)
    assert typical_transformer(1500, 60)["z_pct"] == 5.75
    assert (transformer_kva_for(800, 50), transformer_kva_for(801, 60)) == (1000, 1500)
