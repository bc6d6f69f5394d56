"""What the remedies at drives share: which drives there are, and a remedy on the largest so many of them."""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from .._elements import TYPES, Site
from .._elements.drive import Drive, rated_kw_of
from .._equipment.words import figure, listed, named
from .._fields.shapes import Json, Study, with_defaults
from .._optimise.steps import Work
from .._study import conversion
from .._study.scenarios import changes_by_element
from .ladder import Ladder, LadderRemedy
from .placement import Placement, free_names
from .specification import Specification

_MOST_NAMED = 3


def _scenario_keys(study: Study, name: str) -> set[str]:
    """The fields of an element that any scenario changes."""
    return {
        key for scenario in study.get("scenarios", ()) for key in changes_by_element(scenario).get(name, ())
    }


def with_drives(placement: Placement) -> Placement:
    """The placement with its typical six-pulse spectra as drives, which respond to what is fitted to them."""
    if "with drives" not in placement.memo:
        placement.memo["with drives"] = placement
        if names := conversion.convertible(placement.study):
            change = f"Turns the typical spectrum of {_some(names)} into a drive of the same kW."
            study = conversion.with_drives(placement.study, names)
            placement.memo["with drives"] = replace(
                placement, study=study, changes=(*placement.changes, change)
            )
    found: Placement = placement.memo["with drives"]
    return found


def _some(names: Sequence[str]) -> str:
    return named(names) if len(names) <= _MOST_NAMED else f"{len(names)} elements"


def models(study: Study) -> list[Drive]:
    """The drives that are in service as written or in any scenario, the largest unit first."""
    site = Site({bus["id"]: bus["kv"] for bus in study["buses"]}, study["frequency_hz"])
    found = [
        Drive(with_defaults(Drive.parts, element), site)
        for element in study["elements"]
        if TYPES[element["type"]] is Drive
        and (element.get("in_service", True) or "in_service" in _scenario_keys(study, element["id"]))
    ]
    return sorted(found, key=lambda drive: -drive.rated_kw)


def is_six_pulse(drive: Drive) -> bool:
    return not drive.has_active_front_end and drive.fields["pulses"] == 6


def following(
    study: Study, leader: str, names: Sequence[str], keys: Collection[str] = ("in_service",)
) -> Study:
    """The study with these elements switched, and set, in every scenario as the leader is."""
    scenarios = []
    for scenario in study.get("scenarios", ()):
        own = changes_by_element(scenario).get(leader, {})
        settings = {f"elements.{name}.{key}": own[key] for name in names for key in own if key in keys}
        scenarios.append(
            {**scenario, "set": {**scenario.get("set", {}), **settings}} if settings else scenario
        )
    return {**study, "scenarios": scenarios} if scenarios else study


def replaced(study: Study, elements: Sequence[Json]) -> Study:
    """The study with each of these in the place of the element of its name."""
    by_name = {element["id"]: element for element in elements}
    return {**study, "elements": [by_name.get(element["id"], element) for element in study["elements"]]}


def edited(element: Json, *dropped: str, **values: object) -> Json:
    """An element with new values, which are no longer assumed, and without some fields."""
    changed = {key: value for key, value in element.items() if key not in (*dropped, "assumed")} | values
    assumed = [key for key in element.get("assumed", ()) if key in changed and key not in values]
    return changed | ({"assumed": assumed} if assumed else {})


