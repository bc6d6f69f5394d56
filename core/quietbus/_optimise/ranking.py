"""Which of two candidates is the better. `worst` has their worst scores, by criterion and candidate."""

import numpy as np

from .._circuit.arrays import Mask, Real
from .corners import Integers
from .evaluator import UNDEFINED

#: No limit's score counts for more, so that an undefined index does not drown the others in rounding.
CEILING = 1e6


def excess(worst: Real) -> Real:
    """The sum of the limits' relative violations: 0 where feasible. An undefined objective is one too."""
    total: Real = np.clip(worst[1:], 0, CEILING).sum(axis=0) + CEILING * (worst[0] >= UNDEFINED)
    return total


def promise(worst: Real) -> Real:
    """Lower is better. A little excess counts for little, since refining will remove it."""
    merit: Real = worst[0] + 2 * excess(worst)
    return merit


def ranked(worst: Real) -> Integers:
    """Best first: by least excess, then by the objective."""
    return np.lexsort((worst[0], excess(worst)))


def is_better(worst: Real, than: Real) -> Mask:
    mine, theirs = excess(worst), excess(than)
    better: Mask = (mine < theirs) | ((mine == theirs) & (worst[0] < than[0]))
    return better
