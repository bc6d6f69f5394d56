"""Whether magnitudes are amperes, volts or percentages, where the file does not simply say."""

from dataclasses import dataclass, replace

import numpy as np

from quietbus._meters.model import QUANTITY_OF, UNIT_OF, Floats, Question, Reading, Series

_LABELS = {"A": "Amperes", "V": "Volts", "%": "% of the fundamental"}
#: How far the file's THD may lie from ours and still tell the unit. It may sum other orders.
_THD_AGREEMENT = 1.25
_OVER_RANGE = 1e9
_NO_VALUE = (-999, -999.9, -999.99, -9999, -9999.9, -99_999, -999_999, -32_767, -32_768)


@dataclass(frozen=True)
class Clues:
    """What else the file says about a series, whose `unit` is the one stated for its harmonics."""

    #: The unit stated for order 1, which many instruments give in A or V beside harmonics in %.
    fundamental_unit: str | None = None
    rms: Floats | None = None
    #: Percentages are of the rms value, not of the fundamental.
    of_rms: bool = False
    #: Order 1 is a percentage too, of some rated value.
    of_rated: bool = False
    #: The unit to assume, and why, if nothing else tells.
    usual: tuple[str | None, str] | None = None
    #: Order 1 is a size, even if it happens to be 100.
    is_sized: bool = False


def unit_question(series: Series) -> Question:
    units = [UNIT_OF[series.quantity]] if series.quantity else ["A", "V"]
    either = ", ".join(_LABELS[unit].lower() for unit in units)
    return Question(
        "unit",
        f'The file gives no unit for "{series.name}". Are its harmonics in {either} or % of the fundamental?',
        tuple((unit, _LABELS[unit]) for unit in [*units, "%"]),
    )


def _typical(values: Floats) -> float:
    known = values[np.isfinite(values) & (values > 0)]
    return float(np.median(known)) if known.size else np.nan


def _as_magnitudes(series: Series, reading: Reading) -> Series:
    """The series without the values that stand for "no value", and with any other sign dropped."""
    values = series.values
    is_marker = (np.abs(values) > _OVER_RANGE) | np.isin(values, _NO_VALUE)
    if values.shape[1] > 2:
        is_marker |= (values == -1).all(axis=1, keepdims=True)
    if is_marker.any():
        reading.note(
            f"Values such as {values[is_marker][0]:g} stand for an over-range or a gap, and are left out."
        )
        values = np.where(is_marker, np.nan, values)
    if not (values < 0).any():
        return replace(series, values=values)
    reading.note("A negative magnitude marks the direction of that order's power; its size is used.")
    return replace(series, values=np.abs(values))


def with_unit(series: Series, clues: Clues, reading: Reading) -> Series:
    """The series in one unit throughout. In %, order 1 is 100, and its own size is kept beside it."""
    has_first = series.orders[0] == 1
    series = _as_magnitudes(series, reading)
    first = series.values[:, 0] if has_first else None
    harmonics = series.values[:, 1:] if has_first else series.values
    total = np.sqrt(np.nansum(harmonics**2, axis=1))
    unit = series.unit or _unstated_unit(series, first, total, clues, reading)
    quantity = series.quantity or QUANTITY_OF.get(clues.fundamental_unit or unit or "")
    if unit != "%":
        unit = UNIT_OF.get(quantity or "")
        if first is None and clues.rms is not None:
            reading.note("The file has no order 1, so the fundamental is worked out from the rms value.")
            first = np.sqrt(np.where(clues.rms > total, clues.rms**2 - total**2, np.nan))
            series = replace(series, orders=(1, *series.orders), values=np.column_stack([first, harmonics]))
        return replace(series, quantity=quantity, unit=unit, fundamental=None)

    base = np.full(len(total), 100.0)
    fundamental = series.fundamental
    if first is not None and _is_percentage(first, total, clues, quantity):
        base = first
    else:
        fundamental = first
        if clues.of_rated:
            reading.note(
                "The percentages are of a rated or demand value. For want of order 1 in the same measure, "
                "the fundamental is taken to equal that value."
            )
        if clues.of_rms:
            base = np.sqrt(np.where(total < 100, 100**2 - total**2, np.nan))
        if first is not None and clues.fundamental_unit not in QUANTITY_OF:
            reading.note("Order 1 is taken as the fundamental's own size, and the other orders as % of it.")
    if abs(_typical(base) - 100) > 1e-6:
        reading.note(
            "The percentages are of the rms or a rated value; they are given here of the fundamental."
        )
        harmonics = harmonics * (100 / np.where(base > 0, base, np.nan))[:, None]
        total = np.sqrt(np.nansum(harmonics**2, axis=1))
    if fundamental is None and clues.rms is not None:
        fundamental = clues.rms / np.hypot(1, total / 100)
    angles = series.angles_deg
    if not has_first and angles is not None:
        angles = np.concatenate([[0.0], angles])
    return replace(
        series,
        quantity=quantity,
        unit="%",
        orders=series.orders if has_first else (1, *series.orders),
        values=np.column_stack([np.full(len(total), 100.0), harmonics]),
        fundamental=fundamental,
        angles_deg=angles,
    )


def _is_percentage(first: Floats, total: Floats, clues: Clues, quantity: str | None) -> bool:
    """Whether order 1 is itself a percentage: of itself, of the rms value or of the nominal voltage."""
    if clues.fundamental_unit in QUANTITY_OF:
        return False
    size = _typical(first)
    if clues.of_rated or abs(size - 100) < 0.01 or abs(_typical(np.hypot(first, total)) - 100) < 0.5:
        return True
    return clues.fundamental_unit == "%" and quantity == "voltage" and 90 < size < 110


def _unstated_unit(
    series: Series, first: Floats | None, total: Floats, clues: Clues, reading: Reading
) -> str | None:
    if reading.options.unit:
        return reading.options.unit
    question = unit_question(series)
    own_unit = UNIT_OF.get(series.quantity or "")
    is_sized = clues.is_sized or clues.fundamental_unit in QUANTITY_OF
    if first is not None and not is_sized and _is_always(first, 100):
        reading.assume(question, "%", "No unit is given. Order 1 is 100, so the values are taken as %.")
        return "%"
    size = first if first is not None else clues.rms
    if series.file_thd_pct is not None:
        thd = np.where(series.file_thd_pct > 0, series.file_thd_pct, np.nan)
        errors = {"%": abs(np.log(_typical(total / thd)))}
        if size is not None:
            errors["own"] = abs(np.log(_typical(100 * total / np.where(size > 0, size, np.nan) / thd)))
        agreeing = sorted((error, name) for name, error in errors.items() if error < np.log(_THD_AGREEMENT))
        if len(agreeing) == 1 or (agreeing and agreeing[0][0] * 5 < agreeing[1][0]):
            unit = "%" if agreeing[0][1] == "%" else own_unit
            words = "% of the fundamental" if unit == "%" else "the fundamental's unit"
            reading.note(f"No unit is given. The file's own THD shows that the harmonics are in {words}.")
            return unit
    if not total.any():
        return own_unit
    if clues.usual is None:
        raise reading.ask(question)
    reading.assume(question, *clues.usual)
    return clues.usual[0]


def _is_always(values: Floats, number: float) -> bool:
    known = values[np.isfinite(values) & (values > 0)]
    return bool(known.size) and bool(np.all(np.abs(known - number) < 0.01))
