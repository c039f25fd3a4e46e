"""Finding a burn that an orbit has and a model lacks."""

import numpy as np

from .._attitudes.geometry import orbits_of
from .._core.algebra import Floats
from .._jvm import java
from .._jvm.timescales import SECOND, label, to_absolute_date
from .._orbits.source import OrbitSource
from .._precomputed.refining import even_nodes
from ._dynamics import Dynamics, Setup

_LEG = 300 * SECOND
_STANDS_OUT, _SMALLEST = 20.0, 1e-4  # times the median miss, and m/s


def missing_burn(dynamics: Dynamics, source: OrbitSource, first: int, last: int) -> str:
    """Flies short legs from the orbit's own states, and looks for one that misses far the most."""
    tai = source.covered(even_nodes(first, last, max((last - first) // _LEG, 8)))
    if len(tai) < 4:
        return ""
    states = [dynamics.state_of(each) for each in orbits_of(source.states(tai))]
    propagator = Setup(dynamics, states[0], (first, last)).propagator()

    def miss(start: int, end: int, at: int) -> Floats:
        """Between the positions and the velocities that two states give at a TAI date."""
        flown = []
        for state in (states[start], states[end]):
            propagator.resetInitialState(state)
            with java.errors_about("the propagation failed"):
                flown.append(propagator.propagate(to_absolute_date(at)).getPVCoordinates())
        found = java.PVCoordinates(*flown)
        return np.array([java.components(x) for x in (found.getPosition(), found.getVelocity())])

    sizes = np.array([np.linalg.norm(miss(i, i + 1, t)[1]) for i, t in enumerate(tai[1:])])
    sizes[np.diff(tai) > 3 * _LEG] = 0.0  # across a gap
    if sizes[leg := int(sizes.argmax())] < max(_STANDS_OUT * np.median(sizes), _SMALLEST):
        return ""
    # The burn may be shared between two legs, so take its neighbours in if they miss too.
    near = [
        i for i in (leg - 1, leg, leg + 1) if 0 <= i < len(sizes) and sizes[i] > sizes[leg] / 10
    ]
    date = tai[end := near[-1] + 1]
    for _ in range(3):  # toward the date at which the orbits from both sides meet
        position, velocity = miss(near[0], end, date)
        ago, size = position @ velocity / (velocity @ velocity), np.linalg.norm(velocity)
        date = np.clip(date - round(ago * SECOND), tai[near[0]], tai[end])
    return (
        f"Near {label(date)} UTC the orbit's velocity changes by {1e3 * size:.3g} mm/s more "
        "than the model's, as in a burn that the model lacks or has wrong. Give the model that "
        'burn with burns=..., and estimate "burns"'
    )
