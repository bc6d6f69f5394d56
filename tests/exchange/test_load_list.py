"""Load lists as people keep them. The expected values are read off each list by eye."""

import io
import json
import random

import openpyxl
import pytest

import quietbus
from quietbus import InputError
from quietbus._cli import main
from quietbus._exchange.interview import Interview
from quietbus._exchange.load_list.tables import is_load_list
from quietbus._exchange.load_list.words import role_of
from quietbus._study.load_table import row_of
from tests.exchange.files import workbook

PLANT = "example:resonant-bank"
SCHEDULE = """\
Example Water,,,,,,,
"Motor schedule, rev. B",,,,,,,

Tag,Description,Qty,HP,Starter,Line reactor,MCC,Duty
P-101,Sump pump,2,100,VFD,3%,MCC-1,Duty
P-102,"Pump, raw water",1,100,VFD,3%,MCC-1,Standby
B-201,Blower,3,7.5,VSD,,MCC-1,Duty
M-1.2,Conveyor drive,1,50,FVNR,,MCC-1,Duty
Total,,7,372.5,,,,
"""


def read(text, into=PLANT, **answers):
    data = text if isinstance(text, bytes) else text.encode()
    return quietbus.import_study(data, into=into, answers=answers)


def added(study, into=PLANT):
    return {e["id"]: e for e in study["elements"][len(quietbus.load(into)["elements"]) :]}


def rows(text, *cells, **answers):
    """These cells of each load that a list adds."""
    found = [row_of(element) for element in added(read(text, **answers)).values()]
    return [row[cells[0]] if len(cells) == 1 else tuple(row[cell] for cell in cells) for row in found]


def test_a_schedule_with_titles_and_a_total():
    study = read(SCHEDULE)
    loads = added(study)
    assert list(loads) == ["P-101", "P-102", "B-201", "M-1_2"]
    assert loads["P-101"] == {
        **{"type": "drive", "id": "P-101", "bus": "plant", "rated_hp": 100, "quantity": 2},
        **{"load_pct": 100, "reactor_pct": 3, "assumed": ["load_pct"]},
    }
    assert loads["P-102"]["in_service"] is False
    assert (loads["B-201"]["reactor_pct"], loads["B-201"]["assumed"]) == (0, ["load_pct", "reactor_pct"])
    # 50 hp is 37.3 kW, and IEC 60034-30-1 gives an IE3 motor of 37 kW 93.9 %.
    assert loads["M-1_2"]["kw"] == pytest.approx(37.285 / 0.939, rel=0.005)
    notes = " ".join(study.notes)
    for expected in ("totals: line 9", "shaft power", "switched off: P-102", "worse case: B-201", "MCC-1"):
        assert expected in notes
    assert quietbus.solve(study)["elements.P-101.thd_i_pct"] > 25


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_a_german_list_with_decimal_commas(encoding):
    text = (
        "Verbraucherliste\r\nKKS;Bezeichnung;Stück;Leistung [kW];Anlauf;Netzdrossel;Betrieb\r\n"
        "L1;Lüfter;2;18,5;FU;ja;Dauer\r\nP1;Pumpe;1;1.250,0;Stern-Dreieck;;Reserve\r\nSumme;;;1.287,0\r\n"
    )
    found = rows(text.encode(encoding), "kind", "quantity", "rating", "reactor", "in_service")
    assert found == [("drive", 2, 18.5, "3 %", True), ("motor", 1, 1250, None, False)]


@pytest.mark.parametrize(
    ("role", "headings"),
    {
        "tag": "Tag|Tag No.|Equipment No|ID|Motor No.",
        "quantity": "Qty|QTY.|Quantity|No. off|Number of units|Anzahl",
        "kw": "kW|KW|Motor rating (kW)|rated_kw|RatedKW|Rated K W|k.W.|MotorkW|Load (kW)|Power [W]",
        "hp": "HP|H.P.|Motor HP|Horsepower|Size (hp)",
        "total": "Total kW|Total HP|kW total",
        "kind": "Starter|Starter type|Starting method|VFD/DOL|Type|Control|Load type",
        "is_drive": "VFD|VFD?|VSD (Y/N)",
        "load": "Load %|Load (%)|% load|Load factor|Loading|load_pct",
        "reactor": "Reactor|Line reactor %|AC choke|Input reactor (mH)|Reactor/choke|reactor_pct",
        "choke": "DC choke|DC link reactor",
        "bus": "Bus|MCC|Panel|Fed from|Switchboard|MCC No.",
        "duty": "Duty|Duty/Standby|Status|D/S",
        "ignore": "FLA|RPM|kvar|Cable size|Starting kVA|Output reactor|Service factor|Heat loss (kW)|Remarks",
    }.items(),
)
def test_the_usual_headings(role, headings):
    assert {heading: role_of(heading) for heading in headings.split("|")} == dict.fromkeys(
        headings.split("|"), role
    )


