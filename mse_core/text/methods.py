"""How each valuation method is put into words."""

import math
from abc import ABC, abstractmethod

import numpy as np

from mse_core.decision.methods import Additive
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Condition, Preferences
from mse_core.results import Indicator
from mse_core.text.language import localised, tr
from mse_core.text.numbers import lowered, number, percent, quantity
from mse_core.text.sentences import pass_mark, told_apart, why_not


class Wording(ABC):
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def score(self) -> str:
        """What its utility is called."""

    @abstractmethod
    def parts(self, valuation: Valuation) -> list[Indicator]:
        """In the order of the method's own. Those of one `topic` are drawn on one scale."""

    @abstractmethod
    def settings(self, valuation: Valuation) -> list[tuple[str, str]]:
        """What the user has chosen, for a report."""

    @abstractmethod
    def behind(self, valuation: Valuation, row: int, best: int) -> str:
        """Why an acceptable rule scores less than the best."""

    @abstractmethod
    def none_scores(self, valuation: Valuation) -> str:
        """Why no acceptable rule scores above zero."""


class _Thresholds(Wording):
    def name(self) -> str:
        return tr("Thresholds and weights")

    def score(self) -> str:
        return tr("Utility")

    def parts(self, valuation: Valuation) -> list[Indicator]:
        labels = [tr("{label}: score", label=each.label) for each in valuation.objectives.values()]
        return [Indicator(label=label, better="more", topic="parts") for label in labels]

    def settings(self, valuation: Valuation) -> list[tuple[str, str]]:
        rows = []
        for name, each in valuation.preferences.objectives.items():
            indicator, axis = valuation.objectives[name], valuation.axis(name)
            stance = tr(
                "Limit (m): {least}. Enough (l): {enough}. Weight: {weight}.",
                least=indicator.show(axis.natural(each.m)) if each.m else tr("none"),
                enough=indicator.show(axis.natural(each.l)),
                weight=number(each.weight),
            )
            rows.append((indicator.label, stance))
        return rows

    def behind(self, valuation: Valuation, row: int, best: int) -> str:
        assert isinstance(valuation.method, Additive)
        losses, column = valuation.method.losses(valuation, row, best), valuation.column
        objectives = list(valuation.objectives.items())
        name, indicator = objectives[losses.argmax()]
        ours, theirs = told_apart(column(name)[row], column(name)[best], indicator.unit)
        more = [
            tr("Better on {label}.", label=lowered(each.label))
            for key, each in (objectives[at] for at in np.argsort(losses) if losses[at] < 0)
            if each.show(column(key)[row]) != each.show(column(key)[best])
        ]
        if valuation.utility[row] == 0 and valuation.preferences.objectives[name].m:
            more = [tr("That only just reaches your limit, and so scores nothing.")]
        elif valuation.utility[row] == 0:
            more = [tr("That is the very bottom of its scale, which makes the whole score zero.")]
        words = {"label": lowered(indicator.label), "ours": ours, "theirs": theirs}
        return " ".join([tr("Worse on {label}: {ours} against {theirs}.", **words), *more[:1]])

    def none_scores(self, valuation: Valuation) -> str:
        zeros = (valuation.parts[:, valuation.eligible] == 0).sum(axis=1) * (valuation.weights > 0)
        name, indicator = list(valuation.objectives.items())[int(np.argmax(zeros))]
        if not valuation.preferences.objectives[name].m:
            return tr(
                "Those that are acceptable are at the very bottom of "
                "the scale for {label}. Give it no weight, or ease your other limits.",
                label=lowered(indicator.label),
            )
        return tr(
            "Those that are acceptable only just reach the least you "
            "accept for {label}. Ease that threshold, or give it no weight.",
            label=lowered(indicator.label),
        )


class _WeightedSum(_Thresholds):
    def name(self) -> str:
        return tr("Weighted sum (for contrast)")


class _Profit(Wording):
    def name(self) -> str:
        return tr("Profit")

    def score(self) -> str:
        return tr("Yearly profit")

    def parts(self, valuation: Valuation) -> list[Indicator]:
        unit = valuation.method.unit(valuation.preferences)
        return [
            Indicator(label=tr("Revenue"), unit=unit, better="more", topic="money"),
            Indicator(label=tr("Cost of fishing"), unit=unit, better="less", topic="money"),
            Indicator(label=tr("Cost of monitoring"), unit=unit, better="less", topic="money"),
            Indicator(
                label=tr("Futures steady enough"), unit="share", better="more", topic="steady"
            ),
        ]

    def settings(self, valuation: Valuation) -> list[tuple[str, str]]:
        money = valuation.preferences.money
        assert money
        return [
            (tr("Price of a tonne"), quantity(money.price, money.currency)),
            (tr("Cost of fishing a tonne"), quantity(money.fishing_cost, money.currency)),
            (tr("Limit on catch swings"), quantity(money.variability_limit, "%")),
        ]

    def behind(self, valuation: Valuation, row: int, best: int) -> str:
        accounts = valuation.accounts
        margin = accounts.revenue - accounts.fishing_cost
        forfeited = margin - accounts.monitoring_cost - accounts.utility
        losses = [each[row] - each[best] for each in (-margin, accounts.monitoring_cost, forfeited)]
        amount = show_utility(valuation, max(losses))
        return (
            tr("Earns {amount} less from fishing.", amount=amount),
            tr("Spends {amount} more on monitoring.", amount=amount),
            tr("Loses {amount} more to swings in catch.", amount=amount),
        )[int(np.argmax(losses))]

    def none_scores(self, valuation: Valuation) -> str:
        return tr(
            "No acceptable rule makes a profit. Try a higher price, a lower cost or looser limits."
        )


class _PassMarks(Wording):
    def name(self) -> str:
        return tr("Pass marks")

    def score(self) -> str:
        return tr("Futures that pass")

    def parts(self, valuation: Valuation) -> list[Indicator]:
        marks = map(Condition.parse, valuation.preferences.pass_marks)
        labels = [pass_mark(valuation.results.indicators, mark) for mark in marks]
        return [Indicator(label=k, unit="share", better="more", topic="utility") for k in labels]

    def settings(self, valuation: Valuation) -> list[tuple[str, str]]:
        return [(tr("Pass mark"), each.label) for each in self.parts(valuation)]

    def behind(self, valuation: Valuation, row: int, best: int) -> str:
        ours, theirs = (percent(valuation.utility[at]) for at in (row, best))
        return tr(
            "Passes every mark in {ours} of futures, against {theirs}.", ours=ours, theirs=theirs
        )

    def none_scores(self, valuation: Valuation) -> str:
        return tr(
            "No acceptable rule passes every mark in the same future. Try easing a pass mark."
        )


WORDINGS: dict[str, Wording] = {
    "multiplicative": _Thresholds(),
    "additive": _WeightedSum(),
    "monetary": _Profit(),
    "screening": _PassMarks(),
}


def wording(preferences: Preferences) -> Wording:
    return WORDINGS[preferences.method]


def utility_label(preferences: Preferences) -> str:
    return wording(preferences).score()


def show_utility(valuation: Valuation, utility: float) -> str:
    unit = valuation.method.unit(valuation.preferences)
    if unit or not math.isfinite(utility):
        return quantity(utility, unit)
    return localised(f"{utility:.3f}")


def why_it_lost(valuation: Valuation, row: int, best: int) -> str:
    if not valuation.acceptable[row]:
        return why_not(valuation, row)
    if row == best:
        return tr("Best by these preferences.")
    if valuation.utility[row] == valuation.utility[best]:
        return tr("Ties with the best.")
    return wording(valuation.preferences).behind(valuation, row, best)
