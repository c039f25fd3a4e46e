"""The laws as implementations of `org.orekit.attitudes.AttitudeProvider`."""

import os
from typing import Any

from .._core.aliases import FrameLike
from .._core.pointing import PointingLaw
from .._steering.steering import ArraysLike, DirectionLike, MissionLike, provider_in, steering_of
from .provider import Provider


class GeodeticPointingAttitude(Provider):
    """Geodetic pointing with yaw steering, by a law of the CNES form.

    `law` is a `PointingLaw`, a mission's name, or the path of a mission table. `orbit` picks one
    of the mission's laws; "auto" goes by date. `direction` is "auto" (the mission's rule),
    "forward", "backward", a `Schedule`, its dated values, or its file. `arrays_deg` is "auto", the
    size of the array angle, or dated values; left out, it follows a `Schedule` given as
    `direction`. `equator` is the frame from whose equator theta runs, by default the true one.

    The spin follows from the state's position, velocity and acceleration. It leaves out the motion
    of the pole, and the spin rate leaves out the jerk normal to the orbit.
    """

    def __init__(
        self,
        law: MissionLike,
        *,
        orbit: str = "auto",
        direction: DirectionLike = "auto",
        arrays_deg: ArraysLike = None,
        equator: FrameLike | None = None,
    ) -> None:
        steering = steering_of(law, orbit, direction, arrays_deg, equator)
        if steering.measured:
            raise ValueError("a GapFilledAttitude is not a law; use it as it is")
        if steering.foreign:
            raise ValueError(f"{steering.foreign.name} is not a law of ours; use it as it is")
        self._set_up(steering)


class Sentinel6Attitude(GeodeticPointingAttitude):
    """The CNES law of Sentinel-6, which flies forward. Options as in the base class."""

    def __init__(
        self, *, direction: DirectionLike = "auto", equator: FrameLike | None = None
    ) -> None:
        super().__init__("sentinel-6", direction=direction, equator=equator)


class SwotAttitude(GeodeticPointingAttitude):
    """The CNES law of SWOT, on its "fast-repeat" or "science" orbit. Options as in the base class.

    Left alone, it flies forward for beta >= 0 and sets its arrays by the size of beta.
    """

    def __init__(
        self,
        orbit: str = "auto",
        direction: DirectionLike = "auto",
        *,
        arrays_deg: ArraysLike = None,
        equator: FrameLike | None = None,
    ) -> None:
        super().__init__(
            "swot", orbit=orbit, direction=direction, arrays_deg=arrays_deg, equator=equator
        )


def as_provider(mission: MissionLike) -> Any:
    named = isinstance(mission, str | os.PathLike | PointingLaw)
    return GeodeticPointingAttitude(mission) if named else provider_in(mission)
