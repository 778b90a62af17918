"""Four quota levels, chosen by last season's CPUE: the "discrete" rule of Punt et al. (2012).

A CPUE exactly on a threshold takes the higher step. The highest step that is reached applies.
"""

from itertools import pairwise

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import fill
from mse_core.kernels.layout import CPUE, RULE_STAGE, Array, Observation, Record
from mse_core.rules import refinements
from mse_core.rules.common import EDGE
from mse_core.rules.family import Decision, Family, Parameter, Shape, Values, years_back
from mse_core.rules.refinements import averaged, catch_rate_was, close, limit
from mse_core.text.language import tr
from mse_core.text.numbers import listing, number

CATCH_RATE, STEP = range(2)
_UPPER_STEPS = (2, 3, 4)


@stage(RULE_STAGE)
def decide(now: int, parameters: Array, record: Record) -> None:
    cpue, step, tac = record.memory[CATCH_RATE], record.memory[STEP], record.tac[now]
    averaged(record.seen[CPUE], now - 1, record, cpue)
    fill(tac, parameters[0])
    fill(step, 1.0)
    for level in _UPPER_STEPS:
        threshold, quota = parameters[2 * level - 3] * (1 - EDGE), parameters[2 * level - 2]
        for k in range(len(tac)):
            reached, so_far, at = cpue[k] >= threshold, tac[k], step[k]
            tac[k] = quota if reached else so_far
            step[k] = level if reached else at
    limit(now, record)
    close(now, cpue, record)


def _bands(p: Values) -> list[tuple[float, float]]:
    """Each quota that can apply, with the catch rate at which it starts, lowest first."""
    bands = [(p["tac1"], 0.0)]
    for step in _UPPER_STEPS:
        quota, start = p[f"tac{step}"], p[f"cpue{step}"]
        bands = [band for band in bands if band[1] < start]
        if not bands or bands[-1][0] != quota:
            bands.append((quota, start))
    return bands


def sentence(p: Values) -> str:
    bands = _bands(p)
    if len(bands) == 1:
        return tr(
            "Keep the quota at {tac} t: every step that can apply is the same.",
            tac=number(bands[0][0]),
        )
    starts = [number(start) for _, start in bands[1:]]
    spans = [
        tr("below {cpue}", cpue=starts[0]),
        *(tr("{low} to {high}", low=low, high=high) for low, high in pairwise(starts)),
        tr("{cpue} and over", cpue=starts[-1]),
    ]
    steps = [f"{number(quota)} t ({span})" for (quota, _), span in zip(bands, spans, strict=True)]
    return tr("Set the quota by last year's catch rate: {steps}.", steps=listing(steps, "or"))


def explain(decision: Decision) -> str:
    p, step = decision.settings, int(decision.memory["step"])
    where = f"at or above {p[f'cpue{step}']:g}" if step > 1 else f"below {p['cpue2']:g}"
    return f"{catch_rate_was(decision)}, {where}, which is step {step} of 4."


def _quota(step: int, tac: float) -> Parameter:
    return Parameter(f"tac{step}", f"Quota at step {step}", "t", tac, 0, 1e8, "The catch allowed.")


def _threshold(step: int, cpue: float) -> Parameter:
    text = "The lowest catch rate at which this step applies."
    return Parameter(f"cpue{step}", f"Step {step} starts at", "cpue", cpue, 0, 1e9, text)


FAMILY = Family(
    id="steps",
    label="Steps",
    help="Last year's catch rate picks one of four quotas.",
    parameters=(
        _quota(1, 960),
        _threshold(2, 0.8), _quota(2, 1280),
        _threshold(3, 1.0), _quota(3, 1400),
        _threshold(4, 1.2), _quota(4, 1600),
        *refinements.ALL,
    ),
    needs=(Observation.CPUE,),
    decide=decide,
    sentence=sentence,
    formula="I = mean(CPUE(t), t = y − average … y − 1)\n"
    "TAC = tac1\n"
    "I ≥ cpue2 → TAC ← tac2\n"
    "I ≥ cpue3 → TAC ← tac3\n"
    "I ≥ cpue4 → TAC ← tac4",
    reads=lambda p: {Observation.CPUE: years_back(1, p["average"])},
    explain=explain,
    shape=Shape("Catch rate", high=3.0),
    memory=("cpue", "step"),
)  # fmt: skip
