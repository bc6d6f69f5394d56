"""From a first visit, with nothing cached, to the first live result."""

from collections.abc import Iterator
from statistics import median

from builder import wheels
from builder.bench.runner import Bench, Row
from builder.common import PYODIDE, output_folder, read_tree, write_tree
from builder.site import SINGLE_FILE
from e2e.driver import Profile, wait_ready

VISITS = 5

# Times count from the start of navigation, to the end of the frame that shows the change.
_MARKS = """
const when = (selector) => new Promise((seen) => {
    const watcher = new MutationObserver(() => {
        if (!document.querySelector(selector)) return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => seen(performance.now() / 1000)));
    });
    watcher.observe(document, { subtree: true, childList: true, attributes: true });
});
window.marks = { shown: when("body:has(input) [data-index]"), ready: when("html[data-engine=ready]") };
"""
_STOCK_PAGE = """<!doctype html><html data-engine="loading"><link rel="icon" href="data:,"><script>
new Worker("worker.js", { type: "module" }).onmessage = () => {
    document.documentElement.dataset.engine = "ready";
};
</script>"""
_STOCK_WORKER = """import { loadPyodide } from "./pyodide.mjs";
(await loadPyodide({ packages: ["numpy"] })).runPython("import numpy");
postMessage("ready");
"""


def rows(bench: Bench) -> Iterator[Row]:
    stock_url = _serve_stock(bench)
    stock_s, shown_s, ready_s = [], [], []
    for _ in range(VISITS):
        with Profile(bench.browser) as profile:
            stock_s.append(_visit(profile, stock_url, "ready")[0])
        with Profile(bench.browser) as profile:
            ready, shown = _visit(profile, bench.url, "ready", "shown")
            ready_s.append(ready)
            shown_s.append(shown)
            asked = [url.removeprefix(bench.url) for url in profile.requests if url.startswith(bench.url)]

    ours, stock, shown = median(ready_s), median(stock_s), median(shown_s)
    yield Row(
        f"Cold start to the first live result (median of {VISITS})",
        f"{ours:.2f} s, {ours / stock:.2f} of the baseline",
        f"stock Pyodide loading and importing numpy: {stock:.2f} s",
    )
    yield Row("Form and the opening example's results visible", f"{shown:.2f} s")

    size = sum((output_folder() / (path or "index.html")).stat().st_size for path in asked)
    early = any(path.startswith(("assets/scipy.", "assets/files.")) for path in asked)
    yield Row(
        "Transferred before the first live result, from a host that compresses nothing",
        f"{size / 1e6:.2f} MB, {'with' if early else 'without'} scipy or the file readers",
    )
    size = (output_folder() / SINGLE_FILE).stat().st_size
    yield Row("The saved copy", f"{size / 1e6:.1f} MB")


def _serve_stock(bench: Bench) -> str:
    folder = bench.scratch_folder()
    files = {"index.html": _STOCK_PAGE.encode(), "worker.js": _STOCK_WORKER.encode()}
    write_tree(folder, {**read_tree(PYODIDE), **files, **wheels.fetch(["numpy"])})
    return bench.serve(folder)


def _visit(profile: Profile, url: str, *marks: str) -> list[float]:
    page = profile.new_page()
    page.add_init_script(_MARKS)
    page.goto(url)
    wait_ready(page)
    return [page.evaluate(f"marks.{mark}") for mark in marks]
