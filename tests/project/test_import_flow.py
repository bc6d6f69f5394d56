"""Imports in the core keep to the one-way flow of docs/architecture.md."""

import ast
import importlib.util
import subprocess
import sys

import pytest

from builder.common import ROOT

CORE = ROOT / "core"

# A part may import those in the rows above its own.
FLOW = [
    {"_errors", "_text"},
    {"_fields"},
    {"_circuit", "_standards"},
    {"_opendss"},
    {"_elements", "_meters"},
    {"_study"},
    {"_network", "_examples"},
    {"_indices", "_loading"},
    {"_verdict"},
    {"_tables", "_measured"},
    {"_optimise", "_exchange"},
    {"_equipment"},
    {"_remedies", "_report"},
    {"_api"},
    {"_python"},
    {"_cli", "_worker"},
]
ROW = {part: row for row, parts in enumerate(FLOW) for part in parts}
LIBRARY_USERS = {"scipy": {"_optimise"}, "comtrade": {"_meters"}, "openpyxl": {"_meters"}}


def imports(source, package):
    """The full name of everything that `source` imports, at any depth."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def is_allowed(part, name):
    package, other, *_ = [*name.split("."), ""]
    if package != "quietbus":
        return package in (*sys.stdlib_module_names, "numpy") or part in LIBRARY_USERS.get(package, ())
    if other in (part, "__version__"):
        return True
    if other in ROW:
        return ROW[other] < ROW[part]
    # The public names in quietbus/__init__.py come from _python.
    return ROW[part] > ROW["_python"]


def test_every_import_points_up_the_flow():
    against = []
    for path in sorted((CORE / "quietbus").rglob("*.py")):
        folders = path.relative_to(CORE).parent.parts
        part = folders[1] if len(folders) > 1 else path.stem
        if part in ("__init__", "__main__"):
            continue
        assert part in ROW, f"Give {part} its place in FLOW and in docs/architecture.md."
        names = imports(path.read_bytes(), ".".join(folders))
        against += [f"{path.relative_to(CORE)}: {name}" for name in names if not is_allowed(part, name)]
    assert not against


@pytest.mark.parametrize(
    ("part", "source"),
    [
        ("_study", "from quietbus._network import network"),
        ("_circuit", "def later():\n    from .._indices import table"),
        ("_meters", "import quietbus._study"),
        ("_indices", "from quietbus import solve"),
        ("_circuit", "import scipy.linalg"),
        ("_api", "import pandas"),
    ],
)
def test_the_rule_catches(part, source):
    assert not any(is_allowed(part, name) for name in imports(source, f"quietbus.{part}"))


def test_what_the_page_starts_with_needs_only_numpy():
    script = "import sys, quietbus._worker, quietbus._api.study; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not set(LIBRARY_USERS).intersection(loaded)
