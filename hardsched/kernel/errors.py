"""What can go wrong, in the three ways that the exit codes tell apart."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage (exit code 2), with the file and line where they are known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [part for part in (self.file, self.line and f"line {self.line}") if part]
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class ModelError(InputError):
    """A fault in one place of a problem. `path` holds the keys and indices that lead there in its JSON form."""

    def __init__(self, cause: str, *path: str | int) -> None:
        super().__init__(cause)
        self.args = (cause, *path)
        self.path = path


class TooLargeError(InputError):
    """An input, or something that would be built from it, is past a stated limit."""


class LimitError(Exception):
    """A limit was reached before there was anything to give (exit code 3)."""


class InputWarning(UserWarning):
    """The input was read in full, but something in it looks like a mistake."""


class Violation(Exception):
    """A schedule, a witness or a proof breaks a rule (exit code 1)."""

    def __init__(self, cause: str, at: Iterable[tuple[str, str | None]] = ()) -> None:
        super().__init__(cause)
        self.at = tuple(at)
        """The jobs at fault in a schedule, each with its machine, or with None if it is at fault on all."""


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Word a complaint about a name, with the nearest one that exists."""
    nearest = get_close_matches(str(name), list(known), n=1, cutoff=0)
    return f"unknown {what} {name!r}" + (f"; the nearest is {nearest[0]!r}" if nearest else "")


def warn(cause: str, file: str, line: int | None = None) -> None:
    warnings.warn(str(InputError(cause, file, line)), InputWarning, stacklevel=2)
