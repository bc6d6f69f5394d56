"""The catalogue, rounding, the parts list, the chance of compliance and the front. Answers are by hand."""

import json
import math

import pytest
from pytest import approx

import quietbus
from quietbus._api import order
from quietbus._cli import main
from quietbus._equipment.catalogue import Catalogue
from quietbus._equipment.monte_carlo import wilson_pct
from quietbus._optimise.steps import finish
from tests.studies import PHASE_V, SQRT3, draws, element, study, supply

EXACT = {"c_pct": [0, 0], "l_pct": [0, 0]}


def stiff():
    return supply(r_ohm=0, x_ohm=1e-9)


def bank(name="bank", **fields):
    return element("filter", name, **{"topology": "single_tuned", **fields})


def designed(*elements, limits=(), tolerances=EXACT, ranges=None, **fields):
    """A study whose design has its filters as branches."""
    branches = [{**e, **(ranges or {})} for e in elements if e["type"] == "filter"]
    design = {
        "branches": [{key: value for key, value in b.items() if key != "type"} for b in branches],
        "minimise": "totals.cost",
        "limits": list(limits),
        "tolerances": tolerances,
    }
    return study(*elements, design=design, **fields)


def listed_parts(plant):
    return finish(order.parts(plant))


def ratings(parts, label, branch=0):
    part = next(part for part in parts["branches"][branch]["parts"] if part["label"] == label)
    return {rating["key"]: rating["value"] for rating in part["ratings"]}


def named(plant, name="bank"):
    return next(e for e in plant["elements"] if e["id"] == name)


def test_catalogue_sizes_and_ratings():
    catalogue = Catalogue.of({"catalogue": {"lv_steps_kvar": [50, 5, 25], "rated_kv": [0.44, 0.48]}}, 0.4)
    assert catalogue.sizes_near(60, 1) == [55, 75]
    assert catalogue.sizes_near(403, 1) == [400, 425]
    assert catalogue.sizes_near(403, 1, fine=True) == [400, 405]
    assert catalogue.sizes_near(1, 1) == [5]
    assert [catalogue.make_up(kvar) for kvar in (25, 150, 175, 160)] == [
        "1 × 25 kvar",
        "3 × 50 kvar",
        "3 × 50 + 25 kvar",
        None,
    ]
    assert [catalogue.rating_kv(kv) for kv in (0.44, 0.441, 0.481, 0.0241, 73.2)] == [
        0.44,
        0.48,
        0.49,
        0.025,
        74,
    ]


def test_parts_of_a_catalogue_bank():
    # Electronicon's catalogue: 25 kvar net at 400 V, 50 Hz and 7 %.
    parts = listed_parts(designed(stiff(), bank(kvar=25, detuning_pct=7, rated_kv=0.44)))
    capacitor, reactor = ratings(parts, "C"), ratings(parts, "L")
    assert capacitor["c_star_uf"] == approx(462.5, abs=0.06)
    assert capacitor["c_delta_uf"] == approx(154.2, abs=0.06)
    assert capacitor["needed_voltage"] == approx(430, abs=0.5)
    assert capacitor["rated_kvar"] == approx(25 * 0.93 * 1.1**2)
    assert reactor["l_mh"] == approx(1.533, abs=6e-4)
    assert reactor["current_1_a"] == approx(25 / (SQRT3 * 0.4))
    assert not parts["warnings"]


def test_currents_are_of_the_worst_corner_and_scenario():
    plant = designed(
        supply(r_ohm=0, x_ohm=0.01),
        draws({5: 100}),
        bank(xc_ohm=2, xl_ohm=0.1, r_ohm=0.02),
        tolerances={"c_pct": [-2, 5], "l_pct": [-3, 3]},
        scenarios=[{"name": "Weak", "set": {"elements.source.x_ohm": 0.02}}],
    )
    parts = listed_parts(plant)

    def z(h, c, inductance):
        return complex(0.02, h * 0.1 * inductance - 2 / (h * c))

    # The fundamental is largest with most C and L, and the 5th where the tuning is highest.
    i_1 = PHASE_V / abs(z(1, 1.05, 1.03) + 0.02j)
    i_5 = 100 * abs(0.1j / (z(5, 0.98, 0.97) + 0.1j))
    reactor = ratings(parts, "L")
    assert (reactor["current_1_a"], reactor["current_harmonic_a"]) == approx((i_1, i_5))
    assert i_1 < reactor["current_rms_a"] < math.hypot(i_1, i_5)
    assert ratings(parts, "R")["loss_w"] == approx(0.02 * reactor["current_rms_a"] ** 2)
    assert "every scenario" in parts["basis"]
    assert "rated 400 V and need" in parts["warnings"][0]


