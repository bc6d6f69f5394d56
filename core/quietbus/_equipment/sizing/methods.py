"""The ways of sizing. The components come from the solver's own formulas; the steps show the way there."""

import math
from dataclasses import dataclass, field

from ..._circuit.filters import (
    COMPONENTS,
    IN_UNITS,
    Ohms,
    double_tuned_from_arms,
    filter_ohms,
    nameplate_xc_ohm,
    tuned_order,
)
from ..._circuit.impedances import lagging_kvar
from ..._circuit.oneport import Component
from ..._errors import Finding, InputError, shown
from ..._fields.common import ORDER
from ..._fields.shapes import Json
from .working import SizingStep, Working


@dataclass
class Sizing:
    steps: list[SizingStep]
    #: By a name to suggest: the fields of a filter, in µF and mH, but for its id and bus.
    filters: dict[str, Json] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: The same request in the fields of its other ways.
    equivalents: Json = field(default_factory=dict)


def sized(request: Json) -> Sizing:
    """The answer to a checked request."""
    sizer = _Sizer(request)
    if request["method"] == "double-tuned":
        sizer.double_tuned()
    elif sizer.find_size():
        methods = {
            "power-factor": sizer.plain,
            "detuned": sizer.detuned,
            "split": sizer.split,
            "c-type": sizer.c_type,
        }
        methods[request["method"]]()
    return sizer.found


