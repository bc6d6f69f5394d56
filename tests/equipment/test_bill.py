"""The bill of materials and its exports. Answers are by hand, unless a source is named."""

import csv
import io
import json
import math

import numpy as np
import pytest
from pytest import approx

import quietbus
from quietbus._api import bill as api
from quietbus._cli import main
from quietbus._equipment.bill import bill
from quietbus._equipment.duty import duty_of
from quietbus._equipment.prices import Prices
from quietbus._equipment.switching import discharge_ohm, inrush
from quietbus._optimise.steps import finish
from quietbus._study.check import checked
from quietbus._study.fitted import recorded
from tests.equipment.banks import bank, designed, stiff
from tests.studies import PHASE_V, SQRT3, draws, element, study, supply

CLEAN = {"background_thd_pct": 0}
#: One step of 50 kvar at 480 V.
XC_OHM, RATED_A = 0.48**2 * 1000 / 50, 50 / (SQRT3 * 0.48)


def six_steps(name="bank", **fields):
    rating = {"capacitor_kvar": 300, "rated_kv": 0.48, "detuning_pct": 7, "steps": 6, "connection": "delta"}
    return bank(name, **rating | fields)


def line_of(found, item):
    return next(line for line in found["lines"] if line["item"] == item)


def values(found, item):
    return {rating["key"]: rating["value"] for rating in line_of(found, item)["ratings"]}


def fitted(before, remedy, *elements, buses=()):
    """The study with these elements in the place of their namesakes, or added, as one fitted remedy."""
    by_name = {e["id"]: e for e in (*before["elements"], *elements)}
    after = {**before, "buses": [*before["buses"], *buses], "elements": list(by_name.values())}
    return checked(recorded(before, after, remedy))


def test_a_six_step_bank_has_every_part():
    found = bill(designed(supply(r_ohm=0), six_steps(), catalogue=CLEAN))
    assert {line["item"]: line["quantity"] for line in found["lines"]} == {
        **dict.fromkeys(("capacitor", "reactor", "contactor", "conductor"), 6),
        **{"fuse": 18, "discharge_resistor": 18, "controller": 1, "enclosure": 1},
    }
    assert "7 %, 189 Hz" in found["groups"][0]["text"]
    assert "order" not in found["groups"][0]["text"]
    assert values(found, "capacitor")["c_uf"] == approx(1e6 / (100 * math.pi * XC_OHM) / 3)
    assert values(found, "contactor")["current_a"] == approx(1.43 * RATED_A)
    assert values(found, "fuse")["rated_a"] == 100
    assert values(found, "fuse")["fault_ka"] == approx(PHASE_V / 0.01 / 1000)
    # With all six on, the bus is highest.
    i_1 = PHASE_V / (0.93 * XC_OHM - 0.06)
    assert values(found, "reactor")["linearity_a"] == approx(1.8 * i_1)
    loss_w = 3 * i_1**2 * XC_OHM * 0.07**0.5 / 40
    assert values(found, "reactor")["loss_w"] == approx(loss_w)
    assert values(found, "enclosure")["heat_w"] == approx(6 * (loss_w + 0.0015 * i_1**2 * XC_OHM + 0.8 * i_1))
    assert found["purchase_cost"] == approx(sum(line["quantity"] * line["price"] for line in found["lines"]))
    assert (found["currency"], found["placeholder_prices"], found["warnings"]) == ("USD", True, [])


def test_north_american_banks_follow_the_nec():
    found = bill(designed(stiff(), six_steps(), frequency_hz=60))
    assert values(found, "conductor")["current_a"] == approx(1.35 * RATED_A)
    assert values(found, "fuse")["rated_a"] == 90
    farads = 1.1 / (120 * math.pi * XC_OHM) / 3
    left_v = 480 * 2**0.5 * math.exp(-60 / (1000 * values(found, "discharge_resistor")["r_kohm"] * farads))
    assert 25 < left_v <= 50


@pytest.mark.parametrize("held", [{}, {"steps_on": 4}])
def test_a_step_on_alone_takes_the_most_harmonic_current(held):
    found = bill(designed(supply(r_ohm=0), draws({5: 100}), six_steps(**held), catalogue=CLEAN))
    rating = next(r for r in line_of(found, "reactor")["ratings"] if r["key"] == "current_5_a")
    assert rating["value"] == approx(100 * 0.05 / (0.05 + XC_OHM * (0.35 - 0.2)))
    assert "1 of 6 steps" in rating["state"]


