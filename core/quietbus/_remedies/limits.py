"""What an option must hold in every state, each rule as a share of its limit: above 1 it fails."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from .._circuit.arrays import Mask, Real, phase_v
from .._indices.plant import Plant
from .._network.network import Network

Rule = Literal["standard", "duty", "generator", "power_factor", "leading", "voltage", "resonance", "rating"]
Shares = dict[Rule, Real]

#: A bank that more than doubles the impedance at an order resonates on it.
MOST_AMPLIFICATION = 2
#: An order may always be amplified to this voltage, in per cent.
HARMLESS_PCT = 0.3
#: The most capacitor kvar that a generating set's voltage regulator is trusted with, in per cent of its kVA.
GENERATOR_KVAR_PCT = 20
#: The highest bus voltage that a bank may cause where the power factor may lead, in per cent.
HIGHEST_VOLTAGE_PCT = 106

# So many points of power factor, or of voltage, count as missing a limit by its whole size.
_POINTS = 10


def island_kva(network: Network) -> float:
    """The rating of the generating sets, where nothing else feeds the plant; otherwise 0."""
    if not all("subtransient_pct" in source.fields for source in network.sources.values()):
        return 0
    sets = (e.fields for e in network.elements.values() if "subtransient_pct" in e.fields)
    return float(sum(fields["kva"] for fields in sets))


def bank_kvar(plant: Plant, name: str) -> Real:
    """A bank's output at its bus's voltage, or at the nominal one if that is higher."""
    bank = plant.element(name)
    voltage_pu = plant.bus(bank.bus).v1_v / phase_v(bank.kv)
    kvar: Real = -bank.s1_kva.imag / np.minimum(voltage_pu, 1) ** 2
    return kvar


def generator_share(plant: Plant) -> Real:
    """All the banks' kvar over what the generating sets of an island may be given."""
    if not (kva := island_kva(plant.network)):
        return np.zeros(1)
    kvar = sum((bank_kvar(plant, name) for name in plant.network.banks), np.zeros(1))
    return kvar / (GENERATOR_KVAR_PCT / 100 * kva)


def amplification(plant: Plant, bus: str) -> Real:
    """By harmonic order and candidate, how many times banks raise a bus's impedance.

    An order whose voltage stays harmless counts for less: a measured spectrum has a trace of every order,
    and some resonance must lie among them. So does the zero sequence where no bank has a neutral.
    """
    network, found = plant.network, plant.bus(bus)
    if len(network.order_list) < 2:
        return np.zeros((1, 1))
    factors: Real = np.minimum(
        found.amplifications(), found.ihd_v_pct[1:] * (MOST_AMPLIFICATION / HARMLESS_PCT)
    )
    if any(bank.carries_zero_sequence for bank in network.banks.values()):
        return factors
    return factors * np.abs(network.orders.sequence[1:])


@dataclass(frozen=True)
class Limits:
    """The rules beyond the standard and the equipment's duty, which every option must meet."""

    #: By scenario, the least displacement power factor with all loads on.
    dpf_pct: Mapping[int | None, float] = field(default_factory=dict)
    #: The banks that may not make the power factor lead, each with whether no controller switches it.
    lagging_banks: Mapping[str, bool] = field(default_factory=dict)
    #: By bus, the most that its fundamental voltage may be.
    voltage_pct: Mapping[str, float] = field(default_factory=dict)
    #: By bus, the most that any order may be amplified.
    amplification: Mapping[str, float] = field(default_factory=dict)
    #: By new bank, its capacitors' rated voltage over the voltage that they need, at least.
    headroom: Mapping[str, float] = field(default_factory=dict)
    #: Above 1 where the user keeps banks that are too large for a generator already.
    generator_allowance: float = 1

    def shares(
        self, plant: Plant, may_not_lead: Mask | None = None, *, without_duties: bool = False
    ) -> Shares:
        """Each rule that applies in a plant's state, by candidate.

        `may_not_lead` says which candidates must lag here. By default that follows from the banks.
        `without_duties` leaves out the slow rules: duties, resonances and ratings.
        """
        network, compliance = plant.network, plant.compliance
        state = network.state
        shares: Shares = {"standard": compliance.usages_pct.max(axis=0) / 100}
        if checks := not without_duties and plant.duty_checks:
            duties = np.broadcast_arrays(*(check.value_pct / check.limit_pct for check in checks))
            shares["duty"] = np.max(duties, axis=0)
        if network.banks and island_kva(network):
            shares["generator"] = generator_share(plant) / self.generator_allowance
        if state.is_scenario and state.scenario in self.dpf_pct:
            power = compliance.pcc.s1_kva
            dpf_pct = 100 * np.abs(power.real) / np.maximum(np.abs(power), 1e-9)
            shares["power_factor"] = 1 + (self.dpf_pct[state.scenario] - dpf_pct) / _POINTS
        if may_not_lead is None:
            on = (is_fixed for name, is_fixed in self.lagging_banks.items() if name in network.banks)
            may_not_lead = np.array([any(is_fixed or state.is_scenario for is_fixed in on)])
        if may_not_lead.any():
            power = compliance.pcc.s1_kva
            shares["leading"] = may_not_lead * (1 - 2 * power.imag / np.maximum(np.abs(power), 1e-9))
        for bus in self.voltage_pct.keys() & network.buses.keys():
            pct = 100 * plant.bus(bus).v1_v / phase_v(network.kv[bus])
            _raise(shares, "voltage", 1 + (pct - self.voltage_pct[bus]) / _POINTS)
        if without_duties:
            return shares
        for bus in self.amplification.keys() & network.buses.keys():
            _raise(shares, "resonance", amplification(plant, bus).max(axis=0) / self.amplification[bus])
        for name in self.headroom.keys() & network.banks.keys():
            _raise(shares, "rating", self.headroom[name] * rating_share(plant, name))
        return shares


def rating_share(plant: Plant, name: str) -> Real:
    """The voltage that a bank's capacitors need, over their rating."""
    bank = plant.element(name)
    share: Real = bank.needed_kv() / bank.fields.get("rated_kv", bank.kv)
    return share


def _raise(shares: Shares, rule: Rule, values: Real) -> None:
    shares[rule] = np.maximum(shares[rule], values) if rule in shares else values
