"""A telling `repr` for the Java objects that we hand out; JPype's shows the class alone."""

from functools import cache
from typing import Any

from .bridge import jpype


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