@dataclass(frozen=True)
class Selection:
    """Some units of a plant's drives. In `placement` they are whole elements, split off where need be."""

    placement: Placement
    drives: list[Json]

    @property
    def text(self) -> str:
        """Such as: 4 × 75 kW (“pumps”) and 250 kW (“fan”)."""
        if len(self.drives) > _MOST_NAMED:
            count = sum(drive.get("quantity", 1) for drive in self.drives)
            smallest_kw = min(map(rated_kw_of, self.drives))
            return f"{count} drives of {figure(smallest_kw)} kW and more, {figure(self.total_kw)} kW in all"
        return listed(
            f"{drive.get('quantity', 1)} × ".removeprefix("1 × ")
            + (
                f"{figure(drive['rated_hp'])} hp"
                if "rated_hp" in drive
                else f"{figure(drive['rated_kw'])} kW"
            )
            + f" (“{drive['id']}”)"
            for drive in self.drives
        )

    @property
    def total_kw(self) -> float:
        return sum(rated_kw_of(drive) * drive.get("quantity", 1) for drive in self.drives)

    def kv(self, drive: Json) -> float:
        return float(next(bus["kv"] for bus in self.placement.study["buses"] if bus["id"] == drive["bus"]))


def selected(placement: Placement, counts: Sequence[tuple[str, int]]) -> Selection:
    """So many units of each of some drives. Any other units become an element of their own."""
    study, drives, changes = placement.study, [], []
    for name, count in counts:
        drive = next(element for element in study["elements"] if element["id"] == name)
        if (left := drive.get("quantity", 1) - count) > 0:
            rest = {**drive, "id": next(free_names(study, f"{name[:32]}_rest")), "quantity": left}
            drive = {**drive, "quantity": count}
            study = replaced({**study, "elements": [*study["elements"], rest]}, [drive])
            study = following(study, name, [rest["id"]], _scenario_keys(study, name))
            changes.append(f"Lists the other {left} of “{name}” as “{rest['id']}”.")
        drives.append(drive)
    return Selection(replace(placement, study=study, changes=(*placement.changes, *changes)), drives)


def portions(study: Study, drives: Sequence[Drive]) -> Iterator[tuple[str, int]]:
    """Drives in the least numbers that can be treated apart: singly, unless a scenario sets how many run."""
    for drive in drives:
        quantity = drive.fields["quantity"]
        if "quantity" in _scenario_keys(study, drive.name):
            yield drive.name, quantity
        else:
            yield from [(drive.name, 1)] * quantity


def counted(some: Sequence[tuple[str, int]]) -> list[tuple[str, int]]:
    totals: dict[str, int] = {}
    for name, count in some:
        totals[name] = totals.get(name, 0) + count
    return list(totals.items())


class DriveRemedy(LadderRemedy):
    """A remedy for each unit of a drive. It goes on the largest drives first, and on as few as will do."""

    #: What tells its variants apart, such as a reactor's per cent.
    variants: ClassVar[tuple[float, ...]]
    #: The fields that it sets. A drive is left alone where a scenario sets any of them.
    keys: ClassVar[tuple[str, ...]]

    def suits(self, drive: Drive, variant: float) -> bool:
        return is_six_pulse(drive)

    @abstractmethod
    def fit(self, specification: Specification, selection: Selection, variant: float) -> Placement:
        """The selection's placement with the remedy on its drives."""

    def _portions(self, study: Study, variant: float) -> list[tuple[str, int]]:
        drives = (
            d
            for d in models(study)
            if self.suits(d, variant) and not _scenario_keys(study, d.name) & {*self.keys}
        )
        return list(portions(study, list(drives)))

    def obstacle(self, specification: Specification) -> str:
        study = with_drives(specification.plant).study
        if any(self._portions(study, variant) for variant in self.variants):
            return ""
        if not models(study):
            return "the plant has no drive, nor a typical six-pulse spectrum to turn into one"
        return "no drive of the plant would gain by it"

    def ladder(self, specification: Specification, placement: Placement, variant: float) -> Ladder:
        placement = with_drives(placement)
        each = self._portions(placement.study, variant)
        return Ladder(
            len(each), lambda k: self.fit(specification, selected(placement, counted(each[: k + 1])), variant)
        )

    def ladders(self, specification: Specification, placement: Placement) -> Work[list[Ladder]]:
        yield
        every = (self.ladder(specification, placement, variant) for variant in self.variants)
        return [ladder for ladder in every if ladder.rungs]
