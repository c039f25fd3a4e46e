"""Precise orbit determination in a few calls: propagate, simulate tracking, fit and compare.

Orekit integrates, models the measurements and estimates. This module only puts its parts together,
and hands out the plain Orekit objects so that you can go on alone.
"""

from ._accelerations import Accelerations
from ._burns import Burn, read_burns
from ._checking import residuals
from ._difference import Difference, difference
from ._fitting import Fit, fit
from ._laser import read_ranges
from ._model import Model
from ._residuals import Residuals
from ._simulating import simulate
from ._tracking import Tracking

__all__ = [
    "Accelerations",
    "Burn",
    "Difference",
    "Fit",
    "Model",
    "Residuals",
    "Tracking",
    "difference",
    "fit",
    "read_burns",
    "read_ranges",
    "residuals",
    "simulate",
]
