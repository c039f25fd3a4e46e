"""A spacecraft's mass, points and plates, and the Orekit models made from them."""

from __future__ import annotations  # so that help shows the short names of types

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import Floats
from .._core.aliases import BandName, DateLike, PathLike
from .._core.beta import ArrayRule, SunTracking
from .._core.dates import as_date
from .._core.display import html_table
from .._core.errors import warn
from .._core.pointing import Axes
from .._jvm import java
from .._precomputed.arc import AttitudeArc
from .._providers.resolving import provider_in
from . import modifiers, surfaces
from .mass_history import MassHistory, read_history
from .plates import Plate, Triple
from .points import Point, axes_from, triple, with_derived

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.estimation.measurements import EstimationModifier, Range, RangeRate
    from org.orekit.estimation.measurements.gnss import OneWayGNSSPhase, OneWayGNSSRange
    from org.orekit.gnss.antenna import FrequencyPattern
    from org.orekit.utils import ParameterDriver

ProviderLike: TypeAlias = "AttitudeProvider | AttitudeArc | None"
EstimateLike: TypeAlias = "bool | Sequence[ParameterDriver]"


@dataclass(frozen=True, repr=False)
class Spacecraft:
    """A spacecraft's figures, and the Orekit force and measurement models made from them.

    Made by `spacecraft`. It is immutable: each `with_` method returns a changed copy.

    Attributes
    ----------
    name : str
        The name of the mission.
    plates : tuple of Plate
        The plates on which radiation pressure and drag act.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> list(oa.spacecraft("swot").points)
    ['doris_2ghz', 'doris_400mhz', 'doris_ionosphere_free']
    """

    name: str
    plates: tuple[Plate, ...]
    _mass: float
    _centre: Triple
    _axes: Axes
    _tracking: SunTracking | None = None
    _satellite: str = ""  # in the names of drivers, where `name` would not tell it from another
    _points: Mapping[str, Point] = field(default_factory=dict)
    _sources: Mapping[str, str] = field(default_factory=dict)
    _mass_offset: float = 0.0
    _centre_offset: Triple = (0.0, 0.0, 0.0)
    _arrays: ArrayRule | None = None
    _history: MassHistory | None = None
    # Of the points being estimated. A copy, changed or pickled, starts with none.
    _drivers: dict[str, list[Any]] = field(default_factory=dict, init=False, compare=False)

    @property
    def mass(self) -> float:
        """The mass in kilograms. Orekit takes the mass from the state, so put it there."""
        if self._history and self._history.changes_mass:
            raise ValueError(f"the mass of this {self.name} goes by date; use mass_at(utc)")
        return self._mass + self._mass_offset

    @property
    def centre_of_mass(self) -> Floats:
        """The position (3,) of the centre of mass in the body frame, in metres."""
        if self._history and self._history.moves_centre:
            raise ValueError(
                f"the centre of mass of this {self.name} goes by date; ask craft.at(utc) instead"
            )
        return np.add(self._centre, self._centre_offset)

    @property
    def points(self) -> dict[str, Floats]:
        """The position (3,) of each named point, in metres, in the body frame."""
        return {name: np.array(p.position) for name, p in with_derived(self._points).items()}

    @property
    def sources(self) -> dict[str, str]:
        """Where "mass", "centre_of_mass" and each point come from. A plate carries its own."""
        return {
            **self._sources,
            **{name: p.source for name, p in with_derived(self._points).items()},
        }

    def lever_arm(self, point: str) -> Floats:
        """Give the vector from the centre of mass to a named point.

        Parameters
        ----------
        point : str
            The name of one of the `points`.

        Returns
        -------
        ndarray, shape (3,)
            The vector is in metres along the body axes.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("swot").lever_arm("doris_2ghz").round(3).tolist()
        [-0.001, 0.536, 3.37]
        """
        return self._point(point).position - self.centre_of_mass

    def with_mass(self, mass: float, source: str = "user") -> Self:
        """Change the mass.

        Parameters
        ----------
        mass : float
            The mass, in kilograms.
        source : str
            Where the figure comes from, for `sources`.

        Returns
        -------
        Spacecraft
            A changed copy.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("swot").with_mass(2050).mass
        2050.0
        """
        if not (math.isfinite(mass) and mass > 0.0):
            raise ValueError(f"mass must be a positive number of kilograms, not {mass!r}")
        history = self._history and self._history.without_mass()
        return self._changed("mass", source, _mass=float(mass), _mass_offset=0.0, _history=history)

    def with_centre_of_mass(self, position: ArrayLike, source: str = "user") -> Self:
        """Move the centre of mass, and so change every lever arm.

        Parameters
        ----------
        position : array_like, shape (3,)
            The position in the body frame, in metres.
        source : str
            Where the figure comes from, for `sources`.

        Returns
        -------
        Spacecraft
            A changed copy.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("jason-3").with_centre_of_mass([1.01, 0, 0]).centre_of_mass.tolist()
        [1.01, 0.0, 0.0]
        """
        centre = triple(position, "the centre of mass")
        fixed = {
            "_centre_offset": (0.0,) * 3,
            "_history": self._history and self._history.without_centre(),
        }
        return self._changed("centre_of_mass", source, _centre=centre, **fixed)

    def with_point(
        self,
        name: str,
        position: ArrayLike,
        source: str = "user",
        *,
        boresight: ArrayLike | None = None,
        azimuth_zero: ArrayLike | None = None,
        phase_centre: bool | None = None,
    ) -> Self:
        """Add an antenna or a reflector, or move one. A moved one keeps its axes.

        Parameters
        ----------
        name : str
            The name of the point, such as "lrr" or "gnss_2".
        position : array_like, shape (3,)
            The position in the body frame, in metres.
        source : str
            Where the figure comes from, for `sources`.
        boresight, azimuth_zero : array_like, shape (3,), optional
            Its own +z and +x in body axes, which a pattern and wind-up need. Give both or neither.
        phase_centre : bool, optional
            Whether the antenna's offset is in `position` already; a pattern with one then gives a
            warning.

        Returns
        -------
        Spacecraft
            A changed copy.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> axes = {"boresight": [0, 0, 1], "azimuth_zero": [1, 0, 0]}
        >>> oa.spacecraft("swot").with_point("lrr", [0.1, 0.2, 2.5], **axes).sources["lrr"]
        'user'
        """
        reserved = name in ("mass", "centre_of_mass", "mass_history")
        if reserved or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name):
            raise ValueError(f"{name!r} cannot name a point; use a name like 'lrr' or 'gnss_2'")
        point = Point(triple(position, name), source)
        if old := with_derived(self._points).get(name):
            point = old._replace(position=point.position, source=source)
        if boresight is not None or azimuth_zero is not None:
            point = point._replace(axes=axes_from(boresight, azimuth_zero))
        if phase_centre is not None:
            point = point._replace(phase_centre=phase_centre)
        return replace(self, _points={**self._points, name: point})

    def with_plates(self, plates: Iterable[Plate]) -> Self:
        """Replace all plates.

        Parameters
        ----------
        plates : iterable of Plate
            The new surface model.

        Returns
        -------
        Spacecraft
            A changed copy.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> craft = oa.spacecraft("swot")
        >>> len(craft.with_plates(plate for plate in craft.plates if not plate.on_array).plates)
        6
        """
        plates = tuple(plates)
        if not all(isinstance(plate, Plate) for plate in plates):
            raise TypeError("plates must be Plate objects")
        return replace(self, plates=plates)

    def with_mass_history(self, path: PathLike, utc: DateLike | None = None) -> Self:
        """Take the mass and the centre of mass from an IDS mass history.

        Parameters
        ----------
        path : path
            A file such as `swomass.txt`. Its offsets replace any that were applied before.
        utc : str, datetime, datetime64 or AbsoluteDate, optional
            With a date, the result has the fixed values of that date. Without one, its modifiers
            follow the date of each measurement, and `at` and `mass_at` give its values at a date.

        Returns
        -------
        Spacecraft
            A changed copy.

        Examples
        --------
        >>> from pathlib import Path
        >>> import orekit_attitudes as oa
        >>> _ = Path("invented.txt").write_text("27000 0.0 -3.506 0.0 0.0 0.001\\n")
        >>> round(oa.spacecraft("swot").with_mass_history("invented.txt", "2024-01-01").mass)
        2100
        """
        history = read_history(path, os.path.basename(path))
        rows = history.offsets if utc is None else [history.at(utc)]
        if self._mass + (lowest := min(row[0] for row in rows)) <= 0.0:
            raise ValueError(f"{path}: an offset of {lowest} kg leaves {self.name} no mass")
        if (highest := max(row[0] for row in history.offsets)) > 0.5 * self._mass:
            raise ValueError(
                f"{path}: {highest} kg looks like a whole mass, but that column has offsets from "
                f"the initial {self._mass} kg of {self.name}"
            )
        fresh = {"_history": history, "_mass_offset": 0.0, "_centre_offset": (0.0,) * 3}
        following = self._changed("mass_history", history.name, **fresh)
        return following if utc is None else following.at(utc)

    def at(self, utc: DateLike) -> Self:
        """Give the spacecraft with the fixed mass and centre of mass of one date.

        Parameters
        ----------
        utc : str, datetime, datetime64 or AbsoluteDate
            The date. It makes no difference to a spacecraft without a mass history.

        Returns
        -------
        Spacecraft

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> craft = oa.spacecraft("swot").with_mass_history("data/examples/mass.txt")
        >>> craft.at("2024-06-01").lever_arm("doris_2ghz").round(3).tolist()
        [-0.001, 0.536, 3.353]
        """
        if self._history is None:
            return self
        mass, *centre = self._history.at(utc)
        source = f"{self._history.name} at {as_date(utc).astype('datetime64[s]')}"
        fixed = {"_history": None, "_mass_offset": mass, "_centre_offset": tuple(centre)}
        return self._changed("mass_history", source, **fixed)

    def mass_at(self, utc: DateLike) -> float:
        """Give the mass at a date.

        Parameters
        ----------
        utc : str, datetime, datetime64 or AbsoluteDate
            The date. It makes no difference to a spacecraft without a mass history.

        Returns
        -------
        float
            The mass, in kilograms.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> craft = oa.spacecraft("swot").with_mass_history("data/examples/mass.txt")
        >>> round(craft.mass_at("2024-06-01"), 1)
        2077.8
        """
        return self.at(utc).mass

    def surface_model(
        self,
        provider: ProviderLike = None,
        *,
        drag_coefficient: float = 2.2,
        band: BandName = "visible",
    ) -> surfaces.Surfaces:
        """Make the plates into one object for Orekit's radiation pressure and drag forces.

        There is no shadowing and no lift.

        Parameters
        ----------
        provider : one of our providers or AttitudeArc, optional
            The propagator's attitude, which tells SWOT's array angle. An array that follows the Sun
            needs none, but is faster with a precomputed attitude.
        drag_coefficient : float
            The drag coefficient of every plate. The default is customary, and is not a figure of
            the spacecraft.
        band : {"visible", "infrared"}
            Which optical coefficients to take.

        Returns
        -------
        Orekit RadiationSensitive and DragSensitive
            It serves both double and Field propagation.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("swot").surface_model(oa.SwotAttitude())
        <Surfaces of swot: 8 plates, moving, visible, drag 2.2>
        """
        arrays, mass = (self._tracking, self._arrays), self._mass + self._mass_offset
        body = surfaces.Body(self._satellite or self.name, self.plates, *arrays, mass)
        return surfaces.surface_model(body, provider, drag_coefficient, band)

    def range_modifier(
        self,
        point: str,
        *,
        provider: ProviderLike = None,
        estimate: EstimateLike = False,
        pattern: FrequencyPattern | None = None,
    ) -> EstimationModifier[Range]:
        """Move a one-way or two-way `Range` from the centre of mass to a point.

        Parameters
        ----------
        point : str
            The name of one of the `points`.
        provider : attitude provider or AttitudeArc, optional
            The attitude of the spacecraft. By default the modifier takes that of the state.
        estimate : bool, or three Orekit ParameterDriver
            Whether the modifier has three selected parameter drivers, which are the offset from
            `point` along body x, y and z, in metres. All such modifiers of one point of this object
            share them, unless you give your own.
        pattern : Orekit FrequencyPattern, optional
            The antenna's offset and variations in its own axes, as `read_pattern` gives them. The
            point must have axes.

        Returns
        -------
        Orekit EstimationModifier
            Give it to the measurement's `addModifier`.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("s6a").range_modifier("doris_2ghz", estimate=True)
        <Range modifier: doris_2ghz at (0.0977, 0.4066, 0.9599) m, estimated>
        """
        return modifiers.range_modifier(self._antenna(point, provider, estimate, pattern))

    def range_rate_modifier(
        self, point: str, *, provider: ProviderLike = None, estimate: EstimateLike = False
    ) -> EstimationModifier[RangeRate]:
        """Move a one-way or two-way `RangeRate` from the centre of mass to a point.

        The arm turns, and so does the line of sight. This is a lever arm, not a model of the DORIS
        measurement.

        Parameters
        ----------
        point : str
            The name of one of the `points`.
        provider : attitude provider or AttitudeArc, optional
            The attitude of the spacecraft. By default the modifier takes that of the state.
        estimate : bool, or three Orekit ParameterDriver
            Whether the modifier has three selected parameter drivers, which are the offset from
            `point` along body x, y and z, in metres. All such modifiers of one point of this object
            share them, unless you give your own.

        Returns
        -------
        Orekit EstimationModifier
            Give it to the measurement's `addModifier`.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("s6a").range_rate_modifier("doris_2ghz")
        <RangeRate modifier: doris_2ghz at (0.0977, 0.4066, 0.9599) m>
        """
        return modifiers.range_rate_modifier(self._antenna(point, provider, estimate))

    def gnss_range_modifier(
        self,
        point: str,
        *,
        emitter_offset: ArrayLike = (0, 0, 0),
        emitter_attitude: ProviderLike = None,
        provider: ProviderLike = None,
        estimate: EstimateLike = False,
        pattern: FrequencyPattern | None = None,
    ) -> EstimationModifier[OneWayGNSSRange]:
        """Move a `OneWayGNSSRange` from the centre of mass to an antenna.

        Parameters
        ----------
        point : str
            The name of one of the `points`.
        emitter_offset : array_like, shape (3,)
            The GNSS satellite's antenna, in metres along its own body axes.
        emitter_attitude : attitude provider, optional
            The attitude of the GNSS satellite, such as Orekit's `GenericGNSS`.
        provider : attitude provider or AttitudeArc, optional
            The attitude of the spacecraft. By default the modifier takes that of the state.
        estimate : bool, or three Orekit ParameterDriver
            Whether the modifier has three selected parameter drivers, which are the offset from
            `point` along body x, y and z, in metres. All such modifiers of one point of this object
            share them, unless you give your own.
        pattern : Orekit FrequencyPattern, optional
            The antenna's offset and variations in its own axes, as `read_pattern` gives them. The
            point must have axes.

        Returns
        -------
        Orekit EstimationModifier
            Give it to the measurement's `addModifier`.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.spacecraft("s6a").gnss_range_modifier("gnss_1")
        <OneWayGNSSRange modifier: gnss_1 at (0.9474, 0.0074, -1.1176) m>
        """
        antenna = self._antenna(point, provider, estimate, pattern)
        return modifiers.gnss_modifier(
            antenna, *_emitter(emitter_offset, emitter_attitude), False, False
        )

    def gnss_phase_modifier(
        self,
        point: str,
        *,
        emitter_offset: ArrayLike = (0, 0, 0),
        emitter_attitude: ProviderLike = None,
        provider: ProviderLike = None,
        estimate: EstimateLike = False,
        pattern: FrequencyPattern | None = None,
        wind_up: bool = False,
    ) -> EstimationModifier[OneWayGNSSPhase]:
        """Move a `OneWayGNSSPhase` from the centre of mass to an antenna, and add wind-up.

        Parameters
        ----------
        point : str
            The name of one of the `points`.
        emitter_offset : array_like, shape (3,)
            The GNSS satellite's antenna, in metres along its own body axes.
        emitter_attitude : attitude provider, optional
            The attitude of the GNSS satellite, such as Orekit's `GenericGNSS`.
        provider : attitude provider or AttitudeArc, optional
            The attitude of the spacecraft. By default the modifier takes that of the state.
        estimate : bool, or three Orekit ParameterDriver
            Whether the modifier has three selected parameter drivers, which are the offset from
            `point` along body x, y and z, in metres. All such modifiers of one point of this object
            share them, unless you give your own.
        pattern : Orekit FrequencyPattern, optional
            The antenna's offset and variations in its own axes, as `read_pattern` gives them. The
            point must have axes.
        wind_up : bool
            Whether to add the wind-up, in cycles and continuous along a pass. It needs
            `emitter_attitude` and a point with axes. Give all measurements of a pass the same
            modifier.

        Returns
        -------
        Orekit EstimationModifier
            Give it to the measurement's `addModifier`.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> oa.init()
        >>> from org.orekit.attitudes import LofOffset
        >>> from org.orekit.frames import FramesFactory, LOFType
        >>> emitter = LofOffset(FramesFactory.getGCRF(), LOFType.LVLH_CCSDS)
        >>> craft = oa.spacecraft("s6a")
        >>> craft.gnss_phase_modifier("gnss_1", wind_up=True, emitter_attitude=emitter)
        <OneWayGNSSPhase modifier: gnss_1 at (0.9474, 0.0074, -1.1176) m, with wind-up>
        """
        antenna = self._antenna(point, provider, estimate, pattern, wind_up)
        return modifiers.gnss_modifier(
            antenna, *_emitter(emitter_offset, emitter_attitude), True, wind_up
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_drivers": {}}

    def __repr__(self) -> str:
        points = ", ".join(self.points) or "none"
        contents = f"{self._shown_mass()}, {len(self.plates)} plates, points: {points}"
        return f"<Spacecraft {self._satellite or self.name}: {contents}>"

    def _repr_html_(self) -> str:
        rows = [
            (
                "initial " * bool(self._history) + "centre of mass",
                np.add(self._centre, self._centre_offset),
            ),
            *self.points.items(),
        ]
        cells = ([name, *(f"{x:.4f}" for x in position)] for name, position in rows)
        title = f"{self._satellite or self.name}: {self._shown_mass()}, {len(self.plates)} plates"
        return html_table(title, cells, ("body frame", "x (m)", "y (m)", "z (m)"))

    def _shown_mass(self) -> str:
        history = f" at first and then as in {self._history.name}" if self._history else ""
        return f"{self._mass + self._mass_offset:.3f} kg{history}"

    def _point(self, name: str) -> Point:
        points = self._points if name in self._points else with_derived(self._points)
        if name not in points:
            raise ValueError(
                f"{self.name} has no point {name!r}; it has {', '.join(points) or 'none'}. "
                f"Add yours with craft.with_point({name!r}, position), or in a mission table. If "
                'you do not know where it is, put it at craft.centre_of_mass and fit "offset y" '
                'and "offset z"'
            )
        return points[name]

    def _antenna(
        self,
        name: str,
        provider: Any,
        estimate: EstimateLike,
        pattern: Any = None,
        wind_up: bool = False,
    ) -> modifiers.Antenna:
        point, provider = self._point(name), None if provider is None else provider_in(provider)
        if (pattern is not None or wind_up) and point.axes is None:
            raise ValueError(
                f"a pattern or wind-up needs the axes of {name!r}; give them with with_point(..., "
                "boresight=..., azimuth_zero=...), or under those keys in a mission table"
            )
        if pattern is not None and not isinstance(pattern, java.FrequencyPattern):
            raise TypeError(
                f"pattern must be an Orekit FrequencyPattern, not {type(pattern).__name__}"
            )
        if (
            pattern is not None
            and point.phase_centre
            and (offset := pattern.getEccentricities().getNorm())
        ):
            warn(
                f"{name} is a phase centre, so the pattern's offset of {1e3 * offset:.1f} mm "
                "counts twice; take the antenna's reference point, or a pattern with no offset"
            )
        drivers = self._offset_drivers(name, estimate)
        arm = (point.position - np.add(self._centre, self._centre_offset)).tolist()
        return modifiers.Antenna(
            name, arm, self._axes, provider, drivers, point.axes, pattern, self._history
        )

    def _offset_drivers(self, point: str, estimate: EstimateLike) -> Sequence[Any]:
        if isinstance(estimate, Iterable):
            drivers = list(estimate)
            if len(drivers) != 3 or not all(isinstance(d, java.ParameterDriver) for d in drivers):
                raise TypeError("estimate is True, False or three Orekit parameter drivers")
            return drivers
        if estimate and point not in self._drivers:
            self._drivers[point] = modifiers.offset_drivers(
                f"{self._satellite or self.name} {point}"
            )
        return self._drivers[point] if estimate else ()

    def _changed(self, what: str, source: str, **changes: Any) -> Self:
        return replace(self, _sources={**self._sources, what: source}, **changes)


def _emitter(offset: ArrayLike, attitude: ProviderLike) -> tuple[Triple, Any]:
    provider = None if attitude is None else provider_in(attitude, "emitter_attitude")
    return triple(offset, "emitter_offset"), provider
