"""The `quietbus` command. Each module of this package adds its own subcommands."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from .. import __version__
from .._errors import InputError
from .._tables import printable
from . import design, examples, export, find, importing, link, order, read, scan, size, solve

_MODULES = (solve, scan, design, find, order, size, read, importing, link, export, examples)
_BAD_INPUT = 2
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="quietbus", description="Harmonic studies and passive filter design."
    )
    parser.add_argument("--version", action="version", version=f"quietbus {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _MODULES:
        module.add_parser(commands)
    # A console in a legacy code page has no Ω.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    given = parser.parse_args(arguments)
    try:
        status: int = given.run(given)
        sys.stdout.flush()
    except InputError as error:
        for finding in error.findings:
            print(f"quietbus: {printable(str(finding))}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
