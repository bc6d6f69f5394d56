"""Where the build takes its WebAssembly wheels from. Local servers and a stand-in play the CDN and PyPI."""

import pytest

from builder import wheels
from builder.common import BuildError, read_tree, sha256, write_tree
from builder.server import Server

GOOD = {"numpy.whl": b"numpy", "scipy.whl": b"scipy"}
ALTERED = {**GOOD, "scipy.whl": b"something else"}


@pytest.fixture
def cdn(tmp_path):
    with Server(tmp_path / "cdn", prefix="/full/") as server:
        yield server


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def asked_of_pypi(monkeypatch):
    asked = []
    monkeypatch.setattr(wheels, "_from_pypi", lambda names: asked.extend(names) or GOOD)
    return asked


@pytest.fixture
def collect(cdn, cache, asked_of_pypi):
    hashes = {name: sha256(data) for name, data in GOOD.items()}
    return lambda setting=None: wheels.collect(hashes, wheels.places_to_look(setting, cache, cdn.url), cache)


def test_the_cdn_is_asked_once_and_then_the_cache_serves(collect, cdn, asked_of_pypi):
    write_tree(cdn.folder, GOOD)
    assert collect() == collect() == GOOD
    assert cdn.requests == ["/full/numpy.whl", "/full/scipy.whl"]
    assert not asked_of_pypi


def test_a_damaged_cache_is_replaced(collect, cdn, cache):
    write_tree(cdn.folder, GOOD)
    write_tree(cache, ALTERED)
    assert collect() == read_tree(cache) == GOOD


@pytest.mark.parametrize("fault", ["missing", "altered", "down"])
def test_pypi_follows_a_cdn_that_fails(collect, cdn, asked_of_pypi, fault):
    if fault == "altered":
        write_tree(cdn.folder, ALTERED)
    if fault == "down":
        cdn.stop()
    assert collect() == GOOD
    assert asked_of_pypi == list(GOOD)


def test_the_setting_pypi_leaves_the_cdn_alone(collect, cdn):
    assert collect("pypi") == GOOD
    assert not cdn.requests


@pytest.mark.parametrize("kind", ["url", "folder"])
def test_a_named_place_is_the_only_one(collect, cdn, asked_of_pypi, kind):
    setting = cdn.url if kind == "url" else str(cdn.folder)
    write_tree(cdn.folder, GOOD)
    assert collect(setting) == GOOD

    write_tree(cdn.folder, ALTERED)
    with pytest.raises(BuildError, match=r"(?s)scipy\.whl does not match.*Set QUIETBUS_WHEELS"):
        collect(setting)
    assert not asked_of_pypi
