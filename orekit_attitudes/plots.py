"""Plots of attitude series and comparisons. Each takes axes, or makes them, and returns them."""

from itertools import product
from typing import Any

import numpy as np

from ._core.algebra import rotate
from ._series.compare import Comparison
from ._series.series import AttitudeSeries, timeline_of
from ._steering.sky import sky_in

try:
    from matplotlib.dates import ConciseDateFormatter
except ImportError:
    raise ImportError("plots need matplotlib: pip install matplotlib") from None

__all__ = ["angles", "beta", "geometry", "residuals"]

# From Okabe and Ito's palette for colour-blind readers.
_BLUE, _VERMILION, _GREEN, _ORANGE, _SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#56B4E9"
_XYZ = _VERMILION, _GREEN, _BLUE


def angles(series: AttitudeSeries, axes: Any = None) -> Any:
    """Roll, pitch and yaw against the argument of latitude, on three axes."""
    axes = _three(axes)
    theta = np.degrees(series.theta) % 360.0
    for ax, name, colour in zip(axes, ("roll", "pitch", "yaw"), _XYZ, strict=True):
        ax.plot(theta, np.degrees(getattr(series, name)), ".", color=colour, markersize=2.5)
        ax.set(ylabel=f"{name} (deg)", xlim=(0, 360), xticks=range(0, 361, 90))
        ax.grid(alpha=0.3)
    axes[0].set_title(f"{series.mission}: angles from the orbital frame")
    axes[-1].set_xlabel("argument of latitude (deg)")
    return axes


def beta(series: AttitudeSeries, ax: Any = None) -> Any:
    """Beta against time, with backward flight shaded and the size of the solar array angle."""
    ax = _pyplot().subplots(figsize=(8, 3.6), layout="constrained")[1] if ax is None else ax
    utc = series.utc
    ax.plot(utc, np.degrees(series.beta), color=_BLUE, label="beta")
    if (arrays := series.array_angles) is not None:
        steps = {"drawstyle": "steps-post", "linestyle": "--", "linewidth": 1.2}
        ax.plot(utc, np.degrees(arrays[:, 1]), color=_VERMILION, label="array angle", **steps)
    if (backward := series.direction == "backward").any():
        band = {"transform": ax.get_xaxis_transform(), "color": "0.88", "linewidth": 0}
        ax.fill_between(utc, 0, 1, where=backward, label="flying backward", **band)
    ax.set(ylabel="angle (deg)")
    ax.set_title(series.mission, loc="left", pad=20)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0)
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    _date_axis(ax)
    return ax


def residuals(comparison: Comparison, axes: Any = None) -> Any:
    """Another attitude minus the law, about each body axis, on three axes."""
    axes = _three(axes)
    for i, (ax, name, colour) in enumerate(zip(axes, "xyz", _XYZ, strict=True)):
        degrees = np.degrees(comparison.residual[:, i])
        ax.plot(comparison.utc, degrees, ".", color=colour, markersize=2, rasterized=True)
        ax.set_ylabel(f"about {name} (deg)")
        ax.set_title(f"RMS {np.degrees(comparison.rms[i]):.3g} deg", loc="right", fontsize="small")
        ax.grid(alpha=0.3)
    axes[0].set_title("attitude minus law, in body axes", loc="left")
    _date_axis(axes[-1])
    return axes


def geometry(series: AttitudeSeries, index: int = 0, ax: Any = None) -> Any:
    """A sketch, not to scale, of body axes, solar arrays, velocity and Sun at one epoch.

    It is drawn in the orbital frame, zenith up. `ax` must be a 3D axes.
    """
    if ax is None:
        ax = _pyplot().figure(figsize=(5.5, 5), layout="constrained").add_subplot(projection="3d")
    one = series[index]
    position, velocity, q = one.position[0], one.velocity[0], one.quaternion[0]
    normal = np.cross(position, velocity)
    view = np.array([_unit(np.cross(normal, position)), _unit(normal), _unit(position)])
    body = view @ np.array(rotate(q, np.eye(3)))

    def arrow(direction: Any, length: float, text: str, colour: str, style: str = "-") -> None:
        tip = length * _unit(direction)
        ax.quiver(0, 0, 0, *tip, color=colour, linestyle=style, arrow_length_ratio=0.12 / length)
        ax.text(*(tip + 0.2 * _unit(tip)), text, color="k", ha="center", va="center")

    _draw_body(ax, body, one.array_normals)
    for axis, name, colour in zip(body.T, "xyz", _XYZ, strict=True):
        arrow(axis, 1.15, f"+{name}", colour)
    arrow(view @ velocity, 2.0, "velocity", "0.2", ":")
    arrow(view @ sky_in("GCRF").along(timeline_of(one).tai)[1][:, 0], 1.35, "Sun", _ORANGE, "--")
    limits, ticks = (-1.15, 1.15), (-1, 0, 1)
    ax.set(xlim=limits, ylim=limits, zlim=limits, xticks=ticks, yticks=ticks, zticks=ticks)
    ax.set(
        xlabel="along-track T (no unit)", ylabel="normal N (no unit)", zlabel="radial R (no unit)"
    )
    arrays = (
        "" if one.array_angles is None else f", arrays {np.degrees(one.array_angles[0, 1]):g} deg"
    )
    ax.set_title(f"{one.direction[0]}, beta {np.degrees(one.beta[0]):+.0f} deg{arrays}")
    ax.set_box_aspect((1, 1, 1), zoom=0.92)
    ax.view_init(elev=30, azim=-20)
    return ax


def _draw_body(ax: Any, body: Any, cell_normals: Any) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    square = np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
    faces = [0.2 * np.insert(square, i, side, axis=1) for i, side in product(range(3), (-1, 1))]
    ax.add_collection3d(
        Poly3DCollection([f @ body.T for f in faces], fc="0.8", ec="0.4", alpha=0.3)
    )
    if cell_normals is not None:
        x = np.array([1.0, 0.0, 0.0])
        flat = square @ np.array([0.36 * x, 0.24 * np.cross(x, cell_normals[0, 0])])
        wings = [(flat + side * 0.62 * x) @ body.T for side in (1, -1)]
        ax.add_collection3d(Poly3DCollection(wings, fc=_SKY, ec=_BLUE, alpha=0.5))


def _unit(vector: Any) -> Any:
    return vector / np.linalg.norm(vector)


def _pyplot() -> Any:
    from matplotlib import pyplot

    return pyplot


def _three(axes: Any) -> Any:
    if axes is None:
        return _pyplot().subplots(3, sharex=True, figsize=(7, 4.8), layout="constrained")[1]
    if np.shape(axes) != (3,):
        raise ValueError("this plot needs three axes, as from plt.subplots(3, sharex=True)")
    return axes


def _date_axis(ax: Any) -> None:
    ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))
    ax.set_xlabel("date (UTC)")
