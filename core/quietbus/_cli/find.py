"""`quietbus find` and `quietbus front`."""

from argparse import Namespace
from collections.abc import Iterator

from .._api import order
from .._errors import Finding, InputError
from .._fields.shapes import Json
from .._tables import paragraph, table
from .common import Commands, given_study, print_json, study_command, write_study
from .order import FAILS, finished


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "find", "find the cheapest compliant bank of each kind")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the study with the recommended bank")
    parser.set_defaults(run=run_find)
    parser = study_command(commands, "front", "trace cost against distortion for a study's design problem")
    parser.add_argument("--index", metavar="PATH", help="the distortion to trade against cost")
    parser.add_argument("--point", type=int, metavar="N", help="with -o: the point to save (default 1)")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the study of one point")
    parser.set_defaults(run=run_front)


def _details(kind: Json) -> str:
    branches = (f"{b['id']} at {b['bus']}: {b['text']}" for b in kind["branches"] if kind["feasible"])
    lines = [*branches, *(kind["changes"] if kind["feasible"] else ())]
    return "\n".join(
        [paragraph(f"{kind['label']}. {kind['reason']}"), *(paragraph(x, "  - ") for x in lines)]
    )


def _found_blocks(found: Json) -> Iterator[str]:
    kinds = [*found["kinds"], *found["alternatives"]]
    yield paragraph(found["sentence"])
    yield table(
        ["Kind", "", f"Cost {found['currency']}".strip(), "kvar", "% of limit", "TDD %", "THDv %", "cos φ %"],
        (
            [
                kind["label"],
                "recommended" if kind["recommended"] else "complies" if kind["feasible"] else "FAILS",
                *(kind[key] for key in ("cost", "kvar", "usage_pct", "tdd_pct", "thd_v_pct", "dpf_pct")),
            ]
            for kind in kinds
        ),
    )
    yield "\n".join(map(_details, kinds))
    yield "\n".join(paragraph(line, "Assumption: ") for line in found["assumptions"])


def run_find(arguments: Namespace) -> int:
    found = finished(order.find(given_study(arguments)))
    if arguments.json:
        print_json(found)
    else:
        print(*_found_blocks(found), sep="\n\n")
    best = next((kind for kind in found["kinds"] if kind["recommended"]), None)
    if best and arguments.output:
        write_study(arguments.output, best["study"])
    return 0 if best else FAILS


def _front_table(front: Json) -> str:
    axes = (f"{axis['label']} {axis['unit']}".strip() for axis in (front["cost"], front["distortion"]))
    rows = (
        [number, point["cost"], point["value"], " + ".join(f"{b['kvar']:.4g}" for b in point["branches"])]
        for number, point in enumerate(front["points"], start=1)
    )
    return table(["Point", *axes, "kvar"], rows)


def run_front(arguments: Namespace) -> int:
    front = finished(order.front(given_study(arguments), arguments.index))
    points = front["points"]
    if points and arguments.output:
        number = 1 if arguments.point is None else arguments.point
        if not 1 <= number <= len(points):
            remedy = f"Choose one from 1 to {len(points)}."
            raise InputError(Finding("point", "The front has no such point.", remedy, str(number)))
        write_study(arguments.output, points[number - 1]["study"])
    if arguments.json:
        print_json(front)
    else:
        print(paragraph(front["sentence"]), *([_front_table(front)] if points else []), sep="\n\n")
    return 0 if points else FAILS
