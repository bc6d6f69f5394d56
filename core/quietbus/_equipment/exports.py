"""A bill of materials as a spreadsheet, and as a specification to send to suppliers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TypedDict

from .._fields.shapes import Study
from .._network.network import Network
from .._standards.capacitors import capacitor_limits
from .._study.fields import STANDARDS
from .._verdict.verdict import ordinal
from . import banks
from .background import background_text
from .bill import Bill
from .drive_lines import rated_kw
from .lines import BillLine, lines_of
from .words import figure, listed, rounded_up, significant, voltage

# A spreadsheet runs a cell that starts like a formula, and may split cells at a semicolon or a tab.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_SPECTRUM_KEY = re.compile(r"current_(\d+)_a")


def as_csv(rows: Iterable[Sequence[str | float]]) -> str:
    """CSV in which text stays text. It starts with the byte-order mark that Excel needs for µ and Ω."""
    text = io.StringIO()
    for row in rows:
        cells = (_FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else f"{cell:.12g}" for cell in row)
        csv.writer(text).writerow(cells)
    return "\ufeff" + text.getvalue()


def bill_csv(bill: Bill) -> str:
    """A row for each line, with its price; then a row for each rating, with its rule; then the basis."""
    currency = f" ({bill['currency']})" if bill["currency"] else ""
    heading = ["Line", "For", "Item", "Name", "Part number", "Quantity", "Rating"]
    rows: list[Sequence[str | float]] = [[*heading, f"Unit price{currency}", f"Total{currency}", "Price is"]]
    ratings: list[Sequence[str | float]] = [
        ["Line", "For", "Name", "Rating", "Value", "Unit", "Rule", "State"]
    ]
    for number, line in enumerate(bill["lines"], 1):
        source = "placeholder" if line["placeholder_price"] else "yours" if line["price_key"] else "included"
        what = (line["group"], line["item"], line["name"], line["part_number"])
        rows.append([number, *what, line["quantity"], line["rating"], line["price"], line["total"], source])
        ratings += [
            [
                number,
                line["group"],
                line["name"],
                r["label"],
                significant(r["value"], 4),
                r["unit"],
                r["rule"],
                r["state"],
            ]
            for r in line["ratings"]
        ]
    rows.append(["Total", *[""] * len(heading), bill["purchase_cost"], ""])
    notes = [["Warning", text] for text in bill["warnings"]] + [["Basis", text] for text in bill["basis"]]
    return as_csv([*rows, [], *ratings, [], *notes])


class SpecifiedPart(TypedDict):
    quantity: int
    name: str
    #: Its rating, with a reactor's spectrum and loss.
    text: str


class SpecifiedEquipment(TypedDict):
    heading: str
    parts: list[SpecifiedPart]


class Specification(TypedDict):
    """What a supplier needs in order to quote. It has no prices."""

    #: Pairs of a label and its text.
    conditions: list[tuple[str, str]]
    equipment: list[SpecifiedEquipment]
    requirements: list[str]
    #: What to put right before it is sent.
    warnings: list[str]


def _specified(line: BillLine) -> SpecifiedPart:
    details = [line["rating"].removesuffix("; priced with the enclosure")]
    values = {rating["key"]: rating["value"] for rating in line["ratings"]}
    orders = [(found[1], value) for key, value in values.items() if (found := _SPECTRUM_KEY.fullmatch(key))]
    if orders:
        details.append(", ".join(f"I{order} {rounded_up(amperes)} A" for order, amperes in orders))
        details.append(f"loss about {figure(values['loss_w'], 2)} W")
    if line["part_number"]:
        details.append(f"{line['part_number']} or equal")
    return {"quantity": line["quantity"], "name": line["name"], "text": "; ".join(details)}


def _conditions(study: Study, bill: Bill) -> Iterator[tuple[str, str]]:
    kv = {bus["id"]: bus["kv"] for bus in study["buses"]}
    for bus in dict.fromkeys(group["bus"] for group in bill["groups"]):
        names = {group["id"] for group in bill["groups"] if group["bus"] == bus}
        ratings = (rating for line in bill["lines"] if line["group"] in names for rating in line["ratings"])
        fault_ka = max((rating["value"] for rating in ratings if rating["key"] == "fault_ka"), default=0)
        fault = f"; fault current {rounded_up(fault_ka)} kA, without motors" if fault_ka else ""
        yield f"Bus “{bus}”", f"{voltage(kv[bus])}, {figure(study['frequency_hz'])} Hz, three-phase{fault}"
    network = Network(study)
    sources = [shunt.fields for shunt in network.shunts.values() if shunt.is_harmonic_source]
    if kw := sum(rated_kw(source) * source.get("quantity", 1) for source in sources):
        yield "Harmonic load", f"{figure(kw)} kW of drives and other non-linear loads"
    if assessment := study.get("assessment"):
        standard = STANDARDS[assessment["standard"]].replace("Your own", "The buyer's")
        yield "Harmonic limits", f"{standard}, at “{assessment['pcc']}”"
    backgrounds = [
        ", ".join(
            f"{ordinal(order)} {figure(size)} {given['unit']}" for order, size, *_ in given["harmonics"][:12]
        )
        for element in study["elements"]
        if (given := element.get("background")) and given["harmonics"]
    ]
    yield "Supply distortion", "; ".join(backgrounds) or background_text(study) or "None"
    yield "Ratings", bill["basis"][0]


def _requirements(study: Study, bill: Bill) -> Iterator[str]:
    items = {line["item"] for line in bill["lines"]}
    filters = [e for e in banks.filters_of(study) if any(e["id"] == group["id"] for group in bill["groups"])]
    if filters:
        standard = study.get("capacitor_standard", "ieee18")
        labels = dict.fromkeys(capacitor_limits(standard, banks.bus_kv(study, e)).label for e in filters)
        yield (
            f"Capacitors to {listed(labels)}. Their nameplate kvar is at the rated voltage, and is not the "
            "output at the bus."
        )
        yield f"Over life and temperature: {banks.tolerances_text(study).removesuffix(' (assumed)')}."
        if len(banks.grouped(study, filters)) > 1:
            yield banks.switching_order(study, filters)["sentence"]
    if items & {"reactor", "line_reactor"}:
        yield "Reactors carry the listed currents continuously, and have a thermal switch."
    if items & {"drive_filter", "active_filter", "multipulse_drive", "low_harmonic_drive"}:
        yield (
            "State the guaranteed current THD with its conditions: load, supply distortion, unbalance and "
            "source impedance."
        )
    yield (
        "For approval: drawings, nameplates, cable entries, the assembly's voltage, current and "
        "short-circuit ratings, losses, and any departure from this sheet."
    )
    yield "For record: as-built drawings, certified production tests and installation data."


def specification(study: Study, bill: Bill) -> Specification:
    """The specification of a study's bill."""
    return {
        "conditions": list(_conditions(study, bill)) if bill["lines"] else [],
        "equipment": [
            {
                "heading": f"{group['id']}, at {group['bus']}: {group['text']}",
                "parts": [_specified(line) for line in lines_of(group, bill["lines"])],
            }
            for group in bill["groups"]
        ],
        "requirements": list(_requirements(study, bill)) if bill["lines"] else [],
        "warnings": bill["warnings"],
    }
