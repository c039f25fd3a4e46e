"""The pieces of an arc as one provider that runs in Java.

Orekit's aggregate provider joins them. Its own detectors would make an ephemeris throw and a TLE
propagator refit itself, and none of Orekit's bounded providers takes others; so a proxy stands in
front, and passes on every call but that for detectors.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from .._attitudes.averaging import AveragingWatch, dsst_refusal
from .._attitudes.geometry import States
from .._attitudes.table import Nodes, Piece, Validity
from .._jvm import handles, java
from .._jvm.bridge import implements, jpype, named, override
from .._jvm.callers import who_wants_detectors
from .._jvm.frames import as_frame
from .._jvm.timescales import SECOND, to_absolute_date
from .._providers.provider import date_detector

WHAT = "a precomputed attitude"
_FAR = 2.0e6  # m; the reference positions themselves may be two minutes old


class Reference:
    """The orbit under the attitude that messages call `what`."""

    def __init__(self, orbit: States, what: str) -> None:
        places = (java.Vector3D(*each) for each in orbit.position.T.tolist())
        self._places = handles.ByDate(
            zip(map(to_absolute_date, orbit.tai.tolist()), places, strict=True)
        )
        self._alarm = handles.callback(AveragingWatch(what).check)

    def check(self, coordinates: Any) -> Any:
        """The handle that takes dated PV of this class, and calls Python only if they are far."""
        make, double = java.MethodHandles, jpype.JDouble
        in_field = coordinates is not java.TimeStampedPVCoordinates
        position = [handles.method(coordinates, "getPosition")]
        position += [handles.method(java.FieldVector3D, "toVector3D")] if in_field else []
        date = handles.method(coordinates, "getDate")
        place = self._places.handle(date.type().returnType())
        near = handles.method(java.Precision, "equals", double, double, double)
        near = handles.chain(
            handles.method(java.Vector3D, "distance", java.Vector3D, java.Vector3D),
            make.insertArguments(near, 1, double(0.0), double(_FAR)),
        )
        test = handles.fed(near, handles.chain(date, place), handles.chain(*position))
        alarm = handles.taking(self._alarm, coordinates.class_)
        return make.guardWithTest(test, make.empty(alarm.type()), alarm)


def by_date(pieces: Sequence[Piece], validity: Validity) -> Any:
    """A plain bounded provider, with no detectors."""
    first, last = validity.served
    stops, beyond = [*(piece.first for piece in pieces[1:]), last + 1], _Beyond(validity)
    parts = [_bounded(beyond, first - SECOND, first)]
    for piece, stop in zip(pieces, stops, strict=True):
        provider = _interpolated(piece.nodes, stop) if piece.uneven else _shifted(piece, stop)
        parts.append(_bounded(provider, piece.first, stop))
    parts.append(_bounded(beyond, last + 1, last + SECOND))
    return _bounded(
        java.AggregateBoundedAttitudeProvider(handles.list_of(parts)), *validity.declared
    )


def provider_of(plain: Any, jumps: Sequence[int], reference: Reference, text: str) -> Any:
    """The result of `by_date`, with detectors at the jumps, and refusing DSST."""
    make, dates = java.MethodHandles, list(map(to_absolute_date, jumps))
    detectors = java.Function @ partial(_detectors, dates)
    detectors = handles.method(java.Function, "apply", java.Object).bindTo(detectors)

    def special(method: Any, handle: Any) -> Any:
        name, types = str(method.getName()), list(method.getParameterTypes())
        if name == "getEventDetectors" and not types:
            return make.insertArguments(detectors, 0, [None])
        if name == "getFieldEventDetectors" and len(types) == 1:
            return detectors
        if name.startswith("getAttitude") and len(types) == 3:
            return make.foldArguments(handle.bindTo(plain), _watch_for_dsst(reference, types[0]))
        return None

    return named(handles.proxy([java.BoundedAttitudeProvider], plain, special, text), f"<{text}>")


def _detectors(dates: list[Any], field: Any) -> Any:
    if (asker := who_wants_detectors()) == "DSST":
        raise dsst_refusal(WHAT)
    wanted = dates and asker != "analytical"
    return handles.list_of([date_detector(dates, field)] if wanted else []).stream()


def _watch_for_dsst(reference: Reference, source_type: Any) -> Any:
    """Inside a sequence no one asks for detectors, but DSST's orbits are always equinoctial."""
    make, in_field = java.MethodHandles, source_type != java.PVCoordinatesProvider.class_
    orbit = java.FieldEquinoctialOrbit if in_field else java.EquinoctialOrbit
    kind = java.TimeStampedFieldPVCoordinates if in_field else java.TimeStampedPVCoordinates
    check = handles.chain(handles.method(orbit, "getPVCoordinates"), reference.check(kind))
    test = handles.method(java.Class, "isInstance", java.Object).bindTo(orbit.class_)
    test, check = (handles.taking(each, source_type) for each in (test, check))
    return make.guardWithTest(test, check, make.empty(check.type()))


