"""The indices of a transformer, after IEEE C57.110."""

from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from .._circuit.arrays import Real
from .._elements import transformer
from .._network.solution import Solved
from . import formulas
from .elements import ElementIndices
from .index import Index

_REFERENCE_AMBIENT_C = 30
_POINTS_PER_PERIOD = 64


class Transformer(ElementIndices):
    def __init__(self, state: Solved, name: str) -> None:
        super().__init__(state, name)
        assert isinstance(self.model, transformer.Transformer)
        self.windings, self.rated_a = self.model.windings, self.model.rated_a
        self.is_liquid = self.fields["cooling"] == "liquid"

    @cached_property
    def f_hl(self) -> Real:
        return formulas.harmonic_loss_factor(self.i2, self.network.orders.order)

    @cached_property
    def f_hl_str(self) -> Real:
        return formulas.harmonic_loss_factor(self.i2, self.network.orders.order, 0.8)

    @cached_property
    def loading_pu(self) -> Real:
        return self.current_rms_a / self.rated_a

    @cached_property
    def k_factor_rated(self) -> Real:
        return formulas.weighted(self.i2, self.network.orders.order**2) / self.rated_a**2

    def _loss_pu(self, *, with_stray: bool) -> Real:
        """Load loss over that of a sine wave of the same rms; 1 where no current flows."""
        f_hl_str, stray_pu = (self.f_hl_str, self.windings.stray_pu) if with_stray else (1.0, 0.0)
        loss_pu = formulas.load_loss_pu(
            f_hl=self.f_hl, eddy_pu=self.windings.eddy_pu, f_hl_str=f_hl_str, stray_pu=stray_pu
        )
        return np.where(self.current_rms_a > 0, loss_pu, 1.0)

    @cached_property
    def derating_pct(self) -> Real:
        """Other stray loss heats a liquid, but not a dry transformer's windings."""
        return 100 / np.sqrt(self._loss_pu(with_stray=self.is_liquid))

    @cached_property
    def thermal_loading_pct(self) -> Real:
        return 1e4 * self.loading_pu / self.derating_pct

    def split_loss_kw(self, share_pu: float, exponent: float) -> Real:
        orders = self.network.orders
        weights = orders.h**exponent * np.where(orders.is_zero_sequence, self.fields["z0_z1"], 1)
        return 0.003 * self.windings.r_dc_ohm * share_pu * formulas.weighted(self.i2, weights)

    @cached_property
    def top_oil_rise_k(self) -> Real:
        if not self.is_liquid:
            return np.full(1, np.nan)
        rated_kw = 0.003 * self.rated_a**2 * self.windings.impedance(np.ones(1)).real
        loss_pu = (self.loss_kw + self.fields["no_load_kw"]) / (rated_kw + self.fields["no_load_kw"])
        return cast(
            Real, formulas.temperature_rise_k(rated_rise_k=self.fields["top_oil_rise_k"], loss_pu=loss_pu)
        )

    @cached_property
    def hot_spot_c(self) -> Real:
        rated_k = self.fields["hot_spot_rise_k"] - (self.fields["top_oil_rise_k"] if self.is_liquid else 0)
        loss_pu = self.loading_pu**2 * self._loss_pu(with_stray=False)
        gradient_k = formulas.temperature_rise_k(rated_rise_k=rated_k, loss_pu=loss_pu)
        return cast(
            Real, self.fields["ambient_c"] + (self.top_oil_rise_k if self.is_liquid else 0) + gradient_k
        )

    def ageing_factor(self) -> Real:
        reference_c = 110 if self.is_liquid else _REFERENCE_AMBIENT_C + self.fields["hot_spot_rise_k"]
        return cast(Real, formulas.ageing_factor(hot_spot_c=self.hot_spot_c, reference_c=reference_c))

    def crest_factor(self) -> Real:
        if self.network.excitation.count > 1 or self.network.summation != "phasor":
            return cast(Real, 2**0.5 * np.sqrt(self.i2).sum(axis=0) / self.current_rms_a)
        points = _POINTS_PER_PERIOD * max(self.network.order_list[-1], 32)
        wave = formulas.waveform(
            self.state.phasors(("through", self.name))[0], self.network.orders.order, points
        )
        return cast(Real, np.abs(wave).max(axis=0) / self.current_rms_a)


