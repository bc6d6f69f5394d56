"""The indices of one capacitor, reactor or resistor inside an element. Values are per phase in star."""

from functools import cached_property
from typing import cast

import numpy as np

from .._circuit.arrays import SQRT3, Real, Value
from .._circuit.oneport import Component
from .._standards.capacitors import CapacitorLimits
from .formulas import rms, weighted
from .index import Index


class Part:
    def __init__(self, component: Component, i2: Real, h: Real, limits: CapacitorLimits) -> None:
        self.component = component
        self.i2 = i2
        self._h = h
        self._limits_pct = limits.duty_pct

    @cached_property
    def ohm(self) -> Real:
        return self.component.ohm_at(self._h)

    @cached_property
    def v2(self) -> Real:
        return self.i2 * self.ohm**2

    @cached_property
    def current_rms_a(self) -> Real:
        return rms(self.i2)

    @cached_property
    def voltage_rms_v(self) -> Real:
        return rms(self.v2)

    @cached_property
    def voltage_sum_v(self) -> Real:
        return cast(Real, np.sqrt(self.v2).sum(axis=0))

    @cached_property
    def kva(self) -> Real:
        """3 Σ I²·|Z|: a resistor's kW, or kvar summed order by order."""
        return 0.003 * weighted(self.i2, self.ohm)

    def needed_kv(self, rated_xc_ohm: Value | None = None) -> Real:
        """The least rated voltage, line to line, that covers the arithmetic sum and the standard's duties.

        With rated current V_r/Xc: V_r ≥ Σ V_h, V_r ≥ Irms·Xc/limit, and V_r² ≥ Vrms·Irms·Xc/limit.
        """
        as_volts = self.current_rms_a * (self.component.ohm if rated_xc_ohm is None else rated_xc_ohm)
        needed_v = np.maximum(self.voltage_sum_v, as_volts * (100 / self._limits_pct["rms_current_pct"]))
        if "kvar_pct" in self._limits_pct:
            for_kvar_v = np.sqrt(self.voltage_rms_v * as_volts * (100 / self._limits_pct["kvar_pct"]))
            needed_v = np.maximum(needed_v, for_kvar_v)
        return cast(Real, needed_v * (SQRT3 / 1000))


INDICES: tuple[Index[Part], ...] = (
    Index("current_1_a", "Fundamental current", "A", "I_1", lambda p: np.sqrt(p.i2[0])),
    Index("current_harmonic_a", "Harmonic current", "A", "√Σ I_h², h > 1", lambda p: rms(p.i2[1:])),
    Index("current_rms_a", "Rms current", "A", "√Σ I_h²", lambda p: p.current_rms_a),
    Index(
        "voltage_rms_v",
        "Rms voltage",
        "V",
        "√Σ V_h², across one phase in star",
        lambda p: p.voltage_rms_v,
    ),
    Index(
        "voltage_peak_v",
        "Peak voltage",
        "V",
        "√2 Σ V_h, across one phase in star",
        lambda p: 2**0.5 * p.voltage_sum_v,
    ),
    Index("kvar", "Reactive power", "kvar", "3 Σ V_h I_h", lambda p: p.kva, group="LC"),
    Index("loss_kw", "Loss", "kW", "3 Σ I_h² R", lambda p: p.kva, group="R"),
    Index(
        "needed_kv",
        "Rated voltage needed",
        "kV",
        "√3 Σ V_h, or more where the current or kvar limit asks for it",
        Part.needed_kv,
        group="C",
    ),
)
