"""Plates as Orekit's `RadiationSensitive` and `DragSensitive`. Orekit does the arithmetic."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from .._attitudes.model import AttitudeModel
from .._core.algebra import Vector
from .._core.beta import ArrayRule, tilted
from .._core.tracking import SunTracking
from .._jvm import java
from .._jvm.naming import named
from .._jvm.pole_and_sun import beta_of
from .._providers.resolving import model_of
from . import arc_surfaces
from .chosen import ChosenInPython
from .plates import Plate
from .sun_tracking import TrackingSurfaces
from .watching import StateWatch

if TYPE_CHECKING:
    from org.orekit.forces.drag import DragSensitive
    from org.orekit.forces.radiation import RadiationSensitive

    class Surfaces(RadiationSensitive, DragSensitive):
        """For the type checker: what has both interfaces."""


class Body(NamedTuple):
    name: str
    plates: Sequence[Plate]
    tracking: SunTracking | None
    rule: ArrayRule | None  # for an attitude that does not know the array angle
    mass: float


def surface_model(craft: Body, provider: Any, drag_coefficient: float, band: str) -> Any:
    attitude = None if provider is None else model_of(provider)
    model = _model(craft, attitude, drag_coefficient, band)
    arrays = "moving by date" if attitude and attitude.table else "moving"
    arrays = "fixed" if isinstance(model, java.BoxAndSolarArraySpacecraft) else arrays
    contents = f"{len(craft.plates)} plates, {arrays}, {band}, drag {drag_coefficient:g}"
    return named(model, f"<Surfaces of {craft.name}: {contents}>")


def _model(craft: Body, attitude: AttitudeModel | None, drag_coefficient: float, band: str) -> Any:
    name, plates, tracking, rule, mass = craft
    if band not in ("visible", "infrared"):
        raise ValueError(f"band is 'visible' or 'infrared', not {band!r}")
    if not (math.isfinite(drag_coefficient) and drag_coefficient >= 0.0):
        raise ValueError(f"drag_coefficient must be zero or more, not {drag_coefficient!r}")
    if not plates:
        raise ValueError(f"{name} has no plates; give your own with with_plates(...)")
    if any(getattr(plate, band) is None for plate in plates):
        raise ValueError(f"the spacecraft lacks plates with {band} coefficients")

    def model(some: Iterable[Plate], turn: Callable[[Vector], Vector]) -> Any:
        panels = [_panel(plate, turn, drag_coefficient, band) for plate in some]
        return java.BoxAndSolarArraySpacecraft(java.ArrayList(panels))

    def box(tilt: float) -> Any:
        return model(plates, partial(tilted, tilt=tilt))

    if not any(plate.on_array for plate in plates):
        return box(0.0)
    table, watch = attitude.table if attitude else None, StateWatch(name, mass, attitude)
    if tracking:
        parts = ([plate for plate in plates if plate.on_array == side] for side in (False, True))
        body, array = (model(part, tracking.canted) for part in parts)
        if table:
            return arc_surfaces.tracking(table, body, array, tracking)
        return TrackingSurfaces(body, array, tracking, watch)
    if attitude and len(attitude.tilts) == 1:
        return box(*attitude.tilts)
    if attitude and attitude.tilts:
        if table:
            return arc_surfaces.stepping(table, [(p.first, p.tilt) for p in table.pieces], box)
        return _MovingArrays({tilt: box(tilt) for tilt in attitude.tilts}, attitude.tilt_at, watch)
    if attitude is None or rule is None:
        raise ValueError(
            "this spacecraft's solar arrays move, so the provider must know their angle; give the "
            "propagator's attitude, such as a SwotAttitude with arrays_deg=... to hold them still"
        )
    if table:
        return arc_surfaces.stepping(table, arc_surfaces.tilts_by_rule(table, rule), box)
    return _MovingArrays(
        {t: box(t) for t in rule.tilts}, lambda state: rule.tilt(beta_of(state)), watch
    )


def _panel(
    plate: Plate, turn: Callable[[Vector], Vector], drag_coefficient: float, band: str
) -> Any:
    normal = java.Vector3D(*map(float, turn(plate.normal) if plate.on_array else plate.normal))
    specular, _, absorbed = getattr(plate, band)  # Orekit takes the rest as diffuse
    two_sided, lift = False, 0.0
    return java.FixedPanel(
        normal, plate.area, two_sided, drag_coefficient, lift, absorbed, specular
    )


class _MovingArrays(ChosenInPython):
    """One Orekit model for each array angle."""

    def __init__(
        self, boxes: dict[float, Any], tilt_at: Callable[[Any], float], watch: StateWatch
    ) -> None:
        super().__init__(next(iter(boxes.values())), watch)
        self._boxes, self._tilt_at = boxes, tilt_at

    def _choose(self, state: Any) -> Any:
        return self._boxes[self._tilt_at(state)]
