"""Running Orekit's batch least squares, and saying in words why it fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core.algebra import Bools, Floats
from .._jvm import handles, java
from .._jvm.bridge import implements, jpype, override
from ._adjustment import Adjustment, Linearised, UndeterminedError, adjusted
from ._held_orbit import AFTER_WARM_UP
from ._parameters import Parameter, Priors, span_names
from ._rows import Rows

if TYPE_CHECKING:
    from org.orekit.propagation.conversion import NumericalPropagatorBuilder
    from org.orekit.utils import ParameterDriver

_INSIDE = 1e-9  # of a driver's scale; at a factor of exactly 0, Orekit's derivatives may be NaN


class Rules(NamedTuple):
    priors: Priors
    reject: float | None
    max_iterations: int
    tolerance: float  # it ends when the next step would be under so many formal errors
    filters_act: bool = True  # the user's outlier filters


class DivergenceError(ValueError):
    """The iterations began, and found no solution."""


class Estimation:
    """One `BatchLSEstimator`. Drivers that are not among the `known` keep Orekit's names."""

    adjustment: Adjustment  # these three are of the last evaluation
    estimates: list[Any]
    misses: Floats  # of each row, in sigmas; 0 for one that is not used

    def __init__(
        self,
        builder: NumericalPropagatorBuilder,
        rows: Rows,
        known: Iterable[Parameter],
        rules: Rules,
        on_propagator: Callable[[Any], None] = lambda propagator: None,
    ) -> None:
        self.rows, self._rules, self._history = rows, rules, list[tuple[float, float]]()
        optimizer = java.LeastSquaresOptimizer @ self._optimize
        self.estimator = java.BatchLSEstimator(optimizer, _watched(builder, on_propagator))
        for each in rows.measurements:
            self.estimator.addMeasurement(each)
        self.parameters = _parameters_of(self.estimator, known)
        self._scales = np.array([each.driver.getScale() for each in self.parameters])
        self._centres, self._prior_sigmas = rules.priors.of(self.parameters)
        if len(rows) + np.isfinite(self._prior_sigmas).sum() < len(self.parameters):
            raise ValueError(
                f"there are too few measurements: {len(rows)} values cannot determine "
                f"{len(self.parameters)} parameters"
            )
        self.first_miss = 0.0  # the median size of the first residuals, in sigmas
        self._report: Callable[[float], None] = lambda rms: None

    @property
    def covariance(self) -> Floats:
        return self.adjustment.covariance * np.outer(self._scales, self._scales)

    @property
    def used(self) -> Bools:
        """Of each measurement, whether it counted in the last evaluation."""
        counted = np.setdiff1d(self.rows.weighted(self.estimates)[1], self.adjustment.blunders)
        return np.isin(np.arange(len(self.estimates)), counted)

    def run(self, report: Callable[[float], None]) -> Any:
        """Gives the fitted initial state. `report` gets the RMS in sigmas of each evaluation."""
        self._report, most = report, self._rules.max_iterations
        self.estimator.setMaxIterations(most)
        self.estimator.setMaxEvaluations(most)
        try:
            return self.estimator.estimate()[0].getInitialState()
        except jpype.JException as error:
            if not self._history:
                raise ValueError(f"the fit could not start: {java.message_of(error)}") from None
            raise self._divergence() from None

    def _optimize(self, problem: Any) -> Any:
        self._history.clear()  # the user may run the estimator again
        steered = _Problem(problem, self._evaluate, self._has_converged, self._rules.filters_act)
        return java.GaussNewtonOptimizer().optimize(steered)

    def _evaluate(self, evaluation: Any) -> Any:
        """Orekit's evaluation, with priors, without blunders, and within the drivers' bounds."""
        try:
            problem = self._linearised(evaluation)
            found = self.adjustment = adjusted(problem, self._rules.reject)
        except UndeterminedError as error:
            raise self._undetermined(error) from None
        self.misses[np.isin(self.rows.owner, found.blunders)] = 0.0
        self._history.append((found.rms, found.step_size))
        self._report(found.rms)
        matrix = java.Array2DRowRealMatrix(jpype.JArray.of(found.jacobian), False)
        residuals = java.ArrayRealVector(jpype.JArray.of(found.residuals), False)
        model = java.Pair(java.ArrayRealVector(len(found.residuals)), matrix)
        function = java.MultivariateJacobianFunction @ (lambda _: model)
        point = evaluation.getPoint()
        linear = java.LeastSquaresFactory.create(function, residuals, point, None, 1, 1)
        return linear.evaluate(point)

    def _linearised(self, evaluation: Any) -> Linearised:
        last = self.estimator.getLastEstimations()
        self.estimates = [last.get(each) for each in self.rows.measurements]
        jacobian = np.array(evaluation.getJacobian().getData())
        residuals = np.array(evaluation.getResiduals().toArray())
        if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
            raise self._divergence() if self._history else ValueError("a measurement gives NaN")
        self.misses, owner = self.rows.weighted(self.estimates)
        if (owner < 0).all():
            raise ValueError("every measurement is rejected by its filter, or has no weight")
        if not self._history:
            self.first_miss = float(np.median(np.abs(self.misses[owner >= 0])))
        # Orekit does not say which row is whose, and their order changes; the residuals tell.
        ours = np.empty(len(residuals), np.int64)
        ours[np.argsort(residuals, kind="stable")] = np.argsort(self.misses, kind="stable")
        values = np.array([each.value for each in self.parameters])
        has_prior = np.isfinite(self._prior_sigmas)
        lowest, highest = np.transpose(
            [(each.driver.getMinValue(), each.driver.getMaxValue()) for each in self.parameters]
        )
        return Linearised(
            np.vstack([jacobian, np.diag(self._scales / self._prior_sigmas)[has_prior]]),
            np.append(residuals, ((self._centres - values) / self._prior_sigmas)[has_prior]),
            owner[ours],
            self.rows.kind[ours],
            ((lowest - values) / self._scales + _INSIDE, (highest - values) / self._scales),
        )

    def _has_converged(self, iteration: int, previous: Any, current: Any) -> bool:
        return self._is_steady() and not (self._rules.filters_act and self._filters_are_waiting())

    def _is_steady(self) -> bool:
        (_, before), (rms, step) = self._history[-2:]
        # The integrator's own noise may keep the steps from shrinking any further.
        stalled = before / 2.0 < step < 0.3 * len(self.rows) ** 0.5
        return stalled or step < self._rules.tolerance * max(rms, 1.0)

    def _filters_are_waiting(self) -> bool:
        """Whether one of the user's would reject more once its warm-up is over."""
        return any(
            each.estimateWithoutDerivatives(AFTER_WARM_UP, 0, found.getStates()).getStatus()
            != found.getStatus()
            for each, found in zip(self.rows.measurements, self.estimates, strict=True)
            if any(isinstance(modifier, java.OutlierFilter) for modifier in each.getModifiers())
        )

    def _undetermined(self, error: UndeterminedError) -> ValueError:
        if self._history and self._history[-1][0] > 1e3:
            return self._divergence()
        names = (p.name for p, bad in zip(self.parameters, error.columns, strict=True) if bad)
        cause = (
            "they cannot tell these apart" if error.have_effect else "none of them depends on it"
        )
        return ValueError(
            f"the measurements cannot determine {', '.join(map(repr, names))}: {cause}. Estimate "
            "less, give more data, or hold it with prior=..."
        )

    def _divergence(self) -> ValueError:
        count = len(self._history)
        if count >= self._rules.max_iterations and self._is_steady():
            return ValueError(
                f"an outlier filter was still warming up after {count} iterations; give it a "
                "shorter warm-up, or give a larger max_iterations"
            )
        ran_out = count >= self._rules.max_iterations
        what = f"in {count} iterations" if ran_out else "and left every usable orbit"
        return DivergenceError(
            f"the fit did not converge {what}: the RMS of the residuals went from "
            f"{self._history[0][0]:.3g} to {self._history[-1][0]:.3g} sigma"
        )


