"""Finds the line and the plain words for a fault in a JSON file.

msgspec decodes quickly but knows no lines, and keeps the last of two equal keys. The standard library's slower parser
finds those faults, and the place of any other.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TypeVar

import msgspec
from msgspec import inspect

from hardsched.formats.text import placed
from hardsched.kernel import documents, limits
from hardsched.kernel.documents import DocumentError, decimal, refuse_duplicate_keys
from hardsched.kernel.errors import InputError, ModelError, TooLargeError, unknown
from hardsched.kernel.text import to_utf8

T = TypeVar("T")
Keys = Sequence[str | int]

_GAP = re.compile(r"[ \t\n\r,:]*")
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[\[\]{}]')
_DEPTH_CHANGE = {"[": 1, "{": 1, "]": -1, "}": -1}
_PLAIN_WORDS = {
    " | null": "",
    "`str`": "a string",
    "`int`": "an integer",
    "`int | str`": "an integer or a string",
    "`float`": "a decimal",
    "`bool`": "true or false",
    "`array`": "a list",
    "`object`": "an object",
    "`null`": "null",
}


def decode(data: bytes, file: str, shape: type[T]) -> T:
    """Decode into a msgspec type. In a field of type `Any`, a decimal arrives as an exact number."""
    data = to_utf8(data, file)
    check_syntax(data, file)
    try:
        record: T = documents.decode(data, file, shape, lambda record: record)
    except DocumentError as error:
        raise explanation(error) from None
    return record


def explanation(error: DocumentError) -> InputError:
    """The kernel's complaint in plain words, and with its line."""
    fault, data, file = error.fault, error.data, str(error.file)
    check_syntax(data, file)
    if isinstance(fault, msgspec.ValidationError):
        return _explained(fault, data, file, error.shape)
    if isinstance(fault, InputError):
        is_of_capacities = not isinstance(fault, ModelError) and "the capacities" in fault.cause
        return locate(fault, data, file, ("capacities",) if is_of_capacities else ())
    byte = re.search(r"\(byte (\d+)\)", str(fault))
    return InputError(str(fault), file, data.count(b"\n", 0, int(byte[1])) + 1 if byte else 1)


def check_syntax(data: bytes, file: str) -> None:
    """Refuse malformed JSON, deep nesting, duplicate keys, NaN and overlong numbers."""
    text = data.decode()
    _check_nesting(text, file)
    try:
        _STRICT.decode(text)
    except json.JSONDecodeError as error:
        if _is_cut_off(data):
            raise InputError("the JSON is cut off", file, text.rstrip().count("\n") + 1) from None
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"malformed JSON at column {error.colno}: {cause}", file, error.lineno) from None
    except InputError as error:
        raise placed(error, file, _line_at(text, _first_fault(text, _skip_gap(text, 0)))) from None


def locate(error: InputError, data: bytes, file: str, keys: Keys = ()) -> InputError:
    """Place a complaint about well-formed JSON at the line that `keys`, and then its own path, lead to."""
    text = data.decode()
    shown = position = _skip_gap(text, 0)
    for wanted in (*keys, *(error.path if isinstance(error, ModelError) else ())):
        found = next((member for member in _members(text, position) if member[0] == wanted), None)
        if found is None:
            break
        _, shown, position = found
    return placed(error, file, _line_at(text, shown))


def _check_integer(text: str) -> None:
    if len(text) > limits.DERIVED_DIGITS:
        decimal(text)


def _refuse_constant(text: str) -> None:
    raise InputError(f"{text} is not a number that JSON allows")


_STRICT = json.JSONDecoder(
    object_pairs_hook=refuse_duplicate_keys,
    parse_int=_check_integer,
    parse_float=decimal,
    parse_constant=_refuse_constant,
)
_LENIENT = json.JSONDecoder(object_pairs_hook=len, parse_int=len, parse_float=len)


