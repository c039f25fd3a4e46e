"""Any Orekit propagator or PV provider as a source of states."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike
from .._core.errors import warn
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import (
    DAY,
    SECOND,
    from_absolute_date,
    instant,
    label,
    ordered_span,
    to_absolute_date,
)
from .borrowing import Snapshot, borrowed
from .source import OrbitSource, States


def vectors_of(coordinates: Iterable[Any], with_acceleration: bool = False) -> Floats:
    """Position, velocity and optionally acceleration, (2 or 3, 3, n), of `PVCoordinates`."""
    rows = [
        java.components(pv.getPosition())
        + java.components(pv.getVelocity())
        + (java.components(pv.getAcceleration()) if with_acceleration else ())
        for pv in coordinates
    ]
    return np.ascontiguousarray(np.transpose(rows)).reshape(-1, 3, len(rows))


class _Sampled(OrbitSource):
    """Any PV provider."""

    description = "the propagator"

    def __init__(self, source: Any, span: tuple[int, int]) -> None:
        self._source, self.span = source, span

    def states(self, tai: Ints) -> States:
        with java.errors_about("the propagation failed"):
            position, velocity, acceleration = self._vectors(tai.tolist(), as_frame("GCRF"))
        return States(tai, position, velocity, acceleration)

    def _vectors(self, tai: list[int], gcrf: Any) -> Floats:
        pvs = (self._source.getPVCoordinates(to_absolute_date(t), gcrf) for t in tai)
        return vectors_of(pvs, with_acceleration=True)

    def _legs(self) -> Iterator[int]:
        """Propagates outward from the initial state, so that no event is missed; gives each end."""
        initial, (first, last) = self._source.getInitialState().getDate(), self.span
        epoch = from_absolute_date(initial)
        ends = [first] if first < epoch else []
        ends += [max(last, epoch + SECOND // 1000)] if last > epoch or first == epoch else []
        for end in ends:
            reached = from_absolute_date(
                self._source.propagate(initial, to_absolute_date(end)).getDate()
            )
            if abs(reached - end) > 1000:
                raise ValueError(
                    f"an event stopped the propagation at {label(reached)}, short of {label(end)}"
                )
            yield end


class _Integrated(_Sampled):
    """Integrates once, and keeps an ephemeris for each side of the initial state."""

    @cached_property
    def _ephemerides(self) -> list[Any]:
        with borrowed(self._source):
            self._source.setResetAtEnd(False)
            generator = self._source.getEphemerisGenerator()
            ephemerides = [generator.getGeneratedEphemeris() for _ in self._legs()]
            for each in ephemerides:
                each.setAttitudeProvider(java.FrameAlignedProvider(each.getFrame()))
        return ephemerides

    def _vectors(self, tai: list[int], gcrf: Any) -> Floats:
        earlier, later = self._ephemerides[0], self._ephemerides[-1]
        epoch = from_absolute_date(later.getMinDate())
        states = (
            (earlier if t < epoch else later).basicPropagate(to_absolute_date(t)) for t in tai
        )
        return vectors_of((state.getPVCoordinates(gcrf) for state in states), True)


class _Analytical(_Sampled):
    """Reads the theory directly, once its events have had their effect."""

    @cached_property
    def _after_events(self) -> Snapshot | None:
        propagator = self._source
        if propagator.getEventDetectors().isEmpty():
            return None
        with borrowed(propagator) as before:
            restorable = before.forget_history(propagator.getInitialState().getDate())
            ends = self._read(self.span, propagator.getFrame())
            list(self._legs())
            after = Snapshot(propagator)
            if not restorable and (ends != self._read(self.span, propagator.getFrame())).any():
                warn(
                    "events have changed this propagator, and it cannot be restored; "
                    "make a new one before you use it again"
                )
        return after if after.has_history else None

    def _vectors(self, tai: list[int], gcrf: Any) -> Floats:
        if self._after_events is None:
            return self._read(tai, gcrf)
        with borrowed(self._source):
            self._after_events.restore()
            return self._read(tai, gcrf)

    def _read(self, tai: Iterable[int], frame: Any) -> Floats:
        states = (self._source.basicPropagate(to_absolute_date(t)) for t in tai)
        return vectors_of((state.getPVCoordinates(frame) for state in states), True)


def orekit_source(
    source: Any, start: DateLike | None = None, stop: DateLike | None = None
) -> OrbitSource:
    """`start` and `stop` bound what will be asked of an Orekit source."""
    if not isinstance(source, java.PVCoordinatesProvider):
        raise TypeError(
            "expected an Orekit propagator or the result of read_orbit or nominal_orbit, "
            f"not {type(source).__name__}"
        )
    kind = _Sampled
    if isinstance(source, java.AbstractIntegratedPropagator):
        kind = _Integrated
    elif isinstance(source, java.AbstractAnalyticalPropagator):
        kind = _Analytical
    if isinstance(source, java.BoundedPropagator):
        whole = from_absolute_date(source.getMinDate()), from_absolute_date(source.getMaxDate())
        return kind(source, kind(source, whole).chosen_span(start, stop, DAY))
    if kind is _Integrated and source.getInitialState() is None:
        raise ValueError("the propagator has no initial state")
    if start is None:
        dated = source.getInitialState() if isinstance(source, java.Propagator) else source
        if not hasattr(dated, "getDate"):
            raise ValueError("this source of states has no date of its own; give start")
        start = dated.getDate()
    first = instant(start)
    last = first + DAY if stop is None else instant(stop)
    return kind(source, ordered_span(first, last))
