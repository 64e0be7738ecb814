"""Handing a named tuple of arrays to compiled code as one pointer. No part of the search is here.

Numba would pass every array of the tuple, seven words each, to every function, and compiling that
takes three times as long. Compiled code reads a `Packed` tuple as it would the tuple itself, except
that an index is never negative and a slice has only a start.
"""

import operator
import struct
import zlib
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.imputils import lower_builtin, lower_getattr_generic
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    infer_getattr,
    infer_global,
)
from numba.extending import NativeValue, models, register_model, unbox

_WORD = ir.IntType(64)


class Packed:
    """A word for each number, and for each array its address and then its shape."""

    def __init__(self, values: Any) -> None:
        # Also keeps the arrays alive.
        self._values = values._asdict()
        self.words = np.array(list(_words(values)), np.int64)
        self.address = self.words.ctypes.data
        self._numba_type_ = _record_type(_layout(values))

    def point(self, field: str, array: Any) -> None:
        """Put in another array of the same type."""
        kind, place = self._numba_type_.fields[field]
        assert _record_type(_layout(array)) == kind
        self._values[field] = array
        self.words[place : place + kind.words] = list(_words(array))


def _words(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        for field in value:
            yield from _words(field)
    elif isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        yield from (value.__array_interface__["data"][0], *value.shape)
    else:
        yield struct.unpack("q", struct.pack("d", value))[0] if isinstance(value, float) else value


def _layout(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value), tuple(map(_layout, value))
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim
    return float if isinstance(value, float) else int


class _Table(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim, self.words = dtype, ndim, 1 + ndim
        super().__init__(f"table({dtype}, {ndim})")

    def indexed(self, index: Any) -> Any:
        parts = index if isinstance(index, types.BaseTuple) else [index]
        left = self.ndim - sum(isinstance(part, types.Integer) for part in parts)
        return _Table(self.dtype, left) if left else self.dtype


class _Record(types.Type):  # type: ignore[misc]
    """`fields` gives each one's type, and the word at which it begins."""

    def __init__(self, name: str, kinds: dict[str, Any]) -> None:
        self.fields, self.words = {}, 0
        for field, kind in kinds.items():
            self.fields[field] = kind, self.words
            self.words += getattr(kind, "words", 1)
        super().__init__(f"{name}{zlib.crc32(repr(kinds).encode()):x}")


@cache
def _record_type(layout: Any) -> Any:
    if layout in (int, float):
        return types.int64 if layout is int else types.float64
    kind, parts = layout
    if isinstance(kind, np.dtype):
        return _Table(from_dtype(kind), parts)
    return _Record(kind.__name__, dict(zip(kind._fields, map(_record_type, parts), strict=True)))


@register_model(_Record)
class _RecordModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@register_model(_Table)
class _TableModel(models.PrimitiveModel):  # type: ignore[misc]
    """The address of its first element, and that of its shape."""

    def __init__(self, manager: Any, kind: Any) -> None:
        element = manager.lookup(kind.dtype).get_data_type()
        super().__init__(
            manager, kind, ir.LiteralStructType([element.as_pointer(), _WORD.as_pointer()])
        )


@unbox(_Record)  # type: ignore[untyped-decorator]
def _unbox(_: Any, packed: Any, c: Any) -> Any:
    number = c.pyapi.object_getattr_string(packed, "address")
    address = c.pyapi.long_as_longlong(number)
    c.pyapi.decref(number)
    return NativeValue(c.builder.inttoptr(address, _WORD.as_pointer()))


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Record

    def generic_resolve(self, record: _Record, name: str) -> Any:
        return record.fields[name][0] if name in record.fields else None


def _load(builder: Any, words: Any, place: int = 0) -> Any:
    """The words never change during a call, so LLVM may read each once."""
    word = builder.load(builder.gep(words, [_WORD(place)]) if place else words)
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


def _table(context: Any, builder: Any, kind: _Table, data: Any, shape: Any) -> Any:
    empty = context.get_value_type(kind)(ir.Undefined)
    return builder.insert_value(builder.insert_value(empty, data, 0), shape, 1)


@lower_getattr_generic(_Record)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, record: _Record, words: Any, name: str) -> Any:
    kind, place = record.fields[name]
    if isinstance(kind, _Record):
        return builder.gep(words, [_WORD(place)])
    word, wanted = _load(builder, words, place), context.get_value_type(kind)
    if isinstance(kind, _Table):
        shape = builder.gep(words, [_WORD(place + 1)])
        return _table(context, builder, kind, builder.inttoptr(word, wanted.elements[0]), shape)
    return builder.bitcast(word, wanted)


class _TableUse(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        if not isinstance(args[0], _Table):
            return None
        if len(args) == 1:
            return types.int64(*args)
        element = args[0].indexed(args[1])
        return element(*args) if len(args) == 2 else types.none(*args[:2], element)


for _use in (len, operator.getitem, operator.setitem):
    infer_global(_use)(_TableUse)


def _locate(context: Any, builder: Any, kinds: Any, args: Any) -> tuple[Any, Any]:
    """The address that an index leads to, and the shape of what lies there."""
    data, shape = (builder.extract_value(args[0], part) for part in range(2))
    several = isinstance(kinds[1], types.BaseTuple)
    parts = (
        zip(kinds[1], cgutils.unpack_tuple(builder, args[1]), strict=True)
        if several
        else [(kinds[1], args[1])]
    )
    places = [
        context.cast(builder, part, kind, types.int64)
        if isinstance(kind, types.Integer)
        else context.make_helper(builder, kind, part).start
        for kind, part in parts
    ]
    offset = places[0]
    for axis in range(1, kinds[0].ndim):
        offset = builder.mul(offset, _load(builder, shape, axis))
        offset = builder.add(offset, places[axis]) if axis < len(places) else offset
    return builder.gep(data, [offset], inbounds=True), shape


@lower_builtin(operator.getitem, _Table, types.Any)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    (data, shape), found = _locate(context, builder, signature.args, args), signature.return_type
    if not isinstance(found, _Table):
        return context.unpack_value(builder, found, data)
    shape = builder.gep(shape, [_WORD(signature.args[0].ndim - found.ndim)])
    return _table(context, builder, found, data, shape)


@lower_builtin(operator.setitem, _Table, types.Any, types.Any)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, args: Any) -> None:
    data, _ = _locate(context, builder, signature.args, args)
    context.pack_value(builder, signature.args[2], args[2], data)


@lower_builtin(len, _Table)  # type: ignore[untyped-decorator]
def _length(_: Any, builder: Any, __: Any, args: Any) -> Any:
    return _load(builder, builder.extract_value(args[0], 1))
