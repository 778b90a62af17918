"""Work done a strip at a time must not depend on where the strips end."""

import numpy as np
import pytest

from mse_core.kernels.layout import blank
from mse_core.kernels.strips import WIDTH
from mse_core.models.length.population import die, grow, total

REPLICATES = 2 * WIDTH + 3


def a_year(numbers, rate):
    random = np.random.default_rng(2)
    killed, growth = random.random((2, 6)), np.triu(np.tril(random.random((2, 6, 6))), -2)
    after, summed = numbers.copy(), np.full(len(rate), np.nan)
    die(after, killed, rate, 1 - rate / 2)
    grow(after, growth)
    total(killed, after, summed)
    plain = growth @ (numbers * (1 - rate / 2) * (1 - killed[..., None] * rate))
    assert summed == pytest.approx(np.tensordot(killed, plain), rel=1e-13)
    return summed


def test_a_replicate_is_the_same_in_a_strip_as_alone():
    random = np.random.default_rng(1)
    numbers, rate = random.random((2, 6, REPLICATES)), random.random(REPLICATES)
    alone = [a_year(numbers[..., [k]], rate[[k]])[0] for k in range(REPLICATES)]
    assert a_year(numbers, rate).tolist() == alone


@pytest.mark.parametrize("shape", [(1,), (3, 5), (2, 3, 160)])
def test_working_arrays_start_on_a_cache_line(shape):
    array = blank(*shape)
    assert (array.shape, array.ctypes.data % 64, array.flags.c_contiguous) == (shape, 0, True)
