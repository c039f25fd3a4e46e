"""Plots of attitude series and comparisons. They need Matplotlib."""

from __future__ import annotations  # so that help shows the short names of types

from itertools import pairwise, product
from typing import Any, Literal

import numpy as np

from ._core import earth
from ._core.algebra import rotate
from ._jvm.pole_and_sun import pole_and_sun
from ._jvm.timescales import label
from ._series.compare import Comparison
from ._series.series import AttitudeSeries, timeline_of
from ._spacecraft.sketch import Face, faces_of
from .pod import Accelerations, Difference, Fit, Residuals
from .pod._difference import AXES

try:
    from matplotlib.animation import FuncAnimation
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.colors import to_rgb
    from matplotlib.dates import ConciseDateFormatter
    from matplotlib.figure import Figure
except ImportError:
    raise ImportError("plots need matplotlib: pip install matplotlib") from None

__all__ = ["accelerations", "angles", "animate", "beta", "difference", "geometry", "residuals"]

# From Okabe and Ito's palette for colour-blind readers.
_BLUE, _VERMILION, _GREEN, _ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
_XYZ = _VERMILION, _GREEN, _BLUE
_MATERIALS = {"bus": "#e3c16f", "cells": "#27489c", "back": "0.8", "antenna": "1.0", "boom": "0.6"}
_GRAVITY = {"J2", "gravity field", "sun", "moon", "solid tides", "ocean tides", "mean pole"}
_GRAVITY |= {"relativity"}
_MOST_STATIONS = 10  # Matplotlib has so many colours
_MILLI = {"range": (1e3, "mm"), "position": (1e3, "mm"), "range_rate": (1e3, "mm/s")}
_SCENE = 5.5, 5.0  # inches
_ELEVATION, _AZIMUTH = 35.0, -58.0  # deg, of the viewer: ahead, to the right and above
_EYE = np.array(
    [np.cos(np.radians(_AZIMUTH)), np.sin(np.radians(_AZIMUTH)), np.tan(np.radians(_ELEVATION))]
)


def angles(
    series: AttitudeSeries, axes: Any = None, *, by: Literal["theta", "time"] = "theta"
) -> Any:
    """Plot roll, pitch and yaw in degrees, against the argument of latitude or against time.

    Parameters
    ----------
    series : AttitudeSeries
        The attitude, as `sample` gives it.
    axes : three Matplotlib axes, optional
        The axes to draw on. By default a new figure is made.
    by : {"theta", "time"}
        What runs along the horizontal axis. By time, yaw counts from forward flight wherever the
        direction changes, so that a flip shows as a jump and a slew as a curve.

    Returns
    -------
    three Matplotlib axes

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> from orekit_attitudes import plots
    >>> plots.angles(series)[2].get_ylabel()
    'yaw (deg)'
    """
    if by not in ("theta", "time"):
        raise ValueError(f"by is 'theta' or 'time', not {by!r}")
    axes, along = _three(axes), series.utc if by == "time" else np.degrees(series.theta) % 360.0
    curves = {name: getattr(series, name) for name in ("roll", "pitch", "yaw")}
    if by == "time":
        backward = series.direction == "backward"
        name = "yaw from\nforward" if len(set(series.direction)) > 1 else "yaw"
        curves[name] = np.unwrap(curves.pop("yaw") + np.pi * backward * (name != "yaw"))
    for ax, (name, values), colour in zip(axes, curves.items(), _XYZ, strict=True):
        ax.plot(along, np.degrees(values), ".", color=colour, markersize=2.5)
        ax.set_ylabel(f"{name} (deg)")
        ax.grid(alpha=0.3)
        if by == "theta":
            ax.set(xlim=(0, 360), xticks=range(0, 361, 90))
    axes[0].set_title(f"{_plain(series.mission)}: angles from the orbital frame")
    axes[-1].set_xlabel("argument of latitude (deg)")
    if by == "time":
        _date_axis(axes[-1])
    return axes


def beta(series: AttitudeSeries, ax: Any = None) -> Any:
    """Plot beta against time, with the flight direction and the solar array angle.

    Parameters
    ----------
    series : AttitudeSeries
        The attitude, as `sample` gives it.
    ax : Matplotlib axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Matplotlib axes

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> from orekit_attitudes import plots
    >>> plots.beta(series).get_ylabel()
    'angle (deg)'
    """
    ax = _pyplot().subplots(figsize=(8, 3.6), layout="constrained")[1] if ax is None else ax
    utc = series.utc
    ax.plot(utc, np.degrees(series.beta), color=_BLUE, label="beta")
    if (arrays := series.array_angles) is not None:
        steps = {"drawstyle": "steps-post", "linestyle": "--", "linewidth": 1.2}
        ax.plot(utc, np.degrees(arrays[:, 1]), color=_VERMILION, label="array angle", **steps)
    if (backward := series.direction == "backward").any():
        band = {"transform": ax.get_xaxis_transform(), "color": "0.88", "linewidth": 0}
        ax.fill_between(utc, 0, 1, where=backward, label="flying backward", **band)
    if (steering := series.direction == "steering").any():
        band = {"transform": ax.get_xaxis_transform(), "color": "#fbeccb", "linewidth": 0}
        ax.fill_between(utc, 0, 1, where=steering, label="yaw steering", **band)
    ax.set(ylabel="angle (deg)")
    ax.set_title(_plain(series.mission), loc="left", pad=20)
    _legend_above(ax, 3)
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    _date_axis(ax)
    return ax


