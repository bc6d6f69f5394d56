"""`quietbus round`, `quietbus parts` and `quietbus prices`."""

import sys
from argparse import Namespace
from collections.abc import Generator, Iterator, Mapping
from typing import Any, TypeVar

from .._api import bill, order
from .._equipment.exports import Specification
from .._equipment.lines import lines_of
from .._equipment.monte_carlo import SAMPLES, SEED, MonteCarloResult
from .._fields.shapes import Study
from .._loading import file_bytes
from .._tables import figure, paragraph, table
from .common import Commands, given_study, print_json, study_command, write_study, write_text

FAILS = 1

Result = TypeVar("Result")


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "round", "round a study's filters to the catalogue, and verify again")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the rounded study, if it holds")
    parser.set_defaults(run=run_round)
    parser = study_command(commands, "parts", "list the bill of materials, and run a Monte Carlo on it")
    parser.add_argument("--samples", type=int, default=SAMPLES, help="banks to sample (default %(default)s)")
    parser.add_argument("--seed", type=int, default=SEED, help="of the sampling (default %(default)s)")
    parser.add_argument("--csv", metavar="FILE", help="save the bill as CSV")
    parser.add_argument("--specification", metavar="FILE", help="save a specification for suppliers, as text")
    parser.set_defaults(run=run_parts)
    parser = study_command(commands, "prices", "print a study's price list as CSV, or load one into it")
    parser.add_argument("list", nargs="?", metavar="LIST", help="a CSV price list to load")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the list; with LIST, the priced study")
    parser.set_defaults(run=run_prices)


def finished(job: Generator[Mapping[str, Any], None, Result]) -> Result:
    """Runs a job, and shows its progress on a terminal."""

    def show(line: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{line:79}\r", end="", file=sys.stderr, flush=True)

    try:
        while True:
            progress = next(job)
            show(f"{100 * progress['fraction']:3.0f} % {progress['stage']}")
    except StopIteration as done:
        result: Result = done.value
        return result
    finally:
        show("")


def run_round(arguments: Namespace) -> int:
    found = finished(order.rounded(given_study(arguments)))
    if arguments.json:
        print_json(found)
    else:
        rows = [[c["branch"], c["what"], c["unit"], c["before"], c["after"]] for c in found["changes"]]
        rows.append(["", "Lifetime cost, without switchgear", "", found["cost_before"], found["cost_after"]])
        print(paragraph(found["sentence"]), table(["Filter", "", "", "Before", "After"], rows), sep="\n\n")
    if found["holds"] and arguments.output:
        write_study(arguments.output, found["study"])
    return 0 if found["holds"] else FAILS


def _bill_blocks(parts: order.PartsAndBill) -> Iterator[str]:
    yield from (paragraph(warning, "Warning: ") for warning in parts["bill_warnings"])
    for group in parts["bill_groups"]:
        yield paragraph(f"{group['id']}, at {group['bus']}: {group['text']}")
        for line in lines_of(group, parts["bill"]):
            price = (
                f" {line['price']:.2f}{'*' * line['placeholder_price']} each." if line["price_key"] else ""
            )
            what = f"{line['name']} {line['part_number']}".strip()
            ratings = (
                paragraph(
                    f"{r['label']}: {figure(r['value'])} {r['unit']}. {r['rule']}".rstrip(". "), " " * 8
                )
                for r in line["ratings"]
            )
            yield "\n".join(
                [paragraph(f"{what}: {line['rating']}.{price}", f"{line['quantity']:3} × "), *ratings]
            )
    yield paragraph(" ".join(parts["bill_basis"]))
    costs = (
        f"{parts[key]:.0f} {parts['currency']}".strip()
        for key in ("purchase_cost", "yearly_loss_cost", "lifetime_cost")
    )
    placeholders = " * is a placeholder price." * any(line["placeholder_price"] for line in parts["bill"])
    yield paragraph("Purchase cost {}; loss {} a year; lifetime cost {}.".format(*costs) + placeholders)


def _monte_carlo_blocks(result: MonteCarloResult) -> Iterator[str]:
    yield paragraph(f"{result['sentence']} {result['distribution']}")
    if result["failures"]:
        yield table(["Fails on", "% of samples"], ([f["label"], f["share_pct"]] for f in result["failures"]))


def _specification_lines(study: Study, specification: Specification) -> Iterator[str]:
    yield paragraph(f"Purchase specification: {study.get('title', '')}".removesuffix(": "))
    about = (study.get("project", {}).get(key) for key in ("client", "site", "reference", "engineer", "date"))
    yield paragraph(", ".join(filter(None, about)))
    yield "\nService conditions"
    yield from (paragraph(f"{label}: {text}", "  ") for label, text in specification["conditions"])
    yield "\nScope of supply"
    for equipment in specification["equipment"]:
        yield paragraph(equipment["heading"], "  ")
        yield from (
            paragraph(f"{p['name']}: {p['text']}", f"{p['quantity']:5} × ") for p in equipment["parts"]
        )
    yield "\nRequirements"
    yield from (paragraph(text, f"{n:3}. ") for n, text in enumerate(specification["requirements"], 1))


def run_parts(arguments: Namespace) -> int:
    study = given_study(arguments)
    parts = finished(order.parts_report(study, arguments.samples, arguments.seed))
    result = parts["chance"]
    if arguments.csv or arguments.specification:
        documents = finished(bill.bill(study))
        if arguments.csv:
            write_text(arguments.csv, documents["csv"])
        if arguments.specification:
            lines = _specification_lines(study, documents["specification"])
            write_text(arguments.specification, "\n".join(lines) + "\n")
    if arguments.json:
        print_json(parts)
    else:
        print(*_bill_blocks(parts), *(_monte_carlo_blocks(result) if result else ()), sep="\n\n")
    return 0


def run_prices(arguments: Namespace) -> int:
    study = given_study(arguments)
    if arguments.list is None:
        text = bill.price_list(study)
        if arguments.output:
            write_text(arguments.output, text)
        if arguments.json:
            print_json({"csv": text})
        elif not arguments.output:
            print(text.removeprefix("\ufeff"), end="")
        return 0
    priced = bill.read_price_list(study, file_bytes(arguments.list))
    if arguments.output:
        write_study(arguments.output, priced["study"])
    if arguments.json:
        print_json(priced)
    else:
        unsaved = [] if arguments.output else ["Nothing was saved: add -o FILE."]
        print(*map(paragraph, [*priced["notes"], *unsaved]), sep="\n")
    return 0
