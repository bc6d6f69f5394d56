"""Find in the page: the options side by side, restricting them, Cancel, and the way to the bill."""

import re

from playwright.sync_api import expect

from e2e.driver import axe_violations
from e2e.filter_step import button, finish, keep_running, open_tab, run
from tests.remedy_checks import motors, plant, spectrum

LAPTOP = {"width": 1366, "height": 768}


def best(page):
    return page.get_by_role("list", name="The best options").locator(".option")


def resonating():
    return plant(motors(), spectrum(), {"type": "capacitor", "id": "pfc", "kvar": 520})


def test_three_options_are_on_the_first_screen_and_one_goes_to_its_bill(shared_app):
    page = shared_app
    page.set_viewport_size(LAPTOP)
    open_tab(page, resonating(), "Recommendation")
    run(page, "Find a filter")
    expect(best(page)).to_have_count(3)
    expect(best(page).first).to_contain_text("recommended")
    for option in best(page).all():
        expect(option.get_by_role("button")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("heading", name="Assumptions")).to_be_in_viewport()
    expect(page.get_by_role("heading", name="No new filter")).to_be_hidden()
    page.get_by_text("Tried, and failing").click()
    expect(page.locator(".option").filter(has_text="No new filter")).to_contain_text("Fails")
    assert axe_violations(page) == []

    best(page).first.get_by_role("button", name="Use this option").click()
    expect(page.locator(".verdict-bar")).to_have_class(re.compile(r"\bpasses\b"))
    button(page, "See the bill").click()
    expect(page.locator(".bill").first).to_contain_text("µF")

    button(page, "Recommendation").click()
    expect(best(page)).to_have_count(3)
    page.get_by_text("Prices", exact=False).filter(has=page.locator(".tag")).click()
    page.get_by_label(re.compile("^Reactors")).fill("600")
    expect(page.locator(".find")).to_contain_text("Out of date")
    expect(best(page)).to_have_count(0)


def test_cancel_keeps_what_was_found(shared_app):
    page = shared_app
    open_tab(page, plant(motors(), spectrum(), finder={"remedies": ["detuned_bank"]}), "Recommendation")
    keep_running(page, "find.find")
    button(page, "Find a filter").press("Enter")
    expect(best(page).first).to_be_visible(timeout=60_000)
    expect(button(page, "Cancel")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator(".find").get_by_role("status")).to_contain_text("Stopped early")
    expect(best(page).first).to_contain_text("best so far")
    expect(button(page, "Find a filter")).to_be_focused()


def test_a_remedy_that_does_not_apply_is_refused_with_those_that_do(shared_app):
    page = shared_app
    open_tab(page, resonating(), "Recommendation")
    button(page, "Line reactors").click()
    run(page, "Find a filter")
    expect(page.locator(".find").get_by_role("alert")).to_contain_text("the plant has no drive")


def test_after_the_quick_start_a_six_step_bank_and_its_bill_take_four_actions(app):
    page = app
    button(page, "New").click()
    page.get_by_role("dialog").locator("button[type=submit]").click()

    button(page, "7 %").click()
    page.get_by_label("Steps of a detuned bank").select_option(label="6")
    finish(page, "Find a filter")
    bank = best(page).filter(has_text="7 %, 189 Hz").filter(has_text="in 6 steps")
    bank.get_by_role("button", name="Use this option").click()
    button(page, "See the bill").click()

    expect(page.locator(".verdict-bar")).to_contain_text(re.compile("Marginal.*meets IEEE 519-2022"))
    expect(page.locator(".verdict-bar")).to_have_class(re.compile(r"\bwarning\b"))
    for item in ("Capacitor", "Reactor", "Contactor", "Fuse", "Discharge resistor", "Controller"):
        expect(page.locator(".bill").first).to_contain_text(item, timeout=60_000)
