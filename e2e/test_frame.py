"""What surrounds every step: Back and Forward, the focus, Undo across a reload, units, and help on terms."""

import json
import re

import pytest
from playwright.sync_api import expect

from e2e.driver import fragment, open_study, settle, wait_ready
from e2e.editing import assert_shows, button, editor, field, file_menu, go, plant, saved, set_drives
from tests.studies import released


@pytest.fixture
def app(shared_app):
    open_study(shared_app, plant(310))
    return shared_app


def expect_step(page, name):
    expect(page.locator("[aria-current=step]")).to_contain_text(name)


def test_back_and_forward_move_between_steps_and_never_reopen_the_link_over_an_edit(app):
    set_drives(app, 120)
    go(app, "Report")
    for move, name in ((app.go_back, "Plant"), (app.go_back, "Verdict"), (app.go_forward, "Plant")):
        move()
        expect_step(app, name)
        assert "#" not in app.url
    assert saved(app) == plant(120)


def test_back_returns_to_an_earlier_link(app):
    app.evaluate("(hash) => { location.hash = hash }", fragment(plant(55)))
    expect(app.locator("html")).to_have_attribute("data-results", "drawn")
    expect(field(editor(app, "drives"), "Power, kW")).to_have_value("55")
    app.go_back()
    app.go_back()
    expect(field(editor(app, "drives"), "Power, kW")).to_have_value("310")


def test_undo_and_redo_survive_a_reload(app):
    set_drives(app, 120)
    field(app, "capacitors in service").uncheck()
    button(app, "Undo").click()
    app.reload()
    wait_ready(app)
    expect_step(app, "Plant")
    button(app, "Redo").click()
    expect(field(app, "capacitors in service")).not_to_be_checked()
    expect(button(app, "Redo")).to_be_focused()
    button(app, "Undo").click()
    button(app, "Undo").click()
    assert_shows(app, plant(310))


def test_the_focus_stays_near_a_control_that_goes(app):
    go(app, "Plant")
    button(app, "Scenarios").click()
    button(app, "Add a scenario").click()
    button(app, "Remove Scenario 1").press("Enter")
    expect(app.locator("main :focus")).to_contain_text("Add a scenario")
    button(app, "Equipment").click()
    field(editor(app, "drives"), "Power, kW").focus()
    app.go_back()
    expect(app.locator("main")).to_be_focused()


def test_viewed_links_never_push_out_an_edited_study(app):
    entries = {
        f"quietbus.1.recent.old{n}": json.dumps({"saved": n + 1, "study": plant(n + 1, title=f"Mine {n}")})
        for n in range(40)
    }
    app.evaluate("(entries) => { localStorage.clear(); Object.assign(localStorage, entries) }", entries)
    for n in range(12):
        open_study(app, plant(500 + n, title=f"Theirs {n}"))
    file_menu(app, "Recent studies…")
    expect(app.get_by_role("dialog").get_by_role("row", name="Mine")).to_have_count(40)
    expect(app.get_by_role("dialog").get_by_role("row", name="only viewed")).to_have_count(10)
    app.keyboard.press("Escape")
    set_drives(app, 1)
    file_menu(app, "Recent studies…")
    expect(app.get_by_role("row", name="Theirs 11")).not_to_contain_text("only viewed")
    app.keyboard.press("Escape")


def test_a_field_takes_a_unit_and_shows_what_it_comes_to(app):
    set_drives(app, "600 hp")
    expect(app.locator(".part-editor")).to_contain_text("= 447.42 kW")
    assert saved(app) == plant(447.42)


def test_a_message_names_the_part_and_the_label(app):
    set_drives(app, "480 V")
    answer = app.get_by_role("region", name="The answer")
    expect(answer).to_contain_text('drives, Power ("480 V"): V is a voltage, not an active power.')
    open_study(app, released("resonant-bank"))
    button(editor(app, "drives"), "Own spectrum").click()
    field(app, "Power factor").fill("")
    expect(answer).to_contain_text("drives, Power factor: A spectrum in % needs its fundamental.")
    expect(answer).to_contain_text("Give both “Power” and “Power factor”.")
    button(app, "Undo").click()
    button(app, "Scenarios").click()
    button(app, "Add a scenario").click()
    field(app, "Name").fill("Weak grid")
    field(app, "Changed values: add a value").select_option(label="Fault level")
    field(app, "utility: Fault level").fill("-1")
    expect(answer).to_contain_text("Weak grid, utility, Fault level (-1): Fault level must be above 0.")
    button(app, "Standard").click()
    field(app, "Standard").select_option(label="Your own limits")
    settle(app)
    expect(app.locator(".finding")).to_contain_text("No limit is given")
    expect(app.locator("#app")).not_to_contain_text(re.compile(r"[a-z]_[a-z]|elements\."))
