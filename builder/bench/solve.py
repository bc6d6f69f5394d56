"""Large networks, natively: against OpenDSS, with loops, and the largest study within the limits."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from opendssdirect import dss

from builder.bench._plants import ORDERS, many_boards
from builder.bench._timing import medians_s
from builder.bench.runner import Bench, Row
from builder.common import ROOT, BuildError
from quietbus._exchange.opendss import opendss_script
from quietbus._verdict.solve import Judge

BUSES, LOOPS = 200, 10
LARGEST = ROOT / "tests/failing/studies/largest-study.json"


def _against_opendss(bench: Bench) -> Iterator[Row]:
    tree, meshed = many_boards(BUSES), many_boards(BUSES, loops=LOOPS)
    script = opendss_script(tree).script
    dss.Basic.AllowChangeDir(False)
    dss.Basic.DataPath(str(bench.scratch_folder()))
    tree_s, meshed_s, theirs_s = medians_s(
        lambda: Judge(tree).results(), lambda: Judge(meshed).results(), lambda: dss.Text.Commands(script)
    )
    if not dss.Solution.Converged():
        raise BuildError("OpenDSS does not solve the plant.")
    yield Row(
        f"{BUSES} buses and {len(tree['elements'])} elements, with every index and resonance",
        f"{1000 * tree_s:.0f} ms, {tree_s / theirs_s:.1f} times the baseline",
        f"OpenDSS's build and solve of {len(ORDERS) + 1} orders: {1000 * theirs_s:.0f} ms",
    )
    yield Row(
        f"The same with {LOOPS} loops",
        f"{1000 * meshed_s:.0f} ms, {meshed_s / tree_s:.2f} times the baseline",
        f"The tree: {1000 * tree_s:.0f} ms",
    )


def largest() -> Row:
    command = [str(Path(sys.executable).with_name("quietbus")), "solve", str(LARGEST), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        printed = sum(map(len, iter(child.stdout.readline, b"")))
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - began
    if os.waitstatus_to_exitcode(status) < 0 or not printed:
        raise BuildError(f"{LARGEST.name} was not solved.")
    peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Row(
        "The largest study, 200 buses in 100 scenarios, through `quietbus solve --json`",
        f"{seconds:.0f} s and {peak_mb:.0f} MB at the peak, printing {printed / 1e6:.0f} MB",
    )


def rows(bench: Bench) -> Iterator[Row]:
    yield from _against_opendss(bench)
    yield largest()
