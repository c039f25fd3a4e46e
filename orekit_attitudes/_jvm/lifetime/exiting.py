"""Letting a script end. At exit JPype destroys the JVM, which first waits for all Java threads."""

import atexit
import threading
import time

from ..bridge import jpype

_SETTLING = 0.3  # s


def release_this_thread() -> None:
    """The thread that starts the JVM counts as one to wait for, even after it has ended."""
    if threading.current_thread() is not threading.main_thread():
        jpype.java.lang.Thread.detach()
        jpype.java.lang.Thread.attachAsDaemon()


def never_wait_for_java() -> None:
    atexit.register(_leave_waiting_threads)  # which runs before JPype's own


def _leave_waiting_threads() -> None:
    """After an error, the pool of a `PropagatorsParallelizer` waits for work for ever."""
    if not jpype.isJVMStarted():
        return
    thread = jpype.java.lang.Thread
    others = set(thread.getAllStackTraces().keySet()) - {thread.currentThread()}
    if any(not each.isDaemon() for each in others):
        jpype.config.destroy_jvm = False
        # Java then runs on, and aborts the process if it frees a Python object while Python shuts
        # down. So it gets the time to do that now.
        jpype.java.lang.System.gc()
        time.sleep(_SETTLING)
