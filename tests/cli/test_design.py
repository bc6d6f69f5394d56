"""`quietbus design`."""

import json
import sys

import pytest

import quietbus
from quietbus._cli import design as command
from quietbus._cli import main
from quietbus._optimise import steps
from tests.design_problems import broken_limits

PAPER = "example:balci-sakar-1-fhl"


def test_json_has_the_study_and_its_results_and_the_file_has_the_study(capsys, tmp_path):
    assert main(["design", PAPER, "--json", "--method", "grid", "-o", str(tmp_path / "new.json")]) == 0
    printed = capsys.readouterr()
    found = json.loads(printed.out)
    assert printed.err == ""
    assert (found["feasible"], found["method"]) == (True, "grid")
    assert quietbus.load(tmp_path / "new.json") == found["study"]
    assert found["results"]["elements"] == quietbus.solve(found["study"])["elements"]
    assert found["results"]["elements"]["transformer"]["f_hl"] == pytest.approx(2.75545, rel=5e-4)


def test_an_infeasible_problem_exits_with_1_and_says_what_would_have_to_move(capsys, tmp_path):
    study = quietbus.load(PAPER)
    study["design"]["limits"][3]["max"] = 5
    study["design"]["tolerances"] = {"c_pct": [-1, 1]}
    quietbus.save(study, tmp_path / "study.json")
    assert main(["design", str(tmp_path / "study.json")]) == 1
    text = " ".join(capsys.readouterr().out.split())
    for words in ("No design was found", "Current THD at pcc ≤ 5 %: moving", "FAILS", "filter C −1 %", "µF"):
        assert words in text


def test_a_study_without_a_design_exits_with_2(capsys):
    assert main(["design", "example:balci-sakar-1-bare", "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "no design problem" in printed.err


def test_a_terminal_gets_a_bar_that_is_cleared(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["design", PAPER, "--json"]) == 0
    printed = capsys.readouterr()
    assert "% Solving the plant" in printed.err
    assert printed.err.split("\r")[-2].isspace()
    assert json.loads(printed.out)["feasible"]


def test_ctrl_c_keeps_the_best_so_far_and_verifies_it(capsys, monkeypatch):
    def interrupt(progress):
        if progress and progress.best and progress.best.feasible:
            raise KeyboardInterrupt

    monkeypatch.setattr(steps, "REPORT_EVERY_S", -1)
    monkeypatch.setattr(command, "_show", interrupt)
    assert main(["design", PAPER, "--json"]) == 0
    printed = capsys.readouterr()
    found = json.loads(printed.out)
    assert "Interrupted" in printed.err
    assert found["method"] == "interrupted"
    assert broken_limits(found["study"]) == []
    assert found["objective"]["value"] > 2.76
