"""The one-line diagram, read back from its geometry as a draughtsman would read it."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from e2e.driver import indices, open_study
from e2e.editing import assert_shows, button, go
from tests.meshed_plants import double_ended, long_busbar, ring_main, tangle

# Each part's name, its lettering's boxes, its bar, and its wires as straight runs, in the drawing's units.
READ = """(svg) => [...svg.querySelectorAll(".part")].map((part) => {
    const { e: x, f: y } = part.transform.baseVal[0].matrix;
    const runs = [];
    let [atX, atY] = [x, y];
    const path = part.querySelector(".bar, .wire").getAttribute("d");
    for (const [, move, a, b] of path.matchAll(/([MHV])(-?[\\d.]+) ?(-?[\\d.]+)?/g)) {
        const to = move === "M" ? [x + +a, y + +b] : move === "H" ? [x + +a, atY] : [atX, y + +a];
        if (move !== "M") runs.push([atX, atY, ...to]);
        [atX, atY] = to;
    }
    const texts = [...part.querySelectorAll("text:not(.pcc)")].map((text) => {
        const box = text.getBBox();
        return [x + box.x, y + box.y + 2, x + box.x + box.width, y + box.y + box.height - 2];
    });
    const name = [...part.querySelectorAll(".name")].map((line) => line.textContent).join("");
    return { name, isBus: part.querySelector(".bar") !== null, runs, texts };
})"""
PLANTS = {
    "double-ended": double_ended(),
    "ring main": ring_main(),
    "even ring": ring_main(5),
    "long busbar": long_busbar(),
    **{f"tangle {seed}": tangle(seed, 8 + 3 * seed, 3 + 2 * seed) for seed in range(5)},
}


def diagram(page):
    return page.get_by_role("group", name="One-line diagram")


def show(page, study):
    open_study(page, study)
    go(page, "Plant")


def shared(one, other):
    """How far two boxes or runs overlap across and down. Negative where they are apart."""
    return tuple(
        min(max(one[k], one[k + 2]), max(other[k], other[k + 2]))
        - max(min(one[k], one[k + 2]), min(other[k], other[k + 2]))
        for k in (0, 1)
    )


def assert_true_to(study, parts):
    bars = {part["name"]: part["runs"] for part in parts if part["isBus"]}
    wires = {part["name"]: part["runs"] for part in parts if not part["isBus"]}
    assert {name: len(runs) for name, runs in bars.items()} == {bus["id"]: 1 for bus in study["buses"]}
    for element in study["elements"]:
        runs = wires[element["id"]]
        touched = {bus for bus, (bar,) in bars.items() if any(min(shared(bar, run)) >= 0 for run in runs)}
        assert touched == {element[key] for key in ("bus", "from", "to") if key in element}, element["id"]
    for one, other in combinations(parts, 2):
        names = one["name"], other["name"]
        for a, b in ((a, b) for a in one["runs"] for b in other["runs"]):
            assert min(shared(a, b)) < 0 or max(shared(a, b)) == 0, f"{names} run along each other"
        for text, rest in ((one["texts"], other["texts"] + other["runs"]), (other["texts"], one["runs"])):
            assert not any(min(shared(a, b)) >= 0 for a in text for b in rest), f"{names} overprint"


@pytest.mark.parametrize("name", PLANTS)
def test_each_bus_is_one_bar_and_each_part_touches_its_own_buses_and_nothing_else(shared_app, name):
    show(shared_app, PLANTS[name])
    assert_true_to(PLANTS[name], diagram(shared_app).evaluate(READ))


def test_a_double_ended_substation_has_its_boards_side_by_side_and_its_results(shared_app):
    show(shared_app, double_ended())
    runs = {part["name"]: part["runs"] for part in diagram(shared_app).evaluate(READ)}
    assert {run[1] for name in ("board A", "LV tie", "board B") for run in runs[name]} == {
        runs["board A"][0][1]
    }
    expect(button(diagram(shared_app), "Bus tie MV tie, open")).to_be_visible()
    wanted = {"buses.board B.thd_v_pct", "buses.board B.v1_pct", "elements.LV tie.current_rms_a"}
    assert wanted <= indices(shared_app).keys()
    assert_shows(shared_app, double_ended())


def test_each_connection_of_a_bank_or_a_winding_has_its_own_symbol(shared_app):
    study = long_busbar(2)
    bank = {"type": "capacitor", "bus": "mcc", "kvar": 10}
    study["elements"] += [{**bank, "id": way, "connection": way} for way in ("delta", "wye", "grounded_wye")]
    study["elements"].append({**bank, "id": "default"})
    for group in ("Dy11", "Yd11", "Yzn11"):
        study["elements"].append({**study["elements"][1], "id": group, "vector_group": group})
    show(shared_app, study)
    symbols = dict(
        diagram(shared_app)
        .locator(".part:has(.symbol-path)")
        .evaluate_all(
            """(all) => all.map((part) => [
                part.querySelector(".name").textContent, part.querySelector(".symbol-path").getAttribute("d"),
            ])"""
        )
    )
    assert symbols["default"] == symbols["grounded_wye"]
    assert (
        len({symbols[name] for name in ("delta", "wye", "grounded_wye", "T1", "Dy11", "Yd11", "Yzn11")}) == 7
    )


def test_on_a_phone_a_large_plant_scrolls_in_its_frame_and_can_be_fitted(shared_app):
    shared_app.set_viewport_size({"width": 390, "height": 844})
    show(shared_app, tangle(1, buses=200, loops=10))
    button(shared_app.locator(".part-list"), "m9").click()
    frame = shared_app.locator(".one-line").bounding_box()
    chosen = diagram(shared_app).locator("[aria-pressed=true]").bounding_box()
    page_width = shared_app.evaluate("document.documentElement.scrollWidth")
    button(shared_app, "Fit").click()
    fitted = diagram(shared_app).bounding_box()
    button(shared_app, "Reset").click()
    shared_app.set_viewport_size({"width": 1440, "height": 900})
    assert frame["x"] <= chosen["x"] < chosen["x"] + chosen["width"] <= frame["x"] + frame["width"]
    assert page_width <= 390
    assert fitted["width"] <= frame["width"]


@pytest.mark.parametrize("study", [long_busbar(), tangle(2, buses=30)], ids=["wide", "many buses"])
def test_on_paper_a_large_plant_takes_several_sheets_with_each_name_whole_and_legible(shared_app, study):
    open_study(shared_app, study)
    go(shared_app, "Report")
    sheets = shared_app.locator("#app").get_by_role("img", name="One-line diagram")
    expect(sheets.nth(1)).to_be_visible()
    names = sheets.evaluate_all(
        """(all) => all.flatMap((svg) => [...svg.querySelectorAll("text")].filter((name) => {
            const [box, sheet] = [name.getBoundingClientRect(), svg.getBoundingClientRect()];
            const isInside = box.top >= sheet.top && box.bottom <= sheet.bottom
                && box.left >= sheet.left && box.right <= sheet.right;
            return name.getAttribute("font-weight") === "600" && isInside && box.height >= 9;
        }).map((name) => name.textContent))"""
    )
    assert sorted(names) == sorted(part["id"] for part in study["buses"] + study["elements"])
    text = "".join(sheets.all_text_contents())
    assert text.count("to b") == text.count("from ")
