"""The comments that open an export. The first is where its seal goes."""

from __future__ import annotations

from collections.abc import Iterable

from hardsched.formats.seals import SIGNATURE


def header(comment: str, remarks: Iterable[str]) -> list[str]:
    return [f"{comment} {line}" for line in (SIGNATURE.decode(), *remarks)]
