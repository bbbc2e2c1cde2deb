"""The comments that open an export. The first later takes the checksum by which we know a file as our own."""

from __future__ import annotations

from collections.abc import Iterable

from hardsched.formats.seals import SIGNATURE


def header(comment: str, remarks: Iterable[str]) -> list[str]:
    return [f"{comment} {line}" for line in (SIGNATURE.decode(), *remarks)]
