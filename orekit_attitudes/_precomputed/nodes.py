"""Evenly spaced nodes, from which Orekit shifts the attitude to a date."""

from collections.abc import Callable

import numpy as np

from .._attitudes.table import Nodes
from .._core.algebra import Floats, Ints, rates_of
from .._jvm.timescales import SECOND

_SPLINE_DEGREE = 5
_MAX_DENSER = 50.0


def even_nodes(first: int, last: int, steps: int) -> Ints:
    return np.append(first + (np.arange(steps) * ((last - first) / steps)).astype(np.int64), last)


def spline_through(tai: Ints, quaternion: Floats) -> Callable[..., Floats]:
    """A function of the seconds from the first node, and of the order of the derivative."""
    from scipy.interpolate import make_interp_spline

    degree = min(_SPLINE_DEGREE, len(tai) - 1)
    return make_interp_spline((tai - tai[0]) / SECOND, quaternion, degree)


def shiftable_nodes(tai: Ints, quaternion: Floats, slack: float = 1.0) -> Nodes:
    """Even nodes on the spline through these, so dense that Orekit may shift the nearest.

    That leaves out the jerk. It costs 3e-8 rad and 8e-9 rad/s at most, times `slack`.
    """
    seconds, spline = (tai - tai[0]) / SECOND, spline_through(tai, quaternion)

    def nodes_at(epochs: Ints) -> Nodes:
        # From the quaternions, because some propagators report only the two-body acceleration.
        q, *derivatives = (spline((epochs - tai[0]) / SECOND, order).T for order in range(3))
        spin, spin_rate = map(np.column_stack, rates_of(q, *derivatives))
        return Nodes(epochs, (q / np.linalg.norm(q, axis=0)).T, spin, spin_rate)

    nodes, step = nodes_at(tai), seconds[-1] / (len(tai) - 1)
    jerk = np.linalg.norm(np.diff(nodes.spin_rate, axis=0), axis=1).max() / step
    jerk += np.linalg.norm(np.cross(nodes.spin, nodes.spin_rate), axis=1).max() / 2.0
    spin_error = max(8e-9, 5e-6 * np.linalg.norm(nodes.spin, axis=1).max())  # more in a fast turn
    denser = max(
        np.cbrt(jerk * step**3 / 48.0 / (3e-8 * slack)),
        np.sqrt(jerk * step**2 / 8.0 / (spin_error * slack)),
    )
    if denser <= 1.0:
        return nodes
    steps = int(np.ceil((len(tai) - 1) * min(denser, _MAX_DENSER)))
    return nodes_at(even_nodes(int(tai[0]), int(tai[-1]), min(steps, int(tai[-1] - tai[0]))))
