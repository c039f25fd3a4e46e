"""Who in Orekit is calling. Its interfaces do not say, and no one answer suits all callers.

Each question is asked when a propagation starts or restarts, never at each step. `StackWalker` is
used, not an exception's trace, which the JVM can be told to leave empty.
"""

import threading
from collections.abc import Iterator
from typing import Literal

from . import java

_FORWARDERS = ("org.orekit.attitudes.", "org.orekit.forces.")


def _callers() -> Iterator[tuple[str, str]]:
    """Class and method of Orekit's and Hipparchus's frames on this thread, the nearest first."""
    for frame in java.StackWalker.getInstance().walk(lambda frames: frames.toArray()):
        if (name := str(frame.getClassName())).startswith(("org.orekit.", "org.hipparchus.")):
            yield name, str(frame.getMethodName())


def who_wants_detectors() -> Literal["analytical", "DSST", "other"]:
    """The propagator that is collecting them; not, say, one that runs a user's step handler."""
    name, method = next((c for c in _callers() if not c[0].startswith(_FORWARDERS)), ("", ""))
    if name.endswith("AbstractAnalyticalPropagator") and method == "propagate":
        return "analytical"
    return "DSST" if ".semianalytical.dsst." in name else "other"


def integrator_found_the_event() -> bool:
    """Integrators keep their events in Hipparchus's classes, analytical theories in Orekit's."""
    keeper = next((name for name, _ in _callers() if name.endswith("EventState")), "")
    return keeper.startswith("org.hipparchus.ode.")


def integrator_is_sizing_its_first_step() -> bool:
    """For that it looks up to its largest step ahead, however near the target is."""
    return any(method == "initializeStep" for _, method in _callers())


def for_this_thread(error: Exception) -> Exception:
    """What to raise. From its threads, as of `PropagatorsParallelizer`, Orekit passes on only its
    own exceptions whole; of a Python one, the message would be lost."""
    if not threading.current_thread().name.startswith("Dummy"):  # Python's name for a Java one
        return error
    message = f"{type(error).__name__}: {error}"
    return java.OrekitException(java.LocalizedCoreFormats.SIMPLE_MESSAGE, message)
