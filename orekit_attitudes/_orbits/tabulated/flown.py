"""Interpolation that takes two records only, and so cannot ring: a flight, bent to fit them."""

import numpy as np

from ..._core.algebra import Floats, Ints
from ..._jvm.timescales import SECOND
from .flights import Flights, angles_flown, norm

_JERK = 4e-6  # m/s3; the rest of the gravity field changes no faster in low orbit
_PART_ANGLE = 0.035  # rad; over this, a cubic in orbital elements is good to a millimetre
_PART_LEAP = 0.02  # m rad
_MAX_PARTS = 200


class FlownSteps:
    """Some steps of a stretch. Vectors are (3, n).

    The flight joins the positions, but leaves and arrives with other velocities than the records'.
    A steady force mends the sum of those two misses, and a changing one their difference. What
    no force explains, a rounded epoch say, moves the position alone: through the velocity it would
    turn the attitude.
    """

    def __init__(self, tai: Ints, position: Floats, velocity: Floats, steps: Ints) -> None:
        self._starts = tai[steps]
        self._flights = flights = Flights.between(tai, position, steps, steps + 1)
        self._early = flights.departure - velocity[:, steps]
        self._late = velocity[:, steps + 1] - flights.arrival
        surplus = (self._early - self._late) * flights.seconds / 2.0
        natural = _JERK * flights.seconds**3 / 12.0
        self._forced = surplus * natural / np.maximum(norm(surplus), natural)
        self._leap = surplus - self._forced
        parts = angles_flown(tai, position)[steps] / _PART_ANGLE
        parts = np.maximum(parts, np.sqrt(norm(self._leap) * parts * _PART_ANGLE / _PART_LEAP))
        self._parts = np.ceil(parts).clip(1, _MAX_PARTS).astype(np.int64)

    def states(self, tai: Ints) -> Floats:
        """Position, velocity and acceleration, (3, 3, n)."""
        step = (np.searchsorted(self._starts, tai, "right") - 1).clip(min=0)
        seconds, parts = self._flights.seconds[step], self._parts[step]
        s = (tai - self._starts[step]) / SECOND / seconds
        early, late, forced = self._early[:, step], self._late[:, step], self._forced[:, step]
        position, velocity, acceleration = vectors = self._flights.at(step, s)
        position += seconds * s * ((early + late) * s / 2.0 - early) + forced * _ease(s)
        velocity += (early + late) * s - early + forced * 6.0 * s * (1.0 - s) / seconds
        acceleration += (early + late) / seconds + forced * (6.0 - 12.0 * s) / seconds**2
        # The leap is eased within each part, as Orekit does between two nodes.
        part = np.floor(s * parts).clip(0, parts - 1)
        before, after = _ease(part / parts), _ease((part + 1.0) / parts)
        position += self._leap[:, step] * (before + (after - before) * _ease(s * parts - part))
        return vectors

    def nodes(self, first: int, last: int) -> Ints:
        """The ends of the parts, in the steps that start in this span.

        A step's last node is a nanosecond early, since the acceleration jumps at the record.
        """
        steps = np.arange(*np.searchsorted(self._starts, [first, last]))
        counts = self._parts[steps] + 1
        step = np.repeat(steps, counts)
        part = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        length = np.round(self._flights.seconds[step] * SECOND) - 1.0
        return self._starts[step] + (length * (part / self._parts[step])).astype(np.int64)


def _ease(s: Floats) -> Floats:
    """From 0 to 1, with no slope at either end."""
    return s * s * (3.0 - 2.0 * s)
