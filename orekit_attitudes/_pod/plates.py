"""A flat plate of a macromodel."""

import math
from dataclasses import dataclass

from .._core.algebra import checked_vector

Triple = tuple[float, float, float]

_SUM_TOLERANCE = 0.015  # published coefficients are rounded; one of SWOT's sums is 0.99


@dataclass(frozen=True)
class Plate:
    """A one-sided plate. `visible` and `infrared` are (specular, diffuse, absorbed) fractions.

    `normal` points outward in body axes and is normalised on use. A plate `on_array` turns with
    the solar arrays, and its normal is that at array angle zero. The fractions must add up to 1;
    `partial_optics` lets published ones fall short. Either way, forces take as diffuse all that is
    neither specular nor absorbed.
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
