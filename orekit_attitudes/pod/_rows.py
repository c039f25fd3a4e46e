"""The enabled measurements of a fit as rows, one for each component."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import Floats, Ints
from .._jvm import java
from .._jvm.timescales import from_absolute_date, label
from ._residuals import kind_of, station_of

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement


class Rows:
    def __init__(self, measurements: Sequence[ObservedMeasurement[Any]]) -> None:
        self.measurements = [each for each in measurements if each.isEnabled()]
        self.disabled = [each for each in measurements if not each.isEnabled()]
        observed, sigma, weight = list[float](), list[float](), list[float]()
        owner, kinds = list[int](), list[str]()
        for i, each in enumerate(self.measurements):
            observed += (values := list(each.getObservedValue()))
            sigma += each.getTheoreticalStandardDeviation()
            weight += each.getBaseWeight()
            owner += [i] * len(values)
            # The components of a position are alike, but a velocity's or an angle's are not.
            name, alike = each.getMeasurementType(), isinstance(each, java.Position)
            kinds += (f"{name} {0 if alike else k}" for k in range(len(values)))
        self._observed, self._sigma, self._weight = map(np.array, (observed, sigma, weight))
        self.owner, self.kind = np.array(owner, np.int64), np.unique(kinds, return_inverse=True)[1]
        if not (good := (self._sigma > 0.0) & np.isfinite(self._sigma)).all():
            what = self.describe(self.owner[good.argmin()])
            raise ValueError(f"{what} has a sigma of {sigma[good.argmin()]:g}; it must be positive")
        if not (good := np.isfinite(self._observed + self._weight)).all():
            raise ValueError(f"{self.describe(self.owner[good.argmin()])} is not a finite number")

    @property
    def weightless(self) -> int:
        """The number of measurements that have no weight."""
        return len(self.measurements) - len(np.unique(self.owner[self._weight != 0.0]))

    def __len__(self) -> int:
        return len(self.owner)

    def weighted(self, estimates: Sequence[Any]) -> tuple[Floats, Ints]:
        """Observed minus computed, in sigmas, and the measurement of each row.

        A row that is rejected by a filter or has no weight gets 0 and -1.
        """
        computed = np.array([value for each in estimates for value in each.getEstimatedValue()])
        rejected = np.array([each.getStatus() == java.Status.REJECTED for each in estimates])
        unused = rejected[self.owner] | (self._weight == 0.0)
        # In Orekit's order of operations, so that these equal its own to the last bit.
        values = -(self._weight * (computed - self._observed) / self._sigma)
        return np.where(unused, 0.0, values), np.where(unused, -1, self.owner)

    def describe(self, index: int) -> str:
        each = self.measurements[index]
        station = f" of {station_of(each)}" if station_of(each) else ""
        date = label(from_absolute_date(each.getDate()))
        return f"the {kind_of(each).replace('_', ' ')}{station} at {date}"
