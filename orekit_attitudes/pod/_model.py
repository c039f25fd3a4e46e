"""Attitude, spacecraft, forces and integrator, held together."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable, Sequence
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Union

import numpy as np

from .._attitudes.geometry import orbit_at
from .._attitudes.table import MAX_DAYS
from .._core.aliases import DateLike, PathLike
from .._core.display import html_table
from .._core.pointing import CNES_AXES, mount
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.lifetime.startup import init
from .._jvm.timescales import (
    DAY,
    SECOND,
    check_length,
    from_absolute_date,
    instant,
    ordered_span,
    to_absolute_date,
)
from .._orbits.tabulated.joining import JoinedStretches
from .._orbits.tabulated.stretch import Stretch
from .._orbits.trajectory import Trajectory, TrajectoryLike, source_of, source_over
from .._precomputed.nodes import even_nodes
from .._providers.laws import as_provider
from .._providers.resolving import MissionLike, model_of
from .._spacecraft.craft import Spacecraft
from .._spacecraft.craft_table import spacecraft
from ._forces import Precise, Simple, ellipsoid

if TYPE_CHECKING:
    from org.orekit.forces import ForceModel
    from org.orekit.orbits import Orbit
    from org.orekit.propagation import Propagator, SpacecraftState
    from org.orekit.propagation.conversion import NumericalPropagatorBuilder

StartLike: TypeAlias = Union[TrajectoryLike, "Orbit", "SpacecraftState"]

_SURFACES: tuple[Literal["radiation", "drag"], ...] = ("radiation", "drag")
_RECORD_STEP = 20 * SECOND
_TOLERANCE, _ROUGH_TOLERANCE, _ROUGH_STEP = 1e-3, 1e-2, 300.0  # m, m and s


class Model:
    """The attitude, the spacecraft, the forces and the integrator of an orbit determination.

    They are held together so that none can be forgotten. The model propagates in GCRF, with
    Dormand and Prince's integrator of order 8.

    Parameters
    ----------
    mission : str or path
        A name such as "swot", or a mission table. It gives the default attitude and spacecraft.
    attitude : str, path, PointingLaw, attitude provider or AttitudeArc, optional
        By default, the mission's own law.
    craft : Spacecraft, optional
        By default, the mission's own. With a mass history, it gives its mass at the start.
    forces : {"simple", "precise"}
        "simple" has J2, radiation pressure and Harris-Priester drag, which ends at an altitude of
        1000 km; it runs on the built-in data. "precise" has the gravity field, Sun, Moon, solid and
        ocean tides, relativity, radiation pressure and NRLMSISE-00 drag; it needs orekit-data.
    degree : int
        The degree and order of the precise gravity field.
    surfaces : iterable of {"radiation", "drag"}
        The forces that act on the spacecraft's plates.
    extra_forces : iterable of Orekit ForceModel
        Forces of your own. `fit` estimates those of their parameter drivers that you select.
    max_step : float, optional
        The integrator's longest step in seconds. By default it is 20 for the simple forces, and 60
        for the precise ones, where eclipses then leave a millimetre or two of noise.

    Examples
    --------
    >>> from orekit_attitudes import pod
    >>> pod.Model("swot")
    Model of swot
      attitude    <GeodeticPointingAttitude: swot>
      spacecraft  <Spacecraft swot: 2103.506 kg, 8 plates, points: doris_2ghz, doris_400mhz, \
