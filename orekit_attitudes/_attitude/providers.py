"""The laws as implementations of `org.orekit.attitudes.AttitudeProvider`."""

from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.frames import FrameLike
from .._jvm.startup import init
from .._jvm.timescales import instant, to_absolute_date
from . import field_kernel
from .detectors import crossings_of, detector_stream
from .kernel import Kernel
from .steering import ArraysLike, DirectionLike, MissionLike, Steering, steering_of

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
else:
    AttitudeProvider = object  # JPype adds the interface itself, once the JVM runs


@implements("org.orekit.attitudes.AttitudeProvider")
class _Proxy(AttitudeProvider):
    """Orekit's side of a provider: overloads, frames and detectors."""

    def _set_up(self, steering: Steering) -> None:
        self._steering = steering
        self._kernel = Kernel(steering)
        self._crossings = crossings_of(steering, self._kernel)

    @override
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        """The attitude against `frame`, with spin and spin rate."""
        if type(date) is datetime:  # orekit-jpype converts it for Java's providers too
            date = to_absolute_date(instant(date))
        sky = self._kernel.skies.get(frame)
        attitude = self._attitude(source, date, sky or self._kernel.gcrf_sky)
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
        if sky := self._kernel.skies.get(frame):
            return self._rotation(source, date, sky)
        sky = self._kernel.gcrf_sky
        frame_to_gcrf = frame.getStaticTransformTo(sky.frame, date).getRotation()
        return self._rotation(source, date, sky).applyTo(frame_to_gcrf)

    @override
    def getEventDetectors(self, drivers: Any = None) -> Any:
        """A stream of detectors for every jump of the attitude and of the solar arrays."""
        return detector_stream(self._crossings)

    @override
    def getFieldEventDetectors(self, field: Any, drivers: Any = None) -> Any:
        """`getEventDetectors` for a Field."""
        return detector_stream(self._crossings, field)

    @override
    def getParametersDrivers(self) -> Any:
        """An empty list: the law has nothing to estimate."""
        return java.ArrayList()

    def _attitude(self, source: Any, date: Any, sky: Any) -> Any:
        if type(date) is java.AbsoluteDate:
            return self._kernel.attitude(source, date, sky)
        return field_kernel.attitude(self._kernel, source, date, sky)

    def _rotation(self, source: Any, date: Any, sky: Any) -> Any:
        if type(date) is java.AbsoluteDate:
            return self._kernel.solve_at(source, date, sky)[0]
        return field_kernel.rotation(self._kernel, source, date, sky)


class Provider(_Proxy):
    """Python's side of a provider: start-up, pickling and display."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        init()
        return super().__new__(cls)

    def __reduce__(self) -> tuple[Any, ...]:
        return provider_with, (self._steering, type(self))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._steering.mission.name}>"


class GeodeticPointingAttitude(Provider):
    """Geodetic pointing with yaw steering, by a law of the CNES form.

    `law` is a `PointingLaw`, a mission's name, or the path of a mission table. `orbit` picks one
    of the mission's laws; "auto" goes by date. `direction` is "auto" (the mission's rule),
    "forward", "backward", a `Schedule`, its dated values, or its file. `arrays_deg` is "auto", the
    size of the array angle, or dated values; left out, it follows a `Schedule` given as
    `direction`. `equator` is the frame from whose equator theta runs, by default the true one.

    The spin follows from the state's position, velocity and acceleration. It leaves out the motion
    of the pole, and the spin rate leaves out the jerk normal to the orbit.
    """

    def __init__(
        self,
        law: MissionLike,
        *,
        orbit: str = "auto",
        direction: DirectionLike = "auto",
        arrays_deg: ArraysLike = None,
        equator: FrameLike = None,
    ) -> None:
        steering = steering_of(law, orbit, direction, arrays_deg, equator)
        if steering.measured:
            raise ValueError("a GapFilledAttitude is not a law; use it as it is")
        self._set_up(steering)


class Sentinel6Attitude(GeodeticPointingAttitude):
    """The CNES law of Sentinel-6, which flies forward. Options as in the base class."""

    def __init__(self, *, direction: DirectionLike = "auto", equator: FrameLike = None) -> None:
        super().__init__("sentinel-6", direction=direction, equator=equator)


class SwotAttitude(GeodeticPointingAttitude):
    """The CNES law of SWOT, on its "fast-repeat" or "science" orbit. Options as in the base class.

    Left alone, it flies forward for beta >= 0 and sets its arrays by the size of beta.
    """

    def __init__(
        self,
        orbit: str = "auto",
        direction: DirectionLike = "auto",
        *,
        arrays_deg: ArraysLike = None,
        equator: FrameLike = None,
    ) -> None:
        super().__init__(
            "swot", orbit=orbit, direction=direction, arrays_deg=arrays_deg, equator=equator
        )


def provider_with(steering: Steering, kind: type[Provider] = GeodeticPointingAttitude) -> Provider:
    provider = kind.__new__(kind)
    provider._set_up(steering)
    return provider


def as_provider(mission: MissionLike) -> Provider:
    return mission if isinstance(mission, Provider) else GeodeticPointingAttitude(mission)
