"""The Filter step from a recommendation to an order: sliders, trade-offs and the parts list."""

import re

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, indices, settle
from e2e.editing import editor, go
from e2e.filter_step import (
    button,
    example,
    expect_change,
    open_tab,
    optimum,
    run,
    unfiltered,
    value_text,
)

THD_I = "buses.pcc.thd_i_pct"


def numbers(row):
    cells = row.locator("td").all_inner_texts()
    return [float(re.match(r"[\d.]+", cell)[0]) for cell in cells]


def with_a_fifth_filter():
    study = example("drive-plant-bank")
    del study["design"]
    rating = {"kvar": 200, "order": 4.7, "quality": 40, "rated_kv": 0.48}
    study["elements"].append(
        {"type": "filter", "id": "f5", "bus": "lv", "topology": "single_tuned", **rating}
    )
    return study


def test_every_tab_fits_a_phone_and_passes_axe_in_the_dark(shared_app):
    page = shared_app
    open_tab(page, example("aleem-2016-thdi"), "Adjust")
    drawn = {
        "Recommendation": ".find",
        "Adjust": ".effect svg",
        "Design problem": ".margins",
        "Map and trade-offs": ".goals",
        "Bill of materials": ".bill",
        "Direct sizing": ".filter-step table",
    }
    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    try:
        for tab, selector in drawn.items():
            button(page, tab).click()
            expect(page.locator(selector).first).to_be_visible()
            assert axe_violations(page) == [], tab
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, tab
    finally:
        page.set_viewport_size({"width": 1440, "height": 900})
        page.emulate_media(color_scheme="light")


def test_rounding_puts_a_catalogue_design_in_and_drops_the_old_estimate(shared_app):
    page = shared_app
    open_tab(page, example("resonant-bank"), "Bill of materials")
    run(page, "Optimise")
    designed = indices(page)["totals.cost"]
    button(page, "Bill of materials").click()
    run(page, "Run a Monte Carlo")
    run(page, "Round to the catalogue")
    expect(page.locator(".rounding")).to_contain_text("The rounded design is in the study.")
    assert indices(page)["totals.cost"] != designed
    expect(page.locator(".monte-carlo")).to_contain_text("Out of date")


def test_sliders_move_the_results_and_a_pinned_design_stays(shared_app):
    page = shared_app
    open_tab(page, example("balci-sakar-1-thdi"), "Adjust")
    published = indices(page)[THD_I]
    button(page, "Pin this design").click()
    scan = page.get_by_role("figure", name="Impedance at").locator(".chart-plot")
    drawn = scan.inner_html()

    slider = page.get_by_role("slider", name="Tuned order of filter")
    kvar = page.get_by_label("Net output of filter, kvar").input_value()
    slider.press("PageDown")
    settle(page)
    moved = indices(page)[THD_I]
    assert moved != pytest.approx(published, rel=0.01)
    assert scan.inner_html() != drawn
    expect(slider).to_be_focused()
    assert float(page.get_by_label("Net output of filter, kvar").input_value()) == pytest.approx(float(kvar))
    row = page.get_by_role("region", name="Main figures").get_by_role("row", name="Current THD at pcc")
    assert numbers(row)[1:] == pytest.approx([published, moved], abs=0.005)
    assert axe_violations(page) == []

    old = value_text(page, THD_I)
    button(page, "Go back to pinned").click()
    assert float(expect_change(page, THD_I, old)) == published


def test_a_typed_rating_gives_the_circuit_and_branches_come_and_go(shared_app):
    page = shared_app
    open_tab(page, with_a_fifth_filter(), "Adjust")
    page.get_by_label("Net output of f5, kvar").fill("100")
    # Xc = 400²/100 000 × 4.7²/(4.7² − 1) = 1.6759 Ω, which is 1899 µF at 50 Hz.
    expect(page.locator(".filter-card")).to_contain_text("1899 µF")
    quality = page.get_by_role("textbox", name="Quality of f5")
    quality.fill("")
    quality.press_sequentially("25")
    expect(quality).to_have_value("25")

    button(page, "Add a branch").click()
    expect(page.get_by_role("textbox", name="Tuned order of filter1")).to_have_value("6.58")
    button(page, "Remove f5").click()
    expect(page.locator(".filter-card")).to_have_count(1)


