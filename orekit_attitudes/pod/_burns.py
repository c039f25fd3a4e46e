"""Manoeuvres in the orbital frame: as plain data, from IDS files, and as a term of the model."""

from __future__ import annotations  # so that help shows the short names of types

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import Floats, checked_vector
from .._core.aliases import DateLike, PathLike
from .._core.mission import Mission
from .._files.manoeuvres import read_manoeuvres
from .._files.satellites import check_same_satellite
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import SECOND, instant, label, to_absolute_date, utc_of
from .._orbits.trajectory import Trajectory
from ._parameters import Parameter
from ._term import Force, Plan, Run, Term

_CORRECTION = 0.01  # s
_TRIAL_SPEED = 30.0  # m/s
_AXES = "radial", "along", "cross"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Burn:
    """A manoeuvre: an impulse, or a constant thrust in the orbital frame.

    It uses no propellant and leaves the attitude as it is.

    Parameters
    ----------
    utc : str, datetime, datetime64 or AbsoluteDate
        The middle of the burn. It is kept as a `datetime64`.
    delta_v : array_like, shape (3,)
        The change of velocity in m/s: radial, along the track and across it (Orekit's QSW).
    seconds : float
        How long it lasts; 0 is an impulse.
    satellite : str, optional
        Whose burn it is, as `read_burns` finds it. A model of another satellite refuses it.

    Examples
    --------
    >>> from orekit_attitudes import pod
    >>> pod.Burn("2024-01-01T00:10", [0, 0.005, 0], seconds=2)
    <Burn: 2024-01-01T00:10:00.000 UTC, 2 s, (0, 5, 0) mm/s>
    """

    utc: np.datetime64
    delta_v: Floats
    seconds: float
    satellite: str | None

    def __init__(
        self, utc: DateLike, delta_v: ArrayLike, seconds: float = 0.0, satellite: str | None = None
    ) -> None:
        if not (isinstance(seconds, Real) and (seconds == 0.0 or 1e-3 <= seconds < math.inf)):
            raise ValueError(f"seconds must be 0, or a millisecond or more, not {seconds!r}")
        vector = checked_vector(delta_v, "delta_v").copy()
        vector.flags.writeable = False
        date, seconds = utc_of(instant(utc)), float(seconds)
        vars(self).update(utc=date, delta_v=vector, seconds=seconds, satellite=satellite)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{1e3 * x:z.6g}" for x in self.delta_v)
        return (
            f"<Burn: {self.utc.astype('datetime64[ms]')} UTC, {self.seconds:g} s, ({sizes}) mm/s>"
        )


def read_burns(path: PathLike | Iterable[PathLike]) -> list[Burn]:
    """Read the burns of an IDS manoeuvre history, such as `ja3man.txt` or `s6aman.txt`.

    Parameters
    ----------
    path : str or path, or a list of them
        The files of one satellite, plain or compressed. A burn that is there twice counts once.

    Returns
    -------
    list of Burn
        In time order. The file's dates are in TAI, and these are in UTC.

    Examples
    --------
    >>> from orekit_attitudes import pod
    >>> pod.read_burns("data/examples/manoeuvres.txt")[0]
    <Burn: 2024-01-01T01:00:00.000 UTC, 4 s, (0, 5, 0) mm/s>
    """
    satellite, rows = read_manoeuvres(path)
    return [Burn(utc_of(tai), delta_v, seconds, satellite) for tai, seconds, delta_v in rows]


@dataclass(frozen=True)
class Burns(Term):
    choices = ("burns",)
    burns: tuple[Burn, ...]

    @classmethod
    def of(cls, given: Iterable[Burn] | Burn, mission: Mission | None) -> Burns:
        burns = list(given) if isinstance(given, Iterable) else [given]
        if wrong := [each for each in burns if not isinstance(each, Burn)]:
            kind = type(given if isinstance(given, str) else wrong[0]).__name__
            raise TypeError(f"burns is a list of pod.Burn, as pod.read_burns gives, not of {kind}")
        for name in {burn.satellite for burn in burns if burn.satellite}:
            check_same_satellite("burns", [name], mission)
        burns.sort(key=lambda burn: burn.utc)
        for earlier, later in pairwise(burns):
            if earlier.utc == later.utc:
                raise ValueError(f"two burns are dated {label(instant(later.utc))}; keep one")
        return cls(tuple(burns))

    def forces(self, run: Run) -> list[Force]:
        return [_force(f"burn {i}", burn, run) for i, burn in enumerate(self._in(run.span), 1)]

    def describe(self) -> str:
        return f"{len(self.burns)} burn{'s' * (len(self.burns) > 1)}" if self.burns else ""

    def estimating(self, plan: Plan, orbit: Trajectory) -> Term:
        if "burns" in plan.choices and not self._in(plan.span):
            span = " and ".join(map(label, plan.span))
            raise ValueError(
                f"cannot estimate 'burns': the model has none between {span} UTC; give it some "
                "with pod.Model(..., burns=...)"
            )
        return self

    def fitted(self, run: Run, forces: Sequence[Force]) -> Term:
        found = {
            burn: replace(burn, delta_v=np.array([each.value for each in force.parameters]))
            for burn, force in zip(self._in(run.span), forces, strict=True)
        }
        return Burns(tuple(found.get(burn, burn) for burn in self.burns))

    def _in(self, span: tuple[int, int] | None) -> list[Burn]:
        first, last = span or (-math.inf, math.inf)
        return [b for b in self.burns if (ends := _ends(b))[0] < last and first < ends[1]]


def _ends(burn: Burn, seconds: float | None = None) -> tuple[int, int]:
    middle, half = instant(burn.utc), round((seconds or burn.seconds) * SECOND / 2)
    return middle - half, middle + half


def _force(name: str, burn: Burn, run: Run) -> Force:
    """The thrust gives 1 m/s along each axis, so that Orekit's three factors are the delta-v.

    Orekit cannot estimate an impulse, so beside one, a short thrust carries a fit's correction.
    """
    first, last = _ends(burn, burn.seconds or _CORRECTION)
    seconds, orbital = (last - first) / SECOND, java.LofOffset(as_frame("GCRF"), java.LOFType.QSW)
    thrust, direction = math.sqrt(3.0) * run.mass / seconds, java.Vector3D(1.0, 1.0, 1.0)
    engine = java.ScaledConstantThrustPropulsionModel(thrust, math.inf, direction, f"{name} ")
    parameters, delta_v, impulse = [], burn.delta_v.tolist(), None
    for axis, driver, size in zip(_AXES, engine.getParametersDrivers(), delta_v, strict=True):
        offset = 0.0 if burn.seconds else size
        parameters.append(Parameter(f"{name} {axis}", "burns", driver, offset=offset))
        parameters[-1].set(size)
    if not burn.seconds:
        date = java.DateDetector(to_absolute_date(instant(burn.utc)))
        impulse = java.ImpulseManeuver(date, orbital, java.Vector3D(*delta_v), math.inf)
    dates = java.DateBasedManeuverTriggers(name, to_absolute_date(first), seconds)
    force = java.Maneuver(orbital, dates, engine)
    # An integrator's trial step thrusts on beyond the burn, and must stay near the real orbit.
    size = math.hypot(*delta_v) if burn.seconds else 0.0
    step = _TRIAL_SPEED * seconds / size if size > 0.0 else math.inf
    return Force("burns", force, parameters, force, impulse=impulse, longest_step=step)
