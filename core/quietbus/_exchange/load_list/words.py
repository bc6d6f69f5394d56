"""The words of load schedules: what a heading names, and what kind of load or duty a cell names."""

import re
import unicodedata
from functools import lru_cache

ROLES = {
    "tag": "Tag",
    "description": "Description",
    "kind": "Kind or starter",
    "is_drive": "Has a drive (yes or no)",
    "quantity": "Quantity",
    "kw": "Rating, kW",
    "hp": "Rating, hp",
    "kva": "Rating, kVA",
    "rating": "Rating, other unit",
    "unit": "Unit of the rating",
    "total": "Rating of all units",
    "absorbed": "Absorbed power",
    "load": "Load, %",
    "efficiency": "Efficiency",
    "pf": "Power factor",
    "reactor": "Line reactor",
    "choke": "DC choke",
    "pulses": "Pulses",
    "bus": "Bus or MCC",
    "voltage": "Voltage",
    "duty": "Duty or standby",
    "standby": "Standby (yes, no or count)",
    "standby_power": "Standby power",
    "ignore": "Not used",
}
RATINGS = ("kw", "hp", "kva", "rating")
POWERS = (*RATINGS, "total", "absorbed", "standby_power")

#: A unit of power as one of kW, hp and kVA, and its size in that. CV and PS are the metric horsepower.
POWER_UNITS = {
    **dict.fromkeys(("kw", "kilowatt", "kilowatts"), ("kW", 1.0)),
    **dict.fromkeys(("hp", "bhp", "horsepower"), ("hp", 1.0)),
    **dict.fromkeys(("w", "watt", "watts"), ("kW", 0.001)),
    **dict.fromkeys(("cv", "ps"), ("kW", 0.7355)),
    "mw": ("kW", 1000.0),
    "kva": ("kVA", 1.0),
    "va": ("kVA", 0.001),
    "mva": ("kVA", 1000.0),
}
_LONGEST_CELL = 200


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: "Rated H.P." is "rated hp"."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z]|kW|kVA)", " ", text[:_LONGEST_CELL].replace("kVAr", "kvar"))
    text = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    text = "".join(c for c in text if not unicodedata.combining(c))
    text = re.sub(r"(?<=\b[a-z])\.(?=[a-z]\b)", "", text)
    text = " ".join(re.findall(r"[^\W\d_]+|\d+|[%#]", text))
    return re.sub(r"\b(k|m) (w|va?r?|h)\b|\b(h) (p)\b", lambda unit: unit[0].replace(" ", ""), text)


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{pattern})(?!\w)")


_DRIVE = (
    "vfds?|vsds?|asds?|afds?|vvvf|vfc|fu|fc|drives?|inverters?|converters?|variable (speed|frequency)"
    r"|adjustable (speed|frequency)|\w*umrichter|variateur|variador|surucu|invertor"
)
_STANDBY = "stand ?by|stby|stdby|s by|sb|spare|reserve|reserva|back ?up|secours|yedek"
_TOTAL = r"(sub ?)?totals?|totale|totaal|sum|\w*summe|gesamt\w*|toplam|suma"

_NOT_A_RATING = _words(r"kvar|kwh|loss(es)?|dissipation|heat|start(ing)?|locked|cooling|thermal|heater")
_POWER_QUALIFIERS = (
    (_words(_STANDBY), "standby_power"),
    (_words(f"{_TOTAL}|extended|ext"), "total"),
    (_words("absorbed|brake|bhp|bkw"), "absorbed"),
)
#: Such a column may hold one unit's power or a whole row's, and gives way to a plain rating.
VAGUE_POWER = _words(
    "connected|installed|consumed|demand|running|operating|continuous|intermittent|input|peak"
)
#: Of two columns in one unit, this is the nameplate's.
NAMEPLATE_POWER = _words(r"rated|rating|nameplate|each|unit|motor|nenn\w*|nominale?")
DRIVE_HEADING = _words(_DRIVE)
METER_HEADING = _words(r"time(stamp)?|zeit|thd\w*|harmonics?|h \d+")

