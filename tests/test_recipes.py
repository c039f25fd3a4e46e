"""The recipes, run as a user would, on synthetic files."""

import re
import subprocess
import sys

import gnss_residuals as recipe
import gnss_simulation
import numpy as np
import pytest
import writers
from force_checks import SUN
from org.orekit.forces.gravity import J2OnlyPerturbation
from org.orekit.forces.radiation import SolarRadiationPressure
from support import EARTH, EPOCH, ITRF, J2, MU, RADIUS, ROOT, after, ephemeris, numerical, s6_orbit

import orekit_attitudes as oa

pytestmark = pytest.mark.slow
CRAFT, UTC = oa.spacecraft("s6a"), after(np.arange(0, 7201, 60))


def run(name, *arguments):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def truth():
    propagator = numerical(s6_orbit(), oa.Sentinel6Attitude(), max_step=20.0, mass=CRAFT.mass)
    propagator.removeForceModels()
    propagator.addForceModel(J2OnlyPerturbation(MU, RADIUS, J2, ITRF))
    propagator.addForceModel(SolarRadiationPressure(SUN, EARTH, CRAFT.surface_model()))
    return ephemeris(propagator, 7200)


def test_fitting_an_orbit_file(truth, tmp_path):
    (orbit := tmp_path / "orbit.sp3").write_text(writers.sp3(truth, UTC))
    refused = run("fit_orbit_file.py", "s6a", orbit)
    assert refused.returncode == 1 and refused.stderr.startswith(
        "the precise forces need a gravity"
    )
    result = run("fit_orbit_file.py", "s6a", orbit, "--forces", "simple", "--hours", 0.7)
    metres = re.findall(r"RMS of (\S+) in position", result.stdout)
    assert metres and float(metres[0]) < 1e-3, result.stdout + result.stderr


def test_gnss_residuals(truth, tmp_path):
    modifier = CRAFT.gnss_phase_modifier(
        gnss_simulation.POINT, wind_up=True, emitter_attitude=recipe.YAW_STEERING
    )
    phases, random = gnss_simulation.observe(truth, modifier, 1.9), np.random.default_rng(0)
    (first, *others), offset = gnss_simulation.constellation(EPOCH).items(), 12.5e-6
    emitters = writers.sp3(
        first[1],
        after(np.arange(-1800, 9001, 300)),
        "GPS",
        velocity=None,
        others=others[:15],
        id_=first[0],
    )
    clock = {name: offset * i for i, name in enumerate(re.findall(r"(?m)^P(G\d\d)", emitters)[:16])}
    emitters = re.sub(
        r"(?m)^(P(G\d\d).{42}).*", lambda m: f"{m[1]}{1e6 * clock[m[2]]:14.6f}", emitters
    )
    receiver_clock = {each.date: random.normal(0, 30) for each in phases}
    bias = {name: random.normal(0, 1e3) - recipe.LIGHT * clock[name] for name in clock}
    rows = [
        f"{p.date},{p.name},{p.metres + receiver_clock[p.date] + bias[p.name] + noise}"
        for p, noise in zip(phases, random.normal(0, 2e-3, len(phases)), strict=True)
        if p.name in clock
    ]
    files = {
        "a.sp3": writers.sp3(truth, UTC),
        "gps.sp3": emitters,
        "a.csv": "\n".join(["utc,emitter,phase_m", *rows]),
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    result = run("gnss_residuals.py", "s6a", *(tmp_path / name for name in files))
    found = re.fullmatch(rf"RMS of {len(rows)} phases: (.*) mm\n", result.stdout)
    assert found and 1.4 < float(found[1]) < 2.0, (
        result.stdout + result.stderr
    )  # the noise, less what is solved


def test_a_wrong_yaw_hides_in_the_orbit():
    result = gnss_simulation.worth(hours=4.0)
    swing = CRAFT.lever_arm(gnss_simulation.POINT)[0] * np.sin(np.radians(4.225))
    assert np.abs(result.moved[:, 2]).max() == pytest.approx(swing, rel=0.05)
    assert result.free < 1e-3 and result.fixed > 0.01
