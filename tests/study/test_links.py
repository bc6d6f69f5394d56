"""Links, and what must open for ever."""

import base64
import contextlib
import json
import zlib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quietbus
from quietbus import InputError
from quietbus._circuit.library import LIBRARY
from quietbus._study import link, migrate
from quietbus._study.fields import VERSION

FROZEN = Path(__file__).parents[1] / "frozen"
STUDY = quietbus.load("example:drive-plant-bank")
LINK = quietbus.link(STUDY)


def packed(data):
    payload = zlib.crc32(data).to_bytes(4, "big") + zlib.compress(data, wbits=-15)
    return "#q1." + base64.urlsafe_b64encode(payload).decode()


@pytest.mark.parametrize("name", quietbus.examples())
def test_an_edited_example_fits_in_1200_characters_and_comes_back_whole(name):
    study = quietbus.load(f"example:{name}")
    study["elements"][0]["z0_z1"] = 1.2345678
    whole = "https://example.org/quietbus/" + quietbus.link(study)
    assert len(whole) <= 1200
    assert quietbus.load(whole) == study


def test_a_number_gives_one_link_however_it_is_written():
    assert quietbus.link({**STUDY, "frequency_hz": 50.0}) == LINK


@pytest.mark.parametrize(
    "mangled",
    [f"<{LINK}>", f"{LINK}.", f"{LINK[:70]}\r\n> {LINK[70:]}", LINK.replace("_", "%5F")],
    ids=range(4),
)
def test_a_link_survives_mail(mangled):
    assert quietbus.load(mangled) == STUDY


def test_a_link_that_is_cut_anywhere_says_so():
    for length in range(1, len(LINK)):
        with pytest.raises(InputError, match="cut short"):
            link.opened(LINK[:length])


def test_no_changed_character_gives_another_study():
    refused = 0
    for k in range(1, len(LINK)):
        try:
            assert link.opened(LINK[:k] + ("A" if LINK[k] != "A" else "B") + LINK[k + 1 :]) == STUDY
        except InputError:
            refused += 1
    assert refused > len(LINK) - 5


@pytest.mark.parametrize(
    "newer",
    ["#q2." + LINK[4:], packed(json.dumps({**STUDY, "version": VERSION + 1}).encode())],
    ids=["link", "study"],
)
def test_a_newer_version_says_so(newer):
    with pytest.raises(InputError, match="newer version"):
        quietbus.load(newer)


def test_the_unpacked_size_is_capped():
    with pytest.raises(InputError, match="5 MB"):
        quietbus.load(packed(b" " * 20_000_000))


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.text() | st.text().map("#q1.{}".format) | st.binary().map(packed))
def test_no_text_raises_anything_but_our_own_error(text):
    with contextlib.suppress(InputError):
        assert link.opened(text)["format"] == "quietbus-study"


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_the_frozen_file_and_link_open_whole(version, monkeypatch):
    """Never edit tests/frozen: add to it. Its figures are those of the release that wrote the files."""
    if version == 1:
        # That release's typical spectra ended at order 25.
        typical = LIBRARY["six_pulse_both_reactors"]
        short = {order: size for order, size in typical.magnitudes_pct.items() if order <= 25}
        monkeypatch.setitem(LIBRARY, "six_pulse_both_reactors", replace(typical, magnitudes_pct=short))
    study = quietbus.load(FROZEN / f"study-v{version}.json")
    assert quietbus.load((FROZEN / f"link-v{version}.txt").read_text()) == study
    written = json.loads((FROZEN / f"study-v{version}.json").read_text(encoding="utf-8"))
    assert [element["id"] for element in study["elements"]] == [
        element["id"] for element in written["elements"]
    ]
    assert study == {**written, "version": VERSION}
    results = quietbus.solve(study)
    for index, value in json.loads((FROZEN / f"results-v{version}.json").read_text()).items():
        assert results[index] == pytest.approx(value, rel=1e-9), index


def test_the_frozen_drives_keep_their_figures_within_the_time_grid_s_error():
    """96 steps in 60° are within 0.3 % of the exact bridge, so another method may differ by that."""
    results = quietbus.solve(FROZEN / "study-v2.json")
    for index, value in json.loads((FROZEN / "results-v2-drives.json").read_text()).items():
        assert results[index] == pytest.approx(value, rel=3e-3), index


def test_migrations_run_in_order_from_the_studys_version(monkeypatch):
    monkeypatch.setattr(migrate, "VERSION", 3)
    steps = {1: lambda s: {**s, "title": s["title"] + " b"}, 2: lambda s: {**s, "title": s["title"] + " c"}}
    monkeypatch.setattr(migrate, "MIGRATIONS", steps)
    assert migrate.migrated({**STUDY, "title": "a", "version": 1}) == {
        **STUDY,
        "title": "a b c",
        "version": 3,
    }
    assert migrate.migrated({**STUDY, "title": "a", "version": 2})["title"] == "a c"