#: The first that matches a heading without a unit of power gives its role.
_HEADINGS = tuple(
    (_words(pattern), role)
    for pattern, role in (
        ("(output|load|motor) (reactor|choke)|dv dt", "ignore"),
        (
            r"dc (link |bus )?(choke|reactor|inductor)|^chokes?( %| mh| fitted)?$|zwischenkreis\w*|dcl",
            "choke",
        ),
        (r"reactors?|chokes?|\w*drossel|reaktor|reactancia|self|acl|(line|input) impedance|^% z$", "reactor"),
        ("pulses?", "pulses"),
        (f"^(on |has |with )?({_DRIVE})( driven| fed| fitted)?( y n| yes no)?$", "is_drive"),
        ("start(er|ing)? (type|method)|speed control|(feeder|drive|load|motor|control) type", "kind"),
        (
            "kvar|kwh|rpm|speed|amps?|amperes?|fla|flc|current|cable|breaker|fuse|length|price|cost|rev|phases?"
            "|hz|frame|poles?|weight|manufacturer|make|model|hours|date|service factor|sf|drawing|cycle|class"
            "|enclosure|serial|starts|locked|nema|loss(es)?|^a$|(load|rating|rated) a$",
            "ignore",
        ),
        (r"pf|dpf|power factor|cos ?(phi|φ|ø|fi)?|leistungsfaktor", "pf"),
        (r"eff|effy|efficiency|η|eta|wirkungsgrad|rendement|verim", "efficiency"),
        (
            r"(load|demand|utili[sz]ation) factor|loading|utili[sz]ation|lf|load %|% (of )?(full )?load",
            "load",
        ),
        (r"load (pct|percent)|percent load|auslastung|last %|charge %|carga %|yuk %", "load"),
        (r"volts?|voltage|kv|v|vac|\w*spannung|tension|gerilim", "voltage"),
        (f"(duty|run|running) (or )?({_STANDBY})|^d s$|^c i s$", "duty"),
        (_STANDBY, "standby"),
        (r"duty|status|operation|operating|running|mode|betrieb\w*|in service", "duty"),
        (
            r"qty|quantity|quantite|qte|count|units|no off?|number of|^off$|pcs|nos|anzahl|stuck|stk|menge",
            "quantity",
        ),
        (r"cantidad|cant|adet", "quantity"),
        (r"^(rating |power |size )?unit$|uom|einheit", "unit"),
        (r"bus(bar)?|mcc|panel(board)?|(switch)?board|switchgear|swbd|swgr|fed (from|by)|source", "bus"),
        (r"supplied from|supply|verteil\w*|schiene|tableau|tablero|ccm|pano", "bus"),
        (
            r"starter|starting|start|type|typ|kind|category|control|method|dol|anlauf\w*|\w*art|tipo|tip",
            "kind",
        ),
        (r"demarrage|arranque|yol verme", "kind"),
        (r"rating|rated|power|size|capacity|output|\w*leistung|puissance|potencia|guc|gucu", "rating"),
        (r"tag|id|kks|akz|bmk|ref|reference|repere|etiket|kennzeichen|code", "tag"),
        (f"(equipment|equip|motor|load|item|asset|unit|{_DRIVE}) (no|nr|number|#)", "tag"),
        (
            r"description|desc|name|service|designation|equipment|consumer|application|function|item",
            "description",
        ),
        (r"bezeichnung|benennung|verbraucher|descripcion|aciklama|^motors?$", "description"),
        (
            r"remarks?|notes?|comments?|location|area|bemerkung\w*|^(s |sl |sr )?(no|nr|#|pos|number)$",
            "ignore",
        ),
        (r"^load$", "load"),
    )
)


def power_unit(heading: str) -> tuple[str, float] | None:
    """The unit of power that a heading names, or None where it names none or several."""
    words = plain(heading).replace("horse power", "hp").split()
    # A lone W, PS or CV in the middle of a heading is an abbreviation of something else.
    named = {
        POWER_UNITS[word]
        for place, word in enumerate(words, 1)
        if word in POWER_UNITS and (word not in ("w", "ps", "cv") or place == len(words))
    }
    return named.pop() if len(named) == 1 else None


def role_of(heading: str) -> str | None:
    """What a column with this heading holds, or None where the heading is unknown."""
    words = plain(heading)
    unit = power_unit(heading)
    if unit or {"kw", "hp"} <= set(words.split()):
        if _NOT_A_RATING.search(words):
            return "ignore"
        qualified = (role for pattern, role in _POWER_QUALIFIERS if pattern.search(words))
        return next(qualified, unit[0].lower() if unit else "rating")
    role = next((role for pattern, role in _HEADINGS if pattern.search(words)), None)
    return "total" if role in ("rating", "load") and re.match(_TOTAL, words) else role


