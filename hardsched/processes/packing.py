"""Pickles libraries by name, and the user's own code by value: as it is now, and wherever it was defined."""

from __future__ import annotations

import io
import marshal
import sys
import threading
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeVar

import cloudpickle

from hardsched.kernel.errors import InputError
from hardsched.processes.parcels import Parcel
from hardsched.processes.system import Lock

_CACHED: Any = type(cache(len))
_LOCKS = type(threading.Lock()), type(threading.RLock())
_CODE = (type, FunctionType, ModuleType, TypeVar, _CACHED)
_SPECIAL = (*_CODE, *_LOCKS, CodeType, SimpleNamespace)
_MACHINERY = ("__builtins__", "__loader__", "__spec__")
_registry = Lock()
"""Held while cloudpickle's list of modules to send by value has ours on it."""


def packed(thing: object) -> Parcel:
    """If a module of the user's holds what no pickle can, such as an open file, the other process imports it anew."""
    for by_value in (True, False):
        with _registry:
            pickler = _Pickler(stream := io.BytesIO(), by_value)
            try:
                pickler.dump(thing)
                return Parcel(stream.getvalue(), tuple(sorted(pickler.imports)), pickler.files)
            except MemoryError:
                raise
            except Exception as error:
                cause = str(error)
            finally:
                for module in pickler.registered:
                    cloudpickle.unregister_pickle_by_value(module)
    raise InputError(
        f"your code runs in another process, and uses an object that cannot be sent there ({cause}): "
        "create that object inside the function, or at the top of a module that the function comes from"
    )


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO, by_value: bool) -> None:
        super().__init__(stream)
        self.by_value = by_value
        self.imports: set[str] = set()
        self.files: dict[str, str] = {}
        self.registered: list[ModuleType] = []

    def reducer_override(self, thing: Any) -> Any:
        if not isinstance(thing, _SPECIAL):
            return NotImplemented
        if type(thing) in _LOCKS:
            return _new_lock, (type(thing) is _LOCKS[1],)
        if type(thing) is SimpleNamespace:
            return SimpleNamespace, (), _contents(thing)
        if isinstance(thing, CodeType):  # The names include what a function imports as it runs.
            self.imports.update(name for name in thing.co_names if _is_library(sys.modules.get(name)))
            return marshal.loads, (marshal.dumps(thing),)  # Cloudpickle may drop the file's name, which errors cite.
        if isinstance(thing, _CODE) and self._goes_by_value(thing):
            if isinstance(thing, ModuleType):
                return ModuleType, (thing.__name__,), _contents(thing)
            if isinstance(thing, _CACHED):
                return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)

    def _goes_by_value(self, thing: Any) -> bool:
        name = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")
        module = sys.modules.get(name)
        if module is None or name == "__main__" or (isinstance(thing, ModuleType) and thing is not module):
            return True
        is_local = "<locals>" in getattr(thing, "__qualname__", "") and not isinstance(thing, ModuleType)
        if _is_library(module):
            self.imports.add(name)
            return is_local
        if not self.by_value and (file := vars(module).get("__file__")):
            self.files[name] = file
            return is_local
        if module.__name__ == name and name not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            self.registered.append(module)
        return True


def _contents(namespace: object) -> dict[str, Any]:
    return {name: value for name, value in vars(namespace).items() if name not in _MACHINERY}


def _new_lock(reentrant: bool) -> object:
    return threading.RLock() if reentrant else threading.Lock()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return lru_cache(**parameters)(function)


def _is_library(module: object) -> bool:
    if not isinstance(module, ModuleType) or module.__name__ == "__main__":
        return False
    package, file = module.__name__.partition(".")[0], vars(module).get("__file__")
    if not isinstance(file, str):  # Built in, a folder of modules, or made by the package that it is in.
        parent = sys.modules.get(package)
        return bool(vars(module).get("__spec__")) or (parent is not module and _is_library(parent))
    return package == "hardsched" or _is_installed(package, Path(file))


@cache
def _is_installed(package: str, file: Path) -> bool:
    """A package with native code counts wherever it lies, since half of it could not go by value."""
    if file.is_relative_to(Path(threading.__file__).parent) or {"site-packages", "dist-packages"} & set(file.parts):
        return True
    if any(any(folder.parent.glob("*.dist-info")) for folder in file.parents if folder.name == package):
        return True
    members = [module for name, module in sys.modules.copy().items() if name.partition(".")[0] == package]
    return any(str(getattr(module, "__file__", "")).endswith(tuple(EXTENSION_SUFFIXES)) for module in members)
