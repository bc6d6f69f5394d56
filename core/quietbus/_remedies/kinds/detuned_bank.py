"""An automatic capacitor bank behind stock reactors, and the plain bank that it is compared with."""

from collections.abc import Iterator

from ..._equipment.banks import STOCK_DETUNINGS_PCT, detuned_name
from ..._study.order_fields import MOST_STEPS
from ..bank import BankRemedy, Design
from ..candidates import Slot, Space
from ..picking import Listing, Picker
from ..specification import Specification
from ..survey import Survey

# Unequal steps in the ratio 1:2:2…, by the number of smallest steps that they add up to.
_UNEQUAL = (3, 5, 7, 9, 11)
_PLAIN_STEPS = range(7)


def detunings_pct(specification: Specification) -> tuple[float, ...]:
    """The user's, or else the stock reactors'."""
    choices = specification.choices
    return (choices["detuning_pct"],) if "detuning_pct" in choices else STOCK_DETUNINGS_PCT


class DetunedBank(BankRemedy):
    name = "detuned_bank"
    follows = ("line_reactors",)
    corrects_power_factor = True
    has_fixable_designs = True

    def designs(self, specification: Specification, survey: Survey, *, wide: bool) -> Iterator[Design]:
        for site in () if wide else specification.sites:
            for pct in detunings_pct(specification):
                label = f"Detuned bank, {detuned_name(pct, survey.network.frequency_hz)}"
                yield Design(
                    "detuned", label, tuple(Slot(bus, "single_tuned", detuning_pct=pct) for bus in site)
                )

    def picker(self, space: Space, *, wide: bool) -> Picker:
        if "steps" in space.specification.choices:
            return Listing(space, [space.specification.choices["steps"]])
        return Listing(space, range(MOST_STEPS + 1), unequal=_UNEQUAL if len(space.layout) == 1 else ())


class PlainBank(BankRemedy):
    """Capacitors alone absorb no harmonic, so they are no remedy that a user can ask for."""

    name = ""
    label = "Plain capacitor bank"

    def designs(self, specification: Specification, survey: Survey, *, wide: bool) -> Iterator[Design]:
        if not wide:
            yield Design("plain", self.label, tuple(Slot(bus, "plain") for bus in specification.sites[0]))

    def picker(self, space: Space, *, wide: bool) -> Picker:
        return Listing(space, _PLAIN_STEPS)
