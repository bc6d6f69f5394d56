"""`edit` takes any field."""

import pytest

import quietbus
from tests.studies import draws, element, study, supply

PLANT = study(
    supply(),
    draws({5: 10}),
    element("capacitor", kvar=100),
    scenarios=[{"name": "Night", "off": ["drive"]}],
)


def test_fields_at_every_depth_change_and_the_original_stays():
    changes = {
        "frequency_hz": 60,
        "buses.lv.kv": 0.48,
        "assessment.standard": "en50160",
        "assessment.pcc": "lv",
        "elements.drive.spectrum.harmonics": [[7, 3, 0]],
        "elements.capacitor.c_uf": 900,
        "scenarios.Night.off": None,
    }
    assert quietbus.edit(PLANT, changes) == study(
        supply(),
        draws({7: 3}),
        element("capacitor", c_uf=900),
        buses={"lv": 0.48},
        frequency_hz=60,
        assessment={"standard": "en50160", "pcc": "lv"},
        scenarios=[{"name": "Night"}],
    )
    assert PLANT["buses"] == [{"id": "lv", "kv": 0.4}]


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("buses.hv.kv", "no such entry"),
        ("elements.drive", "whole entry"),
        ("title.text", "holds no fields"),
        ("load_flo", "load_flow"),
    ],
)
def test_a_wrong_path_is_explained(path, words):
    with pytest.raises(quietbus.InputError, match=words):
        quietbus.edit(PLANT, {path: 1})
