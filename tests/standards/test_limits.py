"""The limit tables, typed again in another layout from the same secondary sources, and their use."""

import pytest
from pytest import approx

from quietbus._standards.limits import limits
from tests.studies import PHASE_V, at, draws, element, solved, supply

EDITIONS = ("ieee519-1992", "ieee519-2014", "ieee519-2022")
BANDS = ((3, 9), (11, 15), (17, 21), (23, 33), (35, 49))
# The least and greatest Isc/IL tried, the five bands, and TDD.
TO_69_KV = """
    1     19.99  4    2    1.5   0.6   0.3   5
    20    49.99  7    3.5  2.5   1     0.5   8
    50    99.99  10   4.5  4     1.5   0.7   12
    100   999.9  12   5.5  5     2     1     15
    1000  inf    15   7    6     2.5   1.4   20"""
ABOVE_161_KV = """
    1     24.99  1    0.5  0.38  0.15  0.1   1.5
    25    49.99  2    1    0.75  0.3   0.15  2.5
    50    inf    3    1.5  1.15  0.45  0.22  3.75"""


def rows(table):
    return [[float(word) for word in line.split()] for line in table.strip().splitlines()]


def limits_of(standard, kv=11, ratio=30):
    return limits({"standard": standard}, kv=kv, short_circuit_ratio=ratio)


@pytest.mark.parametrize("standard", EDITIONS)
@pytest.mark.parametrize(
    ("kv", "table", "share"),
    [
        (0.4, TO_69_KV, 1),
        (69, TO_69_KV, 1),
        (69.1, TO_69_KV, 0.5),
        (161, TO_69_KV, 0.5),
        (161.1, ABOVE_161_KV, 1),
    ],
    ids=["0.4", "69", "69.1", "161", "161.1"],
)
def test_ieee_519_currents(standard, kv, table, share):
    expected = rows(table)
    if standard == "ieee519-1992" and kv > 161:
        expected[0][2:] = expected[1][2:]
    for low, high, *bands, tdd in expected:
        for found in (limits_of(standard, kv, low), limits_of(standard, kv, high)):
            assert found.tdd_pct == tdd * share
            for (first, last), limit in zip(BANDS, bands, strict=True):
                assert {found.current_pct[order] for order in range(first, last + 1, 2)} == {limit * share}


@pytest.mark.parametrize(
    ("standard", "expected"),
    [
        *((edition, [1.75, 1.75, 1.75, 1.75, 0.875, 0.625, 0.25, 0.125]) for edition in EDITIONS[:2]),
        ("ieee519-2022", [3.5, 3.5, 7, 7, 3.5, 2.5, 1, 0.5]),
    ],
)
def test_ieee_519_even_orders(standard, expected):
    found = limits_of(standard).current_pct
    assert [found[order] for order in (2, 6, 8, 10, 16, 22, 34, 50)] == expected
    assert list(found) == list(range(2, 51))


@pytest.mark.parametrize("standard", EDITIONS)
def test_ieee_519_voltages(standard):
    low_voltage = (3, 5) if standard == "ieee519-1992" else (5, 8)
    classes = {1: low_voltage, 1.1: (3, 5), 69: (3, 5), 70: (1.5, 2.5), 161: (1.5, 2.5), 162: (1, 1.5)}
    for kv, (each, thd) in classes.items():
        found = limits_of(standard, kv)
        assert (set(found.voltage_pct.values()), found.thd_v_pct) == ({each}, thd)


EUROPE = ("en50160", "iec61000-2-4-class1", "iec61000-2-4-class2", "iec61000-2-4-class3", "iec61000-3-6")
# The order, then a column for each of those. 0 is no limit, and order 0 is THD.
LEVELS = """
    0   8    5      8      10     6.5
    2   2    2      2      3      1.8
    3   5    3      5      6      4
    4   1    1      1      1.5    1
    5   6    3      6      8      5
    6   0.5  0.5    0.5    1      0.5
    7   5    3      5      7      4
    8   0.5  0.5    0.5    1      0.5
    9   1.5  1.5    1.5    2.5    1.2
    10  0.5  0.5    0.5    1      0.47
    11  3.5  3      3.5    5      3
    13  3    3      3      4.5    2.5
    15  0.5  0.3    0.4    2      0.3
    17  2    2      2      4      1.7
    19  1.5  1.761  1.761  3.526  1.5
    21  0.5  0.2    0.3    1.75   0.2
    23  1.5  1.408  1.408  2.826  1.204
    24  0.5  0.354  0.354  1      0.324
    25  1.5  1.274  1.274  2.56   1.092
    26  0    0.346  0.346  1      0.316
    27  0    0.2    0.2    1      0.2
    45  0    0.2    0.2    1      0.2
    49  0    0.518  0.518  1.061  0.459
    50  0    0.3    0.3    1      0.27"""


