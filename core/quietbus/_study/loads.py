"""A load as a schedule lists it (tag, kind, quantity, rating), and the element that stands for it.

A motor's or a drive's rating is shaft power. A motor draws rating × load / efficiency. A drive's DC link
takes rating × load, divided by the efficiency only where one is given.
"""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from .._fields.shapes import Json
from .._fields.units import KW_PER_HP
from .._text import typed_number

TYPICAL_REACTOR_PCT = 3
TYPICAL_CHOKE_PCT = 8
#: The phase-shifting transformer of a drive with more than six pulses acts as such a line reactor.
_PHASE_SHIFTER_PCT = 5
_LONGEST_NAME = 70
#: Four-pole IE3 motors at 50 Hz, IEC 60034-30-1.
_EFFICIENCY_PCT_AT_KW = {0.75: 82.5, 7.5: 90.4, 75: 95.0, 200: 96.0}


@dataclass(frozen=True)
class Kind:
    """A kind of load: the fields that make an element one, and its usual power factor."""

    label: str
    fields: Json
    dpf: float = 0.96

    @property
    def is_drive(self) -> bool:
        return bool(self.fields["type"] == "drive")

    @property
    def has_inductors(self) -> bool:
        """Whether it can have a line reactor or a DC choke."""
        return self.is_drive and "front_end" not in self.fields


KINDS = {
    "drive": Kind("Drive, 6-pulse", {"type": "drive"}),
    **{f"drive{n}": Kind(f"Drive, {n}-pulse", {"type": "drive", "pulses": n}) for n in (12, 18, 24)},
    "low_harmonic_drive": Kind("Low-harmonic drive", {"type": "drive", "front_end": "active"}),
    "motor": Kind("Motor on the mains", {"type": "load", "model": "motor"}, 0.85),
    "heater": Kind("Heater", {"type": "load", "model": "parallel"}, 1),
    "other": Kind("Other linear load", {"type": "load", "model": "series"}, 0.9),
    "rectifier": Kind("Rectifier or UPS", {"type": "harmonic_source", "typical": "six_pulse_dc_choke"}),
    "electronics": Kind("IT load", {"type": "harmonic_source", "typical": "switch_mode_supplies"}),
    "ev_charger": Kind("EV charger", {"type": "harmonic_source", "typical": "ev_charger"}),
}


@dataclass(frozen=True)
class Inductors:
    """A drive's line reactor and DC choke, as its fields. Those in `assumed` were not given."""

    fields: dict[str, float] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()

    def __or__(self, other: "Inductors") -> "Inductors":
        return Inductors(self.fields | other.fields, self.assumed + other.assumed)


#: Where nobody knows, the drive has neither: that is the worse case.
UNKNOWN_INDUCTORS = Inductors({"reactor_pct": 0}, ("reactor_pct",))


@dataclass(frozen=True)
class Load:
    """One row of a load schedule. `rating` is one unit's, in `unit`: "kW" or "hp"."""

    tag: str
    kind: str
    rating: float
    unit: str = "kW"
    quantity: int = 1
    load_pct: float | None = None
    efficiency_pct: float | None = None
    dpf: float | None = None
    inductors: Inductors = UNKNOWN_INDUCTORS
    bus: str = ""
    in_service: bool = True

    @property
    def fitted(self) -> Inductors:
        """Its reactor and choke, or what its kind is taken to have where they are unknown."""
        if self.inductors == UNKNOWN_INDUCTORS and "pulses" in KINDS[self.kind].fields:
            return Inductors({"reactor_pct": _PHASE_SHIFTER_PCT}, ("reactor_pct",))
        return self.inductors

    @property
    def rated_kw(self) -> float:
        """The rating of all its units together."""
        return self.quantity * self.rating * (KW_PER_HP if self.unit == "hp" else 1)


def tidy(value: float) -> float:
    """Six significant digits, so that a study shows no float noise."""
    return float(f"{value:.6g}")


