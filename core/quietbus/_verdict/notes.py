"""What a reader should know before trusting the results: our assumptions, and where the model is strained."""

from collections.abc import Iterator

from .._circuit.arrays import phase_v
from .._circuit.library import LIBRARY
from .._elements import ELEMENT
from .._elements.transformer import Transformer
from .._fields.shapes import Json, fields_in_use
from .._indices.compliance import basis
from .._network.network import Network
from .._network.solution import fundamental_flows
from .._standards.capacitors import capacitor_limits
from .._study.replaced import replaced_banks
from . import banks

MODEL_LIMITS = (
    "The plant is balanced, three-phase and in steady state.",
    "A drive is solved as a circuit. A fixed spectrum does not respond to the voltage or to a filter.",
    "Transformers have no magnetising branch, and a cable is one π section. No tap or voltage is regulated.",
    "Only whole orders are solved: no interharmonics, switching transients or flicker.",
    "Capacitors are lossless, and a filter's resistance does not vary with frequency.",
    "An active filter cancels the same share of each of its orders. Scans leave it out, and drives too.",
    "Limits are applied to each steady state; the standards judge percentiles of a week's measurements.",
    "The limit tables come from secondary sources. Check the edition that your contract names.",
)

_STRAINED_THD_V_PCT = 10
_STRAINED_VOLTAGE_PCT = 10
_NOTABLE_RISE_PCT = 3
_NOTABLE_CIRCULATION_PCT = 10


def assumptions(network: Network, case: Json) -> Iterator[str]:
    if case.get("assessment", {}).get("demand_current_assumed"):
        demand_a = case["assessment"]["demand_current_a"]
        is_rated = basis(network).is_on_rated_current and any(
            s.generation_kva for s in network.shunts.values()
        )
        taken = "the generation's rated current" if is_rated else "the fundamental before any filter"
        yield f"No demand current is given, so IL is {taken}: {demand_a:.1f} A."
    yield from case.get("assessment", {}).get("doubts", ())
    standard = network.study.get("capacitor_standard", "ieee18")
    yield from (capacitor_limits(standard, bank.kv).doubt for bank in network.banks.values())
    if replaced := replaced_banks(network.written):
        names = ", ".join(f"“{bank['id']}”" for bank in replaced)
        yield f"Figures before any filter include the capacitors that the design took out: {names}."
    for element in network.study["elements"]:
        assumed = (
            [f.label for f in fields_in_use(ELEMENT, element) if f.key in element["assumed"]]
            if "assumed" in element
            else []
        )
        if assumed:
            yield f"Assumed for “{element['id']}”: {', '.join(assumed)}."
        if "typical" in element:
            typical = LIBRARY[element["typical"]]
            doubt = f"; unconfirmed: {typical.unconfirmed}" if typical.unconfirmed else ""
            yield f"“{element['id']}” has a typical spectrum, not a measured one ({typical.source}{doubt})."
    if any(
        "drive" in s.indices and name not in network.drives and s.load_kw
        for name, s in network.shunts.items()
    ):
        yield "An active front end draws the fixed spectrum of G5/5, which is from one source."
    if network.summation == "iec61000-3-6":
        yield (
            "Sources add by the IEC 61000-3-6 law. Its exponents (1 below order 5, 1.4 to order 10, then 2) "
            "are as commonly quoted, unconfirmed in the standard."
        )
    if network.summation == "arithmetic":
        yield "Sources add arithmetically, which is the worst that their angles could do."
    if any(element.get("cooling") == "liquid" for element in network.study["elements"]):
        yield "A liquid transformer is derated to its rated load loss (unconfirmed rule)."
    if network.banks:
        yield "A capacitor's needed voltage covers the arithmetic sum of its voltages (unconfirmed rule)."
    if any(e["type"] == "source" and "kva" in e for e in network.study["elements"]):
        yield "A generator has no voltage regulator here: raise its voltage to make up for the drop."
    if any("cost" in bank.indices for bank in network.banks.values()) and "prices" not in network.study:
        yield "Costs are at placeholder prices. Enter your own before comparing offers."


