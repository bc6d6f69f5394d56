"""The single file, opened from file:// with the network off."""

import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect

from e2e import problem
from e2e.driver import fragment, indices, open_study, wait_ready
from e2e.editing import go
from e2e.reports import word_file
from quietbus import __version__

HOSTILE_TITLE = "</script><script>document.title = 'run'</script><!--<script> $& Süd"


def save_copy(page, path):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save offline copy").click()
    download.value.save_as(path)
    return path


def open_copy(profile, path, link=""):
    page = profile.new_page()
    page.goto(path.as_uri() + link)
    return page


def assert_asked_for_nothing(profile, path):
    assert [url for url in profile.requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


def test_renamed_and_moved_it_does_all_that_the_site_does(single_file, new_profile, tmp_path):
    assert single_file.stat().st_size <= 30_000_000
    moved = tmp_path / "Werk Süd" / "filter study (2).html"
    moved.parent.mkdir()
    shutil.copy(single_file, moved)
    profile = new_profile(offline=True)
    page = wait_ready(open_copy(profile, moved, fragment(problem.study(method="sqp"))))
    problem.assert_solved(indices(page))
    problem.assert_optimised(problem.optimise(page))

    expect(page.get_by_role("contentinfo")).to_contain_text(f"Quietbus {__version__}, saved copy")
    page.get_by_role("button", name="Licence notices").click()
    for name in (
        "Mozilla Public License",
        "Python Software Foundation",
        "NumPy Developers",
        "SciPy Developers",
        "OpenBLAS",
        "openpyxl",
        "comtrade",
        "preact",
        "docx",
        "@observablehq/plot",
    ):
        expect(page.get_by_role("dialog")).to_contain_text(name)
    page.keyboard.press("Escape")

    go(page, "Report")
    word = word_file(page)
    assert "As it is, the plant" in word.text
    assert len(word.pictures) >= 4

    book = openpyxl.Workbook()
    for row in [("Order", "Current (A)"), (1, 200), (5, 60), (7, 80)]:
        book.active.append(row)
    book.save(tmp_path / "spectrum.xlsx")
    page.get_by_label("Study file").set_input_files(tmp_path / "spectrum.xlsx")
    # THD = √(60² + 80²) / 200
    expect(page.get_by_role("main")).to_contain_text(re.compile(r"THD of this spectrum\s*50\.0"))
    assert_asked_for_nothing(profile, moved)


def test_a_copy_of_a_copy_opens_with_its_study_and_links_to_the_site(app, site, new_profile, tmp_path):
    open_study(app, problem.study(title="Saved from the site"))
    first = save_copy(app, tmp_path / "first.html")
    app.close()

    page = wait_ready(open_copy(new_profile(offline=True), first))
    expect(page.get_by_role("heading", level=1)).to_contain_text("Saved from the site")
    open_study(page, problem.study(title=HOSTILE_TITLE))
    second = save_copy(page, tmp_path / "second.html")
    page.close()
    assert abs(second.stat().st_size - first.stat().st_size) < 1000

    profile = new_profile(offline=True)
    page = wait_ready(open_copy(profile, second))
    expect(page.get_by_role("heading", level=1)).to_contain_text(HOSTILE_TITLE)
    problem.assert_solved(indices(page))
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("Link copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").startswith(f"{site}#")
    assert_asked_for_nothing(profile, second)


def cut_short(html):
    return html[: len(html) // 2]


def altered(html):
    at = html.index(b'id="quietbus-asset-numpy">') + 1000
    return html[:at] + b"AAAAAAAA" + html[at + 8 :]


@pytest.mark.parametrize("damage", [cut_short, altered])
def test_a_damaged_copy_says_so(single_file, new_profile, tmp_path, damage):
    path = tmp_path / "damaged.html"
    path.write_bytes(damage(single_file.read_bytes()))
    page = open_copy(new_profile(offline=True), path)
    expect(page.locator("html")).to_have_attribute("data-engine", "failed")
    expect(page.get_by_text("This saved copy is damaged or cut short")).to_be_visible()
