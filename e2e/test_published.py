"""The papers' printed figures, read from the page."""

import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from e2e.driver import indices, open_study, settle
from e2e.editing import editor, example, field, go
from e2e.studies import rows

PUBLISHED = Path(__file__).parents[1] / "core/quietbus/_examples/published.csv"
with PUBLISHED.open(encoding="utf-8") as table:
    FIGURES = list(csv.DictReader(table))


def test_the_three_papers_have_all_their_rows():
    assert sum(row["case"].startswith(("balci-sakar", "aleem")) for row in FIGURES) == 185


@pytest.mark.parametrize("case", dict.fromkeys(row["case"] for row in FIGURES))
def test_the_page_reproduces_the_printed_figures(shared_app, case):
    """`printed` is the paper's figure, and `recomputed` an independent solver's."""
    shared_app.get_by_label("Examples").select_option(case)
    settle(shared_app)
    shown = indices(shared_app)
    figures = [row for row in FIGURES if row["case"] == case]
    for row in figures:
        ours = shown[row["index"]]
        assert ours == pytest.approx(float(row["printed"]), rel=float(row["tolerance_pct"]) / 100), row
        assert ours == pytest.approx(float(row["recomputed"]), rel=1e-5), row
    beside = rows(shared_app.get_by_role("region", name="Printed figures beside ours"))
    assert [float(cells[2]) for cells in beside] == [float(row["printed"]) for row in figures]
    assert all(cells[-1].startswith("within") for cells in beside)


def test_an_edited_example_no_longer_claims_the_printed_figures(shared_app):
    page = shared_app
    open_study(page, example("balci-sakar-1-thdi"))
    claim = page.get_by_role("heading", name="Against the publication")
    expect(claim).to_be_visible()
    expect(page.get_by_text("84.16 % does not follow")).to_be_visible()

    field(editor(page, "transformer"), "Rating, kVA").fill("2500")
    go(page, "Verdict")
    settle(page)
    expect(page.get_by_role("heading", name="Details")).to_be_visible()
    expect(claim).to_have_count(0)
    expect(page.get_by_role("heading", name="side by side")).to_have_count(0)

    page.get_by_role("button", name="Undo").click()
    expect(claim).to_be_visible()
