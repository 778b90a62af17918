"""Step the quota when CPUE is far from a rising target: New Zealand's lobster rule of 1997.

The mean of CPUE / target over the last `years` is compared with 1 ± trigger. The year after a
change is latent.
"""

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import fill
from mse_core.kernels.layout import CPUE, RULE_STAGE, Array, Observation, Record
from mse_core.rules.common import explain_band, step_outside_band
from mse_core.rules.family import Family, Shape, Values, years_back
from mse_core.rules.refinements import CAP, limit
from mse_core.rules.rising_target import LAG, TARGET, line, target_in
from mse_core.rules.target import band_parameters
from mse_core.text.language import tr
from mse_core.text.numbers import number, percent

RATIO = 0


@stage(RULE_STAGE)
def decide(now: int, parameters: Array, record: Record) -> None:
    years, lag, ratio = int(parameters[0]), int(parameters[3]), record.memory[RATIO]
    path = (parameters[4], parameters[5], parameters[6], parameters[7])
    fill(ratio, 0.0)
    for row in range(now - lag - years, now - lag):
        cpue, target = record.seen[CPUE, row], target_in(record.year_zero + row, *path)
        for k in range(len(ratio)):
            ratio[k] += cpue[k] / (target * years)
    step_outside_band(now, ratio, parameters[1], parameters[2], record)
    limit(now, record)


def sentence(p: Values) -> str:
    return tr(
        "Cut or raise the quota by {response} when the {years}-year average catch rate is "
        "{trigger} off a path that reaches {goal} in {year}.",
        response=percent(p["response"]),
        years=number(p["years"]),
        trigger=percent(p["trigger"]),
        goal=number(p["goal"]),
        year=int(p["goal_year"]),
    )


FAMILY = Family(
    id="trajectory",
    label="Rising target",
    help="The quota moves by a fixed step when the catch rate strays from a rising target.",
    parameters=(*band_parameters(3, 0.25, 0.2), LAG, *line(0.75, 1997, 3.67, 2014), CAP),
    needs=(Observation.CPUE,),
    decide=decide,
    sentence=sentence,
    formula=f"{TARGET}\n"
    "r = mean(CPUE(t) / T(t), t = y − lag − years … y − lag − 1)\n"
    "r < 1 − trigger ∧ ΔTAC = 0 → TAC ← TAC × (1 − response)\n"
    "r > 1 + trigger ∧ ΔTAC = 0 → TAC ← TAC × (1 + response)",
    reads=lambda p: {Observation.CPUE: years_back(1 + p["lag"], p["years"])},
    explain=explain_band,
    shape=Shape("Average catch rate", high=3.0),
    adjusts=True,
    memory=("ratio",),
)
