"""Move the quota towards a target index: DR2 of Brandão & Butterworth (2016).

J = 0.8 × mean CPUE + 0.2 × mean survey,   over the five years before the current one
next TAC = TAC × (1 + gain × (J − target) / target),   moving by at most `most`
"""

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import larger, smaller
from mse_core.kernels.layout import CPUE, RULE_STAGE, SURVEY, Array, Observation, Record
from mse_core.rules.common import EDGE, running_mean
from mse_core.rules.family import Decision, Family, Parameter, Shape, Values, years_back
from mse_core.rules.refinements import CAP, limit
from mse_core.text.language import tr
from mse_core.text.numbers import number, percent, signed_percent

YEARS, CPUE_WEIGHT = 5, 0.8
INDEX, RESPONSE = range(2)


@stage(RULE_STAGE)
def decide(now: int, parameters: Array, record: Record) -> None:
    gain, target, most, survey_scale = parameters[0], parameters[1], parameters[2], parameters[3]
    index, response = record.memory[INDEX], record.memory[RESPONSE]
    tac, last = record.tac[now], record.tac[now - 1]
    running_mean(record.seen[CPUE], now - 2, YEARS, index)
    running_mean(record.seen[SURVEY], now - 2, YEARS, response)
    for k in range(len(tac)):
        combined = CPUE_WEIGHT * index[k] + (1 - CPUE_WEIGHT) * survey_scale * response[k]
        wanted, quota = gain * (combined - target) / target, last[k]
        wanted = wanted if abs(wanted) > EDGE else 0.0
        index[k] = combined
        response[k] = wanted
        tac[k] = quota * (1 + smaller(larger(wanted, -most), most))
    limit(now, record)


def sentence(p: Values) -> str:
    return tr(
        "Move the quota by {gain} of the gap between a five-year index of catch rates and surveys "
        "and its target of {target}, by at most {most} a year.",
        gain=percent(p["gain"]),
        target=number(p["target"]),
        most=percent(p["most"]),
    )


def explain(decision: Decision) -> str:
    p, index, response = decision.settings, decision.memory["index"], decision.memory["response"]
    held = f" A change is held to {percent(p['most'])}." if abs(response) > p["most"] + EDGE else ""
    return (
        f"The five-year index was {number(index, 4)} against a target of {number(p['target'], 4)}, "
        f"which calls for {signed_percent(response)}.{held}"
    )


FAMILY = Family(
    id="index-target",
    label="Index target",
    help="The quota moves each year towards a target for catch rates and the survey combined.",
    parameters=(
        Parameter("gain", "Gain", "share", 1, 0, 10, "How strongly the quota responds to the gap."),
        Parameter("target", "Target index", "cpue", 4, 1e-6, 1e9, "The index aimed for."),
        Parameter(
            "most", "Largest yearly change", "share", 0.1, 0, 1,
            "The most that the quota may move in a year.", optional=True,
        ),
        Parameter(
            "survey_scale", "Survey multiplier", "", 1, 0, 1e9,
            "Puts the survey on the catch rate's scale.", optional=True,
        ),
        CAP,
    ),
    needs=(Observation.CPUE, Observation.SURVEY),
    decide=decide,
    sentence=sentence,
    formula="J = mean(0.8 × CPUE(t) + 0.2 × survey_scale × survey(t), t = y − 6 … y − 2)\n"
    "TAC ← TAC × (1 + clip(gain × (J − target) / target, −most, most))",
    reads=lambda p: dict.fromkeys((Observation.CPUE, Observation.SURVEY), years_back(2, YEARS)),
    explain=explain,
    shape=Shape("Five-year index", high=2.0),
    adjusts=True,
    memory=("index", "response"),
)  # fmt: skip
