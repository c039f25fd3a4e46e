"""Real agency files. Each figure is computed in `real_checks.py`."""

import re

import numpy as np
import pytest
from org.orekit.data import DataSource
from org.orekit.files.ilrs import CPFParser
from org.orekit.files.sp3 import SP3Parser
from support import GCRF, ITRF, angle, column, quaternions, read_rows, states, xyz

import orekit_attitudes as oa


def test_reference_attitude_on_the_precise_orbit(real):
    arrays, provider, beta = real.against_reference_attitude()
    assert max(arrays, provider) < 3e-7 and beta < 1e-3


def test_main_job(real, cli):
    assert cli("generate", "sentinel-6", real.path("ssas6a30"), "-o", "s6a.csv")[0] == 0
    rows = read_rows("s6a.csv")
    assert len(rows) == 14307
    assert angle(quaternions(rows), real.sentinel_6.quaternion) < 1e-14
    assert real.against_yaw_compensation().round(3).tolist() == [
        0.007,
        0.005,
        0.020,
    ]


def test_against_exact_geodetic_pointing(real):
    assert real.against_exact_pointing().round(3).tolist() == [0.007, 0.005, 0.005]


def test_swot_against_exact_geodetic_pointing(real):
    largest = real.swot_against_exact_pointing()
    assert (largest < [0.00025, 0.00045, 0.0185]).all(), largest


def test_swot_events(real):
    assert real.swot_event_error() < 120


def test_swot_direction_on_known_dates(real):
    assert real.swot_directions_right() == 6


def test_the_sun_stays_on_swots_minus_y_side(real):
    furthest, allowed = real.sun_on_plus_y()
    assert 0 < furthest < allowed


def test_star_tracker(real):
    assert real.against_star_tracker().round(3).tolist() == [0.005, 0.005, 0.010]


@pytest.mark.filterwarnings("ignore:.*with no velocities")
def test_eof_and_cpf_agree(real):
    assert real.eof_against_cpf() < 1e-3


def test_fits(real):
    assert real.fitted_amplitudes("ssas6a30") == pytest.approx([-0.118, 0.133, 4.229], abs=5e-4)
    sentinel_3 = real.fitted_amplitudes("ssas3a20")
    assert sentinel_3[:2] == pytest.approx([0.051, 0.167], abs=5e-4)
    assert sentinel_3[2] == pytest.approx(3.93, abs=0.01)


def test_cnes_cls_file_is_mended(real):
    with pytest.warns(oa.AttitudeWarning, match="multiplied by 10 "):
        series = oa.sample("s6", oa.read_orbit(real.path("grgja203")))
    assert len(series) == 5406
    assert np.linalg.norm(series.velocity, axis=1) == pytest.approx(7188, abs=15)


def test_sentinel_6_tles_name_their_mission(real):
    assert repr(
        oa.read_orbit(real.path("s6a_2021-06")).propagator().getAttitudeProvider()
    ).endswith("sentinel-6>")


@pytest.mark.parametrize(
    ("name", "parser"), [("ssas3a20", SP3Parser), ("sentinel6a_cpf", CPFParser)]
)
@pytest.mark.filterwarnings("ignore:.*with no velocities")
def test_our_readers_against_orekits(real, name, parser):
    series = oa.sample(oa.PointingLaw(0, 0, 0), oa.read_orbit(real.path(name)))
    (satellite,) = parser().parse(DataSource(str(real.path(name)))).getSatellites().values()
    coordinates = list(satellite.getSegments().get(0).getCoordinates())
    assert len(coordinates) == len(series)
    for pv, ours in zip(coordinates[::199], series.position[::199], strict=True):
        position = ITRF.getStaticTransformTo(GCRF, pv.getDate()).transformPosition(pv.getPosition())
        assert xyz(position) == pytest.approx(ours, abs=1e-3)


