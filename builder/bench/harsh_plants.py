"""How reliably drives are solved as circuits, in plants made to be hard."""

import importlib
from collections.abc import Iterator

from builder.bench.runner import Bench, Row

PLANTS = 1000


def rows(_: Bench) -> Iterator[Row]:
    # The tests are not typed, so their plants are imported where mypy does not follow.
    cases = importlib.import_module("tests.drive_cases")
    refused = [field for seed in range(PLANTS) if (field := cases.refusal_of(cases.harsh_plant(seed)))]
    by_name = sum(field.startswith("elements.") for field in refused)
    yield Row(
        f"Harsh plants with drives that are refused, of {PLANTS:,}",
        f"{len(refused)}" + (f", of which {by_name} by an element's name" if refused else ""),
    )
