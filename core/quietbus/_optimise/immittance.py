"""A filter's admittance in real arithmetic, which is several times faster than complex in WebAssembly."""

from functools import reduce
from operator import add
from typing import cast

import numpy as np

from .._circuit.arrays import ROUNDING, Real, Value
from .._circuit.oneport import Component, Group, OnePort, components

#: The real and the imaginary part, with None for zero. An impedance is R + jX and an admittance G − jB,
#: so that each is the other's parts over their sum of squares.
Parts = tuple[Value | None, Value | None]

# An order whose reciprocals' squares add up to more than this may have terms that cancel.
_SUSPECT = 1e12


def total(terms: list[Parts]) -> Parts:
    real, imag = ([part for part in parts if part is not None] for parts in zip(*terms, strict=True))
    return reduce(add, real) if real else None, reduce(add, imag) if imag else None


def _reciprocal(real: Value | None, imag: Real) -> tuple[Real | None, Real]:
    if real is None:
        return None, 1 / imag
    scale = 1 / (imag * imag + real * real)
    return real * scale, imag * scale


def _inverted(group: Group, h: Real, real: Value | None, imag: Real) -> Parts:
    """As in the full solve, lossless terms that cancel leave a remainder of the size of their rounding."""
    with np.errstate(divide="ignore", invalid="ignore"):
        new_real, new_imag = _reciprocal(real, imag)
    suspect = np.flatnonzero(~(np.einsum("hn,hn->h", new_imag, new_imag) < _SUSPECT))
    if suspect.size:
        first_ohm = next(components(group)).ohm_at(h[suspect])
        floor = ROUNDING * (first_ohm if group.kind == "series" else 1 / first_ohm)
        loss = None if real is None else np.broadcast_to(real, new_imag.shape)[suspect]
        mended = _reciprocal(loss, np.where(np.abs(imag[suspect]) < floor, floor, imag[suspect]))
        new_imag[suspect] = mended[1]
        if new_real is not None:
            new_real[suspect] = mended[0]
    return new_real, new_imag


def _walk(port: OnePort, h: Real, as_admittance: bool) -> Parts:
    if isinstance(port, Component):
        if port.kind == "R":
            return 1 / port.ohm if as_admittance else port.ohm, None
        ohm = 1 / port.ohm if as_admittance else port.ohm
        factor = h if port.kind == "L" else -1 / h
        return None, ohm * (1 / factor if as_admittance else factor)
    is_parallel = port.kind == "parallel"
    real, imag = total([_walk(item, h, is_parallel) for item in port.items])
    if is_parallel == as_admittance:
        return real, imag
    # Every group has a reactance, since a resistor never stands alone in one.
    return _inverted(port, h, real, cast(Real, imag))


def admittance(port: OnePort, h: Real) -> Parts:
    """G and B of Y = G − jB, in siemens, at h times the nominal frequency."""
    return _walk(port, h, as_admittance=True)
