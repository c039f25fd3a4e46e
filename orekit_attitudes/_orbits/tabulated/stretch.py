"""Tabulated states without a gap, and the one orbit through them, in NumPy and in Orekit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._core import earth
from ..._core.algebra import Floats, Ints
from ..._jvm import java
from ..._jvm.frames import as_frame
from ..._jvm.timescales import SECOND, to_absolute_date
from .flights import pole_at
from .flown import FlownSteps
from .splined import HERMITE_POINTS, SplinedRun, splined_runs

_NODE_STEP = 10 * SECOND


@dataclass(frozen=True, eq=False)
class Stretch:
    """In GCRF. Vectors are (3, n). Runs of even, smooth steps are splined, and the rest flown."""

    file: str
    tai: Ints
    position: Floats
    velocity: Floats
    span: tuple[int, int]

    def states(self, tai: Ints) -> Floats:
        """Position, velocity and acceleration, (3, 3, n)."""
        if len(self.tai) == 1:
            pull = earth.gravity(self.position, pole_at(self.tai[0]))
            return np.repeat([self.position, self.velocity, pull], len(tai), axis=2)
        step = (np.searchsorted(self.tai, tai, "right") - 1).clip(0, len(self.tai) - 2)
        run_of, vectors = self._run_of_step[step], np.empty((3, 3, len(tai)))
        for index in (np.flatnonzero(np.bincount(run_of + 1)) - 1).tolist():
            rows = slice(None) if (inside := run_of == index).all() else inside
            if index < 0:
                vectors[..., rows] = self._flown.states(tai[rows])
            else:
                run = self._runs[index]
                vectors[..., rows] = run.states((tai[rows] - self.tai[run.start]) / SECOND)
        return vectors

    def propagators(self, first: int, last: int, mass: float) -> Iterator[Any]:
        """Bounded ones in time order, made of Orekit's classes alone, that follow `states`."""
        if first == last:
            yield self._on_records(np.array([first]), mass)
        for run in self._runs:
            own = self.tai[run.start : run.stop + 1]
            # Fewer records than the run's would change Orekit's polynomial, but not by much.
            if len(own := own[(own >= first) & (own <= last)]) >= HERMITE_POINTS:
                if first < own[0]:
                    yield self._on_nodes(first, int(own[0]), mass)
                yield self._on_records(own, mass)
                first = int(own[-1])
        if first < last:
            yield self._on_nodes(first, last, mass)

    @cached_property
    def _runs(self) -> list[SplinedRun]:
        return splined_runs(self.tai, self.position, self.velocity)

    @cached_property
    def _run_of_step(self) -> Ints:
        """-1 for a flown step."""
        numbers = np.full(len(self.tai) - 1, -1)
        for number, run in enumerate(self._runs):
            numbers[run.start : run.stop] = number
        return numbers

    @cached_property
    def _flown(self) -> FlownSteps:
        steps = np.flatnonzero(self._run_of_step < 0)
        return FlownSteps(self.tai, self.position, self.velocity, steps)

    def _on_records(self, tai: Ints, mass: float) -> Any:
        """Hermite's polynomials through positions and velocities."""
        coordinates, gcrf = _coordinates(tai, self.states(tai)[:2]), as_frame("GCRF")
        orbits = (java.CartesianOrbit(pv, gcrf, earth.MU) for pv in coordinates)
        states = [java.SpacecraftState(orbit).withMass(mass) for orbit in orbits]
        if len(states) == 1:  # Orekit wants two
            states.append(states[0].shiftedBy(1e-9))
        points, use = min(HERMITE_POINTS, len(states)), java.CartesianDerivativesFilter.USE_PV
        of_orbits = java.OrbitHermiteInterpolator(points, gcrf, use)
        of_mass = java.TimeStampedDoubleHermiteInterpolator(2)
        interpolator = java.SpacecraftStateInterpolator(
            points, 1e-3, gcrf, of_orbits, None, of_mass, None, None
        )
        return java.Ephemeris(java.ArrayList(states), interpolator)

    def _on_nodes(self, first: int, last: int, mass: float) -> Any:
        """A cubic in orbital elements between two nodes, which frees velocity from position."""
        start = np.searchsorted(self.tai, first, "right") - 1
        steps = np.arange(start, np.searchsorted(self.tai, last))
        splined = steps[self._run_of_step[steps] >= 0]
        tai = np.concatenate(
            [
                [first, last - 1],
                self._flown.nodes(self.tai[start], last),
                *(np.arange(self.tai[i], self.tai[i + 1], _NODE_STEP) for i in splined),
            ]
        )
        tai, gcrf = np.unique(np.append(tai.clip(first, last), last)), as_frame("GCRF")
        states = [
            java.SpacecraftState(java.EquinoctialOrbit(pv, gcrf, earth.MU)).withMass(mass)
            for pv in _coordinates(tai, self.states(tai))
        ]
        return java.Ephemeris(java.ArrayList(states), 2)


def _coordinates(tai: Ints, vectors: Floats) -> list[Any]:
    make, vector = java.TimeStampedPVCoordinates, java.Vector3D
    return [
        make(to_absolute_date(t), *(vector(*each) for each in row))
        for t, row in zip(tai.tolist(), vectors.transpose(2, 0, 1).tolist(), strict=True)
    ]
