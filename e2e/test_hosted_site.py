"""The site on a static host: what it downloads, how it fails and recovers, offline use and new releases."""

import dataclasses
import json
import re
import shutil

import pytest
from playwright.sync_api import expect

from builder import archives
from builder import site as site_builder
from builder.server import Server
from e2e import problem
from e2e.driver import BOOT_PATIENCE_MS, fragment, indices, wait_ready

UPDATE_NOTICE = "A new version of Quietbus is ready"


@pytest.fixture
def host(dist, tmp_path):
    """A server with a copy of the site, which a test may change or stop."""
    shutil.copytree(dist, tmp_path / "site", ignore=shutil.ignore_patterns(site_builder.SINGLE_FILE))
    with Server(tmp_path / "site", prefix="/tools/quietbus/") as server:
        yield server


@pytest.fixture
def visitor(new_profile):
    return new_profile(service_workers="allow")


def visit_until_stored(profile, url):
    page = profile.new_page()
    page.goto(url)
    wait_ready(page)
    page.wait_for_function("() => navigator.serviceWorker.controller", timeout=BOOT_PATIENCE_MS)
    return page


def assets_of(folder):
    html = (folder / "index.html").read_text(encoding="utf-8")
    release = json.loads(re.search(r'id="quietbus-release">(.*?)</script>', html)[1])
    return {name: (folder / asset["path"]).read_bytes() for name, asset in release["assets"].items()}


def next_release(folder):
    """The files of a release that differs in its page and in one asset that is loaded on demand."""
    assets = assets_of(folder)
    assets["licences"] = archives.gzipped(b"Notices of the next release")
    page = site_builder.bundle()
    page = dataclasses.replace(page, script=page.script + ";window.isNextRelease = true;")
    return site_builder.assemble(page, assets, single_file=False)


def look_for_an_update(page):
    """Asks as the browser does now and then. Gives the state in which the new service worker ends."""
    return page.evaluate(
        """async () => {
            const registration = await navigator.serviceWorker.ready;
            await registration.update();
            const worker = registration.installing ?? registration.waiting;
            while (worker?.state === "installing") await new Promise((go) => { worker.onstatechange = go; });
            return worker?.state ?? "redundant";
        }"""
    )


def assert_notices_say(page, text):
    page.get_by_role("button", name="Licence notices").click()
    expect(page.get_by_role("dialog")).to_contain_text(text)
    page.keyboard.press("Escape")


def test_the_first_result_takes_at_most_10_mb_and_no_scipy(page, host):
    page.goto(host.url)
    wait_ready(page)
    names = [path.removeprefix(host.prefix) or "index.html" for path in host.requests]
    assert sum((host.folder / name).stat().st_size for name in names) <= 10_000_000
    assert not [name for name in names if name.startswith(("assets/scipy.", "assets/files."))]


def test_a_failed_start_says_what_failed_and_can_be_retried(profile, page, host):
    profile.allow_errors("404")
    numpy = next(host.folder.glob("assets/numpy.*"))
    intact = numpy.read_bytes()
    numpy.unlink()
    page.goto(host.url + fragment(problem.study()))
    expect(page.locator("html")).to_have_attribute("data-engine", "failed")
    expect(page.get_by_text("Could not download numpy. The server answered 404.")).to_be_visible()

    numpy.write_bytes(intact[::-1])
    page.get_by_role("button", name="Retry").click()
    expect(page.get_by_text("The download of numpy arrived damaged.")).to_be_visible()

    numpy.write_bytes(intact)
    page.get_by_role("button", name="Retry").click()
    expect(page.locator("html")).to_have_attribute("data-engine", "ready", timeout=BOOT_PATIENCE_MS)
    problem.assert_solved(indices(page))


@pytest.mark.parametrize(
    ("cause", "remedy"),
    [("Unknown opcode 0xfd", "Try again, or use a current"), ("Out of memory", "Close other tabs")],
)
def test_a_failed_start_gives_its_cause_and_blames_memory_only_if_that_is_it(
    profile, page, host, cause, remedy
):
    built = site_builder.bundle()
    failing = f"WebAssembly.compile = async () => {{ throw new Error({cause!r}) }};{built.worker}"
    files = site_builder.assemble(
        dataclasses.replace(built, worker=failing), assets_of(host.folder), single_file=False
    )
    site_builder.publish(host.folder, files)
    profile.allow_errors(cause)
    page.goto(host.url)
    expect(page.get_by_text(f"Python could not start: {cause}. {remedy}")).to_be_visible()


