"""Fitting an orbit, and what a fit gives."""

from __future__ import annotations  # so that help shows the short names of types

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from .._attitudes.table import MAX_DAYS
from .._core.algebra import Floats
from .._core.aliases import DateLike, StepLike
from .._core.display import Tabled
from .._jvm.timescales import SECOND, check_length
from .._orbits.trajectory import Trajectory, source_of, without_attitude
from .._precomputed.arc import can_pickle
from ._data import DataLike, observations_of
from ._dynamics import Dynamics
from ._estimating import Rules
from ._fitter import Fitter, Solution, warn_if_doubtful
from ._held_orbit import HeldOrbit
from ._model import Model, StartLike, dynamics_of, model_with
from ._observations import Observations
from ._parameters import Priors, SavedDrivers
from ._progress import progress
from ._residuals import Residuals, by_kind, residuals_of
from ._term import Plan

if TYPE_CHECKING:
    from org.orekit.estimation.leastsquares import BatchLSEstimator

_TOLERANCE = 0.2  # formal errors
_MOST_SPANS = 2000


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Tabled):
    """A fitted orbit, as `fit` gives it. It can be pickled, and then has no `estimator`.

    Attributes
    ----------
    trajectory : Trajectory
        The fitted orbit.
    parameters : dict
        From the name of each estimated parameter to its value and its formal error, in SI units.
        The first six are the initial position and velocity in GCRF. Drivers of your own go by their
        Orekit names. The formal errors follow from the sigmas and the priors alone.
    residuals : Residuals
        Observed minus computed values.
    estimator : Orekit BatchLSEstimator
        As the last iteration left it, with its covariances and its evaluations.
    covariance : ndarray, shape (n, n)
        The formal covariance of the `parameters`, in their order.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> model = pod.Model("swot")
    >>> fit = pod.fit(model, model.propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30"))
    >>> list(fit.rms), list(fit.parameters)[:2]
    (['position'], ['position x', 'position y'])
    """

    trajectory: Trajectory
    parameters: dict[str, tuple[float, float]]
    residuals: Residuals
    estimator: BatchLSEstimator
    covariance: Floats = field(default_factory=lambda: np.empty((0, 0)))
    _model: Model | None = None

    @property
    def model(self) -> Model:
        """The model with all that was estimated. It gives the fitted orbit again, and predicts.

        Beyond the fitted span, the last factors and empirical terms go on.
        """
        if self._model is None:
            raise ValueError(
                "this fit has lost its model, since a pickle cannot hold Orekit's own forces or "
                "attitude providers; use fit.model before you pickle the fit"
            )
        return self._model

    @property
    def correlation(self) -> Floats:
        """The correlations (n, n) of the `parameters`, in their order."""
        sigmas = np.sqrt(np.diag(self.covariance))
        return self.covariance / np.outer(sigmas, sigmas)

    @property
    def rms(self) -> dict[str, float]:
        """The RMS of the residuals for each kind of measurement; that of "position" is 3D."""
        squares: dict[str, float] = {}
        for name, values in by_kind(self.residuals).items():
            kind = name.partition(" ")[0]
            squares[kind] = squares.get(kind, 0.0) + float(np.mean(values**2))
        return {kind: math.sqrt(square) for kind, square in squares.items()}

    def __getstate__(self) -> dict[str, Any]:
        trajectory = self.trajectory
        if not can_pickle(trajectory):  # for the attitude that it carries
            trajectory = without_attitude(trajectory)
        model = self._model if can_pickle(self._model) else None
        return {**vars(self), "estimator": None, "_model": model, "trajectory": trajectory}

    def _table(self) -> tuple[str, list[list[str]]]:
        title = f"Fit with an RMS of {', '.join(f'{x:.3g} in {k}' for k, x in self.rms.items())}"
        rows = ([name, f"{x:.10g}", f"{sigma:.2g}"] for name, (x, sigma) in self.parameters.items())
        return title, [["parameter", "value", "formal error"], *rows]


