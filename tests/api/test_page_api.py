"""What the page asks of the core: views, verdicts, the quick start and edits."""

import json

import pytest

import quietbus
from quietbus import InputError
from quietbus._api import study as api
from quietbus._api.catalog import generated
from quietbus._elements import ELEMENT
from quietbus._fields.shapes import OneOf, Switch, fields_in_use
from quietbus._indices.plant import Plant
from quietbus._indices.results import case_results
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._study.check import checked
from tests.plants import random_plant
from tests.studies import released


def test_the_catalog_is_json_and_its_quick_start_has_every_question():
    catalog = json.loads(json.dumps(generated(), allow_nan=False))["catalog"]
    assert [part for section in catalog["quick_start"]["sections"] for part in section["parts"]] == catalog[
        "start"
    ]


def test_a_started_study_owns_up_to_its_assumptions():
    notes = [note["text"] for note in api.view(api.start({"short_circuit_mva": 100}))["results"]["notes"]]
    assert "Assumed for “utility”: X/R." in notes


def test_the_verdict_names_the_order_the_limit_and_the_resonance():
    results = quietbus.solve(released("resonant-bank"))
    value, (peak,) = results["assessment.current_pct.7"], results["buses.plant.parallel_resonances"]
    assert results["verdict.sentence"] == (
        f"Fails IEEE 519-2022: the 7th harmonic current is {value:.1f} % against 12.0 %; "
        f"“capacitors” resonates at order {peak:.1f}."
    )
    assert results["verdict.advice.0"].startswith("Detune “capacitors”")


def test_a_scenario_that_fails_decides_the_verdict():
    results = quietbus.solve("example:two-substations")
    assert results["assessment.passes"]
    assert (results["verdict.status"], results["verdict.worst_case"]) == ("fails", "On the generator")


def test_before_is_the_plant_without_its_filter():
    view = api.view(quietbus.load("example:aleem-2016-adjusted"))
    bare = quietbus.solve("example:aleem-2016-bare")
    assert view["before"]["buses"] == bare["buses"]
    assert view["headline"][0] == "buses.load.thd_i_adjusted_pct"


def test_before_follows_an_edit_of_the_plant_but_not_of_the_filter():
    study = quietbus.load("example:aleem-2016-adjusted")
    before = api.view(study)["before"]
    assert api.view(quietbus.edit(study, {"elements.filter.r_ohm": 5}))["before"] == before
    change = {"elements.linear.r_ohm": 20}
    bare = quietbus.solve(quietbus.edit("example:aleem-2016-bare", change))
    assert api.view(quietbus.edit(study, change))["before"]["buses"] == bare["buses"]


def test_the_scan_has_a_point_on_every_order_present():
    view = api.view(quietbus.load("example:resonant-bank"))
    assert set(view["results"]["orders"]) <= set(view["scan"]["orders"])


def test_the_waveform_has_the_rms_of_the_spectrum():
    view = api.view(quietbus.load("example:resonant-bank"), bus="plant")
    cycle = view["waveforms"]["current_a"][:-1]
    rms = (sum(value**2 for value in cycle) / len(cycle)) ** 0.5
    assert rms == pytest.approx(view["results"]["buses"]["plant"]["current_rms_a"], rel=1e-4)


def test_the_tolerance_band_holds_the_nominal_scan():
    study = quietbus.load("example:resonant-bank")
    study["elements"][-1] = {**study["design"]["branches"][0], "type": "filter", "kvar": 400, "order": 4.5}
    scan = api.view(study, bus="plant")["scan"]
    rows = list(zip(scan["band_ohm"]["low"], scan["z_ohm"], scan["band_ohm"]["high"], strict=True))
    assert all(low <= z <= high for low, z, high in rows)
    assert max(high / low for low, _, high in rows) > 2
    assert scan["series_resonances"][0]["order"] == pytest.approx(4.5, abs=0.02)


def alternatives(parts, element):
    for part in parts:
        if isinstance(part, Switch):
            yield from alternatives(part.cases.get(element.get(part.on.key), ()), element)
        elif isinstance(part, OneOf):
            yield part


@pytest.mark.parametrize("seed", range(12))
def test_an_element_given_another_way_gives_the_same_results(seed):
    study = quietbus.load(random_plant(seed))
    view, tried = api.view(study), 0
    for position, element in enumerate(study["elements"]):
        same = view["equivalents"].get(element["id"], {})
        for options in (
            alternatives(ELEMENT, element) if element["type"] not in ("load", "harmonic_source") else ()
        ):
            for way in options.ways:
                fields = list(fields_in_use(way.parts, same))
                if any(field.required and field.key not in same for field in fields):
                    continue
                kept = {
                    k: v for k, v in element.items() if not any(k in other.keys for other in options.ways)
                }
                elements = list(study["elements"])
                elements[position] = {
                    **kept,
                    **{field.key: same[field.key] for field in fields if field.key in same},
                }
                buses = case_results(Plant(Solution(Network(checked({**study, "elements": elements})))))[
                    "buses"
                ]
                for name, bus in view["results"]["buses"].items():
                    assert buses[name]["voltage_v"] == pytest.approx(bus["voltage_v"], rel=1e-5, abs=1e-6)
                tried += 1
    assert tried >= 3


def test_a_double_tuned_nameplate_is_the_same_filter_as_its_net_output():
    study = quietbus.load("example:resonant-bank")
    rating = {"topology": "double_tuned", "order": 3, "order2": 7, "share_pct": 30}
    study["elements"][-1] = {"type": "filter", "id": "f", "bus": "plant", "kvar": 300, **rating}
    net = api.view(study)["equivalents"]["f"]
    named = api.view(quietbus.edit(study, {"elements.f.capacitor_kvar": net["capacitor_kvar"]}))
    assert named["equivalents"]["f"] == pytest.approx(net, rel=1e-7)


def test_with_no_standard_the_verdict_names_the_most_distorted_scenario():
    assert quietbus.solve("example:drive-plant-bank")["verdict.worst_case"] == "Weak grid"


def test_renaming_keeps_every_reference():
    study = quietbus.load("example:drive-plant-bank")
    renamed = api.rename(api.rename(study, "bus", "pcc", "meter"), "element", "utility", "grid")
    assert renamed["design"]["minimise"] == "buses.meter.thd_i_pct"
    assert renamed["scenarios"][0]["set"] == {"elements.grid.short_circuit_mva": 100}
    assert (
        quietbus.solve(renamed)["scenarios.0.buses.meter"] == quietbus.solve(study)["scenarios.0.buses.pcc"]
    )
    with pytest.raises(InputError, match="taken"):
        api.rename(study, "bus", "pcc", "lv")


def test_removing_a_bus_takes_its_elements_and_their_scenario_changes():
    study = api.remove(quietbus.load("example:two-substations"), "bus", "process")
    assert not {"T1", "pumps", "drives"} & quietbus.solve(study)["elements"].keys()
    assert "elements.pumps.kw" not in study["scenarios"][1]["set"]


def test_a_file_with_findings_opens_for_mending():
    study = {**quietbus.load("example:resonant-bank"), "frequency_hz": -1}
    opened = api.open(files={"plant.json": json.dumps(study).encode()})
    assert opened["study"] == study
    assert [finding.at for finding in opened["findings"]] == [("frequency_hz",)]