@implements("org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresProblem")
class _Problem:
    """Orekit's problem, but with our evaluations and our test of convergence."""

    def __init__(
        self, problem: Any, adjust: Callable[[Any], Any], test: Callable[..., bool], counts: bool
    ) -> None:
        self._problem, self._adjust, self._test, self._counts = problem, adjust, test, counts

    @override
    def evaluate(self, point: Any) -> Any:
        return self._adjust(self._problem.evaluate(point))

    @override
    def getConvergenceChecker(self) -> Any:
        return java.ConvergenceChecker @ self._test

    @override
    def getIterationCounter(self) -> Any:
        """If Orekit's own stays at zero, every outlier filter stays in its warm-up."""
        own = self._problem.getIterationCounter()
        return own if self._counts else java.Incrementor(own.getMaximalCount())

    @override
    def getEvaluationCounter(self) -> Any:
        return self._problem.getEvaluationCounter()

    @override
    def getStart(self) -> Any:
        return self._problem.getStart()

    @override
    def getObservationSize(self) -> int:
        return int(self._problem.getObservationSize())

    @override
    def getParameterSize(self) -> int:
        return int(self._problem.getParameterSize())


def _watched(builder: Any, on_propagator: Callable[[Any], None]) -> Any:
    """The same builder, which shows each new propagator to a function."""

    def special(method: Any, handle: Any) -> Any:
        if str(method.getName()) != "buildPropagator":
            return None
        make, kind = java.MethodHandles, java.Propagator.class_
        show = handles.taking(handles.callback(on_propagator), kind)
        return handles.chain(handle.bindTo(builder), make.foldArguments(make.identity(kind), show))

    return handles.proxy([java.PropagatorBuilder], builder, special, "propagator builder")


def _parameters_of(estimator: Any, known: Iterable[Parameter]) -> list[Parameter]:
    """In the order of the estimator's columns."""
    state, of_forces, of_measurements = (
        list(getattr(estimator, f"get{group}ParametersDrivers")(True).getDrivers())
        for group in ("Orbital", "Propagator", "Measurements")
    )
    _check_order(of_forces)
    names = [(f"{kind} {axis}", kind) for kind in ("position", "velocity") for axis in "xyz"]
    found = [Parameter(*name, driver) for name, driver in zip(names, state, strict=True)]
    ours = {str(each.driver.getName()): each for each in known}
    for driver in (*of_forces, *of_measurements):
        name = str(driver.getName())
        found += ours.get(name, Parameter(name, name, driver))._replace(driver=driver).by_span()
    if len(taken := [each.name for each in found]) > len(set(taken)):
        twice = next(name for name in taken if taken.count(name) > 1)
        raise ValueError(f"two parameters are called {twice!r}; rename your driver with setName")
    return found


def _check_order(drivers: Iterable[ParameterDriver]) -> None:
    """Orekit sorts the forces' derivatives by the name of each span, and reads them by driver."""
    spans = [(span, str(each.getName())) for each in drivers for span in span_names(each)]
    for (span, name), (due, _) in zip(spans, sorted(spans), strict=True):
        if span != due:
            raise ValueError(
                f"Orekit's estimator would mix up the derivatives of {name!r}. Give a force's "
                "driver 10 spans at most, and a name that is not the start of another's"
            )
