"""The laws as implementations of `org.orekit.attitudes.AttitudeProvider`."""

from __future__ import annotations  # so that help shows the short names of types

import os
from functools import cached_property
from typing import Any

from .._core.aliases import FrameLike, PhaseName
from .._core.pointing import PointingLaw
from .._missions.flight_plan import ArraysLike, DirectionLike
from .provider import Provider
from .resolving import MissionLike, Resolved, model_of


class GeodeticPointingAttitude(Provider):
    """An Orekit attitude provider for any mission or law of this package, such as Jason's.

    The spin follows from the state's position, velocity and acceleration. It leaves out the motion
    of the pole, and the spin rate leaves out the jerk normal to the orbit.

    Parameters
    ----------
    law : str, path or PointingLaw
        A name like "jason-3" or "sentinel-3a", a mission table, or your own coefficients.
    orbit : str
        The mission phase whose law is used. With "auto", the date chooses it.
    direction : str, Schedule, dict or path
        "auto" for the mission's rule; "forward", "backward" or, for Jason, "steering"; or dated
        commands, as a `Schedule`, as `{date: direction}` or in a file.
    arrays_deg : float, "auto", Schedule or dict, optional
        The size of the solar array angle, 0 to 90 deg, or dated commands. Left out, it follows a
        `Schedule` given as `direction`, or else the rule.
    equator : str or Orekit Frame, optional
        The frame from whose equator the argument of latitude runs, like "EME2000". By default the
        true equator of date.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.GeodeticPointingAttitude("jason-3", direction="steering")
    <GeodeticPointingAttitude: jason-3, direction=steering>
    """

    def __init__(
        self,
        law: MissionLike,
        *,
        orbit: PhaseName = "auto",
        direction: DirectionLike = "auto",
        arrays_deg: ArraysLike = None,
        equator: FrameLike | None = None,
    ) -> None:
        model = model_of(law, orbit, direction, arrays_deg, equator)
        if model.measured:
            raise ValueError("a GapFilledAttitude is not a law; use it as it is")
        if model.law is None:
            raise ValueError(f"{model.name} is not a law of ours; use it as it is")
        self._set_up(model.law)  # of an arc, the law that it was made from

    @cached_property
    def law(self) -> PointingLaw:
        """The amplitudes and biases, as a `PointingLaw` from which you can start your own.

        Where they change with the mission's orbit, as SWOT's do, they are those of the latest
        orbit, unless you chose another with `orbit`. Jason's yaw steering is not part of them.
        """
        return self._model.phases[-1].law.a


class Sentinel6Attitude(GeodeticPointingAttitude):
    """The CNES attitude law of Sentinel-6, as an Orekit attitude provider.

    Parameters
    ----------
    direction : str, Schedule, dict or path
        "auto" or "forward", "backward", or dated commands: a `Schedule`, `{date: direction}` or a
        file.
    equator : str or Orekit Frame, optional
        The frame from whose equator the argument of latitude runs, like "EME2000". By default the
        true equator of date.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> propagator = oa.nominal_orbit("sentinel-6").propagator()
    >>> propagator.setAttitudeProvider(oa.Sentinel6Attitude())
    >>> state = propagator.propagate(propagator.getInitialState().getDate().shiftedBy(600.0))
    >>> round(state.getAttitude().getSpin().getY(), 4)
    -0.0009
    """

    def __init__(
        self, *, direction: DirectionLike = "auto", equator: FrameLike | None = None
    ) -> None:
        super().__init__("sentinel-6", direction=direction, equator=equator)


class SwotAttitude(GeodeticPointingAttitude):
    """The CNES attitude law of SWOT, as an Orekit attitude provider.

    Left alone, it flies forward for beta >= 0, else backward, and sets its arrays by the size of
    beta.

    Parameters
    ----------
    orbit : {"auto", "fast-repeat", "science"}
        The mission phase whose amplitudes are used. With "auto", the date chooses it.
    direction : str, Schedule, dict or path
        "auto", "forward", "backward", or dated commands: a `Schedule`, `{date: direction}` or a
        file.
    arrays_deg : float, "auto", Schedule or dict, optional
        The size of the solar array angle, 0 to 90 deg, or dated commands. Left out, it follows a
        `Schedule` given as `direction`, or else the rule.
    equator : str or Orekit Frame, optional
        The frame from whose equator the argument of latitude runs, like "EME2000". By default the
        true equator of date.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.SwotAttitude("science", "backward", arrays_deg=12)
    <SwotAttitude: swot, orbit=science, direction=backward, arrays_deg=12>
    """

    def __init__(
        self,
        orbit: PhaseName = "auto",
        direction: DirectionLike = "auto",
        *,
        arrays_deg: ArraysLike = None,
        equator: FrameLike | None = None,
    ) -> None:
        super().__init__(
            "swot", orbit=orbit, direction=direction, arrays_deg=arrays_deg, equator=equator
        )


def resolved(mission: MissionLike) -> Resolved:
    named = isinstance(mission, str | os.PathLike | PointingLaw)
    return Resolved(GeodeticPointingAttitude(mission) if named else mission)


def as_provider(mission: MissionLike) -> Any:
    return resolved(mission).provider
