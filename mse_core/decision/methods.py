"""The ways of turning a rule's indicators into one utility. Each is a class."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from mse_core.decision import monetary, screening
from mse_core.decision.part_utility import additive, multiplicative
from mse_core.preferences import Preferences
from mse_core.results import Floats, Results

if TYPE_CHECKING:
    from mse_core.decision.valuation import Valuation


class Method(ABC):
    compensates = False
    """Whether a rule below an m can still win, on its other scores."""
    in_money = False

    @abstractmethod
    def utility(self, valuation: "Valuation") -> Floats:
        """[rule]"""

    @abstractmethod
    def parts(self, valuation: "Valuation") -> dict[str, Floats]:
        """The terms that utility is made of, each [rule]."""

    def by_replicate(self, results: Results, preferences: Preferences) -> Floats | None:
        """[rule, replicate], NaN where untested; None if utility comes from summaries."""
        return None

    def unit(self, preferences: Preferences) -> str:
        return ""

    def columns(self, valuation: "Valuation") -> dict[str, Floats]:
        """What a ranking's table gains."""
        return {}


class Additive(Method):
    compensates = True

    def utility(self, valuation: "Valuation") -> Floats:
        return additive(valuation.parts, valuation.weights)

    def parts(self, valuation: "Valuation") -> dict[str, Floats]:
        return dict(zip(valuation.objectives, valuation.parts, strict=True))

    def losses(self, valuation: "Valuation", row: int, best: int) -> Floats:
        """[objective]: how much each adds to the gap between two rules."""
        return valuation.weights * (valuation.parts[:, best] - valuation.parts[:, row])


class Multiplicative(Additive):
    """The same sum, in logarithms."""

    compensates = False

    def utility(self, valuation: "Valuation") -> Floats:
        return multiplicative(valuation.parts, valuation.weights) * valuation.reaches_m

    def losses(self, valuation: "Valuation", row: int, best: int) -> Floats:
        logs = np.log(np.maximum(valuation.parts[:, [best, row]], 1e-12))
        return valuation.weights * (logs @ [1, -1])


class Monetary(Method):
    in_money = True

    def utility(self, valuation: "Valuation") -> Floats:
        return valuation.accounts.utility

    def parts(self, valuation: "Valuation") -> dict[str, Floats]:
        accounts = valuation.accounts
        return {
            "revenue": accounts.revenue, "fishing": accounts.fishing_cost,
            "monitoring": accounts.monitoring_cost, "steady": accounts.steady_share,
        }  # fmt: skip

    def by_replicate(self, results: Results, preferences: Preferences) -> Floats:
        assert preferences.money
        return monetary.replicate_utility(results, preferences.money)

    def unit(self, preferences: Preferences) -> str:
        return preferences.money.currency if preferences.money else ""


class Screening(Method):
    def utility(self, valuation: "Valuation") -> Floats:
        return screening.pass_rates(valuation.results, valuation.preferences.pass_marks)[1]

    def parts(self, valuation: "Valuation") -> dict[str, Floats]:
        rates = screening.pass_rates(valuation.results, valuation.preferences.pass_marks)[0]
        return {str(at): rate for at, rate in enumerate(rates)}

    def by_replicate(self, results: Results, preferences: Preferences) -> Floats:
        return screening.passes_all(results, preferences.pass_marks)

    def unit(self, preferences: Preferences) -> str:
        return "share"

    def columns(self, valuation: "Valuation") -> dict[str, Floats]:
        marks = zip(valuation.preferences.pass_marks, self.parts(valuation).values(), strict=True)
        return {f"pass({mark})": rate for mark, rate in marks}


METHODS: dict[str, Method] = {
    "multiplicative": Multiplicative(),
    "additive": Additive(),
    "monetary": Monetary(),
    "screening": Screening(),
}
