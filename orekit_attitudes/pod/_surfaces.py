"""The forces on the spacecraft's plates: sunlight, the Earth's radiation and drag."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from .._core import earth
from .._jvm import java
from .._orbits.epochs import Epochs
from .._orbits.trajectory import Trajectory, source_of
from ._environment import check_space_weather, ellipsoid, space_weather, sun_and_moon
from ._parameters import Parameter, Series
from ._term import Force, Plan, Run, Term

_EARTH_ELEMENT = math.radians(15.0)
_CEILING = 1.0e6  # m; Harris and Priester's table ends there


@dataclass(frozen=True)
class OnPlates(Term):
    """A force with a factor, which is its first driver."""

    name: ClassVar[str]
    precise: bool  # else it runs on the built-in data
    altitude: float = 0.0  # the mission's, in metres, if it is known
    factor: Series = Series((1.0,))  # noqa: RUF009

    @abstractmethod
    def on(self, plates: Any) -> Any:
        """Orekit's force."""

    def forces(self, run: Run) -> list[Force]:
        if run.rough:
            return []
        attitude: Any = run.attitude
        force = self.on(run.craft.surface_model(attitude))
        self.factor.put_in(driver := force.getParametersDrivers().get(0))
        return [Force(self.name, force, [Parameter(self.name, self.name, driver)])]

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        if self.name not in plan.choices:
            return self
        return replace(self, factor=self.factor.renewed_at(plan.changes(self.name), plan.span[0]))

    def fitted(self, run: Run, forces: Sequence[Force]) -> Term:
        return replace(self, factor=self.factor.read_from(forces[0].parameters[0].driver))

    @property
    def sun(self) -> Any:
        return sun_and_moon()[0] if self.precise else java.AnalyticalSolarPositionProvider()

    @property
    def scaled(self) -> str:
        values = self.factor.values
        if len(values) > 1:
            return f" with {len(values)} factors"
        return "" if values == (1.0,) else f" times {values[0]:.4g}"


class Sunlight(OnPlates):
    name, choices = "radiation", ("radiation",)

    def on(self, plates: Any) -> Any:
        force = java.SolarRadiationPressure(self.sun, ellipsoid(), plates)
        if self.precise:
            force.addOccultingBody(sun_and_moon()[1], java.Constants.MOON_EQUATORIAL_RADIUS)
        return force

    def describe(self) -> str:
        return f"radiation pressure{self.scaled}"


class EarthRadiation(OnPlates):
    """Knocke's albedo and infrared. Orekit's model has one set of plates for both bands."""

    name = "earth"

    def on(self, plates: Any) -> Any:
        force = java.KnockeRediffusedForceModel(self.sun, plates, earth.RADIUS, _EARTH_ELEMENT)
        force.getParametersDrivers().get(0).setName("earth radiation factor")  # not sunlight's
        return force

    def describe(self) -> str:
        return "Earth radiation"


class Drag(OnPlates):
    name, choices = "drag", ("drag",)

    def on(self, plates: Any) -> Any:
        if self.precise:
            air = java.NRLMSISE00(space_weather()[0], self.sun, ellipsoid())
        else:
            air = java.HarrisPriester(self.sun, ellipsoid())
        return java.DragForce(air, plates)

    def describe(self) -> str:
        if self.precise:
            return f"NRLMSISE-00 drag{self.scaled}"
        if self.altitude > _CEILING:
            return "no drag (the Harris-Priester atmosphere ends at 1000 km, below the satellite)"
        return f"Harris-Priester drag{self.scaled}"

    def check(self, first: int, last: int) -> None:
        if self.precise:
            check_space_weather(first, last)

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        if self.name in plan.choices and not self.precise:
            chunks = Epochs.between(source_of(orbit), None, None, None).states()
            lowest = min(np.linalg.norm(each.position, axis=0).min() for each in chunks)
            if lowest - earth.RADIUS > _CEILING:
                raise ValueError(
                    "the measurements cannot determine 'drag': the atmosphere of the simple forces "
                    'ends at 1000 km, below this orbit. Use forces="precise", or estimate '
                    '"empirical", which then has a constant term along the track'
                )
        return super().estimating(plan, orbit)


SURFACES = {each.name: each for each in (Sunlight, Drag, EarthRadiation)}
