"""Reading measured attitude of any supported format."""

from collections.abc import Iterable
from types import ModuleType
from typing import Any

from .._attitude.measured import MeasuredAttitude, merged
from .._attitude.nadir import checked_trajectory
from .._attitude.steering import MissionLike, steering_of
from .._attitude.trajectory import Trajectory
from .._core.pointing import CNES_AXES
from .._core.text import Text, read_texts
from .._core.unpacking import PathLike, paths_of
from . import aem_in, csv_in, orbex_in, quaternion_lines
from .satellites import SatelliteChooser

_READERS = (aem_in, orbex_in, csv_in, quaternion_lines)
_WHAT = "AEM, ORBEX, CNES qbody, AUX_PROQUA or CSV with q0 to q3"


def read_attitude(
    files: PathLike | Iterable[PathLike], orbit: Any = None, *, satellite: str | int | None = None
) -> MeasuredAttitude:
    """Measured attitude from CCSDS AEM, ORBEX, CNES qbody, Copernicus AUX_PROQUA or our own CSV.

    Formats are told by content, and files may be compressed, in an archive, or overlap. Given an
    `orbit` (a propagator, or the result of `read_orbit`), it checks that body +z points to nadir,
    and names the likely mistake if not. Of several satellites, `satellite` picks one; otherwise
    the orbit's does.
    """
    if satellite is None and isinstance(orbit, Trajectory) and orbit._satellite:
        satellite = orbit._satellite.name
    measured = read_measured(files, None, satellite)
    if orbit is not None:
        checked_trajectory(measured, orbit, CNES_AXES)
    return measured


def read_measured(
    files: PathLike | Iterable[PathLike], mission: MissionLike | None, satellite: str | int | None
) -> MeasuredAttitude:
    known = None if mission is None else steering_of(mission).mission
    chooser = SatelliteChooser(known, None if satellite is None else str(satellite))
    parts = []
    for text in (text for path in paths_of(files) for text in read_texts(path, _format_of, _WHAT)):
        if (reader := _format_of(text)) is None:
            raise text.error_at_start(f"not the start of an {_WHAT}")
        parts.append(reader.read(text, chooser))
    return merged(parts)


def _format_of(text: Text) -> ModuleType | None:
    return next((reader for reader in _READERS if reader.recognises(text)), None)
