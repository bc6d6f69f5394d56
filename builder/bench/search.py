"""The search: its throughput against OpenDSS, the time to a design, and what a larger plant costs."""

import csv
import statistics
import tempfile
import time
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import numpy as np
from opendssdirect import dss
from playwright.sync_api import Page

import quietbus
from builder.bench.runner import Bench, Row
from builder.common import BuildError
from e2e.driver import indices, open_study
from quietbus._exchange.opendss import opendss_script
from quietbus._fields.shapes import Study
from quietbus._optimise.search import search
from quietbus._optimise.steps import finish

_TURNS = 8

# The whole work for a candidate: from its position in the ranges to its place in the ranking.
# Here and in OpenDSS the quickest run counts, as the one that other programs disturbed least.
# Whatever is compared takes turns, because a machine's speed drifts.
_CANDIDATES_A_SECOND = """
import time
from quietbus._optimise import problem, ranking, sampling, search, steps

evaluators = [steps.finish(search.prepared(problem.Problem(study), {})).evaluator for study in studies]
points, times = sampling.lattice(20_000, 2), [[] for _ in studies]
for _ in range(30):
    for evaluator, seconds in zip(evaluators, times):
        start = time.perf_counter()
        ranking.excess(steps.finish(evaluator.worst(points, evaluator.all_corners))).argmin()
        seconds.append(time.perf_counter() - start)
result = [len(points) / min(seconds) for seconds in times]
"""

_LONGEST_STEP_MS = """
import time
from quietbus._api.design import optimise

result, start = 0, time.perf_counter()
for _ in optimise(study):
    result, start = max(result, 1000 * (time.perf_counter() - start)), time.perf_counter()
"""

_OPTIMISE = """() => new Promise((drawn) => {
    const isOptimise = (button) => button.textContent.trim() === "Optimise";
    const button = () => [...document.querySelectorAll("button")].find(isOptimise);
    const isReady = () => button() && !button().disabled && button().ariaDisabled !== "true";
    const start = performance.now();
    let hasRun = false;
    const observer = new MutationObserver(() => {
        hasRun ||= !isReady();
        if (!hasRun || !isReady() || document.documentElement.dataset.results === "pending") return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => drawn((performance.now() - start) / 1000)));
    });
    observer.observe(document.documentElement, { subtree: true, childList: true, attributes: true });
    button().click();
})"""

# Cancels at the first design found, and times the frame without Cancel and the one with that design.
_CANCEL = """async () => {
    const buttons = () => [...document.querySelectorAll("button")];
    const button = (name) => buttons().find((each) => each.textContent.trim() === name);
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const until = async (holds) => {
        do await painted();
        while (!holds());
        return performance.now();
    };
    button("Optimise").click();
    const start = await until(() => document.querySelector(".optimise").textContent.includes("best so far"));
    button("Cancel").click();
    const answered = await until(() => !button("Cancel"));
    return [answered - start, (await until(() => !button("Optimise").disabled)) - start];
}"""


def _single_tuned(study: Study) -> Study:
    """Balci and Sakar's problem, on any of the papers' plants."""
    branch = {"id": "filter", "bus": "load", "topology": "single_tuned", "referred_to_kv": 6.3}
    design = {
        "branches": [{**branch, "xc_ohm": [20, 100], "xl_ohm": [0.3, 6]}],
        "minimise": "elements.transformer.f_hl",
        "limits": [
            {"index": "buses.pcc.thd_v_pct", "max": 5},
            {"index": "buses.pcc.thd_i_pct", "max": 15},
            {"index": "buses.pcc.dpf_pct", "min": 95},
            {"index": "buses.pcc.q1_kvar", "min": 0},
        ],
    }
    elements = [element for element in study["elements"] if element["id"] != "filter"]
    elements.append({"type": "filter", **branch, "xc_ohm": 30, "xl_ohm": 1.3})
    return quietbus.load({**study, "elements": elements, "design": design})


def _opendss_a_second(study: Study) -> float:
    """Edits the filter, solves every order and reads the PCC's spectrum. It computes no index."""

    def solved(xl_ohm: float) -> Any:
        dss.Text.Commands(
            f"Edit Reactor.filter_l X={xl_ohm * (0.4 / 6.3) ** 2}\nEdit Capacitor.filter_c cuf={c_uf}\n"
            "Reset Monitors\nSolve"
        )
        dss.Monitors.Name("at_pcc")
        return dss.Monitors.Channel(1)

    dss.Basic.AllowChangeDir(False)
    with tempfile.TemporaryDirectory() as folder:
        dss.Basic.DataPath(folder)
        dss.Text.Commands(opendss_script(study).script)
        c_uf = 1e6 / (2 * np.pi * study["frequency_hz"] * 30 * (0.4 / 6.3) ** 2)
        ours = quietbus.solve(quietbus.edit(study, {"elements.filter.xl_ohm": 2}))["buses"]["pcc"][
            "voltage_v"
        ]
        if not np.allclose(solved(2)[-len(ours) + 1 :], ours[1:], rtol=1e-3):
            raise BuildError("OpenDSS does not solve the same circuit.")
        seconds = []
        for xl_ohm in np.linspace(0.3, 6, 1000):
            start = time.perf_counter()
            solved(xl_ohm)
            seconds.append(time.perf_counter() - start)
    return 1 / float(np.reshape(seconds, (-1, 20)).mean(axis=1).min())


