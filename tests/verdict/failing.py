"""The studies on which the first release gave a wrong verdict."""

from pathlib import Path

import quietbus

STUDIES = Path(__file__).parents[1] / "failing/studies"


def failing(name, changes=None):
    return quietbus.edit(quietbus.load(STUDIES / f"{name}.json"), changes or {})


def warnings(results):
    return " ".join(note["text"] for note in results["notes"] if note["level"] == "warning")