def test_parts_are_those_of_one_step():
    def parts(**fields):
        return listed_parts(designed(stiff(), bank(order=4.7, quality=40, **fields)))

    for label in "CLR":
        assert ratings(parts(kvar=150, steps=3, steps_on=2), label) == approx(ratings(parts(kvar=50), label))


def test_switching_goes_up_the_orders():
    plant = study(
        stiff(),
        bank("eleventh", kvar=20, order=10.5),
        bank("plain", topology="plain", kvar=20),
        bank("fifth", kvar=20, order=4.7),
        bank("spare", kvar=20, order=3, in_service=False),
    )
    assert listed_parts(plant)["switching"]["on"] == ["fifth", "eleventh", "plain"]
    assert listed_parts(study(stiff()))["branches"] == []


def test_a_damped_filter_pays_for_its_reactor():
    prices = {"energy_per_kwh": 1, "hours_per_year": 1, "years": 1, "discount_pct": 0, "reactor_quality": 50}
    plant = study(stiff(), bank(topology="high_pass", xc_ohm=2, xl_ohm=0.08, r_ohm=1e9), prices=prices)
    loss_kw = 0.003 * (PHASE_V / 1.92) ** 2 * 0.4 / 50
    assert listed_parts(plant)["loss_cost"] == approx(loss_kw, rel=1e-6)
    assert quietbus.solve(plant)["totals"]["loss_cost"] == approx(loss_kw, rel=1e-6)


def net_kvar(low=None, high=None):
    sides = {"min": high and -high, "max": low and -low}
    return {"index": "elements.bank.q1_kvar", **{side: kvar for side, kvar in sides.items() if kvar}}


@pytest.mark.parametrize(("limit", "nameplate_kvar"), [(net_kvar(high=200), 125), (net_kvar(low=99), 150)])
def test_rounding_takes_the_neighbour_that_holds(limit, nameplate_kvar):
    # 100 kvar at 7 % puts 430 V on the capacitor, 452 V with the margin. At 480 V it is 133.9 kvar.
    plant = designed(
        stiff(), bank(kvar=100, detuning_pct=7), limits=[limit], catalogue={"lv_steps_kvar": [25]}
    )
    found = finish(order.rounded(plant))
    rounded = named(found["study"])
    assert found["holds"]
    assert (rounded["capacitor_kvar"], rounded["rated_kv"], rounded["detuning_pct"]) == (
        nameplate_kvar,
        0.48,
        7,
    )
    change = next(change for change in found["changes"] if change["what"] == "Reactor")
    assert change["after"] == approx(1000 * 0.07 * 0.48**2 * 1000 / nameplate_kvar / (100 * math.pi))
    assert finish(order.rounded(found["study"]))["changes"] == []


def test_rounding_tries_the_next_rating_and_says_when_nothing_holds():
    def rounded(ratings_kv):
        catalogue = {"lv_steps_kvar": [25], "rated_kv": ratings_kv}
        limits = [net_kvar(99, 101)]
        return finish(
            order.rounded(
                designed(stiff(), bank(kvar=100, detuning_pct=7), limits=limits, catalogue=catalogue)
            )
        )

    # 150 kvar at 510 V gives 99.2 kvar net; at 480 and 525 V, no multiple of 25 comes within 1 kvar.
    found = rounded([0.48, 0.51])
    assert found["holds"]
    assert (named(found["study"])["capacitor_kvar"], named(found["study"])["rated_kv"]) == (150, 0.51)
    found = rounded([0.48, 0.525])
    assert not found["holds"]
    assert found["sentence"].startswith("No catalogue design")


def test_rounding_retunes_where_the_size_alone_fails():
    # The 5th divides as Zf/(Zf + 0.05 Ω): with 100 kvar at 480 V, 55 % at order 4.70 and 48 % at 4.77.
    plant = designed(
        supply(r_ohm=0, x_ohm=0.01),
        draws({5: 10}),
        bank(kvar=80, order=4.7),
        limits=[net_kvar(high=85), {"index": "buses.lv.ihd_v_pct.5", "max": 0.5 * 0.5 / PHASE_V * 100}],
        ranges={"kvar": [10, 100], "order": [4, 4.8]},
        catalogue={"lv_steps_kvar": [100], "rated_kv": [0.48, 0.6]},
    )
    found = finish(order.rounded(plant))
    assert found["holds"]
    assert named(found["study"])["capacitor_kvar"] == 100
    assert 4.74 < named(found["study"])["order"] <= 4.8


@pytest.mark.parametrize("topology", ["high_pass", "c_type", "third_order", "double_tuned"])
def test_rounding_keeps_any_topology_tuned(topology):
    second = {"order2": 6.7} if topology == "double_tuned" else {}
    plant = study(supply(), draws({5: 20}), bank(topology=topology, kvar=97, order=4.7, quality=3, **second))
    found = finish(order.rounded(plant))
    (branch,) = listed_parts(found["study"])["branches"]
    assert found["holds"]
    assert branch["order"] == approx(4.7)
    assert branch["kvar"] == approx(97, rel=0.06)
    assert "×" in branch["parts"][0]["note"]