def test_a_server_whose_policy_forbids_the_worker_is_named_as_the_cause(profile, page, site):
    profile.allow_errors("Content Security Policy")
    policy = {"Content-Type": "text/html", "Content-Security-Policy": "worker-src 'self'"}
    page.route(site, lambda route: route.fulfill(response=route.fetch(), headers=policy))
    page.goto(site)
    expect(page.get_by_text("refused to run a worker. A security policy")).to_be_visible()


def test_a_browser_without_webassembly_is_told_so(page, site):
    page.add_init_script("delete window.WebAssembly")
    page.goto(site)
    expect(page.get_by_text("This browser has no WebAssembly")).to_be_visible()
    expect(page.locator("html")).to_have_attribute("data-engine", "failed")


def test_work_goes_on_after_the_worker_crashes_even_with_no_server(page, host):
    page.goto(host.url + fragment(problem.study()))
    [worker] = wait_ready(page).workers
    host.stop()
    with worker.expect_event("close"):
        worker.evaluate("void setTimeout(() => postMessage({ kind: 'crashed', error: 'no memory' }), 100)")
    problem.assert_solved(indices(page))
    problem.assert_optimised(problem.optimise(page))


@pytest.mark.parametrize("form", ["site", "copy"])
def test_the_policy_stops_other_scripts_and_other_hosts(profile, page, site, single_file, tmp_path, form):
    profile.allow_errors("Content Security Policy")
    page.goto(site if form == "site" else single_file.as_uri())
    page.evaluate(
        "document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }))"
    )
    assert page.evaluate("window.ran") is None
    with Server(tmp_path) as other:
        fetched = "(url) => fetch(url, { mode: 'no-cors' }).then(() => true, () => false)"
        assert not page.evaluate(fetched, other.url)
        assert not other.requests


def test_after_one_visit_it_works_with_the_server_stopped_and_can_be_installed(visitor, host):
    page = visit_until_stored(visitor, host.url)
    faults = visitor.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    # A test's profile counts as a private window, where nothing can be installed.
    assert {fault["errorId"] for fault in faults["installabilityErrors"]} <= {"in-incognito"}

    host.stop()
    page.close()
    page = visitor.new_page()
    page.goto(host.url + fragment(problem.study(method="sqp")))
    problem.assert_solved(indices(wait_ready(page)))
    problem.assert_optimised(problem.optimise(page))
    with page.expect_download() as download:
        page.get_by_role("button", name="Save offline copy").click()
    assert download.value.path().stat().st_size > sum(map(len, assets_of(host.folder).values()))


def test_a_new_release_waits_to_be_asked_for_and_never_mixes_with_the_old(visitor, host):
    staying = visit_until_stored(visitor, host.url)
    staying.evaluate("window.neverReloaded = true")
    files = next_release(host.folder)

    # A release whose upload is not complete is not taken.
    notices = next(name for name in files if name.startswith("assets/licences."))
    visitor.allow_errors("404|integrity")
    site_builder.publish(host.folder, {name: data for name, data in files.items() if name != notices})
    assert look_for_an_update(staying) == "redundant"
    expect(staying.get_by_text(UPDATE_NOTICE)).to_be_hidden()

    site_builder.publish(host.folder, files)
    assert look_for_an_update(staying) == "installed"
    expect(staying.get_by_text(UPDATE_NOTICE)).to_be_visible()
    host.stop()

    updating = visit_until_stored(visitor, host.url + fragment(problem.study()))
    assert not updating.evaluate("window.isNextRelease")
    with updating.expect_event("load"):
        updating.get_by_role("button", name="Reload and update").click()
    problem.assert_solved(indices(wait_ready(updating)))
    assert updating.evaluate("window.isNextRelease")
    assert_notices_say(updating, "Notices of the next release")

    assert staying.evaluate("window.neverReloaded")
    assert_notices_say(staying, "NumPy Developers")

    staying.close()
    updating.reload()
    wait_ready(updating)
    # `wait_for_function` would take a promise for a yes.
    tidied = "() => { caches.keys().then((all) => { window.kept = all.length }); return window.kept === 1 }"
    updating.wait_for_function(tidied)
