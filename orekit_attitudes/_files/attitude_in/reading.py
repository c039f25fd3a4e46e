"""Reading measured attitude of any supported format."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable, Sequence
from types import ModuleType

import numpy as np

from ..._attitudes.measured import MeasuredAttitude, Samples, cleaned, measured_with, samples_of
from ..._core.aliases import PathLike
from ..._decoding.text import Text, read_texts
from ..._decoding.unpacking import paths_of, short_names
from ..._orbits.trajectory import Trajectory, TrajectoryLike, source_of
from ..._providers.resolving import MissionLike
from ..._series.nadir import checked_source
from ..satellites import SatelliteChooser
from . import aem, csv, earth_explorer, orbex, quaternion_lines

_READERS = (aem, earth_explorer, orbex, csv, quaternion_lines)
_WHAT = "AEM, Earth Explorer, ORBEX, CNES qbody, AUX_PROQUA or CSV with q0 to q3"


def read_attitude(
    files: PathLike | Iterable[PathLike],
    orbit: TrajectoryLike | None = None,
    *,
    satellite: str | int | None = None,
) -> MeasuredAttitude:
    """Read measured attitude from AEM, Earth Explorer, ORBEX, CNES qbody, AUX_PROQUA or our CSV.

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
        checked_source(samples_of(measured), orbit)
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
    return measured_with(_merged(parts)._replace(source=short_names(paths)))


def _format_of(text: Text) -> ModuleType | None:
    return next((reader for reader in _READERS if reader.recognises(text)), None)


def _merged(files: Sequence[Samples]) -> Samples:
    """Where files overlap, the one that starts later holds, except in its own gaps.

    Interleaving them would put two solutions' noise between samples that may be very close.
    """
    first, *others = sorted(files, key=lambda file: int(file.tai[0]))
    if not others:
        return first
    tai, quaternion, opens, _ = first
    for file in others:
        near = 0.75 * np.median(np.diff(file.tai)) if len(file.tai) > 1 else 0.0
        after = np.searchsorted(file.tai, tai).clip(max=len(file.tai) - 1)
        distance = np.abs(tai - file.tai[[after, (after - 1).clip(min=0)]]).min(axis=0)
        # Equal epochs stay for `cleaned`, which compares them.
        keep = (distance > near) | (distance == 0)
        tai = np.concatenate([tai[keep], file.tai])
        quaternion = np.concatenate([quaternion[keep], file.quaternion])
        opens = np.concatenate([opens[keep], file.opens])
    return cleaned(tai, quaternion, opens)
