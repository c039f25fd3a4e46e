"""A mission's law, flown by its rules and by what is commanded."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core import checks
from ..._core.algebra import Floats, product
from ..._core.errors import warn
from ..._core.laws.derivatives import Pointing, spin_alone
from ..._core.laws.interface import DIRECTIONS, Mode
from ..._core.laws.orbital import Sight, place_of, pointing_to_orbital
from ..._core.mission import Mission
from ..._jvm import java
from ..._jvm.frames import attitude_against, rotation_against
from ..._jvm.pole_and_sun import PoleAndSun, pole_and_sun
from ..._jvm.timescales import SECOND, seconds_of
from ..._missions.flight_plan import FlightPlan, Regime
from ..forms import fields
from ..forms.floats import Kernel
from ..geometry import Geometry, Request, Rows, States, geometry_of, groups
from ..model import AttitudeModel, Configuration, Jumps, Values

if TYPE_CHECKING:
    from org.orekit.frames import Frame

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation, AnyState


class FlownLaw(AttitudeModel):
    """Theta counts from the equator of the frame `equator`, or from the true one for None."""

    def __init__(self, plan: FlightPlan, equator: Frame | None) -> None:
        self._plan, self._equator = plan, equator
        self._mission = replace(plan.mission, phases=tuple(plan.phases))
        # Every formula that can occur has a number.
        self._formulas = list(
            dict.fromkeys((r.phase, m) for r in plan.regimes for m in r.modes.modes)
        )
        self._directions = np.array([DIRECTIONS.index(m.direction) for _, m in self._formulas])
        self._kernel, self._double = Kernel(plan), java.AbsoluteDate
        # In the frames that are fixed to GCRF the law is worked directly, with no frame change.
        self._gcrf, eme2000 = (pole_and_sun(name, equator) for name in ("GCRF", "EME2000"))
        self._in_frame = {each.frame: each for each in (self._gcrf, eme2000)}
        arrays_by_date = len({regime.tilt for regime in plan.regimes}) > 1
        self._array_dates = [tai / SECOND for tai in plan.changes if arrays_by_date]
        self._orbit_was_reported = False

    def name(self) -> str:
        return self._mission.name

    def mission(self) -> Mission:
        return self._mission

    def jumps(self) -> Jumps:
        levels = {
            level for r in self._plan.regimes for level in (*r.modes.levels, *r.arrays.levels)
        }
        return Jumps(self._plan.changes, tuple(sorted(levels)))

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        if (directions := self._in_frame.get(frame)) is None:
            return attitude_against(frame, self.attitude(source, date, self._gcrf.frame))
        if type(date) is self._double:
            return self._kernel.attitude(source, date, directions)
        return fields.attitude(self._kernel, source, date, directions)

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        if (directions := self._in_frame.get(frame)) is None:
            return rotation_against(frame, self.rotation(source, date, self._gcrf.frame), date)
        if type(date) is self._double:
            return self._kernel.solve_at(source, date, directions)[0]
        return fields.rotation(self._kernel, source, date, directions)

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(_orbit_was_reported=False)  # which warns about its own orbit

    def geometry(self, states: States) -> Geometry:
        return geometry_of(states, self._gcrf)

    def along(self, geometry: Geometry) -> Values:
        result = np.empty((10, len(geometry.tai)))
        for regime, mode, rows in self._modes_of(geometry):
            part = geometry.at(rows)
            if not self._orbit_was_reported and (complaint := _complaint(part, regime.corridor)):
                self._orbit_was_reported = True
                warn(complaint)
            for row, values in zip(result, _follow(mode, part, self._gcrf), strict=True):
                row[rows] = values
        return Values(result[:4], result[4:7], result[7:])

    def configuration(self, geometry: Geometry) -> Configuration:
        formula = np.empty(len(geometry.tai), np.int32)
        tilt = np.empty(len(formula)) if self._mission.arrays else None
        for regime, mode, rows in self._modes_of(geometry):
            formula[rows] = self._formulas.index((regime.phase, mode))
            if tilt is not None:
                tilt[rows] = regime.arrays.tilt_each(geometry.beta[rows])
        found = Configuration.unknown(geometry.segment)
        return found._replace(direction=self._directions[formula], formula=formula, tilt=tilt)

    def tilts(self) -> frozenset[float]:
        regimes = self._plan.regimes if self._mission.arrays else ()
        return frozenset(tilt for regime in regimes for tilt in regime.arrays.tilts)

    def tilt_at(self, state: AnyState) -> float:
        index = bisect_right(self._array_dates, seconds_of(state)) if self._array_dates else 0
        rule = self._plan.regimes[index].arrays
        return rule.tilt(self._kernel.beta(state)) if rule.limits else rule.tilts[0]

    def as_law(self, refusal: str) -> AttitudeModel:
        return self

    def lines(self) -> list[str]:
        return self._plan.lines(str(self._equator.getName()) if self._equator else "true of date")

    def options(self) -> list[str]:
        equator = [f"equator={self._equator.getName()}"] if self._equator else []
        return self._plan.options() + equator

    def _modes_of(self, geometry: Geometry) -> Iterator[tuple[Regime, Mode, Rows]]:
        changes, every_row = np.array(self._plan.changes, np.int64), np.arange(len(geometry.tai))
        for index, rows in groups(changes.searchsorted(geometry.tai, "right")):
            regime = self._plan.regimes[index]
            numbers = np.searchsorted(regime.modes.levels, geometry.beta[rows], "right")
            for number, part in groups(numbers):
                own = rows if isinstance(part, slice) else every_row[rows][part]
                yield regime, regime.modes.modes[number], own

    def __reduce__(self) -> tuple[Any, ...]:
        if self._equator is not None and not isinstance(self._equator, java.FactoryManagedFrame):
            raise TypeError(
                f"cannot pickle the equator {self._equator.getName()}: only frames from "
                "FramesFactory can be found again in another process"
            )
        return _unpickled, (self._plan, self._equator and str(self._equator.getFactoryKey().name()))


def _unpickled(plan: FlightPlan, equator: str | None) -> FlownLaw:
    return FlownLaw(
        plan, java.FramesFactory.getFrame(java.Predefined.valueOf(equator)) if equator else None
    )


def _follow(mode: Mode, geometry: Geometry, directions: PoleAndSun) -> list[Floats]:
    """The four components of the quaternion, the three of the spin, and roll, pitch and yaw."""
    (_, formula, body), frame, sight = mode, geometry.frame, Sight(geometry.orbital_pole)
    if formula.follows_sun:
        sun = geometry.sun, directions.sun_spin_along(geometry.tai)
        sight = Sight(sight.pole, *map(frame.components, sun))
    angles = formula.angles(place := place_of(sight.pole, sight.sun, np))
    to_orbital = pointing_to_orbital(angles, np)
    offset = product(to_orbital, body.body_to_pointing)
    pointing = Pointing(formula, frame, sight, place, angles)
    spin = spin_alone(pointing, geometry.acceleration, to_orbital, np)
    return [*product(geometry.orbital_to_gcrf, offset), *body.to_body(spin), *angles]


def _complaint(geometry: Geometry, corridor: checks.Corridor | None) -> str | None:
    """What is suspect about the states, if anything."""
    vectors = geometry.position, geometry.velocity, geometry.pole
    if (mistake := checks.velocity_mistake(*vectors)) or corridor is None:
        return mistake
    inside = corridor.holds(checks.inverse_axis(geometry.frame), geometry.orbital_pole[2])
    return None if inside.all() else corridor.complaint(*(v[:, inside.argmin()] for v in vectors))
