"""An attitude followed by a turn in its own body axes."""

from typing import Any

import numpy as np

from .._core.algebra import conjugate, product, rotate
from .._core.aliases import AnyAttitude
from .._jvm.frames import attitude_of
from .model import Values


def turned(attitude: AnyAttitude, turn: Any) -> AnyAttitude:
    """`turn` is Orekit's `AngularCoordinates`, or their Field form for a Field attitude."""
    orientation = turn.addOffset(attitude.getOrientation())
    return attitude_of(attitude.getDate(), attitude.getReferenceFrame(), orientation)


def turned_values(values: Values, turn: Values) -> Values:
    spin = turn.spin + rotate(conjugate(turn.quaternion), values.spin)
    return Values(np.array(product(values.quaternion, turn.quaternion)), spin)
