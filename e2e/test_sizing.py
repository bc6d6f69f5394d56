"""Direct sizing in the page, and Rüstemli's and Rashid's tables read from it."""

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, indices, open_study, settle
from e2e.editing import button, example, field, go
from quietbus._examples import sizings
from tests.equipment.test_sizing import RECOMPUTED


def open_sizing(page, name="resonant-bank"):
    open_study(page, example(name))
    go(page, "Filter")
    button(page, "Direct sizing").click()
    expect(field(page, "Bus to size for")).to_be_visible()


def working(page):
    """By symbol: the result, and the text beside it."""
    expect(page.locator(".working")).to_have_attribute("aria-busy", "false")
    rows = page.locator("[data-symbol]").evaluate_all(
        "(rows) => rows.map((row) => [row.dataset.symbol, row.dataset.result, row.cells[2]?.textContent])"
    )
    return {symbol: (float(result), (printed or "").split()) for symbol, result, printed in rows}


@pytest.mark.parametrize(("paper", "recomputed"), list(zip(sizings(), RECOMPUTED, strict=True)))
def test_the_papers_tables(shared_app, paper, recomputed):
    page = shared_app
    open_sizing(page)
    field(page, "Worked example").select_option(label=paper["label"])
    shown = working(page)
    for symbol, text in recomputed.items():
        assert f"{shown[symbol][0]:.{len(text.partition('.')[2])}f}" == text
    expect(page.get_by_text(paper["notes"][0])).to_be_visible()

    misprinted = {"L2", "C2"} if "table 3.1" in paper["label"] else set()
    for column in paper["columns"]:
        for key, value in column["set"].items():
            page.locator(f"""[data-at='["{key}"]'] input""").fill(str(value))
        shown = working(page)
        for symbol, printed in column["printed"].items():
            ours, (beside, verdict) = shown[symbol]
            assert (float(beside), verdict) == (printed, "differs" if symbol in misprinted else "agrees")
            assert (ours == pytest.approx(printed, rel=paper["tolerance_pct"] / 100)) != (
                symbol in misprinted
            )


def test_a_bank_sized_from_the_study_goes_into_it_and_undo_takes_it_out(shared_app):
    page = shared_app
    open_sizing(page, "rustemli-2015-bare")
    button(page, "Detuned bank").click()
    expect(field(page, "Present power factor")).to_have_value("0.8")
    field(page, "Target power factor").fill("0,99")
    assert working(page)["fn"][0] == pytest.approx(189, abs=0.05)
    assert axe_violations(page) == []

    button(page, "Put into the study").click()
    expect(page.get_by_label("in place of “bank”")).to_be_checked()
    go(page, "Verdict")
    settle(page)
    # The bank raises the voltage a little, and its own output with it.
    assert indices(page)["buses.pcc.dpf_pct"] == pytest.approx(99, abs=0.2)
    button(page, "Undo").click()
    settle(page)
    assert indices(page)["buses.pcc.dpf_pct"] == pytest.approx(80)


def test_a_wrong_value_is_marked_and_leaves_no_working(shared_app):
    page = shared_app
    open_sizing(page)
    button(page, "Power factor").first.click()
    field(page, "Target power factor").fill("95")
    expect(field(page, "Target power factor")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".working")).to_have_count(0)
    expect(button(page, "Put into the study")).to_be_disabled()
    button(page, "Read from the study again").click()
    expect(field(page, "Target power factor")).to_have_value("0.95")
