"""Puts the site and the single file together. The same sources always give the same bytes."""

import base64
import hashlib
import importlib
import json
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from builder import archives, licences, runtime, typescript
from builder.common import WEB, BuildError, Files, fingerprint, read_tree, run, say, sha256, write, write_tree
from builder.environment import node, pyproject

SINGLE_FILE = "quietbus-offline.html"
SINGLE_FILE_LIMIT = 20_000_000
FIRST_RESULT_LIMIT = 10_000_000
#: What the page downloads before its first result, as in web/src/engine/protocol.ts.
BOOT_ASSETS = ("worker", "wasm", "python", "numpy", "core")

_HASHED = re.compile(r"[\w-]+\.[0-9a-f]{16}\.\w+")


@dataclass(frozen=True)
class Page:
    """The bundled page."""

    script: str
    style: str
    #: The scripts that the page loads on demand, by name.
    chunks: dict[str, str]
    #: The script of a Python worker, Pyodide's own included.
    worker: str
    service_worker: str
    #: The files that went into it.
    inputs: list[str]


def build(folder: Path, *, quick: bool = False) -> None:
    """Writes the site. `quick` leaves the core uncompiled and untried, and writes no single file."""
    began = time.monotonic()
    node()
    third_party = runtime.third_party()
    generate()
    page = bundle()
    assets = read_tree(third_party / "assets")
    assets["core"] = archives.tar_gz(runtime.core_sources()) if quick else runtime.compiled_core(third_party)
    notices = [
        "Quietbus includes the following software.\n\n",
        licences.of_interpreter(),
        (third_party / "licences.txt").read_text(encoding="utf-8"),
        licences.of_page_packages(page.inputs),
    ]
    assets["licences"] = archives.gzipped("".join(notices).encode())
    publish(folder, assemble(page, assets, single_file=not quick))
    say(f"Built {folder} in {time.monotonic() - began:.1f} s")


def generate() -> None:
    """Writes what the page takes from the core at build time."""
    for name, value in importlib.import_module("quietbus._api.catalog").generated().items():
        write(WEB / f"src/generated/{name}.json", json.dumps(value, allow_nan=False).encode())
    write(WEB / "src/generated/api.ts", typescript.source().encode())


def bundle(entry: Path = WEB / "src/main.tsx") -> Page:
    return Page(**json.loads(run("bundle the page", node(), "tools/bundle.mjs", entry, cwd=WEB)))


def assemble(page: Page, assets: Files, *, single_file: bool) -> Files:
    """Every file of the site, in an order in which nothing is named before it is there."""
    shell = _shell(page)
    texts = {"shell": json.dumps(shell), "worker": page.worker}
    texts |= {f"chunk-{name}": script for name, script in page.chunks.items()}
    assets = assets | {name: archives.gzipped(text.encode()) for name, text in texts.items()}
    assets = dict(sorted(assets.items()))
    files: Files = {}

    def add(name: str, data: bytes) -> str:
        plain = PurePosixPath(name)
        path = f"assets/{plain.stem}.{sha256(data)[:16]}{plain.suffix}"
        files[path] = data
        return path

    # Not ".gz": some servers would declare that as the transfer's encoding, and the browser would undo it.
    listed = {
        name: {"path": add(f"{name}.bin", data), "bytes": len(data), "sha256": sha256(data)}
        for name, data in assets.items()
    }
    public = read_tree(WEB / "public")
    manifest = json.loads(public.pop("app.webmanifest"))
    icons = {name: add(name, data) for name, data in public.items()}
    for icon in manifest["icons"]:
        icon["src"] = icons[icon["src"]].removeprefix("assets/")
    head = [
        _policy("'self'", page, served=True),
        f'<link rel="icon" href="{icons["icon.svg"]}">',
        f'<link rel="apple-touch-icon" href="{icons["icon-192.png"]}">',
        f'<link rel="manifest" href="{add("app.webmanifest", json.dumps(manifest).encode())}">',
    ]
    script = page.script.encode()
    program = f'<script src="{add("page.js", script)}"></script>'
    before, after = _document(head, page.style)

    parts = {**files, "index": before.encode(), "service": page.service_worker.encode()}
    release = {"version": pyproject()["project"]["version"], "id": fingerprint(parts), "assets": listed}
    stored = {"id": release["id"], "files": {path: _integrity(data) for path, data in files.items()}}
    files["index.html"] = (before + _json_block("quietbus-release", release) + program + after).encode()
    files["service-worker.js"] = f"const RELEASE = {json.dumps(stored)};\n{page.service_worker}".encode()

    if single_file:
        files[SINGLE_FILE] = _single_file(shell, release, assets)
        first = [files["index.html"], script, public["icon.svg"], *(assets[name] for name in BOOT_ASSETS)]
        _within("What is downloaded before the first result", sum(map(len, first)), FIRST_RESULT_LIMIT)
        _within("The single file", len(files[SINGLE_FILE]), SINGLE_FILE_LIMIT)
    return files


