"""Attitude, spacecraft, forces and integrator, held together."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable
from numbers import Integral, Real
from typing import TYPE_CHECKING, Literal, TypeAlias, Union

from .._attitudes.table import MAX_DAYS
from .._core import earth
from .._core.aliases import DateLike, PathLike, StepLike
from .._core.display import html_table
from .._decoding.text import read_text
from .._jvm import java
from .._jvm.lifetime.startup import init
from .._jvm.timescales import DAY, check_length, from_absolute_date, instant, ordered_span
from .._orbits.source import Epochs
from .._orbits.trajectory import Trajectory, TrajectoryLike, span_on
from .._providers.resolving import MissionLike, model_of
from .._spacecraft.craft import Spacecraft
from .._spacecraft.craft_table import spacecraft
from ._accelerations import Accelerations, accelerations_along
from ._burns import Burn, Burns
from ._dynamics import Dynamics, Setup
from ._empirical import Empirical
from ._extra_forces import ExtraForces
from ._gravity import J2, Gravity
from ._surfaces import SURFACES
from ._term import Resolved

if TYPE_CHECKING:
    from org.orekit.forces import ForceModel
    from org.orekit.orbits import Orbit
    from org.orekit.propagation import SpacecraftState
    from org.orekit.propagation.conversion import NumericalPropagatorBuilder

StartLike: TypeAlias = Union[TrajectoryLike, "Orbit", "SpacecraftState"]

_MAX_STEP = {"simple": 20.0, "precise": 60.0}  # s; with longer steps, eclipses leave more noise


class Model:
    """The attitude, the spacecraft, the forces and the integrator of an orbit determination.

    They are held together so that none can be forgotten. A model never changes: a fit gives a new
    one. It propagates in GCRF, with Dormand and Prince's integrator of order 8.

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
        ocean tides, relativity, radiation pressure with the Moon's shadow, Earth radiation and
        NRLMSISE-00 drag; it needs orekit-data.
    degree : int
        The degree and order of the precise gravity field.
    surfaces : iterable of {"radiation", "drag", "earth"}, optional
        The forces that act on the spacecraft's plates, if not those named above. "radiation" is
        sunlight, and "earth" is the Earth's albedo and infrared.
    burns : iterable of Burn
        Manoeuvres, as from `read_burns`. Those outside a propagation's span do nothing.
    gravity : str or path, optional
        A gravity field in ICGEM's format for the precise forces, in place of that in orekit-data.
    mean_pole : {"secular", "iers2010"}
        The mean pole from which the pole tides count. Fields made since 2018 assume the secular
        one.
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

    def __init__(
        self,
        mission: PathLike,
        attitude: MissionLike | None = None,
        craft: Spacecraft | None = None,
        forces: Literal["simple", "precise"] = "simple",
        degree: int = 70,
        *,
        surfaces: Iterable[Literal["radiation", "drag", "earth"]] | None = None,
        burns: Iterable[Burn] = (),
        gravity: PathLike | None = None,
        mean_pole: Literal["secular", "iers2010"] = "secular",
        extra_forces: Iterable[ForceModel] = (),
        max_step: float | None = None,
    ) -> None:
        init()
        field = _gravity(forces, degree, gravity, mean_pole)
        if max_step is not None and not (isinstance(max_step, Real) and 0.01 <= max_step <= 1e5):
            raise ValueError(f"max_step must be from 0.01 to 1e5 seconds, not {max_step!r}")
        if not isinstance(craft, Spacecraft | None):
            raise TypeError(f"craft must be a Spacecraft, not {type(craft).__name__}")
        law, craft = model_of(mission), craft or spacecraft(mission)
        extra = ExtraForces.of(extra_forces)
        names = _surface_names(surfaces, forces == "precise", extra)
        if names and not craft.plates:
            raise ValueError(f"{craft.name} has no plates; give it some, or give surfaces=()")
        elements = table.phases[-1].elements if (table := law.mission()) else None
        altitude = elements.semi_major_axis - earth.RADIUS if elements else 0.0
        terms = (
            field,
            *(SURFACES[name](forces == "precise", altitude) for name in names),
            Empirical(),
            Burns.of(burns, table),
            extra,
        )
        flown = Resolved(mission if attitude is None else attitude)
        step = max_step or _MAX_STEP[forces]
        self._dynamics = Dynamics(law.name(), table, flown, craft, terms, field.mu, float(step))

    @property
    def attitude(self) -> MissionLike:
        """The attitude provider, or the precomputed attitude that you gave."""
        return self._dynamics.attitude.given

    @property
    def craft(self) -> Spacecraft:
        """The spacecraft."""
        return self._dynamics.craft

    @property
    def burns(self) -> list[Burn]:
        """The burns in time order. In a fitted model, they have the delta-v that was estimated."""
        return [b for term in self._dynamics.terms if isinstance(term, Burns) for b in term.burns]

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
            Its forces, but for your own, are new ones with parameter drivers of their own.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> pod.Model("swot").builder(oa.nominal_orbit("swot")).getMass()
        2103.506
        """
        state = self._dynamics.initial_state(orbit)
        self._dynamics.check(*[from_absolute_date(state.getDate())] * 2)
        return Setup(self._dynamics, state, None).builder()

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
            It is plain data, with a record every 20 s or less, and at both ends of each burn.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> pod.Model("swot").propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
        <Trajectory: propagated orbit of swot, 2024-01-01T00:00:00 to 2024-01-01T00:30:00 UTC, \
gaps: 0>
        """
        dynamics = self._dynamics
        first = instant(dynamics.initial_state(orbit).getDate() if start is None else start)
        first, last = ordered_span(first, first + DAY if stop is None else instant(stop))
        check_length(first, last, MAX_DAYS, "propagate")
        dynamics.check(first, last)
        return dynamics.propagate(dynamics.initial_state(orbit, first), last)

    def accelerations(
        self,
        orbit: TrajectoryLike,
        start: DateLike | None = None,
        stop: DateLike | None = None,
        step: StepLike = 60.0,
    ) -> Accelerations:
        """Compute each force of this model along an orbit, which is held fixed.

        Parameters
        ----------
        orbit : Trajectory or Orekit propagator
            The orbit. Its own attitude plays no part.
        start, stop : str, datetime, datetime64 or AbsoluteDate, optional
            The span in UTC. By default it is the whole orbit, or one day of an orbit without end.
        step : float or timedelta
            The seconds between epochs. A burn shows only if an epoch falls in it.

        Returns
        -------
        Accelerations

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> forces = pod.Model("swot").accelerations(oa.nominal_orbit("swot"), step=600)
        >>> bool((forces["drag"][:, 1] < 0).all())
        True
        """
        span = span_on(orbit, start, stop, limit=(MAX_DAYS, "accelerations"))
        return accelerations_along(self._dynamics, Epochs.between(*span, step))

    def __repr__(self) -> str:
        lines = (f"  {name:<12}{text}" for name, text in self._contents().items())
        return "\n".join([f"Model of {self._dynamics.name}", *lines])

    def _repr_html_(self) -> str:
        return html_table(f"Model of {self._dynamics.name}", self._contents().items())

    def _contents(self) -> dict[str, str]:
        dynamics = self._dynamics
        return {
            "attitude": repr(dynamics.attitude),
            "spacecraft": repr(dynamics.craft),
            "forces": ", ".join(filter(None, (term.describe() for term in dynamics.terms))),
            "integrator": f"Dormand-Prince 8(5,3), with steps of up to {dynamics.max_step:g} s",
        }


