"""Running an Orekit provider forward along an orbit, as a propagator would.

A sequence switches in its event handlers and remembers the dates, and a GNSS provider remembers its
turns. Afterwards they can be asked at a date as they would be in a propagation.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from .._jvm import java
from .._jvm.bridge import implements, jpype, override
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, SECOND, from_absolute_date, to_absolute_date
from .geometry import Orbit, orbit_at, orbits_of

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.propagation import SpacecraftState
    from org.orekit.propagation.events import EventDetector

_STEP = 60 * SECOND


def run_events(provider: AttitudeProvider, orbit: Orbit, first: int, last: int) -> list[int]:
    """Let the provider's detectors act between two TAI dates. Gives the dates of their events."""
    detectors, dates = list(provider.getEventDetectors().toArray()), list[int]()
    if not detectors or last <= first:
        return dates

    def on_orbit(state: SpacecraftState) -> SpacecraftState:
        found = orbit_at(orbit, date := state.getDate())
        return java.SpacecraftState(found, provider.getAttitude(found, date, found.getFrame()))

    # Orekit looks for the events, and takes from the orbit only those states that it needs.
    start = orbit_at(orbit, to_absolute_date(first))
    orbit_at(orbit, end := to_absolute_date(last))  # a user's propagator runs now, and not inside
    propagator = java.AdapterPropagator(java.KeplerianPropagator(start))
    propagator.addEffect(on_orbit)
    for detector in detectors:
        propagator.addEventDetector(_GoingOn(detector, dates))
    propagator.propagate(start.getDate(), end)
    return dates


def lead_up(provider: AttitudeProvider, orbit: Orbit, start: int, first: int) -> None:
    """Ask for each minute from `start` to `first`, over a day at most."""
    skipped = max(first - DAY - start, 0) // _STEP * _STEP
    if len(tai := np.arange(start + skipped, first, _STEP)):
        for each in orbits_of(orbit.states(np.unique(orbit.nearest(tai)))):
            with suppress(jpype.JException, ValueError):  # no one needs the attitude of this date
                provider.getAttitude(each, each.getDate(), as_frame("GCRF"))


@implements("org.orekit.propagation.events.DetectorModifier")
class _GoingOn:
    """The same detector, but no event of it stops the run or changes the orbit."""

    def __init__(self, detector: EventDetector, dates: list[int]) -> None:
        self._detector, self._dates = detector, dates

    @override
    def getDetector(self) -> EventDetector:
        return self._detector

    @override
    def getHandler(self) -> Any:
        return java.EventHandler @ self._occurred

    def _occurred(self, state: SpacecraftState, _: EventDetector, increasing: bool) -> Any:
        self._detector.getHandler().eventOccurred(state, self._detector, increasing)
        self._dates.append(from_absolute_date(state.getDate()))
        return java.Action.RESET_DERIVATIVES  # the attitude may have changed under other detectors
