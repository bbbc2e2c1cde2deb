"""Finds the reduction that a user means: a built-in name, a Python file, or a module."""

from __future__ import annotations

import os
import sys
from hashlib import sha256
from pathlib import Path
from types import ModuleType

from hardsched.kernel.errors import InputError
from hardsched.processes.system import Lock
from hardsched.reductions import catalogue
from hardsched.reductions.chatter import prints_aside
from hardsched.reductions.reduction import Reduction, located

_loading = Lock()


def resolve(given: object) -> Reduction:
    if not isinstance(given, str | os.PathLike):
        return Reduction(given)
    text = os.fspath(given)
    if not text:
        raise InputError("a reduction's name is empty (see 'hardsched list reductions')")
    if isinstance(given, str) and not text.endswith(".py"):
        return catalogue.named(text)
    with _loading:
        return Reduction(_module(text))


def _module(file: str) -> ModuleType:
    """Compiled by hand, so that no cache is left beside the file and an edit always counts."""
    path = Path(file).absolute()
    try:
        code = compile(path.read_bytes(), str(path), "exec", dont_inherit=True)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", file) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"not Python: {getattr(error, 'msg', error)}", file, getattr(error, "lineno", None)) from None
    module = ModuleType(f"_hardsched_user_{sha256(os.fsencode(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    # Dataclasses look their module up here, and the file may import its neighbours as a script would.
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))
    try:
        with prints_aside():
            exec(code, module.__dict__)
    except (Exception, SystemExit) as error:
        found = located(error, str(path))
        raise InputError(found.cause, file, found.line) from error
    finally:
        sys.path.remove(str(path.parent))
    return module
