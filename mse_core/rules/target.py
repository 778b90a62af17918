"""Step the quota when the catch rate is off target.

r = mean CPUE of the last `years` / target. Below 1 − trigger the quota is multiplied by
1 − response, and above 1 + trigger by 1 + response. The year after a change is latent.
"""

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import TINY, larger
from mse_core.kernels.layout import CPUE, RULE_STAGE, Array, Observation, Record
from mse_core.rules.common import LONGEST_WINDOW, explain_band, running_mean, step_outside_band
from mse_core.rules.family import Family, Parameter, Shape, Values, years_back
from mse_core.rules.refinements import CAP, limit
from mse_core.text.language import tr, trn
from mse_core.text.numbers import number, percent

RATIO = 0


@stage(RULE_STAGE)
def decide(now: int, parameters: Array, record: Record) -> None:
    years, trigger, response, target = parameters[0], parameters[1], parameters[2], parameters[3]
    ratio, starting = record.memory[RATIO], record.seen[CPUE, record.start]
    running_mean(record.seen[CPUE], now - 1, int(years), ratio)
    for k in range(len(ratio)):
        level = larger(starting[k], TINY)
        ratio[k] /= target if target > 0 else level
    step_outside_band(now, ratio, trigger, response, record)
    limit(now, record)


def sentence(p: Values) -> str:
    words = trn(
        "Cut or raise the quota by {response} when last year's catch rate is {trigger} off target.",
        "Cut or raise the quota by {response} when the {count}-year average catch rate is "
        "{trigger} off target.",
        int(p["years"]),
        response=percent(p["response"]),
        trigger=percent(p["trigger"]),
    )
    target = tr("The target is {target}.", target=number(p["target"]))
    return f"{words} {target}" if p["target"] else words


def band_parameters(years: int, trigger: float, response: float) -> tuple[Parameter, ...]:
    return (
        Parameter(
            "years", "Years averaged", "years", years, 1, LONGEST_WINDOW,
            "How many years of catch rates are averaged.", whole=True,
        ),
        Parameter(
            "trigger", "Trigger", "share", trigger, 0, 1,
            "How far off target the catch rate must be before the quota moves.",
        ),
        Parameter("response", "Response", "share", response, 0, 1, "How far the quota then moves."),
    )  # fmt: skip


FAMILY = Family(
    id="target",
    label="Target catch rate",
    help="The quota moves by a fixed step when the catch rate strays from its target.",
    parameters=(
        *band_parameters(3, 0.3, 0.2),
        Parameter(
            "target", "Target catch rate", "cpue", 0, 0, 1e9,
            "The catch rate aimed for; 0 means the starting level.", optional=True,
        ),
        CAP,
    ),
    needs=(Observation.CPUE,),
    decide=decide,
    sentence=sentence,
    formula="target > 0 → T = target\n"
    "target = 0 → T = CPUE(start_year)\n"
    "r = mean(CPUE(t), t = y − years … y − 1) / T\n"
    "r < 1 − trigger ∧ ΔTAC = 0 → TAC ← TAC × (1 − response)\n"
    "r > 1 + trigger ∧ ΔTAC = 0 → TAC ← TAC × (1 + response)",
    reads=lambda p: {Observation.CPUE: years_back(1, p["years"])},
    explain=explain_band,
    adjusts=True,
    starts_from=lambda p: () if p["target"] else (Observation.CPUE,),
    shape=Shape("Average catch rate", high=2.0),
    memory=("ratio",),
)  # fmt: skip
