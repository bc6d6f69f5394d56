"""`quietbus size`."""

from argparse import Namespace
from collections.abc import Iterator

from .._api import sizing
from .._equipment.sizing.answer import SizingResult
from .._equipment.sizing.fields import METHODS
from .._fields.shapes import every_field
from .._tables import figure, paragraph
from .common import Commands, print_json


def add_parser(commands: Commands) -> None:
    help = "size a bank or filter by formula, and show the working"
    methods = commands.add_parser("size", help=help, description=help).add_subparsers(
        title="methods", metavar="METHOD", required=True
    )
    for name, (_, purpose, parts) in METHODS.items():
        parser = methods.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        fields = {field.key: field for field in every_field(parts)}
        for key, field in fields.items():
            flag = "--" + key.replace("_", "-")
            words = f"{field.label}{field.unit and f' in {field.unit}'}. {field.help}".replace("%", "%%")
            if field.type == "harmonics":
                parser.add_argument(
                    flag, nargs="+", metavar="ORDER:A", type=lambda row: row.split(":"), help=words
                )
            else:
                parser.add_argument(flag, metavar="NUMBER", help=words)
        parser.add_argument("--json", action="store_true", help="print one JSON value")
        parser.set_defaults(run=run, method=name, keys=list(fields))


def _lines(found: SizingResult) -> Iterator[str]:
    for step in found["steps"]:
        printed = f" (printed: {step['printed']:g})" if "printed" in step else ""
        yield (
            f"{step['label']}: {step['symbol']} = {figure(float(step['value']))} {step['unit']}".rstrip()
            + printed
        )
        yield f"    {step['formula']} = {step['numbers']}"
    paper = found["published"]
    for note in (*found["notes"], *([f"Printed in {paper['citation']}.", *paper["notes"]] if paper else [])):
        yield "\n" + paragraph(note)


def run(arguments: Namespace) -> int:
    found = sizing.size({key: getattr(arguments, key) for key in ("method", *arguments.keys)})
    if arguments.json:
        print_json({"steps": found["steps"], "filters": found["filters"], "notes": found["notes"]})
    else:
        print("\n".join(_lines(found)))
    return 0
