"""A fit keeps quiet about its own trial orbits, and about nothing else."""

from concurrent.futures import ThreadPoolExecutor

import antenna_checks
import gnss_residuals
import jpype
import pytest
from org.orekit.estimation.measurements import EstimationModifier, ObservableSatellite, Position
from org.orekit.estimation.measurements.gnss import AmbiguityCache
from org.orekit.propagation import SpacecraftState
from support import GCRF, after, date, swot_orbit

import orekit_attitudes as oa
from orekit_attitudes import pod

LAW = oa.SwotAttitude(direction={after(-9000): "forward", after(400): "backward"})
MODEL = pod.Model("swot", LAW, surfaces=())


@pytest.fixture(scope="module")
def truth():
    return MODEL.propagate(swot_orbit(), stop=after(900))


def positions(truth):
    dates, propagator = map(date, after(range(0, 901, 100))), truth.propagator()
    satellite = ObservableSatellite(0)
    return [Position(d, propagator.getPosition(d, GCRF), 0.01, 1.0, satellite) for d in dates]


def test_the_rough_fit_does_not_use_up_the_warning_of_wind_up(truth):
    phases = max(antenna_checks.passes(truth.propagator(), 0.24, 60.0), key=len)
    modifier, ambiguities = antenna_checks.wound(provider=LAW), AmbiguityCache()
    measurements = [gnss_residuals.measurement(each, modifier, ambiguities) for each in phases]
    with pytest.warns(oa.AttitudeWarning, match="wind-up cannot be known") as caught:
        pod.fit(MODEL, [*positions(truth), *measurements], truth)
    assert len(caught) == 1


def test_another_thread_still_hears_of_a_forgotten_attitude(truth):
    measurement, heard = pod.simulate(MODEL, truth, "doris_2ghz").measurements(MODEL.craft)[0], []
    inertial = SpacecraftState(swot_orbit().shiftedBy(measurement.durationFrom(swot_orbit())))

    def meanwhile(estimated):
        if not heard:
            with ThreadPoolExecutor(1) as pool:
                heard.append(pool.submit(measurement.estimate, 0, 0, [inertial]).exception())

    data = positions(truth)
    methods = {"modify": meanwhile, "getParametersDrivers": jpype.JClass("java.util.ArrayList")}
    data[0].addModifier(jpype.JProxy(EstimationModifier, methods))
    pod.fit(MODEL, data, truth)
    assert "no Earth-pointing attitude" in str(heard[0])
