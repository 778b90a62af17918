"""Rules that are riskier than their study suggests. That rules nothing out, but people are told."""

from mse_core.preferences import Condition
from mse_core.results import Bools, Results
from mse_core.studies.schema import RiskLimit
from mse_core.text.sentences import told_apart

SIGN = "⚠"


def beyond(risk: RiskLimit, results: Results) -> Bools:
    side = ">" if results.indicators[risk.indicator].better == "less" else "<"
    return Condition(risk.indicator, side, risk.limit).met(results.column(risk.indicator))


def caution(risk: RiskLimit | None, results: Results, row: int) -> str:
    if risk is None or not beyond(risk, results)[row]:
        return ""
    indicator = results.indicators[risk.indicator]
    has, wanted = told_apart(results.column(risk.indicator)[row], risk.limit, indicator.unit)
    side = "most" if indicator.better == "less" else "least"
    return f"{SIGN} {indicator.label}: {has}, where the study suggests at {side} {wanted}."
