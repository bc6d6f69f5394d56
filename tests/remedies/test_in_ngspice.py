"""One plant of the table in docs/validation.md, with the remedy whose result depends most on the drives."""

import pytest

from tests.found_in_ngspice import compliant_options


def test_a_filter_that_find_calls_compliant_is_compliant_in_ngspice_at_its_worst_corner():
    (option,) = compliant_options(3, remedies=["tuned_filter"])
    assert option.ngspice_pct < 100
    assert option.ngspice_pct == pytest.approx(option.claimed_pct, abs=0.5)
