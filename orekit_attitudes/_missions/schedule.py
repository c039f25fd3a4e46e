"""Commanded flips and solar array moves."""

from __future__ import annotations  # so that help shows the short names of types

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from .._core.aliases import DateLike, PathLike
from .._core.dates import as_date
from .._core.laws.interface import DIRECTIONS
from .._decoding.text import Text, read_text
from .._jvm.timescales import SECOND, label, to_stamps

_SECOND = np.timedelta64(1, "s")
_KINDS = ("direction", "slew", "arrays_deg")


@dataclass(frozen=True)
class Slew:
    """A change of flight direction that takes time. It stands in a `Schedule` for a direction.

    The slew starts at its date and turns the satellite about body z, from the old attitude to the
    new one. Attitude, spin and spin rate are continuous. No real profile or duration is published:
    the profile, a symmetric polynomial of degree five, is our choice, and the duration is yours.

    You need not hold the old direction before a slew. If the beta rule would flip up to seven days
    earlier, the satellite waits for your slew instead, but only until beta is 10 deg past the
    rule's limit.

    Parameters
    ----------
    direction : {"forward", "backward", "steering"}
        The direction that holds after the slew.
    seconds : float
        How long it takes.
    sense : {+1, -1}, optional
        The sense of the turn; +1 is right-handed about body +z. A half turn needs it. To or from
        Jason's yaw steering you may leave it out, and the slew takes the shorter way.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> slew = oa.Slew("backward", seconds=600, sense=+1)
    >>> oa.SwotAttitude(direction={"2024-02-02T09:30": slew})
    <SwotAttitude: swot, direction=schedule of 1 change, 1 slew>
    """

    direction: str
    seconds: float
    sense: int | None = None

    def __post_init__(self) -> None:
        direction, seconds = str(self.direction).lower(), self.seconds
        if direction not in DIRECTIONS:
            raise ValueError(
                f"a slew ends 'forward', 'backward' or 'steering', not {self.direction!r}"
            )
        number = isinstance(seconds, Real) and not isinstance(seconds, bool | np.timedelta64)
        if not (number and 1e-6 <= seconds <= 1e7):
            raise ValueError(f"a slew lasts a positive number of seconds, not {seconds!r}")
        if self.sense not in (None, 1, -1):
            raise ValueError(f"the sense of a slew is +1 or -1, not {self.sense!r}")
        object.__setattr__(self, "direction", direction)
        object.__setattr__(self, "seconds", float(seconds))
        object.__setattr__(self, "sense", self.sense and int(math.copysign(1, self.sense)))


# The keys are dates, left untyped because a mapping is invariant in them.
Commands: TypeAlias = (
    Mapping[Any, float | str | Slew] | Iterable[tuple[DateLike, float | str | Slew]]
)


class DatedSlew(NamedTuple):
    first: int  # TAI
    last: int
    direction: str
    sense: int | None
    changes_nothing: bool  # whatever beta is

    @property
    def seconds(self) -> float:
        return (self.last - self.first) / SECOND

    def describe(self) -> str:
        stamp = to_stamps(np.array([self.first]))[0].decode().removesuffix(".000000")
        way = f"with sense {self.sense:+d} about body z" if self.sense else "the shorter way"
        return f"from {stamp} UTC slew to {self.direction} in {self.seconds:g} s {way} (quintic)"

    def lacks_sense(self) -> ValueError:
        return ValueError(
            f"the slew at {label(self.first)} is a half turn, which has no shorter way; "
            "give it sense=+1 or sense=-1"
        )


def checked_direction(value: Any) -> str | Slew:
    if isinstance(value, Slew):
        return value
    if not isinstance(value, str) or value.lower() not in ("auto", *DIRECTIONS):
        raise ValueError(
            f"a direction is 'forward', 'backward', 'steering' or 'auto', not {value!r}"
        )
    return value.lower()


def checked_tilt(value: Any) -> float | str:
    if isinstance(value, str) and value.lower() == "auto":
        return "auto"
    if isinstance(value, bool) or not isinstance(value, Real) or not 0.0 <= float(value) <= 90.0:
        raise ValueError(
            f"an array angle is 'auto' or its size, 0 to 90 deg, not {value!r}; "
            "array 1 takes the negative sign by itself"
        )
    return float(value)


