"""Fitting the law's amplitudes and biases."""

from __future__ import annotations  # so that help shows the short names of types

import json
import math
from dataclasses import dataclass, field
from typing import Any

import erfa
import numpy as np

from .._attitudes.geometry import geometry_of
from .._attitudes.measured import MeasuredAttitude
from .._core import checks, earth
from .._core.algebra import Floats, cross, dot, quaternions_of_axes
from .._core.errors import warn
from .._core.mission import Elements
from .._core.pointing import CNES_AXES, PointingLaw
from .._core.table import FORMAT
from .._jvm.pole_and_sun import pole_and_sun
from .._orbits.source import Epochs
from .._orbits.trajectory import TrajectoryLike, span_on
from .compare import samples_on_orbit

_SLEW = math.radians(0.5)  # further from the fit than this, a sample is not nominal pointing
_MAX_CONDITION = 5.0  # of each angle's design matrix; a whole revolution gives 1.4


@dataclass(frozen=True)
class LawFit:
    """A fitted law and its residuals, as `fit_law` gives them.

    Attributes
    ----------
    law : PointingLaw
        The amplitudes and biases.
    rms : three floats
        The RMS of the residuals in roll, pitch and yaw, in radians.
    epochs : int
        The number of epochs that were used.
    direction : {"forward", "backward", "beta"}
        The rule for the flight direction, as a mission table names it.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> oa.fit_law(orbit, measured).epochs
    121
    """

    law: PointingLaw
    rms: tuple[float, float, float]
    epochs: int
    direction: str
    _elements: Elements = field(repr=False)
    _source: str = field(repr=False)

    def to_toml(self, name: str = "fitted") -> str:
        """Write the law as a mission table, which stands for a mission's name once it is saved.

        Parameters
        ----------
        name : str
            The name of the mission.

        Returns
        -------
        str
            The text of the table, in TOML.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
        >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
        >>> oa.fit_law(orbit, measured).to_toml("mine").splitlines()[1]
        'name = "mine"'
        """
        rms = " / ".join(f"{math.degrees(value):.5f}" for value in self.rms)
        source = f"{self._source}; {self.epochs} epochs; RMS roll / pitch / yaw {rms} deg"
        axis, eccentricity, inclination = self._elements
        lines = [
            f"format = {FORMAT}",
            f"name = {_quoted(name)}",
            "\n[attitude]",
            f'direction = "{self.direction}"',
            f"axes = {json.dumps(self.law.axes)}",
            "\n[[orbit]]",
            'name = "fitted"',
            "\n[orbit.law]",
            *(f"{key}_deg = {value:.6f}" for key, value in self.law.to_degrees().items()),
            f"source = {_quoted(source)}",
            "\n[orbit.elements]",
            f"semi_major_axis_m = {axis:.1f}",
            f"eccentricity = {eccentricity:.6f}",
            f"inclination_deg = {math.degrees(inclination):.4f}",
            'source = "means over the fitted epochs"',
        ]
        return "\n".join(lines) + "\n"


def fit_law(trajectory: TrajectoryLike, measured: MeasuredAttitude | None = None) -> LawFit:
    """Fit the three amplitudes and three biases of the CNES law, by least squares.

    Body axes are those of the CNES note. Samples more than 0.5 deg from the fit are taken for slews
    and left out, with a warning.

    Parameters
    ----------
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and then restored. Its own attitude
        plays no part.
    measured : MeasuredAttitude, optional
        The attitude to match. By default it is exact geodetic pointing with yaw steering along the
        orbit.

    Returns
    -------
    LawFit

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> round(oa.fit_law(orbit, measured).law.to_degrees()["yaw"], 4)
    4.0807
    """
    if measured is None:
        epochs, quaternion = Epochs.between(*span_on(trajectory, None, None), None), None
    else:
        epochs, quaternion = samples_on_orbit(measured, trajectory)
    parts, done = [], 0
    for states in epochs.states():
        geometry = geometry_of(states, pole_and_sun("GCRF"))
        if quaternion is None:
            target = geodetic_pointing(states.position, states.velocity, geometry.pole)
        else:
            target = quaternion[done : (done := done + len(states.tai))].T
        direction = geometry.nearer_direction(target, CNES_AXES)
        angles = geometry.angles(target, CNES_AXES, direction)
        forward, frame = direction == 0, geometry.frame
        shape = frame.radius, 1.0 / checks.inverse_axis(frame), geometry.orbital_pole[2]
        parts.append(np.array([geometry.theta, geometry.beta, forward, *angles, *shape]))
    theta, beta, forward, *rest = np.concatenate(parts, axis=1)

    coefficients, residual = _least_squares(theta, np.array(rest[:3]))
    roll, pitch, yaw = np.sqrt(np.mean(residual**2, axis=1)).tolist()
    what = "measured attitude" if measured else "exact geodetic pointing with yaw steering"
    return LawFit(
        PointingLaw(*coefficients.T.ravel()),
        (roll, pitch, yaw),
        residual.shape[1],
        _direction_rule(forward > 0, beta),
        _mean_elements(theta, *rest[3:]),
        f"least squares on {what} along {epochs.source.description}",
    )


