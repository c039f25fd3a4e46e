"""Java objects put together from method handles: they choose by date and never call Python.

A callback costs several microseconds and waits for the GIL; these cost neither.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from . import java
from .bridge import jpype


def method(owner: Any, name: str, *parameters: Any) -> Any:
    """The handle of a public method. `owner` and `parameters` are Java classes."""
    found = owner.class_.getMethod(name, *(each.class_ for each in parameters))
    return java.MethodHandles.publicLookup().unreflect(found)


def chain(first: Any, *others: Any) -> Any:
    """The handle that passes each one's result to the next."""
    for other in others:
        fitted = first.asType(first.type().changeReturnType(other.type().parameterType(0)))
        first = java.MethodHandles.filterReturnValue(fitted, other)
    return first


def by_date(entries: Iterable[tuple[Any, Any]], date_type: Any) -> Any:
    """From a date, double or Field, to the value of the latest entry up to it, or the first."""
    table = java.TreeMap()
    for date, value in entries:
        table.put(java.AbsoluteDate.PAST_INFINITY if table.isEmpty() else date, value)
    steps = [
        method(java.TreeMap, "floorEntry", java.Object).bindTo(table),
        method(java.Entry, "getValue"),
    ]
    if date_type == java.FieldAbsoluteDate.class_:
        steps.insert(0, method(java.FieldAbsoluteDate, "toAbsoluteDate"))
    handle = chain(*steps)
    return handle.asType(handle.type().changeParameterType(0, date_type))


def proxy(interfaces: Sequence[Any], target: Any, special: Callable[[Any, Any], Any]) -> Any:
    """An object with these interfaces that passes each call on to `target`.

    `special(method, handle)` may return another handle for a method, one without a receiver.
    """
    handles, table = java.MethodHandles, java.HashMap()
    array = jpype.JArray(java.Object).class_
    spread = java.MethodType.methodType(java.Object.class_, array)
    plain = (
        m for m in java.Object.class_.getMethods() if not java.Modifier.isFinal(m.getModifiers())
    )
    for each in (*plain, *(m for interface in interfaces for m in interface.class_.getMethods())):
        if not java.Modifier.isStatic(each.getModifiers()):
            handle = handles.publicLookup().unreflect(each).asFixedArity()
            handle = special(each, handle) or handle.bindTo(target)
            table.put(each, handle.asSpreader(array, each.getParameterCount()).asType(spread))
    lookup = method(java.HashMap, "get", java.Object).bindTo(table)
    lookup = lookup.asType(lookup.type().changeReturnType(java.MethodHandle.class_))
    call = handles.filterArguments(handles.exactInvoker(spread), 0, lookup)
    handler = java.MethodHandleProxies.asInterfaceInstance(
        java.InvocationHandler.class_, handles.dropArguments(call, 0, java.Object.class_)
    )
    classes = [interface.class_ for interface in interfaces]
    return java.Proxy.newProxyInstance(classes[0].getClassLoader(), classes, handler)
