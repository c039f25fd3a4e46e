"""A force that acts in full, but whose partial derivatives come from something cheaper.

The derivatives only steer a fit, so, as in other POD programs, a field of low degree is enough for
those in the state. The wrapper runs in Java, and passes on every call but two.
"""

from typing import Any

from .._jvm import handles, java
from .._jvm.bridge import jpype
from ._term import Force


def with_cheap_partials(force: Force) -> Any:
    if force.differentiated is force.model:
        return force.model
    make = java.MethodHandles

    def special(method: Any, handle: Any) -> Any:
        name, types = str(method.getName()), list(method.getParameterTypes())
        if name == "dependsOnPositionOnly":  # else Orekit differentiates the attitude as well
            return make.constant(jpype.JBoolean.class_, True)
        if name != "acceleration" or types[0] != java.FieldSpacecraftState.class_:
            return None
        if force.differentiated is not None:
            return handle.bindTo(force.differentiated)
        if any(each.driver.isSelected() for each in force.parameters):
            return _by_factor(force.model, *types)
        return make.dropArguments(_zero(), 1, types[1])

    return handles.proxy([java.ForceModel], force.model, special, force.name)


def _zero() -> Any:
    return handles.chain(
        handles.method(java.FieldSpacecraftState, "getDate"),
        handles.method(java.FieldAbsoluteDate, "getField"),
        handles.method(java.FieldVector3D, "getZero", java.Field),
    )


def _by_factor(model: Any, state_type: Any, parameters_type: Any) -> Any:
    """The first parameter, with its derivatives, times the plain acceleration at a factor of 1."""
    make, doubles = java.MethodHandles, jpype.JDouble[:]
    unit = doubles([1.0, *(each.getValue() for each in list(model.getParametersDrivers())[1:])])
    plain = handles.method(java.ForceModel, "acceleration", java.SpacecraftState, doubles)
    plain = make.insertArguments(plain.bindTo(model), 1, [unit])
    plain = handles.chain(handles.method(java.FieldSpacecraftState, "toSpacecraftState"), plain)
    factor = make.insertArguments(make.arrayElementGetter(parameters_type), 1, jpype.JInt(0))
    return handles.fed(
        handles.constructor(
            java.FieldVector3D, java.CalculusFieldElement.class_, java.Vector3D.class_
        ),
        make.dropArguments(factor, 0, state_type),
        make.dropArguments(plain, 1, parameters_type),
    )
