"""Look between the grid's points for the rule that most of a room can accept."""

from dataclasses import replace

import numpy as np

from mse_core.decision.risk import beyond
from mse_core.ranking.tuning import Space
from mse_core.results import Floats, Results
from mse_core.rules.family import Rule
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import Runner
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import Round

_ROUGH_REPLICATES = 256
_GENERATIONS = 12
_FINALISTS = 8


def most_acceptable(rules: RoomRules, found: Round, start: str, runner: Runner) -> str:
    """Of the kind of `start`, unless a rule on the grid is accepted by more than any found."""
    experiment, candidates = rules.experiment, found.candidates
    assert experiment
    study, plain = experiment.study, rules.valuation()
    least = np.concatenate(list(found.stances.values()))[..., :1]
    require = candidates.checks.require if candidates.checks else ()

    def judged(results: Results) -> tuple[Floats, Floats]:
        """The share who cannot accept a rule; and how far it falls short of them, or of safety."""
        valued = replace(
            plain, results=results, preferences=plain.preferences.changed(require=require)
        )
        short = np.maximum(least - np.nan_to_num(valued.index), 0).sum(axis=1)
        risky = beyond(candidates.risk, results) if candidates.risk else 0
        spare = np.nan_to_num(valued.utility)
        return (
            (found.say @ (short > 0) + 2 * ~valued.allowed).round(12),
            1e-2 * (found.say @ short + 0.05 * risky) - 1e-6 * spare,
        )

    def tried(on: Experiment, some: list[Rule]) -> tuple[Floats, Floats]:
        return judged(runner(replace(on, rules=tuple(some), kept=False)))

    first, (against, shortfall) = study.find_rule(start), judged(plain.results)
    grid = np.lexsort((shortfall, against))
    kin = grid[np.isin(grid, candidates.evaluation.families.get(first.family.id, []))]
    leaders = [first, *(study.find_rule(candidates.rules[row]) for row in kin[:_FINALISTS])]
    rough = replace(experiment, replicates=min(experiment.replicates, _ROUGH_REPLICATES))
    evolved = Space.of(experiment, first.family.id).evolve(
        lambda some: np.add(*tried(rough, some)), leaders, _GENERATIONS
    )
    finalists = list(dict.fromkeys([*leaders[:2], *evolved[:_FINALISTS]]))
    opposed, missing = tried(experiment, finalists)
    best = int(np.lexsort((missing, opposed))[0])
    return candidates.rules[grid[0]] if against[grid[0]] < opposed[best] else finalists[best].spec
