"""What the page asks about drives."""

import numpy as np
import pytest

import quietbus
from quietbus._api import drives as api
from quietbus._elements.drive import Drive
from quietbus._study.additions import with_preset
from quietbus._study.check import checked
from quietbus._verdict.solve import solve
from tests.drive_cases import grid
from tests.studies import at, element, released, study


def test_the_pictures_agree_with_the_results():
    plant = study(grid(), element("drive", rated_hp=200, reactor_mh=0.1))
    picture, results = api.shown(plant)["picture"], solve(plant)["elements"]["drive"]
    assert np.sqrt(np.mean(np.square(picture["current_a"][:-1]))) == pytest.approx(
        results["current_rms_a"], rel=1e-3
    )
    assert np.mean(picture["dc_v"][:-1]) == pytest.approx(results["dc_v"], rel=1e-5)
    assert 100 * np.ptp(picture["dc_v"]) / results["dc_v"] == pytest.approx(
        results["dc_ripple_pct"], rel=1e-3
    )
    assert np.linalg.norm(picture["current_pct"]) == pytest.approx(results["thd_i_pct"], rel=1e-4)
    assert [slider["key"] for slider in picture["sliders"]] == [
        "reactor_mh",
        "choke_pct",
        "uf_per_kw",
        "load_pct",
    ]


@pytest.mark.parametrize("fields", [{"front_end": "active"}, {"kw": 0}])
def test_a_drive_with_no_conducting_bridge_has_no_dc_wave(fields):
    picture = api.shown(study(grid(), element("drive", rated_kw=100, **fields)))["picture"]
    assert picture["dc_v"] is None
    assert bool(picture["orders"]) == ("front_end" in fields)


def test_a_typical_spectrum_becomes_a_drive_and_scenarios_follow():
    changes = {
        "elements.drives.kw": 700,
        "elements.drives.dpf": 0.9,
        "elements.drives.typical": "six_pulse_no_reactor",
    }
    plant = checked({**released("two-substations"), "scenarios": [{"name": "Peak", "set": changes}]})
    assert api.shown(plant) == {"ids": [], "id": None, "picture": None, "convertible": ["drives"]}
    converted = checked(api.from_spectra(plant, ["drives", "computers"]))
    assert [e for e in converted["elements"] if e not in plant["elements"]] == [
        {
            **{"type": "drive", "id": "drives", "bus": "process", "rated_kw": 700, "kw": 600},
            **{"reactor_pct": 3, "choke_pct": 8, "assumed": ["rated_kw", "reactor_pct", "choke_pct"]},
        }
    ]
    before, after = solve(plant), solve(converted)
    assert at(after, "elements.drives.current_a", 5) == pytest.approx(
        at(before, "elements.drives.current_a", 5), rel=0.1
    )
    assert at(after["scenarios"][0], "elements.drives.p1_kw") == pytest.approx(700, rel=0.01)
    assert at(after["scenarios"][0], "elements.drives.thd_i_pct") > 1.5 * at(
        after, "elements.drives.thd_i_pct"
    )


@pytest.mark.parametrize(
    "was", [{"front_end": "active"}, {"reactor_mh": 1, "firing_deg": 30, "uf_per_kw": 0}]
)
def test_presets_replace_any_circuit_and_mark_what_they_assume(was):
    thd_pct = {}
    for label in Drive.presets:
        plant = checked(with_preset(study(grid(), element("drive", rated_kw=100, **was)), "drive", label))
        assert {"reactor_pct", "choke_pct"} <= set(plant["elements"][1]["assumed"])
        thd_pct[label] = at(solve(plant), "elements.drive.thd_i_pct")
    assert thd_pct["No choke"] > 1.5 * thd_pct["Built-in DC choke"] > 3 * thd_pct["Twelve-pulse"]


def test_rashids_bridge_has_the_shape_of_the_thesis_spectrum():
    ours = quietbus.solve("example:rashid-2013-bridge")["buses"]["pcc"]["ihd_i_pct"]
    # Table 4.5, without a filter: the mean of its two runs.
    assert [ours[order] for order in ("5", "7", "11", "13")] == pytest.approx(
        [17.56, 6.07, 2.85, 1.53], abs=0.5
    )
