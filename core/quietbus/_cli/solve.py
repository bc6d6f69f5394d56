"""`quietbus solve`."""

from argparse import Namespace

from .._tables import summary
from .._verdict.solve import solve
from .common import Commands, given_study, print_json, study_command


def add_parser(commands: Commands) -> None:
    study_command(commands, "solve", "solve a study and judge it").set_defaults(run=run)


def run(arguments: Namespace) -> int:
    study = given_study(arguments)
    results = solve(study)
    if arguments.json:
        print_json(results)
    else:
        print(summary(study, results))
    return 0
