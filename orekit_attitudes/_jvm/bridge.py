"""JPype, as `Any` since orekit-jpype's stubs hide most of it; and a `repr` for Java objects."""

from collections.abc import Callable
from functools import cache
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


class Named:
    def __repr__(self) -> str:
        return getattr(self, "_description", f"<java object '{type(self).__name__}'>")


def named(java_object: Any, text: str) -> Any:
    """The same object, which then prints as `text`."""
    _customise()
    java_object._description = text  # noqa: SLF001
    return java_object


@cache
def _customise() -> None:
    """Through JPype's customizers. Objects that we have not named print as before."""
    for name in ("org.orekit.forces.BoxAndSolarArraySpacecraft", "java.lang.reflect.Proxy"):
        jpype.JImplementationFor(name)(Named)
