"""The facts of a study's report."""

from collections.abc import Generator

from .._equipment.bill import Bill
from .._optimise.steps import paced
from .._report import report as reporting
from .._report.types import Report
from .._verdict.types import FullVerdict
from .order import OrderProgress, progress
from .study import checked_study

__all__ = ["report"]


def report(
    study: object, judgement: FullVerdict | None = None, bill: Bill | None = None
) -> Generator[OrderProgress, None, Report]:
    """The plant as it is beside the plant with its remedy, in every operating state.

    The page passes the study's complete `judgement` and its `bill`, which it has already.
    """
    work = reporting.report(checked_study(study), judgement, bill)
    return paced(work, lambda: progress(0, "Writing the report"))
