"""The forces on the spacecraft's plates: sunlight, the Earth's radiation and drag."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from .._core import earth
from .._jvm import handles, java
from .._jvm.bridge import jpype
from .._orbits.source import Epochs
from .._orbits.trajectory import Trajectory, span_on
from ._environment import check_space_weather, ellipsoid, space_weather, sun_and_moon
from ._parameters import Parameter, Series
from ._term import Force, Plan, Run, Term

_EARTH_ELEMENT = math.radians(15.0)
_CEILING = 1.0e6  # m; Harris and Priester's table ends there


@dataclass(frozen=True)
class OnPlates(Term):
    """A force with a factor, which is its first driver. A fit may take that below zero."""

    name: ClassVar[str]
    precise: bool  # else it runs on the built-in data
    altitude: float = 0.0  # the mission's, in metres, if it is known
    factor: Series = Series((1.0,))  # noqa: RUF009
    is_free: bool = False  # the factor, in a fit

    @abstractmethod
    def on(self, plates: Any) -> Any:
        """Orekit's force."""

    def forces(self, run: Run) -> list[Force]:
        if run.rough:
            return []
        attitude: Any = run.attitude
        plates = run.craft.surface_model(attitude)
        if may_be_negative := self.is_free or min(self.factor.values) < 0.0:
            plates = _linear_in_factor(plates)
        driver = (force := self.on(plates)).getParametersDrivers().get(0)
        if may_be_negative:
            driver.setMinValue(-math.inf)
        self.factor.put_in(driver)
        return [Force(self.name, force, [Parameter(self.name, self.name, driver)])]

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        if self.name not in plan.choices:
            return self
        factor = self.factor.renewed_at(plan.changes(self.name), plan.span[0])
        return replace(self, factor=factor, is_free=True)

    def fitted(self, run: Run, forces: Sequence[Force]) -> Term:
        factor = self.factor.read_from(forces[0].parameters[0].driver)
        return replace(self, factor=factor, is_free=False)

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
            chunks = Epochs.between(*span_on(orbit, None, None), None).states()
            lowest = min(np.linalg.norm(each.position, axis=0).min() for each in chunks)
            if lowest - earth.RADIUS > _CEILING:
                raise ValueError(
                    "the measurements cannot determine 'drag': the atmosphere of the simple forces "
                    'ends at 1000 km, below this orbit. Use forces="precise", or estimate '
                    '"empirical", which then has a constant term along the track'
                )
        return super().estimating(plan, orbit)


SURFACES = {each.name: each for each in (Sunlight, Drag, EarthRadiation)}


def _linear_in_factor(plates: Any) -> Any:
    """The factor times their force at a factor of 1. Orekit's plates mishandle a negative one."""
    make, one = java.MethodHandles, jpype.JDouble(1.0)

    def special(method: Any, handle: Any) -> Any:
        if not str(method.getName()).endswith("Acceleration"):
            return None
        *others, array = method.getParameterTypes()
        factor = make.insertArguments(make.arrayElementGetter(array), 1, jpype.JInt(0))
        if (number := array.getComponentType()).isPrimitive():
            unit = make.dropArguments(make.constant(number, one), 0, array)
        else:
            like = handles.method(java.CalculusFieldElement, "newInstance", jpype.JDouble)
            unit = handles.chain(factor, make.insertArguments(like, 1, one))
        unit = handles.chain(unit, make.identity(array).asCollector(array, 1))
        force = make.filterArguments(handle.bindTo(plates), len(others), unit)
        vector = method.getReturnType()
        scaled = make.publicLookup().unreflectConstructor(vector.getConstructor(number, vector))
        return handles.fed(scaled, make.dropArguments(factor, 0, *others), force)

    return handles.proxy([java.RadiationSensitive, java.DragSensitive], plates, special, "plates")
