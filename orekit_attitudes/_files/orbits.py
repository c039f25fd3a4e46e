"""Reading orbit files of any supported format."""

import os
from collections.abc import Iterable
from types import ModuleType

from .._attitude.arcs import Arc
from .._attitude.screening import arcs_of
from .._attitude.steering import MissionLike, steering_of
from .._attitude.tabulated import TabulatedTrajectory
from .._attitude.trajectory import Trajectory
from .._core.text import Text, read_texts
from .._core.unpacking import PathLike, paths_of
from . import cpf, earth_explorer, oem, omm, sp3, swot_netcdf, tle
from .element_sets import ElementSet, trajectory_of
from .satellites import SatelliteChooser

_TABULATED = (swot_netcdf, oem, earth_explorer, sp3, cpf)
_ELEMENT_SETS = (omm, tle)
_WHAT = "SP3, Earth Explorer, SWOT netCDF, CCSDS OEM, ILRS CPF, TLE or OMM file"


def read_orbit(
    files: PathLike | Iterable[PathLike],
    mission: MissionLike = None,
    *,
    satellite: str | int | None = None,
) -> Trajectory:
    """One orbit from one or several files: SP3, Earth Explorer, SWOT netCDF, OEM, CPF, TLE or OMM.

    Formats are told by content, and files may be compressed, in an archive, consecutive or
    overlapping. Of several satellites, `satellite` picks one by any name that the file gives it;
    otherwise the identifiers of `mission` do.
    """
    paths = paths_of(files)
    known = None if mission is None else steering_of(mission).mission
    chooser = SatelliteChooser(known, None if satellite is None else str(satellite))
    arcs: list[Arc] = []
    element_sets: list[ElementSet] = []
    tabulated, with_sets = False, None
    for text in (text for path in paths for text in read_texts(path, _format_of, _WHAT)):
        if (reader := _format_of(text)) is None:
            raise text.error_at_start(f"not the start of an {_WHAT}")
        if reader in _TABULATED:
            arcs += arcs_of(reader.read(text, chooser))
            tabulated = True
        else:
            element_sets += reader.sets_in(text)
            with_sets = text.name

    names = os.path.basename(paths[0]) + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
    if with_sets and tabulated:
        raise ValueError(f"{with_sets}: TLEs cannot be joined with a tabulated orbit")
    trajectory: Trajectory
    if with_sets:
        trajectory = trajectory_of(element_sets, chooser, names)
    else:
        trajectory = TabulatedTrajectory(arcs, f"{next(iter(chooser.picks.values()))} in {names}")
    trajectory._satellite = found = chooser.built_in_satellite()
    trajectory._mission = (found and found.name) if mission is None else mission
    return trajectory


def _format_of(text: Text) -> ModuleType | None:
    return next((each for each in (*_TABULATED, *_ELEMENT_SETS) if each.recognises(text)), None)
