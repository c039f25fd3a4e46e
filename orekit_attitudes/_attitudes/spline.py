"""Cubic splines through dated quaternions, for arrays and for Orekit's dates."""

from __future__ import annotations

from bisect import bisect_right
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import Floats, Ints, Quaternion, Scalar, rates_of
from .._jvm import java
from .._jvm.field_numbers import Element, field_rotation, field_vector
from .._jvm.timescales import SECOND
from .model import Values

if TYPE_CHECKING:
    from .._core.aliases import AnyDate, AnyRotation


class QuaternionSpline:
    """One spline over each run of samples. `runs` (m, 2) has their first and last rows."""

    def __init__(self, tai: Ints, quaternion: Floats, runs: Ints) -> None:
        from scipy.interpolate import CubicSpline

        self.spans: Ints = tai[runs]  # both ends inclusive
        self._starts, self._stops = (self.spans.T / SECOND).tolist()
        self._knots = np.concatenate([tai[i:j] for i, j in runs])
        self._knot_seconds = self._knots / SECOND
        splines = (
            CubicSpline((tai[i : j + 1] - tai[i]) / SECOND, quaternion[i : j + 1]) for i, j in runs
        )
        # (power, component, knot), highest power first
        self._cubics = np.concatenate([spline.c for spline in splines], axis=1).transpose(0, 2, 1)

    def knots(self, first: int, last: int) -> Ints:
        """From the start of a span to its end, both included."""
        return self._knots[slice(*np.searchsorted(self._knots, [first, last + 1]))]

    def along(self, tai: Ints) -> Values:
        """At epochs in runs."""
        knot = np.searchsorted(self._knots, tai, "right") - 1
        q, *derivatives = _cubic(self._cubics[..., knot], (tai - self._knots[knot]) / SECOND)
        return Values(q / np.linalg.norm(q, axis=0), np.array(rates_of(q, *derivatives)[0]))

    def covers(self, seconds: float) -> bool:
        run = bisect_right(self._starts, seconds) - 1
        return run >= 0 and seconds <= self._stops[run]

    def rotation(self, date: AnyDate, seconds: float) -> AnyRotation:
        """At an Orekit date, double or Field, whose value is `seconds`."""
        coefficients, elapsed = self._in_force(seconds)
        if type(date) is java.AbsoluteDate:
            return java.Rotation(*_cubic(coefficients, elapsed)[0], True)
        return _field_rotation(date, coefficients, elapsed)

    def orientation(self, date: AnyDate, seconds: float) -> Any:
        """Likewise, as Orekit's `AngularCoordinates` or their Field form."""
        coefficients, elapsed = self._in_force(seconds)
        if type(date) is java.AbsoluteDate:
            found = _cubic(coefficients, elapsed)
            vectors = (java.Vector3D(*each) for each in rates_of(*found))
            return java.AngularCoordinates(java.Rotation(*found[0], True), *vectors)
        found = _cubic(coefficients, carrying(date) + elapsed)
        vectors = (field_vector(each) for each in rates_of(*found))
        return java.FieldAngularCoordinates(field_rotation(found[0], True), *vectors)

    def _in_force(self, seconds: float) -> tuple[list[list[float]], float]:
        """The coefficients, and the time since their knot."""
        knot = max(int(self._knot_seconds.searchsorted(seconds, "right")) - 1, 0)
        return self._cubics[..., knot].tolist(), seconds - float(self._knot_seconds[knot])


def carrying(field_date: Any) -> Element:
    """Zero, with the derivatives of a Field date."""
    return Element(field_date.durationFrom(field_date.toAbsoluteDate()))


def _field_rotation(date: Any, coefficients: list[list[float]], elapsed: float) -> Any:
    if date.hasZeroField():  # a date rarely carries derivatives
        plain = java.Rotation(*_cubic(coefficients, elapsed)[0], True)
        return java.FieldRotation(date.getField(), plain)
    return field_rotation(_cubic(coefficients, carrying(date) + elapsed)[0], True)


def _cubic(coefficients: Any, t: Scalar) -> tuple[Quaternion, Quaternion, Quaternion]:
    """A quaternion of nearly unit length and its two derivatives, for floats, arrays or Field."""
    terms = list(zip(*coefficients, strict=True))
    return (
        [((a * t + b) * t + c) * t + d for a, b, c, d in terms],
        [(3.0 * a * t + 2.0 * b) * t + c for a, b, c, _ in terms],
        [6.0 * a * t + 2.0 * b for a, b, _, _ in terms],
    )
