"""`quietbus export`."""

import sys
from argparse import Namespace

from .._exchange import opendss_script
from .common import Commands, given_study, print_json, study_command, write_text


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "export", "write a study as an OpenDSS script")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write the script here, not to standard output"
    )
    parser.set_defaults(run=run)


def run(arguments: Namespace) -> int:
    exported = opendss_script(given_study(arguments))
    if arguments.output:
        write_text(arguments.output, exported.script)
    if arguments.json:
        print_json({"script": exported.script, "notes": exported.notes})
        return 0
    if not arguments.output:
        print(exported.script, end="")
    for note in exported.notes:
        print(f"quietbus: {note}", file=sys.stderr)
    return 0
