"""A study as the text of a file."""

import json
from typing import Any

from .._errors import Finding, InputError, shown
from .._fields.common import MAX_STUDY_BYTES
from .._fields.shapes import Json
from .._text import unicode_encoding
from .migrate import migrated, too_deep

_LINE = 100


def too_large() -> InputError:
    remedy = "Check that it is a study, and not a measurement."
    return InputError(
        Finding("study", f"It is larger than the limit of {MAX_STUDY_BYTES // 10**6} MB.", remedy)
    )


def _object(pairs: list[tuple[str, Any]]) -> Json:
    """JSON lets the last of two equal keys win, which would hide an edit."""
    found: Json = {}
    for key, value in pairs:
        if key in found:
            raise InputError(
                Finding(
                    shown(key), "This key is given twice in one object.", "Keep one of them.", shown(value)
                )
            )
        found[key] = value
    return found


def _finite(text: str) -> float | str:
    """NaN and Infinity are kept as text, so that the checker refuses them by their field's name."""
    number = float(text)
    return number if number - number == 0 else text


def parsed(data: bytes) -> Json:
    """The study in a file's bytes: migrated, but not yet checked."""
    if len(data) > MAX_STUDY_BYTES:
        raise too_large()
    try:
        text = data.decode(unicode_encoding(data) or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            Finding(f"study, line {line}", "This is not UTF-8 or UTF-16 text.", "Save the study as UTF-8.")
        ) from None
    if not text.strip():
        raise InputError(Finding("study", "The file is empty.", "Choose a study that was saved as JSON."))
    try:
        return migrated(
            json.loads(
                text.rstrip("\x1a\0"), object_pairs_hook=_object, parse_constant=_finite, parse_float=_finite
            )
        )
    except json.JSONDecodeError as error:
        near = shown(
            text[max(0, error.pos - 20) : error.pos + 20].replace("\n", " ").replace("\r", "").strip()
        )
        remedy = "Look for a missing or extra comma, quote or bracket, or a decimal comma, just before it."
        raise InputError(
            Finding(
                f"study, line {error.lineno}, column {error.colno}",
                f"This is not valid JSON ({error.msg}).",
                remedy,
                near,
            )
        ) from None
    except RecursionError:
        raise too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise InputError(Finding("study", "A number has thousands of digits.", "Shorten it.")) from None


def as_text(value: Any, indent: str = "") -> str:
    """JSON for people: what fits on a line, such as a spectrum's row, stays on one."""
    flat = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if len(indent) + len(flat) <= _LINE or not isinstance(value, dict | list):
        return flat
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [
            f"{inner}{json.dumps(key, ensure_ascii=False)}: {as_text(item, inner)}"
            for key, item in value.items()
        ]
    else:
        lines = [inner + as_text(item, inner) for item in value]
    return f"{flat[0]}\n" + ",\n".join(lines) + f"\n{indent}{flat[-1]}"
