"""`quietbus import`."""

import argparse
import sys

from .._errors import shown
from .._exchange.importing import imported, read_file
from .._exchange.interview import Interview
from .._loading import load
from .._study.files import as_text
from .._tables import printable
from .common import Commands, print_json, write_study


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{shown(text)} has no value. Write it like unit=hp.")
    return key.strip(), value.strip()


def add_parser(commands: Commands) -> None:
    help = "make a study from a load list (CSV, xlsx) or a pandapower JSON file"
    parser = commands.add_parser("import", help=help, description=help)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the study here, not to standard output")
    parser.add_argument("--into", metavar="STUDY", help="add the list's loads to a copy of this study")
    parser.add_argument(
        "--answer",
        type=_answer,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="settle what the list leaves open, such as decimal=comma, unit=hp, bus=ID or column:3=kw",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON value: {study, notes}")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    name, data = read_file(arguments.file)
    interview = Interview(name, dict(arguments.answer))
    study = imported(data, interview, arguments.into and load(arguments.into), 'Pass --answer "{}={}"')
    if arguments.output:
        write_study(arguments.output, study)
    if arguments.json:
        print_json({"study": study, "notes": interview.notes})
        return 0
    if not arguments.output:
        print(as_text(study))
    for note in interview.notes:
        print(f"quietbus: {printable(note)}", file=sys.stderr)
    return 0
