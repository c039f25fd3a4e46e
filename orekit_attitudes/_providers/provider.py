"""What all our providers share: Orekit's interface, start-up and pickling."""

import inspect
from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

from .._attitudes.model import AttitudeModel
from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.lifetime.startup import init
from .._jvm.threads import for_this_thread
from .._jvm.timescales import instant, to_absolute_date
from .detectors import Detectors
from .resolving import HasModel

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
else:

    class AttitudeProvider:
        """JPype adds the interface itself, once the JVM runs."""


@implements("org.orekit.attitudes.AttitudeProvider")
class _Proxy(HasModel, AttitudeProvider):
    """Orekit's side of a provider: overloads and detectors."""

    def _set_up(self, model: AttitudeModel) -> None:
        self._model, self._detectors = model, Detectors(model)
        self._attitude, self._rotation = model.attitude, model.rotation

    @override
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        """The attitude against `frame`, with spin and spin rate."""
        if type(date) is datetime:  # orekit-jpype converts it for Java's providers too
            date = to_absolute_date(instant(date))
        try:
            return self._attitude(source, date, frame)
        except (ValueError, Warning) as error:
            raise for_this_thread(error) from None

    @override
    def getAttitudeRotation(self, source: Any, date: Any, frame: Any = None) -> Any:
        """The rotation from `frame` to the body, without rates."""
        if frame is None:  # called as (state, parameters)
            date, frame = source.getDate(), source.getFrame()
            source = source.getOrbit() if source.isOrbitDefined() else source.getAbsPVA()
        elif type(date) is datetime:
            date = to_absolute_date(instant(date))
        try:
            return self._rotation(source, date, frame)
        except (ValueError, Warning) as error:
            raise for_this_thread(error) from None

    @override
    def getEventDetectors(self, drivers: Any = None) -> Any:
        """A stream of detectors for every jump of the attitude and of the solar arrays."""
        return self._detectors.stream()

    @override
    def getFieldEventDetectors(self, field: Any, drivers: Any = None) -> Any:
        """`getEventDetectors` for a Field."""
        return self._detectors.stream(field)

    @override
    def getParametersDrivers(self) -> Any:
        """An empty list: the law has nothing to estimate."""
        return java.ArrayList()


class Provider(_Proxy):
    """Python's side of a provider: start-up, pickling and display."""

    def __init_subclass__(cls) -> None:
        # JPype's base has a `__wrapped__`, which `inspect` and IPython would follow to nothing.
        _, *parameters = inspect.signature(cls.__init__).parameters.values()
        cls.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        init()
        return super().__new__(cls)

    def __reduce__(self) -> tuple[Any, ...]:
        ours = "_model", "_detectors", "_attitude", "_rotation"
        of_subclass = {name: value for name, value in vars(self).items() if name not in ours}
        return _unpickled, (self._model, type(self)), of_subclass or None

    def __repr__(self) -> str:
        parts = self._model.name, *self._model.options()
        return f"<{type(self).__name__}: {', '.join(parts)}>"


def _unpickled(model: AttitudeModel, kind: type[Provider]) -> Provider:
    provider = kind.__new__(kind)
    provider._set_up(model)  # noqa: SLF001
    return provider
