"""The indices of a bus: of its voltage, and of the current that feeds it from the supply side."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Literal, cast

import numpy as np

from .._circuit.arrays import Complex, Real, abs2, phase_v
from .._network.scan import peak_orders
from .._network.solution import Solved, supply_path, uncompensated, unfiltered_fundamental
from .formulas import rms, thd_pct, weighted
from .index import ALEEM_2014, ALEEM_2016, Index


class Bus:
    """What a bus's indices share, computed when it is first needed."""

    def __init__(self, state: Solved, name: str) -> None:
        self.state = state
        self.network = state.network
        self.name = name

    def each(self, of_bus: Callable[[str], Any]) -> Any:
        """What a function of a bus's name gives for this one, with the candidates on the last axis."""
        return of_bus(self.name)

    @cached_property
    def v2(self) -> Real:
        return self.state.squared(("voltage", self.name))

    @cached_property
    def i2(self) -> Real:
        return self.state.squared(("current", self.name))

    @cached_property
    def ihd_v_pct(self) -> Real:
        return cast(Real, 100 * np.sqrt(self.v2 / self.v2[0]))

    @cached_property
    def ihd_i_pct(self) -> Real:
        return cast(Real, 100 * np.sqrt(self.i2 / self.i2[0]))

    @cached_property
    def v1_v(self) -> Real:
        return np.abs(self.state.fundamental(("voltage", self.name)))

    @cached_property
    def s1_kva(self) -> Complex:
        voltage, current = (self.state.fundamental((what, self.name)) for what in ("voltage", "current"))
        return 0.003 * voltage * current.conj()

    @cached_property
    def p_kw(self) -> Real:
        return 0.003 * self.state.active_w(("voltage", self.name), ("current", self.name))

    @cached_property
    def s_kva(self) -> Real:
        return 0.003 * rms(self.v2) * rms(self.i2)

    @cached_property
    def weights(self) -> Real:
        """R(h)/R(1) of the impedance seen at the bus through sources and series elements alone."""
        r_ohm = self.each(supply_path(self.network).driving_point_ohm).real
        return cast(Real, r_ohm / r_ohm[0])

    @cached_property
    def thd_i_adjusted_pct(self) -> Real:
        return thd_pct(self.i2, self.weights)

    @cached_property
    def s_adjusted_kva(self) -> Real:
        return 0.003 * np.sqrt(weighted(self.v2, 1 / self.weights) * weighted(self.i2, self.weights))

    @cached_property
    def derating_pct(self) -> Real:
        return 100 / np.sqrt(1 + (self.thd_i_adjusted_pct / 100) ** 2)

    @cached_property
    def peaks(self) -> Real:
        """The orders of the impedance's peaks, by candidate, padded with NaN."""
        placed = peak_orders(self.state.scan, self.each(lambda bus: self.state.impedance_ohm(bus, "scan")))
        row, candidate = np.nonzero(~np.isnan(placed))
        by_candidate = np.argsort(candidate, kind="stable")
        row, candidate = row[by_candidate], candidate[by_candidate]
        rank = np.arange(len(row)) - np.searchsorted(candidate, candidate)
        packed = np.full((rank.max(initial=-1) + 1, placed.shape[1]), np.nan)
        packed[rank, candidate] = placed[row, candidate]
        return packed

    def thd_pct(self, what: Literal["voltage", "current"]) -> Real:
        squared = self.v2 if what == "voltage" else self.i2
        if self.network.law.states == 1:
            return thd_pct(squared)
        return cast(Real, self.each(lambda bus: self.state.worst_total((what, bus), thd_pct, squared)))

    def resonance_distance(self) -> Real:
        distances = np.abs(self.peaks[:, None] - self.network.orders.order[1:])
        return cast(Real, np.fmin.reduce(distances, axis=(0, 1), initial=np.inf))

    def amplifications(self) -> Real:
        ratio2 = abs2(self.each(lambda bus: self.state.impedance_ohm(bus, "orders"))) / abs2(
            self.each(uncompensated(self.network).driving_point_ohm)
        )
        return np.sqrt(ratio2[1:])

    def voltage_rise_pct(self) -> Real:
        before_v: Real = np.abs(self.each(unfiltered_fundamental(self.network).voltage)[0, 0])
        return 100 * (self.v1_v / before_v - 1)


class Buses(Bus):
    """Several buses of a solution with one candidate, side by side in place of candidates.

    Each index is then worked out once for all of them.
    """

    def __init__(self, buses: Sequence[Bus]) -> None:
        super().__init__(buses[0].state, buses[0].name)
        self._names = [bus.name for bus in buses]
        by_bus = [(bus.v2, bus.i2, bus.v1_v, bus.s1_kva, bus.p_kw) for bus in buses]
        self.v2, self.i2, self.v1_v, self.s1_kva, self.p_kw = (
            np.concatenate(columns, axis=-1) for columns in zip(*by_bus, strict=True)
        )

    def each(self, of_bus: Callable[[str], Any]) -> Any:
        return np.concatenate([np.atleast_1d(of_bus(name)) for name in self._names], axis=-1)


_WEIGHT = "k(h) = R(h)/R(1) of the impedance through sources and series elements"

