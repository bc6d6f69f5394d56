"""A drive's waveforms, and the change from a typical spectrum to a drive."""

from typing import TypedDict

from .._elements.drive import Drive
from .._fields.shapes import Study
from .._indices.drive_pictures import DrivePicture, drive_picture
from .._network.network import Network
from .._network.solution import Solution
from .._study.conversion import at_given_angles, convertible, with_drives
from .study import checked_study

__all__ = ["from_spectra", "shown"]


class DrivesShown(TypedDict):
    #: The drives in service, and the one that `picture` is of.
    ids: list[str]
    id: str | None
    picture: DrivePicture | None
    #: The fixed spectra that `from_spectra` can replace.
    convertible: list[str]


def shown(study: Study, id: str | None = None, scenario: int | None = None) -> DrivesShown:
    """With no `id`, the first drive. Only this one state is solved, so that it keeps up with a slider."""
    plain = checked_study(study)
    state = scenario if scenario in range(len(plain.get("scenarios", ()))) else None
    network = Network(at_given_angles(plain), state)
    ids = [name for name, shunt in network.shunts.items() if isinstance(shunt, Drive)]
    name = next((name for name in ids if id in (None, name)), None)
    picture = drive_picture(Solution(network), name) if name else None
    if picture and picture["dc_v"] and Network(plain, state).unknown_backgrounds:
        picture["caveat"] = "The charts have the background's angles as entered; the figures have the worst."
    return {"ids": ids, "id": name, "picture": picture, "convertible": convertible(plain)}


def from_spectra(study: Study, ids: list[str]) -> Study:
    return with_drives(checked_study(study), ids)
