"""The one interface of every kind of attitude. No caller knows more of an attitude than this."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from .._core.algebra import Bools, Floats, Ints

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.frames import Frame

    from .._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation, AnyState
    from .._core.mission import Mission, Phase
    from .geometry import Geometry, Request
    from .measured import Samples
    from .table import ArcTable

UNKNOWN_DIRECTION = -1


class Values(NamedTuple):
    """An attitude at n epochs, against GCRF."""

    quaternion: Floats  # (4, n), body to GCRF
    spin: Floats  # (3, n), in body axes
    angles: Floats | None = None  # roll, pitch and yaw (3, n), if they come at no cost


class Configuration(NamedTuple):
    """What holds at each of n epochs.

    The attitude may jump where `piece` changes, or where `formula` does and no slew begins.
    """

    direction: Ints  # an index into DIRECTIONS, or UNKNOWN_DIRECTION
    piece: Ints  # counts the dates of jumps that have passed
    formula: Ints
    tilt: Floats | None = None  # the size of the solar array angle
    measured: Bools | None = None
    slews: Ints | None = None  # counts those that have begun

    @property
    def tilt_or_zero(self) -> Floats:
        return np.zeros(len(self.piece)) if self.tilt is None else self.tilt


class AttitudeModel(ABC):
    """An attitude. The defaults are those of one about which nothing is known but its value."""

    name: str
    mission: Mission | None = None  # for its body axes, its satellites and its kind of arrays
    phases: Sequence[Phase] = ()  # those of the mission's orbits for which it is meant
    law: AttitudeModel | None = None  # the mission's law on which it rests, with its schedule
    equator: Frame | None = None  # from which theta counts; None is the true equator of date

    bounds: tuple[int, int] | None = None  # TAI; beyond them it has no value
    default_span: tuple[int, int] | None = None  # TAI; stands for a start or stop left out
    measured: tuple[Samples, ...] = ()  # the measured attitude that it follows in places
    table: ArcTable | None = None  # its nodes, if it has been tabulated

    # Its jumps, and those of the solar arrays, come at these TAI dates and these values of beta.
    jump_dates: tuple[int, ...] = ()
    beta_levels: tuple[float, ...] = ()
    announces_jumps = True  # else it may also jump elsewhere
    detectors_from: AttitudeProvider | None = None  # an Orekit provider with events of its own

    tilts: frozenset[float] = frozenset()  # all that `tilt_at` can give; none if it is not known

    @abstractmethod
    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        """As Orekit's `getAttitude`, double or Field."""

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        """As Orekit's `getAttitudeRotation`, double or Field."""
        return self.attitude(source, date, frame).getRotation()

    @abstractmethod
    def along(self, geometry: Geometry) -> Values:
        """At an array of states."""

    def configuration(self, tai: Ints, beta: Floats) -> Configuration:
        zeros = np.zeros(len(tai), dtype=np.int64)
        return Configuration(zeros + UNKNOWN_DIRECTION, zeros, zeros)

    def knots(self, first: int, last: int) -> Ints:
        """TAI dates of a span at which it is continuous but not smooth, as a spline is."""
        return np.empty(0, dtype=np.int64)

    def tilt_at(self, state: AnyState) -> float:
        raise NotImplementedError

    @abstractmethod
    def lines(self) -> list[str]:
        """Its description, for the header of a file."""

    def options(self) -> list[str]:
        """What sets it apart, for a `repr`."""
        return []

    def prepared(self, request: Request) -> AttitudeModel:
        """The attitude, made ready for one request. The caller may then ask in any order."""
        return self

    def without_measured(self) -> AttitudeModel:
        return self

    def _with(self, **changes: object) -> Self:
        changed = object.__new__(type(self))  # `copy` would go the long way, as a pickle does
        vars(changed).update(vars(self), **changes)
        return changed


class Modifier(AttitudeModel):
    """An attitude that changes another. It passes on all that it does not change."""

    def __init__(self, inner: AttitudeModel) -> None:
        self.inner = inner
        self.name, self.mission, self.law = inner.name, inner.mission, inner.law
        self.bounds, self.default_span = inner.bounds, inner.default_span
        self.measured = inner.measured
        self.jump_dates, self.beta_levels = inner.jump_dates, inner.beta_levels
        self.announces_jumps, self.detectors_from = inner.announces_jumps, inner.detectors_from
        self.tilts, self.equator, self.phases = inner.tilts, inner.equator, inner.phases

    def configuration(self, tai: Ints, beta: Floats) -> Configuration:
        return self.inner.configuration(tai, beta)

    def knots(self, first: int, last: int) -> Ints:
        return self.inner.knots(first, last)

    def tilt_at(self, state: AnyState) -> float:
        return self.inner.tilt_at(state)

    def lines(self) -> list[str]:
        return self.inner.lines()

    def options(self) -> list[str]:
        return self.inner.options()

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(inner=self.inner.prepared(request))