def residuals(
    comparison: Comparison | Residuals | Fit,
    axes: Any = None,
    *,
    by: Literal["time", "elevation", "azimuth"] = "time",
) -> Any:
    """Plot the residuals of a comparison of attitudes, or those of an orbit.

    Parameters
    ----------
    comparison : Comparison, pod.Residuals or pod.Fit
        The result of `compare`, which is shown in degrees about each body axis; or the residuals of
        an orbit, which are shown for each kind of measurement.
    axes : Matplotlib axes, optional
        Three for a comparison, and one for each kind of residual. By default, those of a new
        figure.
    by : {"time", "elevation", "azimuth"}
        What runs along the horizontal axis. The angles are those of the station or the emitter in
        the satellite's body axes: a wrong attitude or lever arm shows against them.

    Returns
    -------
    array of Matplotlib axes

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> from orekit_attitudes import plots
    >>> len(plots.residuals(oa.compare("swot", orbit, measured)))
    3
    """
    if by not in ("time", "elevation", "azimuth"):
        raise ValueError(f"by is 'time', 'elevation' or 'azimuth', not {by!r}")
    if isinstance(comparison, Residuals | Fit):
        found = comparison.residuals if isinstance(comparison, Fit) else comparison
        return _residuals_of_orbit(found, axes, by)
    if by != "time":
        raise ValueError(f"a comparison of attitudes has no {by}")
    axes = _three(axes)
    for i, (ax, name, colour) in enumerate(zip(axes, "xyz", _XYZ, strict=True)):
        degrees = np.degrees(comparison.residual[:, i])
        ax.plot(comparison.utc, degrees, ".", color=colour, markersize=2, rasterized=True)
        ax.set_ylabel(f"about {name} (deg)")
        ax.set_title(f"RMS {np.degrees(comparison.rms[i]):.3g} deg", loc="right", fontsize="small")
        ax.grid(alpha=0.3)
    axes[0].set_title("difference of attitude, in body axes", loc="left")
    _date_axis(axes[-1])
    return axes


def difference(difference: Difference, ax: Any = None) -> Any:
    """Plot the radial, along-track and cross-track difference of two orbits against time.

    Parameters
    ----------
    difference : pod.Difference
        The difference, as `pod.difference` gives it.
    ax : Matplotlib axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Matplotlib axes

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import plots, pod
    >>> nominal = oa.nominal_orbit("swot")
    >>> flown = pod.Model("swot").propagate(nominal, stop="2024-01-01T00:30")
    >>> plots.difference(pod.difference(flown, nominal)).get_ylabel()
    'difference (m)'
    """
    ax = _pyplot().subplots(figsize=(8, 3.2), layout="constrained")[1] if ax is None else ax
    scale, unit = (1e3, "mm") if difference.largest.max() < 1.0 else (1.0, "m")
    styles = zip(AXES, _XYZ, ("-", "--", ":"), strict=True)
    for values, (name, colour, style) in zip(difference.values.T, styles, strict=True):
        ax.plot(difference.utc, scale * values, style, color=colour, label=name)
    ax.set_ylabel(f"difference ({unit})")
    _legend_above(ax, 3)
    ax.grid(alpha=0.3)
    _date_axis(ax)
    return ax


def accelerations(accelerations: Accelerations, axes: Any = None, *, forces: Any = None) -> Any:
    """Plot forces along an orbit against time: radially, along the track and across it.

    Parameters
    ----------
    accelerations : pod.Accelerations
        As `Model.accelerations` gives them.
    axes : three Matplotlib axes, optional
        The axes to draw on. By default a new figure is made.
    forces : str or list of str, optional
        The names of those to draw. By default, all that are not gravity, which would hide them.

    Returns
    -------
    three Matplotlib axes

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import plots, pod
    >>> found = pod.Model("swot").accelerations(oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> [line.get_label() for line in plots.accelerations(found)[0].lines]
    ['radiation', 'drag']
    """
    if forces is None:
        forces = [name for name in accelerations if name not in _GRAVITY] or list(accelerations)
    curves = {name: accelerations[name] for name in np.atleast_1d(forces).tolist()}
    axes = _three(axes)
    for i, (ax, axis) in enumerate(zip(axes, AXES, strict=True)):
        for name, values in curves.items():
            ax.plot(accelerations.utc, 1e9 * values[:, i], label=name, linewidth=1.2)
        ax.set_ylabel(f"{axis}\n(nm/s2)")
        ax.grid(alpha=0.3)
    _legend_above(axes[0], 5)
    _date_axis(axes[-1])
    return axes


