"""A valuation in plain words, shared by the pages and the command line."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mse_core.decision.relaxation import Threshold, thresholds, total_shortfall
from mse_core.decision.resampling import nearly_level, too_close
from mse_core.decision.risk import risk_checks
from mse_core.decision.valuation import Valuation
from mse_core.preferences import ROUNDING, Condition
from mse_core.results import Indicator, Ints, Results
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


def bound(indicator: Indicator, is_upper: bool, limit: float) -> str:
    """'safety at least 80%'"""
    return f"{_bounded(indicator, is_upper)} {indicator.show(limit)}"


def _bounded(indicator: Indicator, is_upper: bool) -> str:
    return f"{lowered(indicator.label)} at {'most' if is_upper else 'least'}"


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


def failures(valuation: Valuation, row: int) -> list[str]:
    """Each threshold that the rule misses, as in 'safety at least 80% (it has 57%)'."""
    missed = []
    for each in (each for each in thresholds(valuation) if not each.shortfall[row] <= 0):
        indicator = valuation.results.indicators[each.indicator]
        limit, value = told_apart(each.limit, valuation.column(each.indicator)[row], indicator.unit)
        missed.append(f"{_bounded(indicator, each.is_upper)} {limit} (it has {value})")
    return missed


def elsewhere(valuation: Valuation, one: Results, labels: Mapping[str, str], here: str) -> str:
    """The other scenarios in which the best rule, with these results, misses a limit."""
    others = [
        k for k, run in zip(one.scenarios, one.present[:, 0], strict=True) if run and k != here
    ]
    there = {name: replace(valuation, results=one.under(name)) for name in others}
    missed = {name: each for name, each in there.items() if failures(each, 0)}
    if not missed:
        return ""
    name = max(missed, key=lambda name: total_shortfall(missed[name])[0])
    scenarios = counted(len(others), "other scenario" if here in one.scenarios else "scenario")
    return (
        f"The best rule misses a limit in {len(missed)} of {scenarios}. "
        f"{'At worst, in' if len(missed) > 1 else 'In'} “{labels[name]}”, it misses "
        f"{listing(failures(missed[name], 0))}."
    )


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


def risk_warnings(valuation: Valuation, row: int) -> list[str]:
    """Where the replicates cannot show that a rule is within a limit on a probability."""
    results, warnings = valuation.results, []
    for check in risk_checks(results, valuation.preferences):
        condition = check.condition
        if condition.met(check.bound)[row]:
            continue
        indicator = results.indicators[condition.indicator]
        text = (
            f"{indicator.label} could be as {'high' if condition.is_upper else 'low'} as "
            f"{indicator.show(check.bound[row])} (95% bound)"
        )
        limit = indicator.show(condition.limit)
        if math.isinf(check.needed):
            warnings.append(f"{text}: no number of futures can prove a limit of {limit}.")
        elif check.needed > results.replicates:
            warnings.append(
                f"{text}: {counted(results.replicates, 'future')} are too few for a limit of "
                f"{limit}, which needs about {number(float(f'{check.needed:.2g}'))}."
            )
        else:
            warnings.append(f"{text}, beyond the limit of {limit}.")
    return warnings


def coverage(valuation: Valuation, row: int) -> list[str]:
    """A warning if a rule's means, or its rivals', are over only some of the scenarios."""
    present = valuation.results.present[:, row]
    fact = unlike(valuation)
    if not present.all():
        fact = (
            f"It was run in only {present.sum()} of the {len(present)} scenarios, so its means are "
            "not like for like."
        )
    return [f"{fact} Choose one scenario to compare fairly."] if fact else []


def unlike(valuation: Valuation) -> str:
    """The same warning for a figure of several rules."""
    if valuation.results.present.all():
        return ""
    return "Not every rule was run in every scenario, so their means are not like for like."
