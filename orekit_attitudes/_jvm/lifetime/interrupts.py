"""Ctrl-C in a script whose main thread is busy in Java.

Python raises `KeyboardInterrupt` at its next line, which a propagation without any callback may
not reach for hours. Java cannot be made to throw, so a watcher then ends the process.
"""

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


def watch() -> None:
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
