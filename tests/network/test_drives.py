"""Drives solved as circuits: against ngspice, published spectra, and what must hold by symmetry."""

import numpy as np
import pytest

from quietbus import InputError
from quietbus._network import drives as drives_module
from quietbus._network.bridges import linear
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from quietbus._verdict.solve import solve
from tests import comparisons, drive_cases
from tests.drive_cases import RECORDED, background, grid, harmonic_error, transformer, tuned
from tests.studies import SQRT3, at, element, solved, study, supply

MOTORS = element("load", kw=400, dpf=0.8, model="motor")


def drive(name="drive", **fields):
    return element("drive", name, **{"rated_kw": 250, "reactor_pct": 3, **fields})


def in_pct(results, *orders, path="elements.drive.current_a"):
    return [100 * at(results, path, h) / at(results, path, 1) for h in orders]


@pytest.mark.parametrize("title", RECORDED)
def test_recorded_ngspice_runs(title):
    assert drive_cases.recorded_error(title) < 0.015
    results, expected = solve(RECORDED[title]["study"]), RECORDED[title]["expected"]
    assert results["orders"] == expected["orders"]
    for path in expected.keys() - {"orders"}:
        assert np.ravel(at(results, path))[0] == pytest.approx(np.ravel(expected[path])[0], rel=0.002), path


@pytest.mark.parametrize("name", drive_cases.PLANTS)
def test_plants_in_ngspice(name):
    assert drive_cases.simulated_error(name) < 0.015
    theirs = drive_cases.in_ngspice(name)
    for bus in theirs.network.buses:
        for probe in (("voltage", bus), ("current", bus)):
            assert theirs.solution.fundamental(probe) == pytest.approx(theirs.fundamental(probe), rel=0.003)
    for solved_drive in theirs.network.drives.values():
        dc_v = np.mean(
            [theirs.waves["dc", solved_drive.name, k] for k in range(len(solved_drive.bridges))], axis=0
        )
        assert solved_drive.rectified.dc_v == pytest.approx(dc_v.mean(), rel=0.002)
        first_sixth = np.interp(np.arange(96) / 576, np.arange(len(dc_v)) / len(dc_v), dc_v)
        assert solved_drive.rectified.dc_wave_v - solved_drive.rectified.dc_v == pytest.approx(
            first_sixth - first_sixth.mean(), abs=0.08 * np.ptp(first_sixth)
        )
        ripple_pct = 100 * np.ptp(first_sixth) / dc_v.mean()
        assert solved_drive.rectified.dc_ripple_pct == pytest.approx(ripple_pct, rel=0.05)


@pytest.mark.parametrize(
    ("reactor_pct", "published"),
    [
        (
            3,
            {5: 38, 7: 14.5, 11: 7.4, 13: 3.4},
        ),  # The Japanese guideline's row, in Mitsubishi's FR-A520 manual.
        (2, {5: 45.8, 7: 21.7, 11: 7.6, 13: 4.6, 17: 3.4, 19: 1.9, 23: 1.9}),  # Siemens's SIROTEC manual.
    ],
)
def test_makers_spectra_on_a_stiff_supply(reactor_pct, published):
    results = solved(grid(100), drive(rated_kw=100, reactor_pct=reactor_pct, uf_per_kw=150))
    assert in_pct(results, *published) == pytest.approx(list(published.values()), abs=1.5)


def test_a_smooth_dc_current_on_a_stiff_supply_gives_the_textbook_block():
    results = solved(supply(0, 1e-7), drive(kw=10, reactor_pct=0, choke_pct=1e5, firing_deg=40))
    assert in_pct(results, 5, 7, 11, 13) == pytest.approx([100 / h for h in (5, 7, 11, 13)], rel=0.005)
    assert at(results, "elements.drive.dc_v") == pytest.approx(540.19 * np.cos(np.radians(40)), rel=0.001)


def test_every_way_to_give_a_drive_agrees():
    # Zb = 400²/74,570 W = 2.14564 Ω, so 1 % is 0.068298 mH at 50 Hz.
    one = solved(grid(), drive(rated_kw=3 * 74.57, load_pct=60, choke_pct=4))
    fields = {"rated_hp": 100, "kw": 0.6 * 74.57, "reactor_mh": 3 * 0.068298, "choke_mh": 4 * 0.068298}
    other = solved(grid(), element("drive", quantity=3, uf_per_kw=100, **fields))
    for key in ("current_a", "dc_v", "dc_ripple_pct", "thd_i_pct"):
        assert other["elements"]["drive"][key] == pytest.approx(one["elements"]["drive"][key], rel=1e-4)


