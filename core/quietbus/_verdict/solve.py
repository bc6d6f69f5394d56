"""A whole study solved and judged."""

from collections.abc import Callable, Iterator
from typing import cast

from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._indices.results import case_results
from .._network.network import Network, cases
from .._network.solution import Solution
from .._network.state import OperatingState
from .._network.states import is_automatic, operation
from . import banks, notes, ripple
from .advice import advice, resonant_bank
from .plausible import implausible
from .sensitivity import hangs_on
from .states import Judged, decided_state, judged_plant, solved_state, usage_pct
from .types import FullVerdict, Note, Sensitivity, StateResult, Status, Verdict
from .verdict import failing_sentence, failures, finding, passing_sentence, with_doubts

# With more, each one's arrays are freed as soon as it is judged.
_FEW_SCENARIOS = 4


class Judge:
    """A checked study's results, in two parts.

    Making one solves the study as written and its scenarios, with every index. `rest` then goes through the
    other operating states and varies the assumptions.
    """

    def __init__(self, study: Study, keep: Callable[[Solution], object] = lambda solution: None) -> None:
        """`keep` is shown each solution, for a caller that wants more of one: all would fill the memory."""
        self.study = study
        self.networks = cases(study)
        #: By state, the network at its operating point and all its indices, where they have been needed.
        self._solved: dict[OperatingState, tuple[Network, Json]] = {}
        self._refined: dict[OperatingState, Network | None] = {}
        self.judged: list[Judged] = []
        self._signals: list[dict[str, float]] = []
        self._absent_orders: list[tuple[float, str]] = []
        for network in self.networks:
            plant = Plant(solution := Solution(network))
            self._solved[network.state] = plant.network, case_results(plant)
            self._add(judged_plant(plant), plant.network)
            keep(solution)
            if len(self.networks) > _FEW_SCENARIOS:
                plant.network.forget()
        self._cases = list(self._solved.values())
        self._slips = implausible(self.networks[0])
        self._warnings = [text for case in self._cases for text in notes.warnings(*case)]
        self._switching: list[str] = []
        self._hangs_on: list[Sensitivity] = []
        self._has_all_states = not any(is_automatic(e) for n in self.networks for e in n.study["elements"])
        self._is_complete = False

    def _add(self, judged: Judged, network: Network | None) -> None:
        self.judged.append(judged)
        if network and judged.state.is_judged:
            self._signals.append(ripple.signal_pct(network))
            if found := banks.resonance_at_absent_order(network):
                self._absent_orders.append(found)

    def rest(self) -> Iterator[bool]:
        """Does what is left, and yields between solves: True when the judgement has news."""
        if not self._has_all_states:
            runs = operation(self.study)
            self._switching = list(banks.switching(self.study, runs))
            for state in runs.states[len(self.networks) :]:
                yield False
                self._add(*decided_state(self.networks[0], state))
            self._refine_worst()
            self._has_all_states = True
            yield True
        for doubt in hangs_on(self.networks, self._counted):
            self._hangs_on += [doubt] if doubt else []
            yield bool(doubt)
        self._is_complete = True

    def _refine_worst(self) -> None:
        """The states that the sentence quotes get the figures of the fine solution."""
        counted = self._counted
        quoted = {max(counted, key=lambda each: usage_pct(each.standard)).state: None}
        quoted.update(dict.fromkeys(each.state for each in failures(counted) if each))
        for position, each in enumerate(self.judged):
            if each.state in quoted and each.state not in self._solved and self.networks[0].drives:
                self.judged[position], self._refined[each.state] = solved_state(self.networks[0], each.state)

    @property
    def _counted(self) -> list[Judged]:
        return [each for each in self.judged if each.state.is_judged]

    def _case(self, state: OperatingState) -> tuple[Network, Json]:
        if state not in self._solved:
            network = self._refined.get(state) or self.networks[0].in_state(state)
            network.start_from(self.networks[0])
            plant = Plant(Solution(network))
            self._solved[state] = plant.network, case_results(plant)
        return self._solved[state]

    def _failure(self, label: str) -> tuple[Judged, str, list[str]]:
        """The worst state, the sentence and the advice."""
        counted = self._counted
        failing = [each for each in failures(counted) if each]
        if not failing:
            unsolved = next(each for each in counted if each.problem)
            return (
                unsolved,
                failing_sentence(counted, label, ""),
                ["Check the loads and the supply's strength."],
            )
        resonance = resonant_bank(*self._case(failing[0].state))
        cause = f"“{resonance[0].name}” resonates at order {resonance[1]:.1f}" if resonance else ""
        lines = [
            line
            for each in failing
            for line in advice(*self._case(each.state), resonance[0] if resonance else None)
        ]
        return failing[0], failing_sentence(counted, label, cause), lines

    def _unjudged(self) -> tuple[Judged, str, list[str]]:
        """Without a standard, or without harmonics."""
        lines = []
        if not self._has_harmonics:
            worst, sentence = (
                self.judged[0],
                "Nothing was judged: there is no harmonic source and no background.",
            )
            if self._absent_orders:
                sentence += f" {max(self._absent_orders)[1].partition(', which it')[0]}."
            lines.append("Add the plant's drives and rectifiers, or the supply's background distortion.")
        else:
            thd_pct, position, name = max(
                (
                    (bus["thd_v_pct"] or 0, position, name)
                    for position, (_, case) in enumerate(self._cases)
                    for name, bus in case["buses"].items()
                ),
                key=lambda found: found[0],
            )
            worst = self.judged[position]
            sentence = (
                f"No standard is chosen. Voltage THD is highest at “{name}”: {thd_pct:.1f} %{worst.where}."
            )
        if "assessment" not in self.study:
            lines.append("Choose a standard and a point of common coupling to have the distortion judged.")
        return worst, sentence, lines

    @property
    def _has_harmonics(self) -> bool:
        return any(len(network.order_list) > 1 for network, _ in self._cases)

    def _verdict(self) -> Verdict:
        counted = self._counted
        label = self._cases[0][1].get("assessment", {}).get("label", "").replace("Your", "your")
        label = label if self._has_harmonics else ""
        status: Status
        if not all(each.passes for each in counted):
            status, (worst, sentence, lines) = "fails", self._failure(label)
        elif not label:
            status, (worst, sentence, lines) = "unjudged", self._unjudged()
        else:
            worst, lines = max(counted, key=lambda each: usage_pct(each.standard)), []
            status, sentence = "passes", passing_sentence(worst, label, len(counted))
            if not self._is_complete:
                left = "assumptions" if self._has_all_states else "other operating states"
                status, sentence = "unjudged", f"Within {label} so far. Checking the {left}…"
        hangs = self._hangs_on
        return {
            "status": status,
            "sentence": with_doubts(
                sentence, passes=status == "passes", slips=len(self._slips), hangs_on=hangs
            ),
            "advice": list(dict.fromkeys(lines)),
            "worst_case": worst.state.scenario_name(self.study),
            "worst_state": self.judged.index(worst),
            "marginal": bool(hangs),
            "hangs_on": list(hangs),
            "complete": self._is_complete,
        }

    def _state_result(self, judged: Judged) -> StateResult:
        state = judged.state
        network = self.networks[0 if state.scenario is None else state.scenario + 1]
        automatic = {e["id"] for e in network.study["elements"] if is_automatic(e)}
        all_on = {name: bank.fields["steps"] for name, bank in network.banks.items() if name in automatic}
        return {
            "label": state.label(self.study),
            "scenario": state.scenario,
            "steps_on": {**all_on, **dict(state.steps_on)},
            "load_pct": state.load_pct,
            "is_as_entered": state.is_scenario,
            "is_judged": state.is_judged,
            "passes": judged.passes,
            "usage_pct": judged.standard["usage_pct"] if judged.standard else None,
            "duty_usage_pct": judged.duty["usage_pct"] if judged.duty else None,
            "nearest": finding(judged),
        }

    def judgement(self) -> FullVerdict:
        """As far as the work has come."""
        hz = self.study.get("ripple_control_hz")
        signal = ripple.ripple_control(hz, self._signals) if hz else None
        verdict = self._verdict()
        warnings = [
            *self._warnings,
            *([max(self._absent_orders)[1]] if self._absent_orders else []),
            *banks.steps_out_of_service(self.judged),
            *(ripple.ripple_warnings(signal) if signal else ()),
        ]
        levels = (("warning", warnings), ("assumption", notes.assumptions(*self._cases[0])))
        told = [{"level": level, "text": text} for level, texts in levels for text in dict.fromkeys(texts)]
        return {
            "verdict": verdict,
            "notes": [*self._slips, *cast(list[Note], told)],
            "states": [self._state_result(each) for each in self.judged],
            "switching": self._switching,
            "ripple_control": signal,
        }

    def results(self) -> Json:
        """In the shape of `Results`, as far as the work has come."""
        written, *scenarios = (case for _, case in self._cases)
        return {**written, "scenarios": scenarios, **self.judgement()}

    def finished(self) -> Json:
        """The complete results."""
        for _ in self.rest():
            pass
        return self.results()


def solve(study: Study) -> Json:
    """The results of a checked study, in the shape of `Results`."""
    return Judge(study).finished()