@pytest.mark.parametrize(
    ("cell", "expected"),
    {
        "7,5": (7.5, "kW", 1),
        "100 hp": (100, "hp", 1),
        "1/2 HP": (0.5, "hp", 1),
        "7-1/2 hp": (7.5, "hp", 1),
        "1½ hp": (1.5, "hp", 1),
        "1.2 MW": (1200, "kW", 1),
        "750W": (0.75, "kW", 1),
        "3 x 15": (15, "kW", 3),
        "1 250": (1250, "kW", 1),
    }.items(),
)
def test_ratings(cell, expected):
    assert rows(f"Tag\tkW\tType\nA\t{cell}\tVFD", "rating", "unit", "quantity") == [expected]


@pytest.mark.parametrize(
    ("cell", "kind"),
    {
        "VFD with bypass": "drive",
        "Motor (VSD)": "drive",
        "18-pulse VFD": "drive18",
        "AFE": "low_harmonic_drive",
        "D.O.L.": "motor",
        "Soft starter": "motor",
        "non-VFD": "motor",
        "Y/D": "motor",
        "Heater": "heater",
        "Lighting": "other",
        "UPS": "rectifier",
    }.items(),
)
def test_kinds(cell, kind):
    assert rows(f"Tag;kW;Type\nA;10;{cell}", "kind") == [kind]


@pytest.mark.parametrize(
    ("cell", "text"),
    {
        "5": "5 %",
        "0.03": "3 %",
        "2,5 %": "2.5 %",
        "Yes": "3 %",
        "no": "none",
        "?": "",
        "DC choke": "8 % choke",
        "3% AC + 5% DC": "3 % + 5 % choke",
        "250 µH": "0.25 mH",
    }.items(),
)
def test_reactors(cell, text):
    assert rows(f"Tag;kW;Type;Reactor\nA;10;VFD;{cell}", "reactor") == [text]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Qty;Duty", "3;2 duty + 1 standby", [(2, True), (1, False)]),
        ("Qty", "2+1", [(2, True), (1, False)]),
        ("Qty;Duty", "2;Duty/Standby", [(1, True), (1, False)]),
        ("Qty;Duty", "2;S", [(2, False)]),
        ("Qty;Duty", "2;S1", [(2, True)]),
        ("Qty;Duty", "2;Spare", [(2, False)]),
        ("Qty;Standby", "2;Yes", [(2, False)]),
        ("Qty;Standby", "3;1", [(2, True), (1, False)]),
        ("Qty duty;Qty standby", "3;1", [(3, True), (1, False)]),
        ("Duty", "100", [(1, True)]),
        ("Description", "Pump B (standby)", [(1, False)]),
        ("Qty;Description", "2;Duty/standby pumps", [(1, True), (1, False)]),
        ("Qty;Running", "4;3", [(3, True), (1, False)]),
    ],
)
def test_duty_and_standby(headings, cells, expected):
    assert rows(f"Tag;kW;Type;{headings}\nA;10;VFD;{cells}", "quantity", "in_service") == expected


def test_a_motor_draws_its_absorbed_power_over_its_efficiency():
    text = "Tag;Rated kW;Absorbed kW;Eff;PF;Starter;Qty;Total kW\nA;100;72;0,9;0,8;DOL;2;160"
    motor = added(read(text))["A"]
    assert (motor["kw"], motor["dpf"], motor["motor_kva"]) == pytest.approx((160, 0.8, 200 / 0.72), rel=1e-5)
    assert "assumed" not in motor


def test_a_drive_that_is_only_mentioned_is_still_a_drive():
    text = "Tag;kW;Type;VFD model;Remarks\nA;5;Motor;;Speed is set by a VFD\n"
    text += "B;5;Motor;ACS580;\nC;5;Motor;;No VFD here"
    assert rows(text, "kind") == ["drive", "drive", "motor"]


