"""Running a user's propagator and giving it back as it was.

Orekit has no copy of a propagator, and `resetInitialState` refits some theories. So its fields are
saved and put back by reflection.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._jvm import java


class Snapshot:
    """The fields of a propagator at one moment."""

    def __init__(self, propagator: Any) -> None:
        self._propagator = propagator
        self._values = [
            (field, field.get(propagator))
            for field in _fields(propagator)
            if not java.Modifier.isFinal(field.getModifiers())
        ]
        # Where an analytical theory keeps the states that events have reset.
        self._histories = [(f, v) for f, v in self._values if isinstance(v, java.TimeSpanMap)]

    @property
    def has_history(self) -> bool:
        return any(history.getSpansNumber() > 1 for _, history in self._histories)

    def restore(self) -> None:
        for field, value in self._values:
            field.set(self._propagator, value)

    def forget_history(self, epoch: Any) -> bool:
        """Give the propagator new histories of what holds at `epoch`; False if it has none."""
        for field, history in self._histories:
            field.set(self._propagator, java.TimeSpanMap(history.get(epoch)))
        return bool(self._histories)


@contextmanager
def borrowed(propagator: Any) -> Iterator[Snapshot]:
    """Within the block, the user's step handlers and ephemeris generators see nothing."""
    before, handlers = Snapshot(propagator), list(propagator.getMultiplexer().getHandlers())
    lists = [f.get(propagator) for f in _fields(propagator) if f.getName() == "ephemerisGenerators"]
    generators = list(map(java.ArrayList, lists))
    try:
        propagator.getMultiplexer().clear()
        for each in lists:
            each.clear()
        yield before
    finally:
        before.restore()
        for handler in handlers:
            propagator.getMultiplexer().add(handler)
        for each, kept in zip(lists, generators, strict=True):
            each.clear()
            each.addAll(kept)


def _fields(propagator: Any) -> Iterator[Any]:
    owner = propagator.getClass()
    while owner is not None:
        for field in owner.getDeclaredFields():
            if not java.Modifier.isStatic(field.getModifiers()):
                field.setAccessible(True)
                yield field
        owner = owner.getSuperclass()
