"""exp and log as polynomials, so that loops which use them still vectorise on any processor.

Both agree with the C library to a relative 1e-13. They use only IEEE arithmetic in a fixed
order, so a replicate's result does not depend on its lane in a vector or on the block size.
"""

from typing import Any

from llvmlite import ir
from numba import float64, int64
from numba.extending import intrinsic

from mse_core.kernels.compiling import helper

TINY = 1e-300
"""Stands in for zero under a logarithm or a division."""

_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10
_LN2 = 0.6931471805599453
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, held in the lowest bits
_ROUNDER_BITS = 0x4338000000000000
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_MANTISSA = 52
_BIAS = 1023


@intrinsic
def _bits(context: Any, value: Any) -> Any:
    return int64(float64), lambda _, builder, __, args: builder.bitcast(args[0], ir.IntType(64))


@intrinsic
def _from_bits(context: Any, value: Any) -> Any:
    return float64(int64), lambda _, builder, __, args: builder.bitcast(args[0], ir.DoubleType())


@intrinsic
def multiply_add(context: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c, in one instruction where the processor has it."""

    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        double = ir.DoubleType()
        shape = ir.FunctionType(double, [double] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [double], shape), args)

    return float64(float64, float64, float64), generate


@helper
def larger(a: float, b: float) -> float:
    """max(a, b) as one instruction; b if either is NaN."""
    return a if a > b else b


@helper
def smaller(a: float, b: float) -> float:
    """min(a, b) as one instruction; b if either is NaN."""
    return a if a < b else b


@helper
def exp(x: float) -> float:
    """e^x, with x held within ±700."""
    x = smaller(larger(x, -700.0), 700.0)
    shifted = multiply_add(x, 1 / _LN2, _ROUNDER)
    halvings = shifted - _ROUNDER
    r = multiply_add(halvings, -_LN2_LOW, multiply_add(halvings, -_LN2_HIGH, x))
    r2 = r * r
    even = multiply_add(1 / 3628800, r2, 1 / 40320)
    odd = multiply_add(1 / 39916800, r2, 1 / 362880)
    even = multiply_add(multiply_add(even, r2, 1 / 720), r2, 1 / 24)
    odd = multiply_add(multiply_add(odd, r2, 1 / 5040), r2, 1 / 120)
    even = multiply_add(multiply_add(even, r2, 1 / 2), r2, 1.0)
    odd = multiply_add(multiply_add(odd, r2, 1 / 6), r2, 1.0)
    return multiply_add(odd, r, even) * _from_bits((_bits(shifted) + _BIAS) << _MANTISSA)


@helper
def log(x: float) -> float:
    """ln x, with anything below TINY (or NaN) taken as TINY."""
    bits = _bits(larger(x, TINY))
    exponent = (bits - _SQRT_HALF_BITS) >> _MANTISSA
    mantissa = _from_bits(bits - (exponent << _MANTISSA))  # within [√½, √2)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    s4 = s2 * s2
    even = multiply_add(multiply_add(multiply_add(2 / 13, s4, 2 / 9), s4, 2 / 5), s4, 2.0)
    odd = multiply_add(multiply_add(multiply_add(2 / 15, s4, 2 / 11), s4, 2 / 7), s4, 2 / 3)
    doublings = _from_bits(exponent + _ROUNDER_BITS) - _ROUNDER
    return multiply_add(doublings, _LN2, s * multiply_add(odd, s2, even))
