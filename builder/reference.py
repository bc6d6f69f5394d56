"""`build.py docs`: writes the manual's reference tables from the core's own definitions."""

import dataclasses
import inspect
import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import quietbus
from builder import limit_tables
from builder.common import ROOT
from quietbus._circuit.library import LIBRARY
from quietbus._elements import ELEMENT
from quietbus._fields.common import ID
from quietbus._fields.filters import TOPOLOGY
from quietbus._fields.shapes import Field, OneOf, Part, Switch, every_field
from quietbus._indices.table import TABLE, types_with
from quietbus._study.design_fields import BRANCH
from quietbus._study.fields import STUDY

#: A page keeps what stands above this line.
MARK = "<!-- Below this line, `python build.py docs` writes the page. -->"

_MOST_CHOICES = 12


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _outline(parts: tuple[Part, ...]) -> str:
    """The keys in a line: | between alternatives, [ ] around what is optional."""
    words = []
    for part in parts:
        if isinstance(part, OneOf):
            words.append(f"({' | '.join(_outline(way.parts) for way in part.ways)})")
        else:
            field = part if isinstance(part, Field) else part.on
            words.append(field.key if field.required else f"[{field.key}]")
    return " ".join(words)


def _meaning(field: Field) -> str:
    choices = (
        ", ".join(f"`{choice}`" for choice in field.choices) if len(field.choices) <= _MOST_CHOICES else ""
    )
    return field.help + (f" One of {choices}." if choices else "")


def _record(heading: str, parts: tuple[Part, ...]) -> Iterator[str]:
    yield heading
    yield f"`{_outline(parts)}`"
    for switch in (part for part in parts if isinstance(part, Switch)):
        yield "\n".join(f"- With `{case}`: `{_outline(more)}`" for case, more in switch.cases.items())
    rows: dict[str, list[str]] = {}
    for field in every_field(parts):
        default = "" if field.default is None else f"`{json.dumps(field.default)}`"
        rows.setdefault(field.key, [f"`{field.key}`", field.label, field.unit, default, _meaning(field)])
    if TOPOLOGY in parts:
        for key in ("quality", "r_ohm", "xc2_ohm", "c2_uf"):
            rows[key][4] = "It depends on the topology: see [the model](model.md#filters)."
    yield _table(["Field", "Label", "Unit", "Default", "Meaning"], list(rows.values()))


def _nested(parts: tuple[Part, ...], prefix: str) -> Iterator[str]:
    for field in every_field(parts):
        if field.parts and field.parts not in (ELEMENT, BRANCH) and field.key != "buses":
            yield from _record(f"### `{prefix}{field.key}`", field.parts)
            yield from _nested(field.parts, f"{prefix}{field.key}.")


def _study_file() -> Iterator[str]:
    yield from _record("## The study", STUDY)
    yield from _nested(STUDY, "")
    yield "## Elements"
    kinds = next(part for part in ELEMENT if isinstance(part, Switch))
    yield from _record("### Every element", (kinds.on, ID, *ELEMENT[2:]))
    for kind, parts in kinds.cases.items():
        yield from _record(f"### `{kind}`: {kinds.on.choices[kind].lower()}", parts)
    yield "## Typical spectra"
    yield _table(
        ["`typical`", "Order: % of the fundamental", "Source", "Unconfirmed"],
        [
            [
                f"`{name}`",
                ", ".join(f"{h}: {pct:g}" for h, pct in t.magnitudes_pct.items()),
                t.source,
                t.unconfirmed,
            ]
            for name, t in LIBRARY.items()
        ],
    )


def _indices() -> Iterator[str]:
    for scope, indices in TABLE.items():
        yield f"## `{scope}`"
        has_types = scope.startswith("elements")
        yield _table(
            ["Index", "Meaning", "Unit", "Equation", "Source", *["Of"] * has_types],
            [
                [
                    f"`{i.key}`",
                    i.label,
                    i.unit,
                    i.equation,
                    i.source,
                    *[i.group if scope.endswith("PART") else ", ".join(types_with(scope, i))] * has_types,
                ]
                for i in indices
            ],
        )


def _call(name: str, function: Callable[..., object]) -> str:
    """Its signature without the annotations, whose names are private."""
    signature = inspect.signature(function)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return name + str(signature.replace(parameters=bare, return_annotation=signature.empty))


def _python() -> Iterator[str]:
    yield "## Reference"
    public = {name: getattr(quietbus, name) for name in dir(quietbus) if not name.startswith("_")}
    for name, item in sorted(public.items(), key=lambda pair: (inspect.isclass(pair[1]), pair[0])):
        yield f"### `{name if inspect.isclass(item) else _call(name, item)}`"
        # A parameter's line, with the lines that are indented below it, becomes an item of a list.
        text = re.sub(r"(?m)^Parameters:\n", "", inspect.getdoc(item) or "")
        yield re.sub(r"(?m)^ *([a-z_, ]+): ", r"- `\1`: ", re.sub(r"\n {4,}(?![a-z_, ]+: )", " ", text))
        if dataclasses.is_dataclass(item):
            yield f"Attributes: {', '.join(f'`{field.name}`' for field in dataclasses.fields(item))}."


def _glossary() -> Iterator[str]:
    source = (ROOT / "web/src/ui/terms.ts").read_text(encoding="utf-8")
    terms = re.findall(r'\[\s*"([^"]+)",\s*"([^"]+)",?\s*\]', source)
    yield _table(["Term", "Meaning"], sorted(map(list, terms), key=lambda row: row[0].lower()))


def pages() -> dict[Path, str]:
    """What each page should hold."""
    written = {
        ROOT / "docs/study-file.md": _study_file(),
        ROOT / "docs/indices.md": _indices(),
        ROOT / "docs/python-and-commands.md": _python(),
        ROOT / "docs/glossary.md": _glossary(),
        ROOT / "docs/standards.md": limit_tables.blocks(_table),
    }
    return {
        path: "\n\n".join([path.read_text(encoding="utf-8").partition(MARK)[0] + MARK, *filter(None, blocks)])
        + "\n"
        for path, blocks in written.items()
    }


def write() -> None:
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
