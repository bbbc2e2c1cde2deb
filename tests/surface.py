"""Lists everything that a program may rely on, one line each. `python tests/surface.py` prints the list."""

import argparse
import dataclasses
import importlib
import inspect
import tempfile
from pathlib import Path

import hardsched
import hardsched.cli
import hardsched.strategies

DOCUMENTED = {
    "hardsched.problems": None,
    "hardsched.certify.check.bundle": ["check_bundle"],
    "hardsched.certify.check.lrat": ["check_refutation"],
    "hardsched.certify.check.schedule": ["check_schedule"],
    "hardsched.certify.check.suite": ["check_suite"],
    "hardsched.schedulers.adapters": ["linear_model"],
    "hardsched.strategies": None,
    "hardsched.cli": ["main"],
    "hardsched": [*hardsched.__all__, "list"],
}
"""Modules that the manual names, with their public names where `__all__` does not give them."""

MACHINES = [hardsched.Machine("a"), hardsched.Machine("b")]
INSTANCE = hardsched.Scheduling("makespan", MACHINES, [hardsched.Job("x", 2, count=3)])
PACKING = hardsched.BinPacking(3, [2, 2, 2], 2)


def names():
    for module_name, listed in DOCUMENTED.items():
        module = importlib.import_module(module_name)
        for name in listed or module.__all__:
            yield from described(f"{module_name}.{name}", getattr(module, name))


def described(name, thing):
    yield f"name {name}"
    if inspect.isclass(thing) and thing.__module__.startswith("hardsched"):
        inherited = {*dir(Exception), *dir(tuple)}
        for member in {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - inherited:
            if not member.startswith("_"):
                yield f"attribute {name}.{member}"
        if issubclass(thing, BaseException):
            return
    elif not inspect.isfunction(thing):
        return
    for position, each in enumerate(inspect.signature(thing).parameters.values()):
        place = "by name" if each.kind is each.KEYWORD_ONLY else f"at {position}"
        yield f"argument {name}({each.name}) {place}"
        if isinstance(each.default, str | int | float | None):
            yield f"default {name}({each.name}={each.default!r})"


def flags():
    from hardsched.cli.commands import COMMANDS
    from hardsched.cli.parsing import parser_for

    (commands,) = (each for each in parser_for(COMMANDS)._actions if isinstance(each, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for position, action in enumerate(each for each in parser._actions if not each.option_strings):
            yield f"operand {command} {position} {action.dest}"
        for action in parser._actions:
            yield from (f"flag {command} {flag}" for flag in action.option_strings)
            yield from (f"choice {command} {action.dest} {choice}" for choice in action.choices or ())


def keys():
    with tempfile.TemporaryDirectory() as folder:
        bundle, suite = Path(folder) / "bundle", Path(folder) / "suite"
        plan = {"name": "small", "instances": [{"family": "binpacking-to-makespan", "size": 6}]}
        results = {
            "solve": hardsched.solve(INSTANCE),
            "solve-source": hardsched.solve(PACKING),
            "reduce": hardsched.reduce(PACKING, "binpacking-to-makespan"),
            "certify": hardsched.certify(PACKING, "binpacking-to-makespan", output=bundle),
            "check": hardsched.check(bundle),
            "generate": hardsched.generate("binpacking-to-makespan", 6),
            "suite": hardsched.suite(plan, suite),
            "export": hardsched.export(INSTANCE, "lp"),
            "show": hardsched.show(INSTANCE),
            "validate": hardsched.validate("binpacking-to-weighted", as_printed=True),
            "errata": hardsched.errata(),
            "test_solver": hardsched.test_solver(bundle, "true {instance}", shrink=False),
            "list": hardsched.list(),
        }
    for command, result in results.items():
        yield from keys_in(command, result)
    for topic, entries in results["list"].items():
        yield from (f"listed {topic} {entry['name']}" for entry in entries)


def keys_in(path, value):
    if isinstance(value, list | tuple):
        for each in value:
            yield from keys_in(f"{path}[]", each)
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"key {path}.{key}"
            yield from keys_in(f"{path}.{key}", each) if path == "list" else ()
    elif hasattr(value, "as_json"):
        for field in dataclasses.fields(value):
            yield f"{'key' if field.metadata.get('json', True) else 'attribute'} {path}.{field.name}"
            if not isinstance(inner := getattr(value, field.name), dict):
                yield from keys_in(f"{path}.{field.name}", inner)


def surface():
    return {*names(), *flags(), *keys()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
