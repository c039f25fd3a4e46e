"""Reading measured attitude of any supported format."""

from collections.abc import Iterable
from typing import Any

from .._attitude.measured import MeasuredAttitude, merged
from .._attitude.nadir import checked_trajectory
from .._core.pointing import CNES_AXES
from .._core.text import PathLike, Text, paths_of, read_text
from . import ccsds, csv_in, quaternion_lines

_READERS = (
    (ccsds.recognises_aem, ccsds.read_aem),
    (csv_in.recognises, csv_in.read),
    (quaternion_lines.recognises, quaternion_lines.read),
)


def read_attitude(files: PathLike | Iterable[PathLike], orbit: Any = None) -> MeasuredAttitude:
    """Measured attitude from CCSDS AEM, CNES qbody, Copernicus AUX_PROQUA or our own CSV.

    Formats are told by content, and files may be compressed or overlap. Given an `orbit` (a
    propagator, or the result of `read_orbit`), it checks that body +z points to nadir, and names
    the likely mistake if not.
    """
    measured = merged([_read(read_text(path)) for path in paths_of(files)])
    if orbit is not None:
        checked_trajectory(measured, orbit, CNES_AXES)
    return measured


def _read(text: Text) -> MeasuredAttitude:
    for recognises, read in _READERS:
        if recognises(text):
            return read(text)
    cause = "not the start of a CCSDS AEM, a CNES qbody, an AUX_PROQUA or a CSV with q0 to q3"
    raise text.error(next(text.lines())[0], cause)
