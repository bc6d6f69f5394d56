"""The page's engine on the real runtime, with Python written for the occasion (builder/probe.py)."""

import pytest

from builder import probe, site
from builder.server import Server
from e2e import problem
from e2e.driver import Profile, wait_ready
from quietbus._indices.headline import value_at
from quietbus._study.check import checked
from quietbus._verdict.solve import solve

CHUNKS_TEXT = "importChunk().then((chunk) => chunk.text)"
ENDLESS = """
import itertools
result = ({"fraction": 0, "stage": "Counting", "best": n} for n in itertools.count(1))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("probe")
    probe.build(folder, single_file=True)
    return folder


@pytest.fixture(scope="module")
def engine(browser, folder):
    with Server(folder) as server, Profile(browser) as profile:
        page = profile.new_page()
        page.goto(server.url)
        page.evaluate("() => { window.python = (source) => engine.call('probe.execute', { source }) }")
        yield wait_ready(page)


def python(page, source):
    return page.evaluate("(source) => python(source)", source)


def test_calls_get_through_during_a_job_and_cancel_keeps_its_best(engine):
    answer, outcome = engine.evaluate(
        """async (source) => {
            let job;
            await new Promise((reported) => { job = engine.run("probe.iterate", { source }, reported); });
            const answer = await python("result = 6 * 7");
            job.cancel();
            return [answer, await job.result];
        }""",
        ENDLESS,
    )
    assert answer == 42
    assert not outcome["done"] and outcome["best"] >= 1
    assert python(engine, "from quietbus import _worker; result = len(_worker._jobs)") == 0


def test_files_arrive_as_bytes_and_the_readers_load_when_asked_for(engine):
    source = "import openpyxl, comtrade; result = {name: list(data) for name, data in files.items()}"
    received = engine.evaluate(
        """(source) => engine.call("probe.execute", { source },
            { "blob.csv": new Blob(["µ"]), "buffer.dat": new Uint8Array([0, 255]).buffer })""",
        source,
    )
    assert received == {"blob.csv": list("µ".encode()), "buffer.dat": [0, 255]}


def test_scipy_loads_in_a_worker_of_its_own(engine):
    source = """
from scipy.optimize import differential_evolution, minimize
bowl = lambda x: (x[0] - 2) ** 2
evolved = differential_evolution(bowl, [(0, 5)], rng=1, polish=False)
result = [minimize(bowl, [0.0], method="SLSQP").x[0], evolved.x[0]]
"""
    assert python(engine, source) == pytest.approx([2, 2], abs=1e-4)
    assert python(engine, "import sys; result = 'scipy' in sys.modules") is False


def test_the_cores_own_evolution_runs_on_what_is_left_of_scipy(engine):
    study = problem.study(method="evolution")
    design = engine.evaluate("(study) => engine.run('design.optimise', { study }, () => {}).result", study)
    results = solve(checked(design["value"]["study"]))
    objective = study["design"]["minimise"]
    problem.assert_optimised({objective: value_at(results, objective)})


@pytest.mark.parametrize(("cores", "worker"), [(1, "calls"), (2, "searches")])
def test_a_long_job_has_a_worker_of_its_own_where_there_is_a_core_for_it(engine, cores, worker):
    reported = engine.evaluate(
        """async ([value, source]) => {
            Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true });
            const stages = [];
            const note = ({ stage }) => stages.push(stage);
            await engine.run("probe.iterate", { source }, note, { long: true }).result;
            return stages;
        }""",
        [cores, "import js; result = iter([{'fraction': 0, 'stage': js.name, 'best': None}])"],
    )
    assert reported == [worker]


def test_bad_input_arrives_as_findings(engine):
    source = "from quietbus._errors import *; raise InputError(Finding('kv', 'Too low.', 'Raise it.'))"
    findings = engine.evaluate("(source) => python(source).catch((fault) => fault.findings)", source)
    assert [(finding["field"], finding["remedy"]) for finding in findings] == [("kv", "Raise it.")]


def test_a_worker_that_dies_in_silence_is_replaced_and_asked_again(engine):
    python(engine, "import js, sys; sys.mark = True; js.close()")
    assert python(engine, "import sys; result = hasattr(sys, 'mark')") is False


def test_a_request_that_kills_every_worker_is_given_up_with_a_message(engine):
    source = """import js; js.postMessage(js.JSON.parse('{"kind": "crashed", "error": "no memory"}'))"""
    message = engine.evaluate("(source) => python(source).catch((fault) => fault.message)", source)
    assert message.startswith("The calculation stopped: no memory.")
    assert python(engine, "result = 1") == 1


def test_a_chunk_is_downloaded_on_first_use_and_again_after_a_failure(profile, page, folder):
    profile.allow_errors("ERR_FAILED")
    with Server(folder) as server:
        page.goto(server.url)
        assert not [path for path in server.requests if "chunk" in path]
        page.route("**/chunk-*", lambda route: route.abort(), times=1)
        message = page.evaluate("importChunk().catch((error) => error.message)")
        assert message.startswith("Could not download a part of the page.")
        assert page.evaluate(CHUNKS_TEXT) == "</script><!-- µ"


def test_a_chunk_loads_offline_after_one_visit(new_profile, folder):
    page = new_profile(service_workers="allow").new_page()
    with Server(folder) as server:
        page.goto(server.url)
        page.evaluate("navigator.serviceWorker.register('service-worker.js').then(() => {})")
        page.wait_for_function("() => navigator.serviceWorker.controller")
    assert page.evaluate(CHUNKS_TEXT) == "</script><!-- µ"


def test_a_chunk_loads_in_the_saved_copy(page, folder):
    page.goto((folder / site.SINGLE_FILE).as_uri())
    assert page.evaluate(CHUNKS_TEXT) == "</script><!-- µ"
