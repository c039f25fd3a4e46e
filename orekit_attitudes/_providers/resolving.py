"""From whatever users give for a mission to its attitude."""

import os
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias, Union, cast

from .._attitudes.kinds.flown_law import FlownLaw
from .._attitudes.kinds.outside import OutsideProvider, Substituted, as_java
from .._attitudes.kinds.slewing import Slewing
from .._attitudes.model import AttitudeModel
from .._core.aliases import FrameLike, PathLike
from .._core.mission import mission_of_law
from .._core.pointing import PointingLaw
from .._jvm import java
from .._jvm.bridge import implements
from .._jvm.frames import as_frame
from .._missions.flight_plan import ArraysLike, DirectionLike, commands_of, flight_plan, slews_in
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
    directions, tilts = commands_of(direction, arrays_deg)
    frame = None if equator is None else as_frame(equator)
    law = FlownLaw(flight_plan(table, orbit, directions, tilts), frame)
    if slews := slews_in(table, directions):
        return Slewing(
            law, FlownLaw(flight_plan(table, orbit, directions, tilts, at_ends=True), frame), slews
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


def remember(provider: Any, model_for: Callable[[Any], AttitudeModel]) -> Any:
    """Marks a Java provider as ours. `model_for` must not hold it, or neither is ever freed."""
    _java_providers().put(provider, _Maker(model_for))
    return provider


@cache
def _java_providers() -> Any:
    return java.Collections.synchronizedMap(java.WeakHashMap())


@implements("java.io.Serializable")  # any interface lets Java hold it
class _Maker:
    def __init__(self, model_for: Callable[[Any], AttitudeModel]) -> None:
        self.model_for = model_for


def _of_provider(given: Any) -> AttitudeModel:
    if isinstance(given, java.Object):
        if maker := _java_providers().get(given):
            return maker.model_for(given)
        given = java.Collections.singletonList(given).get(0)  # which undoes a cast of ours
    if not isinstance(given, HasModel):
        provider = provider_in(given, "a mission is a name, a table or a PointingLaw, or it")
        return OutsideProvider(provider, provider)
    model, provider = given._model, cast("AttitudeProvider", given)  # noqa: SLF001
    if not _is_overridden(given, "getAttitude"):
        return model
    events_of = provider if _is_overridden(given, "getEventDetectors") else model.jumps().events_of
    return Substituted(model, OutsideProvider(provider, events_of), "as changed by the subclass")


def _is_overridden(provider: HasModel, name: str) -> bool:
    ours = next((vars(k)[name] for k in reversed(type(provider).__mro__) if name in vars(k)), None)
    return ours is not None and getattr(getattr(provider, name), "__func__", None) is not ours
