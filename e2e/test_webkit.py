"""In WebKit, Safari's engine, the site and the saved copy each solve, then optimise with scipy."""

import json

import pytest

from e2e import problem, webkit
from e2e.driver import fragment
from tests.programs import needed

INDICES = (
    "[...document.querySelectorAll('[data-index]')].map(({ dataset }) => [dataset.index, dataset.value])"
)
OPTIMISE = "[...document.querySelectorAll('button')].find((one) => one.textContent.trim() === 'Optimise')"


def indices(window):
    return {path: json.loads(text or "null") for path, text in window.evaluate(INDICES)}


@pytest.mark.parametrize("form", ["site", "copy"])
def test_it_solves_and_optimises(site, single_file, tmp_path, form):
    with webkit.window(needed("webkit2gtk-driver"), needed("xvfb"), tmp_path) as window:
        window.goto(
            (site if form == "site" else single_file.as_uri()) + fragment(problem.study(method="sqp"))
        )
        window.wait_for("html:not([data-engine=loading])")
        state = window.evaluate("document.documentElement.dataset.engine")
        assert state == "ready", window.evaluate("document.body.innerText")[:2000]
        problem.assert_solved(indices(window))
        window.evaluate(f"{OPTIMISE}.click()")
        window.wait_for("html:not([data-results=pending]) button[aria-label=Undo][aria-disabled=false]")
        problem.assert_optimised(indices(window))