def _bounded(provider: Any, first: int, last: int) -> Any:
    interval = java.TimeInterval.of(to_absolute_date(first), to_absolute_date(last))
    return java.BoundedAttitudeProvider.of(provider, interval)


def _interpolated(nodes: Nodes, stop: int) -> Any:
    """For uneven nodes, as of measured attitude, whose noise no short series follows."""
    table = [
        java.TimeStampedAngularCoordinates(to_absolute_date(tai), *_angular(nodes, i))
        for i, tai in enumerate(nodes.tai.tolist())
    ]
    table.append(table[-1].shiftedBy((stop - nodes.tai[-1]) / SECOND + 1.0))
    use = java.AngularDerivativesFilter.USE_RR
    return java.TabulatedProvider(as_frame("GCRF"), java.ArrayList(table), 2, use)


def _shifted(piece: Piece, stop: int) -> Any:
    """For even nodes. Orekit asks a frame in doubles even for a Field, so a matrix is cheap."""
    nodes, gcrf = _Transforms(piece.nodes), as_frame("GCRF")
    filters = java.CartesianDerivativesFilter.USE_P, java.AngularDerivativesFilter.USE_RRA
    room = (stop - piece.first) / SECOND + 100.0 * nodes.step  # one slot, never trimmed
    cached = java.ShiftingTransformProvider(nodes, *filters, 2, nodes.step, 1, room, room)
    # The first date anchors Orekit's grid on our nodes, and the second fills its cache.
    for tai in (piece.nodes.tai[0], piece.first, stop):
        cached.getTransform(to_absolute_date(tai))
    return java.FrameAlignedProvider(java.Frame(gcrf, cached, "precomputed body frame"))


def _angular(nodes: Nodes, row: int) -> tuple[Any, Any, Any]:
    return (
        java.Rotation(*nodes.quaternion[row].tolist(), False),
        java.Vector3D(*nodes.spin[row].tolist()),
        java.Vector3D(*nodes.spin_rate[row].tolist()),
    )


@implements("org.orekit.frames.TransformProvider")
class _Transforms:
    """Called while the caches fill, and afterwards only for a date that carries derivatives."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes, self._first = nodes, to_absolute_date(nodes.tai[0])
        self._seconds = (nodes.tai - nodes.tai[0]) / SECOND
        self.step = float(self._seconds[-1]) / (len(nodes.tai) - 1) if len(nodes.tai) > 1 else 1.0

    @override
    def getTransform(self, date: Any) -> Any:
        if type(date) is not java.AbsoluteDate:
            return java.FieldTransform(date.getField(), self.getTransform(date.toAbsoluteDate()))
        seconds = date.durationFrom(self._first)
        row = min(max(round(seconds / self.step), 0), len(self._seconds) - 1)
        node = java.AngularCoordinates(*_angular(self._nodes, row))
        offset = seconds - float(self._seconds[row])
        return java.Transform(date, node.shiftedBy(offset) if abs(offset) > 1e-8 else node)


@implements("org.orekit.attitudes.AttitudeProvider")
class _Beyond:
    def __init__(self, validity: Validity) -> None:
        self._validity, self._any = validity, java.FrameAlignedProvider(as_frame("GCRF"))

    @override
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        self._validity.refuse(date)
        return self._any.getAttitude(source, date, frame)
