"""Errors of a callback that runs on one of Java's own threads."""

import threading

from . import java


def for_this_thread(error: Exception) -> Exception:
    """What to raise. From its threads, as of `PropagatorsParallelizer`, Orekit passes on only its
    own exceptions whole; of a Python one, the message would be lost."""
    if not threading.current_thread().name.startswith("Dummy"):  # Python's name for a Java one
        return error
    message = f"{type(error).__name__}: {error}"
    return java.OrekitException(java.LocalizedCoreFormats.SIMPLE_MESSAGE, message)
