"""The hourly grid on which slow quantities are sampled.

Its nodes are whole hours of TAI, whatever was asked before, so results never depend on call order.
"""

import numpy as np

from .._core.algebra import Floats, Ints
from .timescales import SECOND

STEP = 3600.0  # s
STEP_NS = 3600 * SECOND


def bracket(tai: Ints) -> tuple[Ints, Ints, Floats]:
    """The nodes needed, each epoch's earlier node among them, and its fraction of that hour."""
    hours, remainder = np.divmod(tai, STEP_NS)
    distinct = np.unique(hours[np.diff(hours, prepend=hours[0] - 1) != 0])
    nodes = np.union1d(distinct, distinct + 1)
    return nodes, np.searchsorted(nodes, hours), remainder / STEP_NS


def interpolate(values: Floats, index: Ints, fraction: Floats) -> Floats:
    """Linear interpolation of node values (k, nodes) at the result of `bracket`: (k, n)."""
    return values.take(index, axis=1) + np.diff(values).take(index, axis=1) * fraction
