"""The bill of materials: everything that a study's remedies need, rated for the worst state, and priced."""

import math
from collections.abc import Iterator
from typing import TypedDict

from .._elements import as_filter
from .._fields.shapes import Json, Study
from .._optimise.steps import Work, finish
from .._study.design_fields import PLACEHOLDER_CURRENCY
from .._study.fitted import designed_filters
from . import banks
from .background import assumed_thd_pct, background_text
from .drive_lines import Buyer, Purchase
from .duty import Duty, duty_of, nominal_duty
from .lines import BillGroup, BillLine
from .parts_list import overloaded_stages
from .prices import Prices
from .step_lines import Step, component_lines
from .switchgear_lines import peak_inrush_a, shared_lines, switchgear_lines
from .switching import MOST_INRUSH
from .words import figure, named, voltage


class Bill(TypedDict):
    """Costs are in `currency`. Losses are the study's as written, and `loss_cost` is their present value."""

    groups: list[BillGroup]
    lines: list[BillLine]
    purchase_cost: float
    loss_kw: float
    yearly_loss_kwh: float
    yearly_loss_cost: float
    loss_cost: float
    lifetime_cost: float
    currency: str
    #: Whether any line has a placeholder price.
    placeholder_prices: bool
    #: What the ratings cover, and what was assumed: a sentence each.
    basis: list[str]
    warnings: list[str]


def _records(study: Study) -> list[Json]:
    """What is to be bought: the fitted remedies and the design's filters, or else every new filter."""
    records = list(study.get("fitted", ()))
    recorded = {name for record in records for name in _names(record)}
    names = [name for name in designed_filters(study) if name not in recorded]
    if not records and not names:
        names = [element["id"] for element in banks.filters_of(study)]
        names += [element["id"] for element in study["elements"] if element["type"] == "active_filter"]
        names = [name for name in names if name not in study.get("installed", ())]
    return [*records, {"remedy": "tuned_filter", "elements": names}]


def _names(record: Json) -> list[str]:
    return [*record.get("elements", ()), *(element["id"] for element in record.get("was", ()))]


def _drive_side(buyer: Buyer, record: Json, live: dict[str, Json]) -> Iterator[Purchase]:
    """All that a record buys but banks."""
    remedy = record["remedy"]
    added = [live[name] for name in record.get("elements", ()) if name in live]
    changed = [(live[was["id"]], was) for was in record.get("was", ()) if was["id"] in live]
    for bus in record.get("buses", ()) if remedy == "drive_filter" else ():
        traps = [element for element in added if element.get("bus") == bus and "topology" in element]
        drives = [element for element in live.values() if element.get("bus") == bus and element not in traps]
        if drives:
            yield from buyer.drive_filter(drives, traps, [e for e in added if e.get("to") == bus])
    for element in added:
        if element["type"] == "active_filter":
            yield from buyer.active_filter(element)
        elif element["type"] == "transformer" and "kva" in element:
            yield from buyer.phase_shifter(element)
    changed += [(element, {}) for element in added if element["type"] == "drive"]
    for now, was in changed:
        if remedy == "line_reactors":
            yield from buyer.line_reactors(now, was)
        elif remedy == "low_harmonic_drive" or (
            remedy == "multipulse" and now.get("pulses", 6) > was.get("pulses", 6)
        ):
            yield from buyer.new_drives(now, remedy)


def _bank(steps: list[Step]) -> Iterator[Purchase]:
    """The filters of one bank. What they share goes with the last."""
    for step in steps:
        lines = list(component_lines(step))
        if not step.keeps_capacitors:
            lines += switchgear_lines(step)
            lines += shared_lines(steps) if step is steps[-1] else []
        is_detuned = banks.detuning_text(step.study, step.element)
        text = banks.summary(step.study, step.element)["text"]
        group: BillGroup = {
            "id": step.name,
            "bus": step.element["bus"],
            "remedy": "detuned_bank" if is_detuned else "tuned_filter",
            # Where the bill has other capacitors than the study, only their own line names them.
            "text": text.rpartition(", capacitors")[0] if step.is_under_rated else text,
            "steps": step.count,
            "loss_kw": step.running_loss_kw,
        }
        yield group, lines


def _warnings(step: Step) -> Iterator[str]:
    if step.is_under_rated:
        needed_kv = step.worst("C", "needed_kv").value
        assumed = " with the assumed background distortion" if assumed_thd_pct(step.study) else ""
        remedy = (
            "Replace them."
            if step.keeps_capacitors
            else f"The bill has {voltage(step.rated_kv('C'))}: round to the catalogue before ordering."
        )
        yield (
            f"The capacitors of “{step.name}” are rated {voltage(step.nameplate['rated_kv'])} and need "
            f"{voltage(needed_kv)}{assumed}. {remedy}"
        )
    if (times := peak_inrush_a(step) / step.rated_a) > MOST_INRUSH:
        yield (
            f"A step of “{step.name}” draws {figure(times)} times its rated current when it is switched on, "
            f"against {MOST_INRUSH}. It needs pre-insertion resistors or inrush reactors."
        )


