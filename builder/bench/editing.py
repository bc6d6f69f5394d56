"""From an edit in the page to redrawn results."""

from collections.abc import Iterator
from statistics import median

from playwright.sync_api import Page

from builder.bench._plants import drive_plant
from builder.bench.runner import Bench, Row
from e2e.driver import open_study, settle
from quietbus._fields.shapes import Study

_WARM_UP = 5
# Ends when the frame after the first chart's redrawing is painted: all charts in sight are drawn together.
_SLIDE = """(slider, steps) => new Promise((drawn) => {
    const watcher = new MutationObserver(() => {
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => drawn(performance.now() - start)));
    });
    watcher.observe(document.querySelector(".chart-plot"), { childList: true });
    const start = performance.now();
    slider.stepUp(steps);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""

# Milliseconds until new results are painted, until the complete verdict is, and of the longest pause.
_TYPE = """async (input, text) => {
    const html = document.documentElement;
    const shown = () => document.querySelector("[data-index^='buses.'][data-value]")?.dataset.value;
    const painted = (holds) => new Promise((done) => {
        const watcher = new MutationObserver(() => {
            if (!holds()) return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now())));
        });
        watcher.observe(html, { subtree: true, childList: true, attributes: true });
    });
    let longest = 0, last = performance.now();
    const pulse = setInterval(() => {
        longest = Math.max(longest, performance.now() - last);
        last = performance.now();
    });
    const before = shown();
    const hasChanged = () => shown() && shown() !== before;
    const ends = [painted(hasChanged), painted(() => html.dataset.results === "drawn" && hasChanged())];
    const start = performance.now();
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    const times = (await Promise.all(ends)).map((end) => end - start);
    clearInterval(pulse);
    return [...times, longest];
}"""


def _slider(page: Page) -> Row:
    # Tall enough that every chart is in sight, and so drawn at once.
    page.set_viewport_size({"width": 1440, "height": 2000})
    page.get_by_label("Examples").select_option("aleem-2016-thdi")
    settle(page)
    page.get_by_role("button", name="Filter", exact=True).click()
    page.get_by_role("button", name="Adjust", exact=True).click()
    slider = page.get_by_role("slider").first
    times: list[float] = [slider.evaluate(_SLIDE, 1) for _ in range(_WARM_UP + 21)]
    charts = page.locator(".chart-plot > svg").count()
    what = f"A slider's step to {charts} redrawn charts, on a plant of fixed spectra"
    return Row(what, f"{median(times[_WARM_UP:]):.0f} ms")


def _typed(page: Page, what: str, study: Study, edits: int) -> Row:
    """Changes the motors' power, which moves every drive's operating point. The first two edits warm up."""
    open_study(page, dict(study))
    page.get_by_role("navigation", name="Steps").get_by_role("button", name="Plant", exact=True).click()
    page.locator(".part-list").get_by_role("button", name="motors", exact=True).click()
    field = page.get_by_role("region", name="Editor").get_by_label("Power, kW", exact=True)
    times = [field.evaluate(_TYPE, str(790 - 10 * edit)) for edit in range(2 + edits)]
    first_ms, full_ms, pauses_ms = zip(*times[2:], strict=True)
    return Row(
        what,
        f"as written in {median(first_ms):,.0f} ms, the full verdict in {median(full_ms):,.0f} ms; "
        f"longest pause of the page {max(pauses_ms):.0f} ms",
    )


def rows(bench: Bench) -> Iterator[Row]:
    with bench.app() as page:
        yield _typed(page, "3 different drives and a 6-step bank", drive_plant(3), 9)
        yield _typed(
            page, "The same with a background at its worst angles", drive_plant(3, background=True), 5
        )
        yield _typed(page, "30 different drives and a 6-step bank", drive_plant(30), 3)
        yield _slider(page)
