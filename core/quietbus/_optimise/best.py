"""The best design so far, and the few corners that have decided anything.

Candidates are searched on those corners alone, where they can only look better. One that would be the best is
tried at every corner, and each corner that turns out to decide something for it joins the few.
"""

import numpy as np

from .._circuit.arrays import Real
from .corners import Integers
from .evaluator import UNDEFINED, Evaluator
from .ranking import is_better, ranked
from .steps import Work

# A piece of a criterion this near to deciding, in its scale, may do so after the next step.
_NEARLY = 0.003
_FEW_CORNERS = 3


class BestSoFar:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        few = len(evaluator.all_corners) <= _FEW_CORNERS
        self.corners: Integers = evaluator.all_corners if few else evaluator.all_corners[:0]
        self.point: Real = np.full(len(evaluator.problem.variables), 0.5)
        #: The leading point's worst scores, over all corners; infinite until a point has been checked.
        self.worst: Real = np.full(len(evaluator.criteria), np.inf)

    def rescale(self, number: int, scale: float) -> None:
        """Gives a criterion another scale."""
        if abs(self.worst[number]) < UNDEFINED:
            self.worst = self.worst.copy()
            self.worst[number] *= self.evaluator.scales[number] / scale
        self.evaluator.scales[number] = scale

    def check(self, point: Real) -> Work[bool]:
        """Tries a point at every corner, and returns whether that found a deciding corner not yet known."""
        rows = yield from self.evaluator.rows(point[None], self.evaluator.all_corners)
        scores = rows.scores[:, 0]
        worst = np.full(len(self.worst), -UNDEFINED)
        np.maximum.at(worst, rows.criterion, scores)
        if np.isinf(self.worst[0]) or is_better(worst, self.worst):
            self.point, self.worst = point.copy(), worst

        is_known = np.zeros(len(self.evaluator.all_corners), dtype=bool)
        is_known[self.corners] = True
        piece = rows.criterion * (rows.piece.max() + 1) + rows.piece
        known = np.full(piece.max() + 1, -np.inf)
        np.maximum.at(known, piece[is_known[rows.corner]], scores[is_known[rows.corner]])
        deciding = np.where(np.arange(len(worst)) == 0, worst, np.maximum(worst, 0))
        missed = np.flatnonzero(
            (scores > known[piece] + 1e-13) & (scores >= deciding[rows.criterion] - _NEARLY)
        )
        # Of each piece, only its worst corner: in ascending order, the last one written stays.
        missed = missed[np.argsort(scores[missed], kind="stable")]
        is_known[
            list(dict(zip(piece[missed].tolist(), rows.corner[missed].tolist(), strict=True)).values())
        ] = True
        self.corners = np.flatnonzero(is_known)
        return bool(len(missed))

    def restart(self) -> Work[None]:
        """Judges the leading point anew, after the evaluator has been changed."""
        self.worst = np.full_like(self.worst, np.inf)
        yield from self.check(self.point)

    def offer(self, points: Real, worst: Real, most_checks: float = np.inf) -> Work[None]:
        """Lets the best of some points take the lead, given their worst scores on the deciding corners."""
        checks = 0
        while checks < most_checks:
            hopeful = is_better(worst, self.worst[:, None])
            if not hopeful.any():
                return
            points, worst = points[hopeful], worst[:, hopeful]
            checks += 1
            if not (yield from self.check(points[ranked(worst)[0]])) or checks == most_checks:
                return
            worst = yield from self.evaluator.worst(points, self.corners)