def test_a_multipulse_drive_has_its_phase_shifter_unless_a_reactor_is_given():
    assert rows("Tag;kW;Type;Pulses;Reactor\nA;90;VFD;18;\nB;90;VFD;12;7", "reactor") == ["5 %", "7 %"]


def test_a_total_is_shared_among_the_units_only_where_there_is_no_rating():
    assert rows("Tag,Qty,Total kW,Type\nA,4,100,VFD", "rating") == [25]
    assert rows("Tag,Qty,Total kW,kW,Type\nA,4,100,22,VFD", "rating") == [22]


def test_totals_are_left_out_and_loads_that_sound_like_them_are_not():
    text = (
        "Description;kW;Type\nTotal flow pump;5;VFD\nSump pump;6;DOL\nSubtotal;11;\nTotal VFD;5;VFD\n;11;\n"
        "Spare;;\nPFC;200 kvar;\nGrand total;11;"
    )
    assert rows(text, "tag") == ["Total flow pump", "Sump pump"]


def test_a_workbook_with_a_row_of_units_and_per_cent_cells():
    book = openpyxl.load_workbook(
        io.BytesIO(
            workbook(
                Cover=[["Example Water"]],
                Loads=[
                    [None, "Tag", "Rating", "Load", "VFD", "Reactor"],
                    [None, None, "kW", "%"],
                    [None, 101, 1.125, 0.8, "Y", 0.03],
                    [None, 102, 55, 1, None],
                ],
            )
        )
    )
    book["Loads"]["F3"].number_format = book["Loads"]["D3"].number_format = "0%"
    book.save(stream := io.BytesIO())
    found = rows(stream.getvalue(), "tag", "kind", "rating", "load_pct", "reactor")
    assert found == [("101", "drive", 1.125, 80, "3 %"), ("102", "motor", 55, 100, None)]


TWO_SHEETS = workbook(A=[["Tag", "VFD kW"], ["a", 5]], B=[["Tag", "VFD kW"], ["b", 7]])


