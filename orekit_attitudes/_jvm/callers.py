"""Who in Orekit is calling. Its interfaces do not say, and no one answer suits all callers.

`StackWalker` is used, not an exception's trace, which the JVM can be told to leave empty.
"""

from collections.abc import Iterator
from itertools import takewhile

from . import java

_FORWARDERS = ("org.orekit.attitudes.", "org.orekit.propagation.events.EventDetectorsProvider")


def _callers() -> Iterator[tuple[str, str]]:
    """Class and method of Orekit's and Hipparchus's frames on this thread, the nearest first."""
    for frame in java.StackWalker.getInstance().walk(lambda frames: frames.toArray()):
        if (name := str(frame.getClassName())).startswith(("org.orekit.", "org.hipparchus.")):
            yield name, str(frame.getMethodName())


def _asker() -> tuple[str, str]:
    """The nearest caller that is not one attitude provider passing a question to another."""
    return next((each for each in _callers() if not each[0].startswith(_FORWARDERS)), ("", ""))


def analytical_propagator_asks() -> bool:
    """Whether one is collecting its event detectors; not, say, running a user's step handler."""
    name, method = _asker()
    return name.endswith("AbstractAnalyticalPropagator") and method == "propagate"


def detectors_are_wanted() -> bool:
    """Whether the attitude provider that is calling was itself asked for its event detectors."""
    providers = takewhile(lambda caller: caller[0].startswith(_FORWARDERS), _callers())
    return any(method.endswith("EventDetectors") for _, method in providers)


def integrator_found_the_event() -> bool:
    """Integrators keep their events in Hipparchus's classes, analytical theories in Orekit's."""
    keeper = next((name for name, _ in _callers() if name.endswith("EventState")), "")
    return keeper.startswith("org.hipparchus.ode.")


def dsst_asks() -> bool:
    return ".semianalytical.dsst." in _asker()[0]


def dsst_refusal(what: str) -> ValueError:
    return ValueError(
        f"{what} goes by date, but DSST averages round the orbit with the date held fixed, so "
        "its surface forces would be wrong; give DSST the law itself, such as SwotAttitude()"
    )
