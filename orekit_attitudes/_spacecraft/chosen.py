"""Surfaces whose model is chosen in Python for each state, with a watch on those states."""

import math
from contextlib import suppress
from typing import Any

from .._attitudes.model import AttitudeModel
from .._core.errors import warn
from .._jvm import java
from .._jvm.bridge import Named, implements, jpype, override

_CHECK_EVERY = 500  # states; about half an hour of a propagation
_PLAINLY = math.radians(20.0)  # far more than a yaw law or a bias


class StateWatch:
    """Warns once about each. `mass` is the spacecraft's, to within its propellant."""

    def __init__(self, name: str, mass: float, attitude: AttitudeModel | None) -> None:
        self._name, self._mass, self._attitude = name, mass, attitude

    def check(self, state: Any) -> None:
        if not isinstance(state, java.SpacecraftState):
            state = state.toSpacecraftState()
        if state.getMass() == java.SpacecraftState.DEFAULT_MASS != self._mass:
            mass, self._mass = self._mass, state.getMass()
            warn(
                f"the state has Orekit's default mass of 1000 kg, and {self._name} has {mass:.0f}, "
                "so the surface forces are wrong; use withMass(craft.mass) on the initial state, "
                "or setMass on the builder"
            )
        if self._attitude and (angle := self._angle_from(self._attitude, state)) > _PLAINLY:
            self._attitude = None
            warn(
                f"at {state.getDate()} the state's attitude is {math.degrees(angle):.0f} deg from "
                f"the one that the plates of {self._name} were given, so the surface forces are "
                "wrong; call setAttitudeProvider on the propagator or its builder"
            )

    @staticmethod
    def _angle_from(attitude: AttitudeModel, state: Any) -> float:
        source = java.orbit_in(state)
        with suppress(ValueError, jpype.JException):  # it has no value here, so nothing is known
            expected = attitude.rotation(source, state.getDate(), state.getFrame())
            return java.Rotation.distance(expected, state.getAttitude().getRotation())
        return 0.0


@implements(
    "org.orekit.forces.radiation.RadiationSensitive", "org.orekit.forces.drag.DragSensitive"
)
class ChosenInPython(Named):
    """Passes each force on to the model that `_choose` gives for the state.

    The models get parameter values as arguments, so only the drivers of `first` are ever shown.
    """

    def __init__(self, first: Any, watch: StateWatch | None = None) -> None:
        self._radiation_drivers = first.getRadiationParametersDrivers()
        self._drag_drivers = first.getDragParametersDrivers()
        self._last: tuple[Any, Any] = None, None
        self._watch, self._until_check = watch, 0

    @override
    def getRadiationParametersDrivers(self) -> Any:
        return self._radiation_drivers

    @override
    def getDragParametersDrivers(self) -> Any:
        return self._drag_drivers

    @override
    def dependsOnAttitudeRate(self) -> bool:
        return False

    @override
    def radiationPressureAcceleration(self, state: Any, flux: Any, parameters: Any) -> Any:
        return self._model(state).radiationPressureAcceleration(state, flux, parameters)

    @override
    def dragAcceleration(self, state: Any, density: Any, velocity: Any, parameters: Any) -> Any:
        return self._model(state).dragAcceleration(state, density, velocity, parameters)

    def _model(self, state: Any) -> Any:
        # Every force of one evaluation gets the same immutable state.
        last_state, model = self._last
        if last_state is None or state != last_state:
            self._until_check -= 1
            if self._until_check < 0 and self._watch:
                self._until_check = _CHECK_EVERY
                self._watch.check(state)
            model = self._choose(state)
            self._last = state, model
        return model

    def _choose(self, state: Any) -> Any:
        raise NotImplementedError
