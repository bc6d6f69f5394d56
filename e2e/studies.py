"""Studies and steps that the tests of the verdict, the charts and the report share."""

from e2e.editing import example


def filtered_plant():
    """A drive plant with three kinds of filter, tolerances, a standard and a weak-grid scenario."""
    study = example("drive-plant-bank")
    study["assessment"] = {"standard": "ieee519-2022", "pcc": "pcc"}
    branches = {
        "filter1": {"topology": "single_tuned", "kvar": 200, "order": 4.7, "quality": 40},
        "filter2": {"topology": "double_tuned", "kvar": 120, "order": 6.7, "order2": 10.6, "quality": 20},
        "filter3": {"topology": "c_type", "kvar": 100, "order": 12, "quality": 2},
    }
    study["elements"] += [
        {"type": "filter", "id": name, "bus": "lv", **given} for name, given in branches.items()
    ]
    return study


def divider(source_id="grid", bus="main"):
    """Simple enough to solve by hand: 100 A of 5th and 20 A of 7th into a supply of j0.02 Ω per order."""
    return {
        "format": "quietbus-study",
        "version": 1,
        "frequency_hz": 50,
        "buses": [{"id": bus, "kv": 0.4}],
        "elements": [
            {"type": "source", "id": source_id, "bus": bus, "r_ohm": 1e-6, "x_ohm": 0.02},
            {
                "type": "harmonic_source",
                "id": "drive",
                "bus": bus,
                "spectrum": {"unit": "A", "harmonics": [[5, 100, 0], [7, 20, 0]]},
            },
        ],
        "assessment": {"standard": "ieee519-2022", "pcc": bus, "demand_current_a": 1000},
    }


def rows(table):
    """The text of each body cell."""
    return table.locator("tbody tr").evaluate_all(
        "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()))"
    )
