"""A study as a source: its results are simulated when they are asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from mse_core import __version__
from mse_core.decision.diagnostics import Background
from mse_core.results import Results
from mse_core.rules import find_family
from mse_core.rules.family import Parameter, Rule
from mse_core.simulation import jobs
from mse_core.simulation.experiment import Experiment
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.source import Origin, Source
from mse_core.studies import Study
from mse_core.text.numbers import counted, number

_MOST_FOR_CHECKS = 20_000
"""Replicates on which a rule is tried in the other scenarios."""


def background_of(experiment: Experiment, runner: jobs.Runner = jobs.run) -> Background:
    study = experiment.study
    everywhere = replace(
        experiment,
        scenarios=tuple(study.scenarios),
        rules=experiment.rules[:1],
        replicates=min(experiment.replicates, _MOST_FOR_CHECKS),
        kept=False,
    )

    @lru_cache(maxsize=512)
    def in_every_scenario(spec: str) -> Results | None:
        alone = everywhere.with_rules([study.find_rule(spec)])
        return runner(alone).summarised if len(study.scenarios) > 1 else None

    labels = {name: each.label for name, each in study.file.scenarios.items()}
    return Background(study.file.risk, study.file.evidence.warnings, labels, in_every_scenario)


@dataclass(frozen=True, eq=False)
class SimulatedSource(Source):
    study: Study

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls(
            id=study.id,
            title=study.title,
            story=study.file.story,
            scenarios={name: each.label for name, each in study.file.scenarios.items()},
            scenario_weights=[each.weight for each in study.file.scenarios.values()],
            default_scenario=study.default_scenario,
            indicators=study.indicators,
            preferences=study.preferences,
            presets=[study.preferences, *study.presets],
            risk=study.file.risk,
            families={family.id: family.label for family in study.families},
            study=study,
        )

    @property
    def count(self) -> int:
        return self.study.size

    @property
    def depth(self) -> str:
        return counted(self.study.file.simulation.replicates, "future")

    def name_of(self, spec: str) -> str:
        return self.study.find_rule(spec).spec

    def describe(self, spec: str) -> str:
        return self._in_words(self.study.find_rule(spec))

    def describe_all(self, specs: list[str]) -> list[str]:
        grid = {rule.spec: rule for rule in self.study.grid()}
        return [self._in_words(grid[s]) if s in grid else self.describe(s) for s in specs]

    def _in_words(self, rule: Rule) -> str:
        """Its sentence, with the study's unit for any catch rate in it and the study's remark."""
        study, sentence = self.study, rule.sentence
        settings = zip(rule.family.parameters, rule.values, strict=True)
        rates = [number(x) for each, x in settings if x and each.unit == "cpue"]
        if (unit := study.file.model.cpue_unit) and any(rate in sentence for rate in rates):
            sentence += f" Catch rates are in {unit}."
        return f"{sentence} {study.remarks.get(rule.spec, '')}".strip()

    @property
    def candidate_families(self) -> list[str]:
        return [name for name, table in self.study.file.rules.items() if table.candidate]

    def parameter(self, family: str, name: str) -> Parameter:
        parameter = find_family(family).parameter(name)
        if parameter.unit == "cpue":
            return replace(parameter, unit=self.study.file.model.cpue_unit)
        return parameter

    def evaluate(
        self, scenarios: tuple[str, ...], assume: Mapping[str, float], runner: jobs.Runner
    ) -> Evaluation:
        experiment = Experiment.of(self.study, scenarios, assume=assume)
        return Evaluation(runner(experiment), experiment)

    def is_ready(self, scenarios: tuple[str, ...], assume: Mapping[str, float]) -> bool:
        return jobs.is_cached(Experiment.of(self.study, scenarios, assume=assume))

    def outsider(self, spec: str, among: Evaluation) -> Results:
        assert among.experiment
        return jobs.run(among.experiment.with_rules([self.study.find_rule(spec)]), cache=False)

    def background(self, evaluation: Evaluation) -> Background:
        experiment = evaluation.experiment
        assert experiment
        return evaluation.results.remember("background", lambda: background_of(experiment))

    def origin(self, scenario: str, assume: Mapping[str, float]) -> Origin:
        study, file = self.study, self.study.file
        facts = {
            "Scenario": self.scenarios[scenario],
            "Source": file.source,
            "Status": file.status,
            "Model": study.model.label,
            "Years": f"{study.years[0]} to {study.years[-1]}",
            "Futures for each rule": f"{file.simulation.replicates:,}",
            "Seed": str(file.simulation.seed),
            "Simulated with": f"mse-workshop {__version__}",
        }
        changed = [
            f"{file.assumptions[name].label} is set to {factor:.0%} of the study's value."
            for name, factor in assume.items()
            if factor != 1
        ]
        return Origin(
            study=self.id,
            title=self.title,
            story=self.story,
            facts={name: fact for name, fact in facts.items() if fact},
            assumptions=(*changed, *file.evidence.assumed, *file.evidence.readings),
            study_file=file.model_dump(mode="json", exclude_defaults=True),
        )
