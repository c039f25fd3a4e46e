"""The forces on a spacecraft whose array follows the Sun, under any attitude."""

from typing import Any

from .._core.tracking import SunTracking
from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.naming import Named
from .._jvm.timescales import origin
from .._providers.law_on_fields import field_sun
from .._steering.sky import sky_in


@implements(
    "org.orekit.forces.radiation.RadiationSensitive", "org.orekit.forces.drag.DragSensitive"
)
class TrackingSurfaces(Named):
    """Two Orekit models: the body's, and the array's, which sees the array's attitude as its own.

    Orekit's own pointing panel has no cant, and the same optics on both sides.
    """

    def __init__(self, body: Any, array: Any, tracking: SunTracking) -> None:
        self._body, self._array, self._sky = body, array, sky_in("GCRF")
        self._axis, self._cells = java.Vector3D(*tracking.axis), java.Vector3D(*tracking.cells)
        self._last: tuple[Any, Any] = None, None

    @override
    def getRadiationParametersDrivers(self) -> Any:
        return self._body.getRadiationParametersDrivers()

    @override
    def getDragParametersDrivers(self) -> Any:
        return self._body.getDragParametersDrivers()

    @override
    def dependsOnAttitudeRate(self) -> bool:
        return False

    @override
    def radiationPressureAcceleration(self, state: Any, flux: Any, parameters: Any) -> Any:
        on_array = self._array.radiationPressureAcceleration(self._turned(state), flux, parameters)
        return self._body.radiationPressureAcceleration(state, flux, parameters).add(on_array)

    @override
    def dragAcceleration(self, state: Any, density: Any, velocity: Any, parameters: Any) -> Any:
        on_array = self._array.dragAcceleration(self._turned(state), density, velocity, parameters)
        return self._body.dragAcceleration(state, density, velocity, parameters).add(on_array)

    def _turned(self, state: Any) -> Any:
        # Every force of one evaluation gets the same immutable state.
        last_state, turned = self._last
        if last_state is None or state != last_state:
            turned = state.withAttitude(self._array_attitude(state))
            self._last = state, turned
        return turned

    def _array_attitude(self, state: Any) -> Any:
        date, frame = state.getDate(), state.getFrame()
        in_field = type(date) is not java.AbsoluteDate
        sun = (
            field_sun(self._sky, date)
            if in_field
            else java.Vector3D(*self._sky.at(date.durationFrom(origin()))[1])
        )
        if frame != self._sky.frame:
            sun = self._sky.frame.getStaticTransformTo(frame, date).transformVector(sun)
        axis = state.getAttitude().getRotation().applyInverseTo(self._axis)
        if not in_field:
            rotation = java.Rotation(axis, sun, self._axis, self._cells)
            return java.Attitude(date, frame, rotation, java.Vector3D.ZERO, java.Vector3D.ZERO)
        own = (java.FieldVector3D(date.getField(), each) for each in (self._axis, self._cells))
        still = java.FieldVector3D.getZero(date.getField())
        return java.FieldAttitude(date, frame, java.FieldRotation(axis, sun, *own), still, still)
