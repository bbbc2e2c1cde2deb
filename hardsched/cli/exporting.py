"""The command `export`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from hardsched.api.exporting import Export, export
from hardsched.cli.parsing import DONE, NO_ANSWER, Command, Reply, add_parameters, parameters_of
from hardsched.kernel.errors import InputError
from hardsched.problems.source import counted
from hardsched.report.text import number, table

FILE_FORMATS = ("mps", "lp", "cnf", "wcnf", "opb", "minizinc")


def _options(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a scheduling instance")
    parser.add_argument("--to", required=True, dest="format", choices=FILE_FORMATS)
    parser.add_argument("--bound", metavar="T", help="ask for a value of at most T; cnf needs it")
    parser.add_argument("--decode", metavar="SOLUTION", help="turn a solver's answer to this export into a schedule")
    parser.add_argument("-o", "--output", metavar="FILE", help="the export to write, or with --decode the schedule")
    add_parameters(parser, "how to read a job table: machines, objective")


def _run(options: Namespace) -> Reply:
    if options.output is None and options.decode is None:
        raise InputError("name the file to write with -o FILE")
    settings = {name: getattr(options, name) for name in ("bound", "output", "decode")}
    result = export(options.instance, options.format, parameters=parameters_of(options), **settings)
    unanswered = result.status == "unknown" and result.answer is None
    return Reply(result, _described(result), NO_ANSWER if unanswered else DONE)


def _described(result: Export) -> str:
    sizes = f"{counted(result.variables or 0, 'variable')}, {counted(result.constraints or 0, 'constraint')}"
    word = ", by the solver's word"
    return table(
        [
            ("instance", f"{result.class_}, {counted(result.jobs, 'job')}, {counted(result.machines, 'machine')}"),
            ("model", f"{result.format}, {result.formulation}: {sizes}"),
            ("scale", number(result.scale)),
            ("offset", number(result.offset) if result.offset else None),
            ("bound", None if result.threshold is None else number(result.threshold)),
            ("status", result.status and result.status + word * (result.status in ("optimal", "infeasible"))),
            ("value", None if result.value is None else f"{number(result.value)}, verified"),
            ("answer", result.answer and result.answer + word * (result.answer == "no")),
            ("written", result.path),
        ]
    )


COMMAND = Command(
    "export",
    "write an instance for another solver, or decode that solver's answer",
    "instance.json --to mps -o model.mps",
    _options,
    _run,
)