def fit(
    model: Model,
    data: DataLike,
    guess: StartLike | None = None,
    *,
    estimate: Iterable[str] = (),
    drag_hours: float | None = None,
    empirical_hours: float | None = None,
    prior: Mapping[str, float] | None = None,
    reject: float | None = None,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    step: StepLike = 300.0,
    position_sigma: float = 0.01,
    max_iterations: int = 20,
) -> Fit:
    """Fit an orbit by Orekit's batch least squares.

    A rough fit on cheap forces comes first. The attitude is then precomputed along it, and again
    if the orbit moves. Your inputs stay as they were, except that the parameter drivers which you
    selected in your own forces and measurements end at their estimated values if it succeeds.

    Parameters
    ----------
    model : Model
        The attitude, the spacecraft and the forces that the fit assumes.
    data : Tracking or list of them, Trajectory or Orekit propagator, or list of Orekit measurements
        Simulated tracking or laser ranges; an orbit, whose positions are fitted; or measurements of
        one satellite, with the modifiers that they carry. `Position` and `PV` measurements must be
        in GCRF.
    guess : Trajectory, Orekit propagator or Orekit Orbit, optional
        The orbit to start from. An orbit given as `data` is its own guess.
    estimate : iterable of str
        What to estimate besides the initial state. "radiation" and "drag" are factors on those
        forces; one that is weakly determined may come out negative. "empirical" is an acceleration
        once a revolution along and across the track, and a constant one along it unless drag is
        estimated. "burns" is the delta-v of each of the model's burns within the span. "offset x",
        "offset y" and "offset z" move the tracked point along the body axes.
    drag_hours, empirical_hours : float, optional
        Give a new drag factor, or new empirical terms, after every so many hours. They are named
        "drag 1", "drag 2" and so on.
    prior : dict, optional
        From a parameter's name to a standard deviation about the value that it starts from. A name
        also covers those that go on from it: "drag" covers "drag 1", and "burn 2" its three parts.
    reject : float, optional
        Leaves out each measurement that is so many times its sigma off, or so many times the robust
        scatter of its kind if that is larger. `Residuals.used` shows which.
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
    dynamics, priors = dynamics_of(model), Priors(prior)
    if not (isinstance(max_iterations, Integral) and max_iterations >= 2):
        raise ValueError(
            f"max_iterations must be a whole number, 2 or more, not {max_iterations!r}"
        )
    if reject is not None and not (isinstance(reject, Real) and 1.0 < reject < math.inf):
        raise ValueError(f"reject is a number of sigmas over 1, such as 4.0, not {reject!r}")
    observations = observations_of(data, start, stop, step, position_sigma)
    check_length(*observations.span, MAX_DAYS, "fit")
    hours = {"drag": drag_hours, "empirical": empirical_hours}
    plan = _plan(dynamics, observations, estimate, hours)
    if (guess := observations.own_guess if guess is None else guess) is None:
        raise ValueError("these measurements need a guess of the orbit, such as a TLE's")
    observations.check(dynamics, guess)
    dynamics.check(*plan.span)

    def report(rms: float) -> None:
        bar.set_postfix_str(f"RMS {rms:.3g} sigma", refresh=False)
        bar.update()

    fitter = Fitter(
        observations, plan, Rules(priors, reject, int(max_iterations), _TOLERANCE), report
    )
    saved = SavedDrivers([*dynamics.users_drivers(), *observations.users_drivers()])
    with saved.restored_on_failure():
        with progress("fitting", " iterations") as bar:
            solution = fitter.solve(dynamics, guess)
        warn_if_doubtful(solution, observations)
        return _result(solution)


def _plan(
    dynamics: Dynamics,
    data: Observations,
    estimate: Iterable[str],
    hours: Mapping[str, float | None],
) -> Plan:
    choices = [estimate] if isinstance(estimate, str) else list(estimate)
    offered = [*(choice for term in dynamics.terms for choice in term.choices), *data.choices]
    if unknown := [each for each in choices if each not in offered]:
        raise ValueError(
            f"cannot estimate {unknown[0]!r}; with this model and this data, choose from "
            f"{', '.join(offered)}. A factor needs its force among the model's surfaces. An offset "
            "needs the tracking of a point, or else estimate=True on your measurements' modifier"
        )
    given = {name: each for name, each in hours.items() if each is not None}
    for name, each in given.items():
        if not (name in choices and isinstance(each, Real) and 0.0 < each < math.inf):
            raise ValueError(f"{name}_hours must be positive, and needs {name!r} in estimate")
        if (count := (data.span[1] - data.span[0]) / SECOND / 3600 / each) > _MOST_SPANS:
            raise ValueError(
                f"{name}_hours={each:g} gives {count:,.0f} spans, more than an estimator can hold; "
                "it is in hours"
            )
    return Plan(choices, given, data.span)


def _result(solution: Solution) -> Fit:
    dynamics, trajectory, estimation = solution
    source, unused = source_of(trajectory), estimation.rows.disabled
    others = HeldOrbit(dynamics.attitude, source, *source.span).estimates(unused) if unused else ()
    estimates, used = [*estimation.estimates, *others], [*estimation.used, *[False] * len(unused)]
    sigmas = np.sqrt(np.diag(covariance := estimation.covariance)).tolist()
    parameters = {p.name: (p.value, s) for p, s in zip(estimation.parameters, sigmas, strict=True)}
    residuals = residuals_of(zip(estimates, used, strict=True))
    model = model_with(dynamics)
    return Fit(trajectory, parameters, residuals, estimation.estimator, covariance, model)
