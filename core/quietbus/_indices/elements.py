"""The indices of an element."""

from functools import cached_property
from typing import Any, cast

import numpy as np

from .._circuit import oneport
from .._circuit.arrays import SQRT3, Complex, Real, phase_v
from .._circuit.impedances import skin_factor
from .._fields.shapes import with_defaults
from .._network.nodal import Probe
from .._network.solution import Solved
from .._standards.capacitors import capacitor_limits
from .._study.design_fields import PRICES
from .formulas import present_value_factor, rms, thd_pct, weighted
from .index import ALEEM_2014, Index
from .parts import Part


class ElementIndices:
    """What an element's indices share, computed when it is first needed. `model` is its circuit model."""

    def __init__(self, state: Solved, name: str) -> None:
        self.state = state
        self.network = network = state.network
        self.name = name
        self.model = model = network.elements[name]
        self.fields, self.type, self.circuit = model.fields, model.type, model.circuit
        self.bus, self.kv = model.bus, model.kv
        self.capacitor_limits = capacitor_limits(network.study.get("capacitor_standard", "ieee18"), self.kv)
        self._parts: dict[str, Part] = {}

    @cached_property
    def i2(self) -> Real:
        return self.state.squared(("through", self.name))

    @cached_property
    def current_rms_a(self) -> Real:
        return rms(self.i2)

    @cached_property
    def s1_kva(self) -> Complex:
        current = self.state.fundamental(("through", self.name))
        return 0.003 * self.state.fundamental(("voltage", self.bus)) * current.conj()

    @cached_property
    def components(self) -> dict[str, oneport.Component]:
        return {part.label: part for part in oneport.components(self.circuit)} if self.circuit else {}

    def part(self, label: str) -> Part:
        if label not in self._parts:
            assert self.circuit
            h = self.network.orders.h
            i2 = self.i2 * oneport.current_share_squared(self.circuit, label, h)
            self._parts[label] = Part(self.components[label], i2, h, self.capacitor_limits)
        return self._parts[label]

    @cached_property
    def loss_kw(self) -> Real:
        """3 Σ I²·R(h), with no core loss and no dielectric loss."""
        orders = self.network.orders
        if self.circuit:
            resistors = (label for label, part in self.components.items() if part.kind == "R")
            return sum((self.part(label).kva for label in resistors), np.zeros(1))
        return 0.003 * weighted(self.i2, self.model.resistance_ohm(orders))

    def rating_kva(self) -> Real:
        across: Probe = ("across", self.name) if self.model.role == "series" else ("voltage", self.bus)
        return 0.003 * rms(self.state.squared(across)) * self.current_rms_a

    # A cable

    @cached_property
    def _skin(self) -> Real:
        factor = skin_factor(self.fields["skin"], self.network.orders.h)
        return cast(Real, factor / factor[0])

    def cable_derating_pct(self) -> Real:
        return 100 / np.sqrt(1 + (thd_pct(self.i2, self._skin) / 100) ** 2)

    def cable_thermal_loading_pct(self) -> Real:
        return cast(
            Real, 100 * np.sqrt(weighted(self.i2, self._skin)) / self.fields.get("ampacity_a", np.nan)
        )

    # A generator

    def generator_loading_pct(self) -> Real:
        """V_1·Irms over the rated kVA; below 95 % of its voltage, Irms over 105 % of the rated current.

        A set that holds an island has no voltage regulator here. The real one restores the voltage, so the
        loads that are impedances are scaled by 1/V_1² to what they would then draw.
        """
        volts_pu = np.abs(self.state.fundamental(("voltage", self.bus))) / phase_v(self.kv)
        current_pct: Real = 100 * SQRT3 * self.kv * self.current_rms_a / self.fields.get("kva", np.nan)
        if self.model.role != "source":
            return cast(Real, current_pct * np.maximum(volts_pu, 0.95))
        shunts = self.network.shunts.values()
        held_kw = sum(s.load_kw for s in shunts if s.holds_power or s.fundamental_a is not None)
        held = held_kw / max(sum(s.load_kw for s in shunts), 1e-9)
        return cast(Real, current_pct * volts_pu * (held + (1 - held) / np.minimum(volts_pu, 1) ** 2))

    # The main capacitor of a bank or filter

    @cached_property
    def rated_v(self) -> Any:
        return phase_v(self.fields.get("rated_kv", self.kv))

    @cached_property
    def rated_xc_ohm(self) -> Any:
        """At the nameplate's frequency."""
        hz = self.network.frequency_hz
        return self.components["C"].ohm * hz / self.fields.get("rated_hz", hz)

    @cached_property
    def duty_pct(self) -> dict[str, Real]:
        main, rated_a = self.part("C"), self.rated_v / self.rated_xc_ohm
        voltage_pct, current_pct = (
            main.voltage_rms_v * (100 / self.rated_v),
            main.current_rms_a * (100 / rated_a),
        )
        return {
            "rms_voltage_pct": voltage_pct,
            "peak_voltage_pct": main.voltage_sum_v * (100 / self.rated_v),
            "rms_current_pct": current_pct,
            "kvar_pct": voltage_pct * current_pct / 100,
        }

    def kvar_by_order_pct(self) -> Real:
        return cast(Real, 100 * self.part("C").kva * self.rated_xc_ohm / (0.003 * self.rated_v**2))

    def needed_kv(self) -> Real:
        return self.part("C").needed_kv(self.rated_xc_ohm)

    def loss_cost(self) -> Real:
        """The present value of a filter's losses.

        A damped filter's circuit has a lossless reactor, which would make it look cheaper than a tuned one.
        So that reactor is charged for 3·Irms²·√(XL·Xc)/q, at the prices' reactor quality q.
        """
        prices = with_defaults(PRICES, self.network.study.get("prices", {}))
        loss_kw = self.loss_kw
        if self.fields["topology"] in ("high_pass", "c_type", "third_order"):
            own_ohm = (self.components["L"].ohm * self.components["C"].ohm) ** 0.5 / prices["reactor_quality"]
            loss_kw = loss_kw + 0.003 * self.part("L").current_rms_a ** 2 * own_ohm
        factor = present_value_factor(years=prices["years"], discount_pct=prices["discount_pct"])
        return loss_kw * float(prices["hours_per_year"] * prices["energy_per_kwh"] * factor)

    def equipment_cost(self) -> Real:
        """A capacitor is priced by its nameplate kvar, V_rated²/Xc, and a reactor by 3·Irms²·XL.

        A series resistance is taken to be the reactor's own, so only damping resistors are bought.
        """
        prices = with_defaults(PRICES, self.network.study.get("prices", {}))
        cost = np.full(1, float(prices["per_branch"]))
        for label, component in self.components.items():
            part = self.part(label)
            if component.kind == "C":
                kv = (
                    np.maximum(self.needed_kv(), self.fields.get("rated_kv", 0))
                    if label == "C"
                    else part.needed_kv()
                )
                cost = cost + prices["capacitor_per_kvar"] * 1000 * kv**2 / component.ohm
            elif component.kind == "L":
                cost = cost + prices["reactor_per_kvar"] * 0.003 * part.current_rms_a**2 * component.ohm
            elif label == "R2" or self.fields["topology"] not in ("single_tuned", "double_tuned"):
                cost = cost + prices["resistor_per_kw"] * part.kva
        return cost


