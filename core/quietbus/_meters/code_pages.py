"""The code page of text that is not Unicode, from the words and letters that each would spell."""

import codecs
import re

from quietbus._meters.words import known_words, unit_of

#: How much of a file is looked at.
HEAD_BYTES = 1 << 18
_LATIN = ("cp1252", "cp1250", "cp1254")
_RUSSIAN = "оеаинтсрвлкмдпуяфз"
_CHINESE = (
    "电電流压壓相线線路母变變主侧側高低中零序保护護测測量开開关關"
    "号段进進出站容器谐諧波次时時间間率频頻功有无無差动動一二三"
)
#: The commonest letters of each script in the names of a power system's channels.
_COMMON = {"cp1251": _RUSSIAN, "gb18030": _CHINESE, "cp866": _RUSSIAN, "koi8-r": _RUSSIAN, "big5": _CHINESE}


def likely_encoding(head: bytes) -> str:
    """UTF-8 if the start of a file is that, or else the code page in which it reads best."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head, final=len(head) < HEAD_BYTES)
    except UnicodeDecodeError:
        words = sorted({word for word in re.findall(rb"[@-~\x80-\xff]+", head) if not word.isascii()})
        sample = b" ".join(words[:100])
        return max((*_LATIN, *_COMMON), key=lambda page: _fitness(sample, page))
    return "utf-8"


def _fitness(sample: bytes, page: str) -> float:
    text = sample.decode(page, "replace")
    foreign = [c for c in text if not c.isascii()]
    known = known_words(text) + sum(unit_of(word) is not None for word in set(text.split()))
    if page in _LATIN:
        # Accented letters stand among plain ones; a run of them is another script.
        return known + 0.6 - len("".join(re.findall(r"[^\x00-\x7f]{3,}", text))) / max(len(foreign), 1)
    if _COMMON[page] is _CHINESE:
        # The character sets list their everyday characters first.
        everyday = sum(_is_everyday(c, page) for c in foreign) * 0.5 + sum(c in _CHINESE for c in foreign)
        is_words = len(re.findall(rb"[\x80-\xff]{2}", sample)) * 2 >= len(foreign)
        return known + everyday * is_words / max(len(foreign), 1) - 2 * ("\ufffd" in text)
    common = sum(c.lower() in _RUSSIAN for c in foreign) / max(len(foreign), 1)
    is_mixed = re.search(r"[а-я][А-Я]{2}|[a-z][а-я][a-z]|[a-z]{2}[а-я]", text) is not None
    return known + common * (0.3 if is_mixed else 1)


def _is_everyday(character: str, page: str) -> bool:
    first, last = (0xB0, 0xD7) if page == "gb18030" else (0xA4, 0xC6)
    code = character.encode(page, "replace")
    return len(code) == 2 and first <= code[0] <= last and (page == "big5" or code[1] > 0xA0)
