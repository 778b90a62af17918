"""What the pages know about a fishery, apart from its results."""

import re
from dataclasses import dataclass, replace
from string import ascii_uppercase

from mse_core.errors import InputError
from mse_core.preferences import Preferences
from mse_core.results import Indicator
from mse_core.rules import find_family
from mse_core.rules.family import Parameter, Rule
from mse_core.studies import Study
from mse_core.studies.schema import RiskLimit
from mse_core.text.numbers import counted, number


@dataclass(frozen=True, eq=False)
class Source:
    id: str
    title: str
    story: str
    scenarios: dict[str, str]
    """Labels by id."""
    scenario_weights: list[float]
    default_scenario: str
    indicators: dict[str, Indicator]
    preferences: Preferences
    presets: list[Preferences]
    risk: RiskLimit | None
    families: dict[str, str]
    """Labels by id, in the order that fixes their colours."""
    study: Study | None
    """None for imported results."""

    @classmethod
    def of(cls, study: Study) -> "Source":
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

    def simulated(self) -> Study:
        if self.study is None:
            raise InputError(
                f"'{self.title}' holds imported results. They come without a model, so nothing "
                "more can be simulated."
            )
        return self.study

    @property
    def count(self) -> int:
        """Of candidate rules."""
        return self.simulated().size

    @property
    def depth(self) -> str:
        return counted(self.simulated().file.simulation.replicates, "future")

    @property
    def basis(self) -> str:
        """What a figure's reader must know of imported numbers, such as the years they cover."""
        return ""

    @property
    def is_bunched(self) -> bool:
        """Whether a few far-off rules would squeeze the rest into a stripe."""
        return False

    @property
    def letters(self) -> str:
        """The tags of shortlisted rules, in order."""
        return ascii_uppercase

    def name_of(self, spec: str) -> str:
        """A rule's name as the results spell it. Raises if there is no such rule."""
        return self.simulated().find_rule(spec).spec

    def describe(self, spec: str) -> str:
        return self._in_words(self.simulated().find_rule(spec))

    def describe_all(self, specs: list[str]) -> list[str]:
        grid = {rule.spec: rule for rule in self.simulated().grid()}
        return [self._in_words(grid[s]) if s in grid else self.describe(s) for s in specs]

    def _in_words(self, rule: Rule) -> str:
        """Its sentence, with the study's unit for any catch rate in it and the study's remark."""
        study, sentence = self.simulated(), rule.sentence
        settings = zip(rule.family.parameters, rule.values, strict=True)
        rates = [number(x) for each, x in settings if x and each.unit == "cpue"]
        if (unit := study.file.model.cpue_unit) and any(rate in sentence for rate in rates):
            sentence = re.sub(r"catch rate\b", lambda it: f"{it[0]} in {unit}", sentence, count=1)
        return f"{sentence} {study.remarks.get(rule.spec, '')}".strip()

    @property
    def candidate_families(self) -> list[str]:
        return [name for name, table in self.simulated().file.rules.items() if table.candidate]

    def parameter(self, family: str, name: str) -> Parameter:
        parameter = find_family(family).parameter(name)
        if parameter.unit == "cpue":
            return replace(parameter, unit=self.simulated().file.model.cpue_unit)
        return parameter
