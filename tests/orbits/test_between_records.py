"""One orbit, whoever asks; and a good file is unchanged, whatever its steps and burns."""

import numpy as np
import pytest
import writers
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import FrameAlignedProvider
from org.orekit.frames import FramesFactory
from org.orekit.utils import IERSConventions
from scipy.integrate import solve_ivp
from support import (
    CASES,
    FRAMES,
    GCRF,
    ITRF,
    J2,
    MU,
    RADIUS,
    after,
    angle,
    burn,
    column,
    date,
    ephemeris,
    numerical,
    python_calls,
    read_rows,
    s6_orbit,
    states,
    xyz,
)

import orekit_attitudes as oa

LAW, INERTIAL = oa.PointingLaw(0, 0, 0), FrameAlignedProvider(GCRF)


def both(orbit, utc):
    """Position and velocity from `sample`, and from the propagator."""
    series = oa.sample(LAW, orbit, utc)
    return np.array([series.position, series.velocity]), states(orbit.propagator(INERTIAL), utc)[:2]


def with_tides(utc, position):
    plain = FramesFactory.getITRF(IERSConventions.IERS_2010, True)
    fixed = GCRF.getStaticTransformTo(plain, date(utc)).transformPosition(Vector3D(*position))
    return xyz(ITRF.getStaticTransformTo(GCRF, date(utc)).transformPosition(fixed))


def distance(a, b):
    return np.linalg.norm(a - b, axis=-1).max(axis=-1)


@pytest.mark.parametrize(
    ("names", "tolerance"),
    [
        (["oem-burn-dense-steps-exact-epoch.oem"], 0.01),
        (["oem-burn-dense-steps.oem"], 4.0),
        (["oem-close-record.oem"], 4.0),
        (["oem-impulse-1ms.oem"], 0.01),
        (["oem-adaptive-steps.oem"], 0.01),
        (["handover-a.sp3", "handover-b.sp3"], 0.01),
    ],
    ids=str,
)
def test_cases_against_the_integrated_orbit(names, tolerance):
    orbit = oa.read_orbit([CASES / name for name in names])
    rows = read_rows((CASES / names[0]).with_suffix(".truth.csv"))
    ours, orekits = both(orbit, [row["utc"] for row in rows])
    truth = np.array([column(rows, "x_m", "y_m", "z_m"), column(rows, "vx", "vy", "vz")])
    if names[0].endswith(".sp3"):  # they were written from that truth without the tides
        truth[0] = [with_tides(row["utc"], p) for row, p in zip(rows, truth[0], strict=True)]
    for found in (ours, orekits):
        assert (distance(found, truth) < [tolerance, 0.005]).all()
    assert distance(ours, orekits)[0] < 0.01 and not len(orbit.gaps)


def test_an_impulse_at_one_epoch(saved):
    lines = (CASES / "oem-impulse-1ms.oem").read_text().split("\n")
    (i,) = (i for i, line in enumerate(lines) if "00:15:00.001" in line)
    before, later = (np.array(lines[row].split()[1:], float) for row in (i - 1, i))
    change = later[3:] - before[3:] + 1e-3 * MU / 1e9 * before[:3] / np.linalg.norm(before[:3]) ** 3
    lines[i] = " ".join([*lines[i - 1].split()[:4], *map(str, before[3:] + change)])
    rows = read_rows(CASES / "oem-impulse-1ms.truth.csv")
    for found in both(oa.read_orbit(saved(["\n".join(lines)])), [row["utc"] for row in rows]):
        assert distance(found[0], column(rows, "x_m", "y_m", "z_m")) < 0.01


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_inside_another_holds_over_its_span(order):
    paths = [CASES / "nested-precise.oem", CASES / "nested-prediction.oem"]
    with pytest.warns(oa.AttitudeWarning, match="precise.oem lies inside .*prediction") as caught:
        orbit = oa.read_orbit(paths[::order])
    rows = read_rows(CASES / "nested-precise.truth.csv")
    for found in both(orbit, [row["utc"] for row in rows]):
        assert distance(found[0], column(rows, "x_m", "y_m", "z_m")) < 0.01
    outside = ["2024-03-01T00:07:59.9", "2024-03-01T00:22:00.1", "2024-03-01T00:29"]
    for found in both(orbit, outside):
        assert distance(found, both(oa.read_orbit(paths[1]), outside)[0])[0] < 0.005
    assert len(caught) == 1 and not len(orbit.gaps)