def test_parts_are_rated_for_a_stated_background_unless_the_study_has_its_own():
    z_5 = XC_OHM * (0.35 - 0.2)
    found = bill(designed(stiff(), six_steps()))
    assert values(found, "reactor")["current_5_a"] == approx(0.016 * PHASE_V / z_5)
    assert any("assumed 2 % voltage THD" in text for text in found["basis"])
    found = bill(designed(stiff() | {"background": {"unit": "%", "harmonics": [[5, 1]]}}, six_steps()))
    assert values(found, "reactor")["current_5_a"] == approx(0.01 * PHASE_V / z_5)
    assert not any("background" in text for text in found["basis"])


def test_an_under_rated_capacitor_is_never_listed():
    found = bill(designed(stiff(), bank(kvar=100, detuning_pct=14, rated_kv=0.44), catalogue=CLEAN))
    assert values(found, "capacitor")["needed_voltage"] == approx(400 / 0.86)
    assert values(found, "capacitor")["rated_voltage"] == 525
    assert "rated 440 V and need 465.1 V" in found["warnings"][0]


def test_inrush_agrees_with_published_cases():
    # IEEE C37.012, one bank: I √(2 Ssc/Q), at f √(Ssc/Q). Here Ssc/Q = 16,000/100.
    peak_a, hz = inrush(phase_v=PHASE_V, xc_ohm=1.6, xl_ohm=0.01, frequency_hz=50)
    assert (peak_a, hz) == approx((100 / (SQRT3 * 0.4) * 320**0.5, 50 * 160**0.5))
    # Two 13.5 Mvar banks at 14.4 kV and 60 Hz, with 29.8 µH in the loop, give 20 kA.
    loop = {"xc_ohm": 2 * 14.4**2 / 13.5, "xl_ohm": 120 * math.pi * 29.8e-6}
    assert inrush(phase_v=14400 / SQRT3, frequency_hz=60, **loop)[0] == approx(20_000, rel=2e-3)
    assert discharge_ohm(c_uf=100, rms_v=400, residual_v=75, seconds=180) == approx(820e3)


def test_plain_steps_back_to_back_need_inrush_limiting():
    found = bill(designed(supply(r_ohm=0), bank(topology="plain", kvar=100, steps=4, rated_kv=0.44)))
    # The last step closes on three in parallel, each with 2 µH. All four raise the bus by 0.6 %.
    farads, henries = 0.75 / (100 * math.pi * 6.4), 2e-6 * (1 + 1 / 3)
    peak_a = 2**0.5 * PHASE_V * 1.6 / 1.59 * (farads / henries) ** 0.5
    assert values(found, "contactor")["back_to_back_a"] == approx(peak_a)
    assert peak_a < 100 * 25 * 1.21 / (SQRT3 * 0.44)
    small = bill(designed(supply(r_ohm=0), bank(topology="plain", kvar=40, steps=4, rated_kv=0.44)))
    assert "pre-insertion" in small["warnings"][0]
    assert "pre-insertion" in line_of(small, "contactor")["rating"]


def test_unequal_steps_share_a_controller_and_medium_voltage_takes_breakers():
    steps = [
        six_steps(f"s{kvar}", capacitor_kvar=kvar * n, steps=n, rated_kv=13.2)
        for kvar, n in ((300, 1), (600, 2))
    ]
    found = bill(study(supply(0.1, 1), *steps, buses={"lv": 11}))
    items = [line["item"] for line in found["lines"]]
    assert [items.count(item) for item in ("breaker", "contactor", "controller", "enclosure")] == [2, 0, 1, 1]
    assert values(found, "controller")["outputs"] == 3


def test_the_estimate_for_a_search_is_near_the_bill():
    plant = designed(stiff(), six_steps(), catalogue=CLEAN)
    estimate = quietbus.solve(plant)["totals.equipment_cost"] + Prices(plant).switchgear(
        6, np.array(RATED_A), 0.4
    )
    assert estimate == approx(bill(plant)["purchase_cost"], rel=0.01)


def test_a_retrofit_buys_only_reactors_and_a_kept_filter_nothing():
    before = study(stiff(), element("capacitor", "pfc", kvar=300, rated_kv=0.48, steps=6), six_steps("kept"))
    found = bill(fitted(before, "detuned_bank", six_steps("pfc")))
    assert [(line["item"], line["quantity"]) for line in found["lines"]] == [("reactor", 6)]
    assert any("“kept”" in text for text in found["basis"])


DRIVE = element("drive", rated_kw=80, quantity=3)
INNER = [{"id": "in", "kv": 0.4}]