_NO_DRIVE = _words(f"(no|non|not|without|w o|ohne) ({_DRIVE})|(belt|direct|gear|chain) drive")
#: The first that matches gives the kind. How a motor is started says more than what it turns.
_STARTERS = tuple(
    (_words(pattern), kind)
    for pattern, kind in (
        ("afe|active front end|low harmonic|ulh|regen(erative)?", "low_harmonic_drive"),
        *((f"{pulses} (p|puls|pulses?)", f"drive{pulses}") for pulses in (12, 18, 24)),
        ("dc drives?|ups|usv|rectifiers?|gleichrichter|battery chargers?|thyristor", "rectifier"),
        (f"{_DRIVE}|6 (p|puls|pulses?)|six pulse", "drive"),
        (
            r"dol|d o l|fvnr|fvr|rvss|rvat|rvs|ss|sd|s d|yd|y d|y δ|atl|across the line|direct\w*|direkt\w*"
            r"|(star|wye) delta|stern dreieck|soft ?start\w*|sanft\w*|auto ?transformer"
            r"|(fixed|constant) speed|contactor|starter|mcp",
            "motor",
        ),
    )
)
_EQUIPMENT = tuple(
    (_words(pattern), kind)
    for pattern, kind in (
        (r"capacitors?|pfc|cap bank|harmonic filter|kompensation|generator|genset|pv|solar|space$", "skip"),
        (r"(ev|car|vehicle) charg\w*|evse", "ev_charger"),
        (r"servers?|computers?|it (load|equipment)|smps|electronics?", "electronics"),
        (r"heat(ers?|ing)|heat trac\w*|resistive|ovens?|\w*heizung", "heater"),
        (r"light(s|ing)?|beleuchtung|sockets?|receptacles?|small power|static|linear|other|misc\w*", "other"),
        (r"feeder|fdr|panel|transformer|xfmr|general|^load$", "other"),
        (r"\w*motor(s|en)?|moteur|mtr|induction", "motor"),
    )
)


def starter_in(text: str) -> str | None:
    """The kind of load that the text's starter or converter makes it."""
    words = plain(text)
    if _NO_DRIVE.search(words):
        return "motor"
    return next((kind for pattern, kind in _STARTERS if pattern.search(words)), None)


def equipment_in(text: str) -> str | None:
    """The kind of load that the text's equipment is, or "skip" for what is no load."""
    return next((kind for pattern, kind in _EQUIPMENT if pattern.search(plain(text))), None)


#: In a description, only these surely mean a drive: a "conveyor drive" may be a plain motor.
SURE_DRIVE = _words(r"vfds?|vsds?|asds?|afds?|variable (speed|frequency)|frequenzumrichter|ups|rectifiers?")
YES = re.compile(r"y(es)?|x|ja?|oui|si|evet|var|true|1|✓|✔", re.IGNORECASE)
NO = re.compile(r"no?|nein|non|hayır|yok|false|0|none|", re.IGNORECASE)
BLANK = re.compile(r"[-–—?\s]*|n/?a|tb[acd]|hold|later|none|spare|future", re.IGNORECASE)
STANDBY = _words(f"{_STANDBY}|^s$|future|off|out of service|not running|idle")
NAMED_STANDBY = _words("stand ?by|stby|spare|reserve|yedek")
RUNNING = _words(
    r"duty|^[dci]$|s \d|run\w*|cont\w*|inter\w*"
    r"|assist|lead|lag|normal|on|work\w*|\w*betrieb|dauer\w*"
)
TOTAL = _words(f"{_TOTAL}|connected load|(max|maximum|peak) demand")
BOARD = _words(r"mcc|bus(bar)?|panel|(switch)?board|switchgear|swbd|swgr|msb|db")
MACHINE = _words(r"pumps?|fans?|blowers?|motors?|compressors?|conveyors?|feeder|mixers?|agitators?|drives?")


def is_amount(text: str) -> bool:
    """Whether a cell is a number, with or without a short unit."""
    return (
        re.fullmatch(r"[-+−]?[.,]?\d[\d.,'’ /]*(e[-+]?\d+)? ?(%|[a-z]{1,3})?", text, re.IGNORECASE)
        is not None
    )
