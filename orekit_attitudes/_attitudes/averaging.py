"""Refusing DSST, which averages round the orbit with the date held fixed."""

import math
import threading
from typing import Any

from .._jvm import java
from .._jvm.callers import for_this_thread

_ELSEWHERE = 1.0e4  # m
_SAME_ORBIT = 1.0e-9  # of the angular momentum


def dsst_refusal(what: str) -> Exception:
    return for_this_thread(
        ValueError(
            f"{what} goes by date, but DSST averages round the orbit with the date held fixed, so "
            "its surface forces would be wrong; give DSST the law itself, such as SwotAttitude()"
        )
    )


class AveragingWatch(threading.local):
    """Is shown the states that do not fit an attitude by date."""

    def __init__(self, what: str) -> None:
        self._what = what
        self._last: Any = None
        self._of_dsst = java.EquinoctialOrbit, java.FieldEquinoctialOrbit

    def concerns(self, source: Any) -> bool:
        """DSST's orbits are always equinoctial."""
        return type(source) in self._of_dsst

    def check(self, coordinates: Any) -> None:
        """Raises on the second place of one orbit at one date. Takes dated PV, double or Field."""
        if type(coordinates) is not java.TimeStampedPVCoordinates:
            coordinates = coordinates.toTimeStampedPVCoordinates()
        last, self._last = self._last, coordinates
        if last is None or last.durationFrom(coordinates):
            return
        momenta = (each.getMomentum().getNorm() for each in (last, coordinates))
        moved = last.getPosition().distance(coordinates.getPosition())
        if moved > _ELSEWHERE and math.isclose(*momenta, rel_tol=_SAME_ORBIT):
            self._last = None
            raise dsst_refusal(self._what)
