"""What a fit leaves of its measurements."""

from __future__ import annotations  # so that help shows the short names of types

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._core.algebra import Bools, Floats
from .._core.dates import Dates
from .._core.display import data_frame, html_table, text_table
from .._jvm import java
from .._jvm.timescales import from_absolute_date, to_utc
from ._difference import AXES

if TYPE_CHECKING:
    from org.orekit.estimation.leastsquares import BatchLSEstimator
    from pandas import DataFrame

_BETWEEN_WORDS = re.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


@dataclass(frozen=True, eq=False, repr=False)
class Residuals:
    """Observed minus computed values after a fit, with a row for each component of a measurement.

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
        False where an outlier filter of yours rejected the measurement.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> fit = pod.fit(pod.Model("swot"), oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
    >>> fit.residuals.kind[:3].tolist()
    ['position radial', 'position along-track', 'position cross-track']
    """

    utc: Dates
    kind: NDArray[np.str_]
    station: NDArray[np.str_]
    value: Floats
    used: Bools

    def to_dataframe(self) -> DataFrame:
        """Give the residuals as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> fit = pod.fit(pod.Model("swot"), oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
        >>> fit.residuals.to_dataframe().columns.tolist()
        ['kind', 'station', 'value', 'used']
        """
        names = "kind", "station", "value", "used"
        return data_frame(self.utc, {name: getattr(self, name) for name in names})

    def __len__(self) -> int:
        return len(self.value)

    def __repr__(self) -> str:
        return text_table("observed minus computed", self._rows())

    def _repr_html_(self) -> str:
        header, *rows = self._rows()
        return html_table("observed minus computed", rows, header)

    def _rows(self) -> list[list[str]]:
        rows = [["kind", "count", "mean", "rms"]]
        for kind, own in by_kind(self).items():
            figures = own.mean(), np.sqrt(np.mean(own**2))
            rows.append([kind, f"{len(own):,}", *(f"{x:.3g}" for x in figures)])
        return rows


def by_kind(residuals: Residuals) -> dict[str, Floats]:
    """The values that were used."""
    kinds, values = residuals.kind[residuals.used], residuals.value[residuals.used]
    return {kind: values[kinds == kind] for kind in dict.fromkeys(kinds.tolist())}


def residuals_of(estimator: BatchLSEstimator) -> Residuals:
    rows = []
    for estimated in estimator.getLastEstimations().values():
        measurement: Any = estimated.getObservedMeasurement()
        has_station = hasattr(measurement, "getStation")
        station = str(measurement.getStation().getBaseFrame().getName()) if has_station else ""
        tai = from_absolute_date(measurement.getDate())
        used = estimated.getStatus() != java.Status.REJECTED
        rows += [(tai, kind, station, value, used) for kind, value in _components(estimated)]
    # Orekit's own order is that of a hash table.
    rows.sort(key=lambda row: (row[0], row[2], row[1].partition(" ")[0]))
    dates, *columns = map(np.array, zip(*rows, strict=True))
    return Residuals(to_utc(dates), *columns)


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
    kind = _BETWEEN_WORDS.sub("_", str(measurement.getMeasurementType())).lower()
    for i, value in enumerate(values, 1):
        yield kind if len(values) == 1 else f"{kind} {i}", value
