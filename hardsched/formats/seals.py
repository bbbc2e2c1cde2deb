"""A seal is a digest of a file, kept in the file where its readers do not look. It shows that no byte has changed."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from hashlib import sha256

SIGNATURE = b"written by hardsched"
HEAD_BYTES = 1024
"""A signature stands within this many bytes of the start, except in a PDF."""
PDF_START = b"%PDF-1.4\n%\xac\xdc \xab\xba\n"

_PNG_START, _PNG_TEXT = b"\x89PNG", b"tEXtSoftware\0"
_COMMENT = re.compile(rb"^(?:[c*\\%]|<!--) " + SIGNATURE + rb"(?=(?: -->)?\n)", re.MULTILINE)
_LABEL = SIGNATURE + b", seal "
_DIGITS = 32
_BITS = 32
_TO_BLANKS, _TO_DIGITS = bytes.maketrans(b"01", b" \t"), bytes.maketrans(b" \t", b"01")
_LISTED = re.compile(rb"(?: [0-9a-f]{8})+")


def sealed(data: bytes, companions: Iterable[bytes] = ()) -> bytes:
    """The data with its seal, if it has a place for one. JSON and comments can list `fingerprint`s of other files."""
    if data.startswith(b"{") and data.endswith(b"}\n"):
        # JSON has no comments and a new key would upset its readers, so the seal is spelled in blanks. The space
        # before the brace stays when an editor trims those, and keeps the file from passing for an unsealed one.
        listed = b"".join(sorted(companions))
        return b"".join([data[:-2], b" }", fingerprint("", [data, listed]), listed, b"\n"])
    listed = b"".join(b" %08x" % int(each.translate(_TO_DIGITS), 2) for each in sorted(companions))
    text = _LABEL + sha256(data + listed).hexdigest()[:_DIGITS].encode() + listed
    if data.startswith(_PNG_START):
        return data.replace(_chunk(SIGNATURE), _chunk(text), 1)
    if data.startswith(PDF_START):
        # Here a comment moves nothing that the PDF's table of offsets points to.
        before, keyword, after = data.rpartition(b"startxref\n")
        return data if _LABEL in before[-HEAD_BYTES:] else b"".join([before, b"% ", text, b"\n", keyword, after])
    if comment := _COMMENT.search(data, 0, HEAD_BYTES):
        return b"".join([data[: comment.end() - len(SIGNATURE)], text, data[comment.end() :]])
    return data


def has_seal(data: bytes) -> bool:
    """Whether there is one, whole or broken."""
    return _unsealed(data) is not None


def companions_of(data: bytes) -> list[bytes] | None:
    """The fingerprints that the seal lists. None unless the data is exactly as it was sealed."""
    parts = _unsealed(data)
    return parts[1] if parts and sealed(*parts) == data else None


def fingerprint(name: str, blocks: Iterable[bytes]) -> bytes:
    """Of a file's name and content. It guards against accidents, not against forgery."""
    digest = sha256(name.encode(errors="replace") + b"\0")
    for block in blocks:
        digest.update(block)
    return f"{int(digest.hexdigest(), 16):0256b}"[:_BITS].encode().translate(_TO_BLANKS)


def _unsealed(data: bytes) -> tuple[bytes, list[bytes]] | None:
    if data.startswith(b"{"):
        before, brace, blanks = data.rpartition(b" }")
        if not brace or len(blanks) <= _BITS or blanks.strip():
            return None
        return before + b"}\n", [blanks[at : at + _BITS] for at in range(_BITS, len(blanks) - 1, _BITS)]
    is_pdf = data.startswith(PDF_START)
    if (at := data.rfind(_LABEL) if is_pdf else data.find(_LABEL, 0, HEAD_BYTES + len(_LABEL))) < 0:
        return None
    text = data[at : at + len(_LABEL) + _DIGITS]
    if data.startswith(_PNG_START):
        return data.replace(_chunk(text), _chunk(SIGNATURE), 1), []
    if is_pdf:
        return data.replace(b"% " + text + b"\n", b"", 1), []
    listed = found[0] if (found := _LISTED.match(data, at + len(text))) else b""
    companions = [f"{int(each, 16):032b}".encode().translate(_TO_BLANKS) for each in listed.split()]
    return data.replace(text + listed, SIGNATURE, 1), companions


def _chunk(text: bytes) -> bytes:
    body = _PNG_TEXT + text
    return (len(body) - 4).to_bytes(4, "big") + body + zlib.crc32(body).to_bytes(4, "big")
