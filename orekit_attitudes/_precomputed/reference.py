"""Watching, in Java, for states that are far from the reference orbit: DSST asks about such."""

from typing import Any

from .._attitudes.averaging import AveragingWatch
from .._attitudes.geometry import States
from .._jvm import handles, java
from .._jvm.bridge import jpype
from .._jvm.timescales import to_absolute_date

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
