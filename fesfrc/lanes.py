"""Lets compiled code add and multiply eight numbers as one, and read them with cursors.

The compiler does not vectorise loops as short as an element's or a front's by itself. `Lanes` is
its own vector type, which it maps to the registers that the processor has: one of AVX-512, two of
AVX2 or four of NEON. A cursor is a place in an array. It checks no bounds and takes no negative
index, and `cursor + n` is the place n items on.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fesfrc.arrays import LANES

Lanes = Any  # what compiled code gets from a cursor of `lanes_in`
Cursor = Any

_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)
_ALIGNMENT = 8  # bytes: a vector may start at any number


class _LanesType(types.Type):
    pass


class _CursorType(types.Type):
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Cursor({item})")


_lanes = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


@register_model(_CursorType)
class _CursorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, manager.lookup(kind.item).get_data_type().as_pointer())


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, LANES)(order))


def _in_every_lane(builder: Any, number: Any) -> Any:
    return _shuffled(builder, builder.insert_element(_VECTOR(None), number, _INDEX(0)), [0] * LANES)


def _define_arithmetic(instruction: str, *operators: Any) -> None:
    def result(left: Any, right: Any) -> Any:
        return _lanes if {left, right} in ({_lanes}, {_lanes, types.float64}) else None

    def generate(_target: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        vectors = [x if x.type == _VECTOR else _in_every_lane(builder, x) for x in operands]
        return getattr(builder, instruction)(*vectors)

    for each in operators:
        type_callable(each)(lambda _context: result)
        for pair in (_lanes, _lanes), (_lanes, types.float64), (types.float64, _lanes):
            lower_builtin(each, *pair)(generate)


_define_arithmetic("fadd", operator.add, operator.iadd)
_define_arithmetic("fsub", operator.sub, operator.isub)
_define_arithmetic("fmul", operator.mul, operator.imul)


def _is_place(cursor: Any, index: Any) -> bool:
    return isinstance(cursor, _CursorType) and isinstance(index, types.Integer)


def _moved(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = target.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(arguments[0], [index], inbounds=True)


def _read(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    place = _moved(target, builder, signature, arguments)
    return builder.load(place, align=_ALIGNMENT if signature.return_type == _lanes else None)


def _write(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    place = _moved(target, builder, signature, arguments)
    builder.store(arguments[2], place, align=_ALIGNMENT if signature.args[2] == _lanes else None)
    return target.get_dummy_value()


def _type_of_move(cursor: Any, index: Any) -> Any:
    return cursor if _is_place(cursor, index) else None


def _type_of_read(cursor: Any, index: Any) -> Any:
    return cursor.item if _is_place(cursor, index) else None


def _type_of_write(cursor: Any, index: Any, value: Any) -> Any:
    return types.none if _is_place(cursor, index) and value == cursor.item else None


def _define_on_cursors(each: Any, result: Any, generate: Any, *more: Any) -> None:
    type_callable(each)(lambda _context: result)
    lower_builtin(each, _CursorType, types.Integer, *more)(generate)


_define_on_cursors(operator.add, _type_of_move, _moved)
_define_on_cursors(operator.iadd, _type_of_move, _moved)
_define_on_cursors(operator.getitem, _type_of_read, _read)
_define_on_cursors(operator.setitem, _type_of_write, _write, types.Any)


def _cursor_into(source: Any, item: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = arguments[0]
        if isinstance(source, types.Array):
            start = target.make_array(source)(target, builder, start).data
        return builder.bitcast(start, target.get_value_type(signature.return_type))

    is_dense = isinstance(source, _CursorType) or source.layout == "C"
    return (_CursorType(item)(source), generate) if is_dense else None


def _lanes_in(_context: Any, source: Any) -> Any:
    """Make a cursor that reads an array, or from another cursor on, eight numbers at a time."""
    return _cursor_into(source, _lanes)


def _numbers_in(_context: Any, source: Any) -> Any:
    """Make a cursor that reads an array, or from a cursor of lanes on, one number at a time."""
    return _cursor_into(source, getattr(source, "dtype", types.float64))


def _local_lanes(_context: Any, count: Any) -> Any:
    """Make room for a constant number of vectors, which stay in registers if they can."""

    def generate(_target: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        return cgutils.alloca_once(builder, _VECTOR, size=count.literal_value)

    is_constant = isinstance(count, types.IntegerLiteral)
    return (_CursorType(_lanes)(count), generate) if is_constant else None


def _repeated(_context: Any, even: Any, odd: Any) -> Any:
    """Put one number in the even lanes and another in the odd ones."""

    def generate(_target: Any, builder: Any, _signature: Any, numbers: Any) -> Any:
        pair = builder.insert_element(_VECTOR(None), numbers[0], _INDEX(0))
        pair = builder.insert_element(pair, numbers[1], _INDEX(1))
        return _shuffled(builder, pair, [lane & 1 for lane in range(LANES)])

    return _lanes(types.float64, types.float64), generate


def _swapped(_context: Any, vector: Any) -> Any:
    """Each even lane changes places with the odd one after it."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _shuffled(builder, arguments[0], [lane ^ 1 for lane in range(LANES)])

    return _lanes(_lanes), generate


def _folded(builder: Any, vector: Any, *distances: int) -> Any:
    """Lanes are added in the same order on every processor."""
    for apart in distances:
        vector = builder.fadd(vector, _shuffled(builder, vector, [n ^ apart for n in range(LANES)]))
    return vector


def _total(_context: Any, vector: Any) -> Any:
    """Return the sum of the lanes."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.extract_element(_folded(builder, arguments[0], 4, 2, 1), _INDEX(0))

    return types.float64(_lanes), generate


def _pair_total(_context: Any, vector: Any) -> Any:
    """Return the sum of the even lanes, and that of the odd ones."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = _folded(builder, arguments[0], 4, 2)
        pair = [builder.extract_element(sums, _INDEX(lane)) for lane in range(2)]
        return target.make_tuple(builder, signature.return_type, pair)

    return types.UniTuple(types.float64, 2)(_lanes), generate


def _pairs_at(_context: Any, numbers: Any, indices: Any) -> Any:
    """Read the pairs of numbers at the next four indices. A negative one reads the first pair."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = _VECTOR(None)
        for lane in range(LANES):
            index = builder.load(builder.gep(arguments[1], [_INDEX(lane // 2)]))
            index = builder.select(
                builder.icmp_signed("<", index, index.type(0)), index.type(0), index
            )
            pair = builder.gep(arguments[0], [builder.add(index, index)])
            number = builder.load(builder.gep(pair, [_INDEX(lane & 1)]))
            vector = builder.insert_element(vector, number, _INDEX(lane))
        return vector

    return _lanes(_CursorType(types.float64), indices), generate


lanes_in: Any = intrinsic(_lanes_in)
numbers_in: Any = intrinsic(_numbers_in)
local_lanes: Any = intrinsic(prefer_literal=True)(_local_lanes)
repeated: Any = intrinsic(_repeated)
swapped: Any = intrinsic(_swapped)
total: Any = intrinsic(_total)
pair_total: Any = intrinsic(_pair_total)
pairs_at: Any = intrinsic(_pairs_at)
