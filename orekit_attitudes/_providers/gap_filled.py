"""The provider that follows measured attitude, and the law in its gaps."""

from __future__ import annotations  # so that help shows the short names of types

from dataclasses import replace
from typing import Any

from .._core.algebra import product, rates_of
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._core.errors import warn
from .._core.pointing import NOT_EARTH_POINTING, mount
from .._jvm import java
from .._jvm.field_numbers import Element, field_rotation, field_vector
from .._jvm.timescales import instant, ordered_span, to_utc
from .._steering.coverage import DEFAULT_MAX_GAP, Coverage, cubic
from .._steering.measured import MeasuredAttitude, samples_of
from .._steering.sky import Sky
from .._steering.steering import MissionLike, Steering, steering_of
from .averaging import AveragingWatch
from .provider import Provider


class GapFilledAttitude(Provider):
    """An Orekit attitude provider that follows measured attitude, and a law in its gaps.

    The solar arrays always follow the law. It works anywhere but in DSST.

    Parameters
    ----------
    measured : MeasuredAttitude
        As from `read_attitude`.
    law : str, path, PointingLaw, attitude provider or AttitudeArc
        What holds where nothing was measured.
    max_gap : float
        Samples up to so many seconds apart are interpolated, unless an AEM segment's end or a slew
        of over 60 deg lies between them.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> provider = oa.GapFilledAttitude(measured, "swot")
    >>> oa.sample(provider, orbit, ["2024-01-01T01:00", "2024-01-01T03:00"]).source.tolist()
    ['measured', 'law']
    """

    def __init__(
        self, measured: MeasuredAttitude, law: MissionLike, *, max_gap: float = DEFAULT_MAX_GAP
    ) -> None:
        steering = steering_of(law)
        coverage = Coverage(samples_of(measured), max_gap)
        self._set_up(replace(steering, measured=coverage))

    def filled(self, start: DateLike | None = None, stop: DateLike | None = None) -> Dates:
        """List the intervals in which the law stands in.

        Parameters
        ----------
        start, stop : str, datetime, datetime64 or AbsoluteDate, optional
            UTC. By default the first and the last sample.

        Returns
        -------
        ndarray of datetime64, shape (m, 2)
            The UTC start and stop of each.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
        >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
        >>> oa.GapFilledAttitude(measured, "swot").filled(stop="2024-01-02").shape
        (1, 2)
        """
        tai = self._coverage.samples.tai
        first = tai[0] if start is None else instant(start)
        last = tai[-1] if stop is None else instant(stop)
        return to_utc(self._coverage.gaps(*ordered_span(first, last)).ravel()).reshape(-1, 2)

    def _set_up(self, steering: Steering) -> None:
        super()._set_up(steering)
        assert steering.measured
        self._coverage = steering.measured
        self._body, self._nadir_was_checked = mount(steering.mission.axes, True), False
        self._foreign = steering.foreign and steering.foreign.provider
        self._of_dsst = java.EquinoctialOrbit, java.FieldEquinoctialOrbit
        self._averaging = AveragingWatch("measured attitude")

    def _attitude(self, source: Any, date: Any, sky: Sky) -> Any:
        if (found := self._interpolate(source, date, sky)) is None:
            if self._foreign is not None:
                return self._foreign.getAttitude(source, date, sky.frame)
            return super()._attitude(source, date, sky)
        q, spin, spin_rate = found[0], *rates_of(*found)
        if type(date) is java.AbsoluteDate:
            vectors = java.Vector3D(*spin), java.Vector3D(*spin_rate)
            return java.Attitude(date, sky.frame, java.Rotation(*q, True), *vectors)
        vectors = field_vector(spin), field_vector(spin_rate)
        return java.FieldAttitude(date, sky.frame, field_rotation(q, True), *vectors)

    def _rotation(self, source: Any, date: Any, sky: Sky) -> Any:
        # Measured attitude depends on the date alone, and that rarely carries derivatives.
        if type(date) is not java.AbsoluteDate and date.hasZeroField():
            found = self._interpolate(source, date.toAbsoluteDate(), sky)
            if found is not None:
                return java.FieldRotation(date.getField(), java.Rotation(*found[0], True))
        elif (found := self._interpolate(source, date, sky)) is not None:
            if type(date) is java.AbsoluteDate:
                return java.Rotation(*found[0], True)
            return field_rotation(found[0], True)
        if self._foreign is not None:  # the rotation alone of YawCompensation lacks the yaw
            return self._foreign.getAttitude(source, date, sky.frame).getRotation()
        return super()._rotation(source, date, sky)

    def _interpolate(self, source: Any, date: Any, sky: Sky) -> tuple[Any, ...] | None:
        """The body-to-`sky.frame` quaternion and its two derivatives, or None in a gap."""
        real_date = date if type(date) is java.AbsoluteDate else date.toAbsoluteDate()
        if (found := self._coverage.cubic_at(real_date.durationFrom(self._kernel.origin))) is None:
            return None
        coefficients, elapsed = found
        if sky is not self._kernel.gcrf_sky:
            coefficients = [product(sky.gcrf_to_frame, power) for power in coefficients]
        result = cubic(coefficients, elapsed)
        if source is not None and (not self._nadir_was_checked or type(source) in self._of_dsst):
            self._check_nadir(result[0], source, real_date, sky)
        if date is not real_date:
            return cubic(coefficients, Element(date.durationFrom(real_date)) + elapsed)
        return result

    def _check_nadir(self, quaternion: Any, source: Any, date: Any, sky: Sky) -> None:
        """Once; and on every orbit of the type that DSST moves round with the date held fixed."""
        if isinstance(source, java.FieldOrbit):
            position = source.getPosition(sky.frame).toVector3D()
        elif isinstance(source, java.PVCoordinatesProvider):
            position = source.getPosition(date, sky.frame)
        else:
            return
        first, self._nadir_was_checked = not self._nadir_was_checked, True
        if self._body.off_nadir(quaternion, java.components(position)) > NOT_EARTH_POINTING:
            if type(source) in self._of_dsst:
                self._averaging.check(source.getPVCoordinates())
            if first and not self._steering.is_foreign:
                warn(
                    "the measured attitude does not point to nadir on this orbit; "
                    "read_attitude(files, orbit=...) names the likely mistake"
                )
