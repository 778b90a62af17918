"""Steer CPUE (I) along a rising target (T) (Bentley, Breen & Starr 2003).

    status = I / T − 1          gradient = the yearly growth of I − that of T
    R = s × (w × mean status + (1 − w) × mean gradient),   over the last n years

If |R| > 0.05 the quota is multiplied by 1 + R, with R held within ±0.25, but never two years
running. Growth from a CPUE of zero is undefined, and counts as none.
"""

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import TINY, fill, larger, smaller
from mse_core.kernels.layout import CPUE, RULE_STAGE, Array, Observation, Record
from mse_core.rules.common import EDGE, LATENT, LONGEST_WINDOW
from mse_core.rules.family import Decision, Family, Parameter, Shape, Values, years_back
from mse_core.rules.refinements import CAP, limit
from mse_core.rules.rising_target import LAG, TARGET, line, target_in
from mse_core.text.language import trn
from mse_core.text.numbers import percent, signed_percent

SMALLEST, LARGEST = 0.05, 0.25
STATUS, GRADIENT, RESPONSE = range(3)


@stage(RULE_STAGE)
def decide(now: int, parameters: Array, record: Record) -> None:
    years, weight, scale, lag = int(parameters[0]), parameters[1], parameters[2], int(parameters[3])
    path = (parameters[4], parameters[5], parameters[6], parameters[7])
    status, gradient = record.memory[STATUS], record.memory[GRADIENT]
    fill(status, 0.0)
    fill(gradient, 0.0)
    for row in range(now - lag - years, now - lag):
        target = target_in(record.year_zero + row, *path)
        target_growth = target / target_in(record.year_zero + row - 1, *path) - 1
        cpue, earlier = record.seen[CPUE, row], record.seen[CPUE, row - 1]
        for k in range(len(status)):
            index, before = cpue[k], earlier[k]
            growth = index / larger(before, TINY) - 1 if before > 0 else 0.0
            status[k] += (index / target - 1) / years
            gradient[k] += (growth - target_growth) / years

    response = record.memory[RESPONSE]
    tac, last, before_last = record.tac[now], record.tac[now - 1], record.tac[now - 2]
    for k in range(len(tac)):
        r, quota = scale * (weight * status[k] + (1 - weight) * gradient[k]), last[k]
        change = (abs(r) > SMALLEST + EDGE) & (quota == before_last[k])
        response[k] = r
        tac[k] = quota * (1 + smaller(larger(r, -LARGEST), LARGEST)) if change else quota
    limit(now, record)


def sentence(p: Values) -> str:
    return trn(
        "Move the quota by {s} of the gap between last year's catch rate and the rebuilding path, "
        "judged {level} on level and {trend} on trend.",
        "Move the quota by {s} of the gap between the {count}-year average catch rate and the "
        "rebuilding path, judged {level} on level and {trend} on trend.",
        int(p["n"]),
        s=percent(p["s"]),
        level=percent(p["w"]),
        trend=percent(1 - p["w"]),
    )


def explain(decision: Decision) -> str:
    status, gradient, response = (decision.memory[row] for row in FAMILY.memory)
    found = (
        f"Against the target, the catch rate's level was {signed_percent(status)} and its yearly "
        f"growth {signed_percent(gradient)}, which call for {signed_percent(response)}."
    )
    if abs(response) <= SMALLEST + EDGE:
        return f"{found} Changes of {percent(SMALLEST)} or less are not made."
    if decision.latent:
        return f"{found} {LATENT}"
    return found + (
        f" A change is held to {percent(LARGEST)}." if abs(response) > LARGEST + EDGE else ""
    )


FAMILY = Family(
    id="rebuild",
    label="Rebuilding",
    help="The quota follows how far the catch rate is from a rising target, and its trend.",
    parameters=(
        Parameter(
            "n", "Years averaged", "years", 3, 1, LONGEST_WINDOW,
            "How many years of catch rates are averaged.", whole=True,
        ),
        Parameter(
            "w", "Weight on level", "share", 0.4, 0, 1,
            "How much the catch rate's level counts; the rest goes to its trend.",
        ),
        Parameter("s", "Sensitivity", "share", 0.75, 0, 5, "How strongly the quota responds."),
        LAG,
        *line(0.94, 1997, 1.9, 2011),
        CAP,
    ),
    needs=(Observation.CPUE,),
    decide=decide,
    sentence=sentence,
    formula=f"{TARGET}\n"
    "growth(t) = CPUE(t) / CPUE(t − 1)\n"
    "CPUE(t − 1) = 0 → growth(t) = 1\n"
    "status = mean(CPUE(t) / T(t) − 1, t = y − lag − n … y − lag − 1)\n"
    "gradient = mean(growth(t) − T(t) / T(t − 1), t = y − lag − n … y − lag − 1)\n"
    "R = s × (w × status + (1 − w) × gradient)\n"
    "|R| > 0.05 ∧ ΔTAC = 0 → TAC ← TAC × (1 + clip(R, −0.25, 0.25))",
    reads=lambda p: {Observation.CPUE: years_back(1 + p["lag"], p["n"] + 1)},
    explain=explain,
    shape=Shape("Catch rate, if it has been steady"),
    adjusts=True,
    memory=("status", "gradient", "response"),
)  # fmt: skip