def dynamics_of(model: Model) -> Dynamics:
    if not isinstance(model, Model):
        example = repr(model) if isinstance(model, str) else '"swot"'
        raise TypeError(
            f"model must be a pod.Model, such as pod.Model({example}), not {type(model).__name__}"
        )
    return model._dynamics  # noqa: SLF001


def model_with(dynamics: Dynamics) -> Model:
    model = object.__new__(Model)
    model._dynamics = dynamics
    return model


def _gravity(forces: str, degree: int, file: PathLike | None, mean_pole: str) -> J2 | Gravity:
    if forces not in ("simple", "precise"):
        raise ValueError(
            f"forces is 'simple' or 'precise', not {forces!r}; give your own as extra_forces"
        )
    if not (isinstance(degree, Integral) and degree >= 2):
        raise ValueError(f"degree must be a whole number, 2 or more, not {degree!r}")
    if mean_pole not in ("secular", "iers2010"):
        raise ValueError(f"mean_pole is 'secular' or 'iers2010', not {mean_pole!r}")
    if forces == "precise":
        text = None if file is None else read_text(file, "^end_of_head", "ICGEM gravity field")
        return Gravity(int(degree), text, mean_pole == "secular")
    if file is not None:
        raise ValueError('the simple forces have J2 alone; with gravity=, give forces="precise"')
    return J2()


def _surface_names(given: Iterable[str] | None, precise: bool, extra: ExtraForces) -> list[str]:
    if given is None:
        has_own = any(isinstance(each, java.KnockeRediffusedForceModel) for each in extra.models)
        return ["radiation", "drag", *(["earth"] if precise and not has_own else [])]
    names = [given] if isinstance(given, str) else list(dict.fromkeys(given))
    if unknown := [name for name in names if name not in SURFACES]:
        raise ValueError(
            f"the surface forces are 'radiation', 'drag' and 'earth', not {unknown[0]!r}"
        )
    return names
