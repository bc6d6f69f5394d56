"""The one table of indices: results, objectives, limits, the page's tables and the manual come from it."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .._circuit.arrays import Real
from .._elements import TYPES
from .._fields.shapes import Json, Study
from . import buses, drives, elements, parts, plant, transformers
from .index import Index
from .plant import Plant

#: By the path that leads to their subject. ID stands for a bus or element, PART for a component's label.
TABLE: dict[str, tuple[Index[Any], ...]] = {
    "buses.ID": buses.INDICES,
    "elements.ID": (*transformers.INDICES, *elements.INDICES, *drives.INDICES),
    "elements.ID.parts.PART": parts.INDICES,
    "totals": plant.TOTALS,
    "assessment": plant.ASSESSMENT,
}


@cache
def indices_of(scope: str, kind: str = "") -> dict[str, Index[Any]]:
    """By key, the indices of a scope; for an element, of its type; for a component, of its kind."""
    groups = (
        TYPES[kind].indices if kind in TYPES else tuple(g for g in ("R", "C", "LC") if kind and kind in g)
    )
    return {index.key: index for index in TABLE[scope] if not index.group or index.group in groups}


def types_with(scope: str, index: Index[Any]) -> list[str]:
    """The types of element that have an index."""
    if not scope.startswith("elements"):
        return []
    group = "parts" if scope.endswith("PART") else index.group
    return [name for name, kind in TYPES.items() if not group or group in kind.indices]


@dataclass(frozen=True)
class Located:
    """An index with the thing that it is of."""

    index: Index[Any]
    subject: Any
    #: The row of an index that is given by order.
    row: int | None = None

    def rows(self) -> Real:
        """By row and candidate. The index is the largest row; most have just one. NaN means undefined."""
        with np.errstate(divide="ignore", invalid="ignore"):
            found = np.asarray(self.index.of(self.subject), dtype=float)
        if self.row is not None:
            return found[self.row : self.row + 1]
        return np.atleast_2d(found) if found.size or self.index.shape != "largest" else np.zeros((1, 1))

    def value(self) -> Real:
        """One value for each candidate, or one for all."""
        rows = self.rows()
        largest: Real = rows[0] if len(rows) == 1 else rows.max(axis=0)
        return largest


def _subject(solved: Plant, path: str) -> tuple[Any, dict[str, Index[Any]], str] | None:
    """What a path is about, the indices of that, and the rest of the path."""
    network = solved.network
    scope, _, rest = path.partition(".")
    name, _, key = rest.partition(".")
    if scope == "totals":
        return solved, indices_of(scope), rest
    if scope == "assessment" and "assessment" in network.study:
        return solved.compliance, indices_of(scope), rest
    if scope == "buses" and name in network.buses:
        return solved.bus(name), indices_of("buses.ID"), key
    if scope == "elements" and name in network.elements:
        element = solved.element(name)
        label, _, part_key = key.removeprefix("parts.").partition(".")
        if key.startswith("parts.") and label in element.components:
            return (
                element.part(label),
                indices_of("elements.ID.parts.PART", element.components[label].kind),
                part_key,
            )
        return element, indices_of("elements.ID", element.type), key
    return None


def locate(solved: Plant, path: str) -> Located | None:
    """The index at a dotted path, or None where this state of the plant has none there."""
    if not (found := _subject(solved, path)):
        return None
    subject, indices, key = found
    if key in indices:
        return None if indices[key].shape == "by_order" else Located(indices[key], subject)
    stem, _, order = key.partition(".")
    rows = {str(h): row for row, h in enumerate(solved.network.order_list) if h > 1}
    return (
        Located(indices[f"{stem}.H"], subject, rows[order])
        if f"{stem}.H" in indices and order in rows
        else None
    )


def scalar_paths(solved: Plant) -> list[str]:
    """Every path that could be an objective or a limit in this state of the plant."""
    network = solved.network
    scopes = {f"buses.{name}": indices_of("buses.ID") for name in network.buses}
    for name in network.elements:
        element = solved.element(name)
        scopes[f"elements.{name}"] = indices_of("elements.ID", element.type)
        for label, component in element.components.items():
            scopes[f"elements.{name}.parts.{label}"] = indices_of("elements.ID.parts.PART", component.kind)
    scopes.update(
        {
            scope: indices_of(scope)
            for scope in ("totals", "assessment")
            if scope == "totals" or scope in network.study
        }
    )
    paths = []
    for prefix, indices in scopes.items():
        for key, index in indices.items():
            if index.shape == "by_order":
                paths += [f"{prefix}.{key[:-1]}{order}" for order in network.order_list[1:]]
            elif index.is_scalar:
                paths.append(f"{prefix}.{key}")
    return paths


def described() -> list[Json]:
    """The table as JSON."""
    return [
        {
            "path": f"{scope}.{index.key}",
            "label": index.label,
            "unit": index.unit,
            "equation": index.equation,
            "source": index.source,
            "types": types_with(scope, index),
            "scalar": index.is_scalar,
        }
        for scope, indices in TABLE.items()
        for index in indices
    ]


def described_index(path: str, study: Study) -> Index[Any] | None:
    """The row of the table that a path in a study's results belongs to."""
    scope, *rest = path.split(".")
    if scope in ("buses", "elements") and rest:
        kind = next((e["type"] for e in study["elements"] if e["id"] == rest[0]), "")
        if rest[1:2] == ["parts"] and len(rest) > 3:
            return indices_of("elements.ID.parts.PART", rest[2][0]).get(rest[3])
        indices, rest = indices_of(f"{scope}.ID", kind if scope == "elements" else ""), rest[1:]
    else:
        indices = indices_of(scope) if scope in TABLE else {}
    return indices.get(".".join(rest)) or indices.get(".".join([*rest[:-1], "H"]))
