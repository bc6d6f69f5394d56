"""The printed report."""

import re

import pytest
from playwright.sync_api import expect

from e2e.driver import indices, open_study, settle, wait_ready
from e2e.editing import editor, example, field, go
from e2e.studies import filtered_plant, printed
from tests.plants import random_plant

# Between the margins, in CSS pixels: A4's width and Letter's height, the lesser of each.
PAPER = {"width": 672, "height": 927}


@pytest.mark.parametrize(("step", "paper", "width_pt"), [("Plant", "A4", 595), ("Report", "Letter", 612)])
def test_any_step_prints_the_whole_report(shared_app, step, paper, width_pt):
    study = {**filtered_plant(), "title": "Works </script><b>2", "project": {"client": "<i>Water</i> & Co"}}
    open_study(shared_app, study)
    go(shared_app, step)
    report = printed(shared_app, paper)
    for expected in (
        "Works </script><b>2",
        "<i>Water</i> & Co",
        "Meets IEEE 519-2022",
        "IEEE 519-2022 at pcc: Weak grid (worst case)",
        "Spectra: Weak grid (worst case)",
        "Current spectrum at pcc",
        "Duty against limits",
        "Bill of materials",
        "Fault level: 200\u00a0MVA",
        "Fault level of utility = 100\u00a0MVA",
        "No demand current is given",
        "The plant is balanced",
    ):
        assert expected in report["text"]
    assert re.search(r"Calculated by Quietbus \d+\.\d+", report["text"])
    widths = [float(width) for width in re.findall(rb"/MediaBox \[0 0 ([\d.]+)", report["pdf"])]
    assert 4 <= len(widths) <= 12
    assert widths[0] == pytest.approx(width_pt, abs=1.5)
    expect(shared_app.locator("#paper")).to_be_empty()


def test_the_report_says_when_drift_breaks_a_limit_that_holds_at_nominal_values(shared_app):
    study = filtered_plant()
    open_study(shared_app, study)
    nominal = indices(shared_app)["scenarios.0.assessment.tdd_pct"], indices(shared_app)["assessment.tdd_pct"]
    study["design"]["limits"] = [{"index": "assessment.tdd_pct", "max": 1.001 * max(nominal)}]
    open_study(shared_app, study)
    go(shared_app, "Report")
    expect(shared_app.get_by_role("main")).to_contain_text("the filters break 1 limit")
    assert "the filters break 1 limit" in printed(shared_app)["text"]


def test_the_printed_link_reopens_the_study(shared_app, page):
    open_study(shared_app, filtered_plant())
    page.goto(printed(shared_app)["link"])
    assert indices(wait_ready(page)) == indices(shared_app)


@pytest.mark.parametrize(
    "study", [filtered_plant(), random_plant(5, buses=12, standard="ieee519-2022")], ids=["small", "large"]
)
def test_paper_has_no_control_and_nothing_that_must_be_cut(shared_app, study):
    page = shared_app
    open_study(page, study)
    screen = page.viewport_size
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    try:
        expect(page.locator("#paper .chart-plot > svg").first).to_be_visible()
        controls = page.locator("button, input, select, textarea, summary").filter(visible=True).count()
        width = page.evaluate("document.documentElement.scrollWidth")
        pieces = page.locator("#paper :is(figure, tr, svg)").evaluate_all(
            """(all) => all.map((piece) => ({
                height: piece.getBoundingClientRect().height,
                whole: piece.tagName === "svg" || getComputedStyle(piece).breakInside === "avoid",
            }))"""
        )
    finally:
        page.emulate_media(media="screen")
        page.emulate_media(media="null")
        page.set_viewport_size(screen)
    assert controls == 0
    assert width <= PAPER["width"]
    assert all(piece["whole"] for piece in pieces)
    assert max(piece["height"] for piece in pieces) <= PAPER["height"]


def test_stale_results_are_not_printed(shared_app):
    page = shared_app
    open_study(page, example("resonant-bank"))
    field(editor(page, "transformer"), "Rating, kVA").fill("-5")
    settle(page)
    text = printed(page)["text"]
    assert "There is no report to print" in text
    assert "kva" in text
    assert "IEEE" not in text
    go(page, "Report")
    expect(page.get_by_role("button", name="Print")).to_be_disabled()
