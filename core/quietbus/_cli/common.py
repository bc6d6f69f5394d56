"""What the subcommands share."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

from .._errors import Finding, InputError, shown
from .._fields.common import MAX_STUDY_BYTES
from .._fields.shapes import Study
from .._loading import load
from .._study.check import checked
from .._study.files import as_text, parsed

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def study_command(commands: Commands, name: str, help: str) -> argparse.ArgumentParser:
    """A subcommand that takes STUDY and --json."""
    parser = commands.add_parser(name, help=help, description=help)
    parser.add_argument(
        "study", metavar="STUDY", help="a file, a link in quotes, example:NAME, or - for standard input"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON value")
    return parser


def given_study(arguments: argparse.Namespace) -> Study:
    if arguments.study == "-":
        return checked(parsed(sys.stdin.buffer.read(MAX_STUDY_BYTES + 1)))
    return load(arguments.study)


def _json_pieces(value: object, levels: int) -> Iterator[str]:
    """The text of `json.dumps`, in a piece for each item of the outer levels."""
    if not (levels and value and isinstance(value, dict | list)):
        yield json.dumps(value, allow_nan=False)
        return
    is_dict = isinstance(value, dict)
    for position, item in enumerate(value):
        yield ", " if position else "{" if is_dict else "["
        yield f"{json.dumps(str(item))}: " if is_dict else ""
        yield from _json_pieces(value[item] if is_dict else item, levels - 1)
    yield "}" if is_dict else "]"


def print_json(value: object) -> None:
    # The results of many scenarios, as one text, would take hundreds of megabytes.
    sys.stdout.writelines(_json_pieces(value, 2))
    print()


def write_text(path: str, text: str) -> None:
    try:
        # CSV has its own line ends.
        Path(path).write_text(text, encoding="utf-8", newline="" if "\r\n" in text else None)
    except OSError as error:
        raise InputError(
            Finding("output", f"It cannot be written: {error.strerror}.", "Choose another path.", shown(path))
        ) from None


def write_study(path: str, study: Study) -> None:
    write_text(path, as_text(study) + "\n")
