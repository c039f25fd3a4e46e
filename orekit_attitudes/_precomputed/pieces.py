"""The attitude of a span as plain arrays, cut wherever anything jumps."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._core.algebra import Floats, Ints, rates_of
from .._jvm.timescales import SECOND
from .._orbits.source import OrbitSource
from .._series.events import changes
from .._series.law_on_arrays import Evaluator
from .._series.series import AttitudeSeries, timeline_of
from .._steering.coverage import Coverage
from .._steering.steering import Steering
from .reach import Reach
from .refining import Refiner, even_nodes

_SCAN_STEP = 60 * SECOND
_MEASURED_STEP = 10 * SECOND  # at most
_SPLINE_DEGREE = 5
_MAX_DENSER = 50.0


class Nodes(NamedTuple):
    """Arrays have a row for each."""

    tai: Ints
    quaternion: Floats
    spin: Floats
    spin_rate: Floats


class Piece(NamedTuple):
    """Smooth attitude from `first` until the next piece."""

    first: int  # TAI
    jumps: bool  # at `first`; else it only goes on with other nodes
    tilt: float  # of the solar arrays
    measured: bool  # else its nodes are evenly spaced
    nodes: Nodes
    places: tuple[Ints, Floats]  # some dates and positions of the reference orbit


def pieces_of(steering: Steering, source: OrbitSource, reach: Reach) -> list[Piece]:
    along, (first, last) = partial(Evaluator(steering).along, source), reach.served
    # Where the labels change needs no word from another provider, which may be slow.
    labelled = partial(Evaluator(steering, labels_only=True).along, source)

    def labels_at(tai: Ints) -> Floats:
        timeline = timeline_of(labelled(tai))
        return np.column_stack([timeline.piece, timeline.tilt_or_zero])

    dated = np.add.outer([reach.start, reach.stop, *steering.jump_dates()], [-1, 0, 1]).ravel()
    scan = np.unique(
        [*range(first, last, _SCAN_STEP), last, *dated[(dated > first) & (dated < last)]]
    )
    early, late = changes(labels_at, scan)
    refiner, pieces = Refiner(along, strict=steering.foreign is not None), []
    for start, stop in zip([first, *late.tolist()], [*early.tolist(), last], strict=True):
        if steering.measured and steering.measured.run_of(np.array([start]))[0] >= 0:
            runs = [[(start, along(_measured_epochs(steering.measured, start, stop)))]]
        else:
            runs = list(refiner.smooth_runs(start, stop))
        for run in runs:
            jumps = run[0][0] not in (first, reach.start, reach.stop + 1)
            pieces += [_piece(*each, jumps and not i) for i, each in enumerate(run)]
    return pieces


def shiftable_nodes(tai: Ints, quaternion: Floats, slack: float = 1.0) -> Nodes:
    """Even nodes on the spline through these, so dense that Orekit may shift the nearest.

    That leaves out the jerk. It costs 3e-8 rad and 8e-9 rad/s at most, times `slack`.
    """
    from scipy.interpolate import make_interp_spline

    seconds = (tai - tai[0]) / SECOND
    spline = make_interp_spline(seconds, quaternion, min(_SPLINE_DEGREE, len(tai) - 1))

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


def _measured_epochs(measured: Coverage, first: int, last: int) -> Ints:
    """With a node at each sample, Orekit's cubics are those of the splines through them."""
    samples = measured.samples.tai
    knots = np.unique([first, *samples[slice(*np.searchsorted(samples, [first, last]))], last])
    numbers = np.append(0, np.cumsum(-(-np.diff(knots) // _MEASURED_STEP)))
    elapsed = np.interp(np.arange(numbers[-1] + 1), numbers, knots - first)
    return first + elapsed.astype(np.int64).clip(max=last - first)


def _piece(first: int, series: AttitudeSeries, jumps: bool) -> Piece:
    timeline = timeline_of(series)
    measured = timeline.measured is not None and bool(timeline.measured[0])
    if measured or len(series) == 1:
        nodes = Nodes(timeline.tai, series.quaternion, series.rate, np.zeros_like(series.rate))
    else:
        nodes = shiftable_nodes(timeline.tai, series.quaternion)
    _, rows = np.unique(timeline.tai // (100 * SECOND), return_index=True)
    places = timeline.tai[rows], series.position[rows]
    return Piece(first, jumps, float(timeline.tilt_or_zero[0]), measured, nodes, places)
