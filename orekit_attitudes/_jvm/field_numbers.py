"""Python operators on Hipparchus Field elements, so that the law's formulas run on them."""

from typing import Any

from .._core.algebra import Quaternion, Vector
from . import java


class Element:
    """Wraps a `CalculusFieldElement`. The other operand is an `Element` or a float."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __add__(self, other: Any) -> "Element":
        return Element(self.value.add(other.value if type(other) is Element else other))

    def __sub__(self, other: Any) -> "Element":
        return Element(self.value.subtract(other.value if type(other) is Element else other))

    def __mul__(self, other: Any) -> "Element":
        return Element(self.value.multiply(other.value if type(other) is Element else other))

    def __truediv__(self, other: Any) -> "Element":
        return Element(self.value.divide(other.value if type(other) is Element else other))

    def __neg__(self) -> "Element":
        return Element(self.value.negate())

    def __rsub__(self, other: float) -> "Element":
        return -self + other

    def __rtruediv__(self, other: float) -> "Element":
        return Element(self.value.reciprocal()) * other

    __radd__ = __add__
    __rmul__ = __mul__


class _FieldMaths:
    def sqrt(self, x: Element) -> Element:
        return Element(x.value.sqrt())

    def sin(self, x: Element) -> Element:
        return Element(x.value.sin())

    def cos(self, x: Element) -> Element:
        return Element(x.value.cos())

    def asin(self, x: Element) -> Element:
        return Element(x.value.asin())


field_math = _FieldMaths()


def elements(vector: Any) -> Vector:
    return Element(vector.getX()), Element(vector.getY()), Element(vector.getZ())


def field_vector(vector: Vector) -> Any:
    return java.FieldVector3D(*(component.value for component in vector))


def field_rotation(quaternion: Quaternion, normalise: bool = False) -> Any:
    return java.FieldRotation(*(component.value for component in quaternion), normalise)
