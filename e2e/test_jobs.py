"""Whole jobs, done as a user does them."""

import math
import re

import pytest
from playwright.sync_api import expect

import quietbus
from e2e.driver import indices, settle
from e2e.editing import button, editor, element, field, go, saved, unfold
from e2e.filter_step import optimum, run
from e2e.reports import open_report, printed, word_file
from e2e.studies import rows
from e2e.test_bill import downloaded_rows
from e2e.test_intake import paste
from e2e.test_measure import drop
from tests.meter_files import comtrade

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
SLOW_MS = 120_000
LOAD_LIST = (
    "Tag\tStarter\tQty\tkW\tReactor\nP-101\tVFD\t2\t90\tnone\nP-102\tVFD\t1\t55\t3%\nF-201\tDOL\t4\t75\t\n"
)


def answer(page):
    return page.get_by_role("region", name="The answer")


def pick_example(page, name):
    page.get_by_label("Examples").select_option(name)
    settle(page)


def start(page, nameplates, reactor="Line reactor"):
    button(page, "New").click()
    for label, value in nameplates.items():
        field(page.get_by_role("dialog"), label).fill(value)
    field(page, "Reactor or choke, drive row 1").select_option(label=reactor)
    button(page, "Judge it and recommend a filter").click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def stop_the_search(page):
    """Presses Cancel, unless the search has ended by itself."""
    button(page, "Cancel").evaluate_all("(buttons) => buttons.forEach((button) => button.click())")
    expect(button(page, "Find a filter")).to_be_enabled()


def use_the_recommendation(page):
    """Applies the first option that complies, and gives its name and purchase cost.

    The search is stopped there: what it would go on to find is tested natively.
    """
    winner = page.locator(".option.recommended")
    expect(winner).to_be_visible(timeout=SLOW_MS)
    stop_the_search(page)
    name = winner.get_by_role("heading").text_content()
    cost = winner.locator("dd").first.text_content()
    winner.get_by_role("button", name="Use this option").click()
    expect(winner.get_by_role("button", name="In the study")).to_be_visible()
    expect(answer(page)).to_contain_text(re.compile("[Mm]eets IEEE 519-2022"), timeout=SLOW_MS)
    return name, float(re.sub(r"[^\d.]", "", cost))


def number_after(words, text):
    return float(re.search(rf"{words}\s*([\d\u202f.]*\d)", text)[1].replace("\u202f", ""))


def test_a_plant_engineer_gets_a_verdict_and_a_remedy_on_paper(shared_app):
    """The plant of docs/guide.md. By hand, Isc = 100 MVA / (√3 · 11 kV) = 5249 A."""
    page = shared_app
    start(page, NAMEPLATES)
    expect(answer(page)).to_contain_text("Fails IEEE 519-2022: the 5th harmonic current is 10.8 % against 10")
    name, cost = use_the_recommendation(page)

    go(page, "Verdict")
    shown = indices(page)
    fault_a = shown["assessment.short_circuit_ratio"] * shown["assessment.demand_current_a"]
    assert fault_a == pytest.approx(5249, abs=1)

    front = open_report(page)
    fifth = next(row for row in rows(front) if row[0].startswith("5th harmonic current"))
    assert number_after("▲", fifth[1]) == pytest.approx(10.8, abs=0.05)
    assert float(fifth[2]) < float(fifth[3]) == 10
    text = printed(page)["text"]
    assert text.index("As it is, the plant fails") < text.index("With this installed, the plant")
    assert number_after("Purchase cost:", text) == pytest.approx(cost, rel=0.005)
    for expected in (f"{name} (chosen)", "Rating: 1600\u00a0kVA", "(assumed)"):
        assert expected in text


