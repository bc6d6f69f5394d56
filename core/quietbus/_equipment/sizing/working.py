"""A calculation as someone would write it out."""

import re
from typing import NotRequired, TypedDict

_PER_SI_UNIT = {"kW": 1e-3, "kvar": 1e-3, "µF": 1e6, "mH": 1e3}
_SYMBOL = re.compile(r"\{(.+?)\}")


class SizingStep(TypedDict):
    """One line of the working. `printed` is a paper's figure for it, where the request is that paper's."""

    label: str
    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str
    printed: NotRequired[float]
    agrees: NotRequired[bool]


class Working:
    """Values are in SI units, as formulas take them. Only a step's result is in its everyday unit."""

    def __init__(self) -> None:
        self.values: dict[str, float] = {}
        self.steps: list[SizingStep] = []

    def given(self, values: dict[str, float]) -> None:
        self.values.update(values)

    def step(self, label: str, equation: str, value: float, unit: str = "") -> float:
        """Records `equation`, such as "Xc = {V}²/{Q}", in symbols and in numbers. Gives `value` back."""
        symbol, formula = equation.split(" = ")
        self.steps.append(
            {
                "label": label,
                "symbol": symbol,
                "formula": _SYMBOL.sub(r"\1", formula),
                "numbers": _SYMBOL.sub(lambda found: self._written(found[1]), formula),
                "value": value * _PER_SI_UNIT.get(unit, 1),
                "unit": unit,
            }
        )
        self.values[symbol] = value
        return value

    def _written(self, symbol: str) -> str:
        text = f"{float(f'{self.values[symbol]:.6g}'):.12g}"
        return f"({text})" if text[0] == "-" else text
