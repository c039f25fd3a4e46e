"""From whatever users give as data to a set of observations."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

from .._core.aliases import DateLike, StepLike
from .._jvm import java
from .._orbits.trajectory import Trajectory, TrajectoryLike
from ._observations import Observations, Positions, UsersMeasurements
from ._tracking import Tracked, Tracking

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement

DataLike: TypeAlias = (
    Tracking | Iterable[Tracking] | TrajectoryLike | Iterable["ObservedMeasurement[Any]"]
)


def is_orbit(data: object) -> bool:
    return isinstance(data, Trajectory | java.PVCoordinatesProvider)


def observations_of(
    data: Any, start: DateLike | None, stop: DateLike | None, step: StepLike, sigma: float
) -> Observations:
    if is_orbit(data):
        return Positions(data, start, stop, step, sigma)
    if isinstance(data, str | os.PathLike):
        raise TypeError(
            f"the data cannot be a file's name; give oa.read_orbit({os.fspath(data)!r}) for an "
            "orbit, or pod.read_ranges(...) for laser ranges"
        )
    items = list(data) if isinstance(data, Iterable) else [data]
    trackings = [each for each in items if isinstance(each, Tracking)]
    if not trackings:
        return UsersMeasurements(items, start, stop)
    if len(trackings) < len(items):
        raise TypeError(
            "the data cannot mix a Tracking with other things; add tracking.measurements(craft) to "
            "your list of Orekit measurements instead"
        )
    return Tracked(trackings, start, stop)
