"""YAML as plain text, lists and maps, with the line of every entry.

No scalar is given a type here, so `on`, `NO`, `1e9` and `1.5:1` reach the rig as they were typed.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeAlias

import yaml

from rfpath import limits
from rfpath.errors import Faults, InputError, Origin

Tree: TypeAlias = "str | list[Tree] | dict[str, Tree] | None"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_REPAIRS = (
    (re.compile("[\u00a0\u202f\u2009]"), " "),
    (re.compile(r"(?i)(\bunit: +)(%[A-Za-z]*)"), r"\1'\2'"),  # YAML reserves a leading %
    (re.compile(r'"([^"\'\n]*\\[^"\'\n]*)"'), r"'\1'"),  # a backslash is a path's, never an escape
    (re.compile(r"(?m)((?:^|[:,\[{-]) *)[“„]([^“”\n'\"]*)[”“](?= *(?:[:,\]}#]|$))"), r"\1'\2'"),
)


@dataclass(frozen=True)
class _Entry:
    value: Tree
    origin: Origin
    size: int = 1  # with every alias written out
    depth: int = 0
    span: tuple[int, int] | None = None  # of an unquoted scalar, in characters


def parse_yaml(text: str, file: str, faults: Faults) -> tuple[Tree, Origin]:
    """Faults that leave the rest readable, such as a key given twice, go to `faults`."""
    text = unicodedata.normalize("NFC", text)
    for pattern, repair in _REPAIRS:
        text = pattern.sub(repair, text)
    try:
        events = (e for e in yaml.parse(text, _LOADER) if isinstance(e, yaml.NodeEvent | yaml.CollectionEndEvent))
        builder = _Builder(events, file, faults)
        first = next(events, None)
        root = _Entry(None, Origin(file)) if first is None else builder.entry(first, 0)
        for event in events:
            raise InputError("a second YAML document starts here; a file holds one", builder.place(event))
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, file) from None
    return root.value, root.origin


def _syntax_error(error: yaml.YAMLError, text: str, file: str) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start()) + 1 if control else None
        return InputError("there is a control character here, which YAML does not allow", Origin(file, line))
    lines = text.split("\n")
    number = min(error.problem_mark.line, len(lines) - 1)
    began = error.context_mark.line if error.context_mark else None
    message = f"this is not valid YAML: {error.problem}"
    if re.match(r" *\t", lines[number]):
        message = "this line is indented with a tab, which YAML does not allow: use spaces"
    elif began is not None and began != number:
        message += f" ({error.context} that starts on line {began + 1})"
    elif "mapping values" in message:
        message += ". Check the indentation, and put quotes round text that holds ': '"
    return InputError(message, Origin(file, number + 1))


class _Builder:
    def __init__(self, events: Iterator[Any], file: str, faults: Faults) -> None:
        self.events, self.file, self.faults = events, file, faults
        self.anchors: dict[str, _Entry] = {}

    def place(self, event: Any) -> Origin:
        return Origin(self.file, event.start_mark.line + 1)

    def entry(self, event: Any, depth: int) -> _Entry:
        origin = self.place(event)
        limits.within(depth, limits.NESTING, "levels of nesting", origin)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f"the alias *{event.anchor} has no complete &{event.anchor} before it", origin)
            limits.within(depth + self.anchors[str(event.anchor)].depth, limits.NESTING, "levels of nesting", origin)
            return replace(self.anchors[str(event.anchor)], span=None)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise InputError(f"YAML tags such as {event.tag} are not read; quote text that starts with '!'", origin)
        entry = (
            self._scalar(event, origin)
            if isinstance(event, yaml.ScalarEvent)
            else self._collection(event, origin, depth)
        )
        if event.anchor:
            self.anchors[event.anchor] = entry
        return entry

    def _scalar(self, event: Any, origin: Origin) -> _Entry:
        if event.style:
            return _Entry(event.value.strip(), origin)
        value = None if event.value in ("", "~", "null") else event.value
        return _Entry(value, origin, span=(event.start_mark.index, event.end_mark.index))

    def _collection(self, start: Any, origin: Origin, depth: int) -> _Entry:
        entries, size = [], 1
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                break
            entries.append(self.entry(event, depth + 1))
            size += entries[-1].size
            limits.within(size, limits.YAML_VALUES, "values, with the aliases written out", origin)
        deepest = 1 + max((entry.depth for entry in entries), default=0)
        if isinstance(start, yaml.MappingStartEvent):
            values, places = self._mapping(entries)
            return _Entry(values, replace(origin, keys=places), size, deepest)
        places = {n: entry.origin for n, entry in enumerate(entries)}
        for left, right in pairwise(entries):
            if _split_at_comma(left, right):
                places[SPLIT_NUMBER] = replace(left.origin, keys={f"{left.value},{right.value}": origin})
        return _Entry([entry.value for entry in entries], replace(origin, keys=places), size, deepest)

    def _mapping(self, entries: list[_Entry]) -> tuple[dict[str, Tree], dict[object, Origin]]:
        values: dict[str, Tree] = {}
        places: dict[object, Origin] = {}
        merged: list[_Entry] = []
        for key, value in _rejoined(list(zip(entries[::2], entries[1::2], strict=True))):
            with self.faults.caught():
                if not isinstance(key.value, str):
                    raise InputError("a key must be a name; is a bracket or a comma out of place?", key.origin)
                if key.value in values:
                    raise InputError(
                        f"'{key.value}' is given twice; the first is on line {places[key.value].line}",
                        key.origin,
                    )
                if key.value == "<<":
                    merged += (
                        [replace(value, value=each, origin=value.origin.at(n)) for n, each in enumerate(value.value)]
                        if isinstance(value.value, list)
                        else [value]
                    )
                else:
                    values[key.value], places[key.value] = (
                        value.value,
                        replace(key.origin, keys=value.origin.keys),
                    )
        for other in merged:
            if not isinstance(other.value, dict):
                raise InputError("`<<` merges a map, or a list of maps", other.origin)
            for name in (name for name in other.value if name not in values):
                values[name], places[name] = other.value[name], other.origin.at(name)
        return values, places


SPLIT_NUMBER = "split number"
"""The key under which a list's origin notes `[1,5 GHz]`, which may be one number or two."""


def _split_at_comma(left: _Entry, right: _Entry) -> bool:
    if not (left.span and right.span and left.span[1] + 1 == right.span[0]):
        return False
    whole = re.search(r"(?<![\w.])(?<![eE][-+])\d+$", str(left.value))
    return bool(whole and re.match(r"\d+(?![\d.])", str(right.value)))


def _rejoined(pairs: list[tuple[_Entry, _Entry]]) -> list[tuple[_Entry, _Entry]]:
    """Mend decimal commas. To YAML, `{rho: 0,2}` is rho = 0 and a key 2 with no value."""

    def joined(left: _Entry, right: _Entry) -> _Entry:
        assert left.span and right.span
        return replace(left, value=f"{left.value},{right.value}", span=None)

    mended: list[tuple[_Entry, _Entry]] = []
    for key, value in pairs:
        last_key, last_value = mended[-1] if mended else (key, value)
        if mended and value.value is None and _split_at_comma(last_value, key):
            mended[-1] = (last_key, joined(last_value, key))
        elif mended and last_value.value is None and _split_at_comma(last_key, key):
            mended[-1] = (joined(last_key, key), value)
        else:
            mended.append((key, value))
    return mended
