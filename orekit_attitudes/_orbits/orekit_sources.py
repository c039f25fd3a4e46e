"""Any Orekit propagator or PV provider as a source of states."""

import re
from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, partial
from itertools import groupby
from typing import Any

import numpy as np

from .._attitudes.geometry import States
from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike
from .._core.errors import warn
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import (
    DAY,
    SECOND,
    check_length,
    from_absolute_date,
    instant,
    label,
    ordered_span,
    to_absolute_date,
)
from .restoring import Snapshot, parent_of, restored_afterwards
from .source import OrbitSource

_MAX_INTEGRATED_DAYS = 1000  # every step is kept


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
    """Any PV provider, asked date by date."""

    description = "the propagator"

    def __init__(self, source: Any, span: tuple[int, int]) -> None:
        self._source, self.span = source, span

    @property
    def start(self) -> int:
        date = _own_start(self._source)
        return self.span[0] if date is None else date

    def states(self, tai: Ints) -> States:
        with java.errors_about("the propagation failed"):
            coordinates = self._coordinates(tai.tolist(), as_frame("GCRF"))
            position, velocity, acceleration = vectors_of(coordinates, with_acceleration=True)
        return States(tai, position, velocity, acceleration)

    def _coordinates(self, tai: list[int], gcrf: Any) -> Iterator[Any]:
        return (self._source.getPVCoordinates(to_absolute_date(t), gcrf) for t in tai)


class _Known(_Sampled):
    """A propagator that can be read without changing it."""

    @abstractmethod
    def spacecraft_states(self, tai: list[int]) -> Iterable[Any]: ...

    def _coordinates(self, tai: list[int], gcrf: Any) -> Iterator[Any]:
        return (state.getPVCoordinates(gcrf) for state in self.spacecraft_states(tai))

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


class _Integrated(_Known):
    """Integrates once, and keeps an ephemeris for each side of the initial state."""

    @cached_property
    def _ephemerides(self) -> list[Any]:
        if isinstance(self._source, java.NumericalPropagator):
            first, last = min(self.span[0], self.start), max(self.span[1], self.start)
            check_length(
                first, last, _MAX_INTEGRATED_DAYS, "the ephemeris of a numerical propagator"
            )
        with restored_afterwards(self._source):
            self._source.setResetAtEnd(False)
            generator = self._source.getEphemerisGenerator()
            ephemerides = [generator.getGeneratedEphemeris() for _ in self._legs()]
            for each in ephemerides:
                each.setAttitudeProvider(java.FrameAlignedProvider(each.getFrame()))
        return ephemerides

    def spacecraft_states(self, tai: list[int]) -> Iterable[Any]:
        earlier, later = self._ephemerides[0], self._ephemerides[-1]
        epoch = from_absolute_date(later.getMinDate())
        return ((earlier if t < epoch else later).basicPropagate(to_absolute_date(t)) for t in tai)


class _Analytical(_Known):
    """Reads the theory or the table directly, once its events have had their effect."""

    @cached_property
    def _after_events(self) -> Snapshot | None:
        propagator = self._source
        if propagator.getEventDetectors().isEmpty():
            return None
        with restored_afterwards(propagator) as before:
            before.forget_history(propagator.getInitialState().getDate())
            list(self._legs())
            after = Snapshot(propagator)
        return after if after.has_history else None

    def spacecraft_states(self, tai: list[int]) -> Iterable[Any]:
        states = (self._source.basicPropagate(to_absolute_date(t)) for t in tai)
        if self._after_events is None:
            return states
        with restored_afterwards(self._source):
            self._after_events.restore()
            return list(states)


class _Adapted(_Known):
    """Orekit would run the inner propagator back and forth; here its states get the effects."""

    @cached_property
    def _inner(self) -> _Known:
        return _known(self._source.getPropagator(), self.span)

    def spacecraft_states(self, tai: list[int]) -> Iterable[Any]:
        states = self._inner.spacecraft_states(tai)
        for effect in self._source.getEffects():
            states = map(effect.apply, states)
        return states


class _Aggregated(_Known):
    """Each date is read from the part that holds there."""

    @cached_property
    def _parts(self) -> tuple[list[int], list[_Known]]:
        parts = _inner_ones(self._source)
        spans = [_bounds(part) for part in parts]
        return [first for first, _ in spans[1:]], list(map(_known, parts, spans))

    def spacecraft_states(self, tai: list[int]) -> Iterable[Any]:
        starts, parts = self._parts
        for index, dates in groupby(tai, partial(bisect_right, starts)):
            yield from parts[index].spacecraft_states(list(dates))


