"""`background_angles: "worst"` against a sweep of the angles, each solved as a study with given angles."""

import itertools

import numpy as np
import pytest

from quietbus._indices.plant import Plant
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from tests.drive_cases import background, grid, transformer, tuned
from tests.studies import at, draws, element, solved, study
from tests.swept_angles import excess_points

MOTORS = element("load", kw=400, dpf=0.8, model="motor")
FIXED = element("harmonic_source", "fixed", typical="six_pulse_dc_choke", kw=60, dpf=0.96)
CHOKED = element("drive", rated_kw=250, choke_pct=8)
JUDGED = {"standard": "ieee519-2022", "pcc": "lv"}


def shares_pct(elements, per_cents, angles, way="given", **settings):
    """The share of every limit of the standard, and of every limit of a capacitor."""
    rows = [(order, pct, angle) for (order, pct), angle in zip(per_cents.items(), angles, strict=True)]
    bus = "mv" if "buses" in settings else "lv"
    source = grid(100 if bus == "mv" else 20, bus=bus, background=background(*rows), background_angles=way)
    plant = Plant(Solution(Network(study(source, *elements, **{"assessment": JUDGED, **settings}))))
    duties = [value for bank in plant.having("duty") for value in bank.duty_pct.values()]
    return np.concatenate([plant.compliance.usages_pct[:, 0], *duties])


BEHIND_TRANSFORMER = {
    "buses": {"mv": 11, "lv": 0.4},
    "assessment": {**JUDGED, "pcc": "mv", "demand_current_a": 45},
}
SWEPT = {
    "a filter": ([MOTORS, CHOKED, tuned()], {5: 2}, 36, {"load_flow": True}),
    "no choke, and a resonance": (
        [MOTORS, element("drive", rated_kw=150), element("capacitor", kvar=200)],
        {5: 2},
        72,
        {"assessment": {**JUDGED, "demand_current_a": 1200}},
    ),
    "two orders, through a phase shift": (
        [transformer("T", ("mv", "lv"), 1000, "Dyn11"), MOTORS, CHOKED, FIXED, tuned()],
        {5: 2, 7: 1},
        14,
        BEHIND_TRANSFORMER,
    ),
    **{
        f"a fixed spectrum, {law}": ([MOTORS, CHOKED, FIXED, tuned()], {5: 2}, 24, {"summation": law})
        for law in ("iec61000-3-6", "arithmetic")
    },
    **{
        f"no drive, {law}": ([MOTORS, FIXED, tuned()], {5: 2, 7: 1}, 12, {"summation": law})
        for law in ("phasor", "iec61000-3-6", "arithmetic")
    },
}


@pytest.mark.parametrize("name", SWEPT)
def test_the_worst_is_never_a_point_below_a_sweep_and_at_most_a_few_above(name):
    elements, per_cents, steps, settings = SWEPT[name]
    angles = itertools.product(np.arange(steps) * 360 / steps, repeat=len(per_cents))
    swept = np.array([shares_pct(elements, per_cents, each, **settings) for each in angles])
    excess = shares_pct(elements, per_cents, [77] * len(per_cents), "worst", **settings) - swept.max(axis=0)
    assert excess.min() > -1
    assert excess.max() < 4
    angles_matter = "no drive" not in name or "phasor" in name
    assert (np.ptp(swept, axis=0).max() > 8) == angles_matter


@pytest.mark.parametrize("seed", [23, 27, 38, 42, 44, 46, 55])
def test_the_narrow_peaks_of_irregular_drives_are_found_or_allowed_for(seed):
    excess = excess_points(seed)
    assert excess.min() > -1
    assert excess.max() < 4


def test_without_drives_the_magnitudes_add():
    # 2 % of 230.94 V, and 100 A through 5 × 0.01 Ω.
    source = element(
        "source", r_ohm=0, x_ohm=0.01, background=background((5, 2, 10)), background_angles="worst"
    )
    assert at(solved(source, draws({5: 100})), "buses.lv.voltage_v", 5) == pytest.approx(4.6188 + 5, rel=1e-5)


def test_an_order_that_the_bridges_do_not_answer_adds_in_magnitude_beside_them():
    source = element(
        "source", r_ohm=0, x_ohm=0.01, background=background((2, 1, 0), (5, 1, 0)), background_angles="worst"
    )
    # 50 A through 2 × 0.01 Ω, with the search's margin of 0.3 %.
    results = solved(source, CHOKED, draws({2: 50}, "fixed"))
    assert at(results, "buses.lv.voltage_v", 2) == pytest.approx(2.3094 + 1.003, rel=1e-4)


def test_two_supplies_have_independent_angles():
    # Each background gives the bus half of itself, and together they drive 2 × 2.309 V round 2 × 0.05 Ω.
    fields = {"r_ohm": 0, "x_ohm": 0.01, "background": background((5, 1, 0)), "background_angles": "worst"}
    results = solved(element("source", "one", **fields), element("source", "two", **fields))
    assert at(results, "buses.lv.voltage_v", 5) == pytest.approx(2.3094, rel=1e-4)
    assert at(results, "elements.one.current_a", 5) == pytest.approx(46.188, rel=1e-4)


def test_powers_are_those_of_the_given_angles():
    worst, given = (
        solved(grid(background=background((5, 2, 30)), background_angles=way), MOTORS, CHOKED)["buses"]["lv"]
        for way in ("worst", "given")
    )
    assert [worst[key] for key in ("p_kw", "q1_kvar")] == pytest.approx(
        [given[key] for key in ("p_kw", "q1_kvar")]
    )


def test_the_frozen_network_keeps_the_worst_angles_when_its_filter_changes():
    def plant(way, order):
        return Network(
            study(
                grid(background=background((5, 2, 0)), background_angles=way),
                MOTORS,
                CHOKED,
                tuned(order=order),
            )
        )

    def fifth_a(network):
        return Solution(network).squared(("current", "lv"))[1, 0] ** 0.5

    retuned = plant("worst", 4.6)
    frozen = Solution(plant("worst", 4.7)).network.with_banks(retuned.banks.values())
    assert fifth_a(frozen) == pytest.approx(fifth_a(retuned), rel=0.02)
    assert fifth_a(plant("given", 4.6)) < 0.9 * fifth_a(retuned)
