"""Letting a script end: at exit, and at a Ctrl-C while its main thread is busy in Java.

At exit JPype destroys the JVM, which first waits for all Java threads. Python raises
`KeyboardInterrupt` at its next line, which a propagation without any callback may not reach for
hours; Java cannot be made to throw, so a watcher then ends the process.
"""

import atexit
import contextlib
import os
import signal
import socket
import sys
import threading
import time
from types import FrameType
from typing import Any

from ..bridge import jpype

_GRACE = 3.0  # s
_raised = 0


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


def watch_for_interrupts() -> None:
    """Does nothing at a prompt, off the main thread, or if the program handles signals itself."""
    if (
        hasattr(sys, "ps1")
        or sys.flags.interactive
        or threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        return
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    if (earlier := signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)) != -1:
        signal.set_wakeup_fd(earlier)
        receiver.close()
        sender.close()
        return
    sender.detach()
    signal.signal(signal.SIGINT, _interrupt)
    main = jpype.java.lang.Thread.currentThread()
    threading.Thread(target=_watch, args=(receiver, main), daemon=True).start()


def _interrupt(number: int, frame: FrameType | None) -> None:
    global _raised
    _raised += 1
    raise KeyboardInterrupt


def _watch(receiver: socket.socket, main: Any) -> None:
    answered = 0
    while numbers := receiver.recv(64):
        if signal.SIGINT not in numbers:
            continue
        time.sleep(_GRACE)
        if _raised == answered and signal.getsignal(signal.SIGINT) is _interrupt:
            jpype.java.lang.Thread.attachAsDaemon()
            if len(main.getStackTrace()):
                print("KeyboardInterrupt: stopped inside Java, without clean-up", file=sys.stderr)
                sys.stdout.flush()
                os._exit(130)
        answered = _raised
        receiver.setblocking(False)  # signals of the waiting time are answered too
        with contextlib.suppress(BlockingIOError):
            receiver.recv(4096)
        receiver.setblocking(True)