def test_a_short_file_holds_over_the_segments_of_a_long_one(saved):
    utc, truth = after(np.arange(0, 3001, 60)), ephemeris(numerical(s6_orbit()), 3000)
    other = ephemeris(numerical(s6_orbit(0.70001)), 3000)
    long = writers.oem(other, utc[:21], utc[20:26], utc[25:])
    with pytest.warns(oa.AttitudeWarning, match="file1 lies inside .*file0"):
        orbit = oa.read_orbit(saved([long, writers.oem(truth, utc[10:40])]))
    between = after(np.arange(600, 2340, 47))
    assert distance(both(orbit, between)[1][0], states(truth, between)[0]) < 0.01


def test_the_propagator_calls_no_python():
    propagator = oa.read_orbit(CASES / "oem-burn-dense-steps.oem").propagator(INERTIAL)
    dates = [date(f"2024-03-01T00:{minute:02}:07") for minute in range(50)]
    with python_calls() as calls:
        for when in dates:
            propagator.propagate(when)
    assert not calls


def test_records_and_points_are_met_in_the_itrf_with_tides(saved, cli):
    utc = after(np.arange(0, 40000, 60))
    truth = ephemeris(numerical(s6_orbit()), 40000)
    (path,) = saved([writers.sp3(truth, utc)])
    stated = states(truth, utc[::7], ITRF)[0]
    assert distance(states(oa.read_orbit(path).propagator(), utc[::7], ITRF)[0], stated) < 1e-3
    assert (
        cli("generate", "s6a", path, "--point", "gnss_1", "--frame", "TOD", "-o", "a.csv")[0] == 0
    )
    point = column(read_rows("a.csv"), *(f"gnss_1_{axis}_m" for axis in "xyz"))[::7]
    arm = np.linalg.norm(point - states(truth, utc[::7], FRAMES["TOD"])[0], axis=1)
    assert arm == pytest.approx(np.linalg.norm(oa.spacecraft("s6").lever_arm("gnss_1")), abs=1e-3)


def flight(random, end):
    """A low orbit with a restless small force, and up to two burns, often near an end."""
    radius, tilt = random.uniform(6.8e6, 7.8e6), random.uniform(0.5, 1.7)
    speed = np.sqrt(MU / radius) * random.uniform(1.0, 1.01)
    state = np.array([radius, 0, 0, 0, speed * np.cos(tilt), speed * np.sin(tilt)])
    waves = random.normal(0, 3e-5, (3, 3)), random.uniform(1e-3, 1e-2, 3), random.uniform(0, 6, 3)
    changes = {0.0: (np.zeros(3), np.zeros(3))}  # impulse, then thrust
    for _ in range(random.integers(3)):
        start = end * random.choice(
            [random.uniform(0, 0.04), random.random(), random.uniform(0.96, 1)]
        )
        size = random.normal(size=3) * 10 ** random.uniform(-3, 0.8)
        lasts = random.choice([0.0, random.uniform(5, 600)])
        changes[start] = (0 * size, size / lasts) if lasts else (size, 0 * size)
        if lasts:
            changes[start + lasts] = 0 * size, 0 * size

    def motion(t, y, thrust):
        r2 = y[:3] @ y[:3]
        oblate = 1.5 * J2 * RADIUS**2 / r2 * (np.array([1, 1, 3]) - 5 * y[2] ** 2 / r2)
        rest = thrust + waves[0] @ np.sin(waves[1] * t + waves[2])
        return [*y[3:], *(rest - MU * r2**-1.5 * y[:3] * (1 + oblate))]

    starts, legs = sorted(t for t in changes if t < end), []
    for start, stop in zip(starts, [*starts[1:], end + 1], strict=True):
        state[3:] += changes[start][0]
        options = {"args": changes[start][1:], "dense_output": True, "rtol": 1e-13, "atol": 1e-9}
        legs.append(solve_ivp(motion, (start, stop), state, "DOP853", **options).sol)
        state = legs[-1](stop)
    return lambda times: np.array([legs[np.searchsorted(starts, t, "right") - 1](t) for t in times])


