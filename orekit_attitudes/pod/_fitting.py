"""Fitting an orbit: first roughly on cheap forces, and then on a precomputed attitude."""

from __future__ import annotations  # so that help shows the short names of types

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._attitudes.table import MAX_DAYS
from .._core.algebra import conjugate, product, rotation_vector
from .._core.aliases import DateLike, StepLike
from .._core.display import html_table, text_table
from .._core.errors import suspending, warn
from .._core.pointing import PointingLaw
from .._jvm.timescales import SECOND, check_length
from .._orbits.epochs import Epochs
from .._orbits.trajectory import Trajectory, TrajectoryLike, source_of
from .._precomputed.arc import precompute
from .._precomputed.refining import TooRough
from .._providers.resolving import MissionLike, model_of
from .._series.sampling import sample, series_at
from ._estimating import Estimation
from ._forces import empirical
from ._model import (
    Model,
    StartLike,
    builder_of,
    forces_of,
    initial_orbit,
    rough_builder,
    trajectory_of,
)
from ._problem import (
    Observations,
    check_frame,
    choices_of,
    drag_changes,
    is_orbit,
    observations_of,
    positions_of,
    select_factors,
)
from ._progress import progress
from ._residuals import Residuals, by_kind, residuals_of
from ._tracking import Tracking

if TYPE_CHECKING:
    from org.orekit.estimation.leastsquares import BatchLSEstimator
    from org.orekit.estimation.measurements import ObservedMeasurement
    from org.orekit.orbits import Orbit

Estimate = Literal["radiation", "drag", "empirical", "offset x", "offset y", "offset z"]

