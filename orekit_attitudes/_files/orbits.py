"""Reading orbit files of any supported format."""

import os
from collections.abc import Iterable

from .._attitude.arcs import Arc
from .._attitude.records import arcs_of
from .._attitude.steering import MissionLike, steering_of
from .._attitude.tabulated import TabulatedTrajectory
from .._attitude.trajectory import Trajectory
from .._core.text import PathLike, Text, paths_of, read_text
from . import ccsds, cpf, earth_explorer, sp3, tle
from .satellites import SatelliteChooser

_TABULATED = (
    (ccsds.recognises_oem, ccsds.read_oem),
    (earth_explorer.recognises, earth_explorer.read),
    (sp3.recognises, sp3.read),
    (cpf.recognises, cpf.read),
)


def read_orbit(
    files: PathLike | Iterable[PathLike],
    mission: MissionLike = None,
    *,
    satellite: str | int | None = None,
) -> Trajectory:
    """One orbit from one or several files: SP3, Earth Explorer, CCSDS OEM, ILRS CPF or TLE.

    Formats are told by content, and files may be compressed (gzip or .Z), consecutive or
    overlapping. Of several satellites, `satellite` picks one by any name that the file gives it;
    otherwise the identifiers of `mission` do.
    """
    paths = paths_of(files)
    known = None if mission is None else steering_of(mission).mission
    chooser = SatelliteChooser(known, None if satellite is None else str(satellite))
    arcs: list[Arc] = []
    element_sets: list[Text] = []
    tabulated = False
    for text in map(read_text, paths):
        if read := next((read for recognises, read in _TABULATED if recognises(text)), None):
            arcs += [arc for records in read(text, chooser) for arc in arcs_of(records)]
            tabulated = True
        elif tle.recognises(text):
            element_sets.append(text)
        else:
            cause = "not the start of an SP3, Earth Explorer, CCSDS OEM, ILRS CPF or TLE file"
            raise text.error(next(text.lines())[0], cause)

    names = os.path.basename(paths[0]) + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
    if element_sets and tabulated:
        raise element_sets[0].error(None, "TLEs cannot be joined with a tabulated orbit")
    trajectory: Trajectory
    if element_sets:
        trajectory = tle.read(element_sets, chooser, names)
    else:
        trajectory = TabulatedTrajectory(arcs, f"{next(iter(chooser.picks.values()))} in {names}")
    trajectory._mission = chooser.built_in_mission() if mission is None else mission
    return trajectory
