"""From what users give to `fit` to Orekit's measurements and selected parameters."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.algebra import Ints
from .._core.aliases import DateLike, StepLike
from .._core.errors import warn
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import SECOND, from_absolute_date, instant, ordered_span, to_absolute_date
from .._orbits.epochs import Epochs
from .._orbits.trajectory import Trajectory, source_of
from .._spacecraft.craft import Spacecraft
from ._estimating import span_names
from ._tracking import Tracking

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement
    from org.orekit.forces import ForceModel

_OFFSETS = ("offset x", "offset y", "offset z")
_CHOICES = ("radiation", "drag", "empirical", *_OFFSETS)
_MAX_FACTORS = 200


class Observations(NamedTuple):
    measurements: list[ObservedMeasurement[Any]]
    tai: Ints
    span: tuple[int, int]  # of the fitted trajectory
    names: dict[str, str]  # from Orekit's names of values to ours


def choices_of(estimate: str | Iterable[str]) -> list[str]:
    choices = [estimate] if isinstance(estimate, str) else list(estimate)
    if unknown := [each for each in choices if each not in _CHOICES]:
        raise ValueError(f"cannot estimate {unknown[0]!r}; choose from {', '.join(_CHOICES)}")
    return choices


def is_orbit(data: object) -> bool:
    return isinstance(data, Trajectory | java.PVCoordinatesProvider)


def positions_of(
    orbit: Any, start: DateLike | None, stop: DateLike | None, step: StepLike, sigma: float
) -> list[ObservedMeasurement[Any]]:
    if not 0.0 < sigma < math.inf:
        raise ValueError(f"position_sigma must be positive, not {sigma!r}")
    epochs = Epochs.between(source_of(orbit, start, stop), start, stop, step)
    satellite = java.ObservableSatellite(0)
    return [
        java.Position(to_absolute_date(tai), java.Vector3D(*position), float(sigma), 1.0, satellite)
        for states in epochs.states()
        for tai, position in zip(states.tai.tolist(), states.position.T.tolist(), strict=True)
    ]


def observations_of(
    data: Any, craft: Spacecraft, choices: list[str], start: DateLike | None, stop: DateLike | None
) -> Observations:
    """`data` is a `Tracking` or Orekit's measurements."""
    span, names, offsets = None, {}, [each for each in choices if each in _OFFSETS]
    if offsets and not (isinstance(data, Tracking) and data.point):
        raise ValueError(
            f"{offsets[0]!r} is for the tracking of a point; with measurements of your own, give "
            "their modifier estimate=True"
        )
    if isinstance(data, Tracking):
        craft = replace(craft)  # a copy has drivers of its own
        if offsets and data.point:
            drivers = craft.range_modifier(data.point, estimate=True).getParametersDrivers()
            for name, driver in zip(_OFFSETS, drivers, strict=True):
                driver.setSelected(name in offsets)
                names[span_names(driver)[0]] = name
        data, span = data.measurements(craft, estimate=bool(offsets)), data._span
    measurements = list(map(_checked, data)) if isinstance(data, Iterable) else [_checked(data)]
    tai = np.array([from_absolute_date(each.getDate()) for each in measurements], dtype=np.int64)
    if not len(tai):
        raise ValueError("there are too few measurements: none was given")
    first, last = span or (int(tai.min()), int(tai.max()))
    first, last = ordered_span(
        first if start is None else instant(start), last if stop is None else instant(stop)
    )
    rows = np.flatnonzero((tai >= first) & (tai <= last))
    return Observations([measurements[i] for i in rows], np.unique(tai[rows]), (first, last), names)


def check_frame(measurements: list[ObservedMeasurement[Any]], guess: Any) -> None:
    """Orekit's positions name no frame, and are read in that of the propagation."""
    other = hasattr(guess, "getFrame") and guess.getFrame() != as_frame("GCRF")
    if other and any(isinstance(each, java.Position | java.PV) for each in measurements):
        warn(
            f"the guess is in {guess.getFrame().getName()}, but Position and PV measurements are "
            "read in GCRF; convert them if they are not"
        )


def select_factors(forces: dict[str, ForceModel], choices: list[str]) -> dict[str, str]:
    """Selects the drivers that scale these forces, and gives our names for their values."""
    if missing := [
        name for name in ("radiation", "drag") if name in choices and name not in forces
    ]:
        raise ValueError(f"cannot estimate {missing[0]!r}, which the model's surfaces leave out")
    names = {}
    for name, force in forces.items():
        if name.partition(" ")[0] in choices:
            drivers = list(force.getParametersDrivers())[: None if name == "drag" else 1]
            for i, driver in enumerate(drivers, 1):
                driver.setSelected(True)
                names[span_names(driver)[0]] = f"{name} {i}" if len(drivers) > 1 else name
    return names


def drag_changes(hours: float | None, span: tuple[int, int]) -> Sequence[int]:
    """Where a new factor starts. A last part under half as long as the others gets none."""
    if hours is None:
        return ()
    (first, last), step = span, round(hours * 3600 * SECOND)
    if len(dates := range(first + step, last - step // 2 + 1, step)) >= _MAX_FACTORS:
        raise ValueError(f"drag_hours={hours:g} gives over {_MAX_FACTORS} drag factors")
    return dates


def _checked(measurement: Any) -> ObservedMeasurement[Any]:
    if not isinstance(measurement, java.ObservedMeasurement):
        raise TypeError(
            "fit takes a Tracking, an orbit or a list of Orekit measurements, "
            f"not {type(measurement).__name__}"
        )
    if any(each.getPropagatorIndex() for each in measurement.getSatellites()):
        raise ValueError(
            f"a measurement of type {measurement.getMeasurementType()} is of a second satellite, "
            "and fit estimates one; give Orekit's BatchLSEstimator a Model.builder for each"
        )
    return measurement
