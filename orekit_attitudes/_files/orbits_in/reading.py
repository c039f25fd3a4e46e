"""Reading orbit files of any supported format."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable
from types import ModuleType

from ..._core.aliases import PathLike
from ..._decoding.text import Text, read_texts
from ..._decoding.unpacking import paths_of, short_names
from ..._orbits.source import OwnSource
from ..._orbits.tabulated.joining import JoinedStretches
from ..._orbits.tabulated.screening import stretches_of
from ..._orbits.tabulated.stretch import Stretch
from ..._orbits.trajectory import Trajectory
from ..._providers.resolving import MissionLike
from ..satellites import SatelliteChooser
from . import cpf, earth_explorer, oem, omm, sp3, swot_netcdf, tle
from .element_sets import ElementSet, chosen_sets

_TABULATED = (swot_netcdf, oem, earth_explorer, sp3, cpf)
_ELEMENT_SETS = (omm, tle)
_WHAT = "SP3, Earth Explorer, SWOT netCDF, CCSDS OEM, ILRS CPF, TLE or OMM file"


def read_orbit(
    files: PathLike | Iterable[PathLike],
    mission: MissionLike | None = None,
    *,
    satellite: str | int | None = None,
    mend: bool = True,
) -> Trajectory:
    """Read one orbit from SP3, Earth Explorer, SWOT netCDF, OEM, CPF, TLE or OMM files.

    Formats are told by content. Files may be compressed, in an archive, consecutive or overlapping.

    Parameters
    ----------
    files : path or list of paths
        One file or several, all of the same satellite.
    mission : str, path or provider, optional
        The mission chooses the satellite among several, and gives `propagator()` its attitude and
        mass.
    satellite : str or int, optional
        The satellite to read, by any name or number that the file gives it.
    mend : bool
        Whether a record that no force can explain is mended or left out. With False, every record
        stays as the file has it. Either way, one warning reports it.

    Returns
    -------
    Trajectory

    Examples
    --------
    >>> from pathlib import Path
    >>> import orekit_attitudes as oa
    >>> _ = Path("invented.tle").write_text(
    ...     "1 54754U 22173A   24080.12500000  .00000000  00000-0  00000-0 0  999\\n"
    ...     "2 54754  77.6000  40.0000 0000500  57.2958 114.5916 14.00170000    1\\n"
    ... )
    >>> oa.read_orbit("invented.tle").description
    'TLEs of 54754 in invented.tle'
    """
    paths = paths_of(files)
    chooser = SatelliteChooser(mission, satellite)
    stretches: list[Stretch] = []
    element_sets: list[ElementSet] = []
    tabulated, with_sets = False, None
    for text in (text for path in paths for text in read_texts(path, _format_of, _WHAT)):
        if (reader := _format_of(text)) is None:
            raise text.error_at_start(f"not the start of an {_WHAT}")
        if reader in _TABULATED:
            stretches += stretches_of(reader.read(text, chooser), mend)
            tabulated = True
        else:
            element_sets += reader.sets_in(text)
            with_sets = text.name

    names = short_names(paths)
    if with_sets and tabulated:
        raise ValueError(f"{with_sets}: TLEs cannot be joined with a tabulated orbit")
    source: OwnSource
    if with_sets:
        source = chosen_sets(element_sets, chooser, names)
    else:
        source = JoinedStretches(stretches, f"{next(iter(chooser.picks.values()))} in {names}")
    source.satellite = chooser.built_in_satellite()
    if mission is None and source.satellite:
        mission = source.satellite.name
    return Trajectory(source, mission)


def _format_of(text: Text) -> ModuleType | None:
    return next((each for each in (*_TABULATED, *_ELEMENT_SETS) if each.recognises(text)), None)