def test_drives_of_equal_per_unit_data_are_one_bridge():
    sizes = (11, 45, 7.5, 186.5)
    plant = study(grid(), *(drive(f"d{kw:.0f}", rated_kw=kw, kw=0.7 * kw) for kw in sizes))
    assert drives_module.Drives(Network(plant)).bridges.count == 1
    results, whole = solve(plant), solved(grid(), drive(load_pct=70))
    assert at(results, "buses.lv.current_a") == pytest.approx(at(whole, "buses.lv.current_a"), rel=1e-7)
    assert at(results, "elements.d45.current_a", 5) == pytest.approx(
        0.18 * at(whole, "buses.lv.current_a", 5)
    )


def test_iterating_between_many_drives_agrees_with_one_factorisation(monkeypatch):
    plant = study(
        grid(), tuned(), *(drive(f"d{k}", rated_kw=60, reactor_pct=k, load_pct=100 - 9 * k) for k in range(6))
    )
    iterated = Solution(Network(plant)).phasors(("current", "lv"))
    monkeypatch.setattr(linear, "_MOST_FACTORISED", 10**6)
    assert iterated == pytest.approx(Solution(Network(plant)).phasors(("current", "lv")), abs=1e-3)


@pytest.mark.parametrize("pulses", [12, 18, 24])
def test_balanced_bridges_leave_only_their_characteristic_orders(pulses):
    balanced, usual = (solved(grid(), drive(pulses=pulses, **more)) for more in ({"imbalance_pct": 0}, {}))
    for order in balanced["orders"][1:]:
        assert (in_pct(balanced, order)[0] > 1e-4) == (order % pulses in (1, pulses - 1)), order
    assert 0.2 < in_pct(usual, 5)[0] < 3
    assert at(usual, "elements.drive.p1_kw") == pytest.approx(251.2, abs=0.7)


def test_a_phase_shift_upstream_changes_no_magnitude():
    def behind(group):
        elements = (
            grid(200, bus="mv"),
            transformer("T", ("mv", "lv"), 1000, group),
            drive(firing_deg=20, choke_pct=20),
        )
        return solved(*elements, buses={"mv": 11, "lv": 0.4})["buses"]["mv"]["current_a"]

    assert behind("Dyn11") == pytest.approx(behind("YNyn0"), rel=1e-5)


def test_load_flow_and_drives_each_hold_their_power():
    pv = element("inverter", kva=200, kw=150)
    plant = study(
        grid(8), MOTORS, pv, drive(kw=200), drive("heater", uf_per_kw=0, firing_deg=50, kw=90), load_flow=True
    )
    results, solution = solve(plant), Solution(Network(plant))
    assert at(results, "elements.load.p1_kw") == pytest.approx(400, rel=1e-5)
    assert at(results, "elements.inverter.p1_kw") == pytest.approx(-150, rel=1e-5)
    # With the loss in 0.25 % of resistance, in each line and in the DC loop.
    for name, kw in (("drive", 200), ("heater", 90)):
        assert kw < 0.003 * solution.active_w(("voltage", "lv"), ("through", name)) < 1.01 * kw


def test_an_ideal_active_filter_leaves_the_drive_a_sine_wave():
    results = solved(grid(8), drive(), element("active_filter"))
    stiff = solved(supply(0, 1e-9, kv=SQRT3 * at(results, "buses.lv.voltage_v", 1) / 1000), drive())
    assert at(results, "buses.lv.thd_i_pct") < 1e-6
    # The two time grids are not in step.
    assert (
        harmonic_error(at(results, "elements.drive.current_a"), at(stiff, "elements.drive.current_a")) < 1e-3
    )


@pytest.mark.parametrize("angles", ["given", "worst"])
def test_an_active_filter_at_its_rating_acts_as_a_weaker_one(angles):
    source = grid(8, background=background((5, 2, 0)), background_angles=angles)
    limited = Solution(Network(study(source, drive(), element("active_filter", rated_a=80))))
    assert 79.6 < np.sqrt(limited.squared(("through", "active_filter")).sum()) <= 80
    share_pct = 100 * limited.network.shunts["active_filter"].curtailment.item()
    weaker = Solution(Network(study(source, drive(), element("active_filter", compensation_pct=share_pct))))
    assert harmonic_error(*(s.squared(("current", "lv")) ** 0.5 for s in (limited, weaker))) < 0.002


