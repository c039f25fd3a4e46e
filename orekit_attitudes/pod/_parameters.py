"""What a fit can estimate, as records over Orekit's parameter drivers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.algebra import Floats
from .._jvm import java
from .._jvm.timescales import to_absolute_date

if TYPE_CHECKING:
    from org.orekit.time import AbsoluteDate
    from org.orekit.utils import ParameterDriver


class Parameter(NamedTuple):
    """A driver under the name that users see."""

    name: str
    choice: str  # the word in `estimate` that selects it
    driver: ParameterDriver
    date: AbsoluteDate | None = None  # one in its span, if the driver has several
    offset: float = 0.0  # of the value, if the driver holds only a correction to it

    @property
    def value(self) -> float:
        return self.offset + float(
            self.driver.getValue(self.date or java.AbsoluteDate.PAST_INFINITY)
        )

    def set(self, value: float) -> None:
        self.driver.setValue(value - self.offset, self.date or java.AbsoluteDate.PAST_INFINITY)

    def by_span(self) -> list[Parameter]:
        """One for each of the driver's values, numbered if there are several."""
        starts = [None, *self.driver.getTransitionDates()]
        if len(starts) == 1:
            return [self]
        return [self._replace(name=f"{self.name} {i}", date=d) for i, d in enumerate(starts, 1)]


class Series(NamedTuple):
    """Values of which each holds until the next TAI date. The first and the last have no end."""

    values: tuple[float, ...]
    changes: tuple[int, ...] = ()

    def renewed_at(self, changes: Sequence[int], start: int) -> Series:
        """With other dates. Each new value is the old one at its start."""
        rows = np.searchsorted(np.array(self.changes, np.int64), [start, *changes], "right")
        return Series(tuple(self.values[row] for row in rows), tuple(changes))

    def put_in(self, driver: ParameterDriver) -> None:
        driver.setValue(self.values[0])
        for date, value in zip(map(to_absolute_date, self.changes), self.values[1:], strict=True):
            driver.addSpanAtDate(date)
            driver.setValue(value, date)

    def read_from(self, driver: ParameterDriver) -> Series:
        return self._replace(values=tuple(map(float, driver.getValues())))


def span_names(driver: ParameterDriver) -> list[str]:
    """Orekit's names for the values of a driver, in time order."""
    span, names = driver.getNamesSpanMap().getFirstSpan(), []
    while span is not None:
        names.append(str(span.getData()))
        span = span.next()
    return names


def number_spans_in_order(driver: ParameterDriver) -> None:
    """Orekit sorts derivatives by the spans' names, and in its own names 10 comes before 2."""
    if dates := list(driver.getTransitionDates()):
        names, stem = driver.getNamesSpanMap(), f"Span{driver.getName()}"
        names.addValidBefore(f"{stem}{0:06d}", dates[0], False)
        for i, date in enumerate(dates, 1):
            names.addValidAfter(f"{stem}{i:06d}", date, False)


def drivers_of(owners: Iterable[Any]) -> list[ParameterDriver]:
    """Of forces or measurements, each once."""
    found = java.LinkedHashSet()
    for each in owners:
        found.addAll(each.getParametersDrivers())
    return list(found.toArray())


class SavedDrivers:
    """The values and the reference dates that some drivers have now."""

    def __init__(self, drivers: Iterable[ParameterDriver]) -> None:
        self._dates = [(driver, driver.getReferenceDate()) for driver in drivers]
        spans = (p for driver, _ in self._dates for p in Parameter("", "", driver).by_span())
        self._values = [(parameter, parameter.value) for parameter in spans]

    def have_changed(self) -> bool:
        return any(not math.isclose(p.value, value, rel_tol=1e-12) for p, value in self._values)

    def restore(self) -> None:
        # A selected date of a manoeuvre moves its other dates, so the selected ones go first.
        for parameter, value in sorted(self._values, key=lambda x: not x[0].driver.isSelected()):
            parameter.set(value)
        for driver, date in self._dates:
            driver.setReferenceDate(date)

    @contextmanager
    def restored_on_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.restore()
            raise


class Priors:
    """Standard deviations about the values that the parameters had when a fit first met them."""

    def __init__(self, sigmas: Mapping[str, float] | None) -> None:
        if not isinstance(sigmas, Mapping | None):
            raise TypeError(f"prior is a dict such as {{'drag': 0.3}}, not {type(sigmas).__name__}")
        self._sigmas, self._centres = dict(sigmas or {}), dict[str, float]()
        for name, sigma in self._sigmas.items():
            if not (isinstance(sigma, Real) and 0.0 < float(sigma) < math.inf):
                raise ValueError(
                    f"the prior of {name!r} must be a positive standard deviation, not {sigma!r}"
                )

    def of(self, parameters: Sequence[Parameter]) -> tuple[Floats, Floats]:
        """The centre and the standard deviation of each, which is infinite if it has no prior."""
        centres = [self._centres.setdefault(p.name, p.value) for p in parameters]
        return np.array(centres), np.array([self._sigma_of(each) for each in parameters])

    def check_names(self, parameters: Sequence[Parameter]) -> None:
        for key in self._sigmas:
            if not any(_covers(key, each) for each in parameters):
                names = ", ".join(dict.fromkeys(repr(each.choice) for each in parameters))
                raise ValueError(f"prior names {key!r}, but this fit estimates only {names}")

    def _sigma_of(self, parameter: Parameter) -> float:
        keys = [key for key in self._sigmas if _covers(key, parameter)]
        return float(self._sigmas[max(keys, key=len)]) if keys else math.inf


def _covers(key: str, parameter: Parameter) -> bool:
    return key == parameter.choice or f"{parameter.name} ".startswith(f"{key} ")
