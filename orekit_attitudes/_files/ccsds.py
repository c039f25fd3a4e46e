"""CCSDS OEM and AEM, in KVN or XML, through Orekit's parsers: the one place that calls them."""

import re
from typing import Any

import numpy as np

from .._attitude.measured import NORM_TOLERANCE, MeasuredAttitude, first_not_unit, in_gcrf
from .._attitude.propagated import vectors_of
from .._attitude.records import Records
from .._core import earth
from .._core.algebra import Ints
from .._core.dates import as_date
from .._core.text import Text
from .._jvm import java
from .._jvm.timescales import from_absolute_date, label
from .fields import refuse_cut_last_line
from .satellites import SatelliteChooser

_CENTRE = re.compile(
    r"(^[ \t]*CENTER_NAME[ \t]*=[ \t]*|CENTER_NAME>\s*(?=\w))([^<\n]*)", re.MULTILINE
)
_ICRF = re.compile(r"(REF_FRAME\w*\s*[=>]\s*)ICRF\d?")
_CHOICES = {"ATTITUDE_DIR": ("A2B", "B2A"), "QUATERNION_TYPE": ("FIRST", "LAST")}
_CHOICE = re.compile(rf"({'|'.join(_CHOICES)})\s*[=>]\s*(?!\s|<)([^<\n]*?)[ \t]*(?:$|<)", re.M)
_QUATERNION_LINE = re.compile(r"\d{4}-\S+(?:\s+\S+){4}")


def recognises_oem(text: Text) -> bool:
    return "CCSDS_OEM_VERS" in text.head


def recognises_aem(text: Text) -> bool:
    return "CCSDS_AEM_VERS" in text.head


def read_oem(text: Text, chooser: SatelliteChooser) -> list[Records]:
    segments = _segments(text, java.ParserBuilder().withMu(earth.MU).buildOemParser())
    refuse_cut_last_line(text)
    objects = {_object(segment): [str(segment.getMetadata().getObjectID())] for segment in segments}
    chosen = chooser.choose(text.name, "OEM", objects)
    records = []
    for segment in (segment for segment in segments if _object(segment) == chosen):
        coordinates = list(segment.getCoordinates())
        tai = _epochs(text, segment, coordinates)
        position, velocity = vectors_of(coordinates)
        frame = _frame(text, segment.getMetadata().getReferenceFrame())
        records.append(
            Records(text.name, frame, tai, position.T, velocity.T, usable=_usable(segment))
        )
    return records


def read_aem(text: Text) -> MeasuredAttitude:
    segments = _segments(text, java.ParserBuilder().buildAemParser())
    for match in _CHOICE.finditer(text.content):  # Orekit reads any other word as the second
        if match[2].upper() not in _CHOICES[match[1]]:
            line = text.line_at(match.start())
            raise text.error(line, f"{match[1]} is {' or '.join(_CHOICES[match[1]])}")
    if not text.head.startswith("<"):
        _check_aem_lines(text)
    if len(objects := dict.fromkeys(map(_object, segments))) > 1:
        raise text.error(None, f"there are several objects ({', '.join(objects)}); keep one")
    parts: list[tuple[Any, ...]] = []
    for segment in segments:
        # Orekit has undone the direction and the component order.
        coordinates = list(segment.getAngularCoordinates())
        tai = _epochs(text, segment, coordinates)
        quaternion = np.array([java.quaternion(c.getRotation()) for c in coordinates])
        if (row := first_not_unit(quaternion)) is not None:
            raise text.error(None, f"the record at {label(tai[row])} is not a rotation")
        frame = _frame(text, segment.getMetadata().getEndpoints().getExternalFrame())
        first, last = _usable(segment)
        if not (usable := (tai >= first) & (tai <= last)).any():
            raise text.error(None, f"the segment from {label(first)} has no record in its span")
        tai, quaternion = tai[usable], quaternion[usable]
        parts.append((tai, in_gcrf(tai, quaternion, frame), (tai == tai.min()) & bool(parts)))
    return MeasuredAttitude._from_samples(*map(np.concatenate, zip(*parts, strict=True)))


def _segments(text: Text, parser: Any) -> list[Any]:
    def other_centre(match: re.Match[str]) -> str:
        if match[2].strip().upper() != "EARTH":
            line = text.line_at(match.start())
            raise text.error(line, f"the centre is {match[2].strip()!r}, not EARTH")
        return f"{match[1]}GEOCENTRE"

    # On the names EARTH and ICRF Orekit loads the JPL ephemeris, which users need not have.
    content = _ICRF.sub(r"\1GCRF", _CENTRE.sub(other_centre, text.content))
    reader = java.StringReader(content.lstrip() if text.head.startswith("<") else content)
    with java.errors_about(text.name):
        message = parser.parseMessage(java.DataSource("", java.ReaderOpener @ (lambda: reader)))
        segments = list(message.getSegments())
    if not segments:
        raise text.error_at_end("the file is truncated: it holds no data")
    return segments


def _check_aem_lines(text: Text) -> None:
    """What Orekit lets pass: a missing end, and quaternions that it would normalise unseen."""
    quaternions, line = False, ""
    for number, line in text.lines(comments=("COMMENT",)):
        if line.startswith("ATTITUDE_TYPE"):
            quaternions = "QUATERNION" in line.upper()
        elif quaternions and _QUATERNION_LINE.match(line):
            length = sum(value**2 for value in text.numbers(number, line.split()[1:5])) ** 0.5
            if abs(length - 1.0) > NORM_TOLERANCE:
                raise text.error(number, f"the quaternion has length {length:.6g}, not 1")
    if line != "DATA_STOP":
        raise text.error_at_end("the file is truncated: it does not end with DATA_STOP")


def _epochs(text: Text, segment: Any, coordinates: list[Any]) -> Ints:
    dates = [c.getDate() for c in coordinates]
    dates += [segment.getStart(), segment.getStop(), segment.getMetadata().getStopTime()]
    instants = list(map(from_absolute_date, dates))
    for extreme in (min(instants), max(instants)):
        try:
            as_date(dates[instants.index(extreme)])
        except ValueError as error:
            raise text.error(None, str(error)) from None
    tai, stop = np.array(instants[:-3], dtype=np.int64), instants[-1]
    step = np.diff(tai[-2:]).sum()
    has_end_mark = text.content[-200:].rstrip().endswith((">", "DATA_STOP", "COVARIANCE_STOP"))
    if not len(tai) or (stop - tai[-1] > 0.99 * step and not has_end_mark):
        raise text.error_at_end(f"the file is truncated: a segment's STOP_TIME is {label(stop)}")
    return tai


def _usable(segment: Any) -> tuple[int, int]:
    return from_absolute_date(segment.getStart()), from_absolute_date(segment.getStop())


def _object(segment: Any) -> str:
    return str(segment.getMetadata().getObjectName())


def _frame(text: Text, facade: Any) -> Any:
    if facade.asFrame() is None:
        raise text.error(None, f"{facade.getName()} is not an inertial or Earth-fixed frame")
    return facade.asFrame()
