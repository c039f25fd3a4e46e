"""Attitude stored in tables, against the provider that it came from."""

import tempfile
from functools import cache
from pathlib import Path

from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from org.orekit.utils import AbsolutePVCoordinates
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
    return list(ParserBuilder().buildAemParser().parseMessage(DataSource(str(path))).getSegments())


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
