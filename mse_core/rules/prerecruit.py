"""Follow the catch rate and the number of undersized animals since the last quota change.

With C and P the running means of the two indices, and C_l and P_l their values at that change:

    r_p = max(P / P_l, 0.1)     r_c = max(1 + C / C_l − P / P_l, 0.1)     r = sqrt(r_p r_c)

If |r − 1| > trigger, the quota is multiplied by r, and C_l and P_l are reset.

r is at most (1 + C / C_l) / 2, and less whenever the two indices disagree, so noise cuts quotas.
"""

import math

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import larger
from mse_core.kernels.layout import CPUE, PRERECRUIT, RULE_STAGE, Array, Observation, Record
from mse_core.rules.common import EDGE, LONGEST_WINDOW, running_mean
from mse_core.rules.family import Decision, Family, Parameter, Shape, Values, years_back
from mse_core.rules.refinements import CAP, MAX_CHANGE, limit
from mse_core.text.language import tr
from mse_core.text.numbers import number, percent

FLOOR = 0.1
RATIO, CPUE_MEAN, PRERECRUIT_MEAN, CPUE_THEN, PRERECRUIT_THEN = range(5)


@stage(RULE_STAGE)
def decide(now: int, parameters: Array, record: Record) -> None:
    cpue_years, prerecruit_years, trigger = int(parameters[0]), int(parameters[1]), parameters[2]
    ratio, tac, last = record.memory[RATIO], record.tac[now], record.tac[now - 1]
    cpue, cpue_then = record.memory[CPUE_MEAN], record.memory[CPUE_THEN]
    young, young_then = record.memory[PRERECRUIT_MEAN], record.memory[PRERECRUIT_THEN]
    running_mean(record.seen[CPUE], now - 1, cpue_years, cpue)
    running_mean(record.seen[PRERECRUIT], now - 1, prerecruit_years, young)

    # A reference of zero (none yet, or an empty pot) cannot be divided by: use the starting level.
    for row, then in ((CPUE, cpue_then), (PRERECRUIT, young_then)):
        starting = record.seen[row, record.start]
        for k in range(len(tac)):
            reference, level = then[k], starting[k]
            then[k] = reference if reference > 0 else level
    for k in range(len(tac)):
        growth = young[k] / young_then[k]
        survival = 1 + cpue[k] / cpue_then[k] - growth
        r = math.sqrt(larger(growth, FLOOR) * larger(survival, FLOOR))
        ratio[k] = r if math.isfinite(survival) else 1.0
    for k in range(len(tac)):
        r, quota = ratio[k], last[k]
        tac[k] = quota * r if abs(r - 1) > trigger + EDGE else quota
    for mean, then in ((cpue, cpue_then), (young, young_then)):
        for k in range(len(tac)):
            level, reference = mean[k], then[k]
            then[k] = level if abs(ratio[k] - 1) > trigger + EDGE else reference
    limit(now, record)


def explain(decision: Decision) -> str:
    ratio, trigger = decision.memory["ratio"], decision.settings["trigger"]
    gap = "more" if abs(ratio - 1) > trigger + EDGE else "no more"
    return (
        f"Catch rates and pre-recruits together stand at {percent(ratio, 4)} of their level at the "
        f"last change, which is {gap} than {percent(trigger)} off."
    )


def sentence(p: Values) -> str:
    return tr(
        "Follow catch rates ({cpue_years}-year average) and young stock ({young_years}-year "
        "average), cutting the quota more readily than raising it. Skip quota changes up to "
        "{trigger}.",
        cpue_years=number(p["cpue_years"]),
        young_years=number(p["prerecruit_years"]),
        trigger=percent(p["trigger"]),
    )


FAMILY = Family(
    id="prerecruit",
    label="Pre-recruit",
    help="The quota follows catch rates and the number of animals just under legal size. Ups and "
    "downs in those counts lead to more cuts than rises, so the quota can fall as the stock grows.",
    parameters=(
        Parameter(
            "cpue_years", "Catch-rate years", "years", 2, 1, LONGEST_WINDOW,
            "How many years of catch rates are averaged.", whole=True,
        ),
        Parameter(
            "prerecruit_years", "Pre-recruit years", "years", 1, 1, LONGEST_WINDOW,
            "How many years of counts of undersized animals are averaged.", whole=True,
        ),
        Parameter(
            "trigger", "Trigger", "share", 0.5, 0, 1,
            "The smallest change of quota that is made.",
        ),
        MAX_CHANGE,
        CAP,
    ),
    needs=(Observation.CPUE, Observation.PRERECRUIT),
    decide=decide,
    sentence=sentence,
    formula="C = mean(CPUE(t), t = y − cpue_years … y − 1)\n"
    "P = mean(prerecruit(t), t = y − prerecruit_years … y − 1)\n"
    "y = first_year ∨ C₀ = 0 → C₀ ← CPUE(start_year)\n"
    "y = first_year ∨ P₀ = 0 → P₀ ← prerecruit(start_year)\n"
    "r = √(max(P / P₀, 0.1) × max(1 + C / C₀ − P / P₀, 0.1))\n"
    "|r − 1| > trigger → TAC ← TAC × r,  C₀ ← C,  P₀ ← P",
    reads=lambda p: {
        Observation.CPUE: years_back(1, p["cpue_years"]),
        Observation.PRERECRUIT: years_back(1, p["prerecruit_years"]),
    },
    explain=explain,
    adjusts=True,
    starts_from=lambda p: (Observation.CPUE, Observation.PRERECRUIT),
    shape=Shape(
        "Catch rate and young stock, against when the quota last changed", high=3.0, natural=False,
    ),
    memory=("ratio", "cpue_mean", "prerecruit_mean", "cpue_then", "prerecruit_then"),
)  # fmt: skip
