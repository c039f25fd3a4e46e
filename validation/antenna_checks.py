"""Patterns and wind-up against Orekit's own modifiers and against NumPy, and wind-up in a fit."""

import tempfile
from functools import cache
from pathlib import Path

import gnss_residuals as recipe
import gnss_simulation
import numpy as np
from measurement_checks import correction, estimate, of_kind, overpass
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.data import DataSource
from org.orekit.estimation.measurements.gnss import AmbiguityCache
from org.orekit.estimation.measurements.modifiers import (
    OnBoardAntennaOneWayGNSSPhaseModifier,
    OnBoardAntennaOneWayGNSSRangeModifier,
    PhaseCentersRangeModifier,
)
from org.orekit.gnss import PredefinedGnssSignal
from org.orekit.gnss.antenna import AntexLoader, FrequencyPattern
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation.conversion import KeplerianPropagatorBuilder
from org.orekit.time import TimeScalesFactory
from scipy.interpolate import RegularGridInterpolator
from support import EPOCH, GCRF, s6_orbit, scipy_rotation, xyz

import orekit_attitudes as oa
from orekit_attitudes import pod

KINDS = ["range", "two-way range", "GNSS range", "GNSS phase"]
OFFSET = np.array([0.003, -0.007, 0.085])
AZIMUTHS, POLAR = np.arange(0, 361, 30), np.arange(0, 181, 15)
# In mm, by the file's azimuth and polar angle.
GRID = 9 * np.outer(np.cos(np.radians(AZIMUTHS - 20)), np.sin(np.radians(POLAR))) + POLAR / 10
GRID = GRID.round(2)
# Boresight and zero of azimuth.
MOUNTINGS = {
    "+z": ([0, 0, 1], [1, 0, 0]),
    "-z": ([0, 0, -1], [1, 0, 0]),
    "tilted": ([1, -2, -2], [0, 1, -1]),
}
ARM = np.array([0.9, 0.1, -1.1])


@cache
def pattern():
    def line(text, label=""):
        return f"{text:<60}{label}"

    lines = [
        line("     1.4            M", "ANTEX VERSION / SYST"),
        line("A", "PCV TYPE / REFANT"),
        line("", "END OF HEADER"),
        line("", "START OF ANTENNA"),
        line("INVENTED        NONE", "TYPE / SERIAL NO"),
        line("    30.0", "DAZI"),
        line("     0.0 180.0  15.0", "ZEN1 / ZEN2 / DZEN"),
        line("     1", "# OF FREQUENCIES"),
        line("   G01", "START OF FREQUENCY"),
        line("".join(f"{1e3 * x:10.2f}" for x in OFFSET), "NORTH / EAST / UP"),
        "   NOAZI" + "".join(f"{x:8.2f}" for x in POLAR / 10),
        *("".join(f"{x:8.2f}" for x in (a, *row)) for a, row in zip(AZIMUTHS, GRID, strict=True)),
        line("   G01", "END OF FREQUENCY"),
        line("", "END OF ANTENNA"),
    ]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "invented.atx")).write_text("\n".join(lines) + "\n")
        (antenna,) = AntexLoader(
            DataSource(str(path)), TimeScalesFactory.getGPS()
        ).getReceiversAntennas()
    return antenna.getPattern(PredefinedGnssSignal.G01)


def mounted(name, craft=None):
    craft, (boresight, zero) = craft or oa.spacecraft("swot"), MOUNTINGS[name]
    return craft.with_point(
        "antenna", craft.centre_of_mass + ARM, boresight=boresight, azimuth_zero=zero
    )


def own_axes(name):
    """Rows x, y, z of the antenna, in body axes."""
    z, x = (np.array(each) / np.linalg.norm(each) for each in MOUNTINGS[name])
    return np.array([x, np.cross(z, x), z])


def sightings(kind):
    orbit, station = overpass(15.0)
    for seconds, toward in zip(
        range(60, 900, 70), np.random.default_rng(0).normal(0, 2e7, (12, 3)), strict=True
    ):
        state = orbit.propagate(EPOCH.shiftedBy(float(seconds)))
        yield state, lambda state=state, toward=toward: of_kind(kind, station, state, toward=toward)


def in_metres(kind):
    return 0.19 if "phase" in kind else 1.0


def against_orekit(kind):
    """On an antenna along +z, where Orekit's own modifiers are right."""
    whole = FrequencyPattern(Vector3D(*(ARM + OFFSET)), pattern().getPhaseCenterVariationFunction())
    none = FrequencyPattern.ZERO_CORRECTION
    theirs = {
        "GNSS range": OnBoardAntennaOneWayGNSSRangeModifier(whole, none, recipe.YAW_STEERING),
        "GNSS phase": OnBoardAntennaOneWayGNSSPhaseModifier(whole, none, recipe.YAW_STEERING),
    }.get(kind, PhaseCentersRangeModifier(none, whole))
    errors = []
    for state, make in sightings(kind):
        ours = getattr(mounted("+z"), make()[1])("antenna", pattern=pattern())
        errors.append(correction(make()[0], ours, state) - correction(make()[0], theirs, state))
    return np.abs(errors).max() * in_metres(kind)


