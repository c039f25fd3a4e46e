"""Letting a script end. At exit JPype destroys the JVM, which first waits for all Java threads."""

import atexit
import threading
import time
from typing import Any

from ..bridge import jpype


def release_this_thread() -> None:
    """The thread that starts the JVM counts as one to wait for, even after it has ended."""
    if threading.current_thread() is not threading.main_thread():
        jpype.java.lang.Thread.detach()
        jpype.java.lang.Thread.attachAsDaemon()


# At import: it then runs after the user's handlers, which may need callbacks, and before JPype's.
@atexit.register
def _leave_idle_threads() -> None:
    """After an error, the pool of a `PropagatorsParallelizer` waits for work for ever.

    The JVM is then left running. Any thread of it that enters Python during Python's shutdown
    aborts the process, so those at work finish first, and JPype's own is stopped.
    """
    if not jpype.isJVMStarted():
        return
    try:
        while any(map(_is_at_work, _awaited_threads())):
            time.sleep(0.01)
    finally:  # also after Ctrl-C
        if _awaited_threads():
            jpype.config.destroy_jvm = False
            # It calls Python after each garbage collection, until the JVM is destroyed.
            jpype.JClass("org.jpype.ref.JPypeReferenceQueue").getInstance().stop()


def _awaited_threads() -> list[Any]:
    thread = jpype.java.lang.Thread
    others = set(thread.getAllStackTraces().keySet()) - {thread.currentThread()}
    return [each for each in others if not each.isDaemon()]


def _is_at_work(thread: Any) -> bool:
    """Not one that waits without a time limit, nor a Python thread that is outside Java."""
    idle = thread.getState() == jpype.java.lang.Thread.State.WAITING
    return not idle and len(thread.getStackTrace()) > 0
