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


def constructor(owner: Any, *types: Any) -> Any:
    """The handle of a public constructor. `types` are `java.lang.Class` objects."""
    return java.MethodHandles.publicLookup().unreflectConstructor(
        owner.class_.getConstructor(*types)
    )


def callback(function: Callable[[Any], object]) -> Any:
    """The handle of a Python function of one object, which returns nothing."""
    return method(java.Consumer, "accept", java.Object).bindTo(java.Consumer @ function)


def chain(first: Any, *others: Any) -> Any:
    """The handle that passes each one's result to the next."""
    for other in others:
        fitted = first.asType(first.type().changeReturnType(other.type().parameterType(0)))
        first = java.MethodHandles.filterReturnValue(fitted, other)
    return first


def fed(handle: Any, *parts: Any) -> Any:
    """The handle that gives its arguments to each of `parts`, and their results to `handle`."""
    make, shared = java.MethodHandles, parts[0].type()
    for index, part in reversed(list(enumerate(parts))):
        fitted = part.asType(shared.changeReturnType(handle.type().parameterType(index)))
        handle = make.collectArguments(handle, index, fitted)
    order = list(range(shared.parameterCount())) * len(parts)
    return make.permuteArguments(handle, shared.changeReturnType(handle.type().returnType()), order)


def taking(handle: Any, *types: Any) -> Any:
    """The same handle, declared with these parameter types."""
    return handle.asType(java.MethodType.methodType(handle.type().returnType(), list_of(types)))


def list_of(items: Iterable[Any]) -> Any:
    return java.ArrayList(list(items))


class ByDate:
    """Values that each hold from a date until the next. The first also holds before its date."""

    def __init__(self, entries: Iterable[tuple[Any, Any]]) -> None:
        self._table = table = java.TreeMap()
        for date, value in entries:
            table.put(java.AbsoluteDate.PAST_INFINITY if table.isEmpty() else date, value)

    def handle(self, date_type: Any) -> Any:
        """From a date, double or Field, to its value."""
        steps = [
            method(java.TreeMap, "floorEntry", java.Object).bindTo(self._table),
            method(java.Entry, "getValue"),
        ]
        if date_type == java.FieldAbsoluteDate.class_:
            steps.insert(0, method(java.FieldAbsoluteDate, "toAbsoluteDate"))
        return taking(chain(*steps), date_type)


def proxy(
    interfaces: Sequence[Any], target: Any, special: Callable[[Any, Any], Any], text: str
) -> Any:
    """An object with these interfaces that passes each call on to `target`, and prints as `text`.

    `special(method, handle)` may return another handle for a method, one without a receiver.
    """
    handles, table, itself = java.MethodHandles, java.HashMap(), java.IdentityHashMap()
    array = jpype.JArray(java.Object).class_
    spread = java.MethodType.methodType(java.Object.class_, array)
    of_object = {
        "equals": method(java.IdentityHashMap, "containsKey", java.Object).bindTo(itself),
        "hashCode": method(java.Object, "hashCode").bindTo(java.Object()),
        "toString": handles.constant(java.Object.class_, text),
    }
    found = {m: of_object.get(str(m.getName())) for m in java.Object.class_.getMethods()}
    for each in (m for interface in interfaces for m in interface.class_.getMethods()):
        if not java.Modifier.isStatic(each.getModifiers()):
            handle = handles.publicLookup().unreflect(each).asFixedArity()
            found[each] = special(each, handle) or handle.bindTo(target)
    for each, handle in found.items():
        if handle is not None:
            table.put(each, handle.asSpreader(array, each.getParameterCount()).asType(spread))
    lookup = method(java.HashMap, "get", java.Object).bindTo(table)
    lookup = lookup.asType(lookup.type().changeReturnType(java.MethodHandle.class_))
    call = handles.filterArguments(handles.exactInvoker(spread), 0, lookup)
    handler = java.MethodHandleProxies.asInterfaceInstance(
        java.InvocationHandler.class_, handles.dropArguments(call, 0, java.Object.class_)
    )
    classes = [interface.class_ for interface in interfaces]
    made = java.Proxy.newProxyInstance(classes[0].getClassLoader(), classes, handler)
    itself.put(made, None)
    return made