def _within(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise BuildError(f"{what} is {size:,} bytes, over its limit of {limit:,}. See builder/trim.py.")


def _integrity(data: bytes) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(data).digest()).decode()


def _policy(script_source: str, page: Page, *, served: bool) -> str:
    """No other host, no inline script but our own, no eval. Charts need inline styles."""
    own = "'self' " if served else ""
    scripts = [script_source, *(f"'{_integrity(chunk.encode())}'" for chunk in page.chunks.values())]
    rules = [
        "default-src 'none'",
        f"script-src {' '.join(scripts)} 'wasm-unsafe-eval'",
        f"worker-src {own}blob:",
        "style-src 'unsafe-inline'",
        f"img-src {own}data: blob:",
        *(["connect-src 'self'", "manifest-src 'self'"] if served else []),
        "base-uri 'none'",
        "form-action 'none'",
    ]
    return f'<meta http-equiv="Content-Security-Policy" content="{"; ".join(rules)}">'


def _document(head: list[str], style: str) -> tuple[str, str]:
    """The HTML before and after the scripts."""
    before, after = (WEB / "index.html").read_text(encoding="utf-8").split("<!--scripts-->")
    return before.replace("<!--head-->", "\n".join([*head, f"<style>{style}</style>"])), after


def _json_block(element_id: str, value: object) -> str:
    text = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="{element_id}">{text}</script>\n'


def _shell(page: Page) -> tuple[str, str, str]:
    """A saved copy without its data and assets, as web/src/offline/copy.ts expects it."""
    # esbuild escapes "</script". An opened comment would also change where the element ends.
    script = page.script.replace("<!--", "\\x3c!--")
    icon = base64.b64encode((WEB / "public/icon.svg").read_bytes()).decode()
    head = [
        _policy(f"'{_integrity(script.encode())}'", page, served=False),
        f'<link rel="icon" href="data:image/svg+xml;base64,{icon}">',
    ]
    before, after = _document(head, page.style)
    return before, f"<script>{script}</script>\n", after


def _single_file(shell: tuple[str, str, str], release: dict[str, object], assets: Files) -> bytes:
    before, program, after = shell
    home = os.environ.get("QUIETBUS_SITE_URL", "")
    data = _json_block("quietbus-release", {**release, "home": home}) + _json_block("quietbus-study", None)
    blocks = [
        f'<script type="text/plain" id="quietbus-asset-{name}">{base64.b64encode(asset).decode()}</script>\n'
        for name, asset in assets.items()
    ]
    return "".join([before, data, program, *blocks, after]).encode()


def publish(folder: Path, files: Files) -> None:
    """Writes the files, then removes those of earlier builds. Anything else in the folder stays."""
    write_tree(folder, files)
    earlier = [path for path in (folder / "assets").iterdir() if _HASHED.fullmatch(path.name)]
    for path in [*earlier, folder / SINGLE_FILE]:
        if path.relative_to(folder).as_posix() not in files:
            path.unlink(missing_ok=True)
