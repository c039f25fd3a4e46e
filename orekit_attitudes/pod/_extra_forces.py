"""The user's own Orekit forces as a term. They are the one part of a model that is not copied."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from .._core.errors import warn
from .._jvm import java
from .._orbits.trajectory import Trajectory
from ._parameters import SavedDrivers, drivers_of
from ._term import Force, Plan, Run, Term

if TYPE_CHECKING:
    from org.orekit.forces import ForceModel
    from org.orekit.utils import ParameterDriver


@dataclass(frozen=True)
class ExtraForces(Term):
    models: tuple[ForceModel, ...]
    in_fit: bool = False
    found: SavedDrivers | None = None  # as a fit left them

    @classmethod
    def of(cls, forces: Iterable[ForceModel] | ForceModel) -> ExtraForces:
        return cls(tuple(map(_checked, forces if isinstance(forces, Iterable) else [forces])))

    def forces(self, run: Run) -> list[Force]:
        _check_namesakes(self.models)
        forces = []
        for name, model in self._named(run):
            model = _with_own_dates(model) if self.in_fit else model
            forces.append(Force(name, model, differentiated=model, is_users=True))
        return forces

    def describe(self) -> str:
        return ", ".join(map(_name_of, self.models))

    def check(self, first: int, last: int) -> None:
        if self.found and self.found.have_changed():
            warn(
                "the drivers of this fitted model's extra_forces have changed since the fit, as "
                "another fit changes them, so it no longer gives the fitted orbit; give each fit "
                "forces of its own"
            )

    def users_drivers(self) -> list[ParameterDriver]:
        return drivers_of(self.models)

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        return replace(self, in_fit=True)

    def fitted(self, run: Run, forces: Sequence[Force]) -> Term:
        for (_, original), force in zip(self._named(run), forces, strict=True):
            if force.model is not original:
                _copy_dates(force.model, original)
        return ExtraForces(self.models, found=SavedDrivers(self.users_drivers()))

    def _named(self, run: Run) -> list[tuple[str, Any]]:
        """Those that the run needs. Several of one class are numbered."""
        totals, seen, named = Counter(map(_name_of, self.models)), Counter[str](), []
        for model in self.models:
            seen[name := _name_of(model)] += 1
            named.append((f"{name} {seen[name]}" if totals[name] > 1 else name, model))
        return [each for each in named if isinstance(each[1], java.Maneuver) or not run.rough]


def _name_of(force: Any) -> str:
    name = type(force).__name__.rpartition(".")[2]
    return name if name.isidentifier() else "ForceModel"


def _checked(force: Any) -> ForceModel:
    try:
        return force if isinstance(force, java.ForceModel) else java.ForceModel @ force
    except TypeError:
        kind = type(force).__name__
        advice = "; give a Burn in burns" if kind == "Burn" else ""
        raise TypeError(f"extra_forces must be Orekit force models, not {kind}{advice}") from None


def _check_namesakes(models: Iterable[ForceModel]) -> None:
    """Orekit's builder gives all drivers of one name the value of the last."""
    values: dict[str, list[float]] = {}
    for driver in drivers_of(models):
        name, own = str(driver.getName()), list(driver.getValues())
        # A manoeuvre's own dates decide how long it lasts, unless its duration is estimated.
        if values.setdefault(name, own) != own and not name.endswith("_DURATION"):
            raise ValueError(
                f"two of the extra_forces have a driver called {name!r}, with different values, "
                "and Orekit would give both the last one; rename one with setName"
            )


def _with_own_dates(force: Any) -> Any:
    """A manoeuvre whose dates Orekit has estimated cannot be propagated again, so fit a copy."""
    triggers = force.getManeuverTriggers() if isinstance(force, java.Maneuver) else None
    if not isinstance(triggers, java.DateBasedManeuverTriggers):
        return force
    start, stop, *_ = drivers = list(triggers.getParametersDrivers())
    if not any(driver.isSelected() for driver in drivers):
        return force
    seconds = stop.getBaseDate().durationFrom(start.getBaseDate())
    dates = java.DateBasedManeuverTriggers(triggers.getName(), start.getBaseDate(), seconds)
    copy = java.Maneuver(force.getAttitudeOverride(), dates, force.getPropulsionModel())
    _copy_dates(force, copy)
    return copy


def _copy_dates(source: Any, target: Any) -> None:
    old, new = (each.getManeuverTriggers().getParametersDrivers() for each in (source, target))
    for driver in new:
        driver.setSelected(False)  # a selected one would move the others
    for given, driver in zip(old, new, strict=True):
        driver.setName(given.getName())
        driver.setValue(given.getValue())
    for given, driver in zip(old, new, strict=True):
        driver.setSelected(given.isSelected())
