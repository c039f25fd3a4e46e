"""Writing an orbit as SP3-d or as a CCSDS OEM, with Orekit's writers."""

from __future__ import annotations  # so that help shows the short names of types

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from textwrap import wrap
from typing import Any

import numpy as np

from .. import __version__
from .._core import earth
from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike, PathLike, StepLike
from .._core.errors import warn
from .._core.mission import Satellite
from .._jvm import java
from .._jvm.frames import FrameMotion, as_frame
from .._jvm.timescales import DAY, SECOND, instant, to_absolute_date
from .._orbits.source import OrbitSource, describe_gaps, seconds_of_step
from .._orbits.trajectory import Trajectory, TrajectoryLike, carried_attitude, span_on
from .._providers.resolving import model_of
from .._series.events import changes
from .output import one_field, suffix_of, whole_file

_MAX_EPOCHS = 1_000_000  # Orekit's writers hold them all
_GPS_ORIGIN = -(7300 * DAY) + 19 * SECOND  # TAI of 1980-01-06 in GPS time
_MJD_OF_GPS_ORIGIN = 44244
_NO_CLOCK = 999999.999999
_DEGREE = 7


def write_orbit(
    trajectory: TrajectoryLike,
    path: PathLike,
    step: StepLike = 60.0,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    *,
    object_name: str | None = None,
    object_id: str | None = None,
) -> None:
    """Write an orbit's positions and velocities as SP3-d or as a CCSDS OEM, whole or not at all.

    SP3 is in ITRF and GPS time. It has zeros at the epochs of a gap, and a manoeuvre flag at the
    first epoch after a burn. An OEM is in GCRF and UTC. It starts a new segment after each gap and
    at both ends of each burn, so it is the better choice for an orbit with burns.

    Parameters
    ----------
    trajectory : Trajectory or Orekit propagator
        The orbit.
    path : path
        The name must end in `.sp3` or `.oem`. A further `.gz` compresses the file.
    step : float or timedelta
        The seconds between records.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC. By default it is the whole orbit, or one day of an orbit without end. SP3
        ends at the last whole step.
    object_name, object_id : str, optional
        By default these are the satellite's name and its COSPAR id. In SP3 the id is its SP3 id, or
        L00 if none is known.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.write_orbit(oa.nominal_orbit("s6a"), "s6a.sp3", stop="2024-01-01T02:00")
    >>> oa.read_orbit("s6a.sp3").description
    'L40 in s6a.sp3'
    """
    if (kind := suffix_of(path)) not in ("sp3", "oem"):
        raise ValueError(f"{path}: the name of the output must end in .sp3 or .oem (then .gz)")
    source, first, last = span_on(trajectory, start, stop)
    satellite, seconds = source.satellite or _satellite_of(trajectory), seconds_of_step(step)
    if not 2 <= len(grid := range(first, last + 1, round(seconds * SECOND))) <= _MAX_EPOCHS:
        raise ValueError(
            f"a step of {seconds:g} s gives {len(grid):,} epochs in this span, and an orbit file "
            f"takes from 2 to {_MAX_EPOCHS:,}"
        )
    tai, gaps = np.array(grid), source.gaps_between(first, last)
    if not len(source.covered(tai)):
        raise ValueError(f"every epoch falls in {describe_gaps(gaps)} of the orbit")
    name = one_field(object_name or (satellite.name if satellite else ""))
    notes = [f"made by orekit-attitudes {__version__}", f"orbit: {one_field(source.description)}"]
    if object_id is None and satellite:
        object_id = satellite.sp3 if kind == "sp3" else satellite.cospar
    with java.errors_about(f"{path} cannot be written"):
        if kind == "sp3":
            text = _sp3(source, tai, object_id or "L00", [*notes, f"satellite: {name}"])
        else:
            text = _oem(source, np.union1d(tai, [last]), name, one_field(object_id or ""), notes)
    if len(gaps):
        warn(f"the orbit has {describe_gaps(gaps)}, which {path} marks")
    with whole_file(path) as file:
        file.write(str(text.toString()).replace("\r\n", "\n").encode())


def _satellite_of(orbit: Any) -> Satellite | None:
    """That of its attitude's mission."""
    attitude = carried_attitude(orbit) if isinstance(orbit, Trajectory) else None
    attitude = orbit.getAttitudeProvider() if isinstance(orbit, java.Propagator) else attitude
    mission = None if attitude is None else model_of(attitude).mission()
    return mission.satellite() if mission else None


