"""A variable-speed drive or other rectifier load, solved as a circuit together with the network."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .._circuit import spectra
from .._circuit.arrays import SQRT3, Complex, Orders
from .._circuit.bridge import WIRING_PU, Bridge, Rectified
from .._circuit.impedances import base_ohm, power_admittance
from .._circuit.spectra import Phasors
from .._fields.common import BUS
from .._fields.shapes import Field, Json, Switch, either, optional
from . import _symbols
from ._base import Shunt, Spot
from ._doubt import Plausible, Slip, Spread, Surroundings, load_slips, per_cent
from ._shared import LOAD_SPREAD

if TYPE_CHECKING:
    from .._opendss.script import Script

KW_PER_HP = 0.7457
_SMALL_MOTORS_KW = (0.12, 0.18, 0.25, 0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3)
_LISTED_ORDERS = [h for h in range(5, 50) if h % 6 in (1, 5)]
# Below this share of its rating a drive draws nothing that matters, in pulses too short for the time grid.
_LEAST_LOAD_PU = 1e-6

#: ENA EREC G5/5, annex B, without its triplens: a balanced three-wire converter cannot draw them.
ACTIVE_FRONT_END_PCT = {
    **{2: 0.4, 4: 0.2, 5: 3.4, 7: 1.5, 11: 0.4, 13: 0.4, 19: 0.2, 23: 0.2, 25: 0.2},
    **dict.fromkeys((8, 10, 17, 22, 26, 28, 29, 31, 35, 37), 0.1),
}


def _number(key: str, label: str, help: str, unit: str, **details: float) -> Field:
    return optional(key, label, help, unit=unit, low=0, advanced=False, **details)


_RATING = either(
    "Rating",
    Field("rated_kw", "Rating", "Of one unit, from its nameplate.", unit="kW", example=250),
    Field("rated_hp", "Rating", "Of one unit, from its nameplate.", unit="hp", example=300),
)
_LOAD = either(
    "Load",
    _number("load_pct", "Load", "The power into its DC load, over its rating.", "%", default=100, high=300),
    _number("kw", "Power", "The power into the DC load of one unit. Empty: its rating.", "kW", example=300),
)
_ON_RATING = "in per cent of kV²/rating"
_BRIDGE = (
    either(
        "Line reactor",
        _number(
            "reactor_pct",
            "Line reactor",
            f"In each line, {_ON_RATING}. The wiring counts as 0.25. Above six pulses, add the "
            "phase-shifting transformer's impedance.",
            "%",
            default=0,
            high=100,
            example=3,
        ),
        _number("reactor_mh", "Line reactor", "In each line of one unit.", "mH", high=1e5),
    ),
    either(
        "DC choke",
        _number("choke_pct", "DC choke", f"The whole DC loop, {_ON_RATING}.", "%", default=0, high=1e5),
        _number("choke_mh", "DC choke", "The whole DC loop of one unit.", "mH", high=1e7),
    ),
    _number(
        "uf_per_kw",
        "DC capacitor",
        "For each kW of rating. Empty: 100 at 400 V, and the same energy at other voltages. "
        "With 0, the load is a resistor.",
        "µF/kW",
        high=1e7,
    ),
    optional(
        "pulses",
        "Pulses",
        "Above six, bridges behind a phase-shifting transformer share the load.",
        6,
        type="choice",
        choices={p: str(p) for p in (6, 12, 18, 24)},
        advanced=False,
    ),
    optional(
        "imbalance_pct",
        "Imbalance",
        "Above six pulses: how much more than its share the first bridge carries, and the last less.",
        5,
        unit="%",
        low=0,
        high=50,
    ),
    replace(
        _number("firing_deg", "Firing angle", "Of a thyristor bridge. Empty: diodes.", "°", high=89),
        advanced=True,
    ),
)
_FRONT_END = Switch(
    optional(
        "front_end",
        "Front end",
        "An active one draws G5/5's published spectrum at unity power factor, whatever the supply.",
        "bridge",
        type="choice",
        choices={"bridge": "Diode or thyristor bridge", "active": "Active (low-harmonic)"},
        advanced=False,
    ),
    {"bridge": _BRIDGE},
)


def _preset(**values: float) -> Json:
    """Of a diode bridge. A capacitor that is left out takes its default, which suits the bus's voltage."""
    usual = {"front_end": "bridge", "pulses": 6, "uf_per_kw": None, "firing_deg": None}
    return {**usual, **values, "assumed": [key for key in values if key != "pulses"]}


# The circuits that the typical six-pulse spectra were published for.
_TYPICAL_CIRCUITS: dict[str, dict[str, float]] = {
    "six_pulse_no_reactor": {"reactor_pct": 0, "choke_pct": 0},
    "six_pulse_ac_reactor": {"reactor_pct": 3, "choke_pct": 0},
    "six_pulse_dc_choke": {"reactor_pct": 0, "choke_pct": 8},
    "six_pulse_both_reactors": {"reactor_pct": 3, "choke_pct": 8},
    "six_pulse_smooth_dc": {"reactor_pct": 5, "choke_pct": 100},
}


