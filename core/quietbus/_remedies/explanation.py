"""Why an option fails, or which limit it comes nearest to, in the words of an engineer."""

from collections.abc import Callable

from .._circuit.arrays import Real, phase_v
from .._equipment.words import capitalised, figure, told_apart, voltage
from .._indices.table import indices_of
from .._verdict.verdict import check_name, ordinal
from .limits import GENERATOR_KVAR_PCT, Limits, Rule, amplification, bank_kvar, island_kva, rating_share
from .proof import Proof, Worst

_MOST_CLAUSES = 2
_TRIFLE = 1.005


def _at(values: Real, worst: Worst) -> float:
    """The deciding candidate's value. What no tolerance changes has only one."""
    return float(values[min(worst.candidate, len(values) - 1)])


def _standard(worst: Worst, limits: Limits) -> str:
    check = max(worst.plant.compliance.checks, key=lambda c: _at(c.value_pct, worst) / c.limit_pct)
    is_further = check.bus != worst.plant.compliance.basis.pcc
    name = check_name(
        {"quantity": check.quantity, "order": check.order, "bus": check.bus, "is_further": is_further}
    )
    return f"{name} is {told_apart(_at(check.value_pct, worst), check.limit_pct, '%')}"


def _duty(worst: Worst, limits: Limits) -> str:
    check = max(worst.plant.duty_checks, key=lambda c: _at(c.value_pct, worst) / c.limit_pct)
    label = indices_of("elements.ID", worst.plant.network.elements[check.element].type)[check.key].label
    name = check_name({"element": check.element, "label": label})
    return f"{name} is {told_apart(_at(check.value_pct, worst), check.limit_pct, '%')}"


def _generator(worst: Worst, limits: Limits) -> str:
    network = worst.plant.network
    kvar = sum(_at(bank_kvar(worst.plant, name), worst) for name in network.banks)
    sets = f"{figure(island_kva(network))} kVA of generators"
    return f"{figure(kvar)} kvar of capacitors is more than {GENERATOR_KVAR_PCT} % of {sets}"


def _power_factor(worst: Worst, limits: Limits) -> str:
    power = worst.plant.compliance.pcc.s1_kva
    pct = 100 * abs(_at(power.real, worst)) / max(_at(abs(power), worst), 1e-9)
    return f"the power factor is {told_apart(pct, limits.dpf_pct[worst.case.state.scenario], '%')}"


def _leading(worst: Worst, limits: Limits) -> str:
    return f"the power factor leads by {figure(-_at(worst.plant.compliance.pcc.s1_kva.imag, worst))} kvar"


def _voltage(worst: Worst, limits: Limits) -> str:
    network = worst.plant.network
    live = [bus for bus in limits.voltage_pct if bus in network.buses]
    pct = {bus: 100 * _at(worst.plant.bus(bus).v1_v, worst) / phase_v(network.kv[bus]) for bus in live}
    bus = max(live, key=lambda bus: pct[bus] - limits.voltage_pct[bus])
    return f"the voltage at “{bus}” is {told_apart(pct[bus], limits.voltage_pct[bus], '%')}"


def _resonance(worst: Worst, limits: Limits) -> str:
    network = worst.plant.network
    factor, order, bus = max(
        (_at(factors, worst), order, bus)
        for bus in limits.amplification.keys() & network.buses.keys()
        for order, factors in zip(network.order_list[1:], amplification(worst.plant, bus), strict=True)
    )
    return f"a resonance at “{bus}” amplifies the {ordinal(order)} {figure(factor, 2)} times"


def _rating(worst: Worst, limits: Limits) -> str:
    banks = worst.plant.network.banks
    share, name = max(
        (limits.headroom[name] * _at(rating_share(worst.plant, name), worst), name)
        for name in limits.headroom.keys() & banks.keys()
    )
    rated_kv = banks[name].fields.get("rated_kv", banks[name].kv)
    return (
        f"the capacitors of “{name}” are rated {voltage(rated_kv)} and would need {voltage(share * rated_kv)}"
    )


_CLAUSES: dict[Rule, Callable[[Worst, Limits], str]] = {
    "standard": _standard,
    "duty": _duty,
    "generator": _generator,
    "rating": _rating,
    "power_factor": _power_factor,
    "leading": _leading,
    "voltage": _voltage,
    "resonance": _resonance,
}


def _where(worst: Worst) -> str:
    """The state, and whether it is a tolerance corner, unless it is the study as written."""
    network, case = worst.plant.network, worst.case
    is_corner = bool(case.drifts or case.frequency_pct)
    return network.where + (" at a tolerance corner" if is_corner and worst.share > 1 else "")


def failures(proof: Proof) -> str:
    """The first rules that are broken: "the 5th harmonic current is 9.1 % against 7 % in “Weak grid”"."""
    if proof.error:
        return f"it cannot be solved. {proof.error.rstrip('.')}"
    failed = [rule for rule in _CLAUSES if rule in proof.failed()]
    # The nearest miss gives way a little on one rule if that helps another much: that is not the cause.
    failed = ([rule for rule in failed if proof.worst[rule].share > _TRIFLE] or failed)[:_MOST_CLAUSES]
    return "; ".join(
        _CLAUSES[rule](proof.worst[rule], proof.limits) + _where(proof.worst[rule]) for rule in failed
    )


def reason(proof: Proof, *, has_remedy: bool) -> str:
    """A whole sentence on a proof."""
    if not proof.holds:
        text = failures(proof) or "it could not be shown to hold in every state"
        return f"At best, {text}." if has_remedy else f"{capitalised(text)}."
    nearest = proof.worst["standard"]
    if nearest.share < 1e-9:
        return "There is no distortion to speak of."
    return f"Nearest to the standard's limit, {_standard(nearest, proof.limits)}{_where(nearest)}."
