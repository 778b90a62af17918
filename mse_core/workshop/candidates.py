"""What a room chooses among. It is fixed when the room opens, so its numbers never change."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from mse_core import __version__
from mse_core.decision.index import Scale
from mse_core.decision.valuation import Valuation
from mse_core.errors import InputError, Strict, parse
from mse_core.results import Bools, Indicator, Results
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.imported import ImportedSource
from mse_core.sources.source import Source
from mse_core.studies.schema import RiskLimit
from mse_core.text.caution import beyond, caution

MAX_CANDIDATES = 25_000
MAX_OBJECTIVES = 12

Text = Annotated[str, Field(max_length=4000)]


class Origin(Strict):
    """Where the numbers came from."""

    study: Text
    title: Text
    story: Text = ""
    facts: dict[Text, Text]
    """Source, scenario, seed and so on, as the report lists them."""
    assumptions: tuple[Text, ...] = ()
    study_file: dict[str, Any] | None = None


class Candidates(Strict):
    origin: Origin
    objectives: tuple[Text, ...] = Field(min_length=1, max_length=MAX_OBJECTIVES)
    indicators: dict[Text, Indicator]
    ranges: dict[Text, tuple[float, float]]
    """The index scale, from the study's whole grid."""
    families: dict[Text, Text]
    rules: tuple[Text, ...] = Field(min_length=1, max_length=MAX_CANDIDATES)
    rule_families: tuple[Text, ...]
    sentences: tuple[Text, ...]
    values: dict[Text, tuple[float | None, ...]]
    """Each indicator's summary for each rule."""
    risk: RiskLimit | None = None
    """The study's suggested limit. It rules nothing out, but people are told of a breach."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        columns = [self.rule_families, self.sentences, set(self.rules), *self.values.values()]
        if any(len(column) != len(self.rules) for column in columns):
            raise ValueError("every list of rules must have the same length, and no rule twice")
        if not set(self.objectives) <= set(self.indicators) == set(self.values) == set(self.ranges):
            raise ValueError("objectives, indicators, values and ranges must name the same things")
        if not set(self.rule_families) <= set(self.families):
            raise ValueError("a rule's family is not among the families")
        if self.risk and self.risk.indicator not in self.indicators:
            raise ValueError("the risk is not among the indicators")
        if any(None in self.values[name] for name in self.objectives):
            raise ValueError("every rule needs a value for every objective")
        return self

    @cached_property
    def evaluation(self) -> Evaluation:
        values = np.array([self.values[name] for name in self.indicators], dtype=np.float64)
        rules = pd.DataFrame({"rule": self.rules, "family": self.rule_families})
        scenario = self.origin.facts.get("Scenario", "")
        return Evaluation(Results((scenario,), rules, self.indicators, values.T[None, ..., None]))

    @cached_property
    def scale(self) -> Scale:
        return Scale(self.ranges)

    @cached_property
    def risky(self) -> Bools:
        """The rules that are beyond the limit which the study suggests."""
        if self.risk is None:
            return np.zeros(len(self.rules), dtype=np.bool_)
        return beyond(self.risk, self.evaluation.results)

    def caution(self, row: int) -> str:
        return caution(self.risk, self.evaluation.results, row) if self.risky[row] else ""


def draw_up(
    source: Source,
    origin: Origin,
    objectives: Sequence[str],
    offered: Sequence[Valuation],
    remarks: Mapping[str, str],
) -> Candidates:
    """A ballot of the rules in these valuations, each once, less any that lack an objective.

    `remarks` are added to the help of some indicators.
    """
    first = offered[0]
    indicators = source.indicators | first.objectives
    for name, remark in remarks.items():
        explained = f"{indicators[name].help} {remark}".strip()
        indicators[name] = indicators[name].model_copy(update={"help": explained})
    tables = [
        each.results.rules[["rule", "family"]].join(
            pd.DataFrame({f"={name}": each.column(name) for name in source.indicators})
        )
        for each in offered
    ]
    table = pd.concat(tables).drop_duplicates("rule").replace([np.inf, -np.inf], np.nan)
    for name in objectives:
        first.results.position(name)
    table = table.dropna(subset=[f"={name}" for name in objectives])
    if not 0 < len(table) <= MAX_CANDIDATES or not 0 < len(objectives) <= MAX_OBJECTIVES:
        raise InputError(
            f"A room needs 1 to {MAX_CANDIDATES:,} candidate rules and 1 to {MAX_OBJECTIVES} "
            f"objectives. These choices give {len(table):,} and {len(objectives)}."
        )
    facts = origin.facts | {
        "Simulated with" if source.study else "Imported with": f"mse-workshop {__version__}"
    }
    content = {
        "origin": origin.model_copy(update={"facts": facts}),
        "objectives": list(dict.fromkeys(objectives)),
        "indicators": indicators,
        "risk": source.risk if source.study else None,
        "ranges": first.scale.ranges,
        "families": source.families,
        "rules": table["rule"].tolist(),
        "rule_families": table["family"].tolist(),
        "sentences": source.describe_all(table["rule"].tolist()),
        "values": {
            name: [None if np.isnan(x) else x for x in table[f"={name}"].tolist()]
            for name in source.indicators
        },
    }
    return parse(Candidates, content, "This room cannot be opened")


def origin_of(source: Source, scenario: str, assume: dict[str, float]) -> Origin:
    facts = {"Scenario": source.scenarios[scenario]}
    if isinstance(source, ImportedSource):
        facts["Source"] = source.about.file
        notes = tuple(note[:4000] for note in source.about.notes)
        return Origin(study=source.id, title=source.title, facts=facts, assumptions=notes)
    study = source.simulated()
    file = study.file
    facts |= {
        "Source": file.source,
        "Status": file.status,
        "Model": study.model.label,
        "Years": f"{study.years[0]} to {study.years[-1]}",
        "Futures for each rule": f"{file.simulation.replicates:,}",
        "Seed": str(file.simulation.seed),
    }
    changed = [
        f"{file.assumptions[name].label} is set to {factor:.0%} of the study's value."
        for name, factor in assume.items()
        if factor != 1
    ]
    return Origin(
        study=source.id,
        title=source.title,
        story=source.story,
        facts={name: fact for name, fact in facts.items() if fact},
        assumptions=(*changed, *file.evidence.assumed, *file.evidence.readings),
        study_file=file.model_dump(mode="json", exclude_defaults=True),
    )
