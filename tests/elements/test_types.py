"""Every type of element is whole, and is known only through its own file."""

import ast
import math
import re

import pytest
from pytest import approx

import quietbus
from builder.common import ROOT
from quietbus._api.catalog import generated
from quietbus._elements import TYPES
from quietbus._fields.shapes import fields_in_use
from quietbus._indices.table import TABLE
from tests.comparisons import against_export
from tests.studies import at, draws, element, solved, study, supply

BUSES = {"lv": 0.4, "far": 0.4}


def example(name):
    """From its required fields' examples, as the editor starts one."""
    given = {"type": name, "id": "new"}
    # A choice may call for further fields.
    for _ in range(3):
        for field in fields_in_use(TYPES[name].parts, given):
            if field.required:
                given[field.key] = (
                    ("lv" if field.key == "from" else "far") if field.type == "bus" else field.example
                )
    return given


def plant_with(name):
    feeder = element("cable", "feeder", between=("lv", "far"), r_ohm=0.002, x_ohm=0.004)
    heater = element("load", "heater", bus="far", kw=200, kvar=50, model="parallel")
    feeders = [] if TYPES[name].role == "series" else [feeder]
    return study(supply(), *feeders, heater, draws({3: 10, 5: 40}, bus="far"), example(name), buses=BUSES)


@pytest.mark.parametrize("name", TYPES)
def test_a_type_has_a_circuit_that_its_export_reproduces(name):
    plant = plant_with(name)
    assert quietbus.solve(plant)["elements.new.current_rms_a"] > 0
    assert against_export(plant) < 1e-4


@pytest.mark.parametrize("name", TYPES)
def test_a_type_has_its_own_file_symbol_and_known_indices(name):
    kind = TYPES[name]
    assert kind.__module__ == f"quietbus._elements.{name}"
    assert re.fullmatch(r"M[-\d., a-zA-Z]{8,}", kind.symbol)
    assert set(kind.indices) <= {index.group for index in TABLE["elements.ID"]} | {"parts"}


def test_the_page_s_catalogue_has_every_type():
    assert [kind["type"] for kind in generated()["catalog"]["types"]] == list(TYPES)


def test_no_other_module_keeps_a_list_of_types():
    lists = []
    for path in (ROOT / "core/quietbus").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())) if path.parent.name != "_elements" else ():
            items = getattr(node, "elts", None) or getattr(node, "keys", ())
            names = {item.value for item in items if isinstance(item, ast.Constant)}
            if len(names) > 1 and names <= TYPES.keys():
                lists.append(f"{path.name}:{node.lineno}")
    assert not lists


def test_a_series_capacitor_cancels_the_supply_at_its_order():
    line = element("series_capacitor", between=("lv", "far"), xc_ohm=0.25)
    results = solved(supply(0.001, 0.01), line, draws({5: 100, 7: 100}, bus="far"), buses=BUSES)
    assert at(results, "buses.far.voltage_v")[1:] == approx([0.1, 100 * math.hypot(0.001, 0.07 - 0.25 / 7)])


@pytest.mark.parametrize(
    ("size", "frequency_hz", "ohm"),
    [
        # IEC 60228's 0.0754 Ω/km at 20 °C, warmed by 50 K; NEC table 9 per 1000 ft.
        ({"size_mm2": 240, "length_m": 500}, 60, (0.0754 * 1.1965 + 0.076j * 1.2) / 2),
        (
            {"size_mm2": 240, "length_m": 1000, "material": "aluminium", "runs": 2},
            50,
            (0.125 * 1.1965 + 0.076j) / 2,
        ),
        ({"size_awg": "4/0", "length_ft": 200}, 60, (0.062 + 0.041j) / 5),
        ({"size_awg": 500, "length_ft": 1000, "conduit": "steel"}, 50, 0.029 + 0.04j),
    ],
)
def test_a_cable_s_size_gives_its_ohms(size, frequency_hz, ohm):
    line = element("cable", between=("lv", "far"), **size)
    results = solved(supply(0, 0), line, draws({5: 1}, bus="far"), buses=BUSES, frequency_hz=frequency_hz)
    assert at(results, "buses.far.voltage_v", 5) == approx(math.hypot(ohm.real, 5 * ohm.imag))
    assert at(results, "elements.cable.loss_kw") == approx(0.003 * ohm.real)
