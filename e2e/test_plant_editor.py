"""The form and the diagram. Expected figures are the native core's for the study that should result."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from e2e.driver import indices, open_study, settle
from e2e.editing import (
    THD,
    assert_shows,
    button,
    editor,
    element,
    field,
    go,
    plant,
    saved,
    set_drives,
)
from quietbus._elements import TYPES


@pytest.fixture
def app(shared_app):
    open_study(shared_app, plant())
    go(shared_app, "Plant")
    return shared_app


def diagram(page):
    return page.get_by_role("group", name="One-line diagram")


def add(page, bus, kind, place=None):
    button(diagram(page), f"Add a part at {bus}").click()
    for name in filter(None, (place, kind)):
        button(page.get_by_role("dialog"), name).click()
    expect(page.locator(".part-editor")).to_be_focused()
    settle(page)


def test_results_follow_typing_and_one_undo_takes_back_the_whole_number(app):
    power = field(editor(app, "drives"), "Power, kW")
    power.select_text()
    power.press_sequentially("120.5")
    assert_shows(app, plant(120.5))
    app.keyboard.press("Control+z")
    expect(power).to_have_value("300")
    assert_shows(app, plant())
    button(app, "Redo").click()
    assert_shows(app, plant(120.5))


@pytest.mark.parametrize(("typed", "kw"), [("250,5", 250.5), (" 400 ", 400), ("1 200", 1200)])
def test_numbers_are_read_as_people_type_them(app, typed, kw):
    set_drives(app, typed)
    assert saved(app) == plant(kw)


@pytest.mark.parametrize(("typed", "remedy"), [("1,234", "1234 or 1.234"), ("\u22125", "0"), ("lots", "300")])
def test_a_wrong_field_is_named_and_old_results_are_not_shown_as_current(app, typed, remedy):
    set_drives(app, typed)
    settle(app)
    power = field(app, "Power, kW")
    expect(power).to_have_attribute("aria-invalid", "true")
    expect(power).to_have_accessible_description(re.compile(f"{typed[-1]}.*{re.escape(remedy)}"))
    expect(app.locator(".headline .value").first).to_have_css("text-decoration-line", "line-through")
    go(app, "Verdict")
    expect(app.get_by_role("region", name="The answer")).to_contain_text("out of date")
    assert indices(app) == {}

    app.get_by_role("list", name="What to correct").get_by_role("button").first.click()
    expect(power).to_be_focused()
    expect(power).to_have_value(typed)
    power.fill("200")
    assert_shows(app, plant(200))
    expect(app.locator("html")).not_to_have_attribute("data-stale", "")


def test_emptying_a_field_does_not_flip_the_way_it_is_given(app):
    form = editor(app, "utility")
    button(form, "Fault current").click()
    field(form, "Fault current, kA").fill("")
    expect(field(form, "Fault current, kA")).to_have_attribute("aria-invalid", "true")


def test_every_other_way_of_giving_a_part_carries_its_values_over(app):
    study = plant()
    tuned = {"topology": "single_tuned", "kvar": 200, "order": 4.7, "quality": 40, "rated_kv": 0.48}
    study["elements"].append({"type": "filter", "id": "fifth", "bus": "plant", **tuned})
    open_study(app, study)
    ways = {
        "utility": ["Fault current", "Ohms", "Fault level"],
        "transformer": ["Ohms", "Nameplate"],
        "fifth": ["Components", "Rating"],
    }
    for name, labels in ways.items():
        form = editor(app, name)
        for label in labels:
            button(form, label).click()
            expect(button(form, label)).to_have_attribute("aria-pressed", "true")
            assert_shows(app, study)
    field(form, "Tuning").select_option(label="Tuning frequency")
    expect(field(form, "Tuning frequency, Hz")).to_have_value("235")
    assert_shows(app, study)


def test_a_pasted_spectrum_replaces_the_rows(app):
    study = plant()
    fixed = {"type": "harmonic_source", "id": "furnace", "bus": "plant", "kw": 100, "dpf": 0.96}
    study["elements"].append(fixed | {"typical": "six_pulse_dc_choke"})
    open_study(app, study)
    form = editor(app, "furnace")
    button(form, "Own spectrum").click()
    button(form, "Paste a table").click()
    app.get_by_role("dialog").get_by_role("textbox").fill("Order\tShare\n5\t31,5\t\u221220\n7\t12\n")
    button(app, "Use 2 rows").click()
    button(form, "Add an order").click()
    field(form, "Magnitude, row 3").fill("2")
    assert element(saved(app), "furnace")["spectrum"]["harmonics"] == [[5, 31.5, -20], [7, 12, 0], [9, 2, 0]]


def test_scenarios_standard_and_project_reach_the_study(app):
    button(app, "Scenarios").click()
    button(app, "Add a scenario").click()
    field(app, "Name").fill("Weak grid")
    field(app, "Changed values: add a value").select_option(label="Fault level")
    field(app, "utility: Fault level").fill("60")
    field(app, "Switched off: add a part").select_option(label="motors")
    button(app, "Standard").click()
    expect(app.get_by_role("main")).not_to_contain_text("options compared")
    field(app, "Standard").select_option(label="Your own limits")
    field(app, "Voltage THD, %").fill("4")
    button(app, "Project").click()
    field(app, "Client").fill("Mill")
    assert saved(app) == plant(
        scenarios=[
            {"name": "Weak grid", "set": {"elements.utility.short_circuit_mva": 60}, "off": ["motors"]}
        ],
        assessment={"standard": "custom", "pcc": "supply", "thd_v_limit_pct": 4},
        project={"client": "Mill"},
    )


def test_every_kind_of_part_can_be_added_and_solves_as_it_comes(app):
    for kind in TYPES.values():
        add(app, "plant", kind.label)
        assert THD in indices(app), kind.label
    assert {item["type"] for item in saved(app)["elements"]} == set(TYPES)


def test_a_new_filter_is_fitted_to_its_bus(app):
    add(app, "supply", "Passive filter")
    added = element(saved(app), "filter")
    assert added["bus"] == "supply"
    assert added["rated_kv"] > 11
    assert {"kvar", "order", "rated_kv"} <= set(added["assumed"])


def test_the_diagram_gives_a_filter_in_ohms_by_its_rating(app):
    study = plant()
    ohms = {"topology": "single_tuned", "xc_ohm": 1, "xl_ohm": 0.04}
    study["elements"].append({"type": "filter", "id": "trap", "bus": "plant", **ohms})
    detuned = {"topology": "single_tuned", "kvar": 50, "detuning_pct": 7}
    study["elements"].append({"type": "filter", "id": "detuned", "bus": "plant", **detuned})
    open_study(app, study)
    go(app, "Plant")
    expect(diagram(app)).to_contain_text("7 %, 189 Hz")
    # By hand: 400² / (1 - 0.04) var, and √(1 / 0.04).
    expect(diagram(app)).to_contain_text(re.compile(r"167\skvar.*order\s5"))


def test_the_strip_of_figures_unfolds(app):
    strip = app.get_by_role("region", name="Main figures")
    last = strip.locator("[data-index]").last
    expect(last).to_be_hidden()
    button(strip, "All the figures").click()
    expect(last).to_be_visible()
    button(strip, "All the figures").click()


def test_our_values_are_marked_until_the_user_gives_their_own(app):
    add(app, "plant", "Linear load")
    marked = app.locator(".field.assumed")
    expect(marked).to_have_count(3)
    field(app, "Power, kW").fill("50")
    expect(marked).to_have_count(2)
    assert element(saved(app), "load")["assumed"] == ["dpf", "model"]


def test_parts_are_switched_renamed_and_removed_in_the_diagram(app):
    form = app.get_by_role("region", name="Editor")
    button(diagram(app), "Capacitor bank capacitors").click()
    button(form, "Switch off").click()
    without = plant()
    element(without, "capacitors")["in_service"] = False
    assert_shows(app, without)
    field(app, "capacitors in service").check()

    add(app, "plant", "Line reactor", "Into this bus's supply")
    assert element(saved(app), "transformer")["to"] == "bus2"
    button(form, "Remove").click()
    expect(button(diagram(app), "Bus bus2")).to_have_count(0)
    assert saved(app) == plant()

    button(diagram(app), "Bus supply").click()
    name = field(form, "Name")
    name.fill("plant")
    name.press("Enter")
    expect(form).to_contain_text("This name is taken.")
    name.fill("grid")
    name.press("Enter")
    expect(button(diagram(app), "Bus grid")).to_be_visible()
    assert saved(app)["assessment"]["pcc"] == "grid"


def test_a_plant_is_edited_by_keyboard_alone(app):
    def tab_to(target):
        for _ in range(60):
            app.keyboard.press("Tab")
            if target.evaluate("(element) => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {target}")

    tab_to(button(diagram(app), "Drive or rectifier drives"))
    for key in ("ArrowLeft", "Enter", "Enter"):
        app.keyboard.press(key)
    expect(app.get_by_role("region", name="Editor")).to_be_focused()
    tab_to(field(app, "Power, kW"))
    app.keyboard.type("650")
    study = plant()
    element(study, "motors")["kw"] = 650
    assert_shows(app, study)


def test_hostile_text_stays_text(app):
    hostile = "</script><img src=x onerror=alert(1)>"
    study = plant(title=hostile)
    element(study, "motors")["id"] = "<b>&m</b>"
    element(study, "drives")["id"] = "__proto__"
    open_study(app, study)
    expect(editor(app, "<b>&m</b>").get_by_role("heading").first).to_contain_text("<b>&m</b>")
    expect(app.get_by_role("heading", level=1)).to_contain_text(hostile)
    expect(app.locator("#app img, #app b")).to_have_count(0)
    assert_shows(app, study)
    with app.expect_download() as download:
        button(app, "Save the diagram as SVG").click()
    drawing = ElementTree.parse(Path(download.value.path()))
    assert "<b>&m</b>" in [text.text for text in drawing.iterfind(".//{*}text")]


def test_a_tie_and_a_second_feeder_join_existing_buses(app):
    add(app, "plant", "Bus tie")
    button(diagram(app), "Add a part at bus2").click()
    button(app, "To another bus").click()
    field(app, "The other bus").select_option(label="supply")
    expect(button(app.get_by_role("dialog"), "Bus tie")).to_have_count(0)
    button(app.get_by_role("dialog"), "Transformer").click()
    expect(button(diagram(app), "Transformer transformer2")).to_have_attribute("aria-pressed", "true")
    button(diagram(app), "Bus tie tie, closed").click()
    button(app, "Open").click()
    expect(button(diagram(app), "Bus tie tie, open")).to_be_visible()
    study = saved(app)
    assert (element(study, "transformer2")["from"], element(study, "transformer2")["to"]) == (
        "supply",
        "bus2",
    )
    assert element(study, "tie")["in_service"] is False
    assert_shows(app, study)


def test_a_cable_by_size_a_tap_load_flow_and_the_metered_parts_reach_the_study(app):
    add(app, "plant", "Cable or line")
    form = app.get_by_role("region", name="Editor")
    field(form, "Length, m").fill("200 ft")
    button(form, "AWG or kcmil").click()
    field(form, "Size").select_option(label="4/0 AWG")
    form.get_by_text("More settings").click()
    field(form, "Capacitance in").select_option(label="Capacitance, µF")
    field(form, "Capacitance, µF").fill("200 nF")
    editor(app, "transformer").get_by_text("More settings").click()
    field(form, "Tap, %").fill("-2.5")
    button(app, "Standard").click()
    field(app, "Load flow").check()
    app.locator(".card", has_text="Limits").get_by_text("More settings").first.click()
    app.get_by_label(re.compile("^Metered.*add a part")).select_option(label="utility")
    study = saved(app)
    assert element(study, "cable").items() >= {"length_m": 60.96, "size_awg": "4/0", "c_uf": 0.2}.items()
    assert (element(study, "transformer")["tap_pct"], study["load_flow"]) == (-2.5, True)
    assert study["assessment"]["pcc_elements"] == ["utility"]
    assert_shows(app, study)


def test_one_click_adds_each_usual_scenario_and_the_generator_changes_over(app):
    button(app, "Scenarios").click()
    for count, name in enumerate(("Light load", "Weak grid", "Standby generator")):
        button(app, name).click()
        expect(field(app, "Name").nth(count)).to_have_value(name)
    expect(app.locator("main")).not_to_contain_text(re.compile(r"[a-z]_[a-z]|elements\.|\{"))
    before = saved(app)
    assert before["scenarios"][2]["on"] == ["standby"]

    button(app, "Equipment").click()
    field(app, "Scenario in the diagram").select_option(label="Standby generator")
    expect(button(diagram(app), "Transformer transformer, switched off")).to_be_visible()
    assert "scenarios.2.elements.standby.current_rms_a" in indices(app)
    field(app, "Scenario in the diagram").select_option(label="As written")
    field(app, "standby in service").click()
    expect(field(app, "utility in service")).not_to_be_checked()
    on_generator = saved(app)
    assert on_generator["assessment"]["pcc"] == "plant"
    assert_shows(app, on_generator)
    field(app, "standby in service").click()
    expect(field(app, "utility in service")).to_be_checked()
    assert saved(app) == before


def test_a_series_parts_circuit_ends_at_a_bus(app):
    add(app, "plant", "Line reactor")
    expect(app.locator(".part-editor .schematic svg")).to_contain_text("busbus")


def test_a_term_opens_its_help(app):
    button(app, "THDv").press("Enter")
    expect(app.get_by_role("note")).to_contain_text("Total harmonic distortion")
    app.keyboard.press("Escape")
    expect(app.get_by_role("note")).to_have_count(0)
    expect(button(app, "THDv")).to_be_focused()


def test_an_implausible_value_is_questioned_at_its_field_and_corrected_in_one_click(app):
    study = plant()
    kvar = element(study, "capacitors")["kvar"]
    size = editor(app, "capacitors").locator(".field", has=field(app, "Nameplate, kvar"))
    size.get_by_role("textbox").fill(str(kvar / 1000))
    expect(size).to_contain_text("Mvar")
    button(size, f"Use {kvar} kvar").click()
    assert saved(app) == study
    expect(size.locator(".doubt")).to_have_count(0)
    expect(size).to_be_focused()


def test_an_implausible_value_in_a_scenario_is_questioned_in_its_row(app):
    open_study(app, plant(scenarios=[{"name": "More", "set": {"elements.capacitors.kvar": 0.6}}]))
    go(app, "Plant")
    button(app, "Scenarios (1)").click()
    button(app.locator(".rows-editor"), "Use 600 kvar").click()
    expect(field(app, "capacitors: Nameplate")).to_have_value("600")
