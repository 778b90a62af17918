"""What happens to numbers[group, bin, replicate], where a group is a sex (in one area)."""

from collections.abc import Callable

import numpy as np
from numba import types

from mse_core.kernels.compiling import helper, kernel
from mse_core.kernels.fastmath import multiply_add
from mse_core.kernels.layout import CUBE, MATRIX, VECTOR, Array


@helper
def _add_weighted(weights: Array, rows: Array, end: int, out: Array) -> None:
    """out += Σ weights[i] × rows[i] over i < end, skipping the zero weights at either side."""
    at = 0
    while at < end and weights[at] == 0:
        at += 1
    while at < end and weights[end - 1] == 0:
        end -= 1
    while at + 4 <= end:  # four rows a pass, since storing the sum is what takes the time
        w0, w1, w2, w3 = weights[at], weights[at + 1], weights[at + 2], weights[at + 3]
        r0, r1, r2, r3 = rows[at], rows[at + 1], rows[at + 2], rows[at + 3]
        for k in range(len(out)):
            partial = multiply_add(w1, r1[k], multiply_add(w0, r0[k], out[k]))
            out[k] = multiply_add(w3, r3[k], multiply_add(w2, r2[k], partial))
        at += 4
    for last in range(at, end):
        weight, row = weights[last], rows[last]
        for k in range(len(out)):
            out[k] = multiply_add(weight, row[k], out[k])


@helper
def total(weights: Array, numbers: Array, out: Array) -> None:
    """out = Σ weights[group, bin] × numbers[group, bin]."""
    for k in range(len(out)):
        out[k] = 0.0
    for group in range(numbers.shape[0]):
        _add_weighted(weights[group], numbers[group], numbers.shape[1], out)


@helper
def die(numbers: Array, killed: Array, rate: Array, survival: Array) -> None:
    """Remove rate × killed[group, bin] by fishing, and of the rest keep the share `survival`."""
    for group in range(numbers.shape[0]):
        for size in range(numbers.shape[1]):
            alive, exposure = numbers[group, size], killed[group, size]
            for k in range(len(rate)):
                alive[k] *= survival[k] * (1 - exposure * rate[k])


@helper
def grow(numbers: Array, growth: Array) -> None:
    """Apply growth[group, to, from]. No animal shrinks, so working downwards needs no copy."""
    for group in range(numbers.shape[0]):
        for size in range(numbers.shape[1] - 1, -1, -1):
            alive, staying = numbers[group, size], growth[group, size, size]
            for k in range(len(alive)):
                alive[k] *= staying
            _add_weighted(growth[group, size], numbers[group], size, alive)


@helper
def recruit(numbers: Array, shares: Array, recruits: Array) -> None:
    """Add recruits × shares[group, bin]."""
    for group in range(numbers.shape[0]):
        for size in range(numbers.shape[1]):
            alive, share = numbers[group, size], shares[group, size]
            if share > 0:
                for k in range(len(alive)):
                    alive[k] += share * recruits[k]


@kernel(types.void(CUBE, MATRIX, CUBE, VECTOR, VECTOR, CUBE))
def _settle(
    growth: Array, killed: Array, inflow: Array, rate: Array, survival: Array, numbers: Array
) -> None:
    survivors = np.empty(numbers.shape[1:])
    for group in range(numbers.shape[0]):
        for size in range(numbers.shape[1]):
            alive, exposure = numbers[group, size], killed[group, size]
            for k in range(len(rate)):
                alive[k] = inflow[group, size, k]
            _add_weighted(growth[group, size], survivors, size, alive)
            for k in range(len(rate)):
                lives = survival[k] * (1 - exposure * rate[k])
                alive[k] /= 1 - growth[group, size, size] * lives
                survivors[size, k] = alive[k] * lives


def equilibrium(growth: Array, killed: Array, inflow: Array, rate: Array, survival: Array) -> Array:
    """The numbers that a year of die, grow and `inflow` [group, bin, replicate] leaves as they are.

    Growth is triangular, so each bin follows from the smaller ones.
    """
    numbers = np.empty((*killed.shape, len(rate)))
    _settle(growth, killed, np.broadcast_to(inflow, numbers.shape).copy(), rate, survival, numbers)
    return numbers


@kernel(types.void(MATRIX, CUBE, VECTOR))
def _total(weights: Array, numbers: Array, out: Array) -> None:
    total(weights, numbers, out)


def totals(weights: Array, numbers: Array) -> Array:
    """[replicate]: `total`, for use outside kernels."""
    out = np.empty(numbers.shape[2])
    _total(np.ascontiguousarray(weights), np.ascontiguousarray(numbers), out)
    return out


def rate_that_leaves(biomass_at: Callable[[Array], Array], wanted: Array, highest: float) -> Array:
    """[replicate]: the exploitation rate whose equilibrium biomass is `wanted`, by bisection."""
    low, high = np.zeros_like(wanted), np.full_like(wanted, highest)
    for _ in range(44):
        middle = (low + high) / 2
        too_light = biomass_at(middle) > wanted
        low, high = np.where(too_light, middle, low), np.where(too_light, high, middle)
    return (low + high) / 2
