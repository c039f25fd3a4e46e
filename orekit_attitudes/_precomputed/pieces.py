"""The attitude of a span as plain arrays, cut wherever anything changes."""

import numpy as np

from .._attitudes.geometry import States
from .._attitudes.model import AttitudeModel
from .._attitudes.table import ArcTable, Piece, Validity
from .._core.algebra import Floats, Ints
from .._jvm.timescales import SECOND
from .._orbits.source import OrbitSource
from .._series.evaluator import configuration_at, labels_of
from .._series.events import changes
from .._series.series import jumps_between
from .refining import Refiner

_SCAN_STEP = 60 * SECOND


def tabulated(model: AttitudeModel, source: OrbitSource, validity: Validity) -> ArcTable:
    first, last = validity.served

    def labels_on(states: States) -> Floats:
        """Those of `Timeline.piece`, and then the tilt."""
        found, geometry = configuration_at(model, states)
        return np.column_stack([labels_of(found, geometry), found.tilt_or_zero])

    def labels_at(tai: Ints) -> Floats:
        return labels_on(source.states(tai))

    dated = np.add.outer([validity.start, validity.stop, *model.jump_dates], [-1, 0, 1]).ravel()
    scan = np.append(np.arange(first, last, _SCAN_STEP), last)
    states = source.states(np.union1d(scan, dated[(dated > first) & (dated < last)]))
    early, late = changes(labels_at, states.tai, labels_on(states))
    refiner, pieces = Refiner(model, source), list[Piece]()
    starts, stops = [first, *late.tolist()], [*early.tolist(), last]
    for before, start, stop in zip([first, *stops], starts, stops, strict=False):
        labels = labels_at(np.array([before, start]))
        jumps = bool(jumps_between(labels[:, :-1])[0] or labels[0, -1] != labels[1, -1])
        jumps &= start not in (validity.start, validity.stop + 1)  # where the margins join
        pieces += (
            each._replace(tilt=labels[1, -1], jumps=jumps if each.first == start else each.jumps)
            for each in refiner.pieces(start, stop)
        )
    found, _ = configuration_at(model, source.states(np.array([piece.first for piece in pieces])))
    found = found._replace(piece=np.cumsum([piece.jumps for piece in pieces]))
    rows = states.tai.searchsorted(scan)
    reference = States(scan, states.position[:, rows], states.velocity[:, rows])
    return ArcTable(model.name, validity, pieces, found, reference)
