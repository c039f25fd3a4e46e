"""The grids on which slow quantities are sampled: hourly, unless a step is given.

Nodes are whole steps of TAI, whatever was asked before, so results never depend on call order.
"""

from itertools import pairwise

import numpy as np

from .._core.algebra import Floats, Ints
from .timescales import SECOND

STEP = 3600.0  # s
STEP_NS = 3600 * SECOND


def bracket(tai: Ints, step: int = STEP_NS) -> tuple[Ints, Ints, Floats]:
    """The nodes needed, each epoch's earlier node among them, and its fraction of that step."""
    hours = tai // step
    fraction, first, last = (tai - hours * step) / step, hours.min(), hours.max()
    if last - first < 4:  # as for dense epochs, which then need no search
        return np.arange(first, last + 2), hours - first, fraction
    distinct = np.unique(hours[np.diff(hours, prepend=hours[0] - 1) != 0])
    nodes = np.union1d(distinct, distinct + 1)
    return nodes, np.searchsorted(nodes, hours), fraction


def interpolate(values: Floats, index: Ints, fraction: Floats) -> Floats:
    """Linear interpolation of node values (k, nodes) at the result of `bracket`: (k, n)."""
    change, cuts = np.diff(values), np.flatnonzero(index[1:] != index[:-1]) + 1
    if len(cuts) > 8:
        return change.take(index, axis=1) * fraction + values.take(index, axis=1)
    # Dense epochs come in a few runs of one hour each, which need no gathering.
    result = np.empty((len(values), len(index)))
    for start, stop in pairwise([0, *cuts, len(index)]):
        np.multiply(change[:, index[start], None], fraction[start:stop], out=result[:, start:stop])
        result[:, start:stop] += values[:, index[start], None]
    return result
