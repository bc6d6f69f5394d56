"""The core's side of the page's worker: a function's name and JSON in, one JSON reply out.

A reply has one key: `value`, `progress` (a job goes on), `findings` (bad input), `needs` (the page must
load that bundle and ask again) or `fault` (not the user's doing).
"""

import dataclasses
import importlib
import json
import traceback
from collections.abc import Callable, Generator, Iterable
from typing import Any, Protocol

from quietbus._errors import InputError

_BUNDLES = {"scipy": "scipy", "comtrade": "files", "openpyxl": "files"}

_Job = Generator[object, None, object]
_jobs: dict[int, _Job] = {}


class _Buffer(Protocol):
    """A JavaScript byte array, as Pyodide presents it."""

    def to_bytes(self) -> bytes: ...


def call(name: str, args: str, files: Iterable[tuple[str, _Buffer]] | None = None) -> str:
    """Runs "MODULE.FUNCTION" of `quietbus._api` with the keyword arguments in `args`."""

    def answer() -> dict[str, object]:
        arguments = json.loads(args)
        if files is not None:
            arguments["files"] = {file_name: data.to_bytes() for file_name, data in files}
        return {"value": _function(name)(**arguments)}

    return _reply(answer)


def begin(job_id: int, name: str, args: str) -> None:
    """Notes a generator to run. Nothing happens, or can fail, until its first `step`."""

    def job() -> _Job:
        return (yield from _function(name)(**json.loads(args)))

    _jobs[job_id] = job()


def step(job_id: int) -> str:
    """Runs a job to its next report of progress, or to its end."""

    def answer() -> dict[str, object]:
        try:
            return {"progress": next(_jobs[job_id])}
        except StopIteration as finished:
            return {"value": finished.value}

    reply = _reply(answer)
    if not reply.startswith('{"progress"'):
        stop(job_id)
    return reply


def stop(job_id: int) -> None:
    if job := _jobs.pop(job_id, None):
        job.close()


def _function(name: str) -> Any:
    module_name, _, function = name.partition(".")
    module = importlib.import_module(f"quietbus._api.{module_name}")
    if function not in module.__all__:
        raise LookupError(f"The core offers no {name}.")
    return getattr(module, function)


def _reply(answer: Callable[[], dict[str, object]]) -> str:
    try:
        return json.dumps(answer(), allow_nan=False, separators=(",", ":"), default=dataclasses.asdict)
    except Exception as error:
        return json.dumps(_failure(error))


def _failure(error: Exception) -> dict[str, object]:
    if isinstance(error, InputError):
        return {"findings": [dataclasses.asdict(finding) for finding in error.findings]}
    if isinstance(error, ModuleNotFoundError) and error.name in _BUNDLES:
        return {"needs": _BUNDLES[error.name]}
    if isinstance(error, MemoryError):
        return {"fault": "The calculation ran out of memory. Try a smaller file or a narrower search."}
    traceback.print_exception(error)
    return {
        "fault": f"The calculation failed, through no fault of the input ({type(error).__name__}: {error})."
    }
