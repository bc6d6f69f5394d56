"""`build.py test`: linters and type checks, the core's tests, then the browser tests on the built site."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from builder import programs, site
from builder.common import NODE_MODULES, ROOT, WEB, BuildError, output_folder, say
from builder.environment import node

PARTS = ("lint", "native", "browser")
# Each browser with its Python takes about a gigabyte.
MOST_WORKERS = 4

Step = tuple[str, Path, list[str | Path]]


def run(parts: Sequence[str]) -> int:
    """Goes on after a failure, so that one run shows all that is wrong."""
    if unknown := [part for part in parts if part not in PARTS]:
        raise BuildError(f"There are no tests called {unknown[0]}. Choose from {', '.join(PARTS)}.")
    parts = parts or PARTS
    if set(parts) != {"lint"}:
        programs.install_missing()
    if "browser" in parts:
        site.build(output_folder())
    elif "lint" in parts:
        site.generate()

    environment = {**os.environ, "QUIETBUS_DIST": str(output_folder())}
    failed = []
    for name, folder, command in _steps(parts):
        say(f"\n== {name}")
        began = time.monotonic()
        if subprocess.call(command, cwd=folder, env=environment):
            failed.append(name)
        say(f"== {name} took {time.monotonic() - began:.0f} s")
    say(f"\nFailed: {', '.join(failed)}" if failed else "\nAll checks passed.")
    return 1 if failed else 0


def _steps(parts: Sequence[str]) -> Iterator[Step]:
    python: list[str | Path] = [sys.executable, "-m"]
    if "lint" in parts:
        yield "ruff check", ROOT, [*python, "ruff", "check"]
        yield "ruff format", ROOT, [*python, "ruff", "format", "--check"]
        yield "mypy", ROOT, [*python, "mypy"]
        yield "Biome", WEB, [node(), NODE_MODULES / "@biomejs/biome/bin/biome", "ci", "--error-on-warnings"]
        for project in (".", "service-worker", "tools"):
            yield f"tsc {project}", WEB, [node(), NODE_MODULES / "typescript/bin/tsc", "--project", project]

    # A file stays with one worker, so that what its tests share is set up once.
    workers = min(MOST_WORKERS, os.cpu_count() or 1)
    pytest = [*python, "pytest", "-q", "-ra", "--durations=8", f"--numprocesses={workers}", "--dist=loadfile"]
    if "native" in parts:
        yield "native tests", ROOT, [*pytest, "tests"]
    if "browser" in parts:
        yield "browser tests", ROOT, [*pytest, "e2e"]
