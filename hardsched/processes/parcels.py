"""An object on its way to a process that is no copy of ours."""

from __future__ import annotations

import os
import pickle
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from importlib.util import module_from_spec, spec_from_file_location
from typing import Any, NamedTuple

from hardsched.kernel.errors import InputError
from hardsched.processes.system import has_threads, may_fork


class Parcel(NamedTuple):
    data: bytes
    imports: tuple[str, ...] = ()
    """The libraries that it names, which are worth importing ahead."""
    files: Mapping[str, str] = {}
    """The user's modules that could not be sent by value, and are run anew."""

    @staticmethod
    def of(thing: object) -> Parcel:
        from hardsched.processes.packing import packed

        return packed(thing)

    @staticmethod
    def unless_forking(thing: object) -> Parcel | None:
        """None if a fork of this process will do."""
        try:
            return None if may_fork() else Parcel.of(thing)
        except InputError:
            if has_threads():
                raise
            return None

    def open(self) -> Any:
        try:
            with redirect_stdout(sys.stderr):
                for name, file in self.files.items():
                    _load(name, file)
                return pickle.loads(self.data)
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"the process that is to run your code cannot load it ({cause})") from None


def _load(name: str, file: str) -> None:
    """By its name where that finds it. A reduction's file or a test's may lie outside the path."""
    sys.path.append(os.path.dirname(file))
    sys.dont_write_bytecode = True
    try:
        __import__(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}.") or not (spec := spec_from_file_location(name, file)):
            raise
        assert spec.loader
        sys.modules[name] = module_from_spec(spec)
        sys.modules.setdefault(name.partition(".")[0], sys.modules[name])
        spec.loader.exec_module(sys.modules[name])
