"""Every view, on a desktop in the light and on a phone in the dark."""

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, open_study, settle
from e2e.editing import button, editor, example, field, go

LOOKS = [(1440, "light"), (390, "dark")]


def tour(page):
    """Goes through the page, naming each view when it is on screen."""
    study = example("drive-plant-bank", assessment={"standard": "ieee519-2022", "pcc": "pcc"})
    study["elements"][0]["assumed"] = ["x_r"]
    open_study(page, study)
    for step in ("Verdict", "Filter", "Report", "Measure", "Plant"):
        go(page, step)
        if step == "Report":
            page.locator("main .report").wait_for()
        yield step
    for section in ("Standard", "Scenarios (1)", "Project"):
        button(page, section).click()
        yield section
    button(page, "Equipment").click()
    for opener in ("New", "Add a part or bus", "File"):
        button(page, opener).click()
        yield opener
        page.keyboard.press("Escape")
        expect(button(page, opener)).to_be_focused()
    field(editor(page, "utility"), "Fault level, MVA").fill("-1")
    settle(page)
    yield "a wrong field"


@pytest.mark.parametrize(("width", "scheme"), LOOKS)
def test_axe_finds_nothing_serious_and_nothing_sticks_out(shared_app, width, scheme):
    shared_app.set_viewport_size({"width": width, "height": 850})
    shared_app.emulate_media(color_scheme=scheme)
    faults = []
    for name in tour(shared_app):
        faults += [f"{name}: {violation}" for violation in axe_violations(shared_app)]
        if shared_app.evaluate("document.documentElement.scrollWidth") > width:
            faults.append(f"{name} is wider than the screen")
    assert not faults, "\n".join(faults)

    shared_app.evaluate("scrollTo(0, document.body.scrollHeight)")
    expect(shared_app.get_by_role("region", name="The answer")).to_be_in_viewport(ratio=1)
