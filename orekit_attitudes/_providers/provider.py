"""What all our providers share: Orekit's interface, start-up and pickling."""

import inspect
from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.lifetime.startup import init
from .._jvm.threads import for_this_thread
from .._jvm.timescales import instant, to_absolute_date
from .._steering.description import options_of
from .._steering.steering import Steered, Steering
from . import law_on_fields
from .detectors import Detectors
from .law_on_floats import Kernel

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
else:

    class AttitudeProvider:
        """JPype adds the interface itself, once the JVM runs."""


@implements("org.orekit.attitudes.AttitudeProvider")
class _Proxy(Steered, AttitudeProvider):
    """Orekit's side of a provider: overloads, frames and detectors."""

    def _set_up(self, steering: Steering) -> None:
        self._steering = steering
        self._kernel = Kernel(steering)
        self._detectors = Detectors(steering, self._kernel)

    @override
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        """The attitude against `frame`, with spin and spin rate."""
        if type(date) is datetime:  # orekit-jpype converts it for Java's providers too
            date = to_absolute_date(instant(date))
        sky = self._kernel.skies.get(frame)
        try:
            attitude = self._attitude(source, date, sky or self._kernel.gcrf_sky)
        except (ValueError, Warning) as error:
            raise for_this_thread(error) from None
        if sky:
            return attitude
        # Attitude.withReferenceFrame leaves a cross product out of the spin rate.
        frame_to_gcrf = frame.getTransformTo(self._kernel.gcrf_sky.frame, date).getAngular()
        return type(attitude)(frame, attitude.getOrientation().addOffset(frame_to_gcrf))

    @override
    def getAttitudeRotation(self, source: Any, date: Any, frame: Any = None) -> Any:
        """The rotation from `frame` to the body, without rates."""
        if frame is None:  # called as (state, parameters)
            date, frame = source.getDate(), source.getFrame()
            source = source.getOrbit() if source.isOrbitDefined() else source.getAbsPVA()
        elif type(date) is datetime:
            date = to_absolute_date(instant(date))
        sky = self._kernel.skies.get(frame)
        try:
            rotation = self._rotation(source, date, sky or self._kernel.gcrf_sky)
        except (ValueError, Warning) as error:
            raise for_this_thread(error) from None
        if sky:
            return rotation
        frame_to_gcrf = frame.getStaticTransformTo(self._kernel.gcrf_sky.frame, date)
        return rotation.applyTo(frame_to_gcrf.getRotation())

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

    def _attitude(self, source: Any, date: Any, sky: Any) -> Any:
        if type(date) is java.AbsoluteDate:
            return self._kernel.attitude(source, date, sky)
        return law_on_fields.attitude(self._kernel, source, date, sky)

    def _rotation(self, source: Any, date: Any, sky: Any) -> Any:
        if type(date) is java.AbsoluteDate:
            return self._kernel.solve_at(source, date, sky).rotation
        return law_on_fields.rotation(self._kernel, source, date, sky)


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
        return _unpickled, (self._steering, type(self))

    def __repr__(self) -> str:
        parts = self._steering.mission.name, *options_of(self._steering)
        return f"<{type(self).__name__}: {', '.join(parts)}>"


def kernel_of(provider: Provider) -> Kernel:
    return provider._kernel  # noqa: SLF001


def _unpickled(steering: Steering, kind: type[Provider]) -> Provider:
    provider = kind.__new__(kind)
    provider._set_up(steering)  # noqa: SLF001
    return provider
