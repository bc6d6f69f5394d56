"""The benchmark's runner keeps the manual's page on speed."""

import importlib

import pytest

from builder.bench import runner
from builder.bench.runner import Row
from builder.common import BuildError


@pytest.mark.parametrize("group", runner.USUAL + runner.SWEEPS)
def test_a_group_imports_and_has_its_place_on_the_page(group):
    assert callable(importlib.import_module(f"builder.bench.{group}").rows)
    assert "\nnew table\n" in runner.filled(runner.PAGE.read_text("utf-8"), group, "new table")


def test_only_the_named_table_is_replaced():
    page = "<!-- bench: a -->\nold\n<!-- end -->\ntext\n<!-- bench: b -->\nkept\n<!-- end -->"
    assert runner.filled(page, "a", "new") == page.replace("old", "new")
    with pytest.raises(BuildError, match="no place for c"):
        runner.filled(page, "c", "new")


def test_a_table_without_baselines_has_no_column_for_them():
    assert runner.table([Row("Start", "1 s")]) == "| What | Measured |\n| --- | --- |\n| Start | 1 s |"
    assert runner.table([Row("Start", "1 s", "2 s")]).endswith("| Start | 1 s | 2 s |")
