"""Running Orekit's batch least squares, and saying in words why it fails."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import Floats
from .._jvm import java
from .._jvm.bridge import jpype

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement
    from org.orekit.propagation import Propagator
    from org.orekit.propagation.conversion import NumericalPropagatorBuilder
    from org.orekit.utils import ParameterDriver

_SINGULAR = 1e-10  # of the largest singular value, with columns of unit length
_OF_STATE = {
    f"{kind}{axis}": f"{name} {axis}"
    for kind, name in (("P", "position"), ("V", "velocity"))
    for axis in "xyz"
}


class Estimation:
    """One `BatchLSEstimator`. `names` leads from the names of Orekit's values to ours."""

    def __init__(
        self,
        builder: NumericalPropagatorBuilder,
        measurements: Iterable[ObservedMeasurement[Any]],
        names: Mapping[str, str],
    ) -> None:
        self.estimator = estimator = java.BatchLSEstimator(java.GaussNewtonOptimizer(), builder)
        count = 0
        for each in measurements:
            estimator.addMeasurement(each)
            count += each.getDimension() * each.isEnabled()
        groups = (
            estimator.getOrbitalParametersDrivers(True),
            estimator.getPropagatorParametersDrivers(True),
            estimator.getMeasurementsParametersDrivers(True),
        )
        _check_order(groups[1].getDrivers())
        self._drivers = [driver for group in groups for driver in group.getDrivers()]
        self._names = [
            names.get(span) or _OF_STATE.get(name, name)
            for driver in self._drivers
            for span, name in _span_names(driver)
        ]
        if count < len(self._names):
            raise ValueError(
                f"there are too few measurements: {count} values cannot determine "
                f"{len(self._names)} parameters"
            )
        self._rms: list[float] = []

    def run(self, max_iterations: int, tolerance: float, bar: Any) -> Propagator:
        """Until the next step would be under `tolerance` formal errors, or mere noise.

        Use the result: `buildPropagator()` would give all the spans of a driver its first value.
        """
        steps: list[float] = []

        def evaluated(*arguments: Any) -> None:
            steps.append(self._next_step(arguments[-1]))
            bar.set_postfix_str(f"RMS {self._rms[-1]:.3g} sigma", refresh=False)
            bar.update()

        def has_converged(iteration: int, previous: Any, current: Any) -> bool:
            # The integrator's own noise may keep the steps from shrinking any further.
            stalled = steps[-2] / 2.0 < steps[-1] < 0.3 * self._count**0.5
            return stalled or steps[-1] < tolerance * max(self._rms[-1], 1.0)

        self.estimator.setObserver(evaluated)
        self.estimator.setConvergenceChecker(has_converged)
        self.estimator.setMaxIterations(max_iterations)
        self.estimator.setMaxEvaluations(max_iterations)
        try:
            return self.estimator.estimate()[0]
        except jpype.JException as error:
            if not steps:
                raise ValueError(f"the fit could not start: {java.message_of(error)}") from None
            raise self._no_convergence(len(steps) >= max_iterations) from None
        finally:  # what the user gets is a plain estimator
            self.estimator.setObserver(None)
            self.estimator.setParametersConvergenceThreshold(1e-2)

    @contextmanager
    def keeping_values(self) -> Iterator[None]:
        """After the block, the drivers of the measurements have the values that they had before."""
        drivers = self.estimator.getMeasurementsParametersDrivers(True).getDrivers()
        saved = [
            (each, [None, *each.getTransitionDates()], list(each.getValues())) for each in drivers
        ]
        try:
            yield
        finally:
            for driver, starts, values in saved:
                for start, value in zip(starts, values, strict=True):
                    driver.setValue(value, start or java.AbsoluteDate.PAST_INFINITY)

    def parameters(self) -> dict[str, tuple[float, float]]:
        """Each value with its formal error."""
        values = [value for driver in self._drivers for value in driver.getValues()]
        scales = [driver.getScale() for driver in self._drivers for _ in driver.getValues()]
        sigmas = (self._sigmas * scales).tolist()
        return dict(zip(self._names, zip(map(float, values), sigmas, strict=True), strict=True))

    def _next_step(self, evaluation: Any) -> float:
        """Its size in formal errors. Raises if the measurements do not determine it."""
        jacobian = np.array(evaluation.getJacobian().getData())
        residuals = np.array(evaluation.getResiduals().toArray())
        if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
            raise (
                self._no_convergence(False) if self._rms else ValueError("a measurement gives NaN")
            )
        lengths = np.linalg.norm(jacobian, axis=0)
        left, sizes, right = np.linalg.svd(jacobian / np.where(lengths, lengths, 1.0), False)
        if not sizes[-1] > _SINGULAR * sizes[0]:
            if self._rms and jacobian.any():
                raise self._no_convergence(False)
            raise self._undetermined(lengths, right[-1])
        self._sigmas = np.linalg.norm(right / sizes[:, None], axis=0) / lengths
        self._count = len(residuals)
        self._rms.append(float(np.sqrt(np.mean(residuals**2))))
        return float(np.linalg.norm(residuals @ left))

    def _undetermined(self, lengths: Floats, null: Floats) -> ValueError:
        if not lengths.any():
            return ValueError("every measurement is rejected, or has no weight")
        if not lengths.all():
            cause, columns = "none of them depends on it", lengths == 0.0
        else:
            cause, columns = "they cannot tell these apart", np.abs(null) > 0.1
        names = ", ".join(repr(name) for name, bad in zip(self._names, columns, strict=True) if bad)
        return ValueError(
            f"the measurements cannot determine {names}: {cause}. Estimate less, or give more data"
        )

    def _no_convergence(self, ran_out: bool) -> ValueError:
        what = f"in {len(self._rms)} iterations" if ran_out else "and left every usable orbit"
        return ValueError(
            f"the fit did not converge {what}: the RMS of the residuals went from "
            f"{self._rms[0]:.3g} to {self._rms[-1]:.3g} sigma. Check that the guess and the "
            "measurements are of one satellite, or start with a shorter span"
        )


def _check_order(drivers: Iterable[ParameterDriver]) -> None:
    """Orekit sorts the forces' derivatives by the name of each span, and reads them by driver."""
    spans = [(span, str(each.getName())) for each in drivers for span in span_names(each)]
    for (span, name), (due, _) in zip(spans, sorted(spans), strict=True):
        if span != due:
            raise ValueError(
                f"Orekit's estimator would mix up the derivatives of {name!r}. Give a force's "
                "driver 10 spans at most, and a name that is not the start of another's"
            )


def span_names(driver: ParameterDriver) -> list[str]:
    """Orekit's names for the values of a driver, in time order."""
    span, names = driver.getNamesSpanMap().getFirstSpan(), []
    while span is not None:
        names.append(str(span.getData()))
        span = span.next()
    return names


def _span_names(driver: ParameterDriver) -> Sequence[tuple[str, str]]:
    """Those, each with a name for people."""
    spans, name = span_names(driver), str(driver.getName())
    return [(span, name if len(spans) == 1 else f"{name} {i}") for i, span in enumerate(spans, 1)]
