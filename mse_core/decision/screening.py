"""Pass marks tested on every replicate."""

from collections.abc import Sequence

import numpy as np

from mse_core.preferences import Condition
from mse_core.results import Bools, Floats, Results


def passes(results: Results, pass_marks: Sequence[str]) -> Bools:
    """[mark, rule, replicate]"""
    marks = map(Condition.parse, pass_marks)
    return np.stack([mark.met(results.samples(mark.indicator)) for mark in marks])


def pass_rates(results: Results, pass_marks: Sequence[str]) -> tuple[Floats, Floats]:
    """Each mark's rate [mark, rule], and the rate [rule] of passing all in the same replicate."""
    passed = passes(results, pass_marks)
    return passed.mean(axis=2), passed.all(axis=0).mean(axis=1)
