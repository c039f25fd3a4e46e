"""Vectors and Hamilton quaternions (scalar first) as tuples of components.

A component is a float, a NumPy array or a wrapped Field element, so one formula serves all three.
An array of shape (3, n) or (4, n) unpacks like such a tuple.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Scalar: TypeAlias = Any
Vector: TypeAlias = Any
Quaternion: TypeAlias = Any
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# Epochs worked on at a time: the temporaries then stay in the processor's cache.
CHUNK = 8192


def dot(a: Vector, b: Vector) -> Scalar:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def difference(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def cross(a: Vector, b: Vector) -> Vector:
    ax, ay, az = a
    bx, by, bz = b
    return ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx


def product(a: Quaternion, b: Quaternion) -> Quaternion:
    """The rotation that applies `b`, then `a`."""
    a0, a1, a2, a3 = a
    b0, b1, b2, b3 = b
    return (
        a0 * b0 - a1 * b1 - a2 * b2 - a3 * b3,
        a0 * b1 + a1 * b0 + a2 * b3 - a3 * b2,
        a0 * b2 - a1 * b3 + a2 * b0 + a3 * b1,
        a0 * b3 + a1 * b2 - a2 * b1 + a3 * b0,
    )


def conjugate(q: Quaternion) -> Quaternion:
    return q[0], -q[1], -q[2], -q[3]


def rotate(q: Quaternion, vector: Vector) -> Vector:
    """`q vector q*`, for a unit quaternion."""
    q0, *axis = q
    tx, ty, tz = cross(axis, vector)
    ux, uy, uz = cross(axis, (tx, ty, tz))
    x, y, z = vector
    return x + 2.0 * (q0 * tx + ux), y + 2.0 * (q0 * ty + uy), z + 2.0 * (q0 * tz + uz)


def quaternion_multiples(x: Vector, y: Vector, z: Vector) -> tuple[Quaternion, ...]:
    """4 q[i] q for i = 0..3, where q turns the unit axes into `x`, `y` and `z`.

    The row with the largest diagonal term is the well-conditioned one (Shepperd's method).
    """
    xx, xy, xz = x
    yx, yy, yz = y
    zx, zy, zz = z
    q01, q02, q03 = yz - zy, zx - xz, xy - yx
    q12, q13, q23 = xy + yx, zx + xz, yz + zy
    return (
        (1.0 + xx + yy + zz, q01, q02, q03),
        (q01, 1.0 + xx - yy - zz, q12, q13),
        (q02, q12, 1.0 - xx + yy - zz, q23),
        (q03, q13, q23, 1.0 - xx - yy + zz),
    )


def quaternion_of_axes(x: Vector, y: Vector, z: Vector) -> Quaternion:
    """The quaternion that turns the unit axes into `x`, `y` and `z`, for floats."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = x, y, z
    # The first row of `quaternion_multiples` whose diagonal term is at least 1; they sum to 4.
    if (size := 1.0 + xx + yy + zz) >= 1.0:
        q0, q1, q2, q3 = size, yz - zy, zx - xz, xy - yx
    elif (size := 1.0 + xx - yy - zz) >= 1.0:
        q0, q1, q2, q3 = yz - zy, size, xy + yx, zx + xz
    elif (size := 1.0 - xx + yy - zz) >= 1.0:
        q0, q1, q2, q3 = zx - xz, xy + yx, size, yz + zy
    else:
        size = 1.0 - xx - yy + zz
        q0, q1, q2, q3 = xy - yx, zx + xz, yz + zy, size
    scale = 0.5 * size**-0.5
    return scale * q0, scale * q1, scale * q2, scale * q3


def quaternions_of_axes(x: Vector, y: Vector, z: Vector) -> Floats:
    """`quaternion_of_axes` for arrays: (3, n) three times in, (4, n) out."""
    first, *rows = quaternion_multiples(x, y, z)
    q, poor = np.array(first), first[0] < 1.0
    for i, row in enumerate(rows, 1):
        for old, new in zip(q, row, strict=True):
            np.copyto(old, new, where=poor)
        poor &= row[i] < 1.0
    q *= 1.0 / np.sqrt(np.einsum("in,in->n", q, q))
    return q


def rotation_vector(q: Quaternion) -> Floats:
    """Axis times angle of the shorter turn, (3, n), of unit quaternions (4, n)."""
    q = np.where(q[0] < 0.0, -1.0, 1.0) * np.asarray(q)
    half_angle = np.arctan2(np.linalg.norm(q[1:], axis=0), q[0])
    return 2.0 * q[1:] / np.sinc(half_angle / np.pi)


def unexplained_turn(early: Floats, late: Floats, seconds: Floats | float) -> Floats:
    """The angle of a step that its mean spin leaves. Both ends are quaternion and spin, (7, n)."""
    half = 0.25 * seconds * (early[4:] + late[4:])
    size = np.linalg.norm(half, axis=0)
    expected = product(early[:4], (np.cos(size), *(half * np.sinc(size / np.pi))))
    return np.linalg.norm(rotation_vector(product(conjugate(expected), late[:4])), axis=0)


def continuous(quaternion: Floats, previous: Floats | None = None) -> Floats:
    """Quaternions (n, 4) with signs chosen so that each is on the side of the one before.

    The first follows `previous`, or else has a scalar part that is not negative.
    """
    alignment = np.empty(len(quaternion))
    alignment[:1] = quaternion[:1, 0] if previous is None else quaternion[:1] @ previous
    alignment[1:] = np.einsum("ni,ni->n", quaternion[1:], quaternion[:-1])
    return quaternion * (1.0 - 2.0 * np.logical_xor.accumulate(alignment < 0.0))[:, None]


def rates_of(q: Quaternion, q_dot: Quaternion, q_ddot: Quaternion) -> tuple[Vector, Vector]:
    """Spin and spin rate in body axes, from a quaternion of any length and its derivatives."""
    scale = 2.0 / (q[0] * q[0] + dot(q[1:], q[1:]))
    stretch, *spin = (scale * c for c in product(conjugate(q), q_dot))
    second = product(conjugate(q), q_ddot)[1:]
    return spin, [scale * c - stretch * w for c, w in zip(second, spin, strict=True)]


def checked_vector(value: ArrayLike, name: str) -> Floats:
    vector = np.array(value, dtype=float)
    if vector.shape != (3,) or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be three finite numbers, not {value!r}")
    return vector
