"""The Python interface. A study is plain data, and every function takes whatever `load` takes."""

import html
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _examples
from ._errors import Finding, InputError, shown
from ._exchange import opendss_script
from ._fields.shapes import Json, Study
from ._fields.values import nearest
from ._indices.headline import value_at
from ._loading import Source, load
from ._study.link import fragment
from ._study.scenarios import changed, changes_by_element, setting_target
from ._tables import summary
from ._verdict import solve as _results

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


@dataclass(frozen=True, repr=False)
class Design:
    """What `design` found: the study with its new filters, and that study's results.

    Where no design is feasible, they are those of the nearest one, and `summary` says what conflicts.
    """

    feasible: bool
    study: Study
    results: Results
    summary: str

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{self.results!r}"


def solve(study: Source) -> Results:
    """Solves a study and all its scenarios, and judges it by its standard."""
    plain = load(study)
    return Results(plain, _results.solve(plain))


def design(
    study: Source,
    *,
    method: Literal["auto", "grid", "sqp", "evolution"] | None = None,
    progress: Callable[[float], object] | None = None,
) -> Design:
    """Searches a study's `design`. `progress` is called now and then with the share that is done."""
    from ._optimise.search import search
    from ._optimise.tables import design_summary

    plain = load(study)
    if method is not None and "design" in plain:
        plain = load({**plain, "design": {**plain["design"], "method": method}})
    steps = search(plain)
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            found = end.value
            return Design(found.feasible, found.study, solve(found.study), design_summary(found))
        if progress:
            progress(step.fraction)


def edit(study: Source, changes: Mapping[str, Any]) -> Json:
    """A copy with other values, named as in a scenario: `{"elements.ID.FIELD": value}`. None removes one."""
    plain = load(study)
    names = [element["id"] for element in plain["elements"]]
    for path in changes:
        target = setting_target(path)
        if target is None:
            raise InputError(
                Finding(shown(path), "This is not a field of an element.", "Write elements.ID.FIELD.")
            )
        if target[0] not in names:
            raise InputError(Finding(shown(path), "There is no such element.", nearest(target[0], names)))
    by_element = changes_by_element({"set": changes})
    return load({**plain, "elements": [changed(e, by_element.get(e["id"], {})) for e in plain["elements"]]})


def link(study: Source) -> str:
    """The fragment, from # on, that opens a study in the page."""
    return fragment(load(study))


def to_opendss(study: Source) -> str:
    """An OpenDSS script of the study. Its comments name whatever OpenDSS cannot express."""
    return opendss_script(load(study)).script


def examples() -> dict[str, str]:
    """The titles of the bundled studies by name. `load("example:NAME")` opens one."""
    return dict(_examples.titles())
