"""New drives with an active front end, in the place of diode or thyristor ones."""

from ..._elements.drive import Drive, rated_kw_of
from ..drives import DriveRemedy, Selection, edited, replaced
from ..placement import Placement
from ..specification import Specification

_ASSUMPTION = (
    "An active front end draws the spectrum of G5/5, annex B, at any load, and no kvar. Its switching "
    "frequency is beyond the orders that are solved."
)


class LowHarmonicDrive(DriveRemedy):
    name = "low_harmonic_drive"
    variants = (0,)
    keys = (
        "front_end",
        "reactor_pct",
        "reactor_mh",
        "choke_pct",
        "choke_mh",
        "uf_per_kw",
        "pulses",
        "imbalance_pct",
        "firing_deg",
    )

    def suits(self, drive: Drive, variant: float) -> bool:
        return not drive.has_active_front_end

    def fit(self, specification: Specification, selection: Selection, variant: float) -> Placement:
        drives = [edited(drive, *self.keys, front_end="active") for drive in selection.drives]
        cost = sum(
            drive.get("quantity", 1)
            * specification.prices.low_harmonic_drive(rated_kw_of(drive), selection.kv(drive)).price
            for drive in drives
        )
        install = f"Drives with an active front end in the place of {selection.text}"
        study = replaced(selection.placement.study, drives)
        return selection.placement.fitted(self.name, study, cost, [install], [_ASSUMPTION])
