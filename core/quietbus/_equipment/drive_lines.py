"""The bill's lines for what is not a bank: reactors and filters at drives, new drives, active filters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from .._circuit.arrays import SQRT3
from .._elements.drive import rated_kw_of
from .._fields.shapes import Json, Study
from . import banks
from .duty import Duty
from .lines import BillGroup, BillLine, BillRating, line, rated
from .prices import Prices, drive_current_a
from .step_lines import Step
from .words import figure, rounded_up, voltage

#: X/R of an iron-cored line reactor at the fundamental, with its core and eddy losses.
_REACTOR_X_R = 12
#: What a transformer or an active front end loses, as a share of the power through it.
_CONVERSION_LOSS = 0.015
_ACTIVE_FILTER_LOSS_PCT = 3

Purchase = tuple[BillGroup, list[BillLine]]


def rated_kw(drive: Json) -> float:
    """Of one unit."""
    return rated_kw_of(drive) if drive.keys() & {"rated_kw", "rated_hp"} else float(drive.get("kw", 0))


def _size(drive: Json) -> str:
    return f"{figure(drive['rated_hp'])} hp" if "rated_hp" in drive else f"{figure(rated_kw(drive))} kW"


@dataclass(frozen=True)
class Buyer:
    """Prices and rates the equipment of a study's fitted remedies."""

    study: Study
    duty: Duty
    prices: Prices

    @property
    def _omega(self) -> float:
        return math.tau * float(self.study["frequency_hz"])

    def _current(self, name: str, label: str = "Rms current", share: float = 1) -> BillRating:
        value, state = self.duty.worst[name, "", "current_rms_a"]
        return rated("current_rms_a", label, share * value, "A", "The largest in any state", state)

    def _running_a(self, name: str) -> float:
        return self.duty.nominal[name, "", "current_rms_a"]

    def _bought(self, element: Json, remedy: str, text: str, loss_kw: float, *lines: BillLine) -> Purchase:
        bus = element.get("bus") or element["from"]
        group: BillGroup = {
            "id": element["id"],
            "bus": bus,
            "remedy": remedy,
            "text": text,
            "steps": 1,
            "loss_kw": loss_kw,
        }
        return group, list(lines)

    def _reactor_ohm(self, drive: Json) -> float:
        if "reactor_mh" in drive:
            return float(self._omega * drive["reactor_mh"] / 1000)
        return float(
            drive.get("reactor_pct", 0) * 10 * banks.bus_kv(self.study, drive) ** 2 / rated_kw(drive)
        )

    def line_reactors(self, drive: Json, was: Json) -> Iterator[Purchase]:
        """One in each unit's supply. A smaller one that was there is replaced."""
        if not rated_kw(drive) or not (ohm := self._reactor_ohm(drive)):
            return
        name, count, kw = drive["id"], drive.get("quantity", 1), rated_kw(drive)
        kv = banks.bus_kv(self.study, drive)
        pct, l_mh, current = round(ohm * kw / (10 * kv**2), 6), 1000 * ohm / self._omega, self._current(name)
        amperes = max(current["value"], drive_current_a(kw, kv))
        loss_rule = f"3 I² X/{_REACTOR_X_R} (assumed X/R)"
        ratings = [
            rated("impedance_pct", "Impedance", pct, "%", "On the drive's rated power: X/(V²/P)"),
            rated("l_mh", "Inductance", l_mh, "mH"),
            current,
            rated("rated_a", "Rated current", amperes, "A", "That, or P/(√3 V × 0.9) at full load if more"),
            rated("loss_w", "Loss", 3 * amperes**2 * ohm / _REACTOR_X_R, "W", loss_rule),
        ]
        text = f"{figure(pct)} %, 3 × {figure(l_mh)} mH, {rounded_up(amperes)} A, {voltage(kv)}"
        added_ohm = max(
            0, ohm - (self._reactor_ohm(was) if "reactor_pct" in was or "reactor_mh" in was else 0)
        )
        yield self._bought(
            drive,
            "line_reactors",
            f"{figure(pct)} % line reactors on {count} × {_size(drive)}",
            count * 0.003 * self._running_a(name) ** 2 * added_ohm / _REACTOR_X_R,
            line("line_reactor", name, count, text, self.prices.line_reactor(kw, pct, kv), ratings),
        )

    def new_drives(self, drive: Json, remedy: str) -> Iterator[Purchase]:
        name, count, kw = drive["id"], drive.get("quantity", 1), rated_kw(drive)
        kv = banks.bus_kv(self.study, drive)
        if remedy == "multipulse":
            pulses = drive.get("pulses", 6)
            item, kind = "multipulse_drive", f"{pulses}-pulse, with its transformer"
            quote = self.prices.multipulse_drive(kw, pulses, kv)
        else:
            item, kind = "low_harmonic_drive", "active front end"
            quote = self.prices.low_harmonic_drive(kw, kv)
        rule = f"{100 * _CONVERSION_LOSS} % of its rating (assumed)"
        ratings = [
            rated("rated_kw", "Rated power", kw, "kW"),
            self._current(name),
            rated("loss_w", "Loss beyond a six-pulse drive's", 1000 * _CONVERSION_LOSS * kw, "W", rule),
        ]
        yield self._bought(
            drive,
            remedy,
            f"{count} × {_size(drive)} replaced: {kind}",
            count * _CONVERSION_LOSS * SQRT3 * kv * self._running_a(name),
            line(item, name, count, f"{_size(drive)}, {voltage(kv)}, {kind}", quote, ratings),
        )

    def phase_shifter(self, transformer: Json) -> Iterator[Purchase]:
        name, kva = transformer["id"], transformer["kva"]
        kv, to_kv = (banks.bus_kv(self.study, {"bus": transformer[end]}) for end in ("from", "to"))
        text = f"{figure(kva)} kVA, {voltage(kv)} to {voltage(to_kv)}, {transformer.get('vector_group', '')}"
        text = text.rstrip(", ") + (f", {figure(transformer['z_pct'])} %" if "z_pct" in transformer else "")
        quote = self.prices.phase_shifting_transformer(kva, kv)
        ratings = [rated("kva", "Rating", kva, "kVA"), self._current(name)]
        yield self._bought(
            transformer,
            "multipulse",
            f"Phase-shifting transformer, {text}",
            _CONVERSION_LOSS * SQRT3 * to_kv * self._running_a(name),
            line("phase_shifting_transformer", name, 1, text, quote, ratings),
        )

    def drive_filter(self, drives: list[Json], traps: list[Json], reactors: list[Json]) -> Iterator[Purchase]:
        """The circuit on one new bus: a filter for each unit of one drive, or one for several drives."""
        first, kv = drives[0], banks.bus_kv(self.study, drives[0])
        count = first.get("quantity", 1) if len(drives) == 1 else 1
        kw = sum(rated_kw(drive) * drive.get("quantity", 1) for drive in drives) / count
        ratings, loss_kw, kvar = [rated("rated_kw", "For a drive of", kw, "kW")], 0.0, 0.0
        for reactor in reactors:
            ohm = self.duty.nominal[reactor["id"], "L", "ohm"]
            ratings.append(rated("series_mh", "Series reactor", 1000 * count * ohm / self._omega, "mH"))
            ratings.append(self._current(reactor["id"], "Rms input current", 1 / count))
            loss_kw += 0.003 * self._running_a(reactor["id"]) ** 2 * ohm / (2 * _REACTOR_X_R)
        for step in (Step(self.study, trap, self.duty, self.prices) for trap in traps):
            per_unit = step.count / count
            ratings += [
                rated(
                    "trap_uf", "Trap capacitor, in star", 1e6 * per_unit / (self._omega * step.ohm("C")), "µF"
                ),
                rated("trap_mh", "Trap reactor", 1000 * step.ohm("L") / (self._omega * per_unit), "mH"),
                self._current(step.name, "Rms trap current", per_unit) | {"key": "trap_a"},
                step.stress("C", "needed_kv", "Capacitor voltage needed", "kV", "√3 Σ V_h"),
            ]
            loss_kw += step.running_loss_kw
            kvar += banks.summary(self.study, step.element)["kvar"] / count
        if len(drives) == 1 and rated_kw(first) and (ohm := self._reactor_ohm(first)):
            ratings.append(rated("drive_mh", "Drive-side reactor", 1000 * ohm / self._omega, "mH"))
        ratings.append(rated("no_load_kvar", "Output at no load", kvar, "kvar", "At nominal voltage"))
        size = _size(first) if len(drives) == 1 else f"{figure(kw)} kW"
        text = f"For {size} at {voltage(kv)}; {figure(kvar)} kvar at no load"
        yield self._bought(
            first,
            "drive_filter",
            f"Drive-side filters on {count} × {size}",
            loss_kw,
            line("drive_filter", first["id"], count, text, self.prices.drive_filter(kw, kv), ratings),
        )

    def active_filter(self, element: Json) -> Iterator[Purchase]:
        name, kv = element["id"], banks.bus_kv(self.study, element)
        current = self._current(name, "Rms current, all modules")
        modules = self.prices.active_filter(element.get("rated_a", current["value"]), kv)
        loss_pct = element.get("loss_pct", _ACTIVE_FILTER_LOSS_PCT)
        lines = []
        for count, amperes, quote in modules:
            heat_w = 10 * loss_pct * SQRT3 * kv * amperes
            ratings = [
                rated("rated_a", "Rated current", amperes, "A"),
                current,
                rated("heat_w", "Heat to remove", heat_w, "W", f"{figure(loss_pct)} % of its rated kVA"),
            ]
            text = f"{figure(amperes)} A module, {voltage(kv)}, with current transformers"
            lines.append(line("active_filter", name, count, text, quote, ratings))
        total_a = sum(count * amperes for count, amperes, _ in modules)
        loss_kw = loss_pct / 100 * SQRT3 * kv * self._running_a(name)
        yield self._bought(element, "active_filter", f"Active filter, {figure(total_a)} A", loss_kw, *lines)
