"""Free flight from one position to another in a given time, under two-body gravity and J2.

It needs no velocity and no third record, so no neighbour's fault and no uneven step disturbs it.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import polynomial

from ..._core import earth
from ..._core.algebra import CHUNK, Bools, Floats, Ints
from ..._jvm.pole_and_sun import pole_and_sun
from ..._jvm.timescales import SECOND

MAX_ANGLE = 0.7  # rad of orbit; over more, what the flight leaves out grows to tens of metres

_NODES = (1.0 - np.cos(np.linspace(0.0, np.pi, 7))) / 2.0  # fractions of the flight
# From accelerations at the nodes to the powers of the sag: their double integral, zero at the ends.
_TO_SAG = polynomial.polyint(np.linalg.inv(polynomial.polyvander(_NODES, len(_NODES) - 1)), 2)
_TO_SAG[1] = -_TO_SAG.sum(axis=0)
_SAG_AT_NODES = polynomial.polyvander(_NODES, len(_TO_SAG) - 1) @ _TO_SAG
_CONVERGED = 1e-6  # m
_MAX_ITERATIONS = 20


class Flights(NamedTuple):
    """n flights in GCRF, each a polynomial in the fraction of its duration."""

    seconds: Floats  # (n,)
    powers: Floats  # (power, 3, n), the lowest first

    @classmethod
    def between(cls, tai: Ints, position: Floats, starts: Ints, ends: Ints) -> Self:
        """From the rows `starts` to the rows `ends` of positions (3, m)."""
        seconds, pole = (tai[ends] - tai[starts]) / SECOND, pole_at(tai[0])[..., None]
        start, chord = position[:, starts], position[:, ends] - position[:, starts]
        powers = np.empty((len(_TO_SAG), 3, len(seconds)))
        for first in range(0, len(seconds), CHUNK // 8):
            rows = slice(first, first + CHUNK // 8)
            line = start[:, None, rows] + chord[:, None, rows] * _NODES[:, None]
            sag = np.zeros_like(line)
            for _ in range(_MAX_ITERATIONS):
                pull = earth.gravity(line + sag, pole) * seconds[rows] ** 2
                before, sag = sag, _SAG_AT_NODES @ pull
                if np.abs(sag - before).max() < _CONVERGED:
                    break
            powers[..., rows] = np.moveaxis(_TO_SAG @ pull, 1, 0)
        powers[0] += start
        powers[1] += chord
        return cls(seconds, powers)

    @classmethod
    def along(cls, tai: Ints, position: Floats) -> Self:
        """From each record to the next."""
        return cls.between(tai, position, np.arange(len(tai) - 1), np.arange(1, len(tai)))

    @property
    def departure(self) -> Floats:
        return self.powers[1] / self.seconds

    @property
    def arrival(self) -> Floats:
        return np.tensordot(np.arange(len(self.powers)), self.powers, 1) / self.seconds

    def at(self, flight: Ints, fraction: Floats) -> Floats:
        """Position, velocity and acceleration, (3, 3, n)."""
        position, velocity, acceleration = vectors = np.zeros((3, 3, len(flight)))
        for power in self.powers[::-1]:  # Horner's rule, with two derivatives
            acceleration[:] = acceleration * fraction + 2.0 * velocity
            velocity[:] = velocity * fraction + position
            position[:] = position * fraction + power.take(flight, axis=1)
        return vectors / self.seconds[flight] ** np.arange(3)[:, None, None]


def pole_at(tai: int) -> Floats:
    """(3, 1). One date serves a whole file: J2 hardly feels how the pole moves."""
    return np.array(pole_and_sun("GCRF").at(tai / SECOND)[0])[:, None]


def angles_flown(tai: Ints, position: Floats) -> Floats:
    """For each step: about how far round the Earth it leads, in radians."""
    radius = norm(position)
    return np.diff(tai) / SECOND * earth.mean_motion(np.minimum(radius[:-1], radius[1:]))


def norm(vectors: Floats) -> Floats:
    """Of vectors (3, n)."""
    return np.sqrt(np.einsum("in,in->n", vectors, vectors))


def runs_of(flags: Bools) -> list[list[int]]:
    """Start and stop of each run of true flags."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()
