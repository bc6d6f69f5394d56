"""What the Filter step's tests share."""

import csv
import json

from playwright.sync_api import expect

from builder.common import ROOT
from e2e.driver import open_study, settle
from tests.studies import released

EXAMPLES = ROOT / "core/quietbus/_examples"

_WITHHOLD_ANSWER = """(name) => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (request, ...rest) {
        if (request.name === name) {
            Worker.prototype.postMessage = post;
            const hear = this.onmessage;
            const isAnswer = ({ id, json }) => id === request.id && json.startsWith('{"value"');
            this.onmessage = (event) => isAnswer(event.data) || hear(event);
        }
        post.call(this, request, ...rest);
    };
}"""


def example(name):
    """The opening plant keeps its fixed spectrum here, which makes a search quick."""
    if name == "resonant-bank":
        return released(name)
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def unfiltered(name):
    """An example without its filter, so that only a search can put one in."""
    study = example(name)
    study["elements"] = [element for element in study["elements"] if element["type"] != "filter"]
    return study


def optimum(name):
    """The index and the best known value of a paper's problem."""
    with (EXAMPLES / "optima.csv").open(encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file) if row["case"] == name)
    return row["index"], float(row["best_known"])


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def open_tab(page, study, tab):
    open_study(page, study)
    button(page, "Filter").click()
    button(page, tab).click()


def keep_running(page, job):
    """The page hears the next such job's progress but not its end, so no machine is too fast for the test."""
    page.evaluate(_WITHHOLD_ANSWER, job)


def finish(page, name):
    """Waits for the task that the button of this name has started."""
    expect(button(page, name)).to_be_enabled(timeout=120_000)
    settle(page)


def run(page, name):
    button(page, name).click()
    finish(page, name)


def expect_change(page, index, old):
    """Waits until an index is shown with another value than `old`, and gives that."""
    shown = page.locator(f'[data-index="{index}"]').first
    expect(shown).not_to_have_attribute("data-value", old)
    settle(page)
    return shown.get_attribute("data-value")


def value_text(page, index):
    return page.locator(f'[data-index="{index}"]').first.get_attribute("data-value")
