"""Find's answers on random plants, checked natively."""

import importlib
from collections.abc import Iterator
from statistics import median
from time import process_time

import quietbus
from builder.bench.runner import Bench, Row

PLANTS = 30


def rows(_: Bench) -> Iterator[Row]:
    """Every compliant option solved again, and the winner's cost against that of each restricted search."""
    # The tests are not typed, so their checks are imported where mypy does not follow.
    checks = importlib.import_module("tests.remedy_checks")
    options = refuted = answered = searches = 0
    most_saved_pct, seconds = 0.0, []
    for seed in range(PLANTS):
        study, began = checks.random_plant(seed), process_time()
        found = quietbus.find(study)
        seconds.append(process_time() - began)
        compliant = [option for option in found["kinds"] if option["feasible"]]
        options += len(compliant)
        refuted += sum(bool(checks.failures(option)) for option in compliant)
        best = checks.winner(found)
        answered += bool(best)
        for finder in checks.restrictions(seed):
            narrower = checks.restricted(study, **finder)
            searches += bool(narrower)
            if narrower and (other := checks.winner(narrower)) and (not best or best["cost"]):
                saved_pct = 100 * (1 - other["cost"] / best["cost"]) if best else 100
                most_saved_pct = max(most_saved_pct, saved_pct)
    yield Row(
        f"Random plants for which Find has a compliant option, of {PLANTS}",
        f"{answered}, in a median of {median(seconds):.1f} s",
    )
    yield Row("Their compliant options that fail when solved again", f"{refuted} of {options}")
    yield Row(
        "The most that a search restricted to some remedies saves on the winner",
        f"{most_saved_pct:.1f} %, in {searches} searches",
    )
