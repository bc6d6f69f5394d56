"""One row of the table of indices."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

Subject = TypeVar("Subject")

Shape = Literal[
    "number",  # one value for each candidate
    "largest",  # several rows, of which the index is the largest: a search can limit each row, smoothly
    "flag",  # true or false
    "spectrum",  # a row for each order, given as a list
    "by_order",  # the same, given by order and without the fundamental
    "list",  # any number of rows, padded with NaN
]

ALEEM_2014 = (
    "Abdel Aleem, Balci, Zobaa and Sakar, Optimal Passive Filter Design for Effective Utilization of Cables "
    "and Transformers under Non-sinusoidal Conditions"
)
ALEEM_2016 = (
    "Abdel Aleem, Ibrahim and Zobaa, Harmonic assessment-based adjusted current total harmonic distortion"
)


@dataclass(frozen=True)
class Index(Generic[Subject]):
    """`key` is the path below its subject; in it, H stands for an order."""

    key: str
    label: str
    unit: str
    equation: str
    of: Callable[[Subject], Any]
    source: str = ""
    shape: Shape = "number"
    #: For an element, the name by which a type asks for it in its `indices`; for a component, its kinds.
    group: str = ""

    @property
    def is_scalar(self) -> bool:
        return self.shape not in ("spectrum", "list")
