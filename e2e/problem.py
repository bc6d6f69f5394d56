"""One paper's problem, which every form of the product must solve and optimise alike."""

import csv
import json

import pytest
from playwright.sync_api import expect

from builder.common import ROOT
from e2e.driver import BOOT_PATIENCE_MS, indices, settle
from quietbus._indices.headline import value_at
from quietbus._study.check import checked
from quietbus._verdict.solve import solve

EXAMPLES = ROOT / "core/quietbus/_examples"
NAME = "balci-sakar-1-fhl"


def study(*, method="auto", **changes):
    """The paper's plant and design problem, without the paper's filter."""
    paper = json.loads((EXAMPLES / f"{NAME}.json").read_text(encoding="utf-8"))
    elements = [element for element in paper["elements"] if element["type"] != "filter"]
    return {**paper, "elements": elements, "design": {**paper["design"], "method": method}, **changes}


def assert_solved(shown):
    """The indices on screen are those of the core run natively."""
    native = solve(checked(study()))
    numbers = {path: value for path, value in shown.items() if isinstance(value, float)}
    assert len(numbers) >= 3
    assert numbers == pytest.approx({path: value_at(native, path) for path in numbers}, rel=1e-9, abs=1e-9)


def assert_optimised(shown):
    """The objective on screen is within 0.05 % of the best known."""
    with (EXAMPLES / "optima.csv").open(encoding="utf-8") as file:
        best = next(float(row["best_known"]) for row in csv.DictReader(file) if row["case"] == NAME)
    assert shown[study()["design"]["minimise"]] == pytest.approx(best, rel=5e-4)


def optimise(page):
    """Presses Optimise in a tab that has nothing to undo yet, and gives the indices that follow."""
    undo = page.get_by_role("button", name="Undo", exact=True)
    expect(undo).to_be_disabled()
    page.get_by_role("button", name="Optimise", exact=True).click()
    expect(undo).to_be_enabled(timeout=BOOT_PATIENCE_MS)
    settle(page)
    return indices(page)
