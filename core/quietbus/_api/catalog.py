"""What the build writes into the page, so that it has a form and first results before Python has started."""

from .. import _examples
from .._circuit.library import LIBRARY
from .._fields.shapes import exported
from .._indices.table import described
from .._study.element_fields import SERIES_TYPES
from .._study.fields import STUDY
from .._study.start import START
from .._verdict.notes import MODEL_LIMITS
from .study import view

__all__: list[str] = []

OPENING_EXAMPLE = "resonant-bank"


def generated() -> dict[str, object]:
    """The contents of web/src/generated, by file name."""
    catalog = {
        "study": [exported(part) for part in STUDY],
        "start": [exported(part) for part in START],
        "series_types": sorted(SERIES_TYPES),
        "indices": described(),
        "examples": [
            {"name": name, "label": label, "group": group["group"], "study": _examples.example(name)}
            for group in _examples.groups()
            for plant in group["plants"]
            for name, label in plant.items()
        ],
        "library": {
            name: {
                "label": typical.label,
                "source": typical.source,
                "unconfirmed": typical.unconfirmed,
                "harmonics": [list(row) for row in typical.magnitudes_pct.items()],
            }
            for name, typical in LIBRARY.items()
        },
        "model_limits": list(MODEL_LIMITS),
    }
    return {"catalog": catalog, "opening": view(_examples.example(OPENING_EXAMPLE))}
