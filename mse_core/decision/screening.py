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
    """Each mark's rate [mark, rule], and the rate [rule] of passing all in the same replicate.

    Replicates with a missing value are not counted.
    """
    passed = passes(results, pass_marks)
    gaps = np.stack([np.isnan(results.samples(Condition.parse(m).indicator)) for m in pass_marks])
    tested, in_full = (~gaps).sum(axis=2), (~gaps.any(axis=0)).sum(axis=1)
    joint = passed.all(axis=0).sum(axis=1) / np.maximum(in_full, 1)
    return passed.sum(axis=2) / np.maximum(tested, 1), joint


def most_often_passing(results: Results, pass_marks: Sequence[str]) -> tuple[int, float]:
    """The rule with the highest joint rate, and that rate."""
    joint = pass_rates(results, pass_marks)[1]
    return int(joint.argmax()), float(joint.max())
