"""Shows that the trimmed runtime (/runtime) has all that the core (/job) asks of it.

On the way it adds the compiled methods of the core's dataclasses to /job/compiled.
"""

import ast
import importlib
import io
import marshal
import shutil
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import Any

SOURCE = Path("/job/source")
SITE = next(path for path in sys.path if path.endswith("site-packages"))
BUNDLES = {"scipy": "scipy", "comtrade": "files", "openpyxl": "files"}

COMTRADE_CFG = """plant,meter,1999
1,1A,0D
1,Ia,A,,A,0.5,0,0,-32767,32767,1,1,P
50
1
1000,2
01/01/2020,00:00:00.000000
01/01/2020,00:00:00.000000
ASCII
1
"""


def install(folder: str) -> None:
    shutil.copytree(folder, SITE, dirs_exist_ok=True, copy_function=shutil.copyfile)
    importlib.invalidate_caches()


class Recorder:
    """Stands where the worker has a dictionary of code by its text (builder/trim.py), and fills one."""

    def __init__(self) -> None:
        self.code: dict[str, CodeType] = {}

    def get(self, text: str, _: object) -> CodeType:
        return self.code.setdefault(text, compile(text, "<string>", "exec", dont_inherit=True))


def compile_dataclasses() -> None:
    """Imports all that the first result needs. Compiling its dataclasses takes two fifths of that time."""
    recorder = vars(sys)["dataclass_code"] = Recorder()
    for module in ("_worker", "_api.study"):
        importlib.import_module(f"quietbus.{module}")
    del vars(sys)["dataclass_code"]
    Path("/job/compiled/dataclass_code.marshal").write_bytes(marshal.dumps(recorder.code))


def require(holds: bool, what: str) -> None:
    if not holds:
        raise RuntimeError(f"{what} gave a wrong answer.")


def modules_of_the_core() -> Iterator[str]:
    for path in sorted(SOURCE.rglob("*.py")):
        yield ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")


def imports_of_the_core() -> Iterator[tuple[str, list[str]]]:
    """Every import of another package, also those inside functions, and every `np.NAME`."""
    for path in sorted(SOURCE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Import(names=names):
                    yield from ((alias.name, []) for alias in names)
                case ast.ImportFrom(module=str(module), names=names, level=0):
                    yield module, [alias.name for alias in names]
                case ast.Attribute(value=ast.Name(id="np"), attr=name):
                    yield "numpy", [name]


def try_imports(*, bundled: bool) -> None:
    """What the core takes from the later bundles, or what it must have without them."""
    for module, names in imports_of_the_core():
        package = module.partition(".")[0]
        if package != "quietbus" and (package in BUNDLES) == bundled:
            imported = __import__(module, fromlist=names)
            for name in names:
                if hasattr(getattr(imported, name), "is_left_out"):
                    raise ImportError(f"{module}.{name} is left out. See builder/trim_scipy.py.")


def try_deferred_imports() -> None:
    import numpy as np

    require(np.allclose(np.roots([1, -3, 2]), [2, 1]), "Finding roots")
    require(np.allclose(np.linalg.solve(np.diag([2, 4j]), [2, 4]), [1, -1j]), "Solving equations")
    require(np.allclose(np.linalg.inv(np.diag([2, 4j])), np.diag([0.5, -0.25j])), "Inverting a matrix")
    require(np.allclose(np.fft.rfft([1, 0, -1, 0]), [0, 2, 0]), "The Fourier transform")
    require(np.median(np.unique([1, 1, 2, 6])) == 2, "The median")
    require(b"numpy" in np.ones(1).dumps(), "Pickling")
    require(traceback.format_exception(ValueError("x")) == ["ValueError: x\n"], "A traceback")


def try_scipy() -> None:
    import numpy as np
    from scipy.optimize import Bounds, NonlinearConstraint, differential_evolution, minimize

    def distance(x: Any) -> float:
        return float(x @ x)

    # The point of x + y ≥ 2 nearest to the origin is (1, 1).
    line = NonlinearConstraint(np.sum, 2, np.inf)
    bounds = Bounds([-3.0, -3.0], [3.0, 3.0])
    local = minimize(distance, [3.0, 0.0], method="SLSQP", bounds=bounds, constraints=[line])
    require(np.allclose(local.x, 1, atol=1e-4), "SLSQP")
    # Polishing would need other methods of `minimize`.
    evolved = differential_evolution(distance, bounds, constraints=line, rng=1, popsize=8, polish=False)
    require(np.allclose(evolved.x, 1, atol=0.1), "Differential evolution")


def try_readers() -> None:
    import comtrade
    import openpyxl

    record = comtrade.Comtrade()
    record.read(COMTRADE_CFG, "1,0,10\n2,1000,-4\n")
    require(list(record.analog[0]) == [5, -2], "The COMTRADE reader")

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.worksheets[0].append(["H5", 12.5])
    book.save(file)
    for read_only in (True, False):
        sheet = openpyxl.load_workbook(file, read_only=read_only).worksheets[0]
        require(list(sheet.values) == [("H5", 12.5)], "The xlsx reader")


def main() -> None:
    install("/runtime/numpy")
    install("/job/compiled")
    compile_dataclasses()
    try_deferred_imports()
    try_imports(bundled=False)
    install("/runtime/files")
    try_readers()
    install("/runtime/scipy")
    try_scipy()
    try_imports(bundled=True)
    for module in modules_of_the_core():
        importlib.import_module(module)


if __name__ == "__main__":
    main()
