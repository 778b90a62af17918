"""A strip: the values of WIDTH neighbouring replicates, held in registers and used as one number.

The compiler vectorises a loop over replicates, but goes back to memory between one such loop and
the next. A sum over size classes is several times faster if it stays in registers throughout.
LLVM splits a strip into whatever vectors the processor has, and each lane is plain IEEE arithmetic.
"""

from typing import Any

from llvmlite import ir
from numba import float64, int64, types
from numba.extending import intrinsic, models, register_model

from mse_core.kernels.layout import VECTOR

WIDTH = 32
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)


class _Strip(types.Type):
    pass


_STRIP = _Strip("Strip")


@register_model(_Strip)
class _StripModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES)


def _address(context: Any, builder: Any, row: Any, first: Any) -> Any:
    data = context.make_array(VECTOR)(context, builder, row).data
    return builder.bitcast(builder.gep(data, [first]), _DOUBLES.as_pointer())


@intrinsic
def load(typing: Any, row: Any, first: Any) -> Any:
    """row[first : first + WIDTH], which must exist."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, *args), align=8)

    return _STRIP(VECTOR, int64), generate


@intrinsic
def store(typing: Any, row: Any, first: Any, strip: Any) -> Any:
    """row[first : first + WIDTH] = strip."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, *args[:2]), align=8)

    return types.void(VECTOR, int64, _STRIP), generate


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    """One number in every lane."""

    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        index = ir.IntType(32)
        one = builder.insert_element(_DOUBLES(None), args[0], index(0))
        return builder.shuffle_vector(one, one, ir.VectorType(index, WIDTH)(None))

    return _STRIP(float64), generate


@intrinsic
def scale_add(typing: Any, factor: Any, strip: Any, base: Any) -> Any:
    """factor × strip + base, rounded in each lane as `fastmath.multiply_add` rounds it."""

    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        shape = ir.FunctionType(_DOUBLES, [_DOUBLES] * 3)
        fused = builder.module.declare_intrinsic(f"llvm.fmuladd.v{WIDTH}f64", (), shape)
        return builder.call(fused, args)

    return _STRIP(_STRIP, _STRIP, _STRIP), generate


@intrinsic
def times(typing: Any, a: Any, b: Any) -> Any:
    """a × b."""
    return _STRIP(_STRIP, _STRIP), lambda _, builder, __, args: builder.fmul(*args)