def _least_squares(theta: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """Amplitude and bias of each angle, (3, 2), and the residuals of the samples used, (3, m).

    The angles come from an exact decomposition, so the problem is linear.
    """
    shapes = np.sin(theta), np.sin(2.0 * theta), np.cos(theta)
    designs = np.array([np.column_stack([shape, np.ones_like(shape)]) for shape in shapes])
    used = np.ones(len(theta), dtype=bool)
    while True:
        if used.sum() < 6 or np.linalg.cond(designs[:, used]).max() > _MAX_CONDITION:
            raise ValueError(
                "too little of a revolution is in nominal pointing to tell amplitudes from biases"
            )
        coefficients = np.einsum("akn,an->ak", np.linalg.pinv(designs[:, used]), angles[:, used])
        residual = angles - np.einsum("ank,ak->an", designs, coefficients)
        distance = np.abs(residual).max(axis=0)
        if (worst := distance[used].max()) <= _SLEW:
            break
        used &= distance <= max(worst / 2.0, _SLEW)  # by steps, since slews pull the first fits
    if not used.all():
        warn(f"{np.sum(~used):,} epochs are more than 0.5 deg from the fitted law and are left out")
    return coefficients, residual[:, used]


def _direction_rule(forward: Any, beta: Floats) -> str:
    if forward.any() and not forward.all():
        if np.mean(forward == (beta >= 0.0)) > max(forward.mean(), 1.0 - forward.mean()):
            return "beta"
        warn("the attitude flips, but not with the sign of beta; the law needs a schedule")
    return "forward" if forward.mean() >= 0.5 else "backward"


def _mean_elements(theta: Floats, radius: Floats, axes: Floats, cos_i: Floats) -> Elements:
    axis = float(np.mean(axes))
    design = np.column_stack([np.ones_like(theta), np.cos(theta), np.sin(theta)])
    _, *once_per_revolution = np.linalg.lstsq(design, radius / axis)[0]
    return Elements(axis, math.hypot(*once_per_revolution), float(np.arccos(cos_i).mean()))


def _quoted(text: str) -> str:
    """A TOML string that no character can end early."""
    return json.dumps("".join(c if c.isprintable() else " " for c in text), ensure_ascii=False)


def geodetic_pointing(position: Floats, velocity: Floats, pole: Floats) -> Floats:
    """What the law approximates, as quaternions (4, n) into the axes of inertial vectors (3, n).

    Body z is down the WGS84 normal, and body x along the horizontal part of the satellite's
    Earth-relative velocity. Polar motion is ignored.
    """
    height = dot(position, pole)
    outward = position - height * pole
    distance = np.linalg.norm(outward, axis=0)
    in_meridian = np.column_stack([distance, np.zeros_like(distance), height])
    _, latitude, _ = erfa.gc2gde(earth.RADIUS, earth.FLATTENING, in_meridian)
    z = -(np.cos(latitude) * outward / np.maximum(distance, 1e-9) + np.sin(latitude) * pole)
    relative = velocity - earth.ROTATION_RATE * np.array(cross(pole, position))
    x = relative - dot(relative, z) * z
    x /= np.linalg.norm(x, axis=0)
    return quaternions_of_axes(x, cross(z, x), z)