def test_a_papers_two_objectives_are_compared(shared_app):
    page = shared_app
    open_tab(page, example("balci-sakar-1-fhl"), "Map and trade-offs")
    run(page, "Compare the two goals")
    table = page.get_by_role("region", name="The two goals compared")
    _, least_f_hl, other_f_hl = numbers(
        table.locator("tbody").get_by_role("row", name="Harmonic loss factor")
    )
    _, other_thd, least_thd = numbers(table.locator("tbody").get_by_role("row", name="Current THD at pcc"))
    assert least_f_hl == pytest.approx(optimum("balci-sakar-1-fhl")[1], abs=0.002)
    assert least_thd == pytest.approx(optimum("balci-sakar-1-thdi")[1], abs=0.01)
    assert (other_f_hl > least_f_hl, other_thd > least_thd) == (True, True)

    old = value_text(page, THD_I)
    button(page, "Use this design: Least current THD at pcc").click()
    assert float(expect_change(page, THD_I, old)) == pytest.approx(least_thd, abs=0.005)
    expect(table).to_be_visible()


def test_a_point_of_the_front_is_applied_by_keyboard_and_by_a_click(shared_app):
    page = shared_app
    open_tab(page, example("resonant-bank"), "Map and trade-offs")
    run(page, "Draw the cost front")
    chart = page.locator(".front .chart-area")
    tdd = "assessment.tdd_pct"
    bare = value_text(page, tdd)
    chart.press("End")
    chart.press("Enter")
    cleanest = expect_change(page, tdd, bare)
    dearest = indices(page)["totals.cost"]

    chart.locator("circle").first.click(force=True)
    assert float(cleanest) < float(expect_change(page, tdd, cleanest)) < float(bare)
    assert indices(page)["totals.cost"] < dearest
    expect(page.locator(".front .chart-legend")).to_contain_text("In the study")
    assert axe_violations(page) == []


def test_the_front_is_dropped_when_the_bank_that_it_replaces_is_edited(shared_app):
    """The bank sets the assumed demand current, and so the limits."""
    page = shared_app
    open_tab(page, example("resonant-bank"), "Map and trade-offs")
    run(page, "Draw the cost front")
    go(page, "Plant")
    editor(page, "capacitors").get_by_role("textbox", name="Nameplate").fill("300")
    go(page, "Filter")
    expect(page.locator(".front")).to_contain_text("Out of date")


def test_going_back_to_a_pinned_filter_keeps_the_bank_that_it_replaces(shared_app):
    page = shared_app
    open_tab(page, example("resonant-bank"), "Adjust")
    run(page, "Optimise")
    tdd_pct = indices(page)["assessment.tdd_pct"]
    button(page, "Pin this design").click()
    button(page, "Undo").click()
    settle(page)
    button(page, "Go back to pinned").click()
    expect(page.locator(".filter-card")).to_have_count(1)
    settle(page)
    assert indices(page)["assessment.tdd_pct"] == pytest.approx(tdd_pct, rel=1e-9)


def test_the_map_marks_the_optimum_and_is_dropped_when_the_problem_changes(shared_app):
    page = shared_app
    open_tab(page, unfiltered("balci-sakar-1-fhl"), "Map and trade-offs")
    run(page, "Draw the map")
    expect(page.locator(".map .chart-legend")).to_contain_text("Optimum, 2.755")
    page.locator(".map .chart-area").press("Enter")
    expect(page.locator(".toasts")).to_contain_text("It breaks a limit")
    expect(page.locator(".map .chart-area")).to_be_visible()

    button(page, "Design problem").click()
    page.get_by_label("Limit 1: at least").fill("97")
    button(page, "Map and trade-offs").click()
    expect(page.locator(".map")).to_contain_text("Out of date")
    expect(page.locator(".map .chart-area")).to_have_count(0)
