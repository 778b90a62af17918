"""Everything that can be plotted for each rule of a valuation, with its label and unit."""

from dataclasses import dataclass

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.results import Floats, Indicator
from mse_core.text.language import tr
from mse_core.text.methods import utility_label, wording


@dataclass(frozen=True)
class Measured:
    indicator: Indicator
    values: Floats
    """[rule]"""
    shared: str = ""
    """Measures with the same name here are drawn on one colour scale."""


def _more(label: str, unit: str, values: Floats, shared: str) -> Measured:
    return Measured(Indicator(label=label, unit=unit, better="more"), values, shared)


def overall(valuation: Valuation) -> dict[str, Measured]:
    """Utility, and conditional utility, which is blank where a requirement is missed."""
    preferences, label = valuation.preferences, utility_label(valuation.preferences)
    unit = valuation.method.unit(preferences)
    within = np.where(valuation.allowed, valuation.utility, np.nan)
    limited = tr("{label} within the limits", label=label) if preferences.require else label
    return {
        "conditional_utility": _more(limited, unit, within, "utility"),
        "utility": _more(label, unit, valuation.utility, "utility"),
    }


def parts(valuation: Valuation) -> dict[str, Measured]:
    """The terms that utility is made of."""
    terms, named = (
        valuation.method.parts(valuation),
        wording(valuation.preferences).parts(valuation),
    )
    return {
        f"part:{key}": Measured(indicator, values, indicator.topic)
        for (key, values), indicator in zip(terms.items(), named, strict=True)
    }


def natural(valuation: Valuation) -> dict[str, Measured]:
    indicators = valuation.results.indicators | valuation.objectives
    return {
        f"is:{name}": Measured(each, valuation.column(name)) for name, each in indicators.items()
    }


def all_measures(valuation: Valuation) -> dict[str, Measured]:
    return overall(valuation) | parts(valuation) | natural(valuation)


def breakdown(valuation: Valuation, risk: str | None, most_parts: int) -> list[Measured]:
    """The parts, utility, risk and conditional utility, in the order that they are worked out."""
    totals = overall(valuation)
    shown = [*list(parts(valuation).values())[:most_parts], totals["utility"]]
    if risk:
        shown.append(natural(valuation)[f"is:{risk}"])
    return shown + ([totals["conditional_utility"]] if valuation.preferences.require else [])
