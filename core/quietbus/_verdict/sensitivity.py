"""Whether the verdict hangs on something that was only assumed."""

from collections.abc import Generator, Iterator, Sequence

from .._fields.shapes import Study
from .._indices.compliance import basis
from .._network.network import Network
from .._network.state import OperatingState
from .states import Judged, decided_state, solved_state, usage_pct
from .types import Sensitivity
from .variations import Variation, variations
from .verdict import finding

# All the variations together get this many solves, or fewer in a plant of more than 100 elements.
_MOST_SOLVES = 400
# A screened change is taken to be up to so many times as large, and so many points more, on the true model.
_SCREEN_FACTOR, _SCREEN_POINTS = 1.5, 0.5


def _contenders(judged: Sequence[Judged], moves_resonance: bool) -> list[Judged]:
    """The states of a passing plant that a variation could make fail, worst first.

    In each scenario: the two nearest to the standard's limits and the one nearest to a duty's. Where a
    resonance moves, also every state at full load, since any step count may be the next to meet an order.
    """
    chosen = [each for each in judged if moves_resonance and each.state.load_pct == 100]
    for scenario in dict.fromkeys(each.state.scenario for each in judged):
        own = [each for each in judged if each.state.scenario == scenario]
        chosen += sorted(own, key=lambda each: -usage_pct(each.standard))[:2]
        chosen.append(max(own, key=lambda each: usage_pct(each.duty)))
    return sorted({each.state: each for each in chosen}.values(), key=lambda each: -each.severity)


class _Screen:
    """For a plant with drives: a rough model that tells whether a variation could change a state's outcome.

    It has the coarser time grid and the background at its given angles. The change that it finds is added to
    the true figures, with a margin.
    """

    def __init__(self, written: Network) -> None:
        self._written = written
        self._base = self._rough(written.written, keeps_demand=True)
        self._unvaried: dict[OperatingState, Judged] = {}

    def _rough(self, study: Study, *, keeps_demand: bool) -> Network:
        elements = [
            {key: value for key, value in element.items() if key != "background_angles"}
            for element in study["elements"]
        ]
        rough: Study = {**study, "elements": elements}
        if keeps_demand and "assessment" in study:
            rough["assessment"] = {
                **study["assessment"],
                "demand_current_a": basis(self._written).demand_current_a,
            }
        network = Network(rough)
        network.start_from(self._written)
        return network

    def varied(self, variation: Variation) -> Network:
        return self._rough(
            variation.applied_to(self._written.written), keeps_demand=not variation.changes_demand
        )

    def may_turn(self, true: Judged, varied: Network) -> bool:
        """Whether a state that passes may fail, or one that fails may pass."""
        if true.state not in self._unvaried:
            self._unvaried[true.state] = solved_state(self._base, true.state, coarse=True)[0]
        before, after = self._unvaried[true.state], solved_state(varied, true.state, coarse=True)[0]
        if true.problem or before.problem or after.problem:
            return True
        sign = 1 if true.passes else -1
        estimates = []
        for readings in zip(*((each.standard, each.duty) for each in (true, before, after)), strict=True):
            known, old, new = map(usage_pct, readings)
            change = max(sign * (new - old), 0) * max(1, known / max(old, 1e-9))
            estimates.append(known + sign * (_SCREEN_FACTOR * change + _SCREEN_POINTS))
        return (max(estimates) <= 100) != true.passes


def _first_failure(
    written: Network, variation: Variation, states: Sequence[Judged], screen: _Screen | None
) -> Generator[None, None, Judged | None]:
    """A state that fails under a variation, or None if all of `states` pass."""
    varied = Network(variation.applied_to(written.written))
    varied.start_from(written)
    # What the background does depends on the very angles that the screen leaves out.
    rough = screen.varied(variation) if screen and variation.at[-1] != "background" else None
    for each in states:
        yield
        again = each
        if not screen or not rough or screen.may_turn(each, rough):
            again = decided_state(varied, each.state)[0]
        if not again.passes:
            return again
    return None


def hangs_on(networks: Sequence[Network], judged: Sequence[Judged]) -> Iterator[Sensitivity | None]:
    """The assumptions that alone would change the verdict, and None between solves.

    `networks` are the study as written and its scenarios, and `judged` the states that count. A failure is
    turned only if every state then passes.
    """
    written, tried = networks[0], variations(networks)
    solves = min(_MOST_SOLVES, 100 * _MOST_SOLVES // len(written.written["elements"]))
    screen = _Screen(written) if tried and any(network.drives for network in networks) else None
    passed = all(each.passes for each in judged)
    settled: set[str] = set()
    for variation in tried[:solves]:
        if variation.subject in settled:
            continue
        states = sorted(judged, key=lambda each: -each.severity)
        if passed:
            states = _contenders(judged, variation.moves_resonance)[: max(1, solves // len(tried))]
        failing = yield from _first_failure(written, variation, states, screen)
        if passed == (failing is not None):
            settled.add(variation.subject)
            outcome = f"it fails: {finding(failing)}{failing.where}" if failing else "every limit is met"
            yield {
                "subject": variation.subject,
                "text": f"{variation.condition}, {outcome}.",
                "find_out": variation.find_out,
                "at": list(variation.at),
            }
