"""Laser ranges, on small invented files and on a real day."""

import pickle
from datetime import datetime, timedelta

import erfa
import numpy as np
import pytest
import writers
from org.hipparchus.geometry.euclidean.threed import Vector3D
from support import EARTH, ITRF, ROOT, date, xyz
from writers import crd_pass, normal_point

import orekit_attitudes as oa
from orekit_attitudes import plots, pod

OPEN, SINCE, PLACE = "00:000:00000", "90:001:00000", np.array([4194000.0, 1163000.0, 4647000.0])
STATIONS = writers.coordinates([("9001", "A", 1, SINCE, OPEN, PLACE)])
NO_OFFSET = writers.eccentricities([(c, SINCE, OPEN, "XYZ", [0, 0, 0]) for c in ("9001", "9002")])
EXAMPLE = [ROOT / "data/examples" / name for name in ("ranges.npt", "stations.snx", "ecc.snx")]


def one_pass(hour=1, day="2022-01-21", **options):
    points = [normal_point(3600 * hour + second) for second in (15.5, 30.5)]
    return crd_pass(f"{day}T{hour:02}", points, **options)


@pytest.fixture
def read(saved):
    def reading(*files, stations=STATIONS, offsets=NO_OFFSET, **options):
        *crd, coordinates, eccentricities = saved([*files, stations, offsets])
        return pod.read_ranges(crd, coordinates, eccentricities, **options)

    return reading


def places(tracking):
    """Of the stations of Orekit's measurements."""
    made = tracking.measurements(oa.spacecraft("s3a"))
    return np.array([xyz(each.getStation().getBaseFrame().getCartesianPoint()) for each in made])


@pytest.mark.parametrize(("event", "later"), [(0, 0.0), (1, 0.0055), (2, 0.011)])
def test_a_range_is_half_the_path_and_dated_at_its_reception(read, event, later):
    found = read(crd_pass("2022-01-21T01", [normal_point(3615.5, 0.011, event)], version=2))
    assert found.utc[0] == np.datetime64("2022-01-21T01:00:15.5") + np.timedelta64(
        round(later * 1e9), "ns"
    )
    assert found.value.tolist() == [299792458 * 0.011 / 2] and found.station.tolist() == [
        "9001 SITE"
    ]


def test_a_pass_across_midnight(read):
    found = read(
        crd_pass("2022-01-21T23:59", [normal_point(86390, event=0), normal_point(5, event=0)])
    )
    assert found.utc.astype("M8[s]").astype(str).tolist() == [
        "2022-01-21T23:59:50",
        "2022-01-22T00:00:05",
    ]


@pytest.mark.parametrize("resave", writers.RESAVINGS.values(), ids=writers.RESAVINGS)
def test_joined_and_overlapping_files_as_users_save_them(read, resave):
    joined = f"{one_pass(3)}H9\n\ufeff{one_pass(1).lower()}h9\n{one_pass(5)}"
    found = read(resave(joined), one_pass(3), stations=resave(STATIONS), offsets=resave(NO_OFFSET))
    assert (
        found.utc.astype("M8[h]").astype(int).tolist() == [456313] * 2 + [456315] * 2 + [456317] * 2
    )


def test_noise_is_left_out_and_normal_points_replace_full_rate(read):
    shots = [f"10 {3610 + 4 * i}.5 0.011 std 2 {flag} 0 0 0" for i, flag in enumerate((2, 1, 0, 1))]
    assert len(read(full_rate := crd_pass("2022-01-21T01", shots, kind=0))) == 2
    with pytest.warns(oa.AttitudeWarning, match="1 left out for its normal points"):
        assert read(full_rate, one_pass()).utc.tolist() == read(one_pass()).utc.tolist()


def test_a_later_release_replaces_an_earlier_one(read):
    newer = one_pass(flags="1 0 0 0 1 0 2 0").replace("0.011000", "0.012000")
    with pytest.warns(oa.AttitudeWarning, match="a later release"):
        assert read(newer, one_pass()).value.tolist() == read(newer).value.tolist()
    with pytest.warns(oa.AttitudeWarning, match="twice with different ranges"):
        assert len(read(one_pass().replace("0.011000", "0.012000"), one_pass())) == 2


