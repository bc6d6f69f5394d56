"""Cancelling the 5th and 7th: twelve- or eighteen-pulse drives, or half the drives shifted by 30°."""

import math
from collections.abc import Sequence

from ..._elements.drive import Drive, rated_kw_of
from ..._equipment.words import figure
from ..._optimise.steps import Work
from ..drives import (
    DriveRemedy,
    Selection,
    counted,
    edited,
    is_six_pulse,
    models,
    portions,
    replaced,
    selected,
    with_drives,
)
from ..ladder import Ladder
from ..placement import Placement, free_names
from ..specification import Specification

#: The impedance of a multi-pulse drive's own transformer, and of one that shifts a group of drives.
_DRIVE_TRANSFORMER_PCT = 5
_SHIFTER_PCT = 4
# A six-pulse load's kVA over its kW, with room for the heating of its harmonics.
_KVA_PER_KW = 1.45
_SHIFTERS_KVA = (15, 30, 45, 75, 112.5, 160, 225, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)


def _half(units: Sequence[tuple[str, int]], kw: dict[str, float]) -> list[tuple[str, int]]:
    """The lighter of two groups that the units, largest first, make as even as they can."""
    groups: tuple[list[tuple[str, int]], ...] = ([], [])
    totals = [0.0, 0.0]
    for name, count in units:
        lighter = totals.index(min(totals))
        groups[lighter].append((name, count))
        totals[lighter] += count * kw[name]
    return counted(groups[totals.index(min(totals))])


class Multipulse(DriveRemedy):
    name = "multipulse"
    variants = (12, 18)
    keys = ("pulses", "reactor_pct", "reactor_mh", "bus")

    def suits(self, drive: Drive, variant: float) -> bool:
        return not drive.has_active_front_end and drive.fields["pulses"] < variant

    def fit(self, specification: Specification, selection: Selection, variant: float) -> Placement:
        pulses = int(variant)
        drives = [
            edited(drive, "reactor_mh", pulses=pulses, reactor_pct=_DRIVE_TRANSFORMER_PCT)
            for drive in selection.drives
        ]
        cost = sum(
            drive.get("quantity", 1)
            * specification.prices.multipulse_drive(rated_kw_of(drive), pulses, selection.kv(drive)).price
            for drive in drives
        )
        imbalance_pct = models(study := replaced(selection.placement.study, drives))[0].fields.get(
            "imbalance_pct", 5
        )
        assumption = (
            f"A multi-pulse drive's transformer has {_DRIVE_TRANSFORMER_PCT} % impedance, and its bridges "
            f"share the load within {figure(imbalance_pct)} %."
        )
        install = f"{pulses}-pulse drives in the place of {selection.text}"
        return selection.placement.fitted(self.name, study, cost, [install], [assumption])

    def ladders(self, specification: Specification, placement: Placement) -> Work[list[Ladder]]:
        """Also a phase-shifting transformer at each bus that has several drives, the largest bus first."""
        ladders = yield from super().ladders(specification, placement)
        placement = with_drives(placement)
        by_bus: dict[str, list[Drive]] = {}
        for drive in filter(is_six_pulse, models(placement.study)):
            by_bus.setdefault(drive.bus, []).append(drive)
        halves = [
            half
            for drives in sorted(by_bus.values(), key=lambda drives: -sum(d.total_rated_kw for d in drives))
            if (half := _half(list(portions(placement.study, drives)), {d.name: d.rated_kw for d in drives}))
        ]
        shifted = Ladder(len(halves), lambda k: self._shifted(specification, placement, halves[: k + 1]))
        return [shifted, *ladders] if halves else ladders

    def _shifted(
        self, specification: Specification, placement: Placement, halves: Sequence[Sequence[tuple[str, int]]]
    ) -> Placement:
        whole = selected(placement, [pair for half in halves for pair in half])
        study, cost, install = whole.placement.study, 0.0, []
        for half in halves:
            group = Selection(whole.placement, [d for d in whole.drives if d["id"] in dict(half)])
            bus, name = next(free_names(study, "shifted")), next(free_names(study, "shifter"))
            kv, least_kva = group.kv(group.drives[0]), _KVA_PER_KW * group.total_kw
            kva = next(
                (size for size in _SHIFTERS_KVA if size >= least_kva), 500 * math.ceil(least_kva / 500)
            )
            assumed = {"z_pct": _SHIFTER_PCT, "x_r": 4, "eddy_pu": 0.04}
            ends = {"from": group.drives[0]["bus"], "to": bus, "kva": kva, "vector_group": "Dyn11"}
            shifter = {"type": "transformer", "id": name, **ends, **assumed, "assumed": list(assumed)}
            study = replaced(study, [{**drive, "bus": bus} for drive in group.drives])
            study |= {
                "buses": [*study["buses"], {"id": bus, "kv": kv}],
                "elements": [*study["elements"], shifter],
            }
            cost += specification.prices.phase_shifting_transformer(kva, kv).price
            install.append(f"A {figure(kva, 4)} kVA transformer that shifts {group.text} by 30°")
        assumption = (
            "The shifted and the other drives cancel only while they run together, as in the scenarios."
        )
        return whole.placement.fitted(self.name, study, cost, install, [assumption])
