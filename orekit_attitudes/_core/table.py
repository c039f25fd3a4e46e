"""Finding and reading mission tables, which are TOML."""

import math
import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from .text import read_text
from .unpacking import PathLike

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


def find_table(mission: PathLike) -> Section:
    """The table of a mission's name or alias, or of a file.

    The name of one satellite of a mission gives the table with that satellite alone.
    """
    if not isinstance(mission, str | os.PathLike):
        raise TypeError(f"a mission is a name or the path of a table, not {type(mission).__name__}")
    name = os.fspath(mission)
    if (table := _built_in(name)) is not None:
        return Section(name, "", table)
    if not os.path.isfile(name) and not name.lower().endswith(".toml"):
        raise ValueError(f"unknown mission {name!r}; give {_choices()}, or a mission table file")
    text = read_text(name, r"^\s*(based_on\s*=|\[+(orbit|spacecraft))", "mission table")
    try:
        section = Section(name, "", tomllib.loads(text.content))
    except tomllib.TOMLDecodeError as error:
        raise text.error(None, f"not a mission ({_choices()}) nor a TOML table: {error}") from None
    if section.get("format", float, FORMAT) != FORMAT:
        raise section.error(f"this release reads format {FORMAT} only; upgrade orekit-attitudes")
    if (parent := section.get("based_on", str, None)) is None:
        return section
    if (base := _built_in(parent)) is None:
        raise section.error(f"based_on must be {_choices()}, not {parent!r}")
    return Section(name, "", _merged(base, section.values))


@cache
def built_in_tables() -> tuple[dict[str, Any], ...]:
    paths = sorted((Path(__file__).parent / "tables").glob("*.toml"))
    return tuple(tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)


def plain(name: str) -> str:
    """A name without case or punctuation."""
    return "".join(filter(str.isalnum, name.lower()))


def _choices() -> str:
    return " or ".join(table["name"] for table in built_in_tables())


def _built_in(name: str) -> dict[str, Any] | None:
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


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    merged = {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}
    if "source" in base and "source" not in changes:
        del merged["source"]  # the changed figure no longer comes from there
    return merged
