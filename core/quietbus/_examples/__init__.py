"""The bundled studies: the publications' systems with their printed figures, and plants of our own.

examples.json lists them by group. published.csv has the printed figures, each with the tolerance that the
paper's rounding needs and its value from an independent solver; optima.csv has the best known optima.
"""

import json
import os
from functools import cache

from .._errors import Finding, InputError, shown
from .._fields.shapes import Json, Study
from .._fields.values import nearest
from .._study.check import checked


def _text(name: str) -> str:
    # importlib.resources or pathlib would add their imports to the page's start.
    with open(os.path.join(__path__[0], name), encoding="utf-8") as file:
        return file.read()


@cache
def groups() -> list[Json]:
    """Each has a `group`, its `plants` (labels by example name), and for a paper a `citation` and `notes`."""
    return list(json.loads(_text("examples.json")))


def labels() -> dict[str, str]:
    return {name: label for group in groups() for plant in group["plants"] for name, label in plant.items()}


def example(name: str) -> Study:
    if name not in labels():
        raise InputError(
            Finding("example", "There is no such example.", nearest(name, labels()), shown(name))
        )
    return checked(json.loads(_text(f"{name}.json")))


_unedited = cache(example)


@cache
def printed_figures() -> list[dict[str, str]]:
    import csv  # Not at the page's start.

    return list(csv.DictReader(_text("published.csv").splitlines()))


@cache
def titles() -> dict[str, str]:
    return {name: json.loads(_text(f"{name}.json"))["title"] for name in labels()}


def published_as(study: Study) -> tuple[str, Json] | None:
    """The example that a checked study is, unedited, and its paper."""
    name = next((name for name, title in titles().items() if title == study.get("title")), None)
    for group in groups():
        if (
            name
            and "citation" in group
            and any(name in plant for plant in group["plants"])
            and study == _unedited(name)
        ):
            return name, group
    return None


@cache
def sizings() -> list[Json]:
    """The papers' direct sizings. Each of a table's `columns` changes the `request`, and has its figures."""
    return list(json.loads(_text("sizings.json")))
