"""The manual's examples run, its links lead somewhere, and its tables are those of the core."""

import json
import re
import shlex

import pytest

import quietbus
from builder import reference
from builder.common import ROOT
from quietbus._cli import main
from tests.meter_files import DRIVE, MAINS, stamps, table

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def each(language, wanted=lambda block: True):
    return [
        pytest.param(block, id=f"{page.name}-{k}")
        for page in PAGES
        for k, block in enumerate(blocks(page, language))
        if wanted(block)
    ]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """With the two measurements that the manual names: a week's log under each name."""
    monkeypatch.chdir(tmp_path)
    columns = {
        **{f"I1 h{order} [A]": rms for order, (rms, _) in DRIVE.items()},
        **{f"U1 h{order} [V]": rms for order, (rms, _) in MAINS.items()},
    }
    week = table([["Time", *columns], *([stamp, *columns.values()] for stamp in stamps(1008))])
    for name in ("survey.csv", "week.csv"):
        (tmp_path / name).write_text(week)


@pytest.mark.parametrize("block", each("python"))
def test_python_examples_run(block, capsys):
    exec(block, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("block", each("json", lambda block: '"format"' in block))
def test_study_examples_solve(block):
    assert quietbus.solve(json.loads(block))["verdict.sentence"]


@pytest.mark.parametrize("block", each("sh", lambda block: "quietbus " in block))
def test_commands_run(block, capsys):
    commands = [
        shlex.split(line, comments=True) for line in block.splitlines() if line.startswith("quietbus ")
    ]
    assert [main(command[1:]) for command in commands] == [0] * len(commands), capsys.readouterr().err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_tables_are_current():
    stale = [
        path.name for path, text in reference.pages().items() if path.read_text(encoding="utf-8") != text
    ]
    assert not stale, "Run python build.py docs."
