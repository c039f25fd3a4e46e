"""A mission's law, flown by its rules and by what is commanded."""

from __future__ import annotations

from bisect import bisect_right
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.algebra import Floats, Ints
from ..._core.checks import Corridor
from ..._core.errors import warn
from ..._core.laws.interface import DIRECTIONS
from ..._jvm import java
from ..._jvm.frames import attitude_against, rotation_against
from ..._jvm.pole_and_sun import pole_and_sun
from ..._jvm.timescales import SECOND, seconds_of
from ..._missions.flight_plan import FlightPlan
from ..forms import arrays, fields
from ..forms.floats import Kernel
from ..geometry import Geometry, Request, Rows, groups
from ..model import AttitudeModel, Configuration, Values

if TYPE_CHECKING:
    from org.orekit.frames import Frame

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation, AnyState


class Law(AttitudeModel):
    """Theta counts from the equator of the frame `equator`, or from the true one for None."""

    def __init__(self, plan: FlightPlan, equator: Frame | None) -> None:
        self.plan, self.equator, self.law, self.phases = plan, equator, self, plan.phases
        self.mission, self.name, self.jump_dates = plan.mission, plan.mission.name, plan.changes
        rule, regimes = plan.mission.arrays, plan.regimes
        levels = {level for regime in regimes for level in regime.modes.levels}
        if rule:
            self.tilts = frozenset(
                tilt for r in regimes for tilt in (rule.tilts if r.tilt is None else [r.tilt])
            )
        if rule and any(regime.tilt is None for regime in regimes):
            levels.update(sign * limit for limit in rule.limits for sign in (-1, 1))
        self.beta_levels = tuple(sorted(levels))
        # Every formula that can occur has a number.
        self._formulas = list(dict.fromkeys((r.phase, m) for r in regimes for m in r.modes.modes))
        self._directions = np.array([DIRECTIONS.index(m.direction) for _, m in self._formulas])
        self._rules = [
            (r.modes.levels, np.array([self._formulas.index((r.phase, m)) for m in r.modes.modes]))
            for r in regimes
        ]
        self._kernel, self._double = Kernel(plan), java.AbsoluteDate
        # In the frames that are fixed to GCRF the law is worked directly, with no frame change.
        self._gcrf, eme2000 = (pole_and_sun(name, equator) for name in ("GCRF", "EME2000"))
        self._in_frame = {each.frame: each for each in (self._gcrf, eme2000)}
        arrays_by_date = len({regime.tilt for regime in regimes}) > 1
        self._array_dates = [tai / SECOND for tai in plan.changes if arrays_by_date]
        self._orbit_was_reported = False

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

    def along(self, geometry: Geometry) -> Values:
        result = np.empty((10, len(geometry.tai)))
        for number, rows in groups(self._formula_of(geometry.tai, geometry.beta)):
            (phase, mode), part = self._formulas[number], geometry.at(rows)
            corridor = phase.elements and Corridor(self.name, phase.elements)
            if not self._orbit_was_reported and (complaint := arrays.complaint(part, corridor)):
                self._orbit_was_reported = True
                warn(complaint)
            for row, values in zip(result, arrays.follow(mode, part, self._gcrf), strict=True):
                row[rows] = values
        return Values(result[:4], result[4:7], result[7:])

    def configuration(self, tai: Ints, beta: Floats) -> Configuration:
        formula, rule = self._formula_of(tai, beta), self.plan.mission.arrays
        tilt = None
        if rule:
            tilt = rule.tilt_each(beta)
            for index, rows in self._regimes_of(tai):
                if (commanded := self.plan.regimes[index].tilt) is not None:
                    tilt[rows] = commanded
        return Configuration(self._directions[formula], np.zeros_like(formula), formula, tilt)

    def tilt_at(self, state: AnyState) -> float:
        regimes, rule = self.plan.regimes, self.plan.mission.arrays
        index = bisect_right(self._array_dates, seconds_of(state)) if self._array_dates else 0
        if (tilt := regimes[index].tilt) is not None:
            return tilt
        assert rule
        return rule.tilt(self._kernel.beta(state))

    def lines(self) -> list[str]:
        return self.plan.lines(str(self.equator.getName()) if self.equator else "true of date")

    def options(self) -> list[str]:
        equator = [f"equator={self.equator.getName()}"] if self.equator else []
        return self.plan.options() + equator

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(_orbit_was_reported=False)  # which warns about its own orbit

    def _regimes_of(self, tai: Ints) -> list[tuple[int, Rows]]:
        return groups(np.searchsorted(np.array(self.plan.changes, np.int64), tai, "right"))

    def _formula_of(self, tai: Ints, beta: Floats) -> Ints:
        formula = np.empty(len(tai), dtype=np.int64)
        for index, rows in self._regimes_of(tai):
            levels, numbers = self._rules[index]
            formula[rows] = numbers[np.searchsorted(levels, beta[rows], "right") if levels else 0]
        return formula

    def __reduce__(self) -> tuple[Any, ...]:
        if self.equator is not None and not isinstance(self.equator, java.FactoryManagedFrame):
            raise TypeError(
                f"cannot pickle the equator {self.equator.getName()}: only frames from "
                "FramesFactory can be found again in another process"
            )
        return _unpickled, (self.plan, self.equator and str(self.equator.getFactoryKey().name()))


def _unpickled(plan: FlightPlan, equator: str | None) -> Law:
    return Law(
        plan, java.FramesFactory.getFrame(java.Predefined.valueOf(equator)) if equator else None
    )
