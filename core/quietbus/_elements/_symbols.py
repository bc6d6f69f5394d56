"""Pieces of SVG path from which the symbols are drawn."""

BOX = "M0 0V7M-13 7h26v26h-26z"


def circle(y: float, radius: float) -> str:
    return f"M0 {y - radius}a{radius} {radius} 0 1 0 0.01 0z"


def coil(y: float, turns: int) -> str:
    return f"M0 {y}" + "a4 3.5 0 0 1 0 7" * turns


def plates(y: float) -> str:
    return f"M-10 {y}h20M-10 {y + 5}h20M0 {y + 5}"


def wave(y: float) -> str:
    return f"M-7 {y}q3.5-8 7 0t7 0"


CAPACITOR = f"M0 0V15{plates(15)}V35"
MACHINE = f"M0 0V7{circle(20, 13)}"
GENERATOR = MACHINE + "M5 16a6 6 0 1 0 1 5h-5"