def _sp3(source: OrbitSource, tai: Ints, identifier: str, notes: Sequence[str]) -> Any:
    if not re.fullmatch(r"[A-Z]\d\d", identifier):
        raise ValueError(f"an SP3 id is a letter and two digits, like L40, not {identifier!r}")
    # A gap between two epochs can be marked only by giving up one of them.
    marked = tai.searchsorted(source.gaps_between(tai[0], tai[-1])[:, 0], "right")
    known = np.isin(tai, source.covered(tai))
    known[marked] = False
    states = source.states(tai[known])
    vectors, flags = np.zeros((6, len(tai))), np.zeros(len(tai), bool)
    to_itrf = FrameMotion.of("ITRF", states.tai).inverse()
    vectors[:, known] = np.vstack(to_itrf.to_gcrf(states.position, states.velocity))
    if states.segment is not None:
        flags[known] = np.diff(states.segment, prepend=states.segment[0]) != 0
        flags[1:] &= known[:-1]
    step, product = (tai[1] - tai[0]) / SECOND, java.SP3(earth.MU, _DEGREE, as_frame("ITRF"))
    _fill_header(product.getHeader(), tai, notes)
    product.addSatellite(identifier)
    product.getHeader().setAccuracy(0, 1e-3)  # written as 0, which stands for unknown
    records = product.getEphemeris(identifier)
    for date, row, flag in zip(tai.tolist(), vectors.T.tolist(), flags.tolist(), strict=True):
        motion = java.Vector3D(*row[:3]), None, java.Vector3D(*row[3:]), None
        clock = _NO_CLOCK * 1e-6, math.nan, _NO_CLOCK * 1e-10, math.nan, False, False
        records.addCoordinate(
            java.SP3Coordinate(to_absolute_date(date), *motion, *clock, flag, False), step
        )
    text = java.StringBuilder()
    java.SP3Writer(text, "SP3", java.DataContext.getDefault().getTimeScales()).write(product)
    return text


def _fill_header(header: Any, tai: Ints, notes: Sequence[str]) -> None:
    week, in_week = divmod(int(tai[0]) - _GPS_ORIGIN, 7 * DAY)
    header.setVersion("d")
    header.setFilter(java.CartesianDerivativesFilter.USE_PV)
    header.setType(java.SP3FileType.LEO)
    header.setTimeSystem(java.GnssTimeSystem.GPS)
    header.setEpoch(to_absolute_date(tai[0]))
    header.setGpsWeek(week)
    header.setSecondsOfWeek(in_week / SECOND)
    header.setModifiedJulianDay(_MJD_OF_GPS_ORIGIN + 7 * week + in_week // DAY)
    header.setDayFraction(in_week % DAY / DAY)
    header.setEpochInterval((tai[1] - tai[0]) / SECOND)
    header.setNumberOfEpochs(len(tai))
    header.setDataUsed(java.ArrayList([java.DataUsed.ORBIT]))
    header.setCoordinateSystem("ITRF")
    header.setOrbitTypeKey("FIT")
    header.setAgency("NONE")
    for line in (line for note in notes for line in wrap(note, 77)):
        header.addComment(line)


def _oem(source: OrbitSource, tai: Ints, name: str, identifier: str, notes: Sequence[str]) -> Any:
    header, segments = java.OdmHeader(), java.ArrayList()
    for note in notes:
        header.addComment(note)
    header.setFormatVersion(2.0)
    header.setCreationDate(to_absolute_date(instant(datetime.now(UTC).replace(microsecond=0))))
    header.setOriginator("orekit-attitudes")
    parts = _segments(source, tai)
    for dates, following in zip(parts, [*parts[1:], None], strict=True):
        states, data = source.states(dates), java.OemData()
        if following is not None and following[0] == dates[-1] + 1:
            dates[-1] += 1  # a nanosecond, so that the two segments meet
        for date, row in zip(dates.tolist(), np.vstack(states[1:3]).T.tolist(), strict=True):
            vectors = java.Vector3D(*row[:3]), java.Vector3D(*row[3:])
            data.addData(java.TimeStampedPVCoordinates(to_absolute_date(date), *vectors), False)
        segments.add(java.OemSegment(_metadata(dates, name, identifier), data, earth.MU))
    conventions, context = java.IERSConventions.IERS_2010, java.DataContext.getDefault()
    text, writer = java.StringBuilder(), java.WriterBuilder().buildOemWriter()
    generator = java.KvnGenerator(text, 20, "OEM", math.inf, 0)
    writer.writeMessage(generator, java.Oem(header, segments, conventions, context, earth.MU))
    return text


def _metadata(tai: Ints, name: str, identifier: str) -> Any:
    metadata = java.OemMetadata(_DEGREE)
    metadata.setObjectName(name)
    metadata.setObjectID(identifier)
    metadata.setCenter(java.BodyFacade("EARTH", None))
    metadata.setReferenceFrame(java.FrameFacade.map(as_frame("GCRF")))
    metadata.setTimeSystem(java.CcsdsTimeSystem.UTC)
    metadata.setStartTime(to_absolute_date(tai[0]))
    metadata.setStopTime(to_absolute_date(tai[-1]))
    metadata.setInterpolationMethod(java.InterpolationMethod.LAGRANGE)
    metadata.setInterpolationDegree(max(min(_DEGREE, len(tai) - 1), 1))
    return metadata


def _segments(source: OrbitSource, tai: Ints) -> list[Ints]:
    """The epochs of each."""

    def labels_at(dates: Ints) -> Floats:
        found = source.states(dates).segment
        return np.zeros((len(dates), 1)) if found is None else found[:, None].astype(float)

    gaps = source.gaps_between(tai[0], tai[-1])
    scan = source.covered(np.union1d(tai, gaps.clip(tai[0], tai[-1])))
    early, late = changes(labels_at, scan, labels_at(scan), gaps[:, 0], resolution=1)
    ends = zip([scan[0], *late], [*early, scan[-1]], strict=True)
    # A record just beside an end would magnify rounding in a reader's interpolation.
    margin = (tai[1] - tai[0]) // 100
    return [np.unique([a, *tai[(tai > a + margin) & (tai < b - margin)], b]) for a, b in ends]
