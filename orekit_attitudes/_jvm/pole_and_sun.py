"""The directions of the Earth's pole and of the Sun, interpolated on the hourly grid.

Both come from ERFA, so they do not depend on the data that Orekit has loaded. Interpolation costs
about 1e-10 rad on the pole and 1e-8 rad on the Sun.
"""

from functools import cache, lru_cache
from typing import Any

import erfa
import numpy as np

from .._core.algebra import Floats, Ints, Vector, cross, rotate
from .._core.beta import beta_angle
from . import grid, java
from .frames import as_frame, check_coverage
from .timescales import SECOND, origin, to_absolute_date

_ORIGIN_JD = 2451544.5
_TT_MINUS_TAI = 32.184


class PoleAndSun:
    """Pole and Sun in `frame`, which is GCRF or a frame fixed to it.

    The pole is the z axis of `equator`, or the true pole of date (IAU 2006/2000A) for None.
    """

    def __init__(self, frame: Any, equator: Any) -> None:
        self.frame, self._equator = frame, equator
        to_gcrf = frame.getStaticTransformTo(as_frame("GCRF"), origin())
        self.gcrf_to_frame = java.quaternion(to_gcrf.getRotation())
        self._from_gcrf = np.array(rotate(self.gcrf_to_frame, np.eye(3)))
        self._node = lru_cache(maxsize=2048)(lambda hour: self._at_nodes(np.array([hour])))
        self._hour = lru_cache(maxsize=2048)(self._compute_hour)

    def at(self, seconds: float) -> tuple[Vector, Vector]:
        """Pole and Sun as floats."""
        hours = seconds / grid.STEP
        hour = hours // 1.0
        f = hours - hour
        kx, ky, kz, sx, sy, sz, dkx, dky, dkz, dsx, dsy, dsz = self._hour(hour)
        pole = kx + f * dkx, ky + f * dky, kz + f * dkz
        return pole, (sx + f * dsx, sy + f * dsy, sz + f * dsz)

    def along(self, tai: Ints) -> tuple[Floats, Floats]:
        """Pole and Sun as arrays (3, n)."""
        check_coverage(int(tai.min()), int(tai.max()))
        nodes, index, fraction = grid.bracket(tai)
        # Chunks of dense epochs have few nodes, and share those at their ends.
        few = len(nodes) < 6
        values = np.hstack(list(map(self._node, nodes.tolist()))) if few else self._at_nodes(nodes)
        both = grid.interpolate(values, index, fraction)
        return both[:3], both[3:]

    def sun_spin_at(self, seconds: float) -> Vector:
        """The Sun's apparent yearly motion, in rad/s."""
        return cross(self.at(seconds)[1], self.at(seconds + 1.0)[1])

    def sun_spin_along(self, tai: Ints) -> Vector:
        """`sun_spin_at` for arrays."""
        return cross(self.along(tai)[1], self.along(tai + SECOND)[1])

    def _compute_hour(self, hour: float) -> tuple[float, ...]:
        # The attitude needs no EOP, but the propagation that asks for it almost surely does.
        check_coverage(int(hour) * grid.STEP_NS, int(hour) * grid.STEP_NS)
        before, after = (self._node(int(hour) + step)[:, 0] for step in (0, 1))
        return *before.tolist(), *(after - before).tolist()

    def _at_nodes(self, hours: Ints) -> Floats:
        tt = (hours * grid.STEP + _TT_MINUS_TAI) / 86400.0
        # The bare function does not warn after 2100; by 2200 its error has only doubled, to 20 km.
        sun = -erfa.ufunc.epv00(_ORIGIN_JD, tt)[0]["p"].T
        sun /= np.linalg.norm(sun, axis=0)
        if self._equator is None:
            pole = erfa.pnm06a(_ORIGIN_JD, tt)[:, 2].T
        else:
            pole = np.array([self._pole_of_equator(hour) for hour in hours.tolist()]).T
        return np.einsum("ij,kjn->kin", self._from_gcrf, [pole, sun]).reshape(6, -1)

    def _pole_of_equator(self, hour: int) -> Vector:
        date = to_absolute_date(hour * grid.STEP_NS)
        to_gcrf = self._equator.getStaticTransformTo(as_frame("GCRF"), date)
        return java.components(to_gcrf.transformVector(java.Vector3D.PLUS_K))


@cache
def _of_true_equator(name: str) -> PoleAndSun:
    return PoleAndSun(as_frame(name), None)


def pole_and_sun(frame: str, equator: Any = None) -> PoleAndSun:
    return _of_true_equator(frame) if equator is None else PoleAndSun(as_frame(frame), equator)


def beta_of(state: Any) -> float:
    """Of a `SpacecraftState`, double or Field."""
    directions = pole_and_sun("GCRF")
    pv = state.getPVCoordinates(directions.frame)
    if type(pv) is not java.TimeStampedPVCoordinates:
        pv = pv.toTimeStampedPVCoordinates()
    sun = directions.at(pv.durationFrom(origin()))[1]
    return beta_angle(sun, java.components(pv.getMomentum()))
