"""Direct sizing, against Rüstemli's and Rashid's tables and against the solver."""

import json
import math
import re

import pytest
from pytest import approx

import quietbus
from builder.common import ROOT
from quietbus import _examples
from quietbus._api import sizing
from quietbus._api.study import view
from quietbus._cli import main
from quietbus._errors import InputError
from tests.studies import at, draws, element, solved, study, supply

BUS = {"kv": 0.4, "frequency_hz": 50}
EXAMPLES = _examples.sizings()
#: The papers' inputs worked again by another program, to the digits given.
RECOMPUTED = [
    {"Q": "121.34"},
    {
        "C": "2755.5",
        "C3": "517.9",
        "C5": "2094.1",
        "C7": "143.4",
        "L3": "2.1736",
        "L5": "0.19354",
        "L7": "1.4416",
    },
    {"C1": "130.6", "L1": "0.535", "L2": "0.01507", "C2": "4769"},
    {"C1": "65.77", "C2": "1578", "L": "6.419", "R": "1.008"},
    {"C1": "65.77", "C2": "3157", "L": "3.210", "R": "0.706"},
]
SIZES = [
    {"kvar": 120},
    {"capacitor_kvar": 150, "rated_kv": 0.48},
    {"kw": 300, "dpf": 0.75, "target_dpf": 0.97, "rated_kv": 0.44},
    {"kw": 300, "load_kvar": 150, "target_dpf": 1},
]
ARMS = {"kvar": 70, "order": 4.7, "kvar2": 30, "order2": 6.8}
REQUESTS = [
    {"method": "power-factor", **SIZES[2]},
    *({"method": "detuned", "detuning_pct": 7, **size} for size in SIZES),
    {"method": "detuned", "tuned_hz": 210, "quality": 40, "kvar": 50},
    *({"method": "c-type", "order": 3.5, "quality": 2, **size} for size in SIZES),
    *({"method": "split", "currents_a": [[7, 20], [5, 50]], "below_pct": 5, **size} for size in SIZES),
    {"method": "split", "currents_a": [[5, 50]], "quality": 30, "kvar": 80},
    {"method": "double-tuned", **ARMS},
    {"method": "double-tuned", "c_uf": 900, "l_mh": 0.1, "c2_uf": 1500, "l2_mh": 0.3, "quality": 20},
]


def values(request):
    return {step["symbol"]: step["value"] for step in sizing.size({**BUS, **request})["steps"]}


def filters(request):
    return [{**fields, "bus": "lv"} for fields in sizing.size({**BUS, **request})["filters"]]


@pytest.mark.parametrize(("example", "recomputed"), list(zip(EXAMPLES, RECOMPUTED, strict=True)))
def test_the_papers_sizings(example, recomputed):
    ours = values(example["request"])
    assert {
        key: f"{ours[key]:.{len(text.partition('.')[2])}f}" for key, text in recomputed.items()
    } == recomputed


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["label"])
def test_every_printed_column_agrees_but_for_the_misprints(example):
    misprinted = {"L2", "C2"} if "table 3.1" in example["label"] else set()
    for column in example["columns"]:
        steps = sizing.size({**example["request"], **column["set"]})["steps"]
        agreement = {step["symbol"]: step["agrees"] for step in steps if "printed" in step}
        assert agreement == {symbol: symbol not in misprinted for symbol in column["printed"]}


def test_an_edited_request_no_longer_claims_the_printed_figures():
    found = sizing.size({**EXAMPLES[0]["request"], "kw": 289})
    assert found["published"] is None
    assert not any("printed" in step for step in found["steps"])


def test_rashid_s_printed_double_tuned_filter_misses_its_orders():
    def tuned_orders(**tank):
        branch = element("filter", topology="double_tuned", c_uf=130.6, l_mh=0.535, **tank)
        dips = view(study(supply(), branch))["scan"]["series_resonances"]
        return [round(dip["order"], 1) for dip in dips]

    assert tuned_orders(l2_mh=0.63, c2_uf=113) == [7.1, 20.1]
    assert tuned_orders(l2_mh=0.01507, c2_uf=4769) == [11, 13]


def test_the_examples_reproduce_their_printed_figures():
    rows = [row for row in _examples.printed_figures() if row["case"].startswith(("rustemli", "rashid"))]
    assert len(rows) == 6
    for row in rows:
        ours = quietbus.solve(f"example:{row['case']}")[row["index"]]
        assert ours == approx(float(row["printed"]), rel=float(row["tolerance_pct"]) / 100)
        assert ours == approx(float(row["recomputed"]), rel=1e-5)


@pytest.mark.parametrize("given", REQUESTS, ids=json.dumps)
def test_each_line_of_the_working_gives_its_result(given):
    spelling = {"×": "*", "−": "-", "²": "**2", "√": "sqrt", "π": "pi"}
    for step in sizing.size({**BUS, **given})["steps"]:
        si = eval(re.sub("[×−²√π]", lambda sign: spelling[sign[0]], step["numbers"]), dict(vars(math)))
        # The numbers shown have six digits.
        assert si * {"kvar": 1e-3, "µF": 1e6, "mH": 1e3}.get(step["unit"], 1) == approx(
            step["value"], rel=2e-4
        )


@pytest.mark.parametrize("given", [r for r in REQUESTS if r["method"] != "double-tuned"], ids=json.dumps)
def test_the_filters_deliver_the_net_output(given):
    delivered_kvar = -at(solved(supply(0, 0), *filters(given)), "buses.lv.q1_kvar")
    assert delivered_kvar == approx(given.get("kvar") or values(given)["Q"], rel=1e-4)


