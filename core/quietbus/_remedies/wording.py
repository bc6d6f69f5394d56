"""Find's answer in a few sentences, and what it assumed."""

from collections.abc import Iterator, Sequence

from .._equipment import banks
from .._equipment.background import background_text
from .._equipment.words import figure, listed, named, told_apart
from .._errors import Finding, InputError
from .._standards.limits import STANDARDS
from .._verdict.verdict import ordinal
from .drives import models, with_drives
from .explanation import failures
from .kinds import KINDS
from .limits import GENERATOR_KVAR_PCT, HIGHEST_VOLTAGE_PCT, MOST_AMPLIFICATION, island_kva
from .option import Option
from .proof import LIGHT_LOADS_PCT, MOST_DRIFTING
from .ranking import ranked
from .specification import Specification

_POOR_DPF_PCT = 92
# Few public supplies have less voltage THD.
_USUAL_BACKGROUND_PCT = 1
_MOST_DRIVES = 4


def _lowered(words: str) -> str:
    return words[:1].lower() + words[1:]


def _obstacles(specification: Specification) -> dict[str, list[str]]:
    """The labels of the allowed remedies that do not apply, by the reason."""
    found: dict[str, list[str]] = {}
    for name in specification.remedies:
        if obstacle := KINDS[name].obstacle(specification):
            found.setdefault(obstacle, []).append(_lowered(KINDS[name].label))
    return found


def refuse_if_none_applies(specification: Specification) -> None:
    """Raises `InputError` if none of the remedies that the user allows can be fitted to the plant."""
    obstacles = _obstacles(specification)
    if sum(map(len, obstacles.values())) == len(specification.remedies):
        others = [name for name, remedy in KINDS.items() if not remedy.obstacle(specification)]
        problem = f"None of these remedies applies: {listed(obstacles)}."
        remedy = f"Choose from {listed(others)}, or leave it empty."
        raise InputError(Finding("finder.remedies", problem, remedy, at=("finder", "remedies")))


def background_excess(specification: Specification) -> str:
    """A clause on a voltage limit that the supply breaks at its own bus, beyond any remedy; or nothing."""
    for plant in specification.survey.plants:
        basis, network = plant.compliance.basis, plant.network
        for order, limit_pct in basis.limits.voltage_pct.items():
            # A cleaner supply beside it, or the plant's own banks, may keep the bus within the limit.
            pct = min(100 * abs(s.emf_v.get(order, 0) / s.emf_v[1]) for s in network.sources.values())
            is_over = pct > limit_pct and specification.survey.voltages_pct(basis.pcc)[order] > limit_pct
            if is_over and not network.buses[basis.pcc]:
                excess = told_apart(pct, limit_pct, "%")
                return f"the supply's own {ordinal(order)} harmonic is {excess}, which the utility must lower"
    return ""


def _recommendation(specification: Specification, winner: Option, standard: str) -> Iterator[str]:
    survey, placement = specification.survey, winner.placement
    if winner.key == "none":
        yield f"No {'new ' if survey.banks else ''}filter is needed: the plant meets {standard}."
        if survey.resonant_banks:
            yield f"Watch {named(survey.resonant_banks)}, though: there is a resonance near an order."
    elif not placement.install:
        yield f"Nothing need be bought to meet {standard}: switch off {named(placement.removed)}."
    else:
        target = " and the power factor" if winner.proof.limits.dpf_pct else ""
        yield f"The cheapest way to meet {standard}{target} is: {_lowered(winner.label)}."
        if placement.removed:
            yield f"It replaces {named(placement.removed)}."
        if winner.margin_pct < specification.margin_pct - 1e-6:
            aim = figure(specification.margin_pct)
            yield f"It has a margin of {figure(winner.margin_pct, 2)} %, not the {aim} % that was aimed at."
    figures = winner.proof.figures
    if (
        (figures["dpf_pct"] or 100) < _POOR_DPF_PCT
        and not figures["leading"]
        and not winner.proof.limits.dpf_pct
    ):
        yield f"The power factor is then {figures['dpf_pct']:.0f} %: set a target to correct that as well."


def _caution(options: Sequence[Option]) -> Iterator[str]:
    """On a winner that little background would upset, and the cheapest option that it would not."""
    winner, *others = options
    if winner.background and winner.background[0] < _USUAL_BACKGROUND_PCT:
        caution = f"Check the supply: this fails above {winner.background[0]:.1f} % of background THD"
        safer = next((o for o in others if o.background and o.background[0] >= _USUAL_BACKGROUND_PCT), None)
        if safer and safer.background:
            caution += f", where “{safer.label}” bears {safer.background[0]:.1f} %"
        yield f"{caution}."


def _refusal(
    specification: Specification, options: Sequence[Option], alternatives: Sequence[Option], standard: str
) -> Iterator[str]:
    nearest = next((option for option in options if option.placement.remedies), options[0])
    why = background_excess(specification)
    why = why or f"the nearest is “{nearest.label}”, where {failures(nearest.proof) or 'a limit fails'}"
    scope = "of those asked for " if specification.is_restricted or specification.fixes_detuned_bank else ""
    yield f"No remedy {scope}was found that meets {standard} and every other limit: {why}."
    if alternatives:
        yield f"What would work: {'; or '.join(_lowered(option.label) for option in alternatives)}."
    elif "duty" in nearest.proof.failed():
        yield "Relieve that equipment, or enter a larger one, and search again."
    elif not background_excess(specification):
        yield "A stronger supply, or less harmonic load at one time, would help: try either in the plant."


