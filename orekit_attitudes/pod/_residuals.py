"""Observed minus computed values, as plain data."""

from __future__ import annotations  # so that help shows the short names of types

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._core.algebra import Bools, Floats
from .._core.dates import Dates
from .._core.display import Tabled, data_frame
from .._jvm import java
from .._jvm.timescales import from_absolute_date, to_utc
from ._difference import AXES

if TYPE_CHECKING:
    from pandas import DataFrame

_BETWEEN_WORDS = re.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


@dataclass(frozen=True, eq=False, repr=False)
class Residuals(Tabled):
    """Observed minus computed values, with a row for each component of a measurement.

    It prints as a summary of the rows that were used, by kind and by station.

    Attributes
    ----------
    utc : ndarray of datetime64, shape (n,)
        The dates, in time order.
    kind : ndarray of str, shape (n,)
        Orekit's type of measurement in lower case, such as "range" or "range_rate". A component
        follows after a blank, as in "position radial".
    station : ndarray of str, shape (n,)
        The name of the ground station, or an empty string.
    value : ndarray, shape (n,)
        In the unit of the measurement.
    used : ndarray of bool, shape (n,)
        False where the measurement was rejected, is disabled or has no weight.
    elevation, azimuth : ndarray, shape (n,)
        The direction from the satellite to the station or the emitter, in body axes and in radians.
        The elevation counts from the x-y plane toward +z, and the azimuth from +x toward +y. Both
        are NaN for a measurement with no other end, such as a position.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> model = pod.Model("swot")
    >>> fit = pod.fit(model, model.propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30"))
    >>> fit.residuals.kind[:3].tolist()
    ['position radial', 'position along-track', 'position cross-track']
    """

    utc: Dates
    kind: NDArray[np.str_]
    station: NDArray[np.str_]
    value: Floats
    used: Bools
    elevation: Floats | None = None
    azimuth: Floats | None = None

    def to_dataframe(self) -> DataFrame:
        """Give the residuals as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC. It has `elevation` and `azimuth` if some measurement has them.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> model = pod.Model("swot")
        >>> fit = pod.fit(model, model.propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30"))
        >>> fit.residuals.to_dataframe().columns.tolist()
        ['kind', 'station', 'value', 'used']
        """
        names = ["kind", "station", "value", "used"]
        if self.elevation is not None and np.isfinite(self.elevation).any():
            names += "elevation", "azimuth"
        return data_frame(self.utc, {name: getattr(self, name) for name in names})

    def __len__(self) -> int:
        return len(self.value)

    def _table(self) -> tuple[str, list[list[str]]]:
        def row(name: str, own: Floats) -> list[str]:
            return [name, f"{len(own):,}", f"{own.mean():.3g}", f"{np.sqrt(np.mean(own**2)):.3g}"]

        rows = [["kind", "count", "mean", "rms"]]
        for kind, values in by_kind(self).items():
            stations = self.station[self.used & (self.kind == kind)]
            names = sorted(set(stations.tolist()) - {""}, key=_in_counting_order)
            rows += row(kind, values), *(row(f"  {n}", values[stations == n]) for n in names)
        return "observed minus computed", rows


def by_kind(residuals: Residuals) -> dict[str, Floats]:
    """The values that were used."""
    kinds, values = residuals.kind[residuals.used], residuals.value[residuals.used]
    return {kind: values[kinds == kind] for kind in dict.fromkeys(kinds.tolist())}


def residuals_of(estimates: Iterable[tuple[Any, bool]]) -> Residuals:
    """Of Orekit's estimated measurements, each with whether it was used."""
    rows = []
    for estimated, used in estimates:
        measurement, sight = estimated.getObservedMeasurement(), _sight(estimated)
        tai, station = from_absolute_date(measurement.getDate()), station_of(measurement)
        rows += [(tai, kind, station, x, used, *sight) for kind, x in _components(estimated)]
    rows.sort(key=lambda row: (row[0], row[2], row[1].partition(" ")[0]))
    dates, *columns = map(np.array, zip(*rows, strict=True))
    return Residuals(to_utc(dates), *columns)


def kind_of(measurement: Any) -> str:
    return _BETWEEN_WORDS.sub("_", str(measurement.getMeasurementType())).lower()


def station_of(measurement: Any) -> str:
    has_station = hasattr(measurement, "getStation")
    return str(measurement.getStation().getBaseFrame().getName()) if has_station else ""


def _sight(estimated: Any) -> tuple[float, float]:
    """The elevation and the azimuth of the other end, in body axes."""
    state = estimated.getStates()[0]
    here, ends = state.getPosition(), [each.getPosition() for each in estimated.getParticipants()]
    if len(ends) < 2:
        return math.nan, math.nan
    sight = state.getAttitude().getRotation().applyTo(max(ends, key=here.distance).subtract(here))
    return sight.getDelta(), sight.getAlpha()


def _in_counting_order(name: str) -> list[str]:
    return [word.zfill(9) if word.isdigit() else word for word in name.split()]


def _components(estimated: Any) -> Iterator[tuple[str, float]]:
    measurement = estimated.getObservedMeasurement()
    values = np.subtract(estimated.getObservedValue(), estimated.getEstimatedValue()).tolist()
    if isinstance(measurement, java.Position | java.PV):
        to_orbital = java.LOFType.QSW.rotationFromInertial(
            estimated.getStates()[0].getPVCoordinates()
        )
        for name, i in zip(("position", "velocity"), range(0, len(values), 3), strict=False):
            turned = java.components(to_orbital.applyTo(java.Vector3D(*values[i : i + 3])))
            yield from zip((f"{name} {axis}" for axis in AXES), turned, strict=True)
        return
    kind = kind_of(measurement)
    for i, value in enumerate(values, 1):
        yield kind if len(values) == 1 else f"{kind} {i}", value
