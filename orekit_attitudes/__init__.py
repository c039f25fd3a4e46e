"""The CNES theoretical attitude laws of Sentinel-6 and SWOT as Orekit attitude providers.

Importing starts nothing; the first call that needs Orekit starts the JVM.
"""

from ._attitude.analytic import nominal_orbit
from ._attitude.compare import Comparison, compare
from ._attitude.events import Event, events
from ._attitude.filled import GapFilledAttitude
from ._attitude.fit import LawFit, fit_law
from ._attitude.java_only import tabulate
from ._attitude.measured import MeasuredAttitude
from ._attitude.providers import GeodeticPointingAttitude, Sentinel6Attitude, SwotAttitude
from ._attitude.sampling import attitude, sample
from ._attitude.series import AttitudeSeries
from ._attitude.trajectory import Trajectory
from ._core.errors import AttitudeWarning
from ._core.pointing import PointingLaw
from ._core.schedule import Schedule
from ._files.attitudes import read_attitude
from ._files.orbits import read_orbit
from ._files.writing import write_attitude
from ._jvm.startup import init
from ._pod.craft import Spacecraft
from ._pod.craft_table import spacecraft
from ._pod.plates import Plate

__version__ = "0.1.0"

__all__ = [
    "AttitudeSeries",
    "AttitudeWarning",
    "Comparison",
    "Event",
    "GapFilledAttitude",
    "GeodeticPointingAttitude",
    "LawFit",
    "MeasuredAttitude",
    "Plate",
    "PointingLaw",
    "Schedule",
    "Sentinel6Attitude",
    "Spacecraft",
    "SwotAttitude",
    "Trajectory",
    "attitude",
    "compare",
    "events",
    "fit_law",
    "init",
    "nominal_orbit",
    "read_attitude",
    "read_orbit",
    "sample",
    "spacecraft",
    "tabulate",
    "write_attitude",
]
