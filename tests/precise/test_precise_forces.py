"""The precise forces on short arcs. They need orekit-data, and so a process of their own:

OREKIT_DATA=FOLDER pytest tests/precise
"""

import os
from pathlib import Path

import numpy as np
import pytest

import orekit_attitudes as oa
from orekit_attitudes import pod

if "OREKIT_DATA" not in os.environ:
    pytest.skip("OREKIT_DATA must name the folder of orekit-data", allow_module_level=True)
oa.init(data=(DATA := Path(os.environ["OREKIT_DATA"])))

from org.orekit.bodies import CelestialBodyFactory
from org.orekit.data import DataContext, DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from org.orekit.forces.gravity import OceanTides
from org.orekit.forces.gravity.potential import GravityFieldFactory
from org.orekit.forces.radiation import KnockeRediffusedForceModel
from org.orekit.models.earth.displacement import TidalDisplacement
from org.orekit.time import TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions
from support import GCRF, ITRF, MU, RADIUS, ROOT, after, date, s6_orbit, xyz

IERS, HOUR = IERSConventions.IERS_2010, {"stop": after(3600), "step": 600}


def precise(degree=4, **options):
    return pod.Model("s6a", forces="precise", degree=degree, **options)


def icgem(path, c21=0.0, s21=0.0, trend=0.0):
    """Of degree 2, with a C22 that drifts by `trend` a year from 2014-03-20."""
    head = ["product_type gravity_field", f"earth_gravity_constant {MU}", f"radius {RADIUS}"]
    head += "max_degree 2", "errors no", "tide_system tide_free", "end_of_head"
    terms = ["gfc 0 0 1 0", "gfc 1 0 0 0", "gfc 1 1 0 0", "gfc 2 0 -4.84165e-4 0"]
    terms += f"gfc 2 1 {c21} {s21}", "gfct 2 2 0 0 20140320", f"trnd 2 2 {trend} 0"
    path.write_text("\n".join([*head, *terms, ""]))
    return path


