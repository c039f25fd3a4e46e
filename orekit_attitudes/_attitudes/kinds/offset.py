"""An attitude turned by a rotation in body axes, constant or sampled at dates."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.algebra import Floats, Ints, continuous
from ..._jvm.callers import integrator_is_sizing_its_first_step
from ..._jvm.timescales import SECOND, label, seconds_of
from ..averaging import AveragingWatch
from ..geometry import Geometry
from ..model import AttitudeModel, Values, Wrapper, turned
from ..spline import QuaternionSpline

if TYPE_CHECKING:
    from org.orekit.frames import Frame

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation

_ALL_DATES = np.array([-1_000_000_000, 6_400_000_000]) * SECOND
_ROUNDING = 1e-6  # s, of a date as a float


class Offset(Wrapper):
    """`vectors` are rotation vectors, (n, 3) at the rising dates `tai`, or (1, 3) for None."""

    def __init__(self, inner: AttitudeModel, vectors: Floats, tai: Ints | None) -> None:
        from scipy.spatial.transform import Rotation

        self.inner, self._vectors, self._tai = inner, vectors, tai
        dates = _ALL_DATES if tai is None else tai
        turns = Rotation.from_rotvec(np.resize(vectors, (len(dates), 3))).as_quat(scalar_first=True)
        self._spline = QuaternionSpline(dates, continuous(turns), np.array([[0, len(dates) - 1]]))
        self._span = dates[[0, -1]].tolist()
        self._averaging = AveragingWatch("an offset that is sampled at dates")

    def bounds(self) -> tuple[int, int] | None:
        if self._tai is None:
            return self.inner.bounds()
        (first, last), others = self._span, self.inner.bounds() or self._span
        return max(first, others[0]), min(last, others[1])

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        turn = self._spline.orientation(date, self._seconds(source, date))
        return turned(self.inner.attitude(source, date, frame), turn)

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        turn: Any = self._spline.rotation(date, self._seconds(source, date))
        return turn.applyTo(self.inner.rotation(source, date, frame))

    def along(self, geometry: Geometry) -> Values:
        for tai in (geometry.tai.min(), geometry.tai.max()):
            if not self._span[0] <= tai <= self._span[1]:
                raise self._outside(tai)
        return self.inner.along(geometry).turned(self._spline.along(geometry.tai))

    def knots(self, first: int, last: int) -> Ints:
        return np.union1d(self._spline.knots(first, last), self.inner.knots(first, last))

    def lines(self) -> list[str]:
        return [*self.inner.lines(), f"offset: {self._described()}"]

    def options(self) -> list[str]:
        return [*self.inner.options(), f"offset {self._described()}"]

    def __reduce__(self) -> tuple[Any, ...]:
        return Offset, (self.inner, self._vectors, self._tai)

    def _seconds(self, source: Any, date: AnyDate) -> float:
        if self._tai is None:
            return 0.0
        if self._averaging.concerns(source):
            self._averaging.check(source.getPVCoordinates())
        seconds, first, last = seconds_of(date), self._span[0] / SECOND, self._span[1] / SECOND
        inside = first - _ROUNDING <= seconds <= last + _ROUNDING
        if not inside and not integrator_is_sizing_its_first_step():
            raise self._outside(round(seconds * SECOND))
        return min(max(seconds, first), last)

    def _outside(self, tai: int) -> ValueError:
        first, last = map(label, self._span)
        return ValueError(
            f"{label(tai)} is outside the samples of the offset, which run from {first} to {last} "
            "UTC; give samples that cover the initial state and every date asked for"
        )

    def _described(self) -> str:
        degrees = np.degrees(self._vectors)
        if self._tai is None:
            return "{:.9g} {:.9g} {:.9g} deg about body x y z".format(*degrees[0])
        span, size = " to ".join(map(label, self._span)), np.linalg.norm(degrees, axis=1).max()
        return f"of up to {size:.3g} deg in {len(degrees)} samples from {span} UTC"
