"""From a path to text. A stored bundle may have been packed, or saved with another encoding or other line ends."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from typing import Any, TypeAlias

from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, TooLargeError, warn

PathLike: TypeAlias = str | os.PathLike[str]
_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
}
# The mark of little-endian UTF-32 starts with that of UTF-16, so the order matters.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_TEXT_BYTES = b"\t\n\v\f\r" + bytes(range(32, 256))
_DOS_END_OF_FILE = b"\x1a"


def name_of(path: PathLike) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else os.fspath(path)


def read_utf8(path: PathLike) -> bytes:
    """The text of a file, or of standard input for "-": unpacked, in UTF-8, and with Unix line ends."""
    return to_utf8(read_bytes(path), name_of(path))


def read_bytes(path: PathLike) -> bytes:
    """The same, only unpacked."""
    file = name_of(path)
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed", file)
            data = _read_within_limit(sys.stdin.buffer, file)
        elif os.path.isdir(path):
            raise InputError("this is a folder, not a file", file)
        else:
            with open(path, "rb") as stream:
                _check_size(os.fstat(stream.fileno()).st_size, file)
                data = _read_within_limit(stream, file)
    except FileNotFoundError:
        raise InputError("no such file", file) from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}", file) from None
    return _unpacked(data, file)


def to_utf8(data: bytes, file: str) -> bytes:
    """Normalise the encoding and the line ends. Refuses what is empty or is no text."""
    if encoding := _wide_or_marked_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"the file starts as {encoding} text, but is cut off or binary", file, 1) from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.isascii():  # Joining files, or saving one twice, leaves further marks.
        data = re.sub(rb"(?m)^(?:\xef\xbb\xbf)+", b"", data) if codecs.BOM_UTF8 in data else data
    data = data.removesuffix(_DOS_END_OF_FILE)
    if junk := data.translate(None, _TEXT_BYTES):
        line = data.count(b"\n", 0, data.index(junk[0])) + 1
        raise InputError(f"this is binary data, not text (byte 0x{junk[0]:02x})", file, line)
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError as error:
            warn("the text is not UTF-8, so it is read as Latin-1", file, data.count(b"\n", 0, error.start) + 1)
            data = data.decode("latin-1").encode()
    if not data or data.isspace() or (not data.isascii() and data.decode().isspace()):
        raise InputError("the file is empty", file, 1)
    return data


def _wide_or_marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"([\t-~]\x00){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\x00[\t-~]){4}", data) else None


def _unpacked(data: bytes, file: str) -> bytes:
    for magic, unpack in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                _check_unpacked_size(data, unpack, file)
                with unpack(io.BytesIO(data)) as stream:
                    return _read_within_limit(stream, file)
            except EOFError:
                raise InputError("the compressed file is cut off", file) from None
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"the compressed file is damaged: {error}", file) from None
    return data


def _check_unpacked_size(data: bytes, unpack: Callable[[io.BytesIO], Any], file: str) -> None:
    """A pass that keeps nothing, so that a refusal takes no memory."""
    packed, size = io.BytesIO(data), 0
    with unpack(packed) as stream:
        while chunk := stream.read(2**20):
            _check_size(size := size + len(chunk), file)
            if size > max(limits.ANY_EXPANSION_BYTES, limits.EXPANSION * packed.tell()):
                cause = f"it unpacks past the limit of {limits.EXPANSION} times its size: unpack it first"
                raise TooLargeError(cause, file)


def _read_within_limit(stream: Any, file: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(2**20):
        _check_size(content.tell() + len(chunk), file)
        content.write(chunk)
    return content.getvalue()


def _check_size(size: int, file: str) -> None:
    if size > limits.FILE_BYTES:
        raise TooLargeError(f"the content is past the limit of {limits.FILE_BYTES:,} bytes", file)