doris_ionosphere_free>
      forces      J2, radiation pressure, Harris-Priester drag
      integrator  Dormand-Prince 8(5,3), with steps of up to 20 s
    """

    _name: str
    _attitude: MissionLike
    _craft: Spacecraft
    _forces: Simple
    _surfaces: tuple[str, ...]
    _extra: list[ForceModel]
    _max_step: float

    def __init__(
        self,
        mission: PathLike,
        attitude: MissionLike | None = None,
        craft: Spacecraft | None = None,
        forces: Literal["simple", "precise"] = "simple",
        degree: int = 70,
        *,
        surfaces: Iterable[Literal["radiation", "drag"]] = _SURFACES,
        extra_forces: Iterable[ForceModel] = (),
        max_step: float | None = None,
    ) -> None:
        init()
        if forces not in ("simple", "precise"):
            raise ValueError(
                f"forces is 'simple' or 'precise', not {forces!r}; give your own as extra_forces"
            )
        if not (isinstance(degree, Integral) and degree >= 2):
            raise ValueError(f"degree must be a whole number, 2 or more, not {degree!r}")
        if max_step is not None and not (isinstance(max_step, Real) and 0.01 <= max_step <= 1e5):
            raise ValueError(f"max_step must be a positive number of seconds, not {max_step!r}")
        if not isinstance(craft, Spacecraft | None):
            raise TypeError(f"craft must be a Spacecraft, not {type(craft).__name__}")
        self._surfaces = (surfaces,) if isinstance(surfaces, str) else tuple(surfaces)
        if unknown := set(self._surfaces) - set(_SURFACES):
            raise ValueError(
                f"the surface forces are 'radiation' and 'drag', not {unknown.pop()!r}"
            )
        self._extra = [_checked_force(force) for force in extra_forces]
        self._name = model_of(mission).name
        chosen = mission if attitude is None else attitude
        self._attitude = chosen if model_of(chosen).table else as_provider(chosen)
        self._craft = craft or spacecraft(mission)
        if self._surfaces and not self._craft.plates:
            raise ValueError(f"{self._craft.name} has no plates; give it some, or give surfaces=()")
        self._forces = Precise(int(degree)) if forces == "precise" else Simple()
        self._max_step = float(max_step or self._forces.max_step)
        forces_of(self, self._attitude)  # so that missing data is reported now

    @property
    def attitude(self) -> MissionLike:
        """The attitude provider, or the precomputed attitude that you gave."""
        return self._attitude

    @property
    def craft(self) -> Spacecraft:
        """The spacecraft."""
        return self._craft

    def builder(self, orbit: StartLike) -> NumericalPropagatorBuilder:
        """Make a plain Orekit propagator builder, with the attitude, the mass and the forces set.

        Parameters
        ----------
        orbit : Orekit Orbit or SpacecraftState, Trajectory or Orekit propagator
            The initial state; of a trajectory or a propagator, that at its start. The builder
            works in Cartesian coordinates in GCRF.

        Returns
        -------
        Orekit NumericalPropagatorBuilder
            Its forces are new ones, with parameter drivers of their own.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> pod.Model("swot").builder(oa.nominal_orbit("swot")).getMass()
        2103.506
        """
        forces = forces_of(self, self._attitude).values()
        return builder_of(self, initial_orbit(self, orbit, None), self._attitude, forces)

    def propagate(
        self, orbit: StartLike, start: DateLike | None = None, stop: DateLike | None = None
    ) -> Trajectory:
        """Propagate an orbit under this model.

        Parameters
        ----------
        orbit : Trajectory, Orekit propagator, or Orekit Orbit or SpacecraftState
            A trajectory or a propagator gives its state at `start`. An `Orbit` or a state is
            propagated from its own date.
        start, stop : str, datetime, datetime64 or AbsoluteDate, optional
            The span in UTC. By default the propagation starts where the orbit does, and lasts one
            day.

        Returns
        -------
        Trajectory
            It is plain data, with a record every 20 s or less.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> pod.Model("swot").propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
        <Trajectory: propagated orbit of swot, 2024-01-01T00:00:00 to 2024-01-01T00:30:00 UTC, \
gaps: 0>
        """
        initial = initial_orbit(self, orbit, None if start is None else instant(start))
        first = from_absolute_date(initial.getDate())
        span = ordered_span(first, first + DAY if stop is None else instant(stop))
        check_length(*span, MAX_DAYS, "propagate")
        return trajectory_of(self, self.builder(initial).buildPropagator(), *span, "propagated")

    def __repr__(self) -> str:
        lines = (f"  {name:<12}{text}" for name, text in self._contents().items())
        return "\n".join([f"Model of {self._name}", *lines])

    def _repr_html_(self) -> str:
        return html_table(f"Model of {self._name}", self._contents().items())

    def _contents(self) -> dict[str, str]:
        names = {"radiation": "radiation pressure", "drag": f"{self._forces.atmosphere_name} drag"}
        forces = [self._forces.gravity_names, *(names[each] for each in self._surfaces)]
        forces += (type(force).__name__.rpartition(".")[2] for force in self._extra)
        ours = type(self._attitude).__module__.startswith("orekit_attitudes")
        return {
            "attitude": repr(self._attitude) if ours else model_of(self._attitude).name,
            "spacecraft": repr(self._craft),
            "forces": ", ".join(forces),
            "integrator": f"Dormand-Prince 8(5,3), with steps of up to {self._max_step:g} s",
        }


def forces_of(
    model: Model, attitude: Any, drag_changes: Sequence[int] = ()
) -> dict[str, ForceModel]:
    """New ones, but for the user's. Those on the plates go by "radiation" and "drag"."""
    forces = {str(i): force for i, force in enumerate([*model._forces.gravity(), *model._extra])}
    plates = partial(model.craft.surface_model, attitude)
    if "radiation" in model._surfaces:
        sun = model._forces.sun()
        forces["radiation"] = java.SolarRadiationPressure(sun, ellipsoid(), plates())
    if "drag" in model._surfaces and drag_changes:
        forces["drag"] = drag = java.TimeSpanDragForce(model._forces.atmosphere(), plates())
        for tai in drag_changes:
            drag.addDragSensitiveValidAfter(plates(), to_absolute_date(tai))
        for i, driver in enumerate(drag.getParametersDrivers(), 1):
            driver.setName(f"drag factor {i:03d}")  # Orekit's own names do not sort in one order
    elif "drag" in model._surfaces:
        forces["drag"] = java.DragForce(model._forces.atmosphere(), plates())
    return forces


