"""Solving, searching and sharing a study, which is plain data."""

import html
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from .. import _examples
from .._errors import shown
from .._exchange import opendss_script
from .._fields.shapes import Json, Study
from .._fields.values import nearest
from .._indices.headline import value_at
from .._loading import Source, load
from .._study.changes import with_changes
from .._study.link import fragment
from .._tables import summary
from .._verdict import solve as _results

_ABSENT = object()


class Results(Mapping[str, Any]):
    """What `solve` found. Read it by index, `results["buses.pcc.thd_i_pct"]`, or print it.

    `dict(results)` is the same JSON as `quietbus solve --json` prints.
    """

    def __init__(self, study: Study, data: Json) -> None:
        self._study = study
        self._data = data

    def __getitem__(self, path: str) -> Any:
        found: Any = self._data
        reached: list[str] = []
        for key in str(path).split("."):
            if (inner := value_at(found, key, _ABSENT)) is _ABSENT:
                remedy = nearest(key, found) if isinstance(found, dict) else "Shorten the path."
                raise KeyError(f"There is no {shown(key)} in {'.'.join(reached) or 'the results'}. {remedy}")
            found = inner
            reached.append(key)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __repr__(self) -> str:
        return summary(self._study, self._data)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


@dataclass(frozen=True)
class Margin:
    """One limit of a design, at the operating state and tolerance corner where it is tightest.

    `value`, `bound` and `margin` are in `unit`; a negative margin means that the limit is broken. `value`
    and `margin` are NaN where the index is undefined.
    """

    index: str
    unit: str
    side: Literal["min", "max"]
    bound: float
    value: float
    margin: float
    corner: str


@dataclass(frozen=True, repr=False)
class Design:
    """What `design` found: the study with its new filters, and that study's results.

    Where no design is feasible, they are those of the nearest one, and `summary` says what conflicts.
    """

    feasible: bool
    study: Study
    results: Results
    summary: str
    margins: tuple[Margin, ...] = ()

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{self.results!r}"


def solve(study: Source) -> Results:
    """Solves a study, and judges it by its standard in every operating state.

    Parameters:
        study: whatever `load` takes.
    """
    plain = load(study)
    return Results(plain, _results.solve(plain))


def design(
    study: Source,
    *,
    method: Literal["auto", "grid", "sqp", "evolution"] | None = None,
    progress: Callable[[float], object] | None = None,
) -> Design:
    """Searches a study's `design` for the best filters within its ranges and limits.

    Parameters:
        study: whatever `load` takes.
        method: overrides the design's own.
        progress: called now and then with the share that is done, from 0 to 1.
    """
    from .._optimise.search import search
    from .._optimise.tables import design_summary

    plain = load(study)
    if method is not None and "design" in plain:
        plain = load({**plain, "design": {**plain["design"], "method": method}})
    steps = search(plain)
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            found = end.value
            margins = tuple(
                Margin(c.index, c.unit, c.side, c.bound or 0, limit.value, limit.margin, limit.corner.label)
                for limit in found.verification.limits
                for c in [limit.criterion]
            )
            return Design(found.feasible, found.study, solve(found.study), design_summary(found), margins)
        if progress:
            progress(step.fraction)


def edit(study: Source, changes: Mapping[str, Any]) -> Study:
    """A checked copy of a study with other values.

    Parameters:
        study: whatever `load` takes.
        changes: new values by dotted path, in the fields' own units, such as `"elements.T1.kva"`,
            `"buses.plant.kv"`, `"assessment.standard"` or `"load_flow"`. An entry of a list is named by its
            id, its name or its position. None removes a field, and a field displaces its alternatives.
    """
    return load(with_changes(load(study), changes))


def link(study: Source) -> str:
    """The fragment, from # on, that opens a study in the page."""
    return fragment(load(study))


def to_opendss(study: Source) -> str:
    """An OpenDSS script of the study. Its comments name whatever OpenDSS cannot express."""
    return opendss_script(load(study)).script


def examples() -> dict[str, str]:
    """The titles of the bundled studies by name. `load("example:NAME")` opens one."""
    return dict(_examples.titles())
