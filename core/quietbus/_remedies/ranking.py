"""Which option wins, which stand beside it, and how far a price must move to change that."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .._equipment.words import figure
from .._fields.shapes import every_field
from .._study.design_fields import PRICES
from .messages import PriceMove
from .option import Option
from .specification import Specification

_SHORTLIST = 3
_MOST_MOVES = 3
_LABELS = {field.key: field.label for field in every_field(PRICES)} | {"per_branch": "Enclosures"}


def ranked(options: Iterable[Option], specification: Specification) -> list[Option]:
    """Compliant options by lifetime cost, and then the others, the nearest first.

    A margin that the user has entered comes before the cost. The default margin does not.
    """

    def place(option: Option) -> tuple[int, float]:
        if not option.feasible:
            return 2, option.proof.shortfall
        return not option.keeps(specification), option.cost

    return sorted(options, key=place)


def best(options: Iterable[Option | None], specification: Specification) -> Option | None:
    return next(iter(ranked(filter(None, options), specification)), None)


def shortlist(options: Sequence[Option], specification: Specification) -> list[Option]:
    """The winner of some ranked options, and the best two that end in another remedy.

    A detuned bank whose detuning or steps the user has fixed is always among them.
    """
    compliant = [option for option in options if option.feasible]
    kinds: dict[tuple[str, ...], Option] = {}
    for option in compliant:
        kinds.setdefault(option.kind, option)
    others = [option for option in compliant if option not in kinds.values()]
    chosen = [*kinds.values(), *others][:_SHORTLIST]
    if specification.fixes_detuned_bank:
        asked = next((option for option in options if "detuned_bank" in option.placement.remedies), None)
        if asked and asked not in chosen:
            chosen[_SHORTLIST - 1 :] = [asked]
    return sorted(chosen, key=options.index)


def _spending(option: Option) -> dict[str, float]:
    """The lifetime cost, by the price that it goes with."""
    spent: dict[str, float] = defaultdict(float)
    if option.bill:
        for line in option.bill["lines"]:
            spent[line["price_key"]] += line["total"]
        spent["energy_per_kwh"] = option.bill["loss_cost"]
    return spent


def price_moves(options: Sequence[Option]) -> list[PriceMove]:
    """For the prices that matter most, the least change that makes another ranked option the cheapest.

    With the designs held, a change x in one price adds x times what each option spends on it. So the winner
    and a rival cost the same at x = (rival's cost − winner's)/(winner's spending − rival's).
    """
    if not (compliant := [option for option in options if option.feasible]):
        return []
    winner, *rivals = compliant
    own, least = _spending(winner), dict[str, tuple[float, Option]]()
    for rival in (rival for rival in rivals if rival.bill and rival.cost >= winner.cost):
        spent = _spending(rival)
        for key in sorted((own.keys() | spent.keys()) & _LABELS.keys()):
            if difference := own[key] - spent[key]:
                change = (rival.cost - winner.cost) / difference
                if change > -1 and (key not in least or _factor(change) < _factor(least[key][0])):
                    least[key] = (change, rival)
    moves = sorted(least.items(), key=lambda item: _factor(item[1][0]))
    return [_told(key, change, rival) for key, (change, rival) in moves[:_MOST_MOVES]]


def _factor(change: float) -> float:
    """Halving a price is as large a move as doubling it."""
    return max(1 + change, 1 / (1 + change))


def _told(key: str, change: float, rival: Option) -> PriceMove:
    move = f"{figure(100 * abs(change), 2)} % {'dearer' if change > 0 else 'cheaper'}"
    if change >= 2:
        move = f"{figure(1 + change, 2)} times as dear"
    return {
        "price": key,
        "label": _LABELS[key],
        "change_pct": 100 * change,
        "winner": rival.key,
        "sentence": f"{_LABELS[key]} {move}: “{rival.label}” wins.",
    }
