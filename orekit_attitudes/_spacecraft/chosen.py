"""Surfaces whose model is chosen in Python for each state."""

from typing import Any

from .._jvm.bridge import implements, override
from .._jvm.naming import Named
from .watching import StateWatch

_CHECK_EVERY = 500  # states; about half an hour of a propagation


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
