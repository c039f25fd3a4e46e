"""JPype, typed as `Any`: orekit-jpype's stubs for it hide all but `JPackage`."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

jpype: Any = import_module("jpype")
import_module("jpype.config")
override: Any = jpype.JOverride

_Class = TypeVar("_Class", bound=type)


def implements(*interfaces: str) -> Callable[[_Class], _Class]:
    """Class decorator for a Java interface. The JVM must run by the first instantiation.

    JPype sends all overloads of a name to the one Python method.
    """
    return jpype.JImplements(*interfaces, deferred=True)
