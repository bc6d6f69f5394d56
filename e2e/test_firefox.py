"""A smoke test in Firefox: the site and the saved copy each solve, then optimise with scipy."""

import json

import pytest

from builder.common import WEB, run
from builder.environment import node
from e2e import problem
from e2e.driver import fragment
from tests.programs import needed


@pytest.mark.parametrize("form", ["site", "copy"])
def test_it_solves_and_optimises(site, single_file, form):
    url = (site if form == "site" else single_file.as_uri()) + fragment(problem.study(method="sqp"))
    seen = json.loads(run("drive Firefox", node(), WEB / "tools/firefox.mjs", needed("firefox-esr"), url))
    problem.assert_solved(seen["before"])
    problem.assert_optimised(seen["after"])
    assert not seen["errors"]
