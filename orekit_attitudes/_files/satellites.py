"""Choosing one satellite among those of an orbit file."""

from collections.abc import Iterable, Mapping

from .._core.mission import Mission, Satellite, built_in_missions
from .._core.table import plain
from .._steering.steering import MissionLike, steering_of


class SatelliteChooser:
    """Picks by the user's option, else by the mission's identifiers, and remembers its picks."""

    def __init__(self, mission: MissionLike | None, wanted: str | int | None) -> None:
        self._mission = None if mission is None else steering_of(mission).mission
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
        if _key(earlier := self.picks.setdefault(kind, name)) != _key(name):
            raise ValueError(f"{file}: satellite {name}, but an earlier file holds {earlier}")
        self._identifiers |= names[name]
        return name

    def built_in_satellite(self) -> Satellite | None:
        """The picked satellite, if it is of one of our missions."""
        satellites = (each for mission in built_in_missions() for each in mission.satellites)
        return next((each for each in satellites if each.identifiers & self._identifiers), None)


def _keys(name: str, others: Iterable[str]) -> set[str]:
    return set(map(_key, (name, *others))) - {""}


def _key(name: str) -> str:
    return plain(str(name)).lstrip("0")


def _known(mission: Mission | None) -> list[set[str]]:
    missions = [mission] if mission else built_in_missions()
    return [set(map(_key, s.identifiers)) for each in missions for s in each.satellites]
