"""The bill of materials in the page: its ratings, its CSV, the specification, and the price list."""

import csv
import math
import re

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations
from e2e.filter_step import button, example, open_tab

PRICES = "Item;Part no.;Voltage (V);kvar;Price (EUR)\nCapacitor;=CAP-50;480;50;312,50\nCable tie;T1;;;0,10\n"


def with_a_six_step_bank():
    study = example("resonant-bank")
    del study["design"]
    rating = {"capacitor_kvar": 300, "rated_kv": 0.48, "detuning_pct": 7, "steps": 6, "connection": "delta"}
    bank = {"type": "filter", "id": "bank", "bus": "plant", "topology": "single_tuned", **rating}
    study["elements"] = [*(element for element in study["elements"] if element["type"] != "capacitor"), bank]
    return {**study, "project": {"client": "Acme <b>Water</b>"}}


def downloaded_rows(page, name):
    with page.expect_download() as download:
        button(page, name).click()
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_first_screen_of_a_laptop_has_the_bill_its_picture_and_the_next_action(shared_app):
    page = shared_app
    page.set_viewport_size({"width": 1366, "height": 768})
    open_tab(page, with_a_six_step_bank(), "Bill of materials")
    expect(page.locator(".bill .heading")).to_contain_text("Detuned 7 %, 189 Hz")
    for shown in (".bill", ".bill-summary .results", ".bill-summary .primary"):
        expect(page.locator(shown)).to_be_in_viewport(ratio=1)
    for item, quantity in {"capacitor": 6, "reactor": 6, "contactor": 6, "fuse": 18, "controller": 1}.items():
        expect(page.locator(f'[data-item="{item}"] .quantity')).to_have_text(str(quantity))

    button(page, "Reactor").click()
    expect(page.locator('[data-rating="current_5_a"]')).to_contain_text("1 of 6 steps")
    assert axe_violations(page) == []


def test_the_csv_has_the_reactor_that_a_hand_calculation_gives(shared_app):
    open_tab(shared_app, with_a_six_step_bank(), "Bill of materials")
    (l_mh,) = (float(row[4]) for row in downloaded_rows(shared_app, "Bill as CSV") if "Inductance" in row)
    assert l_mh == pytest.approx(1000 * 0.07 * 480**2 / 50e3 / (2 * math.pi * 50), abs=5e-4)


def test_the_specification_prints_alone_on_one_page_without_prices(shared_app):
    page = shared_app
    open_tab(page, with_a_six_step_bank(), "Bill of materials")
    button(page, "Specification for suppliers").click()
    assert axe_violations(page) == []
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1
    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    page.emulate_media(media="screen")
    page.keyboard.press("Escape")
    assert printed.startswith("Purchase specification")
    assert "Acme <b>Water</b>" in printed
    assert "USD" not in printed
    expect(page.locator("#specification-paper")).to_have_count(0)


def test_a_price_list_prices_the_bill_and_a_bad_one_changes_nothing(shared_app):
    page = shared_app
    open_tab(page, with_a_six_step_bank(), "Bill of materials")
    page.get_by_text("Prices and catalogue").click()

    def load(text):
        file = {"name": "ours.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label("Price list file").set_input_files(file)

    load(PRICES)
    expect(page.locator(".price-list")).to_contain_text("Took 1 part, in EUR. Left out line 3")
    capacitor = page.locator('[data-item="capacitor"]')
    expect(capacitor).to_contain_text("=CAP-50")
    expect(capacitor.locator(".total")).to_have_text("1875")
    assert ["capacitor", "'=CAP-50", "", "312.5"] in [
        r[:4] for r in downloaded_rows(page, "Price list as CSV")
    ]

    load(PRICES.replace("312,50", "cheap"))
    expect(page.locator(".price-list").get_by_role("alert")).to_contain_text("line 2")
    expect(capacitor.locator(".total")).to_have_text("1875")