def test_wilson_interval():
    # Newcombe, Two-sided confidence intervals for the single proportion, table I: 81 of 263, and 0 of 20.
    assert wilson_pct(81, 263) == approx((25.53, 36.62), abs=0.006)
    assert wilson_pct(0, 20) == approx((0, 16.11), abs=0.006)


@pytest.mark.parametrize("drift", ["c_pct", "frequency_pct"])
def test_chance_is_the_share_of_the_tolerance_that_holds(drift):
    # A plain bank's kvar goes with C and with f, so +1 % is the limit: three tenths of −2 to +8 %.
    plant = designed(
        stiff(), bank(topology="plain", kvar=100), limits=[net_kvar(high=101)], tolerances={drift: [-2, 8]}
    )
    found = finish(order.monte_carlo(plant, 10_000))
    assert found["chance_pct"] == approx(30, abs=1.5)
    assert found["interval_pct"][1] - found["interval_pct"][0] == approx(1.8, abs=0.05)
    assert found["failures"][0]["share_pct"] == approx(100 - found["chance_pct"])
    assert found == finish(order.monte_carlo(plant, 10_000))
    assert found["chance_pct"] != finish(order.monte_carlo(plant, 10_000, seed=2))["chance_pct"]


def test_front_is_the_least_kvar_for_each_distortion():
    # Only capacitors cost, so each point is the smallest branch, tuned as high as it may be.
    free = dict.fromkeys(("reactor_per_kvar", "per_branch", "energy_per_kwh"), 0)
    plant = designed(
        supply(r_ohm=0, x_ohm=0.01),
        draws({5: 10}),
        bank(capacitor_kvar=50, order=4.5, rated_kv=0.6),
        ranges={"capacitor_kvar": [40, 400], "order": [4.6, 4.7]},
        prices=free,
    )
    front = finish(order.front(plant, "buses.lv.thd_v_pct"))
    assert len(front["points"]) >= 8
    for point in front["points"][1:]:
        xc = 8 * 1000 * 0.6**2 / point["cost"]
        z_1, z_5 = xc * (1 - 1 / 4.7**2), xc * (5 / 4.7**2 - 1 / 5)
        v_1 = PHASE_V * z_1 / (z_1 - 0.01)
        assert point["value"] == approx(100 * 10 * 0.05 * z_5 / (0.05 + z_5) / v_1, rel=5e-3)
        assert point["study"]["design"] == plant["design"]
    assert (front["points"][0]["cost"], front["points"][-1]["cost"]) == approx((8 * 40, 8 * 400), rel=1e-3)


def test_an_infeasible_problem_has_no_front():
    plant = designed(
        stiff(), bank(kvar=50, order=4.7), limits=[net_kvar(low=300)], ranges={"kvar": [20, 200]}
    )
    front = finish(order.front(plant, "totals.filter_loss_kw"))
    assert front["points"] == []
    assert "no front" in front["sentence"]


@pytest.mark.parametrize(
    ("job", "field"),
    [
        (order.find, "assessment"),
        (order.front, "design"),
        (order.rounded, "elements"),
        (order.monte_carlo, "elements"),
        (lambda plant: order.monte_carlo(plant, samples=0), "samples"),
        (lambda plant: order.front(designed(stiff(), bank(kvar=1, order=4)), "buses.lv.nothing"), "index"),
    ],
)
def test_what_is_missing_is_named(job, field):
    with pytest.raises(quietbus.InputError) as raised:
        finish(job(study(stiff())))
    assert raised.value.findings[0].field == field


def test_commands(tmp_path, capsys):
    given, saved = tmp_path / "given.json", tmp_path / "saved.json"
    plant = designed(supply(), draws({5: 20}), bank(kvar=97, order=4.7), ranges={"kvar": [20, 200]})
    given.write_text(json.dumps(plant))
    assert main(["round", str(given), "-o", str(saved)]) == 0
    assert "every limit holds" in capsys.readouterr().out
    assert main(["parts", str(saved), "--json", "--samples", "50"]) == 0
    parts = json.loads(capsys.readouterr().out)
    assert (parts["chance"]["chance_pct"], parts["warnings"]) == (100, [])
    assert main(["parts", str(saved)]) == 0
    assert "Linearity current" in capsys.readouterr().out
    assert (
        main(["front", str(given), "--index", "buses.lv.thd_v_pct", "--point", "99", "-o", str(saved)]) == 2
    )
    assert "no such point" in capsys.readouterr().err