INDICES: tuple[Index[ElementIndices], ...] = (
    Index(
        "current_a",
        "Current by order",
        "A",
        "|I_h|; in a transformer, of the windings, seen from the bus that it feeds",
        lambda e: np.sqrt(e.i2),
        shape="spectrum",
    ),
    Index("current_rms_a", "Rms current", "A", "√Σ I_h²", lambda e: e.current_rms_a),
    Index(
        "p1_kw", "Fundamental active power", "kW", "3 V_1 I_1 cos φ_1", lambda e: e.s1_kva.real, group="power"
    ),
    Index(
        "q1_kvar",
        "Reactive power (+ lagging)",
        "kvar",
        "3 V_1 I_1 sin φ_1, at the solved voltage",
        lambda e: e.s1_kva.imag,
        group="power",
    ),
    Index(
        "loss_kw",
        "Loss",
        "kW",
        "3 Σ I_h² R(h)",
        lambda e: e.loss_kw,
        group="loss",
    ),
    Index(
        "derating_pct",
        "Permitted current",
        "%",
        "1/√(1 + Σ R(h)/R(1) · (I_h/I_1)²), h > 1: the fundamental, over the ampacity",
        ElementIndices.cable_derating_pct,
        f"{ALEEM_2014}, eq. 12",
        group="cable",
    ),
    Index(
        "thermal_loading_pct",
        "Thermal loading",
        "%",
        "√(Σ R(h)/R(1) · I_h²) over the ampacity",
        ElementIndices.cable_thermal_loading_pct,
        group="cable",
    ),
    Index(
        "loading_pct",
        "Generator loading",
        "%",
        "3 V_1 Irms over the rated kVA; in an island, with the loads at a regulated voltage",
        ElementIndices.generator_loading_pct,
        group="generator",
    ),
    Index(
        "neutral_current_a",
        "Neutral current",
        "A",
        "3 Irms",
        lambda e: 3 * e.current_rms_a,
        group="neutral",
    ),
    Index(
        "rating_kva",
        "Rating needed",
        "kVA",
        "3 Vrms Irms, of the voltage across it and the current through it",
        ElementIndices.rating_kva,
        group="rating",
    ),
    Index(
        "converter_loss_kw",
        "Converter loss",
        "kW",
        "Its loss in per cent × √3 kV Irms",
        lambda e: e.fields["loss_pct"] / 100 * SQRT3 * e.kv * e.current_rms_a,
        group="converter",
    ),
    Index(
        "duty.rms_voltage_pct",
        "Capacitor rms voltage",
        "%",
        "√(Σ V_h²)/V_rated",
        lambda e: e.duty_pct["rms_voltage_pct"],
        "IEEE 18",
        group="duty",
    ),
    Index(
        "duty.peak_voltage_pct",
        "Capacitor peak voltage",
        "%",
        "Σ V_h/V_rated",
        lambda e: e.duty_pct["peak_voltage_pct"],
        "IEEE 18",
        group="duty",
    ),
    Index(
        "duty.rms_current_pct",
        "Capacitor rms current",
        "%",
        "√(Σ I_h²)/I_rated",
        lambda e: e.duty_pct["rms_current_pct"],
        "IEEE 18",
        group="duty",
    ),
    Index(
        "duty.kvar_pct",
        "Capacitor kvar, Vrms × Irms",
        "%",
        "Vrms Irms/(V_rated I_rated)",
        lambda e: e.duty_pct["kvar_pct"],
        "IEEE 18",
        group="duty",
    ),
    Index(
        "duty.kvar_by_order_pct",
        "Capacitor kvar, order by order",
        "%",
        "Σ V_h I_h/(V_rated I_rated)",
        ElementIndices.kvar_by_order_pct,
        group="duty",
    ),
    Index(
        "duty.needed_kv",
        "Capacitor voltage needed",
        "kV",
        "√3 Σ V_h, or more where the current or kvar limit asks for it",
        ElementIndices.needed_kv,
        group="duty",
    ),
    Index(
        "cost",
        "Equipment cost",
        "",
        "Capacitor kvar at the voltage needed, reactor kvar and resistor kW, priced, and a sum per branch",
        ElementIndices.equipment_cost,
        group="cost",
    ),
)
