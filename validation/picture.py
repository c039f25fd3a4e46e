"""The pictures of the flight evidence on the validation page."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "0.55"
AXES = {"about x": VERMILION, "about y": GREEN, "about z": BLUE}


def draw_quaternions(path: Path, comparisons: dict[str, Any]) -> None:
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    axes = figure.subplots(1, len(comparisons))
    axes[1].sharey(axes[0])
    for ax, (model, found) in zip(axes, comparisons.items(), strict=True):
        minutes = (found.utc - found.utc[0]) / np.timedelta64(1, "m")
        for values, (name, colour) in zip(np.degrees(found.residual).T, AXES.items(), strict=True):
            ax.plot(minutes, values, color=colour, linewidth=1, label=name)
        ax.set(title=model.strip("`"), xlabel="time (min)")
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("measured minus model (deg)")
    axes[-1].legend()
    figure.savefig(path, dpi=90)


def draw(
    path: Path, days: dict[str, Any], swot: Any, codes: dict[str, Any], fits: dict[str, float]
) -> None:
    figure = Figure(figsize=(11, 7.6), layout="constrained")
    top, bottom = figure.subfigures(2, height_ratios=(3, 4))
    axes = top.subplots(1, 3, sharey=True, width_ratios=(3, 2, 2))
    for ax, (day, (minutes, degrees)) in zip(axes, days.items(), strict=False):
        for values, (name, colour) in zip(degrees.T, AXES.items(), strict=True):
            ax.plot(minutes, values, color=colour, linewidth=1, label=name)
        ax.set(title=f"Sentinel-6A, {day}", xlabel="time (min)")
    for values, (name, colour) in zip(swot[1::3].T, AXES.items(), strict=True):
        axes[2].plot(range(1, 6), values, "o", color=colour, label=name)
    axes[2].legend(loc="lower left")
    axes[2].set(title="SWOT, spring 2023", xlabel="point", xticks=range(1, 6))
    axes[0].set_ylabel("measured minus law (deg)")
    axes[0].legend(loc="lower left", ncols=3)
    for ax in axes:
        ax.grid(alpha=0.3)

    left, right = bottom.subplots(1, 2)
    for (name, residuals), colour in zip(codes.items(), (BLUE, GREY, VERMILION), strict=True):
        text = f"{name}: {np.sqrt(np.mean(residuals**2)):.2f} m"
        left.hist(
            residuals,
            np.linspace(-3, 3, 41),
            histtype="step",
            color=colour,
            label=text,
            linewidth=1.5,
        )
    left.set(title="Sentinel-6A's pseudoranges", xlabel="residual (m)", ylabel="count")
    left.margins(y=0.35)
    left.legend(title="RMS", fontsize="small", loc="upper left")
    colours = [BLUE if re.search(": (the rule|the law|canted)", name) else GREY for name in fits]
    right.bar_label(
        right.barh(list(fits), list(fits.values()), color=colours), fmt="%.1f", padding=2
    )
    for name, colour in zip(right.get_yticklabels(), colours, strict=True):
        name.set_color(BLUE if colour == BLUE else "k")
    right.invert_yaxis()
    right.margins(x=0.2)
    right.axvline(0, color="k", linewidth=0.8)
    right.set(
        title="What the plates leave; ours in blue",
        xlabel="constant cross-track acceleration (nm/s²)",
    )
    figure.savefig(path, dpi=90)