def sentence(specification: Specification, options: Sequence[Option], alternatives: Sequence[Option]) -> str:
    """What to do, or why nothing will do and what would."""
    standard = STANDARDS[specification.given["assessment"]["standard"]].label.replace("Your", "your")
    options = ranked(options, specification)
    if not options[0].feasible:
        return " ".join(_refusal(specification, options, alternatives, standard))
    sentences = list(_recommendation(specification, options[0], standard))
    sentences += _caution(options)
    detuned = [option for option in options if "detuned_bank" in option.placement.remedies]
    if specification.fixes_detuned_bank and detuned and not detuned[0].feasible:
        sentences.append(f"The detuned bank that you ask for does not comply: {failures(detuned[0].proof)}.")
    return " ".join(sentences)


def _drives(specification: Specification, options: Sequence[Option]) -> Iterator[str]:
    converted = with_drives(specification.plant)
    if converted is not specification.plant and any(models(option.placement.study) for option in options):
        yield (
            "For remedies at the drives, a typical spectrum becomes one fully loaded drive of the same kW. "
            "Other options keep the spectrum, which flatters a filter: enter the drives for a closer answer."
        )
    drives = models(converted.study)
    kinds: dict[str, list[str]] = {}
    for drive in drives:
        if not drive.has_active_front_end:
            reactor, choke = (drive.reactance_pct(part) for part in ("reactor", "choke"))
            parts = [
                f"{drive.fields['pulses']} pulses",
                f"a reactor of {figure(reactor, 2)} %" if reactor else "no reactor",
                f"a DC choke of {figure(choke, 2)} %" if choke else "no DC choke",
                f"{figure(drive.uf_per_kw, 2)} µF/kW",
            ]
            kinds.setdefault(listed(parts), []).append(drive.name)
    for circuit, names in list(kinds.items())[:_MOST_DRIVES]:
        who = named(names) if len(names) <= _MOST_DRIVES else f"{len(names)} drives"
        yield f"As they are, {who}: {circuit}."
    if len(kinds) > _MOST_DRIVES:
        yield "The other drives are as entered."
    if drives:
        yield "Drives are balanced, and are solved as circuits together with the network."


def _power_factor(specification: Specification, options: Sequence[Option]) -> Iterator[str]:
    if specification.allows_leading:
        yield f"The power factor may lead, while the voltage stays within {HIGHEST_VOLTAGE_PCT} %."
    else:
        spare_kvar = max(specification.survey.metered_kva[0].imag, 0)
        yield f"No new bank may make the power factor lead. The plant now draws {figure(spare_kvar)} kvar."
    removed = next((option.placement.removed for option in options if option.placement.removed), ())
    for banks_gone in dict.fromkeys([(), removed]):
        targets, why = specification.target_dpf_pct(banks_gone, for_bank=True)
        if why:
            low, high = (figure(end(targets.values())) for end in (min, max))
            amount = f"{low} %" if low == high else f"{low} to {high} %, each scenario its own"
            who = "Where a bank is replaced, the" if banks_gone else "With a bank, the"
            yield f"{who} power factor is at least {amount}: {why}."
    if any(island_kva(plant.network) for plant in specification.survey.plants):
        yield f"On generators, capacitors are at most {GENERATOR_KVAR_PCT} % of their kVA."


def assumptions(specification: Specification, options: Sequence[Option]) -> list[str]:
    """What holds for all the options, a sentence each."""
    survey, given, rates = specification.survey, specification.given, specification.prices.rates
    lines = []
    if specification.prices.are_placeholders:
        lines.append(f"Prices are placeholders in {specification.prices.currency}, not quotations.")
    scenarios = "in every scenario, " if given.get("scenarios") else ""
    lines += [
        f"The limits at “{survey.pcc}” hold {scenarios}from {min(LIGHT_LOADS_PCT)} to 100 % of the load, "
        f"with the steps that are then on, and with new and kept banks drifting: "
        f"{banks.tolerances_text(given)}.",
        *_drives(specification, options),
        background_text(given),
        f"A remedy stays {figure(specification.margin_pct)} % under each limit, where it can.",
        *_power_factor(specification, options),
        f"No new bank lets an order be amplified more than {MOST_AMPLIFICATION} times, unless it stays "
        f"harmless. Reactors have a quality of {figure(rates['reactor_quality'])}.",
        f"Lifetime cost is the purchase, and the losses of {figure(rates['hours_per_year'])} h a year over "
        f"{figure(rates['years'])} years, at {figure(rates['energy_per_kwh'])} per kWh and "
        f"{figure(rates['discount_pct'])} % discount. Installation is left out.",
    ]
    if len(survey.banks) >= MOST_DRIFTING - 1:
        lines.append(f"Up to {MOST_DRIFTING} banks drift each on its own, and any more together.")
    lines += [
        f"Not tried: {listed(labels)}, since {why}." for why, labels in _obstacles(specification).items()
    ]
    return [line for line in lines if line]
