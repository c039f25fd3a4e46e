"""Telling a usable orbital state from a wrong one, and saying what is wrong."""

import math

import numpy as np

from . import earth
from .algebra import Floats, Scalar, Vector, cross, dot
from .laws.orbital import OrbitalFrame, orbital_frame
from .mission import Elements

# Wide bounds: they catch wrong units, and must pass the trial states inside an integrator step.
MIN_RADIUS, MAX_RADIUS = 1.0e6, 1.0e9  # m
MIN_SPEED, MAX_SPEED = 100.0, 2.0e4  # m/s
# Nearer to the equator than 1 deg, precession alone moves the node by tens of degrees.
MAX_COS_INCLINATION = math.cos(math.radians(1.0))

AXIS_TOLERANCE = 1.0e5  # m
INCLINATION_TOLERANCE = math.radians(1.0)


def usable(radius: Scalar, v_along: Scalar, cos_inclination: Scalar) -> Scalar:
    return (
        ((radius > MIN_RADIUS) & (radius < MAX_RADIUS))
        & ((v_along > MIN_SPEED) & (v_along < MAX_SPEED))
        & (abs(cos_inclination) < MAX_COS_INCLINATION)
    )


def refusal(position: Vector, velocity: Vector, when: str) -> ValueError:
    """The error for one state that is not `usable`."""
    radius, speed = math.hypot(*position), math.hypot(*velocity)
    if not math.isfinite(radius + speed):
        cause = "holds NaN or infinity"
    elif radius == 0.0 or speed == 0.0:
        cause = f"has a zero {'velocity' if radius else 'position'}"
    elif not MIN_RADIUS < radius < MAX_RADIUS:
        hint = "kilometres? " if radius <= MIN_RADIUS else ""
        cause = f"is {radius:.6g} m from the Earth's centre ({hint}positions are in metres)"
    elif not MIN_SPEED < speed < MAX_SPEED:
        hint = "kilometres per second? " if speed <= MIN_SPEED else ""
        cause = f"has a speed of {speed:.6g} m/s ({hint}velocities are in metres per second)"
    elif math.hypot(*cross(position, velocity)) <= MIN_SPEED * radius:
        cause = "has its velocity along its position, so there is no orbit plane"
    else:
        cause = "is on an equatorial orbit (within 1 deg), which has no node to count theta from"
    return ValueError(f"the state at {when} {cause}")


def inverse_axis(frame: OrbitalFrame) -> Scalar:
    """1 / semi-major axis, which stays finite on any orbit."""
    _, _, _, radius, v_radial, v_along = frame
    return 2.0 / radius - (v_radial * v_radial + v_along * v_along) / earth.MU


class Corridor:
    """The orbits near enough to a mission's for its coefficients to apply."""

    def __init__(self, mission: str, elements: Elements) -> None:
        self._mission, self._elements = mission, elements
        axis, _, inclination = elements
        self._low, self._high = 1.0 / (axis + AXIS_TOLERANCE), 1.0 / (axis - AXIS_TOLERANCE)
        self._cos_low = math.cos(inclination + INCLINATION_TOLERANCE)
        self._cos_high = math.cos(inclination - INCLINATION_TOLERANCE)

    def holds(self, inverse: Scalar, cos_i: Scalar) -> Scalar:
        near = (inverse > self._low) & (inverse < self._high)
        return near & (cos_i > self._cos_low) & (cos_i < self._cos_high)

    def complaint(self, position: Vector, velocity: Vector, pole: Vector) -> str:
        """The warning for one state outside the corridor."""

        def shape(earth_turns: float) -> tuple[float, float]:
            shifted = velocity + earth_turns * earth.ROTATION_RATE * np.cross(pole, position)
            frame = orbital_frame(position, shifted, math)
            return inverse_axis(frame), dot(pole, frame.normal)

        inverse, cos_i = shape(0.0)
        message = (
            f"the orbit (altitude {(1 / inverse - earth.RADIUS) / 1e3:.0f} km, inclination "
            f"{math.degrees(math.acos(cos_i)):.1f} deg) is far from that of {self._mission} "
            f"({(self._elements.semi_major_axis - earth.RADIUS) / 1e3:.0f} km, "
            f"{math.degrees(self._elements.inclination):.1f} deg), for which the law was made"
        )
        for earth_turns, mistake in _VELOCITY_MISTAKES.items():
            if self.holds(*shape(earth_turns)):
                return f"{message}; {mistake}"
        return message


# By the multiple of the Earth's rotation that mends the velocity.
_VELOCITY_MISTAKES = {
    1.0: "the velocity looks Earth-fixed but was passed as inertial",
    -1.0: "the velocity looks inertial but was passed as Earth-fixed",
}


def velocity_mistake(position: Floats, velocity: Floats, pole: Floats) -> str | None:
    """What several states (3, n) of any orbit show about their velocity's frame, if anything.

    Polar angular momentum is constant on a real orbit. It swings with latitude when the Earth's
    rotation is missing from the velocity, or is in it twice.
    """
    stride = position.shape[1] // 200 + 1  # the swing is slow
    position, velocity, pole = (vector[:, ::stride] for vector in (position, velocity, pole))
    momentum = np.array(cross(position, velocity))
    polar = dot(momentum, pole)
    carried = earth.ROTATION_RATE * (dot(position, position) - dot(position, pole) ** 2)
    swing = np.ptp(polar)
    # With fewer states, unrelated ones could match by chance.
    if len(polar) > 3 and swing > 1e-3 * np.linalg.norm(momentum[:, 0]):
        for earth_turns, mistake in _VELOCITY_MISTAKES.items():
            if np.ptp(polar + earth_turns * carried) < 0.1 * swing:
                return mistake
    return None