# The propagators that come back as they were, by their classes in `org.orekit`.
_THEORIES = ("KeplerianPropagator", "EcksteinHechlerPropagator", "BrouwerLyddanePropagator")
_VIEW = "propagation.analytical.AbstractAnalyticalPropagator$BoundedPropagatorView"
_READERS: dict[str, type[_Known]] = {
    "propagation.numerical.NumericalPropagator": _Integrated,
    "propagation.semianalytical.dsst.DSSTPropagator": _Integrated,
    **{f"propagation.analytical.{name}": _Analytical for name in _THEORIES},
    "propagation.analytical.tle.SGP4": _Analytical,
    "propagation.analytical.tle.DeepSDP4": _Analytical,
    "propagation.analytical.Ephemeris": _Analytical,
    "propagation.integration.IntegratedEphemeris": _Analytical,
    "files.general.EphemerisSegmentPropagator": _Analytical,
    _VIEW: _Analytical,
    "propagation.analytical.AdapterPropagator": _Adapted,
    "propagation.analytical.AggregateBoundedPropagator": _Aggregated,
}


def _class_of(propagator: Any) -> str:
    if not hasattr(propagator, "getClass"):
        return type(propagator).__name__
    return str(propagator.getClass().getName()).removeprefix("org.orekit.")


def _known(propagator: Any, span: tuple[int, int]) -> _Known:
    return _READERS[_class_of(propagator)](propagator, span)


def _inner_ones(propagator: Any) -> list[Any]:
    if _class_of(propagator) == _VIEW:
        return [parent_of(propagator)]
    if isinstance(propagator, java.AdapterPropagator):
        return [propagator.getPropagator()]
    parts = []
    if isinstance(propagator, java.AggregateBoundedPropagator):
        span = propagator.getPropagatorsMap().getFirstNonNullSpan()
        while span is not None:
            parts.append(span.getData())
            span = span.next()
    return parts


def _is_known(propagator: Any) -> bool:
    """A wrapper's own events would change what it wraps, and so would the view of an adapter."""
    if _class_of(propagator) not in _READERS:
        return False
    inner = _inner_ones(propagator)
    if _class_of(propagator) == _VIEW and isinstance(inner[0], java.AdapterPropagator):
        return False
    return not inner or (propagator.getEventDetectors().isEmpty() and all(map(_is_known, inner)))


def _bounds(propagator: Any) -> tuple[int, int]:
    return from_absolute_date(propagator.getMinDate()), from_absolute_date(propagator.getMaxDate())


@cache
def endless() -> Any:
    """The propagators of our orbits without end, and their starts. Their bounds mean nothing."""
    return java.Collections.synchronizedMap(java.WeakHashMap())


def has_ends(source: Any) -> bool:
    return isinstance(source, java.BoundedPropagator) and not endless().containsKey(source)


def _own_start(source: Any) -> int | None:
    if (start := endless().get(source)) is not None:
        return from_absolute_date(start)
    if isinstance(source, java.BoundedPropagator):
        return _bounds(source)[0]
    dated = source.getInitialState() if isinstance(source, java.Propagator) else source
    return from_absolute_date(dated.getDate()) if hasattr(dated, "getDate") else None


def orekit_source(
    source: Any, start: DateLike | None = None, stop: DateLike | None = None
) -> OrbitSource:
    """`start` and `stop` bound what will be asked of an Orekit source."""
    if not isinstance(source, java.PVCoordinatesProvider):
        raise TypeError(
            "expected an Orekit propagator or the result of read_orbit or nominal_orbit, "
            f"not {type(source).__name__}"
        )
    kind = _READERS[_class_of(source)] if _is_known(source) else _Sampled
    if kind is _Sampled and isinstance(source, java.Propagator):
        warn(
            f"this {re.split('[.$]', _class_of(source))[-1]} is run back and forth and cannot be "
            "restored, so a manoeuvre may count twice. Propagate it once yourself, and give an "
            "Ephemeris of its states; or else make a new one before you use it again"
        )
    if has_ends(source):
        return kind(source, kind(source, _bounds(source)).chosen_span(start, stop, DAY))
    if kind is _Integrated and source.getInitialState() is None:
        raise ValueError("the propagator has no initial state")
    if (first := _own_start(source) if start is None else instant(start)) is None:
        raise ValueError("this source of states has no date of its own; give start")
    last = first + DAY if stop is None else instant(stop)
    return kind(source, ordered_span(first, last))