_TOLERANCE, _ROUGH_TOLERANCE = 0.1, 3.0  # formal errors
_AS_GOOD_AS_ROUGH = 100.0  # m
_STALE = 3e-5  # rad of attitude, or 0.1 mm at 3 m
_ROUNDS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted orbit, as `fit` gives it.

    Attributes
    ----------
    trajectory : Trajectory
        The fitted orbit.
    parameters : dict
        From the name of each estimated parameter to its value and its formal error, in SI units.
        The first six are the initial position and velocity in GCRF. Drivers of your own go by their
        Orekit names. The formal errors follow from the sigmas of the measurements alone.
    residuals : Residuals
        Observed minus computed values.
    estimator : Orekit BatchLSEstimator
        As the last iteration left it, with its covariances and its evaluations.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> fit = pod.fit(pod.Model("swot"), oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
    >>> list(fit.rms), list(fit.parameters)[:2]
    (['position'], ['position x', 'position y'])
    """

    trajectory: Trajectory
    parameters: dict[str, tuple[float, float]]
    residuals: Residuals
    estimator: BatchLSEstimator

    @property
    def rms(self) -> dict[str, float]:
        """The RMS of the residuals for each kind of measurement; that of "position" is 3D."""
        squares: dict[str, float] = {}
        for name, values in by_kind(self.residuals).items():
            kind = name.partition(" ")[0]
            squares[kind] = squares.get(kind, 0.0) + float(np.mean(values**2))
        return {kind: math.sqrt(square) for kind, square in squares.items()}

    def __repr__(self) -> str:
        return text_table(self._title, self._rows())

    def _repr_html_(self) -> str:
        header, *rows = self._rows()
        return html_table(self._title, rows, header)

    def _rows(self) -> list[list[str]]:
        rows = ([name, f"{x:.10g}", f"{sigma:.2g}"] for name, (x, sigma) in self.parameters.items())
        return [["parameter", "value", "formal error"], *rows]

    @property
    def _title(self) -> str:
        return f"Fit with an RMS of {', '.join(f'{x:.3g} in {k}' for k, x in self.rms.items())}"


def fit(
    model: Model,
    data: Tracking | TrajectoryLike | Iterable[ObservedMeasurement[Any]],
    guess: StartLike | None = None,
    *,
    estimate: Iterable[Estimate] = (),
    drag_hours: float | None = None,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    step: StepLike = 300.0,
    position_sigma: float = 0.01,
    max_iterations: int = 20,
) -> Fit:
    """Fit an orbit by Orekit's batch least squares.

    A rough fit on cheap forces comes first. The attitude is then precomputed along it, and again
    if the orbit moves. Your inputs stay as they were, except that the parameter drivers which you
    selected in your own forces and measurements end at their estimated values.

    Parameters
    ----------
    model : Model
        The attitude, the spacecraft and the forces that the fit assumes.
    data : Tracking, Trajectory or Orekit propagator, or list of Orekit measurements
        Simulated tracking; an orbit, whose positions are fitted; or measurements of one satellite,
        with the modifiers that they carry. `Position` and `PV` measurements must be in GCRF.
    guess : Trajectory, Orekit propagator or Orekit Orbit, optional
        The orbit to start from. An orbit given as `data` is its own guess.
    estimate : iterable of str
        What to estimate besides the initial state. "radiation" and "drag" are factors on those
        forces. "empirical" is an acceleration once a revolution along and across the track, and a
        constant one along it unless drag is estimated. "offset x", "offset y" and "offset z" move
        the tracked point along the body axes.
    drag_hours : float, optional
        Gives a new drag factor after every so many hours, named "drag 1", "drag 2" and so on.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        These UTC dates limit the data that is fitted, and are the ends of the fitted trajectory.
    step : float or timedelta
        The seconds between the positions that are taken from an orbit.
    position_sigma : float
        The standard deviation of each of their components, in metres.
    max_iterations : int
        After so many iterations the fit gives up.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> model, nominal = pod.Model("swot"), oa.nominal_orbit("swot")
    >>> truth = model.propagate(nominal, stop="2024-01-01T01:00")
    >>> fit = pod.fit(model, pod.simulate(model, truth, "doris_2ghz"), nominal)
    >>> bool(pod.difference(fit.trajectory, truth).largest.max() < 0.001)
    True
    """
    choices = choices_of(estimate)
    if drag_hours is not None and not ("drag" in choices and 1e-3 <= drag_hours < math.inf):
        raise ValueError("drag_hours must be positive, and needs 'drag' in estimate")
    if max_iterations < 2:
        raise ValueError("max_iterations must be 2 or more")
    measurements: Any = data
    if is_orbit(data):
        measurements = positions_of(data, start, stop, step, position_sigma)
        guess = data if guess is None else guess  # type: ignore[assignment]
    elif guess is None:
        raise ValueError("these measurements need a guess of the orbit, such as a TLE's")
    observations = observations_of(measurements, model.craft, choices, start, stop)
    check_length(*observations.span, MAX_DAYS, "fit")
    if not is_orbit(data):
        check_frame(observations.measurements, guess)

    # The attitude cannot be forgotten here, so that warning would only hide a fit that diverges.
    with progress("fitting", " iterations") as bar, suspending("Earth pointing"):
        orbit = initial_orbit(model, guess, observations.span[0])
        orbit, reference = _rough_fit(model, observations, orbit, max_iterations, bar)
        for _ in range(_ROUNDS):
            attitude = _precomputed(model.attitude, reference)
            forces = forces_of(model, attitude, drag_changes(drag_hours, observations.span))
            if "empirical" in choices:
                forces |= empirical(orbit.getDate(), _period(reference), "drag" not in choices)
            names = observations.names | select_factors(forces, choices)
            builder = builder_of(model, orbit, attitude, forces.values())
            estimation = Estimation(builder, observations.measurements, names)
            propagator = estimation.run(max_iterations, _TOLERANCE, bar)
            orbit = propagator.getInitialState().getOrbit()
            reference = trajectory_of(model, propagator, *observations.span, "fitted")
            if not _is_stale(attitude, model, reference, observations):
                break
        else:
            warn("the attitude at a measurement changes with each fit; is it dated at a flip?")
    estimator = estimation.estimator
    return Fit(reference, estimation.parameters(), residuals_of(estimator), estimator)


def _rough_fit(
    model: Model, observations: Observations, guess: Orbit, max_iterations: int, bar: Any
) -> tuple[Orbit, Trajectory]:
    """An initial orbit for the fit itself, and a trajectory along which to precompute."""
    builder = rough_builder(model, guess)
    estimation = Estimation(builder, observations.measurements, {})
    with estimation.keeping_values(), suspending("wind-up cycles"):
        try:
            estimation.run(max_iterations, _ROUGH_TOLERANCE, bar)
        except ValueError:  # as when a filter rejects what cheap forces cannot follow
            builder = rough_builder(model, guess)
    propagator = builder.buildPropagator()
    rough = propagator.getInitialState().getOrbit()
    is_near = rough.getPosition().distance(guess.getPosition()) < _AS_GOOD_AS_ROUGH
    is_near &= abs(rough.getA() - guess.getA()) < _AS_GOOD_AS_ROUGH / 10.0
    reference = trajectory_of(model, propagator, *observations.span, "rough")
    return guess if is_near else rough, reference


def _precomputed(attitude: MissionLike, reference: Trajectory) -> MissionLike:
    if model_of(attitude).table:
        return attitude
    try:
        return precompute(attitude, reference, start=reference.start, stop=reference.stop)
    except TooRough:
        return attitude


def _is_stale(
    made: MissionLike, model: Model, fitted: Trajectory, observations: Observations
) -> bool:
    """Whether the precomputed attitude differs, at a measurement, from that on the fitted orbit."""
    if made is model.attitude:
        return False
    epochs = Epochs(source_of(fitted), observations.tai)
    old, new = (series_at(model_of(each), epochs).quaternion.T for each in (made, model.attitude))
    return bool(np.abs(rotation_vector(product(conjugate(old), new))).max() > _STALE)


def _period(orbit: Trajectory) -> float:
    """In seconds, from one ascending node to the next."""
    theta = np.unwrap(sample(PointingLaw(0, 0, 0), orbit).theta)
    first, last = source_of(orbit).span
    return math.tau * (last - first) / SECOND / float(theta[-1] - theta[0])
