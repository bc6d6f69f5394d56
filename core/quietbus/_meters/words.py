"""What a column's heading says: its role, quantity, unit, phase and statistic.

Headings are compared without case or accents. A word ending in * matches any word it begins.
The languages are English, German, Spanish, Portuguese, French and Turkish, with the commonest
words of Italian, Dutch, Polish, Czech, Slovak, Russian and Chinese.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from quietbus._meters.model import QUANTITY_OF

#: Stands where a heading's harmonic order was.
ORDER_MARK = "§"
_LONGEST_HEADING = 200


def _words(words: str) -> re.Pattern[str]:
    either = "|".join(word.replace("*", r"[^\W\d]*") for word in words.split())
    return re.compile(rf"(?<![^\W\d])(?:{either})(?![^\W\d])")


HARMONIC = _words(
    "h hd harm* armon* oberschwing* oberwell* order* ordnung* orden ordem ordre ordine rang rango "
    "derece* mertebe* rzad rad гармон* *谐波* *諧波*"
)
FUNDAMENTAL = _words("fund* fond* fnd grundschwing* grundwell* temel")
_QUANTITIES = {
    "current": _words(
        "current* curr amp amps ampere* amper *strom* corriente* corrente* courant* intensi* akim* "
        "stroom prad* prud* proud* ток* струм* *电流* *電流*"
    ),
    "voltage": _words(
        "volt* *spannung* tension* tensao tensoes gerilim* spanning napiec* napat* napet* "
        "напряж* напруг* *电压* *電壓*"
    ),
}
# The first role that matches holds.
_ROLES = {
    "limit": _words("limit limits limite* *grenzwert* grenze sinir* allowed permitted margin"),
    "other": _words(
        "interharm* interarm* zwischenharm* medziharm* meziharm* araharm* watt* *leistung* "
        "potencia* puissance* guc* vykon* kw kva kvar var pf dpf cos cosphi crest flicker pst plt "
        "unbal* unsym* tdd tid reduction attenuation"
    ),
    "thd": _words("thd tdh dht dtt thb klirr*"),
    "angle": _words(
        "angle* ang angul* angol* *winkel* phasenlage aci acisi phi φ uhol uhel kat "
        "dephas* desfas* defas* угол"
    ),
    "frequency": _words("freq* frec* frek* czestot* частот*"),
    "time": _words(
        "time* date* datum* *zeit* fecha* hora hour tiempo tempo temps heure horodat* tarih* saat zaman* "
        "cas czas tijd second* elapsed врем* дата *时间* *時間*"
    ),
    "fundamental": FUNDAMENTAL,
}
_POWER = _words("power")
#: These may also be part of a site's name, in front of a harmonic's heading.
_SELDOM_HARMONICS = _words("energ* temp temperat* flag* status factor* faktor*")
_MAGNITUDE = _words(
    "mag magn* ampl* rms value* val valor* valeur* *wert* betrag modul* level pegel nivel niveau genlik* "
    "deger* buyukluk* eff efica* effic* content anteil taux distor* oran*"
)
_PERCENT = _words("pct ihd dhi hdf hru hri hrua hrub hruc percent* prozent* porcent* pourcent* yuzde*")
_PHASE = _words("phase* fase* faz* ph фаз*")
#: "Phase" means the angle unless a phase's name or a quantity goes with it.
_PHASE_ANGLE = re.compile(
    rf"(?<!\b[abcrst][ -])\b(phase|fase|faz|ph)\b[\s.()\[\]{ORDER_MARK}]*(shift|avg|min|max)?\W*$"
)
_STATISTICS = {
    "avg": _words(
        "avg ave average mean mittel* mw med media medio prom* moy* ort ortalama priem* prum* sred*"
    ),
    "max": _words("max maxim* maks*"),
    "min": _words("min minim*"),
}

# Each unit as written, with the unit it is turned into and the factor.
_UNITS: dict[str, tuple[str, float]] = {
    **dict.fromkeys(["a", "amp", "amps", "ampere", "amperes", "amper", "amperios", "а", "安"], ("A", 1.0)),
    **dict.fromkeys(["v", "volt", "volts", "voltios", "в", "伏"], ("V", 1.0)),
    **dict.fromkeys(["°", "deg", "degree", "degrees", "grad", "grados", "graus", "degres"], ("deg", 1.0)),
    **dict.fromkeys(["rad", "radian", "radians"], ("deg", 180 / math.pi)),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "sek", "seg", "sn"], ("s", 1.0)),
    **dict.fromkeys(["w", "kw", "va", "kva", "var", "kvar", "wh", "kwh", "°c", "ohm"], ("other", 1.0)),
    **dict.fromkeys(["db", "dbv", "dbu", "dba", "dbm", "dbc", "dbuv", "dbua"], ("other", 1.0)),
    **dict.fromkeys(["ka", "ка", "千安"], ("A", 1e3)),
    **dict.fromkeys(["kv", "кв", "千伏"], ("V", 1e3)),
    "ma": ("A", 1e-3),
    "mv": ("V", 1e-3),
    "%": ("%", 1.0),
    "pu": ("%", 100.0),
    "hz": ("Hz", 1.0),
    "khz": ("Hz", 1e3),
    "ms": ("s", 1e-3),
    "us": ("s", 1e-6),
    "μs": ("s", 1e-6),
    "ns": ("s", 1e-9),
}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_PEAK = _words("peak pk apk vpk scheitel* pico crete tepe")
_OF_RMS = re.compile(r"%\s*(of\s*)?(r|rms)\b|thd\W?r\b")
_OF_RATED = re.compile(r"%\W*((of|de|von|du) )?(il\b(?! ?\d)|(max\w* )?(demand|rated|nom|nenn))")
#: A percentile or a part load is not a unit.
_SHARE = re.compile(r"\b9[59] ?%|\b\d{2,3} ?% ?(?=load|speed|last|carga|charge|yuk)")
#: A column that bears only a standard's name holds its limits.
_STANDARD = re.compile(r"ieee[ -]?(std\.? )?519|en ?50160")
#: A simulator's name for a node's voltage or a part's current: V(a), I(V1).
_PROBE = re.compile(r"([uvi])\(([\w ,:]+)\)")
_VARIABLE = re.compile(
    r"(?:([uvi])\([\w .,:]{3,}\)|.*\w\w[.:/]([uvi]|current|voltage)(?:\[\d\])?)(?: ?[(\[][^()\[\]]*[)\]])?"
)
_ORDINAL_WORDS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_TENS = {"twent": 20, "thirt": 30, "fort": 40, "fift": 50}
_ORDINALS = {
    **{word: order for order, word in enumerate(_ORDINAL_WORDS.split(), 1)},
    **{f"{ten}ieth": order for ten, order in _TENS.items()},
    **{
        f"{ten}y{word}": tens + order
        for ten, tens in _TENS.items()
        for order, word in enumerate(_ORDINAL_WORDS.split()[:9], 1)
    },
}
_ORDINAL = re.compile(
    r"(?i)\b((?:(?:twent|thirt|fort|fift)y[- ]?)?[a-z]{2,10}(?:st|nd|rd|th))(?=[ _]*(?:$|[(\[%]|harm|order))"
)
_SYMBOL = re.compile(r"([uvia])?(l?[123]l?[123]|l?[1-4]n?|ab|bc|ca|[abc]n?|[rst]|n|ng|npe)?(h|harm)?")
_PHASE_NUMBERS = str.maketrans("abcrst4", "123123n", "l")
_FOLDED = str.maketrans({"ı": "i", "º": "°", "˚": "°", "ł": "l", "_": " "})


def fold(text: str) -> str:
    """Text without case, accents or underscores."""
    text = text[:_LONGEST_HEADING]
    if text.isascii():
        return text.lower().replace("_", " ")
    parts = unicodedata.normalize("NFKD", text.lower().translate(_FOLDED))
    return "".join(c for c in parts if not unicodedata.combining(c))


def with_numerals(text: str) -> str:
    """Turns "Fifth (250 Hz)" into "5th (250 Hz)". "Fifth floor" stays as it is."""

    def numeral(match: re.Match[str]) -> str:
        order = _ORDINALS.get(re.sub("[- ]", "", match[1].lower()))
        return match[0] if order is None else f"{order}th"

    return _ORDINAL.sub(numeral, text)


def known_words(text: str) -> int:
    """How many words of the text are in the vocabulary."""
    patterns = [HARMONIC, _MAGNITUDE, _PHASE, *_QUANTITIES.values(), *_ROLES.values()]
    return sum(any(pattern.search(fold(word)) for pattern in patterns) for word in set(text.split()))


def unit_of(text: str) -> tuple[str, float] | None:
    """The unit that the text is, with the factor to A, V, %, deg, Hz or s."""
    text = fold(text).replace(".", "").strip(" ()[]")
    if text.startswith("%"):
        return _UNITS["%"]
    return _UNITS.get(re.sub(r"(?<=[av])[ ,]*(rms|eff|ac|peak|pk|prim?|sec)$", "", text))


@dataclass(frozen=True)
class Label:
    """The meaning of a heading. Whatever it does not say is None."""

    role: str | None = None
    quantity: str | None = None
    unit: str | None = None
    scale: float = 1.0
    phase: str | None = None
    statistic: str | None = None
    peak: bool = False
    of_rms: bool = False
    #: Percentages are of a rated or demand value.
    of_rated: bool = False


def labels(headings: Sequence[str]) -> list[Label]:
    """The label of each heading. A lone "A" is a phase where another heading has a lone "B"."""
    lettered = any(re.search(r"(?<![^\W_])b(?![^\W_])", heading, re.IGNORECASE) for heading in headings)
    return [label(heading, lettered) for heading in headings]


def label(heading: str, lettered: bool = False) -> Label:
    whole = fold(re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", heading[:_LONGEST_HEADING]))
    whole = re.sub(r"([abcn])相", r" phase \1 ", re.sub(r"\b([uiv])(?=angle|magn|mag\d)", r"\1 ", whole))
    unit, text = _stated_unit(_SHARE.sub(" ", _spelled_probe(whole)), lettered)
    text = re.sub(r"\b(ave|avg|max|min)(?=[uiv](\d|rms|thd|harm|fnd))", r"\1 ", text)
    text = re.sub(r"\b([uiv])harm(\d\d?)(\b|h)", r"\1\2 harm", text)
    text = re.sub(r"thd|rms|(?<=[uiv])(fund|fnd)", r" \g<0> ", text)
    text = re.sub(r"\b([uvi]?l?[123abc])-(l?[123abcn])\b", r"\1\2", text)
    # "10 min" is the length of the interval, not a minimum.
    text = re.sub(r"\b(5|10|15|30) ?min\b", " ", text)
    tokens = re.findall(rf"[^\W_]+|{ORDER_MARK}", text)
    symbol, phase = _symbols(tokens, lettered)
    named = next((name for name, words in _QUANTITIES.items() if words.search(text)), None)
    quantity = _variable_quantity(heading) or named or symbol
    unit = unit or _closing_unit(tokens, quantity, lettered and tokens.count("a") == 1 and phase == "1")
    name, scale = unit or (None, 1.0)
    quantity = QUANTITY_OF.get(name or "", quantity)
    return Label(
        role="other" if "^2" in heading or "²" in heading else _role(text, tokens, name, quantity, phase),
        quantity=quantity,
        unit=name,
        scale=scale,
        phase=phase,
        statistic=next((key for key, words in _STATISTICS.items() if words.search(text)), None),
        peak=_PEAK.search(whole) is not None,
        of_rms=_OF_RMS.search(whole) is not None,
        of_rated=_OF_RATED.search(whole) is not None,
    )


def _variable_quantity(heading: str) -> str | None:
    """What a simulator's variable is, whatever its part is called: voltageSource.i is a current."""
    match = _VARIABLE.fullmatch(fold(heading.replace("_", ".")).strip())
    name = match and (match[1] or match[2])
    return None if not name else "current" if name[0] in "ic" else "voltage"


