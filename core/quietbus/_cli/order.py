"""`quietbus round` and `quietbus parts`."""

import sys
from argparse import Namespace
from collections.abc import Iterator

from .._api import order
from .._equipment.monte_carlo import SAMPLES, SEED
from .._fields.shapes import Json
from .._tables import figure, paragraph, table
from .common import Commands, given_study, print_json, study_command, write_study

FAILS = 1


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "round", "round a study's filters to the catalogue, and verify again")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the rounded study, if it holds")
    parser.set_defaults(run=run_round)
    parser = study_command(commands, "parts", "list what to order, with the chance of compliance")
    parser.add_argument("--samples", type=int, default=SAMPLES, help="banks to sample (default %(default)s)")
    parser.add_argument("--seed", type=int, default=SEED, help="of the sampling (default %(default)s)")
    parser.set_defaults(run=run_parts)


def finished(job: order.Job) -> Json:
    """Runs a job, and shows its progress on a terminal."""

    def show(line: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{line:79}\r", end="", file=sys.stderr, flush=True)

    try:
        while True:
            progress = next(job)
            show(f"{100 * progress['fraction']:3.0f} % {progress['stage']}")
    except StopIteration as done:
        result: Json = done.value
        return result
    finally:
        show("")


def run_round(arguments: Namespace) -> int:
    found = finished(order.rounded(given_study(arguments)))
    if arguments.json:
        print_json(found)
    else:
        rows = [[c["branch"], c["what"], c["unit"], c["before"], c["after"]] for c in found["changes"]]
        rows.append(["", "Lifetime cost", "", found["cost_before"], found["cost_after"]])
        print(paragraph(found["sentence"]), table(["Filter", "", "", "Before", "After"], rows), sep="\n\n")
    if found["holds"] and arguments.output:
        write_study(arguments.output, found["study"])
    return 0 if found["holds"] else FAILS


def _part_rows(branch: Json) -> Iterator[list[object]]:
    for part in branch["parts"]:
        for position, rating in enumerate(part["ratings"]):
            label = rating["label"] + (", worst" if rating["worst"] else "")
            name, note = ("", "") if position else (part["name"], part["note"])
            yield [name, label, rating["value"], rating["unit"], note]


def _parts_blocks(parts: Json, chance: Json) -> Iterator[str]:
    yield from (paragraph(warning, "Warning: ") for warning in parts["warnings"])
    for branch in parts["branches"]:
        connection = branch["connection"].replace("_", " ")
        yield paragraph(f"{branch['id']} at {branch['bus']}, {connection}: {branch['text']}")
        yield table(["Part", "", "", "", ""], _part_rows(branch))
    prices = (
        "placeholder prices" if parts["placeholder_prices"] else f"your prices {parts['currency']}".strip()
    )
    yield paragraph(parts["basis"])
    yield paragraph(parts["switching"]["sentence"])
    yield paragraph(
        f"At {prices}: equipment {figure(parts['equipment_cost'])}, losses {figure(parts['loss_cost'])}, "
        f"together {figure(parts['cost'])}."
    )
    yield paragraph(f"{chance['sentence']} {chance['distribution']}")
    if chance["failures"]:
        yield table(["Fails on", "% of samples"], ([f["label"], f["share_pct"]] for f in chance["failures"]))


def run_parts(arguments: Namespace) -> int:
    study = given_study(arguments)
    chance = finished(order.chance(study, arguments.samples, arguments.seed))
    parts = order.parts(study)
    if arguments.json:
        print_json({**parts, "chance": chance})
    else:
        print(*_parts_blocks(parts, chance), sep="\n\n")
    return 0
