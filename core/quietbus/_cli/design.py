"""`quietbus design`."""

import sys
from argparse import Namespace

from .._fields.shapes import Study
from .._optimise.outcome import Design, Progress
from .._optimise.search import kept, search
from .._optimise.tables import design_summary
from .._study.design_fields import METHODS
from .._tables import figure, summary
from .._verdict.solve import solve
from .common import Commands, given_study, print_json, study_command, write_study

_INFEASIBLE = 1
_BAR = 24


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "design", "search for the filters of a study's design problem")
    parser.add_argument("--method", choices=list(METHODS), help="in place of the study's own")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the study with its new filters")
    parser.set_defaults(run=run)


def _show(progress: Progress | None) -> None:
    """Redraws the bar on a terminal, or clears it."""
    if not sys.stderr.isatty():
        return
    line = ""
    if progress:
        bar = ("#" * round(_BAR * progress.fraction)).ljust(_BAR, "-")
        best = f", best {figure(progress.best.value)}" if progress.best and progress.best.feasible else ""
        line = f"[{bar}] {100 * progress.fraction:3.0f} % {progress.stage}{best}"
    print(f"\r{line[:79]:79}\r", end="", file=sys.stderr, flush=True)


def _searched(study: Study, method: str | None) -> Design:
    best = None
    searching = search(study, method=method)
    try:
        while True:
            progress = next(searching)
            best = progress.best
            _show(progress)
    except StopIteration as finished:
        design: Design = finished.value
        return design
    except KeyboardInterrupt:
        if best is None:
            raise
    finally:
        _show(None)
    print("quietbus: Interrupted. This is the best design so far, checked at every corner.", file=sys.stderr)
    return kept(study, best)


def run(arguments: Namespace) -> int:
    design = _searched(given_study(arguments), arguments.method)
    results = solve(design.study)
    if arguments.json:
        print_json({**design.as_json(), "results": results})
    else:
        print(design_summary(design), summary(design.study, results), sep="\n\n")
    if arguments.output:
        write_study(arguments.output, design.study)
    return 0 if design.feasible else _INFEASIBLE
