"""The one interface of every kind of attitude. No caller knows more of an attitude than this."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .._core.algebra import Bools, Floats, Ints, conjugate, product, rotate
from .._jvm.frames import attitude_of
from .._jvm.pole_and_sun import pole_and_sun
from .geometry import Geometry, Request, States, geometry_of

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.frames import Frame

    from .._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation, AnyState
    from .._core.mission import Mission
    from .measured import Samples
    from .table import ArcTable

UNKNOWN_DIRECTION = -1
Labels = NDArray[np.signedinteger[Any]]  # short ones, since a long series keeps them


class Values(NamedTuple):
    """An attitude at n epochs, against GCRF."""

    quaternion: Floats  # (4, n), body to GCRF
    spin: Floats  # (3, n), in body axes
    angles: Floats | None = None  # roll, pitch and yaw (3, n), if they come at no cost

    def turned(self, turn: Values) -> Values:
        """Followed by a turn in its own body axes."""
        spin = turn.spin + rotate(conjugate(turn.quaternion), self.spin)
        return Values(np.array(product(self.quaternion, turn.quaternion)), spin)


def turned(attitude: AnyAttitude, turn: Any) -> AnyAttitude:
    """The same for Orekit's attitude and `AngularCoordinates`, double or Field."""
    orientation = turn.addOffset(attitude.getOrientation())
    return attitude_of(attitude.getDate(), attitude.getReferenceFrame(), orientation)


class Configuration(NamedTuple):
    """What holds at each of n epochs."""

    direction: Labels  # an index into DIRECTIONS, or UNKNOWN_DIRECTION
    orbit_segment: Labels
    jumps_passed: Labels  # counts those that come at dates
    formula: Labels
    slews_begun: Labels
    tilt: Floats | None = None  # the size of the solar array angle
    measured: Bools | None = None

    @classmethod
    def unknown(cls, orbit_segment: Labels) -> Configuration:
        zeros = np.zeros(len(orbit_segment), dtype=np.int32)
        return cls(zeros + UNKNOWN_DIRECTION, orbit_segment, zeros, zeros, zeros)

    @property
    def tilt_or_zero(self) -> Floats:
        return np.zeros(len(self.direction)) if self.tilt is None else self.tilt

    @property
    def labels(self) -> Ints:
        """(n, 4). Between two equal rows the attitude has no jump, and the orbit no gap."""
        return np.column_stack(self[1:5])


def may_jump(before: Ints, after: Ints) -> Bools:
    """Between rows of labels. A slew is a change of formula with no jump."""
    orbit, dated, formula, slews = (before != after).T
    return orbit | dated | (formula & ~slews)


class Jumps(NamedTuple):
    """Where an attitude or its solar arrays may jump."""

    dates: tuple[int, ...] = ()  # TAI
    beta_levels: tuple[float, ...] = ()
    events_of: AttitudeProvider | None = None  # an Orekit provider with detectors of its own
    are_all_listed: bool = True  # else the others must be searched for


class AttitudeModel(ABC):
    """An attitude. The defaults are those of one about which nothing is known but its value."""

    @abstractmethod
    def name(self) -> str: ...

    def mission(self) -> Mission | None:
        """For its body axes and its satellites, with those of its orbits for which it is meant."""
        return None

    def bounds(self) -> tuple[int, int] | None:
        """TAI; beyond them it has no value."""
        return None

    def default_span(self) -> tuple[int, int] | None:
        """TAI; it stands for a start or a stop that is left out."""
        return None

    def jumps(self) -> Jumps:
        return Jumps()

    def knots(self, first: int, last: int) -> Ints:
        """TAI dates of a span at which it is continuous but not smooth, as a spline is."""
        return np.empty(0, dtype=np.int64)

    @abstractmethod
    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        """As Orekit's `getAttitude`, double or Field."""

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        """As Orekit's `getAttitudeRotation`, double or Field."""
        return self.attitude(source, date, frame).getRotation()

    def prepared(self, request: Request) -> AttitudeModel:
        """The attitude, made ready for one request. The caller may then ask in any order."""
        return self

    def reserved(self) -> AbstractContextManager[object]:
        """Keeps other threads off while Orekit runs its events, if it remembers them."""
        return nullcontext()

    def geometry(self, states: States) -> Geometry:
        return geometry_of(states, pole_and_sun("GCRF"), needs_node=False)

    @abstractmethod
    def along(self, geometry: Geometry) -> Values:
        """At an array of states."""

    def configuration(self, geometry: Geometry) -> Configuration:
        return Configuration.unknown(geometry.segment)

    def tilts(self) -> frozenset[float]:
        """All that `tilt_at` can give; none if it does not know the solar arrays."""
        return frozenset()

    def tilt_at(self, state: AnyState) -> float:
        raise NotImplementedError

    def moving_plates(self, by_state: Callable[[], Any], by_date: Callable[[ArcTable], Any]) -> Any:
        """Calls that maker of plates with moving arrays which suits it."""
        return by_state()

    def as_law(self, refusal: str) -> AttitudeModel:
        """The law that it is, with its schedule. Any other raises `refusal`, with its name."""
        raise ValueError(refusal.format(self.name()))

    def measured_parts(self) -> Iterator[tuple[Samples, AttitudeModel]]:
        """Any measured attitude that is yet to be checked, each with what fills its gaps."""
        return iter(())

    def without_measured(self) -> AttitudeModel:
        return self

    @abstractmethod
    def lines(self) -> list[str]:
        """Its description, for the header of a file."""

    def options(self) -> list[str]:
        """What sets it apart, for a `repr`."""
        return []

    def _with(self, **changes: object) -> Self:
        changed = object.__new__(type(self))  # `copy` would go the long way, as a pickle does
        vars(changed).update(vars(self), **changes)
        return changed


def _asking_inner(name: str) -> Any:
    return lambda self, *arguments: getattr(self.inner, name)(*arguments)


class Wrapper(AttitudeModel):
    """An attitude that changes another, and asks it for all that it does not change."""

    inner: AttitudeModel

    name, mission, lines, options = map(_asking_inner, ("name", "mission", "lines", "options"))
    bounds, default_span = map(_asking_inner, ("bounds", "default_span"))
    jumps, knots, reserved = map(_asking_inner, ("jumps", "knots", "reserved"))
    geometry, configuration = map(_asking_inner, ("geometry", "configuration"))
    tilts, tilt_at, measured_parts = map(_asking_inner, ("tilts", "tilt_at", "measured_parts"))

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(inner=self.inner.prepared(request))

    def without_measured(self) -> AttitudeModel:
        bare = self.inner.without_measured()
        return self if bare is self.inner else self._with(inner=bare)