def _is_cut_off(data: bytes) -> bool:
    try:
        msgspec.json.decode(data.rstrip(), type=msgspec.Raw)
    except msgspec.DecodeError as error:
        return "truncated" in str(error)
    return False


def _check_nesting(text: str, file: str) -> None:
    depths = accumulate(_DEPTH_CHANGE.get(token[0], 0) for token in _STRING_OR_BRACKET.finditer(text))
    # Dropping all but quotes and brackets first makes the usual case quick.
    marks = re.sub(rb"\\.", b"", text.encode()).translate(None, bytes(set(range(256)) - set(b'"[]{}')))
    brackets = "".join(marks.replace(b'""', b"").decode().split('"')[::2])
    if max(accumulate(map(_DEPTH_CHANGE.__getitem__, brackets)), default=0) > limits.NESTING:
        tokens = zip(_STRING_OR_BRACKET.finditer(text), depths)
        position = next((token.start() for token, depth in tokens if depth > limits.NESTING), 0)
        cause = f"lists and objects are nested past the limit of {limits.NESTING} levels"
        raise TooLargeError(cause, file, _line_at(text, position))


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _skip_gap(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position


def _members(text: str, start: int) -> Iterator[tuple[str | int, int, int]]:
    """The key or index of each member of the value at `start`, where the member begins, and where its value does."""
    if text[start] not in "[{":
        return
    index, position = 0, _skip_gap(text, start + 1)
    while text[position] not in "]}":
        key, value = index, position
        if text[start] == "{":
            key, end = _LENIENT.raw_decode(text, position)
            value = _skip_gap(text, end)
        yield key, position, value
        index, position = index + 1, _skip_gap(text, _LENIENT.raw_decode(text, value)[1])


def _first_fault(text: str, start: int) -> int:
    """Where the strict parser's complaint about the value at `start` arises."""
    first: dict[str | int, int] = {}
    duplicate = None
    for key, position, value in _members(text, start):
        try:
            _STRICT.raw_decode(text, value)
        except InputError:
            return _first_fault(text, value)
        if isinstance(key, str) and first.setdefault(key, position) != position:
            duplicate = duplicate or position
    return duplicate or start


def _explained(error: msgspec.ValidationError, data: bytes, file: str, shape: type) -> InputError:
    parts = re.fullmatch(r"(.*?)(?: - at `\$([^`]*)`)?", str(error), re.DOTALL)
    assert parts is not None
    message, path = parts[1], parts[2] or ""
    # msgspec does not say which key of a mapping it was in.
    steps = re.findall(r"\.([^.\[]+)|\[(\d+)\]", path.partition("[...]")[0])
    keys: list[str | int] = [name or int(index) for name, index in steps]
    if isinstance(error.__cause__, InputError):
        return locate(error.__cause__, data, file, keys)
    if match := re.fullmatch(r"Object contains unknown field `(.*)`", message, re.DOTALL):
        cause = unknown("key", match[1], _known_keys(inspect.type_info(shape), keys))
        return locate(InputError(cause), data, file, [*keys, match[1]])
    if match := re.fullmatch(r"Object missing required field `(.*)`", message):
        message = f"the key {match[1]!r} is missing"
    for term, words in _PLAIN_WORDS.items():
        message = message.replace(term, words)
    cause = message[:1].lower() + message[1:]
    return locate(InputError(f"{path.lstrip('.')}: {cause}" if path else cause), data, file, keys)


def _known_keys(shape: inspect.Type, keys: Keys) -> list[str]:
    if isinstance(shape, inspect.UnionType):
        return [key for option in shape.types for key in _known_keys(option, keys)]
    if isinstance(shape, inspect.CollectionType):
        return _known_keys(shape.item_type, keys[1:])
    if isinstance(shape, inspect.DictType):
        return _known_keys(shape.value_type, ())
    if isinstance(shape, inspect.StructType):
        fields = {field.encode_name: field.type for field in shape.fields}
        if not keys:
            return list(fields)
        return _known_keys(fields[str(keys[0])], keys[1:]) if keys[0] in fields else []
    return []
