"""What a capacitor may carry, in per cent of its rating."""

from dataclasses import dataclass

#: The choices of a study's `capacitor_standard`.
CAPACITOR_STANDARDS = {"ieee18": "IEEE 18", "iec60831": "IEC 60831, and IEC 60871 above 1 kV"}


@dataclass(frozen=True)
class CapacitorLimits:
    label: str
    #: By the duty's index below `duty`.
    duty_pct: dict[str, float]
    #: What the user should know of these limits.
    doubt: str


IEEE_18 = CapacitorLimits(
    "IEEE 18",
    {"rms_voltage_pct": 110, "peak_voltage_pct": 120, "rms_current_pct": 135, "kvar_pct": 135},
    "IEEE 18's limits (from one source) are meant for contingencies: rate new capacitors below them.",
)
IEC_60831 = CapacitorLimits(
    "IEC 60831",
    {"rms_voltage_pct": 100, "rms_current_pct": 130},
    "IEC 60831 allows the rated voltage continuously, which is what is judged, and 110 % for 8 hours a day.",
)
IEC_60871 = CapacitorLimits(
    "IEC 60871",
    {"rms_voltage_pct": 110, "rms_current_pct": 130},
    "IEC 60871's limits are from weak sources: ask the maker for how many hours a day 110 % is allowed.",
)


def capacitor_limits(standard: str, kv: float) -> CapacitorLimits:
    """The limits under a study's `capacitor_standard`, for a bank on a bus of `kv`."""
    if standard == "ieee18":
        return IEEE_18
    return IEC_60831 if kv <= 1 else IEC_60871
