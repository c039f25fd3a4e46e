"""The forces on a spacecraft whose array follows the Sun, under any attitude."""

from typing import Any, NamedTuple

from .._attitudes.forms.fields import field_sun
from .._core.beta import SunTracking
from .._jvm import java
from .._jvm.pole_and_sun import pole_and_sun
from .._jvm.timescales import origin
from .chosen import ChosenInPython, StateWatch


class _BodyAndArray(NamedTuple):
    """Two Orekit models at one state. The array's sees the array's attitude as its own."""

    body: Any
    array: Any
    turned: Any  # that state, with the array's attitude

    def radiationPressureAcceleration(self, state: Any, flux: Any, parameters: Any) -> Any:
        on_array = self.array.radiationPressureAcceleration(self.turned, flux, parameters)
        return self.body.radiationPressureAcceleration(state, flux, parameters).add(on_array)

    def dragAcceleration(self, state: Any, density: Any, velocity: Any, parameters: Any) -> Any:
        on_array = self.array.dragAcceleration(self.turned, density, velocity, parameters)
        return self.body.dragAcceleration(state, density, velocity, parameters).add(on_array)


class TrackingSurfaces(ChosenInPython):
    """Orekit's own pointing panel has no cant, and the same optics on both sides."""

    def __init__(self, body: Any, array: Any, tracking: SunTracking, watch: StateWatch) -> None:
        super().__init__(body, watch)
        self._body, self._array, self._directions = body, array, pole_and_sun("GCRF")
        self._axis, self._cells = java.Vector3D(*tracking.axis), java.Vector3D(*tracking.cells)

    def _choose(self, state: Any) -> _BodyAndArray:
        turned = state.withAttitude(self._array_attitude(state))
        return _BodyAndArray(self._body, self._array, turned)

    def _array_attitude(self, state: Any) -> Any:
        date, frame = state.getDate(), state.getFrame()
        in_field = type(date) is not java.AbsoluteDate
        sun = (
            field_sun(self._directions, date)
            if in_field
            else java.Vector3D(*self._directions.at(date.durationFrom(origin()))[1])
        )
        if frame != self._directions.frame:
            sun = self._directions.frame.getStaticTransformTo(frame, date).transformVector(sun)
        axis = state.getAttitude().getRotation().applyInverseTo(self._axis)
        if not in_field:
            rotation = java.Rotation(axis, sun, self._axis, self._cells)
            return java.Attitude(date, frame, rotation, java.Vector3D.ZERO, java.Vector3D.ZERO)
        own = (java.FieldVector3D(date.getField(), each) for each in (self._axis, self._cells))
        still = java.FieldVector3D.getZero(date.getField())
        return java.FieldAttitude(date, frame, java.FieldRotation(axis, sun, *own), still, still)
