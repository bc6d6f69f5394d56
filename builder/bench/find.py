"""Find with every remedy, from the click to the options on screen."""

from collections.abc import Iterator

import quietbus
from builder.bench._plants import drive_plant
from builder.bench.runner import Bench, Row
from e2e.driver import open_study
from quietbus._study.start import started

# Seconds until an option that complies is painted, or null; and until the search has ended.
_FIND = """async (button) => {
    const painted = (holds) => new Promise((done) => {
        const watcher = new MutationObserver(() => {
            if (!holds()) return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
        });
        watcher.observe(document.body, { subtree: true, childList: true, attributes: true });
    });
    const has = (selector) => document.querySelector(`.find ${selector}`) !== null;
    let first = null;
    painted(() => has("[aria-label='The best options'] .option")).then((seconds) => (first = seconds));
    const ended = painted(() => has("[role=status] *") && has(".comparison"));
    const start = performance.now();
    button.click();
    const all = await ended;
    return [first, all];
}"""
# As long as a person takes to read the tab, during which the page starts its second worker.
_READING_MS = 3000


def rows(bench: Bench) -> Iterator[Row]:
    plants = {
        "The quick start's plant: one transformer, motors and drives": started({}, "iec"),
        "3 different drives and a 6-step bank": drive_plant(3),
        "The opening example: a resonating bank, and a background at its worst angles": quietbus.load(
            "example:resonant-bank"
        ),
    }
    for what, study in plants.items():
        with bench.app() as page:
            open_study(page, dict(study))
            for name in ("Filter", "Recommendation"):
                page.get_by_role("button", name=name, exact=True).click()
            page.wait_for_timeout(_READING_MS)
            button = page.locator(".find").get_by_role("button", name="Find a filter", exact=True)
            first_s, all_s = button.evaluate(_FIND)
        first = f"the first compliant option in {first_s:.1f} s" if first_s else "no compliant option"
        yield Row(what, f"{first}, all in {all_s:.1f} s")
