"""YAML as plain data, with JSON's types only: `no` and `1:30` stay text, and a decimal stays its digits."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Any, NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, TooLargeError

if TYPE_CHECKING:
    import yaml

_INTEGER = re.compile(rf"[+-]?(0|[1-9][0-9]{{0,{limits.DIGITS}}})")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_DOCUMENT = re.compile(
    r"""^[ \t{]*(["']?(format["']?[ \t]*:[ \t]+["']?hardsched"""
    r"""|kind["']?[ \t]*:[ \t]+["']?[a-z0-9-]+["']?[ \t]*($|[#,]))"""
    r"|(jobs|placements):[ \t]*($|[\[&#]))",
    re.MULTILINE,
)

Path = tuple[str | int, ...]


class Loaded(NamedTuple):
    data: Any
    lines: dict[Path, int]

    def line_of(self, *path: str | int) -> int:
        """Of the nearest place on that path that the text has."""
        return next((self.lines[path[:end]] for end in range(len(path), -1, -1) if path[:end] in self.lines), 1)


def is_document(text: str) -> bool:
    """Whether this is an instance, a schedule or a source in YAML that is not also JSON."""
    return not re.match(r"""\s*(\[|\{\s*["}])""", text) and bool(_DOCUMENT.search(text))


def as_json(text: str, file: str) -> bytes:
    """The same data as JSON, with each value on the line that it has in YAML, so that errors name the right one."""
    loaded = load(text, file)
    parts: list[str] = []
    line = 1

    def write(value: Any, path: Path, prefix: str) -> None:
        nonlocal line
        if len(path) > limits.NESTING:
            raise TooLargeError(f"its aliases nest past the limit of {limits.NESTING} levels", file, line)
        ahead = max(0, loaded.lines.get(path, 0) - line)
        line += ahead
        parts.append("\n" * ahead + prefix)
        if not isinstance(value, dict | list):
            parts.append(json.dumps(value))
            return
        is_list = isinstance(value, list)
        parts.append("[" if is_list else "{")
        # A merge puts a mapping's keys out of the order of their lines.
        keys = range(len(value)) if is_list else sorted(value, key=lambda key: loaded.lines.get((*path, key), 0))
        for index, key in enumerate(keys):
            write(value[key], (*path, key), "," * bool(index) + ("" if is_list else f"{json.dumps(key)}:"))
        parts.append("]" if is_list else "}")

    write(loaded.data, (), "")
    return "".join(parts).encode()


def load(text: str, file: str) -> Loaded:
    import yaml

    if len(text) > limits.YAML_BYTES:
        raise TooLargeError(f"the YAML is past the limit of {limits.YAML_BYTES:,} bytes: give it as JSON", file)
    try:
        return _Reader(file).read(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or getattr(error, "reason", error)
        if "nesting depth" in str(cause):  # The scanner reads ahead, and may meet its own limit before ours.
            raise TooLargeError(f"it is nested more than {limits.NESTING} deep", file, mark and mark.line + 1) from None
        raise InputError(f"not valid YAML: {cause}", file, mark.line + 1 if mark else None) from None


class _Reader:
    """Works on the parser's events, so that depth and aliases are counted before anything is built from them."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: dict[Path, int] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.nodes = self.copied = 0

    def read(self, events: Any) -> Loaded:
        import yaml

        self.events = iter(events)
        documents = [
            self._node(next(self.events), ()) for event in self.events if isinstance(event, yaml.DocumentStartEvent)
        ]
        if len(documents) != 1:
            raise InputError("the file has several YAML documents" if documents else "the file is empty", self.file, 1)
        return Loaded(documents[0], self.lines)

    def _node(self, event: yaml.Event, path: Path) -> Any:
        import yaml

        line = self.lines[path] = event.start_mark.line + 1 if event.start_mark else 1
        if len(path) > limits.NESTING:
            raise TooLargeError(f"it is nested more than {limits.NESTING} deep", self.file, line)
        before, self.nodes = self.nodes, self.nodes + 1
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f"the alias *{event.anchor} has no finished anchor", self.file, line)
            value, size = self.anchors[event.anchor]
            self.nodes, self.copied = self.nodes + size, self.copied + size
            if self.copied > limits.ALIASED:
                raise TooLargeError(f"its aliases stand for more than {limits.ALIASED:,} values", self.file, line)
            return value
        if isinstance(event, yaml.ScalarEvent):
            plain, self.nodes = not event.style, self.nodes + len(event.value) // 100
            value = int(event.value) if plain and _INTEGER.fullmatch(event.value) else event.value
            value = _WORDS.get(value, value) if plain else value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(inner := next(self.events), yaml.SequenceEndEvent):
                value.append(self._node(inner, (*path, len(value))))
        else:
            value = self._mapping(path)
        if anchor := getattr(event, "anchor", None):
            self.anchors[anchor] = value, self.nodes - before
        return value

    def _mapping(self, path: Path) -> dict[str, Any]:
        import yaml

        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        merge_line = None
        while not isinstance(key := next(self.events), yaml.MappingEndEvent):
            line = key.start_mark.line + 1
            if isinstance(key, yaml.ScalarEvent) and key.value == "<<" and not key.style:
                if merge_line:
                    raise InputError("the key '<<' is given twice: write one, as in <<: [*a, *b]", self.file, line)
                merged, merge_line = self._merged(self._node(next(self.events), (*path, "<<")), line), line
                continue
            if not isinstance(key, yaml.ScalarEvent) or key.value in own:
                cause = (
                    f"the key {key.value!r} is given twice"
                    if isinstance(key, yaml.ScalarEvent)
                    else "a key must be text"
                )
                raise InputError(cause, self.file, line)
            self.nodes += len(key.value) // 100
            own[key.value] = self._node(next(self.events), (*path, key.value))
            self.lines[(*path, key.value)] = line
        if merge_line:
            self.lines.update({(*path, name): merge_line for name in merged if name not in own})
        return merged | own

    def _merged(self, value: Any, line: int) -> dict[str, Any]:
        """What `<<` brings in: a mapping, or a list of them in which the earlier ones win."""
        merged: dict[str, Any] = {}
        for mapping in value if isinstance(value, list) else [value]:
            if not isinstance(mapping, dict):
                raise InputError("'<<' takes a mapping or a list of mappings, as in <<: [*a, *b]", self.file, line)
            for name, inner in mapping.items():
                merged.setdefault(name, inner)
        return merged
