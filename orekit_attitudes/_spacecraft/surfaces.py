"""Plates as Orekit's `RadiationSensitive` and `DragSensitive`. Orekit does the arithmetic."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from .._attitudes.model import AttitudeModel
from .._core.algebra import Vector
from .._core.beta import ArrayRule, SunTracking, tilted
from .._jvm import java
from .._jvm.bridge import named
from .._jvm.pole_and_sun import beta_of
from .._providers.resolving import model_of
from . import arc_surfaces
from .chosen import ChosenInPython, StateWatch
from .plates import Plate
from .sun_tracking import TrackingSurfaces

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
    arrays = "moving" if isinstance(model, ChosenInPython) else "moving by date"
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
    watch, tilts = StateWatch(name, mass, attitude), attitude.tilts() if attitude else ()
    if tracking:
        parts = ([plate for plate in plates if plate.on_array == side] for side in (False, True))
        body, array = (model(part, tracking.canted) for part in parts)
        by_state = partial(TrackingSurfaces, body, array, tracking, watch)
        by_date = partial(arc_surfaces.tracking, body=body, array=array, rule=tracking)
        return attitude.moving_plates(by_state, by_date) if attitude else by_state()
    if len(tilts) == 1:
        return box(*tilts)
    if attitude and tilts:
        return attitude.moving_plates(
            lambda: _MovingArrays({tilt: box(tilt) for tilt in tilts}, attitude.tilt_at, watch),
            lambda table: arc_surfaces.stepping(
                table, [(p.first, p.tilt) for p in table.pieces], box
            ),
        )
    if attitude is None or rule is None:
        raise ValueError(
            "this spacecraft's solar arrays move, so the provider must know their angle; give the "
            "propagator's attitude, such as a SwotAttitude with arrays_deg=... to hold them still"
        )
    return attitude.moving_plates(
        lambda: _MovingArrays(
            {t: box(t) for t in rule.tilts}, lambda s: rule.tilt(beta_of(s)), watch
        ),
        lambda table: arc_surfaces.stepping(table, arc_surfaces.tilts_by_rule(table, rule), box),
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