def from_typical(element: Json) -> Json | None:
    """A study's typical six-pulse `harmonic_source` as a fully loaded drive; None for any other element."""
    circuit = _TYPICAL_CIRCUITS.get(element.get("typical", ""))
    if element["type"] != "harmonic_source" or not circuit or not element["kw"]:
        return None
    kept: Json = {key: element[key] for key in ("id", "bus", "in_service") if key in element}
    return {
        "type": Drive.type,
        **kept,
        "rated_kw": element["kw"],
        **circuit,
        "assumed": ["rated_kw", *circuit],
    }


def rated_kw_of(fields: Json) -> float:
    """The rating of one unit of a drive."""
    return float(fields["rated_kw"] if "rated_kw" in fields else KW_PER_HP * fields["rated_hp"])


def _tidy(value: float) -> float:
    """Without rounding error, so that drives of equal per-unit data compare equal."""
    return float(f"{value:.12g}")


class Drive(Shunt):
    type = "drive"
    label = "Drive or rectifier"
    is_nonlinear = True
    rank = 40
    symbol = _symbols.BOX + "M0 11V15M-6 15h12l-6 10zM-6 25h12M0 25V29"
    variants = (({"front_end": "active"}, _symbols.BOX + "M-6 14V26M-3 12V28M-3 17l8-5M-3 23l8 5"),)
    indices = ("power", "drive")
    summary = "p1_kw current_rms_a thd_i_pct dc_v dc_ripple_pct"
    plausible: ClassVar = {
        "reactor_pct": per_cent(0.2, 30),
        "choke_pct": per_cent(0.2, math.inf),
        "load_pct": per_cent(1.5, 200),
    }
    spreads: ClassVar = {
        "reactor_pct": Spread(0, 3, "Find out what line reactors the drives have.", is_factor=False),
        "choke_pct": Spread(0, 8, "Find the DC choke in the drives' data sheets.", is_factor=False),
        "load_pct": Spread(60, 100, LOAD_SPREAD.find_out, is_factor=False),
        **dict.fromkeys(("rated_kw", "rated_hp"), replace(LOAD_SPREAD, find_out="List the drives' ratings.")),
        "kw": LOAD_SPREAD,
    }
    parts = (
        BUS,
        _RATING,
        _LOAD,
        optional(
            "quantity", "Quantity", "Of equal units.", 1, type="integer", low=1, high=10_000, advanced=False
        ),
        _FRONT_END,
    )
    presets = {  # noqa: RUF012
        "No choke": _preset(reactor_pct=0, choke_pct=0),
        "Built-in DC choke": _preset(reactor_pct=0, choke_pct=8),
        "3 % line reactor": _preset(reactor_pct=3, choke_pct=0),
        "Slim DC link": _preset(reactor_pct=0, choke_pct=0, uf_per_kw=5),
        "Twelve-pulse": _preset(reactor_pct=5, choke_pct=0, pulses=12),
    }

    #: What the network's solution found for its bridges.
    rectified: Rectified | None = None

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        return {"rated_hp" if spot.is_north_american else "rated_kw": spot.share_kva(0.2), "reactor_pct": 3}

    @classmethod
    def at_load(cls, element: Json, share: float) -> Json:
        key = "kw" if "kw" in element else "load_pct"
        return {**element, key: share * element.get(key, 100)}

    @property
    def rated_kw(self) -> float:
        """Of one unit."""
        return rated_kw_of(self.fields)

    @property
    def load_pu(self) -> float:
        return float(
            self.fields["kw"] / self.rated_kw if "kw" in self.fields else self.fields["load_pct"] / 100
        )

    @property
    def total_rated_kw(self) -> float:
        return float(self.rated_kw * self.fields["quantity"])

    @property
    def load_kw(self) -> float:
        """Into the DC loads of all its units."""
        return self.load_pu * self.total_rated_kw

    @property
    def has_active_front_end(self) -> bool:
        return bool(self.fields["front_end"] == "active")

    @property
    def pct_per_mh(self) -> float:
        return math.tau * self.site.frequency_hz / 10 / base_ohm(self.kv, self.rated_kw)

    def reactance_pct(self, part: str) -> float:
        """Of its "reactor" or "choke", however that is given."""
        millihenry = self.fields.get(f"{part}_mh")
        return float(
            self.fields.get(f"{part}_pct", 0) if millihenry is None else millihenry * self.pct_per_mh
        )

    @property
    def uf_per_kw(self) -> float:
        return float(self.fields.get("uf_per_kw", 100 * (0.4 / self.kv) ** 2))

    @cached_property
    def bridges(self) -> tuple[tuple[Bridge, float], ...]:
        """Each with its rated kW. p pulses are p/6 bridges, 360°/p apart, that share the DC link."""
        if self.has_active_front_end or self.load_pu < _LEAST_LOAD_PU:
            return ()
        count, firing_deg = self.fields["pulses"] // 6, self.fields.get("firing_deg")
        siemens_pu = math.tau * self.site.frequency_hz * self.uf_per_kw * self.kv**2 / 1000
        excess = np.linspace(1, -1, count) * self.fields["imbalance_pct"] / 100 if count > 1 else [0.0]
        return tuple(
            (
                Bridge(
                    reactor_pu=_tidy(max(self.reactance_pct("reactor") / 100, WIRING_PU)),
                    choke_pu=_tidy(self.reactance_pct("choke") / 100),
                    capacitor_pu=_tidy(1 / siemens_pu) if siemens_pu else 0.0,
                    load_pu=_tidy(self.load_pu * (1 + more)),
                    firing_rad=None if firing_deg is None else math.radians(firing_deg),
                    shift_rad=k * math.pi / 3 / count,
                ),
                self.total_rated_kw / count,
            )
            for k, more in enumerate(excess)
        )

    @property
    def is_harmonic_source(self) -> bool:
        return True

    @property
    def holds_power(self) -> bool:
        """A bridge does too, but in its own solution and not in the load flow."""
        return self.has_active_front_end

    def admittance(self, orders: Orders) -> Complex:
        if not self.has_active_front_end:
            return np.zeros_like(orders.order, dtype=complex)
        y = power_admittance(self.load_kw, 0, self.kv)
        return orders.is_fundamental * y * self.voltage_scale

    @property
    def fundamental_a(self) -> Complex | None:
        return self.rectified.current_a[0, 0] if self.rectified else None

    def harmonics_a(self, shift_deg: float) -> Phasors:
        """An active front end's do not fall with its load: they are in per cent of its rated current."""
        if self.has_active_front_end:
            voltage_rad = math.radians(shift_deg) if self.solved_v is None else np.angle(self.solved_v)
            rated_a = self.total_rated_kw / (SQRT3 * self.kv) * (self.load_pu >= _LEAST_LOAD_PU)
            return spectra.in_amperes(
                {h: complex(pct) for h, pct in ACTIVE_FRONT_END_PCT.items()}, rated_a, voltage_rad
            )
        if not self.rectified:
            return dict.fromkeys(_LISTED_ORDERS, 0j)
        rows = self.rectified.current_a[0, 1:]
        return dict(
            zip(self.rectified.orders[1:], rows[:, 0].tolist() if rows.shape[1] == 1 else rows, strict=True)
        )

    @classmethod
    def alternatives(cls, element: Json, key: str, points: int) -> list[Any]:
        """Where a line reactor is said to be there, only its size is in doubt."""
        if key == "reactor_pct" and element.get(key):
            return [element[key] / 2, element[key] * 5 / 3]
        return super().alternatives(element, key, points)

    @property
    def lacks_reactor(self) -> bool:
        is_six_pulse = not self.has_active_front_end and self.fields["pulses"] == 6 and self.uf_per_kw > 0
        return is_six_pulse and self.reactance_pct("reactor") + self.reactance_pct("choke") / 2 < 1

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        yield from super().slips(around)
        fields = self.fields
        if "rated_kw" in fields:
            # Beside larger drives, a standard small motor's rating is what it says.
            is_small_motor = self.rated_kw in _SMALL_MOTORS_KW and max(around.peers_kw) > 5
            if not is_small_motor:
                yield from load_slips("rated_kw", self.rated_kw, around)
        if "kw" in fields:
            rating = Plausible(
                self.rated_kw / 400, 3 * self.rated_kw, "kW", {"MW": 1000, "W": 0.001}, "for its rating"
            )
            yield from rating.check("kw", fields["kw"])
        for key, most_pct in (("reactor_mh", 30), ("choke_mh", 1000)):
            low, high = (pct / self.pct_per_mh for pct in (0.05, most_pct))
            plausible = Plausible(low, high, "mH", {"H": 1000, "µH": 0.001}, "for its rating")
            yield from plausible.check(key, fields.get(key, 0))

    def equivalents(self) -> Json:
        found = {
            "rated_kw": self.rated_kw,
            "rated_hp": self.rated_kw / KW_PER_HP,
            "kw": self.load_pu * self.rated_kw,
            "load_pct": 100 * self.load_pu,
        }
        for part in ("reactor", "choke"):
            pct = self.reactance_pct(part)
            found.update({f"{part}_pct": pct, f"{part}_mh": pct / self.pct_per_mh})
        return found

    def to_opendss(self, script: "Script") -> None:
        script.note(
            f"“{self.name}” is frozen: a source of the currents that it draws now. Unlike the drive, "
            "it will not respond to a change in the supply or the filters."
        )
        if self.rectified:
            script.fundamental_source(self.name, script.bus[self.bus], -self.rectified.current_a[0, 0, 0])
        elif self.solved_v is not None:
            delivered_kva = complex(-self.load_kw)
            script.fundamental_source(
                self.name, script.bus[self.bus], np.conj(delivered_kva / (0.003 * self.solved_v[0]))
            )