INDICES: tuple[Index[Bus], ...] = (
    Index(
        "voltage_v",
        "Voltage by order",
        "V",
        "|V_h|, rms to neutral",
        lambda b: np.sqrt(b.v2),
        shape="spectrum",
    ),
    Index(
        "current_a",
        "Current by order",
        "A",
        "|I_h|, rms, from the supply side",
        lambda b: np.sqrt(b.i2),
        shape="spectrum",
    ),
    Index("ihd_v_pct.H", "Voltage of one order", "%", "V_h/V_1", lambda b: b.ihd_v_pct, shape="by_order"),
    Index("ihd_i_pct.H", "Current of one order", "%", "I_h/I_1", lambda b: b.ihd_i_pct, shape="by_order"),
    Index(
        "thd_v_pct", "Voltage THD", "%", "√(Σ V_h²)/V_1, h > 1", lambda b: b.thd_pct("voltage"), "IEEE 519"
    ),
    Index(
        "thd_i_pct", "Current THD", "%", "√(Σ I_h²)/I_1, h > 1", lambda b: b.thd_pct("current"), "IEEE 519"
    ),
    Index(
        "max_ihd_v_pct",
        "Largest voltage harmonic",
        "%",
        "max V_h/V_1, h > 1",
        lambda b: b.ihd_v_pct[1:],
        shape="largest",
    ),
    Index(
        "v1_pct",
        "Fundamental voltage",
        "%",
        "V_1 over nominal",
        lambda b: 100 * b.v1_v / phase_v(b.each(b.network.kv.get)),
    ),
    Index(
        "voltage_rise_pct",
        "Voltage rise from filters",
        "%",
        "V_1 over V_1 before any filter, less 1",
        Bus.voltage_rise_pct,
    ),
    Index("current_rms_a", "Rms current", "A", "√Σ I_h²", lambda b: rms(b.i2)),
    Index("p_kw", "Active power", "kW", "3 Σ V_h I_h cos φ_h", lambda b: b.p_kw, "IEEE 1459"),
    Index(
        "p1_kw", "Fundamental active power", "kW", "3 V_1 I_1 cos φ_1", lambda b: b.s1_kva.real, "IEEE 1459"
    ),
    Index(
        "q1_kvar",
        "Reactive power (+ lagging)",
        "kvar",
        "3 V_1 I_1 sin φ_1",
        lambda b: b.s1_kva.imag,
        "IEEE 1459",
    ),
    Index("s_kva", "Apparent power", "kVA", "3 Vrms Irms", lambda b: b.s_kva, "IEEE 1459"),
    Index(
        "dpf_pct",
        "Displacement power factor",
        "%",
        "|cos φ_1|",
        lambda b: 100 * np.abs(b.s1_kva.real) / np.sqrt(abs2(b.s1_kva)),
        "IEEE 1459",
    ),
    Index("pf_pct", "True power factor", "%", "P/S", lambda b: 100 * b.p_kw / b.s_kva, "IEEE 1459"),
    Index(
        "thd_i_adjusted_pct",
        "Adjusted current THD",
        "%",
        f"√(Σ k(h) I_h²)/I_1, h > 1; {_WEIGHT}",
        lambda b: b.thd_i_adjusted_pct,
        f"{ALEEM_2016}, eq. 8",
    ),
    Index(
        "thd_v_adjusted_pct",
        "Adjusted voltage THD",
        "%",
        f"√(Σ V_h²/k(h))/V_1, h > 1; {_WEIGHT}",
        lambda b: thd_pct(b.v2, 1 / b.weights),
        f"{ALEEM_2016}, eq. 7",
    ),
    Index(
        "s_adjusted_kva",
        "Adjusted apparent power",
        "kVA",
        f"S_e = 3 √(Σ V_h²/k(h)) √(Σ k(h) I_h²); {_WEIGHT}",
        lambda b: b.s_adjusted_kva,
        f"{ALEEM_2014}, eq. 10",
    ),
    Index(
        "pf_adjusted_pct",
        "Adjusted power factor",
        "%",
        "P/S_e",
        lambda b: 100 * b.p_kw / b.s_adjusted_kva,
        f"{ALEEM_2014}, eq. 11",
    ),
    Index(
        "derating_pct",
        "Supply path's permitted current",
        "%",
        "HDF_G = 1/√(1 + adjusted current THD²)",
        lambda b: b.derating_pct,
        f"{ALEEM_2016}, eq. 25",
    ),
    Index(
        "bill_multiplier",
        "Harmonic-adjusted bill multiplier",
        "",
        "2 − HDF_G",
        lambda b: 2 - b.derating_pct / 100,
        f"{ALEEM_2016}, eq. 44 and 45",
    ),
    Index(
        "parallel_resonances",
        "Parallel resonances",
        "order",
        "The orders at which the positive-sequence |Z| seen at the bus peaks",
        lambda b: b.peaks,
        shape="list",
    ),
    Index(
        "resonance_distance",
        "Distance from resonance",
        "orders",
        "min |resonance − h| over the harmonic orders present",
        Bus.resonance_distance,
    ),
    Index(
        "amplification",
        "Largest amplification",
        "",
        "max |Z(h)|/|Z(h) with no capacitor or filter| over the harmonic orders present",
        Bus.amplifications,
        shape="largest",
    ),
)