def test_a_fit_recovers_the_factors_and_its_model_gives_the_orbit_again():
    model = pod.Model("swot", forces="precise", degree=12)
    light = model.craft.with_mass(model.craft.mass / 1.2)
    real = pod.Model(
        "swot", craft=light, forces="precise", degree=12, surfaces=["radiation", "drag"]
    )
    truth = real.propagate(oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    plain = pod.Model("swot", forces="precise", degree=12, surfaces=["radiation", "drag"])
    fit = pod.fit(plain, truth, estimate=["radiation", "drag"], step=120)
    assert [fit.parameters[name][0] for name in ("radiation", "drag")] == pytest.approx(
        [1.2] * 2, abs=0.01
    )
    fit = pod.fit(model, truth, estimate="radiation", step=120)
    again = fit.model.propagate(fit.trajectory, stop=truth.stop)
    assert pod.difference(again, fit.trajectory).largest.max() < 2e-3
    before, after_fit = (each.accelerations(truth, step=1800) for each in (model, fit.model))
    assert (after_fit["earth"] == before["earth"]).all()  # the factor scales sunlight alone
    assert after_fit["radiation"] == pytest.approx(
        fit.parameters["radiation"][0] * before["radiation"]
    )


def test_a_users_earth_radiation_takes_the_place_of_ours():
    sun, plates = CelestialBodyFactory.getSun(), oa.spacecraft("s6a").surface_model()
    own = KnockeRediffusedForceModel(sun, plates, RADIUS, 0.3)
    assert "Earth radiation" in repr(precise())
    assert "Earth radiation" not in repr(precise(extra_forces=[own]))


def test_the_moons_shadow_dims_the_sun_during_an_eclipse():
    span = oa.nominal_orbit("s6a"), "2024-04-08T15:00", "2024-04-08T22:00"
    sizes = [
        np.linalg.norm(model.accelerations(*span)["radiation"], axis=1)
        for model in (precise(), pod.Model("s6a"))
    ]
    lit = sizes[1] > 0.5 * sizes[1].max()
    assert (sizes[0][lit] / sizes[1][lit]).min() < 0.7 < np.median(sizes[0][lit] / sizes[1][lit])


def test_a_gravity_file_with_its_trend_leaves_the_data_context_as_it_was(tmp_path):
    manager = DataContext.getDefault().getDataProvidersManager()
    before, orbit = list(manager.getProviders()), precise().propagate(s6_orbit(), stop=after(3600))
    drifting = precise(2, gravity=icgem(tmp_path / "a.gfc", trend=1e-7))
    (tmp_path / "b.gfc").write_text(
        icgem(tmp_path / "b.gfc").read_text().replace("gfct 2 2 0", "gfct 2 2 1e-6")
    )
    found, fixed, none = (
        each.accelerations(orbit, **HOUR)["gravity field"]
        for each in (
            drifting,
            *(precise(2, gravity=p) for p in (tmp_path / "b.gfc", icgem(tmp_path / "c.gfc"))),
        )
    )
    assert np.abs(found - fixed).max() < 1e-3 * np.abs(found - none).max()
    assert list(manager.getProviders()) == before
    assert GravityFieldFactory.getNormalizedProvider(100, 100).getMaxDegree() == 100


def test_the_secular_pole_is_the_published_change_of_c21_and_s21(tmp_path):
    span = oa.nominal_orbit("s6a"), "2024-01-12", "2024-01-12T02:00"
    plain = precise(2, gravity=icgem(tmp_path / "a.gfc")).accelerations(*span)
    file = icgem(tmp_path / "b.gfc", -1.733e-10, -0.879e-10)
    changed = precise(2, gravity=file, mean_pole="iers2010").accelerations(*span)
    expected = changed["gravity field"] - plain["gravity field"]
    assert "mean pole" not in changed
    assert np.abs(plain["mean pole"] - expected).max() < 0.005 * np.abs(expected).max()


def test_our_ocean_tides_are_orekits_own():
    model = precise(30)
    orbit = model.propagate(s6_orbit(), stop=after(1000))
    field, ut1 = (
        GravityFieldFactory.getNormalizedProvider(2, 2),
        TimeScalesFactory.getUT1(IERS, False),
    )
    own = OceanTides(ITRF, field.getAe(), field.getMu(), 30, 30, IERS, ut1)
    found = precise(30, extra_forces=[own]).accelerations(orbit, step=77)
    assert found["ocean tides"] == pytest.approx(found["OceanTides"], abs=1e-12)


def test_limits_of_the_data_are_named(tmp_path):
    with pytest.raises(ValueError, match="orekit-data ends at degree 240"):
        precise(400)
    with pytest.raises(ValueError, match=r"a.gfc ends at degree 2; give degree=2"):
        precise(70, gravity=icgem(tmp_path / "a.gfc"))
    (cut := tmp_path / "cut.gfc").write_text("".join(icgem(cut).read_text().splitlines(True)[:-3]))
    with pytest.raises(ValueError, match=r"cut.gfc: it is no whole gravity field"):
        precise(2, gravity=cut)
    with pytest.raises(ValueError, match=r"JPL ephemeris .* starts about 19"):
        precise().propagate(oa.nominal_orbit("s6a"), "1985-01-01", "1985-01-01T00:02")


@pytest.mark.filterwarnings("ignore:.*Earth orientation")
def test_predicted_space_weather_gets_one_warning_with_the_last_observed_day():
    lines = next(DATA.rglob("SpaceWeather-All*")).read_text().splitlines()
    last = np.datetime64("-".join(lines[lines.index("END OBSERVED") - 1].split()[:3]))
    model, start, minutes = precise(), last + 30, np.timedelta64(20, "m")
    model.propagate(oa.nominal_orbit("s6a"), last - 1, last - 1 + minutes)
    with pytest.warns(oa.AttitudeWarning, match=f"observed until {last}") as caught:
        orbit = model.propagate(oa.nominal_orbit("s6a"), start, start + minutes)
        pod.fit(model, orbit, step=60)
    assert len(caught) == 2


def test_the_stations_tides_are_those_from_the_jpl_ephemeris():
    files = (ROOT / "data/examples" / name for name in ("ranges.npt", "stations.snx", "ecc.snx"))
    ratios = (
        Constants.JPL_SSD_SUN_EARTH_PLUS_MOON_MASS_RATIO,
        Constants.JPL_SSD_EARTH_MOON_MASS_RATIO,
    )
    bodies = CelestialBodyFactory.getSun(), CelestialBodyFactory.getMoon()
    jpl, ut1 = (
        TidalDisplacement(RADIUS, *ratios, *bodies, IERS, False),
        TimeScalesFactory.getUT1(IERS, False),
    )
    for each in pod.read_ranges(*files).measurements(oa.spacecraft("s3a"))[::12]:
        station = each.getStation()
        given = (
            IERS.getNutationArguments(ut1).evaluateAll(each.getDate()),
            ITRF,
            station.getBaseFrame().getCartesianPoint(),
        )
        ours, right = (xyz(x.displacement(*given)) for x in (station.getDisplacements()[0], jpl))
        assert np.linalg.norm(right) > 0.02 and ours == pytest.approx(right, abs=1e-4)


def test_orekit_reads_our_oem(tmp_path):
    model = pod.Model("s6a", burns=[pod.Burn(after(900), [0, 1, 0])])
    oa.write_orbit(orbit := model.propagate(s6_orbit(), stop=after(1800)), tmp_path / "a.oem")
    oem = ParserBuilder().buildOemParser().parse(DataSource(str(tmp_path / "a.oem")))
    theirs = oem.getSatellites().get("2020-086A").getPropagator()
    for when in map(date, after([0, 444.4, 890, 910, 1800])):
        assert (
            theirs.getPosition(when, GCRF).distance(orbit.propagator().getPosition(when, GCRF))
            < 1e-3
        )


def test_two_real_hours_with_a_drag_factor_that_wants_to_be_negative(real):
    orbit = oa.read_orbit(real.path("ssas6a30"))
    span = {"start": "2024-01-12T06:00", "stop": "2024-01-12T08:00"}
    free, fixed = (pod.fit(precise(70), orbit, estimate=e, **span) for e in ("drag", ()))
    assert free.parameters["drag"][0] < 0 and free.rms["position"] < min(
        fixed.rms["position"], 0.01
    )


def test_four_hours_across_a_real_burn(real):
    orbit = oa.read_orbit(next(real.folder.glob("real/manoeuvres/ssaja3*")))
    model = pod.Model(
        "jason-3",
        forces="precise",
        burns=pod.read_burns(real.folder / "real/manoeuvres/ja3man.txt"),
    )
    fit = pod.fit(
        model, orbit, estimate=["burns"], start="2019-12-03T13:26", stop="2019-12-03T17:26"
    )
    assert fit.rms["position"] < 0.02
    assert fit.parameters["burn 1 along"][0] == pytest.approx(4.30e-3, abs=5e-5)
