"""Attitude stored in tables, against the provider that it came from."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from org.orekit.utils import AbsolutePVCoordinates
from scipy.spatial.transform import Rotation
from support import (
    FRAMES,
    GCRF,
    after,
    angle,
    date,
    ephemeris,
    largest,
    numerical,
    s6_orbit,
    swot_orbit,
)

import orekit_attitudes as oa

AEM_CASES = list(zip(FRAMES, ["UTC", "TAI", "GPS", "TT", "UTC"], strict=True))
TABLE_CASES = [("s6", s6_orbit()), ("swot", swot_orbit(-15))]


@cache
def flipping():
    return ephemeris(numerical(swot_orbit(0.1), accuracy=1e-8), 7200)


def orekit_segments(path):
    return list(
        ParserBuilder()
        .withSimpleEOP(False)
        .buildAemParser()
        .parseMessage(DataSource(str(path)))
        .getSegments()
    )


@cache
def aem_segments(frame, scale):
    with tempfile.TemporaryDirectory() as folder:
        series, path = oa.sample("swot", flipping(), step=20), Path(folder, "a.aem")
        oa.write_attitude(series, path, frame=frame, time_scale=scale)
        return orekit_segments(path)


def aem_errors(frame, scale):
    """Attitude and spin between the epochs of our AEM, as Orekit reads it."""

    def errors(segment, seconds):
        when = segment.getStart().shiftedBy(seconds)
        providers = oa.SwotAttitude(), segment.getAttitudeProvider()
        ours, theirs = (each.getAttitude(flipping(), when, GCRF) for each in providers)
        return angle(ours, theirs), ours.getSpin().distanceInf(theirs.getSpin())

    before, later = aem_segments(frame, scale)
    return largest(errors, [(before, 7.0), (before, 1000.0), (later, 3.0), (later, 511.0)])


def aem_form_errors():
    """Between epochs 60 s apart, as Orekit reads each form: with rates, without, and version 1."""
    law, errors = oa.SwotAttitude(direction="forward"), []
    for options in ({}, {"aem_rates": False}, {"aem_version": 1}):
        with tempfile.TemporaryDirectory() as folder:
            oa.write_attitude(oa.sample(law, flipping()), path := Path(folder, "a.aem"), **options)
            (segment,) = orekit_segments(path)
        providers, dates = (
            (law, segment.getAttitudeProvider()),
            map(date, after(np.arange(13, 7200, 47))),
        )
        errors.append(
            max(angle(*(p.getAttitude(flipping(), d, GCRF) for p in providers)) for d in dates)
        )
    return errors


def tabulate_errors(mission, orbit):
    """Attitude and spin on the reference orbit."""
    table = oa.tabulate(mission, numerical(orbit), stop=after(7000))
    law, propagator = oa.GeodeticPointingAttitude(mission), numerical(orbit, table)

    def errors(seconds):
        state = propagator.propagate(date(after(seconds)))
        expected = law.getAttitude(state.getOrbit(), state.getDate(), GCRF)
        # Given a CartesianOrbit, Orekit's orbital frames lose the acceleration; so give it bare.
        bare = AbsolutePVCoordinates(GCRF, state.getPVCoordinates())
        spin = table.getAttitude(bare, state.getDate(), GCRF).getSpin()
        return angle(state, expected), spin.distanceInf(expected.getSpin())

    return largest(errors, zip([*range(7, 7000, 433), 7000]))


def _measured():
    """Noisy, unevenly spaced, and with a gap."""
    random = np.random.default_rng(0)
    seconds = np.cumsum(random.choice([1.0, 7.3, 32.0, 100.0], 150)) + 500
    series = oa.sample("swot", flipping(), after(seconds[(seconds < 2000) | (seconds > 2500)]))
    turned = series.rotation * Rotation.from_rotvec(random.normal(0, 1e-5, (len(series), 3)))
    return oa.MeasuredAttitude(series.utc, turned.as_quat(scalar_first=True))


ARC_CASES = {
    "Sentinel-6": lambda: (
        oa.Sentinel6Attitude(),
        ephemeris(numerical(s6_orbit(), accuracy=1e-8), 7200),
    ),
    "Keplerian": lambda: (oa.Sentinel6Attitude(), s6_orbit()),
    "flip": lambda: (oa.SwotAttitude(), flipping()),
    "commands": lambda: (
        oa.SwotAttitude(
            direction=oa.Schedule(
                {
                    after(0): "backward",
                    after(900): "auto",
                    after(900.01): "backward",
                    after(903): "auto",
                },
                {after(900): 30},
            )
        ),
        flipping(),
    ),
    "measured": lambda: (oa.GapFilledAttitude(_measured(), "swot"), flipping()),
}


def arc_errors(case):
    """Attitude and spin on the reference orbit, also a millisecond from each jump."""
    provider, orbit = ARC_CASES[case]()
    arc = oa.precompute(provider, orbit, stop=after(7200))
    beside = np.add.outer(arc.jumps, np.array([-1, 1], "m8[ms]")).ravel()

    def errors(utc):
        ours, theirs = (
            each.getAttitude(orbit, date(utc), GCRF) for each in (arc.provider, provider)
        )
        alone = arc.provider.getAttitudeRotation(orbit, date(utc), GCRF)
        return max(angle(ours, theirs), angle(alone, theirs)), ours.getSpin().distance(
            theirs.getSpin()
        )

    return largest(errors, zip([*after([*np.arange(0, 7200, 49.9), 7200]), *beside]))
