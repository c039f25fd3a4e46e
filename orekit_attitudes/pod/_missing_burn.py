"""Finding a burn that an orbit has and a model lacks."""

import numpy as np

from .._attitudes.geometry import orbits_of
from .._jvm import java
from .._jvm.timescales import SECOND, label, to_absolute_date
from .._orbits.source import OrbitSource
from .._precomputed.nodes import even_nodes
from ._dynamics import Dynamics, Setup

_LEG = 300 * SECOND
_STANDS_OUT, _SMALLEST = 20.0, 1e-4  # times the median miss, and m/s


def missing_burn(dynamics: Dynamics, source: OrbitSource, first: int, last: int) -> str:
    """Flies short legs from the orbit's own states, and looks for one that misses far the most."""
    tai = source.covered(even_nodes(first, last, max((last - first) // _LEG, 8)))
    if len(tai) < 4:
        return ""
    states, misses = [dynamics.state_of(each) for each in orbits_of(source.states(tai))], []
    propagator = Setup(dynamics, states[0], (first, last)).propagator()
    for start, end, date in zip(states, states[1:], tai[1:].tolist(), strict=False):
        propagator.resetInitialState(start)
        with java.errors_about("the propagation failed"):
            flown = propagator.propagate(to_absolute_date(date)).getPVCoordinates()
        miss = java.PVCoordinates(flown, end.getPVCoordinates())
        misses.append([java.components(miss.getPosition()), java.components(miss.getVelocity())])
    sizes = np.linalg.norm(np.array(misses)[:, 1], axis=1)
    sizes[np.diff(tai) > 3 * _LEG] = 0.0  # across a gap
    if sizes[leg := int(sizes.argmax())] < max(_STANDS_OUT * np.median(sizes), _SMALLEST):
        return ""
    ago = np.dot(misses[leg][0], misses[leg][1]) / sizes[leg] ** 2
    date = max(tai[leg + 1] - round(max(ago, 0.0) * SECOND), tai[leg])
    return (
        f"Near {label(date)} UTC the orbit's velocity changes by {1e3 * sizes[leg]:.3g} mm/s more "
        "than the model's, as in a burn that the model lacks or has wrong. Give the model that "
        'burn with burns=..., and estimate "burns"'
    )
