"""Draws the manual's pictures: python docs/figures.py"""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Arc, Circle

import orekit_attitudes as oa
from orekit_attitudes import plots, pod

IMAGES = Path(__file__).parent / "images"
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"


def overview() -> None:
    orbit = oa.nominal_orbit("swot")
    figure = plt.figure(figsize=(11, 3.8), layout="constrained")
    left, right = figure.subfigures(1, 2, width_ratios=(2, 3))
    plots.angles(
        oa.sample("swot", orbit, stop="2024-01-01T01:43", step=20), left.subplots(3, sharex=True)
    )
    ax = plots.beta(oa.sample("swot", orbit, stop="2025-01-01", step=7200), right.subplots())
    ax.set_title("swot, nominal orbit", loc="left", pad=20)
    figure.savefig(IMAGES / "overview.png", dpi=90)


def simulation() -> None:
    """The fit of how-to/simulate.md."""
    model, guess = pod.Model("s6a"), oa.nominal_orbit("s6a")
    truth = model.propagate(guess, stop="2024-01-01T02:00")
    tracking = pod.simulate(model, truth, "doris_2ghz", stations=50, range_sigma=None, seed=1)
    ax = plots.difference(pod.difference(pod.fit(model, tracking, guess).trajectory, truth))
    ax.figure.savefig(IMAGES / "simulation.png", dpi=90)


def arrow(ax: Any, start: Any, vector: Any, text: str, colour: str = "k") -> None:
    tip = np.add(start, vector)
    ax.annotate("", tip, start, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 1.6})
    ax.text(*(tip + 0.14 * np.divide(vector, np.hypot(*vector))), text, ha="center", va="center")


def orbital_frame(ax: Any) -> None:
    theta = np.radians(50)
    radial = np.array([np.cos(theta), np.sin(theta)])
    ax.add_patch(Circle((0, 0), 0.35, color="0.85"))
    ax.add_patch(Circle((0, 0), 1.0, fill=False, color="0.5"))
    ax.add_patch(Arc((0, 0), 1.1, 1.1, theta2=50))
    ax.plot([1.25, 0, radial[0]], [0, 0, radial[1]], "--", color="0.4", linewidth=1)
    ax.text(0.62, 0.25, r"$\theta$", fontsize=13)
    ax.text(1.03, -0.06, "ascending\nnode", va="top")
    ax.plot(*radial, "ko")
    arrow(ax, radial, 0.55 * radial, "R")
    arrow(ax, radial, 0.55 * np.array([-radial[1], radial[0]]), "T")
    ax.set(xlim=(-1.1, 1.6), ylim=(-1.15, 1.5), title="Orbital frame, with N toward you")


def from_above(ax: Any, series: oa.AttitudeSeries) -> None:
    """Drawn from the package's own quaternion, so the picture cannot disagree with it."""
    normal = np.cross(series.position[0], series.velocity[0])
    view = np.array([np.cross(normal, series.position[0]), normal])
    view /= np.linalg.norm(view, axis=1, keepdims=True)
    arrow(ax, (0, 0), (1.15, 0), "T", "0.4")
    arrow(ax, (0, 0), (0, 1.0), "N", "0.4")
    for axis, name, colour in (((1, 0, 0), "+x", VERMILION), ((0, 1, 0), "+y", GREEN)):
        arrow(ax, (0, 0), 0.62 * view @ series.rotation[0].apply(axis), "", colour)
        ax.text(*(view @ series.rotation[0].apply(axis) * 0.62 + 0.16), name, ha="center")
    ax.plot(0, 0, "o", color="w", markersize=13, markeredgecolor=BLUE, zorder=5)
    ax.plot(0, 0, "x", color=BLUE, markersize=8, zorder=6)
    ax.text(-0.13, -0.2, "+z", ha="right")
    side = np.sign(series.beta[0])
    ax.plot(-0.75, 0.95 * side, "o", color=ORANGE, markersize=20)
    ax.text(-0.75, 0.68 * side, "Sun", ha="center", va="center")
    relation = r"\geq" if side > 0 else "<"
    title = f"{series.direction[0].capitalize()} (SWOT: $\\beta {relation} 0$)"
    ax.text(0.2, -1.25, "from the zenith, at the ascending node", ha="center", color="0.3")
    ax.set(xlim=(-1.1, 1.6), ylim=(-1.3, 1.35), title=title)


def frames() -> None:
    figure, axes = plt.subplots(1, 3, figsize=(11, 4.1), layout="constrained")
    orbital_frame(axes[0])
    for ax, day in zip(axes[1:], ("2024-01-10", "2024-02-22"), strict=True):
        series = oa.sample("swot", oa.nominal_orbit("swot"), start=day)
        from_above(ax, series[np.abs(series.theta).argmin()])
    for ax in axes:
        ax.set_aspect("equal")
        ax.set_axis_off()
    figure.savefig(IMAGES / "frames.png", dpi=90)


if __name__ == "__main__":
    overview()
    frames()
    simulation()
