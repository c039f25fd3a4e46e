"""A mission by its name, or from a user's table."""

import os
import tomllib
from typing import Any

from .._core.aliases import PathLike
from .._core.mission import Mission, mission_of
from .._core.table import FORMAT, Section, built_in_names, built_in_table
from .._decoding.text import read_text

_AMPLITUDES = {"roll_deg", "pitch_deg", "yaw_deg"}


def load_mission(mission: PathLike) -> Mission:
    return mission_of(find_table(mission))


def find_table(mission: PathLike) -> Section:
    """The table of a mission's name or alias, or of a file.

    The name of one satellite of a mission gives the table with that satellite alone.
    """
    if not isinstance(mission, str | os.PathLike):
        raise TypeError(f"a mission is a name or the path of a table, not {type(mission).__name__}")
    name = os.fspath(mission)
    if (table := built_in_table(name)) is not None:
        return Section(name, "", table)
    if not os.path.isfile(name) and not name.lower().endswith(".toml"):
        raise ValueError(
            f"unknown mission {name!r}; give {built_in_names()}, or a mission table file"
        )
    text = read_text(name, r"^\s*(based_on\s*=|\[+(orbit|spacecraft))", "mission table")
    try:
        section = Section(name, "", tomllib.loads(text.content))
    except tomllib.TOMLDecodeError as error:
        raise text.error(
            None, f"not a mission ({built_in_names()}) nor a TOML table: {error}"
        ) from None
    except RecursionError:
        raise text.error(None, "the table is nested too deeply") from None
    text.warn_if_cut()
    if section.get("format", float, FORMAT) != FORMAT:
        raise section.error(f"this release reads format {FORMAT} only; upgrade orekit-attitudes")
    if (parent := section.get("based_on", str, None)) is None:
        return section
    if (base := built_in_table(parent)) is None:
        raise section.error(f"based_on must be one of {built_in_names()}, not {parent!r}")
    merged = _merged(base, section.values)
    orbits = section.sections("orbit")
    # Whole laws replace the mission's orbits; anything less changes them.
    if not all(orbit.section("law").values.keys() >= _AMPLITUDES for orbit in orbits):
        merged["orbit"] = _changed_orbits(base["orbit"], orbits)
    return Section(name, "", merged)


def _changed_orbits(orbits: list[dict[str, Any]], changes: list[Section]) -> list[dict[str, Any]]:
    """A change with a name is to that orbit, and one without to all."""
    names = [orbit["name"] for orbit in orbits]
    for change in changes:
        if (name := change.get("name", str, None)) not in (None, *names):
            raise change.error(
                f"there is no orbit {name!r} to change, only {', '.join(names)}; "
                "a new one needs roll_deg, pitch_deg and yaw_deg"
            )
        orbits = [_merged(o, change.values) if name in (None, o["name"]) else o for o in orbits]
    return orbits


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    merged = {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}
    if "source" in base and "source" not in changes:
        del merged["source"]  # the changed figure no longer comes from there
    return merged
