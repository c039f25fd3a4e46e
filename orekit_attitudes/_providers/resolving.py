"""From whatever users give for a mission to its attitude."""

import os
from typing import TYPE_CHECKING, Any, TypeAlias, Union, cast

from .._attitudes.kinds.law import Law
from .._attitudes.kinds.orekit_law import OrekitLaw, as_java
from .._attitudes.kinds.overridden import Overridden
from .._attitudes.kinds.slewing import Slewing
from .._attitudes.model import AttitudeModel
from .._core.aliases import FrameLike, PathLike
from .._core.mission import mission_of_law
from .._core.pointing import PointingLaw
from .._jvm.frames import as_frame
from .._missions.flight_plan import ArraysLike, DirectionLike, commands_of, flight_plan, slews_in
from .._missions.tables import load_mission

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider


class HasModel:
    """The base of our providers and of precomputed attitude."""

    _model: AttitudeModel


class Resolved(HasModel):
    """A provider or an arc, with its attitude found once. It goes wherever they do."""

    def __init__(self, given: Any) -> None:
        self.given, self.provider, self._model = given, provider_in(given), model_of(given)

    def __reduce__(self) -> tuple[Any, ...]:
        return Resolved, (self.given,)

    def __repr__(self) -> str:
        return repr(self.given) if isinstance(self.given, HasModel) else self._model.name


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
    directions, tilts = commands_of(direction, arrays_deg)
    frame = None if equator is None else as_frame(equator)
    law = Law(flight_plan(table, orbit, directions, tilts), frame)
    if slews := slews_in(table, directions):
        return Slewing(
            law, Law(flight_plan(table, orbit, directions, tilts, at_ends=True), frame), slews
        )
    return law


def provider_in(given: Any, name: str = "provider") -> Any:
    """What Orekit takes, and Python can call, of an attitude provider or an arc."""
    if hasattr(given, "getAttitude"):
        return given
    try:
        return given.provider if isinstance(given, HasModel) else as_java(given)  # type: ignore[attr-defined]
    except TypeError:
        kind = type(given).__name__
        raise TypeError(
            f"{name} must be an attitude provider or a precomputed attitude, not {kind}"
        ) from None


def _of_provider(given: Any) -> AttitudeModel:
    if not isinstance(given, HasModel):
        return OrekitLaw(provider_in(given, "a mission is a name, a table or a PointingLaw, or it"))
    model, provider = given._model, cast("AttitudeProvider", given)  # noqa: SLF001
    if _is_overridden(given, "getAttitude"):
        return Overridden(model, provider, _is_overridden(given, "getEventDetectors"))
    return model


def _is_overridden(provider: HasModel, name: str) -> bool:
    ours = next((vars(k)[name] for k in reversed(type(provider).__mro__) if name in vars(k)), None)
    return ours is not None and getattr(getattr(provider, name), "__func__", None) is not ours
