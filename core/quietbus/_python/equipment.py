"""The Python interface to rounding, the bill of materials, Monte Carlo and direct sizing.

Each function gives the plain data that its command prints with `--json`.
"""

from collections.abc import Mapping
from os import PathLike

from .._api import bill, order, sizing
from .._equipment.monte_carlo import SAMPLES, SEED, MonteCarloResult
from .._equipment.rounding import RoundedStudy
from .._equipment.sizing.answer import SizingResult
from .._loading import Source, file_bytes, load
from .jobs import Listener, finished


def round_to_catalogue(study: Source, *, progress: Listener = None) -> RoundedStudy:
    """Gives a study's filters catalogue capacitors, retunes their reactors, and verifies every limit again.

    study: anything that `load` takes. Its design's filters are rounded, or else all of them.
    progress: called now and then with the share that is done, 0 to 1.

    Returns `holds`, `sentence`, the rounded `study` (the nearest, if none holds), its `changes`, each with
    its unit, and the lifetime `cost_before` and `cost_after`, in the study's currency.
    """
    return finished(order.rounded(load(study)), progress)


def parts(
    study: Source, *, samples: int = SAMPLES, seed: int = SEED, progress: Listener = None
) -> order.PartsReport:
    """The bill of materials of a study's filters and fitted remedies, rated for the worst operating state.

    study: anything that `load` takes.
    samples, seed: of the Monte Carlo under `chance`, which is None where there is no filter.
    progress: called now and then with the share that is done, 0 to 1.

    Returns `bill`, a list of `{item, quantity, rating, price, total, ratings, …}` in which `price` is of one
    part; `purchase_cost`, `yearly_loss_cost` and `lifetime_cost`, in `currency`; `loss_kw`; `bill_warnings`;
    and each filter's components, per step and per phase, under `branches`.
    """
    return finished(order.parts_report(load(study), samples, seed), progress)


def monte_carlo(
    study: Source, *, samples: int = SAMPLES, seed: int = SEED, progress: Listener = None
) -> MonteCarloResult:
    """The probability that a study complies with its filters' parts anywhere within their tolerances.

    study: anything that `load` takes.
    samples: how many banks to draw, 1 to 1,000,000. A plant with drives is sampled less, and says so.
    seed: of the draws, 0 to 2³² − 1. The same seed gives the same answer.
    progress: called now and then with the share that is done, 0 to 1.

    Returns `chance_pct`, its 95 % `interval_pct`, the `samples` solved, and the commonest `failures`.
    """
    return finished(order.monte_carlo(load(study), samples, seed), progress)


def apply_price_list(study: Source, path: str | PathLike[str]) -> bill.PricedStudy:
    """Puts the parts, rates and currency of a CSV price list into a study.

    study: anything that `load` takes.
    path: the CSV file, with the columns of `quietbus prices STUDY`.

    Returns the priced `study`, and `notes` on what was taken and what was left out.
    """
    return bill.read_price_list(load(study), file_bytes(path))


def size(method: str | Mapping[str, object], **values: object) -> SizingResult:
    """Sizes a bank or filter by formula, without a network, and shows the working.

    method: "power-factor", "detuned", "split", "c-type" or "double-tuned"; or all fields, as a mapping.
    values: that method's fields, each in the unit that its name gives: `kv` (line to line), `frequency_hz`,
        `rated_kv`; the size as `kvar` (net), `capacitor_kvar` (nameplate), or `kw`, `dpf` and `target_dpf`
        (0 to 1); the tuning as `detuning_pct`, `tuned_hz` or `order`; `quality`; `currents_a` as
        [[order, amperes], …]. `quietbus size METHOD --help` lists them all.

    Returns the `steps` of the working, the `filters` as a study's elements without a bus, and `notes`.
    """
    return sizing.size({**(method if isinstance(method, Mapping) else {"method": method}), **values})
