"""A plant to edit, and the moves that the tests of the page's frame share."""

import json
from pathlib import Path

import pytest

import quietbus
from e2e.driver import indices, settle
from quietbus._api.study import view
from quietbus._indices.headline import value_at
from quietbus._study.migrate import migrated

THD = "buses.plant.thd_v_pct"


def example(name="resonant-bank", **changes):
    path = Path(quietbus.__file__).parent / "_examples" / f"{name}.json"
    return {**migrated(json.loads(path.read_text(encoding="utf-8"))), **changes}


def element(study, name):
    return next(item for item in study["elements"] if item["id"] == name)


def plant(drives_kw=300, **changes):
    study = example(**changes)
    element(study, "drives")["kw"] = drives_kw
    return study


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def field(scope, label):
    return scope.get_by_label(label, exact=True)


def go(page, step):
    button(page.get_by_role("navigation", name="Steps"), step).click()


def unfold(page, title):
    """Opens one of the Verdict step's details."""
    page.locator(".details > details").filter(has=page.locator("> summary", has_text=title)).evaluate(
        "(fold) => { fold.open = true; }"
    )


def editor(page, name):
    """Opens a part from the list, and gives its form."""
    go(page, "Plant")
    button(page.locator(".part-list"), name).click()
    return page.get_by_role("region", name="Editor")


def set_drives(page, kw):
    field(editor(page, "drives"), "Power, kW").fill(str(kw))


def file_menu(page, item):
    button(page, "File").click()
    button(page, item).click()


def saved(page):
    """The open study, by way of its file."""
    settle(page)
    with page.expect_download() as download:
        page.keyboard.press("Control+s")
    return json.loads(Path(download.value.path()).read_text(encoding="utf-8"))


def assert_shows(page, study):
    """Every figure on the page is what the core gives natively for this study."""

    settle(page)
    shown, results = indices(page), view(study)["results"]
    assert len(shown) >= 5
    for path, value in shown.items():
        native = value_at(results, path)
        assert value == (native if native is None else pytest.approx(native, rel=1e-6, abs=1e-9)), path
