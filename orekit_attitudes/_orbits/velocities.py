"""A file's velocities, held against its positions."""

import numpy as np

from .._core import earth
from .._core.algebra import Floats, Ints
from .._core.errors import warn
from .._jvm.timescales import SECOND
from . import outliers
from .records import Findings, Records

_UNIT_FACTORS = (1e-4, 1e-3, 1e-2, 0.1, 10.0, 100.0, 1e3, 1e4)
_NEGLIGIBLE = 2e-3  # m/s, or 3e-7 rad of attitude
_INCONSISTENT = 0.5  # m/s; SGP4's own velocities are centimetres per second off its positions
_MARGIN = 10.0  # times what noise and roughness explain
_NEAR_A_BURN = 30.0
_NEIGHBOURS = 15

_LOST_SIGN = "a velocity component had lost its minus sign, which is restored"
_CONTRADICTED = "a velocity that its neighbours contradict is mended from the positions"


def checked_velocity(records: Records, runs: list[Ints], findings: Findings) -> Floats | None:
    """With a clear unit factor and lone faults mended. Zero where the file gives none."""
    if records.velocity is None:
        return None
    unreadable = np.isnan(records.velocity.sum(axis=1))
    velocity = np.where(unreadable[:, None], 0.0, records.velocity)
    if not velocity.any():
        return None
    for rows in runs:
        findings.add(records, rows[unreadable[rows]], "a missing velocity comes from the positions")
    runs = [rows for rows in runs if len(rows) > 1 and velocity[rows].any()]
    slopes = [outliers.derivative(records.tai[rows], records.position[rows]) for rows in runs]
    if not runs:
        return velocity
    factor = _unit_factor(velocity[np.concatenate(runs)], np.vstack([each for each, _ in slopes]))
    velocity *= factor
    for rows, (derived, gain) in zip(runs, slopes, strict=True):
        _mend(records, rows, velocity, derived, gain, findings)
    if factor != 1.0:
        warn(
            f"{records.file}: the velocities are in the wrong unit for the format; "
            f"they are multiplied by {factor:g} to match the positions"
        )
    return velocity


def _unit_factor(stated: Floats, derived: Floats) -> float:
    given = stated.any(axis=1)
    ratio = np.median(
        np.linalg.norm(derived[given], axis=1) / np.linalg.norm(stated[given], axis=1)
    )
    return next((factor for factor in _UNIT_FACTORS if abs(ratio / factor - 1.0) < 0.05), 1.0)


def _mend(
    records: Records,
    rows: Ints,
    velocity: Floats,
    derived: Floats,
    gain: Floats,
    findings: Findings,
) -> None:
    """Changes `velocity` in place, or raises if the run as a whole contradicts its positions."""
    from scipy.ndimage import median_filter

    tai, position, stated = records.tai[rows], records.position[rows], velocity[rows]
    difference = np.where(stated.any(axis=1, keepdims=True), stated - derived, 0.0)
    error = np.linalg.norm(difference, axis=1)
    doubt = gain * outliers.rounding(tai, position) / 2.0
    if len(rows) >= outliers.MIN_RECORDS:
        # A manoeuvre shows in the positions too, and so widens the tolerance around itself.
        rough = outliers.roughness_near(tai, position)
        calm = _MARGIN * outliers.noise(tai, position)
        calm[[0, 1, -2, -1]] /= 3.0  # the windows give little weight to their ends
        rough *= np.where(rough > calm, _NEAR_A_BURN, 1.0)
        doubt = np.maximum(doubt, gain * rough)
        usual = median_filter(error, size=min(_NEIGHBOURS, len(rows)), mode="mirror")

        # CNES prints components between -1 and 0 with a plus sign.
        restored = np.where(np.abs(stated + derived) < np.abs(difference) / 3.0, -stated, stated)
        signed = np.linalg.norm(restored - derived, axis=1)
        lost = (error > _NEGLIGIBLE) & (signed < error / 3.0) & (signed < _MARGIN * (doubt + usual))
        lost &= error > 2.0 * usual
        lone = ~lost & (error > _NEGLIGIBLE + _MARGIN * (doubt + usual))
        velocity[rows[lost]], velocity[rows[lone]] = restored[lost], derived[lone]
        findings.add(records, rows[lost], _LOST_SIGN)
        findings.add(records, rows[lone], _CONTRADICTED)
        error[lost | lone] = 0.0
    else:
        radius, step = np.linalg.norm(position, axis=1), np.diff(tai).max() / SECOND
        motion = earth.mean_motion(radius)
        doubt += 0.3 * (motion * step) ** (len(rows) - 1) * radius * motion  # truncation

    if (excess := error / (_INCONSISTENT + _MARGIN * doubt)).max() > 1.0:
        worst = excess.argmax()
        carried = earth.ROTATION_RATE * np.hypot(*position[worst, :2])
        rotating = abs(error[worst] - carried) < 0.05 * carried
        raise records.error(
            int(rows[worst]),
            f"the velocity differs by {error[worst]:.4g} m/s from what the positions give"
            + ("; one of them is Earth-fixed and the other inertial" if rotating else ""),
        )
