"""The built site in Chromium. A test fails if its page logs an error or asks anything of another host.

The tests run on the site in $QUIETBUS_DIST as it is. Without that they make a quick build of their own.
"""

import os
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from builder import programs
from builder import site as site_builder
from builder.server import Server
from e2e.driver import PATIENCE_MS, Profile, wait_ready
from tests.programs import missing

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def dist(tmp_path_factory):
    if built := os.environ.get("QUIETBUS_DIST"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("dist")
    site_builder.build(folder, quick=True)
    return folder


@pytest.fixture(scope="session")
def single_file(dist, tmp_path_factory):
    """The saved copy as the build writes it, which a quick build does not."""
    if not (dist / site_builder.SINGLE_FILE).exists():
        dist = tmp_path_factory.mktemp("full")
        site_builder.build(dist)
    return dist / site_builder.SINGLE_FILE


@pytest.fixture(scope="session")
def site(dist):
    """The site's address, under a sub-path."""
    with Server(dist, prefix="/tools/quietbus/") as server:
        yield server.url


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not programs.has_chromium(playwright):
            missing("chromium")
        with programs.launch_chromium(playwright) as chromium:
            yield chromium


@pytest.fixture
def new_profile(browser):
    """Makes fresh browser profiles. Takes Playwright's context options, such as `viewport`."""
    with ExitStack() as profiles:
        yield lambda **options: profiles.enter_context(Profile(browser, **options))


@pytest.fixture
def profile(new_profile):
    return new_profile()


@pytest.fixture
def page(profile):
    """An empty tab in a fresh profile."""
    return profile.new_page()


@pytest.fixture
def app(page, site):
    """The site in a fresh profile, with its first live result on screen."""
    page.goto(site)
    return wait_ready(page)


@pytest.fixture(scope="module")
def _module_app(browser, site):
    with Profile(browser) as profile:
        page = profile.new_page()
        page.goto(site)
        yield profile, wait_ready(page)


@pytest.fixture
def shared_app(_module_app):
    """Like `app`, but Python starts once for the whole module. Begin each test with `open_study`."""
    profile, page = _module_app
    yield page
    profile.check()
