"""Reading measured attitude of any supported format."""

from collections.abc import Iterable
from types import ModuleType

from ..._core.aliases import PathLike
from ..._core.pointing import CNES_AXES
from ..._decoding.text import Text, read_texts
from ..._decoding.unpacking import paths_of
from ..._orbits.trajectory import Trajectory, TrajectoryLike, source_of
from ..._series.nadir import checked_source
from ..._steering.measured import MeasuredAttitude, measured_with, merged, samples_of
from ..._steering.steering import MissionLike
from ..satellites import SatelliteChooser
from . import aem, csv, orbex, quaternion_lines

_READERS = (aem, orbex, csv, quaternion_lines)
_WHAT = "AEM, ORBEX, CNES qbody, AUX_PROQUA or CSV with q0 to q3"


def read_attitude(
    files: PathLike | Iterable[PathLike],
    orbit: TrajectoryLike | None = None,
    *,
    satellite: str | int | None = None,
) -> MeasuredAttitude:
    """Measured attitude from CCSDS AEM, ORBEX, CNES qbody, Copernicus AUX_PROQUA or our own CSV.

    Formats are told by content, and files may be compressed, in an archive, or overlap. Given an
    `orbit` (a propagator, or the result of `read_orbit`), it checks that body +z points to nadir,
    and names the likely mistake if not. Of several satellites, `satellite` picks one; otherwise
    the orbit's does.
    """
    measured = read_measured(files, None, orbit, satellite)
    if orbit is not None:
        checked_source(samples_of(measured), orbit, CNES_AXES)
    return measured


def read_measured(
    files: PathLike | Iterable[PathLike],
    mission: MissionLike | None,
    orbit: TrajectoryLike | None,
    satellite: str | int | None,
) -> MeasuredAttitude:
    if satellite is None and isinstance(orbit, Trajectory) and (seen := source_of(orbit).satellite):
        satellite = seen.name
    chooser = SatelliteChooser(mission, satellite)
    parts = []
    for text in (text for path in paths_of(files) for text in read_texts(path, _format_of, _WHAT)):
        if (reader := _format_of(text)) is None:
            raise text.error_at_start(f"not the start of an {_WHAT}")
        parts.append(reader.read(text, chooser))
    return measured_with(merged(parts))


def _format_of(text: Text) -> ModuleType | None:
    return next((reader for reader in _READERS if reader.recognises(text)), None)
