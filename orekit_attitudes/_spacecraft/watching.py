"""Noticing that a propagator was never given the attitude or the mass that its plates need."""

import math
from contextlib import suppress
from typing import Any

from .._attitudes.model import AttitudeModel
from .._core.errors import warn
from .._jvm import java
from .._jvm.bridge import jpype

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
        source = state.getOrbit() if state.isOrbitDefined() else state.getAbsPVA()
        with suppress(ValueError, jpype.JException):  # it has no value here, so nothing is known
            expected = attitude.rotation(source, state.getDate(), state.getFrame())
            return java.Rotation.distance(expected, state.getAttitude().getRotation())
        return 0.0
