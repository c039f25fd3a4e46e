"""Interpolation along tabulated states without a gap."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._core import earth
from .._core.algebra import Floats, Ints
from .._jvm.timescales import SECOND
from .._steering.sky import sky_in
from .outliers import noise

DEGREE = 7
MIN_SPLINE_POINTS = 6
_NOISY = 5e-4  # m/s of scatter over the step
_SMOOTHING = 120.0  # s between knots


@dataclass(frozen=True)
class Stretch:
    """States without a gap, in GCRF."""

    file: str
    tai: Ints
    vectors: Floats  # (n, 6): position and velocity
    span: tuple[int, int]

    def states(self, tai: Ints) -> Floats:
        """Position, velocity and acceleration, (3, 3, n)."""
        if len(self.tai) == 1:
            vectors = np.repeat(self.vectors, len(tai), axis=0).T
            return np.array([vectors[:3], vectors[3:], gravity_at(tai, vectors[:3].T).T])
        seconds = (tai - self.tai[0]) / SECOND
        position, velocity = self._splines
        return np.array([position(seconds).T, velocity(seconds).T, velocity(seconds, 1).T])

    @cached_property
    def _splines(self) -> tuple[Any, Any]:
        from scipy.interpolate import CubicHermiteSpline

        position, velocity = self.vectors[:, :3], self.vectors[:, 3:]
        if len(self.tai) >= MIN_SPLINE_POINTS:
            return _spline(self.tai, position), _spline(self.tai, velocity)
        seconds = _elapsed(self.tai)
        return (
            CubicHermiteSpline(seconds, position, velocity),
            CubicHermiteSpline(seconds, velocity, gravity_at(self.tai, position)),
        )


def gravity_at(tai: Ints, position: Floats) -> Floats:
    pole, _ = sky_in("GCRF").at(tai[0] / SECOND)
    return earth.gravity(position.T, np.array(pole)[:, None]).T


def _elapsed(tai: Ints) -> Floats:
    return (tai - tai[0]) / SECOND


def _spline(tai: Ints, values: Floats) -> Any:
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(_elapsed(tai), values, k=min(DEGREE, len(tai) - 1))


def velocity_of(tai: Ints, position: Floats) -> Floats:
    """The slope of a spline through the positions, or past them if they scatter."""
    from scipy.interpolate import make_lsq_spline

    seconds = _elapsed(tai)
    step = float(np.median(np.diff(seconds)))
    stride = round(_SMOOTHING / step)
    if (
        stride < 4
        or len(tai) < 3 * MIN_SPLINE_POINTS
        or noise(tai, position).mean() < _NOISY * step
    ):
        return _spline(tai, position)(seconds, 1)
    ends = np.ones(DEGREE + 1)
    knots = np.concatenate([0.0 * ends, seconds[stride:-stride:stride], seconds[-1] * ends])
    return make_lsq_spline(seconds, position, knots, DEGREE)(seconds, 1)
