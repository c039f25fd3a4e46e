"""The CNES theoretical attitude laws of Sentinel-6 and SWOT as Orekit attitude providers.

Importing starts nothing; the first call that needs Orekit starts the JVM.
"""

__version__ = "0.5.0"  # first, since the writers put it in their files

from ._attitudes.measured import MeasuredAttitude
from ._core.errors import AttitudeWarning
from ._core.pointing import PointingLaw
from ._files.antex import read_pattern
from ._files.attitude_in.reading import read_attitude
from ._files.attitude_out.writing import write_attitude
from ._files.orbits_in.reading import read_orbit
from ._files.orbits_out import write_orbit
from ._jvm.converters import to_absolute_date, to_datetime64
from ._jvm.lifetime.startup import init
from ._missions.schedule import Schedule, Slew
from ._orbits.theories import nominal_orbit
from ._orbits.trajectory import Trajectory
from ._precomputed.arc import AttitudeArc, precompute
from ._precomputed.tabulate import tabulate
from ._providers.public import (
    GapFilledAttitude,
    GeodeticPointingAttitude,
    OffsetAttitude,
    Sentinel6Attitude,
    SwotAttitude,
)
from ._series.compare import Comparison, compare
from ._series.events import Event, events
from ._series.fit import LawFit, fit_law
from ._series.sampling import attitude, sample
from ._series.series import AttitudeSeries
from ._spacecraft.craft import Spacecraft
from ._spacecraft.craft_table import spacecraft
from ._spacecraft.plates import Plate

__all__ = [
    "AttitudeArc",
    "AttitudeSeries",
    "AttitudeWarning",
    "Comparison",
    "Event",
    "GapFilledAttitude",
    "GeodeticPointingAttitude",
    "LawFit",
    "MeasuredAttitude",
    "OffsetAttitude",
    "Plate",
    "PointingLaw",
    "Schedule",
    "Sentinel6Attitude",
    "Slew",
    "Spacecraft",
    "SwotAttitude",
    "Trajectory",
    "attitude",
    "compare",
    "events",
    "fit_law",
    "init",
    "nominal_orbit",
    "precompute",
    "read_attitude",
    "read_orbit",
    "read_pattern",
    "sample",
    "spacecraft",
    "tabulate",
    "to_absolute_date",
    "to_datetime64",
    "write_attitude",
    "write_orbit",
]
