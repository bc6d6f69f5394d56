"""The report: on screen, on paper and as a Word file."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from e2e.driver import indices, open_study, settle, wait_ready
from e2e.editing import button, editor, example, field, go, saved
from e2e.reports import W, open_report, printed, word_file
from e2e.studies import divider, filtered_plant
from quietbus import link
from tests.plants import random_plant
from tests.programs import needed

# Between the margins, in CSS pixels: A4's width and Letter's height, the lesser of each.
PAPER = {"width": 672, "height": 927}
MARKUP = {"title": 'Works </script><b>2"\\', "project": {"client": "<i>Water</i> & Co", "revision": "B"}}
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 30"><circle cx="15" cy="15" r="14"/></svg>'


def pages_of(pdf):
    command = [needed("poppler-utils"), "-layout", "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True)
    return [" ".join(page.split()) for page in text.stdout.decode().split("\f")[:-1]]


def choose_logo(page, content, name="logo.svg"):
    field(page, "Logo").set_input_files({"name": name, "mimeType": "image/svg+xml", "buffer": content})


@pytest.mark.parametrize(("step", "paper", "width_pt"), [("Plant", "A4", 595), ("Report", "Letter", 612)])
def test_any_step_prints_the_whole_report_with_the_plant_as_it_is_first(shared_app, step, paper, width_pt):
    page = shared_app
    open_study(page, filtered_plant() | MARKUP)
    go(page, step)
    # A headless browser has no print dialog, so the test notes the call and prints to PDF.
    page.evaluate("() => { window.print = () => { document.body.dataset.printed = 'yes'; }; }")
    if step == "Report":
        choose_logo(page, LOGO)
        expect(page.get_by_role("img", name="Logo", exact=True)).to_be_visible()
        page.evaluate("delete document.body.dataset.printed")
        button(page, "Print or save as PDF").click()
    else:
        page.keyboard.press("Control+p")
    expect(page.locator("body")).to_have_attribute("data-printed", "yes")
    report = printed(page, paper)
    first, second, *_ = pages = pages_of(report["pdf"])
    story = [
        MARKUP["title"],
        "<i>Water</i> & Co",
        "As it is, the plant fails IEEE 519-2022",
        "What to install",
        "Purchase cost",
        "With this installed, the plant meets IEEE 519-2022",
        "Checked by",
    ]
    assert [first.index(words) for words in story] == sorted(first.index(words) for words in story)
    assert second.startswith("Contents")
    for number, text in enumerate(pages, 1):
        assert f"{MARKUP['title']} · Revision B Page {number} of {len(pages)}" in text
    for expected in (
        "Fault level: 200\u00a0MVA",
        "Fault level of utility = 100\u00a0MVA",
        "No demand current is given",
        "Harmonic current at pcc. State: Weak grid",
        "The plant is balanced",
    ):
        assert expected in report["text"]
    assert re.search(r"with Quietbus \d+\.\d+", report["text"])
    assert "#q1" not in report["text"]
    assert float(re.search(rb"/MediaBox \[0 0 ([\d.]+)", report["pdf"])[1]) == pytest.approx(
        width_pt, abs=1.5
    )
    expect(page.locator("#paper")).to_be_empty()


def test_the_word_file_has_the_pages_words_tables_and_figures(shared_app):
    page = shared_app
    project = MARKUP["project"] | {"notes": "One line\nand a \x0b control character"}
    open_study(page, filtered_plant() | MARKUP | {"project": project})
    open_report(page)
    choose_logo(page, LOGO)
    report = page.locator("main .report")
    expect(report.get_by_role("img", name="Logo")).to_be_visible()
    word = word_file(page)

    cells = [
        "".join(run.text or "" for run in cell.iter(f"{W}t"))
        for table in word.body.iter(f"{W}tbl")
        if table.find(f".//{W}tblHeader") is not None
        for cell in table.iter(f"{W}tc")
    ]
    assert cells == report.locator("th, td").all_text_contents()
    for words in report.locator(
        "h2, h3, h4, li, dd, caption, figcaption, .report-statement p"
    ).all_text_contents():
        assert words.strip() in word.text
    assert "and a \ufffd control character" in word.text
    for label, shown in (("Table", "caption"), ("Figure", "figcaption")):
        numbers = re.findall(rf"^{label} (\d+)\. ", word.text, re.MULTILINE)
        assert numbers == [str(number + 1) for number in range(report.locator(shown).count())]
    assert len(list(word.body.iter(f"{W}drawing"))) == report.locator("figure").count() + 1
    assert all(picture.startswith(b"\x89PNG") for picture in word.pictures)
    # A blank picture of a figure's size would pack into far less.
    assert sorted(map(len, word.pictures))[1] > 10_000


def test_a_logo_is_kept_small_in_the_file_and_stays_out_of_the_link(shared_app):
    page = shared_app
    open_study(page, divider())
    open_report(page)
    choose_logo(page, b"no picture", "minutes.svg")
    expect(page.get_by_text("“minutes.svg” cannot be read as a picture")).to_be_visible()
    noise = b'<filter id="f"><feTurbulence baseFrequency="2"/></filter>'
    noise += b'<rect width="90" height="30" filter="url(#f)"/>'
    choose_logo(page, LOGO.replace(b"<circle", noise + b"<circle"))
    expect(page.get_by_role("img", name="Logo", exact=True)).to_be_visible()
    study = saved(page)
    assert re.fullmatch(r"data:image/(png|jpeg);base64,[\w+/=]{100,20000}", study["project"]["logo"])
    assert len(link(study)) < len(link(divider())) + 30


def test_a_filter_entered_by_hand_is_to_be_bought_until_it_is_ticked_as_installed(shared_app):
    page = shared_app
    study = filtered_plant()
    del study["design"]
    open_study(page, study)
    front = open_report(page)
    expect(front).to_contain_text("As it is, the plant fails")
    for name in ("filter1", "filter2", "filter3"):
        page.get_by_role("group", name="Already installed?").get_by_label(name).check()
    expect(front).to_contain_text("As it is, the plant meets")
    expect(front).to_contain_text("Nothing needs to be installed")
    expect(page.get_by_role("main")).not_to_contain_text("Bill of materials")


def test_the_first_page_says_when_drift_breaks_a_limit_that_holds_at_nominal_values(shared_app):
    study = filtered_plant()
    open_study(shared_app, study)
    go(shared_app, "Verdict")
    nominal = indices(shared_app)["scenarios.0.assessment.tdd_pct"], indices(shared_app)["assessment.tdd_pct"]
    study["design"]["limits"] = [{"index": "assessment.tdd_pct", "max": 1.001 * max(nominal)}]
    open_study(shared_app, study)
    expect(open_report(shared_app)).to_contain_text(
        re.compile("nominal values only.*the filters break 1 limit")
    )


def test_the_printed_link_reopens_the_study(shared_app, page):
    open_study(shared_app, filtered_plant())
    go(shared_app, "Verdict")
    shown = indices(shared_app)
    open_report(shared_app)
    page.goto(printed(shared_app)["link"])
    assert indices(wait_ready(page)) == shown


@pytest.mark.parametrize(
    "study", [filtered_plant(), random_plant(5, buses=12, standard="ieee519-2022")], ids=["small", "large"]
)
def test_paper_has_no_control_and_nothing_that_must_be_cut(shared_app, study):
    page = shared_app
    open_study(page, study)
    open_report(page)
    screen = page.viewport_size
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    try:
        expect(page.locator("#paper figure svg").first).to_be_visible()
        controls = page.locator("button, input, select, textarea, summary").filter(visible=True).count()
        width = page.evaluate("document.documentElement.scrollWidth")
        heights = page.locator("#paper :is(figure, tr, .report-front)").evaluate_all(
            "(all) => all.map((piece) => piece.getBoundingClientRect().height)"
        )
        spilt = page.locator("#paper :is(th, td)").evaluate_all(
            "(all) => all.filter((cell) => cell.scrollWidth > cell.clientWidth + 1).map((c) => c.textContent)"
        )
    finally:
        page.emulate_media(media="screen")
        page.emulate_media(media="null")
        page.set_viewport_size(screen)
    assert controls == 0
    assert width <= PAPER["width"]
    assert max(heights) <= PAPER["height"]
    assert spilt == []


def test_stale_results_are_not_printed(shared_app):
    page = shared_app
    open_study(page, example("resonant-bank"))
    open_report(page)
    field(editor(page, "transformer"), "Rating, kVA").fill("-5")
    settle(page)
    text = printed(page)["text"]
    assert "There is no report to print" in text
    assert "Rating" in text
    assert "IEEE" not in text
    go(page, "Report")
    expect(page.get_by_role("button", name="Print")).to_be_disabled()
    expect(button(page, "Save for Word")).to_be_disabled()
