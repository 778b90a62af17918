"""Choosing without weights: who wins over all the weights that someone might hold."""

from dataclasses import dataclass

import numpy as np

from mse_core.results import Floats, Ints

DRAWS = 2000
_AT_ONCE = 250
_LOG_ZERO = -1e30
"""Finite, so that a weight of zero still cancels a part-utility of zero."""
_TIE = 1e-12


def scores(parts: Floats, weights: Floats, additive: bool) -> Floats:
    """[weighting, rule]: in the order of utility, and −∞ where that is zero."""
    if additive:
        sums = weights @ parts
        return np.where(sums > 0, sums, -np.inf)
    logs = weights @ np.log(parts, out=np.full_like(parts, _LOG_ZERO), where=parts > 0)
    return np.where(logs > _LOG_ZERO * 1e-15, logs, -np.inf)


def triangle(steps: int) -> Floats:
    """[weighting, 3]: an even grid over all weightings of three objectives."""
    pairs = np.array([(a, b) for a in range(steps + 1) for b in range(steps + 1 - a)])
    return np.column_stack([pairs, steps - pairs.sum(axis=1)]) / steps


def winners(parts: Floats, weights: Floats, additive: bool) -> Ints:
    """[weighting]: the winning column of parts[objective, rule], or −1 if all score zero."""
    if not parts.shape[1]:
        return np.full(len(weights), -1)
    table = scores(parts, weights, additive)
    return np.where(np.isfinite(table.max(axis=1)), table.argmax(axis=1), -1)


@dataclass(frozen=True)
class Acceptability:
    first: Floats
    """[rule]: the share of weightings under which it wins. Ties are shared."""
    top_five: Floats
    central: Floats
    """[rule, objective]: the mean weights under which it wins; NaN if it never does."""


def acceptability(parts: Floats, additive: bool) -> Acceptability:
    """Over weights drawn uniformly from the simplex, for parts[objective, rule]."""
    objectives, rules = parts.shape
    drawn = np.random.default_rng(0).dirichlet(np.ones(objectives), DRAWS)
    first, top_five, central = np.zeros(rules), np.zeros(rules), np.zeros((rules, objectives))
    for weights in np.split(drawn, DRAWS // _AT_ONCE) if rules else []:
        table = scores(parts, weights, additive)
        leading = np.partition(table, -min(5, rules), axis=1)[:, -5:]
        scoring = np.isfinite(table)
        top_five += (scoring & (table >= leading.min(axis=1, keepdims=True) - _TIE)).sum(axis=0)
        draw, rule = np.nonzero(scoring & (table >= leading.max(axis=1, keepdims=True) - _TIE))
        share = 1 / np.bincount(draw)[draw] if len(draw) else np.zeros(0)
        np.add.at(first, rule, share)
        np.add.at(central, rule, share[:, None] * weights[draw])
    central /= np.where(first > 0, first, np.nan)[:, None]
    return Acceptability(first / DRAWS, top_five / DRAWS, central)
