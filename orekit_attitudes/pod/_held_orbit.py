"""Orekit's states, and its estimates of measurements, on an orbit that is held fixed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._attitudes.geometry import Request, orbits_of
from .._core.algebra import Floats, Ints
from .._jvm import java
from .._jvm.timescales import SECOND, from_absolute_date
from .._orbits.source import OrbitSource
from .._providers.resolving import model_of
from .._series.evaluator import Evaluator
from ._term import Resolved

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement
    from org.orekit.propagation import SpacecraftState

AFTER_WARM_UP = 1_000_000  # an iteration at which every outlier filter acts
STATES_AT_ONCE = 4096  # to spare Java's heap

_JUMP = 1e-3  # rad; no attitude turns so far while a signal travels


class HeldOrbit:
    """An orbit with an attitude, which will be asked between two TAI dates."""

    def __init__(self, attitude: Resolved, source: OrbitSource, first: int, last: int) -> None:
        self._source, model = source, model_of(attitude)
        # A second earlier, for the signal's flight, if both the orbit and the attitude hold there.
        starts = (
            source.span[0] if source.bounded else None,
            (bounds := model.bounds()) and bounds[0],
        )
        earliest = max([first - SECOND, *(each for each in starts if each is not None)])
        self._ends = min(earliest, first), last
        self._evaluator = Evaluator(model.prepared(Request(source, *self._ends)))

    def quaternions(self, tai: Ints) -> Floats:
        return self._evaluator.along(self._source, tai).quaternion

    def states(self, tai: Ints) -> list[SpacecraftState]:
        dates, row_of = np.unique(tai, return_inverse=True)
        on_orbit = self._source.states(dates)
        series, states = self._evaluator(on_orbit), []
        rows = orbits_of(on_orbit), series.quaternion.tolist(), series.rate.tolist()
        for orbit, q, spin in zip(*rows, strict=True):
            orientation = java.AngularCoordinates(java.Rotation(*q, False), java.Vector3D(*spin))
            attitude = java.Attitude(orbit.getDate(), orbit.getFrame(), orientation)
            states.append(java.SpacecraftState(orbit, attitude))
        return [states[row] for row in row_of]

    def estimates(self, measurements: Sequence[ObservedMeasurement[Any]]) -> Iterator[Any]:
        for offset in range(0, len(measurements), STATES_AT_ONCE):
            some = measurements[offset : offset + STATES_AT_ONCE]
            tai = np.array([from_absolute_date(each.getDate()) for each in some])
            found = list(map(_estimate, some, self.states(tai)))
            # As in Orekit's estimators, the attitude is that of when the signal met the satellite.
            delays = np.round([each.getTimeOffset() * SECOND for each in found]).astype(np.int64)
            met = self._source.nearest((tai - delays).clip(*self._ends))
            if len(rows := self._jumps_between(tai, met)):
                for row, state in zip(rows, self.states(met[rows]), strict=True):
                    found[row] = _estimate(some[row], state)
            yield from found

    def _jumps_between(self, early: Ints, late: Ints) -> Ints:
        if (early == late).all():
            return np.empty(0, np.int64)
        a, b = self.quaternions(early), self.quaternions(late)
        return np.flatnonzero(np.abs(np.sum(a * b, axis=1)) < np.cos(_JUMP / 2.0))


def _estimate(measurement: Any, state: SpacecraftState) -> Any:
    with java.errors_about(lambda: f"the measurement of {measurement.getDate()} failed"):
        return measurement.estimateWithoutDerivatives(AFTER_WARM_UP, 0, [state])