def builder_of(
    model: Model, orbit: Orbit, attitude: MissionLike, forces: Iterable[ForceModel]
) -> NumericalPropagatorBuilder:
    integrator = java.DormandPrince853IntegratorBuilder(1e-3, model._max_step, _TOLERANCE)
    return _builder(model, orbit, integrator, as_provider(attitude), forces)


def rough_builder(model: Model, orbit: Orbit) -> NumericalPropagatorBuilder:
    """With the main part of gravity alone, long steps, and the attitude of the orbital frame."""
    integrator = java.DormandPrince853IntegratorBuilder(1e-3, _ROUGH_STEP, _ROUGH_TOLERANCE)
    mission = model_of(model.attitude).mission
    body = java.Rotation(
        *mount(mission.axes if mission else CNES_AXES, True).body_to_pointing, False
    )
    angles = body.getAngles(java.RotationOrder.ZXZ, java.RotationConvention.FRAME_TRANSFORM)
    lof = java.LofOffset(as_frame("GCRF"), java.LOFType.QSW, java.RotationOrder.ZXZ, *angles)
    return _builder(model, orbit, integrator, lof, model._forces.gravity(rough=True))


def initial_orbit(model: Model, given: Any, tai: int | None) -> Orbit:
    """At a TAI date, or at the start of what is given; Cartesian, in GCRF, with the model's mu."""
    gcrf = as_frame("GCRF")
    if not isinstance(given, java.Orbit | java.SpacecraftState):
        source = source_of(given) if tai is None else source_over(given, tai, tai)
        source.check_span(*[tai := source.start if tai is None else tai] * 2)
        if not len(source.covered(np.array([tai]))):
            raise ValueError(f"the start is in a gap of the orbit ({source.description})")
        given = orbit_at(source, to_absolute_date(tai))
    pv = given.getPVCoordinates(gcrf)
    bare = java.PVCoordinates(pv.getPosition(), pv.getVelocity())
    orbit = java.CartesianOrbit(bare, gcrf, pv.getDate(), model._forces.mu)
    if tai is None or tai == from_absolute_date(orbit.getDate()):
        return orbit
    return initial_orbit(model, model.builder(orbit).buildPropagator(), tai)


def trajectory_of(
    model: Model, propagator: Propagator, first: int, last: int, how: str
) -> Trajectory:
    if last - first < SECOND:
        raise ValueError("the span must last a second at least")
    tai = even_nodes(first, last, max(-((first - last) // _RECORD_STEP), 8))
    _, position, velocity, *_ = source_over(propagator, first, last).states(tai)
    description = f"{how} orbit of {model._name}"
    records = Stretch(description, tai, position, velocity, (first, last))
    mass = propagator.getInitialState().getMass()
    return Trajectory(JoinedStretches([records], description), model.attitude, mass)


def _builder(
    model: Model, orbit: Orbit, integrator: Any, provider: Any, forces: Iterable[ForceModel]
) -> NumericalPropagatorBuilder:
    builder = java.NumericalPropagatorBuilder(orbit, integrator, java.PositionAngleType.TRUE, 1.0)
    builder.setAttitudeProvider(provider)
    builder.setMass(model.craft.mass_at(orbit.getDate()))
    for force in forces:
        builder.addForceModel(force)
    return builder


def _checked_force(force: Any) -> ForceModel:
    try:
        return force if isinstance(force, java.ForceModel) else java.ForceModel @ force
    except TypeError:
        kind = type(force).__name__
        raise TypeError(f"extra_forces must be Orekit force models, not {kind}") from None
