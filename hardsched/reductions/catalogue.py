"""Finds the built-in reductions: every module under this package's folders that has a `NAME`."""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

import hardsched.reductions
from hardsched.kernel.errors import InputError, unknown
from hardsched.reductions.reduction import Reduction


@cache
def _all_versions() -> dict[tuple[str, int], Reduction]:
    found = pkgutil.walk_packages(hardsched.reductions.__path__, "hardsched.reductions.")
    modules = [importlib.import_module(each.name) for each in found]
    return {(module.NAME, module.VERSION): Reduction(module) for module in modules if hasattr(module, "NAME")}


@cache
def everything() -> dict[str, Reduction]:
    """The newest version of the papers' reductions and of the bridges, by name."""
    return {each.name: each for each in sorted(_all_versions().values(), key=lambda each: each.version)}


def is_bridge(reduction: Reduction) -> bool:
    return str(reduction.module.__name__).startswith("hardsched.reductions.bridges.")


def named(name: str, version: int | None = None) -> Reduction:
    if name not in everything():
        raise InputError(unknown("reduction", name, everything()))
    if version is None:
        return everything()[name]
    if (name, version) not in _all_versions():
        raise InputError(f"this release has no version {version} of {name}")
    return _all_versions()[name, version]
