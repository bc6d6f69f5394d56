"""`quietbus read`: the spectra in a meter file."""

import argparse
import dataclasses
import sys
from pathlib import Path
from typing import Any

from .._errors import Finding, InputError, shown
from .._measured.judge import Basis, LogVerdict, judgement, subject
from .._meters import Measurement, load_files, measurement_of
from .._meters.files import read_recording
from .._meters.headings import ROLES, printable
from .._meters.model import AmbiguousError, Options, Question, Reading, listed
from .._meters.options import CHOICES, check
from .._meters.summary import Channel, Selection, narrowed
from .._standards.logs import LOG_RULES
from .._text import typed_number
from .common import Commands, print_json

_SHOWN_CHECKS = 5
_FLAGGED = {field.name for kind in (Options, Selection, Basis) for field in dataclasses.fields(kind)}
_FLAGGED |= {"channel", "judge"}


def _number(text: str) -> float:
    number = typed_number(text)
    if number is None:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a clear number. Write it like 0.4 or 1250.")
    return number


def _ratio(text: str) -> float:
    primary, slash, secondary = text.replace(":", "/").partition("/")
    if slash and not _number(secondary):
        raise argparse.ArgumentTypeError(f"{shown(text)} divides by zero. Write it like 400/5.")
    return _number(primary) / (_number(secondary) if slash else 1)


def _column(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{shown(text)} names no role. Write it like 2=current.")
    return column.strip(), role.strip().lower()


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser(
        "read",
        help="read the spectra in a meter file",
        description="Read a spectrum table, a log or a waveform: CSV, text, xlsx, COMTRADE or PQDIF.",
    )
    parser.set_defaults(run=run)
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--json", action="store_true", help="print one JSON value")
    parser.add_argument("--channel", metavar="TEXT", help="only the channels with this in their name")

    add = parser.add_argument_group("what the file leaves open").add_argument
    add("--unit", type=str.upper, metavar="UNIT", help="A, V or %%: of harmonics that have no unit")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal mark, for numbers such as 1,234")
    add("--dates", choices=CHOICES["dates"], help="for dates such as 03/04/2025")
    add("--angle-unit", choices=CHOICES["angle_unit"], help="of a table's angles")
    add("--encoding", metavar="NAME", help="of a text file without a byte-order mark, such as cp1250")
    add("--frequency-hz", type=_number, metavar="HZ", help="the nominal mains frequency")
    add("--sample-rate-hz", type=_number, metavar="HZ", help="of a waveform without times")
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="COLUMN=ROLE",
        help=f"a column, by number or heading, holds: {', '.join(ROLES)}, or an order such as h5",
    )
    add("--record", type=int, metavar="N", help="which of a PQDIF file's measurements (default: 1)")
    add("--current-ratio", type=_ratio, default=1.0, metavar="RATIO", help="of a CT or clamp, such as 400/5")
    add("--voltage-ratio", type=_ratio, default=1.0, metavar="RATIO", help="of a VT or probe")

    add = parser.add_argument_group("logs").add_argument
    add("--statistic", choices=CHOICES["statistic"], default="p95", help="of each order (default: p95)")
    add("--start", metavar="TIME", help="of the window, such as 2025-03-31T14:00")
    add("--end", metavar="TIME", help="of the window")
    add("--at", metavar="TIME", help="one instant, instead of a statistic")
    add("--judge", choices=LOG_RULES, help="judge the log by this standard's percentiles")
    add("--kv", type=_number, help="the nominal line-to-line voltage, for --judge")
    add("--short-circuit-ratio", type=_number, metavar="RATIO", help="Isc/IL, to judge currents")
    add("--demand-current-a", type=_number, metavar="A", help="IL (default: the log's highest fundamental)")