def _residuals_of_orbit(found: Residuals, axes: Any, by: str) -> Any:
    along, shown = found.utc, found.used
    if by != "time":
        if (angles := getattr(found, by)) is None or not np.isfinite(angles[shown]).any():
            raise ValueError(f"these measurements have no {by}, since they have no other end")
        along, shown = np.degrees(angles), shown & np.isfinite(angles)
    kinds = list(dict.fromkeys(found.kind[shown].tolist()))
    if axes is None:
        size = 8, 1.2 + 1.5 * max(len(kinds), 1.5)
        axes = _pyplot().subplots(len(kinds), sharex=True, figsize=size, layout="constrained")[1]
    if len(axes := np.atleast_1d(axes)) != len(kinds):
        raise ValueError(f"this plot needs {len(kinds)} axes, for {', '.join(kinds)}")
    stations = np.unique(found.station[shown]).tolist()
    few = 1 < len(stations) <= _MOST_STATIONS
    groups = {name: shown & (found.station == name) for name in stations} if few else {"": shown}
    for ax, kind in zip(axes, kinds, strict=True):
        scale, unit = _MILLI.get(kind.partition(" ")[0], (1.0, "as measured"))
        for name, group in groups.items():
            rows, style = group & (found.kind == kind), {"color": None if few else _BLUE}
            ax.plot(along[rows], scale * found.value[rows], ".", ms=3, label=_plain(name), **style)
        ax.set_ylabel(f"{kind.replace('_', ' ').replace('position ', '')}\n({unit})")
        ax.grid(alpha=0.3)
    axes[0].set_title("observed minus computed", loc="left")
    if few:
        axes[0].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    if by == "time":
        _date_axis(axes[-1])
    else:
        axes[-1].set_xlabel(f"{by} in body axes (deg)")
    return axes


def geometry(series: AttitudeSeries, index: int = 0, ax: Any = None) -> Any:
    """Draw the spacecraft at one epoch, with its arrays, the Earth, the velocity and the Sun.

    It is a sketch, not to scale, seen in the orbital frame from ahead, right and above.

    Parameters
    ----------
    series : AttitudeSeries
        The attitude, as `sample` gives it.
    index : int
        The index of the epoch in the series.
    ax : Matplotlib 3D axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Matplotlib 3D axes

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> from orekit_attitudes import plots
    >>> plots.geometry(series, 30).get_title().splitlines()[0]
    'swot, 2024-01-01T00:30:00'
    """
    if ax is None:
        ax = _pyplot().figure(figsize=_SCENE, layout="constrained").add_subplot(projection="3d")
    one = series[index]
    timeline, position, velocity = timeline_of(one), one.position[0], one.velocity[0]
    normal = np.cross(position, velocity)
    view = np.array([_unit(np.cross(normal, position)), _unit(normal), _unit(position)])
    body = view @ np.array(rotate(one.quaternion[0], np.eye(3)))
    sun = view @ pole_and_sun("GCRF").along(timeline.tai)[1][:, 0]
    ax.computed_zorder = False
    _draw_earth(ax)
    faces = faces_of(
        timeline.origin.mission, float(timeline.configuration.tilt_or_zero[0]), sun @ body
    )
    _draw_faces(ax, [(corners @ body.T, material) for corners, material in faces])

    def arrow(
        direction: Any, start: float, stop: float, text: str, colour: str, **style: Any
    ) -> None:
        unit = _unit(direction)
        depth = 4 if unit @ _EYE > 0.0 else 2  # before the spacecraft, or behind it
        shaft = {"color": colour, "arrow_length_ratio": 0.12 / (stop - start), "zorder": depth}
        ax.quiver(*start * unit, *(stop - start) * unit, **shaft, **style)
        ax.text(*(stop + 0.2) * unit, text, color=colour, ha="center", va="center", zorder=6)

    for axis, name, colour, stop in zip(body.T, "xyz", _XYZ, (1.45, 1.3, 0.95), strict=True):
        arrow(axis, 0.45, stop, f"+{name}", colour, linewidth=1.2)
    arrow(view @ velocity, 1.85, 2.35, "", "0.15", linewidth=2.5)
    ax.text(2.15, 0.0, -0.3, "velocity", color="0.15", ha="center", zorder=6)
    in_shadow = sun[2] < -np.sqrt(max(1.0 - (earth.RADIUS / np.linalg.norm(position)) ** 2, 0.0))
    ax.plot(*np.outer(sun, [0.5, 1.6]), ":", color=_ORANGE, zorder=2)
    disc = {"markersize": 17, "color": _ORANGE, "fillstyle": "none" if in_shadow else "full"}
    ax.plot(*1.6 * sun[:, None], "o", zorder=5 if sun @ _EYE > 0.0 else 2, **disc)
    ax.text(*1.6 * sun + [0.0, 0.0, 0.22], "Sun", color="#9a6a00", ha="center", zorder=6)

    state = [str(one.direction[0]), f"beta {np.degrees(one.beta[0]):+.1f} deg"]
    if one.array_angles is not None:
        state.append(f"arrays {np.degrees(one.array_angles[0, 1]):g} deg")
    state += ["in eclipse"] if in_shadow else []
    ax.set_title(
        f"{_plain(one.mission)}, {label(timeline.tai[0])}\n{', '.join(state)}", fontsize="medium"
    )
    ax.set(xlim=(-1.4, 1.8), ylim=(-1.6, 1.6), zlim=(-1.8, 1.4))
    ax.set_proj_type("ortho")
    ax.set_box_aspect((1, 1, 1), zoom=1.22)
    ax.view_init(elev=_ELEVATION, azim=_AZIMUTH)
    ax.set_axis_off()
    return ax


