"""Event detectors at the jumps of an attitude, so that an integrator restarts there."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.timescales import SECOND
from .._steering.steering import Steering
from . import law_on_fields
from .law_on_floats import Kernel

# Orekit's estimators take the change of acceleration over four thresholds for the size of a jump.
# With its default of 1e-6 s, gravity's own change would exceed that of the surface forces.
_BETA_THRESHOLD = 1e-8  # s
_DATE_THRESHOLD = 1e-6  # s; above the resolution of float seconds
_MAX_ITERATIONS = 200
# J2 turns an orbit plane by 2.1e-6 rad/s at most, and the Sun moves by 0.2e-6 rad/s.
_MAX_BETA_RATE = 3e-6
_MIN_BETA_CHECK = 60.0  # s


class Crossings:
    """The instants at which a quantity of the state passes any of some levels."""

    def __init__(
        self,
        quantity: Callable[[Any], float],
        field_quantity: Callable[[Any], Any],
        levels: Sequence[float],
        max_rate: float,
        min_check: float,
        time_only: bool,
    ) -> None:
        self._quantity, self._levels = quantity, [-math.inf, *levels, math.inf]
        self._field_quantity, self.time_only = field_quantity, time_only
        self._max_rate, self._min_check = max_rate, min_check

    def settings(self) -> Any:
        """Not kept, because a cycle of references through Java is never collected."""
        threshold = _DATE_THRESHOLD if self.time_only else _BETA_THRESHOLD
        interval = java.AdaptableInterval @ self._safe_interval
        return java.EventDetectionSettings(interval, threshold, _MAX_ITERATIONS)

    def _safe_interval(self, state: Any, forward: bool) -> float:
        return abs(self.g(state)) / self._max_rate + self._min_check

    def g(self, state: Any) -> float:
        """The distance to the nearest level, with a sign that changes at each."""
        value = self._quantity(state)
        level, slope = self._nearest(value)
        return slope * (value - level)

    def field_g(self, state: Any) -> Any:
        """`g` with its derivatives, by which Orekit's estimators divide at a jump."""
        value = self._field_quantity(state)
        level, slope = self._nearest(value.getReal())
        return value.subtract(level).multiply(slope)

    def _nearest(self, value: float) -> tuple[float, float]:
        i = bisect_right(self._levels, value)
        i -= value - self._levels[i - 1] < self._levels[i] - value
        return self._levels[i], 1.0 if i % 2 else -1.0


def crossings_of(steering: Steering, kernel: Kernel) -> list[Crossings]:
    found = []
    if thresholds := steering.beta_thresholds():
        beta = kernel.beta, partial(law_on_fields.beta, kernel)
        found.append(Crossings(*beta, thresholds, _MAX_BETA_RATE, _MIN_BETA_CHECK, False))
    if dates := sorted({tai / SECOND for tai in steering.jump_dates()}):
        closest = min((later - earlier for earlier, later in pairwise(dates)), default=math.inf)
        time = kernel.seconds, lambda state: state.getDate().durationFrom(kernel.origin)
        found.append(Crossings(*time, dates, 1.0, min(closest / 2, 60.0), True))
    return found


def called_by_analytical_propagator() -> bool:
    """Whether the nearest propagator on the Java call stack is an analytical one.

    Orekit does not tell a provider or a handler who asks, and no one action suits both kinds. An
    integrator needs RESET_DERIVATIVES to end its step. On that action an ephemeris throws, and a
    TLE propagator silently refits its elements.
    """
    for element in java.Throwable().getStackTrace():
        name = str(element.getClassName())
        if name.endswith("AbstractAnalyticalPropagator"):
            return True
        if name.endswith("AbstractIntegratedPropagator") or name.startswith("org.hipparchus.ode."):
            return False
    return False


@implements(
    "org.orekit.propagation.events.handlers.EventHandler",
    "org.orekit.propagation.events.handlers.FieldEventHandler",
)
class _RestartIntegrator:
    @override
    def eventOccurred(self, state: Any, detector: Any, increasing: bool) -> Any:
        if called_by_analytical_propagator():
            return java.Action.CONTINUE
        return java.Action.RESET_DERIVATIVES


class _DetectorBase:
    def __init__(self, crossings: Crossings, settings: Any) -> None:
        self._crossings, self._settings, self._handler = crossings, settings, _RestartIntegrator()

    def dependsOnTimeOnly(self) -> bool:
        return self._crossings.time_only

    def getDetectionSettings(self) -> Any:
        return self._settings

    def getHandler(self) -> Any:
        return self._handler


@implements("org.orekit.propagation.events.EventDetector")
class _Detector(_DetectorBase):
    getHandler = override(_DetectorBase.getHandler)

    @override
    def g(self, state: Any) -> float:
        return self._crossings.g(state)


@implements("org.orekit.propagation.events.FieldEventDetector")
class _FieldDetector(_DetectorBase):
    getHandler = override(_DetectorBase.getHandler)
    getDetectionSettings = override(_DetectorBase.getDetectionSettings)

    @override
    def g(self, state: Any) -> Any:
        return self._crossings.field_g(state)


def detector_stream(crossings: list[Crossings], field: Any = None) -> Any:
    """A Java stream of detectors. An analytical propagator takes no steps, so it gets none."""
    detectors = java.ArrayList()
    if crossings and not called_by_analytical_propagator():
        for each in crossings:
            if field is None:
                detectors.add(_Detector(each, each.settings()))
            else:
                settings = java.FieldEventDetectionSettings(field, each.settings())
                detectors.add(_FieldDetector(each, settings))
    return detectors.stream()
