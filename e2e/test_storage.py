"""Work survives a slow start, a reload and a second tab. Most of this needs no Python, which is held back."""

import json
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from e2e.driver import wait_ready
from e2e.editing import assert_shows, button, editor, field, file_menu, plant, set_drives

HOLD = """const fetchNow = fetch, held = new Promise((go) => { window.letGo = go });
window.fetch = (...request) => held.then(() => fetchNow(...request));"""
FORBID = """for (const name of ["localStorage", "sessionStorage"]) {
    Object.defineProperty(window, name, { get() { throw new DOMException("Denied", "SecurityError") } });
}"""
FILL = """() => {
    for (let size = 1 << 22, count = 0; size >= 1; ) {
        try { localStorage.setItem(`other${count++}`, "x".repeat(size)) } catch { size >>= 1 }
    }
}"""


@pytest.fixture
def tab(profile, site):
    profile.context.add_init_script(HOLD)

    def opened():
        page = profile.new_page()
        page.goto(site)
        return page

    return opened


def expect_drives(page, kw):
    expect(field(editor(page, "drives"), "Power, kW")).to_have_value(str(kw))


def test_the_opening_results_show_at_once_and_an_edit_during_the_start_is_kept(tab):
    page = tab()
    expect(page.locator("[data-index]").first).to_be_visible()
    expect(page.get_by_role("progressbar", name="Starting the calculator")).to_be_visible()
    set_drives(page, 150)
    expect(page.locator("[data-index]")).to_have_count(0)
    expect(page.locator("html")).to_have_attribute("data-engine", "loading")
    page.evaluate("letGo()")
    assert_shows(wait_ready(page), plant(150))


def test_two_tabs_keep_their_own_work_through_reloads(tab):
    first = tab()
    set_drives(first, 111)
    second = tab()
    expect_drives(second, 111)
    set_drives(second, 222)
    set_drives(first, "1,234")
    for page, kw in ((first, "1,234"), (second, 222)):
        page.reload()
        expect_drives(page, kw)
        page.close()

    third = tab()
    expect_drives(third, 222)
    file_menu(third, "Recent studies…")
    third.get_by_role("dialog").locator("button.link").nth(1).click()
    expect_drives(third, "1,234")


def test_storage_of_version_1_is_read_and_damaged_entries_are_passed_over(tab, profile):
    entries = {
        "quietbus.1.recent.a": json.dumps({"saved": 1, "study": plant(77)}),
        "quietbus.1.recent.b": '{"saved": 2, "stu',
        "quietbus.1.recent.c": json.dumps({"saved": 3, "study": {"buses": [None], "elements": 4}}),
        "quietbus.1.recent.d": "null",
    }
    profile.context.add_init_script(f"if (location.host) Object.assign(localStorage, {json.dumps(entries)})")
    expect_drives(tab(), 77)


def test_what_the_release_stored_opens_with_its_results(profile, site):
    frozen = json.loads(
        (Path(__file__).parents[1] / "tests/frozen/study-v1.json").read_text(encoding="utf-8")
    )
    recent = json.dumps({"saved": 1, "study": plant(77, version=1, title="Last year")})
    tab = json.dumps({"page": urlsplit(site).path, "step": "verdict", "study": frozen})
    profile.context.add_init_script(
        f"""if (location.host) {{
            localStorage["quietbus.1.recent.a"] = {json.dumps(recent)};
            sessionStorage["quietbus.1.tab"] = {json.dumps(tab)};
        }}"""
    )
    page = profile.new_page()
    page.goto(site)
    assert_shows(wait_ready(page), frozen)
    expect(page.locator("[aria-current=step]")).to_contain_text("Verdict")
    file_menu(page, "Recent studies…")
    button(page, "Last year").click()
    assert_shows(page, plant(77))


def test_forbidden_storage_warns_and_still_keeps_work_within_the_tab(tab, profile):
    profile.context.add_init_script(FORBID)
    page = tab()
    set_drives(page, 90)
    expect(page.get_by_role("alert")).to_contain_text("forbids storage")
    field(page, "Examples").select_option("two-substations")
    file_menu(page, "Recent studies…")
    button(page, plant()["title"]).click()
    expect_drives(page, 90)


def test_full_storage_warns_until_there_is_room(tab):
    page = tab()
    page.evaluate(FILL)
    set_drives(page, 91)
    expect(page.get_by_role("alert")).to_contain_text("storage is full")
    page.evaluate("localStorage.clear()")
    set_drives(page, 92)
    expect(page.get_by_role("alert")).to_have_count(0)
    expect_drives(tab(), 92)
