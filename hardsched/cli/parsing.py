"""What a command is made of, and the options that several share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

import hardsched
from hardsched.kernel.errors import InputError, unknown
from hardsched.processes.deadline import DEFAULT_SECONDS

DONE, WRONG, BAD_INPUT, NO_ANSWER, INTERNAL_ERROR = range(5)


class Reply(NamedTuple):
    data: Any
    text: str
    code: int = DONE


class Command(NamedTuple):
    name: str
    summary: str
    example: str
    add_options: Callable[[argparse.ArgumentParser], object]
    run: Callable[[argparse.Namespace], Reply]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise InputError(message)

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            raise argparse.ArgumentError(None, unknown(action.dest, value, action.choices))

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        options, stray = self.parse_known_args(args, namespace)
        if stray and stray[0].startswith("--"):
            options.own_parser.error(
                unknown("option", stray[0].partition("=")[0], options.own_parser._option_string_actions)
            )
        if stray:
            options.own_parser.error(f"unrecognized arguments: {' '.join(stray)}")
        return options


def parser_for(commands: Sequence[Command]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="hardsched",
        description=hardsched.__doc__,
        epilog="exit codes: 0 done, 1 something checked is wrong, 2 bad input or usage, 3 a limit was reached, "
        "4 an internal error",
    )
    parser.add_argument("--version", action="version", version=f"hardsched {hardsched.__version__}")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for command in commands:
        own = subparsers.add_parser(
            command.name,
            help=command.summary,
            description=command.summary,
            epilog=f"example:\n  hardsched {command.name} {command.example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.add_options(own)
        own.add_argument("--json", action="store_true", default=argparse.SUPPRESS, help="print one JSON object")
        own.set_defaults(run=command.run, parser=parser, own_parser=own)
    return parser


def add_via(parser: argparse.ArgumentParser, required: bool) -> None:
    meaning = "a reduction, or a chain A,B,C; bridges are inserted where needed"
    parser.add_argument("--via", required=required, metavar="NAME", help=meaning)


def add_parameters(
    parser: argparse.ArgumentParser,
    meaning: str = "a parameter (p1, d, epsilon, ...), or the question asked of a source (k, c, bins, problem, index)",
) -> None:
    parser.add_argument("-p", "--parameter", action="append", default=[], metavar="KEY=VALUE", help=meaning)


def add_time_limit(
    parser: argparse.ArgumentParser, default: float | None = DEFAULT_SECONDS, what: str = "for the search"
) -> None:
    usual = "no limit" if default is None else f"{default:g}"
    parser.add_argument(
        "--time-limit", type=float, default=default, metavar="S", help=f"seconds {what} (default: {usual})"
    )


def add_spread(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="processes on this machine")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--shard", metavar="I/N", help="do only the I-th of N shares, counted from 1")


def spread_of(options: argparse.Namespace) -> dict[str, Any]:
    return {"workers": options.workers, "scheduler": options.scheduler, "shard": options.shard}


def parameters_of(options: argparse.Namespace) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for text in options.parameter:
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            raise InputError(f"-p takes KEY=VALUE, not {text!r}")
        if parameters.setdefault(key, value) != value:
            raise InputError(f"the parameter {key} is given twice, as {parameters[key]} and as {value}")
    return parameters
