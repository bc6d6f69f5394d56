"""The catalogue, and rounding to it. Answers are by hand."""

import math

import pytest
from pytest import approx

import quietbus
from builder.common import ROOT
from quietbus._api import order
from quietbus._equipment.catalogue import Catalogue
from quietbus._equipment.rounding import Rounding
from quietbus._optimise.steps import finish
from tests.equipment.banks import bank, designed, named, net_kvar, stiff
from tests.studies import PHASE_V, draws, element, study, supply


def test_catalogue_sizes_and_ratings():
    catalogue = Catalogue.of({"catalogue": {"lv_steps_kvar": [50, 5, 25], "rated_kv": [0.44, 0.48]}}, 0.4)
    assert catalogue.sizes_near(60, 1) == [55, 75]
    assert catalogue.sizes_near(403, 1) == [400, 425]
    assert catalogue.sizes_near(403, 1, fine=True) == [400, 405]
    assert catalogue.sizes_near(1, 1) == [5]
    assert [catalogue.make_up(kvar) for kvar in (25, 150, 175, 160)] == [
        "1 × 25 kvar",
        "3 × 50 kvar",
        "3 × 50 + 25 kvar",
        None,
    ]
    assert [catalogue.rating_kv(kv) for kv in (0.44, 0.441, 0.481, 0.0241, 73.2)] == [
        0.44,
        0.48,
        0.49,
        0.025,
        74,
    ]


@pytest.mark.parametrize(("limit", "nameplate_kvar"), [(net_kvar(high=200), 125), (net_kvar(low=99), 150)])
def test_rounding_takes_the_neighbour_that_holds(limit, nameplate_kvar):
    # 100 kvar at 7 % puts 430 V on the capacitor, 452 V with the margin. At 480 V it is 133.9 kvar.
    plant = designed(
        stiff(), bank(kvar=100, detuning_pct=7), limits=[limit], catalogue={"lv_steps_kvar": [25]}
    )
    found = finish(order.rounded(plant))
    rounded = named(found["study"])
    assert found["holds"]
    assert (rounded["capacitor_kvar"], rounded["rated_kv"], rounded["detuning_pct"]) == (
        nameplate_kvar,
        0.48,
        7,
    )
    change = next(change for change in found["changes"] if change["what"] == "Reactor")
    assert change["after"] == approx(1000 * 0.07 * 0.48**2 * 1000 / nameplate_kvar / (100 * math.pi))
    assert finish(order.rounded(found["study"]))["changes"] == []


def test_rounding_tries_the_next_rating_and_says_when_nothing_holds():
    def rounded(ratings_kv):
        catalogue = {"lv_steps_kvar": [25], "rated_kv": ratings_kv}
        limits = [net_kvar(99, 101)]
        return finish(
            order.rounded(
                designed(stiff(), bank(kvar=100, detuning_pct=7), limits=limits, catalogue=catalogue)
            )
        )

    # 150 kvar at 510 V gives 99.2 kvar net; at 480 and 525 V, no multiple of 25 comes within 1 kvar.
    found = rounded([0.48, 0.51])
    assert found["holds"]
    assert (named(found["study"])["capacitor_kvar"], named(found["study"])["rated_kv"]) == (150, 0.51)
    found = rounded([0.48, 0.525])
    assert not found["holds"]
    assert found["sentence"].startswith("No catalogue design")


def test_rounding_retunes_where_the_size_alone_fails():
    # The 5th divides as Zf/(Zf + 0.05 Ω): with 100 kvar at 480 V, 55 % at order 4.70 and 48 % at 4.77.
    plant = designed(
        supply(r_ohm=0, x_ohm=0.01),
        draws({5: 10}),
        bank(kvar=80, order=4.7),
        limits=[net_kvar(high=85), {"index": "buses.lv.ihd_v_pct.5", "max": 0.5 * 0.5 / PHASE_V * 100}],
        ranges={"kvar": [10, 100], "order": [4, 4.8]},
        catalogue={"lv_steps_kvar": [100], "rated_kv": [0.48, 0.6]},
    )
    found = finish(order.rounded(plant))
    assert found["holds"]
    assert named(found["study"])["capacitor_kvar"] == 100
    assert 4.74 < named(found["study"])["order"] <= 4.8


@pytest.mark.parametrize("topology", ["high_pass", "c_type", "third_order", "double_tuned"])
def test_rounding_keeps_any_topology_tuned(topology):
    second = {"order2": 6.7} if topology == "double_tuned" else {}
    plant = study(supply(), draws({5: 20}), bank(topology=topology, kvar=97, order=4.7, quality=3, **second))
    found = finish(order.rounded(plant))
    (branch,) = finish(order.parts(found["study"]))["branches"]
    assert found["holds"]
    assert branch["order"] == approx(4.7)
    assert branch["kvar"] == approx(97, rel=0.06)
    assert "×" in branch["parts"][0]["note"]


def test_rounding_rates_capacitors_for_the_assumed_background():
    # On a stiff bus, 1.6 % of 5th puts 1.6/(25/4.85² − 1) = 25.5 % on the capacitor, beside 104.4 % at 50 Hz.
    def rated_kv(**catalogue):
        plant = designed(stiff(), bank(kvar=100, order=4.85), catalogue=catalogue)
        return named(quietbus.round_to_catalogue(plant)["study"])["rated_kv"]

    assert rated_kv(background_thd_pct=0) == 0.44
    assert rated_kv() == 0.525


def test_rounding_drifts_the_banks_that_are_kept():
    # 50 kvar at 440 V gives 43.4 at +5 %. That fits into 146 beside the kept 100 kvar, but not beside 105.
    limits = [{"index": "buses.lv.q1_kvar", "min": -146}, net_kvar(low=10)]
    plant = designed(
        stiff(),
        element("capacitor", "kept", kvar=100, rated_kv=0.4),
        bank(topology="plain", kvar=40),
        limits=limits,
        tolerances={"c_pct": [0, 5]},
        catalogue={"lv_steps_kvar": [25]},
    )
    plant["design"]["minimise"] = "elements.bank.q1_kvar"
    found = quietbus.round_to_catalogue(plant)
    assert (found["holds"], named(found["study"])["capacitor_kvar"]) == (True, 25)


def test_rounding_five_filters_at_once_ends_and_shows_its_progress():
    study = quietbus.load(ROOT / "tests/frozen/study-v1.json")
    work = Rounding(study)
    fractions = [work.fraction for _ in work.run()]
    assert fractions == sorted(fractions)
    assert len(set(fractions)) > 20
    assert 0.4 < fractions[-1] < 1