class _Sizer:
    def __init__(self, request: Json) -> None:
        self.request = request
        self.kv: float = request["kv"]
        self.hz: float = request["frequency_hz"]
        self.working = Working()
        self.given, self.step = self.working.given, self.working.step
        self.found = Sizing(self.working.steps)
        self.given({"V": 1000 * self.kv, "f": self.hz, "Vr": 1000 * (request.get("rated_kv") or self.kv)})
        self.omega = self.step("Angular frequency", "ω = 2 × π × {f}", math.tau * self.hz, "rad/s")
        #: The size as a filter's rating gives it: net kvar, or the capacitor's nameplate.
        self.size: Json = {k: request[k] for k in ("kvar", "capacitor_kvar", "rated_kv") if k in request}

    def find_size(self) -> bool:
        """Q = P·(tan φ1 − tan φ2), and never negative. False where nothing is needed."""
        request = self.request
        if "kw" not in request:
            self.given({"Q": 1000 * request.get("kvar", 0), "Qr": 1000 * request.get("capacitor_kvar", 0)})
            return True
        kw = request["kw"]
        present = request["load_kvar"] if "load_kvar" in request else lagging_kvar(kw, request["dpf"])
        allowed = lagging_kvar(kw, request["target_dpf"])
        self.given({"P": 1000 * kw, "Qnow": 1000 * present, "target": request["target_dpf"]})
        if "dpf" in request:
            self.given({"pf": request["dpf"]})
            self.step("Reactive power now", "Qnow = {P} × tan(acos({pf}))", 1000 * present, "kvar")
        self.step("At the target", "Qtarget = {P} × tan(acos({target}))", 1000 * allowed, "kvar")
        self.size["kvar"] = max(0.0, present - allowed)
        self.step("To be supplied", "Q = max(0, {Qnow} − {Qtarget})", 1000 * self.size["kvar"], "kvar")
        self.found.equivalents.update(load_kvar=present, dpf=kw / math.hypot(kw, present))
        if self.size["kvar"] < 1e-9 * kw:
            self.found.notes.append("The power factor already meets the target, so no capacitor is needed.")
            return False
        return True

    def plain(self) -> None:
        ohms = self._ohms("plain")
        self._main_capacitor(ohms, "{V}²/{Q}")
        self._capacitance("C")
        self._nameplate(ohms["xc_ohm"])
        self._add("capacitors", "plain", ohms)
        self.found.notes.append("Plain capacitors resonate with the supply. Among drives, detune them.")

    def detuned(self) -> None:
        n = self._order()
        ohms = self._ohms("single_tuned", order=n)
        xc, xl = ohms["xc_ohm"], ohms["xl_ohm"]
        self._main_capacitor(ohms, "{V}²/{Q} × {n}²/({n}² − 1)")
        self.step("Reactor's reactance", "XL = {Xc}/{n}²", xl, "Ω")
        c_farad = self._capacitance("C")
        self.step("The same in delta, each of three", "CΔ = {C}/3", c_farad / 3, "µF")
        self.step("Inductance", "L = {XL}/{ω}", xl / self.omega, "mH")
        if "r_ohm" in ohms:
            self.step("Reactor's resistance", "R = {n} × {XL}/{q}", ohms["r_ohm"], "Ω")
        capacitor_v = 1000 * self.kv * xc / (xc - xl)
        self.step("Capacitor's fundamental voltage", "Vc = {V} × {Xc}/({Xc} − {XL})", capacitor_v, "V")
        self._nameplate(xc)
        self._net("{V}²/({Xc} − {XL})", 1e6 * self.kv**2 / (xc - xl))
        if capacitor_v > self.working.values["Vr"]:
            self.found.notes.append(
                f"The reactor raises the capacitors to {capacitor_v:.0f} V before any harmonic, above "
                "their rated voltage. Enter a higher one; the verdict names the least that will do."
            )
        self._add("bank", "single_tuned", ohms)

    def split(self) -> None:
        """C_h = C·I_h/Σ I and L_h = 1/((n·ω)²·C_h).

        Rüstemli, Okuducu, Almali and Efe, Reducing the effects of harmonics on the electrical power systems
        with passive filters, eq. 6 to 19. Theirs is a nameplate; a net output is met here by scaling it.
        """
        currents = dict(self.request["currents_a"])
        tuned = {h: h * (1 - self.request.get("below_pct", 0) / 100) for h in currents}
        self.given({**{f"I{h}": a for h, a in currents.items()}, **{f"n{h}": n for h, n in tuned.items()}})
        terms = " + ".join(f"{{I{h}}}" for h in currents)
        total_a = self.step("Sum of the currents", f"ΣI = {terms}", sum(currents.values()), "A")
        terms = " + ".join(f"{{I{h}}} × {{n{h}}}²/({{n{h}}}² − 1)" for h in currents)
        gain = sum(currents[h] * n**2 / (n**2 - 1) for h, n in tuned.items()) / total_a
        self.step("Gain in kvar from the reactors", f"k = ({terms})/{{ΣI}}", gain)
        xc = self._ohms("plain")["xc_ohm"] * (gain if "kvar" in self.size else 1)
        self._main_capacitor({"xc_ohm": xc}, "{k} × {V}²/{Q}")
        c_farad = self._capacitance("C", "Capacitance in all")
        for h, n in tuned.items():
            share = currents[h] / total_a
            nameplate = {"capacitor_kvar": share * 1000 * self.kv**2 / xc}
            ohms = self._ohms("single_tuned", nameplate, order=n)
            self.step(f"Order {h}: capacitance", f"C{h} = {{C}} × {{I{h}}}/{{ΣI}}", c_farad * share, "µF")
            equation = f"L{h} = 1/(({{n{h}}} × {{ω}})² × {{C{h}}})"
            self.step(f"Order {h}: inductance", equation, ohms["xl_ohm"] / self.omega, "mH")
            if "r_ohm" in ohms:
                self.step(
                    f"Order {h}: resistance", f"R{h} = {{n{h}}} × {{ω}} × {{L{h}}}/{{q}}", ohms["r_ohm"], "Ω"
                )
            self._add(f"filter{h}", "single_tuned", ohms)
        self._nameplate(xc)
        self._net("{k} × {V}²/{Xc}", gain * 1e6 * self.kv**2 / xc)
        if not self.request.get("below_pct"):
            self.found.notes.append(
                "A branch tuned exactly to an order also takes the supply's harmonics, and resonates on that "
                "order if its capacitance falls. Tuning 3 to 6 % below is usual."
            )

    def c_type(self) -> None:
        """C1 = Q/(ω·V²), C2 = C1·(n² − 1), L = 1/(ω²·C2). Rashid, eq. 3.24 to 3.29."""
        ohms = self._ohms("c_type", order=self._order())
        self._main_capacitor(ohms, "{V}²/{Q}")
        self._capacitance("C1", "Main capacitance")
        self.step("Second capacitance", "C2 = {C1} × ({n}² − 1)", 1 / (self.omega * ohms["xc2_ohm"]), "µF")
        self.step("Inductance, which cancels C2", "L = 1/({ω}² × {C2})", ohms["xl_ohm"] / self.omega, "mH")
        self.step("Damping resistor", "R = {q} × {n} × {ω} × {L}", ohms["r_ohm"], "Ω")
        self._nameplate(ohms["xc_ohm"])
        self._net("{V}²/{Xc}", 1e6 * self.kv**2 / ohms["xc_ohm"])
        # Left out, C2 stays in step with the reactor when either is changed in the study.
        self._add("c_type", "c_type", {key: value for key, value in ohms.items() if key != "xc2_ohm"})

    def double_tuned(self) -> None:
        """Rashid, eq. 3.15 to 3.23, with orders in place of angular frequencies."""
        (xc_a, a), (xc_b, b) = self._arm("a", ""), self._arm("b", "2")
        if math.isclose(a, b, rel_tol=1e-3):
            key = "order2" if "order2" in self.request else "l2_mh"
            raise self._refusal(
                key, f"Both arms are tuned to order {a:.4g}.", "Tune them to different orders."
            )
        ohms = double_tuned_from_arms(xc_a_ohm=xc_a, order_a=a, xc_b_ohm=xc_b, order_b=b)
        xc, xl, xc2, xl2 = (ohms[key] for key in ("xc_ohm", "xl_ohm", "xc2_ohm", "xl2_ohm"))
        self.step("Series capacitance", "C1 = {Ca} + {Cb}", 1 / (self.omega * xc), "µF")
        self.step("Series inductance", "L1 = 1/({ω}² × ({Ca} × {na}² + {Cb} × {nb}²))", xl / self.omega, "mH")
        self.step("Order of the series pair", "ns = 1/({ω} × √({L1} × {C1}))", math.sqrt(xc / xl))
        self.step("Order of the parallel pair", "np = {na} × {nb}/{ns}", math.sqrt(xc2 / xl2))
        equation = "L2 = (1 − {na}²/{ns}²) × (1 − {na}²/{np}²)/({C1} × ({na} × {ω})²)"
        self.step("Parallel inductance", equation, xl2 / self.omega, "mH")
        self.step("Parallel capacitance", "C2 = 1/({L2} × ({np} × {ω})²)", 1 / (self.omega * xc2), "µF")
        if "quality" in self.request:
            self.given({"q": self.request["quality"]})
            r_ohm = self.request["quality"] * math.sqrt(xl2 * xc2)
            ohms["r2_ohm"] = self.step("Damping resistor", "R2 = {q} × √({L2}/{C2})", r_ohm, "Ω")
        self._add("double_tuned", "double_tuned", ohms)

    def _arm(self, name: str, suffix: str) -> tuple[float, float]:
        """Its capacitor's ohms and its order."""
        request, label = self.request, f"Arm {name}"
        c, inductance, n = f"C{name}", f"L{name}", f"n{name}"
        if "kvar" in request:
            kvar, order = request[f"kvar{suffix}"], request[f"order{suffix}"]
            xc = self._ohms("single_tuned", {"kvar": kvar}, order=order)["xc_ohm"]
            self.given({f"Q{name}": 1000 * kvar, n: order})
            equation = f"{c} = {{Q{name}}} × (1 − 1/{{{n}}}²)/({{ω}} × {{V}}²)"
            self.step(f"{label}: capacitance", equation, 1 / (self.omega * xc), "µF")
            equation = f"{inductance} = 1/(({{{n}}} × {{ω}})² × {{{c}}})"
            self.step(f"{label}: inductance", equation, xc / order**2 / self.omega, "mH")
        else:
            farad, henry = request[f"c{suffix}_uf"] / 1e6, request[f"l{suffix}_mh"] / 1e3
            xc, order = 1 / (self.omega * farad), 1 / (self.omega * math.sqrt(henry * farad))
            self._check_order(f"l{suffix}_mh", order)
            self.given({c: farad, inductance: henry})
            self.step(f"{label}: tuned order", f"{n} = 1/({{ω}} × √({{{inductance}}} × {{{c}}}))", order)
        self.found.equivalents.update(
            {
                f"kvar{suffix}": 1000 * self.kv**2 / (xc - xc / order**2),
                f"order{suffix}": order,
                f"c{suffix}_uf": 1e6 * self.working.values[c],
                f"l{suffix}_mh": 1e3 * self.working.values[inductance],
            }
        )
        return xc, order

    def _order(self) -> float:
        n = float(tuned_order(self.request, self.hz))
        self.given({"n": n, "p": 100 / n**2, "fn": n * self.hz})
        if "tuned_hz" in self.request:
            self._check_order("tuned_hz", n)
            self.step("Tuned order", "n = {fn}/{f}", n)
        else:
            if "detuning_pct" in self.request:
                self.step("Tuned order", "n = √(100/{p})", n)
            self.step("Tuning frequency", "fn = {n} × {f}", n * self.hz, "Hz")
        self.found.equivalents.update(order=n, detuning_pct=100 / n**2, tuned_hz=n * self.hz)
        return n

    def _check_order(self, key: str, order: float) -> None:
        if not ORDER.low <= order <= ORDER.high:
            remedy = f"Check its unit: a filter is tuned between orders {ORDER.low:g} and {ORDER.high:g}."
            raise self._refusal(key, f"This tunes it to order {order:.4g}.", remedy)

    def _refusal(self, key: str, problem: str, remedy: str) -> InputError:
        return InputError(Finding(key, problem, remedy, shown(self.request[key]), (key,)))

    def _ohms(self, topology: str, size: Json | None = None, **tuning: float) -> Ohms:
        quality = self.request.get("quality")
        self.given({} if quality is None else {"q": quality})
        rating: Json = {"topology": topology, **(size or self.size), **tuning, "quality": quality}
        return filter_ohms(rating, self.kv, self.hz)

    def _main_capacitor(self, ohms: Ohms, from_net: str) -> None:
        formula = from_net if "kvar" in self.size else "{Vr}²/{Qr}"
        self.step("Capacitor's reactance", f"Xc = {formula}", ohms["xc_ohm"], "Ω")

    def _capacitance(self, symbol: str, label: str = "Capacitance") -> float:
        farad = 1 / (self.omega * self.working.values["Xc"])
        return self.step(f"{label}, per phase in star", f"{symbol} = 1/({{ω}} × {{Xc}})", farad, "µF")

    def _nameplate(self, xc_ohm: float) -> None:
        kvar = nameplate_xc_ohm(1, self.request, self.kv, self.hz) / xc_ohm
        self.found.equivalents["capacitor_kvar"] = kvar
        if "kvar" in self.size:
            self.step("Nameplate at the rated voltage", "Qr = {Vr}²/{Xc}", 1000 * kvar, "kvar")

    def _net(self, formula: str, var: float) -> None:
        self.found.equivalents["kvar"] = var / 1000
        if "kvar" not in self.size:
            self.step("Net output", f"Q = {formula}", var, "kvar")

    def _add(self, name: str, topology: str, ohms: Ohms) -> None:
        values = {
            IN_UNITS.get(key, key): float(f"{Component(*COMPONENTS[key], ohm).nameplate(self.hz)[0]:.9g}")
            for key, ohm in ohms.items()
        }
        rated = {"rated_kv": self.request["rated_kv"]} if "rated_kv" in self.request else {}
        self.found.filters[name] = {"topology": topology, **values, **rated}
