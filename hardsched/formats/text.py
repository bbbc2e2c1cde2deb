"""Lines of text, and complaints that name their place in it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from hardsched.kernel.errors import InputError, TooLargeError


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped, each with its number."""
    number, position = 1, 0
    for match in re.finditer(r"\S.*", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, match[0].rstrip()


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def placed(error: InputError, file: str, line: int | None) -> InputError:
    """The same complaint, with its place."""
    return (TooLargeError if isinstance(error, TooLargeError) else InputError)(error.cause, file, error.line or line)


@contextmanager
def located(file: str, line: int | None) -> Iterator[None]:
    """Give a place to the complaints that are raised inside."""
    try:
        yield
    except InputError as error:
        raise placed(error, file, line) from None
