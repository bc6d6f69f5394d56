"""The papers' printed figures, and the same figures from an independent solver."""

from functools import cache

import pytest

import quietbus
from quietbus._api.study import view
from quietbus._examples import printed_figures

ROWS = [row for row in printed_figures() if row["case"].startswith(("balci", "aleem"))]


@cache
def results_of(case):
    return quietbus.solve(f"example:{case}")


def test_all_rows_are_there():
    assert len(ROWS) == 185


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['case']}:{row['index']}")
def test_figure(row):
    ours = results_of(row["case"])[row["index"]]
    assert ours == pytest.approx(float(row["printed"]), rel=float(row["tolerance_pct"]) / 100)
    assert ours == pytest.approx(float(row["recomputed"]), rel=1e-5)


def test_bill_multiplier_of_the_2016_paper():
    assert results_of("aleem-2016-bare")["buses.load.bill_multiplier"] == pytest.approx(1.276, abs=5e-4)


def test_only_an_unedited_example_claims_the_printed_figures():
    study = quietbus.load("example:balci-sakar-1-fhl")
    published = view(study)["published"]
    assert [figure["agrees"] for figure in published["figures"]] == [True] * 5
    assert "balci-sakar-1-thdi" in published["siblings"]
    assert view(quietbus.edit(study, {"elements.filter.xl_ohm": 0.86}))["published"] is None
