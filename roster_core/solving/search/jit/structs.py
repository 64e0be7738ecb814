"""Handing the arrays to compiled code by reference, with Numba's `structref`.

Numba passes a named tuple by value, and counts a reference to each of its arrays in every call,
which makes a move ten times as slow. A struct has the same fields behind one pointer.
"""

from typing import Any

from numba import types
from numba.experimental import structref

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search.terms import State


@structref.register
class ArraysType(types.StructRef):  # type: ignore[misc]
    pass


@structref.register
class StateType(types.StructRef):  # type: ignore[misc]
    pass


class ArraysStruct(structref.StructRefProxy):  # type: ignore[misc]
    pass


class StateStruct(structref.StructRefProxy):  # type: ignore[misc]
    pass


structref.define_proxy(ArraysStruct, ArraysType, Arrays._fields)
structref.define_proxy(StateStruct, StateType, State._fields)


def make_structs(arrays: Arrays, state: State) -> tuple[Any, Any]:
    """The structs share the tuples' memory, so Python sees whatever the kernel writes."""
    return ArraysStruct(*arrays), StateStruct(*state)