def test_main_job_on_swots_precise_orbit(real, cli):
    code, _, messages = cli("generate", "swot", real.path("SWOT_VOR"), "-o", "swot.csv")
    rows, expected = (
        read_rows("swot.csv"),
        read_rows(real.folder / "reference/swot_poe_attitude.csv"),
    )
    assert (code, len(rows), "warning" in messages) == (0, 9361, False)
    assert [row["utc"] for row in rows[::97]] == [row["utc"] for row in expected]
    assert angle(quaternions(rows[::97]), quaternions(expected)) < 3e-7
    assert column(rows[::97], "beta_deg") == pytest.approx(column(expected, "beta_deg"), abs=1e-3)


def test_the_lost_sign_is_restored(real, tmp_path):
    path = real.path("lost_sign/S6A")
    with pytest.warns(oa.AttitudeWarning, match="1 bad record.*minus sign") as caught:
        mended = oa.sample("s6a", oa.read_orbit(path))
    start = int(re.search(r"line (\d+)", str(caught[0].message))[1])
    lines = path.read_text().split("\n")
    (i,) = (i for i in range(start, start + 11) if '"m/s">+0000.' in lines[i])
    lines[i] = lines[i].replace("+0000.", "-0000.")
    (restored := tmp_path / "restored.EOF").write_text("\n".join(lines))
    assert angle(mended.quaternion, oa.sample("s6a", oa.read_orbit(restored)).quaternion) < 3e-7


def test_copernicus_and_cnes_orbits_join(real):
    orbit = oa.read_orbit([real.path("S6ACPOD"), real.path("ssas6a30")])
    overlap = real.sentinel_6[:200]
    assert (str(orbit.start)[:19], len(orbit.gaps)) == ("2024-01-10T21:59:42", 0)
    assert angle(oa.sample("s6a", orbit, overlap.utc).quaternion, overlap.quaternion) < 3e-7


def test_a_gnss_product_opens_without_a_warning(real):
    orbit = oa.read_orbit(real.path("s6a_gnss_2024-01-11/COD0"), satellite="E15")
    assert orbit.stop - orbit.start == np.timedelta64(1, "D")


def test_the_iss_is_one_orbit_and_no_record_changes(real, cli):
    path = real.path("iss/ISS")
    rows = [line.split() for line in path.read_text().split("\n") if line.startswith("2024")]
    orbit, law = oa.read_orbit(path), oa.PointingLaw(0, 0, 0)
    series = oa.sample(law, orbit)
    stated = oa.attitude(
        law,
        [r[0] for r in rows],
        *np.split(1e3 * np.array([r[1:] for r in rows], float), 2, 1),
        "EME2000",
    )
    assert np.abs(series.position - stated.position).max() < 1e-6
    assert np.abs(series.velocity - stated.velocity).max() < 1e-8
    midway = series.utc[:-1] + np.diff(series.utc) // 2
    in_orekit = states(orbit.propagator(law), midway)[0]
    assert np.linalg.norm(oa.sample(law, orbit, midway).position - in_orekit, axis=1).max() < 0.01

    assert cli("fit", path, "-o", "iss.toml")[0] == 0
    burn = "--start", "2024-02-24T00:10", "--stop", "2024-02-24T01:00", "--step", 1
    code, _, messages = cli("generate", "iss.toml", path, *burn, "-o", "iss.csv")
    assert (code, len(read_rows("iss.csv")), "warning" in messages) == (0, 3001, False)


def test_the_propagator_meets_the_records_in_orekits_itrf_with_tides(real):
    rms, largest = real.against_own_records()
    assert rms < 5e-4 and largest < 1e-3


@pytest.mark.parametrize(
    ("step", "metres", "metres_per_second"),
    [(60, 2e-5, 1e-6), (120, 1.5e-3, 4e-5), (240, 0.02, 3e-4)],
)
def test_between_the_records_of_a_thinned_orbit(real, step, metres, metres_per_second):
    position, velocity = real.thinned_swot(step)
    assert position < metres and velocity < metres_per_second
