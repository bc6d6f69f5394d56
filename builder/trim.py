"""What the page's Python leaves out. in_pyodide/check.py fails the build if the core misses any of it."""

from pathlib import PurePosixPath

from builder.common import BuildError, Files

# Networks, processes, terminals and developers' tools: a worker has no use for them.
_STANDARD_LIBRARY = """
    __phello__ _aix_support _android_support _apple_support _ios_support _osx_support _pydatetime _pydecimal
    _pyio antigravity asyncio bdb cProfile cmd compileall curses dbm doctest ftplib html/parser http imaplib
    mailbox modulefinder netrc optparse pdb pickletools plistlib poplib profile pstats pty py_compile pyclbr
    pydoc_data rlcompleter shelve smtplib socketserver sqlite3 ssl symtable tabnanny this timeit trace tty
    turtle urllib/request urllib/robotparser venv wave webbrowser wsgiref xmlrpc zipapp
    _pyrepl argparse concurrent configparser email fileinput getopt getpass gettext importlib/metadata
    multiprocessing pydoc pyodide/console selectors socket subprocess tarfile tomllib tracemalloc unittest
"""
_NUMPY = """
    conftest _pyinstaller _configtool _core/include _core/lib distutils f2py lib/recfunctions
    linalg/lapack_lite ma/mrecords ma/testutils matlib testing
"""
LEFT_OUT = frozenset([*_STANDARD_LIBRARY.split(), *(f"numpy/{name}" for name in _NUMPY.split())])

#: What nothing but scipy may import. It travels with scipy, after the first result.
WITH_SCIPY = frozenset(f"numpy/{name}" for name in ("core", "ctypeslib", "polynomial", "random"))

_REPLACED = {
    # All that these do, at every import of numpy, is to attach docstrings.
    "numpy/_core/_add_newdocs.py": b"",
    "numpy/_core/_add_newdocs_scalars.py": b"",
    # scipy imports these, for its tests, for processes and for docstrings that are not there.
    "multiprocessing/__init__.py": b"get_context = get_start_method = lambda *_, **__: None",
    "numpy/f2py/__init__.py": b"",
    "numpy/testing/__init__.py": b"",
    "pydoc.py": b"from inspect import getdoc",
    # importlib.invalidate_caches() asks for this, and no package's metadata is shipped.
    "importlib/metadata/__init__.py": b"class MetadataPathFinder:\n    def invalidate_caches(*_): pass",
    # Nothing is awaited in Python, but Pyodide imports an event loop as it starts.
    "asyncio/__init__.py": b"",
    "pyodide/webloop.py": b"def _initialize_event_loop(): pass",
    # The page unpacks packages itself. Pyodide's loader would import every kind of archive.
    "pyodide/_package_loader.py": b"""
from collections import UserString
from site import getsitepackages
SITE_PACKAGES, DSO_DIR = UserString(getsitepackages()[0]), UserString("/usr/lib")
def init_loaded_packages(): pass
""",
    "_pyodide/docstring.py": b"def get_cmeth_docstring(function): return ''",
}
# Imports that slow every start for the sake of functions that are seldom called. They wait for the call.
_DEFERRED = (
    ("traceback.py", "import _colorize"),
    ("_pyodide/_base.py", "import tokenize"),
    ("inspect.py", "import tokenize"),
    ("traceback.py", "import tokenize"),
    ("numpy/_core/_methods.py", "import pickle"),
    ("numpy/lib/_format_impl.py", "import pickle"),
    ("numpy/lib/_npyio_impl.py", "import pickle"),
    ("numpy/lib/_polynomial_impl.py", "from numpy.linalg import eigvals, inv, lstsq"),
    ("numpy/lib/_utils_impl.py", "import platform"),
    ("numpy/matrixlib/defmatrix.py", "from numpy.linalg import matrix_power"),
)
# Work that no start need do: the line that does it, and the line in its place.
_SKIPPED = (
    ("dataclasses.py", "    if not getattr(cls, '__doc__'):", "    if False:"),
    # A dataclass compiles its methods from text. in_pyodide/check.py does that ahead, for the core's own.
    (
        "dataclasses.py",
        "        exec(txt, self.globals, ns)",
        "        exec(getattr(sys, 'dataclass_code', {}).get(txt, txt), self.globals, ns)",
    ),
    # Whether a console should hide a statement's value.
    (
        "_pyodide/_base.py",
        "    tokens = list(tokenize.generate_tokens(source_io.readline))",
        "    return False",
    ),
    # numpy does without ctypes, which only its `ndarray.ctypes` needs.
    ("numpy/_core/_internal.py", "    import ctypes", "    raise ImportError"),
)
_USED_AT_RUN_TIME = (".py", ".so")


def is_within(name: str, modules: frozenset[str]) -> bool:
    path = PurePosixPath(name)
    module = path.with_name(path.name.partition(".")[0] or path.name)
    return any(str(part) in modules for part in (module, *path.parents))


def _on_first_use(statement: str) -> str:
    """Code that binds the names of an import, on one line so that line numbers stay right."""
    _, module, *rest = statement.replace(",", "").split()
    imported = f"__import__({module!r}, fromlist=['__name__'])"
    if not rest:
        return f"{module} = type('Deferred', (), {{'__getattr__': lambda _, n: getattr({imported}, n)}})()"
    return "; ".join(f"{name} = lambda *a, **k: {imported}.{name}(*a, **k)" for name in rest[1:])


def _lightened(name: str, source: bytes) -> bytes:
    deferred = [(file, statement, _on_first_use(statement)) for file, statement in _DEFERRED if file == name]
    for old, new in ((old, new) for file, old, new in (*deferred, *_SKIPPED) if file == name):
        line = f"\n{old}\n".encode()
        if source.count(line) != 1:
            raise BuildError(f"{name} no longer has the line “{old.strip()}”. See builder/trim.py.")
        source = source.replace(line, f"\n{new}\n".encode())
    return source


def trimmed(files: Files) -> Files:
    kept = {
        name: _lightened(name, data)
        for name, data in files.items()
        if name.endswith(_USED_AT_RUN_TIME) and not is_within(name, LEFT_OUT) and "/tests/" not in name
    }
    return kept | {name: source for name, source in _REPLACED.items() if name in files}
