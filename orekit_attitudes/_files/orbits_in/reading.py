"""Reading orbit files of any supported format."""

import os
from collections.abc import Iterable
from types import ModuleType

from ..._core.aliases import PathLike
from ..._decoding.text import Text, read_texts
from ..._decoding.unpacking import paths_of
from ..._orbits.source import OwnSource
from ..._orbits.tabulated.joining import JoinedStretches
from ..._orbits.tabulated.screening import stretches_of
from ..._orbits.tabulated.stretch import Stretch
from ..._orbits.trajectory import Trajectory
from ..._steering.steering import MissionLike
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
    """One orbit from one or several files: SP3, Earth Explorer, SWOT netCDF, OEM, CPF, TLE or OMM.

    Formats are told by content, and files may be compressed, in an archive, consecutive or
    overlapping. Of several satellites, `satellite` picks one by any name that the file gives it;
    otherwise the identifiers of `mission` do.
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

    names = os.path.basename(paths[0]) + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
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