_C57 = "IEEE C57.110"

_ROWS: tuple[Index[Transformer], ...] = (
    Index("f_hl", "Harmonic loss factor F_HL", "", "Σ I_h² h²/Σ I_h²", lambda t: t.f_hl, _C57),
    Index("f_hl_str", "Stray loss factor F_HL-STR", "", "Σ I_h² h^0.8/Σ I_h²", lambda t: t.f_hl_str, _C57),
    Index(
        "k_factor",
        "K-factor of the load",
        "",
        "F_HL: on the load's own rms current",
        lambda t: t.f_hl,
        "UL 1561",
    ),
    Index(
        "k_factor_rated",
        "K-factor on the rating",
        "",
        "F_HL (Irms/I_rated)²",
        lambda t: t.k_factor_rated,
        _C57,
    ),
    Index(
        "k_rating",
        "K rating to buy",
        "",
        "The least of K-1, 4, 9, 13, 20, 30, 40 and 50 that covers both K-factors",
        lambda t: formulas.k_rating(np.maximum(t.f_hl, t.k_factor_rated)),
        "UL 1561",
    ),
    Index(
        "derating_pct",
        "Permitted current",
        "%",
        "Dry: √((1 + e)/(1 + F_HL e)). Liquid: √((1 + e + s)/(1 + F_HL e + F_HL-STR s)). Of rated current",
        lambda t: t.derating_pct,
        _C57,
    ),
    Index("loading_pct", "Loading", "%", "Irms/I_rated", lambda t: 100 * t.loading_pu),
    Index(
        "thermal_loading_pct",
        "Thermal loading",
        "%",
        "Irms over the permitted current",
        lambda t: t.thermal_loading_pct,
        _C57,
    ),
    Index("i2r_loss_kw", "I²R loss", "kW", "3 R_dc Σ I_h²", lambda t: t.split_loss_kw(1, 0), _C57),
    Index(
        "eddy_loss_kw",
        "Winding eddy loss",
        "kW",
        "3 e R_dc Σ I_h² h²",
        lambda t: t.split_loss_kw(t.windings.eddy_pu, 2),
        _C57,
    ),
    Index(
        "stray_loss_kw",
        "Other stray loss",
        "kW",
        "3 s R_dc Σ I_h² h^0.8",
        lambda t: t.split_loss_kw(t.windings.stray_pu, 0.8),
        _C57,
    ),
    Index("no_load_loss_kw", "No-load loss", "kW", "As entered", lambda t: t.fields["no_load_kw"]),
    Index(
        "total_loss_kw",
        "Total loss",
        "kW",
        "Load loss and no-load loss",
        lambda t: t.loss_kw + t.fields["no_load_kw"],
    ),
    Index(
        "top_oil_rise_k",
        "Top-oil rise",
        "K",
        "Rated rise × (total loss/rated total loss)^0.8",
        lambda t: t.top_oil_rise_k,
        _C57,
    ),
    Index(
        "hot_spot_c",
        "Hot spot",
        "°C",
        "Ambient + top-oil rise + rated gradient × (I_pu² (1 + F_HL e)/(1 + e))^0.8",
        lambda t: t.hot_spot_c,
        _C57,
    ),
    Index(
        "ageing_factor",
        "Relative ageing",
        "",
        "exp(15000/383 − 15000/(θ + 273)). Dry: the same law about the rated hot spot, as an indication only",
        Transformer.ageing_factor,
        "IEEE C57.91",
    ),
    Index(
        "crest_factor",
        "Current crest factor",
        "",
        "Peak over rms. Under a summation law the angles are unknown, and the peak is √2 Σ I_h",
        Transformer.crest_factor,
    ),
)
INDICES = tuple(replace(row, group="transformer") for row in _ROWS)