def test_a_panel_builder_gets_the_bill_of_a_detuned_bank(shared_app):
    """By hand, each reactor has 7 % of its capacitor's reactance: L = 0.07 V² / (Q ω)."""
    page = shared_app
    start(page, NAMEPLATES | {"Number, drive row 1": "2", "Other load, kW": "900"})
    stop_the_search(page)
    button(page, "Detuned bank").click()
    button(page, "7 %").click()
    field(page, "Steps of a detuned bank").select_option("6")
    page.get_by_text("Power factor, margin, bus and existing banks").click()
    page.get_by_label(re.compile("power factor", re.IGNORECASE)).first.fill("95")
    settle(page)
    button(page, "Find a filter").click()
    _, cost = use_the_recommendation(page)
    button(page, "See the bill").click()
    expect(page.locator(".bill .heading")).to_contain_text(
        re.compile("Detuned 7 %.*6 steps"), timeout=SLOW_MS
    )
    for item, quantity in {"reactor": 6, "contactor": 6, "fuse": 18, "controller": 1}.items():
        expect(page.locator(f'[data-item="{item}"] .quantity')).to_have_text(str(quantity))
    assert number_after("", page.locator(".bill tfoot .total").text_content()) == pytest.approx(
        cost, rel=0.005
    )
    cans = [
        [
            float(number)
            for number in re.search(r"(\d+)\s*Capacitor\s*([\d.]+) kvar at (\d+) V", line).groups()
        ]
        for line in page.locator('[data-item="capacitor"]').all_text_contents()
    ]
    kvar, volts = sum(count * size for count, size, _ in cans) / 6, cans[0][2]
    (l_mh,) = (float(row[4]) for row in downloaded_rows(page, "Bill as CSV") if "Inductance" in row)
    assert l_mh == pytest.approx(0.07 * volts**2 / kvar / (2 * math.pi * 50), rel=0.005)


def test_a_consultant_gets_a_word_report_from_a_pasted_list_and_a_meter_file(shared_app):
    """The meter's file has 33.66 % of current THD, and a 5th of 3 % in its voltage."""
    page = shared_app
    start(page, NAMEPLATES | {"Number, drive row 1": "2", "Other load, kW": "0"})
    stop_the_search(page)
    go(page, "Plant")
    button(page, "Loads").click()
    field(page, "Tag of the new load").focus()
    button(paste(page, LOAD_LIST), "Add 3 loads").click()
    expect(field(page, "Rating of P-101")).to_have_value("90")

    drop(page, dict(zip(("mill.cfg", "mill.dat"), comtrade("BINARY"), strict=True)))
    field(page, "Load").select_option(label="Add a new one")
    field(page, "Measured at bus").select_option("plant")
    expect(page.locator("[aria-busy=false]", has_text='Adds "measured" at "plant"')).to_be_visible()
    button(page, "Apply as load").click()
    expect(page.get_by_text("The study has this load")).to_be_visible()

    go(page, "Filter")
    button(page, "Active filter").click()
    button(page, "Find a filter").click()
    name, _ = use_the_recommendation(page)

    open_report(page)
    for label, value in {"Client": "Example Water", "Revision": "B", "Checked by": "R. T."}.items():
        field(page, label).fill(value)
    word = word_file(page)
    assert word.text.index("As it is, the plant fails") < word.text.index("With this installed, the plant")
    for expected in ("Example Water", "R. T.", "P-101", "mill", f"{name} (chosen)", "From a measurement"):
        assert expected in word.text
    assert re.findall(r"THD, %\n([\d.]+)\n[\d.]+\n", word.text)[-2:] == ["33.66", "3.00"]
    assert len(word.pictures) >= 5


def test_a_double_ended_substation_goes_from_the_editor_to_a_recommended_filter(shared_app):
    page = shared_app
    pick_example(page, "double-ended-substation")
    go(page, "Verdict")
    tdd_pct = indices(page)["assessment.tdd_pct"]
    field(editor(page, "drives"), "Quantity").fill("6")
    settle(page)
    expect(answer(page)).to_contain_text("Fails IEEE 519-2022")
    assert indices(page)["assessment.tdd_pct"] > 1.1 * tdd_pct
    go(page, "Filter")
    button(page, "Tuned or damped filter").click()
    button(page, "Find a filter").click()
    use_the_recommendation(page)
    study = saved(page)
    assert element(study, "drives")["quantity"] == 6
    assert any(each["type"] == "filter" for each in study["elements"])
    assert quietbus.solve(study)["verdict.status"] == "passes"


def test_a_resonating_bank_is_found_and_cured(shared_app):
    """Roughly, by hand: 26.7 MVA of transformer, 150 MVA and 6 MVA of motors give √(28.7/0.6) ≈ 7."""
    page = shared_app
    pick_example(page, "resonant-bank")
    expect(answer(page)).to_contain_text(
        re.compile(r"Fails.*TDD is 25.7\s%.*“capacitors” resonates at order 7.0")
    )
    scan = page.get_by_role("figure", name="Impedance seen at plant")
    expect(scan.locator(".chart-plot text", has_text="7.0")).to_have_count(1)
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
    assert tdd[1:3] == [f"{resonating['assessment.tdd_pct']:.2f}", f"Passes{cured['assessment.tdd_pct']:.2f}"]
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
