"""Mission tables, which are TOML: the built-in ones, and typed access to any."""

import math
import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

FORMAT = 1
_REQUIRED: Any = object()
_KINDS = {float: "a number", str: "text", list: "a list", dict: "a table", bool: "true or false"}


@dataclass(frozen=True)
class Section:
    """Part of a table. Its errors name the file and the key."""

    origin: str
    path: str
    values: dict[str, Any]

    def error(self, cause: str) -> ValueError:
        return ValueError(f"{self.origin}: {f'[{self.path}] ' if self.path else ''}{cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report a `ValueError` from the block as this section's."""
        try:
            yield
        except ValueError as error:
            raise self.error(str(error)) from None

    def allow(self, *keys: str) -> None:
        """Refuse other keys, since a misspelt one would silently leave a default in force."""
        for key in self.values:
            if key not in keys:
                raise self.error(f"unknown key {key!r}; known: {', '.join(keys)}")

    def get(self, key: str, kind: type, default: Any = _REQUIRED) -> Any:
        if key in self.values:
            return self._checked(key, self.values[key], kind)
        if default is _REQUIRED:
            raise self.error(f"{key} is missing")
        return default

    def items(self, key: str, kind: type, default: Any = _REQUIRED) -> tuple[Any, ...]:
        return tuple(self._checked(key, item, kind) for item in self.get(key, list, default))

    def section(self, key: str) -> "Section":
        return self._child(key, self.get(key, dict, {}))

    def sections(self, key: str) -> list["Section"]:
        return [self._child(key, values) for values in self.items(key, dict, ())]

    def _child(self, key: str, values: dict[str, Any]) -> "Section":
        return Section(self.origin, f"{self.path}.{key}".lstrip("."), values)

    def _checked(self, key: str, value: Any, kind: type) -> Any:
        if kind is float and type(value) is int:
            value = float(value)
        if not isinstance(value, kind) or (type(value) is float and not math.isfinite(value)):
            raise self.error(f"{key}: expected {_KINDS.get(kind, 'a value')}, found {value!r}")
        return value


@cache
def built_in_tables() -> tuple[dict[str, Any], ...]:
    paths = sorted((Path(__file__).parent / "tables").glob("*.toml"))
    return tuple(tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)


def plain(name: str) -> str:
    """A name without case or punctuation."""
    return "".join(filter(str.isalnum, name.lower()))


def built_in_names() -> str:
    return ", ".join(table["name"] for table in built_in_tables())


def built_in_table(name: str) -> dict[str, Any] | None:
    def names(entry: dict[str, Any]) -> set[str]:
        return {plain(alias) for alias in (entry["name"], *entry.get("aliases", ()))}

    if "/" in name or os.sep in name:
        return None
    for table in built_in_tables():
        if plain(name) in names(table):
            return table
        for satellite in table["satellite"]:
            if plain(name) in names(satellite):
                return {**table, "satellite": [satellite]}
    return None