def test_capacitors_rated_below_their_voltage_are_warned_of():
    bank = {**BUS, "method": "detuned", "kvar": 25, "detuning_pct": 7}
    assert "430 V" in sizing.size(bank)["notes"][0]
    assert sizing.size({**bank, "rated_kv": 0.48})["notes"] == []


def test_a_double_tuned_filter_equals_its_arms():
    drive = draws({5: 50, 7: 30, 11: 10})
    arms = [
        element("filter", f"arm{n}", topology="single_tuned", kvar=ARMS[f"kvar{n}"], order=ARMS[f"order{n}"])
        for n in ("", "2")
    ]
    expected = at(solved(supply(), drive, *arms), "buses.lv.voltage_v")
    converted = sizing.size({**BUS, "method": "double-tuned", **ARMS})["equivalents"]
    for given in (ARMS, {key: value for key, value in converted.items() if key not in ARMS}):
        joined = filters({"method": "double-tuned", **given})
        assert at(solved(supply(), drive, *joined), "buses.lv.voltage_v") == approx(expected, rel=1e-4)


@pytest.mark.parametrize("present", [{"dpf": 0.98}, {"dpf": 0.95}, {"load_kvar": -40}])
def test_a_power_factor_that_meets_the_target_needs_no_kvar(present):
    found = sizing.size({**BUS, "method": "power-factor", "kw": 100, "target_dpf": 0.95, **present})
    assert (found["steps"][-1]["value"], found["filters"]) == (0, [])
    assert "already" in found["notes"][0]


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"method": "power-factor", "kw": 100, "dpf": 80, "target_dpf": 0.95}, "dpf"),
        ({"method": "detuned", "kvar": 100, "tuned_hz": 40}, "tuned_hz"),
        ({"method": "split", "kvar": 100, "currents_a": [[5, 0]]}, "currents_a"),
        ({"method": "double-tuned", **ARMS, "order2": 4.7}, "order2"),
        ({"method": "double-tuned", "c_uf": 900, "l_mh": 100, "c2_uf": 900, "l2_mh": 0.1}, "l_mh"),
        ({"method": "triple-tuned"}, "method"),
    ],
)
def test_bad_input_names_its_field(given, field):
    with pytest.raises(InputError) as raised:
        sizing.size({**BUS, **given})
    assert [finding.at for finding in raised.value.findings] == [(field,)]


PLANT = study(
    supply(0, 1e-9),
    element("capacitor", "bank", kvar=100),
    draws({5: 50, 7: 30, 11: 10, 13: 5}, kw=400, dpf=0.8),
)


def test_the_form_starts_from_the_study_with_or_without_its_banks():
    assert sizing.measure(PLANT, None, True) == {
        "bus": "lv",
        "banks": ["bank"],
        "values": {**BUS, "kw": 400, "dpf": 0.8, "currents_a": [[5, 50], [7, 30], [11, 10]]},
    }
    assert sizing.measure(PLANT, "gone", False)["values"]["dpf"] == approx(2 / 5**0.5, abs=1e-4)


@pytest.mark.parametrize("replace", [True, False])
def test_put_into_the_study_it_meets_the_target(replace):
    load = {key: sizing.measure(PLANT, "lv", replace)["values"][key] for key in ("kw", "dpf")}
    request = {**BUS, "method": "detuned", "detuning_pct": 7, "target_dpf": 0.96, **load}
    changed = sizing.add(PLANT, request, "lv", replace)
    assert [e["id"] for e in changed["elements"]] == ["source", "bank", "drive", "bank_2"]
    assert quietbus.solve(changed)["buses.lv.dpf_pct"] == approx(96, abs=0.01)


def test_a_filter_sized_for_another_voltage_is_not_put_in():
    with pytest.raises(InputError, match=r"kv = 0\.38: Bus .lv. has 0\.4 kV"):
        sizing.add(PLANT, EXAMPLES[0]["request"], "lv", False)


def test_the_command(capsys):
    split = [
        "size",
        "split",
        "--kv",
        "0.38",
        "--frequency-hz",
        "50",
        "--capacitor-kvar",
        "125",
        "--currents-a",
    ]
    assert main([*split, "3:9.28", "5:37.52", "7:2.57"]) == 0
    assert "C5 = 2094 µF (printed: 2098)" in capsys.readouterr().out
    assert main([*split, "5:10", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["filters"][0]["c_uf"] == approx(2755.5, abs=0.05)
    assert main([*split, "5"]) == 2
    assert "currents_a" in capsys.readouterr().err


@pytest.mark.parametrize("method", [method["name"] for method in sizing.forms()["methods"]])
def test_each_method_has_its_help(capsys, method):
    with pytest.raises(SystemExit, match="0"):
        main(["size", method, "--help"])
    assert "--frequency-hz" in capsys.readouterr().out


@pytest.mark.parametrize("switch", [{"on": ["pfc"]}, {"set": {"elements.pfc.in_service": True}}])
def test_no_scenario_switches_a_replaced_bank_on_again(switch):
    plant = quietbus.load(ROOT / "tests/failing/studies/sizing-scenario.json")
    plant["scenarios"] = [{"name": "Bank on", **switch}]
    request = {"method": "detuned", "kv": 0.4, "frequency_hz": 50, "kvar": 250, "detuning_pct": 7}
    results = quietbus.solve(sizing.add(plant, request, "plant", True))
    assert "pfc" not in results["scenarios"][0]["elements"]


def test_python_sizes_as_the_command_does():
    # Electronicon's catalogue: 25 kvar net at 400 V, 50 Hz and 7 % has 1.533 mH.
    values = {"kv": 0.4, "frequency_hz": 50, "kvar": 25, "detuning_pct": 7}
    found = quietbus.size("detuned", **values)
    assert found["filters"][0]["l_mh"] == pytest.approx(1.533, abs=6e-4)
    assert found == quietbus.size({"method": "detuned", **values})
