"""The pieces of an arc as one provider made of Orekit's classes.

Orekit's aggregate provider always adds detectors at its own joins, which make an ephemeris throw
and a TLE propagator refit itself. So the pieces are joined in an inner aggregate, whose detectors
stay hidden. The outer one adds a guard at each end, and the first tells integrators of the jumps.
"""

from collections.abc import Sequence
from typing import Any

from .._jvm import callers, java
from .._jvm.bridge import implements, override
from .._jvm.frames import as_frame
from .._jvm.timescales import SECOND, from_absolute_date, label, to_absolute_date
from .pieces import Piece

_LEAD = 60 * SECOND


def provider_of(
    pieces: Sequence[Piece], last: int, reach: tuple[int, int], jumps: Sequence[int], advice: str
) -> Any:
    """The pieces run to `last`, and `reach` is the shorter span that the provider declares."""
    stops = [*(piece.first for piece in pieces[1:]), last]
    inner = java.AggregateBoundedAttitudeProvider(list(map(_bounded, pieces, stops)))
    before, after = _Guard(pieces[0].first - _LEAD, advice, jumps), _Guard(last, advice, None)
    provider = java.AggregateBoundedAttitudeProvider([before, inner, after])
    # The aggregate has read where each guard begins; from now on it asks them for its own bounds.
    before.date, after.date = map(to_absolute_date, reach)
    return provider


def _bounded(piece: Piece, stop: int) -> Any:
    provider = _interpolated(piece, stop) if piece.measured else _shifted(piece, stop)
    interval = java.TimeInterval.of(to_absolute_date(piece.first), to_absolute_date(stop))
    return java.BoundedAttitudeProvider.of(provider, interval)


def _interpolated(piece: Piece, stop: int) -> Any:
    """For measured attitude, whose nodes are uneven and whose noise no short series follows."""
    table = [
        java.TimeStampedAngularCoordinates(to_absolute_date(tai), *_angular(piece, i))
        for i, tai in enumerate(piece.tai.tolist())
    ]
    table.append(table[-1].shiftedBy((stop - piece.tai[-1]) / SECOND + 1.0))
    use = java.AngularDerivativesFilter.USE_RR
    return java.TabulatedProvider(as_frame("GCRF"), java.ArrayList(table), 2, use)


def _shifted(piece: Piece, stop: int) -> Any:
    """For a law. Orekit asks a frame in doubles even for a Field, which makes the matrix cheap."""
    nodes, gcrf = _Nodes(piece), as_frame("GCRF")
    filters = java.CartesianDerivativesFilter.USE_P, java.AngularDerivativesFilter.USE_RRA
    room = (stop - piece.first) / SECOND + 100.0 * nodes.step  # one slot, never trimmed
    cached = java.ShiftingTransformProvider(nodes, *filters, 2, nodes.step, 1, room, room)
    # The first date anchors Orekit's grid on our nodes, and the second fills its cache.
    for tai in (piece.tai[0], piece.first, stop):
        cached.getTransform(to_absolute_date(tai))
    return java.FrameAlignedProvider(java.Frame(gcrf, cached, "precomputed body frame"))


def _angular(piece: Piece, row: int) -> tuple[Any, Any, Any]:
    return (
        java.Rotation(*piece.quaternion[row].tolist(), False),
        java.Vector3D(*piece.spin[row].tolist()),
        java.Vector3D(*piece.spin_rate[row].tolist()),
    )


@implements("org.orekit.frames.TransformProvider")
class _Nodes:
    """Called while the caches fill, and afterwards only for a date that carries derivatives."""

    def __init__(self, piece: Piece) -> None:
        self._piece, self._first = piece, to_absolute_date(piece.tai[0])
        self._seconds = (piece.tai - piece.tai[0]) / SECOND
        self.step = float(self._seconds[-1]) / (len(piece.tai) - 1) if len(piece.tai) > 1 else 1.0

    @override
    def getTransform(self, date: Any) -> Any:
        if type(date) is not java.AbsoluteDate:
            return java.FieldTransform(date.getField(), self.getTransform(date.toAbsoluteDate()))
        seconds = date.durationFrom(self._first)
        row = min(max(round(seconds / self.step), 0), len(self._seconds) - 1)
        node = java.AngularCoordinates(*_angular(self._piece, row))
        offset = seconds - float(self._seconds[row])
        return java.Transform(date, node.shiftedBy(offset) if abs(offset) > 1e-8 else node)


@implements("org.orekit.attitudes.BoundedAttitudeProvider")
class _Guard:
    """Stands beyond one end of the arc."""

    def __init__(self, tai: int, advice: str, jumps: Sequence[int] | None) -> None:
        self.date, self._advice, self._speaks = to_absolute_date(tai), advice, jumps is not None
        # Orekit's providers give a date detector for the time spans of their parameters.
        self._drivers = (
            [java.ParameterDriver("attitude jumps", 0.0, 1.0, 0.0, 0.0)] if jumps else []
        )
        for jump in jumps or ():
            self._drivers[0].addSpanAtDate(to_absolute_date(jump))

    @override
    def getMinDate(self) -> Any:
        return self.date

    @override
    def getMaxDate(self) -> Any:
        return self.date

    @override
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        real = date if type(date) is java.AbsoluteDate else date.toAbsoluteDate()
        raise ValueError(f"{label(from_absolute_date(real))} is outside {self._advice}")

    @override
    def getParametersDrivers(self) -> Any:
        wanted = self._speaks and callers.detectors_are_wanted()
        if wanted and callers.dsst_asks():
            raise callers.dsst_refusal("a precomputed arc")
        wanted = wanted and bool(self._drivers) and not callers.analytical_propagator_asks()
        return java.ArrayList(self._drivers if wanted else [])
