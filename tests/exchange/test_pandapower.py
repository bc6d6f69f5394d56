"""Imported networks against pandapower's own load flow."""

import copy
import json
import sys
import warnings
from functools import cache

import pytest

import quietbus
from quietbus import InputError

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import pandapower as pp
    import pandapower.networks as networks

pytestmark = pytest.mark.filterwarnings(
    "ignore:::pandapower", "ignore::FutureWarning", "ignore::DeprecationWarning"
)

#: The import is asked to agree to 1e-3. Without a magnetising current the models are the same.
SAME_PU = 1e-6


def imported(net):
    return quietbus.import_study(pp.to_json(net).encode())


def element(study, name):
    return next(each for each in study["elements"] if each["id"] == name)


def assert_same_voltages(net, tolerance_pu=SAME_PU):
    study = imported(net)
    pp.runpp(net, numba=False, tolerance_mva=1e-9)
    ours = quietbus.solve(study)["buses"]
    theirs = {f"bus{index}": vm_pu for index, vm_pu in net.res_bus.vm_pu.dropna().items()}
    assert {bus for bus in ours if bus.startswith("bus")} == set(theirs)
    found = {bus: ours[bus]["v1_pct"] / 100 for bus in theirs}
    assert found == pytest.approx(theirs, abs=tolerance_pu)
    return study


@cache
def _plant():
    """110, 20 and 0.4 kV, with a ring. The indices have gaps."""
    net = pp.create_empty_network(name="Works", f_hz=50)
    for index, kv in ((3, 110), (10, 20), (11, 20), (12, 20), (13, 20), (40, 0.4)):
        pp.create_bus(net, kv, index=index)
    pp.create_ext_grid(net, 3, vm_pu=1.02, s_sc_max_mva=800, rx_max=0.2)
    tap = {
        "tap_neutral": 0,
        "tap_pos": 0,
        "tap_step_percent": 1.5,
        "tap_side": "hv",
        "tap_changer_type": "Ratio",
    }
    pp.create_transformer_from_parameters(net, 3, 10, 25, 115, 21, 0.3, 12, 0, 0, shift_degree=150, **tap)
    pp.create_transformer_from_parameters(net, 12, 40, 1, 20, 0.41, 1.1, 6, 0, 0, shift_degree=330, **tap)
    for start, end, km in ((10, 11, 4), (11, 12, 6), (10, 12, 15)):
        pp.create_line(net, start, end, km, "NA2XS2Y 1x150 RM/25 12/20 kV")
    pp.create_switch(net, 12, 2, "l")
    pp.create_switch(net, 12, 13, "b")
    pp.create_switch(net, 40, 1, "t")
    for bus, mw, mvar in ((11, 4, 2), (13, 3, 1), (40, 0.7, 0.3)):
        pp.create_load(net, bus, mw, mvar)
    return net


@pytest.fixture
def net():
    return copy.deepcopy(_plant())


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(
    "make",
    [
        networks.create_cigre_network_mv,
        lambda: networks.create_cigre_network_mv(with_der="all"),
        networks.create_cigre_network_lv,
    ],
)
def test_the_cigre_networks(make, closed):
    net = make()
    if closed:
        net.switch["closed"] = True
    elif net.switch.closed.all():
        net.switch.loc[1, "closed"] = False
    study = assert_same_voltages(net)
    assert element(study, "ext_grid0")["short_circuit_mva"] == net.ext_grid.s_sc_max_mva[0]


def setting(table, row, **values):
    def change(net):
        for column, value in values.items():
            net[table].loc[row, column] = value

    return change


def _second_grid(net):
    pp.create_ext_grid(net, 13, vm_pu=1.01, va_degree=-152, s_sc_max_mva=200, rx_max=0.1)


def _slack_generator(net):
    net.ext_grid["in_service"] = False
    pp.create_gen(net, 10, 0, vm_pu=1.03, slack=True, sn_mva=15)


