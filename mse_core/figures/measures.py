"""Everything that can be plotted for each rule of a valuation, with its label and unit."""

from dataclasses import dataclass

import numpy as np

from mse_core.decision.screening import pass_rates
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Condition
from mse_core.results import Floats, Indicator
from mse_core.text.sentences import pass_mark, utility_label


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
    unit = "share" if preferences.method == "screening" else ""
    if preferences.method == "monetary" and preferences.money:
        unit = preferences.money.currency
    within = np.where(valuation.allowed, valuation.utility, np.nan)
    limited = f"{label} within the limits" if preferences.require else label
    return {
        "conditional_utility": _more(limited, unit, within, "utility"),
        "utility": _more(label, unit, valuation.utility, "utility"),
    }


def parts(valuation: Valuation) -> dict[str, Measured]:
    """The terms that utility is made of."""
    preferences, indicators = valuation.preferences, valuation.results.indicators
    if preferences.method == "monetary" and preferences.money:
        accounts, currency = valuation.accounts, preferences.money.currency

        def cost(label: str, values: Floats) -> Measured:
            return Measured(Indicator(label=label, unit=currency, better="less"), values, "money")

        return {
            "part:revenue": _more("Revenue", currency, accounts.revenue, "money"),
            "part:fishing": cost("Cost of fishing", accounts.fishing_cost),
            "part:monitoring": cost("Cost of monitoring", accounts.monitoring_cost),
            "part:steady": _more("Futures steady enough", "share", accounts.steady_share, "steady"),
        }
    if preferences.method == "screening":
        rates = pass_rates(valuation.results, preferences.pass_marks)[0]
        marks = [Condition.parse(text) for text in preferences.pass_marks]
        return {
            f"part:{at}": _more(
                pass_mark(indicators, mark),
                "share",
                rates[at],
                "utility",
            )
            for at, mark in enumerate(marks)
        }
    return {
        f"part:{name}": _more(f"{each.label}: score", "", part, "parts")
        for (name, each), part in zip(valuation.objectives.items(), valuation.parts, strict=True)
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
