"""The course of a fit: first roughly on cheap forces, and then on a precomputed attitude."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.algebra import conjugate, product, rotation_vector
from .._core.errors import warn
from .._jvm.timescales import from_absolute_date, to_absolute_date
from .._orbits.trajectory import Trajectory, source_of
from .._precomputed.arc import AttitudeArc, precompute
from .._precomputed.refining import TooRough
from ._dynamics import Dynamics, Setup
from ._estimating import DivergenceError, Estimation, Rules
from ._held_orbit import HeldOrbit
from ._observations import Observations
from ._parameters import SavedDrivers
from ._recording import Recording
from ._rows import Rows
from ._term import Plan, Resolved

if TYPE_CHECKING:
    from org.orekit.propagation import SpacecraftState


_ROUGH_TOLERANCE = 3.0  # formal errors
_ROUGH_REJECT = 10.0
_AS_GOOD_AS_ROUGH = 100.0  # m
_FAR = 1e3  # sigmas; measurements so far from the guess speak against it
_STALE = 3e-5  # rad of attitude, or 0.1 mm at 3 m
_JUMP = 0.1  # rad
_ROUNDS = 3
# Real fits with honest sigmas stay within a few of them.
_HIGH_RMS, _HIGH_MISS = 20.0, 100.0  # sigmas
_MANY = 0.2  # of the measurements


class Solution(NamedTuple):
    dynamics: Dynamics  # with what was estimated
    trajectory: Trajectory
    estimation: Estimation


class Fitter:
    def __init__(
        self, data: Observations, plan: Plan, rules: Rules, report: Callable[[float], None]
    ) -> None:
        self._data, self._plan, self._rules, self._report = data, plan, rules, report

    def solve(self, dynamics: Dynamics, guess: Any) -> Solution:
        (first, last), attitude, craft = self._plan.span, dynamics.attitude, dynamics.craft
        state = dynamics.initial_state(guess, first)
        reference = dynamics.propagate(state, last, rough=True)
        dynamics.estimating(self._plan, reference)  # so that a term refuses before the work
        made = self._data.made(craft, self._plan.choices)
        rows = Rows(made.measurements)
        try:
            dynamics, state, reference = self._roughly(dynamics, state, reference, guess)
            for _ in range(_ROUNDS):
                arc = _precomputed(attitude, reference)
                on_arc = replace(dynamics, attitude=arc).estimating(self._plan, reference)
                setup, recordings = Setup(on_arc, state, (first, last)), list[Recording]()
                known = [*setup.select(self._plan.choices), *made.parameters]
                follow = _recorder(recordings, first, last)
                estimation = Estimation(setup.builder(True), rows, known, self._rules, follow)
                self._rules.priors.check_names(estimation.parameters)
                state = dynamics.state_of(estimation.run(self._report)).withMass(state.getMass())
                _put_at_bounds(estimation)
                on_arc = setup.fitted()
                dynamics = replace(on_arc, attitude=attitude)
                recording = _completed(recordings, on_arc, state, last)
                reference = dynamics.trajectory(recording, "fitted", state.getMass())
                if (angle := _staleness(arc, attitude, reference, rows)) < _STALE:
                    break
            if angle > _JUMP:
                warn("the attitude at a measurement changes with each fit; is it dated at a flip?")
        except DivergenceError as error:
            advice = self._data.cause_of_misfit(dynamics) or (
                "Check the measurements and their sigmas, estimate less, or take a shorter span"
            )
            raise ValueError(f"{error}. {advice}") from None
        fitted = replace(dynamics, craft=self._data.fitted(craft, made.parameters))
        return Solution(fitted.starting_with(state), reference, estimation)

    def _roughly(
        self, dynamics: Dynamics, state: SpacecraftState, along: Trajectory, guess: Any
    ) -> tuple[Dynamics, SpacecraftState, Trajectory]:
        """Better burns and a better start, and an orbit along which to precompute."""
        span, attitude = self._plan.span, dynamics.attitude
        on_arc = replace(dynamics, attitude=_precomputed(attitude, along))
        setup = Setup(on_arc.estimating(self._plan, along), state, span, rough=True)
        rows = Rows(self._data.made(dynamics.craft, rough=True).measurements)
        rules = self._rules._replace(
            reject=_ROUGH_REJECT, tolerance=_ROUGH_TOLERANCE, filters_act=False
        )
        estimation = Estimation(setup.builder(True), rows, setup.select(self._plan.choices), rules)
        of_forces = SavedDrivers(dynamics.users_drivers())
        of_measurements = SavedDrivers(self._data.users_drivers())
        try:
            rough = dynamics.state_of(estimation.run(self._report)).withMass(state.getMass())
        except ValueError as error:
            is_suspect = estimation.first_miss > _FAR and guess is not self._data.own_guess
            if is_suspect and isinstance(error, DivergenceError):
                raise ValueError(
                    f"{error}. The guess is far from the measurements: check that they are of one "
                    "satellite, or start with a shorter span"
                ) from None
            of_forces.restore()  # the fit itself will succeed, or name the cause
            return dynamics, state, along
        finally:
            of_measurements.restore()  # they have taken up the errors of the rough forces
        flown = setup.fitted(into=dynamics)
        is_near = rough.getPosition().distance(state.getPosition()) < _AS_GOOD_AS_ROUGH
        is_near &= abs(rough.getOrbit().getA() - state.getOrbit().getA()) < _AS_GOOD_AS_ROUGH / 10
        return flown, state if is_near else rough, flown.propagate(rough, span[1], rough=True)


def _recorder(recordings: list[Recording], first: int, last: int) -> Callable[[Any], None]:
    """Keeps the orbit of the last evaluation. The propagator that Orekit makes last never runs."""

    def follow(propagator: Any) -> None:
        recordings[:] = [*recordings[-1:], Recording(first, last)]
        recordings[-1].follow(propagator)

    return follow


def _completed(
    recordings: list[Recording], dynamics: Dynamics, state: SpacecraftState, last: int
) -> Recording:
    """An evaluation runs only from the first measurement to the last, so fly the rest."""
    recording, first = recordings[0], from_absolute_date(state.getDate())
    assert recording.started is not None
    head, end = recording.started, recording.last_state
    if from_absolute_date(end.getDate()) < last:
        # With the forces of the whole span, which count from its start.
        propagator = Setup(dynamics, state, (first, last)).propagator()
        propagator.resetInitialState(dynamics.state_of(end).withMass(end.getMass()))
        recording.run(propagator, last)
    if first < head:
        recording.run(Setup(dynamics, state, (first, last)).propagator(), head)
    return recording


def _put_at_bounds(estimation: Estimation) -> None:
    """The iterations keep a held parameter just inside."""
    for parameter, side in zip(estimation.parameters, estimation.adjustment.held, strict=True):
        bound = parameter.driver.getMaxValue() if side > 0 else parameter.driver.getMinValue()
        if side and abs(parameter.value - bound) < 1e-6 * parameter.driver.getScale():
            parameter.set(bound)


def _precomputed(attitude: Resolved, reference: Trajectory) -> Resolved:
    if isinstance(attitude.given, AttitudeArc):
        return attitude
    first, last = map(to_absolute_date, source_of(reference).span)
    try:
        return Resolved(precompute(attitude, reference, start=first, stop=last))
    except TooRough:
        return attitude


def _staleness(arc: Resolved, attitude: Resolved, fitted: Trajectory, rows: Rows) -> float:
    """How far the precomputed attitude is, at a measurement, from that on the fitted orbit."""
    if arc is attitude:
        return 0.0
    tai = np.unique([from_absolute_date(each.getDate()) for each in rows.measurements])
    old, new = (
        HeldOrbit(each, source_of(fitted), tai[0], tai[-1]).quaternions(tai).T
        for each in (arc, attitude)
    )
    return float(np.abs(rotation_vector(product(conjugate(old), new))).max())


def warn_if_doubtful(solution: Solution, data: Observations) -> None:
    estimation = solution.estimation
    pairs = zip(estimation.parameters, estimation.adjustment.held, strict=True)
    if held := [f"{each.name!r} at {each.value:.3g}" for each, side in pairs if side]:
        warn(
            f"the fit would take a parameter beyond its bound, so it holds {', '.join(held)} and "
            "solves for the rest. The data determines it weakly, or the model lacks a force; "
            "prior=... keeps it near its first value"
        )
    if complaint := _complaint(estimation):
        advice = data.cause_of_misfit(solution.dynamics) or (
            "The orbit is worse than its formal errors say. Check the measurements, their sigmas "
            "and the model; reject=... leaves blunders out"
        )
        warn(f"{complaint}. {advice}")


def _complaint(estimation: Estimation) -> str:
    rows, sizes, rms = estimation.rows, np.abs(estimation.misses), estimation.adjustment.rms
    if rms > _HIGH_RMS or sizes.max() > _HIGH_MISS:
        worst: dict[int, float] = {}
        for row in np.argsort(-sizes)[:18]:
            worst.setdefault(rows.owner[row], sizes[row])
        listed = ", ".join(f"{rows.describe(i)} ({x:.3g})" for i, x in list(worst.items())[:3])
        return f"the residuals have an RMS of {rms:.3g} sigma, and the worst are {listed}"
    count = len(rows.measurements)
    left_out = int((~estimation.used).sum()) - rows.weightless
    if left_out > _MANY * count:
        return f"{left_out:,} of {count:,} measurements were rejected, too many to be blunders"
    return ""
