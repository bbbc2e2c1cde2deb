"""Which methods to try on an instance, in order. The choice depends on its structure alone.

Every module under this package that has an `ENGINE` takes part.
"""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Iterator
from contextlib import suppress

import hardsched.schedulers
from hardsched.kernel.errors import InputError, TooLargeError, unknown
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Engine


def _discover() -> dict[str, Engine]:
    found = pkgutil.walk_packages(hardsched.schedulers.__path__, "hardsched.schedulers.")
    modules = [importlib.import_module(each.name) for each in found]
    return {module.ENGINE.name: module.ENGINE for module in modules if hasattr(module, "ENGINE")}


ENGINES = _discover()


def named(name: str, instance: Scheduling) -> Engine:
    if name not in ENGINES:
        raise InputError(unknown("algorithm", name, ENGINES))
    if flaw := ENGINES[name].flaw(instance):
        raise InputError(f"{name} does not apply: {flaw}")
    return ENGINES[name]


def exact_engines(instance: Scheduling) -> Iterator[Engine]:
    return _ranked(instance, exact=True)


def has_polynomial_method(instance: Scheduling) -> bool:
    first = next(exact_engines(instance), None)
    return first is not None and (first.rank(instance) or 0) < 10


def approximations(instance: Scheduling) -> Iterator[Engine]:
    return _ranked(instance, exact=False)


def _ranked(instance: Scheduling, exact: bool) -> Iterator[Engine]:
    """`rank` is asked of every engine, so it must be cheap and take any instance. `flaw` is asked only when needed."""
    ranked = []
    for engine in ENGINES.values():
        with suppress(TooLargeError):
            if engine.exact == exact and (rank := engine.rank(instance)) is not None:
                ranked.append((rank, engine.name))
    for _, name in sorted(ranked):
        with suppress(TooLargeError):
            if not ENGINES[name].flaw(instance):
                yield ENGINES[name]
