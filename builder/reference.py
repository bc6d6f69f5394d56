"""`build.py docs`: writes the manual's tables of fields and indices from the core's own definitions."""

import json
from collections.abc import Iterator
from pathlib import Path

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
    return f"{field.label}. {field.help}" + (f" One of {choices}." if choices else "")


def _record(heading: str, parts: tuple[Part, ...]) -> Iterator[str]:
    yield heading
    yield f"`{_outline(parts)}`"
    for switch in (part for part in parts if isinstance(part, Switch)):
        yield "\n".join(f"- With `{case}`: `{_outline(more)}`" for case, more in switch.cases.items())
    rows: dict[str, list[str]] = {}
    for field in every_field(parts):
        default = "" if field.default is None else f"`{json.dumps(field.default)}`"
        rows.setdefault(field.key, [f"`{field.key}`", field.unit, default, _meaning(field)])
    if TOPOLOGY in parts:
        for key in ("quality", "r_ohm", "xc2_ohm", "c2_uf"):
            rows[key][3] = "See the table of topologies above."
    yield _table(["Field", "Unit", "Default", "Meaning"], list(rows.values()))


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


def pages() -> dict[Path, str]:
    """What each page should hold."""
    written = {
        ROOT / "docs/study-file.md": _study_file(),
        ROOT / "docs/indices.md": _indices(),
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
