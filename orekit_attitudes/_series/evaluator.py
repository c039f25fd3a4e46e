"""From an attitude and arrays of states to a series."""

import numpy as np
from numpy.typing import NDArray

from .._attitudes.geometry import STEERING, Geometry, States, geometry_of
from .._attitudes.model import UNKNOWN_DIRECTION, AttitudeModel, Configuration
from .._core.algebra import CHUNK, Ints
from .._core.pointing import CNES_AXES
from .._jvm.pole_and_sun import pole_and_sun
from .._orbits.source import OrbitSource
from .series import AttitudeSeries, Origin, Timeline, joined


class Evaluator:
    """Evaluates the chunks of one request, for which `model` has been prepared."""

    def __init__(self, model: AttitudeModel, source: OrbitSource | None = None) -> None:
        self._model, mission = model, model.mission
        self._axes = mission.axes if mission else CNES_AXES
        satellite = mission.satellite(source.satellite if source else None) if mission else None
        orbit = source.description if source else "states given as arrays"
        self._origin = Origin(mission, satellite, (f"orbit: {orbit}", *model.lines()))
        self._directions = pole_and_sun("GCRF", model.equator)

    def __call__(self, states: States) -> AttitudeSeries:
        """The quaternion's sign is left to the caller."""
        geometry = geometry_of(states, self._directions, needs_node=bool(self._model.phases))
        quaternion, spin, angles = self._model.along(geometry)
        found = self._model.configuration(geometry.tai, geometry.beta)
        direction = found.direction
        unknown = direction == UNKNOWN_DIRECTION
        if found.measured is not None:  # the real satellite flips when it is told to
            unknown |= found.measured & (direction != STEERING)
        if unknown.any():
            direction = np.where(
                unknown, geometry.nearer_direction(quaternion, self._axes), direction
            )
        if angles is None:
            angles = geometry.angles(quaternion, self._axes, direction)
        piece = labels_of(found, geometry)
        return AttitudeSeries(
            self._model.name,
            quaternion=quaternion.T,
            rate=spin.T,
            roll=angles[0],
            pitch=angles[1],
            yaw=angles[2],
            theta=geometry.theta,
            beta=geometry.beta,
            position=states.position.T,
            velocity=states.velocity.T,
            _timeline=Timeline(
                states.tai,
                direction.astype(np.int8),
                found.tilt,
                found.measured,
                piece,
                self._origin,
            ),
        )

    def along(self, source: OrbitSource, tai: Ints) -> AttitudeSeries:
        chunks = np.split(tai, range(CHUNK, len(tai), CHUNK))
        return joined((self(source.states(chunk)) for chunk in chunks), len(tai))


def labels_of(found: Configuration, geometry: Geometry) -> NDArray[np.int32]:
    """The rows of `Timeline.piece`."""
    slews = np.zeros_like(found.piece) if found.slews is None else found.slews
    return np.array([geometry.piece, found.piece, found.formula, slews], dtype=np.int32).T


def configuration_at(model: AttitudeModel, states: States) -> tuple[Configuration, Geometry]:
    """With no word from the attitude itself, which may be slow."""
    geometry = geometry_of(states, pole_and_sun("GCRF"), needs_node=False)
    return model.configuration(states.tai, geometry.beta), geometry
