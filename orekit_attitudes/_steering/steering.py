"""A mission and the user's choices, resolved into one timeline of regimes."""

import math
import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, Union

from .._core.aliases import DateLike, FrameLike, PathLike
from .._core.laws.seam import DIRECTIONS, Modes
from .._core.mission import Mission, Phase, mission_of_law
from .._core.pointing import PointingLaw
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import instant, to_absolute_date
from .coverage import Coverage
from .foreign import Foreign, foreign_of
from .mission_files import load_mission
from .schedule import Commands, Schedule, checked_direction, checked_tilt

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider

DirectionLike: TypeAlias = PathLike | Schedule | Commands
ArraysLike: TypeAlias = float | str | Schedule | Commands | None


class Regime(NamedTuple):
    """What holds between two dates."""

    phase: Phase
    direction: str  # "beta" leaves it to the law's rule
    tilt: float | None  # None leaves it to the arrays' rule

    @property
    def modes(self) -> Modes:
        modes = self.phase.law.modes(self.direction)
        assert modes  # `steering_of` has seen to that
        return modes


@dataclass(frozen=True)
class Steering:
    mission: Mission
    changes: tuple[int, ...]  # TAI; regime i + 1 holds from change i, inclusive
    regimes: tuple[Regime, ...]
    equator: Any = None
    measured: Coverage | None = None
    foreign: Foreign | None = None  # gives the attitude in place of the regimes' laws

    @property
    def is_foreign(self) -> bool:
        """Whether the mission is a mere stand-in, with no law or body axes known."""
        return self.foreign is not None and not self.foreign.has_law

    @property
    def phases(self) -> list[Phase]:
        """Those of the mission's phases that are in use, in time order."""
        return list(dict.fromkeys(regime.phase for regime in self.regimes))

    def beta_thresholds(self) -> list[float]:
        """The values of beta at which something jumps."""
        thresholds = [level for regime in self.regimes for level in regime.modes.levels]
        if self.mission.arrays and any(regime.tilt is None for regime in self.regimes):
            thresholds += [sign * limit for limit in self.mission.arrays.limits for sign in (-1, 1)]
        return sorted(set(thresholds))

    def span_or(
        self, start: DateLike | None, stop: DateLike | None
    ) -> tuple[DateLike | None, DateLike | None]:
        """The user's dates. Where one is left out, an arc gives its own."""
        if not (self.foreign and self.foreign.span) or self.measured:
            return start, stop
        first, last = map(to_absolute_date, self.foreign.span)
        return first if start is None else start, last if stop is None else stop

    def jump_dates(self) -> list[int]:
        edges = self.measured.spans.ravel().tolist() if self.measured else []
        return [*self.changes, *edges, *(self.foreign.jumps if self.foreign else ())]

    def __reduce__(self) -> tuple[Any, ...]:
        if self.equator is not None and not isinstance(self.equator, java.FactoryManagedFrame):
            raise TypeError(
                f"cannot pickle the equator {self.equator.getName()}: only frames from "
                "FramesFactory can be found again in another process"
            )
        if self.foreign and self.foreign.provider is not None:
            raise TypeError(f"cannot pickle {self.foreign.name}; pickle an arc from precompute")
        key = None if self.equator is None else str(self.equator.getFactoryKey().name())
        return _unpickled, (
            self.mission,
            self.changes,
            self.regimes,
            key,
            self.measured,
            self.foreign,
        )


class Steered:
    """The base of our providers and arcs, by which lower layers know one."""

    _steering: Steering


MissionLike: TypeAlias = Union[PathLike, PointingLaw, Steered, "AttitudeProvider"]


def _unpickled(mission: Mission, changes: Any, regimes: Any, key: Any, *others: Any) -> Steering:
    equator = None if key is None else java.FramesFactory.getFrame(java.Predefined.valueOf(key))
    return Steering(mission, changes, regimes, equator, *others)