def _spelled_probe(text: str) -> str:
    """V(a) as "voltage phase a", so that the name in brackets is not taken for a unit."""
    match = _PROBE.fullmatch(text)
    if match is None:
        return text
    unit, _ = unit_of(match[2]) or ("other", 1.0)
    if match[1] == "i":
        return f"current {match[2]}" if unit == "other" else text
    return f"voltage phase {match[2]}" if unit in ("other", "A") else text


def _stated_unit(text: str, lettered: bool) -> tuple[tuple[str, float] | None, str]:
    """The unit in brackets or as a sign, and the text without it."""
    for match in reversed(list(_BRACKETS.finditer(text))):
        if lettered and match[1] == "a" and "(b)" in text:
            continue
        if unit := unit_of(match[1]):
            return unit, f"{text[: match.start()]} {text[match.end() :]}"
    if "%" in text or _PERCENT.search(text):
        return _UNITS["%"], re.sub(r"%\s*(of\s*)?(fund\w*|[uvih]1\b|[fr]\b)?", " ", text)
    if "°" in text and not re.search(r"n\.?°|°c", text):
        return _UNITS["°"], text
    if re.search(r"\bp\.u\b|per unit", text):
        return _UNITS["pu"], text
    return None, text


def _closing_unit(tokens: list[str], quantity: str | None, a_is_phase: bool) -> tuple[str, float] | None:
    """A unit without brackets, as in "Va_V", "time ms" or "Current in A rms"."""
    words = [token for token in tokens if token not in ("rms", "eff", "peak", "pk")]
    if not words or words[-1] == "va" or (words[-1] == "a" and (a_is_phase or quantity == "voltage")):
        return None
    if words[-1] == "s" and (quantity or _PHASE.search(" ".join(words))):
        return None
    return _UNITS.get(words[-1])


