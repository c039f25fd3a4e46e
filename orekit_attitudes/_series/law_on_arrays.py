"""The law on arrays of states. The counterpart of `law_on_floats.py`, from the same formulas."""

from typing import Any, NamedTuple

import numpy as np

from .._core import checks, earth
from .._core.algebra import (
    CHUNK,
    Bools,
    Floats,
    Ints,
    conjugate,
    dot,
    product,
    quaternions_of_axes,
    rotate,
)
from .._core.beta import beta_angles
from .._core.errors import warn
from .._core.law import angles, angles_of, orbital_frame, pointing_to_orbital
from .._core.law_derivatives import spin_alone
from .._core.mission import Satellite
from .._core.pointing import Axes, mount
from .._jvm.timescales import label
from .._orbits.source import OrbitSource, States
from .._steering.sky import Sky, sky_in
from .._steering.steering import Steering
from .series import AttitudeSeries, Timeline, joined


class Geometry(NamedTuple):
    """What the law needs to know of the states. Vectors are (3, n)."""

    frame: tuple[Any, ...]  # from `orbital_frame`
    orbital_to_gcrf: Floats
    pole: Floats  # in GCRF
    orbital_pole: Floats  # in R, T, N
    beta: Floats

    @property
    def theta(self) -> Floats:
        return np.arctan2(self.orbital_pole[0], self.orbital_pole[1])

    def angles_of(self, body_to_gcrf: Floats, axes: Axes) -> tuple[Bools, Floats]:
        """Whether any given attitude flies forward, and its roll, pitch and yaw (3, n)."""
        body_to_orbital = product(conjugate(self.orbital_to_gcrf), body_to_gcrf)
        ahead, astern = (
            product(body_to_orbital, conjugate(mount(axes, forward).body_to_pointing))
            for forward in (True, False)
        )
        forward = rotate(ahead, (0.0, 1.0, 0.0))[1] >= 0.0
        return forward, angles_of(np.where(forward, ahead, astern))


def geometry_of(states: States, sky: Sky) -> Geometry:
    """Raises for a state that is not usable."""
    pole, sun = sky.along(states.tai)
    with np.errstate(all="ignore"):
        frame = r, t, n, radius, _, v_along = orbital_frame(states.position, states.velocity, np)
        orbital_pole = np.array([dot(pole, r), dot(pole, t), dot(pole, n)])
    usable = checks.usable(radius, v_along, orbital_pole[2])
    if not usable.all():
        i = usable.argmin()
        raise checks.refusal(states.position[:, i], states.velocity[:, i], label(states.tai[i]))
    return Geometry(frame, quaternions_of_axes(r, t, n), pole, orbital_pole, beta_angles(sun, n))


def _groups(labels: Ints) -> list[tuple[int, Any]]:
    """Each label with its rows; a slice in the usual case of one, so that nothing is copied."""
    if labels.min() == labels.max():
        return [(int(labels[0]), slice(None))]
    return [(each, labels == each) for each in np.unique(labels).tolist()]


