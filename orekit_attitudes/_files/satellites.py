"""Choosing one satellite among those of an orbit file."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from .._core.mission import Mission, Satellite, built_in_missions
from .._core.table import plain
from .._providers.resolving import MissionLike, model_of

_Item = TypeVar("_Item")
_PLACEHOLDERS = ("", "unknown", "unnamed", "none", "null", "na", "nan", "tbd", "tba")


@dataclass
class Group(Generic[_Item]):
    """What a file holds of one satellite."""

    names: set[str] = field(default_factory=set)
    items: list[_Item] = field(default_factory=list)


def by_satellite(
    items: Iterable[_Item], identity: Callable[[_Item], tuple[str, str]]
) -> dict[str, Group[_Item]]:
    """By name and designator, whatever their case and punctuation.

    Either one that differs makes another satellite, unless one of ours has both. A missing
    designator is that of the same name elsewhere, if there is just one.
    """
    named = [(item, *identity(item)) for item in items]
    ours = {key: min(known) for known in _known(None) for key in known}
    designators: dict[str, set[str]] = {}
    for _, name, designator in named:
        designators.setdefault(ours.get(_key(name), _key(name)), set()).add(_key(designator))
    groups: dict[tuple[str, str], tuple[str, Group[_Item]]] = {}
    for item, name, designator in named:
        key = ours.get(_key(name), _key(name))
        several = len(designators[key].difference(_PLACEHOLDERS)) > 1
        title = f"{name} ({designator})" if several else name
        _, group = groups.setdefault((key, _key(designator) * several), (title, Group()))
        group.names |= {name, designator}
        group.items.append(item)
    return dict(groups.values())


class SatelliteChooser:
    """Picks by the user's option, else by the mission's identifiers, and remembers its picks."""

    def __init__(self, mission: MissionLike | None, wanted: str | int | None) -> None:
        self._mission = None if mission is None else model_of(mission).mission()
        self._wanted = None if wanted is None else str(wanted)
        self.picks: dict[str, str] = {}  # by format, since each has its own kind of name
        self._identifiers: set[str] = set()

    def matches(self, candidates: Mapping[str, Iterable[str]]) -> list[str]:
        """`candidates` maps each satellite's name in the file to its other names there."""
        if self._wanted is not None:
            wanted = {_key(self._wanted)}
            wanted = wanted.union(*(known for known in _known(None) if known & wanted))
        else:
            wanted = set().union(*_known(self._mission)) if self._mission else set()
        return [name for name, others in candidates.items() if _keys(name, others) & wanted]

    def choose_if_several(
        self, file: str, kind: str, candidates: Mapping[str, Iterable[str]]
    ) -> str:
        """For attitude files, whose one satellite need not bear the orbit file's name."""
        return (
            self.choose(file, kind, candidates) if len(candidates) > 1 else next(iter(candidates))
        )

    def choose(self, file: str, kind: str, candidates: Mapping[str, Iterable[str]]) -> str:
        names = {name: _keys(name, others) for name, others in candidates.items()}
        matches = self.matches(candidates)
        if not matches and self._wanted is None:
            matches = list(names)
        if len(matches) != 1:
            listed = ", ".join(list(names)[:12]) + (", ..." if len(names) > 12 else "")
            if not matches:
                raise ValueError(f"{file}: there is no satellite {self._wanted}, only {listed}")
            raise ValueError(
                f"{file}: there are several satellites ({listed}); "
                "choose one with --satellite, or satellite= in Python"
            )
        (name,) = matches
        # Formats name a satellite differently; only for ours can two of them be compared.
        before, now = _built_in(self._identifiers), _built_in(names[name])
        earlier = self.picks.setdefault(kind, name)
        if before != now if before and now else _key(earlier) != _key(name):
            earlier = before.name if before and _key(earlier) == _key(name) else earlier
            raise ValueError(f"{file}: satellite {name}, but an earlier file holds {earlier}")
        self._identifiers |= names[name]
        return name

    def built_in_satellite(self) -> Satellite | None:
        """The picked satellite, if it is of one of our missions."""
        return _built_in(self._identifiers)


def check_same_satellite(what: str, names: Sequence[str], mission: Mission | None) -> None:
    """`names` are what a file calls one satellite. A mission that lists none takes any."""
    known = _known(mission) if mission else []
    if mission and known and not _keys("", names) & set().union(*known):
        raise ValueError(
            f"the {what} are of {names[0]}, but the model is of "
            f"{' or '.join(each.name for each in mission.satellites)}"
        )


def _built_in(keys: set[str]) -> Satellite | None:
    satellites = (each for mission in built_in_missions() for each in mission.satellites)
    return next((each for each in satellites if each.identifiers & keys), None)


def _keys(name: str, others: Iterable[str]) -> set[str]:
    return set(map(_key, (name, *others))) - {""}


def _key(name: str) -> str:
    return plain(str(name)).lstrip("0")


def _known(mission: Mission | None) -> list[set[str]]:
    missions = [mission] if mission else built_in_missions()
    return [set(map(_key, s.identifiers)) for each in missions for s in each.satellites]
