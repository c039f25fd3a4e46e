"""A receiver antenna's pattern from an ANTEX file.

Orekit's loader does not serve: it misplaces the nodes of most azimuth steps, takes relative values
as absolute, knows no DORIS signal, and names no cause for a line that is out of its columns.
"""

from __future__ import annotations  # so that help shows the short names of types

import re
from typing import TYPE_CHECKING

import numpy as np

from .._core.algebra import Floats
from .._core.aliases import PathLike
from .._decoding.text import Text, read_text
from .._jvm import java
from .._jvm.bridge import jpype

if TYPE_CHECKING:
    from org.orekit.gnss.antenna import FrequencyPattern

_DORIS = {"D01": 2036.25e6, "D02": 401.25e6}  # Hz
_NUMBER = re.compile(r"[-+]?\d*\.\d+|[-+]?\d+\.?")  # large ones may touch
_LISTED = 12


def read_pattern(
    path: PathLike, antenna: str | None = None, signal: str | tuple[str, str] = "G01"
) -> FrequencyPattern:
    """Read a receiver antenna's offset and variations from an ANTEX 1.4 file.

    The result is for the `pattern=` of a measurement modifier. The file's north is the point's
    `azimuth_zero`, and its up is the point's `boresight`. Do not use Orekit's `AntexLoader` for a
    receiver: it puts the offset and the variations in two different frames.

    Parameters
    ----------
    path : path
        The ANTEX file, which may be compressed.
    antenna : str, optional
        The antenna's type, followed by its radome and its serial number where they are needed to
        tell it from another. Leave it out if the file has one receiver antenna.
    signal : str or pair of str
        A frequency code such as "G01" or DORIS's "D01", or two codes for their ionosphere-free
        combination.

    Returns
    -------
    Orekit FrequencyPattern
        In the antenna's own axes: x toward north, z up, and y toward west.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> pattern = oa.read_pattern("data/examples/antenna.atx", signal=("G01", "G02"))
    >>> round(1e3 * pattern.getEccentricities().getZ(), 1)
    59.1
    """
    text = read_text(path, "ANTEX VERSION", "ANTEX file")
    name, entry = _chosen(text, antenna)
    if re.search(r"(?m)^ *R\b.*PCV TYPE", text.head):
        cause = "the values are relative to another antenna (PCV TYPE R); give absolute ones"
        raise text.error(None, cause)
    zeniths, azimuth_step, signals = _entry(text, entry)
    codes = [str(code).upper() for code in ([signal] if isinstance(signal, str) else signal)]
    if missing := [code for code in codes if code not in signals]:
        cause = f"{name} has no signal {missing[0]!r}; choose from {', '.join(sorted(signals))}"
        raise text.error(None, cause)
    weights = np.ones(1)
    if len(codes) != 1:
        squares = np.square(list(map(_frequency, codes)))
        if len(codes) != 2 or squares[0] == squares[1]:
            raise ValueError(f"signal is one code, or two of different frequencies, not {signal!r}")
        weights = squares * (1.0, -1.0) / (squares[0] - squares[1])
    (north, east, up), grid = (
        1e-3 * np.tensordot(weights, each, 1)
        for each in zip(*map(signals.__getitem__, codes), strict=True)
    )
    # The file's azimuth runs from north toward east, and ours toward west.
    steps = np.radians([zeniths[0], zeniths[2], azimuth_step or 360.0]).tolist()
    table = java.TwoDVariation(*steps, jpype.JArray.of(np.ascontiguousarray(grid[::-1])))
    return java.FrequencyPattern(java.Vector3D(north, -east, up), table)


