"""Running a user's propagator and giving it back as it was.

Orekit has no copy of a propagator, `resetInitialState` refits some theories, and no method sets
ephemeris generators or matrices aside. So the fields are saved and put back by reflection. That is
only done to the classes listed in `orekit_sources.py`, whose fields are known to be all that a run
changes.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._jvm import java


class Snapshot:
    """The fields of a propagator at one moment, with the contents of its lists and maps."""

    def __init__(self, propagator: Any) -> None:
        self._propagator = propagator
        fields = [(field, field.get(propagator)) for field in _fields(propagator)]
        self._values = [(f, v) for f, v in fields if not java.Modifier.isFinal(f.getModifiers())]
        self._lists = [(v, java.ArrayList(v)) for _, v in fields if type(v) is java.ArrayList]
        self._maps = [(v, java.HashMap(v)) for _, v in fields if type(v) is java.HashMap]
        # Where an analytical theory keeps the states that events have reset.
        self._histories = [(f, v) for f, v in self._values if isinstance(v, java.TimeSpanMap)]

    @property
    def has_history(self) -> bool:
        return any(history.getSpansNumber() > 1 for _, history in self._histories)

    def restore(self) -> None:
        for field, value in self._values:
            field.set(self._propagator, value)
        for own, kept in self._lists:
            own.clear()
            own.addAll(kept)
        for own, kept in self._maps:
            own.clear()
            own.putAll(kept)

    def forget_history(self, epoch: Any) -> None:
        """Give the propagator new histories of what holds at `epoch`."""
        for field, history in self._histories:
            field.set(self._propagator, java.TimeSpanMap(history.get(epoch)))


@contextmanager
def restored_afterwards(propagator: Any) -> Iterator[Snapshot]:
    """Within the block, the user's step handlers, ephemeris generators and matrices see nothing."""
    before, handlers = Snapshot(propagator), list(propagator.getMultiplexer().getHandlers())
    try:
        propagator.getMultiplexer().clear()
        propagator.clearMatricesComputation()
        if isinstance(propagator, java.AbstractIntegratedPropagator):
            propagator.clearEphemerisGenerators()
        yield before
    finally:
        before.restore()
        for handler in handlers:
            propagator.getMultiplexer().add(handler)


def parent_of(view: Any) -> Any:
    """The analytical propagator whose generated ephemeris `view` is."""
    values = (field.get(view) for field in _fields(view))
    return next(value for value in values if isinstance(value, java.Propagator))


def _fields(propagator: Any) -> Iterator[Any]:
    owner = propagator.getClass()
    while owner is not None:
        for field in owner.getDeclaredFields():
            if not java.Modifier.isStatic(field.getModifiers()):
                field.setAccessible(True)
                yield field
        owner = owner.getSuperclass()
