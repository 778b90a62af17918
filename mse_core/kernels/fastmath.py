"""exp and log as polynomials, so that loops which use them still vectorise on any processor.

Both agree with the C library to a relative 1e-13. They use only IEEE arithmetic in a fixed
order, so a replicate's result does not depend on its lane in a vector or on the block size.
"""

from typing import Any

from llvmlite import ir
from numba import float64, int64
from numba.extending import intrinsic

from mse_core.kernels.compiling import helper
from mse_core.kernels.layout import Array

TINY = 1e-300
"""Stands in for zero under a logarithm or a division."""

LN2 = 0.6931471805599453

_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, held in the lowest bits
_ROUNDER_BITS = 0x4338000000000000
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_MANTISSA = 52
_BIAS = 1023

# Taylor series shortened by Chebyshev economisation, lowest power first: e^r for |r| ≤ ½ ln 2,
# and ln((1 + s) / (1 − s)) / s in powers of s², for |s| ≤ 3 − 2√2.
_EXP = (
    1.0, 1.0000000000000013, 0.499999999997979, 0.16666666666615643,
    0.041666666890980815, 0.008333333367314216, 0.0013888821673665066, 0.00019841190644058747,
    2.4876165909124042e-05, 2.763264212637513e-06,
)  # fmt: skip
_LOG = (
    1.9999999999999472, 0.6666666667963781, 0.399999948758891, 0.2857216766407459,
    0.2217419091834013, 0.19608897761379124,
)  # fmt: skip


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
def fill(row: Array, value: float) -> None:
    """row[:] = value, without the general slicing that is slow to compile."""
    for k in range(len(row)):
        row[k] = value


@helper
def exp(x: float) -> float:
    """e^x, with x held within ±700."""
    x = smaller(larger(x, -700.0), 700.0)
    shifted = multiply_add(x, 1 / LN2, _ROUNDER)
    halvings = shifted - _ROUNDER
    r = multiply_add(halvings, -_LN2_LOW, multiply_add(halvings, -_LN2_HIGH, x))
    r2 = r * r
    even = multiply_add(multiply_add(_EXP[8], r2, _EXP[6]), r2, _EXP[4])
    odd = multiply_add(multiply_add(_EXP[9], r2, _EXP[7]), r2, _EXP[5])
    even = multiply_add(multiply_add(even, r2, _EXP[2]), r2, _EXP[0])
    odd = multiply_add(multiply_add(odd, r2, _EXP[3]), r2, _EXP[1])
    return multiply_add(odd, r, even) * _from_bits((_bits(shifted) + _BIAS) << _MANTISSA)


@helper
def split(x: float) -> tuple[float, float]:
    """m within [√½, √2) and a whole n such that x = m × 2^n, for x of at least TINY."""
    bits = _bits(x)
    exponent = (bits - _SQRT_HALF_BITS) >> _MANTISSA
    doublings = _from_bits(exponent + _ROUNDER_BITS) - _ROUNDER
    return _from_bits(bits - (exponent << _MANTISSA)), doublings


@helper
def log(x: float) -> float:
    """ln x, with anything below TINY (or NaN) taken as TINY."""
    mantissa, doublings = split(larger(x, TINY))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    s4 = s2 * s2
    even = multiply_add(multiply_add(_LOG[4], s4, _LOG[2]), s4, _LOG[0])
    odd = multiply_add(multiply_add(_LOG[5], s4, _LOG[3]), s4, _LOG[1])
    return multiply_add(doublings, LN2, s * multiply_add(odd, s2, even))
