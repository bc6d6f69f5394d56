"""Each filter's components and their duty, the cost front, and the commands. Answers are by hand."""

import json
import math

import pytest
from pytest import approx

import quietbus
from builder.common import ROOT
from quietbus._api import find, order
from quietbus._cli import main
from quietbus._optimise.steps import finish
from tests.equipment.banks import EXACT, bank, designed, net_kvar, stiff
from tests.studies import PHASE_V, SQRT3, draws, study, supply


def listed_parts(plant):
    return finish(order.parts(plant))


def ratings(parts, label, branch=0):
    part = next(part for part in parts["branches"][branch]["parts"] if part["label"] == label)
    return {rating["key"]: rating["value"] for rating in part["ratings"]}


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


def test_a_step_is_rated_for_being_on_alone():
    plant = quietbus.load(ROOT / "tests/failing/studies/one-step-on.json")
    one_step = quietbus.edit(plant, {f"elements.filter{k}.steps_on": 1 for k in (1, 2, 3)})
    assert quietbus.solve(one_step)["elements.filter1.current_rms_a"] == approx(26.3, abs=0.05)
    plant["design"]["tolerances"] = EXACT
    assert ratings(listed_parts(plant), "L")["current_rms_a"] == approx(26.3, abs=0.05)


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
    front = finish(find.front(plant, "buses.lv.thd_v_pct"))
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
    front = finish(find.front(plant, "totals.filter_loss_kw"))
    assert front["points"] == []
    assert "no front" in front["sentence"]


@pytest.mark.parametrize(
    ("job", "field"),
    [
        (find.find, "assessment"),
        (find.front, "design"),
        (order.rounded, "elements"),
        (order.monte_carlo, "elements"),
        (lambda plant: order.monte_carlo(plant, samples=0), "samples"),
        (lambda plant: find.front(designed(stiff(), bank(kvar=1, order=4)), "buses.lv.nothing"), "index"),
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