def good_file(seed):
    """An OEM, its epochs and its states."""
    random = np.random.default_rng(seed)
    count, usual = random.integers(4, 60), random.choice([1.0, 10.0, 60.0, 240.0])
    steps = [
        np.full(count, usual),
        usual * random.uniform(0.05, 1.5, count),
        random.choice([usual, usual, usual, 2.0, 0.05, 0.002], count),
    ][random.integers(3)]
    seconds = np.append(0.0, np.cumsum(steps)).round(6)
    vectors = flight(random, seconds[-1])(seconds)
    noise = random.choice([0.0, 0.0, 0.003, 0.03])
    vectors += random.normal(size=vectors.shape) * np.repeat([noise, noise / 100], 3)
    stamps = np.datetime_as_string(after(seconds.round(random.choice([3, 6]))), "us")
    digits = random.choice([6, 9])
    rows = [
        [stamp, *(f"{x:.{digits}f}" for x in row[:3]), *(f"{x:.9f}" for x in row[3:])]
        for stamp, row in zip(stamps, vectors / 1e3, strict=True)
    ]
    head = writers.oem(s6_orbit(), stamps[[0, -1]], frame="ICRF").split("META_STOP")[0]
    text = head + "META_STOP\n" + "".join(" ".join(row) + "\n" for row in rows)
    return text, stamps.astype("M8[ns]"), 1e3 * np.array([row[1:] for row in rows], float)


@pytest.mark.parametrize("seed", range(120))
def test_a_good_file_is_unchanged_and_is_one_orbit(saved, seed):
    text, utc, vectors = good_file(seed)
    orbit = oa.read_orbit(saved([text]))  # a warning would fail the test
    series = oa.sample(LAW, orbit)
    assert (series.utc == utc).all()
    assert np.hstack([series.position, series.velocity]) == pytest.approx(vectors, abs=1e-6, rel=0)

    fractions = np.random.default_rng(seed).random(len(utc) - 1)
    ours, orekits = both(orbit, utc[:-1] + np.diff(utc) * fractions)
    assert (distance(ours, orekits) < [0.01, 0.01]).all()
    # No ringing: the orbit plane stays between those of the two records.
    normals = [np.cross(*each) for each in (ours, (series.position, series.velocity))]
    inside, at_records = (n / np.linalg.norm(n, axis=1, keepdims=True) for n in normals)
    turn = np.linalg.norm(np.diff(at_records, axis=0), axis=1)
    natural = 1e-6 + 1.5e-6 * np.diff(utc) / np.timedelta64(1, "s")
    assert (np.linalg.norm(inside - at_records[:-1], axis=1) < turn + natural).all()


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.filterwarnings("ignore:.*with no velocities")
def test_good_positions_alone_are_unchanged(saved, seed):
    random = np.random.default_rng(seed)
    step = random.choice([10, 60, 180])
    seconds = step * np.arange(random.integers(8, 60))
    position = flight(random, seconds[-1])(seconds)[:, :3]
    position += random.normal(0, random.choice([0.0, 0.02]), position.shape)
    text, rows = (
        writers.sp3(s6_orbit(), after(seconds), velocity=None, frame="GCRF"),
        iter(position),
    )
    lines = [
        "PL40" + "".join(f"{x / 1e3:14.6f}" for x in next(rows)) if line[0] == "P" else line
        for line in text.splitlines()
    ]
    orbit = oa.read_orbit(saved(["\n".join(lines)]))
    assert oa.sample(LAW, orbit).position == pytest.approx(position, abs=5.1e-4, rel=0)
    assert distance(*both(orbit, after(seconds[1:] - 0.3 * step)))[0] < 0.01


def test_an_impulse_does_not_ring_through_positions_alone(saved):
    propagator = numerical(s6_orbit(), accuracy=1e-8)
    propagator.addEventDetector(burn(1830, [5, 0, 0]))
    truth = ephemeris(propagator, 3600)
    orbit = oa.read_orbit(saved([writers.cpf(truth, after(np.arange(0, 3601, 60)))]))
    utc = after([*range(10, 1800, 37), *range(1861, 3600, 37)])
    assert distance(both(orbit, utc)[0][0], states(truth, utc)[0]) < 0.01
    assert angle(*(oa.sample(LAW, each, utc).quaternion for each in (orbit, truth))) < 1e-7