def run(args: argparse.Namespace) -> int:
    def given(kind: Any) -> dict[str, Any]:
        return {field.name: getattr(args, field.name, None) for field in dataclasses.fields(kind)}

    options = Options(**{**given(Options), "columns": dict(args.column)})
    selection = Selection(**given(Selection))
    basis = Basis(**{**given(Basis), "standard": args.judge})
    reading = Reading(printable(args.file.name), options)
    try:
        check(options, selection)
        recording = narrowed(read_recording(load_files(args.file), reading), args.channel)
        measurement = measurement_of(recording, reading, selection)
        verdict = judgement(recording, selection, basis) if args.judge else None
    except AmbiguousError as error:
        remedy = f"Pass {_answers(error.question, reading)}."
        raise InputError(Finding(error.name, error.question.text, remedy)) from error
    except InputError as error:
        findings = [
            dataclasses.replace(f, field=_flag(f.field)) if _is_flag(f.field) else f for f in error.findings
        ]
        raise InputError(findings) from error

    notes = [
        *measurement.notes,
        *(f"To say otherwise, pass {_answers(q, reading)}." for q in reading.questions),
    ]
    if args.json:
        judged = {} if verdict is None else {"judgement": verdict}
        print_json({**dataclasses.asdict(measurement), "notes": notes, **judged})
    else:
        print("\n".join(_lines(measurement, selection) if verdict is None else _verdict_lines(verdict)))
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    return 0


def _is_flag(field: str) -> bool:
    return field.partition(".")[0] in _FLAGGED


def _flag(option: str) -> str:
    return "--column" if option.startswith("columns") else "--" + option.replace("_", "-")


def _answers(question: Question, reading: Reading) -> str:
    flag = _flag(question.option)
    if question.option == "columns":
        columns = listed(
            [f"{c.number} {shown(c.heading or ' '.join(c.samples))}" for c in reading.columns], 12
        )
        return f"{flag} for each, as in {flag} 1=order {flag} 2=current. The columns are {columns}"
    if question.option == "record":
        return f"{flag} with one of {listed([f'{value} ({text})' for value, text in question.choices], 4)}"
    others = [value for value, _ in question.choices if value != question.assumed]
    return " or ".join(f"{flag} {value}" for value in others) or flag


def _lines(measurement: Measurement, selection: Selection) -> list[str]:
    heading = measurement.kind.capitalize()
    if measurement.frequency_hz:
        heading += f" at {measurement.frequency_hz:.2f} Hz"
    if measurement.kind == "log":
        heading += f", at {selection.at}" if selection.at else f", {selection.statistic} of each order"
    return [heading, *(line for channel in measurement.channels for line in _channel_lines(channel))]


def _channel_lines(channel: Channel) -> list[str]:
    thd = "no fundamental, so no THD" if channel.thd_pct is None else f"THD {channel.thd_pct:.2f} %"
    if channel.file_thd_pct is not None:
        thd += f" (the file says {channel.file_thd_pct:.2f} %)"
    lines = ["", f"{channel.name}: {thd}", f"  order {channel.unit or 'value':>12}"]
    if channel.angles_deg:
        lines[-1] += "  degrees"
    for i, (order, magnitude) in enumerate(zip(channel.orders, channel.magnitudes, strict=True)):
        angle = f" {channel.angles_deg[i]:z8.1f}" if channel.angles_deg else ""
        lines.append(f"  {order:5} {magnitude:12.5g}{angle}")
    return lines


def _verdict_lines(verdict: LogVerdict) -> list[str]:
    lines = [verdict["sentence"], verdict["basis"], *verdict["notes"]]
    for channel in verdict["channels"]:
        lines += ["", f"{channel['name']}: {'passes' if channel['passes'] else 'FAILS'}"]
        for i, each in enumerate(channel["checks"]):
            if i < _SHOWN_CHECKS or not each["passes"]:
                what = subject(each)
                figures = f"{each['value_pct']:6.2f} % of {each['limit_pct']:5g} %"
                lines.append(
                    f"  {what:9} {figures}  {'passes' if each['passes'] else 'FAILS '}  {each['rule']}"
                )
    return lines
