"""The law on arrays of states. The counterpart of `law_on_floats.py`, from the same formulas."""

from typing import NamedTuple, TypeAlias

import numpy as np

from .._core import checks, earth
from .._core.algebra import (
    CHUNK,
    Bools,
    Floats,
    Ints,
    conjugate,
    product,
    quaternions_of_axes,
    rotate,
)
from .._core.beta import beta_angles
from .._core.errors import warn
from .._core.laws.derivatives import Pointing, spin_alone
from .._core.laws.orbital import (
    OrbitalFrame,
    Sight,
    angles_of,
    orbital_frame,
    place_of,
    pointing_to_orbital,
)
from .._core.laws.seam import DIRECTIONS, Mode
from .._core.mission import Phase
from .._core.pointing import Axes, mount
from .._jvm.timescales import label
from .._orbits.source import OrbitSource, States
from .._steering.description import law_lines
from .._steering.sky import Sky, sky_in
from .._steering.steering import Steering
from .series import AttitudeSeries, Origin, Timeline, joined

Rows: TypeAlias = slice | Bools
_STEERING = DIRECTIONS.index("steering")


class Geometry(NamedTuple):
    """What the law needs to know of the states. Vectors are (3, n)."""

    frame: OrbitalFrame
    orbital_to_gcrf: Floats
    pole: Floats  # in GCRF
    sun: Floats
    orbital_pole: Floats  # in R, T, N
    beta: Floats

    @property
    def theta(self) -> Floats:
        return np.arctan2(self.orbital_pole[0], self.orbital_pole[1])

    def angles_of(
        self, body_to_gcrf: Floats, axes: Axes, steers: Bools | bool = False
    ) -> tuple[Ints, Floats]:
        """The direction of any given attitude, as an index, and its roll, pitch and yaw (3, n)."""
        body_to_orbital = product(conjugate(self.orbital_to_gcrf), body_to_gcrf)
        ahead, astern = (
            product(body_to_orbital, conjugate(mount(axes, forward).body_to_pointing))
            for forward in (True, False)
        )
        backward = rotate(ahead, (0.0, 1.0, 0.0))[1] < 0.0
        direction = np.where(steers, _STEERING, backward)
        return direction, angles_of(np.where(direction == 1, astern, ahead))


def geometry_of(states: States, sky: Sky, needs_node: bool = True) -> Geometry:
    """Raises for a state that is not usable."""
    pole, sun = sky.along(states.tai)
    with np.errstate(all="ignore"):
        frame = orbital_frame(states.position, states.velocity, np)
        orbital_pole = np.array(frame.components(pole))
    usable = checks.usable(frame.radius, frame.v_along, orbital_pole[2] * needs_node)
    if not usable.all():
        i = usable.argmin()
        raise checks.refusal(states.position[:, i], states.velocity[:, i], label(states.tai[i]))
    to_gcrf = quaternions_of_axes(frame.radial, frame.along, frame.normal)
    return Geometry(frame, to_gcrf, pole, sun, orbital_pole, beta_angles(sun, frame.normal))


def _groups(labels: Ints) -> list[tuple[int, Rows]]:
    """Each label with its rows; a slice in the usual case of one, so that nothing is copied."""
    if labels.min() == labels.max():
        return [(int(labels[0]), slice(None))]
    return [(each, labels == each) for each in np.unique(labels).tolist()]


