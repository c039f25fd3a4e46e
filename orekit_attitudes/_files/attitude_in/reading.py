"""Reading measured attitude of any supported format."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable
from types import ModuleType

from ..._attitudes.measured import MeasuredAttitude, measured_with, merged, samples_of
from ..._core.aliases import PathLike
from ..._core.pointing import CNES_AXES
from ..._decoding.text import Text, read_texts
from ..._decoding.unpacking import paths_of, short_names
from ..._orbits.trajectory import Trajectory, TrajectoryLike, source_of
from ..._providers.resolving import MissionLike
from ..._series.nadir import checked_source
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
    """Read measured attitude from CCSDS AEM, ORBEX, CNES qbody, AUX_PROQUA or our CSV.

    Formats are told by content. Files may be compressed, in an archive, or overlap.

    Parameters
    ----------
    files : path or list of paths
        One file or several, all of the same satellite.
    orbit : Trajectory or Orekit propagator, optional
        If you give an orbit, body +z is checked against nadir, and an error names the likely
        mistake.
    satellite : str or int, optional
        The satellite to read from a file that has several. By default it is that of the orbit.

    Returns
    -------
    MeasuredAttitude

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> oa.write_attitude(series, "swot.aem")
    >>> len(oa.read_attitude("swot.aem"))
    121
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
    parts, paths = [], paths_of(files)
    for text in (text for path in paths for text in read_texts(path, _format_of, _WHAT)):
        if (reader := _format_of(text)) is None:
            raise text.error_at_start(f"not the start of an {_WHAT}")
        parts.append(reader.read(text, chooser))
    return measured_with(merged(parts)._replace(source=short_names(paths)))


def _format_of(text: Text) -> ModuleType | None:
    return next((reader for reader in _READERS if reader.recognises(text)), None)
