"""Whether the workers grow during a long sitting with a paper's plant."""

from collections.abc import Iterator

import quietbus
from builder.bench.runner import Bench, Row

EXAMPLE = "example:balci-sakar-1-fhl"
EDITS, SEARCHES = 1000, 20
WARM_UP_SHARE = 0.2

# Each edit is a study not seen before. Every other search needs scipy, and so the second worker.
_WORK = """async ({ study, first, edits, searches }) => {
    const source = study.elements.find((element) => element.type === "source");
    const { x_ohm } = source;
    for (let edit = 1; edit <= edits; edit++) {
        source.x_ohm = x_ohm * (1 + (first + edit) / 1e4);
        await engine.call("study.view", { study });
        const due = (edit * searches) / edits;
        if (!Number.isInteger(due)) continue;
        await engine.run("design.optimise", { study, method: due % 2 ? "grid" : "sqp" }, () => {}).result;
    }
}"""
_MEMORY = """
import gc, pyodide_js
gc.collect()
result = [pyodide_js._module.HEAPU8.length, len(gc.get_objects())]
"""


def rows(bench: Bench) -> Iterator[Row]:
    def after(first: int, edits: int, searches: int) -> tuple[float, int]:
        work = {"study": quietbus.load(EXAMPLE), "first": first, "edits": edits, "searches": searches}
        bench.engine.evaluate(_WORK, work)
        workers = [bench.python(_MEMORY), bench.python("import scipy" + _MEMORY)]
        return sum(heap for heap, _ in workers) / 1e6, sum(objects for _, objects in workers)

    warm_mb, warm_objects = after(0, round(EDITS * WARM_UP_SHARE), round(SEARCHES * WARM_UP_SHARE))
    end_mb, end_objects = after(EDITS, EDITS, SEARCHES)
    yield Row(
        f"WebAssembly memory of both workers after {EDITS:,} edits and {SEARCHES} searches",
        f"{end_mb:.0f} MB; {end_objects:,} Python objects tracked",
        f"after warm-up: {warm_mb:.0f} MB; {warm_objects:,}",
    )
