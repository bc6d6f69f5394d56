"""A bare page around the real engine and runtime, in which tests and the benchmark run Python of their own.

It is never part of the site.
"""

from pathlib import Path

from builder import archives, runtime, site
from builder.common import WEB, read_tree
from builder.environment import node


def build(folder: Path, *, single_file: bool = False) -> None:
    node()
    assets = read_tree(runtime.third_party() / "assets")
    api = (Path(__file__).parent / "in_pyodide/probe.py").read_bytes()
    assets["core"] = archives.tar_gz({**runtime.core_sources(), "quietbus/_api/probe.py": api})
    page = site.bundle(WEB / "probe/main.ts")
    site.publish(folder, site.assemble(page, assets, single_file=single_file))