class Evaluator:
    """Evaluates the chunks of one request, and warns about its orbit at most once."""

    def __init__(self, steering: Steering, seen: Satellite | None = None) -> None:
        self._steering, self._satellite = steering, steering.mission.satellite(seen)
        self._sky = sky_in("GCRF", steering.equator)
        self._changes = np.array(steering.changes, dtype=np.int64)
        self._orbit_was_reported = False

    def __call__(self, states: States) -> AttitudeSeries:
        """The quaternion's sign is left to the caller."""
        steering, count = self._steering, len(states.tai)
        geometry = geometry_of(states, self._sky)
        if states.acceleration is None:
            states = states._replace(acceleration=earth.gravity(states.position, geometry.pole))
        regime_of = np.searchsorted(self._changes, states.tai, "right")
        forward, tilt, phase = self._configuration(regime_of, geometry.beta)

        # Rows 0-3 quaternion, 4-6 spin, 7-9 roll, pitch and yaw.
        result = np.empty((10, count))
        group_of = 2 * phase + forward
        for group, rows in _groups(group_of):
            values = self._follow_law(states, geometry, rows, group // 2, bool(group % 2))
            for row, each in zip(result, values, strict=True):
                row[rows] = each

        run = np.full(count, -1)
        if steering.measured:
            run = steering.measured.run_of(states.tai)
            if (rows := run >= 0).any():
                result[:7, rows] = steering.measured.along(states.tai[rows])
                flies_forward, measured = geometry.angles_of(result[:4], steering.measured.axes)
                forward[rows], result[7:, rows] = flies_forward[rows], measured[:, rows]
                group_of[rows] = -1
        piece = np.zeros(count) if states.piece is None else states.piece
        return AttitudeSeries(
            steering.mission.name,
            quaternion=result[:4].T,
            rate=result[4:7].T,
            roll=result[7],
            pitch=result[8],
            yaw=result[9],
            theta=geometry.theta,
            beta=geometry.beta,
            position=states.position.T,
            velocity=states.velocity.T,
            _timeline=Timeline(
                states.tai,
                forward,
                tilt if steering.mission.arrays else None,
                run >= 0 if steering.measured else None,
                np.array([piece, group_of, run], dtype=np.int32).T,
                self._satellite,
            ),
        )

    def along(self, source: OrbitSource, tai: Ints) -> AttitudeSeries:
        chunks = np.split(tai, range(CHUNK, len(tai), CHUNK))
        return joined((self(source.states(chunk)) for chunk in chunks), len(tai))

    def _configuration(self, regime_of: Ints, beta: Floats) -> tuple[Bools, Floats, Ints]:
        """Each epoch's direction, array tilt and phase number."""
        mission = self._steering.mission
        forward, phase = beta >= 0.0, np.empty(len(beta), dtype=np.int64)
        tilt = mission.arrays.tilt_each(beta) if mission.arrays else np.zeros(len(beta))
        for index, rows in _groups(regime_of):
            regime = self._steering.regimes[index]
            phase[rows] = mission.phases.index(regime.phase)
            if regime.forward is not None:
                forward[rows] = regime.forward
            if regime.tilt is not None:
                tilt[rows] = regime.tilt
        return forward, tilt, phase

    def _follow_law(
        self, states: States, geometry: Geometry, rows: Any, phase: int, forward: bool
    ) -> list[Floats]:
        assert states.acceleration is not None
        _, _, law, elements = self._steering.mission.phases[phase]
        axes = [[component[rows] for component in axis] for axis in geometry.frame[:3]]
        frame = (*axes, *(value[rows] for value in geometry.frame[3:]))
        pole, body = geometry.orbital_pole[:, rows], mount(law.axes, forward)
        if not self._orbit_was_reported:
            corridor = elements and checks.Corridor(self._steering.mission.name, elements)
            vectors = states.position[:, rows], states.velocity[:, rows], geometry.pole[:, rows]
            complaint = checks.velocity_mistake(*vectors)
            if corridor and not complaint:
                inside = corridor.holds(checks.inverse_axis(*frame[3:]), pole[2])
                if not inside.all():
                    complaint = corridor.complaint(*(v[:, inside.argmin()] for v in vectors))
            if complaint:
                self._orbit_was_reported = True
                warn(complaint)

        pointing = roll, pitch, yaw, _, _ = angles(law, pole, np)
        to_orbital = pointing_to_orbital(roll, pitch, yaw, np)
        offset = product(to_orbital, body.body_to_pointing)
        spin = spin_alone(law, frame, pole, pointing, states.acceleration[:, rows], to_orbital, np)
        quaternion = product(geometry.orbital_to_gcrf[:, rows], offset)
        return [*quaternion, *body.to_body(spin), roll, pitch, yaw]
