"""A valuation in plain words, shared by the pages and the command line."""

import itertools
from collections.abc import Sequence

import numpy as np

from mse_core.decision.diagnostics import Miss, misses
from mse_core.decision.relaxation import Threshold, thresholds
from mse_core.decision.resampling import nearly_level, too_close
from mse_core.decision.valuation import Valuation
from mse_core.preferences import ROUNDING, Condition
from mse_core.results import Indicator, Ints
from mse_core.text.language import tr
from mse_core.text.numbers import counted, listing, lowered, number, quantity

TOO_CLOSE = "Too close to call"
_LETTERS_EACH = 32
_RIVALS = 4


def stated(indicator: Indicator, value: float) -> str:
    """'catch 420 t'"""
    repeats = indicator.unit.isalpha() and indicator.unit in indicator.label.lower().split()
    between = " of " if indicator.label[-1:].isdigit() else " "
    shown = number(value) if repeats else indicator.show(value) + indicator.odds(value)
    return lowered(indicator.label) + between + shown


def bound(indicator: Indicator, is_upper: bool, limit: float | str) -> str:
    """'safety at least 80%'"""
    label, shown = (
        lowered(indicator.label),
        limit if isinstance(limit, str) else indicator.show(limit),
    )
    if is_upper:
        return tr("{label} at most {limit}", label=label, limit=shown)
    return tr("{label} at least {limit}", label=label, limit=shown)


def pass_mark(indicators: dict[str, Indicator], mark: Condition) -> str:
    """A pass mark as a single future meets it."""
    indicator = indicators[mark.indicator]
    if indicator.event and mark.met(np.array([0.0, indicator.ceiling or 1.0])).sum() == 1:
        return f"{indicator.label}: {'no' if mark.is_upper else 'yes'}"
    side = "most" if mark.is_upper else "least"
    return f"{indicator.label} at {side} {indicator.show(mark.limit)}"


def threshold_words(valuation: Valuation, threshold: Threshold) -> str:
    indicator = valuation.results.indicators[threshold.indicator]
    return bound(indicator, threshold.is_upper, threshold.limit)


def gives(valuation: Valuation, row: int, most: int = 6) -> str:
    """'catch 420 t, safety 89% and …'"""
    parts = [stated(each, valuation.column(k)[row]) for k, each in valuation.objectives.items()]
    lengths = itertools.accumulate(map(len, parts[:most]))
    fitting = max(sum(length <= most * _LETTERS_EACH for length in lengths), 1)
    rest = [f"{len(parts) - fitting} more"] if fitting < len(parts) else []
    return listing(parts[:fitting] + rest)


def gives_up(valuation: Valuation, row: int, among: Valuation | None = None) -> str:
    """Where the rule falls furthest behind any that could win; empty if it does nowhere."""
    among = among or valuation
    rivals = (among.merit > 0) | (among.best is None)
    tops = np.fmax.reduce(among.index, axis=1, where=rivals, initial=0.0)
    if valuation.preferences.weighs:  # nothing is given up beyond what is enough
        enough = [
            each.l if each.weight else 0 for each in valuation.preferences.objectives.values()
        ]
        tops = np.minimum(tops, enough)
    gaps = np.nan_to_num(tops - valuation.index[:, row])
    if gaps.max() < 0.005:
        return ""
    at = int(np.argmax(gaps))
    name, indicator = list(valuation.objectives.items())[at]
    best = indicator.sign * np.nanmax(among.signed(name)[rivals])
    rival = (
        "another acceptable" if among.best is not None and not among.acceptable.all() else "another"
    )
    return (
        f"It gives up most on {lowered(indicator.label)}, where {rival} rule reaches "
        f"{indicator.show(best)}."
    )


def _missed(miss: Miss) -> str:
    limit, value = told_apart(miss.limit, miss.value, miss.indicator.unit)
    wanted = bound(miss.indicator, miss.is_upper, limit)
    return tr("{limit} (it has {value})", limit=wanted, value=value)


