"""The rule for what is ours to replace or delete: a seal shows that its bytes are exactly those that we wrote.

The first release sealed nothing, so a file without a seal is ours if it looks just as that release wrote it.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from hardsched.formats import seals
from hardsched.formats.certificate import dump_certificate
from hardsched.formats.documents import dumps, parse
from hardsched.formats.strict_json import decode
from hardsched.kernel.certificate import CERTIFICATE, FILES, Certificate
from hardsched.kernel.documents import FORMAT
from hardsched.kernel.errors import InputError, InputWarning
from hardsched.kernel.text import to_utf8

DRAFT_PREFIX = ".hardsched-"

_DRAFT = re.compile(re.escape(DRAFT_PREFIX) + "[0-9a-f]{16}")
_JSON_START = re.compile(
    rb'{\s*(?:"format": "%b",\s*"kind": "([\w-]+)"|"\$(schema)": "[^"]*",\s*"title": "%b )' % ((FORMAT.encode(),) * 2)
)
_UNSEALED_START = re.compile(
    rb"(\* #variable= [^\n]*\n)?[c*\\%] written by hardsched\n"
    rb'|(<\?xml version="1.0" encoding="utf-8"\?>|<!doctype html>)\n<!-- written by hardsched -->\n'
    rb"|\x89PNG.{0,200}tEXtSoftware\0written by hardsched",
    re.DOTALL,
)
_EMPTY_CLAUSE_OR_TEXT = re.compile(rb"^\d+ 0 [^\n]*\n|[^-0-9d \n]", re.MULTILINE)


class Layout(NamedTuple):
    """What a folder that is replaced as a whole may hold. Its certificate's seal lists the other files."""

    names: Collection[str]
    holds_unsealed: Callable[[Path], bool]
    """Whether the files of a folder without such a seal fit together."""
    mends: bool = False
    """Whether a file that has lost its end may go too."""


def is_ours(file: Path, index: str = CERTIFICATE) -> bool:
    """`index` is the file beside it whose seal would list it. An empty file is nobody's work."""
    with file.open("rb") as stream:
        start = stream.read(2 * seals.HEAD_BYTES)
    is_listed = index != CERTIFICATE or file.name in FILES
    listed = listed_by(file.with_name(index)) if is_listed else None
    if not start or (listed and fingerprint_of(file) in listed):
        return True
    if not (kind_in(start) or seals.SIGNATURE in start or start.startswith(seals.PDF_START)):
        return False
    data = file.read_bytes()
    if seals.has_seal(data):
        return seals.companions_of(data) is not None
    return not listed and _is_of_first_release(data)


def stranger_in(folder: Path, layout: Layout) -> Path | None:
    """An entry that is not ours; or the folder itself, if there is no telling which."""
    listed = listed_by(folder / CERTIFICATE)
    entries = sorted(entry for entry in folder.iterdir() if not is_draft(entry))
    for entry in entries:
        if entry.name not in layout.names or not entry.is_file():
            return entry
        if listed is None:
            unchanged = entry.suffix != ".json" or is_ours(entry)
        else:
            unchanged = entry.name == CERTIFICATE or fingerprint_of(entry) in listed
        if not unchanged and not (layout.mends and _has_lost_its_end(entry)):
            return entry
    return folder if entries and listed is None and not layout.holds_unsealed(folder) else None


def listed_by(index: Path) -> list[bytes] | None:
    """The fingerprints in a file's seal. None unless it has a whole one."""
    return seals.companions_of(index.read_bytes()) if index.is_file() else None


def fingerprint_of(file: Path) -> bytes:
    with file.open("rb") as stream:
        return seals.fingerprint(file.name, iter(partial(stream.read, 2**20), b""))


def kind_in(data: bytes) -> str:
    """The kind of JSON that starts as we write it, or "" for any other data."""
    start = _JSON_START.match(data)
    return (start[1] or start[2]).decode() if start else ""


def is_draft(path: Path) -> bool:
    return _DRAFT.fullmatch(path.name) is not None


def is_cut_json(data: bytes) -> bool:
    """Whether it is well-formed as far as it goes, but stops short. A slip in an edit does not look like that."""
    try:
        msgspec.json.decode(data, type=msgspec.Raw)
    except (msgspec.DecodeError, RecursionError) as error:
        return data[:1] in b"{" and "truncated" in str(error)
    return False


def _has_lost_its_end(file: Path) -> bool:
    data = file.read_bytes()
    return is_cut_json(data) if file.suffix == ".json" else not _EMPTY_CLAUSE_OR_TEXT.search(data)


def _is_of_first_release(data: bytes) -> bool:
    if data.startswith(seals.PDF_START):
        return b"/Creator (%b)" % seals.SIGNATURE in data
    if not (kind := kind_in(data)):
        return _UNSEALED_START.match(data) is not None
    with warnings.catch_warnings(), suppress(InputError, msgspec.DecodeError, RecursionError):
        warnings.simplefilter("ignore", InputWarning)
        if kind in ("suite", "test-run", "schema"):
            return msgspec.json.format(data, indent=1) + b"\n" == data
        if kind == "certificate":
            return dump_certificate(decode(to_utf8(data, kind), kind, Certificate)) == data
        thing, claims = parse(to_utf8(data, kind), kind)
        return dumps(thing, **claims) == data
    return False
