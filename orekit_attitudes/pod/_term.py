"""What every term of a force model offers. A new force is one subclass of `Term`."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .._jvm.timescales import SECOND
from .._orbits.trajectory import Trajectory
from .._precomputed.arc import AttitudeArc
from .._providers.public import as_provider
from .._providers.resolving import HasModel, MissionLike, model_of
from .._spacecraft.craft import Spacecraft
from ._parameters import Parameter

if TYPE_CHECKING:
    from org.orekit.forces import ForceModel
    from org.orekit.forces.maneuvers import ImpulseManeuver
    from org.orekit.utils import ParameterDriver


class Resolved(HasModel):
    """An attitude whose provider and model are found once. It goes wherever an attitude does."""

    def __init__(self, attitude: MissionLike) -> None:
        self.provider = as_provider(attitude)
        self.given = attitude if isinstance(attitude, AttitudeArc) else self.provider
        self._model = model_of(self.given)

    def __reduce__(self) -> tuple[Any, ...]:
        return Resolved, (self.given,)

    def __repr__(self) -> str:
        if isinstance(self.given, HasModel):
            return repr(self.given)
        return ", ".join([self._model.name(), *self._model.options()])


class Run(NamedTuple):
    """One propagation or estimation, for which forces are made."""

    craft: Spacecraft
    attitude: Resolved
    epoch: int  # TAI of the initial state
    mass: float  # at that date
    span: tuple[int, int] | None  # TAI; None if it is not known
    rough: bool  # it needs only what moves the orbit by many metres


class Force(NamedTuple):
    """One of Orekit's forces. In a fit, the derivatives of `differentiated` stand in for its own.

    With None there are none in the state, and only a factor, its first driver, can be estimated.
    """

    name: str  # in `Model.accelerations`, where forces of one name add up
    model: ForceModel
    parameters: Sequence[Parameter] = ()
    differentiated: ForceModel | None = None
    is_users: bool = False  # so that its drivers must stay as they are
    impulse: ImpulseManeuver | None = None  # that goes with it
    longest_step: float = math.inf  # s, of the integrator


class Plan(NamedTuple):
    """What a fit is to estimate."""

    choices: Collection[str]
    hours: Mapping[str, float]  # after which a choice gets new values
    span: tuple[int, int]  # TAI

    def changes(self, choice: str) -> Sequence[int]:
        """Where new values start. A last part under half as long as the others gets none."""
        if choice not in self.hours:
            return ()
        (first, last), step = self.span, round(self.hours[choice] * 3600 * SECOND)
        return range(first + step, last - step // 2 + 1, step)


class Term(ABC):
    """A part of the forces, with its values. It is plain data, and never changes."""

    choices: tuple[str, ...] = ()  # the words that it adds to `estimate`

    @abstractmethod
    def forces(self, run: Run) -> list[Force]:
        """New ones, so that no two runs share a driver."""

    @abstractmethod
    def describe(self) -> str:
        """For the model's `repr`. It is empty if the term does nothing."""

    def check(self, first: int, last: int) -> None:  # noqa: B027
        """Raise or warn if its data does not cover these TAI dates."""

    def users_drivers(self) -> list[ParameterDriver]:
        """Those that outlive a run, and that a failed fit must restore."""
        return []

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        """The term with the parameters that a fit near this orbit needs."""
        return self

    def fitted(self, run: Run, forces: Sequence[Force]) -> Term:
        """The term with the values that its forces for this run now have."""
        return self
