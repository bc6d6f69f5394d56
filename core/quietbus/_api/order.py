"""Finding a filter and ordering it, for the page. web/src/core/order.ts has the shapes."""

from collections.abc import Generator

from .._equipment import monte_carlo as chances
from .._equipment import rounding
from .._equipment.parts_list import parts_list
from .._errors import Finding, InputError, shown
from .._fields.shapes import Json
from .._optimise.steps import paced
from .study import checked_study

__all__ = ["chance", "find", "front", "parts", "rounded"]

Job = Generator[Json, None, Json]

_MOST_SAMPLES = 1_000_000


def _progress(fraction: float, stage: str, best: Json | None = None) -> Json:
    return {"fraction": fraction, "stage": stage, "best": best}


def find(study: object) -> Job:
    # The parts list is asked for after every edit, and should not wait for the search to load.
    from .._remedies.find import Finder

    finder = Finder(checked_study(study))
    sent = 0

    def report() -> Json:
        """The page keeps the last best that it was sent."""
        nonlocal sent
        before, sent = sent, len(finder.kinds) + len(finder.alternatives)
        return _progress(finder.fraction, finder.stage, finder.as_json() if sent > before else None)

    return paced(finder.run(), report)


def front(study: object, index: str | None = None) -> Job:
    from .._remedies.front import Front

    tracing = Front(checked_study(study), index)
    sent = 0

    def report() -> Json:
        nonlocal sent
        before, sent = sent, len(tracing.points)
        return _progress(tracing.fraction, tracing.stage, tracing.as_json() if sent > before else None)

    return paced(tracing.run(), report)


def rounded(study: object) -> Job:
    plain = checked_study(study)
    found = yield from paced(rounding.rounded(plain), lambda: _progress(0.5, "Trying catalogue sizes"))
    return rounding.described(plain, found)


def parts(study: object) -> Json:
    return parts_list(checked_study(study))


def _whole(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
        raise InputError(
            Finding(name, "It is out of range.", f"Enter a whole number from {low} to {high}.", shown(value))
        )
    return value


def chance(study: object, samples: object = chances.SAMPLES, seed: object = chances.SEED) -> Job:
    sampling = chances.Sampling(
        checked_study(study), _whole("samples", samples, 1, _MOST_SAMPLES), _whole("seed", seed, 0, 2**32 - 1)
    )
    return paced(sampling.run(), lambda: _progress(sampling.fraction, "Solving sampled banks"))
