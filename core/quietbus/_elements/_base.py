"""What every element offers: its fields, its circuit, its symbol and its export."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np

from .._circuit import oneport
from .._circuit.arrays import Complex, Orders, Real, Value, abs2, phase_v
from .._circuit.oneport import OnePort
from .._circuit.spectra import Phasors
from .._fields.shapes import Json, Part
from ._doubt import Plausible, Slip, Spread, Surroundings

if TYPE_CHECKING:
    from .._opendss.script import Script, Terminal

#: A field's key, what is wrong with its value, and the remedy.
Objection = tuple[str, str, str]

#: The admittance of zero ohms. The solver never subtracts it, and the voltage that it leaves squares to 0.
TIE_SIEMENS = -1e200j

REGISTERED: list[type["Element"]] = []


@dataclass(frozen=True)
class Site:
    """What an element's circuit depends on besides its own fields."""

    kv: Mapping[str, float]
    frequency_hz: float
    load_flow: bool = False
    #: By bus, how many elements lie between it and the nearest source.
    distance: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Spot:
    """Where the editor puts a new element. `to_kv` is that of the bus which it is on or feeds."""

    kv: float
    to_kv: float
    frequency_hz: float
    #: What that bus takes, or else a usual load for its voltage.
    load_kva: float
    lagging_kvar: float
    #: The phase shift that a series element must have, where it closes a loop.
    shift_deg: float | None = None

    @property
    def is_low_voltage(self) -> bool:
        return self.to_kv <= 1

    @property
    def is_north_american(self) -> bool:
        return self.frequency_hz == 60

    @property
    def bank_connection(self) -> str:
        return "delta" if self.is_low_voltage else "wye"

    def share_kva(self, share: float) -> float:
        """A share of the load, as a round figure."""
        return round_figure(share * self.load_kva)

    def share_ohm(self, share: float) -> float:
        """A share of the load's impedance, as a round figure."""
        return round_figure(share * 1000 * self.to_kv**2 / self.load_kva)


def round_figure(value: float) -> float:
    return float(f"{value:.2g}")


class Element(ABC):
    """One element in service. `fields` has its defaults filled in; `bus` is the one it is on or feeds."""

    #: Its name in a study. A class that sets it is registered.
    type: ClassVar[str]
    label: ClassVar[str]
    #: What the editor calls a new one, if not by its type.
    stem: ClassVar[str] = ""
    #: Its place in the editor's menu.
    rank: ClassVar[int]
    parts: ClassVar[tuple[Part, ...]]
    role: ClassVar[Literal["source", "series", "shunt"]]
    #: An SVG path, 40 units tall from (0, 0) downward.
    symbol: ClassVar[str]
    #: Other symbols, each with the values of the fields that call for it. True stands for any value.
    variants: ClassVar[tuple[tuple[Json, str], ...]] = ()
    #: Whether the diagram ends its symbol in the star or delta of its `connection`.
    has_star_point: ClassVar[bool] = False
    #: Usual values, by the label under which the editor offers them.
    presets: ClassVar[Mapping[str, Json]] = {}
    #: Whether "before any filter" leaves it out.
    is_remedy: ClassVar[bool] = False
    #: Whether it is a capacitor bank or a passive filter.
    is_bank: ClassVar[bool] = False
    #: Whether it is a load that draws harmonic currents.
    is_nonlinear: ClassVar[bool] = False
    #: The groups of indices that it has besides its currents: see `Index.group`.
    indices: ClassVar[tuple[str, ...]] = ()
    #: The indices that the command prints of it.
    summary: ClassVar[str] = ""
    #: By field, a range that is plausible in any plant. `slips` has those that depend on the plant.
    plausible: ClassVar[Mapping[str, Plausible]] = {}
    #: By field, the range over which it is varied when it is listed in `assumed`.
    spreads: ClassVar[Mapping[str, Spread]] = {}

    #: Its resistors, reactors and capacitors, where it is made of them.
    circuit: OnePort | None = None

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls):
            REGISTERED.append(cls)

    def __init__(self, fields: Json, site: Site) -> None:
        self.fields = fields
        self.site = site
        self.name: str = fields["id"]
        self.bus = self._bus()
        self.kv = site.kv[self.bus]

    def _bus(self) -> str:
        return str(self.fields["bus"])

    def changed(self, **attributes: Any) -> Self:
        """A copy with other values of these attributes."""
        other = copy.copy(self)
        vars(other).update(attributes)
        return other

    @classmethod
    def objections(cls, fields: Json, given: Json, frequency_hz: float | None) -> Iterator[Objection]:
        """What is wrong between its fields. `fields` lacks those of `given` that were refused."""
        yield from ()

    @classmethod
    def suited(cls, spot: Spot) -> Json:
        """First values for a new one. The fields that are left out take their examples."""
        return {}

    @classmethod
    def at_load(cls, element: Json, share: float) -> Json:
        """A study's element when all the plant's loads are at this share of their size."""
        return element

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        """Its implausible values."""
        for key, plausible in self.plausible.items():
            if key in self.fields:
                yield from plausible.check(key, self.fields[key])

    @classmethod
    def alternatives(cls, element: Json, key: str, points: int) -> list[Any]:
        """Other values that an assumed field may really have; `points` of them where it moves a resonance."""
        spread = cls.spreads[key]
        return spread.values(element.get(key, 0), points if spread.moves_resonance else 2)

    def equivalents(self) -> Json:
        """The same element in its alternative fields, so that a form can change between them."""
        return {}

    def resistance_ohm(self, orders: Orders) -> Real:
        """By order, the resistance in which its current is lost, if it has the indices of loss."""
        raise NotImplementedError

    @abstractmethod
    def to_opendss(self, script: "Script") -> "list[Terminal] | None":
        """Writes it. A source or series element gives the terminals that it has at `bus`."""


