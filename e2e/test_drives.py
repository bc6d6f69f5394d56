"""Drives in the page: ngspice's results, the panel that follows sliders, and the change from a spectrum."""

import json

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, indices, open_study, settle
from e2e.editing import assert_shows, button, editor, element, field, saved
from e2e.filter_step import expect_change, open_tab
from tests.drive_cases import RECORDED
from tests.studies import released

THD = "elements.drive0.thd_i_pct"


def drawn(page, title):
    """The line of a chart."""
    return page.locator("figure", has_text=title).locator("g[aria-label=line] path, svg path[d*=L]").last


@pytest.mark.parametrize("title", ["bare+filter", "mixed", "x_resonant_5", "x_thyristor_filter"])
def test_the_browser_agrees_with_ngspice(shared_app, title):
    case = RECORDED[title]
    open_study(shared_app, case["study"])
    shown = indices(shared_app)
    for index, spectrum in (("thd_v_pct", "voltage_v"), ("thd_i_pct", "current_a")):
        theirs = case["expected"][f"buses.lv.{spectrum}"]
        thd_pct = 100 * sum(x**2 for x in theirs[1:]) ** 0.5 / theirs[0]
        assert shown[f"buses.lv.{index}"] == pytest.approx(thd_pct, rel=0.015)


def test_a_drives_waveforms_follow_its_reactor(shared_app):
    page = shared_app
    open_study(page, RECORDED["bare"]["study"])
    form = editor(page, "drive0")
    lines = [drawn(form, title) for title in ("Line current of drive0", "DC voltage of drive0")]
    before, shapes = indices(page), [line.get_attribute("d") for line in lines]
    field(form, "Line reactor of drive0").fill("5")
    expect_change(page, THD, json.dumps(before[THD]))
    for line, shape in zip(lines, shapes, strict=True):
        expect(line).not_to_have_attribute("d", shape)
    after = indices(page)
    assert after[THD] < 0.6 * before[THD]
    assert after["elements.drive0.dc_v"] < before["elements.drive0.dc_v"]
    assert element(saved(page), "drive0")["reactor_pct"] == 5
    assert axe_violations(page) == []


def test_a_drives_waveforms_follow_the_filter(shared_app):
    page = shared_app
    open_tab(page, RECORDED["bare+filter"]["study"], "Adjust")
    line = drawn(page, "Line current of drive0")
    shape, before = line.get_attribute("d"), indices(page)[THD]
    slider = page.locator(".filter-card input[type=range]").first
    slider.fill(slider.get_attribute("max"))
    expect_change(page, THD, json.dumps(before))
    expect(line).not_to_have_attribute("d", shape)


def test_one_click_turns_a_typical_spectrum_into_a_drive(shared_app):
    page = shared_app
    open_study(page, released("resonant-bank"))
    form = editor(page, "drives")
    button(form, "Turn into a drive").click()
    expect(form.get_by_text("Line current of drives")).to_be_visible()
    settle(page)
    study = saved(page)
    assert element(study, "drives")["assumed"] == ["rated_kw", "reactor_pct", "choke_pct"]
    assert_shows(page, study)
    button(page, "Undo").click()
    expect(button(form, "Turn into a drive")).to_be_visible()
