"""Charts: their values by pointer and keyboard, their tables, and their files."""

import csv
import io
import math
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from e2e.driver import open_study
from e2e.editing import unfold
from e2e.studies import divider, filtered_plant, rows

SVG = "{http://www.w3.org/2000/svg}"


def chart(page, name):
    """The first of that name: the first screen's, where it has one."""
    return page.get_by_role("figure", name=name).first


def saved(figure, kind):
    with figure.page.expect_download() as download:
        figure.get_by_role("button", name=kind).click()
    return download.value.path().read_text(encoding="utf-8-sig")


def csv_rows(figure):
    return list(csv.reader(io.StringIO(saved(figure, "CSV"))))


def test_values_follow_the_keyboard_and_the_pointer(shared_app):
    """By hand: 100 A and 20 A are 10 % and 2 % of the demand, against IEEE 519's 4 %."""
    open_study(shared_app, divider())
    spectrum = chart(shared_app, "Current spectrum")
    area, readout = spectrum.get_by_role("application"), spectrum.locator(".chart-readout")
    area.focus()
    expect(readout).to_have_text("Order 5Calculated 10.00 % of demandLimit 4.00 % of demand")
    area.press("ArrowRight")
    expect(readout).to_contain_text("Order 7Calculated 2.00 %")
    area.press("ArrowRight")
    expect(readout).to_contain_text("Order 7")
    area.press("Escape")
    expect(readout).to_be_empty()
    area.hover(position={"x": 60, "y": 100})
    expect(readout).to_contain_text("Order 5")
    expect(spectrum).to_contain_text("Over its limit")


def test_the_table_and_the_csv_hold_what_is_drawn(shared_app):
    """By hand: V_h = I_h · h · 0.02 Ω, which is 10 V and 2.8 V of 230.94 V."""
    open_study(shared_app, divider())
    unfold(shared_app, "Spectra")
    spectrum = chart(shared_app, "Voltage spectrum")
    spectrum.get_by_role("button", name="Table").click()
    assert rows(spectrum) == [["5", "4.33", "5.00"], ["7", "1.21", "5.00"]]
    heading, *body = csv_rows(spectrum)
    assert heading == ["Order", "Calculated (%)", "Limit (%)"]
    assert [float(row[1]) for row in body] == pytest.approx([v * math.sqrt(3) / 4 for v in (10, 2.8)])
    heights = spectrum.locator(".chart-plot rect").evaluate_all(
        "(bars) => bars.map((b) => b.getBBox().height)"
    )
    assert heights[0] / heights[1] == pytest.approx(10 / 2.8, rel=1e-4)


def test_the_scan_labels_a_resonance_where_it_is(shared_app):
    """By hand: √(0.5618 Ω / 0.02 Ω) = 5.3."""
    study = divider()
    study["elements"].append({"type": "capacitor", "id": "bank", "bus": "main", "xc_ohm": 0.5618})
    open_study(shared_app, study)
    scan = chart(shared_app, "Impedance seen at main")
    expect(scan.locator(".chart-plot text", has_text="5.3")).to_have_count(1)
    peaks = [float(row[0]) for row in csv_rows(scan) if row[-1] == "Parallel resonance"]
    assert peaks == pytest.approx([5.3], abs=1e-3)


def test_before_the_tolerance_band_and_each_circuit_are_drawn(shared_app):
    open_study(shared_app, filtered_plant())
    for title in ("Spectra", "Equipment"):
        unfold(shared_app, title)
    for name in ("Current spectrum at pcc", "Impedance seen at", "Current waveform"):
        expect(chart(shared_app, name)).to_contain_text("Before filters")
    expect(chart(shared_app, "Impedance seen at")).to_contain_text("Tolerance band")
    # By hand: Xc = 400²/100 000 Ω, XL = Xc/143, R = 2 · 12 · XL, at 50 Hz.
    expect(shared_app.get_by_role("img", name="filter3:")).to_have_accessible_name(
        "filter3: C 1989 µF in series with "
        "((L 0.03562 mH in series with C2 284\u202f489 µF) in parallel with R 0.2685 Ω)"
    )


def test_an_svg_stands_alone_and_is_light_in_the_dark_theme(shared_app):
    open_study(shared_app, filtered_plant())
    unfold(shared_app, "Spectra")
    shared_app.emulate_media(color_scheme="dark")
    text = saved(chart(shared_app, "Current spectrum at pcc"), "SVG")
    shared_app.emulate_media(color_scheme="light")
    root = ElementTree.fromstring(text)
    assert "var(" not in text
    assert root.find(f"{SVG}rect").get("fill") == "rgb(255, 255, 255)"
    assert {"Current spectrum at pcc", "Before filters", "Limit", "25"} <= set(root.itertext())


def test_users_text_stays_text_in_svg_and_csv(shared_app):
    bus, bank = "<script>alert(1)</script>", '=1+1,"x";@SUM(A1)'
    study = divider(bus=bus)
    study["elements"].append({"type": "capacitor", "id": bank, "bus": bus, "kvar": 50})
    open_study(shared_app, study)
    for title in ("Spectra", "Equipment"):
        unfold(shared_app, title)
    assert shared_app.locator("main script").count() == 0

    root = ElementTree.fromstring(saved(chart(shared_app, "Voltage spectrum"), "SVG"))
    assert root.find(f".//{SVG}script") is None
    assert f"Voltage spectrum at {bus}" in root.itertext()

    names = {row[0] for row in csv_rows(chart(shared_app, "Duty against limits"))[1:]}
    assert names == {"""'=1+1,"x";'@SUM(A1)"""}