def animate(series: AttitudeSeries, *, frames: int = 48, fps: float = 6.0) -> FuncAnimation:
    """Play the pictures of `geometry` through a series, inline in a notebook.

    It needs no ffmpeg.

    Parameters
    ----------
    series : AttitudeSeries
        The attitude, as `sample` gives it.
    frames : int
        At most so many epochs are shown, evenly spread.
    fps : float
        The number of frames in a second.

    Returns
    -------
    Matplotlib FuncAnimation
        It plays as the last line of a cell; `save("a.gif", writer="pillow")` makes a file.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> from orekit_attitudes import plots
    >>> plots.animate(series, frames=3).save("swot.gif", writer="pillow")
    """
    if not (len(series) and frames >= 1 and fps > 0.0):
        raise ValueError("an animation needs an epoch, a frame, and a positive fps")
    figure = Figure(figsize=_SCENE, dpi=72)  # not pyplot's, which a notebook would also show still
    FigureCanvasAgg(figure)
    ax = figure.add_axes((0.0, 0.0, 1.0, 0.9), projection="3d")

    def draw(index: int) -> list[Any]:
        ax.clear()
        return [geometry(series, index, ax)]

    rows = np.linspace(0, len(series) - 1, min(frames, len(series))).round().astype(int).tolist()
    return _Inline(figure, draw, rows, interval=round(1e3 / fps))


class _Inline(FuncAnimation):
    def __repr__(self) -> str:
        return "<Animation of the attitude; it plays in a notebook>"

    def _repr_html_(self) -> str:
        return self.to_jshtml()


def _draw_earth(ax: Any) -> None:
    """A cap of it, far smaller than it would be."""
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    def place(radius: float, turn: float) -> list[float]:
        return [radius * np.cos(turn), radius * np.sin(turn), -1.3 - 0.09 * radius**2]

    rings, turns = pairwise(np.linspace(0.0, 1.9, 5)), list(pairwise(np.linspace(0, 2 * np.pi, 37)))
    tiles = [
        [place(r, a), place(s, a), place(s, b), place(r, b)]
        for (r, s), (a, b) in product(rings, turns)
    ]
    ax.add_collection3d(Poly3DCollection(tiles, fc="#d5e9f5", ec="#c3dded", lw=0.4, zorder=0))
    ax.plot([0, 0], [0, 0], [-0.5, -1.3], ":", color="0.5", linewidth=0.8, zorder=1)
    ax.text(*place(1.45, np.radians(_AZIMUTH)), "Earth", color=_BLUE, ha="center", zorder=1)


def _draw_faces(ax: Any, faces: list[Face]) -> None:
    """Those that face the viewer, shaded by their slope."""
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    shown, colours = [], []
    for corners, material in faces:
        normal = _unit(np.cross(corners[1] - corners[0], corners[2] - corners[1]))
        if normal @ _EYE > 0.0:
            shown.append(corners)
            colours.append(np.multiply(to_rgb(_MATERIALS[material]), 0.8 + 0.2 * normal[2]))
    ax.add_collection3d(Poly3DCollection(shown, fc=colours, ec="0.25", lw=0.3, zorder=3))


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


def _legend_above(ax: Any, columns: int) -> None:
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, frameon=False, borderaxespad=0
    )


def _plain(name: str) -> str:
    """Matplotlib would read what stands between two dollar signs as a formula."""
    return name.replace("$", r"\$")
