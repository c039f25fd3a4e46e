"""A spacecraft's mass, points and plates, and the Orekit models made from them."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import Floats, checked_vector
from .._core.aliases import DateLike, PathLike
from .._core.dates import as_date
from .._core.tracking import SunTracking
from .._precomputed.arc import AttitudeArc
from .._steering.steering import provider_in
from . import modifiers, surfaces
from .mass_history import offsets_at
from .plates import Plate, Triple

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.estimation.measurements import EstimationModifier, Range, RangeRate
    from org.orekit.estimation.measurements.gnss import OneWayGNSSPhase, OneWayGNSSRange


@dataclass(frozen=True, repr=False)
class Spacecraft:
    """Made by `spacecraft`. Immutable: each `with_` method returns a changed copy.

    Positions are in metres in the body frame.
    """

    name: str
    plates: tuple[Plate, ...]
    _mass: float
    _centre: Triple
    _nadir: Triple
    _tracking: SunTracking | None = None
    _satellite: str = ""  # in the names of drivers, where `name` would not tell it from another
    _points: Mapping[str, Triple] = field(default_factory=dict)
    _sources: Mapping[str, str] = field(default_factory=dict)
    _mass_offset: float = 0.0
    _centre_offset: Triple = (0.0, 0.0, 0.0)
    # Of the points being estimated. A copy, changed or pickled, starts with none.
    _drivers: dict[str, list[Any]] = field(default_factory=dict, init=False, compare=False)

    @property
    def mass(self) -> float:
        """In kilograms. Orekit takes the mass from the state, so put it there."""
        return self._mass + self._mass_offset

    @property
    def centre_of_mass(self) -> Floats:
        return np.add(self._centre, self._centre_offset)

    @property
    def points(self) -> dict[str, Floats]:
        return {name: np.array(position) for name, position in self._points.items()}

    @property
    def sources(self) -> dict[str, str]:
        """Where "mass", "centre_of_mass" and each point come from. A plate carries its own."""
        return dict(self._sources)

    def lever_arm(self, point: str) -> Floats:
        """(3,): from the centre of mass to a named point, in body axes."""
        if point not in self._points:
            raise ValueError(
                f"{self.name} has no point {point!r}; it has {', '.join(self._points) or 'none'}. "
                "Add yours with with_point(...), or in a mission table"
            )
        return self._points[point] - self.centre_of_mass

    def with_mass(self, mass: float, source: str = "user") -> Self:
        if not (math.isfinite(mass) and mass > 0.0):
            raise ValueError(f"mass must be a positive number of kilograms, not {mass!r}")
        return self._changed("mass", source, _mass=float(mass), _mass_offset=0.0)

    def with_centre_of_mass(self, position: ArrayLike, source: str = "user") -> Self:
        centre = _triple(position, "the centre of mass")
        return self._changed("centre_of_mass", source, _centre=centre, _centre_offset=(0.0,) * 3)

    def with_point(self, name: str, position: ArrayLike, source: str = "user") -> Self:
        """Add a point, or move one."""
        reserved = name in ("mass", "centre_of_mass", "mass_history")
        if reserved or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name):
            raise ValueError(f"{name!r} cannot name a point; use a name like 'lrr' or 'gnss_2'")
        return self._changed(name, source, _points={**self._points, name: _triple(position, name)})

    def with_plates(self, plates: Iterable[Plate]) -> Self:
        """Replace all plates."""
        plates = tuple(plates)
        if not all(isinstance(plate, Plate) for plate in plates):
            raise TypeError("plates must be Plate objects")
        return replace(self, plates=plates)

    def with_mass_history(self, path: PathLike, utc: DateLike) -> Self:
        """The spacecraft at one date of an IDS mass history. Offsets replace any applied before."""
        mass, *centre = offsets_at(path, utc).tolist()
        if self._mass + mass <= 0.0:
            raise ValueError(f"{path}: an offset of {mass} kg leaves {self.name} no mass")
        source = f"{os.path.basename(path)} at {as_date(utc).astype('datetime64[s]')}"
        return self._changed(
            "mass_history", source, _mass_offset=mass, _centre_offset=tuple(centre)
        )

    def surface_model(
        self,
        provider: "AttitudeProvider | AttitudeArc | None" = None,
        *,
        drag_coefficient: float = 2.2,
        band: str = "visible",
    ) -> "surfaces.Surfaces":
        """One object that is both `RadiationSensitive` and `DragSensitive`, double and Field.

        Solar arrays follow `provider`, which must also be the propagator's; for a precomputed arc,
        give the arc. An array that follows the Sun needs neither. The drag coefficient is the
        customary one, not a figure of the spacecraft. `band` is "visible" or "infrared". There is
        no shadowing and no lift.
        """
        return surfaces.surface_model(
            self.name, self.plates, self._tracking, provider, drag_coefficient, band
        )

    def range_modifier(
        self, point: str, *, provider: "AttitudeProvider | None" = None, estimate: bool = False
    ) -> "EstimationModifier[Range]":
        """Moves a one-way or two-way `Range` from the centre of mass to `point`.

        The attitude is that of `provider`, or else that of the state. With `estimate`, the
        modifier has three selected parameter drivers: the offset from `point` along body x, y and
        z, in metres. All such modifiers of one point of this object share them.
        """
        return modifiers.range_modifier(self._antenna(point, provider, estimate))

    def range_rate_modifier(
        self, point: str, *, provider: "AttitudeProvider | None" = None, estimate: bool = False
    ) -> "EstimationModifier[RangeRate]":
        """As `range_modifier`, for a `RangeRate`: the arm turns, and so does the line of sight."""
        return modifiers.range_rate_modifier(self._antenna(point, provider, estimate))

    def gnss_range_modifier(
        self,
        point: str,
        *,
        emitter_offset: ArrayLike = (0, 0, 0),
        emitter_attitude: "AttitudeProvider | None" = None,
        provider: "AttitudeProvider | None" = None,
        estimate: bool = False,
    ) -> "EstimationModifier[OneWayGNSSRange]":
        """As `range_modifier`, for a `OneWayGNSSRange`. The emitter is the GNSS satellite."""
        emitter = _triple(emitter_offset, "emitter_offset"), emitter_attitude
        return modifiers.gnss_modifier(self._antenna(point, provider, estimate), *emitter, False)

    def gnss_phase_modifier(
        self,
        point: str,
        *,
        emitter_offset: ArrayLike = (0, 0, 0),
        emitter_attitude: "AttitudeProvider | None" = None,
        provider: "AttitudeProvider | None" = None,
        estimate: bool = False,
    ) -> "EstimationModifier[OneWayGNSSPhase]":
        """As `gnss_range_modifier`, for a `OneWayGNSSPhase`. Wind-up is not included."""
        emitter = _triple(emitter_offset, "emitter_offset"), emitter_attitude
        return modifiers.gnss_modifier(self._antenna(point, provider, estimate), *emitter, True)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_drivers": {}}

    def __repr__(self) -> str:
        points = ", ".join(self._points) or "none"
        contents = f"{self.mass:.3f} kg, {len(self.plates)} plates, points: {points}"
        return f"<Spacecraft {self.name}: {contents}>"

    def _antenna(self, point: str, provider: Any, estimate: bool) -> modifiers.Antenna:
        arm = self.lever_arm(point).tolist()
        provider = None if provider is None else provider_in(provider)
        if estimate and point not in self._drivers:
            self._drivers[point] = modifiers.offset_drivers(
                f"{self._satellite or self.name} {point}"
            )
        return modifiers.Antenna(
            arm, self._nadir, provider, self._drivers[point] if estimate else ()
        )

    def _changed(self, what: str, source: str, **changes: Any) -> Self:
        return replace(self, _sources={**self._sources, what: source}, **changes)


def _triple(position: ArrayLike, name: str) -> Triple:
    x, y, z = checked_vector(position, name).tolist()
    return x, y, z