def test_a_law_adds_fixed_spectra_to_the_drives_and_background_as_one_source():
    source, fixed = (
        grid(background=background((5, 2, 70))),
        {"unit": "A", "harmonics": [[5, 40, 0], [11, 9, 0]]},
    )
    parts = [
        solved(source, drive(), drive("other", reactor_pct=1)),
        solved(grid(), element("harmonic_source", spectrum=fixed)),
    ]
    both = solved(
        source,
        drive(),
        drive("other", reactor_pct=1),
        element("harmonic_source", spectrum=fixed),
        summation="iec61000-3-6",
    )
    for order, alpha in ((5, 1.4), (11, 2)):
        expected = sum(at(part, "buses.lv.voltage_v", order) ** alpha for part in parts) ** (1 / alpha)
        assert at(both, "buses.lv.voltage_v", order) == pytest.approx(expected)


@pytest.mark.parametrize("angles", ["given", "worst"])
def test_each_candidate_has_its_own_bridge_solution(angles):
    source = grid(background=background((5, 2, 0)), background_angles=angles)
    plant = study(source, MOTORS, drive(), tuned(), load_flow=True)
    c_pct, frequency_pu = np.array([-5.0, 0, 8]), np.array([1, 0.99, 1.01])

    def currents(c_pct, frequency_pu):
        network = Network(plant, frequency_pu=frequency_pu)
        drifted = network.with_banks([network.banks["filter"].drifted(c_pct, 0)])
        return Solution(drifted).squared(("current", "lv")) ** 0.5

    together = currents(c_pct, frequency_pu)
    for k in range(3):
        assert together[:, k] == pytest.approx(currents(c_pct[k], frequency_pu[k])[:, 0], rel=1e-4)


def test_the_coarse_grid_is_close_to_the_fine_one():
    network = Network(study(grid(), MOTORS, drive(), tuned(), load_flow=True))
    coarse, fine = (Solution(network, coarse=c).phasors(("current", "lv"))[0] for c in (True, False))
    assert 0 < harmonic_error(coarse, fine) < 0.01


def test_an_active_front_end_draws_its_published_spectrum_at_unity_power_factor():
    results = solved(grid(), element("drive", rated_kw=200, quantity=2, load_pct=50, front_end="active"))
    assert (at(results, "elements.drive.p1_kw"), at(results, "elements.drive.q1_kvar")) == pytest.approx(
        (200, 0), abs=1e-6
    )
    assert at(results, "elements.drive.current_a", 5) == pytest.approx(0.034 * 400 / (SQRT3 * 0.4))
    assert at(results, "elements.drive.dc_v") is None


@pytest.mark.parametrize("load_pct", [0, 1e-3, 0.1, 2])
def test_an_idle_drive_holds_the_peak_voltage(load_pct):
    results = solved(grid(), MOTORS, drive(load_pct=load_pct))
    assert at(results, "elements.drive.p1_kw") == pytest.approx(2.5 * load_pct, rel=0.01)
    assert at(results, "elements.drive.dc_v") == pytest.approx(
        6**0.5 * at(results, "buses.lv.voltage_v", 1), rel=0.025
    )


@pytest.mark.parametrize("load_flow", [False, True])
def test_a_drive_too_large_for_its_supply_is_refused_by_name(load_flow):
    with pytest.raises(InputError) as refused:
        solved(
            grid(1),
            element("load", kw=20, dpf=0.9, model="series"),
            drive("fan", rated_kw=11),
            drive("mill", rated_kw=900),
            load_flow=load_flow,
        )
    assert refused.value.findings[0].field == "elements.mill"


def test_harsh_plants_solve():
    assert [drive_cases.refusal_of(drive_cases.harsh_plant(seed)) for seed in range(40, 80)] == [None] * 40


def test_a_bridge_that_does_not_settle_is_tried_on_finer_grids_and_then_refused(monkeypatch):
    tried, solver = [], drives_module.steady_state

    def only_on(wanted):
        def steady_state(bridges, supply, n, start=None):
            tried.append(n)
            return solver(bridges, supply, n, start) if n == wanted else None

        monkeypatch.setattr(drives_module, "steady_state", steady_state)
        return Solution(Network(study(grid(), drive())), coarse=True).phasors(("current", "lv"))[0]

    assert harmonic_error(only_on(144), only_on(96)) < 0.003
    assert tried == [48, 96, 144, 48, 96]
    with pytest.raises(InputError, match=r"elements\.drive: The bridge of"):
        only_on(None)


def test_too_many_different_drives_are_refused():
    with pytest.raises(InputError, match="201 different bridges"):
        solved(grid(), *(drive(f"d{k}", rated_kw=2, load_pct=50 + k / 10) for k in range(201)))


def test_opendss_gets_the_solved_currents():
    active = element("drive", "active", rated_kw=90, front_end="active")
    plant = {**drive_cases.PLANTS["two transformers 30° apart, a cable and a tap"]}
    assert comparisons.against_export({**plant, "elements": [*plant["elements"], active]}) < 1e-4
