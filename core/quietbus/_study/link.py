"""A study in a URL's fragment: #q1.<base64url of CRC-32, big-endian, then raw DEFLATE of compact JSON>."""

import base64
import json
import re
import zlib

from .._errors import Finding, InputError
from .._fields.common import MAX_STUDY_BYTES
from .._fields.shapes import Json, Study
from .files import parsed, too_large
from .project import without_logo

MAIL_SAFE_CHARACTERS = 2000

_VERSION = 1
_FRAGMENT = re.compile(r"q(\d{1,6})(?:\.(.*))?", re.DOTALL | re.ASCII)
_ASK_AGAIN = "Copy the whole link again, or ask for the study as a file."


def fragment(study: Study) -> str:
    """The link of a checked study, from # on. It has all but the logo."""
    text = json.dumps(without_logo(study), ensure_ascii=False, separators=(",", ":")).encode()
    packed = zlib.crc32(text).to_bytes(4, "big") + zlib.compress(text, 9, wbits=-15)
    return f"#q{_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def is_link(text: str) -> bool:
    return text.lstrip(" <\"'").startswith(("#", "http://", "https://", "file://")) or bool(
        re.search(r"#q\d+\.", text)
    )


def _refused(problem: str, remedy: str = _ASK_AGAIN) -> InputError:
    return InputError(Finding("link", problem, remedy))


def opened(link: str) -> Json:
    """The study in a link or its fragment: migrated, but not yet checked."""
    if len(link) > 2 * MAX_STUDY_BYTES:
        raise too_large()
    # Mail wraps a long link, escapes it, quotes its lines, and puts brackets or a full stop around it.
    unescaped = re.sub(r"%([0-7][0-9A-Fa-f])", lambda code: chr(int(code[1], 16)), link)
    text = re.sub(r"[\s>]", "", unescaped.rpartition("#")[2]).rstrip(".,;)\"'=")
    match = _FRAGMENT.fullmatch(text)
    if not match:
        raise _refused("This link holds no study: it is cut short, damaged or not one of ours.")
    if int(match[1]) > _VERSION:
        raise _refused(
            "This link is from a newer version of Quietbus.", "Reload the site, or update Quietbus."
        )
    payload = match[2] or ""
    unpacker = zlib.decompressobj(wbits=-15)
    try:
        # One character alone is no byte: the link was cut, which unpacking will show.
        whole = payload[:-1] if len(payload) % 4 == 1 else payload
        packed = base64.b64decode(whole + "=" * (-len(whole) % 4), altchars="-_", validate=True)
        data = unpacker.decompress(packed[4:], MAX_STUDY_BYTES + 1)
    except (ValueError, zlib.error):
        raise _refused("This link is damaged.") from None
    if len(data) > MAX_STUDY_BYTES:
        raise too_large()
    if not unpacker.eof:
        raise _refused("This link is cut short or damaged, as mail does to long ones.")
    if int(match[1]) < 1 or unpacker.unused_data or zlib.crc32(data).to_bytes(4, "big") != packed[:4]:
        raise _refused("This link is damaged: its checksum does not match.")
    return parsed(data)
