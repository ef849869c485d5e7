"""Dual numbers for kernels: a value and its derivatives by a cell's three unknowns.

The four doubles fill one vector register, so `+ − * /` differentiate a formula at little more than
the cost of evaluating it (forward mode: Griewank and Walther, *Evaluating Derivatives*, 2008). The
same type holds a row of a Jacobian block, or a cell's part of a vector, in lanes 1 to 3.
Positions are not checked against an array's bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias, cast

from llvmlite import ir
from numba import extending, types

Dual: TypeAlias = Any

_VECTOR = ir.VectorType(ir.DoubleType(), 4)
_SINGLES = ir.VectorType(ir.FloatType(), 4)
_INDEX = ir.IntType(32)
_FLAGS = ("contract", "reassoc", "nsz", "arcp")


class _DualType(types.Type):  # type: ignore[misc]
    pass


_DUAL = _DualType("Dual")
extending.register_model(_DualType)(
    lambda models, kind: extending.models.PrimitiveModel(models, kind, _VECTOR)
)


def _pick(builder: Any, first: Any, second: Any, *lanes: int) -> Any:
    """Lanes 0 to 3 are the first vector's, 4 to 7 the second's."""
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, 4)(list(lanes)))


def _constant(builder: Any, x: Any) -> Any:
    return x if x.type == _VECTOR else builder.insert_element(_VECTOR(None), x, _INDEX(0))


def _values(builder: Any, x: Any) -> Any:
    return _pick(builder, _constant(builder, x), _VECTOR(None), 0, 0, 0, 0)


def _slopes(builder: Any, x: Any) -> Any:
    return _pick(builder, x, _VECTOR(None), 4, 1, 2, 3)


def _add(builder: Any, x: Any, y: Any) -> Any:
    return builder.fadd(_constant(builder, x), _constant(builder, y), flags=_FLAGS)


def _subtract(builder: Any, x: Any, y: Any) -> Any:
    return builder.fsub(_constant(builder, x), _constant(builder, y), flags=_FLAGS)


def _multiply(builder: Any, x: Any, y: Any) -> Any:
    x, y = (x, y) if x.type == _VECTOR else (y, x)
    product = builder.fmul(x, _values(builder, y), flags=_FLAGS)
    if y.type != _VECTOR:
        return product
    other = builder.fmul(_values(builder, x), _slopes(builder, y), flags=_FLAGS)
    return _add(builder, product, other)


def _divide(builder: Any, x: Any, y: Any) -> Any:
    y0 = builder.extract_element(y, _INDEX(0)) if y.type == _VECTOR else y
    inverse, x = builder.fdiv(ir.DoubleType()(1), y0), _constant(builder, x)
    if y.type == _VECTOR:
        ratio = builder.fmul(builder.extract_element(x, _INDEX(0)), inverse)
        x = _subtract(builder, x, _multiply(builder, _slopes(builder, y), ratio))
    return _multiply(builder, x, inverse)


def _define(operation: Any, build: Callable[[Any, Any, Any], Any]) -> None:
    pairs = ((_DUAL, _DUAL), (_DUAL, types.float64), (types.float64, _DUAL))
    extending.type_callable(operation)(lambda _: lambda x, y: _DUAL if (x, y) in pairs else None)
    for pair in pairs:
        extending.lower_builtin(operation, *pair)(lambda _, builder, __, xy: build(builder, *xy))


for _name, _build in (("add", _add), ("sub", _subtract), ("mul", _multiply), ("truediv", _divide)):
    _define(getattr(operator, _name), _build)
    _define(getattr(operator, "i" + _name), _build)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], extending.intrinsic(definition))


@_intrinsic
def dual(typing: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, numbers: Any) -> Any:
        vector = _VECTOR(None)
        for at, number in enumerate(numbers):
            vector = builder.insert_element(vector, number, _INDEX(at))
        return vector

    return _DUAL(*[types.float64] * 4), generate


@_intrinsic
def constant(typing: Any, number: Any) -> Any:
    return _DUAL(types.float64), lambda _, builder, __, given: _constant(builder, given[0])


@_intrinsic
def value(typing: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.extract_element(given[0], _INDEX(0))

    return types.float64(_DUAL), generate


@_intrinsic
def lane(typing: Any, x: Any, position: Any) -> Any:
    return types.float64(_DUAL, types.intp), lambda _, b, __, given: b.extract_element(*given)


@_intrinsic
def with_value(typing: Any, x: Any, number: Any) -> Any:
    """The derivatives of `x` on another value."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.insert_element(*given, _INDEX(0))

    return _DUAL(_DUAL, types.float64), generate


@_intrinsic
def times(typing: Any, x: Any, y: Any) -> Any:
    """Lane by lane."""
    return _DUAL(_DUAL, _DUAL), lambda _, builder, __, given: builder.fmul(*given, flags=_FLAGS)


@_intrinsic
def magnitudes(typing: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        negative = builder.fcmp_ordered("<", given[0], _VECTOR(None))
        return builder.select(negative, builder.fneg(given[0]), given[0])

    return _DUAL(_DUAL), generate


@_intrinsic
def total(typing: Any, x: Any) -> Any:
    """The sum of lanes 1 to 3."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        a, b, c = (builder.extract_element(given[0], _INDEX(at)) for at in (1, 2, 3))
        return builder.fadd(builder.fadd(a, b), c)

    return types.float64(_DUAL), generate


@_intrinsic
def totals(typing: Any, x: Any, y: Any, z: Any) -> Any:
    """0 and the sums of all lanes of each: the end of a product of a block and a vector."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        def halved(a: Any, b: Any, even: tuple[int, ...], odd: tuple[int, ...]) -> Any:
            return builder.fadd(_pick(builder, a, b, *even), _pick(builder, a, b, *odd))

        low = halved(_VECTOR(None), given[0], (0, 4, 2, 6), (1, 5, 3, 7))
        high = halved(given[1], given[2], (0, 4, 2, 6), (1, 5, 3, 7))
        return halved(low, high, (0, 1, 6, 7), (2, 3, 4, 5))

    return _DUAL(_DUAL, _DUAL, _DUAL), generate


@_intrinsic
def rounded(typing: Any, x: Any) -> Any:
    """With the derivatives as an array of singles would keep them."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        single = builder.fpext(builder.fptrunc(given[0], _SINGLES), _VECTOR)
        return _pick(builder, given[0], single, 0, 5, 6, 7)

    return _DUAL(_DUAL), generate


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> tuple[Any, bool]:
    is_single = kind.dtype == types.float32
    data = context.make_array(kind)(context, builder, array).data
    rows = builder.bitcast(data, (_SINGLES if is_single else _VECTOR).as_pointer())
    return builder.gep(rows, [row]), is_single


@_intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous array of shape (..., 4), counted through all its other axes."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        address, is_single = _address(context, builder, signature.args[0], *given)
        loaded = builder.load(address, align=4)
        return builder.fpext(loaded, _VECTOR) if is_single else loaded

    return _DUAL(array, types.intp), generate


@_intrinsic
def store(typing: Any, array: Any, row: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        address, is_single = _address(context, builder, signature.args[0], *given[:2])
        builder.store(builder.fptrunc(given[2], _SINGLES) if is_single else given[2], address, 4)
        return context.get_dummy_value()

    return types.none(array, types.intp, _DUAL), generate
