"""Studies coming in and going out: links, files, examples and the quick start."""

import json
import random
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from e2e.driver import fragment, indices, open_study, settle, wait_ready
from e2e.editing import assert_shows, button, element, example, field, file_menu, go, plant, saved, set_drives

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
# Notes every figure that is ever drawn, from before the page's own script.
WATCH = """window.seen = new Set();
new MutationObserver(() => {
    for (const { dataset } of document.querySelectorAll("[data-index]")) {
        seen.add(`${dataset.index}=${dataset.value}`);
    }
}).observe(document, { subtree: true, childList: true, attributes: true });"""


@pytest.fixture
def app(shared_app):
    open_study(shared_app, plant(310))
    return shared_app


@pytest.fixture(scope="module")
def link():
    return fragment(plant(123))


def test_a_link_gives_identical_numbers_in_a_fresh_profile_and_no_others_on_the_way(app, new_profile):
    set_drives(app, 275)
    settle(app)
    go(app, "Verdict")
    button(app, "Copy link").click()
    expect(app.get_by_text("Link copied")).to_be_visible()
    address = app.evaluate("navigator.clipboard.readText()")

    other = new_profile().new_page()
    other.add_init_script(WATCH)
    other.goto(address)
    shown = indices(wait_ready(other))
    assert shown == indices(app)
    assert_shows(other, plant(275))
    seen = [pair.split("=") for pair in other.evaluate("[...seen]")]
    assert seen
    assert all(json.loads(value) == shown[path] for path, value in seen)

    set_drives(other, 280)
    other.reload()
    assert_shows(wait_ready(other), plant(280))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda link: link[:-40], "cut short"),
        (lambda link: link[:5] + ("A" if link[5] != "A" else "B") + link[6:], "damaged"),
        (lambda link: link.replace("#q1.", "#q2."), "newer version"),
        (lambda link: "#chapter-2", "holds no study"),
    ],
)
def test_a_bad_link_says_so_and_shows_no_numbers(app, link, spoil, message):
    app.evaluate("(hash) => { location.hash = hash }", spoil(link))
    expect(app.get_by_role("alert")).to_contain_text(message)
    expect(app.locator(".value")).to_have_count(0)
    expect(button(app, "Copy link")).to_be_disabled()
    button(app, "Go on without it").click()
    assert_shows(app, plant(310))
    assert "#" not in app.url


def test_any_link_can_be_pasted_into_the_box(app, link):
    file_menu(app, "Paste a link…")
    box = app.get_by_role("dialog").get_by_role("textbox")
    box.fill(link[:100])
    button(app, "Open the link").click()
    expect(app.get_by_role("alert")).to_contain_text("cut short")
    box.fill(f" https://elsewhere.example/quietbus/{link[:70]}\n{link[70:]}")
    button(app, "Open the link").click()
    expect(app.get_by_role("dialog")).to_have_count(0)
    assert_shows(app, plant(123))


def test_a_long_link_comes_with_a_warning_and_the_file(app):
    study = plant(project={"notes": random.Random(1).randbytes(1500).hex()})
    open_study(app, study)
    button(app, "Copy link").click()
    expect(app.get_by_role("dialog")).to_contain_text("mail programs may cut")
    with app.expect_download() as download:
        button(app, "Download the study file").click()
    assert json.loads(Path(download.value.path()).read_text(encoding="utf-8")) == study
    app.keyboard.press("Escape")


def test_a_refused_clipboard_leaves_the_link_to_copy_by_hand(app, site):
    app.evaluate("() => { navigator.clipboard.writeText = () => Promise.reject(new Error('refused')) }")
    button(app, "Copy link").click()
    expect(field(app, "Link")).to_have_value(re.compile(re.escape(f"{site}#q1.")))
    app.evaluate("delete navigator.clipboard.writeText")
    app.keyboard.press("Escape")


def test_a_file_opens_by_button_and_by_drop_and_saves_unchanged(app):
    with app.expect_file_chooser() as chooser:
        file_menu(app, "Open a file…")
    data = json.dumps(plant(111), indent=1).replace("\n", "\r\n").encode("utf-16")
    chooser.value.set_files({"name": "first.json", "mimeType": "application/json", "buffer": data})
    expect(app.get_by_text("Opened first.json")).to_be_visible()
    assert saved(app) == plant(111)

    app.evaluate(DROP, ["second.txt", json.dumps(plant(222))])
    expect(app.get_by_text("Opened second.txt")).to_be_visible()
    assert_shows(app, plant(222))

    app.evaluate(DROP, ["broken.json", '{"format": '])
    expect(app.get_by_role("dialog")).to_contain_text("could not be opened")
    app.keyboard.press("Escape")
    assert_shows(app, plant(222))


def test_a_file_with_a_misspelt_key_opens_to_be_mended(app):
    study = plant()
    element(study, "drives")["colour"] = "red"
    app.evaluate(DROP, ["odd.json", json.dumps(study)])
    app.get_by_role("list", name="What to correct").get_by_role("button").first.click()
    expect(app.locator(".value")).to_have_count(0)
    button(app, "Remove colour").click()
    assert_shows(app, plant())


def test_an_example_does_not_destroy_unsaved_work(app):
    open_study(app, plant(title="Saw mill"))
    set_drives(app, 333)
    field(app, "Examples").select_option("aleem-2016-bare")
    assert_shows(app, example("aleem-2016-bare"))
    file_menu(app, "Recent studies…")
    button(app, "Saw mill").click()
    assert saved(app) == plant(333, title="Saw mill")


def test_optimise_is_one_step_to_undo_and_the_fixed_buttons_are_on_every_step(app):
    study = example("aleem-2016-thdi")
    study["elements"].remove(element(study, "filter"))
    open_study(app, study)
    for step in ("Verdict", "Filter", "Report", "Measure", "Plant"):
        go(app, step)
        for name in ("Optimise", "Copy link", "Save offline copy"):
            expect(app.get_by_role("button", name=name)).to_be_in_viewport()
    button(app, "Optimise").click()
    expect(button(app, "Passive filter filter")).to_be_visible()
    optimised = saved(app)
    assert_shows(app, optimised)
    button(app, "Undo").click()
    assert saved(app) == study
    button(app, "Redo").click()
    assert saved(app) == optimised


def test_the_study_exports_to_opendss(app):
    with app.expect_download() as download:
        file_menu(app, "Export to OpenDSS")
    assert "new circuit." in Path(download.value.path()).read_text(encoding="utf-8").lower()
    app.keyboard.press("Escape")


def test_the_quick_start_catches_volts_typed_as_kv_and_leads_to_a_verdict(app):
    button(app, "New").click()
    dialog = app.get_by_role("dialog")
    expect(dialog.locator("input, select")).to_have_count(17)
    voltage = field(dialog, "Plant voltage, kV")
    voltage.fill("400")
    voltage.press("Enter")
    expect(voltage).to_have_accessible_description(re.compile("0.4 for 400 V"))
    voltage.fill("0,69")
    voltage.press("Enter")
    expect(app.get_by_role("region", name="The answer")).to_contain_text("IEEE 519-2022")
    expect(app.get_by_role("heading", level=1)).to_have_text("Filter: 1600 kVA plant")
    assert saved(app)["buses"][1]["kv"] == 0.69
