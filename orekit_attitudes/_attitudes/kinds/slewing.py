"""Changes of flight direction that take time."""

from __future__ import annotations

import math
from bisect import bisect_right
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.algebra import Floats, Ints, Scalar, Vector, conjugate, dot, product
from ..._core.errors import warn
from ..._core.pointing import mount
from ..._jvm import java
from ..._jvm.field_numbers import Element, elements, field_math, field_rotation, field_vector
from ..._jvm.timescales import SECOND, label, seconds_of, to_absolute_date
from ..._missions.schedule import DatedSlew
from ..geometry import Geometry, Request
from ..model import AttitudeModel, Configuration, Jumps, Values, Wrapper, turned
from .flown_law import FlownLaw

if TYPE_CHECKING:
    from org.orekit.frames import Frame

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation

_NO_TURN = 1e-9  # rad


class Slewing(Wrapper):
    """`new` changes direction at the start of each slew, and `old` at its end.

    In between, the new attitude is turned back by what is left of the angle between the two.
    """

    def __init__(self, new: FlownLaw, old: FlownLaw, slews: list[DatedSlew]) -> None:
        self.inner, self._old, self._slews, self._reported = new, old, slews, set[int]()
        self._axis = tuple(map(abs, mount(new.mission().axes, True).nadir))
        self._edges = np.array([(slew.first, slew.last) for slew in slews]).ravel()
        self._edge_seconds = (self._edges / SECOND).tolist()
        for slew in (each for each in slews if each.changes_nothing):
            self._report_no_turn(slew)

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        new = self.inner.attitude(source, date, frame)
        if (passed := bisect_right(self._edge_seconds, seconds_of(date))) % 2 == 0:
            return new
        old = self._old.attitude(source, date, frame)
        return turned(new, self._back_from(new, old, self._slews[passed // 2]))

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        if bisect_right(self._edge_seconds, seconds_of(date)) % 2:
            return self.attitude(source, date, frame).getRotation()
        return self.inner.rotation(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        new, passed = self.inner.along(geometry), self._edges.searchsorted(geometry.tai, "right")
        for index in np.unique(passed[passed % 2 == 1]).tolist():
            rows, slew, axis = passed == index, self._slews[index // 2], self._axis
            part, own = geometry.at(rows), Values(new.quaternion[:, rows], new.spin[:, rows])
            old = self._old.along(part)
            between = product(conjugate(old.quaternion), own.quaternion)
            angle = 2.0 * np.arctan2(dot(between[1:], axis), between[0])
            if np.abs(np.sin(angle / 2.0)).max() < _NO_TURN:
                self._report_no_turn(slew)
            motion = angle + _whole_turns(angle, slew), dot(own.spin - old.spin, axis), 0.0
            angle, rate, _ = _left(motion, (part.tai - slew.first) / SECOND, slew.seconds)
            turn = np.array([np.cos(angle / 2.0), *np.outer(axis, np.sin(angle / 2.0))])
            own = own.turned(Values(turn, np.outer(axis, rate)))
            new.quaternion[:, rows], new.spin[:, rows] = own.quaternion, own.spin
            new = new._replace(angles=None)
        return new

    def configuration(self, geometry: Geometry) -> Configuration:
        begun = self._edges[::2].searchsorted(geometry.tai, "right")
        return self.inner.configuration(geometry)._replace(slews_begun=begun)

    def jumps(self) -> Jumps:
        new, old = self.inner.jumps(), self._old.jumps()
        return Jumps(new.dates + old.dates, tuple(sorted({*new.beta_levels, *old.beta_levels})))

    def as_law(self, refusal: str) -> AttitudeModel:
        return self

    def _report_no_turn(self, slew: DatedSlew) -> None:
        if slew.first not in self._reported:
            self._reported.add(slew.first)
            warn(
                f"the satellite flies {slew.direction} already when the slew at "
                f"{label(slew.first)} begins, so that slew does nothing"
            )

    def knots(self, first: int, last: int) -> Ints:
        spans = self._edges.reshape(-1, 2)
        return spans[(spans[:, 0] <= last) & (spans[:, 1] >= first)].ravel().clip(first, last)

    def lines(self) -> list[str]:
        return [*self.inner.lines(), *(f"law: {slew.describe()}" for slew in self._slews)]

    def options(self) -> list[str]:
        return [*self.inner.options(), f"{len(self._slews)} slew{'s' * (len(self._slews) > 1)}"]

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(inner=self.inner.prepared(request), _old=self._old.prepared(request))

    def _back_from(self, new: Any, old: Any, slew: DatedSlew) -> Any:
        """The turn from the new attitude, as Orekit's `AngularCoordinates` or their Field form."""
        elapsed, in_field = (
            new.getDate().durationFrom(to_absolute_date(slew.first)),
            type(new) is java.FieldAttitude,
        )
        numbers = elements if in_field else java.components
        q0, *q = java.quaternion(new.getRotation().applyTo(old.getRotation().revert()))
        if in_field:
            elapsed, sine = Element(elapsed), dot(list(map(Element, q)), self._axis).value
            angle, value = (
                2.0 * Element(sine.atan2(q0)),
                2.0 * math.atan2(sine.getReal(), q0.getReal()),
            )
        else:
            angle = value = 2.0 * math.atan2(dot(q, self._axis), q0)  # type: ignore[assignment]
        if abs(math.sin(value / 2.0)) < _NO_TURN:
            self._report_no_turn(slew)
        rate = dot(numbers(new.getSpin().subtract(old.getSpin())), self._axis)
        change = new.getRotationAcceleration().subtract(old.getRotationAcceleration())
        motion = angle + float(_whole_turns(value, slew)), rate, dot(numbers(change), self._axis)
        left, rate, change = _left(motion, elapsed, slew.seconds)
        maths: Any = field_math if in_field else math
        turn = maths.cos(0.5 * left), *self._along_axis(maths.sin(0.5 * left))
        spins = self._along_axis(rate), self._along_axis(change)
        if in_field:
            return java.FieldAngularCoordinates(field_rotation(turn), *map(field_vector, spins))
        vectors = (java.Vector3D(*each) for each in spins)
        return java.AngularCoordinates(java.Rotation(*turn, False), *vectors)

    def _along_axis(self, size: Scalar) -> Vector:
        return [size * component for component in self._axis]


def _left(motion: Vector, elapsed: Scalar, seconds: float) -> Vector:
    """Minus what is left of an angle that has two derivatives of its own; and its derivatives.

    The part done is 10 u^3 - 15 u^4 + 6 u^5, the simplest polynomial that starts and ends with no
    rate and no acceleration. That profile is our choice: no real one is published.
    """
    (angle, rate, change), u = motion, elapsed / seconds
    left = 1.0 - u * u * u * (10.0 + u * (6.0 * u - 15.0))
    speed = 30.0 / seconds * (u * (1.0 - u)) * (u * (1.0 - u))
    push = 60.0 / seconds**2 * u * (1.0 - u) * (1.0 - 2.0 * u)
    return (
        -left * angle,
        speed * angle - left * rate,
        push * angle + 2.0 * speed * rate - left * change,
    )


def _whole_turns(angle: Floats | float, slew: DatedSlew) -> Floats:
    """What to add, so that the angle has the slew's sense, or else is the shorter way."""
    if slew.sense:
        return -slew.sense * math.tau * np.floor((slew.sense * angle + _NO_TURN) / math.tau)
    turns = -math.tau * np.round(angle / math.tau)
    if (np.abs(angle + turns) > math.pi - _NO_TURN).any():
        raise slew.lacks_sense()
    return turns
