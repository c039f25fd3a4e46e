"""Arrays of orbital states, and what an attitude needs to know of them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

import numpy as np

from .._core import checks, earth
from .._core.algebra import Bools, Floats, Ints, conjugate, product, quaternions_of_axes, rotate
from .._core.beta import beta_angles
from .._core.laws.interface import DIRECTIONS
from .._core.laws.orbital import OrbitalFrame, angles_of, orbital_frame
from .._core.pointing import Axes, mount
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.pole_and_sun import PoleAndSun, pole_and_sun
from .._jvm.timescales import from_absolute_date, label, to_absolute_date

if TYPE_CHECKING:
    from org.orekit.orbits import EquinoctialOrbit
    from org.orekit.time import AbsoluteDate

Rows: TypeAlias = slice | Bools | Ints
BACKWARD, STEERING = map(DIRECTIONS.index, ("backward", "steering"))


class States(NamedTuple):
    """In GCRF. Vectors are (3, n)."""

    tai: Ints
    position: Floats
    velocity: Floats
    acceleration: Floats | None = None  # None stands for two-body plus J2
    segment: Ints | None = None  # changes where the orbit has a gap or a jump


class Orbit(Protocol):
    """The part of an `OrbitSource` that an attitude may ask."""

    @property
    def start(self) -> int:
        """TAI from which a propagation along it would run."""

    def nearest(self, tai: Ints) -> Ints:
        """These epochs, or near ones at which it has a state."""

    def states(self, tai: Ints) -> States: ...


class Request(NamedTuple):
    """The TAI dates between which an attitude is about to be asked, along this orbit."""

    orbit: Orbit
    first: int
    last: int


class Geometry(NamedTuple):
    """Vectors are (3, n), in GCRF unless said otherwise."""

    tai: Ints
    position: Floats
    velocity: Floats
    acceleration: Floats
    segment: Ints
    pole: Floats
    sun: Floats
    beta: Floats
    orbital_to_gcrf: Floats
    orbital_pole: Floats  # in R, T, N
    frame: OrbitalFrame

    @property
    def theta(self) -> Floats:
        return np.arctan2(self.orbital_pole[0], self.orbital_pole[1])

    def at(self, rows: Rows) -> "Geometry":
        axes = ([component[rows] for component in axis] for axis in self.frame[:3])
        frame = OrbitalFrame(*axes, *(value[rows] for value in self.frame[3:]))
        return Geometry._make([*(array[..., rows] for array in self[:-1]), frame])

    def nearer_direction(self, body_to_gcrf: Floats, axes: Axes) -> Ints:
        """Forward or backward, as an index into DIRECTIONS."""
        ahead = mount(axes, True).to_body((0.0, 1.0, 0.0))
        along_track = rotate(conjugate(self.orbital_to_gcrf), rotate(body_to_gcrf, ahead))[1]
        return BACKWARD * (along_track < 0.0)

    def angles(self, body_to_gcrf: Floats, axes: Axes, direction: Ints) -> Floats:
        """Roll, pitch and yaw (3, n) of any attitude, counted from flight in that direction."""
        body_to_orbital = product(conjugate(self.orbital_to_gcrf), body_to_gcrf)
        ahead, astern = (
            product(body_to_orbital, conjugate(mount(axes, forward).body_to_pointing))
            for forward in (True, False)
        )
        return angles_of(np.where(direction == BACKWARD, astern, ahead))


def geometry_of(states: States, directions: PoleAndSun, needs_node: bool = True) -> Geometry:
    """Raises for a state that is not usable."""
    tai, position, velocity, acceleration, segment = states
    pole, sun = directions.along(tai)
    with np.errstate(all="ignore"):
        frame = orbital_frame(position, velocity, np)
        orbital_pole = np.array(frame.components(pole))
    usable = checks.usable(frame.radius, frame.v_along, orbital_pole[2] * needs_node)
    if not usable.all():
        i = usable.argmin()
        raise checks.refusal(position[:, i], velocity[:, i], label(tai[i]))
    if acceleration is None:
        acceleration = earth.gravity(position, pole)
    beta, to_gcrf = beta_angles(sun, frame.normal), quaternions_of_axes(*frame[:3])
    segment = np.zeros(len(tai), np.int32) if segment is None else segment.astype(np.int32)
    return Geometry(
        tai,
        position,
        velocity,
        acceleration,
        segment,
        pole,
        sun,
        beta,
        to_gcrf,
        orbital_pole,
        frame,
    )


def orbits_of(states: States | Geometry) -> Iterator["EquinoctialOrbit"]:
    """Equinoctial, since a Cartesian orbit forgets its acceleration when it is shifted."""
    gcrf, vector, acceleration = as_frame("GCRF"), java.Vector3D, states.acceleration
    if acceleration is None:
        acceleration = earth.gravity(states.position, pole_and_sun("GCRF").along(states.tai)[0])
    rows = np.array([states.position, states.velocity, acceleration]).transpose(2, 0, 1).tolist()
    for date, (p, v, a) in zip(map(to_absolute_date, states.tai.tolist()), rows, strict=True):
        pv = java.TimeStampedPVCoordinates(date, vector(*p), vector(*v), vector(*a))
        yield java.EquinoctialOrbit(pv, gcrf, earth.MU)


def orbit_at(orbit: Orbit, date: "AbsoluteDate") -> "EquinoctialOrbit":
    (near,) = orbits_of(orbit.states(orbit.nearest(np.array([from_absolute_date(date)]))))
    shift = date.accurateDurationFrom(near.getDate())
    return near if shift.isZero() else near.shiftedBy(shift)


def groups(labels: Ints) -> list[tuple[int, Rows]]:
    """Each label with its rows; a slice in the usual case of one, so that nothing is copied."""
    if labels.min() == labels.max():
        return [(int(labels[0]), slice(None))]
    return [(each, labels == each) for each in np.unique(labels).tolist()]
