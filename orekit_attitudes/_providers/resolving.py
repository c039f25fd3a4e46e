"""From whatever users give for a mission to its attitude."""

import os
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from .._attitudes.law import Law
from .._attitudes.model import AttitudeModel
from .._attitudes.orekit_law import OrekitLaw
from .._core.aliases import FrameLike, PathLike
from .._core.mission import mission_of_law
from .._core.pointing import PointingLaw
from .._jvm.frames import as_frame
from .._missions.flight_plan import ArraysLike, DirectionLike, commands_of, flight_plan
from .._missions.tables import load_mission

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider


class HasModel:
    """The base of our providers and of precomputed attitude."""

    _model: AttitudeModel


MissionLike: TypeAlias = Union[PathLike, PointingLaw, HasModel, "AttitudeProvider"]


def model_of(
    mission: MissionLike,
    orbit: str = "auto",
    direction: DirectionLike = "auto",
    arrays_deg: ArraysLike = None,
    equator: FrameLike | None = None,
) -> AttitudeModel:
    if isinstance(mission, PointingLaw):
        table = mission_of_law(mission)
    elif isinstance(mission, str | os.PathLike):
        table = load_mission(mission)
    elif (orbit, direction, arrays_deg, equator) != ("auto", "auto", None, None):
        raise ValueError("a provider carries its own options; give them when you create it")
    else:
        return _of_provider(mission)
    plan = flight_plan(table, orbit, *commands_of(direction, arrays_deg))
    return Law(plan, None if equator is None else as_frame(equator))


def provider_in(given: Any, name: str = "provider") -> Any:
    """What Orekit takes, of an attitude provider or an arc."""
    if isinstance(given, HasModel) and not hasattr(given, "getAttitude"):
        given = given.provider  # type: ignore[attr-defined]
    if not hasattr(given, "getAttitude"):
        raise TypeError(
            f"{name} must be an attitude provider or an arc, not {type(given).__name__}"
        )
    return given


def _of_provider(provider: Any) -> AttitudeModel:
    if isinstance(provider, HasModel):
        return provider._model  # noqa: SLF001
    if not hasattr(provider, "getAttitude"):
        raise TypeError(
            "a mission is a name, the path of a table, a PointingLaw, an attitude provider or an "
            f"arc, not {type(provider).__name__}"
        )
    return OrekitLaw(provider)
