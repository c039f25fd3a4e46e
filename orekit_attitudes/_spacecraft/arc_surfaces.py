"""Moving solar arrays on a precomputed attitude: Orekit's models, with no callback."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._attitudes.geometry import geometry_of
from .._attitudes.table import ArcTable, Piece, Validity
from .._core.algebra import conjugate, continuous, product, rotate
from .._core.beta import ArrayRule, SunTracking
from .._jvm import handles, java
from .._jvm.bridge import jpype
from .._jvm.pole_and_sun import pole_and_sun
from .._jvm.timescales import SECOND, to_absolute_date
from .._precomputed.orekit_provider import Reference, by_date
from .._precomputed.refining import shiftable_nodes
from .chosen import ChosenInPython

_SLACK = 30.0  # a force feels 1e-6 rad no more than a lever arm feels 3e-8


def tilts_by_rule(table: ArcTable, rule: ArrayRule) -> list[tuple[int, float]]:
    """The tilts that the rule gives on the reference orbit, each after its first TAI date."""
    from scipy.interpolate import CubicSpline

    tai, beta = table.reference.tai, geometry_of(table.reference, pole_and_sun("GCRF"), False).beta
    seconds = (tai - tai[0]) / SECOND
    spline = CubicSpline(seconds, beta)
    edges = np.unique([0.0, *(t for b in rule.levels for t in spline.solve(b, extrapolate=False))])
    middles = (edges + np.append(edges[1:], seconds[-1])) / 2.0
    dates = tai[0] + (edges * SECOND).astype(np.int64)
    return list(zip(dates.tolist(), rule.tilt_each(spline(middles)).tolist(), strict=True))


def stepping(table: ArcTable, tilts: list[tuple[int, float]], box: Callable[[float], Any]) -> Any:
    """The model for the tilt at a state's date. The first has the drivers."""
    boxes = {tilt: box(tilt) for tilt in dict.fromkeys(tilt for _, tilt in tilts)}
    first, (start, stop) = next(iter(boxes.values())), table.validity.served
    beyond = _Beyond(first, table.validity)
    dated = [(start - 1, beyond), *((tai, boxes[tilt]) for tai, tilt in tilts)]
    models = handles.ByDate((to_absolute_date(t), m) for t, m in (*dated, (stop + 1, beyond)))

    def chosen(state: Any, force: Any) -> Any:
        date_of = handles.method(state, "getDate")
        box_of = handles.chain(date_of, models.handle(date_of.type().returnType()))
        box_of = box_of.asType(box_of.type().changeReturnType(force.type().parameterType(0)))
        return java.MethodHandles.foldArguments(force, box_of)

    return _surfaces(table, first, chosen)


def tracking(table: ArcTable, body: Any, array: Any, rule: SunTracking) -> Any:
    """The body's force plus the array's, which is a second body with its own attitude by date."""
    attitude = by_date([_of_array(piece, rule) for piece in table.pieces], table.validity)
    reference = Reference(table.reference, "the solar array of a precomputed attitude")

    def summed(state: Any, force: Any) -> Any:
        on_array = java.MethodHandles.filterArguments(
            force.bindTo(array), 0, _turned(state, attitude)
        )
        vector = jpype.JClass(force.type().returnType())
        add = handles.method(vector, "add", java.Vector if vector is java.Vector3D else vector)
        total, pv = (
            handles.fed(add, force.bindTo(body), on_array),
            handles.method(state, "getPVCoordinates"),
        )
        watch = handles.chain(pv, reference.check(jpype.JClass(pv.type().returnType())))
        return java.MethodHandles.foldArguments(total, watch)

    return _surfaces(table, body, summed)


def _of_array(piece: Piece, rule: SunTracking) -> Piece:
    tai, body = piece.nodes.tai, piece.nodes.quaternion.T
    sun = np.array(rotate(conjugate(body), pole_and_sun("GCRF").along(tai)[1]))
    quaternion = continuous(np.column_stack(product(body, rule.array_to_body(sun))))
    if len(tai) == 1:
        return piece._replace(nodes=piece.nodes._replace(quaternion=quaternion))
    # Uneven nodes are kept, and Orekit interpolates between them.
    return piece._replace(
        nodes=shiftable_nodes(tai, quaternion, np.inf if piece.uneven else _SLACK)
    )


def _turned(state: Any, provider: Any) -> Any:
    """The handle from a state of this class to the same with the provider's rotation."""
    make, in_field = java.MethodHandles, state is not java.SpacecraftState
    date, frame = handles.method(state, "getDate"), handles.method(state, "getFrame")
    date_class = jpype.JClass(date.type().returnType())
    if in_field:
        kind, source, vector = (
            java.FieldAttitude,
            java.FieldPVCoordinatesProvider,
            java.FieldVector3D,
        )
        field = handles.method(date_class, "getField")
        zero = handles.chain(date, field, handles.method(vector, "getZero", java.Field))
    else:
        kind, source, vector = java.Attitude, java.PVCoordinatesProvider, java.Vector3D
        zero = make.dropArguments(make.constant(vector.class_, vector.ZERO), 0, state.class_)
    ask = handles.method(
        java.AttitudeProvider, "getAttitudeRotation", source, date_class, java.Frame
    )
    rotation = handles.fed(make.insertArguments(ask, 0, provider, None), date, frame)
    parts = date, frame, rotation, zero, zero
    new = handles.constructor(kind, *(each.type().returnType() for each in parts))
    with_attitude = handles.method(state, "withAttitude", kind)
    return handles.fed(with_attitude, make.identity(state.class_), handles.fed(new, *parts))


def _surfaces(table: ArcTable, model: Any, acceleration: Callable[[Any, Any], Any]) -> Any:
    """As `model`, but each force is `acceleration(class of the state, handle of that force)`."""

    def special(method: Any, handle: Any) -> Any:
        if not str(method.getName()).endswith("Acceleration"):
            return None
        return acceleration(jpype.JClass(method.getParameterTypes()[0]), handle)

    text = f"surfaces of {table.name} on a precomputed attitude"
    return handles.proxy([java.RadiationSensitive, java.DragSensitive], model, special, text)


class _Beyond(ChosenInPython):
    def __init__(self, first: Any, validity: Validity) -> None:
        super().__init__(first)
        self._first, self._validity = first, validity

    def _choose(self, state: Any) -> Any:
        self._validity.refuse(state.getDate())
        return self._first
