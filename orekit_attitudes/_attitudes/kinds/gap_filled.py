"""Measured attitude, with another attitude in its gaps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.algebra import Bools, Ints
from ..._core.errors import warn
from ..._core.pointing import CNES_AXES, NOT_EARTH_POINTING, mount
from ..._jvm import java
from ..._jvm.bridge import jpype
from ..._jvm.frames import as_frame, attitude_against, attitude_of, rotation_against
from ..._jvm.timescales import SECOND, seconds_of
from ..averaging import AveragingWatch
from ..geometry import Geometry
from ..measured import Samples, turn_between
from ..model import AttitudeModel, Configuration, Jumps, Values, Wrapper
from ..spline import QuaternionSpline

if TYPE_CHECKING:
    from org.orekit.frames import Frame

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation

DEFAULT_MAX_GAP = 120.0  # s

# More turn than this, beyond what a low orbit makes, is a flip or a slew whose path is unknown.
_MAX_SLEW, _ORBITAL_RATE = np.radians(60.0), 1.2e-3
_MAX_TURN = np.radians(150.0)  # near a half turn, the way round is unknown too


def bridged_steps(samples: Samples, max_gap: float) -> Bools:
    """Whether each step, from one sample to the next, may be interpolated."""
    steps = np.diff(samples.tai) / SECOND
    limit = np.minimum(_MAX_SLEW + _ORBITAL_RATE * steps, _MAX_TURN)
    return (steps <= max_gap) & (turn_between(samples.quaternion) <= limit) & ~samples.opens[1:]


class GapFilled(Wrapper):
    def __init__(self, inner: AttitudeModel, samples: Samples, max_gap: float) -> None:
        if not max_gap > 0.0:
            raise ValueError(f"max_gap must be a positive number of seconds, not {max_gap!r}")
        bridged = bridged_steps(samples, max_gap)
        runs = np.flatnonzero(np.diff(bridged, prepend=False, append=False)).reshape(-1, 2)
        if not len(runs):
            raise ValueError(
                f"no two measured samples are within {max_gap:g} s of each other; "
                "raise the longest gap to bridge"
            )
        self.is_mostly_gaps = 2 * bridged.sum() < len(bridged)
        self.inner, self.samples, self._max_gap = inner, samples, max_gap
        self._spline = QuaternionSpline(samples.tai, samples.quaternion, runs)
        self._edges = (self._spline.spans + np.array([0, 1])).ravel()  # the first dates after jumps
        self._gcrf, self._nadir_was_checked = as_frame("GCRF"), False
        self._averaging = AveragingWatch("measured attitude")

    def bounds(self) -> tuple[int, int] | None:
        (first, last), others = self._spline.spans.ravel()[[0, -1]].tolist(), self.inner.bounds()
        return others and (min(first, others[0]), max(last, others[1]))

    def default_span(self) -> None:
        return None

    def jumps(self) -> Jumps:
        found = self.inner.jumps()
        return found._replace(dates=(*found.dates, *self._spline.spans.ravel().tolist()))

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        if not self._spline.covers(seconds := seconds_of(date)):
            return self.inner.attitude(source, date, frame)
        self._check_nadir(source, date, seconds)
        found = attitude_of(date, self._gcrf, self._spline.orientation(date, seconds))
        return found if frame == self._gcrf else attitude_against(frame, found)

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        if not self._spline.covers(seconds := seconds_of(date)):
            return self.inner.rotation(source, date, frame)
        self._check_nadir(source, date, seconds)
        found = self._spline.rotation(date, seconds)
        return found if frame == self._gcrf else rotation_against(frame, found, date)

    def along(self, geometry: Geometry) -> Values:
        measured = np.searchsorted(self._edges, geometry.tai, "right") % 2 == 1
        result = np.empty((7, len(measured)))
        if measured.any():
            result[:, measured] = np.vstack(self._spline.along(geometry.tai[measured])[:2])
        if not measured.all():
            result[:, ~measured] = np.vstack(self.inner.along(geometry.at(~measured))[:2])
        return Values(result[:4], result[4:])

    def configuration(self, geometry: Geometry) -> Configuration:
        found = self.inner.configuration(geometry)
        passed = self._edges.searchsorted(geometry.tai, "right")
        measured = passed % 2 == 1
        return found._replace(
            jumps_passed=np.where(measured, -passed, found.jumps_passed + passed),
            formula=np.where(measured, -1, found.formula),
            measured=measured if found.measured is None else measured | found.measured,
        )

    def knots(self, first: int, last: int) -> Ints:
        return np.union1d(self._spline.knots(first, last), self.inner.knots(first, last))

    def gaps(self, first: int, last: int) -> Ints:
        """(m, 2): the parts of a span that no run of samples covers."""
        edges = np.concatenate([[first], self._spline.spans.ravel().clip(first, last), [last]])
        edges = edges.reshape(-1, 2)
        return edges[edges[:, 1] > edges[:, 0]]

    def lines(self) -> list[str]:
        return [f"measured attitude: {self._described()}", *self.inner.lines()]

    def options(self) -> list[str]:
        return [*self.inner.options(), self._described()]

    def as_law(self, refusal: str) -> AttitudeModel:
        raise ValueError(refusal.format("measured attitude"))

    def measured_parts(self) -> Iterator[tuple[Samples, AttitudeModel]]:
        yield self.samples, self.inner
        yield from self.inner.measured_parts()

    def without_measured(self) -> AttitudeModel:
        return self.inner.without_measured()

    def __reduce__(self) -> tuple[Any, ...]:
        return GapFilled, (self.inner, self.samples, self._max_gap)

    def _described(self) -> str:
        count, source = len(self.samples.tai), self.samples.source
        return f"{count} samples from {source} with the law in gaps over {self._max_gap:g} s"

    def _check_nadir(self, source: Any, date: Any, seconds: float) -> None:
        """Once; and on every orbit of the type that DSST moves round with the date held fixed."""
        if self._nadir_was_checked and not self._averaging.concerns(source):
            return
        if isinstance(source, java.FieldOrbit):
            date, position = date.toAbsoluteDate(), source.getPosition(self._gcrf).toVector3D()
        elif isinstance(source, java.PVCoordinatesProvider) and type(date) is java.AbsoluteDate:
            position = source.getPosition(date, self._gcrf)
        else:
            return
        first, self._nadir_was_checked = not self._nadir_was_checked, True
        mission, rotation = self.mission(), self._spline.rotation(date, seconds)
        body = mount(mission.axes if mission else CNES_AXES, True)
        if (
            body.off_nadir(java.quaternion(rotation), java.components(position))
            > NOT_EARTH_POINTING
        ):
            if self._averaging.concerns(source):
                self._averaging.check(source.getPVCoordinates())
            if first and mission and not self._agrees_with_inner(source, date, rotation, position):
                warn(
                    "the measured attitude does not point to nadir on this orbit; "
                    "read_attitude(files, orbit=...) names the likely mistake"
                )

    def _agrees_with_inner(self, source: Any, date: Any, rotation: Any, position: Any) -> bool:
        """On where the Earth is."""
        orbit = source.toOrbit() if isinstance(source, java.FieldOrbit) else source
        try:
            up = self.inner.rotation(orbit, date, self._gcrf).applyTo(position)
        except (ValueError, jpype.JException):  # it has no value here
            return False
        return bool(java.Vector3D.angle(up, rotation.applyTo(position)) < NOT_EARTH_POINTING)