def missed(found: Sequence[Miss]) -> str:
    """'safety at least 80% (it has 57%) and …'"""
    return listing(list(map(_missed, found)))


def failures(valuation: Valuation, row: int) -> list[str]:
    return list(map(_missed, misses(valuation, row)))


def limits(valuation: Valuation) -> str:
    """'Limits: risk at most 5%.', or nothing if there are none."""
    stated = listing([threshold_words(valuation, each) for each in thresholds(valuation)])
    return f"Limits: {stated}." if stated else ""


def weighing(valuation: Valuation) -> str:
    """'Weights: catch 5 and risk 1.', or nothing if the method has none."""
    pairs = zip(valuation.objectives.values(), valuation.weights, strict=True)
    stated = listing([f"{lowered(each.label)} {weight:g}" for each, weight in pairs if weight])
    return f"Weights: {stated}." if valuation.preferences.weighs and stated else ""


def why_not(valuation: Valuation, row: int) -> str:
    """Why a rule cannot win."""
    if valuation.missing[row]:
        return "It was not run here, or lacks a value, so it is not ranked."
    missed = failures(valuation, row)
    return f"Misses {listing(missed)}." if missed else "It scores nothing."


def places(valuation: Valuation, rows: Sequence[int]) -> list[str]:
    """Their ranks. A rule that is ruled out has none."""
    ranked = valuation.eligible & (valuation.best is not None)
    return [f"{valuation.ranks[row]:,}" if ranked[row] else "–" for row in rows]


def standing(one: Valuation, among: Valuation) -> str:
    """Where a single rule, on the grid or off it, would come among the candidates."""
    if not one.merit[0] > 0:
        return ""
    slack = ROUNDING * one.merit[0]  # a rule valued alone can differ in the last digit from itself
    ahead = int((among.merit > one.merit[0] + slack).sum())
    total = counted(len(among.merit), "rule")
    if ahead:
        return f"No. {ahead + 1:,} among {total}"
    beats_all = one.merit[0] - slack > among.merit.max()
    return f"Better than all {total}" if beats_all else f"Best of {total}"


def acceptable(valuation: Valuation) -> str:
    total = counted(len(valuation.acceptable), "rule")
    return f"{valuation.acceptable.sum():,} of {total} acceptable"


def priority(valuation: Valuation) -> str:
    """Which objective has counted most, if one has."""
    weights = valuation.weights
    if not valuation.preferences.weighs or len(weights) < 2 or (weights == weights.max()).sum() > 1:
        return ""
    label = list(valuation.objectives.values())[int(weights.argmax())].label
    return f"Most weight is on {lowered(label)}"


def close_call(valuation: Valuation, rows: Ints | None = None) -> str:
    """Which of the next few rules are within simulation error of the best of `rows`, if any."""
    untested = valuation.results.replicates == 1
    leaders = valuation.leaders(len(valuation.merit) if untested else _RIVALS + 1, rows)
    rivals = (nearly_level if untested else too_close)(valuation, leaders)
    if not rivals:
        return ""
    places = [f"{valuation.ranks[row]:,}" for row in rivals[:_RIVALS]]
    if untested:
        others = (
            f"no. {listing(places)}" if len(rivals) <= _RIVALS else f"{len(rivals):,} other rules"
        )
        return f"Within 1% of {others}, with no replicates to say if that is chance"
    more = ["maybe more"] if len(rivals) == _RIVALS else []
    return f"{TOO_CLOSE} with no. {listing(places + more)}"


def told_apart(first: float, second: float, unit: str) -> tuple[str, str]:
    """With more digits than usual, if they are needed and help."""
    for digits in range(3, 8):
        pair = quantity(first, unit, digits), quantity(second, unit, digits)
        if pair[0] != pair[1]:
            return pair
    return quantity(first, unit), quantity(second, unit)


def unlike(valuation: Valuation) -> str:
    """For the caption of a figure of several rules."""
    if valuation.results.present.all():
        return ""
    return "Not every rule was run in every scenario, so their means are not like for like."
