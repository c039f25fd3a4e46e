"""From a file's records to stretches. `kicks.py` has the test; here is what follows from it.

A record changes only if no force explains it. One in doubt is kept, and reported.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._core import earth
from ..._core.algebra import Bools, Floats, Ints
from ..._core.errors import warn
from ..._jvm.frames import FrameMotion
from ..._jvm.timescales import SECOND, label
from .flights import MAX_ANGLE, angles_flown, norm
from .kicks import CLEAR, MAX_IN_A_ROW, Kicks
from .records import MAX_JUMP, Findings, Records
from .runs import few, in_space, runs_in
from .stretch import Stretch
from .velocities import MIN_POSITIONS, velocity_of

_MAX_THRUST = 0.05  # m/s2 through most of a file; a wrong frame gives 1
_LONG_STEP = 0.085  # rad of orbit; on real orbits, 0.084 left 4 mm and 0.092 left 55 mm
_MAX_BURN = 100.0  # m/s in the first or the last step, where less is known
_HARMLESS_JUMP = 1.0  # m, as between two days' solutions
_NEGLIGIBLE = 2e-3  # m/s, or 3e-7 rad of attitude
_INCONSISTENT = 0.5  # m/s; SGP4's own velocities are centimetres per second off its positions


def stretches_of(segments: Sequence[Records], mend: bool) -> list[Stretch]:
    """Of one file."""
    findings, stretches = Findings(mend), list[Stretch]()
    for records in segments:
        for rows in runs_in(records, findings):
            stretches += _stretches(records, rows, findings)
    findings.report()
    return stretches


def _stretches(records: Records, rows: Ints, findings: Findings) -> Iterator[Stretch]:
    radius = np.linalg.norm(records.position[rows], axis=1)
    if not findings.mend and (wrong := np.isfinite(radius) & ~in_space(radius)).any():
        raise records.error(rows[wrong][0], "the position is impossible; let it be mended")
    findings.add(records, rows[~in_space(radius)], "an impossible or missing position is left out")
    if not len(rows := rows[in_space(radius)]):
        return
    whole = _Run(records, rows, findings)
    for run in whole.without(whole.strays()):
        tai = run.tai
        if (velocity := run.checked_velocity()) is not None:
            first, last = records.usable or (tai[0], tai[-1])
            if (span := (int(max(first, tai[0])), int(min(last, tai[-1]))))[0] <= span[1]:
                yield Stretch(records.file, tai, run.position, velocity, span)
        elif np.count_nonzero(records.tai == tai[0]) == 1 or len(tai) > 1:
            warn(
                f"{records.file}: {len(tai)} positions from {label(tai[0])} are too few or too "
                "far apart to give a velocity, and are left out"
            )


class _Run:
    """Records without a gap. Vectors are (3, n); `stated` is in the file's frame, not in GCRF."""

    def __init__(self, records: Records, rows: Ints, findings: Findings) -> None:
        self._records, self._rows, self._findings = records, rows, findings
        self.tai, position = records.tai[rows], records.position[rows].T
        self._motion = FrameMotion.of(records.frame, self.tai)
        self.position, self._carried = self._motion.to_gcrf(position, np.zeros_like(position))
        stated = np.zeros_like(position) if records.velocity is None else records.velocity[rows].T
        self._unreadable = np.isnan(stated.sum(axis=0))
        self._stated = np.where(self._unreadable, 0.0, stated)
        self._given = self._stated.any(axis=0)
        if len(rows) > 1:
            self._kicks = Kicks(self.tai, self.position, _rounding(self.tai, position))
            self._expected = self._motion.inverse().turned(self._kicks.velocity - self._carried)

    def strays(self) -> Bools:
        """The positions to leave out. Raises if the run as a whole is no orbit."""
        if len(self.tai) < 4:
            return np.zeros(len(self.tai), dtype=bool)
        kicks = self._kicks
        forced = norm(kicks.kick) > _MAX_THRUST * kicks.duration + 2.0 * kicks.velocity_noise[1:-1]
        steady = norm(kicks.kick.sum(axis=1, keepdims=True))[0] > np.median(norm(kicks.kick))
        stray = kicks.strays()
        if not stray.any() and len(forced) > 2 and forced.mean() > 0.5 and (steady or forced.all()):
            cause = (
                "the positions are no Earth orbit in the stated frame (Earth-fixed for inertial?)"
            )
            raise self._records.error(self._rows[0], cause)
        # The first and the last record have one neighbour; they are wrong if its other step is not.
        jumps = self._jumps()
        for end, inward in ((0, 1), (-1, -1)):
            kick, next_kick = norm(kicks.kick)[[end, end + inward]]
            moved = jumps[end] > CLEAR * _HARMLESS_JUMP if self._given.all() else kick > _MAX_BURN
            stray[end] = moved and kick > CLEAR * next_kick
        if stray.sum() > few(len(stray)) and self._findings.mend:
            raise self._records.error(self._rows[stray][0], "the positions do not lie on one orbit")
        return self._mended(stray, "a position that its neighbours contradict", "is left out")

    def without(self, stray: Bools) -> list["_Run"]:
        """The run is cut where too many in a row are missing."""
        rows, tai = self._rows[~stray], self.tai[~stray]
        too_far = angles_flown(tai, self.position[:, ~stray]) > MAX_ANGLE
        cuts = np.flatnonzero(np.diff(rows) > 1)
        cuts = cuts[too_far[cuts] | (np.diff(rows)[cuts] > MAX_IN_A_ROW + 1)]
        if not stray.any() and not len(cuts):
            return [self]
        return [_Run(self._records, part, self._findings) for part in np.split(rows, cuts + 1)]

    def checked_velocity(self) -> Floats | None:
        """In GCRF, or None if there is none to be had. Also reports the jumps."""
        if not self._given.all() and len(self.tai) < MIN_POSITIONS:
            return None
        self._note(self._unreadable, "a missing velocity comes from the positions")
        if len(self.tai) > 1 and self._given.any():
            self._mend_unit()
            self._mend_velocities()
        velocity = self._motion.turned(self._stated) + self._carried
        if not self._given.all():
            derived = velocity_of(self.tai, self.position, self._kicks)
            velocity = np.where(self._given, velocity, derived)
        if not self._given.any() and np.median(angles_flown(self.tai, self.position)) > _LONG_STEP:
            self._findings.add_long_steps(self._records, np.median(np.diff(self.tai)) / SECOND)
        if len(self.tai) > 1:
            self._report_jumps()
        return velocity

    def _mend_unit(self) -> None:
        ratio = np.median(norm(self._expected)[self._given] / norm(self._stated)[self._given])
        factor = 10.0 ** round(np.log10(ratio))
        if factor != 1.0 and abs(ratio / factor - 1.0) < 0.05:
            self._findings.add_unit(self._records, factor)
            self._stated *= factor if self._findings.mend else 1.0

    def _mend_velocities(self) -> None:
        kicks, stated, expected = self._kicks, self._stated, self._expected
        error, bound = norm(stated - expected) * self._given, kicks.velocity_bound
        usual = np.median(error[self._given]) if len(error) > 4 else error.min()
        if usual > _INCONSISTENT + np.median(kicks.velocity_noise) and (error > bound).mean() > 0.5:
            return self._refuse_velocities(error)

        # CNES prints components between -1 and 0 with a plus sign.
        restored = np.where(np.abs(stated + expected) < np.abs(stated - expected), -stated, stated)
        left = norm(restored - expected)
        lost = (error > _NEGLIGIBLE + CLEAR / 2.0 * (left + usual)) & (left < bound + CLEAR * usual)
        wrong = ~lost & (error > _NEGLIGIBLE + bound + CLEAR * usual)
        # At an end, an impulse beside the record does the same; hardly one at its very epoch.
        doubtful = np.zeros_like(wrong)
        for end in (0, -1):
            if wrong[end] and (error[end] < _MAX_BURN or self._moved_too(end, error[end], CLEAR)):
                wrong[end], doubtful[end] = False, not self._moved_too(end, error[end], CLEAR**3)
        self._note(doubtful, "a velocity is wrong or an impulse falls on it; it is kept")
        lost = self._mended(
            lost, "a velocity component that has lost its minus sign", "is restored"
        )
        wrong = self._mended(
            wrong, "a velocity that the positions contradict", "is taken from them"
        )
        self._stated = np.where(lost, restored, np.where(wrong, expected, stated))

    def _moved_too(self, end: int, change: float, contrast: float) -> bool:
        """Whether the position at an end shows more than 1 / `contrast` of a change of velocity."""
        kicks = self._kicks
        if not kicks.kick.size:
            return True
        return bool(
            norm(kicks.kick)[end] + kicks.noise / CLEAR / kicks.steps[end] > change / contrast
        )

    def _refuse_velocities(self, error: Floats) -> None:
        worst = int(error.argmax())
        carried = earth.ROTATION_RATE * np.hypot(*self.position[:2, worst])
        cause = f"the velocity differs by {error[worst]:.4g} m/s from what the positions give"
        if abs(error[worst] - carried) < 0.05 * carried:
            cause += "; one of them is Earth-fixed and the other inertial"
        if self._findings.mend:
            raise self._records.error(self._rows[worst], cause)
        self._note(np.arange(len(error)) == worst, cause)

    def _jumps(self) -> Floats:
        """Of each step, in metres; zero if noise explains it."""
        given = self._given.all()
        jumps = self._kicks.jumps(
            self._motion.turned(self._stated) + self._carried if given else None
        )
        return np.where(jumps > _HARMLESS_JUMP + 2.0 * self._kicks.noise, jumps, 0.0)

    def _report_jumps(self) -> None:
        jumps = self._jumps()
        if jumps.max() > MAX_JUMP and self._findings.mend:
            cause = "the positions near here do not lie on one orbit in this frame"
            raise self._records.error(self._rows[jumps.argmax() + 1], cause)
        self._note(np.append(False, jumps > 0.0), "the orbit jumps, and is read as it is")

    def _mended(self, flags: Bools, fault: str, remedy: str) -> Bools:
        """Reports the flagged records, and gives those that may be changed."""
        self._note(flags, f"{fault} {remedy if self._findings.mend else 'is kept'}")
        return flags & self._findings.mend

    def _note(self, flags: Bools, cause: str) -> None:
        self._findings.add(self._records, self._rows[flags], cause)


def _rounding(tai: Ints, position: Floats) -> float:
    """In metres: what the printed digits of positions and epochs may have cost."""
    sample = position[:, :: len(tai) // 200 + 1]
    digits = (
        q
        for q in 10.0 ** np.arange(2, -3, -1)
        if np.abs(sample / q - np.round(sample / q)).max() < 1e-4
    )
    # Even epochs are exact. Others may be rounded, and the satellite moves on in that time.
    steps = np.diff(tai)
    tick = 0 if (steps == steps[0]).all() else np.gcd(np.gcd.reduce(steps), SECOND // 1000)
    return 2.0 * next(digits, 1e-3) + 8e3 * tick / SECOND
