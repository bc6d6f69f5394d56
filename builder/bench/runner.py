"""Builds the site, measures groups of rows on it, and writes their tables into the manual's page on speed."""

import functools
import importlib
import os
import platform
import re
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, expect, sync_playwright

from builder import probe, programs, site
from builder.common import ROOT, BuildError, output_folder, say
from builder.server import Server
from e2e.driver import BOOT_PATIENCE_MS, Profile, wait_ready

#: Each is a module of this package with `rows(bench)`, and has a place on `PAGE`.
USUAL = ("startup", "editing", "find", "solve", "growth", "drives", "search", "memory", "meters")
#: These take many minutes, and run only when named.
SWEEPS = ("harsh_plants", "worst_angles", "remedies")
PAGE = ROOT / "docs/speed.md"

_EXECUTE = """([args, withFiles]) => {
    const chosen = [...document.querySelector("input").files].map((file, at) => [withFiles[at], file]);
    return engine.call("probe.execute", args, withFiles.length ? Object.fromEntries(chosen) : undefined);
}"""


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    #: What it is compared with, measured in the same run, or "".
    baseline: str = ""


class Bench:
    """What a group of rows has to work with. Whatever it opens is closed before the next group."""

    def __init__(self, browser: Browser, url: str, cleanup: ExitStack) -> None:
        self.browser = browser
        #: The built site.
        self.url = url
        self._cleanup = cleanup

    @contextmanager
    def app(self) -> Iterator[Page]:
        """The site in a fresh profile, with its first live result on screen."""
        with Profile(self.browser) as profile:
            page = profile.new_page()
            page.goto(self.url)
            yield wait_ready(page)

    @functools.cached_property
    def engine(self) -> Page:
        """A bare page with `engine.call` and `engine.run` of web/src/engine/client.ts."""
        folder = self.scratch_folder()
        probe.build(folder)
        page = self._cleanup.enter_context(Profile(self.browser)).new_page()
        page.goto(self.serve(folder))
        return wait_ready(page)

    def python(self, source: str, *, files: Mapping[str, Path] | None = None, **names: object) -> Any:
        """Runs `source` in the worker with these variables, and gives the `result` that it leaves."""
        self.engine.set_input_files("input", list((files or {}).values()))
        return self.engine.evaluate(_EXECUTE, [{"source": source, **names}, list(files or {})])

    def scratch_folder(self) -> Path:
        return Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))

    def serve(self, folder: Path) -> str:
        return self._cleanup.enter_context(Server(folder)).url


def run(wanted: Sequence[str]) -> int:
    """Measures the groups named, or else the usual ones. These are measurements, so no figure fails."""
    if unknown := [name for name in wanted if name not in USUAL + SWEEPS]:
        raise BuildError(f"There are no rows called {unknown[0]}. Choose from {', '.join(USUAL + SWEEPS)}.")
    programs.install_missing()
    site.build(output_folder())
    expect.set_options(timeout=BOOT_PATIENCE_MS)
    with (
        Server(output_folder()) as server,
        sync_playwright() as playwright,
        programs.launch_chromium(playwright) as browser,
    ):
        system = f"{platform.system()}, Python {platform.python_version()}, Chromium {browser.version}"
        say(machine := f"Machine: {_processor()}, {os.cpu_count()} cores, {system}.")
        for group in wanted or USUAL:
            say(f"\n{group}")
            began, rows = time.perf_counter(), []
            with ExitStack() as cleanup:
                module = importlib.import_module(f"builder.bench.{group}")
                for row in module.rows(Bench(browser, server.url, cleanup)):
                    rows.append(row)
                    say(f"  {row.what}: {row.measured}" + (f" ({row.baseline})" if row.baseline else ""))
            say(note := f"The group `{group}` took {time.perf_counter() - began:.0f} s{_load()}.")
            page = filled(PAGE.read_text("utf-8"), "machine", machine)
            PAGE.write_text(filled(page, group, f"{table(rows)}\n\n{note}"), "utf-8")
    return 0


def table(rows: Sequence[Row]) -> str:
    """In Markdown. A column that no row uses is left out."""
    columns = 3 if any(row.baseline for row in rows) else 2
    lines = [("What", "Measured", "Baseline in the same run"), ("---",) * 3, *map(astuple, rows)]
    return "\n".join(f"| {' | '.join(cells[:columns])} |" for cells in lines)


def filled(page: str, name: str, text: str) -> str:
    """The page with `text` between `<!-- bench: NAME -->` and the next `<!-- end -->`."""
    found = re.search(rf"<!-- bench: {name} -->(.*?)<!-- end -->", page, re.DOTALL)
    if not found:
        raise BuildError(
            f"{PAGE.name} has no place for {name}. Add <!-- bench: {name} --><!-- end --> to it."
        )
    return f"{page[: found.start(1)]}\n{text}\n{page[found.end(1) :]}"


def _load() -> str:
    return f", and ended at a load average of {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
