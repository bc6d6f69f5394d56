"""One plant judged for a report: each limit at its worst, and the spectra that were used."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, cast

import numpy as np

from .._circuit import spectra
from .._circuit.library import LIBRARY
from .._fields.shapes import Json, Study
from .._indices.plant import Plant
from .._indices.results import check_result, duty_result
from .._indices.types import Case, Reading
from .._network.network import Network
from .._network.solution import Solution
from .._verdict.solve import Judge
from .._verdict.states import Judged, usage_pct
from .._verdict.types import FullVerdict
from .types import ReportedPlant, SourceSpectrum, WorstReading

_LEAST_FUNDAMENTAL_A = 1e-6


class Limit(NamedTuple):
    """What tells one limit from another, in any state and with or without a remedy."""

    quantity: Literal["current", "voltage", "duty"]
    subject: str
    order: int | None
    label: str


class Worst(NamedTuple):
    reading: Reading
    state: int
    standard: str

    def as_json(self) -> WorstReading:
        return {
            "value_pct": self.reading["value_pct"],
            "limit_pct": self.reading["limit_pct"],
            "usage_pct": self.reading["usage_pct"],
            "passes": self.reading["passes"],
            "state": self.state,
        }


def _readings(plant: Plant) -> Iterator[tuple[Limit, Reading, str]]:
    """Every limit of one state, with the name of the standard if it is a duty's."""
    if "assessment" in plant.network.study:
        for each in plant.compliance.checks:
            check = check_result(each, plant.compliance.basis)
            label = str(check["order"] or check.get("total_name", "THD"))
            yield Limit(check["quantity"], check["bus"], check["order"], label), check, ""
    for duty in (duty_result(plant, each) for each in plant.duty_checks):
        yield Limit("duty", duty["element"], None, duty["label"]), duty, duty["standard"]


class Survey(Judge):
    """A judge that also keeps each limit's worst reading, and each state's network."""

    def __init__(self, study: Study, known: FullVerdict | None = None) -> None:
        """With the study's complete judgement `known`, the assumptions are not varied again."""
        self._known = known
        self.worst: dict[Limit, Worst] = {}
        self.settled: dict[int, Network] = {}
        super().__init__(study)

    def _add(self, judged: Judged, network: Network | None) -> None:
        position = len(self.judged)
        super()._add(judged, network)
        if not network or not judged.state.is_judged:
            return
        self.settled[position] = network
        with np.errstate(divide="ignore", invalid="ignore"):
            for limit, reading, standard in _readings(Plant(Solution(network))):
                if limit not in self.worst or usage_pct(reading) > usage_pct(self.worst[limit].reading):
                    self.worst[limit] = Worst(reading, position, standard)
        network.forget()

    def rest(self) -> Iterator[bool]:
        steps = super().rest()
        while not (self._known and self._has_all_states) and (has_news := next(steps, None)) is not None:
            yield has_news

    def judgement(self) -> FullVerdict:
        return self._known or super().judgement()

    def worst_of(self, scenario: int | None) -> int:
        """The position of that scenario's worst state that has a solution."""
        own = [at for at in self.settled if self.judged[at].state.scenario == scenario]
        return max(own, key=lambda at: self.judged[at].severity)

    def reported(self) -> ReportedPlant:
        results = self.results()
        written = {key: value for key, value in results.items() if key in Case.__annotations__}
        return {
            **self.judgement(),
            # The table of data marks each assumed value.
            "notes": [note for note in results["notes"] if not note["text"].startswith("Assumed for “")],
            "study": self.study,
            "cases": cast(list[Case], [written, *results["scenarios"]]),
            "spectra": list(_spectra(self.settled[0], written)),
        }


def _origin(network: Network, name: str) -> str:
    fields = network.shunts[name].fields
    if name in network.drives:
        return "Solved as a circuit with the network"
    if "typical" in fields:
        return f"Typical: {LIBRARY[fields['typical']].source}"
    if fields.get("front_end") == "active":
        return "Typical of an active front end"
    if "spectrum" not in fields:
        return f"Ideal bridge of {fields['pulses']} pulses"
    records = network.study.get("measured", ())
    is_measured = any(record.get("applied") and record.get("element") == name for record in records)
    return "From a measurement" if is_measured else "As entered"


def _listed_pct(fields: Json) -> dict[int, float]:
    """The per cents of a fixed spectrum, as its source lists them; none for amperes, or for a drive."""
    is_listed = "typical" in fields or fields.get("spectrum", {}).get("unit") == "%"
    return {h: abs(size) for h, size in spectra.spectrum_pct(fields).items()} if is_listed else {}


def _spectra(network: Network, case: Json) -> Iterator[SourceSpectrum]:
    for name in network.drawn_a:
        first_a, *rest_a = (size or 0.0 for size in case["elements"][name]["current_a"])
        listed_pct = _listed_pct(network.shunts[name].fields)
        in_pct = bool(listed_pct) or first_a > _LEAST_FUNDAMENTAL_A
        sizes = {
            str(h): float(listed_pct.get(h, 0)) if listed_pct else size_a * (100 / first_a if in_pct else 1)
            for h, size_a in zip(case["orders"][1:], rest_a, strict=True)
        }
        yield {
            "name": name,
            "origin": _origin(network, name),
            "fundamental_a": first_a,
            "thd_pct": math.hypot(*sizes.values()) if in_pct else None,
            "sizes": sizes,
        }
