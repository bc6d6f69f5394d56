"""The Verdict step: it shows all of the core's results, and only as what they are."""

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, indices, open_study, settle
from e2e.editing import example, go, unfold
from e2e.studies import divider, filtered_plant, rows
from quietbus._api.study import checked_study, view
from quietbus._indices.plant import Plant
from quietbus._indices.table import scalar_paths
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from tests.plants import random_plant
from tests.verdict.failing import failing


def at(results, path):
    for key in path.split("."):
        results = results[int(key)] if isinstance(results, list) else results[key]
    return results


def assert_shows_only(shown, results):
    for path, value in shown.items():
        native = at(results, path)
        assert value == (None if native is None else pytest.approx(native, rel=1e-6, abs=1e-9)), path


@pytest.mark.parametrize(
    "study",
    [filtered_plant(), example("two-substations"), random_plant(3, buses=8, active=True, standard="en50160")],
    ids=["filters", "substations", "random"],
)
def test_every_index_is_on_the_page_with_the_native_cores_value(shared_app, study):
    open_study(shared_app, study)
    shown = indices(shared_app)
    every = scalar_paths(Plant(Solution(Network(checked_study(study)))))
    assert set(every) - set(shown) == set()
    assert_shows_only(shown, view(study)["results"])


def test_a_scenario_is_named_as_the_worst_and_keeps_its_own_paths(shared_app):
    page, study = shared_app, filtered_plant()
    open_study(page, study)
    unfold(page, "Operating states")
    unfold(page, "Impedance scans")
    scenarios = page.get_by_role("region", name="Scenarios")
    expect(scenarios.get_by_role("row").filter(has_text="worst case")).to_contain_text("Weak grid")

    scenarios.get_by_role("button", name="Weak grid").click()
    page.get_by_label("Bus shown").select_option(label="lv, 0.4 kV")
    settle(page)
    expect(page.get_by_role("heading", name="Details: Weak grid")).to_be_visible()
    expect(page.locator(".details").get_by_role("figure", name="Impedance seen at lv")).to_be_visible()
    shown = indices(page)
    assert "scenarios.0.elements.transformer.f_hl" in shown
    assert_shows_only(shown, view(study)["results"])


def test_the_compliance_table_has_each_value_limit_and_margin(shared_app):
    """By hand: Isc/IL = 231 V / 0.02 Ω / 1000 A = 11.5, so IEEE 519 allows 4 % an order and 5 % TDD."""
    open_study(shared_app, divider())
    unfold(shared_app, "IEEE 519")
    assert rows(shared_app.get_by_role("region", name="Current, % of the demand current")) == [
        ["TDD", "10.20", "5.00", "−5.20", "Fails"],
        ["5", "10.00", "4.00", "−6.00", "Fails"],
        ["7", "2.00", "4.00", "2.00", "Passes"],
    ]


def test_an_index_shows_its_equation_and_source(shared_app):
    open_study(shared_app, filtered_plant())
    unfold(shared_app, "Equipment")
    shared_app.get_by_role("button", name="Harmonic loss factor F_HL").first.click()
    dialog = shared_app.get_by_role("dialog")
    expect(dialog).to_contain_text("Σ I_h² h²/Σ I_h²")
    expect(dialog).to_contain_text("IEEE C57.110")
    shared_app.keyboard.press("Escape")


def test_a_published_example_with_an_open_table_is_accessible(shared_app):
    open_study(shared_app, example("balci-sakar-1-fhl"))
    expect(shared_app.get_by_role("region", name="Objectives side by side")).to_be_visible()
    shared_app.get_by_role("button", name="Table").first.click()
    assert axe_violations(shared_app) == []


def test_a_laptops_first_screen_has_the_worst_state_its_pictures_and_the_next_action(shared_app):
    page = shared_app
    page.set_viewport_size({"width": 1366, "height": 768})
    open_study(page, failing("stepped-bank"))
    go(page, "Verdict")
    spectrum = page.get_by_role("figure", name="Current spectrum at pcc")
    expect(spectrum).to_contain_text("Over its limit")
    expect(page.locator(".key-figure.over-limit")).to_contain_text("11th harmonic current")
    steps = page.get_by_role("figure", name="Limits used, by steps and load")
    for shown in (spectrum, steps, page.get_by_role("button", name="Find a remedy")):
        expect(shown).to_be_in_viewport(ratio=1)
    assert axe_violations(page) == []
    # Only the study as written has indices.
    assert_shows_only(indices(page), view(failing("stepped-bank"))["results"])

    page.get_by_label("State shown").select_option(label="As written")
    expect(spectrum).not_to_contain_text("Over its limit")


def test_the_bar_is_never_green_on_the_way_to_a_failure_or_a_doubt(shared_app):
    page = shared_app
    open_study(page, failing("split-drives"))
    page.evaluate(
        """() => {
            window.tones = [];
            const note = () => tones.push(document.querySelector(".verdict-bar")?.className ?? "");
            new MutationObserver(note).observe(document.body, { attributes: true, subtree: true });
        }"""
    )
    bar = page.get_by_role("region", name="The answer")
    for name, words in (("stepped-bank", "3 of 5 steps"), ("load-model-decides", "hangs on the load model")):
        open_study(page, failing(name))
        expect(bar).to_contain_text(words)
    tones = " ".join(page.evaluate("tones"))
    assert ("fails" in tones, "warning" in tones, "passes" in tones) == (True, True, False)


def test_a_mistyped_value_is_corrected_in_one_click(shared_app):
    open_study(shared_app, failing("slip-bank-in-mvar"))
    go(shared_app, "Verdict")
    shared_app.get_by_role("button", name="Use 500 kvar").click()
    expect(shared_app.get_by_role("region", name="The answer")).to_contain_text("resonates at order 7.6")


def test_scans_between_buses_and_in_the_zero_sequence(shared_app):
    page = shared_app
    open_study(page, failing("twelve-pulse-tail"))
    go(page, "Verdict")
    unfold(page, "Impedance scans")
    expect(page.get_by_role("figure", name="from lv to pcc, positive")).to_contain_text("23.6")
    page.get_by_label("Bus of the voltage").select_option(label="lv")
    page.get_by_label("Sequence", exact=True).select_option(label="Zero (triplens)")
    expect(page.get_by_role("figure", name="Impedance at lv, zero sequence")).to_be_visible()
