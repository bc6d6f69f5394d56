"""How much distortion the supply may bring before an option fails."""

import math
from collections.abc import Sequence

from .._equipment.background import with_background
from .._errors import InputError
from .._fields.shapes import Study
from .._network.network import Network
from .._optimise.steps import Work
from .limits import Limits
from .option import Option
from .proof import Case, Proof, corners, prove, solved
from .specification import Specification

#: No public supply is allowed more voltage THD, so no more is tried.
MOST_THD_PCT = 8

# The first THD that is tried grows with the margin, up to about this.
_FIRST_THD_PCT = 4
_CLOSE_PCT = 0.05
# By whether the plant has drives, each of whose solutions at the worst angles takes dozens of others.
_MOST_STEPS = {False: 10, True: 2}
_MOST_CHECKS = 3


def _own_thd_pct(study: Study) -> float:
    return math.hypot(*Network(study).background_pct.values())


def distorted(study: Study, thd_pct: float) -> Study:
    """The study with this voltage THD in its supply: its own background scaled, or else the usual orders."""
    if not (own_pct := _own_thd_pct(study)):
        return with_background(study, thd_pct)
    elements = []
    for element in study["elements"]:
        if background := element.get("background"):
            rows = [
                [order, size * thd_pct / own_pct, angle] for order, size, angle in background["harmonics"]
            ]
            element = {**element, "background": {**background, "harmonics": rows}}
        elements.append(element)
    return {**study, "elements": elements}


def _share(proof: Proof) -> float:
    """Of the limits that fail a verdict, the most that is used."""
    return max(worst.share for rule, worst in proof.worst.items() if rule in ("standard", "duty"))


def _limit_pct(study: Study, cases: Sequence[Case], start: tuple[float, float], steps: int) -> Work[float]:
    """The THD at which some cases reach a limit, from a THD at which they hold and the share used there.

    The share is convex in the THD, so a chord between a point that holds and one that fails errs low.
    """
    holds, fails = start, None
    thd_pct = min(start[0] + _FIRST_THD_PCT * (0.15 + 1 - start[1]), MOST_THD_PCT)
    for step in range(steps + 2):
        proof = Proof(Limits())
        try:
            written = Network(distorted(study, thd_pct))
            for case in cases:
                proof.add(solved(written, [case], is_rough=True), [case])
                yield
            point = (thd_pct, _share(proof))
        except InputError:
            # No chord can be drawn to a state that has no solution, so the way there is halved.
            thd_pct = (holds[0] + thd_pct) / 2
            continue
        before = holds
        holds, fails = (point, fails) if point[1] <= 1 else (holds, point)
        if holds[0] >= MOST_THD_PCT:
            break
        (near, near_share), (far, far_share) = (holds, fails) if fails else (before, holds)
        chord = near + (far - near) * (1 - near_share) / max(far_share - near_share, 1e-9)
        if not fails:
            thd_pct = min(chord + _CLOSE_PCT, 4 * holds[0], MOST_THD_PCT)
        elif step + 1 >= steps or far - chord < _CLOSE_PCT:
            return chord
        else:
            # The truth lies between the chord and the point that fails.
            thd_pct = chord + 0.35 * (far - chord)
    return holds[0]


def tolerated(option: Option, specification: Specification) -> Work[tuple[float, bool] | None]:
    """The supply's voltage THD, to a tenth of a per cent, up to which a compliant option still passes the
    verdict; and whether it passes the most that is tried. None where the plant has no utility supply.

    Without drives that figure is then proved in every case. With them it rests on the case that is nearest to
    the standard's limit and on the corner that tunes the banks nearest to their orders.
    """
    study, proof, tolerances = option.placement.study, option.proof, specification.tolerances
    if distorted(study, MOST_THD_PCT) == study:
        return None
    nearest = proof.worst["standard"].case
    has_drives = any(plant.network.drives for plant in proof.plants)
    highest_tuning = Case(nearest.state, 0, corners(study, tolerances)[:2][-1])
    cases = list(
        dict.fromkeys([nearest, highest_tuning] if "design" in study or not has_drives else [nearest])
    )
    start = (_own_thd_pct(study), _share(proof))
    for _ in range(_MOST_CHECKS):
        limit_pct = yield from _limit_pct(study, cases, start, _MOST_STEPS[has_drives])
        thd_pct = max(math.floor(10 * limit_pct + 1e-9) / 10, start[0])
        if has_drives or thd_pct == start[0]:
            return thd_pct, thd_pct >= MOST_THD_PCT
        # Only the standard and the duties count, but the new banks' names tell which states there are.
        limits = Limits(headroom=dict.fromkeys(proof.limits.headroom, 0))
        check = yield from prove(distorted(study, thd_pct), limits, tolerances, stops=False)
        if check.is_whole and _share(check) <= 1:
            return thd_pct, thd_pct >= MOST_THD_PCT
        cases = list(dict.fromkeys([*check.deciding[:1], *cases]))
    return start[0], False
