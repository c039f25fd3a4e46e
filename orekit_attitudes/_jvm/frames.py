"""Orekit's Earth-centred frames over arrays, with Java calls on a coarse grid only."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Self

import numpy as np

from .._core.algebra import Floats, Ints, conjugate, cross, product, rotate, rotation_vector
from .._core.aliases import FrameLike
from .._core.errors import warn
from . import grid, java
from .lifetime.startup import refuse_fork
from .timescales import from_absolute_date, label, leaps, to_absolute_date

NAMES = ("GCRF", "EME2000", "TOD", "TEME", "ITRF")
_warned = False


def frame_name(name: str) -> str:
    upper = str(name).strip().upper()
    upper = {"J2000": "EME2000", "GCRS": "GCRF"}.get(upper, upper)
    if upper not in NAMES:
        raise ValueError(f"unknown frame {name!r}; choose from {', '.join(NAMES)}")
    return upper


def as_frame(frame: FrameLike) -> Any:
    """The Orekit frame of a name. TOD and ITRF follow IERS 2010, with the tidal EOP terms."""
    refuse_fork()  # here, because all work with Java starts from a frame
    if not isinstance(frame, str) and isinstance(frame, java.Frame):
        return frame
    name = frame_name(str(frame))
    arguments = (java.IERSConventions.IERS_2010, False) if name in ("TOD", "ITRF") else ()
    return getattr(java.FramesFactory, f"get{name}")(*arguments)


def mean_of_date() -> Any:
    """A frame that files name, and our own options do not."""
    return java.FramesFactory.getMOD(java.IERSConventions.IERS_2010)


@dataclass(frozen=True)
class FrameMotion:
    """A frame against GCRF at n epochs. Vectors are (3, n) and quaternions (4, n)."""

    quaternion: Floats  # turns frame coordinates into GCRF coordinates
    rate: Floats  # of the frame, in GCRF axes
    origin: Floats  # of the frame, in GCRF: older ITRF versions have theirs centimetres away

    @classmethod
    def of(cls, frame: FrameLike, tai: Ints) -> Self:
        """Compose the frame's steps up Orekit's tree, each turning evenly between two nodes.

        That is good to 5e-11 rad for the Earth's frames, whose fast step is about one axis.
        """
        check_coverage(int(tai.min()), int(tai.max()))
        child, gcrf = as_frame(frame), as_frame("GCRF")
        quaternion, rate, origin = None, np.zeros((3, len(tai))), np.zeros((3, len(tai)))
        while quaternion is None or child != gcrf:
            parent = gcrf if child.isPseudoInertial() else child.getParent()
            # Over a whole hour, the tides in the Earth's rotation would cost a millimetre.
            spacing = grid.STEP_NS // (1 if child.isPseudoInertial() else 2)
            nodes, index, fraction = grid.bracket(tai, spacing)
            samples = np.array([_step(parent, child, t) for t in (nodes * spacing).tolist()]).T
            step = _slerp(samples[:4], index, fraction)
            rate = np.array(rotate(step, rate + grid.interpolate(samples[4:7], index, fraction)))
            if origin.any() or samples[7:].any():
                origin = rotate(step, origin) - grid.interpolate(samples[7:], index, fraction)
            quaternion = step if quaternion is None else np.array(product(step, quaternion))
            child = parent
        return cls(quaternion, rate, origin)

    def to_gcrf(self, position: Floats, velocity: Floats) -> tuple[Floats, Floats]:
        position = self.turned(position)
        return position + self.origin, self.turned(velocity) + cross(self.rate, position)

    def turned(self, vector: Floats) -> Floats:
        """From the frame's axes to those of GCRF."""
        return np.array(rotate(self.quaternion, vector))

    def acceleration_to_gcrf(
        self, acceleration: Floats, position: Floats, velocity: Floats
    ) -> Floats:
        """`position` and `velocity` are already in GCRF.

        The frame's angular acceleration is left out: 1e-8 m/s2 at most for ITRF in low orbit.
        """
        carried = cross(self.rate, 2.0 * velocity - cross(self.rate, position))
        return np.add(rotate(self.quaternion, acceleration), carried)

    def inverse(self) -> "FrameMotion":
        """GCRF against the frame: its methods convert the other way."""
        back = np.array(conjugate(self.quaternion))
        return FrameMotion(back, *(-np.array(rotate(back, x)) for x in (self.rate, self.origin)))

    def attitude_to_gcrf(self, quaternion: Floats, spin: Floats) -> tuple[Floats, Floats]:
        quaternion = np.array(product(self.quaternion, quaternion))
        return quaternion, spin + rotate(conjugate(quaternion), self.rate)


@lru_cache(maxsize=8192)
def _step(parent: Any, child: Any, tai: int) -> tuple[float, ...]:
    transform = parent.getTransformTo(child, to_absolute_date(tai))
    if transform.getTranslation().getNorm() > 1.0:  # ITRF versions differ by millimetres
        raise ValueError(f"the frame {child.getName()} is not centred on the Earth")
    rate, shift = map(java.components, (transform.getRotationRate(), transform.getTranslation()))
    return *java.quaternion(transform.getRotation()), *rate, *shift


def _slerp(nodes: Floats, index: Ints, fraction: Floats) -> Floats:
    turn = rotation_vector(product(conjugate(nodes[:, :-1]), nodes[:, 1:]))
    angle = np.linalg.norm(turn, axis=0)
    axis = turn / np.maximum(angle, 1e-300)
    across = np.array(product(nodes[:, :-1], (0.0, *axis)))
    half = 0.5 * angle[index] * fraction
    return nodes.take(index, axis=1) * np.cos(half) + across.take(index, axis=1) * np.sin(half)


def attitude_of(date: Any, frame: Any, orientation: Any) -> Any:
    """Orekit's `Attitude` of `AngularCoordinates`, or their Field forms for a Field date."""
    kind = java.Attitude if type(date) is java.AbsoluteDate else java.FieldAttitude
    return kind(date, frame, orientation)


def attitude_against(frame: Any, against_gcrf: Any) -> Any:
    """An Orekit attitude, double or Field. `withReferenceFrame` gets the spin rate wrong."""
    frame_to_gcrf = frame.getTransformTo(as_frame("GCRF"), against_gcrf.getDate()).getAngular()
    return type(against_gcrf)(frame, against_gcrf.getOrientation().addOffset(frame_to_gcrf))


def rotation_against(frame: Any, gcrf_to_body: Any, date: Any) -> Any:
    """The Orekit rotation from `frame` to the body, double or Field."""
    return gcrf_to_body.applyTo(frame.getStaticTransformTo(as_frame("GCRF"), date).getRotation())


@cache
def _coverage() -> tuple[int, int] | None:
    leaps()  # which warns of a stale table
    history = java.FramesFactory.getEOPHistory(java.IERSConventions.IERS_2010, False)
    if history.getEntries().isEmpty():
        return None
    return from_absolute_date(history.getStartDate()), from_absolute_date(history.getEndDate())


def check_coverage(first: int, last: int) -> None:
    """Warn, once in a process, if these TAI dates leave the table."""
    global _warned
    span = _coverage()
    if _warned or (span and span[0] <= first and last <= span[1]):
        return
    _warned = True
    table = f"{label(span[0])[:10]} to {label(span[1])[:10]}" if span else "which is empty"
    warn(
        f"{label(first if span and first < span[0] else last)[:10]} is outside the Earth "
        f"orientation (EOP) table, {table}. Orekit takes zeros there, which turns Earth-fixed "
        "frames by up to 0.004 deg; update astropy-iers-data or your orekit-data"
    )