CHANGES = {
    "tap on the HV side": setting("trafo", 0, tap_pos=-4),
    "tap on the LV side": setting("trafo", 1, tap_pos=3, tap_side="lv"),
    "tap whose neutral is not 0": setting("trafo", 0, tap_pos=7, tap_neutral=9),
    "tap with no changer": setting("trafo", 0, tap_pos=4, tap_changer_type=None),
    "tap at an angle": setting("trafo", 0, tap_pos=4, tap_step_degree=60),
    "phase shifter": setting("trafo", 0, tap_pos=4, tap_changer_type="Ideal"),
    "parallel lines": setting("line", 0, parallel=3),
    "parallel transformers": setting("trafo", 1, parallel=2),
    "a second transformer on another tap": lambda net: pp.create_transformer_from_parameters(
        net, 3, 10, 16, 110, 20.5, 0.4, 10, 0, 0, shift_degree=150
    ),
    "impedance on a large base": setting("trafo", 0, sn_mva=2500, vk_percent=1200, vkr_percent=30),
    "lossless transformer": setting("trafo", 0, vkr_percent=0),
    "scaled load": setting("load", 0, scaling=0.4),
    "load that delivers": setting("load", 0, p_mw=-2),
    "load of constant impedance": setting("load", 0, const_z_p_percent=100, const_z_q_percent=40),
    "load off": setting("load", 1, in_service=False),
    "line off": setting("line", 1, in_service=False),
    "transformer off": setting("trafo", 1, in_service=False),
    "bus off": setting("bus", 11, in_service=False),
    "open line switch": setting("switch", 0, closed=False),
    "line open at both ends": lambda net: [
        pp.create_switch(net, bus, 1, "l", closed=False) for bus in (11, 12)
    ],
    "open bus switch": setting("switch", 1, closed=False),
    "bus switch with ohms": setting("switch", 1, z_ohm=0.8),
    "loop of bus switches": lambda net: pp.create_switch(net, 13, 12, "b"),
    "open transformer switch": setting("switch", 2, closed=False),
    "stepped capacitor": lambda net: pp.create_shunt(net, 11, -0.5, p_mw=0.01, vn_kv=24, step=3, max_step=5),
    "capacitor with no step on": lambda net: pp.create_shunt(net, 11, -0.5, step=0),
    "shunt reactor": lambda net: pp.create_shunt(net, 11, 1, p_mw=0.02, vn_kv=21, step=2, max_step=2),
    "static generator": lambda net: pp.create_sgen(net, 13, 6, -1, scaling=0.8),
    "static generator that draws": lambda net: pp.create_sgen(net, 13, -1, 0.5, type="CHP"),
    "storage": lambda net: pp.create_storage(net, 11, 1, 5, q_mvar=0.2),
    "motor": lambda net: pp.create_motor(net, 40, 0.1, 0.85, efficiency_percent=94, loading_percent=80),
    "ward": lambda net: pp.create_ward(net, 11, 1, 0.2, 0.5, -0.3),
    "unbalanced load": lambda net: pp.create_asymmetric_load(net, 40, 0.05, 0.02, 0, 0.01),
    "impedance": lambda net: pp.create_impedance(net, 11, 13, 0.01, 0.05, 10),
    "generators that hold a voltage": lambda net: [
        pp.create_gen(net, bus, 2, vm_pu=1.01) for bus in (11, 13)
    ],
    "second external grid": _second_grid,
    "generator as the slack": _slack_generator,
    "no fault level": setting("ext_grid", 0, s_sc_max_mva=float("nan"), rx_max=float("nan")),
    "60 Hz": lambda net: net.update(f_hz=60),
    "bus that nothing joins": lambda net: pp.create_load(net, pp.create_bus(net, 20), 1),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_network_with(net, change):
    CHANGES[change](net)
    assert_same_voltages(net)


def test_what_is_only_near_stays_within_a_thousandth_and_is_named(net):
    net.trafo["i0_percent"], net.trafo["pfe_kw"] = [0.07, 0.25], [14, 1.5]
    net.load.loc[0, ["const_i_p_percent", "const_i_q_percent"]] = 100
    notes = " ".join(assert_same_voltages(net, 1e-3).notes)
    assert "magnetising current is left out of the load flow: trafo0, trafo1." in notes
    assert "split into a power and an impedance: load0." in notes


def test_what_is_left_out_or_assumed_is_listed(net):
    net.ext_grid["s_sc_max_mva"] = float("nan")
    tertiary = pp.create_bus(net, 10)
    pp.create_transformer3w(net, 3, 10, tertiary, "63/25/38 MVA 110/20/10 kV")
    pp.create_poly_cost(net, 0, "ext_grid", 1)
    study = imported(net)
    notes = " ".join(study.notes)
    for expected in ("trafo3w0", f"bus{tertiary}", "poly_cost", "ext_grid0 1500 MVA", "trafo0 Dyn5"):
        assert expected in notes
    assert "short_circuit_mva" in element(study, "ext_grid0")["assumed"]


def _edited(net, table, edit):
    """The network's file, with one table changed as JSON."""
    whole = json.loads(pp.to_json(net))
    rows = json.loads(whole["_object"][table]["_object"])
    whole["_object"][table]["_object"] = json.dumps(edit(rows) or rows)
    return json.dumps(whole).encode()


def test_a_tap_of_pandapower_2_changes_the_ratio(net):
    def older(rows):
        at = rows["columns"].index("tap_changer_type")
        rows["columns"][at] = "tap_phase_shifter"
        for row in rows["data"]:
            row[at] = False

    net.trafo.loc[0, "tap_pos"] = 2
    assert element(quietbus.import_study(_edited(net, "trafo", older)), "trafo0")["tap_pct"] == 3


def test_no_module_that_the_file_names_is_imported(net):
    whole = json.loads(pp.to_json(net))
    whole["_object"]["extra"] = {"_module": "colorsys", "_class": "rgb_to_hls", "_object": "{}"}
    whole["_object"]["bus"]["_module"] = whole["_module"] = "colorsys"
    sys.modules.pop("colorsys", None)
    assert quietbus.import_study(json.dumps(whole).encode())["title"] == "Works"
    assert "colorsys" not in sys.modules


def _cell(column, value):
    def edit(rows):
        rows["data"][0][rows["columns"].index(column)] = value

    return edit


@pytest.mark.parametrize(
    ("table", "edit", "message"),
    [
        ("line", _cell("to_bus", 99), "line 0, to_bus = 99: There is no such bus"),
        ("line", _cell("length_km", None), "line 0, length_km: The value is missing"),
        ("line", _cell("r_ohm_per_km", -1), "line0.r_ohm_per_km"),
        ("load", _cell("p_mw", "four"), "load 0, p_mw"),
        ("bus", _cell("vn_kv", 0), "bus 3, vn_kv"),
        ("ext_grid", _cell("in_service", False), "no external grid in service"),
        ("bus", lambda rows: rows["index"].clear(), '"bus" is damaged'),
        ("bus", lambda rows: rows["index"].__setitem__(0, 10), "an index twice"),
    ],
)
def test_a_bad_table_is_refused_by_row_and_column(net, table, edit, message):
    with pytest.raises(InputError, match=message):
        quietbus.import_study(_edited(net, table, edit))


def test_other_json_and_too_much_are_refused(net):
    whole = pp.to_json(net).encode()
    for data, message in (
        (whole[:5000], "not valid JSON"),
        (b'{"format": "quietbus-study"}', "a study already"),
        (b'{"a":' * 100_000, "not valid JSON"),
        (whole + b" " * 20_000_000, "20 MB"),
    ):
        with pytest.raises(InputError, match=message):
            quietbus.import_study(data)
    with pytest.raises(InputError, match="cannot be added"):
        quietbus.import_study(whole, into="example:resonant-bank")
    pp.create_buses(net, 200, 20)
    with pytest.raises(InputError, match="206 buses"):
        imported(net)
