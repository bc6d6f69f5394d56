"""A plant in one operating state, as a graph of buses and elements."""

import copy
import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from .._circuit.arrays import Complex, Orders, Value
from .._circuit.spectra import Phasors
from .._elements import Bank, Element, Series, Shunt, Site, Supply, Tie, built
from .._elements.drive import Drive
from .._fields.shapes import Json, Study
from .._study.replaced import replaced_banks
from .._study.topology import distances, in_service, other_end, shifts_deg, spanning_tree
from .state import OperatingState, scenario_states
from .summation import Excitation, Group, Summation, excitation, harmonic_groups


class Network:
    """A checked study in one state; a number stands for that scenario. It is not changed once it is made.

    What is out of service, or cut off from every source, is absent.
    """

    def __init__(
        self,
        study: Study,
        state: OperatingState | int | None = None,
        *,
        frequency_pu: Value = 1.0,
        written: "Network | None" = None,
    ) -> None:
        """`written` is the same study's network as written, whose unchanged elements are then used again."""
        self.written = study
        self.state = state if isinstance(state, OperatingState) else OperatingState(state)
        self.scenario = self.state.scenario
        self.study = self.state.applied_to(study)
        self.frequency_hz: float = study["frequency_hz"]
        self.frequency_pu = frequency_pu
        self.summation: str = study.get("summation", "phasor")
        self.kv: dict[str, float] = {bus["id"]: bus["kv"] for bus in study["buses"]}

        given = [element for element in self.study["elements"] if in_service(element)]
        #: The live buses, nearest to a source first, each with the number of elements between it and one.
        self.buses = distances(given)
        self.site = Site(self.kv, self.frequency_hz, study.get("load_flow", False), self.buses)
        self._as_written = written
        known = written._models if written and written.buses == self.buses else {}
        # By the identity of the study's element, which `study` keeps alive.
        self._models: dict[int, Element] = {
            id(e): known.get(id(e)) or built(e, self.site)
            for e in given
            if e.get("bus", e.get("to")) in self.buses
        }
        live: dict[str, list[Any]] = {"source": [], "series": [], "shunt": []}
        for element in self._models.values():
            live[element.role].append(element)
        rank = {bus: position for position, bus in enumerate(self.buses)}
        self.sources: dict[str, Supply] = {e.name: e for e in live["source"]}
        self.series: dict[str, Series] = {
            e.name: e for e in sorted(live["series"], key=lambda e: rank[e.bus])
        }
        self.shunts: dict[str, Shunt] = {e.name: e for e in live["shunt"]}
        #: The series elements, and the ties that stand in for any that `without` took out.
        self.links = list(self.series.values())

        tree = spanning_tree(given)
        self.shift_deg = shifts_deg(tree)
        #: By bus, its voltage with no current flowing, if its island's first source's bus is at nominal.
        self.no_load_kv: dict[str, float] = {}
        for bus, through in tree.items():
            ratio = self.series[through["id"]].ratio ** (1 if through["to"] == bus else -1) if through else 0
            self.no_load_kv[bus] = (
                self.no_load_kv[other_end(through, bus)] * ratio if through else self.kv[bus]
            )

        # The spectra that `written` has worked out already.
        self._known_a: dict[Shunt, Phasors] = {}
        if written and written.shift_deg == self.shift_deg:
            self._known_a = {written.shunts[name]: phasors for name, phasors in written.drawn_a.items()}
        present = set().union(*(source.emf_v for source in self.sources.values()), *self.drawn_a.values())
        self.order_list: list[int] = sorted(present)
        self.orders = self.orders_at(self.order_list)
        #: By harmonic source, the group in which the summation law counts it.
        self.groups: dict[str, Group] = (
            written.groups
            if written and self._known_a.keys() == {self.shunts[name] for name in self.drawn_a} != set()
            else harmonic_groups(self.summation, self.shunts, self.drawn_a)
        )
        #: Whether its operating point has been solved, so that it is linear: see `settled`.
        self.is_settled = False
        #: By source and order, and then by state and candidate: the unit phasor that turns its background.
        self.turns: dict[tuple[str, int], Complex] = {}
        #: For results that depend on neither filters nor the operating point. All its copies share it.
        self.memo: dict[object, Any] = {}
        #: For results that depend on the operating point but on no filter.
        self.point_memo: dict[object, Any] = {}
        self._unsettled: Network | None = None

    @property
    def as_written(self) -> "Network":
        """The study as written, not settled and at the nominal frequency."""
        if self._as_written is None:
            if self.state == OperatingState() and np.all(self.frequency_pu == 1):
                return self._unsettled or self
            self._as_written = Network(self.written)
        return self._as_written

    def in_state(self, state: OperatingState, frequency_pu: Value = 1.0) -> "Network":
        """The same study in another state. Cheaper than a new network, it shares the demand current."""
        return Network(self.written, state, frequency_pu=frequency_pu, written=self.as_written)

    def start_from(self, other: "Network") -> None:
        """Lets its drives start from their last solution in another network. It only saves time."""
        for key, starts in list(other.memo.items()):
            if isinstance(key, tuple) and key[0] == "bridges":
                self.memo.setdefault(key, starts)

    def forget(self) -> None:
        """Frees the large arrays that it has worked out. They are worked out again if they are needed."""
        for network in filter(None, (self, self._unsettled)):
            vars(network).pop("excitation", None)
            network.point_memo.clear()
            for key in network.memo.keys() - {"basis", "unfiltered" if self._as_written is None else ""}:
                del network.memo[key]

    def orders_at(self, orders: Iterable[int]) -> Orders:
        is_unbalance = self.study.get("triplens") == "unbalance"
        return Orders.harmonic(orders, unbalanced_triplens=is_unbalance, frequency_pu=self.frequency_pu)

    @property
    def name(self) -> str:
        return self.state.label(self.written)

    @property
    def where(self) -> str:
        """The end of a sentence that says in which state, unless it is the study as written."""
        if self.state == OperatingState():
            return ""
        return f" in “{self.name}”" if self.state.is_scenario else f" ({self.name})"

    @cached_property
    def elements(self) -> dict[str, Element]:
        """Sources first, then series elements, then shunts."""
        return {**self.sources, **self.series, **self.shunts}

    @cached_property
    def banks(self) -> dict[str, Bank]:
        return {name: shunt for name, shunt in self.shunts.items() if isinstance(shunt, Bank)}

    @cached_property
    def drives(self) -> dict[str, Drive]:
        """Those that are solved as circuits: with a bridge, and with a load on it."""
        return {
            name: shunt for name, shunt in self.shunts.items() if isinstance(shunt, Drive) and shunt.bridges
        }

    @property
    def source(self) -> Supply:
        """The first in service."""
        return next(iter(self.sources.values()))

    @cached_property
    def feeders(self) -> dict[str, list[Supply | Series]]:
        """By bus, its supply side: the sources on it, and the elements from buses nearer to a source."""
        feeders: dict[str, list[Supply | Series]] = {bus: [] for bus in self.buses}
        for source in self.sources.values():
            feeders[source.bus].append(source)
        for link in self.links:
            if self.buses[link.other_bus] < self.buses[link.bus]:
                feeders[link.bus].append(link)
        return feeders

    def upstream(self, bus: str) -> list[str]:
        """The bus, and those on a shortest path from it to a source."""
        path = [bus]
        while isinstance(feeder := self.feeders[path[-1]][0], Series):
            path.append(feeder.other_bus)
        return path

    @cached_property
    def drawn_a(self) -> dict[str, Phasors]:
        """By harmonic source, the currents that it draws."""
        sources = (shunt for shunt in self.shunts.values() if shunt.is_harmonic_source)
        return {s.name: self._known_a.get(s) or s.harmonics_a(self.shift_deg[s.bus]) for s in sources}

    def emf_v(self, source: Supply) -> Phasors:
        """A source's voltages, turned into step with its bus."""
        angle_rad = math.radians(self.shift_deg[source.bus] + source.fields["angle_deg"])
        return (
            {h: v * np.exp(1j * h * angle_rad) for h, v in source.emf_v.items()}
            if angle_rad
            else source.emf_v
        )

    @property
    def background_pct(self) -> dict[int, float]:
        """By order, the most that any source has, in per cent of its fundamental."""
        largest: dict[int, float] = {}
        for emf_v in (source.emf_v for source in self.sources.values()):
            for order in emf_v.keys() - {1}:
                largest[order] = max(largest.get(order, 0), 100 * abs(emf_v[order] / emf_v[1]))
        return largest

    def column(self, phasors: Phasors) -> Complex:
        """By order and candidate."""
        return column(phasors, self.order_list)

    @property
    def unknown_backgrounds(self) -> list[str]:
        """The sources whose background counts at its worst angles."""
        worst = (
            source for source in self.sources.values() if source.fields.get("background_angles") == "worst"
        )
        return [source.name for source in worst if len(source.emf_v) > 1]

    def turns_with_bridges(self, order: int) -> bool:
        """Whether the drives' currents depend on the background's angle at this order."""
        return bool(self.drives) and order > 1 and order % 6 in (1, 5)

    def drive_currents(self, drive: Drive) -> Complex:
        """By state, order and candidate."""
        assert drive.rectified
        solved = drive.rectified.current_a
        current_a = np.zeros((len(solved), len(self.order_list), solved.shape[2]), dtype=complex)
        # Among the orders 6k ± 1, order h is at position h // 3.
        current_a[:, self._bridge_rows] = solved[:, [self.order_list[row] // 3 for row in self._bridge_rows]]
        return current_a

    @cached_property
    def _bridge_rows(self) -> list[int]:
        return [row for row, order in enumerate(self.order_list) if order % 6 in (1, 5)]

    @cached_property
    def excitation(self) -> Excitation:
        emf_v = {name: self.column(self.emf_v(source)) for name, source in self.sources.items()}
        fixed = [shunt for name, shunt in self.shunts.items() if name not in self.drives]
        drawn = [
            (s.bus, self.groups[s.name], self.column(self.drawn_a[s.name]))
            for s in fixed
            if s.name in self.drawn_a
        ]
        for shunt in fixed:
            if (fundamental_a := shunt.fundamental_a) is not None:
                drawn.append((shunt.bus, None, self.column({1: fundamental_a})))
        given = excitation(self.summation, self.orders.order, emf_v, drawn)
        free_v = self._free_backgrounds(emf_v)
        if not self.drives and not free_v:
            return given
        states = max(map(len, self.turns.values()), default=1)
        by_state = {name: np.repeat(volts[None], states, axis=0) for name, volts in emf_v.items()}
        for name, volts in free_v:
            by_state[name] = by_state[name] - volts
        for (name, order), turn in self.turns.items():
            is_turned = self.orders.order == order
            by_state[name] = by_state[name] * np.where(is_turned, turn[:, None], 1)
        solved = [
            (drive.bus, self.drive_currents(drive)) for drive in self.drives.values() if drive.rectified
        ]
        return given.over_angles(by_state, free_v, solved)

    def _free_backgrounds(self, emf_v: dict[str, Complex]) -> list[tuple[str, Complex]]:
        """Each source's background of unknown angle, at the orders where only other phasors meet it."""
        if not self.unknown_backgrounds:
            return []
        in_step = [
            a for name, a in self.drawn_a.items() if self.groups[name] is None and name not in self.drives
        ]
        counts = Counter(
            h for phasors in (*in_step, *(s.emf_v for s in self.sources.values())) for h in phasors
        )
        is_free = np.array(
            [[h > 1 and counts[h] > 1 and not self.turns_with_bridges(h)] for h in self.order_list]
        )
        return [(name, volts) for name in self.unknown_backgrounds if (volts := emf_v[name] * is_free).any()]

    @property
    def law(self) -> Summation:
        return self.excitation.law

    def place(self, name: str) -> tuple[str | int, ...]:
        """Where an element is in the study, for a finding."""
        names = [element["id"] for element in self.written["elements"]]
        return ("elements", names.index(name)) if name in names else ()

    # Variants of the same network

    def _copy(self, *stale: str, **attributes: object) -> "Network":
        changed = copy.copy(self)
        for key in ("elements", "banks", "drives", *stale):
            vars(changed).pop(key, None)
        vars(changed).update(attributes, _unsettled=self._unsettled or self)
        return changed

    def bank(self, fields: Json) -> Bank:
        """A bank for this plant, by default a filter. Its values may be arrays of candidates."""
        bank = built({"type": "filter", **fields}, self.site)
        assert isinstance(bank, Bank)
        return bank

    def with_banks(self, banks: Iterable[Bank]) -> "Network":
        """A cheap copy with more banks, or with other values for those that it has.

        A settled network stays at its operating point.
        """
        return self._copy(shunts={**self.shunts, **{bank.name: bank for bank in banks}})

    def at_operating_point(
        self, shunts: Iterable[Shunt], turns: dict[tuple[str, int], Complex] | None = None
    ) -> "Network":
        """A linear copy, in which these shunts hold what was solved for them."""
        merged = {**self.shunts, **{shunt.name: shunt for shunt in shunts}}
        return self._copy(
            "drawn_a",
            "excitation",
            shunts=merged,
            turns=self.turns if turns is None else turns,
            is_settled=True,
            point_memo={},
        )

    def without(self, is_gone: Callable[[Element], bool]) -> "Network":
        """A copy without some remedies or banks. Those in series are bridged."""
        return self._copy(
            "feeders",
            shunts={name: shunt for name, shunt in self.shunts.items() if not is_gone(shunt)},
            series={name: link for name, link in self.series.items() if not is_gone(link)},
            links=[Tie(link.fields, self.site) if is_gone(link) else link for link in self.links],
        )

    @property
    def has_remedies(self) -> bool:
        return any(element.is_remedy for element in self.elements.values())

    def before_filters(self) -> "Network":
        """Not yet settled, without any remedy, and with the capacitor banks that a design took out."""
        bare = (self._unsettled or self).without(lambda element: element.is_remedy)
        replaced = replaced_banks(self.written, self.scenario)
        return bare.with_banks(
            self.bank(bank)
            for bank in replaced
            if bank["bus"] in self.buses and bank["id"] not in bare.elements
        )

    def at_nominal_frequency(self) -> "Network":
        orders = Orders(self.orders.order, self.orders.order, self.orders.sequence)
        return self._copy(frequency_pu=1.0, orders=orders, memo={}, point_memo={})


def cases(study: Study) -> list[Network]:
    """The study as written, then each of its scenarios."""
    written = Network(study)
    return [written, *map(written.in_state, scenario_states(study)[1:])]


def equivalents(network: Network) -> dict[str, Json]:
    """Each element in its alternative fields, to nine digits. What it gives itself stands as it is."""
    found = {}
    for name, element in network.elements.items():
        try:
            fields = element.equivalents()
        except (ZeroDivisionError, ValueError):
            # Such as a load of nothing: no other fields can express it.
            fields = {}
        found[name] = {
            key: element.fields.get(key, float(f"{value:.9g}") if isinstance(value, float) else value)
            for key, value in fields.items()
        }
    return found


def column(phasors: Phasors, orders: list[int]) -> Complex:
    """By order and candidate."""
    rows = [phasors.get(order, 0) for order in orders]
    if np.ndarray in map(type, phasors.values()):
        found = np.zeros((len(rows), max(map(np.size, phasors.values()))), dtype=complex)
        for k, row in enumerate(rows):
            if orders[k] in phasors:
                found[k] = np.ravel(row)
        return found
    return np.array(rows, dtype=complex)[:, None]