def admittance_of(z_ohm: Complex) -> Complex:
    """1/Z, with a tie's admittance where Z is 0."""
    if z_ohm.all():
        return np.reciprocal(z_ohm)
    return np.where(z_ohm == 0, TIE_SIEMENS, np.reciprocal(np.where(z_ohm == 0, 1, z_ohm)))


class _Impedance(Element):
    """An impedance in the path of the supply."""

    def impedance(self, h: Real) -> Complex:
        """Positive-sequence ohms of its passive parts, seen from `bus`, at h times the nominal frequency."""
        assert self.circuit
        return oneport.impedance(self.circuit, h)

    def sequence_impedance(self, orders: Orders) -> Complex:
        """The same in each order's own sequence."""
        z, z0_z1 = self.impedance(orders.h), self.fields.get("z0_z1", 1)
        return z if z0_z1 == 1 else np.where(orders.is_zero_sequence, z0_z1 * z, z)

    def resistance_ohm(self, orders: Orders) -> Real:
        return self.sequence_impedance(orders).real


class Supply(_Impedance):
    """A voltage behind an impedance, which makes its bus live."""

    role = "source"

    @classmethod
    @abstractmethod
    def at_strength(cls, element: Json, share: float) -> Json:
        """A study's element at this share of its fault level."""

    @property
    @abstractmethod
    def emf_v(self) -> Phasors:
        """Its open-circuit voltages to neutral, against its own fundamental."""

    @abstractmethod
    def admittance(self, orders: Orders) -> Complex:
        """Siemens between that voltage and its bus."""


@dataclass(frozen=True)
class TwoPort:
    """The admittance through an element, seen from its `bus`, and by bus that of each end to earth."""

    through_s: Complex
    earth_s: Mapping[str, Complex] = field(default_factory=dict)


class Series(_Impedance):
    """Between two buses. `bus` is the one further from a source, or `to` where they are equally far."""

    role = "series"

    #: Whether its two buses may differ in voltage.
    changes_voltage: ClassVar[bool] = False
    #: What to do where it blocks a current that has no other path, if not to mend the earthing.
    blocking_remedy: ClassVar[str] = ""

    def _bus(self) -> str:
        near, far = self.fields["from"], self.fields["to"]
        if self.site.distance.get(near, 0) > self.site.distance.get(far, 0):
            near, far = far, near
        self.other_bus: str = near
        return str(far)

    @classmethod
    def shift_deg(cls, element: Json) -> float:
        """How far the positive sequence at `to` leads that at `from`."""
        return 0.0

    @property
    def ratio(self) -> float:
        """The voltage at `to` over that at `from`, with no current."""
        return 1.0

    def two_port(self, orders: Orders) -> TwoPort:
        return TwoPort(admittance_of(self.sequence_impedance(orders)))

    def to_opendss(self, script: "Script") -> "list[Terminal]":
        assert self.circuit
        lasts = script.one_port(self.name, self.circuit, script.bus[self.other_bus], script.bus[self.bus])
        return [(last, 2) for last in lasts]


class Tie(Series):
    """Zero ohms in place of a series element that is taken out."""

    def impedance(self, h: Real) -> Complex:
        return np.zeros_like(h, dtype=complex)


class Shunt(Element):
    """Between a bus and neutral: an admittance, and the currents that it draws besides."""

    role = "shunt"

    #: The fundamental voltage that the load flow found at its bus, by candidate.
    solved_v: Complex | None = None

    @abstractmethod
    def admittance(self, orders: Orders) -> Complex:
        """Siemens per phase, by order, in each order's own sequence."""

    @property
    def carries_zero_sequence(self) -> bool:
        return self.fields.get("connection") == "grounded_wye"

    def _in_sequence(self, y: Complex, orders: Orders) -> Complex:
        return y if self.carries_zero_sequence else y * np.abs(orders.sequence)

    @property
    def load_kw(self) -> float:
        """What it draws as a load, at nominal voltage."""
        return 0.0

    @property
    def lacks_reactor(self) -> bool:
        """Whether it is a six-pulse drive with neither a line reactor nor a DC choke."""
        return False

    @property
    def generation_kva(self) -> float:
        """Its rating as a generator."""
        return 0.0

    # Load flow

    @property
    def holds_power(self) -> bool:
        """Whether its fundamental power is the same at any voltage."""
        return False

    @property
    def delivered_kva(self) -> complex:
        """P + jQ that it holds as a current, and not through its admittance."""
        return 0j

    @property
    def voltage_scale(self) -> Value:
        """(nominal V/solved V)²: what makes its admittance draw its stated power."""
        return 1.0 if self.solved_v is None else phase_v(self.kv) ** 2 / abs2(self.solved_v)

    @property
    def fundamental_a(self) -> Complex | None:
        """The fundamental current that it draws besides its admittance's, by candidate."""
        if self.solved_v is None or not self.delivered_kva:
            return None
        return np.conj(-self.delivered_kva / (0.003 * self.solved_v))

    # Harmonics

    @property
    def is_harmonic_source(self) -> bool:
        return False

    def harmonics_a(self, shift_deg: float) -> Phasors:
        """The harmonic currents that it draws, at a bus that leads the source by `shift_deg`."""
        return {}

    def compensation(self, orders: Orders) -> Real | None:
        """By order, the share that it supplies of the current of all else at and beyond its bus."""
        return None

    #: The rms current that its compensation may not exceed, and the factor that keeps it there.
    current_limit_a: float | None = None
    curtailment: Value = 1.0
