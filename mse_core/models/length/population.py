"""What happens to numbers[group, bin, replicate], where a group is a sex (in one area)."""

from collections.abc import Callable

import numpy as np
from numba import types, uintp

from mse_core.kernels.compiling import helper, kernel, routine, stage
from mse_core.kernels.fastmath import multiply_add
from mse_core.kernels.layout import CUBE, MATRIX, VECTOR, Array
from mse_core.kernels.strips import WIDTH, load, scale_add, spread, store, times


@helper
def _weighted_sum(weights: Array, rows: Array, end: int, out: Array, add: bool) -> None:
    """out = Σ weights[i] × rows[i] over i < end, or out += that. `out` may be one of the rows."""
    first = 0
    while first < end and weights[first] == 0:
        first += 1
    while first < end and weights[end - 1] == 0:
        end -= 1
    whole = len(out) - len(out) % WIDTH
    for k in range(0, whole, WIDTH):
        strip = load(out, k) if add else spread(0.0)
        for i in range(uintp(first), uintp(end)):  # unsigned, to spare the test for i < 0
            strip = scale_add(spread(weights[i]), load(rows[i], k), strip)
        store(out, k, strip)
    for k in range(whole, len(out)):
        summed = out[k] if add else 0.0
        for j in range(first, end):
            summed = multiply_add(weights[j], rows[j, k], summed)
        out[k] = summed


@routine
def total(weights: Array, numbers: Array, out: Array) -> None:
    """out = Σ weights[group, bin] × numbers[group, bin]."""
    for group in range(numbers.shape[0]):
        _weighted_sum(weights[group], numbers[group], numbers.shape[1], out, group > 0)


@routine
def die(numbers: Array, killed: Array, rate: Array, survival: Array) -> None:
    """Remove rate × killed[group, bin] by fishing, and of the rest keep the share `survival`."""
    whole = len(rate) - len(rate) % WIDTH
    for group in range(numbers.shape[0]):
        for k in range(0, whole, WIDTH):
            rates, natural = load(rate, k), load(survival, k)
            for size in range(numbers.shape[1]):
                alive = numbers[group, size]
                escaping = scale_add(spread(-killed[group, size]), rates, spread(1.0))
                store(alive, k, times(load(alive, k), times(natural, escaping)))
        for k in range(whole, len(rate)):
            for size in range(numbers.shape[1]):
                escapes = multiply_add(-killed[group, size], rate[k], 1.0)
                numbers[group, size, k] *= survival[k] * escapes


@routine
def grow(numbers: Array, growth: Array) -> None:
    """Apply growth[group, to, from]. No animal shrinks, so working downwards needs no copy."""
    for group in range(numbers.shape[0]):
        alive = numbers[group]
        for size in range(numbers.shape[1] - 1, -1, -1):
            _weighted_sum(growth[group, size], alive, size + 1, alive[size], add=False)


@routine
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
            _weighted_sum(growth[group, size], survivors, size, alive, add=True)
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


@stage(types.void(MATRIX, CUBE, VECTOR))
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
