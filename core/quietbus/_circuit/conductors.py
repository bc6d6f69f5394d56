"""Ohms of standard conductors, per phase and run."""

_KM_PER_1000_FT = 0.3048

# IEC 60228 class 2: DC Ω/km at 20 °C of copper and of aluminium. Then X of multicore LV cable at 50 Hz,
# which is published from 16 to 400 mm²; other sizes take the nearest.
_METRIC = {
    1.5: (12.1, 0, 0.086),
    2.5: (7.41, 0, 0.086),
    4: (4.61, 0, 0.086),
    6: (3.08, 0, 0.086),
    10: (1.83, 0, 0.086),
    16: (1.15, 1.91, 0.086),
    25: (0.727, 1.20, 0.083),
    35: (0.524, 0.868, 0.082),
    50: (0.387, 0.641, 0.080),
    70: (0.268, 0.443, 0.079),
    95: (0.193, 0.320, 0.078),
    120: (0.153, 0.253, 0.077),
    150: (0.124, 0.206, 0.077),
    185: (0.0991, 0.164, 0.076),
    240: (0.0754, 0.125, 0.076),
    300: (0.0601, 0.100, 0.075),
    400: (0.0470, 0.0778, 0.075),
    500: (0.0366, 0.0605, 0.075),
    630: (0.0283, 0.0469, 0.075),
}
# X in Ω/km at 50 Hz of XLPE cable for 6/10 kV and for 12/20 kV: pandapower's NA2XS2Y types.
_XLPE_X = {
    70: (0.123, 0.132),
    95: (0.123, 0.132),
    120: (0.113, 0.119),
    150: (0.110, 0.116),
    185: (0.110, 0.117),
    240: (0.105, 0.112),
}
# NEC chapter 9, table 9: Ω per 1000 ft at 60 Hz and 75 °C. X, copper and aluminium, each in PVC and steel.
_AWG: dict[int | str, tuple[float, ...]] = {
    12: (0.054, 0.068, 2.0, 2.0, 3.2, 3.2),
    10: (0.050, 0.063, 1.2, 1.2, 2.0, 2.0),
    8: (0.052, 0.065, 0.78, 0.78, 1.3, 1.3),
    6: (0.051, 0.064, 0.49, 0.49, 0.81, 0.81),
    4: (0.048, 0.060, 0.31, 0.31, 0.51, 0.51),
    3: (0.047, 0.059, 0.25, 0.25, 0.40, 0.40),
    2: (0.045, 0.057, 0.19, 0.20, 0.32, 0.32),
    1: (0.046, 0.057, 0.15, 0.16, 0.25, 0.25),
    "1/0": (0.044, 0.055, 0.12, 0.12, 0.20, 0.20),
    "2/0": (0.043, 0.054, 0.10, 0.10, 0.16, 0.16),
    "3/0": (0.042, 0.052, 0.077, 0.079, 0.13, 0.13),
    "4/0": (0.041, 0.051, 0.062, 0.063, 0.10, 0.10),
    250: (0.041, 0.052, 0.052, 0.054, 0.085, 0.086),
    300: (0.041, 0.051, 0.044, 0.045, 0.071, 0.072),
    350: (0.040, 0.050, 0.038, 0.039, 0.061, 0.063),
    400: (0.040, 0.049, 0.033, 0.035, 0.054, 0.055),
    500: (0.039, 0.048, 0.027, 0.029, 0.043, 0.045),
    600: (0.039, 0.048, 0.023, 0.025, 0.036, 0.038),
    750: (0.038, 0.048, 0.019, 0.021, 0.029, 0.031),
    1000: (0.037, 0.046, 0.015, 0.018, 0.023, 0.025),
}

SIZES_MM2 = tuple(_METRIC)
SIZES_AWG = tuple(_AWG)
LEAST_ALUMINIUM_MM2 = 16


def metric_ohm_per_km(size_mm2: float, is_copper: bool, kv: float, frequency_hz: float) -> complex:
    """R + jX, with R = R₂₀·(1 + 0.00393·50) at 70 °C. Above 1 kV, X is that of the nearest XLPE cable."""
    copper_ohm, aluminium_ohm, x_ohm = _METRIC[size_mm2]
    if kv > 1:
        x_ohm = _XLPE_X[min(_XLPE_X, key=lambda size: abs(size - size_mm2))][kv > 12]
    return complex(
        (copper_ohm if is_copper else aluminium_ohm) * (1 + 0.00393 * 50), x_ohm * frequency_hz / 50
    )


def awg_ohm_per_km(size: int | str, is_copper: bool, in_steel: bool, frequency_hz: float) -> complex:
    """R + jX of a size in AWG or kcmil."""
    x_ohm, copper_ohm, aluminium_ohm = _AWG[size][in_steel::2]
    return complex(copper_ohm if is_copper else aluminium_ohm, x_ohm * frequency_hz / 60) / _KM_PER_1000_FT
