"""The notices of everything that the page carries, taken from the packages themselves."""

import email
import json
import re
from collections.abc import Iterable
from pathlib import Path

from builder.common import NODE_MODULES, PYODIDE, WEB, BuildError, Files

_LICENCE = re.compile(r"(licen[cs]e|copying)[^/]*$", re.IGNORECASE)
_PACKAGE = re.compile(r".*node_modules/(@[^/]+/)?[^/]+")


def _section(title: str, texts: Iterable[bytes]) -> str:
    distinct = dict.fromkeys(text.decode(errors="replace").replace("\r\n", "\n").strip() for text in texts)
    if not distinct:
        raise BuildError(f"{title} would be shipped without its licence.")
    return f"{'=' * 78}\n{title}\n{'=' * 78}\n\n" + f"\n\n{'-' * 78}\n\n".join(distinct) + "\n\n"


def of_python_packages(bundles: Iterable[Files]) -> str:
    sections = []
    for files in bundles:
        for name in sorted(name for name in files if name.endswith(".dist-info/METADATA")):
            metadata = email.message_from_bytes(files[name])
            folders = (name.removesuffix("METADATA"), f"{metadata['Name']}/")
            paths = sorted(path for path in files if path.startswith(folders) and _LICENCE.search(path))
            sections.append(
                _section(f"{metadata['Name']} {metadata['Version']}", map(files.__getitem__, paths))
            )
    return "".join(sections)


def _with_dependencies(folders: set[str]) -> list[str]:
    """A package that ships bundled has its dependencies inside it, where our bundler does not see them."""
    found = sorted(folders)
    for folder in found:  # grows as each package names further ones
        for name in json.loads((WEB / folder / "package.json").read_bytes()).get("dependencies", ()):
            dependency = f"node_modules/{name}"
            if dependency not in found and not name.startswith("@types/") and (NODE_MODULES / name).is_dir():
                found.append(dependency)
    return sorted(found)


def of_page_packages(bundled_files: Iterable[str]) -> str:
    sections = []
    for folder in _with_dependencies({match[0] for name in bundled_files if (match := _PACKAGE.match(name))}):
        package = json.loads((WEB / folder / "package.json").read_bytes())
        texts = [path.read_bytes() for path in sorted((WEB / folder).iterdir()) if _LICENCE.match(path.name)]
        sections.append(_section(f"{package['name']} {package['version']}", texts))
    return "".join(sections)


def of_interpreter() -> str:
    """Pyodide's npm package holds no licence text, so these are kept in the repository."""
    version = json.loads((PYODIDE / "package.json").read_bytes())["version"]
    texts = [path.read_bytes() for path in sorted((Path(__file__).parent / "notices").glob("*.txt"))]
    return _section(f"Pyodide {version}, with CPython and the libraries built into it", texts)
