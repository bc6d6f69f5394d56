"""The page's types, as written from the core's annotations, fields and indices."""

import json
from collections.abc import Generator
from dataclasses import dataclass, make_dataclass
from typing import Annotated, Any, Generic, Literal, NotRequired, TypedDict, TypeVar

import pytest

from builder import typescript
from builder.annotations import Translator
from builder.common import NODE_MODULES, run
from builder.environment import node
from quietbus import _examples, _worker
from quietbus._study.check import checked
from quietbus._verdict.solve import solve

Best = TypeVar("Best")


class Named(TypedDict):
    name: str


class Tree(Named):
    """A node."""

    below: "list[Tree]"
    ohms: "NotRequired[float]"


class Step(TypedDict, Generic[Best]):
    best: Best | None


@dataclass(frozen=True)
class Offer:
    tree: Tree


@pytest.mark.parametrize(
    ("hint", "expected"),
    [
        (int | float | None, "number | null"),
        (list[Literal["a", 1, True]], '("a" | 1 | true)[]'),
        (tuple[str, bool], "[string, boolean]"),
        (tuple[float, ...], "number[]"),
        (dict[int, list[str]], "{ [key: string]: string[] }"),
        (dict[str, Any], "{ [key: string]: unknown }"),
        (Annotated[dict[str, Any], "Study"] | None, "Study | null"),
    ],
)
def test_an_annotation_gives_the_type_of_its_json(hint, expected):
    assert Translator(["Study"]).type_of(hint) == expected


def test_a_job_gives_its_progress_its_result_and_every_class_that_they_name():
    def search(kvar: float, deep: bool = False) -> Generator[Step[Offer], None, list[Offer]]: ...

    text = " ".join(typescript.module({"find.search": search}, {}).split())
    job = "{ args: { kvar: number; deep?: boolean; }; progress: Step<Offer>; result: Offer[]; }"
    assert f'export type Jobs = {{ "find.search": {job}; }};' in text
    assert "export type Step<Best = unknown> = { best: Best | null; };" in text
    assert "export type Offer = { tree: Tree; };" in text
    assert "/** A node. */ export type Tree = { name: string; below: Tree[]; ohms?: number; };" in text


def test_classes_that_share_a_name_are_told_apart_by_their_modules():
    first, second = make_dataclass("Check", [("a", int)]), make_dataclass("Check", [("b", int)])
    first.__module__, second.__module__ = "quietbus._errors", "quietbus._worker"
    translator = Translator()
    assert translator.finished(translator.type_of(first | second)).startswith("ErrorsCheck | WorkerCheck\n")


def test_a_dataclass_reaches_the_page_as_its_fields(monkeypatch):
    monkeypatch.setattr(_worker, "_function", lambda name: lambda: [Offer({"name": "a", "below": []})])
    assert json.loads(_worker.call("any", "{}")) == {"value": [{"tree": {"name": "a", "below": []}}]}


def test_real_studies_and_results_have_the_written_types_and_a_wrong_one_does_not(tmp_path):
    studies = [
        checked(_examples.example(name))
        for group in _examples.groups()
        for plant in group["plants"]
        for name in plant
    ]
    results = solve(checked(_examples.example("resonant-bank")))
    wrong = {**studies[0], "frequency_hz": "50"}
    lines = [
        typescript.source(),
        f"const studies: Study[] = {json.dumps(studies)};",
        f"const results = {json.dumps(results)};\nconst indices: Indices = results;",
        f"// @ts-expect-error\nconst wrong: Study = {json.dumps(wrong)};",
    ]
    (tmp_path / "api.ts").write_text("\n".join(lines), encoding="utf-8")
    run(
        "check the types",
        node(),
        NODE_MODULES / "typescript/bin/tsc",
        "--strict",
        "--noEmit",
        "api.ts",
        cwd=tmp_path,
    )
