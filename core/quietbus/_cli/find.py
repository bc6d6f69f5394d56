"""`quietbus find` and `quietbus front`."""

from argparse import Namespace
from collections.abc import Iterator

from .._api import find as api
from .._errors import Finding, InputError
from .._remedies.messages import Found, Front, Option
from .._tables import paragraph, table
from .common import Commands, given_study, print_json, study_command, write_study
from .order import FAILS, finished


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "find", "compare the remedies, and recommend the cheapest that complies")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the study with the recommended option")
    parser.set_defaults(run=run_find)
    parser = study_command(commands, "front", "trace cost against distortion for a study's design problem")
    parser.add_argument("--index", metavar="PATH", help="the distortion to trade against cost")
    parser.add_argument("--point", type=int, metavar="N", help="with -o: the point to save (default 1)")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the study of one point")
    parser.set_defaults(run=run_front)


def _details(option: Option) -> str:
    """An option's reason, and for one that complies what it takes."""
    lines = [*option["install"], *option["changes"], *option["assumptions"]] if option["feasible"] else []
    if (thd_pct := option["background_pct"]) is not None:
        amount = f"{'more than' if option['background_is_least'] else 'up to'} {thd_pct:.1f} %"
        lines.append(f"Tolerates {amount} voltage THD in the supply.")
    return "\n".join(
        [paragraph(f"{option['label']}. {option['reason']}"), *(paragraph(x, "  - ") for x in lines)]
    )


def _row(option: Option) -> list[object]:
    state = "recommended" if option["recommended"] else "complies" if option["feasible"] else "FAILS"
    costs = (option["equipment_cost"], option["yearly_loss_cost"], option["cost"])
    figures = (option["margin_pct"], option["tdd_pct"], option["thd_v_pct"], option["dpf_pct"])
    return [option["label"], state, *(cost and round(cost) for cost in costs), *figures]


def _found_blocks(found: Found) -> Iterator[str]:
    options = [*found["kinds"], *found["alternatives"]]
    yield paragraph(found["sentence"])
    costs = ["Purchase", "Loss a year", f"Lifetime {found['currency']}".strip()]
    yield table(["Option", "", *costs, "Margin %", "TDD %", "THDv %", "cos φ %"], map(_row, options))
    yield "\n".join(map(_details, options))
    if found["price_moves"]:
        yield "\n".join(paragraph(move["sentence"], "If prices move: ") for move in found["price_moves"])
    yield "\n".join(paragraph(line, "Assumption: ") for line in found["assumptions"])


def run_find(arguments: Namespace) -> int:
    found = finished(api.find(given_study(arguments)))
    if arguments.json:
        print_json(found)
    else:
        print(*_found_blocks(found), sep="\n\n")
    best = next((kind for kind in found["kinds"] if kind["recommended"]), None)
    if best and arguments.output:
        write_study(arguments.output, best["study"])
    return 0 if best else FAILS


def _front_table(front: Front) -> str:
    axes = (f"{axis['label']} {axis['unit']}".strip() for axis in (front["cost"], front["distortion"]))
    rows = (
        [number, point["cost"], point["value"], " + ".join(f"{b['kvar']:.4g}" for b in point["branches"])]
        for number, point in enumerate(front["points"], start=1)
    )
    return table(["Point", *axes, "kvar"], rows)


def run_front(arguments: Namespace) -> int:
    front = finished(api.front(given_study(arguments), arguments.index))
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
