"""The core's side of the page's worker, natively."""

import json
import sys
from types import SimpleNamespace

import pytest

from quietbus import _worker
from quietbus._errors import Finding, InputError


@pytest.fixture
def offer(monkeypatch):
    """Makes a function callable as "trial.offered"."""

    def offer(function):
        module = SimpleNamespace(__all__=["offered"], offered=function, hidden=function)
        monkeypatch.setitem(sys.modules, "quietbus._api.trial", module)

    return offer


def call(args="{}", files=None, name="trial.offered"):
    return json.loads(_worker.call(name, args, files))


def raising(error):
    def function():
        raise error

    return function


def test_arguments_and_files_reach_the_function(offer):
    offer(lambda kvar, files: [kvar, {name: data.decode() for name, data in files.items()}])
    files = [("a.csv", SimpleNamespace(to_bytes=lambda: b"5;20"))]
    assert call('{"kvar": 50}', files) == {"value": [50, {"a.csv": "5;20"}]}


def test_only_listed_functions_can_be_called(offer):
    offer(lambda: 1)
    assert "offers no trial.hidden" in call(name="trial.hidden")["fault"]


def test_bad_input_becomes_findings(offer):
    offer(raising(InputError(Finding("kv", "Too low.", "Raise it.", "-1", ("buses", 0, "kv")))))
    finding = {"field": "kv", "problem": "Too low.", "remedy": "Raise it.", "value": "-1"}
    assert call() == {"findings": [{**finding, "at": ["buses", 0, "kv"]}]}


@pytest.mark.parametrize(
    ("module", "bundle"), [("scipy", "scipy"), ("openpyxl", "files"), ("comtrade", "files")]
)
def test_a_missing_bundle_is_asked_for(offer, module, bundle):
    offer(raising(ModuleNotFoundError(name=module)))
    assert call() == {"needs": bundle}


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda: float("nan"), "ValueError"),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (raising(ModuleNotFoundError(name="pandas")), "ModuleNotFoundError"),
        (raising(MemoryError()), "out of memory"),
    ],
)
def test_anything_else_is_a_fault(offer, function, words):
    offer(function)
    assert words in call()["fault"]


def test_jobs_take_turns_and_are_forgotten_at_their_end(offer):
    def count(to):
        yield from ({"fraction": step / to} for step in range(to))
        return to

    offer(count)
    _worker.begin(1, "trial.offered", '{"to": 1}')
    _worker.begin(2, "trial.offered", '{"to": 2}')
    assert [json.loads(_worker.step(job)) for job in (1, 2, 2, 1, 2)] == [
        {"progress": {"fraction": 0}},
        {"progress": {"fraction": 0}},
        {"progress": {"fraction": 0.5}},
        {"value": 1},
        {"value": 2},
    ]
    assert not _worker._jobs


def test_stopping_closes_a_job(offer):
    closed = []

    def endless():
        try:
            while True:
                yield {}
        finally:
            closed.append(True)

    offer(endless)
    _worker.begin(1, "trial.offered", "{}")
    _worker.step(1)
    _worker.stop(1)
    assert closed and not _worker._jobs
