"""An option: a placement with its proof and its bill, ready to be compared with others and applied."""

import contextlib
import math
from dataclasses import dataclass, replace

from .._equipment import banks
from .._equipment.bill import Bill, billed
from .._errors import InputError
from .._fields.shapes import Study
from .._optimise.steps import Work
from .._study.catalogue_fields import ITEMS
from . import messages
from .explanation import reason
from .placement import Placement
from .proof import Proof
from .specification import Specification


@dataclass(eq=False)
class Option:
    key: str
    label: str
    placement: Placement
    proof: Proof
    #: None where there is no price for it.
    bill: Bill | None
    #: The supply's voltage THD that it tolerates, and whether that is only the most that was tried.
    background: tuple[float, bool] | None = None

    @property
    def feasible(self) -> bool:
        return self.proof.holds

    @property
    def cost(self) -> float:
        """Over its life. What has no price comes after all that has."""
        return self.bill["lifetime_cost"] if self.bill else math.inf

    @property
    def margin_pct(self) -> float:
        """What is left under the standard's tightest limit."""
        return 100 - self.proof.most.get("usage_pct", 100)

    def keeps(self, specification: Specification) -> bool:
        """Whether it complies, and has any margin that the user has entered. Nothing bought needs none."""
        is_short = bool(self.placement.install) and self.margin_pct < specification.margin_pct - 1e-6
        return self.feasible and not (is_short and specification.margin_first)

    @property
    def rating_share(self) -> float:
        """The voltage that the bill finds its new capacitors to need, over their rating, at the most."""
        rated_kv = {e["id"]: e.get("rated_kv", math.inf) for e in self.placement.study["elements"]}
        shares = (
            rating["value"] / (1000 if rating["unit"] == "V" else 1) / rated_kv[line["group"]]
            for line in (self.bill["lines"] if self.bill else ())
            for rating in line["ratings"]
            if line["name"] == ITEMS["capacitor"] and rating["key"] == "needed_voltage"
        )
        return float(max(shares, default=0))

    @property
    def kind(self) -> tuple[str, ...]:
        """The remedy that does most of its work: neither line reactors beside it, nor a bank for the kvar."""
        return tuple(name for name in self.placement.remedies if name != "line_reactors")[:1] or (self.key,)

    @property
    def lacks_only_power_factor(self) -> bool:
        return self.proof.failed() == ["power_factor"]

    def message(self, *, recommended: bool = False) -> messages.Option:
        placement, bill, study = self.placement, self.bill, self.placement.study
        names = [branch["id"] for branch in study.get("design", {}).get("branches", ())]
        branches = [branch_message(study, name) for name in names]
        figures = self.proof.figures
        return {
            "key": self.key,
            "label": self.label,
            "remedies": list(dict.fromkeys(placement.remedies)),
            "recommended": recommended,
            "feasible": self.feasible,
            "rounded": bool(branches) and placement.is_stock,
            "reason": reason(self.proof, has_remedy=self.key != "none"),
            "install": list(placement.install),
            "replaces": list(placement.removed),
            "changes": list(placement.changes),
            "assumptions": list(placement.assumptions),
            "branches": branches,
            "kvar": sum((branch["kvar"] for branch in branches), 0.0),
            "cost": bill["lifetime_cost"] if bill else None,
            "equipment_cost": bill["purchase_cost"] if bill else None,
            "yearly_loss_kwh": bill["yearly_loss_kwh"] if bill else None,
            "yearly_loss_cost": bill["yearly_loss_cost"] if bill else None,
            **figures,
            "margin_pct": None if figures["usage_pct"] is None else self.margin_pct,
            "background_pct": self.background[0] if self.background else None,
            "background_is_least": bool(self.background and self.background[1]),
            "study": study,
        }


def branch_message(study: Study, name: str) -> messages.FilterBranch:
    told = banks.summary(study, next(element for element in study["elements"] if element["id"] == name))
    return {
        "id": name,
        "bus": told["bus"],
        "topology": told["topology"],
        "kvar": told["kvar"],
        "order": told["order"],
        "text": told["text"],
    }


def priced(key: str, label: str, placement: Placement, proof: Proof) -> Work[Option]:
    """The option with its bill. Only a compliant bank's price depends on its ratings in every state."""
    study, bill = placement.study, None
    if not placement.install:
        # With nothing to buy, the bill would list the filters that the plant has.
        study = {**study, "fitted": [{"remedy": "tuned_filter"}]}
    if placement.is_priced:
        with contextlib.suppress(InputError):
            bill = yield from billed(study, nominal=not (proof.holds and "design" in study))
    return Option(key, label, placement, proof, bill)


def estimated(placement: Placement) -> Work[Placement]:
    """The placement with the lifetime cost of what is fitted as its estimate: the losses are added."""
    if not (placement.install and placement.is_priced):
        return placement
    try:
        return replace(
            placement, estimate=(yield from billed(placement.study, nominal=True))["lifetime_cost"]
        )
    except InputError:
        return placement
