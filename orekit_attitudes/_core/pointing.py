"""The coefficients of a law, and how the body sits in the geodetic pointing frame."""

import math
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import NamedTuple, Self

import numpy as np

from .algebra import Quaternion, Scalar, Vector, cross, dot, quaternion_of_axes, rotate

Axes = tuple[str, str, str]
CNES_AXES: Axes = ("-z", "+x", "-y")
NOT_EARTH_POINTING = math.radians(5.0)  # off nadir
COEFFICIENTS = ("roll", "pitch", "yaw", "roll_bias", "pitch_bias", "yaw_bias")


@dataclass(frozen=True)
class PointingLaw:
    """The amplitudes and biases of a law of the CNES form.

    With theta the argument of latitude, the three angles are `roll sin(theta) + roll_bias`, `pitch
    sin(2 theta) + pitch_bias` and `yaw cos(theta) + yaw_bias`.

    Parameters
    ----------
    roll, pitch, yaw : float
        Amplitudes in radians, up to pi / 2 in size.
    roll_bias, pitch_bias, yaw_bias : float
        The biases, in radians.
    axes : three str
        The body axes that lie along Rsat, Tsat and Nsat in forward flight. They must be
        right-handed.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.PointingLaw(0.0, 0.0, 0.07).axes
    ('-z', '+x', '-y')
    """

    roll: float
    pitch: float
    yaw: float
    roll_bias: float = 0.0
    pitch_bias: float = 0.0
    yaw_bias: float = 0.0
    axes: Axes = CNES_AXES

    def __post_init__(self) -> None:
        for name in COEFFICIENTS:
            value = getattr(self, name)
            if not isinstance(value, Real) or not math.isfinite(value):
                raise ValueError(f"{name} must be a finite number, not {value!r}")
            object.__setattr__(self, name, float(value))
        if max(abs(self.roll), abs(self.pitch), abs(self.yaw)) > math.pi / 2:
            raise ValueError(
                "an amplitude is above 90 deg; for degrees, write PointingLaw.from_degrees(...)"
            )
        object.__setattr__(self, "axes", _checked_axes(self.axes))

    @classmethod
    def from_degrees(
        cls,
        roll: float,
        pitch: float,
        yaw: float,
        roll_bias: float = 0.0,
        pitch_bias: float = 0.0,
        yaw_bias: float = 0.0,
        axes: Axes = CNES_AXES,
    ) -> Self:
        """Make a law from coefficients in degrees, as the CNES note gives them.

        Parameters
        ----------
        roll, pitch, yaw, roll_bias, pitch_bias, yaw_bias : float
            The amplitudes and the biases, in degrees.
        axes : three str
            The body axes, as for the class.

        Returns
        -------
        PointingLaw

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> round(oa.PointingLaw.from_degrees(-0.111, 0.138, 4.225).yaw, 4)
        0.0737
        """
        roll, pitch, yaw = map(math.radians, (roll, pitch, yaw))
        roll_bias, pitch_bias, yaw_bias = map(math.radians, (roll_bias, pitch_bias, yaw_bias))
        return cls(roll, pitch, yaw, roll_bias, pitch_bias, yaw_bias, axes)

    def to_degrees(self) -> dict[str, float]:
        """Give the six coefficients in degrees.

        Returns
        -------
        dict
            The keys are the names of the parameters.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> round(oa.PointingLaw(0.0, 0.0, 0.07).to_degrees()["yaw"], 2)
        4.01
        """
        return {name: math.degrees(getattr(self, name)) for name in COEFFICIENTS}


class Mount(NamedTuple):
    """The body in the geodetic pointing frame, for one flight direction."""

    body_to_pointing: Quaternion
    nadir: Vector  # -Rsat in body axes
    picks: tuple[tuple[int, float], ...]  # for each body axis, its pointing axis and sign

    def to_body(self, vector: Vector) -> Vector:
        """Body coordinates of a vector given along Rsat, Tsat and Nsat."""
        (i, a), (j, b), (k, c) = self.picks
        return a * vector[i], b * vector[j], c * vector[k]

    def off_nadir(self, quaternion: Quaternion, position: Vector) -> Scalar:
        """The angle from the Earth's centre to the body's nadir axis, for floats or arrays."""
        cosine = -dot(rotate(quaternion, self.nadir), position) / dot(position, position) ** 0.5
        return np.arccos(np.minimum(np.maximum(cosine, -1.0), 1.0))


@cache
def mount(axes: Axes, forward: bool) -> Mount:
    """Flying backward is a half turn about Rsat: Tsat and Nsat change sign."""
    signs = (1.0, 1.0, 1.0) if forward else (1.0, -1.0, -1.0)
    rows = [[sign * c for c in _unit(axis)] for sign, axis in zip(signs, axes, strict=True)]
    body_axes = list(zip(*rows, strict=True))
    picks = tuple(next((i, c) for i, c in enumerate(axis) if c) for axis in body_axes)
    return Mount(quaternion_of_axes(*body_axes), tuple(-c for c in rows[0]), picks)


def _unit(axis: str) -> list[float]:
    return [float(axis[0] + "1") if name == axis[1] else 0.0 for name in "xyz"]


def _checked_axes(axes: Axes) -> tuple[str, ...]:
    names = tuple(str(axis).lower().rjust(2, "+") for axis in axes)
    if len(names) == 3 and all(n in ("+x", "+y", "+z", "-x", "-y", "-z") for n in names):
        r_sat, t_sat, n_sat = map(_unit, names)
        if dot(cross(r_sat, t_sat), n_sat) == 1.0:
            return names
    raise ValueError(
        "axes must name the body axes along Rsat, Tsat and Nsat and be right-handed, "
        f"like {CNES_AXES}, not {axes!r}"
    )
