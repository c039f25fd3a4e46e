"""What every kind of data offers to a fit; and two kinds: an orbit, and the user's own list."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._attitudes.table import MAX_DAYS
from .._core.algebra import Ints
from .._core.aliases import DateLike, StepLike
from .._core.errors import warn
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import (
    from_absolute_date,
    instant,
    ordered_span,
    to_absolute_date,
)
from .._orbits.source import Epochs, OrbitSource
from .._orbits.trajectory import TrajectoryLike, span_on
from .._spacecraft.craft import Spacecraft
from ._dynamics import Dynamics
from ._missing_burn import missing_burn
from ._parameters import Parameter, drivers_of

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement
    from org.orekit.utils import ParameterDriver

_BYTES_EACH = 8000  # of the Java heap, for a measurement with its estimate and its derivatives


class Made(NamedTuple):
    measurements: list[ObservedMeasurement[Any]]
    parameters: Sequence[Parameter] = ()  # those that were chosen, and are selected


class Observations(ABC):
    span: tuple[int, int]  # TAI, of the fitted trajectory
    choices: tuple[str, ...] = ()  # the words that it adds to `estimate`
    own_guess: TrajectoryLike | None = None

    @abstractmethod
    def made(self, craft: Spacecraft, choices: Collection[str] = (), rough: bool = False) -> Made:
        """Orekit's measurements within the span. Rough ones need be right only to metres."""

    def users_drivers(self) -> list[ParameterDriver]:
        return []

    def check(self, dynamics: Dynamics, orbit: Any) -> None:  # noqa: B027
        """Raise or warn if the data does not suit this model, or the guess or held orbit."""

    def fitted(self, craft: Spacecraft, parameters: Sequence[Parameter]) -> Spacecraft:
        """The spacecraft with what was estimated of it."""
        return craft

    def cause_of_misfit(self, dynamics: Dynamics) -> str:
        """A sentence for the user, if the data shows why this model cannot fit it."""
        return ""


class Positions(Observations):
    """Of an orbit, at even steps."""

    _source: OrbitSource
    _sigma: float
    _tai: Ints
    _positions: list[list[float]]

    def __init__(
        self,
        orbit: TrajectoryLike,
        start: DateLike | None,
        stop: DateLike | None,
        step: StepLike,
        sigma: float,
    ) -> None:
        if not (isinstance(sigma, Real) and 0.0 < sigma < math.inf):
            raise ValueError(f"position_sigma must be positive, not {sigma!r}")
        epochs = Epochs.between(*span_on(orbit, start, stop, limit=(MAX_DAYS, "fit")), step)
        self._source, self._sigma, self.own_guess = epochs.source, sigma, orbit
        check_room(len(epochs))
        chunks = list(epochs.states())
        self._tai = np.concatenate([each.tai for each in chunks])
        self._positions = np.hstack([each.position for each in chunks]).T.tolist()
        self.span = span_of((int(self._tai[0]), int(self._tai[-1])), start, stop)

    def made(self, craft: Spacecraft, choices: Collection[str] = (), rough: bool = False) -> Made:
        satellite, dates = java.ObservableSatellite(0), map(to_absolute_date, self._tai.tolist())
        return Made(
            [
                java.Position(date, java.Vector3D(*position), float(self._sigma), 1.0, satellite)
                for date, position in zip(dates, self._positions, strict=True)
            ]
        )

    def cause_of_misfit(self, dynamics: Dynamics) -> str:
        return missing_burn(dynamics, self._source, *self.span)


class UsersMeasurements(Observations):
    """They are used as they are, with the modifiers that they carry."""

    def __init__(self, given: Iterable[Any], start: DateLike | None, stop: DateLike | None) -> None:
        given = list(map(_checked, given))
        if not given:
            raise ValueError("there are too few measurements: none was given")
        tai = [from_absolute_date(each.getDate()) for each in given]
        first, last = self.span = span_of((min(tai), max(tai)), start, stop)
        self._kept = [each for each, t in zip(given, tai, strict=True) if first <= t <= last]

    def made(self, craft: Spacecraft, choices: Collection[str] = (), rough: bool = False) -> Made:
        return Made(self._kept)

    def users_drivers(self) -> list[ParameterDriver]:
        return drivers_of(self._kept)

    def check(self, dynamics: Dynamics, orbit: Any) -> None:
        """Orekit's positions name no frame, and are read in that of the propagation."""
        other = hasattr(orbit, "getFrame") and orbit.getFrame() != as_frame("GCRF")
        if other and any(isinstance(each, java.Position | java.PV) for each in self._kept):
            warn(
                f"the orbit that you gave is in {orbit.getFrame().getName()}, but Position and PV "
                "measurements are read in GCRF; convert them if they are not"
            )


def span_of(own: tuple[int, int], start: DateLike | None, stop: DateLike | None) -> tuple[int, int]:
    """The user's dates, or else those of the data."""
    return ordered_span(
        own[0] if start is None else instant(start), own[1] if stop is None else instant(stop)
    )


def check_room(count: int) -> None:
    if count > (most := int(java.Runtime.getRuntime().maxMemory()) // _BYTES_EACH):
        raise ValueError(
            f"{count:,} measurements are more than Java's heap can hold, about {most:,}; take a "
            "longer step or a shorter span, or start Java with a larger -Xmx"
        )


def _checked(measurement: Any) -> ObservedMeasurement[Any]:
    if not isinstance(measurement, java.ObservedMeasurement):
        raise TypeError(
            "the data is a Tracking, a list of them, an orbit or a list of Orekit measurements, "
            f"not {type(measurement).__name__}"
        )
    if any(each.getPropagatorIndex() for each in measurement.getSatellites()):
        raise ValueError(
            f"a measurement of type {measurement.getMeasurementType()} is of a second satellite, "
            "and fit estimates one; give Orekit's BatchLSEstimator a Model.builder for each"
        )
    return measurement
