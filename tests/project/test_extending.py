"""The steps of docs/extending.md work, on a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from pytest import approx

from builder.common import ROOT
from tests.remedy_checks import motors, plant
from tests.studies import draws, element, study, supply


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.fixture(scope="module")
def quietbus(tmp_path_factory):
    """Runs a command of the extended copy on a study."""
    folder = tmp_path_factory.mktemp("extended")
    core = shutil.copytree(ROOT / "core/quietbus", folder / "core/quietbus")
    page = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    for path, source in re.findall(r"^```py\n# (\S+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        (folder / path).write_text(source, encoding="utf-8")
    edit(core / "_standards/limits.py", "from . import ", "from . import works\nfrom . import ")
    edit(core / "_standards/limits.py", "ieee519, ieee1547, en50160", "works, ieee519, ieee1547, en50160")
    edit(core / "_study/fitted.py", "REMEDIES = {", 'REMEDIES = {"dc_chokes": "DC chokes",')
    edit(
        core / "_remedies/kinds/__init__.py",
        "from .detuned",
        "from .dc_chokes import DcChokes\nfrom .detuned",
    )
    edit(core / "_remedies/kinds/__init__.py", "LineReactors,", "LineReactors, DcChokes,")

    def run(command, given, *flags):
        script = "import sys; from quietbus._cli import main; sys.exit(main())"
        environment = {**os.environ, "PYTHONPATH": str(core.parent), "PYTHONUTF8": "1"}
        arguments = [sys.executable, "-c", script, command, "-", *flags]
        return subprocess.check_output(arguments, input=json.dumps(given), env=environment, encoding="utf-8")

    return run


def test_an_element_is_one_file(quietbus):
    given = study(supply(0, 0.016), draws({5: 101}))
    given["elements"].append(element("shunt_reactor", kvar=100))
    # 1.6 Ω beside the supply's 0.016 Ω takes 1/101 of the current.
    assert json.loads(quietbus("solve", given, "--json"))["elements"]["shunt_reactor"]["current_a"][
        1
    ] == approx(1)
    assert "Reactor.shunt_reactor_l" in quietbus("export", given)


def test_a_standard_is_one_file_and_an_entry(quietbus):
    # 200 A in 5 × 0.01 Ω is 4.3 % of 231 V.
    given = {**study(supply(0, 0.01), draws({5: 200})), "assessment": {"standard": "works", "pcc": "lv"}}
    assert "Fails Works standard: the 5th harmonic voltage is 4.3 % against 4.0 %" in quietbus("solve", given)


def test_a_remedy_is_one_file_and_two_entries(quietbus):
    drives = {"type": "drive", "id": "pumps", "rated_kw": 55, "quantity": 6}
    found = json.loads(
        quietbus("find", plant(motors(), drives) | {"finder": {"remedies": ["dc_chokes"]}}, "--json")
    )
    assert found["kinds"][0]["recommended"]
    assert "8 % DC chokes in" in found["kinds"][0]["install"][0]
