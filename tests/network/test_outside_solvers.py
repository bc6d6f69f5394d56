"""The solver against OpenDSS and ngspice."""

import pytest

from quietbus._elements.transformer import VECTOR_GROUPS
from quietbus._fields.filters import TOPOLOGIES
from tests import comparisons, plants, validation
from tests.plants import random_plant


@pytest.mark.parametrize("seed", comparisons.SEEDS)
def test_meshed_plants_agree_with_opendss(seed):
    assert comparisons.meshed_plant_errors(seed).max() < 1e-4


@pytest.mark.parametrize("seed", comparisons.SEEDS)
def test_voltages_and_currents_agree_with_opendss(seed):
    assert comparisons.random_plant_errors(seed).max() < 1e-4


def test_the_seeded_plants_hold_what_is_to_be_checked():
    elements = [element for seed in comparisons.SEEDS for element in random_plant(seed)["elements"]]

    def seen(key, kind):
        return {element.get(key) for element in elements if element["type"] == kind}

    assert seen("vector_group", "transformer") > {*plants.COMMON_GROUPS, "YNyn6", "YNd11", "Yzn11", "ZNd6"}
    assert seen("connection", "capacitor") == seen("connection", "filter") == set(plants.CONNECTIONS)
    assert seen("topology", "filter") == set(plants.TOPOLOGIES)
    assert {row[0] for e in elements if "spectrum" in e for row in e["spectrum"]["harmonics"]} == {
        *plants.ORDERS
    }


@pytest.mark.parametrize("misread", [("D", "YN", 1), ("YN", "YN", 11)], ids=["clock", "zero sequence"])
def test_opendss_would_notice_a_misread_vector_group(monkeypatch, misread):
    plant = random_plant(0, buses=2)
    plant["elements"][1].update({"from": "b0", "to": "b1", "vector_group": "Dyn11"})
    plant["elements"][0]["background"] = {"unit": "%", "harmonics": [[3, 1, 0]]}
    assert comparisons.against_opendss(plant).max() < 1e-4
    monkeypatch.setitem(VECTOR_GROUPS, "Dyn11", misread)
    assert comparisons.against_opendss(plant).max() > 0.1


@pytest.mark.parametrize("topology", [*TOPOLOGIES, "blocking_filter", "reactor"])
def test_impedance_agrees_with_ngspice(topology):
    assert comparisons.impedance_error(topology) < 1e-9


@pytest.mark.parametrize(("firing_deg", "overlap_deg"), comparisons.BRIDGES)
def test_a_bridge_with_overlap_agrees_with_ngspice(firing_deg, overlap_deg):
    assert comparisons.bridge_error_points(firing_deg, overlap_deg) < 0.5


def test_the_validation_page_has_today_s_figures():
    page = validation.PAGE.read_text(encoding="utf-8")
    assert validation.outdated(page) == [], "Run: python -m tests.validation"
    assert validation.outdated(page.replace("| 50 seeded", "| 500 seeded"))
    assert validation.outdated(page.replace("e-0", "e-1"))
