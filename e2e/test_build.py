"""The build itself. These tests need Node, but no browser."""

import gzip

import pytest

from builder import runtime, site
from builder.common import BuildError, read_tree, sha256, write_tree


def test_a_build_from_nothing_gives_the_same_bytes(single_file, tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "CACHE", tmp_path)
    site.build(tmp_path / "again")
    again, first = read_tree(tmp_path / "again"), read_tree(single_file.parent)
    assert [name for name, data in again.items() if data != first.get(name)] == []


def test_assets_are_named_by_their_content(dist):
    assets = read_tree(dist / "assets")
    assert len(assets) > 10
    assert all(name.split(".")[1] == sha256(data)[:16] for name, data in assets.items())


def test_the_build_fails_if_the_core_needs_what_was_trimmed(monkeypatch):
    sources = {**runtime.core_sources(), "quietbus/_late.py": b"def late():\n    import sqlite3\n"}
    monkeypatch.setattr(runtime, "core_sources", lambda: sources)
    with pytest.raises(BuildError, match="No module named 'sqlite3'"):
        runtime.compiled_core(runtime.third_party())


def test_the_build_fails_if_the_saved_copy_is_too_large_to_mail():
    assets = {**dict.fromkeys(site.BOOT_ASSETS, b""), "scipy": bytes(15_000_000)}
    with pytest.raises(BuildError, match="over its limit of 20,000,000"):
        site.assemble(site.Page("", "", {}, "", "", []), assets, single_file=True)


def test_the_notices_name_all_compiled_code_that_comes_with_scipy(dist):
    """A library that is not listed here needs its notice first."""
    notices = gzip.decompress(next(dist.glob("assets/licences.*")).read_bytes()).decode()
    holders = {
        "libopenblas": ["The OpenBLAS Project", "University of Tennessee", "AT&T, Lucent"],
        "_slsqplib": ["Dieter Kraft"],
        **{own: ["SciPy Developers"] for own in ("_fblas", "_flapack", "_ccallback_c", "_cyutility")},
    }
    shipped = {path.name.partition(".")[0] for path in runtime.third_party().glob("scipy/scipy*/**/*.so")}
    assert shipped == set(holders)
    assert [name for names in holders.values() for name in names if name not in notices] == []


def test_publishing_removes_an_earlier_build_and_nothing_else(tmp_path):
    theirs = {"CNAME": b"theirs", "assets/logo.png": b"theirs"}
    write_tree(tmp_path, {**theirs, "assets/page.0123456789abcdef.js": b"old", site.SINGLE_FILE: b"old"})
    ours = {"assets/page.fedcba9876543210.js": b"new", "index.html": b"new"}
    site.publish(tmp_path, ours)
    assert read_tree(tmp_path) == {**theirs, **ours}
