"""Measured attitude in the form that the writers take."""

import numpy as np

from ..._attitudes.kinds.gap_filled import DEFAULT_MAX_GAP, bridged_steps
from ..._attitudes.measured import MeasuredAttitude, samples_of
from ..._jvm.timescales import SECOND
from ..._series.series import AttitudeSeries, Origin, Timeline


def series_of_measured(measured: MeasuredAttitude) -> AttitudeSeries:
    """Only its dates and quaternions mean anything. It jumps wherever we would not interpolate."""
    samples = samples_of(measured)
    tai, count = samples.tai, len(samples.tai)
    usual = float(np.median(np.diff(tai))) / SECOND if count > 1 else 0.0
    bridged = bridged_steps(samples, max(DEFAULT_MAX_GAP, 1.5 * usual))
    piece = np.zeros((count, 4), dtype=np.int32)
    piece[1:, 1] = np.cumsum(~bridged)
    note = f"measured attitude from {samples.source} with no law and no orbit"
    origin = Origin(None, None, (note,))
    timeline = Timeline(tai, np.zeros(count, np.int8), None, None, piece, origin)
    zeros, vectors = np.zeros(count), np.zeros((count, 3))
    angles = dict.fromkeys(("roll", "pitch", "yaw", "theta", "beta"), zeros)
    return AttitudeSeries(
        "unknown",
        samples.quaternion,
        vectors,
        **angles,
        position=vectors,
        velocity=vectors,
        _timeline=timeline,
    )
