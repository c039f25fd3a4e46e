"""Accelerations once a revolution along and across the track, and a constant one along it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .._core.pointing import PointingLaw
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import SECOND, to_absolute_date
from .._orbits.trajectory import Trajectory, source_of
from .._series.sampling import sample
from ._parameters import Parameter, Series
from ._term import Force, Plan, Run, Term

_ALONG, _CROSS = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_CONSTANT = "empirical along"
# The axis and the phase of each. Fixed phases keep the fit linear.
_SHAPES = {
    _CONSTANT: (_ALONG, None),
    "empirical along sin": (_ALONG, 0.0),
    "empirical along cos": (_ALONG, math.pi / 2),
    "empirical cross sin": (_CROSS, 0.0),
    "empirical cross cos": (_CROSS, math.pi / 2),
}


@dataclass(frozen=True)
class Empirical(Term):
    """Every model has this term. It has no amplitudes until a fit estimates them."""

    choices = ("empirical",)
    amplitudes: Mapping[str, Series] = field(default_factory=dict)  # m/s2
    epoch: int = 0  # TAI from which the phases count
    period: float = 0.0  # s
    holds_constant: bool = False  # in a fit of drag, which it would resemble

    def forces(self, run: Run) -> list[Force]:
        return [] if run.rough else list(map(self._force, self.amplitudes))

    def describe(self) -> str:
        count = sum(len(each.values) for each in self.amplitudes.values())
        return f"{count} empirical terms" if count else ""

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        if "empirical" not in plan.choices:
            return self
        holds_constant, amplitudes = "drag" in plan.choices, dict(self.amplitudes)
        for name in _SHAPES:
            if not (name == _CONSTANT and holds_constant):
                old = amplitudes.get(name, Series((0.0,)))
                amplitudes[name] = old.renewed_at(plan.changes("empirical"), plan.span[0])
        if self.amplitudes:  # whose phases must go on
            return replace(self, amplitudes=amplitudes, holds_constant=holds_constant)
        return Empirical(amplitudes, plan.span[0], _period(orbit), holds_constant)

    def fitted(self, run: Run, forces: Sequence[Force]) -> Term:
        drivers = (force.model.getParametersDrivers().get(0) for force in forces)
        pairs = zip(self.amplitudes.items(), drivers, strict=True)
        return replace(self, amplitudes={name: old.read_from(d) for (name, old), d in pairs})

    def _force(self, name: str) -> Force:
        (axis, phase), epoch = _SHAPES[name], to_absolute_date(self.epoch)
        if phase is None:
            shape = java.PolynomialAccelerationModel(name, epoch, 0)
        else:
            shape = java.HarmonicAccelerationModel(name, epoch, self.period, 1)
            shape.getParametersDrivers().get(1).setValue(phase)
        self.amplitudes[name].put_in(driver := shape.getParametersDrivers().get(0))
        orbital = java.LofOffset(as_frame("GCRF"), java.LOFType.QSW)
        force = java.ParametricAcceleration(java.Vector3D(*axis), orbital, shape)
        is_held = name == _CONSTANT and self.holds_constant
        return Force("empirical", force, [] if is_held else [Parameter(name, "empirical", driver)])


def _period(orbit: Trajectory) -> float:
    """In seconds, from one ascending node to the next."""
    theta = np.unwrap(sample(PointingLaw(0, 0, 0), orbit).theta)
    first, last = source_of(orbit).span
    return math.tau * (last - first) / SECOND / float(theta[-1] - theta[0])
