"""`Model.accelerations`, and the Earth's radiation."""

import numpy as np
import pytest
from force_checks import SUN
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.frames import LOFType
from pod_support import push
from support import GCRF, RADIUS, after, date, swot_orbit, xyz

import orekit_attitudes as oa
from orekit_attitudes import plots, pod


def test_the_forces_add_up_to_the_orbits_own_acceleration():
    burn = pod.Burn(after(600), [1e-3, 2e-3, 3e-3], 100)
    options = {"surfaces": ["radiation", "drag", "earth"], "burns": [burn]}
    model = pod.Model("swot", extra_forces=[push(3e-8)[0]], **options)
    propagator = model.builder(swot_orbit()).buildPropagator()
    found = model.accelerations(model.propagate(swot_orbit(), stop=after(1800)), step=300)
    assert list(found) == ["J2", "radiation", "drag", "earth", "burns", "ParametricAcceleration"]
    assert found["burns"][1:4] == pytest.approx(np.outer([0, 1, 0], burn.delta_v / 100))
    for row, utc in list(enumerate(found.utc))[1:]:
        orbit = propagator.propagate(date(utc)).getOrbit()
        pv = orbit.getPVCoordinates()
        rest = pv.getAcceleration().add(
            orbit.getMu() / pv.getPosition().getNorm() ** 3, pv.getPosition()
        )
        expected = xyz(LOFType.QSW.rotationFromInertial(pv).applyTo(rest))
        assert sum(found.values())[row] == pytest.approx(expected, abs=2e-10)
    assert "earth" in repr(found) and found.to_dataframe().shape == (7, 18)
    assert [line.get_label() for line in plots.accelerations(found, forces="J2")[0].lines] == ["J2"]


def element_fluxes(state):
    """Visible and infrared (2, n, 3) from a fine grid, after Knocke, Ries and Tapley."""
    here, sun = xyz(state.getPosition()), xyz(SUN.getPosition(state.getDate(), GCRF))
    up, horizon = here / np.linalg.norm(here), np.arccos(RADIUS / np.linalg.norm(here))
    side = np.cross(up, [0.0, 0.0, 1.0]) / np.hypot(*up[:2])
    angle, turn = (x.reshape(-1, 1) for x in np.mgrid[horizon / 48 : horizon : horizon / 24, 0:12])
    across = np.cos(turn * np.pi / 6) * side + np.sin(turn * np.pi / 6) * np.cross(up, side)
    normal = np.cos(angle) * up + np.sin(angle) * across
    ray, area = here - RADIUS * normal, RADIUS**2 * np.sin(angle[:, 0]) * horizon / 24 * np.pi / 6
    years = state.getDate().durationFrom(date("1981-12-22")) / 365.25 / 86400
    p1, p2 = np.cos(2 * np.pi * years) * normal[:, 2], 1.5 * normal[:, 2] ** 2 - 0.5
    lit = np.maximum(normal @ sun / np.linalg.norm(sun), 0.0)
    glow = np.array([(0.34 + 0.1 * p1 + 0.29 * p2) * lit, (0.68 - 0.07 * p1 - 0.18 * p2) / 4])
    glow *= 4.5606e-6 * (1.495978707e11 / np.linalg.norm(sun)) ** 2
    return (glow * area * np.sum(normal * ray, 1) / np.pi / np.sum(ray**2, 1) ** 2)[..., None] * ray


@pytest.mark.parametrize(
    ("mission", "share"), [("s6a", 0.04), ("swot", 0.04), ("s3a", 0.04), ("jason-3", 0.08)]
)
def test_earth_radiation_against_a_sum_over_elements(mission, share):
    """Orekit adds up the fluxes before they meet the plates, and has one band."""
    model = pod.Model(mission, surfaces="earth")
    orbit = model.propagate(oa.nominal_orbit(mission), stop="2024-01-01T01:45")
    found, sums = model.accelerations(orbit, step=700), []
    bands = [model.craft.surface_model(model.attitude, band=b) for b in ("visible", "infrared")]
    for state in (orbit.propagator().propagate(date(utc)) for utc in found.utc):

        def radial(plates, flux, state=state):
            push = plates.radiationPressureAcceleration(state, Vector3D(*flux), [1.0])
            return push.dotProduct(state.getPosition().normalize())

        fluxes = element_fluxes(state)
        each = sum(radial(b, flux) for b, own in zip(bands, fluxes, strict=True) for flux in own)
        sums.append((radial(bands[0], fluxes.sum(axis=(0, 1))), each))
    at_once, one_by_one = np.transpose(sums)
    assert found["earth"][:, 0] == pytest.approx(at_once, rel=0.03)  # its elements are 15 deg wide
    assert found["earth"][:, 0].mean() == pytest.approx(one_by_one.mean(), rel=share)


def test_a_model_says_that_its_atmosphere_ends_below_the_satellite():
    assert "no drag" in repr(pod.Model("s6a")) and "no drag" not in repr(pod.Model("swot"))
