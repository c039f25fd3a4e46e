"""Any Orekit propagator or PV provider as a source of states."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike
from .._jvm import java
from .._jvm.bridge import implements, override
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


@implements("org.orekit.propagation.sampling.OrekitStepHandler")
class _StepKeeper:
    def __init__(self, first: int, last: int) -> None:
        self._first, self._last = first, last
        self.steps: list[tuple[int, int, Any]] = []

    @override
    def handleStep(self, step: Any) -> None:
        ends = step.getPreviousState(), step.getCurrentState()
        early, late = sorted(from_absolute_date(state.getDate()) for state in ends)
        if late >= self._first and early <= self._last:
            self.steps.append((early, late, step))


class _Propagated(OrbitSource):
    """Propagates once over the span, then reads states from the steps it kept."""

    description = "the propagator"

    def __init__(self, source: Any, span: tuple[int, int]) -> None:
        self._source, self.span = source, span
        self._steps: list[tuple[int, int, Any]] | None = None

    def states(self, tai: Ints) -> States:
        gcrf, dates = as_frame("GCRF"), map(to_absolute_date, tai.tolist())
        with java.errors_about("the propagation failed"):
            if isinstance(self._source, java.Propagator):
                steps = self._steps = self._steps or self._propagate()
                starts = [step[0] for step in steps]
                holders = (steps[max(bisect_right(starts, t) - 1, 0)][2] for t in tai.tolist())
                pvs = (
                    step.getInterpolatedState(date).getPVCoordinates(gcrf)
                    for step, date in zip(holders, dates, strict=True)
                )
            else:
                pvs = (self._source.getPVCoordinates(date, gcrf) for date in dates)
            position, velocity, acceleration = vectors_of(pvs, with_acceleration=True)
        return States(tai, position, velocity, acceleration)

    def _propagate(self) -> list[tuple[int, int, Any]]:
        propagator, (first, last) = self._source, self.span
        keeper = _StepKeeper(first, last)
        propagator.getMultiplexer().add(keeper)
        try:
            if isinstance(propagator, java.AbstractIntegratedPropagator):
                _integrate(propagator, first, last)
            else:
                propagator.propagate(to_absolute_date(first), to_absolute_date(last))
        finally:
            propagator.getMultiplexer().remove(keeper)
        steps = sorted(keeper.steps, key=lambda step: step[:2])
        if not steps or steps[0][0] > first + 1000 or steps[-1][1] < last - 1000:
            raise ValueError(
                f"an event stopped the propagation within {label(first)} to {label(last)}"
            )
        return steps


def _integrate(propagator: Any, first: int, last: int) -> None:
    """Outward from the initial state, which thereby stays as it is."""
    initial = propagator.getInitialState().getDate()
    epoch, resets = from_absolute_date(initial), propagator.getResetAtEnd()
    propagator.setResetAtEnd(False)
    try:
        if first < epoch:
            propagator.propagate(initial, to_absolute_date(first))
        if last > epoch or first == epoch:
            propagator.propagate(initial, to_absolute_date(max(last, epoch + SECOND)))
    finally:
        propagator.setResetAtEnd(resets)


def orekit_source(
    source: Any, start: DateLike | None = None, stop: DateLike | None = None
) -> OrbitSource:
    """`start` and `stop` bound what will be asked of an Orekit source."""
    if not isinstance(source, java.PVCoordinatesProvider):
        raise TypeError(
            "expected an Orekit propagator or the result of read_orbit or nominal_orbit, "
            f"not {type(source).__name__}"
        )
    if isinstance(source, java.BoundedPropagator):
        whole = from_absolute_date(source.getMinDate()), from_absolute_date(source.getMaxDate())
        return _Propagated(source, _Propagated(source, whole).chosen_span(start, stop, DAY))
    if start is None:
        dated = source.getInitialState() if isinstance(source, java.Propagator) else source
        if not hasattr(dated, "getDate"):
            raise ValueError("the propagator has no initial state")
        start = dated.getDate()
    first = instant(start)
    last = first + DAY if stop is None else instant(stop)
    return _Propagated(source, ordered_span(first, last))