def _voltage_rise(network: Network, case: Json, where: str) -> Iterator[str]:
    name, bus = max(case["buses"].items(), key=lambda item: item[1]["voltage_rise_pct"] or 0)
    if (bus["voltage_rise_pct"] or 0) > _NOTABLE_RISE_PCT:
        yield f"The filters raise the voltage at “{name}” by {bus['voltage_rise_pct']:.1f} %{where}."
        return
    source_pu = max(abs(source.emf_v[1]) / phase_v(source.kv) for source in network.sources.values())
    name, bus = max(case["buses"].items(), key=lambda item: item[1]["v1_pct"])
    if (
        rise_pct := bus["v1_pct"] * network.kv[name] / network.no_load_kv[name] / source_pu - 100
    ) > _NOTABLE_RISE_PCT:
        yield f"Capacitors raise the voltage at “{name}” {rise_pct:.1f} % above the supply's{where}."


def _circulating_current(network: Network) -> Iterator[str]:
    """Transformers that carry current at no load, as ratios or sources' voltages disagree in a loop."""
    if len(network.links) + len(network.sources) == len(network.buses):
        return
    no_load = fundamental_flows(network, series_only=True)
    shares_pct = {
        name: 100 * abs(no_load.read(("through", name)).item()) / link.rated_a
        for name, link in network.series.items()
        if isinstance(link, Transformer)
    }
    if names := [f"“{name}”" for name, pct in shares_pct.items() if pct > _NOTABLE_CIRCULATION_PCT]:
        yield (
            f"Even at no load, a current circulates through {' and '.join(names)}{network.where}: up to "
            f"{max(shares_pct.values()):.0f} % of the rated current. Match the taps and rated voltages of "
            "transformers in parallel, and the voltages of their sources, or open the loop."
        )


def warnings(network: Network, case: Json) -> Iterator[str]:
    where = network.where
    # A drive answers to the voltage; these do not.
    sources = [s.fields for s in network.shunts.values() if s.is_harmonic_source and "drive" not in s.indices]
    if "assessment" in case:
        found = basis(network)
        yield from found.limits.caveats
        if found.pcc != network.study["assessment"]["pcc"]:
            yield f"The limits are applied at the source's bus, “{found.pcc}”,{where}."
    if (
        network.summation == "phasor"
        and len(network.drawn_a) + bool(network.background_pct) > 1
        and any("typical" in s for s in sources)
    ):
        yield "Sources add as phasors, but a typical spectrum has no angles: a cancellation may not be real."
    if network.drives and network.background_pct and not network.unknown_backgrounds:
        yield (
            "The drives' currents depend on the angles of the background distortion. Unless those were "
            "measured, choose the worst angles for it."
        )
    yield from banks.resonance_at_present_order(network, case)
    yield from banks.mistuned(network)
    yield from banks.capacitors_on_generators(network)
    yield from _voltage_rise(network, case, where)
    yield from _circulating_current(network)
    if any(link.type == "reactor" for link in network.series.values()) and sources:
        yield (
            "A line reactor also smooths a drive's own current, which a fixed spectrum does not show: "
            "choose one that was measured with a reactor."
        )
    strained = [
        s["bus"] for s in sources if (case["buses"][s["bus"]]["thd_v_pct"] or 0) > _STRAINED_THD_V_PCT
    ]
    if strained:
        yield (
            f"Voltage THD at “{strained[0]}” is above {_STRAINED_THD_V_PCT} %{where}. Real converters would "
            "draw a different current there, so take the figures as a sign of trouble, not as exact."
        )
    name, bus = max(case["buses"].items(), key=lambda item: abs(item[1]["v1_pct"] - 100))
    if abs(bus["v1_pct"] - 100) > _STRAINED_VOLTAGE_PCT:
        yield f"Bus “{name}” is at {bus['v1_pct']:.0f} % of its voltage{where}. Check ratings and units."
    supply = case["buses"][network.source.bus]
    if supply["q1_kvar"] < -0.01 * abs(supply["p1_kw"]) - 1e-6:
        yield (
            f"The power factor leads{where}: the plant exports {-supply['q1_kvar']:.0f} kvar, "
            "which a utility or generator may not accept."
        )
    if network.scenario is None and (dead := [name for name in network.kv if name not in network.buses]):
        yield f"Cut off from the supply, and left out: {', '.join(f'“{name}”' for name in dead)}."
