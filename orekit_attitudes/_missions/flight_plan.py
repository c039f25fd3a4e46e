"""A mission and the user's choices, resolved into one timeline of regimes."""

import math
import os
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._core.aliases import DirectionName, PathLike
from .._core.beta import ArrayRule
from .._core.checks import Corridor
from .._core.laws.interface import DIRECTIONS, Modes
from .._core.mission import Mission, Phase
from .._jvm.timescales import DAY, SECOND, instant, to_stamps
from .schedule import Commands, DatedSlew, Schedule, Slew, checked_direction, checked_tilt

DirectionLike: TypeAlias = DirectionName | PathLike | Schedule | Commands
ArraysLike: TypeAlias = float | str | Schedule | Commands | None
Dated: TypeAlias = list[tuple[int, Any]]  # TAI and value; the first holds from `ALWAYS`

ALWAYS = -(2**63)
# Real flips come within days of the rule's date. So if the rule would flip up to seven days before
# a slew, the satellite waits for the slew, but only until beta is 10 deg past the rule's limit.
_WAIT, _WAIT_BETA = 7 * DAY, math.radians(10.0)


@dataclass(frozen=True)
class Regime:
    """What holds between two dates. States, arrays and headers all take their rules from here."""

    mission: Mission = field(compare=False)
    phase: Phase
    direction: str  # "beta" leaves it to the law's rule
    tilt: float | None  # None leaves it to the arrays' rule
    awaited: str | None = None  # the direction of a slew for which the law's rule waits

    @cached_property
    def modes(self) -> Modes:
        modes = self.phase.law.modes(self.direction)
        assert modes  # `checked_against` has seen to that
        return _waiting(modes, self.awaited) if self.awaited else modes

    @cached_property
    def arrays(self) -> ArrayRule:
        rule = self.mission.arrays
        return rule if rule and self.tilt is None else ArrayRule((), (self.tilt or 0.0,))

    @cached_property
    def corridor(self) -> Corridor | None:
        return self.phase.elements and Corridor(self.mission.name, self.phase.elements)


class FlightPlan(NamedTuple):
    mission: Mission
    changes: tuple[int, ...]  # TAI; regime i + 1 holds from change i, inclusive
    regimes: tuple[Regime, ...]

    @property
    def phases(self) -> list[Phase]:
        """Those of the mission's phases that are in use, in time order."""
        return list(dict.fromkeys(regime.phase for regime in self.regimes))

    def lines(self, equator: str) -> list[str]:
        """For the header of a file: all that is needed to make the plan again."""
        lines = [f"law: {phase.name} orbit: {phase.law.describe()}" for phase in self.phases]
        lines.append(f"law: equator {equator} with {self._described(self.regimes[0])}")
        stamps = to_stamps(np.array(self.changes, dtype=np.int64)).astype(str)
        for stamp, regime in zip(stamps, self.regimes[1:], strict=True):
            lines.append(f"law: from {stamp.removesuffix('.000000')} UTC {self._described(regime)}")
        return lines

    def options(self) -> list[str]:
        """What differs from the mission's own rules."""
        mission, options = self.mission, []
        if not mission.satellites:
            options.append(self.phases[0].law.describe().partition(" with ")[0])
        if len(self.phases) < len(mission.phases):
            options.append(f"orbit={self.phases[0].name}")
        tilts = [None if r.tilt is None else f"{math.degrees(r.tilt):g}" for r in self.regimes]
        for name, values, usual in (
            ("direction", [regime.direction for regime in self.regimes], mission.direction),
            ("arrays_deg", tilts if mission.arrays else [None], None),
        ):
            if changes := sum(a != b for a, b in pairwise(values)):
                options.append(f"{name}=schedule of {changes} change{'s' * (changes > 1)}")
            elif values[0] != usual:
                options.append(f"{name}={values[0]}")
        return options

    def _described(self, regime: Regime) -> str:
        modes, arrays, direction = regime.modes, self.mission.arrays, regime.direction
        if direction == "beta":
            above = zip(modes.levels, modes.modes[1:], strict=True)
            steps = "".join(f" then {m.direction} from {math.degrees(b):g} deg" for b, m in above)
            direction = f"auto (by beta: {modes.modes[0].direction}{steps})"
        text = f"direction {direction}"
        if len(self.phases) > 1:
            text += f" on the {regime.phase.name} orbit"
        if arrays and regime.tilt is None:
            limits, tilts = (
                " ".join(f"{math.degrees(x):g}" for x in xs) for xs in (arrays.limits, arrays.tilts)
            )
            text += f" and arrays auto ({tilts} deg with limits of beta at {limits})"
        elif arrays and regime.tilt is not None:
            text += f" and arrays at {math.degrees(regime.tilt):g} deg"
        return text


