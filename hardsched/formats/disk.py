"""Tells a full disk from other failures."""

from __future__ import annotations

import errno
import os
import re

from hardsched.kernel.errors import InputError

_NO_ROOM = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EFBIG: "a file has reached the largest size allowed",
}
_AS_TEXT = re.compile(r"OSError: \[Errno (\d+)\][^:\n]*(?:: '(.*)')?")


class DiskFullError(InputError):
    """There is no room for an output or for temporary files. It says nothing about the input at hand."""


def full_disk(error: BaseException, place: str | None = None) -> DiskFullError | None:
    """What to report, if the error comes of a lack of room. A child's failure may arrive as its traceback's text."""
    number, file = (error.errno, error.filename) if isinstance(error, OSError) else (None, None)
    if isinstance(error, RuntimeError) and (told := _AS_TEXT.search(str(error))):
        number, file = int(told[1]), told[2]
    if number not in _NO_ROOM:
        return None
    # A file that is gone again was a draft, whose name would tell the user nothing.
    place = file if isinstance(file, str) and os.path.isdir(file) else place
    remedy = "make room, or choose another place (TMPDIR sets the one for temporary files)"
    return DiskFullError(f"cannot write: {_NO_ROOM[number]} ({os.strerror(number)}): {remedy}", place)