def free_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted` as a valid id that is not among `taken`."""
    printable = "".join(c if c.isprintable() else " " for c in wanted.replace(".", "_"))
    stem = " ".join(printable.split())[:_LONGEST_NAME].strip() or "load"
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem} ({number})"
    return name


def motor_efficiency_pct(rated_kw: float) -> float:
    sizes = np.log(list(_EFFICIENCY_PCT_AT_KW))
    return round(float(np.interp(math.log(rated_kw), sizes, list(_EFFICIENCY_PCT_AT_KW.values()))), 1)


def element_of(load: Load) -> Json:
    """The element for a row. Whatever the row does not give is typical, and is listed in `assumed`."""
    kind = KINDS[load.kind]
    element: Json = {"type": kind.fields["type"], "id": load.tag, "bus": load.bus, **kind.fields}
    nameplate: Json = {"rated_hp" if load.unit == "hp" else "rated_kw": load.rating}
    nameplate |= {"quantity": load.quantity} if load.quantity != 1 else {}
    share = (100 if load.load_pct is None else load.load_pct) / 100
    if kind.is_drive:
        element |= nameplate | {"load_pct": tidy(1e4 * share / (load.efficiency_pct or 100))}
        assumed = ["load_pct"] if load.load_pct is None else []
        if kind.has_inductors:
            element |= load.fitted.fields
            assumed += load.fitted.assumed
    else:
        is_motor = load.kind == "motor"
        efficiency_pct = load.efficiency_pct or (
            motor_efficiency_pct(load.rated_kw / load.quantity) if is_motor else 100
        )
        full_kw, dpf = 100 * load.rated_kw / efficiency_pct, load.dpf or kind.dpf
        element |= {"kw": tidy(full_kw * share), "dpf": dpf}
        element |= {"motor_kva": tidy(full_kw / dpf)} if is_motor else {}
        element["nameplate"] = nameplate | (
            {"efficiency_pct": efficiency_pct} if efficiency_pct != 100 else {}
        )
        assumed = ["kw"] if load.load_pct is None else []
        assumed += ["dpf"] if load.dpf is None and kind.dpf != 1 else []
        assumed += ["typical"] if "typical" in element else []
    element |= {} if load.in_service else {"in_service": False}
    return element | ({"assumed": assumed} if assumed else {})


_NONE = re.compile(r"no(ne|t fitted|n)?|n|nil|nein|keine?|ohne|without|false|yok|-+|–|—|n/?a|0")
_UNKNOWN = re.compile(r"|\?+|tb[acd]|unknown|don.?t know")
_CHOKE = re.compile(r"\bdc|link|zwischenkreis")
_LINE = re.compile(r"\bac|line|input|mains|netz")
_FITTED = re.compile(r"\b(y(es)?|x|ja|oui|si|var|true|fitted|with|included|built.?in|integral)\b|[✓✔]")
_OTHER_EQUIPMENT = re.compile(r"filter|output|load|motor|dv/?dt|sine")
_AMOUNT = re.compile(r"(-?\d*[.,]?\d+) *(%|mh|[uµμ]h)?")


def inductors_in(text: str, default: str = "reactor", unit: str = "") -> Inductors | None:
    """Reads "3 %", "0.5 mH", "yes", "none", "DC choke" or "3 % + 4 % choke". None where it is unclear.

    `default` ("reactor" or "choke") and `unit` ("%", "mh" or none) hold where the text does not say.
    An empty result means that the text leaves it unknown.
    """
    text = " ".join(text.lower().split())
    if _UNKNOWN.fullmatch(text):
        return Inductors()
    if _NONE.fullmatch(text):
        return Inductors({f"{default}_pct": 0})
    found = Inductors()
    for part in re.split(r"\+|&|;|\band\b|, ", "reactor + dc" if text == "both" else text):
        is_choke = _CHOKE.search(part) or ("choke" in part and not _LINE.search(part))
        is_reactor = _LINE.search(part) or re.search("reactor|drossel", part)
        name = "choke" if is_choke else "reactor" if is_reactor else default
        amounts = _AMOUNT.findall(part)
        if len(amounts) > 1 or _OTHER_EQUIPMENT.search(part) or any(name in key for key in found.fields):
            return None
        if re.search(r"\b(no|not|without|ohne)\b", part):
            found |= Inductors({f"{name}_pct": 0})
        elif amounts:
            value, own_unit = typed_number(amounts[0][0]), amounts[0][1]
            if value is None or value < 0:
                return None
            if (own_unit or unit).endswith("h"):
                found |= Inductors({f"{name}_mh": value / (1 if (own_unit or unit) == "mh" else 1000)})
            else:
                # A spreadsheet keeps 3 % as 0.03. No reactor is as small as 0.2 %.
                percent = tidy(100 * value) if value < 0.2 and not own_unit else value
                found |= Inductors({f"{name}_pct": percent})
        elif is_choke or is_reactor or _FITTED.search(part):
            typical = TYPICAL_CHOKE_PCT if name == "choke" else TYPICAL_REACTOR_PCT
            found |= Inductors({f"{name}_pct": typical}, (f"{name}_pct",))
        else:
            return None
    return found


def inductors_text(drive: Json) -> str:
    """A drive's reactor and choke in words that `inductors_in` reads. Empty where they are unknown."""
    parts = [
        f"{value:g} {unit}{suffix}" if isinstance(value, int | float) else f"{value}{suffix}"
        for name, suffix in (("reactor", ""), ("choke", " choke"))
        for key, unit in (("pct", "%"), ("mh", "mH"))
        if (value := drive.get(f"{name}_{key}"))
    ]
    return " + ".join(parts) or ("" if "reactor_pct" in drive.get("assumed", ()) else "none")
