"""Three whole jobs, done as a user does them."""

import re

import pytest
from playwright.sync_api import expect

from e2e.driver import indices, settle
from e2e.editing import button, field, go, unfold
from e2e.filter_step import finish, optimum, run
from e2e.reports import printed
from e2e.studies import rows

NAMEPLATES = {
    "Supply voltage, kV": "11",
    "Fault level, MVA": "100",
    "Transformer, kVA": "1600",
    "Transformer impedance, %": "6",
    "Plant voltage, kV": "0.4",
    "Frequency, Hz": "50",
    "Number, drive row 1": "5",
    "Size, drive row 1": "110",
    "Other load, kW": "600",
}


def answer(page):
    return page.get_by_role("region", name="The answer")


def pick_example(page, name):
    page.get_by_label("Examples").select_option(name)
    settle(page)


def test_from_nameplates_to_a_printed_report(shared_app):
    """The plant of docs/guide.md. By hand, Isc = 100 MVA / (√3 · 11 kV) = 5249 A."""
    page = shared_app
    button(page, "New").click()
    for label, value in NAMEPLATES.items():
        field(page.get_by_role("dialog"), label).fill(value)
    field(page, "Reactor or choke, drive row 1").select_option(label="Line reactor")
    button(page, "Judge it and recommend a filter").click()
    expect(answer(page)).to_contain_text(
        "Fails IEEE 519-2022: the 5th harmonic current is 10.8 % against 10.0 %"
    )
    finish(page, "Find a filter")
    page.get_by_role("button", name="Use this option").first.click()
    expect(answer(page)).to_contain_text("Meets IEEE 519-2022")

    go(page, "Verdict")
    shown = indices(page)
    fault_a = shown["assessment.short_circuit_ratio"] * shown["assessment.demand_current_a"]
    assert fault_a == pytest.approx(5249, abs=1)
    fifth = rows(page.get_by_role("region", name="Current, % of the demand current"))[1]
    assert float(fifth[1]) > 10 > float(fifth[2])

    go(page, "Report")
    field(page, "Client").fill("Example Water")
    # A headless browser has no print dialog, so the test notes the call and prints to PDF.
    page.evaluate("() => { window.print = () => { document.body.dataset.printed = 'yes'; }; }")
    button(page, "Print or save as PDF").click()
    expect(page.locator("body")).to_have_attribute("data-printed", "yes")
    report = printed(page)
    for expected in (
        "Example Water",
        "Meets IEEE 519-2022",
        "Rating: 1600\u00a0kVA",
        "Must withstand",
        "assumed",
    ):
        assert expected in report["text"]
    assert report["pdf"].startswith(b"%PDF")


def test_a_resonating_bank_is_found_and_cured(shared_app):
    """By hand: 26.7 MVA through the transformer, 150 MVA and 6 MVA of motors give √(28.7/0.5) = 7.6."""
    page = shared_app
    pick_example(page, "resonant-bank")
    expect(answer(page)).to_contain_text(re.compile("Fails.*7th.*“capacitors” resonates at order 7.6"))
    scan = page.get_by_role("figure", name="Impedance seen at plant")
    expect(scan.locator(".chart-plot text", has_text="7.6")).to_have_count(1)
    resonating = indices(page)

    go(page, "Plant")
    field(page, "capacitors in service").uncheck()
    go(page, "Verdict")
    settle(page)
    assert indices(page)["assessment.current_pct.7"] < resonating["assessment.current_pct.7"] / 3
    button(page, "Undo").click()
    settle(page)

    run(page, "Optimise")
    expect(answer(page)).to_contain_text("Meets IEEE 519-2022")
    cured = indices(page)
    assert max(cured["buses.plant.parallel_resonances"]) < 5
    assert cured["buses.supply.dpf_pct"] >= 95
    assert cured["buses.plant.thd_v_pct"] < resonating["buses.plant.thd_v_pct"] / 2
    # The fault that was cured stays in sight beside the cure.
    unfold(page, "Main figures")
    unfold(page, "Equipment")
    figures = rows(page.get_by_role("region", name="Main figures"))
    tdd = next(row for row in figures if "Total demand distortion" in row[0])
    assert tdd[1:3] == [f"{shown['assessment.tdd_pct']:.2f}" for shown in (resonating, cured)]
    expect(page.get_by_role("img", name=re.compile("capacitors: C .* in series with L"))).to_be_visible()


def test_a_papers_two_objectives_are_compared(shared_app):
    """Balci and Sakar, Table 2: F_HL is 2.84 against 3.34, and current THD 13.5 % against 11.3 %."""
    page = shared_app
    pick_example(page, "balci-sakar-1-fhl")
    table = page.get_by_role("region", name="Objectives side by side")
    expect(table).to_be_visible()
    compared = {cells[0]: cells[1:-1] for cells in rows(table)}
    f_hl = [float(text) for text in compared["Harmonic loss factor F_HL of transformer"]]
    thd = [float(text) for text in compared["Current THD at pcc"]]
    assert f_hl == pytest.approx([7.05, 2.84, 3.34], rel=0.035)
    assert thd == pytest.approx([25, 13.5, 11.3], rel=0.02)

    button(table, "Case 1, least current THD").click()
    settle(page)
    assert indices(page)["buses.pcc.thd_i_pct"] == pytest.approx(thd[2], abs=0.005)
    run(page, "Optimise")
    index, best_known = optimum("balci-sakar-1-thdi")
    assert indices(page)[index] == pytest.approx(best_known, rel=5e-4)
    expect(page.get_by_role("heading", name="Against the publication")).to_have_count(0)