def steering_of(
    mission: MissionLike,
    orbit: str = "auto",
    direction: DirectionLike = "auto",
    arrays_deg: ArraysLike = None,
    equator: FrameLike | None = None,
) -> Steering:
    if isinstance(mission, PointingLaw):
        table = mission_of_law(mission)
    elif isinstance(mission, str | os.PathLike):
        table = load_mission(mission)
    elif (orbit, direction, arrays_deg, equator) != ("auto", "auto", None, None):
        raise ValueError("a provider carries its own options; give them when you create it")
    else:
        return _of_provider(mission)
    direction = _with_file_read(direction)
    if arrays_deg is None:
        arrays_deg = direction if isinstance(direction, Schedule) else "auto"
    phases = table.phases_of(orbit)
    timelines: tuple[list[tuple[Any, Any]], ...] = (
        [(None, phases[0]), *((phase.start, phase) for phase in phases[1:])],
        [(date, _direction(table, value)) for date, value in _commands(direction, "direction")],
        [(date, _tilt(table, value)) for date, value in _commands(arrays_deg, "arrays_deg")],
    )
    current = [timeline[0][1] for timeline in timelines]
    regimes: dict[int | None, Regime] = {None: Regime(*current)}
    dated = [(instant(d), i, v) for i, timeline in enumerate(timelines) for d, v in timeline[1:]]
    for tai, i, value in sorted(dated, key=lambda change: change[0]):
        if current[i] != value:
            current[i] = value
            regimes[tai] = Regime(*current)
    changes = tuple(tai for tai in regimes if tai is not None)
    frame = None if equator is None else as_frame(equator)
    return Steering(table, changes, tuple(regimes.values()), frame)


def _of_provider(provider: Any) -> Steering:
    if isinstance(provider, Steered):
        return provider._steering  # noqa: SLF001
    if not hasattr(provider, "getAttitude"):
        raise TypeError(
            "a mission is a name, the path of a table, a PointingLaw, an attitude provider or an "
            f"arc, not {type(provider).__name__}"
        )
    plain, foreign = steering_of(PointingLaw(0.0, 0.0, 0.0)), foreign_of(provider)
    return replace(plain, mission=replace(plain.mission, name=foreign.name), foreign=foreign)


def provider_in(given: Any, name: str = "provider") -> Any:
    """What Orekit takes, of an attitude provider or an arc."""
    if isinstance(given, Steered) and not hasattr(given, "getAttitude"):
        given = given.provider  # type: ignore[attr-defined]
    if not hasattr(given, "getAttitude"):
        raise TypeError(
            f"{name} must be an attitude provider or an arc, not {type(given).__name__}"
        )
    return given


def _with_file_read(direction: DirectionLike) -> Any:
    if isinstance(direction, str) and direction.lower() in ("auto", *DIRECTIONS):
        return direction
    if isinstance(direction, os.PathLike):
        return Schedule.from_file(direction)
    if isinstance(direction, str) and os.path.isfile(direction):
        return Schedule.from_file(direction)
    return direction


def _commands(choice: Any, kind: str) -> list[tuple[Any, Any]]:
    """Dated values, after an undated first one."""
    if isinstance(choice, str) or not (isinstance(choice, Schedule) or hasattr(choice, "__iter__")):
        return [(None, (checked_direction if kind == "direction" else checked_tilt)(choice))]
    schedule = choice if isinstance(choice, Schedule) else Schedule(**{kind: choice})
    return [(None, "auto"), *getattr(schedule, kind)]


def _direction(mission: Mission, value: str) -> str:
    direction = mission.direction if value == "auto" else value
    if not all(phase.law.modes(direction) for phase in mission.phases):
        raise ValueError(f"the law of {mission.name} has no direction {direction!r}")
    return direction


def _tilt(mission: Mission, value: Any) -> float | None:
    if mission.arrays is None and value != "auto":
        raise ValueError(f"{mission.name} has no moving solar arrays to command")
    if mission.arrays is None:
        return 0.0
    return None if value == "auto" else math.radians(value)
