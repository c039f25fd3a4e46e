"""ILRS Consolidated Prediction Format, versions 1 and 2."""

import re

import numpy as np

from ..._core.algebra import Bools, Floats, Ints
from ..._core.errors import warn
from ..._decoding.text import Text
from ..._jvm.timescales import DAY, SECOND, to_tai, to_utc
from ..._orbits.tabulated.records import Records
from ..fields import parse_stamps
from ..satellites import SatelliteChooser

_FRAMES = {0: "ITRF", 1: "TOD", 2: "EME2000"}
_MJD_ZERO = np.datetime64("1858-11-17")
_MJD_RANGE = 41317, 124000
_FLAG_LASTS = 10 * DAY  # a prediction keeps its leap second flag for some days


def recognises(text: Text) -> bool:
    pattern = r"^[ \t]*(H1\s+CPF|10\s+\d\s+\d{5}\s+[\d.]+\s+-?\d+\s)"
    return bool(re.search(pattern, text.head, re.IGNORECASE | re.MULTILINE))


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    header: tuple[int, list[str]] | None = None
    rows: list[list[float]] = []
    lines: list[int] = []
    ended = has_legs = False
    for number, line in text.lines(comments=("00",)):
        kind, *fields = line.upper().split()
        if ended:
            raise text.error(number, "data follows the end record; give joined files separately")
        if kind == "H2":
            header = number, fields
        elif kind in ("10", "20"):
            if header is None:
                raise text.error(number, "CPF records without an H2 header, which names the frame")
            if len(fields) != (7 if kind == "10" else 4):
                raise text.error(number, "the record is truncated or damaged")
            direction, *values = text.numbers(number, fields[:-3]) + text.numbers(
                number, fields[-3:], missing=True
            )
            has_legs |= direction != 0
            if direction == 0 and kind == "10":  # the others hold light-time legs
                mjd, seconds, leap, *xyz = values
                if not (_MJD_RANGE[0] <= mjd <= _MJD_RANGE[1] and 0 <= seconds <= 86401):
                    raise text.error(number, "the day or the second of day is impossible")
                rows.append([mjd, seconds, leap, *xyz, 0.0, 0.0, 0.0])
                lines.append(number)
            elif direction == 0 and rows:
                rows[-1][6:] = values
        elif kind == "99":
            ended = True
        elif not re.fullmatch(r"H\d|[3-7]0", kind):
            raise text.error(number, f"{line[:20]!r} starts no CPF record")
    if has_legs and not rows:
        cause = (
            "it holds only the legs of a signal (direction flags 1 and 2), not the orbit (flag 0)"
        )
        raise text.error(None, cause)
    if header is None or not rows:
        raise text.error_at_end("the file is truncated: it holds no position")

    number, fields = header
    if len(fields) < 19:
        raise text.error(number, "the H2 header is truncated")
    step, _, _, frame = text.numbers(number, fields[15:19])
    if frame not in _FRAMES:
        raise text.error(number, f"unknown reference frame {fields[18]}")
    chooser.choose(text.name, "CPF", {fields[2]: [fields[0]]})
    table = np.array(rows)
    midnight = to_tai(_MJD_ZERO + table[:, 0].astype(np.int64))
    tai = midnight + np.round(table[:, 1] * SECOND).astype(np.int64)
    if not ended:
        text.check_last_number()
        stamp = "{}-{}-{}T{}:{:0>2}:{:0>2}".format(*fields[9:15])
        if parse_stamps(text, [number], [stamp], "UTC")[0] - tai[-1] >= (step * SECOND or DAY):
            raise text.error_at_end(f"the file is truncated: its header runs to {stamp}")
    position, velocity = table[:, 3:6], table[:, 6:]
    tai = _across_leap_second(text, lines, tai, table[:, 2] != 0, position)
    return [Records(text.name, _FRAMES[int(frame)], tai, position, velocity, np.array(lines), step)]


def _across_leap_second(
    text: Text, lines: list[int], tai: Ints, flagged: Bools, position: Floats
) -> Ints:
    """A flagged record counts on as if there had been no leap second, so the steps stay even.

    Where the file runs through the leap second, its positions show whether it does that.
    """
    earlier = np.append(tai[0] - _FLAG_LASTS, tai)
    ahead = earlier - to_tai(to_utc(earlier), "TAI")  # TAI - UTC
    leap = (ahead[1:] - ahead[0]) // SECOND * SECOND
    if not leap.any():
        return tai
    first = int(np.flatnonzero(leap)[0])
    near = np.flatnonzero(np.abs(np.arange(len(tai)) - first) < 5)
    near = near[np.linalg.norm(position[near], axis=1) > 0.0]
    readings = tai - leap, tai
    if first and len(near) >= 5 and all((np.diff(each[near]) > 0).all() for each in readings):
        counted_on, utc = (_roughness(t[near], position[near]) for t in readings)
        if max(counted_on, utc) > 10.0 * min(counted_on, utc):
            if counted_on < utc and not flagged[first]:
                cause = "the times ignore a leap second without the flag; they are corrected"
                warn(f"{text.name}, line {lines[first]}: {cause}")
            return readings[bool(counted_on > utc)]
    if not first and flagged[0]:
        cause = "the leap second flag is set throughout; the times are taken to ignore that second"
        warn(f"{text.name}, line {lines[0]}: {cause}")
    return tai - leap * flagged


def _roughness(tai: Ints, position: Floats) -> float:
    """How far the positions are from a polynomial that has one term too few to meet them all."""
    times = np.interp(tai - tai[0], [0, tai[-1] - tai[0]], [-1.0, 1.0])
    design = np.vander(times, len(tai) - 1)
    return float(np.linalg.norm(design @ np.linalg.lstsq(design, position)[0] - position))
