"""Event detectors at the jumps of an attitude, so that an integrator restarts there.

They are Orekit's own classes where it has one, since each method of ours would be a callback at
every step.
"""

from bisect import bisect_right
from typing import Any

from .._attitudes.forms import fields
from .._attitudes.model import AttitudeModel
from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.callers import integrator_found_the_event, who_wants_detectors
from .._jvm.pole_and_sun import beta_of
from .._jvm.timescales import to_absolute_date

# Orekit's estimators take the change of acceleration over four thresholds for the size of a jump.
# With its default of 1e-6 s, gravity's own change would exceed that of the surface forces.
_THRESHOLD = 1e-8  # s
_MAX_ITERATIONS = 200
_MAX_CHECK = 600.0  # s, in which beta moves by less than 0.1 deg


class Detectors:
    """Makes new ones for each propagation: one for the levels of beta, and one for the dates."""

    def __init__(self, model: AttitudeModel) -> None:
        self._levels, self._others = list(model.beta_levels), model.detectors_from
        self._dates = list(map(to_absolute_date, sorted(set(model.jump_dates))))

    def stream(self, field: Any = None) -> Any:
        """A Java stream. An analytical propagator takes no steps, so it gets none."""
        detectors = java.ArrayList()
        if (self._levels or self._dates) and who_wants_detectors() != "analytical":
            if self._levels:
                detectors.add(self._of_beta(field))
            if self._dates:
                detectors.add(date_detector(self._dates, field))
        if self._others is None:
            return detectors.stream()
        theirs = (
            self._others.getEventDetectors()
            if field is None
            else self._others.getFieldEventDetectors(field)
        )
        return java.Stream.concat(detectors.stream(), theirs)

    def _of_beta(self, field: Any) -> Any:
        settings = java.EventDetectionSettings(_MAX_CHECK, _THRESHOLD, _MAX_ITERATIONS)
        if field is not None:
            in_field = java.FieldEventDetectionSettings(field, settings)
            return _FieldBetaDetector(self._levels, in_field)

        def g(state: Any) -> float:
            level, slope = _nearest(self._levels, value := beta_of(state))
            return slope * (value - level)

        detector = java.FunctionalDetector().withFunction(g).withDetectionSettings(settings)
        return detector.withHandler(_RestartIntegrator())


def date_detector(dates: list[Any], field: Any) -> Any:
    """A new one each time, since it keeps track of the next date."""
    maker = java.FrameAlignedProvider(java.Frame.getRoot())  # any provider does
    dated = (
        maker.getDateDetector(dates) if field is None else maker.getFieldDateDetector(field, dates)
    )
    return dated.withHandler(_RestartIntegrator())


def _nearest(levels: list[float], value: float) -> tuple[float, float]:
    """The nearest level, and a slope whose sign changes from each level to the next."""
    i = bisect_right(levels, value)
    if i == len(levels) or (i and value - levels[i - 1] < levels[i] - value):
        i -= 1
    return levels[i], -1.0 if i % 2 else 1.0


@implements(
    "org.orekit.propagation.events.handlers.EventHandler",
    "org.orekit.propagation.events.handlers.FieldEventHandler",
)
class _RestartIntegrator:
    @override
    def eventOccurred(self, state: Any, detector: Any, increasing: bool) -> Any:
        # On RESET_DERIVATIVES an ephemeris throws, and a TLE propagator refits its elements.
        restart = integrator_found_the_event()
        return java.Action.RESET_DERIVATIVES if restart else java.Action.CONTINUE


@implements("org.orekit.propagation.events.FieldEventDetector")
class _FieldBetaDetector:
    """Carries true derivatives, by which Orekit's estimators divide, except in a Field propagator.

    There they would pass into the date of the event. Beta moves so slowly that this date changes by
    minutes per m/s, which multiplies the error of the integrator's interpolation.
    """

    def __init__(self, levels: list[float], settings: Any) -> None:
        self._levels, self._settings = levels, settings
        self._handler, self._propagating = _RestartIntegrator(), False

    @override
    def init(self, state: Any, target: Any) -> None:
        self._propagating = target.durationFrom(state.getDate()).getReal() != 0.0

    @override
    def g(self, state: Any) -> Any:
        if self._propagating:
            beta = state.getMass().newInstance(beta_of(state))
        else:
            beta = fields.beta(state)
        level, slope = _nearest(self._levels, beta.getReal())
        return beta.subtract(level).multiply(slope)

    @override
    def getHandler(self) -> Any:
        return self._handler

    @override
    def getDetectionSettings(self) -> Any:
        return self._settings
