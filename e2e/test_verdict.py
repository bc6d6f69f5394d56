"""The Verdict step: it shows all of the core's results, and only as what they are."""

import pytest
from playwright.sync_api import expect

from e2e.driver import axe_violations, indices, open_study, settle
from e2e.editing import example, go
from e2e.studies import divider, filtered_plant, rows
from quietbus._api.study import checked_study, view
from quietbus._indices.plant import Plant
from quietbus._indices.table import scalar_paths
from quietbus._network.network import Network
from quietbus._network.solution import Solution
from tests.plants import random_plant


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
    scenarios = page.get_by_role("region", name="Scenarios")
    expect(scenarios.get_by_role("row").filter(has_text="worst case")).to_contain_text("Weak grid")

    scenarios.get_by_role("button", name="Weak grid").click()
    page.get_by_label("Bus shown").select_option(label="lv, 0.4 kV")
    settle(page)
    expect(page.get_by_role("heading", name="Main figures: Weak grid")).to_be_visible()
    expect(page.get_by_role("figure", name="Impedance seen at lv")).to_be_visible()
    shown = indices(page)
    assert "scenarios.0.elements.transformer.f_hl" in shown
    assert_shows_only(shown, view(study)["results"])


def test_the_compliance_table_has_each_value_limit_and_margin(shared_app):
    """By hand: Isc/IL = 231 V / 0.02 Ω / 1000 A = 11.5, so IEEE 519 allows 4 % an order and 5 % TDD."""
    open_study(shared_app, divider())
    assert rows(shared_app.get_by_role("region", name="Current, % of the demand current")) == [
        ["TDD", "10.20", "5.00", "−5.20", "Fails"],
        ["5", "10.00", "4.00", "−6.00", "Fails"],
        ["7", "2.00", "4.00", "2.00", "Passes"],
    ]


def test_an_index_shows_its_equation_and_source(shared_app):
    open_study(shared_app, filtered_plant())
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


def test_the_first_screen_has_charts_and_leads_to_the_case_that_fails(shared_app):
    shared_app.set_viewport_size({"width": 1440, "height": 900})
    shared_app.get_by_label("Examples").select_option(label="Two substations and a generator")
    settle(shared_app)
    go(shared_app, "Verdict")
    spectrum = shared_app.get_by_role("figure", name="Current spectrum at supply")
    expect(spectrum).to_be_in_viewport(ratio=1)
    expect(spectrum).not_to_contain_text("Over its limit")
    shared_app.get_by_role("button", name="Show the worst case").click()
    expect(spectrum).to_contain_text("Over its limit")
