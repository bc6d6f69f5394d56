"""The package as users install it: each way into a clean environment outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from builder.common import ROOT, read_tree, run

PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    # From a copy, since setuptools would add whatever an earlier run left in build/.
    folder = tmp_path_factory.mktemp("wheel")
    shutil.copytree(ROOT / "core/quietbus", folder / "core/quietbus")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    run("make the wheel", *PIP, "wheel", "--no-deps", "--wheel-dir", folder, folder)
    return next(folder.glob("quietbus-*-py3-none-any.whl"))


def search_after_installing(requirement, folder):
    venv.create(folder, symlinks=os.name != "nt")
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    run("install", *PIP, "--python", folder, "install", "--no-compile", requirement, cwd=folder)
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def quietbus(*words):
        return json.loads(
            subprocess.check_output([programs / "quietbus", *words, "--json"], cwd=folder, env=clean)
        )

    design = quietbus("design", "example:balci-sakar-1-fhl")
    assert design["feasible"]
    assert any(element["type"] == "filter" for element in design["study"]["elements"])
    assert quietbus("find", str(Path(__file__).parents[1] / "data/resonant-bank.json"))["kinds"]


def test_the_wheel_holds_the_whole_package_and_says_it_is_typed(wheel):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == {f"quietbus/{name}" for name in read_tree(ROOT / "core/quietbus")}
    assert "quietbus/py.typed" in packed


def test_the_wheel_designs_a_filter_and_finds_a_remedy(wheel, tmp_path):
    search_after_installing(wheel, tmp_path)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_an_install_from_git_designs_a_filter_and_finds_a_remedy(tmp_path):
    search_after_installing(f"git+{ROOT.as_uri()}", tmp_path)
