"""Running a command, and reporting its warnings and errors in a line each."""

import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from .._core.errors import AttitudeWarning
from .._jvm import java
from .._jvm.bridge import jpype
from .._jvm.lifetime.startup import start
from . import commands
from .arguments import PROGRAM, parse

# A command keeps little in Java; left alone, the heap grows with the garbage of a long run.
_JVM_OPTIONS = ("-XX:+UseSerialGC", "-Xms64m", "-Xmn32m")


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 1 for bad input; a wrong command line exits with 2."""
    name, options = parse(sys.argv[1:] if argv is None else argv)
    with warnings.catch_warnings():
        warnings.simplefilter("default", AttitudeWarning)
        warnings.showwarning = _show_warning
        try:
            commands.check_early(options)
            if not jpype.isJVMStarted():
                start(options.data, _JVM_OPTIONS)
                signal.signal(signal.SIGTERM, signal.default_int_handler)  # to clean up
            start(options.data)
            getattr(commands, name)(options)
        except KeyboardInterrupt:
            return 130
        except BrokenPipeError:  # the reader, `head` for one, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except jpype.JException as error:
            return _fail(java.message_of(error))
        except OSError as error:
            return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        except (ValueError, RuntimeError, ImportError) as error:
            return _fail(str(error))
    return 0


def _fail(message: str) -> int:
    print(f"{PROGRAM}: error: {' '.join(message.split())}", file=sys.stderr)
    return 1


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"{PROGRAM}: warning: {' '.join(str(message).split())}", file=sys.stderr)