def _symbols(tokens: list[str], lettered: bool) -> tuple[str | None, str | None]:
    """The quantity and phase in symbols such as U12, Ia, L1N, A1h or "phase 2"."""
    quantity = lone = phase = letter_phase = None
    for before, token in zip(["", *tokens], tokens, strict=False):
        after_phase = _PHASE.fullmatch(before) is not None
        match = _SYMBOL.fullmatch(token)
        if token in ("neutral", "neutro", "neutre", "notr"):
            phase = "n"
        if match is None or (token == "in" and before):
            continue
        symbol, where = match[1], match[2]
        if token in ("an", "ab") or (token == "a" and (lettered or after_phase)):
            symbol, where = None, token
        kind = None if symbol is None else "voltage" if symbol in "uv" else "current"
        if where is None:
            lone = lone or kind
        elif symbol or after_phase or not (where.isdigit() or len(where) == 1):
            quantity, phase = quantity or kind, phase or where
        elif where in "abcn" or (where in "123" and before in ("i", "u", "v", "rms", "thd")):
            letter_phase = letter_phase or where
    phase = phase or letter_phase
    if phase is not None:
        phase = "n" if phase.startswith("n") else phase.translate(_PHASE_NUMBERS).removesuffix("n") or "n"
    return quantity or lone, phase


def _role(
    text: str, tokens: list[str], unit: str | None, quantity: str | None, phase: str | None
) -> str | None:
    role = next((name for name, words in _ROLES.items() if words.search(text)), None)
    if role in ("limit", "other", "thd"):
        return role
    if _STANDARD.search(text) and not (quantity or phase or ORDER_MARK in text or _MAGNITUDE.search(text)):
        return "limit"
    if _SELDOM_HARMONICS.search(text) and not (quantity and ORDER_MARK in text):
        return "other"
    if unit == "other" or (_POWER.search(text) and quantity is None):
        return "other"
    if unit in ("deg", "Hz", "s"):
        return {"deg": "angle", "Hz": "frequency", "s": "time"}[unit]
    if role == "angle" or (role and unit is None and quantity is None) or role == "fundamental":
        return role
    if unit is None and _PHASE_ANGLE.search(text) and not _MAGNITUDE.search(text):
        return "angle"
    if unit or quantity or _MAGNITUDE.search(text):
        return "magnitude"
    if (HARMONIC.search(text) and phase in (None, "n")) or tokens in (["n"], ["k"], ["ν"]):
        return "order"
    if phase:
        return "magnitude"
    return {"t": "time", "f": "frequency"}.get("".join(tokens))
