"""The Python interface to Find and the cost front. Each gives what its command prints with `--json`."""

from .._api import find as api
from .._loading import Source, load
from .._remedies.messages import Found, Front
from .jobs import Listener, finished


def find(study: Source, *, progress: Listener = None) -> Found:
    """Compares every usual remedy for a plant, alone and in combinations, and ranks them by lifetime cost.

    study: anything that `load` takes. Its `finder` says what may be chosen.
    progress: called now and then with the share that is done, 0 to 1.

    Returns the answer as a `sentence`, and the options under `kinds`, the cheapest compliant one first. Each
    has `feasible`, `remedies`, what to `install`, its `equipment_cost` and lifetime `cost` in `currency`, its
    `margin_pct` to the standard, and the `study` with it fitted. `alternatives` lie outside the request.
    """
    return finished(api.find(load(study)), progress)


def cost_front(study: Source, index: str | None = None, *, progress: Listener = None) -> Front:
    """The cheapest design of a study's design problem at each of several levels of distortion.

    study: anything that `load` takes.
    index: the result to trade against cost, such as "assessment.tdd_pct". By default the design's own goal.
    progress: called now and then with the share that is done, 0 to 1.

    Returns `points` by rising `cost`, each with its `value` of that index and its `study`.
    """
    return finished(api.front(load(study), index), progress)
