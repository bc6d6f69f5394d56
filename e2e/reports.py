"""The report as its reader gets it: on paper, and as a Word file."""

import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

from playwright.sync_api import expect

from e2e.editing import button, go

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


class WordFile(NamedTuple):
    text: str
    body: ElementTree.Element
    pictures: list[bytes]


def open_report(page):
    """Goes to the Report step, and gives its first page once the report is there."""
    go(page, "Report")
    front = page.get_by_role("main").get_by_role("region", name="Summary")
    expect(front).to_be_visible(timeout=90_000)
    return front


def printed(page, paper="A4"):
    """Prints to PDF. Gives the text that was on the paper, the link to the study, and the PDF."""
    page.evaluate(
        """() => addEventListener("beforeprint", () => {
            const paper = document.getElementById("paper");
            window.lastPrinted = { text: paper.textContent, link: paper.querySelector(".report-link")?.href };
        }, { once: true })"""
    )
    pdf = page.pdf(format=paper)
    return {**page.evaluate("window.lastPrinted"), "pdf": pdf}


def word_file(page):
    """Saves the report for Word. Every XML part of the file must be well formed."""
    with page.expect_download(timeout=90_000) as download:
        button(page, "Save for Word").click()
    assert download.value.suggested_filename.endswith(".docx")
    with zipfile.ZipFile(download.value.path()) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    trees = {name: ElementTree.fromstring(parts[name]) for name in parts if name.endswith((".xml", ".rels"))}
    body = trees["word/document.xml"]
    text = "\n".join("".join(run.text or "" for run in line.iter(f"{W}t")) for line in body.iter(f"{W}p"))
    return WordFile(text, body, [data for name, data in parts.items() if name.endswith(".png")])