def _unsolved(duty: Duty) -> Iterator[str]:
    if states := list(dict.fromkeys(duty.unsolved)):
        more = f", and {len(states) - 1} more" if len(states) > 1 else ""
        yield f"The ratings leave out states in which the plant has no steady solution: {states[0]}{more}."


def _basis(study: Study, states: int, filters: list[Step], others: list[str]) -> Iterator[str]:
    drift = f", and every tolerance corner: {banks.tolerances_text(study)}" if filters else ""
    yield f"Each rating is the worst of {figure(states)} states: every scenario, step count and load{drift}."
    if text := background_text(study):
        yield text
    if filters:
        yield "Quantities are for all steps. Ratings are those of one part, and currents are line currents."
    if len(banks.grouped(study, [step.element for step in filters])) > 1:
        yield banks.switching_order(study, [step.element for step in filters])["sentence"]
    if others:
        yield f"Taken to be installed already, and not billed: {named(others)}."
    if (currency := Prices(study).currency) not in (PLACEHOLDER_CURRENCY, "$"):
        yield f"Placeholder prices are in {PLACEHOLDER_CURRENCY}, not converted to {currency or 'yours'}."
    yield "Prices leave out installation, feeder cables and tax."


def billed(study: Study, *, nominal: bool = False) -> Work[Bill]:
    """The bill of a checked study, as work that can be paused. See `bill`."""
    records, prices = _records(study), Prices(study)
    wanted = {name for record in records for name in _names(record)}
    names = [element["id"] for element in study["elements"] if element["id"] in wanted]
    duty = yield from (nominal_duty(study, names) if nominal else duty_of(study, names, for_order=True))
    live = {element["id"]: element for element in study["elements"] if duty.has(element["id"])}

    buyer = Buyer(study, duty, prices)
    purchases = [purchase for record in records for purchase in _drive_side(buyer, record, live)]
    traps = {name for r in records if r["remedy"] == "drive_filter" for name in r.get("elements", ())}
    kept = {was["id"] for r in records for was in r.get("was", ()) if _is_retrofit(study, was, live)}
    filters = [e for e in banks.filters_of(study) if e["id"] in live and e["id"] not in traps]
    steps = {e["id"]: Step(study, e, duty, prices, e["id"] in kept) for e in filters}
    for bank in banks.grouped(study, filters):
        purchases += _bank([steps[element["id"]] for element in bank])

    lines = [line | {"group": g["id"], "remedy": g["remedy"]} for g, lines in purchases for line in lines]
    cost = round(sum((line["total"] for line in lines), 0.0), 2)
    loss_kw = sum((group["loss_kw"] for group, _ in purchases), 0.0)
    others = [element["id"] for element in banks.filters_of(study) if element["id"] not in wanted]
    warnings = [text for step in steps.values() for text in _warnings(step)]
    if not nominal and not any(step.is_under_rated for step in steps.values()):
        warnings += overloaded_stages(study, filters)
    return {
        "groups": [group for group, _ in purchases],
        "lines": lines,
        "purchase_cost": cost,
        "loss_kw": loss_kw,
        "yearly_loss_kwh": loss_kw * prices.rates["hours_per_year"],
        "yearly_loss_cost": prices.yearly_loss_cost(loss_kw),
        "loss_cost": prices.loss_cost(loss_kw),
        "lifetime_cost": cost + prices.loss_cost(loss_kw),
        "currency": prices.currency,
        "placeholder_prices": any(line["placeholder_price"] for line in lines),
        "basis": list(_basis(study, duty.states, list(steps.values()), others)) if lines else [],
        "warnings": [*warnings, *_unsolved(duty)],
    }


def _is_retrofit(study: Study, bank: Json, live: dict[str, Json]) -> bool:
    """Whether the filter that took a bank's name has that bank's own capacitors."""
    if bank["type"] != "capacitor" or "topology" not in live.get(bank["id"], ()):
        return False
    old, new = (banks.rating(study, e) for e in (as_filter(bank) | {"type": "filter"}, live[bank["id"]]))
    return all(math.isclose(old[key], new[key], rel_tol=1e-3) for key in ("rated_kv", "capacitor_kvar"))


def bill(study: Study, *, nominal: bool = False) -> Bill:
    """The bill for a checked study's fitted remedies and designed filters; with neither, for every filter.

    `nominal` rates the parts on the scenarios alone, which is quick, and nearly the same cost.
    """
    return finish(billed(study, nominal=nominal))