def _chosen(text: Text, wanted: str | None) -> tuple[str, str]:
    """The name and the lines of one receiver antenna."""
    if "ANTEX VERSION" not in text.head[:200]:
        raise text.error_at_start("not the start of an ANTEX file")
    if text.content.count("START OF ANTENNA") > text.content.count("END OF ANTENNA"):
        raise text.error_at_end("the file is truncated: an antenna does not end")
    entries = []
    for entry in re.findall(r"(?ms)^ *START OF ANTENNA.*?END OF ANTENNA", text.content):
        title = re.search(r"(?m)^(.*?) *TYPE / SERIAL NO", entry)
        # A satellite's entry has its code, like G01, in place of a serial number.
        if title and not re.match(r"[A-Z]\d\d {17}[A-Z]\d{3}", title[1][20:]):
            entries.append((" ".join(title[1].split()), entry))
    words = str(wanted or "").upper().split()
    found = [each for each in entries if each[0].upper().split()[: len(words)] == words]
    found = [each for each in found if each[0].upper().split() == words] or found
    if len(found) == 1:
        return found[0]
    if not entries:
        raise text.error(None, "the file has no receiver antenna")
    names = [name for name, _ in found or entries]
    listed = ", ".join(map(repr, names[:_LISTED])) + (", ..." if len(names) > _LISTED else "")
    cause = "there are several antennas" if found else f"there is no antenna {wanted!r}"
    raise text.error(None, f"{cause}; choose one with antenna=, from {listed}")


def _entry(text: Text, entry: str) -> tuple[list[float], float, dict[str, tuple[Floats, Floats]]]:
    """The first, last and step of the zenith angle; the azimuth's step; and each signal's values.

    Those are the offset and the variations, in mm, with a row for each azimuth from 0 to 360 deg.
    """
    zeniths, step, signals, code = list[float](), 0.0, {}, ""
    offset, rows = list[float](), list[list[float]]()
    for number, line in enumerate(entry.split("\n"), text.line_at(text.content.index(entry))):
        if "ZEN1 / ZEN2 / DZEN" in line:
            zeniths = _numbers(text, number, line.partition("ZEN1")[0], 3)
            if not (zeniths[0] < zeniths[1] and zeniths[2] > 0.0):
                raise text.error(number, "the zenith angles must rise, by a positive step")
        elif line.rstrip().endswith("DAZI"):
            (step,) = _numbers(text, number, line.partition("DAZI")[0], 1)
        elif "START OF FREQUENCY" in line:
            system, digits = (head := line.partition("START")[0].strip())[:1], head[1:].strip()
            code, offset, rows = f"{system}{digits:0>2}", [], []
        elif not code or not line.strip() or "COMMENT" in line:
            continue
        elif not zeniths:
            raise text.error(number, "the antenna has no line ZEN1 / ZEN2 / DZEN")
        elif "NORTH / EAST / UP" in line:
            offset = _numbers(text, number, line.partition("NORTH")[0], 3)
        elif "END OF FREQUENCY" in line:
            azimuths = np.arange(0.0, 360.0 + step / 2.0, step) if step > 0.0 else np.zeros(1)
            if (
                not offset
                or len(rows) != len(azimuths)
                or not np.allclose([r[0] for r in rows], azimuths)
            ):
                raise text.error(number, f"{code} lacks its offset, or a row of its variations")
            signals[code] = np.array(offset), np.array(rows if step else rows * 2)[:, 1:]
            code = ""
        elif ("NOAZI" in line) == (step == 0.0):
            count = round((zeniths[1] - zeniths[0]) / zeniths[2]) + 2
            rows.append(_numbers(text, number, line.replace("NOAZI", "0.0 "), count))
    return zeniths, step, signals


def _numbers(text: Text, number: int, line: str, count: int) -> list[float]:
    fields = _NUMBER.findall(line)
    if len(fields) != count or _NUMBER.sub("", line).strip():
        raise text.error(number, f"expected {count} numbers, found {line.strip()[:40]!r}")
    return text.numbers(number, fields)


def _frequency(code: str) -> float:
    try:
        return _DORIS.get(code) or java.PredefinedGnssSignal.valueOf(code).getFrequency()
    except jpype.JException:
        raise ValueError(
            f"the frequency of {code} is not known, so give that signal alone"
        ) from None
