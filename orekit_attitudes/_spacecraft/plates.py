"""A flat plate of a macromodel."""

import math
from dataclasses import dataclass

from .._core.algebra import checked_vector

Triple = tuple[float, float, float]

_SUM_TOLERANCE = 0.015  # published coefficients are rounded; one of SWOT's sums is 0.99


@dataclass(frozen=True)
class Plate:
    """A flat, one-sided plate of a spacecraft's surface model.

    Parameters
    ----------
    area : float
        The area, in square metres.
    normal : array_like, shape (3,)
        The outward normal in body axes, which need not have unit length. For a plate on a solar
        array, it is the normal at an array angle of zero.
    visible, infrared : three floats
        The specular, diffuse and absorbed fractions, which add up to 1. Forces take as diffuse all
        that is neither specular nor absorbed.
    on_array : bool
        Whether it turns with the solar arrays.
    source : str
        Where the figures come from.
    partial_optics : bool
        Whether the fractions may add up to less than 1, as some published ones do.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.Plate(2.0, (0, 0, 1), (0.3, 0.6, 0.1)).normal
    (0.0, 0.0, 1.0)
    """

    area: float
    normal: Triple
    visible: Triple
    infrared: Triple | None = None
    on_array: bool = False
    source: str = "user"
    partial_optics: bool = False

    def __post_init__(self) -> None:
        if not (math.isfinite(self.area) and self.area > 0.0):
            raise ValueError(f"a plate's area must be positive, not {self.area!r}")
        for name in ("normal", "visible", "infrared")[: 2 if self.infrared is None else 3]:
            values = checked_vector(getattr(self, name), name)
            if name == "normal" and not values.any():
                raise ValueError("a plate's normal must not be zero")
            excess = (
                max(values.sum() - 1.0, 0.0) if self.partial_optics else abs(values.sum() - 1.0)
            )
            if name != "normal" and (values.min() < 0.0 or excess > _SUM_TOLERANCE):
                raise ValueError(
                    f"{name} must be specular, diffuse and absorbed fractions that add up to 1, "
                    f"not {getattr(self, name)!r}"
                )
            object.__setattr__(self, name, tuple(values.tolist()))
