"""Measured attitude minus the law."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import Floats, checked_vector, conjugate, product, rotation_vector
from .._core.dates import Dates
from .._core.errors import warn
from .._core.pointing import Axes
from .._orbits.epochs import Epochs
from .._orbits.trajectory import TrajectoryLike
from .._steering.measured import MeasuredAttitude, samples_of
from .._steering.steering import MissionLike, steering_of
from .nadir import axes_of, checked_source, on_orbit
from .sampling import series_at


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Measured minus law at n epochs. Made by `compare`."""

    utc: Dates
    residual: Floats
    """(n, 3): the turn from the law's attitude to the measured one, about body x, y and z."""

    @property
    def mean(self) -> Floats:
        return self.residual.mean(axis=0)

    @property
    def rms(self) -> Floats:
        return np.sqrt(np.mean(self.residual**2, axis=0))

    @property
    def largest(self) -> Floats:
        return np.abs(self.residual).max(axis=0)

    def displacement(self, lever_arm: ArrayLike) -> Floats:
        """(n, 3): how far the measured attitude moves a point from the law's, in body axes."""
        from scipy.spatial.transform import Rotation

        arm = checked_vector(lever_arm, "lever_arm")
        return Rotation.from_rotvec(self.residual).apply(arm) - arm

    def __repr__(self) -> str:
        title = f"measured minus law at {len(self.utc):,} epochs"
        return statistics(title, "deg about", np.degrees(self.residual), decimals=5)


def statistics(title: str, unit: str, values: Floats, decimals: int) -> str:
    """Mean, RMS and largest size of (n, 3) values in body axes, as a small table."""
    lines = [title, f"{unit:<12}{'mean':>12}{'rms':>12}{'largest':>12}"]
    for axis, v in zip("xyz", values.T, strict=True):
        figures = v.mean(), np.sqrt(np.mean(v**2)), np.abs(v).max()
        lines.append(f"{'body ' + axis:<12}" + "".join(f"{x:z12.{decimals}f}" for x in figures))
    return "\n".join(lines)


def samples_on_orbit(
    measured: MeasuredAttitude, trajectory: TrajectoryLike, axes: Axes | None
) -> tuple[Epochs, Floats]:
    """The epochs and quaternions (n, 4) of the checked samples that the orbit covers."""
    samples = samples_of(measured)
    source = checked_source(samples, trajectory, axes)
    inside = on_orbit(samples, source)
    tai = samples.tai[inside]
    source.check_span(tai[0], tai[-1])
    if not inside.all():
        warn(f"{np.sum(~inside):,} measured epochs are off the orbit's span and are left out")
    return Epochs(source, tai), samples.quaternion[inside]


def compare(
    mission: MissionLike, trajectory: TrajectoryLike, measured: MeasuredAttitude
) -> Comparison:
    """Measured minus law at each measured epoch on the orbit. Arguments as in `sample`.

    Epochs at which the two fly in opposite directions are left out, with a warning: real flips
    are commanded, and a schedule brings those epochs back.
    """
    steering = replace(steering_of(mission), measured=None)
    epochs, quaternion = samples_on_orbit(measured, trajectory, axes_of(steering))
    law = series_at(steering, epochs)
    residual = rotation_vector(product(conjugate(law.quaternion.T), quaternion.T)).T
    alike = np.linalg.norm(residual, axis=1) < np.pi / 2
    if not alike.any():
        raise ValueError(
            "the measured attitude flies the other way than the law; set the direction"
        )
    if not alike.all():
        first, last = law.utc[~alike][[0, -1]].astype("datetime64[s]")
        warn(
            f"{np.sum(~alike):,} epochs from {first} to {last} are more than 90 deg from the law "
            "and are left out; give the real flips as a schedule"
        )
    return Comparison(law.utc[alike], residual[alike])
