"""Copies /job/source to /job/compiled, with bytecode in place of each module."""

import importlib.util
import marshal
import warnings
from pathlib import Path

SOURCE = Path("/job/source")
COMPILED = Path("/job/compiled")
# Flags, time and size of the source: never checked where there is no source, so left zero.
HEADER = importlib.util.MAGIC_NUMBER + bytes(12)
# Drops docstrings, a third of the bytes. The worker runs Python at the same level.
LEVEL = 2


def main() -> None:
    warnings.simplefilter("ignore", SyntaxWarning)
    for path in sorted(path for path in SOURCE.rglob("*") if path.is_file()):
        name, data = path.relative_to(SOURCE), path.read_bytes()
        if name.suffix == ".py":
            code = compile(data, str(name), "exec", dont_inherit=True, optimize=LEVEL)
            name, data = name.with_suffix(".pyc"), HEADER + marshal.dumps(code)
        (COMPILED / name).parent.mkdir(parents=True, exist_ok=True)
        (COMPILED / name).write_bytes(data)


if __name__ == "__main__":
    main()