@dataclass(frozen=True, init=False)
class Schedule:
    """Dated commands for the flight direction and the solar arrays.

    Each holds from its UTC date until the next of its kind. The mission's own rule applies before
    the first, and after a command of "auto".

    Parameters
    ----------
    direction : dict or pairs
        It maps each date to "forward", "backward", "steering", "auto" or a `Slew`.
    arrays_deg : dict or pairs
        It maps each date to the size of the array angle, 0 to 90 deg, or to "auto".

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> schedule = oa.Schedule({"2024-01-25": "forward", "2024-02-06": "auto"})
    >>> oa.SwotAttitude(direction=schedule)
    <SwotAttitude: swot, direction=schedule of 2 changes>
    """

    direction: tuple[tuple[np.datetime64, str | Slew], ...]
    arrays_deg: tuple[tuple[np.datetime64, float | str], ...]

    def __init__(self, direction: Commands = (), arrays_deg: Commands = ()) -> None:
        object.__setattr__(self, "direction", _ordered(direction, checked_direction))
        object.__setattr__(self, "arrays_deg", _ordered(arrays_deg, checked_tilt))
        for (start, slew), (following, _) in pairwise(self.direction):
            if isinstance(slew, Slew) and (following - start) / _SECOND < slew.seconds:
                first, second = (each.astype("datetime64[s]") for each in (start, following))
                raise ValueError(
                    f"the slew at {first} lasts {slew.seconds:g} s, and so overlaps the command "
                    f"at {second}"
                )

    @classmethod
    def from_file(cls, path: PathLike) -> Self:
        """Read a schedule from a text file.

        Parameters
        ----------
        path : path
            The file has lines of `UTC direction VALUE`, `UTC slew DIRECTION SECONDS [SENSE]` and
            `UTC arrays_deg VALUE`. A `#` starts a comment.

        Returns
        -------
        Schedule

        Examples
        --------
        >>> from pathlib import Path
        >>> import orekit_attitudes as oa
        >>> _ = Path("commands.txt").write_text("2024-03-12T06:00 arrays_deg 12\\n")
        >>> oa.Schedule.from_file("commands.txt").arrays_deg[0][1]
        12.0
        """
        text = read_text(path, rf"^[^#\n]*\d\s+({'|'.join(_KINDS)})\s", "schedule")
        commands: dict[str, dict[np.datetime64, Any]] = {"direction": {}, "arrays_deg": {}}
        for number, line in text.lines(comments=("#",)):
            date, kind, values = _command(text, number, line.partition("#")[0].split())
            try:
                check = checked_tilt if kind == "arrays_deg" else checked_direction
                value = Slew(*values) if kind == "slew" else check(*values)
                _add(commands["direction" if kind == "slew" else kind], date, value)
            except ValueError as error:
                raise text.error(number, str(error)) from None
        if not any(commands.values()):
            raise text.error(None, "the schedule holds no command")
        text.warn_if_cut()
        try:
            return cls(**commands)
        except ValueError as error:
            raise text.error(None, str(error)) from None


def _command(text: Text, number: int, fields: list[str]) -> tuple[str, str, list[Any]]:
    """The date, the kind and the values of a line."""
    at = next((i for i, field in enumerate(fields) if field.lower() in _KINDS), 0)
    kind, values = fields[at].lower(), fields[at + 1 :]
    if not at or len(values) not in ((2, 3) if kind == "slew" else (1,)):
        raise text.error(
            number,
            "expected 'UTC direction forward|backward' or 'UTC arrays_deg ANGLE', "
            "or 'UTC slew DIRECTION SECONDS SENSE'",
        )
    words = 0 if kind == "arrays_deg" and values[0].lower() != "auto" else 1
    return " ".join(fields[:at]), kind, [*values[:words], *text.numbers(number, values[words:])]


def _add(commands: dict[np.datetime64, Any], date: DateLike, value: Any) -> None:
    if (earlier := commands.setdefault(as_date(date), value)) != value:
        raise ValueError(f"two commands for {date}: {earlier} and {value}")


def _ordered(commands: Commands, check: Callable[[Any], Any]) -> tuple[Any, ...]:
    by_date: dict[np.datetime64, Any] = {}
    for entry in commands.items() if isinstance(commands, Mapping) else commands:
        if not isinstance(entry, tuple | list) or len(entry) != 2:
            raise ValueError(f"a schedule is made of (date, value) pairs, not {entry!r}")
        _add(by_date, entry[0], check(entry[1]))
    return tuple(sorted(by_date.items()))
