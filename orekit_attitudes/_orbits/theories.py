"""Orbits from Orekit's analytical theories: TLEs, and a mission's nominal orbit."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .._attitudes.geometry import States
from .._core import earth
from .._core.algebra import Ints
from .._core.errors import warn
from .._core.mission import Elements
from .._jvm import java
from .._jvm.frames import FrameMotion, as_frame
from .._jvm.timescales import DAY, from_absolute_date, instant, label, to_absolute_date
from .._providers.public import as_provider
from .._providers.resolving import MissionLike, model_of
from .orekit_sources import vectors_of
from .source import OwnSource
from .trajectory import Trajectory

NOMINAL_EPOCH = "2024-01-01"
_STALE_TLE = 30 * DAY
# How far before the first theory and after the last a combined propagator reaches.
_EXTENSION = 3650 * DAY


class _Analytic(OwnSource):
    """Several propagators in TEME, made from a mass. Number i + 1 holds from `handovers[i]`."""

    bounded = False

    def __init__(self, makers: Sequence[Callable[[float], Any]], handovers: Sequence[int]) -> None:
        self._makers, self._handovers = makers, np.array(handovers, dtype=np.int64)

    def states(self, tai: Ints) -> States:
        piece = np.searchsorted(self._handovers, tai, "right")
        vectors = np.empty((2, 3, len(tai)))
        with java.errors_about(self.description):
            for index in np.unique(piece):
                orbit_at, rows = self._makers[index](1.0).propagateOrbit, piece == index
                dates = map(to_absolute_date, tai[rows].tolist())
                vectors[..., rows] = vectors_of(orbit_at(d).getPVCoordinates() for d in dates)
        return States(tai, *FrameMotion.of("TEME", tai).to_gcrf(*vectors), None, piece)

    def propagators(self, mass: float) -> list[Any]:
        propagators = [make(mass) for make in self._makers]
        if len(propagators) == 1:
            return propagators
        edges = [self.span[0] - _EXTENSION, *self._handovers.tolist(), self.span[1] + _EXTENSION]
        return list(map(_bounded, propagators, pairwise(edges)))


def _bounded(propagator: Any, span: tuple[int, int]) -> Any:
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(*map(to_absolute_date, span))
    return generator.getGeneratedEphemeris()


class ElementSets(_Analytic):
    """Each date uses the element set nearest to it."""

    def __init__(self, tles: Sequence[Any], description: str) -> None:
        by_epoch = {from_absolute_date(tle.getDate()): tle for tle in tles}
        epochs = sorted(by_epoch)
        makers = [partial(_tle_propagator, by_epoch[e]) for e in epochs]
        super().__init__(makers, [(a + b) // 2 for a, b in pairwise(epochs)])
        self.description, self.span = description, (epochs[0], epochs[-1])
        self._set_epochs = np.array(epochs)

    def check_span(self, first: int, last: int) -> None:
        inside = self._handovers[(self._handovers > first) & (self._handovers < last)]
        tai = np.array([first, *inside, last])
        age = np.abs(tai - self._set_epochs[np.searchsorted(self._handovers, tai, "right")])
        if age.max() > _STALE_TLE:
            warn(
                f"{label(tai[age.argmax()])[:10]} is {age.max() // DAY} days from the nearest "
                "element set, so the position along the orbit may be far off"
            )


def nominal_orbit(mission: MissionLike) -> Trajectory:
    """Make an orbit with a mission's mean altitude, eccentricity and inclination, under J2.

    Its node and phase are arbitrary (both zero on 2024-01-01), so its beta, flips and array moves
    are not the real satellite's.

    Parameters
    ----------
    mission : str, path or one of our providers
        A name like "swot", or a mission table. A provider fixes which of its orbits is meant.

    Returns
    -------
    Trajectory

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> str(oa.nominal_orbit("sentinel-6").start)[:10]
    '2024-01-01'
    """
    model = model_of(mission)
    phases = mission_table.phases if (mission_table := model.mission()) else ()
    makers = [partial(_nominal_propagator, phase.elements) for phase in phases if phase.elements]
    if not makers or len(makers) < len(phases):
        raise ValueError(f"{model.name()} has no nominal orbit; give an orbit of your own")
    source = _Analytic(makers, [instant(phase.start) for phase in phases[1:] if phase.start])
    source.description = f"nominal orbit of {model.name()} (arbitrary node and phase)"
    source.span = instant(NOMINAL_EPOCH), instant(NOMINAL_EPOCH) + 366 * DAY
    return Trajectory(source, as_provider(mission))


def _tle_propagator(tle: Any, mass: float) -> Any:
    teme = as_frame("TEME")
    return java.TLEPropagator.selectExtrapolator(tle, java.FrameAlignedProvider(teme), mass, teme)


def _nominal_propagator(elements: Elements, mass: float) -> Any:
    axis, eccentricity, inclination = elements
    epoch = to_absolute_date(instant(NOMINAL_EPOCH))
    mean = java.CircularOrbit(
        *(axis, 0.0, eccentricity, inclination, 0.0, 0.0, java.PositionAngleType.MEAN),
        *(as_frame("TEME"), epoch, earth.MU),
    )
    return java.EcksteinHechlerPropagator(
        *(mean, java.FrameAlignedProvider(mean.getFrame()), mass),
        *(earth.RADIUS, earth.MU, -earth.J2, 0.0, 0.0, 0.0, 0.0, java.PropagationType.MEAN),
    )