def against_numpy(kind, mounting, **options):
    axes, errors = own_axes(mounting), []
    variation = RegularGridInterpolator((AZIMUTHS, POLAR), GRID / 1e3)
    for state, make in sightings(kind):
        measurement, name = make()
        ends = list(measurement.estimateWithoutDerivatives([state]).getParticipants())
        satellite = ends.pop(0 if kind == "range" else 1)
        to_frame, expected = scipy_rotation(state.shiftedBy(satellite.durationFrom(state))), []
        for end in ends:
            toward = to_frame.inv().apply(xyz(end.getPosition().subtract(satellite.getPosition())))
            x, y, z = axes @ (moved := toward - ARM - OFFSET @ axes)
            # Orekit's loader puts the file's azimuth 0 on +y, and 90 deg on +x.
            angles = np.degrees([np.arctan2(x, y) % (2 * np.pi), np.arctan2(np.hypot(x, y), z)])
            expected.append(np.linalg.norm(moved) - np.linalg.norm(toward) + variation(angles)[0])
        modifier = getattr(mounted(mounting), name)("antenna", pattern=pattern(), **options)
        errors.append(
            correction(measurement, modifier, state) * in_metres(kind) - np.mean(expected)
        )
    return np.abs(errors).max()


def wu(phases, receiver, attitude, mounting):
    """Wu's formula in cycles, continuous along these phases of one emitter."""
    values = []
    for each in phases:
        state = receiver.propagate(each.date)
        sent = each.date.shiftedBy(
            -state.getPosition(GCRF).distance(each.emitter.getPosition(each.date, GCRF))
            / recipe.LIGHT
        )
        k = xyz(state.getPosition(GCRF).subtract(each.emitter.getPosition(sent, GCRF)).normalize())
        x, y, _ = scipy_rotation(recipe.YAW_STEERING.getAttitude(each.emitter, sent, GCRF)).apply(
            np.eye(3)
        )
        a = x - k * (k @ x) - np.cross(k, y)
        x, y, _ = scipy_rotation(attitude.getAttitude(receiver, each.date, GCRF)).apply(
            own_axes(mounting)
        )
        b = x - k * (k @ x) + np.cross(k, y)
        values.append(
            np.sign(k @ np.cross(a, b)) * np.arccos(a @ b / np.linalg.norm(a) / np.linalg.norm(b))
        )
    return np.unwrap(values) / (2 * np.pi)


def passes(receiver, hours=1.0, step=30.0):
    """The phases of each emitter; in an hour none is seen twice."""
    plain = oa.spacecraft("s6a").gnss_phase_modifier("gnss_1")
    phases = gnss_simulation.observe(receiver, plain, hours, step)
    return [[p for p in phases if p.name == name] for name in sorted({p.name for p in phases})]


def wind_up_of(phases, receiver, modifier, mounting="-z"):
    without = mounted(mounting).gnss_phase_modifier("antenna")
    model = pod.Model("s6a", receiver.getAttitudeProvider())
    return (
        np.subtract(*(recipe.misses(model, receiver, phases, m) for m in (without, modifier)))
        / recipe.WAVELENGTH
    )


def wound(mounting="-z", **options):
    return mounted(mounting).gnss_phase_modifier(
        "antenna", wind_up=True, emitter_attitude=recipe.YAW_STEERING, **options
    )


def keplerian(orbit, attitude):
    builder = KeplerianPropagatorBuilder(CartesianOrbit(orbit), PositionAngleType.TRUE, 1.0)
    builder.setAttitudeProvider(attitude)
    return builder


def against_wu(mounting):
    """In cycles, but for one whole number a pass."""
    law, modifier, errors = oa.Sentinel6Attitude(), wound(mounting), []
    receiver = keplerian(s6_orbit(), law).buildPropagator()
    for phases in passes(receiver, step=60.0):
        difference = wind_up_of(phases, receiver, modifier, mounting) - wu(
            phases, receiver, law, mounting
        )
        errors.append(np.abs(difference - round(difference[0])).max())
    return max(errors)


def fit_errors():
    """3D RMS of an orbit fitted to phase with wind-up in it: with that modelled, and without."""
    law, errors = oa.Sentinel6Attitude(), []
    truth = keplerian(s6_orbit(), law).buildPropagator()
    phases = gnss_simulation.observe(truth, wound(), 0.75, 180.0)
    for modifier in (wound(), mounted("-z").gnss_phase_modifier("antenna")):
        builder, ambiguities = keplerian(s6_orbit(0.700001), law), AmbiguityCache()
        measurements = [recipe.measurement(each, modifier, ambiguities) for each in phases]
        for each in measurements:
            each.getAmbiguityDriver().setSelected(True)
        estimate(builder, measurements, 1e-4)
        fitted = builder.buildPropagator()
        misses = [
            fitted.getPosition(p.date, GCRF).distance(truth.getPosition(p.date, GCRF))
            for p in phases
        ]
        errors.append(np.sqrt(np.mean(np.square(misses))))
    return errors
