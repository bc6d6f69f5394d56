"""From dropping a long log on the page to its spectrum on screen."""

import datetime as dt
import itertools
import random
import time
from collections.abc import Iterator
from pathlib import Path

import openpyxl
from playwright.sync_api import Page

from builder.bench.runner import Bench, Row

_WEEK_ROWS = 1008
_COLUMNS = 2400
_PATIENCE_MS = 600_000


def _write_log(path: Path, rows: int, *, with_gaps: bool = False) -> Path:
    """Tabs and decimal commas, as Fluke's Power Log saves them. Every column is a harmonic that is read."""
    parts = itertools.product(
        (1, 2), ("Volts", "Amps"), range(2, 52), ("L1", "L2", "L3", "N"), ("Min", "Avg", "Max")
    )
    headings = [f"Meter {meter} {kind} Harmonics{h} {phase} {what}" for meter, kind, h, phase, what in parts]
    rng = random.Random(0)
    bodies = [[f"{rng.uniform(0, 9):.3f}".replace(".", ",") for _ in range(_COLUMNS)] for _ in range(64)]
    if with_gaps:
        bodies[0][::7] = ["- - -"] * len(bodies[0][::7])
    lines = itertools.cycle("\t".join(body) for body in bodies)
    with path.open("w", encoding="cp1252", newline="\r\n") as stream:
        stream.write("\t".join(["Date", "Time", *headings]) + "\n")
        for row in range(rows):
            stamp = dt.datetime(2025, 3, 17) + dt.timedelta(minutes=10 * row)
            stream.write(f"{stamp:%d.%m.%Y\t%H:%M:%S}\t{next(lines)}\n")
    return path


def _as_workbook(log: Path) -> Path:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    headings, *lines = (line.split("\t") for line in log.read_text("cp1252").splitlines())
    sheet.append(headings)
    for date, clock, *cells in lines:
        sheet.append([date, clock, *(float(cell.replace(",", ".")) for cell in cells)])
    book.save(path := log.with_suffix(".xlsx"))
    return path


def _seconds(page: Page, path: Path, rows: int) -> float:
    page.get_by_role("navigation").get_by_text("Measure").click()
    start = time.perf_counter()
    page.get_by_label("Meter file", exact=True).set_input_files(path)
    page.get_by_text(f"{rows} rows").wait_for(timeout=_PATIENCE_MS)
    page.locator('[data-measured="thd_pct"][data-value]').wait_for(timeout=_PATIENCE_MS)
    return time.perf_counter() - start


def rows(bench: Bench) -> Iterator[Row]:
    folder = bench.scratch_folder()

    def timed(count: int, *, with_gaps: bool = False, xlsx: bool = False) -> tuple[float, str]:
        path = _write_log(folder / "log.txt", count, with_gaps=with_gaps)
        path = _as_workbook(path) if xlsx else path
        with bench.app() as page:
            seconds = _seconds(page, path, count)
        return seconds, f"{count:,} × {_COLUMNS:,}, {path.stat().st_size / 1e6:.0f} MB"

    week, size = timed(_WEEK_ROWS)
    yield Row(f"Read a week's log ({size})", f"{week:.1f} s")
    gappy, _ = timed(_WEEK_ROWS, with_gaps=True)
    yield Row("The same with missing values", f"{gappy:.1f} s", f"{week:.1f} s")
    book, _ = timed(_WEEK_ROWS, xlsx=True)
    yield Row("The same as xlsx", f"{book:.1f} s", f"{week:.1f} s")
    long, size = timed(10 * _WEEK_ROWS)
    yield Row(
        f"Read ten times as long a log ({size})", f"{long:.1f} s, {long / week:.1f} times", f"{week:.1f} s"
    )
