"""Shapes by which a spacecraft is recognised in a picture. Nothing here is to scale."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import Floats, rotate
from .._core.beta import tilted
from .._core.mission import Mission, mission_of_law
from .._core.pointing import PointingLaw, mount

Face = tuple[Floats, str]  # corners (k, 3) in body axes, and what it is made of
X, Y, Z = np.eye(3)


def faces_of(mission: Mission | None, tilt: float, sun: Floats) -> Iterator[Face]:
    """`sun` is in body axes."""
    mission = mission or mission_of_law(PointingLaw(0.0, 0.0, 0.0))  # a plain box
    down = np.array(mount(mission.axes, True).nadir)
    half = np.array([0.22, 0.22, 0.36] if mission.arrays else [0.42, 0.22, 0.2])
    yield from _box(np.zeros(3), half, "bus")
    if mission.satellites or mission.arrays:
        yield from _dish(abs(down) @ half * down, down)
    if mission.arrays:
        normal = np.array(tilted(-Z, tilt))
        for side in (1, -1):
            yield from _wing(side * X, normal, half[0] * side * X - 0.22 * Z)
    if mission.name == "swot":  # the interferometer's boom, and its two antennas
        yield from _box(0.25 * Z, [0.025, 1.0, 0.025], "boom")
        for side in (1, -1):
            yield from _box(0.25 * Z + side * Y, [0.45, 0.05, 0.025], "antenna")
    if mission.name == "sentinel-6":  # the cells are a fixed roof
        for side in (1, -1):
            slope = side * 0.788 * Y + 0.616 * Z
            eaves = np.array([-0.5 * X, 0.5 * X, 0.5 * X + 0.55 * slope, 0.55 * slope - 0.5 * X])
            yield _facing(eaves - 0.42 * Z, -Z), "cells"
            yield _facing(eaves - 0.42 * Z, Z), "back"
    if tracking := mission.tracking:
        turn = [float(each[0]) for each in tracking.array_to_body(sun[:, None])]
        normal = np.array(rotate(turn, tracking.canted(tracking.cells)))
        outward = np.array(rotate(turn, tracking.canted(tracking.axis)))
        for side in (1,) if tracking.cant else (1, -1):
            axis = side * np.array(tracking.axis)
            yield from _wing(side * outward, normal, abs(axis) @ half * axis)


def _wing(outward: Floats, normal: Floats, root: Floats) -> Iterator[Face]:
    across = np.cross(normal, outward)
    yield from _sheet(root, 0.02 * across, 0.16 * outward, normal, "boom")
    yield from _sheet(root + 0.16 * outward, 0.24 * across, 0.85 * outward, normal)


def _sheet(
    start: Floats, across: Floats, along: Floats, normal: Floats, front: str = "cells"
) -> Iterator[Face]:
    """From `start` along `along`, and as far as `across` to either side; with two faces."""
    for (a, b), side in product(pairwise(np.linspace(0.0, 1.0, 4)), (1, -1)):
        corners = start + np.array(
            [a * along, b * along, b * along + side * across, a * along + side * across]
        )
        yield _facing(corners, normal), front
        yield _facing(corners, -normal), "back" if front == "cells" else front


def _box(centre: Floats, half: ArrayLike, material: str) -> Iterator[Face]:
    """A long one comes in parts, so that each is drawn at its own depth."""
    half, square = np.asarray(half), np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
    longest = np.eye(3)[half.argmax()] * half.max()
    count = 8 if half.max() > 5 * np.median(half) else 1
    for shift, axis, side in product(np.arange(1 - count, count, 2) / count, range(3), (-1, 1)):
        corners = np.insert(square, axis, side, axis=1) * (half - longest * (1 - 1 / count))
        yield _facing(centre + shift * longest + corners, side * np.eye(3)[axis]), material


def _dish(foot: Floats, down: Floats) -> Iterator[Face]:
    first = np.roll(down, 1)
    turns = np.linspace(0.0, 2.0 * np.pi, 13)
    rim = 0.19 * (np.outer(np.cos(turns), first) + np.outer(np.sin(turns), np.cross(down, first)))
    for a, b in pairwise(rim):
        corners = foot + np.array([0.3 * a, 0.3 * b, b + 0.14 * down, a + 0.14 * down])
        yield corners, "antenna"
        yield corners[::-1], "antenna"


def _facing(corners: Floats, normal: Floats) -> Floats:
    """The corners in the order that is counter-clockwise seen from `normal`."""
    own = np.cross(corners[1] - corners[0], corners[2] - corners[1])
    return corners if own @ normal > 0.0 else corners[::-1]
