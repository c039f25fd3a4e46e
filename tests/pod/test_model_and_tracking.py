"""The model, simulated tracking, and differences of orbits."""

import pickle

import numpy as np
import pytest
from force_checks import SUN
from org.orekit.bodies import GeodeticPoint
from org.orekit.forces.drag import DragForce
from org.orekit.forces.gravity import J2OnlyPerturbation, Relativity
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.frames import TopocentricFrame
from org.orekit.models.earth.atmosphere import HarrisPriester
from support import (
    EARTH,
    EPOCH,
    GCRF,
    ITRF,
    J2,
    MU,
    RADIUS,
    ROOT,
    after,
    date,
    numerical,
    orbit_through,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa
from orekit_attitudes import plots, pod

MODEL, SUNLIT = pod.Model("swot"), swot_orbit(70.0)


@pytest.fixture(scope="module")
def truth():
    return MODEL.propagate(SUNLIT, stop=after(1800))


def test_it_propagates_as_a_propagator_built_by_hand(truth):
    law, craft = oa.SwotAttitude(), oa.spacecraft("swot")
    orbit = MODEL.builder(SUNLIT).buildPropagator().getInitialState().getOrbit()
    by_hand, plates = (
        numerical(orbit, law, max_step=20.0, mass=craft.mass),
        craft.surface_model(law),
    )
    by_hand.removeForceModels()
    by_hand.addForceModel(J2OnlyPerturbation(MU, RADIUS, J2, ITRF))
    by_hand.addForceModel(SolarRadiationPressure(SUN, EARTH, plates))
    by_hand.addForceModel(DragForce(HarrisPriester(SUN, EARTH), plates))
    assert pod.difference(truth, by_hand).largest.max() < 2e-3
    bare = pod.Model("swot", surfaces=()).propagate(SUNLIT, stop=after(1800))
    assert pod.difference(bare, by_hand).largest.max() > 0.02


def test_own_forces_and_a_mass_by_date():
    craft = MODEL.craft.with_mass_history(ROOT / "data/examples/mass.txt")
    model = pod.Model("swot", craft=craft, extra_forces=[Relativity(MU)])
    builder = model.builder(SUNLIT)
    assert builder.getMass() == MODEL.craft.mass - 25.75
    assert any(isinstance(force, Relativity) for force in builder.getAllForceModels())
    assert "Relativity" in repr(model) and "Relativity" in model._repr_html_()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"forces": "precise"}, "Download orekit-data"),
        ({"forces": "full"}, "'simple' or 'precise'"),
        ({"surfaces": ["lift"]}, "'lift'"),
        ({"extra_forces": [1.0]}, "force models"),
        ({"craft": "swot"}, "Spacecraft"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        pod.Model("swot", **options)


def test_tracking_against_plain_geometry(truth):
    source = truth.propagator()
    below = EARTH.transform(source.getPosition(date(after(900)), GCRF), GCRF, date(after(900)))
    site = TopocentricFrame(
        EARTH, GeodeticPoint(below.getLatitude(), below.getLongitude(), 9.0), "a"
    )
    options = {"stations": [site], "step": 20, "mask_deg": 25, "range_rate_sigma": None}
    centre, antenna = (pod.simulate(MODEL, truth, p, **options) for p in (None, "doris_2ghz"))
    grid = after(np.arange(10, 1800, 20))
    high = [site.getElevation(source.getPosition(date(t), GCRF), GCRF, date(t)) for t in grid]
    assert (centre.utc == grid[np.degrees(high) > 25]).all() and len(centre) > 10
    for utc, value, moved in zip(centre.utc, centre.value, antenna.value, strict=True):
        state = source.propagate(date(utc).shiftedBy(-value / 299792458.0))
        sight = state.getPosition(GCRF).subtract(site.getPosition(state.getDate(), GCRF))
        in_body = xyz(state.getAttitude().getRotation().applyTo(sight.normalize()))
        assert value == pytest.approx(sight.getNorm(), abs=1e-3)
        assert moved - value == pytest.approx(
            in_body @ MODEL.craft.lever_arm("doris_2ghz"), abs=1e-4
        )


def test_noise_is_seeded_and_tracking_is_plain_data(truth):
    exact, noisy, again = (pod.simulate(MODEL, truth, None, step=10, seed=s) for s in (None, 1, 1))
    assert np.std((noisy.value - exact.value) / noisy.sigma) == pytest.approx(1.0, abs=0.15)
    assert pickle.loads(pickle.dumps(noisy)).to_dataframe().equals(again.to_dataframe())
    with pytest.raises(ValueError, match="no station sees"):
        pod.simulate(MODEL, truth, None, stations=1, mask_deg=89.9)


def test_difference_is_radial_along_and_across():
    position, velocity = np.array([0.0, 7e6, 0.0]), np.array([0.0, 0.0, 7500.0])
    moved = orbit_through(position + np.array([3.0, 1.0, 2.0]), velocity)
    result = pod.difference(moved, orbit_through(position, velocity), start=EPOCH, stop=after(60))
    assert result.values[0] == pytest.approx([1.0, 2.0, 3.0], abs=1e-6)
    assert [line.get_ydata()[0] for line in plots.difference(result).lines] == pytest.approx(
        [1, 2, 3]
    )
