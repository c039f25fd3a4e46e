"""What all our providers share: Orekit's interface, detectors at the jumps, and pickling.

The detectors are Orekit's own classes where it has one, since each method of ours would be a
callback at every step.
"""

import inspect
from bisect import bisect_right
from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

from .._attitudes.forms import fields
from .._attitudes.kinds.outside import on_own_attitude
from .._attitudes.model import AttitudeModel
from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.callers import for_this_thread, integrator_found_the_event, who_wants_detectors
from .._jvm.lifetime.startup import init
from .._jvm.pole_and_sun import beta_of
from .._jvm.timescales import instant, to_absolute_date
from .resolving import HasModel

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
else:

    class AttitudeProvider:
        """JPype adds the interface itself, once the JVM runs."""


# Orekit's estimators take the change of acceleration over four thresholds for the size of a jump.
# With its default of 1e-6 s, gravity's own change would exceed that of the surface forces.
_THRESHOLD = 1e-8  # s
_MAX_ITERATIONS = 200
_MAX_CHECK = 600.0  # s, in which beta moves by less than 0.1 deg


@implements("org.orekit.attitudes.AttitudeProvider")
class _Proxy(HasModel, AttitudeProvider):
    """Orekit's side of a provider: overloads and detectors."""

    def _set_up(self, model: AttitudeModel) -> None:
        self._model, self._detectors = model, Detectors(model)
        self._attitude, self._rotation = model.attitude, model.rotation

    @override
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        """The attitude against `frame`, with spin and spin rate."""
        if type(date) is datetime:  # orekit-jpype converts it for Java's providers too
            date = to_absolute_date(instant(date))
        try:
            return self._attitude(source, date, frame)
        except (ValueError, Warning) as error:
            raise for_this_thread(error) from None

    @override
    def getAttitudeRotation(self, source: Any, date: Any, frame: Any = None) -> Any:
        """The rotation from `frame` to the body, without rates."""
        if frame is None:  # called as (state, parameters)
            date, frame = source.getDate(), source.getFrame()
            source = java.orbit_in(source)
        elif type(date) is datetime:
            date = to_absolute_date(instant(date))
        try:
            return self._rotation(source, date, frame)
        except (ValueError, Warning) as error:
            raise for_this_thread(error) from None

    @override
    def getEventDetectors(self, drivers: Any = None) -> Any:
        """A stream of detectors for every jump of the attitude and of the solar arrays."""
        return self._detectors.stream()

    @override
    def getFieldEventDetectors(self, field: Any, drivers: Any = None) -> Any:
        """`getEventDetectors` for a Field."""
        return self._detectors.stream(field)

    @override
    def getParametersDrivers(self) -> Any:
        """An empty list: the law has nothing to estimate."""
        return java.ArrayList()


class Provider(_Proxy):
    """Python's side of a provider: start-up, pickling and display."""

    def __init_subclass__(cls) -> None:
        # JPype's base has a `__wrapped__`, which `inspect` and IPython would follow to nothing.
        _, *parameters = inspect.signature(cls.__init__).parameters.values()
        cls.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        init()
        return super().__new__(cls)

    def __reduce__(self) -> tuple[Any, ...]:
        ours = "_model", "_detectors", "_attitude", "_rotation"
        of_subclass = {name: value for name, value in vars(self).items() if name not in ours}
        return _unpickled, (self._model, type(self)), of_subclass or None

    def __repr__(self) -> str:
        parts = self._model.name(), *self._model.options()
        return f"<{type(self).__name__}: {', '.join(parts)}>"


def _unpickled(model: AttitudeModel, kind: type[Provider]) -> Provider:
    provider = kind.__new__(kind)
    provider._set_up(model)  # noqa: SLF001
    return provider


class Detectors:
    """Makes new ones for each propagation: one for the levels of beta, and one for the dates."""

    def __init__(self, model: AttitudeModel) -> None:
        dates, levels, self._others, _ = model.jumps()
        self._levels, self._dates = list(levels), list(map(to_absolute_date, sorted(set(dates))))

    def stream(self, field: Any = None) -> Any:
        """A Java stream. An analytical propagator takes no steps, so it gets none."""
        detectors = java.ArrayList()
        if (self._levels or self._dates) and who_wants_detectors() != "analytical":
            if self._levels:
                detectors.add(self._of_beta(field))
            if self._dates:
                detectors.add(date_detector(self._dates, field))
        if (others := self._others) is not None:
            theirs = others.getFieldEventDetectors(field) if field else others.getEventDetectors()
            for each in theirs.toArray():
                detectors.add(on_own_attitude(each, others))
        return detectors.stream()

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