def flight_plan(
    mission: Mission, orbit: str, directions: Dated, tilts: Dated, at_ends: bool = False
) -> FlightPlan:
    """The direction of a slew holds from its start or, with `at_ends`, from its end."""
    first, *later = mission.phases_of(orbit)
    slews, awaited = {slew.first: slew for slew in slews_in(mission, directions)}, list[Any]()
    for slew in slews.values():
        before = max(tai for tai, _ in directions if tai < slew.first)
        awaited += (max(slew.first - _WAIT, before), slew.direction), (slew.last, None)
    commands = [
        (slews[tai].last if at_ends else tai, value.direction) if tai in slews else (tai, value)
        for tai, value in directions
    ]
    timelines: list[Dated] = [
        [(ALWAYS, first), *((instant(phase.start), phase) for phase in later if phase.start)],
        [(tai, checked_against(mission, value)) for tai, value in commands],
        [(tai, _tilt(mission, value)) for tai, value in tilts],
        [(ALWAYS, None), *awaited],
    ]
    current = [timeline[0][1] for timeline in timelines]
    regimes = {ALWAYS: (regime := Regime(mission, *current))}
    dated = [(tai, i, value) for i, line in enumerate(timelines) for tai, value in line[1:]]
    for tai, i, value in sorted(dated, key=lambda change: change[0]):
        current[i] = value
        previous, regime = regime, Regime(mission, *current[: 4 if current[1] == "beta" else 3])
        if regime != previous:
            regimes[tai] = regime
    return FlightPlan(mission, tuple(regimes)[1:], tuple(regimes.values()))


def slews_in(mission: Mission, directions: Dated) -> list[DatedSlew]:
    if isinstance(directions[0][1], Slew):
        raise ValueError("a Slew needs a date; give direction={date: Slew(...)}")
    slews = []
    for (_, before), (tai, slew) in pairwise(directions):
        if isinstance(slew, Slew):
            last = tai + round(slew.seconds * SECOND)
            old = checked_against(mission, before.direction if isinstance(before, Slew) else before)
            modes = Regime(mission, mission.phases[-1], old, None).modes.modes
            flown = {slew.direction, *(mode.direction for mode in modes)}
            slews.append(DatedSlew(tai, last, slew.direction, slew.sense, len(flown) == 1))
            if slew.sense is None and flown == {"forward", "backward"}:
                raise slews[-1].lacks_sense()
    return slews


def commands_of(direction: DirectionLike, arrays_deg: ArraysLike) -> tuple[Dated, Dated]:
    """The directions and the array angles that the user's two options command."""
    named = isinstance(direction, str) and direction.lower() in ("auto", *DIRECTIONS)
    if isinstance(direction, os.PathLike) or (
        isinstance(direction, str) and not named and os.path.isfile(direction)
    ):
        direction = Schedule.from_file(direction)
    if arrays_deg is None:
        arrays_deg = direction if isinstance(direction, Schedule) else "auto"
    return _dated(direction, "direction"), _dated(arrays_deg, "arrays_deg")


def checked_against(mission: Mission, value: str) -> str:
    """A commanded direction, with "auto" as the mission has it."""
    direction = mission.direction if value == "auto" else value
    if not all(phase.law.modes(direction) for phase in mission.phases):
        raise ValueError(f"the law of {mission.name} has no direction {direction!r}")
    return direction


def _waiting(modes: Modes, direction: str) -> Modes:
    """The rule with less room for one direction."""
    levels = list(modes.levels)
    for i in (i for i, mode in enumerate(modes.modes) if mode.direction == direction):
        low, high = (-math.inf, *modes.levels, math.inf)[i : i + 2]
        shift = min(_WAIT_BETA, (high - low) / 2.0)
        if i > 0:
            levels[i - 1] = low + shift
        if i < len(levels):
            levels[i] = high - shift
    return modes._replace(levels=tuple(levels))


def _dated(choice: Any, kind: str) -> Dated:
    if isinstance(choice, str) or not (isinstance(choice, Schedule) or hasattr(choice, "__iter__")):
        return [(ALWAYS, (checked_direction if kind == "direction" else checked_tilt)(choice))]
    schedule = choice if isinstance(choice, Schedule) else Schedule(**{kind: choice})
    return [(ALWAYS, "auto"), *((instant(date), value) for date, value in getattr(schedule, kind))]


def _tilt(mission: Mission, value: float | str) -> float | None:
    if mission.arrays is None and value != "auto":
        raise ValueError(f"{mission.name} has no moving solar arrays to command")
    if mission.arrays is None:
        return 0.0
    return None if isinstance(value, str) else math.radians(value)
