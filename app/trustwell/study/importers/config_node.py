"""Another program's JSON or YAML objects. They remember what was read, to list the rest."""

import json
import json.scanner
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from trustwell.errors import InputError


class Node:
    """Keys are matched in any letter case. A default of None makes a key required."""

    def __init__(self, pairs: list[tuple[str, Any]], file: Path, line: int) -> None:
        self.file, self.line, self.place = file, line, ""
        self._entries: dict[str, tuple[str, Any]] = {}
        self._read: set[str] = set()
        self._children: list[Node] = []
        for key, value in pairs:
            if key.strip().lower() in self._entries:
                raise InputError(f"{key} is given twice", file, line)
            self._entries[key.strip().lower()] = key, value

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self._place_of(key)} {cause}", self.file, self.line)

    def has(self, key: str) -> bool:
        return self._entries.get(key.lower(), (key, None))[1] is not None

    def names(self) -> list[str]:
        return [key for key, _ in self._entries.values()]

    def skip(self, *keys: str) -> None:
        """Marks keys as dealt with; all of them if none is named."""
        self._read.update([key.lower() for key in keys] or self._entries)
        if not keys:
            self._children.clear()

    def number(self, key: str, default: float | None = None) -> float:
        return self._finite(key, self._take(key, int | float, "a number", default))

    def integer(self, key: str, default: int | None = None) -> int:
        value = self.number(key, default)
        if not value.is_integer():
            raise self.error(key, f"should be a whole number, not {value:g}")
        return int(value)

    def numbers(self, key: str) -> list[float]:
        return [self._finite(key, value) for value in self._take(key, list, "a list", None)]

    def text(self, key: str, default: str | None = None) -> str:
        return str(self._take(key, str, "text", default)).strip()

    def texts(self, key: str) -> list[str]:
        return [str(value).strip() for value in self._take(key, list, "a list", [])]

    def entries(self, key: str) -> list[object]:
        """Of any kind. Their own keys count as dealt with."""
        return list(self._take(key, list, "a list", []))

    def choice(self, key: str, choices: tuple[str, ...], default: str | None = None) -> str:
        written = self.text(key, default)
        for choice in choices:
            if choice.lower() == written.lower():
                return choice
        raise self.error(key, f"should be one of {', '.join(choices)}, not {written!r}")

    def flag(self, key: str) -> bool:
        return bool(self._take(key, bool, "true or false", False))

    def child(self, key: str, required: bool = True) -> "Node":
        empty = None if required else Node([], self.file, self.line)
        return self._adopt(key, self._take(key, Node, "an object", empty))

    def children(self, key: str) -> list["Node"]:
        items = self._take(key, list, "a list", [])
        return [self._adopt(f"{key}[{n}]", item) for n, item in enumerate(items)]

    def unread(self) -> Iterator[str]:
        """The place of everything that was not read, with its value if that is short."""
        for name, (key, value) in self._entries.items():
            if name not in self._read and value is not False and value not in (None, []):
                shown = "" if isinstance(value, Node | list) else f" = {json.dumps(value)[:60]}"
                yield self._place_of(key) + shown
        for child in self._children:
            yield from child.unread()

    def _place_of(self, key: str) -> str:
        return f"{self.place}.{key}".lstrip(".")

    def _take(self, key: str, kind: Any, noun: str, default: object) -> Any:
        self._read.add(key.lower())
        value = self._entries[key.lower()][1] if self.has(key) else default
        if value is None:
            raise self.error(key, "is missing")
        if not isinstance(value, kind):
            raise self.error(key, f"should be {noun}")
        return value

    def _finite(self, key: str, value: Any) -> float:
        if type(value) not in (int, float) or not abs(value) <= sys.float_info.max:
            raise self.error(key, "should hold only finite numbers")
        return float(value)

    def _adopt(self, key: str, item: object) -> "Node":
        if not isinstance(item, Node):
            raise self.error(key, "should be an object")
        item.place = self._place_of(key)
        self._children.append(item)
        return item