@pytest.mark.parametrize(("column", "standard"), list(enumerate(EUROPE, 1)))
def test_european_voltage_levels(column, standard):
    found = limits_of(standard)
    levels = {0: found.thd_v_pct, **found.voltage_pct}
    expected = {int(row[0]): row[column] for row in rows(LEVELS)}
    assert {order: levels.get(order, 0) for order in expected} == approx(expected, abs=5e-4)
    assert not found.current_pct


def judged(standard, *elements, buses=None, **assessment):
    return solved(*elements, buses=buses, assessment={"standard": standard, "pcc": "lv", **assessment})


def test_the_row_follows_from_the_fault_current_and_each_order_has_its_margin():
    # Isc = 230.9 V/0.01 Ω = 23.09 kA, so Isc/IL = 46.2: the row 20 to 50.
    drive = draws({5: 30, 11: 20, 53: 40})
    found = judged("ieee519-2014", supply(0.006, 0.008), drive, demand_current_a=500)["assessment"]
    assert found["short_circuit_ratio"] == approx(PHASE_V / 0.01 / 500)
    assert (found["tdd_pct"], found["tdd_limit_pct"]) == approx(((30**2 + 20**2) ** 0.5 / 5, 8))
    currents = {c["order"]: c for c in found["checks"] if c["quantity"] == "current" and c["order"]}
    assert {order: c["margin_pct"] for order, c in currents.items()} == approx({5: 7 - 6, 11: 3.5 - 4})
    assert (currents[5]["passes"], currents[11]["passes"], found["passes"]) == (True, False, False)


def test_a_value_on_its_limit_passes():
    assert at(judged("ieee519-2022", supply(), draws({5: 35}), demand_current_a=500), "assessment.passes")
    assert not at(
        judged("ieee519-2022", supply(), draws({5: 35.01}), demand_current_a=500), "assessment.passes"
    )


def test_the_demand_is_the_current_before_any_filter():
    load = element("load", kw=300, kvar=400, model="series")
    bank = element("filter", topology="single_tuned", kvar=400, order=4.7)
    results = judged("ieee519-2022", supply(0, 1e-9), load, bank)
    assert at(results, "assessment.demand_current_a") == approx(500_000 / (3 * PHASE_V))
    assert any("No demand current" in note["text"] for note in results["notes"])


def test_en_50160_counts_thd_to_order_40():
    background = {"unit": "%", "harmonics": [[5, 3, 0], [40, 4, 0], [41, 9, 0]]}
    found = judged("en50160", supply(background=background))["assessment"]
    assert {c["order"]: c["value_pct"] for c in found["checks"]} == approx({None: 5, 5: 3})


def test_own_limits_by_order_override_the_general_one():
    own = {"ihd_i_limit_pct": 3, "current_limits_pct": [[5, 10]], "demand_current_a": 100}
    found = judged("custom", supply(), draws({5: 9, 7: 4}), **own)["assessment"]
    assert [(c["order"], c["limit_pct"], c["passes"]) for c in found["checks"]] == [
        (5, 10, True),
        (7, 3, False),
    ]


@pytest.mark.parametrize(
    ("standard", "expected"), [("ieee18", [110, 120, 135, 135]), ("iec60831", [100, 130])]
)
def test_capacitor_limits(standard, expected):
    results = solved(supply(), element("capacitor", kvar=100), capacitor_standard=standard)
    assert [check["limit_pct"] for check in results["duty_checks"]] == expected


LIQUID = element(
    "transformer", between=("lv", "far"), kva=500, z_pct=4, x_r=4, eddy_pu=0.05, cooling="liquid"
)


@pytest.mark.parametrize(
    ("words", "elements", "fields"),
    [
        ("exponents", [], {"summation": "iec61000-3-6"}),
        ("liquid", [LIQUID], {"buses": {"lv": 0.4, "far": 0.4}}),
        ("arithmetic sum", [element("capacitor", kvar=50)], {}),
        ("typical", [element("harmonic_source", typical="twelve_pulse", kw=50, dpf=1)], {}),
        ("class", [], {"assessment": {"standard": "iec61000-2-4-class1", "pcc": "lv"}}),
        ("class", [], {"assessment": {"standard": "iec61000-2-4-class3", "pcc": "lv"}}),
        (
            "161 kV",
            [],
            {
                "assessment": {"standard": "ieee519-1992", "pcc": "lv", "demand_current_a": 9},
                "buses": {"lv": 230},
            },
        ),
    ],
)
def test_what_is_unconfirmed_says_so_where_it_is_used(words, elements, fields):
    def doubts(results):
        return [note["text"] for note in results["notes"] if "unconfirmed" in note["text"]]

    assert sum(words in text for text in doubts(solved(supply(), *elements, **fields))) == 1
    assert doubts(solved(supply())) == []
