"""A 3 % or 5 % reactor in the supply of six-pulse drives."""

from ..._elements.drive import Drive, rated_kw_of
from ..drives import DriveRemedy, Selection, edited, is_six_pulse, replaced
from ..placement import Placement
from ..specification import Specification


class LineReactors(DriveRemedy):
    name = "line_reactors"
    variants = (3, 5)
    keys = ("reactor_pct", "reactor_mh")

    def suits(self, drive: Drive, variant: float) -> bool:
        """One that has nearly as much is not worth changing."""
        return is_six_pulse(drive) and drive.reactance_pct("reactor") <= variant - 1

    def fit(self, specification: Specification, selection: Selection, variant: float) -> Placement:
        drives = [edited(drive, *self.keys, reactor_pct=variant) for drive in selection.drives]
        cost = sum(
            drive.get("quantity", 1)
            * specification.prices.line_reactor(rated_kw_of(drive), variant, selection.kv(drive)).price
            for drive in drives
        )
        study = replaced(selection.placement.study, drives)
        return selection.placement.fitted(
            self.name, study, cost, [f"{variant:g} % line reactors on {selection.text}"]
        )

    def groundwork(self, specification: Specification, placement: Placement) -> list[Placement]:
        """Each size of reactor, on all the drives that it suits."""
        ladders = (self.ladder(specification, placement, variant) for variant in self.variants)
        return [ladder.rung(ladder.rungs - 1) for ladder in ladders if ladder.rungs]