class Evaluator:
    """Evaluates the chunks of one request, and warns about its orbit at most once."""

    def __init__(
        self, steering: Steering, source: OrbitSource | None = None, labels_only: bool = False
    ) -> None:
        self._steering, self._labels_only = steering, labels_only
        satellite = steering.mission.satellite(source.satellite if source else None)
        orbit = source.description if source else "states given as arrays"
        self._origin = Origin(
            steering.mission, satellite, (f"orbit: {orbit}", *law_lines(steering))
        )
        self._sky = sky_in("GCRF", steering.equator)
        self._changes = np.array(steering.changes, dtype=np.int64)
        self._orbit_was_reported = False
        self._known_jumps = np.array(steering.foreign.jumps if steering.foreign else (), np.int64)
        # Every mode that can occur has a number; where that changes, the attitude may jump.
        rules = [(regime.phase, regime.modes) for regime in steering.regimes]
        self._modes = list(dict.fromkeys((p, mode) for p, rule in rules for mode in rule.modes))
        self._directions = np.array(
            [DIRECTIONS.index(m.direction) for _, m in self._modes], np.int8
        )
        self._rules = [
            (rule.levels, np.array([self._modes.index((phase, mode)) for mode in rule.modes]))
            for phase, rule in rules
        ]

    def __call__(self, states: States) -> AttitudeSeries:
        """The quaternion's sign is left to the caller."""
        steering, count = self._steering, len(states.tai)
        geometry = geometry_of(states, self._sky, not steering.is_foreign)
        if states.acceleration is None:
            states = states._replace(acceleration=earth.gravity(states.position, geometry.pole))
        regime_of = np.searchsorted(self._changes, states.tai, "right")
        mode_of, tilt = self._configuration(regime_of, geometry.beta)
        direction = self._directions[mode_of]

        # Rows 0-3 quaternion, 4-6 spin, 7-9 roll, pitch and yaw.
        result = np.empty((10, count))
        run = steering.measured.run_of(states.tai) if steering.measured else np.full(count, -1)
        given = run >= 0  # the attitudes that come from elsewhere than a formula
        if self._labels_only:
            result[:] = 1.0
        elif steering.foreign:
            if (rows := ~given).any():
                assert states.acceleration is not None
                vectors = (
                    v[:, rows] for v in (states.position, states.velocity, states.acceleration)
                )
                result[:7, rows] = steering.foreign.along(states.tai[rows], *vectors)
        else:
            for number, group in _groups(mode_of):
                values = self._follow_law(states, geometry, group, *self._modes[number])
                for row, each in zip(result, values, strict=True):
                    row[group] = each
        if steering.measured and given.any():
            result[:7, given], mode_of[given] = steering.measured.along(states.tai[given]), -1
        if steering.foreign:
            given[:], mode_of = True, np.searchsorted(self._known_jumps, states.tai, "right")
        if given.any():
            flown, angles = geometry.angles_of(
                result[:4], steering.mission.axes, direction == _STEERING
            )
            direction[given], result[7:, given] = flown[given], angles[:, given]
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
                direction,
                tilt if steering.mission.arrays else None,
                run >= 0 if steering.measured else None,
                np.array([piece, mode_of, run], dtype=np.int32).T,
                self._origin,
            ),
        )

    def along(self, source: OrbitSource, tai: Ints) -> AttitudeSeries:
        chunks = np.split(tai, range(CHUNK, len(tai), CHUNK))
        return joined((self(source.states(chunk)) for chunk in chunks), len(tai))

    def _configuration(self, regime_of: Ints, beta: Floats) -> tuple[Ints, Floats]:
        """Each epoch's number of mode, and array tilt."""
        arrays, mode_of = self._steering.mission.arrays, np.empty(len(beta), dtype=np.int64)
        tilt = arrays.tilt_each(beta) if arrays else np.zeros(len(beta))
        for index, rows in _groups(regime_of):
            levels, numbers = self._rules[index]
            mode_of[rows] = numbers[np.searchsorted(levels, beta[rows], "right") if levels else 0]
            if (commanded := self._steering.regimes[index].tilt) is not None:
                tilt[rows] = commanded
        return mode_of, tilt

    def _follow_law(
        self, states: States, geometry: Geometry, rows: Rows, phase: Phase, mode: Mode
    ) -> list[Floats]:
        assert states.acceleration is not None
        axes = [[component[rows] for component in axis] for axis in geometry.frame[:3]]
        frame = OrbitalFrame(*axes, *(value[rows] for value in geometry.frame[3:]))
        sight, (_, formula, body) = Sight(geometry.orbital_pole[:, rows]), mode
        if not self._orbit_was_reported:
            vectors = states.position[:, rows], states.velocity[:, rows], geometry.pole[:, rows]
            self._check_orbit(phase, frame, sight, vectors)
        if formula.follows_sun:
            sun = geometry.sun[:, rows], self._sky.sun_spin_along(states.tai[rows])
            sight = Sight(sight.pole, *map(frame.components, sun))

        angles = formula.angles(place := place_of(sight.pole, sight.sun, np))
        to_orbital = pointing_to_orbital(angles, np)
        offset = product(to_orbital, body.body_to_pointing)
        pointing = Pointing(formula, frame, sight, place, angles)
        spin = spin_alone(pointing, states.acceleration[:, rows], to_orbital, np)
        quaternion = product(geometry.orbital_to_gcrf[:, rows], offset)
        return [*quaternion, *body.to_body(spin), *angles]

    def _check_orbit(
        self, phase: Phase, frame: OrbitalFrame, sight: Sight, vectors: tuple[Floats, ...]
    ) -> None:
        """`vectors` are position, velocity and pole."""
        complaint = checks.velocity_mistake(*vectors)
        if phase.elements and not complaint:
            corridor = checks.Corridor(self._steering.mission.name, phase.elements)
            if not (inside := corridor.holds(checks.inverse_axis(frame), sight.pole[2])).all():
                complaint = corridor.complaint(*(v[:, inside.argmin()] for v in vectors))
        if complaint:
            self._orbit_was_reported = True
            warn(complaint)
