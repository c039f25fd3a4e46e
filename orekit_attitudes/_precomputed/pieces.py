"""The attitude of a span as plain arrays, cut wherever anything jumps."""

from functools import partial

import numpy as np

from .._attitudes.model import AttitudeModel
from .._attitudes.table import ArcTable, Nodes, Piece, Validity
from .._core.algebra import Floats, Ints, rates_of
from .._jvm.timescales import SECOND
from .._orbits.source import OrbitSource
from .._series.evaluator import Evaluator, configuration_at
from .._series.events import changes
from .._series.series import AttitudeSeries, timeline_of
from .refining import Refiner, even_nodes

_SCAN_STEP = 60 * SECOND
_MEASURED_STEP = 10 * SECOND  # at most
_SPLINE_DEGREE = 5
_MAX_DENSER = 50.0


def tabulated(model: AttitudeModel, source: OrbitSource, validity: Validity) -> ArcTable:
    first, last = validity.served

    def labels_at(tai: Ints) -> Floats:
        found, geometry = configuration_at(model, source, tai)
        return np.column_stack([geometry.piece, *(each for each in found if each is not None)])

    dated = np.add.outer([validity.start, validity.stop, *model.jump_dates], [-1, 0, 1]).ravel()
    minutes = np.append(np.arange(first, last, _SCAN_STEP), last)
    early, late = changes(labels_at, np.union1d(minutes, dated[(dated > first) & (dated < last)]))
    along = partial(Evaluator(model).along, source)
    refiner, pieces = Refiner(along, strict=not model.announces_jumps), []
    for start, stop in zip([first, *late.tolist()], [*early.tolist(), last], strict=True):
        if uneven := len(knots := model.knots(start, stop)) > 0:
            runs = [[(start, along(_epochs_through(np.unique([start, *knots, stop]))))]]
        else:
            runs = list(refiner.smooth_runs(start, stop))
        for run in runs:
            jumps = run[0][0] not in (first, validity.start, validity.stop + 1)
            pieces += [_piece(*each, jumps and not i, uneven) for i, each in enumerate(run)]
    found, _ = configuration_at(model, source, np.array([piece.first for piece in pieces]))
    found = found._replace(piece=np.cumsum([piece.jumps for piece in pieces]))
    return ArcTable(model.name, validity, pieces, found, source.states(minutes))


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


def _epochs_through(knots: Ints) -> Ints:
    """With a node at each knot, Orekit's cubics are those of a spline."""
    numbers = np.append(0, np.cumsum(-(-np.diff(knots) // _MEASURED_STEP)))
    elapsed = np.interp(np.arange(numbers[-1] + 1), numbers, knots - knots[0])
    return knots[0] + elapsed.astype(np.int64).clip(max=knots[-1] - knots[0])


def _piece(first: int, series: AttitudeSeries, jumps: bool, uneven: bool) -> Piece:
    timeline = timeline_of(series)
    if uneven or len(series) == 1:
        nodes = Nodes(timeline.tai, series.quaternion, series.rate, np.zeros_like(series.rate))
    else:
        nodes = shiftable_nodes(timeline.tai, series.quaternion)
    return Piece(first, jumps, float(timeline.tilt_or_zero[0]), uneven, nodes)
