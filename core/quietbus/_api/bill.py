"""The bill of materials, its exports, and the user's price list."""

from collections.abc import Generator, Mapping
from typing import TypedDict

from .._equipment import banks, exports
from .._equipment.bill import Bill, billed
from .._errors import Finding, InputError
from .._fields.shapes import Study
from .._indices.pictures import drawn_circuit
from .._indices.types import DrawnComponent, DrawnGroup
from .._optimise.steps import paced
from .order import OrderProgress, progress
from .study import checked_study

__all__ = ["bill", "price_list", "read_price_list"]


class BillDocuments(TypedDict):
    """A bill, with the same as a specification and as the text of a CSV file."""

    bill: Bill
    specification: exports.Specification
    csv: str
    #: By filter, the schematic of one step.
    circuits: dict[str, DrawnGroup | DrawnComponent]


class PricedStudy(TypedDict):
    """The study with a price list in it. `notes` says what was taken and what was left out."""

    study: Study
    notes: list[str]


def bill(study: object) -> Generator[OrderProgress, None, BillDocuments]:
    plain = checked_study(study)
    found = yield from paced(billed(plain), lambda: progress(0, "Rating the parts"))
    return {
        "bill": found,
        "specification": exports.specification(plain, found),
        "csv": exports.bill_csv(found),
        "circuits": {
            e["id"]: drawn_circuit(banks.step_circuit(plain, e), plain["frequency_hz"])
            for e in banks.filters_of(plain)
        },
    }


def read_price_list(study: object, files: Mapping[str, bytes]) -> PricedStudy:
    """`files` has one CSV file, by its name."""
    # The bill follows every edit, and should not wait for the file readers to load.
    from .._equipment.price_list import with_price_list

    if len(files) != 1:
        raise InputError(Finding("files", f"There are {len(files)} files.", "Choose one price list."))
    ((name, data),) = files.items()
    priced, notes = with_price_list(checked_study(study), name, data)
    return {"study": priced, "notes": notes}


def price_list(study: object) -> str:
    """The study's price list, as the text of a CSV file."""
    from .._equipment.price_list import price_list_csv

    return price_list_csv(checked_study(study))