def _with_feeders(study: Study, buses: int) -> Study:
    """The same plant with more boards, each with a load and a drive of the same orders."""
    drive = next(element for element in study["elements"] if element["type"] == "harmonic_source")
    spectrum = {"unit": "%", "harmonics": [[h, 100 / h, 0] for h, _, _ in drive["spectrum"]["harmonics"]]}
    names, elements = ["load"], []
    for number in range(buses - len(study["buses"])):
        names.append(bus := f"board{number}")
        cable = {"from": names[number // 4], "to": bus, "r_ohm": 0.005, "x_ohm": 0.004}
        elements += [
            {"type": "cable", "id": f"cable{number}", **cable},
            {"type": "load", "id": f"load{number}", "bus": bus, "kw": 5, "kvar": 3, "model": "motor"},
            {
                "type": "harmonic_source",
                "id": f"drive{number}",
                "bus": bus,
                "kw": 2,
                "dpf": 0.96,
                "spectrum": spectrum,
            },
        ]
    more = [{"id": name, "kv": 0.4} for name in names[1:]]
    return quietbus.load({**study, "buses": study["buses"] + more, "elements": study["elements"] + elements})


def _throughput(bench: Bench) -> Iterator[Row]:
    study = _single_tuned(quietbus.load("example:aleem-2016-bare"))
    limits = [*study["design"]["limits"], {"index": "buses.pcc.pf_pct", "min": 90}]
    with_true_pf = {**study, "design": {**study["design"], "limits": limits}}
    turns = [
        [*bench.python(_CANDIDATES_A_SECOND, studies=[study, with_true_pf]), _opendss_a_second(study)]
        for _ in range(_TURNS)
    ]
    *rates, theirs = map(max, zip(*turns, strict=True))
    labels = (
        "Candidates a second, 17 orders: F_HL, within two THDs and a lagging displacement power factor",
        "The same, with the true power factor limited too",
    )
    for label, ours in zip(labels, rates, strict=True):
        yield Row(label, f"{ours:,.0f}: {ours / theirs:.0f} times", f"{theirs:,.0f} by OpenDSS, natively")
    for summation, how in (("phasor", "as phasors"), ("iec61000-3-6", "by the IEC law")):
        plant: Study = {**_single_tuned(quietbus.load("example:balci-sakar-1-bare")), "summation": summation}
        studies = [_with_feeders(plant, buses) for buses in (2, 50)]
        small, large = (1e6 / rate for rate in bench.python(_CANDIDATES_A_SECOND, studies=studies))
        yield Row(
            f"A candidate in a 50-bus plant, sources added {how}",
            f"{large:.2f} µs: {large / small:.2f} times",
            f"{small:.2f} µs with 2 buses",
        )


def _optimised(page: Page, optimum: dict[str, str]) -> tuple[float, float]:
    """Seconds from the click until the result is drawn, and how many per cent it is off the best known."""
    open_study(page, dict(quietbus.load(f"example:{optimum['case']}")))
    # As a person would, let the page finish the parts list and the check that opening a study starts.
    page.wait_for_timeout(500)
    seconds: float = page.evaluate(_OPTIMISE)
    return seconds, 100 * abs(indices(page)[optimum["index"]] / float(optimum["best_known"]) - 1)


def rows(bench: Bench) -> Iterator[Row]:
    yield from _throughput(bench)
    *papers, bank = csv.DictReader(
        (files("quietbus") / "_examples/optima.csv").read_text("utf-8").splitlines()
    )
    with bench.app() as page:
        found = [_optimised(page, optimum) for optimum in papers]
        page_s = _optimised(page, bank)[0]
        answered_ms, kept_ms = page.evaluate(_CANCEL)
    seconds, off_pct = zip(*found, strict=True)
    yield Row(
        f"Optimise to the screen, the slowest of the {len(papers)} paper problems",
        f"{max(seconds):.2f} s (median {statistics.median(seconds):.2f} s), within {max(off_pct):.4f} %",
    )

    study, start = quietbus.load(f"example:{bank['case']}"), time.perf_counter()
    design = finish(search(study))
    native_s = time.perf_counter() - start
    bank_off_pct = 100 * abs(design.verification.objective.value / float(bank["best_known"]) - 1)
    yield Row(
        "The three-branch bank over 130 corners",
        f"{native_s:.1f} s natively and {page_s:.1f} s in Chromium, within {bank_off_pct:.3f} %",
    )
    yield Row(
        "Cancel during that search",
        f"answered in {answered_ms:.0f} ms; its best design on screen in {kept_ms:.0f} ms",
    )
    longest_ms = bench.python(_LONGEST_STEP_MS, study=study)
    yield Row("The longest time between that search's pauses", f"{longest_ms:.0f} ms")
