"""Python for the page: Pyodide, numpy, scipy, the file readers and the core, trimmed and compiled.

Stock Pyodide compiles every module from source at every start. Here Pyodide itself, under Node, does
that once, so the bytecode always suits the interpreter that will run it.
"""

import importlib.metadata
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from builder import archives, licences, trim, trim_scipy, wheels
from builder.common import (
    CACHE,
    PYODIDE,
    ROOT,
    WEB,
    Files,
    fingerprint,
    lock,
    read_tree,
    run,
    say,
    write_tree,
)
from builder.environment import node, pyproject

READERS = ("comtrade", "openpyxl", "et_xmlfile")
_HERE = Path(__file__).parent
_SCRIPTS = _HERE / "in_pyodide"
_KEPT_IN_CACHE = 4


def third_party() -> Path:
    """The folder with everything but the core: `assets/` for the page, and the same files unpacked."""
    recipe = [
        *(_HERE / f"{name}.py" for name in ("archives", "licences", "runtime", "trim", "trim_scipy")),
        _SCRIPTS / "bytecode.py",
        WEB / "tools/python.mjs",
        PYODIDE / "package.json",
    ]
    inputs = {path.name: path.read_bytes() for path in recipe}
    inputs["pins"] = repr(pyproject()["dependency-groups"]["build"]).encode()
    return _cached("runtime", inputs, _make_third_party)


def core_sources() -> Files:
    files = read_tree(ROOT / "core/quietbus")
    return {f"quietbus/{name}": data for name, data in files.items() if not name.startswith(("_cli/", "."))}


def compiled_core(runtime: Path) -> bytes:
    """The core as an asset, once it has been shown to run on the trimmed runtime."""
    sources = core_sources()
    sources.pop("quietbus/__main__.py", None)

    def make(folder: Path) -> None:
        say("Compiling the core and trying it on the trimmed runtime")
        write_tree(folder / "source", sources)
        _in_pyodide("compile the core", "bytecode.py", folder, runtime=runtime)
        _in_pyodide(
            "run the core on the trimmed runtime (builder/trim.py)", "check.py", folder, runtime=runtime
        )
        write_tree(folder, {"core.gz": archives.tar_gz(read_tree(folder / "compiled"))})

    inputs = {**sources, **read_tree(_SCRIPTS), "runtime": runtime.name.encode()}
    return (_cached("core", inputs, make) / "core.gz").read_bytes()


def _cached(kind: str, inputs: Files, make: Callable[[Path], None]) -> Path:
    folder = CACHE / kind / fingerprint(inputs)
    if folder.exists():
        return folder
    with lock(kind):
        if not folder.exists():
            folder.parent.mkdir(exist_ok=True)
            by_age = sorted(folder.parent.iterdir(), key=lambda path: path.stat().st_mtime)
            for old in by_age[:-_KEPT_IN_CACHE]:
                shutil.rmtree(old)
            with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
                made = Path(scratch) / "made"
                make(made)
                made.rename(folder)
    return folder


def _in_pyodide(what: str, script: str, folder: Path, *, runtime: Path | None = None) -> None:
    run(what, node(), WEB / "tools/python.mjs", _SCRIPTS / script, folder, runtime or "")


def _readers() -> Files:
    """They are pure Python, so the pinned copies in the build's own environment serve the page too."""
    paths = [path for name in READERS for path in importlib.metadata.files(name) or []]
    return {path.as_posix(): path.read_binary() for path in paths if path.suffix != ".pyc"}


def _make_third_party(folder: Path) -> None:
    fetched = wheels.fetch(["numpy", "scipy"])
    originals = {name.partition("-")[0]: archives.unzip(data) for name, data in fetched.items()}
    originals["files"] = _readers()
    originals["scipy"] = trim_scipy.kept(originals["scipy"])
    notices = licences.of_python_packages(originals.values())
    originals["python"] = archives.unzip((PYODIDE / "python_stdlib.zip").read_bytes())

    say("Compiling Python's library, numpy and scipy for the browser (once)")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for bundle, files in originals.items():
            write_tree(scratch / "source" / bundle, trim.trimmed(files))
        _in_pyodide("compile the runtime", "bytecode.py", scratch)
        bundles = {bundle: read_tree(scratch / "compiled" / bundle) for bundle in originals}

    for name in [name for name in bundles["numpy"] if trim.is_within(name, trim.WITH_SCIPY)]:
        bundles["scipy"][name] = bundles["numpy"].pop(name)
    library = archives.stored_zip(bundles.pop("python"))
    assets = {
        "wasm": archives.gzipped((PYODIDE / "pyodide.asm.wasm").read_bytes()),
        "python": archives.gzipped(library),
        **{bundle: archives.tar_gz(files) for bundle, files in bundles.items()},
    }
    write_tree(folder / "assets", assets)
    write_tree(folder, {"python.zip": library, "licences.txt": notices.encode()})
    for bundle, files in bundles.items():
        write_tree(folder / bundle, files)
