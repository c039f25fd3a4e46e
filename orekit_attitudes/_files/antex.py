"""A receiver antenna's pattern from an ANTEX file, through Orekit's loader."""

from __future__ import annotations  # so that help shows the short names of types

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.aliases import PathLike
from .._decoding.text import Text, read_text
from .._jvm import java
from .._jvm.bridge import jpype

if TYPE_CHECKING:
    from org.orekit.gnss.antenna import FrequencyPattern, ReceiverAntenna

_LABEL_COLUMN = 60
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
        A frequency code such as "G01", or two codes for their ionosphere-free combination.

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
    receiver = _loaded(text, entry)
    codes = [signal] if isinstance(signal, str) else list(signal)
    waves = {str(wave): wave for wave in receiver.getRadioWaves()}
    if missing := [code for code in codes if str(code).upper() not in waves]:
        cause = f"{name} has no signal {missing[0]!r}; choose from {', '.join(sorted(waves))}"
        raise text.error(None, cause)
    chosen = [waves[code.upper()] for code in codes]
    squares = np.square([wave.getFrequency() for wave in chosen])
    if len(codes) != 1 and (len(codes) != 2 or squares[0] == squares[1]):
        raise ValueError(f"signal is one code, or two of different frequencies, not {signal!r}")
    weights = [1.0] if len(codes) == 1 else squares * (1.0, -1.0) / (squares[0] - squares[1])
    return _combined(list(map(receiver.getPattern, chosen)), weights, entry)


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


def _loaded(text: Text, entry: str) -> ReceiverAntenna:
    """That entry alone, so that a signal of another which Orekit does not know does no harm."""
    before = "\n" * (text.line_at(text.content.index(entry)) - 1)  # keeps the line numbers
    lines = (before + entry).split("\n")
    comment = "COMMENT".rjust(_LABEL_COLUMN + 7)
    content = "".join(
        f"{line.ljust(_LABEL_COLUMN) if line.strip() else comment}\n" for line in lines
    )
    opener = java.ReaderOpener @ (lambda: jpype.java.io.StringReader(content))
    with java.errors_about(text.name):
        loader = java.AntexLoader(
            java.DataSource(text.name, opener), java.TimeScalesFactory.getGPS()
        )
    if loader.getReceiversAntennas().isEmpty():
        raise text.error(None, "the entry is that of a satellite; Orekit's AntexLoader reads those")
    return loader.getReceiversAntennas().get(0)


def _combined(patterns: list[Any], weights: Any, entry: str) -> FrequencyPattern:
    """Their weighted sum on the file's own grid, which Orekit interpolates as it would each."""
    north, east, up = np.dot(weights, [java.components(p.getEccentricities()) for p in patterns])
    first, last, step = np.radians(_figures(entry, "ZEN1 / ZEN2 / DZEN"))
    azimuth_step = np.radians(_figures(entry, "DAZI")[0] or 360.0)
    zeniths = np.linspace(first, last, round((last - first) / step) + 1).tolist()
    azimuths = np.linspace(0.0, 2.0 * np.pi, round(2.0 * np.pi / azimuth_step) + 1).tolist()
    # Our azimuth runs from north toward west, and the loader's from east toward north.
    grids = [
        [[variation.value(zenith, np.pi / 2.0 + a) for zenith in zeniths] for a in azimuths]
        for variation in (each.getPhaseCenterVariationFunction() for each in patterns)
    ]
    table = java.TwoDVariation(first, step, azimuth_step, np.tensordot(weights, grids, 1))
    return java.FrequencyPattern(java.Vector3D(north, -east, up), table)


def _figures(entry: str, key: str) -> list[float]:
    line = re.search(rf"(?m)^(.*){key} *$", entry)
    return list(map(float, line[1].split())) if line else [0.0]