@pytest.mark.parametrize(
    ("remedy", "elements", "buses", "item", "quantity", "price"),
    [
        ("line_reactors", [DRIVE | {"reactor_pct": 3}], [], "line_reactor", 3, 8 * 100),
        ("multipulse", [DRIVE | {"pulses": 18, "reactor_pct": 5}], [], "multipulse_drive", 3, 190 * 105),
        ("low_harmonic_drive", [DRIVE | {"front_end": "active"}], [], "low_harmonic_drive", 3, 170 * 95),
        (
            "active_filter",
            [element("active_filter", rated_a=300, compensation_pct=80)],
            [],
            "active_filter",
            2,
            180 * 160,
        ),
        (
            "drive_filter",
            [
                DRIVE | {"bus": "in", "reactor_pct": 3},
                element("reactor", between=("lv", "in"), l_mh=0.2),
                bank("trap", bus="in", kvar=75, order=4.3, rated_kv=0.525),
            ],
            INNER,
            "drive_filter",
            3,
            55 * 100,
        ),
        (
            "multipulse",
            [
                DRIVE | {"bus": "in"},
                element("transformer", between=("lv", "in"), kva=300, z_pct=4, x_r=4, eddy_pu=0.05),
            ],
            INNER,
            "phase_shifting_transformer",
            1,
            35 * 350,
        ),
    ],
)
def test_each_remedy_at_the_drives_is_priced_by_its_rate(remedy, elements, buses, item, quantity, price):
    found = bill(fitted(study(supply(), DRIVE), remedy, *elements, buses=buses), nominal=True)
    assert [(line["item"], line["quantity"], line["price"]) for line in found["lines"]] == [
        (item, quantity, price)
    ]
    assert 0.3 < found["loss_kw"] < 6
    if item == "line_reactor":
        assert values(found, item)["l_mh"] == approx(1000 * 0.03 * 2 / (100 * math.pi))
    if item == "drive_filter":
        assert (values(found, item)["series_mh"], values(found, item)["no_load_kvar"]) == approx((0.6, 25))


def test_with_drives_a_rating_is_the_true_solve_of_the_worst_corner():
    drive, tolerances = element("drive", rated_kw=200, reactor_pct=3), {"c_pct": [-2, 5], "l_pct": [-2, 2]}

    def amperes(c_pct, l_pct):
        drifted = bank(xc_ohm=2 / (1 + c_pct / 100), xl_ohm=0.09 * (1 + l_pct / 100))
        return quietbus.solve(study(supply(), drive, drifted))["elements.bank.current_rms_a"]

    plant = designed(supply(), drive, bank(xc_ohm=2, xl_ohm=0.09), tolerances=tolerances)
    worst = max(amperes(c_pct, l_pct) for c_pct in (-2, 5) for l_pct in (-2, 2))
    assert finish(duty_of(plant, ["bank"])).worst["bank", "L", "current_rms_a"].value == approx(
        worst, rel=1e-4
    )


def test_the_csv_has_few_digits_and_keeps_names_as_text():
    documents = finish(api.bill(designed(stiff(), six_steps('=HYPERLINK("x"),;@y'))))
    rows = list(csv.reader(io.StringIO(documents["csv"].removeprefix("\ufeff"))))
    assert rows[1][1] == """'=HYPERLINK("x"),;'@y"""
    assert rows[1][5:9] == ["6", "50 kvar at 480 V, 3 × 230.3 µF, delta", "400", "2400"]
    assert next(row[4:6] for row in rows if "Inductance" in row) == ["1.027", "mH"]
    assert float(next(row for row in rows if row[0] == "Total")[8]) == documents["bill"]["purchase_cost"]


def test_the_command_and_python_give_one_bill_for_a_study_without_filters(tmp_path, capsys):
    path, sheet, text = (tmp_path / name for name in ("study.json", "bill.csv", "specification.txt"))
    quietbus.save(fitted(study(supply(), DRIVE), "line_reactors", DRIVE | {"reactor_pct": 5}), path)
    assert main(["parts", str(path), "--json", "--csv", str(sheet), "--specification", str(text)]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == quietbus.parts(path)
    assert ([line["item"] for line in printed["bill"]], printed["chance"]) == (["line_reactor"], None)
    assert "line_reactor" in sheet.read_text(encoding="utf-8")
    assert "3 × Line reactor: 5 %" in text.read_text(encoding="utf-8")
    with pytest.raises(quietbus.InputError, match="nothing to buy"):
        quietbus.parts(study(supply()))
