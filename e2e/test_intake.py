"""Entering a plant: the quick start, the table of loads, and imported files."""

import json

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, open_study
from e2e.editing import button, element, field, go, plant, saved
from tests.exchange.files import workbook

DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(page, name, data):
    page.evaluate(DROP, [name, list(data)])
    return page.get_by_role("dialog")


def paste(page, text):
    page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")
    return page.get_by_role("dialog")


def typed(page, keys):
    for key in keys:
        page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))


@pytest.fixture
def loads(shared_app):
    """The table of loads of a small plant, with the focus in its new row."""
    open_study(shared_app, plant(310))
    go(shared_app, "Plant")
    button(shared_app, "Loads").click()
    field(shared_app, "Tag of the new load").focus()
    return shared_app


def test_the_quick_start_marks_what_was_left_as_assumed(shared_app):
    page = shared_app
    button(page, "New").click()
    dialog = page.get_by_role("dialog")
    button(dialog, "North America: 60 Hz, hp").click()
    expect(field(dialog, "Plant voltage, kV")).to_have_value("0.48")
    field(dialog, "Transformer, kVA").fill("2 MVA")
    field(dialog, "Number, drive row 1").fill("3")
    button(dialog, "Add another size").click()
    field(dialog, "Reactor or choke, drive row 2").select_option(label="Line reactor")
    field(dialog, "Capacitor bank, kvar").fill("300")
    field(dialog, "Steps").fill("3")
    button(dialog, "Judge it and recommend a filter").click()
    expect(field(dialog, "Size, drive row 2")).to_be_focused()
    assert axe_violations(page) == []
    page.keyboard.type("50")
    page.keyboard.press("Enter")
    expect(dialog).to_have_count(0)
    study = saved(page)
    assert study["frequency_hz"] == 60
    assert "short_circuit_mva" in element(study, "utility")["assumed"]
    transformer, large, small = (
        element(study, name) for name in ("transformer", "drives 150 hp", "drives 50 hp")
    )
    assert (transformer["kva"], transformer["z_pct"], "kva" in transformer["assumed"]) == (2000, 5.75, False)
    assert (large["quantity"], large["reactor_pct"], small["reactor_pct"]) == (3, 0, 3)
    assert (element(study, "capacitors")["steps"], element(study, "capacitors")["connection"]) == (3, "delta")


def test_twenty_drives_take_one_paste_and_one_undo(loads):
    before = saved(loads)
    dialog = paste(loads, "".join(f"P-{n}\tVFD\t1\t{n + 4} kW\t80\t3%\r\n" for n in range(1, 21)))
    expect(dialog.get_by_role("status")).to_contain_text("290 kW of drives")
    expect(button(dialog, "Add 20 loads")).to_be_focused()
    assert axe_violations(loads) == []
    loads.keyboard.press("Enter")
    expect(field(loads, "Rating of P-20")).to_have_value("24")
    drive = element(saved(loads), "P-7")
    assert (drive["rated_kw"], drive["load_pct"], drive["reactor_pct"], drive["bus"]) == (11, 80, 3, "plant")
    button(loads, "Undo").click()
    assert saved(loads) == before


def test_the_keyboard_alone_fills_and_edits_the_table(loads):
    keys = loads.keyboard
    typed(loads, "Fan\t\t2\t100 hp\t\t75\t5 %\nPump\tM\t\t30\n")
    expect(field(loads, "Rating of Pump")).to_have_value("30")
    expect(field(loads, "Tag of the new load")).to_be_focused()
    keys.press("ArrowUp")
    typed(loads, "Mixer\t\t4\t")
    keys.press("ArrowUp")
    typed(loads, "lots\n")
    expect(loads.get_by_role("alert")).to_contain_text("not a number")
    assert axe_violations(loads) == []
    keys.press("ArrowUp")
    typed(loads, "125\n")
    expect(loads.get_by_role("alert")).to_have_count(0)
    study = saved(loads)
    fan, mixer = element(study, "Fan"), element(study, "Mixer")
    assert (fan["quantity"], fan["rated_hp"], fan["load_pct"], fan["reactor_pct"]) == (2, 125, 75, 5)
    assert (mixer["model"], mixer["nameplate"]["quantity"], mixer["nameplate"]["rated_kw"]) == (
        "motor",
        4,
        30,
    )
    button(loads, "Remove Mixer").press("Enter")
    expect(field(loads, "Tag of Mixer")).to_have_count(0)
    expect(field(loads, "Tag of the new load")).to_be_focused()


def test_a_dropped_workbook_asks_before_it_is_applied(loads):
    rows = [["Motor list"], ["Tag", "Size", "Starter", "Sets"], ["P1", 50, "VFD", 3], ["Total", 50]]
    dialog = drop(loads, "motors.xlsx", workbook(Loads=rows))
    unit = field(dialog, "What unit is “Size” in?")
    expect(unit).to_be_focused()
    expect(button(dialog, "Add the loads")).to_be_disabled()
    unit.select_option(label="hp")
    field(dialog, "Column “Sets”").select_option(label="Quantity")
    expect(dialog.get_by_role("status")).to_contain_text("112 kW of drives")
    button(dialog, "Add 1 load").click()
    drive = element(saved(loads), "P1")
    assert (drive["rated_hp"], drive["quantity"]) == (50, 3)


def test_a_list_can_be_pasted_on_any_step(loads):
    go(loads, "Verdict")
    dialog = paste(loads, "Tag\tHP\tStarter\nP1\t100\tVFD")
    button(dialog, "Add 1 load").click()
    expect(field(loads, "Rating of P1")).to_have_value("100")


def test_a_failed_import_leaves_the_study_as_it_was(loads):
    before = saved(loads)
    dialog = drop(loads, "loads.csv", b"Tag;kW;Starter\nP1;15;VFD\nP2;about 20;VFD")
    expect(dialog.get_by_role("alert")).to_contain_text("line 3")
    button(dialog, "Cancel").click()
    assert saved(loads) == before


def test_a_pandapower_network_opens_as_a_new_study(loads):
    def table(**columns):
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        content = {"columns": list(columns), "index": list(range(len(rows))), "data": rows}
        return {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": json.dumps(content)}

    tables = {
        "bus": table(vn_kv=[20]),
        "ext_grid": table(bus=[0], vm_pu=[1.03], s_sc_max_mva=[100], rx_max=[0.1]),
        "load": table(bus=[0], p_mw=[2], q_mvar=[1]),
        "dcline": table(from_bus=[0]),
    }
    network = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": tables}
    before = saved(loads)
    dialog = drop(loads, "grid.json", json.dumps(network).encode())
    expect(dialog).to_contain_text("dcline0")
    button(dialog, "Open as a new study").click()
    assert [bus["id"] for bus in saved(loads)["buses"]] == ["bus0"]
    button(loads, "Undo").click()
    assert saved(loads) == before
