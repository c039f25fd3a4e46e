"""`pod.fit` with precise forces, against a plain estimator with Orekit's own attitude law."""

import resource
from functools import partial
from pathlib import Path
from typing import Any

from ratios import alternate, report, timed

import orekit_attitudes as oa
from orekit_attitudes import pod

HOURS, STEP = 6, 300.0


def real_fit(rounds: int, real: Path, data: Path) -> None:
    """The state, fitted to six hours of Sentinel-6A's positions."""
    oa.init(data=data)
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.orekit.attitudes import NadirPointing, YawCompensation
    from org.orekit.bodies import OneAxisEllipsoid
    from org.orekit.frames import FramesFactory
    from org.orekit.orbits import CartesianOrbit
    from org.orekit.utils import Constants, IERSConventions, PVCoordinates

    gcrf, itrf = FramesFactory.getGCRF(), FramesFactory.getITRF(IERSConventions.IERS_2010, False)
    earth = OneAxisEllipsoid(
        Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, itrf
    )
    peer = pod.Model("s6a", YawCompensation(gcrf, NadirPointing(gcrf, earth)), forces="precise")
    model, orbit = pod.Model("s6a", forces="precise"), oa.read_orbit(next(real.glob("ssas6a30*")))
    start = orbit.propagator().getMinDate()
    pv, stop = orbit.propagator().getPVCoordinates(start, gcrf), start.shiftedBy(HOURS * 3600.0)
    for metres in (1000.0, 0.0):
        moved = PVCoordinates(
            pv.getPosition().add(metres, Vector3D(0.6, 0.0, 0.8)), pv.getVelocity()
        )
        guess = CartesianOrbit(moved, gcrf, start, Constants.EGM96_EARTH_MU)
        sides = {
            "peer": timed(partial(plain_fit, peer, orbit.propagator(), guess)),
            "pod.fit": timed(partial(pod.fit, model, orbit, guess, stop=stop, step=STEP)),
        }
        report(f"A fit from a guess {metres:g} m off", alternate(sides, rounds), "peer")


def plain_fit(model: pod.Model, orbit: Any, guess: Any) -> None:
    """Nothing in it calls Python. It stops when a step is under a centimetre."""
    from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
    from org.orekit.estimation.leastsquares import BatchLSEstimator
    from org.orekit.estimation.measurements import ObservableSatellite, Position

    estimator = BatchLSEstimator(GaussNewtonOptimizer(), model.builder(guess))
    estimator.setParametersConvergenceThreshold(1e-2)
    estimator.setMaxIterations(20)
    estimator.setMaxEvaluations(20)
    for i in range(round(HOURS * 3600 / STEP) + 1):
        date = guess.getDate().shiftedBy(i * STEP)
        position = orbit.getPosition(date, guess.getFrame())
        estimator.addMeasurement(Position(date, position, 0.01, 1.0, ObservableSatellite(0)))
    estimator.estimate()


def long_fit() -> None:
    """One day and ten days of positions, on the simple forces, after a first fit to warm up."""
    model, seconds, peak = pod.Model("s6a", max_step=180.0), {}, {}
    truth = model.propagate(oa.nominal_orbit("s6a"), "2024-01-01", "2024-01-11")
    for days in (1, 1, 10):
        seconds[days] = timed(partial(pod.fit, model, truth, stop=f"2024-01-{1 + days:02d}"))()
        peak[days] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"Ten days / one day: {seconds[10] / seconds[1]:.1f} in time, ", end="")
    print(f"{peak[10] / peak[1]:.2f} in the peak memory of the process")