def test_one_warning_lists_each_pass_that_is_left_out_with_its_cause(read):
    causes = {
        "centre-of-mass correction is applied": one_pass(2, flags="0 0 1 0 1 0 2 0"),
        "system delay is not applied": one_pass(3, flags="0 0 0 0 0 0 2 0"),
        "not two-way": one_pass(4, flags="0 0 0 0 1 0 1 0"),
        "epoch event": one_pass(5).replace("std 2", "std 3"),
        "no coordinates (9002": one_pass(6, station="SITE 9002"),
        "no coordinates for that date": one_pass(7, "1985-01-01"),
        "no possible weather": one_pass(8).replace("990.00", "-1"),
        "no weather": one_pass(9).replace("\n20 ", "\n00 "),
        "wavelength": one_pass(10).replace("C0 0 532.000 std", "C0 0 532.000 new"),
        "it has no range": crd_pass("2022-01-21T11", []),
        "ends before its H8": one_pass(12)[:-3],
    }
    with pytest.warns(oa.AttitudeWarning) as caught:
        assert len(read(one_pass() + "".join(causes.values()))) == 4
    (message,) = (str(each.message) for each in caught)
    assert all(cause in message for cause in causes) and "SITE at 2022-01-21T09:00:00" in message
    with pytest.raises(ValueError, match=r"no pass can be used.*not two-way"):
        read(causes["not two-way"])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("H4 1 2022 01", "H4 1 2022 13", "line 4: the start of the pass is no date"),
        ("H2 SITE 9001 1 1 4\n", "", "line 3: the pass has no H2"),
        ("0.011000000000 std", "11 std", "line 7: expected the seconds of the day"),
        ("\nH4", "\n00", "line 6: the record is in no pass"),
        ("H1 CRD", "H1 CPF", "no CRD file"),
    ],
)
def test_damage_gets_its_line(read, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        read(one_pass().replace(old, new))


def test_of_several_satellites_the_user_chooses_and_another_model_is_refused(read):
    both = one_pass() + one_pass(2).replace(
        "sentinel3a 1601101 8010 41335", "jason3 1600201 4379 41240"
    )
    with pytest.raises(ValueError, match=r"several satellites \(sentinel3a, jason3\)"):
        read(both)
    assert read(both, satellite=41240).utc.tolist() == read(both, satellite="Jason-3").utc.tolist()
    with pytest.raises(ValueError, match="are of jason3, but the model is of Sentinel-3A"):
        pod.residuals(pod.Model("s3a"), oa.nominal_orbit("s3a"), read(both, satellite="jason3"))


@pytest.mark.parametrize("interleaved", [False, True])
def test_the_solution_and_the_eccentricity_of_the_date(read, interleaved):
    stations = [
        ("9001", "A", 1, SINCE, "10:100:00000", PLACE, [0.1, 0.0, 0.0]),
        ("9001", "B", 1, "10:101:00000", OPEN, PLACE + 0.2),
        ("9002", "A", 1, SINCE, OPEN, -PLACE),
    ]
    offsets = [
        ("9001", SINCE, "11:001:00000", "XYZ", [1, -516.423, -565.465]),
        ("9001", "11:001:00001", OPEN, "UNE", [3, 2, 1]),
        ("9002", SINCE, OPEN, "XYZ", [0, 0, 0]),
    ]
    passes = one_pass(day="2005-01-01") + one_pass() + one_pass(2, station="FAR 9002")
    found = read(
        passes,
        stations=writers.coordinates(stations, interleaved),
        offsets=writers.eccentricities(offsets),
    )
    early, late, far = places(found)[::2]
    assert early == pytest.approx(np.add(PLACE, [0.0, -516.423, -565.465]), abs=2e-4)
    site = found.measurements(oa.spacecraft("s3a"))[2].getStation().getBaseFrame()
    axes = [xyz(each) for each in (site.getZenith(), site.getNorth(), site.getEast())]
    assert axes @ (late - PLACE - 0.2) == pytest.approx([3, 2, 1], abs=1e-5)
    assert far == pytest.approx(-PLACE, abs=1e-6)


def test_swapped_and_truncated_station_files(read):
    with pytest.raises(ValueError, match="no SOLUTION/ESTIMATE block; give the SINEX coordinates"):
        read(one_pass(), stations=NO_OFFSET, offsets=STATIONS)
    with pytest.raises(ValueError, match="truncated"):
        read(one_pass(), stations=STATIONS[:-60])


def test_the_model_against_geometry_and_the_zenith_delay(read):
    """What is left of the plain distance is the troposphere, and decimetres of tide at most."""
    orbit, tracking = (
        oa.read_orbit(ROOT / "data/examples/sentinel-3a.sp3"),
        pod.read_ranges(*EXAMPLE),
    )
    dry = pod.read_ranges(*EXAMPLE).select(9001)
    computed = dry.value - pod.residuals(pod.Model("s3a"), orbit, dry).value
    bounces = (date(t).shiftedBy(-r / erfa.CMPS) for t, r in zip(dry.utc, dry.value, strict=True))
    sights = [xyz(orbit.propagator().getPosition(t, ITRF)) for t in bounces] - places(dry)
    distance = np.linalg.norm(sights, axis=1)
    sine = sights @ erfa.s2c(*dry.sites["9001 EAST"][1::-1]) / distance
    assert computed - distance == pytest.approx(2.4 / sine, abs=0.3) and len(tracking) == 36
    applied = EXAMPLE[0].read_text().replace("0 0 0 0 1 0 2 0", "0 1 0 0 1 0 2 0")
    files = {"stations": EXAMPLE[1].read_text(), "offsets": EXAMPLE[2].read_text()}
    plain = pod.residuals(pod.Model("s3a"), orbit, read(applied, **files).select("east"))
    assert dry.value - plain.value == pytest.approx(distance, abs=0.3)


def test_it_is_a_tracking_that_is_pickled_selected_fitted_and_drawn():
    orbit = oa.read_orbit(ROOT / "data/examples/sentinel-3a.sp3")
    tracking = pickle.loads(pickle.dumps(pod.read_ranges(*EXAMPLE, "laser_reflector")))
    some = tracking.select(["9001", "WEST"], stop="2024-01-01T01:02")
    assert len(some) == 18 == len(some.to_dataframe()) and list(some.sites) == [
        "9001 EAST",
        "9003 WEST",
    ]
    craft = oa.spacecraft("s3a")
    assert craft.lever_arm("laser_reflector") == pytest.approx([-0.3630, 0.4279, 0.7922])
    low = craft.with_point("laser_reflector", craft.points["laser_reflector"] - [0, 0, 0.5])
    fit = pod.fit(pod.Model("s3a", craft=low), tracking, orbit, estimate="offset z")
    value, sigma = fit.parameters["offset z"]
    assert abs(value - 0.5) < sigma < 0.05 and "  9002 NORT" in repr(fit.residuals)
    assert len(plots.residuals(fit, by="elevation")[0].lines) == 3
    with pytest.raises(ValueError, match=r"with_point\('laser_reflector'.*offset y"):
        tracking.measurements(oa.spacecraft("s6a"))


def by_columns(path, block):
    text = path.read_text("latin-1").split(f"\n+{block}")[1].split(f"\n-{block}")[0]
    return [line for line in text.splitlines()[1:] if line[0] == " "]


def moment(field):
    year, day, second = map(int, field.split(":"))
    if (year, day) == (0, 0):
        return datetime(2025, 1, 1)
    return datetime(year + (1900 if year > 50 else 2000), 1, 1) + timedelta(day - 1, second)


@pytest.mark.parametrize("folder", ["s3a_slr", "slrf2020"])
def test_every_real_station_against_a_reading_by_columns(real, folder, read):
    """In the middle of each solution. Orekit gives the axes of up, north and east."""
    coordinates, offsets = sorted((real.folder / "real" / folder).glob("*.snx"))
    values = {
        (x[7:11], x[14:26]): float(x[47:68]) for x in by_columns(coordinates, "SOLUTION/ESTIMATE")
    }
    epoch = moment(by_columns(coordinates, "SOLUTION/ESTIMATE")[0][27:39])
    own, passes, expected = by_columns(offsets, "SITE/ECCENTRICITY"), [], {}
    for line in by_columns(coordinates, "SOLUTION/EPOCHS"):
        first, last = moment(line[16:28]), min(moment(line[29:41]), datetime(2025, 1, 1))
        stays = [x for x in own if x[1:8] == line[1:8]]
        spans = [(max(first, moment(x[16:28])), min(last, moment(x[29:41])), x) for x in stays]
        if not (spans := [each for each in spans if each[1] - each[0] > timedelta(1)]):
            continue
        start, stop, stay = spans[-1]
        when = (start + (stop - start) / 2).replace(minute=0, second=0, microsecond=0)
        position, velocity = ([values[k + a, line[1:13]] for a in "XYZ"] for k in ("STA", "VEL"))
        position += (when - epoch) / timedelta(365.25) * np.array(velocity)
        shift = [float(stay[i : i + 9]) for i in (45, 54, 63)]
        if stay[42:45] == "UNE":
            site = EARTH.transform(Vector3D(*position), ITRF, date(when.isoformat()))
            shift = shift @ np.array(
                [xyz(x) for x in (site.getZenith(), site.getNorth(), site.getEast())]
            )
        expected[line[1:5], when] = position + shift
        text = one_pass(when.hour, str(when.date()), station=f"SITE {line[1:5]}")
        passes.append(text.replace(" 1 1 4", f" {stay[84:86]} {stay[86:88]} 4"))
    found = read("".join(passes), stations=coordinates.read_bytes(), offsets=offsets.read_bytes())
    keys = zip(
        (name[:4] for name in found.station), found.utc.astype("M8[h]").tolist(), strict=True
    )
    misses = np.linalg.norm(places(found) - [expected[key] for key in keys], axis=1)
    assert len(found) == 2 * len(expected) > 400 and misses.max() < 0.001


def test_the_real_day_is_read_whole(real):
    folder = real.folder / "real/s3a_slr"
    found = pod.read_ranges(next(folder.glob("*.npt")), *sorted(folder.glob("*.snx")))
    assert (len(found), len(found.sites)) == (255, 7)
