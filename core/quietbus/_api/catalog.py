"""What the build writes into the page, so that it has a form and first results before Python has started."""

from .. import _examples
from .._circuit.library import LIBRARY
from .._elements import TYPES, Series
from .._equipment.banks import STOCK_DETUNINGS_PCT
from .._fields.shapes import exported
from .._indices.table import described
from .._study.fields import STUDY
from .._study.order_fields import MOST_STEPS
from .._study.start import REGIONS, SECTIONS, START
from .._verdict.notes import MODEL_LIMITS
from .study import view

__all__: list[str] = []

OPENING_EXAMPLE = "resonant-bank"

_TYPE_KEYS = ("type", "label", "role", "is_remedy", "is_bank", "is_nonlinear", "symbol", "has_star_point")


def generated() -> dict[str, object]:
    """The contents of web/src/generated, by file name."""
    catalog = {
        "study": [exported(part) for part in STUDY],
        "start": [exported(part) for part in START],
        "quick_start": {
            "regions": [{"value": name, **vars(region)} for name, region in REGIONS.items()],
            "sections": [
                {"label": label, "parts": [exported(part) for part in parts]}
                for label, parts in SECTIONS.items()
            ],
        },
        "types": [
            {
                **{key: getattr(kind, key) for key in _TYPE_KEYS},
                "changes_voltage": issubclass(kind, Series) and kind.changes_voltage,
                "variants": [{"when": when, "symbol": symbol} for when, symbol in kind.variants],
                "presets": [{"label": label, "values": values} for label, values in kind.presets.items()],
            }
            for kind in TYPES.values()
        ],
        "finder": {"detunings_pct": STOCK_DETUNINGS_PCT, "most_steps": MOST_STEPS},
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