@pytest.mark.parametrize(
    ("text", "key", "answer", "cell", "expected"),
    [
        ("Tag\tkW\tType\nA\t1,250\tVFD\nB\t55\tVFD", "decimal", "point", "rating", [1250, 55]),
        ("Tag;kW;Type\nA;1.250;VFD\nB;55;VFD", "decimal", "comma", "rating", [1250, 55]),
        ("Tag,Rating,Type\nA,50,VFD", "unit", "hp", "unit", ["hp"]),
        ("Tag,kW\nA,50", "kind", "drive", "kind", ["drive"]),
        ("Tag,kW,Type\nA,50,Pump\nB,5,DOL", "kind:Pump", "skip", "tag", ["B"]),
        ("Tag,Qty,Connected kW,Type\nA,2,50,VFD", "per", "row", "rating", [25]),
        ("Tag,No.,kW,Type\nA,3,5,VFD\nB,2,5,VFD", "number", "quantity", "quantity", [3, 2]),
        ("P1\t2\t55 kW\tVFD", "column:2", "quantity", "quantity", [2]),
        ("Tag,kW,kW,Type\nA,30,50,VFD", "rating", "3", "rating", [50]),
        ("Tag,kW,hp,Type\nA,10,100,VFD", "prefer", "hp", "rating", [100]),
        ("Tag,kW,Type,Reactor\nA,9,VFD,Matrix filter", "reactor:Matrix filter", "none", "reactor", ["none"]),
        ("Tag,kW,Type,Volts\nA,900,VFD,6600", "bus:6.6 kV", "supply", "bus", ["supply"]),
        (TWO_SHEETS, "sheet", "B", "tag", ["b"]),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "",
)
def test_what_is_ambiguous_is_asked(text, key, answer, cell, expected):
    with pytest.raises(InputError) as raised:
        read(text)
    assert f'"{key}": "ANSWER"' in str(raised.value)
    assert rows(text, cell, **{key: answer}) == expected


def test_a_column_can_be_given_another_role():
    text = "Tag,kW,Type,Zahl\nA,10,VFD,3"
    assert "“Zahl”" in " ".join(read(text).notes)
    assert rows(text, "quantity", **{"column:Zahl": "quantity"}) == [3]


def test_boards_are_matched_to_buses_or_asked_for():
    into = quietbus.load(PLANT)
    into["buses"].append({"id": "MCC 2", "kv": 0.4})
    cable = {"type": "cable", "id": "feeder", "from": "plant", "to": "MCC 2", "r_ohm": 0.001, "x_ohm": 0.001}
    into["elements"].append(cable)
    for text in (
        "Tag,kW,Type,Bus\nA,1,VFD,mcc-2\nB,1,VFD,\nC,1,VFD,MCC-7",
        "Tag,kW,Type\nMCC-2\nA,1,VFD\nB,1,VFD\nMCC-7\nTag,kW,Type\nC,1,VFD",
    ):
        with pytest.raises(InputError, match="Which bus are the loads of “MCC-7” on"):
            read(text, into)
        loads = added(read(text, into, **{"bus:MCC-7": "plant"}), into)
        assert [load["bus"] for load in loads.values()] == ["MCC 2", "MCC 2", "plant"]


def test_a_tag_that_is_taken_gets_a_new_name_or_replaces_its_load():
    text = "Tag,kW,Type\ndrives,10,VFD\nutility,5,VFD"
    assert list(added(read(text))) == ["drives (2)", "utility (2)"]
    replaced = read(text, same_tag="replace")
    assert list(added(replaced)) == ["utility (2)"]
    assert next(e for e in replaced["elements"] if e["id"] == "drives")["rated_kw"] == 10


def test_a_new_study_gets_an_assumed_supply_for_each_voltage():
    study = read("Tag,HP,Starter,Volts\nA,500,VFD,460\nB,1500,DOL,4000\nC,1,DOL,120", into=None)
    assert study["frequency_hz"] == 60
    kv = {bus["id"]: bus["kv"] for bus in study["buses"]}
    assert [kv[element["bus"]] for element in study["elements"][-3:]] == [0.48, 4.16, 0.48]
    transformers = [element for element in study["elements"] if element["type"] == "transformer"]
    assert [(each["kva"], "kva" in each["assumed"]) for each in transformers] == [(750, True), (2000, True)]
    assert quietbus.solve(study)["verdict.status"] in ("passes", "fails")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("Tag,kW,Type", "no rows"),
        ("Tag,kW,Type\nA,about ten,VFD\nB,5,VFD", 'line 2, “kW” = "about ten"'),
        ("Tag,kW,Type\nA,-5,VFD", "negative"),
        ("Tag,kW,Type\nA,15/22,VFD", "not one number"),
        ("Tag,kW,Type\nA,15 A,VFD", "not a unit of power"),
        ("Tag,Type,kW\nA,VFD,7,5", "Line 2 has 4 cells under 3 headings"),
        ("Tag,Qty,kW,Type\nA,1.5,5,VFD", "not a count"),
        ("Tag,kW,Type,Load %\nA,5,VFD,800", "0 to 150"),
        ("Tag,Type\nA,VFD", "No column of ratings"),
        ("Tag,kW,Type\n" + "A,5,VFD\n" * 1001, "1000 parts"),
        ("Tag,kW,Type\n" + "A,5,VFD\n" * 6000, "5000 lines"),
        (b"a," * 200_000 + b"a", "100000 cells"),
        (b"x" * 5_000_001, "5 MB"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"%PDF-1.7", "not a table"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_bad_lists_are_refused_by_line_and_cause(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_damaged_list_gives_a_study_or_an_input_error():
    chance, into = random.Random(1), quietbus.load(PLANT)
    outcomes = set()
    for _ in range(150):
        text = list(SCHEDULE)
        for _ in range(chance.randint(1, 8)):
            text[chance.randrange(len(text))] = chance.choice([*',;\t\n"%/x-.0 ²', "", "1e99", "9999", "kW"])
        try:
            outcomes.add(bool(read("".join(text), into)))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


def test_a_meter_file_is_not_taken_for_a_load_list():
    assert is_load_list(SCHEDULE.encode(), Interview(""))
    for text in ("Order,Current (A)\n1,410\n5,123", "Time,Name,kW,H5\n10:00,Main,410,12"):
        assert not is_load_list(text.encode(), Interview(""))


def test_the_command(tmp_path, capsys):
    (source := tmp_path / "loads.csv").write_text("Tag,Rating,Type\nA,50,VFD")
    output = tmp_path / "study.json"
    command = ["import", str(source), "--into", PLANT, "-o", str(output), "--json"]
    assert main(command) == 2
    assert '--answer "unit=ANSWER"' in capsys.readouterr().err
    assert not output.exists()
    assert main([*command, "--answer", "unit=hp"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert list(printed) == ["study", "notes"]
    assert printed["study"] == quietbus.load(output)
    assert added(printed["study"])["A"]["rated_hp"] == 50
